//! Refuses subsets and contexts that match nothing, or that would be searched for ever.

use super::{Form, Pattern, Set, SetId};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span};

pub(super) fn check(source: &Source, sets: &[Set]) -> Result<(), Diagnostic> {
    let has_members = least(sets, |pattern, known| {
        pattern.all().filter_map(|part| part.class.set).all(|set| known[set.number()])
    });
    if let Some((set, _)) = sets.iter().zip(has_members).find(|(_, has_members)| !has_members) {
        let (problem, hint) = match set.is_context {
            true => (
                "never comes to its hole",
                "add the alternative `_`, or one that leads to a context that has it",
            ),
            false => ("can match nothing", "add an alternative that does not lead back to it"),
        };
        let kind = if set.is_context { "context" } else { "subset" };
        return Err(Diagnostic::error(
            source,
            set.span,
            format!("the {kind} {} {problem}", quoted(&set.name)),
        )
        .label("each alternative needs another that never ends")
        .hint(hint));
    }
    let can_be_empty = least(sets, is_empty);
    let firsts: Vec<Vec<(SetId, Span)>> = sets
        .iter()
        .map(|set| set.alternatives.iter().flat_map(|it| asked_first(&it.pattern, &can_be_empty)).collect())
        .collect();
    for (at, set) in sets.iter().enumerate() {
        let (mut pending, mut seen): (Vec<(SetId, Span)>, Vec<bool>) =
            (firsts[at].clone(), vec![false; sets.len()]);
        while let Some((next, span)) = pending.pop() {
            if next.number() == at {
                return Err(Diagnostic::error(
                    source,
                    span,
                    format!("the grammar of {} would search for ever", quoted(&set.name)),
                )
                .label("this leads back to it without going into the term")
                .hint("put a form around it, or leave this alternative out"));
            }
            if !std::mem::replace(&mut seen[next.number()], true) {
                pending.extend(&firsts[next.number()]);
            }
        }
    }
    Ok(())
}

/// The least solution of: a set has the property if one of its alternatives does.
fn least(sets: &[Set], holds: fn(&Pattern, &[bool]) -> bool) -> Vec<bool> {
    let mut known: Vec<bool> = vec![false; sets.len()];
    let is_next = |at: usize, known: &[bool]| {
        !known[at] && sets[at].alternatives.iter().any(|it| holds(&it.pattern, known))
    };
    while let Some(at) = (0..sets.len()).find(|at| is_next(*at, &known)) {
        known[at] = true;
    }
    known
}

/// It can be the context that is nothing but a hole.
fn is_empty(pattern: &Pattern, can_be_empty: &[bool]) -> bool {
    match pattern.form {
        Form::Hole => true,
        Form::Plug => pattern.parts.iter().all(|part| is_empty(part, can_be_empty)),
        _ => pattern.class.set.is_some_and(|set| can_be_empty[set.number()]),
    }
}

/// The sets that a match asks about the very term that it is given.
fn asked_first(pattern: &Pattern, can_be_empty: &[bool]) -> Vec<(SetId, Span)> {
    match (&pattern.form, &pattern.parts[..]) {
        (Form::Plug, [context, filling]) if is_empty(context, can_be_empty) => {
            [asked_first(context, can_be_empty), asked_first(filling, can_be_empty)].concat()
        }
        (Form::Plug, [context, _]) => asked_first(context, can_be_empty),
        _ => pattern.class.set.map(|set| (set, pattern.span)).into_iter().collect(),
    }
}
