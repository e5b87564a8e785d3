//! Following a machine to the same redex where that can be done, and otherwise reduction for reduction.

use std::time::Instant;

use super::verdicts::agreement;
use super::{Agreement, Standing, reduces};
use crate::analysis::Limits;
use crate::analysis::redexes::{self, Approach};
use crate::history::{History, Node, Snapshot};
use crate::machine::{DynMachine, Halt, Move, StopConditions};
use crate::syntax::lambda::TermPath;

const MOST_KEPT: usize = 48;
/// The terms are compared after each of the first so many reductions, and later only where the cursor rests.
const ALWAYS_COMPARED: u64 = 1_000;
/// How many of the follower's redexes are looked at to find the leader's.
const MOST_REDEXES: usize = 400;
const STEPS_AT_A_TIME: u64 = 2_000;

#[derive(Clone)]
pub(super) struct Following {
    start: Snapshot,
    /// Earlier meetings on the line, in order, to go on from after an undo.
    kept: Vec<Meeting>,
    /// The follower on its way to its own end, once the leader is at its.
    finishing: Option<(Node, Snapshot)>,
    /// The leader's and the follower's.
    pub(super) names: [String; 2],
    /// The two run different terms, so only their results can be compared.
    pub(super) is_law: bool,
    pub(super) limits: Limits,
}

/// The two machines at some step of the leader.
#[derive(Clone)]
pub(super) struct Meeting {
    node: Node,
    pub(super) leader: Snapshot,
    follower: Snapshot,
    pub(super) reductions: u64,
    /// The leader's step at its latest reduction.
    reduced_at: u64,
    /// The steps that each took for that reduction.
    pub(super) cost: Option<[u64; 2]>,
    /// The reduction after which the terms differed, and why, unless they have met again.
    pub(super) parting: Option<(u64, String)>,
    /// The follower can go no further.
    is_halted: bool,
}

impl Following {
    pub(super) fn new(start: Snapshot, names: [String; 2], is_law: bool, limits: Limits) -> Self {
        Self { start, kept: Vec::new(), finishing: None, names, is_law, limits }
    }

    pub(super) fn catch_up(&mut self, history: &History, deadline: Instant) -> Option<Standing> {
        self.kept
            .retain(|kept| kept.node.step <= history.step() && history.node(kept.node.step) == kept.node);
        let mut meeting = self.kept.last().cloned().unwrap_or_else(|| Meeting {
            node: history.node(0),
            leader: history.state_at(0),
            follower: self.start.clone(),
            reductions: 0,
            reduced_at: 0,
            cost: None,
            parting: None,
            is_halted: false,
        });
        while meeting.leader.counts.steps < history.step() {
            let next = history.move_from(&meeting.leader).expect("the line goes on as far as the cursor");
            let is_reduction = meeting.leader.machine.rule(next).kind.is_milestone();
            if is_reduction {
                self.reduce(&mut meeting, next);
            } else {
                take(&mut meeting.leader, next);
            }
            if (is_reduction || meeting.leader.counts.steps.is_multiple_of(STEPS_AT_A_TIME))
                && Instant::now() >= deadline
            {
                break;
            }
        }
        meeting.node = history.node(meeting.leader.counts.steps);
        self.keep(&meeting);
        if meeting.node != history.cursor() {
            return None;
        }
        match meeting.leader.machine.moves(1).is_empty() {
            true => self.finish(&meeting, deadline).map(|end| self.at_the_end(&meeting, end)),
            false => Some(self.on_the_way(&meeting, meeting.follower.clone())),
        }
    }

    /// The older ones are thinned out, so that an undo is quick and a long jump is possible.
    fn keep(&mut self, meeting: &Meeting) {
        if self.kept.last().is_none_or(|last| last.node != meeting.node) {
            self.kept.push(meeting.clone());
        }
        let step = |at: usize| self.kept[at].node.step as f64;
        let need = |&at: &usize| (step(at + 1) - step(at - 1)) / (meeting.node.step as f64 - step(at));
        let least = (1..self.kept.len() - 1).min_by(|one, other| need(one).total_cmp(&need(other)));
        if let Some(at) = least.filter(|_| self.kept.len() > MOST_KEPT) {
            self.kept.remove(at);
        }
    }

