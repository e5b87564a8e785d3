//! Turns a recording into a file for a talk, a README or a paper.
//!
//! Pictures are drawn by the live screen's own code. An animation is written as it is made, so memory
//! does not grow with its length, and the same recording always gives the same bytes.

mod captions;
mod cast;
mod derivation;
mod document;
mod film;
mod fit;
mod font;
mod gif;
mod handout;
mod html;
mod lzw;
mod palette;
mod png;
mod raster;
mod sequence;
mod svg;
mod take;
mod trace;

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

pub(crate) use palette::Background;

use super::{Player, Recording};
use crate::app::{App, Exploration, Geometry, RecordedAction, SessionMode};
use crate::syntax::text::{counted, grouped};
use crate::syntax::{Charset, Diagnostic};
use crate::ui::{self, Theme};
use crate::view::Viewport;
use crate::view::graph::dot;
use captions::Captions;
use film::{Film, Frames};
use take::Take;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Cast,
    Gif,
    Html,
    Svg,
    Png,
    Dot,
    Text,
    Latex,
    /// A reduction sequence in Elsa's format.
    Sequence,
}

impl Format {
    pub(crate) const BY_EXTENSION: [(&str, Self); 9] = [
        ("cast", Self::Cast),
        ("gif", Self::Gif),
        ("html", Self::Html),
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("dot", Self::Dot),
        ("txt", Self::Text),
        ("tex", Self::Latex),
        ("lc", Self::Sequence),
    ];

    pub(crate) fn is_animation(self) -> bool {
        matches!(self, Self::Cast | Self::Gif)
    }

    /// Whether it shows one step.
    pub(crate) fn is_still(self) -> bool {
        matches!(self, Self::Svg | Self::Png | Self::Dot)
    }

    pub(crate) fn is_trace(self) -> bool {
        matches!(self, Self::Text | Self::Latex | Self::Sequence)
    }
}

#[derive(Clone)]
pub(crate) struct Style {
    pub(crate) format: Format,
    /// The largest screen. A spare or clean picture loses what stays empty.
    pub(crate) size: Size,
    /// The size was asked for, so the width stays as it is.
    pub(crate) keeps_width: bool,
    pub(crate) charset: Charset,
    pub(crate) theme: Theme,
    pub(crate) background: Background,
    /// The step of the current branch to start at.
    pub(crate) from_step: Option<u64>,
    /// For a still picture: the step to show. For anything else: the step to end at.
    pub(crate) at_step: Option<u64>,
    /// Use only so many of the actions that follow the first.
    pub(crate) actions: Option<usize>,
    /// Show the current branch, and not what was done to find it.
    pub(crate) is_clean: bool,
    pub(crate) reductions_only: bool,
    pub(crate) is_unabridged: bool,
    /// LaTeX without its preamble.
    pub(crate) is_fragment: bool,
    pub(crate) is_derivation: bool,
    /// In place of those that were recorded.
    pub(crate) panes: Option<Vec<String>>,
    /// The time of every frame, in place of the recorded times.
    pub(crate) pace: Option<Duration>,
    pub(crate) speed: f64,
    pub(crate) scale: f64,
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

enum Stage {
    /// Playing to the end, to learn the history and where each caption belongs.
    Playing(Box<Captions>),
    Filming(Box<Film>),
    Paging(Box<html::Page>),
    Tracing(Box<trace::Trace>),
    Typesetting(Box<handout::Handout>),
    Reducing(Box<sequence::Sequence>),
    Graphing,
    Proving,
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
        let (player, app) = start(recording, &style);
        let last = style.actions.map_or(player.total(), |actions| actions.saturating_add(1));
        if last > player.total() {
            let actions = counted(player.total() as u64 - 1, "action");
            return Err(ExportError::Impossible(format!("the recording has only {actions}")));
        }
        let stage = match style.format.is_animation() && !style.is_clean && style.panes.is_none() {
            true => Stage::Filming(Box::new(Film::new(Frames::recorded(&player, last, &style), &style))),
            false => Stage::Playing(Box::new(Captions::new(style.at_step))),
        };
        Ok(Self { player, app, style, stage, next: 1, last })
    }

    pub(crate) fn progress(&self) -> String {
        let of =
            |unit: &str, (done, all): (u64, u64)| format!("{unit} {} of {}", grouped(done), grouped(all));
        match &self.stage {
            Stage::Filming(film) => of("frame", film.progress()),
            Stage::Paging(page) => of("frame", page.progress()),
            Stage::Tracing(trace) => trace.progress(),
            Stage::Typesetting(handout) => of("step", handout.progress()),
            _ => of("action", (self.next as u64 - 1, self.last as u64 - 1)),
        }
    }

    /// What the finished file fails to show.
    pub(crate) fn warning(&self) -> Option<String> {
        if let Stage::Filming(film) = &self.stage { film.warning() } else { None }
    }

