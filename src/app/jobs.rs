//! Work that may outlast a frame. It goes on in slices, and any action cuts it short.

use std::time::{Duration, Instant};

use super::step_over::OpenCall;
use super::{App, Exploration, Intent, Notice, RecordedAction, Screen};
use crate::analysis::{Choices, NotOffered};
use crate::history::{Found, History, Pause, Search, SearchTarget, Trigger};
use crate::syntax::text::counted;

pub(super) enum Job {
    Travel(Travel),
    Search { search: Box<Search>, purpose: Purpose },
}

/// Why the past is being searched.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// To stop there, or at the start.
    Stop,
    Backtrack,
    /// For the last reduction, and then for the choice before it.
    FindReduction,
    BacktrackPastReduction,
}

pub(super) struct Travel {
    origin: u64,
    /// `None`: as far as the run goes.
    target: Option<u64>,
    triggers: Vec<Trigger>,
    /// The seed, and the choices that are still to come from it.
    random: Option<(u64, Choices)>,
    /// What to write in the journal on arrival, if more is known than the distance.
    recorded: Option<RecordedAction>,
    /// The step at which to look next whether the run is in a loop.
    loop_check: Option<u64>,
    /// The call that is being stepped over, and the step at which that began.
    call: Option<(Box<OpenCall>, u64)>,
}

impl Job {
    pub(super) fn travel(origin: u64, target: u64, recorded: RecordedAction) -> Self {
        Self::Travel(Travel { target: Some(target), recorded: Some(recorded), ..Travel::from(origin) })
    }

    pub(super) fn run(origin: u64, triggers: Vec<Trigger>) -> Self {
        Self::Travel(Travel { triggers, ..Travel::from(origin) })
    }

    pub(super) fn walk_randomly(origin: u64, steps: Option<u64>, seed: u64) -> Self {
        let (target, random) =
            (steps.map(|steps| origin.saturating_add(steps)), Choices::new(&[], Some(seed)));
        Self::Travel(Travel { target, random: Some((seed, random)), ..Travel::from(origin) })
    }

    pub(super) fn minding_loops(self) -> Self {
        let Self::Travel(travel) = self else { return self };
        Self::Travel(Travel { loop_check: Some(travel.origin + 1), ..travel })
    }

    pub(super) fn stepping_over(self, call: OpenCall, began: u64) -> Self {
        let Self::Travel(travel) = self else { return self };
        Self::Travel(Travel { call: Some((Box::new(call), began)), ..travel }).minding_loops()
    }

    /// Looks among the steps before `step`.
    pub(super) fn search(step: u64, target: SearchTarget, purpose: Purpose) -> Self {
        Self::Search { search: Box::new(Search::new(step, target)), purpose }
    }
}

impl Travel {
    fn from(origin: u64) -> Self {
        Self {
            origin,
            target: None,
            triggers: Vec::new(),
            random: None,
            recorded: None,
            loop_check: None,
            call: None,
        }
    }

    /// The looks for a loop come ever further apart, so that they cost a long run nothing.
    fn resume_minding_loops(
        &mut self,
        exploration: &mut Exploration,
        max_steps: u64,
        deadline: Instant,
    ) -> Pause {
        while let Some(check) = self.loop_check.filter(|&check| check < max_steps) {
            match self.resume(&mut exploration.history, check, deadline) {
                Pause::Reached if exploration.is_in_loop() => {
                    exploration.stopped_in_loop = Some(exploration.history.cursor());
                    return Pause::Triggered;
                }
                Pause::Reached => self.loop_check = Some(check + (check - self.origin)),
                pause => return pause,
            }
        }
        self.resume(&mut exploration.history, max_steps, deadline)
    }

    fn resume(&mut self, history: &mut History, max_steps: u64, deadline: Instant) -> Pause {
        let until = self.target.unwrap_or(u64::MAX).min(max_steps);
        if let Some((_, choices)) = &mut self.random {
            return walk_randomly(history, choices, until, deadline);
        }
        // With nothing to watch for on the way, a checkpoint can skip what has been visited.
        let known = until.min(history.end());
        if self.triggers.is_empty() && history.step() != known && !history.seek(known, deadline) {
            return Pause::OutOfTime;
        }
        history.forward(
            until,
            &self.triggers,
            self.call.as_ref().map_or(self.origin, |(_, began)| *began),
            deadline,
        )
    }
}

