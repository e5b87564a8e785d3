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
use crate::app::RecordedAction;
use crate::syntax::{Diagnostic, Source, Span};

/// The newest format, which is the one written. `docs/recordings.md` describes it.
const VERSION: u64 = 2;
const MAGIC: &str = "zipstep recording";

/// The time between two actions that have no times of their own.
pub(crate) const PACE: Duration = Duration::from_millis(600);
/// Replay and exports cut a longer pause down to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

pub(crate) struct Recording {
    source: Source,
    /// Those that it was made under, as far as its opener allows.
    pub(crate) limits: Limits,
    /// The most nodes that its explorations may hold between them.
    most_nodes: u64,
    /// The first opens a term.
    pub(crate) entries: Vec<Entry>,
    /// Why the file may be missing its last actions, or some letters.
    pub(crate) warning: Option<Diagnostic>,
}

/// The limits that whoever opens a recording has asked for.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// The recording is of this very session, so it has been played already.
    Own,
    Asked {
        max_steps: Option<u64>,
        max_size: Option<u64>,
    },
}

impl Allowance {
    /// A file may lower the default limits, but only its opener can raise them.
    fn limits(self, recorded: Limits) -> Limits {
        let (Self::Asked { max_steps, max_size }, usual) = (self, Limits::default()) else { return recorded };
        Limits {
            max_steps: max_steps.unwrap_or(recorded.max_steps.min(usual.max_steps)),
            max_size: max_size.unwrap_or(recorded.max_size.min(usual.max_size)),
        }
    }

    /// The limits on a recording as a whole, which lowering the limits of one run does not lower.
    fn overall(self) -> Limits {
        let (most, usual) =
            (self.limits(Limits { max_steps: u64::MAX, max_size: u64::MAX }), Limits::default());
        Limits { max_steps: most.max_steps.max(usual.max_steps), max_size: most.max_size.max(usual.max_size) }
    }

    /// Room for two states of the largest size, and a little more.
    fn most_nodes(self) -> u64 {
        let largest = self.overall().max_size;
        largest.saturating_mul(2).saturating_add(largest / 4)
    }

    fn most_actions(self) -> u64 {
        self.overall().max_steps / 10
    }
}

pub(crate) struct Entry {
    pub(crate) time: Duration,
    pub(crate) recorded: RecordedAction,
    span: Span,
}

impl Recording {
    /// Whether a file is meant as a recording, by its first line.
    pub(crate) fn is_one(source: &Source) -> bool {
        source.text().trim_start().starts_with(MAGIC)
    }

    /// The name of its file.
    pub(crate) fn name(&self) -> &str {
        self.source.name()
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
