//! A clean take: the states of the history in order, with none of the wandering that found them.

use std::ops::RangeInclusive;
use std::time::Instant;

use super::captions::CaptionMarks;
use super::{ExportError, Format, Style, front};
use crate::app::{App, Exploration, RecordedAction};
use crate::history::{History, Node, Pause, Stretch, Trigger};
use crate::machine::RuleKind;
use crate::syntax::text::grouped;

/// More would be hours of animation, or a page that a phone cannot hold.
const MOST_FRAMES: u64 = 10_000;
/// Likewise, for a very large screen.
const MOST_CELLS: u64 = 40_000_000;

pub(super) struct Take {
    /// The current branch as one stretch, or all those of the tree.
    pub(super) stretches: Vec<Stretch>,
    /// For each stretch, its last node.
    ends: Vec<Node>,
    captions: CaptionMarks,
    reductions_only: bool,
    /// Goes ahead of the app, to find the next reduction.
    scout: History,
    is_scouting: bool,
    all_frames: u64,

    /// The stretch and the step that were last shown.
    shown: Option<(usize, u64)>,
    frames: u64,
    /// Where the app is being taken.
    target: Option<(usize, u64)>,
}

/// What has come of asking for the next frame.
pub(super) enum Turn {
    NotYet,
    Frame { is_last: bool },
}

impl Take {
    pub(super) fn of_branch(
        exploration: &Exploration,
        steps: RangeInclusive<u64>,
        captions: CaptionMarks,
        style: &Style,
    ) -> Result<Self, ExportError> {
        let (first, last) = steps.into_inner();
        let branch = exploration.history.node(last).branch;
        let whole =
            Stretch { branch, first, last, rule: None, depth: 0, is_last_sibling: true, is_leaf: true };
        Self::new(exploration, vec![whole], captions, style)
    }

    pub(super) fn of_tree(
        exploration: &Exploration,
        captions: CaptionMarks,
        style: &Style,
    ) -> Result<Self, ExportError> {
        Self::new(exploration, exploration.history.stretches(), captions, style)
    }

    fn new(
        exploration: &Exploration,
        stretches: Vec<Stretch>,
        captions: CaptionMarks,
        style: &Style,
    ) -> Result<Self, ExportError> {
        let most_frames =
            MOST_FRAMES.min(MOST_CELLS / (u64::from(style.size.width) * u64::from(style.size.height)));
        let mut take = Self {
            ends: stretches
                .iter()
                .map(|stretch| Node { branch: stretch.branch, step: stretch.last })
                .collect(),
            stretches,
            captions,
            reductions_only: style.reductions_only,
            scout: exploration.history.clone(),
            is_scouting: false,
            all_frames: 0,
            shown: None,
            frames: 0,
            target: None,
        };
        take.all_frames = take.count_frames();
        if take.all_frames <= most_frames {
            return Ok(take);
        }
        Err(ExportError::Impossible(format!(
            "a {} of this size has room for {} frames, and this one has {}; choose steps with --from and --to{}",
            if style.format == Format::Html { "page" } else { "clean take" },
            grouped(most_frames),
            grouped(take.all_frames),
            if style.reductions_only { "" } else { ", or show only the --reductions" }
        )))
    }

    /// With reductions only, it may count the end of a stretch twice.
    fn count_frames(&self) -> u64 {
        if !self.reductions_only {
            return self.stretches.iter().map(|stretch| stretch.last - stretch.first + 1).sum();
        }
        let mut scout = self.scout.clone();
        let mut frames: u64 = 1;
        for (at, (stretch, &end)) in self.stretches.iter().zip(&self.ends).enumerate() {
            scout.aim_at(end);
            let [before, after] = [stretch.first - u64::from(at > 0), stretch.last].map(|step| {
                scout.go_to(step);
                scout.now().counts.count(scout.now().machine.rules(), RuleKind::is_milestone)
            });
            frames += after - before + 1;
        }
        frames
    }

    /// The frames so far, and about how many there will be.
    pub(super) fn progress(&self) -> (u64, u64) {
        (self.frames, self.all_frames)
    }

    /// The position of the stretch that was last shown.
    pub(super) fn stretch(&self) -> usize {
        self.shown.map_or(0, |(stretch, _)| stretch)
    }

    pub(super) fn rewind(&mut self) {
        (self.shown, self.frames) = (None, 0);
    }

    /// Moves the app toward the next frame, and gives it that frame's caption.
    pub(super) fn advance(&mut self, app: &mut App, deadline: Instant) -> Turn {
        if self.target.is_none() {
            let Some((stretch, step)) = self.next_target(deadline) else { return Turn::NotYet };
            app.update(RecordedAction::Jump(self.scout.node(step)).into());
            self.target = Some((stretch, step));
        }
        app.work(deadline);
        app.take_journal();
        let Some((stretch, step)) = self.target.take_if(|_| !app.is_busy()) else {
            return Turn::NotYet;
        };
        app.caption = self.captions.at(&front(app).history, step).to_owned();
        (self.shown, self.frames) = (Some((stretch, step)), self.frames + 1);
        Turn::Frame { is_last: stretch + 1 == self.ends.len() && step == self.ends[stretch].step }
    }

    /// The start, each step or reduction, and the end of each stretch. `None` if time ran out first.
    fn next_target(&mut self, deadline: Instant) -> Option<(usize, u64)> {
        let Some((mut stretch, step)) = self.shown else { return Some((0, self.stretches[0].first)) };
        let mut from = step;
        if step == self.ends[stretch].step {
            stretch += 1;
            from = self.stretches[stretch].first - 1;
            self.scout.aim_at(self.ends[stretch]);
        }
        if !self.reductions_only {
            return Some((stretch, from + 1));
        }
        if !std::mem::replace(&mut self.is_scouting, true) {
            self.scout.go_to(from);
        }
        self.is_scouting = self.scout.forward(self.ends[stretch].step, &[Trigger::Reduction], 0, deadline)
            == Pause::OutOfTime;
        (!self.is_scouting).then(|| (stretch, self.scout.step()))
    }
}
