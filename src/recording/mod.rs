//! Recordings: the file format, replay, and the exporters. Files themselves are the caller's.

pub(crate) mod export;
mod player;
mod reader;
mod words;
mod writer;

use std::time::Duration;

pub(crate) use player::Player;
pub(crate) use writer::Transcript;

use crate::analysis::Limits;
use crate::app::Deed;
use crate::syntax::{Diagnostic, Source, Span};

/// The newest format, which is the one written. `docs/recordings.md` describes it.
const VERSION: u64 = 1;
const MAGIC: &str = "zipstep recording";

/// The time between two actions that have no times of their own.
pub(crate) const PACE: Duration = Duration::from_millis(600);
/// Replay and exports cut a longer pause down to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

pub(crate) struct Recording {
    source: Source,
    pub(crate) limits: Limits,
    /// The first opens a term.
    pub(crate) entries: Vec<Entry>,
    /// Why the file may be missing its last actions, or some letters.
    pub(crate) warning: Option<Diagnostic>,
}

pub(crate) struct Entry {
    pub(crate) time: Duration,
    pub(crate) deed: Deed,
    span: Span,
}

impl Recording {
    /// Whether a file is meant as a recording, by its first line.
    pub(crate) fn is_one(source: &Source) -> bool {
        source.text().trim_start().starts_with(MAGIC)
    }

    /// How long the screen rests after the first `done` entries.
    pub(crate) fn pause_after(&self, done: usize) -> Duration {
        const SHORTEST_PAUSE: Duration = Duration::from_millis(20);
        match self.entries.get(done.saturating_sub(1)..done.saturating_add(1)) {
            Some([last, next]) => next.time.saturating_sub(last.time).clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
            _ => LONGEST_PAUSE,
        }
    }
}
