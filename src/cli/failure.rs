//! How a command ends, and the exit status for each way.

use std::io;

use super::output::OutputError;
use crate::analysis::{NotOffered, SetupError};
use crate::syntax::Diagnostic;
use crate::syntax::text::printable;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Finish {
    Complete,
    /// Some term met a limit, or is stuck.
    Incomplete,
    /// Some file was not read or not written, and that has been said.
    Failed,
}

#[derive(Debug)]
pub(super) enum Failure {
    Located(Diagnostic),
    /// The value of an option cannot be read.
    Value(Diagnostic),
    Input(String),
    Usage(String),
    /// Whoever was reading our output has stopped, which is no error.
    ClosedPipe,
    /// We were told to end, and have tidied up.
    Signal(i32),
}

impl Failure {
    /// For standard error.
    pub(super) fn report(&self) -> String {
        match self {
            Self::Located(diagnostic) | Self::Value(diagnostic) => diagnostic.to_string(),
            _ => format!("error: {}", printable(&self.summary())),
        }
    }

    /// One sentence, for the stepper.
    pub(super) fn summary(&self) -> String {
        match self {
            Self::Located(diagnostic) | Self::Value(diagnostic) => diagnostic.placed_summary(),
            Self::Input(message) | Self::Usage(message) => message.clone(),
            Self::ClosedPipe | Self::Signal(_) => "interrupted".to_owned(),
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Located(diagnostic)
    }
}

impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Input(diagnostic) => Self::Located(diagnostic),
            SetupError::Value(diagnostic) => Self::Value(diagnostic),
            SetupError::Usage(message) => Self::Usage(message),
        }
    }
}

impl From<NotOffered> for Failure {
    fn from(error: NotOffered) -> Self {
        Self::Input(format!("--choose: {error}"))
    }
}

/// For writes to the standard streams; a file's error should name the file instead.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Input(format!("cannot write the output: {error}")),
        }
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        Self::Input(error.with_flag())
    }
}
