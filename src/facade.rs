//! The library's public face. Whatever is here is promised for good, so there is little.

use std::time::{Duration, Instant};

use crate::analysis::{Limits, Report, Request, Setup, SetupError, Status};
use crate::history::{History, Pause};
use crate::machine::RuleKind;
use crate::syntax::{PrintStyle, Source};

/// One term on one machine, with the history of the steps taken.
#[derive(Clone)]
pub struct Stepper {
    history: History,
}

/// A step that is on offer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The rule's name, as `zipstep run --trace` prints it.
    pub rule: String,
    /// Whether it is a reduction, such as β, and not a step of the search for one.
    pub is_reduction: bool,
}

/// Why something could not be done. It displays as a message for a person.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source cannot be read; the message gives the place.
    #[error("{0}")]
    Source(String),
    /// There is no such machine or strategy.
    #[error("{0}")]
    Machine(String),
    /// No move has this position.
    #[error("there is no move at position {0}")]
    NoSuchMove(usize),
    /// The state or the result would have more than ten million nodes.
    #[error("the size limit is passed")]
    TooBig,
}

impl Stepper {
    /// Starts a machine on the first term of `source`, which is written as a file would be.
    ///
    /// `machine` is a name that `zipstep machines` lists, or `name:strategy`.
    pub fn new(source: &str, machine: &str) -> Result<Self, Error> {
        let (name, strategy) =
            machine.split_once(':').map_or((machine, None), |(name, rest)| (name, Some(rest)));
        let request = Request {
            machine: Some(name.to_owned()),
            strategy: strategy.map(str::to_owned),
            ..Request::default()
        };
        let setup = Setup::resolve(Source::new("<term>", source), &request, |_| Err(String::new()))
            .map_err(refusal)?;
        let document = setup.read().map_err(|error| refusal(error.into()))?;
        Ok(Self {
            history: History::new((document.items[0].value)(&setup.settings), setup.settings.max_size),
        })
    }

    /// The moves that the strategy allows, best first. There are none when the run is over.
    pub fn moves(&self) -> Vec<Move> {
        let machine = &self.history.now().machine;
        let rules =
            machine.moves(usize::MAX).into_iter().map(|offered| &machine.rules()[offered.rule.number()]);
        rules
            .map(|rule| Move { rule: rule.name.to_string(), is_reduction: rule.kind == RuleKind::Reduction })
            .collect()
    }

    /// Takes the move at this position in [`moves`](Self::moves), from 0.
    pub fn take(&mut self, position: usize) -> Result<(), Error> {
        let moves = self.history.now().machine.moves(position.saturating_add(1));
        let chosen = *moves.get(position).ok_or(Error::NoSuchMove(position))?;
        if self.history.take(position, chosen) { Ok(()) } else { Err(Error::TooBig) }
    }

    /// Takes up to `most_steps` steps: those that were undone, if any, and then the strategy's.
    pub fn run(&mut self, most_steps: u64) -> Result<(), Error> {
        let until = self.steps().saturating_add(most_steps);
        loop {
            match self.history.forward(until, &[], 0, later()) {
                Pause::OutOfTime => {}
                Pause::TooBig => return Err(Error::TooBig),
                _ => return Ok(()),
            }
        }
    }

    /// Goes back to the state one step earlier. `false` at the start, where there is none.
    pub fn undo(&mut self) -> bool {
        let Some(step) = self.steps().checked_sub(1) else { return false };
        while !self.history.seek(step, later()) {}
        true
    }

    /// The number of steps from the start to here.
    pub fn steps(&self) -> u64 {
        self.history.step()
    }

    /// How many of those were reductions.
    pub fn reductions(&self) -> u64 {
        let now = self.history.now();
        now.tally.reductions(now.machine.rules())
    }

    /// The term that the run has ended with, in ASCII that reads back; for the λ-IAM, its finding in
    /// words. `None` if the run is not over, or is stuck.
    pub fn result(&self) -> Result<Option<String>, Error> {
        let machine = &*self.history.now().machine;
        match machine.moves(1).is_empty().then(|| Report::of(machine, Limits::default())) {
            Some(Report { status: Status::SizeLimit, .. }) => Err(Error::TooBig),
            Some(Report { answer: Some(answer), words, .. }) => {
                Ok(answer.print(PrintStyle::AsciiSigns).or(Some(words)))
            }
            _ => Ok(None),
        }
    }
}

fn later() -> Instant {
    Instant::now() + Duration::from_secs(1)
}

/// Not a `From`, which would make the inner error type part of the promise.
fn refusal(error: SetupError) -> Error {
    match error {
        SetupError::Input(diagnostic) => Error::Source(diagnostic.to_string()),
        SetupError::Usage(message) => Error::Machine(message),
    }
}
