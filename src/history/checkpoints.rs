//! Saved states to replay from: a few near the cursor, and a sparse chain along the whole way.
//!
//! The chain is spaced by the time that a replay takes, not by steps, so a jump costs about the
//! same on every machine and every term.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::tree::Route;
use super::{Node, Snapshot};

const MOST_NEAR: usize = 16;
const MOST_FAR: usize = 128;
/// Of the far ones, how many may lie on branches that the user has left.
const MOST_ASIDE: usize = 16;
/// The nodes that the states in each group may hold between them.
const MOST_NEAR_NODES: u64 = 8_000_000;
const MOST_FAR_NODES: u64 = 24_000_000;
/// About the most that one step stops sharing with the state before it: a few pages.
const NODES_PER_STEP: u64 = 4096;

#[derive(Clone)]
struct Checkpoint {
    node: Node,
    state: Rc<Snapshot>,
}

#[derive(Clone)]
pub(super) struct Checkpoints {
    start: Rc<Snapshot>,
    near: VecDeque<Checkpoint>,
    far: Vec<Checkpoint>,
    spacing: Duration,
}

impl Checkpoints {
    pub(super) fn new(start: &Snapshot) -> Self {
        Self {
            start: Rc::new(start.clone()),
            near: VecDeque::new(),
            far: Vec::new(),
            spacing: Duration::from_millis(2),
        }
    }

    /// The latest saved state on `route` that is not past `step`.
    pub(super) fn nearest(&self, route: &Route, step: u64) -> &Snapshot {
        latest(self.near.iter().chain(&self.far), route, step).unwrap_or(&self.start)
    }

    pub(super) fn largest(&self) -> u64 {
        let sizes = self.near.iter().chain(&self.far).map(|kept| kept.state.machine.size());
        sizes.fold(self.start.machine.size(), u64::max)
    }

    pub(super) fn keep_near(&mut self, node: Node, state: &Snapshot) {
        if self.near.iter().all(|kept| kept.node != node) {
            self.near.push_back(Checkpoint { node, state: Rc::new(state.clone()) });
        }
        let room = MOST_NEAR_NODES.max(state.machine.size().saturating_mul(2));
        while self.near.len() > MOST_NEAR || (self.near.len() > 2 && self.near_nodes() > room) {
            // Undo needs the earlier ones, while a later one can be had again by going forward.
            let later = self.near.iter().position(|kept| kept.node.step > node.step);
            self.near.remove(later.unwrap_or(0));
        }
    }

    /// A state shares nearly all of itself with one that it came from a few steps earlier.
    fn near_nodes(&self) -> u64 {
        let own = |kept: &Checkpoint| {
            let earlier = self
                .near
                .iter()
                .filter(|other| other.node.branch == kept.node.branch && other.node < kept.node);
            let changed =
                earlier.map(|other| (kept.node.step - other.node.step).saturating_mul(NODES_PER_STEP));
            changed.fold(kept.state.machine.size(), u64::min)
        };
        self.near.iter().map(own).fold(0, u64::saturating_add)
    }

    pub(super) fn keep_if_due(&mut self, line: &Route, state: &Snapshot) {
        if self.is_due(line, state) {
            self.far.push(Checkpoint { node: line.node(state.counts.steps), state: Rc::new(state.clone()) });
            while self.far.len() > MOST_FAR || (self.far.len() > 1 && self.far_nodes() > MOST_FAR_NODES) {
                self.drop_one(line);
            }
        }
    }

    /// The nodes that the far checkpoints hold, if they share none.
    fn far_nodes(&self) -> u64 {
        self.far.iter().map(|kept| kept.state.machine.size()).fold(0, u64::saturating_add)
    }

    /// Whether to save this state. One in a gap that is short enough already would only be dropped again.
    fn is_due(&self, line: &Route, state: &Snapshot) -> bool {
        let step = state.counts.steps;
        let previous = latest(&self.far, line, step).unwrap_or(&self.start);
        let later =
            self.far.iter().filter(|kept| kept.node.step > step && line.node(kept.node.step) == kept.node);
        let gap = || Some(later.min_by_key(|kept| kept.node.step)?.state.cost.saturating_sub(previous.cost));
        previous.counts.steps < step
            && state.cost >= previous.cost + self.spacing
            && gap().is_none_or(|gap| gap / 2 > self.spacing)
    }

    /// Drops the checkpoint that is missed least, and spaces later ones no closer than that gap.
    fn drop_one(&mut self, line: &Route) {
        let is_aside = |kept: &Checkpoint| line.node(kept.node.step) != kept.node;
        self.far.sort_by_key(|kept| (!is_aside(kept), (!is_aside(kept)).then_some(kept.node.step)));
        let aside = self.far.partition_point(is_aside);
        let cost = |at: usize| self.far[at].state.cost;
        let before = |at: usize| if at == aside { Duration::ZERO } else { cost(at - 1) };
        let gaps = (aside..self.far.len() - 1).map(|at| (cost(at + 1).saturating_sub(before(at)), at));
        match gaps.min().filter(|_| aside <= MOST_ASIDE) {
            Some((gap, at)) => {
                self.spacing = self.spacing.max(gap / 2);
                self.far.remove(at);
            }
            None => drop(self.far.remove(0)),
        }
    }
}

fn latest<'a>(
    among: impl IntoIterator<Item = &'a Checkpoint>,
    route: &Route,
    step: u64,
) -> Option<&'a Snapshot> {
    let usable = |kept: &&Checkpoint| kept.node.step <= step && route.node(kept.node.step) == kept.node;
    among.into_iter().filter(usable).max_by_key(|kept| kept.node.step).map(|kept| &*kept.state)
}

#[cfg(test)]
mod tests {
    use super::super::tree::Tree;
    use super::*;
    use crate::machine::testing::Trial;

    #[test]
    fn a_run_of_undos_in_a_huge_state_never_replays_from_afar() {
        let huge = format!("A = {}\nB = {}\n{}", "z ".repeat(200), "A ".repeat(200), "B ".repeat(100));
        let (line, mut state) = (Tree::new().line(), Snapshot::new(Trial::start("ndam", &huge).machine));
        assert!(state.machine.size() > MOST_NEAR_NODES / 2);
        let mut checkpoints = Checkpoints::new(&state);
        let undone = (960..1000).rev();
        for step in [700, 940, 990, 1000].into_iter().chain(undone) {
            assert!(step == 700 || checkpoints.nearest(&line, step).counts.steps >= 700, "at {step}");
            state.counts.steps = step;
            checkpoints.keep_near(line.node(step), &state);
        }
    }

    #[test]
    fn replaying_a_long_history_saves_few_states() {
        const STEPS: u64 = 40 * MOST_FAR as u64;
        let (line, mut state) = (Tree::new().line(), Snapshot::new(Trial::start("oam", "I").machine));
        let mut checkpoints = Checkpoints::new(&state);
        let mut saved_in_a_pass = || {
            let saved = (1..=STEPS).filter(|&step| {
                (state.counts.steps, state.cost) = (step, Duration::from_millis(step));
                let is_due = checkpoints.is_due(&line, &state);
                checkpoints.keep_if_due(&line, &state);
                is_due
            });
            saved.count()
        };
        assert!(saved_in_a_pass() > MOST_FAR);
        let again = saved_in_a_pass();
        assert!(again <= MOST_FAR, "{again}");
    }
}
