//! Turns a terminal's events into actions.

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use tui_input::InputRequest;
use tui_input::backend::crossterm::to_input_request;

use super::{Action, App, Dialog, Intent, Offset, RecordedAction, SessionMode, keys};

impl App {
    pub(crate) fn action_for(&self, event: Event) -> Option<Action> {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.for_key(keys::plain(key)),
            _ if matches!(self.mode, SessionMode::Replay { .. }) => None,
            Event::Paste(text) => Some(Action::Paste(text)),
            Event::Mouse(mouse) => self.for_mouse(mouse),
            _ => None,
        }
    }

    pub(crate) fn is_typing(&self) -> bool {
        matches!(self.dialog, Some(Dialog::Prompt(_) | Dialog::Editor(_)))
    }

    fn for_key(&self, key: KeyEvent) -> Option<Action> {
        if let Some(intent) = keys::name(key).and_then(|name| self.intent_of(&name)) {
            return Some(intent.into());
        }
        let is_control =
            |request: &InputRequest| matches!(request, InputRequest::InsertChar(c) if c.is_control());
        to_input_request(&Event::Key(key))
            .filter(|request| self.is_typing() && !is_control(request))
            .map(Action::Type)
    }

    fn for_mouse(&self, mouse: MouseEvent) -> Option<Action> {
        let (at, geometry) = (Position::new(mouse.column, mouse.row), &self.geometry);
        let pane = geometry.panes.iter().find(|pane| pane.area.contains(at));
        let wheel = |rows: i64, columns: i64| match pane {
            Some(pane) => Some(Action::Wheel(pane.slot, Offset { rows, columns })),
            None if rows == 0 || geometry.page == 0 => None,
            None => Some(if rows < 0 { Intent::Up } else { Intent::Down }.into()),
        };
        let seek = || {
            let plot = geometry.plot.filter(|plot| plot.contains(at))?;
            let history = &self.exploration()?.history;
            let step = match at.x + 1 == plot.right() {
                true => history.end(),
                false => {
                    history.profile().step_at((at.x - plot.x).into(), plot.width.into()).min(history.end())
                }
            };
            (step != history.step()).then(|| RecordedAction::Goto(step).into())
        };
        match mouse.kind {
            MouseEventKind::ScrollUp => wheel(-1, 0),
            MouseEventKind::ScrollDown => wheel(1, 0),
            MouseEventKind::ScrollLeft => wheel(0, -4),
            MouseEventKind::ScrollRight => wheel(0, 4),
            MouseEventKind::Drag(MouseButton::Left) => seek(),
            MouseEventKind::Down(MouseButton::Left) => {
                let row = geometry
                    .rows
                    .iter()
                    .find(|(area, _)| area.contains(at))
                    .map(|&(_, row)| Action::Click(row));
                row.or_else(seek).or_else(|| Some(RecordedAction::Activate(pane?.slot).into()))
            }
            _ => None,
        }
    }
}
