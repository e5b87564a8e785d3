//! Carries out recorded actions, and writes each one that succeeds in the journal.

use std::rc::Rc;

use super::jobs::{Job, Purpose};
use super::{App, Exploration, Notice, Outcome, RecordedAction, Screen, ScreenKind};
use crate::analysis::lockstep::Beside;
use crate::analysis::{Setup, SetupError};
use crate::history::{SearchTarget, Trigger};
use crate::machine::MoveName;
use crate::syntax::Source;
use crate::syntax::text::{counted, printable, quoted};

impl App {
    pub(super) fn perform(&mut self, recorded: RecordedAction) -> Result<(), String> {
        match &recorded {
            // What may take long is a job, and is written down when it is known how far it came.
            RecordedAction::Undo
            | RecordedAction::Backtrack
            | RecordedAction::BacktrackPastReduction
            | RecordedAction::Advance(_)
            | RecordedAction::RandomWalk { .. }
            | RecordedAction::Goto(_)
            | RecordedAction::Jump(_) => {
                return self.start_job(recorded);
            }
            RecordedAction::Open(setup, term) => {
                return self.open(setup, *term).map_err(|error| error.summary());
            }
            RecordedAction::Select(name) => {
                let exploration = self.exploring()?;
                exploration.select(exploration.position_of(name)?);
            }
            RecordedAction::Step(name) => self.step(name)?,
            RecordedAction::Names(names) => self.notation.names = *names,
            RecordedAction::Activate(slot) | RecordedAction::Scroll(slot, _)
                if !self.exploring()?.slots().contains(slot) =>
            {
                return Err("this machine has no such pane".to_owned());
            }
            RecordedAction::Activate(slot) => self.exploring()?.active = *slot,
            RecordedAction::Zoom(zoomed) => self.exploring()?.zoomed = *zoomed,
            RecordedAction::Panes(names) => {
                self.check_pane_names(names)?;
                self.show_only(names.clone());
            }
            RecordedAction::Scroll(slot, offset) => drop(self.exploring()?.offsets.insert(*slot, *offset)),
            RecordedAction::Show(kind) => self.show(*kind, None)?,
            RecordedAction::Compare(list) => self.show(ScreenKind::Compare, Some(list))?,
            RecordedAction::Point { row, step } => self.point(*row, *step)?,
            RecordedAction::Break(text) => {
                let exploration = self.exploring()?;
                let trigger = exploration.trigger(text)?;
                if !exploration.breakpoints.contains(&trigger) {
                    exploration.breakpoints.push(trigger);
                }
            }
            RecordedAction::Unbreak(None) => self.exploring()?.breakpoints.clear(),
            RecordedAction::Unbreak(Some(text)) => {
                let exploration = self.exploring()?;
                let trigger = exploration.trigger(text)?;
                let at = exploration.breakpoints.iter().position(|set| *set == trigger);
                exploration
                    .breakpoints
                    .remove(at.ok_or_else(|| format!("there is no breakpoint {}", quoted(text)))?);
            }
            RecordedAction::Beside(wanted) => self.exploring()?.put_beside(wanted.as_deref())?,
            RecordedAction::Flip => self.exploring()?.flip()?,
            RecordedAction::Caption(text) => {
                self.caption = printable(Source::new("", text).text()).trim().to_owned()
            }
        }
        self.journal.push(recorded);
        Ok(())
    }

    /// Brings an exploration to the front, starting it if need be. No other is ever lost.
    pub(crate) fn open(&mut self, setup: &Setup, term: usize) -> Result<(), SetupError> {
        let is_it = |open: &Exploration| {
            open.term == term && open.setup.settings == setup.settings && open.reads_like(setup)
        };
        // Panes that were chosen before any term was open could not be recorded until now.
        let is_unrecorded = self.explorations.is_empty() && !self.panes.is_empty();
        let known = self.explorations.iter().position(is_it);
        let exploration = match known {
            Some(at) => self.explorations.remove(at),
            None => self.explore(setup, term)?,
        };
        self.journal.push(RecordedAction::open(exploration.setup.pinned(&exploration.document), term));
        self.journal.extend(is_unrecorded.then(|| RecordedAction::Panes(self.panes.clone())));
        self.explorations.push(exploration);
        (self.screen, self.dialog) = (Screen::Stepper, None);
        // The pair is an action of its own, so that a recording need not say where it came from.
        let is_another = |wanted: &String| Beside::term_in(wanted) != Some(Ok(term));
        if let Some(wanted) = setup.beside.clone().filter(|wanted| known.is_none() && is_another(wanted))
            && let Err(why) = self.perform(RecordedAction::Beside(Some(wanted)))
        {
            self.notice = Some(Notice::Error(why));
        }
        Ok(())
    }

    fn explore(&mut self, setup: &Setup, term: usize) -> Result<Exploration, SetupError> {
        let document = match self.explorations.iter().find(|open| open.reads_like(setup)) {
            Some(open) => open.document.clone(),
            None => Rc::new(setup.read()?),
        };
        let terms = counted(document.items.len() as u64, "term");
        if term >= document.items.len() {
            return Err(SetupError::Usage(format!(
                "there is no term {}: {} has {terms}",
                term + 1,
                setup.source.name()
            )));
        }
        let mut exploration = Exploration::new(setup.clone(), document, term, self.limits);
        exploration.show_only(&self.panes);
        let is_new = |open: &Exploration| {
            (&open.setup.source, open.setup.reading.letters) != (&setup.source, setup.reading.letters)
        };
        if self.explorations.iter().all(is_new) {
            let has_others = exploration.document.items.len() > 1 && setup.beside.is_none();
            let others = has_others.then(|| Notice::Info(format!("This file has {terms}; o opens another.")));
            self.notice = exploration.warnings().next().map(Notice::from).or(others);
        }
        Ok(exploration)
    }

    fn step(&mut self, name: &MoveName) -> Result<(), String> {
        let too_big = self.limits.size_limit_words("the next state");
        let exploration = self.exploring()?;
        if let Some(Outcome::Limit(words)) = &exploration.outcome {
            return Err(words.clone());
        }
        let position = exploration.position_of(name)?;
        exploration.select(position);
        if !exploration.history.take(position, exploration.moves[position]) {
            return Err(too_big);
        }
        exploration.arrive();
        self.leave_stale_screen();
        Ok(())
    }

    fn start_job(&mut self, recorded: RecordedAction) -> Result<(), String> {
        let history = &mut self.exploring()?.history;
        let step = history.step();
        self.job = Some(match recorded {
            RecordedAction::Undo => Job::travel(
                step,
                step.checked_sub(1).ok_or("this is the start: there is nothing to undo")?,
                recorded,
            ),
            RecordedAction::Advance(steps) => Job::travel(step, step.saturating_add(steps), recorded),
            RecordedAction::Goto(target) => Job::travel(step, target, recorded),
            RecordedAction::RandomWalk { steps, seed } => Job::walk_randomly(step, Some(steps), seed),
            RecordedAction::Jump(node) if history.holds(node) => {
                history.aim_at(node);
                Job::travel(step, node.step, recorded)
            }
            RecordedAction::Jump(node) => {
                return Err(format!("branch {} has no step {}", node.branch.0 + 1, node.step));
            }
            RecordedAction::BacktrackPastReduction if !Trigger::Reduction.fired(0, history.now()) => {
                Job::search(step, SearchTarget::Triggers(vec![Trigger::Reduction]), Purpose::FindReduction)
            }
            _ => Job::search(step, SearchTarget::UntriedChoice, Purpose::Backtrack),
        });
        self.leave_stale_screen();
        Ok(())
    }
}
