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
/// The sizes of the states in each group add up to no more than this, since at worst they share nothing.
const MOST_NEAR_NODES: u64 = 8_000_000;
const MOST_FAR_NODES: u64 = 24_000_000;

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

    pub(super) fn keep_near(&mut self, node: Node, state: &Snapshot) {
        if self.near.iter().all(|kept| kept.node != node) {
            self.near.push_back(Checkpoint { node, state: Rc::new(state.clone()) });
        }
        while self.near.len() > MOST_NEAR || (self.near.len() > 2 && nodes(&self.near) > MOST_NEAR_NODES) {
            self.near.pop_front();
        }
    }

    pub(super) fn keep_if_due(&mut self, line: &Route, state: &Snapshot) {
        let step = state.tally.steps;
        let previous = latest(&self.far, line, step).unwrap_or(&self.start);
        if previous.tally.steps < step && state.cost >= previous.cost + self.spacing {
            self.far.push(Checkpoint { node: line.node(step), state: Rc::new(state.clone()) });
            while self.far.len() > MOST_FAR || (self.far.len() > 1 && nodes(&self.far) > MOST_FAR_NODES) {
                self.drop_one(line);
            }
        }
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

fn nodes<'a>(group: impl IntoIterator<Item = &'a Checkpoint>) -> u64 {
    group.into_iter().map(|kept| kept.state.machine.size()).fold(0, u64::saturating_add)
}
