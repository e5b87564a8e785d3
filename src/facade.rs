//! The library's public face. Whatever is here is promised for good, so there is little.

use std::fmt;
use std::time::{Duration, Instant};

use crate::analysis::{Limits, Report, Request, Setup, SetupError};
use crate::history::{History, Pause};
use crate::machine::{DynMachine, Ending, RuleKind, catalogue};
use crate::syntax::{DEFAULT_MAX_SIZE, PrintStyle, Source};
use crate::view::{Notation, TermRenderer, Viewport};

const TERM_FILE: &str = "<term>";
const RULE_FILE: &str = "<rules>";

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

/// How far a run has come.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There are moves on offer.
    Unfinished,
    /// It has reached a result, of the kind that the words name.
    Done(String),
    /// It can go no further, for this reason.
    Stuck(String),
}

/// A place in the text of a term or of a rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
    /// Whether it is in the rule file, and not in the term.
    pub is_in_rules: bool,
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

impl Error {
    /// Where the text cannot be read, for an [`Error::Source`].
    pub fn position(&self) -> Option<Position> {
        // The variant is released with its message alone, whose second line is the place.
        let Self::Source(message) = self else { return None };
        let mut parts = message.lines().nth(1)?.rsplit(':');
        let (column, line) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        Some(Position { line, column, is_in_rules: parts.next()?.ends_with(RULE_FILE) })
    }
}

impl Stepper {
    /// Starts a machine on the first term of `source`, which is written as a file would be.
    ///
    /// `machine` is a name that `zipstep machines` lists, or `name:strategy`.
    pub fn new(source: &str, machine: &str) -> Result<Self, Error> {
        let (name, strategy) = catalogue::split_name(machine);
        Self::start(source, strategy, Request { machine: Some(name.to_owned()), ..Request::default() })
    }

    /// Like [`new`](Self::new), on the machine that is derived from `rules`, the text of a rule file.
    pub fn with_rules(source: &str, rules: &str, strategy: Option<&str>) -> Result<Self, Error> {
        Self::start(
            source,
            strategy,
            Request { rules: Some(Source::new(RULE_FILE, rules)), ..Request::default() },
        )
    }

    fn start(source: &str, strategy: Option<&str>, request: Request) -> Result<Self, Error> {
        let request = Request { strategy: strategy.map(str::to_owned), ..request };
        let setup = Setup::resolve(Source::new(TERM_FILE, source), &request, |_| Err(String::new()))
            .map_err(refusal)?;
        let document = setup.read().map_err(|error| refusal(error.into()))?;
        Ok(Self {
            history: History::new((document.items[0].value)(&setup.settings), setup.settings.max_size),
        })
    }

    fn machine(&self) -> &dyn DynMachine {
        &*self.history.now().machine
    }

    /// The term that the state stands for, in ASCII that reads back. `None` on the machines that only
    /// walk a term and never change it, such as the λ-IAM.
    pub fn term(&self) -> Result<Option<String>, Error> {
        let term = self.machine().term(DEFAULT_MAX_SIZE).transpose().map_err(|_| Error::TooBig)?;
        Ok(term.and_then(|term| term.print(PrintStyle::AsciiSigns)))
    }

    /// The machine's state in its paper's notation, as `zipstep run --trace --full` prints it.
    /// It is for people to read, and its layout may change.
    pub fn state(&self) -> String {
        let viewport = Viewport::new(Notation::UNABRIDGED_WIDTH, 1);
        self.machine()
            .configuration(&mut TermRenderer::new(Notation::default().unabridged(), viewport))
            .text()
    }

    /// Whether the run is over, and how.
    pub fn status(&self) -> Status {
        match self.machine().moves(1).is_empty().then(|| self.machine().ending()) {
            None => Status::Unfinished,
            Some(Ending::Done(words)) => Status::Done(words),
            Some(Ending::Stuck(words)) => Status::Stuck(words),
        }
    }

    /// The moves that the strategy allows, best first. There are none when the run is over.
    pub fn moves(&self) -> Vec<Move> {
        let machine = self.machine();
        let rules =
            machine.moves(usize::MAX).into_iter().map(|offered| &machine.rules()[offered.rule.number()]);
        rules
            .map(|rule| Move { rule: rule.name.to_string(), is_reduction: rule.kind == RuleKind::Reduction })
            .collect()
    }

    /// Takes the move at this position in [`moves`](Self::moves), from 0.
    pub fn take(&mut self, position: usize) -> Result<(), Error> {
        let moves = self.machine().moves(position.saturating_add(1));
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
        now.counts.reductions(now.machine.rules())
    }

    /// The term that the run has ended with, in ASCII that reads back; for the λ-IAM, its finding in
    /// words. `None` if the run is not over, or is stuck.
    pub fn result(&self) -> Result<Option<String>, Error> {
        let machine = self.machine();
        match machine.moves(1).is_empty().then(|| Report::of(machine, Limits::default())) {
            Some(Report { status: crate::analysis::Status::SizeLimit, .. }) => Err(Error::TooBig),
            Some(Report { answer: Some(answer), words, .. }) => {
                Ok(answer.print(PrintStyle::AsciiSigns).or(Some(words)))
            }
            _ => Ok(None),
        }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state =
            self.machine().configuration(&mut TermRenderer::new(Notation::default(), Viewport::new(100, 1)));
        out.debug_struct("Stepper")
            .field("steps", &self.steps())
            .field("state", &state.text())
            .finish_non_exhaustive()
    }
}

fn later() -> Instant {
    Instant::now() + Duration::from_secs(1)
}

/// Not a `From`, which would make the inner error type part of the promise.
fn refusal(error: SetupError) -> Error {
    match error {
        SetupError::Input(diagnostic) => Error::Source(diagnostic.to_string()),
        SetupError::Value(diagnostic) => Error::Machine(diagnostic.to_string()),
        SetupError::Usage(message) => Error::Machine(message),
    }
}
