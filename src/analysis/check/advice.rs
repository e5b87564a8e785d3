//! Says what is wrong with a step that does not hold.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use super::relations::{Relation, are_same, fewest_steps, has_redex, normal_form, reducts, with_names};
use crate::syntax::Symbol;
use crate::syntax::lambda::{Index, Layer, Subterm, Term};

pub(super) const MOST_LISTED: usize = 6;
const TIME_LIMIT: Duration = Duration::from_millis(300);

/// The fault in words, and the terms that one step of this kind can give.
pub(super) fn on(relation: Relation, from: &Term, to: &Term, max_size: u64) -> (String, Vec<Term>) {
    let deadline = || Instant::now() + TIME_LIMIT;
    let holds = |other: Relation| other.holds(from, to, max_size, deadline()).unwrap_or(false);
    let (written_from, written_to) = (with_names(from), with_names(to));
    let (start, end) = if relation == Relation::Beta { (&written_from, &written_to) } else { (from, to) };
    let listed: Vec<Term> = match relation {
        Relation::Beta => reducts(start, "full", "beta", max_size).take(MOST_LISTED).collect(),
        Relation::Eta => reducts(start, "full", "eta", max_size).take(MOST_LISTED).collect(),
        Relation::Step(strategy) | Relation::Steps(strategy) => {
            reducts(start, strategy, "beta", max_size).take(MOST_LISTED).collect()
        }
        Relation::Alpha | Relation::Definitions | Relation::Normalises => Vec::new(),
    };
    let mut reducts = reducts(start, "full", "beta", max_size).take(200);
    let captured = reducts.find_map(|reduct| with_capture(&reduct).filter(|(wrong, _)| are_same(wrong, end)));
    let steps = || fewest_steps(start, end, max_size, deadline()).ok().flatten();
    let message = match (relation, captured) {
        (Relation::Normalises, _) if has_redex(to, "full") => "this is not a normal form".to_owned(),
        (Relation::Normalises, _) => {
            let normal: Vec<Term> = normal_form(from, max_size, deadline()).into_iter().collect();
            let words =
                normal.first().filter(|term| term.size() < 200).map(|term| format!(", which is {term:?}"));
            format!("this is not the normal form{}", words.unwrap_or_default())
        }
        _ if holds(Relation::Alpha) => "nothing has changed but the names of binders: that is =a>".to_owned(),
        _ if holds(Relation::Definitions) => "this only expands or folds definitions: that is =d>".to_owned(),
        (_, Some((_, name))) => {
            let name = start.symbols().text(name);
            format!(
                "the free variable {name} is captured: rename the binder {name} before you substitute under it"
            )
        }
        (Relation::Eta, _) if holds(Relation::Beta) => {
            "this is a β-step, not an η-step: write =b>".to_owned()
        }
        (Relation::Eta, _) => "no η-step leads here".to_owned(),
        _ if holds(Relation::Eta) => "this is an η-step: write =e>".to_owned(),
        _ => match (relation, steps()) {
            (Relation::Alpha | Relation::Definitions, Some(1)) => "this is a β-step: write =b>".to_owned(),
            (Relation::Step(strategy), Some(1)) => {
                format!("this is a β-step, but not at the redex that {strategy} order takes")
            }
            (Relation::Steps(strategy), Some(_)) => {
                format!("some β-steps lead here, but not those of {strategy} order")
            }
            (_, Some(steps)) => format!("this is {steps} steps in one: write them out, or use =*>"),
            (Relation::Beta, None)
                if fewest_steps(from, to, max_size, deadline()).is_ok_and(|steps| steps.is_some()) =>
            {
                "=b> cannot look inside a definition: expand it first, with =d>".to_owned()
            }
            _ if Relation::Beta.holds(to, from, max_size, deadline()).unwrap_or(false) => {
                "this step goes the other way".to_owned()
            }
            (Relation::Alpha, None) => "these terms differ in more than the names of binders".to_owned(),
            (Relation::Definitions, None) => {
                "these terms differ even with their definitions expanded".to_owned()
            }
            (Relation::Steps(_), None) => "no β-steps lead here".to_owned(),
            (_, None) => "no β-step leads here".to_owned(),
        },
    };
    (message, listed)
}

/// The term that one gets by writing `term` down without renaming any binder, if that captures a variable.
fn with_capture(term: &Term) -> Option<(Term, Symbol)> {
    const DEEPEST: usize = 1_000;
    let (mut binders, mut captured): (Vec<Symbol>, Option<Symbol>) = (Vec::new(), None);
    let Ok(wrong) = Term::build(term.symbols().clone(), term.whole(), |part: Subterm, depth| {
        binders.truncate(depth as usize);
        let (name, index) = match part.layer() {
            Layer::Var(index, name) => (name, index.0 as usize),
            Layer::Free(name) => (name, usize::MAX),
            layer => {
                binders.extend(if let Layer::Lam(name, _) = layer { Some(name) } else { None });
                return Ok::<_, Infallible>(layer);
            }
        };
        let nearer = binders.iter().rev().take(index.min(DEEPEST)).position(|binder| *binder == name);
        captured = captured.or(nearer.map(|_| name));
        Ok(nearer.map_or(part.layer(), |index| Layer::Var(Index(index as u32), name)))
    });
    Some((wrong, captured?))
}
