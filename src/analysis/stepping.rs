//! The reduction graph of any machine with a choice, found by taking that machine's own steps.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::machine::{
    Answer, DynMachine, Ending, ExploreError, ExploreLimits, Move, Reductions, Route, RuleKind, TermNumber,
};
use crate::syntax::PrintStyle;
use crate::view::{Line, Marks, TermRenderer};

/// A state is found again by replaying about so many steps at most. Keeping every one would take too much memory.
const LONGEST_REPLAY: usize = 200;

/// Tells terms apart up to α.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Code(Vec<u32>),
    Text(String),
}

/// A kept state, and the moves from there.
type Replay = (Rc<dyn DynMachine>, Vec<Move>);

struct Found {
    term: Answer,
    /// The moves from the term that it was first found from.
    moves: Vec<Move>,
    /// How to get the machine there, until its reducts have been found.
    replay: Option<Replay>,
    stuck: Option<String>,
}

pub(super) struct StepExplorer {
    found: Vec<Found>,
    numbers: FxHashMap<Key, TermNumber>,
    /// What is left of them.
    limits: ExploreLimits,
}

impl StepExplorer {
    /// `start` must be at the start of a run, or just after a reduction.
    pub(super) fn new(start: &dyn DynMachine, limits: ExploreLimits) -> Result<Self, ExploreError> {
        let mut explorer = Self {
            found: Vec::new(),
            numbers: FxHashMap::default(),
            limits: ExploreLimits { terms: limits.terms.max(1), ..limits },
        };
        explorer.number(start, &[], &(start.fork().into(), Vec::new()))?;
        Ok(explorer)
    }

    /// `moves` lead to `machine` from the state that `from` replays to.
    fn number(
        &mut self,
        machine: &dyn DynMachine,
        moves: &[Move],
        from: &Replay,
    ) -> Result<TermNumber, ExploreError> {
        let term = machine
            .term(self.limits.nodes)
            .ok_or(ExploreError::Unsupported)?
            .map_err(|_| ExploreError::Nodes)?;
        let (size, key) = match &term {
            Answer::Lambda(term) => (term.size(), Key::Code(term.code())),
            other => (machine.size(), Key::Text(other.print(PrintStyle::AsciiSigns).unwrap_or_default())),
        };
        self.limits.steps = self.limits.steps.saturating_sub(size);
        if let Some(&number) = self.numbers.get(&key) {
            return Ok(number);
        }
        if self.found.len() as u64 >= self.limits.terms {
            return Err(ExploreError::Terms);
        }
        self.limits.nodes = self.limits.nodes.checked_sub(size).ok_or(ExploreError::Nodes)?;
        let number = TermNumber(self.found.len() as u32);
        let replay = Some((from.0.clone(), [&from.1, moves].concat()));
        self.found.push(Found { term, moves: moves.to_vec(), replay, stuck: None });
        self.numbers.insert(key, number);
        Ok(number)
    }

    fn take(&mut self, machine: &mut dyn DynMachine, chosen: Move) -> Result<(), ExploreError> {
        self.limits.steps = self.limits.steps.checked_sub(1).ok_or(ExploreError::Steps)?;
        machine.take_uncounted(chosen).map_err(|_| ExploreError::Nodes)
    }

    /// Runs a state without a redex to its end, where the machine itself says what it has reached.
    fn finish(&mut self, of: TermNumber, mut machine: Box<dyn DynMachine>) -> Result<(), ExploreError> {
        while let Some(&next) = machine.moves(1).first() {
            self.take(&mut *machine, next)?;
        }
        match machine.ending() {
            Ending::Stuck(why) => self.found[of.number()].stuck = Some(why),
            Ending::Done(_) => {
                self.found[of.number()].term =
                    machine.answer(self.limits.nodes.max(1 << 20)).map_err(|_| ExploreError::Nodes)?
            }
        }
        Ok(())
    }
}

impl Reductions for StepExplorer {
    /// A retreat only leads back to a choice, and every way on from each choice is taken here anyway.
    fn reducts(&mut self, of: TermNumber, found: &mut Vec<TermNumber>) -> Result<(), ExploreError> {
        let Some(mut replay) = self.found[of.number()].replay.take() else { return Ok(()) };
        let mut start = replay.0.fork();
        replay
            .1
            .iter()
            .try_for_each(|&chosen| start.take_uncounted(chosen))
            .map_err(|_| ExploreError::Nodes)?;
        if replay.1.len() > LONGEST_REPLAY {
            replay = (start.fork().into(), Vec::new());
        }
        let (before, mut outcome, mut moves): (usize, Result<(), ExploreError>, Vec<Move>) =
            (found.len(), Ok(()), Vec::new());
        // Each state that has moves left to try, with those moves, the next one last, and its distance from the start.
        let mut choices: Vec<(Box<dyn DynMachine>, Vec<Move>, usize)> = Vec::new();
        let mut arrived: Option<Box<dyn DynMachine>> = Some(start.fork());
        loop {
            if let Some(machine) = arrived.take() {
                let mut onward = machine.moves(usize::MAX);
                onward.retain(|&offered| {
                    moves.push(offered);
                    let is_useful =
                        machine.rule(offered).kind != RuleKind::Retreat && !machine.is_roundabout(&moves);
                    moves.pop();
                    is_useful
                });
                onward.reverse();
                choices.extend((!onward.is_empty()).then_some((machine, onward, moves.len())));
            }
            let Some((machine, mut onward, distance)) = choices.pop() else { break };
            let Some(chosen) = onward.pop() else { continue };
            let mut next = if onward.is_empty() {
                machine
            } else {
                let next = machine.fork();
                choices.push((machine, onward, distance));
                next
            };
            moves.truncate(distance);
            moves.push(chosen);
            self.take(&mut *next, chosen)?;
            match next.is_reduction(chosen).then(|| self.number(&*next, &moves, &replay)) {
                None => arrived = Some(next),
                Some(Err(ExploreError::Terms)) => outcome = Err(ExploreError::Terms),
                Some(number) => found.push(number?),
            }
        }
        if found.len() == before && outcome.is_ok() { self.finish(of, start) } else { outcome }
    }

    fn route(&mut self, path: &[TermNumber]) -> Route {
        Route {
            undo: 0,
            moves: path.iter().flat_map(|term| &self.found[term.number()].moves).copied().collect(),
        }
    }

    fn line(
        &self,
        term: TermNumber,
        earlier: Option<TermNumber>,
        width: usize,
        renderer: &mut TermRenderer,
    ) -> Line {
        let (answer, charset) = (&self.found[term.number()].term, renderer.notation.charset);
        let Answer::Lambda(term) = answer else {
            return Line::plain(answer.print(charset.into()).unwrap_or_default()).fitted(width, charset);
        };
        let (path, marks) = match earlier.map(|earlier| &self.found[earlier.number()].term) {
            Some(Answer::Lambda(earlier)) => (term.whole().difference(earlier.whole()), Marks::DIFFERENT),
            _ => Default::default(),
        };
        renderer.plain(term, &path, marks, width)
    }

    fn answer(&self, term: TermNumber) -> Answer {
        self.found[term.number()].term.clone()
    }

    fn stuck(&self, term: TermNumber) -> Option<&str> {
        self.found[term.number()].stuck.as_deref()
    }
}
