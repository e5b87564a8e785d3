//! Runs a session to its end: on a terminal, or with `--keys` and no terminal at all.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use clap::Args;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::abilities::Colours;
use super::console::Console;
use super::failure::{Failure, Finish};
use super::options::{DEFAULT_SIZE, RecordOptions, screen_size};
use super::recorder::{Clock, Recorder};
use super::session::{Request, Session};
use super::{signals, terminal};
use crate::app::{App, Intent, keys, pane_names};
use crate::recording::PACE;
use crate::syntax::text::printable;
use crate::ui::{self, Theme};

/// Under `--keys`, play takes so many single steps and then runs, so that it always ends soon.
const MOST_PLAYED_STEPS: usize = 2_000;

#[derive(Args)]
pub(super) struct ScreenOptions {
    #[command(flatten)]
    recording: RecordOptions,
    #[arg(
        long,
        allow_hyphen_values = true,
        help = "Take these keys, as in 'll2b<Enter>', with no terminal; then print the screen and exit"
    )]
    pub(super) keys: Option<String>,
    /// The screen for --keys, in columns and rows [default: 100x30]
    #[arg(long, value_name = "WxH", value_parser = screen_size)]
    size: Option<Size>,
    /// The time that a recording gives to each action of --keys [default: 600]
    #[arg(long, value_name = "MILLISECONDS")]
    pace: Option<u16>,
    /// Show only these panes, for a projector: term, graph, state, moves, history, or a title's first word
    #[arg(long, value_name = "A,B,...")]
    panes: Option<String>,
}

impl ScreenOptions {
    pub(super) fn panes(&self) -> Option<Vec<String>> {
        self.panes.as_deref().map(pane_names)
    }

    pub(super) fn session(&self, app: App, console: &Console) -> Session {
        let clock = match self.keys {
            Some(_) => Clock::Paced(self.pace.map_or(PACE, |pace| Duration::from_millis(pace.into()))),
            None => Clock::Wall(None),
        };
        let theme = if console.abilities.colours == Colours::None { Theme::Plain } else { Theme::Colour };
        let recorder = Recorder::new(app.limits, clock);
        Session::new(app, recorder, theme, console.file_charset)
    }

    pub(super) fn need_terminal(&self, console: &Console) -> Result<(), Failure> {
        match self.keys {
            None if !io::stdout().is_terminal() => Err(terminal::missing()),
            None if console.abilities.is_dumb => Err(Failure::Usage(
                "TERM=dumb cannot move its cursor, which the stepper needs; `zipstep run --trace` prints the steps, \
                 and --keys a screen"
                    .to_owned(),
            )),
            _ => Ok(()),
        }
    }
}

pub(super) fn run_session(
    mut session: Session,
    screen: &ScreenOptions,
    console: &mut Console,
) -> Result<Finish, Failure> {
    let keys = screen
        .keys
        .as_deref()
        .map(keys::parse)
        .transpose()
        .map_err(|why| Failure::Usage(format!("--keys: {why}")))?;
    let RecordOptions { record, force } = &screen.recording;
    let scripting = [("--size", screen.size.is_some()), ("--pace", screen.pace.is_some())];
    console.warn_of_idle(if keys.is_none() { &scripting } else { &[] }, "without --keys");
    console.warn_of_idle(&[("--force", *force && record.is_none())], "without --record");
    if keys.is_some() {
        signals::tidy_up_before_dying();
    }
    if let Some(names) = screen.panes().filter(|_| session.replay.is_none()) {
        session.app.choose_panes(names).map_err(Failure::Usage)?;
    }
    session.catch_up();
    if let Some(path) = record {
        session.record_to(path, *force)?;
    }
    let outcome = match keys {
        Some(keys) => {
            let last =
                scripted(&mut session, keys.into_iter().map(Event::Key), screen.size.unwrap_or(DEFAULT_SIZE));
            ui::text(&last).lines().try_for_each(|line| console.verbatim(line))
        }
        None => {
            let outcome =
                console.flush().and_then(|()| terminal::run(&mut session, console.abilities.colours));
            // The user has seen these, and has had the chance to do something about them.
            session.unwritten.clear();
            outcome
        }
    };
    session.close();
    for unwritten in &session.unwritten {
        console.remark(&format!("error: {}", printable(&unwritten.why)));
    }
    outcome.map(|()| if session.unwritten.is_empty() { Finish::Complete } else { Finish::Failed })
}

/// Whatever an event starts is finished before the next one is taken. Gives the last screen.
pub(super) fn scripted(session: &mut Session, events: impl IntoIterator<Item = Event>, size: Size) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
    let mut events = events.into_iter();
    loop {
        let mut beats: usize = 0;
        while session.is_busy() || session.next_beat().is_some() {
            match session.is_busy() {
                true => session.work(Instant::now() + Duration::from_secs(1)),
                false if beats >= MOST_PLAYED_STEPS && session.app.playing => {
                    session.app.update(Intent::Run.into())
                }
                false => session.beat(),
            }
            beats += 1;
        }
        buffer.reset();
        session.draw(&mut buffer);
        match events.next().filter(|_| session.take_request() != Some(Request::Quit)) {
            Some(event) => session.handle(event),
            None => return buffer,
        }
    }
}
