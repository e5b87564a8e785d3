//! A machine before it has a term: its name, its strategies, and how it reads a file.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;
use std::str::FromStr;

use super::DynMachine;
use crate::syntax::lambda::{self, Term};
use crate::syntax::{Diagnostic, Document, Reading, Source};

/// Starts a machine on one term of a file.
pub(crate) type MachineFactory = Rc<dyn Fn(&StartOptions) -> Box<dyn DynMachine>>;

pub(crate) trait MachineSpec {
    fn name(&self) -> &str;

    /// At most 60 characters, for lists.
    fn summary(&self) -> &str;

    /// Machines with the same language can run each other's files:
    /// `lambda`, `process`, `spartan`, or a rule file's own.
    fn language(&self) -> &str;

    fn reads_lambda_terms(&self) -> bool {
        self.language() == "lambda"
    }

    /// The default first; none if the machine has no strategies.
    fn strategies(&self) -> Vec<Strategy>;

    /// Why this machine lacks a strategy that others have, and which machines have it.
    fn refusal(&self, _strategy: &str) -> Option<String> {
        None
    }

    /// Reads a strategy of the user's own, and gives its usual spelling. `None` if the machine takes none.
    fn own_strategy(&self, _text: &str) -> Option<Result<String, StrategyError>> {
        None
    }

    /// Whether the strategy only puts the moves in order, so that another move overrules it.
    fn is_preference(&self, strategy: &str) -> bool {
        // Every redex that `weak` can reach is one that it allows.
        strategy != "weak"
    }

    fn takes_depth(&self) -> bool {
        false
    }

    fn read(&self, source: &Source, reading: &Reading) -> Result<Document<MachineFactory>, Diagnostic>;

    /// Starts on a λ-term that is in no file, if it can.
    fn start_on(&self, _term: &Term, _settings: &StartOptions) -> Option<Box<dyn DynMachine>> {
        None
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub(crate) name: Cow<'static, str>,
    /// At most 60 characters, for lists.
    pub(crate) summary: Cow<'static, str>,
}

impl Strategy {
    pub(crate) const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), summary: Cow::Borrowed(summary) }
    }
}

pub(crate) struct StrategyError {
    pub(crate) message: String,
    /// The bytes of the expression that are at fault.
    pub(crate) place: Option<std::ops::Range<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StartOptions {
    /// One that the machine has; `None` exactly when it has none.
    pub(crate) strategy: Option<String>,
    pub(crate) depth: Depth,
    /// `beta` offers η too.
    pub(crate) eta: bool,
    pub(crate) max_size: u64,
}

/// How many head λs an interaction machine looks under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    Fixed(u32),
    Auto,
}

impl Default for Depth {
    fn default() -> Self {
        Self::Fixed(0)
    }
}

impl FromStr for Depth {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "auto" => Ok(Self::Auto),
            _ => text
                .parse()
                .map(Self::Fixed)
                .map_err(|_| format!("a depth is `auto` or a number from 0 to {}", u32::MAX)),
        }
    }
}

impl fmt::Display for Depth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(depth) => depth.fmt(out),
            Self::Auto => out.write_str("auto"),
        }
    }
}

/// A hand-written machine for λ-terms.
#[derive(Clone, Copy)]
pub(crate) struct LambdaMachine {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) strategies: &'static [Strategy],
    /// Strategies that it cannot express, each with the whole message.
    pub(crate) refusals: &'static [(&'static str, &'static str)],
    pub(crate) takes_depth: bool,
    pub(crate) start: fn(&Term, &StartOptions) -> Box<dyn DynMachine>,
}

impl MachineSpec for LambdaMachine {
    fn name(&self) -> &str {
        self.name
    }

    fn summary(&self) -> &str {
        self.summary
    }

    fn language(&self) -> &str {
        "lambda"
    }

    fn strategies(&self) -> Vec<Strategy> {
        self.strategies.to_vec()
    }

    fn refusal(&self, strategy: &str) -> Option<String> {
        self.refusals.iter().find(|(name, _)| *name == strategy).map(|(_, why)| (*why).to_owned())
    }

    fn takes_depth(&self) -> bool {
        self.takes_depth
    }

    fn start_on(&self, term: &Term, settings: &StartOptions) -> Option<Box<dyn DynMachine>> {
        Some((self.start)(term, settings))
    }

    fn read(&self, source: &Source, reading: &Reading) -> Result<Document<MachineFactory>, Diagnostic> {
        let start = self.start;
        Ok(lambda::read(source, reading)?
            .map(|term| Rc::new(move |settings: &StartOptions| start(&term, settings)) as MachineFactory))
    }
}
