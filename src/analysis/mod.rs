//! Whole runs: setting one up, running it to its end, exploring every outcome, comparing machines.

pub(crate) mod calls;
pub(crate) mod check;
mod choices;
pub(crate) mod compare;
pub(crate) mod explore;
pub(crate) mod lockstep;
pub(crate) mod redexes;
mod run;
mod setup;
mod stepping;

pub(crate) use choices::{Choices, NotOffered};
pub(crate) use run::{Advance, DEFAULT_MAX_STEPS, Limits, Report, Run, Status, with_progress};
pub(crate) use setup::{Request, Setup, SetupError};
