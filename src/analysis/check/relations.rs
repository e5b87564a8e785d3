//! Decides whether one term leads to another, by running `beta`.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Instant;

use rustc_hash::FxHashSet;

use crate::machine::{Answer, DynMachine, beta};
use crate::syntax::lambda::{Layer, Subterm, Term};

/// The nodes that a search may hold.
const MOST_SEARCHED: u64 = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Alpha,
    Definitions,
    /// One step, with definitions unexpanded.
    Beta,
    Eta,
    /// One step of this strategy.
    Step(&'static str),
    /// Any number of steps of this strategy.
    Steps(&'static str),
    Normalises,
}

/// Time or room ran out.
pub(super) struct Undecided;

/// Where following a strategy ends.
enum Followed {
    ToTarget,
    ToEnd(Term),
    RoundALoop,
}

impl Relation {
    pub(super) fn holds(
        self,
        from: &Term,
        to: &Term,
        max_size: u64,
        deadline: Instant,
    ) -> Result<bool, Undecided> {
        let in_one_step = |from: &Term, to: &Term, strategy: &str, rule: &'static str| {
            let found = reducts(from, strategy, rule, max_size)
                .find(|reduct| are_same(reduct, to) || Instant::now() > deadline);
            found.map_or(Ok(false), |reduct| are_same(&reduct, to).then_some(true).ok_or(Undecided))
        };
        match self {
            Self::Alpha => Ok(are_same(&with_names(from), &with_names(to))),
            Self::Definitions => Ok(are_same(from, to)),
            Self::Beta => in_one_step(&with_names(from), &with_names(to), "full", "beta"),
            Self::Eta => in_one_step(from, to, "full", "eta"),
            Self::Step(strategy) => in_one_step(from, to, strategy, "beta"),
            Self::Normalises if has_redex(to, "full") => Ok(false),
            Self::Normalises => Self::Steps("normal").holds(from, to, max_size, deadline),
            Self::Steps("full") if has_redex(to, "full") => reaches(from, to, max_size, deadline),
            // Normal order finds a normal form if any order does.
            Self::Steps("full") => Self::Steps("normal").holds(from, to, max_size, deadline),
            Self::Steps(strategy) => {
                Ok(matches!(follow(from, Some(to), strategy, max_size, deadline)?, Followed::ToTarget))
            }
        }
    }
}

pub(super) fn are_same(one: &Term, other: &Term) -> bool {
    one.whole().is_same_as(other.whole())
}

/// The term as it was written: each definition is a free variable.
pub(super) fn with_names(term: &Term) -> Term {
    let Ok(folded) = Term::build(term.symbols().clone(), term.whole(), |part: Subterm, _| {
        Ok::<_, Infallible>(match part.label() {
            Some(name) => Layer::Free(name),
            None => part.layer(),
        })
    });
    folded
}

pub(super) fn has_redex(term: &Term, strategy: &str) -> bool {
    !beta::start(term, strategy, false, u64::MAX).moves(1).is_empty()
}

fn current(machine: &dyn DynMachine, max_size: u64) -> Option<Term> {
    if let Ok(Answer::Lambda(term)) = machine.answer(max_size) { Some(term) } else { None }
}

/// The terms that one step by this rule gives. Those over the size limit are left out.
pub(super) fn reducts(
    term: &Term,
    strategy: &str,
    rule: &'static str,
    max_size: u64,
) -> impl Iterator<Item = Term> + use<> {
    let machine = beta::start(term, strategy, rule == "eta", max_size);
    machine.moves(usize::MAX).into_iter().filter_map(move |offered| {
        let mut next = (machine.rule(offered).name == rule).then(|| machine.fork())?;
        next.take_uncounted(offered).ok().and_then(|()| current(&*next, max_size))
    })
}

pub(super) fn normal_form(term: &Term, max_size: u64, deadline: Instant) -> Option<Term> {
    if let Ok(Followed::ToEnd(result)) = follow(term, None, "normal", max_size, deadline) {
        Some(result)
    } else {
        None
    }
}

/// A loop is noticed by Brent's method: the term is compared with one that is saved ever less often.
fn follow(
    from: &Term,
    target: Option<&Term>,
    strategy: &str,
    max_size: u64,
    deadline: Instant,
) -> Result<Followed, Undecided> {
    let mut machine = beta::start(from, strategy, false, max_size);
    let target: Option<(&Term, u64)> = target.map(|term| (term, term.whole().all().count() as u64));
    let mut saved: Option<Term> = None;
    for step in 1_u64.. {
        let is = |term: &Term, size: u64| {
            machine.size() == size && current(&*machine, size).is_some_and(|now| are_same(&now, term))
        };
        if target.is_some_and(|(term, size)| is(term, size)) {
            return Ok(Followed::ToTarget);
        }
        if saved.as_ref().is_some_and(|term| is(term, term.size())) {
            return Ok(Followed::RoundALoop);
        }
        if step.is_power_of_two() {
            saved = current(&*machine, max_size.min(10_000));
        }
        let Some(&next) = machine.moves(1).first() else {
            return current(&*machine, max_size).map(Followed::ToEnd).ok_or(Undecided);
        };
        if machine.take_uncounted(next).is_err() || machine.size() > max_size || Instant::now() > deadline {
            break;
        }
    }
    Err(Undecided)
}

/// Whether some order of steps leads to `to`, which is no normal form.
fn reaches(from: &Term, to: &Term, max_size: u64, deadline: Instant) -> Result<bool, Undecided> {
    let a_while = || Instant::now() + deadline.saturating_duration_since(Instant::now()) / 8;
    for strategy in ["normal", "applicative"] {
        if let Ok(Followed::ToTarget) = follow(from, Some(to), strategy, max_size, a_while()) {
            return Ok(true);
        }
    }
    // By Church and Rosser, a term has one normal form, and all its reducts have that.
    if let Some(ours) = normal_form(from, max_size, a_while())
        && normal_form(to, max_size, a_while()).is_some_and(|theirs| !are_same(&ours, &theirs))
    {
        return Ok(false);
    }
    fewest_steps(from, to, max_size, deadline).map(|steps| steps.is_some())
}

/// Searches breadth first. `None` if every reduct has been seen, and `to` is none of them.
pub(super) fn fewest_steps(
    from: &Term,
    to: &Term,
    max_size: u64,
    deadline: Instant,
) -> Result<Option<usize>, Undecided> {
    let (wanted, mut room) = (to.code(), MOST_SEARCHED);
    let (mut seen, mut pending): (FxHashSet<Vec<u32>>, _) =
        (FxHashSet::default(), VecDeque::from([(from.clone(), 0)]));
    while let Some((term, steps)) = pending.pop_front() {
        let mut unseen = term.whole().all().filter(|part| part.is_redex()).count();
        for reduct in reducts(&term, "full", "beta", max_size) {
            unseen -= 1;
            room = room.checked_sub(reduct.size()).filter(|_| Instant::now() < deadline).ok_or(Undecided)?;
            let code = reduct.code();
            if code == wanted {
                return Ok(Some(steps + 1));
            }
            pending.extend(seen.insert(code).then_some((reduct, steps + 1)));
        }
        // Some reduct was too large to look at.
        if unseen > 0 {
            return Err(Undecided);
        }
    }
    Ok(None)
}
