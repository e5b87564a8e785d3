//! Starts the stepper: on a terminal, or with `--keys` and no terminal at all.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::Args;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::args::{CourseOptions, DEFAULT_SIZE, DisplayOptions, InputOptions, MachineOptions, screen_size};
use super::output::OutputError;
use super::recorder::{Clock, Recorder};
use super::session::{Request, Session};
use super::{Console, Failure, Finish, input, replay, terminal};
use crate::analysis::Setup;
use crate::app::{App, Intent, Notice, keys};
use crate::recording::{PACE, Player, Recording};
use crate::syntax::Source;
use crate::syntax::text::{counted, harmless};
use crate::ui::{self, Theme};

/// Under `--keys`, play takes so many single steps and then runs, so that it always ends soon.
const MOST_PLAYED_STEPS: usize = 2_000;

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    course: CourseOptions,
    #[command(flatten)]
    screen: ScreenOptions,
}

#[derive(Args)]
pub(super) struct RecordOptions {
    /// Write a recording (.zrec), each action as it happens
    #[arg(long, value_name = "FILE")]
    pub(super) record: Option<PathBuf>,
    /// Overwrite the recording if it exists
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Args)]
pub(super) struct ScreenOptions {
    #[command(flatten)]
    recording: RecordOptions,
    /// Take these keys, as in 'll2b<Enter>', with no terminal; then print the screen and exit
    #[arg(long, allow_hyphen_values = true)]
    pub(super) keys: Option<String>,
    /// The screen for --keys, in columns and rows [default: 100x30]
    #[arg(long, value_name = "WxH", value_parser = screen_size)]
    size: Option<Size>,
    /// The time that a recording gives to each action of --keys [default: 600]
    #[arg(long, value_name = "MILLISECONDS")]
    pace: Option<u16>,
}

impl ScreenOptions {
    pub(super) fn clock(&self) -> Clock {
        match self.keys {
            Some(_) => Clock::Paced(self.pace.map_or(PACE, |pace| Duration::from_millis(pace.into()))),
            None => Clock::Wall(None),
        }
    }

    pub(super) fn need_terminal(&self) -> Result<(), Failure> {
        if self.keys.is_some() || io::stdout().is_terminal() { Ok(()) } else { Err(terminal::missing()) }
    }
}

pub(super) fn theme(display: &DisplayOptions) -> Theme {
    if display.color.applies(true) { Theme::Colour } else { Theme::Plain }
}

pub(super) fn start(
    options: &Options,
    display: &DisplayOptions,
    console: &mut Console,
) -> Result<Finish, Failure> {
    let request = options.input.request(&options.machine)?;
    let source = options.input.is_given().then(|| options.input.source_or_recording()).transpose()?;
    if let Some(source) = source.as_ref().filter(|source| input::is_recording(source)) {
        return reopen(source, &options.screen, display, console);
    }
    let limits = options.course.limits(&options.input);
    let mut app = App::new(request.clone(), limits, console.charset);
    match source {
        Some(source) => app.open(&input::setup_of(source, &request)?, 0)?,
        None => {
            // A misspelt machine or strategy should be heard of now.
            Setup::resolve(Source::new("", ""), &request, |_| Err(String::new()))?;
            app.offer_samples();
        }
    }
    options.screen.need_terminal()?;
    let CourseOptions { choose, seed, .. } = &options.course;
    if options.input.is_given() && (!choose.is_empty() || seed.is_some()) {
        app.rehearse(choose, *seed, |step| console.progress(|| counted(step, "step")))?;
    }
    conduct(
        Session::new(app, Recorder::new(limits, options.screen.clock()), theme(display)),
        &options.screen,
        console,
    )
}

/// Opens a recording at its end, with its whole history.
fn reopen(
    source: &Source,
    screen: &ScreenOptions,
    display: &DisplayOptions,
    console: &mut Console,
) -> Result<Finish, Failure> {
    let recording: Rc<Recording> = Rc::new(input::recording(source, console)?);
    let (mut player, mut app) = Player::new(recording.clone(), console.charset);
    replay::play_through(&mut player, &mut app, console)?;
    screen.need_terminal()?;
    app.notice = recording.warning.as_ref().map(|warning| Notice::Warning(warning.summary()));
    let mut recorder = Recorder::new(recording.limits, screen.clock());
    recorder.inherit(&recording.entries)?;
    conduct(Session::new(app, recorder, theme(display)), screen, console)
}

/// Runs a session to its end.
pub(super) fn conduct(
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
    session.catch_up();
    if let Some(path) = &screen.recording.record {
        match session.recorder.write_through(path, screen.recording.force) {
            Err(error @ OutputError::Exists(_)) => return Err(error.into()),
            outcome => session.recorded(outcome),
        }
        session.catch_up();
    }
    let outcome = match keys {
        Some(keys) => {
            let last =
                scripted(&mut session, keys.into_iter().map(Event::Key), screen.size.unwrap_or(DEFAULT_SIZE));
            ui::text(&last).lines().try_for_each(|line| console.verbatim(line))
        }
        None => console.flush().and_then(|()| terminal::run(&mut session)),
    };
    if screen.keys.is_none() {
        session.mishaps.clear();
    }
    session.close();
    for mishap in &session.mishaps {
        console.remark(&format!("warning: {}", harmless(mishap)));
    }
    outcome.map(|()| Finish::Complete)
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