fn walk_randomly(history: &mut History, choices: &mut Choices, until: u64, deadline: Instant) -> Pause {
    loop {
        match history.forward(until, &[Trigger::Choice], u64::MAX, deadline) {
            Pause::Triggered => {}
            pause => return pause,
        }
        let machine = &*history.now().machine;
        let moves = machine.moves(usize::MAX);
        let position = choices.pick(machine, &moves, history.step()).unwrap_or(0);
        if !history.take_without_checkpoint(position, moves[position]) {
            return Pause::TooBig;
        }
        if Instant::now() >= deadline {
            return Pause::OutOfTime;
        }
    }
}

impl App {
    pub(crate) fn is_busy(&self) -> bool {
        self.progress().is_some()
    }

    /// The cursor is on its way somewhere.
    pub(crate) fn is_travelling(&self) -> bool {
        self.job.is_some()
    }

    /// What is being worked on, in a word or two.
    pub(crate) fn progress(&self) -> Option<String> {
        match (&self.job, &self.screen) {
            (Some(Job::Travel(_)), _) => Some("running".to_owned()),
            (Some(Job::Search { search, .. }), _) => {
                Some(format!("looking back, now at {}", search.frontier()))
            }
            (None, _) if self.exploration()?.is_ahead_of_second() => Some("following".to_owned()),
            (None, Screen::Timeline) if !self.exploration()?.history.is_measured() => {
                Some("measuring".to_owned())
            }
            (None, Screen::Compare(comparison)) if !comparison.is_finished() => Some("comparing".to_owned()),
            _ => None,
        }
    }

    /// Works until all is done.
    pub(crate) fn settle(&mut self) {
        while self.is_busy() {
            self.work(Instant::now() + Duration::from_secs(1));
        }
    }

    /// Puts in the history the run that `zipstep run` would make with these choices, and goes back to its start.
    /// `waiting` is told the step now and then.
    pub(crate) fn preload_choices(
        &mut self,
        listed: &[String],
        seed: Option<u64>,
        mut waiting: impl FnMut(u64),
    ) -> Result<(), NotOffered> {
        let mut settle = |app: &mut Self| {
            while let Some(exploration) = app.exploration().filter(|_| app.is_busy()) {
                waiting(exploration.history.step());
                app.work(Instant::now() + Duration::from_millis(50));
            }
        };
        let mut choices = Choices::new(listed, None);
        while let Some(front) =
            self.exploration().filter(|front| front.outcome.is_none() && choices.unused() > 0)
        {
            let (moves, step) = (front.machine().moves(usize::MAX), front.history.step());
            let position =
                if moves.len() > 1 { Some(choices.pick(front.machine(), &moves, step + 1)?) } else { None };
            self.update(position.map_or(Intent::NextChoice, Intent::Take).into());
            settle(self);
            if matches!(self.notice, Some(Notice::Error(_))) {
                break;
            }
        }
        self.job = self
            .exploration()
            .zip(seed)
            .map(|(front, seed)| Job::walk_randomly(front.history.step(), None, seed));
        settle(self);
        self.update(RecordedAction::Goto(0).into());
        settle(self);
        self.notice = Some(Notice::Info("The choices are laid out: → and r follow them.".to_owned()));
        Ok(())
    }

