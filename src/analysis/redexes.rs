//! The redexes that a machine can be driven to, found by trying its own moves.

use std::collections::VecDeque;

use crate::machine::{DynMachine, Move, RuleKind};
use crate::syntax::lambda::TermPath;

/// A state of up to this size is searched whole. In a larger one only the nearest redexes are found.
const LARGEST_SEARCHED_WHOLE: u64 = 2_000;
/// How many choices are tried in a state that is searched whole, and in a larger one.
const MOST_TRIES: [usize; 2] = [20_000, 250];
/// The strategy's own next redex is followed for so many steps.
const LONGEST_SEARCH: usize = 500_000;

pub(crate) struct Redex {
    /// The places to label in the Term pane, in the order of the text.
    pub(crate) ends: Vec<TermPath>,
    /// They lead up to the redex. `last` contracts it.
    pub(crate) moves: Vec<Move>,
    pub(crate) last: Move,
    /// The machine before the last move.
    pub(crate) before: Box<dyn DynMachine>,
}

impl Redex {
    fn at(machine: &dyn DynMachine, moves: &[Move], last: Move) -> Option<Self> {
        let mut ends = machine.redex_ends(last);
        ends.sort();
        (!ends.is_empty()).then(|| Self { ends, moves: moves.to_vec(), last, before: machine.fork() })
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        (self.last.rule, &self.ends) == (other.last.rule, &other.ends)
    }

    pub(crate) fn route(&self) -> Vec<Move> {
        [&self.moves[..], &[self.last]].concat()
    }
}

/// The redex that the strategy comes to next, with all the steps of its search.
pub(crate) fn next(start: &dyn DynMachine) -> Option<Redex> {
    let (mut machine, mut moves): (Box<dyn DynMachine>, Vec<Move>) = (start.fork(), Vec::new());
    while moves.len() < LONGEST_SEARCH {
        let first = *machine.moves(1).first()?;
        if let Some(redex) = Redex::at(&*machine, &moves, first) {
            return Some(redex);
        }
        machine.take_uncounted(first).ok().filter(|()| !machine.is_reduction(first))?;
        moves.push(first);
    }
    None
}

/// The way to a reduction, or to a landmark on a machine that makes none.
pub(crate) struct Approach {
    pub(crate) moves: Vec<Move>,
    pub(crate) before: Box<dyn DynMachine>,
    pub(crate) last: Move,
}

/// Where `first` and then the strategy's moves lead.
pub(crate) fn next_reduction(start: &dyn DynMachine, first: Option<Move>) -> Option<Approach> {
    let mut way = Approach { moves: Vec::new(), before: start.fork(), last: first? };
    while !way.before.rule(way.last).kind.is_milestone() {
        way.before.take_uncounted(way.last).ok().filter(|()| way.moves.len() < LONGEST_SEARCH)?;
        way.moves.push(way.last);
        way.last = *way.before.moves(1).first()?;
    }
    Some(way)
}

/// Up to `most` redexes that forward moves reach. At the start, the moves before position `skipped` are left out.
pub(crate) fn ahead(start: &dyn DynMachine, skipped: usize, most: usize) -> Vec<Redex> {
    let is_large = start.size() > LARGEST_SEARCHED_WHOLE;
    let (mut tries, mut found): (usize, Vec<Redex>) = (MOST_TRIES[usize::from(is_large)], Vec::new());
    let mut pending: VecDeque<(Box<dyn DynMachine>, Vec<Move>)> =
        VecDeque::from([(start.fork(), Vec::new())]);
    while let Some((mut machine, mut moves)) = pending.pop_front() {
        let skipped = if moves.is_empty() { skipped } else { 0 };
        let mut onward: Vec<Move> = Vec::new();
        for offered in machine.moves(skipped.saturating_add(most)).into_iter().skip(skipped) {
            match Redex::at(&*machine, &moves, offered) {
                Some(redex) if found.iter().all(|other| !other.is_same_as(&redex)) => found.push(redex),
                None if matches!(machine.rule(offered).kind, RuleKind::Plain | RuleKind::Landmark) => {
                    onward.push(offered)
                }
                _ => {}
            }
            if found.len() == most {
                return found;
            }
        }
        // A step without a choice needs no copy, and is taken before anything else.
        if let [only] = onward[..] {
            moves.push(only);
            if moves.len() < LONGEST_SEARCH
                && !machine.is_roundabout(&moves)
                && machine.take_uncounted(only).is_ok()
            {
                pending.push_front((machine, moves));
            }
            continue;
        }
        if !is_large {
            onward.reverse();
        }
        for chosen in onward.into_iter().take(tries) {
            let (mut next, moves) = (machine.fork(), [&moves[..], &[chosen]].concat());
            tries -= 1;
            if !next.is_roundabout(&moves) && next.take_uncounted(chosen).is_ok() {
                if is_large { pending.push_back((next, moves)) } else { pending.push_front((next, moves)) }
            }
        }
    }
    found
}
