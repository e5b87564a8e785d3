//! Checks that each metavariable has a value where it is used, and that a pattern can be matched.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Condition, Form, Pattern, Relation, Sort};
use crate::syntax::calculus::{Grammar, OperatorKind};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source};

/// Takes the conditions from the left, and tells a definition `k = n + m` from a test.
/// Returns the metavariables that have values after the last, one for each place that gives one.
pub(super) fn conditions<'a>(
    source: &Source,
    left: impl IntoIterator<Item = &'a Pattern>,
    conditions: &mut [Condition],
) -> Result<Vec<Rc<str>>, Diagnostic> {
    let names = |pattern: &Pattern| -> Vec<Rc<str>> {
        pattern.metavariables().map(|(name, _)| name.clone()).collect()
    };
    let mut known: Vec<Rc<str>> = left.into_iter().flat_map(names).collect();
    for condition in conditions {
        let is_new = condition.left.metavariable().is_some_and(|name| !known.contains(name));
        match condition.relation {
            Relation::Ordered(Ordering::Equal) if is_new && !condition.negated => {
                condition.relation = Relation::Defines
            }
            Relation::Defines | Relation::Fresh if !is_new => {
                let name = source.slice(condition.left.span);
                return Err(Diagnostic::error(
                    source,
                    condition.left.span,
                    format!("{} has a value already", quoted(name)),
                )
                .hint(format!("give the new value a name of its own, such as `{name}'`")));
            }
            _ => {}
        }
        if condition.relation != Relation::Fresh {
            used(source, &condition.right, &known)?;
        }
        match condition.defined() {
            Some(defined) => known.extend(names(defined)),
            None => used(source, &condition.left, &known)?,
        }
    }
    Ok(known)
}

/// A binder that a result brings in is fresh, and has a value in all of its form.
pub(super) fn result(
    source: &Source,
    grammar: &Grammar,
    pattern: &Pattern,
    known: &[Rc<str>],
) -> Result<(), Diagnostic> {
    if pattern.form == Form::Hole {
        return Err(Diagnostic::error(source, pattern.span, "a result cannot have a hole")
            .hint("plug a context instead: `E[t]`"));
    }
    if pattern.metavariable().is_some() {
        return used(source, pattern, known);
    }
    let known: Vec<Rc<str>> = known.iter().chain(pattern.binders(grammar)).cloned().collect();
    pattern.parts.iter().try_for_each(|part| result(source, grammar, part, &known))
}

fn used(source: &Source, pattern: &Pattern, known: &[Rc<str>]) -> Result<(), Diagnostic> {
    // An updated map's new value is a result, which is checked as one.
    if pattern.form == Form::Update {
        return pattern.parts[..2].iter().try_for_each(|part| used(source, part, known));
    }
    match pattern.metavariables().find(|(name, _)| !known.contains(name)) {
        None => Ok(()),
        Some((name, span)) => {
            Err(Diagnostic::error(source, span, format!("{} has no value here", quoted(name)))
                .label("neither the left nor an earlier condition gives it one")
                .hint(format!(
                    "match it on the left, or define it after `where`: `{name} = …` or `{name} fresh`"
                )))
        }
    }
}

/// Refuses what only a result can have.
pub(super) fn matchable(source: &Source, grammar: &Grammar, whole: &Pattern) -> Result<(), Diagnostic> {
    let is_entry = |pattern: &Pattern| matches!(pattern.form, Form::Operator(id) if grammar.operator(id).kind == OperatorKind::Entry);
    for pattern in whole.all() {
        let (problem, hint): (&str, String) = match &pattern.form {
            Form::Substitution => ("a pattern cannot substitute", "`t{s/x}` belongs in a result".to_owned()),
            Form::Operator(_)
                if is_entry(pattern) && (is_entry(&pattern.parts[2]) || has_context(pattern)) =>
            {
                (
                    "a map in a pattern has at most one entry, and no context inside",
                    "match the whole map by a metavariable, and look up its keys: `where v = σ(x)`"
                        .to_owned(),
                )
            }
            Form::Metavariable(name, Sort::Context) if pattern.class.set.is_none() => (
                "this context has no grammar",
                format!("declare it as `context {name} ::= _ | …`, not with `contexts`"),
            ),
            _ => continue,
        };
        return Err(Diagnostic::error(source, pattern.span, problem).hint(hint));
    }
    Ok(())
}

pub(super) fn has_context(pattern: &Pattern) -> bool {
    pattern.all().any(|part| matches!(part.form, Form::Hole | Form::Metavariable(_, Sort::Context)))
}
