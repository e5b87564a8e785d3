//! Keeps the transcript of a session, and writes each action through to a file if there is one.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::output::{self, OutputError, Waiting};
use crate::analysis::Limits;
use crate::app::RecordedAction;
use crate::recording::{Entry, PACE, Transcript};

#[derive(Clone, Copy)]
pub(super) enum Clock {
    /// The time of the last action, as the wall had it.
    Wall(Option<Instant>),
    /// The same time between any two actions, so that a script always gives the same file.
    Paced(Duration),
}

pub(super) struct Recorder {
    transcript: Transcript,
    clock: Clock,
    sink: Option<Sink>,
}

struct Sink {
    path: PathBuf,
    file: File,
    written: usize,
}

impl Recorder {
    pub(super) fn new(limits: Limits, clock: Clock) -> Self {
        Self { transcript: Transcript::new(limits), clock, sink: None }
    }

    pub(super) fn closed_text(&self) -> String {
        self.transcript.closed()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.transcript.last_time().is_none()
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.sink.as_ref().map(|sink| sink.path.as_path())
    }

    /// From now on every action goes to `path` as it happens.
    pub(super) fn write_through(
        &mut self,
        path: &Path,
        overwrite: bool,
        waiting: Waiting,
    ) -> Result<(), OutputError> {
        let file = output::write_whole(path, self.transcript.text(), overwrite, waiting)?;
        self.sink = Some(Sink { path: path.to_owned(), file, written: self.transcript.text().len() });
        Ok(())
    }

    /// Takes over the actions of an earlier session, with their times.
    pub(super) fn inherit(&mut self, entries: &[Entry]) -> Result<(), OutputError> {
        entries.iter().for_each(|entry| self.transcript.add(entry.time, &entry.recorded));
        self.flush()
    }

    /// After an error the file is given up, and the transcript goes on.
    pub(super) fn record(&mut self, recorded: &RecordedAction) -> Result<(), OutputError> {
        let pause = match &mut self.clock {
            Clock::Paced(pace) => *pace,
            Clock::Wall(last) => last.replace(Instant::now()).map_or(PACE, |last| last.elapsed()),
        };
        self.transcript
            .add(self.transcript.last_time().map_or(Duration::ZERO, |last| last + pause), recorded);
        self.flush()
    }

    pub(super) fn close(&mut self) -> Result<(), OutputError> {
        let Some(Sink { path, mut file, .. }) = self.sink.take() else { return Ok(()) };
        file.write_all(Transcript::END.as_bytes()).map_err(|error| OutputError::Failed(path, error))
    }

    fn flush(&mut self) -> Result<(), OutputError> {
        let Some(Sink { path, mut file, written }) = self.sink.take() else { return Ok(()) };
        let text = self.transcript.text();
        file.write_all(&text.as_bytes()[written..])
            .map_err(|error| OutputError::Failed(path.clone(), error))?;
        self.sink = Some(Sink { path, file, written: text.len() });
        Ok(())
    }
}
