//! Draws one screen after another into an animation or a still picture.
//!
//! A picture that shrinks to fit has to know all its frames first, so it goes through them again:
//! for its width, for its rows, and to write them.

use std::io::{self, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Size;

use super::fit::{self, UsedRows};
use super::take::{Take, Turn};
use super::{ExportError, Format, Style, cast, draw, front, gif, png, start, svg};
use crate::app::{App, RecordedAction};
use crate::recording::{Entry, LONGEST_PAUSE, PACE, Player, Recording};

/// A format that shows screens.
pub(super) trait FrameSink {
    fn frame(
        &mut self,
        screen: &Buffer,
        caption: &str,
        hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// What the file fails to show.
    fn warning(&self) -> Option<String> {
        None
    }
}

/// Where the screens come from.
pub(super) enum Frames {
    /// One after each action. The player starts again, with a new app, for each pass.
    Recorded {
        recording: Rc<Recording>,
        player: Option<Player>,
        done: usize,
        last: usize,
        is_spare: bool,
    },
    Take(Box<Take>),
    /// The app as it stands.
    Still {
        is_spare: bool,
    },
}

enum Pass {
    /// With the width that the frames so far need.
    Width(u16),
    Rows(UsedRows),
    Write(Box<dyn FrameSink>, Option<UsedRows>),
}

pub(super) struct Film {
    frames: Frames,
    style: Style,
    pass: Option<Pass>,
}

impl Frames {
    /// The first `last` entries.
    pub(super) fn recorded(player: &Player, last: usize, style: &Style) -> Self {
        let recording = player.recording.clone();
        let is_spare = match &style.panes {
            Some(names) => !names.is_empty(),
            None => recording.entries[..last]
                .iter()
                .any(|entry| matches!(entry.recorded, RecordedAction::Panes(_))),
        };
        Self::Recorded { recording, player: None, done: 0, last, is_spare }
    }

    fn advance(&mut self, app: &mut App, style: &Style, deadline: Instant) -> Result<Turn, ExportError> {
        match self {
            Self::Take(take) => Ok(take.advance(app, deadline)),
            Self::Still { .. } => {
                app.work(deadline);
                Ok(if app.is_busy() { Turn::NotYet } else { Turn::Frame { is_last: true } })
            }
            Self::Recorded { recording, player, done, last, .. } => {
                let player = player.get_or_insert_with(|| {
                    let started = start(recording.clone(), style);
                    *app = started.1;
                    started.0
                });
                // Panes or a second machine that are chosen at once are part of the first frame.
                let is_setup = |entry: &&Entry| {
                    matches!(entry.recorded, RecordedAction::Panes(_) | RecordedAction::Beside(_))
                };
                let opening = recording.entries[1..*last].iter().take_while(is_setup);
                let target = if *done == 0 { 1 + opening.count() } else { *done + 1 };
                if !player.play_to(target, app, deadline)? {
                    return Ok(Turn::NotYet);
                }
                *done = target;
                Ok(Turn::Frame { is_last: done == last })
            }
        }
    }

    fn rewind(&mut self) {
        match self {
            Self::Recorded { player, done, .. } => (*player, *done) = (None, 0),
            Self::Take(take) => take.rewind(),
            Self::Still { .. } => {}
        }
    }
}

impl Film {
    pub(super) fn new(frames: Frames, style: &Style) -> Self {
        Self { frames, style: style.clone(), pass: None }
    }

    pub(super) fn progress(&self) -> (u64, u64) {
        match &self.frames {
            Frames::Recorded { done, last, .. } => (*done as u64, *last as u64),
            Frames::Take(take) => take.progress(),
            Frames::Still { .. } => (0, 1),
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        if let Some(Pass::Write(sink, _)) = &self.pass { sink.warning() } else { None }
    }

    pub(super) fn resume(
        &mut self,
        app: &mut App,
        out: &mut dyn Write,
        deadline: Instant,
    ) -> Result<bool, ExportError> {
        loop {
            let mut pass = self.pass.take().map_or_else(|| self.first_pass(app), Ok)?;
            if let Turn::Frame { is_last } = self.frames.advance(app, &self.style, deadline)? {
                let (screen, geometry) = draw(app, self.style.theme, self.style.size);
                match &mut pass {
                    Pass::Width(width) => *width = fit::needed_width(app, &screen, &geometry).max(*width),
                    Pass::Rows(rows) => rows.add(&screen),
                    Pass::Write(sink, rows) => {
                        let cropped = rows.as_ref().map(|rows| rows.crop(&screen));
                        sink.frame(
                            cropped.as_ref().unwrap_or(&screen),
                            &app.caption,
                            self.hold(is_last),
                            out,
                        )?;
                    }
                }
                if is_last {
                    self.frames.rewind();
                    pass = match pass {
                        Pass::Width(width) => {
                            self.style.size.width = width;
                            Pass::Rows(UsedRows::new(self.style.size))
                        }
                        Pass::Rows(rows) => Pass::Write(self.sink(rows.size(), true)?, Some(rows)),
                        Pass::Write(mut sink, rows) => {
                            sink.finish(out)?;
                            self.pass = Some(Pass::Write(sink, rows));
                            return Ok(true);
                        }
                    };
                }
            }
            self.pass = Some(pass);
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
    }

    fn first_pass(&self, app: &App) -> Result<Pass, ExportError> {
        let is_spare = match self.frames {
            Frames::Recorded { is_spare, .. } | Frames::Still { is_spare } => is_spare,
            Frames::Take(_) => !front(app).shown.is_empty(),
        };
        Ok(match (is_spare, self.style.is_clean) {
            (true, _) if !self.style.keeps_width => Pass::Width(0),
            (false, false) => Pass::Write(self.sink(self.style.size, false)?, None),
            _ => Pass::Rows(UsedRows::new(self.style.size)),
        })
    }

    fn sink(&self, size: Size, is_shrunk: bool) -> Result<Box<dyn FrameSink>, ExportError> {
        let Style { background, scale, .. } = self.style;
        Ok(match self.style.format {
            // A size that nobody asked for can have a row to spare, for the cursor at the end.
            Format::Cast => {
                Box::new(cast::Cast::new(Size { height: size.height + u16::from(is_shrunk), ..size }))
            }
            Format::Gif => Box::new(gif::Gif::new(size, background, scale)?),
            Format::Png => Box::new(png::Png::new(size, background, scale)?),
            _ => Box::new(svg::Svg { background, scale }),
        })
    }

    /// How long the frame that has just been drawn stays.
    fn hold(&self, is_last: bool) -> Duration {
        let time = match (&self.frames, self.style.pace) {
            (_, pace) if is_last => LONGEST_PAUSE.max(pace.unwrap_or_default()),
            (Frames::Recorded { recording, done, .. }, None) => recording.pause_after(*done),
            (_, pace) => pace.unwrap_or(PACE),
        };
        time.div_f64(self.style.speed)
    }
}