    pub(crate) fn work(&mut self, deadline: Instant) {
        while self.is_busy() {
            let Some(exploration) = self.explorations.last_mut() else { return };
            let is_ahead = exploration.is_ahead_of_second();
            let history = &mut exploration.history;
            match (self.job.take(), &mut self.screen) {
                (Some(Job::Travel(mut travel)), _) => {
                    let pause = travel.resume_minding_loops(exploration, self.limits.max_steps, deadline);
                    match pause {
                        Pause::OutOfTime => {
                            exploration.pass();
                            self.job = Some(Job::Travel(travel));
                        }
                        pause => self.finish(travel, pause),
                    }
                }
                (Some(Job::Search { mut search, purpose }), _) => {
                    let origin = history.step();
                    let go = |step: u64, recorded: RecordedAction| Some(Job::travel(origin, step, recorded));
                    self.job = match (search.resume(history, deadline), purpose) {
                        (Found::NotYet, _) => Some(Job::Search { search, purpose }),
                        (Found::At(step), Purpose::Stop) => go(step, RecordedAction::Goto(step)),
                        (Found::Nowhere, Purpose::Stop) => go(0, RecordedAction::Goto(0)),
                        (Found::At(step), Purpose::Backtrack) => go(step, RecordedAction::Backtrack),
                        (Found::At(step), Purpose::FindReduction) => Some(Job::search(
                            step,
                            SearchTarget::UntriedChoice,
                            Purpose::BacktrackPastReduction,
                        )),
                        (Found::At(step), Purpose::BacktrackPastReduction) => {
                            go(step, RecordedAction::BacktrackPastReduction)
                        }
                        (Found::Nowhere, _) => {
                            let which = if let Purpose::Backtrack = purpose {
                                "earlier choice"
                            } else {
                                "choice before a reduction"
                            };
                            self.notice = Some(Notice::Error(format!("no {which} has a move left to try")));
                            None
                        }
                    };
                }
                (None, _) if is_ahead => {
                    exploration.beside.iter_mut().for_each(|beside| beside.catch_up(history, deadline))
                }
                (None, Screen::Compare(comparison)) => comparison.resume(self.notation.charset, deadline),
                (None, _) => history.measure_line(deadline),
            }
            if Instant::now() >= deadline {
                return;
            }
        }
    }

    /// Stops a run where it is. Says whether there was one.
    pub(crate) fn interrupt(&mut self) -> bool {
        match self.job.take() {
            Some(Job::Travel(travel)) => self.finish(travel, Pause::OutOfTime),
            Some(Job::Search { .. }) => {}
            None => return false,
        }
        true
    }

    fn finish(&mut self, travel: Travel, pause: Pause) {
        let Some(exploration) = self.explorations.last_mut() else { return };
        exploration.arrive();
        let step = exploration.history.step();
        let arrived = travel.target == Some(step);
        let onward = step.saturating_sub(travel.origin);
        match (travel.recorded, travel.random) {
            (Some(recorded @ (RecordedAction::Backtrack | RecordedAction::BacktrackPastReduction)), _)
                if arrived =>
            {
                select_untried(exploration);
                self.journal.push(recorded);
            }
            (Some(jump @ RecordedAction::Jump(_)), _) => {
                self.journal.push(jump);
                self.journal.extend((!arrived).then_some(RecordedAction::Goto(step)));
            }
            (Some(recorded), _) if arrived => self.journal.push(recorded),
            (_, Some((seed, _))) if onward > 0 => {
                self.journal.push(RecordedAction::RandomWalk { steps: onward, seed })
            }
            _ if onward > 0 => self.journal.push(RecordedAction::Advance(onward)),
            // Even going nowhere resets the selection.
            _ => self.journal.push(RecordedAction::Goto(step)),
        }
        let in_loop = exploration
            .cycles
            .found
            .filter(|_| exploration.stopped_in_loop == Some(exploration.history.cursor()));
        if let Some(earlier) = in_loop.filter(|_| travel.loop_check.is_some()) {
            let length = counted(earlier.reductions_ago, "reduction");
            let words = format!(
                "Stopped in a loop of {length}: the term is as at step {}. r runs on regardless.",
                earlier.step
            );
            self.notice = Some(Notice::Info(words));
        } else if let Some((call, _)) = travel.call.filter(|_| matches!(pause, Pause::Triggered | Pause::End))
        {
            self.notice = exploration.report_on(&call, self.notation);
        }
        let complaint = match pause {
            Pause::TooBig if exploration.outcome.is_none() => self.limits.size_limit_words("the next state"),
            _ if arrived || travel.target.is_none() || pause == Pause::OutOfTime => return,
            Pause::Reached => self.limits.step_limit_words(),
            _ => format!("the run ends at step {step}"),
        };
        self.notice = Some(Notice::Error(complaint));
    }
}

fn select_untried(exploration: &mut Exploration) {
    let tried = exploration.history.tried();
    exploration.select((0..).find(|position| !tried.contains(position)).unwrap_or(0));
}
