//! The stepper's state, and the one function that changes it.
//!
//! This layer knows no file and draws nothing. It hands out [`Effect`]s for the world outside, and a
//! journal of [`RecordedAction`]s from which the same session can be rebuilt.

mod action;
pub(crate) mod commands;
mod comparison;
mod dialog;
mod driving;
mod editor;
mod exploration;
mod geometry;
mod input;
mod jobs;
pub(crate) mod keymap;
pub(crate) mod keys;
mod menus;
mod notes;
mod panes;
mod perform;
mod proof;
mod redexes;
mod reducts;
mod restarting;
pub(crate) mod samples;
mod screens;
mod step_over;
mod update;

use std::time::Duration;

pub(crate) use action::{Action, Control, Effect, Intent, RecordedAction, ScreenKind};
pub(crate) use comparison::{Comparison, ComparisonRow};
pub(crate) use dialog::{Dialog, Prompt};
pub(crate) use editor::Editor;
pub(crate) use exploration::{Exploration, Offset, Outcome, ShownResult, Slot};
pub(crate) use geometry::{Geometry, PaneArea};
use jobs::Job;
pub(crate) use menus::{Menu, MenuItem};
pub(crate) use notes::Notes;
pub(crate) use panes::pane_names;
pub(crate) use proof::Proof;
pub(crate) use redexes::Redexes;
pub(crate) use reducts::{ReductRow, Reducts};
pub(crate) use screens::{Screen, TreeScreen};

use crate::analysis::{Limits, Request};
use crate::syntax::{Charset, Diagnostic, Severity};
use crate::view::Notation;

/// Steps a second in play, and quarters of real time in replay.
const SPEEDS: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];

pub(crate) struct App {
    /// Every exploration of this session; the one in front is last.
    explorations: Vec<Exploration>,
    /// The command line's options, for terms that are opened later.
    pub(crate) request: Request,
    pub(crate) limits: Limits,
    pub(crate) notation: Notation,
    pub(crate) screen: Screen,
    pub(crate) dialog: Option<Dialog>,
    /// The message on the bottom line. The next action clears it.
    pub(crate) notice: Option<Notice>,
    pub(crate) caption: String,
    /// The names of the panes to show; none for all.
    panes: Vec<String>,
    pub(crate) mode: SessionMode,
    /// Where things were last drawn, for the mouse and for paging.
    pub(crate) geometry: Geometry,
    pub(crate) playing: bool,
    speed: usize,
    /// A new term that was typed but not opened.
    draft: String,
    job: Option<Job>,
    journal: Vec<RecordedAction>,
    effects: Vec<Effect>,
}

/// Whether the session is live, recorded, replayed or exported.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum SessionMode {
    #[default]
    Live,
    /// To the file of this name.
    Recording(String),
    /// So many of so many actions have been played.
    Replay { done: usize, total: usize, playing: bool },
    /// Drawn for a file, which must come out the same every time.
    Export,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    Info(String),
    Warning(Severity, String),
    Error(String),
}

impl From<&Diagnostic> for Notice {
    fn from(warning: &Diagnostic) -> Self {
        Self::Warning(warning.severity(), warning.placed_summary())
    }
}

impl App {
    pub(crate) fn new(request: Request, limits: Limits, charset: Charset) -> Self {
        Self {
            explorations: Vec::new(),
            request,
            limits,
            notation: Notation { charset, ..Notation::default() },
            screen: Screen::Stepper,
            dialog: None,
            notice: None,
            caption: String::new(),
            panes: Vec::new(),
            mode: SessionMode::Live,
            geometry: Geometry::default(),
            playing: false,
            speed: 2,
            draft: String::new(),
            job: None,
            journal: Vec::new(),
            effects: Vec::new(),
        }
    }

    /// `None` only while the first term is still being picked.
    pub(crate) fn exploration(&self) -> Option<&Exploration> {
        self.explorations.last()
    }

    fn exploring(&mut self) -> Result<&mut Exploration, String> {
        self.explorations.last_mut().ok_or_else(|| "no term is open yet".to_owned())
    }

    /// About how many nodes' worth of memory the explorations hold between them.
    pub(crate) fn footprint(&self) -> u64 {
        self.explorations.iter().map(Exploration::footprint).fold(0, u64::saturating_add)
    }

    /// Starts with the picker.
    pub(crate) fn offer_samples(&mut self) {
        self.update(Intent::ChooseTerm.into());
    }

    /// The actions carried out since the last call.
    pub(crate) fn take_journal(&mut self) -> Vec<RecordedAction> {
        std::mem::take(&mut self.journal)
    }

    pub(crate) fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    pub(crate) fn steps_per_second(&self) -> u32 {
        SPEEDS[self.speed]
    }

    /// How much faster than it was recorded a replay runs.
    pub(crate) fn replay_rate(&self) -> f64 {
        f64::from(self.steps_per_second()) / 4.0
    }

    /// The time between two [`Intent::Tick`]s, while playing.
    pub(crate) fn beat(&self) -> Option<Duration> {
        self.playing.then(|| Duration::from_secs(1) / self.steps_per_second())
    }

    /// All that recorded actions have built up, for replay to come back to. Only the plain stepper has one.
    pub(crate) fn bookmark(&self) -> Option<Bookmark> {
        matches!(self.screen, Screen::Stepper).then(|| Bookmark {
            explorations: self.explorations.clone(),
            notation: self.notation,
            caption: self.caption.clone(),
            panes: self.panes.clone(),
        })
    }

    pub(crate) fn return_to(&mut self, bookmark: &Bookmark) {
        let Bookmark { explorations, notation, caption, panes } = bookmark.clone();
        (self.explorations, self.notation, self.caption, self.panes) =
            (explorations, notation, caption, panes);
        (self.screen, self.job, self.notice) = (Screen::Stepper, None, None);
    }
}

#[derive(Clone)]
pub(crate) struct Bookmark {
    explorations: Vec<Exploration>,
    notation: Notation,
    caption: String,
    panes: Vec<String>,
}
