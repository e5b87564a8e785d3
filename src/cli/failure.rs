//! How a command ends, and the exit status for each way.

use std::io;
use std::process::ExitCode;

use super::Console;
use crate::analysis::{NotOffered, SetupError};
use crate::syntax::Diagnostic;
use crate::syntax::text::harmless;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Finish {
    Complete,
    /// Some term met a limit, or is stuck.
    Incomplete,
}

#[derive(Debug)]
pub(super) enum Failure {
    Located(Diagnostic),
    Input(String),
    Usage(String),
    /// Whoever was reading our output has stopped, which is no error.
    ClosedPipe,
    /// We were told to end, and have tidied up.
    Signal(i32),
}

impl Failure {
    /// One sentence, for the stepper.
    pub(super) fn summary(&self) -> String {
        match self {
            Self::Located(diagnostic) => format!("{}: {}", diagnostic.place(), diagnostic.summary()),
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

pub(super) fn exit_code(outcome: Result<Finish, Failure>, console: &mut Console) -> ExitCode {
    let (status, message): (u8, String) = match outcome {
        Ok(Finish::Complete) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Ok(Finish::Incomplete) => return ExitCode::from(3),
        Err(Failure::Signal(signal)) => {
            // Dying of the signal itself tells a waiting shell what happened.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            return ExitCode::from(128 + signal as u8);
        }
        Err(Failure::Located(diagnostic)) => (1, diagnostic.to_string()),
        Err(Failure::Input(message)) => (1, format!("error: {}", harmless(&message))),
        Err(Failure::Usage(message)) => (2, format!("error: {}", harmless(&message))),
    };
    console.remark(&message);
    ExitCode::from(status)
}
