//! The whole stepper without a terminal: a start, some keys, and the screen that should result.

mod keys;
mod pairs;
mod random;
mod recordings;
mod reductions;
mod screens;

use crossterm::event::{Event, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Size;

use super::recorder::{Clock, Recorder};
use super::run_session::scripted;
use super::session::Session;
use crate::analysis::{Limits, Request, Setup};
use crate::app::{self, App};
use crate::machine::catalogue;
use crate::recording::PACE;
use crate::syntax::{Charset, Source};
use crate::ui::{self, Theme};

const TWO_REDEXES: &str = r"(\x. x x) ((\y. y) z)";

struct User {
    session: Session,
    size: Size,
}

impl User {
    fn at_picker(limits: Limits) -> Self {
        let mut app = App::new(Request::default(), limits, Charset::Unicode);
        app.offer_samples();
        Self {
            session: Session::new(
                app,
                Recorder::new(limits, Clock::Paced(PACE)),
                Theme::Colour,
                Charset::Unicode,
            ),
            size: Size::new(80, 24),
        }
    }

    fn on(machine: &str, text: &str) -> Self {
        Self::limited(machine, text, Limits { max_steps: 3_000, max_size: 20_000 })
    }

    fn limited(machine: &str, text: &str, limits: Limits) -> Self {
        let mut user = Self::at_picker(limits);
        let mut request = Request { machine: Some(machine.to_owned()), ..Request::default() };
        request.reading.max_size = limits.max_size;
        let setup = Setup::resolve(Source::new("test", text), &request, |_| Err(String::new())).unwrap();
        user.session.app.request.reading = request.reading;
        user.session.app.open(&setup, 0).unwrap();
        user.session.catch_up();
        user
    }

    fn send(&mut self, events: impl IntoIterator<Item = Event>) -> Buffer {
        scripted(&mut self.session, events, self.size)
    }

    fn styled(&mut self, keys: &str) -> Buffer {
        self.send(app::keys::parse(keys).unwrap().into_iter().map(Event::Key))
    }

    fn press(&mut self, keys: &str) -> String {
        ui::text(&self.styled(keys))
    }

    /// The step on the top line after these keys.
    fn step_after(&mut self, keys: &str) -> u64 {
        let screen = self.press(keys);
        let digits = screen.split_once(" step ").unwrap().1.split(|c: char| !c.is_ascii_digit()).next();
        digits.unwrap().parse().unwrap()
    }

    fn mouse(&mut self, kind: MouseEventKind, on: &str) -> String {
        let screen = self.press("");
        let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains(on)).unwrap();
        let column = line[..line.find(on).unwrap()].chars().count();
        ui::text(&self.send([mouse(kind, column as u16, row as u16)]))
    }
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

/// Every built-in machine, with a small term that keeps it busy for a while.
fn every_machine() -> Vec<(String, &'static str)> {
    let term = |language: &str| match language {
        "lambda" => r"(\x. x x) ((\y. K y I) (\z. z))",
        "process" => "a<b<0>> | a(X).(X | b(Y).Y) | a<0>",
        _ => r"let r = ref 1 in bind x -> choose(!r, 2) in (r := x + 1; (\y. y * x) !r)",
    };
    catalogue::all().iter().map(|machine| (machine.name().to_owned(), term(machine.language()))).collect()
}

#[track_caller]
fn assert_shows(screen: &str, wanted: &str) {
    assert!(screen.contains(wanted), "no {wanted:?} in\n{screen}");
}
