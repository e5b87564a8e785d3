//! Runs a machine to its end or to a limit, keeping nothing but the live state and some counts.

use super::{Choices, NotOffered};
use crate::machine::{Answer, Driven, Ending, Halt, RuleId, Stops, Tally};
use crate::syntax::DEFAULT_MAX_SIZE;
use crate::syntax::text::{counted, grouped};

pub(crate) const DEFAULT_MAX_STEPS: u64 = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub(crate) max_steps: u64,
    pub(crate) max_size: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_steps: DEFAULT_MAX_STEPS, max_size: DEFAULT_MAX_SIZE }
    }
}

impl Limits {
    pub(crate) fn step_limit_words(self) -> String {
        format!("stopped at the limit of {} (--max-steps)", counted(self.max_steps, "step"))
    }

    pub(crate) fn size_limit_words(self, what: &str) -> String {
        format!("{what} passes the limit of {} nodes (--max-size)", grouped(self.max_size))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done,
    Stuck,
    StepLimit,
    SizeLimit,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Stuck => "stuck",
            Self::StepLimit => "step-limit",
            Self::SizeLimit => "size-limit",
        }
    }
}

/// What one call of [`Run::advance`] did.
pub(crate) enum Advance {
    /// Took this many first moves, which may be none.
    Followed(u64),
    /// Took one step at a choice: the move at this position, from 0.
    Chose(usize, RuleId),
    Ended(Report),
}

#[derive(Clone)]
pub(crate) struct Report {
    pub(crate) status: Status,
    /// What was reached, or which limit.
    pub(crate) words: String,
    /// There exactly when the status is `Done`.
    pub(crate) answer: Option<Answer>,
}

pub(crate) struct Run {
    pub(crate) machine: Box<dyn Driven>,
    pub(crate) tally: Tally,
    pub(crate) choices: Choices,
    limits: Limits,
    halt: Halt,
}

impl Run {
    pub(crate) fn new(machine: Box<dyn Driven>, choices: Choices, limits: Limits) -> Self {
        Self { tally: Tally::new(&*machine), machine, choices, limits, halt: Halt::Budget }
    }

    /// Takes at most `budget` steps, so that the caller can show progress or give up in between.
    pub(crate) fn advance(&mut self, budget: u64) -> Result<Advance, NotOffered> {
        let before = self.tally.steps;
        let allowed = self.limits.max_steps - before;
        let stops = Stops {
            at_choice: !self.choices.follow_strategy(),
            size_above: self.limits.max_size,
            ..Stops::NONE
        };
        let limit =
            |status: Status, words: String| Ok(Advance::Ended(Report { status, words, answer: None }));
        match self.halt {
            Halt::Size | Halt::Refused => limit(Status::SizeLimit, self.limits.size_limit_words("the state")),
            Halt::End => Ok(Advance::Ended(self.report())),
            _ if allowed == 0 && self.machine.moves(1).is_empty() => Ok(Advance::Ended(self.report())),
            _ if allowed == 0 => limit(Status::StepLimit, self.limits.step_limit_words()),
            Halt::Choice => {
                let moves = self.machine.moves(usize::MAX);
                let position = self.choices.pick(&*self.machine, &moves, before + 1)?;
                self.halt = self.machine.take(moves[position], &stops, &mut self.tally);
                Ok(match self.halt {
                    Halt::Refused => Advance::Followed(0),
                    _ => Advance::Chose(position, moves[position].rule),
                })
            }
            Halt::Budget | Halt::Rule => {
                self.halt = self.machine.run(budget.min(allowed), &stops, &mut self.tally);
                Ok(Advance::Followed(self.tally.steps - before))
            }
        }
    }

    pub(crate) fn reductions(&self) -> u64 {
        self.tally.reductions(self.machine.rules())
    }

    fn report(&self) -> Report {
        match self.machine.ending() {
            Ending::Stuck(words) => Report { status: Status::Stuck, words, answer: None },
            Ending::Done(words) => match self.machine.answer(self.limits.max_size) {
                Ok(answer) => Report { status: Status::Done, words, answer: Some(answer) },
                Err(_) => {
                    let words = self.limits.size_limit_words("the result");
                    Report { status: Status::SizeLimit, words, answer: None }
                }
            },
        }
    }
}
