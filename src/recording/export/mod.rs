//! Turns a recording into a file for a talk, a README or a paper.
//!
//! Pictures are drawn by the live screen's own code. Output is written as it is made, so memory
//! does not grow with the length, and the same recording always gives the same bytes.

mod cast;
mod font;
mod gif;
mod palette;
mod sequence;
mod svg;
mod trace;

use std::io::{self, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

pub(crate) use palette::Background;

use super::{Player, Recording};
use crate::app::{App, RecordedAction, SessionMode};
use crate::history::Node;
use crate::syntax::text::{counted, grouped};
use crate::syntax::{Charset, Diagnostic};
use crate::ui::{self, Theme};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Cast,
    Gif,
    Svg,
    Text,
    Latex,
    /// A reduction sequence in Elsa's format.
    Sequence,
}

impl Format {
    pub(crate) const BY_EXTENSION: [(&str, Self); 6] = [
        ("cast", Self::Cast),
        ("gif", Self::Gif),
        ("svg", Self::Svg),
        ("txt", Self::Text),
        ("tex", Self::Latex),
        ("lc", Self::Sequence),
    ];
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) format: Format,
    pub(crate) size: Size,
    pub(crate) charset: Charset,
    pub(crate) theme: Theme,
    pub(crate) background: Background,
    /// For a still picture: the step to show. For a trace: the step to end at.
    pub(crate) at_step: Option<u64>,
    /// Use only so many of the actions that follow the first.
    pub(crate) actions: Option<usize>,
    pub(crate) reductions_only: bool,
    pub(crate) is_unabridged: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("{}", .0.summary())]
    Recording(#[from] Diagnostic),
    #[error("{0}")]
    Impossible(String),
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// A format that shows one screen after another.
trait FrameSink {
    fn frame(
        &mut self,
        screen: &Buffer,
        caption: &str,
        hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()>;

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

enum Stage {
    Filming(Box<dyn FrameSink>),
    /// Playing through, with the caption that was last shown at the wanted step.
    Playing(Vec<(Node, String)>),
    Posing,
    Tracing(Box<trace::Trace>),
    Reducing(Box<sequence::Sequence>),
}

pub(crate) struct Export {
    player: Player,
    app: App,
    style: Style,
    stage: Stage,
    /// The number of entries to play next, and in all.
    next: usize,
    last: usize,
}

impl Export {
    pub(crate) fn new(recording: Rc<Recording>, style: Style) -> Result<Self, ExportError> {
        let (player, mut app) = Player::new(recording, style.charset);
        app.mode = SessionMode::Export;
        let last = style.actions.map_or(player.total(), |actions| actions.saturating_add(1));
        if last > player.total() {
            let actions = counted(player.total() as u64 - 1, "action");
            return Err(ExportError::Impossible(format!("the recording has only {actions}")));
        }
        let stage = match style.format {
            Format::Cast => Stage::Filming(Box::new(cast::Cast::new(style.size))),
            Format::Gif => Stage::Filming(Box::new(gif::Gif::new(style.size, style.background)?)),
            Format::Svg | Format::Text | Format::Latex | Format::Sequence => Stage::Playing(Vec::new()),
        };
        Ok(Self { player, app, style, stage, next: 1, last })
    }

    pub(crate) fn progress(&self) -> String {
        match &self.stage {
            Stage::Tracing(trace) => trace.progress(),
            _ => format!("action {} of {}", grouped(self.next as u64 - 1), grouped(self.last as u64 - 1)),
        }
    }

    /// Works until the deadline, and says whether the file is complete.
    pub(crate) fn resume(&mut self, out: &mut dyn Write, deadline: Instant) -> Result<bool, ExportError> {
        loop {
            match &mut self.stage {
                Stage::Tracing(trace) => return Ok(trace.resume(out, deadline)?),
                Stage::Reducing(sequence) => return sequence.resume(out, deadline),
                Stage::Posing if self.app.is_busy() => self.app.work(deadline),
                Stage::Posing => {
                    svg::write(&screen(&self.app, self.style), self.style.background, out)?;
                    return Ok(true);
                }
                _ if !self.player.play_to(self.next, &mut self.app, deadline)? => {}
                Stage::Filming(film) => {
                    let hold = self.player.recording.pause_after(if self.next == self.last {
                        usize::MAX
                    } else {
                        self.next
                    });
                    film.frame(&screen(&self.app, self.style), &self.app.caption, hold, out)?;
                    if self.next == self.last {
                        film.finish(out)?;
                        return Ok(true);
                    }
                    self.next += 1;
                }
                Stage::Playing(captions) if self.next < self.last => {
                    let cursor = self.app.exploration().map(|exploration| exploration.history.cursor());
                    let wanted = cursor.filter(|cursor| Some(cursor.step) == self.style.at_step);
                    if let RecordedAction::Open(..) = self.player.recording.entries[self.next].recorded {
                        captions.clear();
                    } else {
                        captions.extend(wanted.map(|node| (node, self.app.caption.clone())));
                    }
                    self.next += 1;
                }
                Stage::Playing(captions) => {
                    let captions = std::mem::take(captions);
                    self.stage = self.last_stage(&captions)?;
                }
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
    }

    fn last_stage(&mut self, captions: &[(Node, String)]) -> Result<Stage, ExportError> {
        let exploration = self.app.exploration().expect("a recording starts by opening a term");
        let (here, end) = (exploration.history.step(), exploration.history.end());
        if self.style.at_step.is_some_and(|step| step > end) {
            return Err(ExportError::Impossible(format!("the current branch ends at step {end}")));
        }
        if self.style.format == Format::Sequence {
            let last_step = self.style.at_step.unwrap_or(end);
            return Ok(Stage::Reducing(Box::new(sequence::Sequence::new(exploration, last_step)?)));
        }
        if self.style.format != Format::Svg {
            return Ok(Stage::Tracing(Box::new(trace::Trace::new(
                exploration,
                self.app.notation,
                self.style,
            ))));
        }
        if let Some(step) = self.style.at_step.filter(|&step| step != here) {
            let node = exploration.history.node(step);
            let caption =
                captions.iter().rfind(|(shown, _)| *shown == node).map(|(_, caption)| caption.clone());
            self.app.update(RecordedAction::Caption(caption.unwrap_or_default()).into());
            self.app.update(RecordedAction::Goto(step).into());
        }
        Ok(Stage::Posing)
    }
}

fn screen(app: &App, style: Style) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, style.size.width, style.size.height));
    ui::draw(app, style.theme, &mut buffer);
    buffer
}
