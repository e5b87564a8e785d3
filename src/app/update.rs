//! The one update function: works out what an action means just now, as recorded actions and effects.

use super::jobs::{Job, Purpose};
use super::samples::TOURS;
use super::{
    Action, App, Dialog, Effect, Intent, Notice, Offset, Prompt, RecordedAction, SPEEDS, Screen, ScreenKind,
    Slot,
};
use crate::history::{SearchTarget, Trigger};
use crate::view::NameStyle;

/// How many presses of a seek key cross the whole branch.
const SEEK_PRESSES: u64 = 40;

impl App {
    pub(crate) fn update(&mut self, action: Action) {
        let leaves_a_run_alone = matches!(
            action,
            Action::Notify(_)
                | Action::Intent(
                    Intent::Faster | Intent::Slower | Intent::Redraw | Intent::Suspend | Intent::Replay(_)
                )
        );
        let was_playing = self.playing;
        if !leaves_a_run_alone {
            self.notice = None;
            self.playing &= matches!(action, Action::Intent(Intent::Tick));
            let stopped = self.interrupt() || was_playing;
            if stopped && matches!(action, Action::Intent(Intent::Dismiss | Intent::Play)) {
                return;
            }
        }
        if let Err(message) = self.act(action) {
            (self.notice, self.playing) = (Some(Notice::Error(message)), false);
        }
    }

