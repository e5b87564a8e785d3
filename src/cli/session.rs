//! The stepper with its surroundings: the recorder, a replay, an export, and the files that it asks for.
//!
//! The terminal and `--keys` both drive a session, in the same way.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::Parser;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::exporting::{Exporting, Progress, StyleOptions};
use super::failure::Failure;
use super::input;
use super::options::DEFAULT_SIZE;
use super::output::{self, Output, OutputError, Waiting, typed_path};
use super::playback::Replay;
use super::recorder::Recorder;
use super::watcher::Watcher;
use crate::app::{Action, App, Control, Effect, Intent, Notice, Screen, SessionMode};
use crate::recording::{Allowance, Player, Recording};
use crate::syntax::{Charset, Severity, Source};
use crate::ui::{self, Theme};

/// What the session needs from whoever holds the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    Redraw,
    Suspend,
    Quit,
}

pub(super) struct Session {
    pub(super) app: App,
    pub(super) recorder: Recorder,
    pub(super) replay: Option<Replay>,
    exporting: Option<Box<Exporting>>,
    theme: Theme,
    size: Size,
    last_beat: Instant,
    watcher: Watcher,
    tours_played: usize,
    request: Option<Request>,
    /// What exports are written in, whatever the terminal can show.
    file_charset: Charset,
    /// Where to record once there is an action, and whether to overwrite. Until then the file is left alone.
    planned_recording: Option<(PathBuf, bool)>,
    /// A warning about the export that is under way.
    export_warning: Option<String>,
    /// Under `--keys` nobody has seen the messages about these.
    pub(super) unwritten: Vec<Unwritten>,
}

/// A file that was asked for and has not been written.
pub(super) struct Unwritten {
    /// Known if a yes may still write it.
    path: Option<PathBuf>,
    pub(super) why: String,
}

impl Session {
    pub(super) fn new(app: App, recorder: Recorder, theme: Theme, file_charset: Charset) -> Self {
        let (size, last_beat) = (DEFAULT_SIZE, Instant::now());
        Self {
            app,
            recorder,
            replay: None,
            exporting: None,
            theme,
            size,
            last_beat,
            watcher: Watcher::new(),
            tours_played: 0,
            request: None,
            file_charset,
            planned_recording: None,
            export_warning: None,
            unwritten: Vec::new(),
        }
    }

    /// Fails only for a file that may not be replaced. After any other trouble the session goes on.
    pub(super) fn record_to(&mut self, path: &Path, overwrite: bool) -> Result<(), OutputError> {
        output::check(path, overwrite)?;
        self.planned_recording = Some((path.to_owned(), overwrite));
        self.start_recording(Waiting::ForReader);
        self.catch_up();
        Ok(())
    }

    fn start_recording(&mut self, waiting: Waiting) {
        if let Some((path, overwrite)) = self.planned_recording.take_if(|_| !self.recorder.is_empty()) {
            let started = self.recorder.write_through(&path, overwrite, waiting);
            self.recorded(started);
        }
    }

    pub(super) fn handle(&mut self, event: Event) {
        let Some(action) = self.app.action_for(event) else { return };
        if self.exporting.is_some() {
            // Only what cancels it is heard while a file is being written.
            if !matches!(action, Action::Intent(Intent::Dismiss | Intent::Quit)) {
                return;
            }
            self.exporting = None;
            if matches!(action, Action::Intent(Intent::Dismiss)) {
                return self.notify(Notice::Info("The export is cancelled; nothing was written.".to_owned()));
            }
        }
        self.last_beat = Instant::now();
        self.app.update(action);
        self.catch_up();
    }

