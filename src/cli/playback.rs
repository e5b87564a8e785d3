//! The controls of a replay.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::console::Console;
use super::failure::Failure;
use crate::app::{App, Control, Notice, RecordedAction, SessionMode};
use crate::recording::{Entry, Player, Recording};

pub(super) fn play_through(player: &mut Player, app: &mut App, console: &mut Console) -> Result<(), Failure> {
    while !player.play_to(player.total(), app, Instant::now() + Duration::from_millis(50))? {
        console.progress(|| format!("reading action {} of {}", player.done(), player.total()));
    }
    Ok(())
}

pub(super) struct Replay {
    player: Player,
    /// How many entries should have been played. The first, which opens the term, always is.
    target: usize,
    playing: bool,
    /// The numbers of entries at which it rests, in order. Empty if it rests after each.
    scenes: Vec<usize>,
}

impl Replay {
    /// Brings `app` to the recording's first action.
    pub(super) fn start(player: Player, app: &mut App, playing: bool) -> Self {
        let mut replay = Self { player, target: 1, playing, scenes: Vec::new() };
        while replay.is_seeking() {
            replay.work(app, Instant::now() + Duration::from_secs(1));
        }
        replay
    }

    /// Moves from caption to caption, with time to read each.
    pub(super) fn by_scenes(self) -> Self {
        let entries = self.player.recording.entries.iter().zip(1..);
        let is_caption = |(entry, _): &(&Entry, usize)| matches!(entry.recorded, RecordedAction::Caption(_));
        let scenes: Vec<usize> = entries.filter(is_caption).map(|(_, done)| done).collect();
        Self { target: scenes.first().copied().unwrap_or(1), scenes, ..self }
    }

    fn first(&self) -> usize {
        self.scenes.first().copied().unwrap_or(1)
    }

    fn next(&self) -> usize {
        let scene = self.scenes.iter().copied().find(|&scene| scene > self.target);
        scene.unwrap_or(self.target + 1).min(self.player.total())
    }

    fn previous(&self) -> usize {
        let scene = self.scenes.iter().copied().rfind(|&scene| scene < self.target);
        scene.unwrap_or(self.target - 1).max(self.first())
    }

    pub(super) fn recording(&self) -> Rc<Recording> {
        self.player.recording.clone()
    }

    pub(super) fn is_seeking(&self) -> bool {
        self.player.done() != self.target
    }

    pub(super) fn work(&mut self, app: &mut App, deadline: Instant) {
        if let Err(error) = self.player.play_to(self.target, app, deadline) {
            (app.notice, self.target, self.playing) =
                (Some(Notice::Error(error.summary())), self.player.done(), false);
        }
    }

    /// How long to rest before the next entry, while playing.
    pub(super) fn pause(&self, app: &App) -> Option<Duration> {
        const TIME_FOR_A_LETTER: Duration = Duration::from_millis(60);
        let pause = match self.scenes.is_empty() {
            true => self.player.recording.pause_after(self.target),
            false => TIME_FOR_A_LETTER * app.caption.chars().count() as u32,
        };
        self.playing.then(|| pause.div_f64(app.replay_rate()))
    }

    pub(super) fn beat(&mut self) {
        self.target = self.next();
        self.playing &= self.target < self.player.total();
    }

    pub(super) fn control(&mut self, control: Control) {
        let (last, was_playing) = (self.player.total(), self.playing);
        self.playing = control == Control::PlayOrPause && !was_playing;
        self.target = match control {
            Control::PlayOrPause if self.playing && self.target == last => self.first(),
            Control::PlayOrPause | Control::TakeOver => self.target,
            Control::Next => self.next(),
            Control::Previous => self.previous(),
            Control::First => self.first(),
            Control::Last => last,
        };
    }

    pub(super) fn mode(&self) -> SessionMode {
        let (done, total) = match self.scenes.len() {
            0 => (self.player.done().saturating_sub(1), self.player.total() - 1),
            total => (self.scenes.partition_point(|&scene| scene <= self.player.done()), total),
        };
        SessionMode::Replay { done, total, playing: self.playing }
    }

    /// Finishes the entry under way, and gives all that have been played.
    pub(super) fn take_over(&self, app: &mut App) -> &[Entry] {
        app.settle();
        app.take_journal();
        &self.player.recording.entries[..self.player.done()]
    }
}
