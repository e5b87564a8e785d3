//! Replays a route, or goes on past its end, in slices short enough to watch the clock.

use std::time::{Duration, Instant};

use super::Trigger;
use super::tree::{Route, Tree};
use crate::machine::{DynMachine, Halt, StepCounts, StopConditions};

/// A machine at some step, with the counts of the way there.
pub(crate) struct Snapshot {
    pub(crate) machine: Box<dyn DynMachine>,
    pub(crate) counts: StepCounts,
    /// About how long the way here takes to replay. It only decides where checkpoints go.
    pub(super) cost: Duration,
}

impl Snapshot {
    pub(crate) fn new(machine: Box<dyn DynMachine>) -> Self {
        Self { counts: StepCounts::new(&*machine), machine, cost: Duration::ZERO }
    }
}

impl Clone for Snapshot {
    fn clone(&self) -> Self {
        Self { machine: self.machine.fork(), counts: self.counts.clone(), cost: self.cost }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Reached,
    Triggered,
    /// The machine has no move.
    End,
    TooBig,
    OutOfTime,
}

/// How many steps to take between two looks at the clock. Steps differ in cost a millionfold.
#[derive(Clone, Copy)]
pub(crate) struct SliceLength(u64);

impl Default for SliceLength {
    fn default() -> Self {
        Self(8)
    }
}

impl SliceLength {
    pub(crate) fn steps(self) -> u64 {
        self.0
    }

    /// Lengthens or shortens the next slice, given how long the last one took.
    pub(crate) fn adjust(&mut self, taken: u64, elapsed: Duration) {
        const SLICE: Duration = Duration::from_micros(400);
        if elapsed > 2 * SLICE {
            self.0 = (self.0 / 4).max(1);
        } else if elapsed < SLICE && taken == self.0 {
            self.0 = (self.0 * 2).min(1 << 14);
        }
    }
}

pub(super) struct Walk<'a> {
    tree: &'a Tree,
    route: &'a Route,
    triggers: &'a [Trigger],
    max_size: u64,
    /// A choice or a call at this step is passed without stopping.
    pub(super) origin: Option<u64>,
    pace: SliceLength,
    stops: Option<StopConditions>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(tree: &'a Tree, route: &'a Route, triggers: &'a [Trigger], max_size: u64) -> Self {
        Self { tree, route, triggers, max_size, origin: None, pace: SliceLength::default(), stops: None }
    }

    /// Always takes some steps, even past the deadline. `passing` sees the state after each slice.
    pub(super) fn go(
        &mut self,
        state: &mut Snapshot,
        until: u64,
        deadline: Instant,
        mut passing: impl FnMut(&Snapshot),
    ) -> Pause {
        while state.counts.steps < until {
            let (before, started) = (state.counts.steps, Instant::now());
            let pause = self.slice(state, until.min(before + self.pace.steps()));
            // Only the steps are timed: a slow `passing` must not make the slices shorter.
            let elapsed = started.elapsed();
            state.cost += elapsed;
            self.pace.adjust(state.counts.steps - before, elapsed);
            passing(state);
            match pause {
                Pause::Reached if Instant::now() >= deadline && state.counts.steps < until => {
                    return Pause::OutOfTime;
                }
                Pause::Reached => {}
                pause => return pause,
            }
        }
        Pause::Reached
    }

    /// Like `go`, with no look at the clock.
    pub(super) fn slice(&mut self, state: &mut Snapshot, until: u64) -> Pause {
        let Snapshot { machine, counts, .. } = state;
        let stops = self.stops.get_or_insert_with(|| Trigger::stops(self.triggers, machine.rules()));
        let looks_ahead = self.triggers.iter().any(Trigger::looks_ahead);
        let watches_choices = self.triggers.contains(&Trigger::Choice);
        while counts.steps < until {
            let (step, size) = (counts.steps, machine.size());
            if size > self.max_size {
                return Pause::TooBig;
            }
            (stops.size_below, stops.size_above) = Trigger::quiet_sizes(self.triggers, size, self.max_size);
            let leaving_origin = watches_choices && self.origin == Some(step);
            stops.at_choice = watches_choices && !leaving_origin;
            let detour = self.tree.next_detour(self.route.node(step + 1).branch, step);
            if looks_ahead && self.origin != Some(step) {
                let next = detour
                    .filter(|detour| detour.step == step)
                    .map(|detour| detour.chosen)
                    .or_else(|| machine.moves(1).pop());
                if next.is_some_and(|next| {
                    self.triggers.iter().any(|trigger| trigger.precedes(&**machine, next))
                }) {
                    return Pause::Triggered;
                }
            }
            let halt = match detour {
                Some(detour) if detour.step == step && stops.at_choice => Halt::Choice,
                Some(detour) if detour.step == step => machine.take(detour.chosen, stops, counts),
                _ if leaving_origin || looks_ahead => machine.run(1, stops, counts),
                detour => {
                    let clear = until
                        .min(self.route.leg_end(step + 1))
                        .min(detour.map_or(until, |detour| detour.step));
                    machine.run(clear - step, stops, counts)
                }
            };
            let after_rule = || counts.last.is_some_and(|rule| stops.after.get(rule.number()) == Some(&true));
            match halt {
                Halt::Budget => {}
                Halt::End => return Pause::End,
                Halt::Refused => return Pause::TooBig,
                Halt::Choice | Halt::Rule => return Pause::Triggered,
                Halt::Size if machine.size() > self.max_size => return Pause::TooBig,
                Halt::Size if machine.size() > size || after_rule() => return Pause::Triggered,
                // It has only fallen back below a bound, which can now be passed again.
                Halt::Size => {}
            }
        }
        Pause::Reached
    }
}
