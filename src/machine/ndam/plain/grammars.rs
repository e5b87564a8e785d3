//! Rewrites grammars until each alternative of a context is `□`, or has a bare context under forms only.

use super::names::{Names, rewrite};
use crate::syntax::rules::{Alternative, Class, Form, Pattern, RuleFile, Set, SetId, Sort};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Span};

const MOST_SETS: usize = 200;

pub(super) fn simplify(file: &mut RuleFile) -> Result<(), Diagnostic> {
    file.sets.iter_mut().flat_map(|set| &mut set.alternatives).for_each(tell_apart);
    let mut set: usize = 0;
    while set < file.sets.len() {
        for at in 0..file.sets[set].alternatives.len() {
            let mut alternative = file.sets[set].alternatives[at].clone();
            unplug(file, set, &mut alternative)?;
            name_the_hole(file, &mut alternative)?;
            file.sets[set].alternatives[at] = alternative;
        }
        set += 1;
    }
    Ok(())
}

/// The sets that a context's hole can lie in, itself first.
pub(super) fn reachable(sets: &[Set], first: SetId) -> Vec<SetId> {
    let (mut found, mut done): (Vec<SetId>, usize) = (vec![first], 0);
    while let Some(set) = found.get(done) {
        for next in sets[set.number()].alternatives.iter().filter_map(|it| it.hole()?.class.set) {
            found.extend((!found.contains(&next)).then_some(next));
        }
        done += 1;
    }
    found
}

/// In an alternative, two metavariables for terms are independent even when they are spelt alike.
fn tell_apart(alternative: &mut Alternative) {
    let sides = alternative.conditions.iter().flat_map(|condition| condition.sides());
    let (mut names, mut seen): (Names, Vec<Form>) =
        (Names::of(sides.chain([&alternative.pattern])), Vec::new());
    rewrite(&mut alternative.pattern, &mut |part| {
        let is_repeated = seen.contains(&part.form);
        seen.push(part.form.clone());
        if let (Form::Metavariable(name, Sort::Term), true) = (&mut part.form, is_repeated) {
            *name = names.like(name);
        }
    });
}

/// `□ t` becomes `H t`, where the new context `H` is nothing but a hole.
fn name_the_hole(file: &mut RuleFile, alternative: &mut Alternative) -> Result<(), Diagnostic> {
    let Some(path) = alternative.pattern.path_to_hole().filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let hole = alternative.pattern.at_mut(&path);
    if hole.form != Form::Hole {
        return Ok(());
    }
    let (sort, span) = (hole.class.sort, hole.span);
    let known = file.sets.iter().position(|set| &*set.name == "□" && set.sort == sort);
    let id = match known {
        Some(at) => SetId(at as u8),
        None => {
            let alternatives = vec![Alternative { pattern: hole.clone(), conditions: Vec::new() }];
            let (name, description) = ("□".into(), String::new());
            add(
                file,
                Set {
                    name,
                    span,
                    description,
                    is_context: true,
                    sort,
                    parameters: Vec::new(),
                    written: Vec::new(),
                    alternatives,
                },
                span,
            )?
        }
    };
    *hole = Pattern {
        class: Class { sort, set: Some(id) },
        ..Pattern::leaf(Form::Metavariable("□".into(), Sort::Context), span)
    };
    Ok(())
}

/// `F[⟨M⟩]` becomes a copy of `F` that has `⟨M⟩` where `F` has `□`.
fn unplug(file: &mut RuleFile, set: usize, alternative: &mut Alternative) -> Result<(), Diagnostic> {
    let Some(path) = alternative.pattern.path_to_hole() else { return Ok(()) };
    let Some(depth) =
        (0..path.len()).find(|depth| alternative.pattern.at(&path[..*depth]).form == Form::Plug)
    else {
        return Ok(());
    };
    let plug = alternative.pattern.at(&path[..depth]).clone();
    let (mut context, filling) = (plug.parts[0].clone(), &plug.parts[1]);
    let sides = alternative.conditions.iter().flat_map(|condition| condition.sides());
    let everything: Vec<&Pattern> = sides
        .chain(&file.sets[set].parameters)
        .chain([&alternative.pattern])
        .flat_map(Pattern::all)
        .collect();
    let is_shared = |part: &&Pattern| {
        let outside = everything.iter().filter(|other| other == &part).count()
            > filling.all().filter(|other| other == part).count();
        outside && matches!(part.form, Form::Metavariable(_, Sort::Term | Sort::Name(_)))
    };
    if let Some(shared) = filling.all().find(is_shared) {
        return Err(Diagnostic::error(
            &file.source,
            shared.span,
            "this is used on both sides of a context that holds the hole",
        )
        .hint("give the part inside a `context` of its own, with its conditions there"));
    }
    let Some(first) = context.class.set else { return Ok(()) };
    let (originals, base) = (reachable(&file.sets, first), file.sets.len());
    let copy_of =
        |set: SetId| originals.iter().position(|other| *other == set).map(|at| SetId((base + at) as u8));
    for original in &originals {
        let mut copy = Set { written: Vec::new(), ..file.set(*original).clone() };
        copy.alternatives.retain(|it| {
            it.hole().is_none_or(|hole| hole.form != Form::Hole || hole.class.sort == filling.class.sort)
        });
        for inner in &mut copy.alternatives {
            let path = inner.pattern.path_to_hole().unwrap_or_default();
            let hole = inner.pattern.at_mut(&path);
            match hole.class.set {
                Some(set) => hole.class.set = copy_of(set),
                None => *hole = filling.clone(),
            }
            tell_apart(inner);
        }
        // The filling's names are its own, whatever the context calls those that it takes.
        if let Some(name) = filling.all().find(|part| copy.parameters.contains(part)) {
            let message =
                format!("the context {} takes a name that is spelt like this one", quoted(&copy.name));
            return Err(
                Diagnostic::error(&file.source, name.span, message).hint("use another metavariable here")
            );
        }
        add(file, copy, plug.span)?;
    }
    context.class.set = copy_of(first);
    *alternative.pattern.at_mut(&path[..depth]) = context;
    Ok(())
}

fn add(file: &mut RuleFile, set: Set, cause: Span) -> Result<SetId, Diagnostic> {
    let is_large = set.alternatives.iter().any(|it| it.pattern.all().nth(MOST_SETS).is_some());
    if file.sets.len() == MOST_SETS || is_large {
        return Err(Diagnostic::error(
            &file.source,
            cause,
            "no machine with a fixed set of modes can search this grammar",
        )
        .label("the context around the hole leads back to this alternative")
        .hint("wrap the hole in a context that does not mention this one, as in `M ::= F | F[<M>]`"));
    }
    file.sets.push(set);
    Ok(SetId(file.sets.len() as u8 - 1))
}
