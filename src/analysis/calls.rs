//! What a reduction means to a programmer: the call that it is part of, and why a run has stopped short.

use super::Setup;
use crate::machine::Answer;
use crate::syntax::lambda::{Dictionary, Layer, Subterm, Term, TermPath};

/// The path of the call at this redex: the outermost definition at the head of its spine, with its arguments.
/// If there is no definition, it is the redex's own.
pub(crate) fn call_at(term: &Term, redex: &[u8], dictionary: &Dictionary) -> TermPath {
    let spine = term.spine_through(redex);
    let length = spine.iter().enumerate().find_map(|(arguments, &(part, depth))| {
        let defined =
            dictionary.in_use().find(|it| it.forms().iter().any(|form| part.is_same_as(form.whole())))?;
        Some(depth - arguments.min(defined.arity()))
    });
    redex[..length.unwrap_or(usize::MAX).min(redex.len())].to_vec()
}

/// Why a run has ended at a result that is no normal form.
pub(crate) fn why_unfinished(result: &Answer, setup: &Setup) -> Option<String> {
    let Answer::Lambda(term) = result else { return None };
    let who = setup.settings.strategy.as_deref().unwrap_or(setup.spec.name());
    Some(format!("a redex is left {}, and {who} does not reduce it", redex_left(term)?))
}

fn redex_left(term: &Term) -> Option<&'static str> {
    let mut pending: Vec<(Subterm, bool, bool)> = vec![(term.whole(), false, false)];
    while let Some((part, is_under_lambda, is_in_argument)) = pending.pop() {
        match part.layer() {
            _ if part.is_redex() => {
                return Some(match (is_under_lambda, is_in_argument) {
                    (true, true) => "in an argument under a λ",
                    (true, false) => "under a λ",
                    (false, true) => "in an argument",
                    (false, false) => "at the head",
                });
            }
            Layer::Lam(_, body) => pending.push((body, true, is_in_argument)),
            Layer::App(function, argument) => pending
                .extend([(argument, is_under_lambda, true), (function, is_under_lambda, is_in_argument)]),
            Layer::Var(..) | Layer::Free(_) => {}
        }
    }
    None
}