    /// Works until the deadline, and says whether the file is complete.
    pub(crate) fn resume(&mut self, out: &mut dyn Write, deadline: Instant) -> Result<bool, ExportError> {
        loop {
            match &mut self.stage {
                Stage::Filming(film) => return film.resume(&mut self.app, out, deadline),
                Stage::Paging(page) => return page.resume(&mut self.app, out, deadline),
                Stage::Tracing(trace) => return Ok(trace.resume(out, deadline)?),
                Stage::Typesetting(handout) => return Ok(handout.resume(out, deadline)?),
                Stage::Reducing(sequence) => return sequence.resume(out, deadline),
                Stage::Proving => return derivation::write(&self.app, &self.style, out).map(|()| true),
                Stage::Graphing if self.app.is_busy() => self.app.work(deadline),
                Stage::Graphing => return write_graph(&self.app, out).map(|()| true),
                Stage::Playing(_) if !self.player.play_to(self.next, &mut self.app, deadline)? => {}
                Stage::Playing(captions) => {
                    captions.note(&self.player.recording.entries[self.next - 1].recorded, &self.app);
                    if self.next < self.last {
                        self.next += 1;
                    } else {
                        let captions = std::mem::take(&mut **captions);
                        self.stage = self.last_stage(&captions)?;
                    }
                }
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
    }

    fn last_stage(&mut self, captions: &Captions) -> Result<Stage, ExportError> {
        let style = &self.style;
        self.app
            .check_pane_names(style.panes.as_deref().unwrap_or_default())
            .map_err(ExportError::Impossible)?;
        let exploration = front(&self.app);
        let steps = chosen_steps(exploration, style)?;
        let film = |frames: Frames| Stage::Filming(Box::new(Film::new(frames, style)));
        let marks = captions.of(exploration);
        Ok(match style.format {
            Format::Sequence => Stage::Reducing(Box::new(sequence::Sequence::new(exploration, steps)?)),
            Format::Latex if style.is_derivation => Stage::Proving,
            Format::Latex if style.reductions_only && exploration.reduces() => {
                Stage::Typesetting(Box::new(handout::Handout::new(&self.app, steps, marks, style)))
            }
            Format::Text | Format::Latex => {
                Stage::Tracing(Box::new(trace::Trace::new(exploration, self.app.notation, style.clone())))
            }
            Format::Cast | Format::Gif if !style.is_clean => {
                film(Frames::recorded(&self.player, self.last, style))
            }
            Format::Cast | Format::Gif => {
                let take = Take::of_branch(exploration, steps, marks, style)?;
                self.app.tidy();
                film(Frames::Take(Box::new(take)))
            }
            Format::Html => {
                let take = match style.is_clean {
                    true => Take::of_branch(exploration, steps, marks, style)?,
                    false => Take::of_tree(exploration, marks, style)?,
                };
                let page = html::Page::new(exploration, take, style);
                self.app.tidy();
                Stage::Paging(Box::new(page))
            }
            Format::Svg | Format::Png | Format::Dot => {
                let history = &exploration.history;
                let step = style.at_step.unwrap_or(history.step());
                let (moves, is_spare) = (step != history.step(), !exploration.shown.is_empty());
                if style.is_clean {
                    let caption = marks.at(history, step).to_owned();
                    self.app.tidy();
                    self.app.caption = caption;
                } else if moves {
                    self.app.caption = captions.last_shown_at(history.node(step)).to_owned();
                }
                if moves {
                    self.app.update(RecordedAction::Goto(step).into());
                }
                if style.format == Format::Dot { Stage::Graphing } else { film(Frames::Still { is_spare }) }
            }
        })
    }
}

/// A player at the start of the recording, and its app.
fn start(recording: Rc<Recording>, style: &Style) -> (Player, App) {
    let (mut player, mut app) = Player::new(recording, style.charset);
    app.mode = SessionMode::Export;
    if let Some(names) = &style.panes {
        player.fix_panes(names.clone(), &mut app);
    }
    (player, app)
}

fn front(app: &App) -> &Exploration {
    app.exploration().expect("a recording starts by opening a term")
}

fn chosen_steps(exploration: &Exploration, style: &Style) -> Result<RangeInclusive<u64>, ExportError> {
    let end = exploration.history.end();
    let (first, last) = (style.from_step.unwrap_or(0), style.at_step.unwrap_or(end));
    match first.max(last) > end {
        true => Err(ExportError::Impossible(format!(
            "the current branch ends at step {end}; choose steps from 0 to {end}"
        ))),
        false => Ok(first..=last),
    }
}

fn write_graph(app: &App, out: &mut dyn Write) -> Result<(), ExportError> {
    let exploration = front(app);
    let why = match exploration.machine().dot(&mut exploration.renderer(app.notation, Viewport::default())) {
        Some(Ok(text)) => return Ok(out.write_all(text.as_bytes())?),
        Some(Err(dot::TooManyNodes)) => format!(
            "the graph at step {} has over {} nodes; --at picks another step, and a .png shows the part near the token",
            exploration.history.step(),
            grouped(dot::MOST_NODES as u64)
        ),
        None => format!(
            "{} has no graph; a .dot file needs a recording that ends on a dgoim machine or on uam",
            exploration.setup.spec.name()
        ),
    };
    Err(ExportError::Impossible(why))
}

fn draw(app: &App, theme: Theme, size: Size) -> (Buffer, Geometry) {
    let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
    let geometry = ui::draw(app, theme, &mut buffer).geometry;
    (buffer, geometry)
}

/// What a document is about: the first line of the source's comment, or else its file's name.
fn title(exploration: &Exploration) -> Option<String> {
    let (notes, name) = (&exploration.notes, exploration.setup.source.name());
    let comment = Some(notes.title.trim_end_matches('.'))
        .filter(|title| !title.is_empty() && notes.written_for.is_none());
    let file = name.rsplit(['/', '\\']).next().filter(|name| !name.is_empty() && !name.starts_with('<'));
    comment.or(file).map(crate::syntax::text::printable)
}
