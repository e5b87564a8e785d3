//! The controls of a replay.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::console::Console;
use super::failure::Failure;
use crate::app::{App, Control, Notice, SessionMode};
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
}

impl Replay {
    /// Brings `app` to the recording's first action.
    pub(super) fn start(player: Player, app: &mut App, playing: bool) -> Self {
        let mut replay = Self { player, target: 1, playing };
        while replay.is_seeking() {
            replay.work(app, Instant::now() + Duration::from_secs(1));
        }
        replay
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
        self.playing.then(|| self.player.recording.pause_after(self.target).div_f64(app.replay_rate()))
    }

    pub(super) fn beat(&mut self) {
        self.target = self.player.total().min(self.target + 1);
        self.playing &= self.target < self.player.total();
    }

    pub(super) fn control(&mut self, control: Control) {
        let (last, was_playing) = (self.player.total(), self.playing);
        self.playing = control == Control::PlayOrPause && !was_playing;
        self.target = match control {
            Control::PlayOrPause if self.playing && self.target == last => 1,
            Control::PlayOrPause | Control::TakeOver => self.target,
            Control::Next => last.min(self.target + 1),
            Control::Previous => (self.target - 1).max(1),
            Control::First => 1,
            Control::Last => last,
        };
    }

    pub(super) fn mode(&self) -> SessionMode {
        SessionMode::Replay {
            done: self.player.done().saturating_sub(1),
            total: self.player.total() - 1,
            playing: self.playing,
        }
    }

    /// Finishes the entry under way, and gives all that have been played.
    pub(super) fn take_over(&self, app: &mut App) -> &[Entry] {
        app.settle();
        app.take_journal();
        &self.player.recording.entries[..self.player.done()]
    }
}