    fn reduce(&self, meeting: &mut Meeting, next: Move) {
        let is_together = !self.is_law && meeting.parting.is_none();
        let wanted = is_together.then(|| place(&*meeting.leader.machine, next)).flatten();
        take(&mut meeting.leader, next);
        let (before, name) = (meeting.follower.counts.steps, &self.names[1]);
        let way =
            (!meeting.is_halted).then(|| way_to(&*meeting.follower.machine, wanted.as_deref())).flatten();
        let is_there = way.as_ref().is_some_and(|(moves, _)| {
            before + moves.len() as u64 <= self.limits.max_steps
                && moves.iter().all(|&chosen| {
                    take(&mut meeting.follower, chosen)
                        && meeting.follower.machine.size() <= self.limits.max_size
                })
        });
        meeting.reductions += 1;
        meeting.is_halted = !is_there;
        let leader_steps = meeting.leader.counts.steps;
        meeting.cost =
            is_there.then(|| [leader_steps - meeting.reduced_at, meeting.follower.counts.steps - before]);
        meeting.reduced_at = leader_steps;
        let is_same_redex = way.as_ref().is_some_and(|(_, is_same)| *is_same);
        if self.is_law || (meeting.reductions > ALWAYS_COMPARED && (!is_together || is_same_redex)) {
            return;
        }
        match (agreement(&*meeting.leader.machine, &*meeting.follower.machine), is_together) {
            (Agreement::Same, _) if is_there => meeting.parting = None,
            (Agreement::Open, _) if is_there && (is_same_redex || wanted.is_none()) => {}
            (_, true) => {
                let why = match (is_there, is_same_redex, meeting.follower.machine.has_choices()) {
                    (false, ..) if way.is_some() => format!("{name} met a limit"),
                    (false, ..) => format!("{name} finds no redex that it may take"),
                    (_, true, _) => "one shares that redex, and so reduced all its copies at once".to_owned(),
                    (_, false, true) => format!("{name} could not get to that redex, and took another"),
                    (_, false, false) => format!("{name} has no choice, and took another redex"),
                };
                meeting.parting = Some((meeting.reductions, why));
            }
            (_, false) => {}
        }
    }

    /// Another term runs to its end. Another machine stops short of a reduction that the leader has not made.
    fn finish(&mut self, meeting: &Meeting, deadline: Instant) -> Option<Snapshot> {
        let resumed = self.finishing.take().filter(|(node, _)| *node == meeting.node);
        let mut state = resumed.map_or_else(|| meeting.follower.clone(), |(_, state)| state);
        let may_reduce = self.is_law || !reduces(&*state.machine);
        while let Some(&next) = state.machine.moves(1).first() {
            let is_over =
                state.counts.steps >= self.limits.max_steps || state.machine.size() > self.limits.max_size;
            if is_over || (!may_reduce && state.machine.is_reduction(next)) || !take(&mut state, next) {
                break;
            }
            if state.counts.steps.is_multiple_of(STEPS_AT_A_TIME) && Instant::now() >= deadline {
                self.finishing = Some((meeting.node, state));
                return None;
            }
        }
        Some(state)
    }
}

fn take(state: &mut Snapshot, chosen: Move) -> bool {
    state.machine.take(chosen, &StopConditions::NONE, &mut state.counts) != Halt::Refused
}

/// The path of a redex in the term, and that of its far end if it has one.
fn place(machine: &dyn DynMachine, reduction: Move) -> Option<Vec<TermPath>> {
    let (path, mut ends) = (machine.redex_path(reduction)?, machine.redex_ends(reduction));
    ends.sort();
    Some(if ends.len() > 1 { ends } else { vec![path] })
}

/// The moves up to and with the reduction at `wanted`, or else the strategy's next; and whether it is at `wanted`.
fn way_to(follower: &dyn DynMachine, wanted: Option<&[TermPath]>) -> Option<(Vec<Move>, bool)> {
    let is_wanted =
        |before: &dyn DynMachine, last: Move| wanted.is_some() && place(before, last).as_deref() == wanted;
    let own = redexes::next_reduction(follower, follower.moves(1).pop());
    let own = own
        .map(|Approach { moves, before, last }| ([&moves[..], &[last]].concat(), is_wanted(&*before, last)));
    if own.as_ref().is_some_and(|(_, is_it)| *is_it) || wanted.is_none() || !follower.has_choices() {
        return own;
    }
    let found = redexes::ahead(follower, 0, MOST_REDEXES)
        .into_iter()
        .find(|redex| is_wanted(&*redex.before, redex.last));
    found.map(|redex| (redex.route(), true)).or(own)
}
