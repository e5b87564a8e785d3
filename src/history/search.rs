//! Looks back along the line, by replaying it from one checkpoint to the next, latest first.

use std::time::{Duration, Instant};

use super::walk::Walk;
use super::{History, Pause, Snapshot, Trigger};

#[derive(Clone)]
pub(crate) enum SearchTarget {
    /// Where a run forward would have stopped.
    Triggers(Vec<Trigger>),
    /// A choice with a move that has not been taken.
    UntriedChoice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    At(u64),
    Nowhere,
    NotYet,
}

/// A search for the latest match before a step of the line. The history must not change while it goes on.
pub(crate) struct Search {
    target: SearchTarget,
    before: u64,
    /// No match lies after this step; `None` once the start is passed.
    last: Option<u64>,
    segment: Option<Segment>,
}

struct Segment {
    first: u64,
    state: Snapshot,
    /// The step of the last match, which the walk must get past.
    origin: Option<u64>,
    found: Option<u64>,
}

impl Search {
    pub(crate) fn new(before: u64, target: SearchTarget) -> Self {
        let has_nothing_to_find = matches!(&target, SearchTarget::Triggers(triggers) if triggers.is_empty());
        Self { target, before, last: before.checked_sub(1).filter(|_| !has_nothing_to_find), segment: None }
    }

    /// How far back it has looked.
    pub(crate) fn frontier(&self) -> u64 {
        self.last.unwrap_or(0)
    }

    pub(crate) fn resume(&mut self, history: &mut History, deadline: Instant) -> Found {
        let SearchTarget::UntriedChoice = self.target else { return self.look(history, 0, deadline) };
        // A move that has been tried stays tried, so no stretch need be searched in vain twice.
        let exhausted = history.tree.route_to(history.exhausted).shared_steps(&history.line);
        let exhausted = exhausted.min(history.exhausted.step);
        let found = self.look(history, exhausted, deadline);
        if found == Found::Nowhere && self.before > exhausted {
            history.exhausted = history.node(self.before);
        }
        found
    }

    /// No match lies before the step `earliest`.
    fn look(&mut self, history: &History, earliest: u64, deadline: Instant) -> Found {
        let triggers: &[Trigger] = match &self.target {
            SearchTarget::Triggers(triggers) => triggers,
            SearchTarget::UntriedChoice => &[Trigger::Choice],
        };
        let mut walk = Walk::new(&history.tree, &history.line, triggers, u64::MAX);
        while let Some(last) = self.last.filter(|&last| last >= earliest) {
            let segment = self.segment.get_or_insert_with(|| {
                // Strictly earlier, since a trigger is only seen by taking the step that fires it.
                let state = history.checkpoints.nearest(&history.line, last.saturating_sub(1)).clone();
                Segment { first: state.counts.steps, state, origin: None, found: None }
            });
            walk.origin = segment.origin;
            // One step further, so that a choice at `last` itself is seen.
            let pause = walk.go(&mut segment.state, last + 1, deadline, |_| {});
            let step = segment.state.counts.steps;
            match pause {
                Pause::OutOfTime => return Found::NotYet,
                Pause::Triggered if step <= last => {
                    segment.origin = Some(step);
                    if !matches!(self.target, SearchTarget::UntriedChoice)
                        || history.has_untried(&segment.state)
                    {
                        segment.found = Some(step);
                    }
                }
                _ => {
                    if let Some(step) = segment.found {
                        return Found::At(step);
                    }
                    self.last = Some(segment.first).filter(|&first| first > 0);
                    self.segment = None;
                }
            }
            if Instant::now() >= deadline {
                return Found::NotYet;
            }
        }
        Found::Nowhere
    }
}

impl History {
    /// Whether an earlier choice has an untried move. If that cannot be told at once, it may have.
    pub(crate) fn may_backtrack(&mut self) -> bool {
        // A short way is searched to its end, so that the answer does not depend on the computer's load.
        let is_short = self.step().saturating_sub(self.exhausted.step) <= 256;
        let deadline = Instant::now() + Duration::from_millis(if is_short { 200 } else { 2 });
        self.now.machine.has_choices()
            && Search::new(self.step(), SearchTarget::UntriedChoice).resume(self, deadline) != Found::Nowhere
    }

    /// `state` is at a choice on the line.
    fn has_untried(&self, state: &Snapshot) -> bool {
        let tried = self.tree.tried(self.line.node(state.counts.steps)).len();
        tried < 2 || state.machine.moves(tried + 1).len() > tried
    }
}
