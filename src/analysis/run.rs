//! Runs a machine to its end or to a limit, keeping nothing but the live state and some counts.

use super::{Choices, NotOffered};
use crate::machine::{
    Answer, DynMachine, Ending, Halt, Head, MoveName, RuleKind, StepCounts, StopConditions,
};
use crate::syntax::lambda::Dictionary;
use crate::syntax::text::{counted, grouped};
use crate::syntax::{Charset, DEFAULT_MAX_SIZE};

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
        match self.max_size {
            u64::MAX => format!("{what} has more nodes than zipstep can number, even with no --max-size"),
            limit => format!("{what} passes the limit of {} nodes (--max-size)", grouped(limit)),
        }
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
    /// Took this many steps, which may be none, by the strategy or the seed.
    Followed(u64),
    /// Took one step, which `--choose` asked for.
    Chose(MoveName),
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

impl Report {
    /// The end that `machine` has reached, where no move is on offer.
    pub(crate) fn of(machine: &dyn DynMachine, limits: Limits) -> Self {
        match machine.ending() {
            Ending::Stuck(words) => Self { status: Status::Stuck, words, answer: None },
            Ending::Done(words) => match machine.answer(limits.max_size) {
                Ok(answer) => Self { status: Status::Done, words, answer: Some(answer) },
                Err(_) => Self {
                    status: Status::SizeLimit,
                    words: limits.size_limit_words("the result"),
                    answer: None,
                },
            },
        }
    }

    /// For a cell of a table: the result by its name or its first characters, or why there is none.
    pub(crate) fn brief(&self, dictionary: Option<&Dictionary>, charset: Charset) -> String {
        const LONGEST: usize = 200;
        let Some(answer) = &self.answer else {
            return match self.status {
                Status::StepLimit => "step limit".to_owned(),
                Status::SizeLimit => "size limit".to_owned(),
                _ => self.words.clone(),
            };
        };
        let alias = dictionary.and_then(|dictionary| answer.aliases(dictionary).into_iter().next());
        match (answer, alias) {
            (Answer::Head(Head::Abstraction), _) => "an abstraction".to_owned(),
            (Answer::Head(Head::Free { name, arguments }), _) => {
                format!("head {name}, {}", counted(*arguments, "argument"))
            }
            (Answer::Head(Head::Bound { lambda, arguments }), _) => {
                format!("head bound by λ {lambda}, {}", counted(*arguments, "argument"))
            }
            (Answer::Lambda(term), Some(alias)) if term.size() > 12 => alias,
            (Answer::Lambda(term), None) if term.size() > LONGEST as u64 => {
                format!("a term of {}", counted(term.size(), "node"))
            }
            _ => answer
                .print(charset.into())
                .unwrap_or_else(|| self.words.clone())
                .chars()
                .take(LONGEST)
                .collect(),
        }
    }
}

/// The words about a limit, and then what the run had found out when it met it.
pub(crate) fn with_progress(words: String, machine: &dyn DynMachine) -> String {
    machine.progress().into_iter().fold(words, |words, progress| format!("{words}; {progress}"))
}

pub(crate) struct Run {
    pub(crate) machine: Box<dyn DynMachine>,
    pub(crate) counts: StepCounts,
    pub(crate) choices: Choices,
    /// Whether `advance` returns after each reduction.
    pub(crate) stops_at_reductions: bool,
    limits: Limits,
    halt: Halt,
}

impl Clone for Run {
    fn clone(&self) -> Self {
        Self {
            machine: self.machine.fork(),
            counts: self.counts.clone(),
            choices: self.choices.clone(),
            ..*self
        }
    }
}

impl Run {
    pub(crate) fn new(machine: Box<dyn DynMachine>, choices: Choices, limits: Limits) -> Self {
        Self {
            counts: StepCounts::new(&*machine),
            machine,
            choices,
            stops_at_reductions: false,
            limits,
            halt: Halt::Budget,
        }
    }

    /// Takes at most `budget` steps, so that the caller can show progress or give up in between.
    pub(crate) fn advance(&mut self, budget: u64) -> Result<Advance, NotOffered> {
        let before = self.counts.steps;
        let allowed = self.limits.max_steps - before;
        let stops = StopConditions {
            after: self
                .machine
                .rules()
                .iter()
                .filter(|_| self.stops_at_reductions)
                .map(|rule| rule.kind == RuleKind::Reduction)
                .collect(),
            at_choice: !self.choices.follow_strategy(),
            size_above: self.limits.max_size,
            ..StopConditions::NONE
        };
        let limit = |status: Status, words: String| {
            Ok(Advance::Ended(Report { status, words: with_progress(words, &*self.machine), answer: None }))
        };
        match self.halt {
            Halt::Size | Halt::Refused => limit(Status::SizeLimit, self.limits.size_limit_words("the state")),
            Halt::End => Ok(Advance::Ended(Report::of(&*self.machine, self.limits))),
            _ if allowed == 0 && self.machine.moves(1).is_empty() => {
                Ok(Advance::Ended(Report::of(&*self.machine, self.limits)))
            }
            _ if allowed == 0 => limit(Status::StepLimit, self.limits.step_limit_words()),
            Halt::Choice => {
                let moves = self.machine.moves(usize::MAX);
                let is_listed = self.choices.unused() > 0;
                let position = self.choices.pick(&*self.machine, &moves, before + 1)?;
                let name = is_listed.then(|| MoveName::of(&*self.machine, &moves, position)).flatten();
                self.halt = self.machine.take(moves[position], &stops, &mut self.counts);
                let taken = self.counts.steps - before;
                Ok(name.filter(|_| taken > 0).map_or(Advance::Followed(taken), Advance::Chose))
            }
            Halt::Budget | Halt::Rule => {
                self.halt = self.machine.run(budget.min(allowed), &stops, &mut self.counts);
                Ok(Advance::Followed(self.counts.steps - before))
            }
        }
    }

    /// Call before the first step.
    pub(crate) fn keep_peaks(&mut self) {
        self.counts.peaks = Some(self.machine.measures());
    }

    /// The peak of each measure by its name, if those are kept.
    pub(crate) fn peaks(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.machine.measure_names().iter().copied().zip(self.counts.peaks.into_iter().flatten())
    }

    pub(crate) fn reductions(&self) -> u64 {
        self.counts.reductions(self.machine.rules())
    }
}
