//! Notices that a run has come back to a term that it has had before.

use std::time::{Duration, Instant};

use super::walk::Walk;
use super::{History, Node, Pause, Trigger};

/// It looks back at least this many steps, and less than twice as many.
const WINDOW: u64 = 4096;
const LARGEST_STATE: u64 = 100_000;
/// Where the size of a state says nothing of its term, only so many earlier terms are read back.
const MOST_READ_BACK: u64 = 48;

/// Steps on huge terms may lie in the window; a key press does not wait for those.
const TIME_LIMIT: Duration = Duration::from_millis(200);

/// The latest earlier time that the current term was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recurrence {
    pub(crate) step: u64,
    pub(crate) reductions_ago: u64,
}

/// Remembers its answer, which stays the same throughout one search.
#[derive(Clone, Default)]
pub(crate) struct CycleDetector {
    /// The start of the window on the cursor's branch, and the reductions up to the cursor.
    asked: Option<(Node, u64)>,
    pub(crate) found: Option<Recurrence>,
}

impl CycleDetector {
    pub(crate) fn update(&mut self, history: &History) {
        let (now, first) = (history.now(), (history.step() / WINDOW).saturating_sub(1) * WINDOW);
        let reductions = now.counts.reductions(now.machine.rules());
        let question = (Node { step: first, ..history.cursor() }, reductions);
        if self.asked.replace(question) != Some(question) {
            self.found = history.recurrence(first, reductions);
        }
    }
}

impl History {
    fn recurrence(&self, first: u64, reductions: u64) -> Option<Recurrence> {
        let current = (reductions > 0 && self.now.machine.size() <= LARGEST_STATE)
            .then(|| self.now.machine.fingerprint())??;
        let deadline = Instant::now() + TIME_LIMIT;
        let mut state = self.peek(self.node(first), deadline)?;
        let mut walk = Walk::new(&self.tree, &self.line, &[Trigger::Reduction], u64::MAX);
        let (mut found, mut is_between_searches): (Option<Recurrence>, bool) = (None, first == 0);
        loop {
            let (machine, step) = (&state.machine, state.counts.steps);
            let reductions_ago = reductions - state.counts.reductions(machine.rules());
            if reductions_ago == 0 {
                return found;
            }
            let is_candidate =
                current.size.map_or(reductions_ago <= MOST_READ_BACK, |size| machine.size() == size);
            if is_between_searches && is_candidate && machine.fingerprint() == Some(current) {
                found = Some(Recurrence { step, reductions_ago });
            }
            is_between_searches = walk.go(&mut state, self.step(), deadline, |_| {}) == Pause::Triggered;
            if !is_between_searches || Instant::now() >= deadline {
                return None;
            }
        }
    }
}
