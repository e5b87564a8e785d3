//! Drives a machine along a route that was worked out beforehand, by ordinary steps.

use super::{App, Exploration, Notice, RecordedAction, ScreenKind};
use crate::machine::{Move, MoveName};
use crate::syntax::text::counted;

/// In a longer route, only the turns are recorded as steps of their own.
const MOST_SINGLE_STEPS: usize = 200;

impl App {
    /// Goes back to the step `from`, and takes `moves` from there.
    pub(super) fn drive(&mut self, from: u64, moves: &[Move]) -> Result<(), String> {
        self.perform(RecordedAction::Show(ScreenKind::Stepper))?;
        if moves.is_empty() {
            return Ok(());
        }
        let goes_back = from != self.exploring()?.history.step();
        if goes_back {
            self.perform(RecordedAction::Goto(from))?;
            self.settle();
        }
        let limits = self.limits;
        if from + moves.len() as u64 > limits.max_steps {
            return Err(limits.step_limit_words());
        }
        let (taken, is_there) = self.exploring()?.follow(moves);
        self.journal.extend(taken);
        if !is_there {
            return Err(limits.size_limit_words("the next state"));
        }
        let steps = counted(moves.len() as u64, "step");
        self.notice = match (goes_back, moves.len()) {
            (true, _) => Some(format!(
                "The search had passed that redex: went back to step {from}, then took {steps}."
            )),
            (false, 2..) => Some(format!("Took {steps}; ← undoes them one by one.")),
            (false, _) => None,
        }
        .map(Notice::Info);
        Ok(())
    }
}

impl Exploration {
    /// Gives the actions that repeat what was done, and whether that was all of `moves`.
    pub(super) fn follow(&mut self, moves: &[Move]) -> (Vec<RecordedAction>, bool) {
        let mut actions: Vec<RecordedAction> = Vec::new();
        let is_there = moves.iter().all(|&chosen| {
            let is_planned = self.history.next_move() == Some(chosen);
            let offered =
                self.machine().moves(if is_planned { self.history.planned() + 1 } else { usize::MAX });
            let Some(position) = offered.iter().position(|&other| other == chosen) else { return false };
            let name = MoveName::of(self.machine(), &offered, position);
            if !self.history.take_without_checkpoint(position, chosen) {
                return false;
            }
            match (is_planned && moves.len() > MOST_SINGLE_STEPS, actions.last_mut()) {
                (true, Some(RecordedAction::Advance(steps))) => *steps += 1,
                (true, _) => actions.push(RecordedAction::Advance(1)),
                (false, _) => actions.extend(name.map(RecordedAction::Step)),
            }
            true
        });
        self.arrive();
        (actions, is_there)
    }
}
