//! What a reduction means to a programmer: the call that it is part of, and why a run has stopped short.

use super::Setup;
use crate::machine::{Answer, Halt, StepCounts, StopConditions, beta};
use crate::syntax::lambda::{Dictionary, Layer, Subterm, Term, TermPath};

/// The path of the call at this redex: the outermost definition at the head of its spine, with its arguments.
/// If there is no definition, it is the redex's own.
pub(crate) fn call_at(term: &Term, redex: &[u8], dictionary: &Dictionary) -> TermPath {
    let spine = term.spine_through(redex);
    let length = spine.iter().enumerate().find_map(|(arguments, &(part, depth))| {
        let defined = dictionary.with_form(part)?;
        Some(depth - arguments.min(defined.arity()))
    });
    redex[..length.unwrap_or(usize::MAX).min(redex.len())].to_vec()
}

/// The normal form of a closed term, if normal order soon comes to one.
pub(crate) fn value_of(part: Subterm) -> Option<Term> {
    const MOST_STEPS: u64 = 300_000;
    const LARGEST: u64 = 100_000;
    let closed = Term::build(part.term.symbols().clone(), part, |part: Subterm, depth| match part.layer() {
        Layer::Var(index, _) if index.0 >= depth => Err(()),
        layer => Ok(layer),
    });
    let mut machine = beta::start(&closed.ok()?, "normal", false, LARGEST);
    let (stops, mut counts) =
        (StopConditions { size_above: LARGEST, ..StopConditions::NONE }, StepCounts::new(&*machine));
    let answer =
        (machine.run(MOST_STEPS, &stops, &mut counts) == Halt::End).then(|| machine.answer(LARGEST))?;
    if let Ok(Answer::Lambda(term)) = answer { Some(term) } else { None }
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