    pub(super) fn act(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::RecordedAction(recorded) => return self.perform(recorded),
            Action::Intent(intent) => return self.follow(intent),
            Action::Type(request) => self.type_in(request),
            Action::Paste(text) => return self.paste(&text),
            Action::Click(row) => return self.click(row),
            Action::Wheel(slot, by) => return self.scroll(slot, by),
            Action::OpenSample(number) => return self.open_sample(number),
            Action::OpenTour(number) => self.effects.push(Effect::PlayTour(TOURS[number].text)),
            Action::NewTerm(machine) => return self.write_new_term(machine),
            Action::StartCommand(text) => self.dialog = Some(Dialog::Prompt(Prompt::starting_with(&text))),
            Action::Notify(notice) => self.notice = Some(notice),
            Action::Ask(question, effect) => self.dialog = Some(Dialog::Confirm(question, effect)),
            Action::Complete(candidates) => self.complete_with(candidates),
        }
        Ok(())
    }

    fn follow(&mut self, intent: Intent) -> Result<(), String> {
        match intent {
            Intent::Quit => self.effects.push(Effect::Quit),
            Intent::Suspend => self.effects.push(Effect::Suspend),
            Intent::Redraw => self.effects.push(Effect::Redraw),
            Intent::Replay(control) => self.effects.push(Effect::Replay(control)),
            Intent::Faster => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            Intent::Slower => self.speed = self.speed.saturating_sub(1),
            _ if self.dialog.is_some() => return self.answer(intent),
            Intent::ChooseTerm => self.dialog = Some(Dialog::Menu(self.term_menu())),
            Intent::ChooseMachine => self.dialog = Some(Dialog::Menu(self.machine_menu()?)),
            Intent::ChooseStrategy => self.dialog = Some(self.strategy_dialog()?),
            Intent::Edit => return self.edit_term(),
            Intent::EditFile => return self.edit_file(),
            Intent::Command => self.dialog = Some(Dialog::Prompt(Prompt::default())),
            Intent::Toggle(kind) if kind != self.screen.kind() => {
                return self.perform(RecordedAction::Show(kind));
            }
            Intent::Toggle(ScreenKind::Classes) => {
                return self.perform(RecordedAction::Show(ScreenKind::Reducts));
            }
            Intent::Toggle(_) | Intent::Dismiss if !matches!(self.screen, Screen::Stepper) => {
                return self.perform(RecordedAction::Show(ScreenKind::Stepper));
            }
            Intent::Accept if matches!(self.screen, Screen::Reducts(_)) => return self.drive_to_reduct(),
            Intent::Accept if matches!(self.screen, Screen::Redexes(_)) => return self.drive_to_redex(None),
            Intent::Take(row) if matches!(self.screen, Screen::Redexes(_)) => {
                return self.drive_to_redex(Some(row));
            }
            _ if self.screen_rows().is_some() => {
                return self.action_in_list(intent).map_or(Ok(()), |recorded| self.perform(recorded));
            }
            _ => return self.navigate(intent),
        }
        Ok(())
    }

    /// The intents that move through the history.
    fn navigate(&mut self, intent: Intent) -> Result<(), String> {
        let exploration = self.exploring()?;
        let (step, end, selected) =
            (exploration.history.step(), exploration.history.end(), exploration.selected);
        let stride = (end / SEEK_PRESSES).max(1);
        let recorded = match intent {
            Intent::Forward
            | Intent::Tick
            | Intent::Play
            | Intent::Take(_)
            | Intent::Run
            | Intent::NextReduction
            | Intent::NextChoice
            | Intent::StepOver
                if exploration.outcome.is_some() =>
            {
                let other_way = if exploration.may_backtrack { "; b goes back to a choice" } else { "" };
                let words = format!("This branch ends here. ← undoes{other_way}.");
                self.notice = (intent != Intent::Tick).then_some(Notice::Info(words));
                self.playing = false;
                return Ok(());
            }
            Intent::Forward | Intent::Tick => exploration.name_of(selected).map(RecordedAction::Step),
            Intent::Take(position) => Some(RecordedAction::Step(
                exploration
                    .name_of(position)
                    .ok_or_else(|| format!("there is no move {} here", position + 1))?,
            )),
            Intent::Up => selected
                .checked_sub(1)
                .and_then(|above| exploration.name_of(above))
                .map(RecordedAction::Select),
            Intent::Down => exploration.name_of(selected + 1).map(RecordedAction::Select),
            Intent::Flip => Some(RecordedAction::Flip),
            Intent::Undo => Some(RecordedAction::Undo),
            Intent::Backtrack => Some(RecordedAction::Backtrack),
            Intent::BacktrackPastReduction => Some(RecordedAction::BacktrackPastReduction),
            Intent::First => Some(RecordedAction::Goto(0)),
            Intent::Last => Some(RecordedAction::Goto(end)),
            Intent::SeekBack => Some(RecordedAction::Goto(step.saturating_sub(stride))),
            Intent::SeekOn => Some(RecordedAction::Goto(end.min(step + stride))),
            Intent::NextReduction => return self.run(vec![Trigger::Reduction]),
            Intent::NextChoice => return self.run(vec![Trigger::Choice]),
            Intent::Run => {
                let (breakpoints, cursor) = (exploration.breakpoints.clone(), exploration.history.cursor());
                let is_warned = exploration.stopped_in_loop == Some(cursor);
                self.run(breakpoints)?;
                self.job = self.job.take().map(|job| if is_warned { job } else { job.minding_loops() });
                None
            }
            Intent::StepOver => return self.step_over(),
            Intent::PreviousReduction | Intent::RunBack => {
                let triggers = if intent == Intent::RunBack {
                    exploration.breakpoints.clone()
                } else {
                    vec![Trigger::Reduction]
                };
                self.job = Some(Job::search(step, SearchTarget::Triggers(triggers), Purpose::Stop));
                None
            }
            Intent::Play => {
                self.playing = true;
                None
            }
            _ => return self.arrange(intent),
        };
        recorded.map_or(Ok(()), |recorded| self.perform(recorded))
    }

    /// A run starts with the selected move, and goes on by the branch last taken or the strategy.
    pub(super) fn run(&mut self, triggers: Vec<Trigger>) -> Result<(), String> {
        let exploration = self.exploring()?;
        let turn = exploration
            .name_of(exploration.selected)
            .filter(|_| exploration.selected != exploration.history.planned());
        if let Some(name) = turn {
            let size = exploration.machine().size();
            self.perform(RecordedAction::Step(name))?;
            let history = &self.exploring()?.history;
            if triggers.iter().any(|trigger| trigger.fired(size, history.now())) {
                return Ok(());
            }
        }
        self.job = Some(Job::run(self.exploring()?.history.step(), triggers));
        Ok(())
    }

    /// The intents that change how the state is shown.
    fn arrange(&mut self, intent: Intent) -> Result<(), String> {
        let names = self.notation.names;
        let exploration = self.exploring()?;
        let slots =
            if exploration.shown.is_empty() { exploration.slots() } else { exploration.shown.clone() };
        let (active, zoomed) = (exploration.active, exploration.zoomed);
        let at = slots.iter().position(|&slot| slot == active).unwrap_or(0);
        let is_scrolled = exploration.offsets.get(&active).is_some_and(|offset| *offset != Offset::default());
        let page = self.geometry.panes.iter().find(|pane| pane.slot == active).map_or(1, |pane| {
            match pane.is_picture {
                true => i64::from(pane.area.height / 2).max(1),
                false => i64::from(pane.area.height),
            }
        });
        let recorded = match intent {
            Intent::CycleNames => {
                let (next, words) = match names {
                    NameStyle::Folded => (NameStyle::Expanded, "Definitions are expanded."),
                    NameStyle::Expanded => (NameStyle::DeBruijn, "Bound variables are de Bruijn indices."),
                    NameStyle::DeBruijn => (NameStyle::Folded, "Definitions are folded to their names."),
                };
                self.notice = Some(Notice::Info(words.to_owned()));
                RecordedAction::Names(next)
            }
            Intent::NextPane => RecordedAction::Activate(slots[(at + 1) % slots.len()]),
            Intent::PreviousPane => RecordedAction::Activate(slots[(at + slots.len() - 1) % slots.len()]),
            Intent::Zoom => RecordedAction::Zoom(!zoomed),
            Intent::Dismiss if zoomed => RecordedAction::Zoom(false),
            Intent::Recentre | Intent::Dismiss if is_scrolled => {
                RecordedAction::Scroll(active, Offset::default())
            }
            Intent::PageUp => return self.scroll(active, Offset { rows: -page, columns: 0 }),
            Intent::PageDown => return self.scroll(active, Offset { rows: page, columns: 0 }),
            Intent::Pan(rows, columns) => {
                return self.scroll(active, Offset { rows: rows.into(), columns: columns.into() });
            }
            _ => return Ok(()),
        };
        self.perform(recorded)
    }

    fn scroll(&mut self, slot: Slot, by: Offset) -> Result<(), String> {
        let Some(&pane) = self.geometry.panes.iter().find(|pane| pane.slot == slot) else { return Ok(()) };
        let exploration = self.exploring()?;
        if slot == Slot::Moves {
            let position = exploration.selected.saturating_add_signed(by.rows as isize);
            let position = position.min(exploration.moves.len().saturating_sub(1));
            return exploration
                .name_of(position)
                .map_or(Ok(()), |name| self.perform(RecordedAction::Select(name)));
        }
        let (from, rows) = (pane.offset, pane.offset.rows + by.rows);
        let to = match pane.is_picture {
            true => Offset { rows, columns: from.columns + by.columns },
            false if by.rows > 0 && !pane.more => from,
            false if rows <= 0 => Offset::default(),
            false => Offset { rows, columns: (from.columns + by.columns).min(0) },
        };
        if to == from { Ok(()) } else { self.perform(RecordedAction::Scroll(slot, to)) }
    }

    /// The first click on a row highlights it, and the second takes it.
    fn click(&mut self, row: usize) -> Result<(), String> {
        if let Some(Dialog::Menu(menu)) = &mut self.dialog {
            let again = std::mem::replace(&mut menu.row, row) == row;
            return if again { self.answer(Intent::Accept) } else { Ok(()) };
        }
        match self.screen_rows() {
            Some(_) if matches!(self.screen, Screen::Redexes(_)) => self.drive_to_redex(Some(row)),
            Some((highlighted, _)) if highlighted == row => self.follow(Intent::Accept),
            Some(_) => self.perform(RecordedAction::Point { row, step: None }),
            None if self.exploring()?.selected == row => self.navigate(Intent::Forward),
            None => self
                .exploring()?
                .name_of(row)
                .map_or(Ok(()), |name| self.perform(RecordedAction::Select(name))),
        }
    }
}
