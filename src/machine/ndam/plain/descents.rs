//! An alternative of a context, as a zipper rule that goes down to where its hole lies.

use std::rc::Rc;

use super::names::{Names, rewrite};
use crate::syntax::rules::{
    Alternative, Condition, Form, Judgement, ModeId, Origin, Outcome, Parameter, Pattern, RuleFile, Set,
    Sort, ZipperRule,
};

/// The first of the `parameters` is the list that gains the alternative's frames.
pub(super) fn descent(
    file: &RuleFile,
    (set, alternative): (&Set, &Alternative),
    name: Rc<str>,
    [from, to]: [ModeId; 2],
    parameters: &[Parameter],
) -> ZipperRule {
    let (grammar, span) = (&file.grammar, alternative.pattern.span);
    let Alternative { mut pattern, mut conditions } = alternative.clone();
    let path = pattern.path_to_hole().unwrap_or_default();
    let mut names = Names::of(conditions.iter().flat_map(Condition::sides).chain([&pattern]));
    // The names that the context takes may be fixed only later, so what depends on them is checked at the end.
    let depends = |part: &Pattern| part.all().any(|inner| set.parameters.contains(inner));
    if conditions.iter().flat_map(Condition::sides).any(depends)
        || pattern.all().any(|part| part.form == Form::Plug && depends(part))
    {
        conditions.clear();
        rewrite(&mut pattern, &mut |part| {
            if part.form == Form::Plug {
                *part = names.term(grammar, part.class.sort, part.span);
            }
        });
    }
    let hole = pattern.at_mut(&path);
    *hole = names.term(grammar, hole.class.sort, hole.span);
    let target = hole.clone();
    let mut taken = Names::of(
        conditions.iter().flat_map(Condition::sides).chain([&pattern]).flat_map(Pattern::all).filter(
            |part| part.parts.is_empty() && !matches!(part.form, Form::Metavariable(_, Sort::Context)),
        ),
    );
    let argument = |parameter: &Parameter| {
        Parameter { name: taken.like(&parameter.name), ..parameter.clone() }.pattern(span)
    };
    let arguments: Vec<Pattern> = parameters.iter().map(argument).collect();
    let mut handed = arguments.clone();
    for depth in 0..path.len() {
        let mut frame = pattern.at(&path[..depth]).clone();
        frame.parts[path[depth]] = Pattern::leaf(Form::Hole, span);
        handed[0] = Pattern { parts: vec![frame, handed[0].clone()], ..Pattern::leaf(Form::Cons, span) };
    }
    ZipperRule {
        name,
        span,
        description: String::new(),
        conclusion: Judgement { term: pattern, mode: from, mode_span: span, arguments },
        outcome: Outcome::Premise(Judgement { term: target, mode: to, mode_span: span, arguments: handed }),
        conditions,
        origin: Origin::Descent(alternative.pattern.written(grammar)),
        other_modes: Vec::new(),
    }
}
