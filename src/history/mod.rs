//! The history of a run: every branch that has been explored, and a cursor in it.
//!
//! It stores choices, not states. The tree holds only the moves that were not the strategy's first. A
//! state is found again by replaying from a saved one, which is exact because machines are deterministic.
//! So history cannot show a state without stepping to it, and it never forgets a branch.
//!
//! - A *branch* is a run of steps. It leaves its parent at a *fork*, where another move was taken.
//! - A *node* is a state, named by its branch and its step number.
//! - A *detour* is one move of a branch that was not the strategy's first.
//! - A *route* is the way from the start to a node. Each branch that it passes along is one *leg*.
//! - The *line* is the route through the cursor that takes, at each fork, the branch last taken.
//! - A *stretch* is the steps between two forks: one row of the picture of the tree.
//! - A *checkpoint* is a saved state. A *trigger* is something that a run stops at.
//!
//! Whatever may take long takes a deadline and can be called again, so that the screen stays alive.

mod checkpoints;
mod profile;
mod recurrence;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod trigger;
mod walk;

use std::time::{Duration, Instant};

use checkpoints::Checkpoints;
pub(crate) use profile::Profile;
pub(crate) use recurrence::CycleDetector;
pub(crate) use search::{Found, Search, SearchTarget};
pub(crate) use tree::{BranchId, Node, Stretch};
use tree::{Detour, Route, Tree};
pub(crate) use trigger::Trigger;
use walk::Walk;
pub(crate) use walk::{Pause, SliceLength, Snapshot};

use crate::machine::{DynMachine, Halt, Move, RuleKind, StopConditions};

#[derive(Clone)]
pub(crate) struct History {
    tree: Tree,
    /// The way through the cursor that forward takes: at each fork, the branch last taken.
    line: Route,
    now: Snapshot,
    checkpoints: Checkpoints,
    /// No choice above this node has a move left to try.
    exhausted: Node,
    max_size: u64,
    measure_line: profile::LineProfile,
}

impl History {
    pub(crate) fn new(machine: Box<dyn DynMachine>, max_size: u64) -> Self {
        let now = Snapshot::new(machine);
        let tree = Tree::new();
        let (checkpoints, measure_line) = (Checkpoints::new(&now), profile::LineProfile::new(&now));
        let line = tree.line();
        Self { exhausted: line.node(0), line, tree, now, checkpoints, max_size, measure_line }
    }

    pub(crate) fn now(&self) -> &Snapshot {
        &self.now
    }

    pub(crate) fn step(&self) -> u64 {
        self.now.counts.steps
    }

    pub(crate) fn cursor(&self) -> Node {
        self.node(self.step())
    }

    /// The node of this line after `step` steps.
    pub(crate) fn node(&self, step: u64) -> Node {
        self.line.node(step)
    }

    /// The last step that has been visited on this line.
    pub(crate) fn end(&self) -> u64 {
        self.tree.end(self.line.tip())
    }

    /// The position, among the moves on offer, of the one last taken from here.
    pub(crate) fn planned(&self) -> usize {
        self.tree.position(self.line.node(self.step() + 1).branch, self.step())
    }

    /// The move that forward takes from here.
    pub(crate) fn next_move(&self) -> Option<Move> {
        self.move_from(&self.now)
    }

    /// The move that the line takes from one of its states.
    pub(crate) fn move_from(&self, state: &Snapshot) -> Option<Move> {
        let step = state.counts.steps;
        let detour =
            self.tree.next_detour(self.line.node(step + 1).branch, step).filter(|detour| detour.step == step);
        detour.map(|detour| detour.chosen).or_else(|| state.machine.moves(1).pop())
    }

    /// The state after a step of the line that has been visited, however long that takes.
    pub(crate) fn state_at(&self, step: u64) -> Snapshot {
        let state = (step != self.step())
            .then(|| self.peek(self.node(step), Instant::now() + Duration::from_secs(3600)));
        state.flatten().unwrap_or_else(|| self.now.clone())
    }

    /// The positions of the moves that have been taken from here.
    pub(crate) fn tried(&self) -> Vec<usize> {
        self.tree.tried(self.cursor())
    }

    /// The steps of the line after which a move was taken that is not the strategy's first.
    pub(crate) fn detour_steps(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.tree.detours(&self.line).map(|detour| detour.step)
    }