    pub(super) fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.exporting.is_some() || self.app.is_busy() || self.replay.as_ref().is_some_and(Replay::is_seeking)
    }

    pub(super) fn work(&mut self, deadline: Instant) {
        if let Some(exporting) = self.exporting.take() {
            match exporting.resume(deadline) {
                Ok(Progress::Going(exporting)) => {
                    self.notify(Notice::Info(format!("{}. Esc cancels.", exporting.progress())));
                    self.exporting = Some(exporting);
                }
                Ok(Progress::Written(path, shortfall)) => {
                    let wrote = format!("Wrote {}.", path.display());
                    self.unwritten.retain(|file| file.path.as_ref() != Some(&path));
                    let warning = shortfall
                        .into_iter()
                        .chain(self.export_warning.take())
                        .reduce(|one, other| one + "; " + &other);
                    self.notify(warning.map_or(Notice::Info(wrote.clone()), |why| {
                        Notice::Warning(Severity::Warning, format!("{why}. {wrote}"))
                    }));
                }
                Err(failure) => self.report_error(failure.summary()),
            }
        } else if let Some(replay) = &mut self.replay {
            replay.work(&mut self.app, deadline);
            self.last_beat = Instant::now();
        } else {
            self.app.work(deadline);
        }
        self.catch_up();
    }

    /// When play or replay is next due to move.
    pub(super) fn next_beat(&self) -> Option<Instant> {
        let pause: Option<Duration> =
            self.replay.as_ref().map_or(self.app.beat(), |replay| replay.pause(&self.app));
        Some(self.last_beat + pause?)
    }

    pub(super) fn beat(&mut self) {
        self.last_beat = Instant::now();
        match &mut self.replay {
            Some(replay) => replay.beat(),
            None => self.app.update(Intent::Tick.into()),
        }
        self.catch_up();
    }

    pub(super) fn next_look_at_files(&self) -> Option<Instant> {
        self.watcher.next_look(&self.app.exploration().filter(|_| self.replay.is_none())?.setup)
    }

    /// Says whether there is news.
    pub(super) fn look_at_files(&mut self) -> bool {
        let front = self.app.exploration().filter(|_| self.replay.is_none());
        let Some(name) = self.watcher.look(front.map(|front| &front.setup)) else { return false };
        self.notify(Notice::Info(format!("{name} has changed on disk; :reload reads it again.")));
        true
    }

    /// Gives the place of the text cursor, if text is being typed.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let drawn = ui::draw(&self.app, self.theme, buffer);
        (self.app.geometry, self.size) = (drawn.geometry, buffer.area.as_size());
        drawn.cursor
    }

    /// Records the run that is under way as far as it came, and closes the recording.
    pub(super) fn close(&mut self) {
        self.app.interrupt();
        self.catch_up();
        // A replay that nobody took over is recorded as it was, and not as far as it was watched.
        if let Some(replayed) = self.replay.as_ref().map(Replay::recording) {
            self.planned_recording
                .take_if(|(path, _)| output::followed(path) == output::followed(Path::new(replayed.name())));
            let inherited = self.recorder.inherit(&replayed.entries);
            self.recorded(inherited);
            self.start_recording(Waiting::Never);
        }
        if let Some((path, _)) = self.planned_recording.take() {
            self.report_error(format!("no term was opened, so {} was not written", path.display()));
        }
        let closed = self.recorder.close();
        self.recorded(closed);
    }

    /// Records what the app has done, and does what it has asked for.
    pub(super) fn catch_up(&mut self) {
        self.record_journal();
        for effect in self.app.take_effects() {
            self.run_effect(effect);
            self.record_journal();
        }
        self.start_recording(Waiting::Never);
        let file =
            self.recorder.path().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
        self.app.mode =
            self.replay.as_ref().map_or(file.map_or(SessionMode::Live, SessionMode::Recording), Replay::mode);
    }

    fn record_journal(&mut self) {
        for recorded in self.app.take_journal() {
            let recorded = self.recorder.record(&recorded);
            self.recorded(recorded);
        }
    }

    fn recorded(&mut self, outcome: Result<(), OutputError>) {
        if let Err(error) = outcome {
            self.report_error(format!(
                "{error}. Nothing is lost: `:save FILE` writes the whole session elsewhere"
            ));
        }
    }

    fn run_effect(&mut self, effect: Effect) {
        match effect {
            Effect::Quit => self.request = Some(Request::Quit),
            Effect::Suspend => self.request = Some(Request::Suspend),
            Effect::Redraw => self.request = Some(Request::Redraw),
            Effect::ListFiles(prefix) => self.app.update(Action::Complete(output::completions(&prefix))),
            Effect::ReportUnwritten(why) => self.report_error(why),
            Effect::OpenFile(path) => {
                if let Err(failure) = self.open(&typed_path(&path)) {
                    self.notify(Notice::Error(failure.summary()));
                }
            }
            Effect::PlayTour(text) => {
                if let Err(failure) = self.play_tour(text) {
                    self.notify(Notice::Error(failure.summary()));
                }
            }
            Effect::Reload => {
                if let Err(message) = self.reload() {
                    self.notify(Notice::Error(message));
                }
            }
            Effect::Save { path, overwrite } => self.save(path, overwrite),
            Effect::Export { arguments, overwrite } => {
                if let Err(failure) = self.start_export(arguments, overwrite) {
                    self.report_error(failure.summary());
                }
            }
            Effect::Replay(Control::TakeOver) => {
                let Some(replay) = self.replay.take() else { return };
                let inherited = self.recorder.inherit(replay.take_over(&mut self.app));
                self.notify(Notice::Info(
                    "You have taken over: the stepper's keys apply. ? lists them.".to_owned(),
                ));
                self.recorded(inherited);
            }
            Effect::Replay(control) => self.replay.iter_mut().for_each(|replay| replay.control(control)),
        }
    }

    fn open(&mut self, path: &Path) -> Result<(), Failure> {
        let source = input::read_file(path).map_err(Failure::Input)?;
        if Recording::is_one(&source) {
            return Err(Failure::Input(format!(
                "this is a recording; quit, and run `zipstep {}`",
                path.display()
            )));
        }
        let request =
            crate::analysis::Request { reading: self.app.request.reading.clone(), ..Default::default() };
        Ok(self.app.open(&input::setup_of(source, &request)?, 0)?)
    }

    /// It plays in this session, so nothing is lost. Its terms get new names each time, so that it starts afresh.
    fn play_tour(&mut self, text: &str) -> Result<(), Failure> {
        self.tours_played += 1;
        let text = text.replace(" <tour>\n", &format!(" <tour {}>\n", self.tours_played));
        let recording = Recording::read(&Source::new("the tour", &text), Allowance::Own)?;
        let (mut player, _) = Player::new(Rc::new(recording), self.file_charset);
        (self.app.screen, self.app.dialog) = (Screen::Stepper, None);
        player.allow_going_back(&self.app);
        self.replay = Some(Replay::start(player, &mut self.app, false).by_scenes());
        Ok(())
    }

    fn reload(&mut self) -> Result<(), String> {
        let Some(front) = self.app.exploration() else { return Ok(()) };
        let on_disk = |source: &Source| {
            Path::new(source.name()).is_file().then(|| input::read_file(Path::new(source.name())))
        };
        let (source, rules) = (on_disk(&front.setup.source), front.setup.rules.as_ref().and_then(on_disk));
        if source.is_none() && rules.is_none() {
            return Err(
                "this term is not from a file on disk; e edits it, and E the text around it".to_owned()
            );
        }
        self.app.reload(source.transpose()?, rules.transpose()?)
    }

    fn save(&mut self, typed: String, overwrite: bool) {
        let (name, forced) =
            typed.strip_suffix(" --force").map_or((&*typed, overwrite), |name| (name.trim_end(), true));
        let path = typed_path(name);
        if self.recorder.path().is_some_and(|open| output::followed(open) == output::followed(&path)) {
            return self
                .notify(Notice::Info(format!("{} is being recorded, and is up to date.", path.display())));
        }
        match output::write_whole(&path, &self.recorder.closed_text(), forced, Waiting::Never) {
            Ok(_) => {
                self.unwritten.retain(|file| file.path.as_ref() != Some(&path));
                self.notify(Notice::Info(format!("Saved {}.", path.display())));
            }
            Err(OutputError::Exists(path)) => self.ask(path, Effect::Save { path: typed, overwrite: true }),
            Err(error) => self.report_error(error.to_string()),
        }
    }

    fn start_export(&mut self, arguments: String, overwrite: bool) -> Result<(), Failure> {
        let (name, options) = arguments.split_at(arguments.find(" --").unwrap_or(arguments.len()));
        let options = StyleOptions::try_parse_from(options.split_whitespace()).map_err(|error| {
            Failure::Usage(error.to_string().lines().next().unwrap_or_default().replace("error: ", ""))
        })?;
        let path = typed_path(name.trim_end());
        let style =
            options.style(&path, self.size, self.file_charset, Theme::Colour).map_err(Failure::Usage)?;
        match Output::create(&path, overwrite || options.force, Waiting::Never) {
            Err(OutputError::Exists(path)) => self.ask(path, Effect::Export { arguments, overwrite: true }),
            output => {
                let recording = Recording::read(
                    &Source::new("this session", &self.recorder.closed_text()),
                    Allowance::Own,
                )?;
                self.export_warning = options.idle(style.format);
                self.exporting = Some(Exporting::new(recording, style, output?)?);
            }
        }
        Ok(())
    }

    /// Asks whether to overwrite. Until the answer is yes, the file counts as not written.
    fn ask(&mut self, path: PathBuf, effect: Effect) {
        let exists = OutputError::Exists(path.clone());
        self.app.update(Action::Ask(format!("{exists}. Overwrite it?"), effect));
        self.unwritten.push(Unwritten {
            path: Some(path),
            why: format!("{exists}, and was not overwritten; answer y, or add --force"),
        });
    }

    fn notify(&mut self, notice: Notice) {
        self.app.update(Action::Notify(notice));
    }

    fn report_error(&mut self, message: String) {
        self.notify(Notice::Error(message.clone()));
        self.unwritten.push(Unwritten { path: None, why: message });
    }
}