    /// The state just after the latest reduction, or at the start: where the current search began.
    pub(crate) fn start_of_search(&mut self) -> Snapshot {
        let (counts, rules) = (&self.now.counts, self.now.machine.rules());
        let recent = counts
            .recent()
            .find(|(_, rule)| rules[rule.number()].kind == RuleKind::Reduction)
            .map(|(step, _)| step);
        let later = || Instant::now() + Duration::from_secs(3600);
        let step = recent.or((counts.reductions(rules) == 0).then_some(0)).unwrap_or_else(|| {
            match Search::new(self.step(), SearchTarget::Triggers(vec![Trigger::Reduction]))
                .resume(self, later())
            {
                Found::At(step) => step,
                Found::Nowhere | Found::NotYet => 0,
            }
        });
        self.state_at(step)
    }

    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        self.tree.stretches()
    }

    pub(crate) fn holds(&self, node: Node) -> bool {
        self.tree.holds(node)
    }

    /// The size of the largest state that is being kept.
    pub(crate) fn largest_state(&self) -> u64 {
        self.checkpoints.largest().max(self.now.machine.size())
    }

    pub(crate) fn is_oversized(&self) -> bool {
        self.now.machine.size() > self.max_size
    }

    /// Takes `chosen`, which is at `position` among the moves on offer. Returns `false` if the next state would be too big.
    pub(crate) fn take(&mut self, position: usize, chosen: Move) -> bool {
        self.checkpoints.keep_near(self.cursor(), &self.now);
        let started = Instant::now();
        let taken = self.take_without_checkpoint(position, chosen);
        self.now.cost += started.elapsed();
        self.checkpoints.keep_if_due(&self.line, &self.now);
        taken
    }

    /// Like `take`, for one of many choices in a run, where a checkpoint each would be waste.
    pub(crate) fn take_without_checkpoint(&mut self, position: usize, chosen: Move) -> bool {
        let (from, planned) = (self.cursor(), self.planned());
        let turns = from.step < self.end() && position != planned;
        let left_behind = turns.then(|| self.now.machine.moves(planned + 1)[planned].rule);
        if self.is_oversized()
            || self.now.machine.take(chosen, &StopConditions::NONE, &mut self.now.counts) == Halt::Refused
        {
            return false;
        }
        let detour = Detour { step: from.step, position: position as u32, chosen };
        match left_behind {
            Some(rule) => {
                self.tree.turn(from, detour, rule);
                self.update_line();
            }
            None if from.step == self.end() => self.tree.append(from.branch, detour),
            None => {}
        }
        true
    }

    /// Goes on along the line, and past its end by the strategy, until step `until` or a trigger.
    /// `origin` is where the whole run began: a choice there does not stop it.
    pub(crate) fn forward(
        &mut self,
        until: u64,
        triggers: &[Trigger],
        origin: u64,
        deadline: Instant,
    ) -> Pause {
        let mut walk = Walk::new(&self.tree, &self.line, triggers, self.max_size);
        walk.origin = Some(origin);
        let pause =
            walk.go(&mut self.now, until, deadline, |now| self.checkpoints.keep_if_due(&self.line, now));
        self.tree.reach(self.cursor());
        pause
    }

    /// Moves the cursor to a step of the line that has been visited. `false` if time ran out first.
    pub(crate) fn seek(&mut self, step: u64, deadline: Instant) -> bool {
        let step = step.min(self.end());
        let nearest = self.checkpoints.nearest(&self.line, step);
        if step < self.step() || nearest.counts.steps > self.step() {
            self.now = nearest.clone();
        }
        // Checkpoints ever closer to the target make the undos that may follow short.
        while self.step() < step {
            let stop = step - (step - self.step()) / 4;
            if self.forward(stop, &[], 0, deadline) != Pause::Reached {
                return false;
            }
            self.checkpoints.keep_near(self.cursor(), &self.now);
        }
        true
    }

    /// Like `seek`, however long it takes.
    pub(crate) fn go_to(&mut self, step: u64) {
        self.seek(step, Instant::now() + Duration::from_secs(3600));
    }

    /// Makes the line pass through `node`; `seek` then gets there.
    pub(crate) fn aim_at(&mut self, node: Node) {
        let cursor = self.cursor();
        self.tree.prefer(node);
        self.update_line();
        if self.line.node(cursor.step) != cursor || cursor.step > self.end() {
            self.now = self.checkpoints.nearest(&self.line, node.step).clone();
        }
    }

    /// The state at any node, if it can be had before the deadline. The cursor stays.
    pub(crate) fn peek(&self, node: Node, deadline: Instant) -> Option<Snapshot> {
        let route = self.tree.route_to(node);
        let mut state = self.checkpoints.nearest(&route, node.step).clone();
        let pause = Walk::new(&self.tree, &route, &[], u64::MAX).go(&mut state, node.step, deadline, |_| {});
        (pause == Pause::Reached).then_some(state)
    }

    fn update_line(&mut self) {
        let line = self.tree.line();
        self.measure_line.forget_after(self.line.shared_steps(&line));
        self.line = line;
    }
}
