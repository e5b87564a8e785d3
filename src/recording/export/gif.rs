//! An animated GIF. Each frame holds only the cells that have changed.

use std::io::{self, Write};
use std::time::Duration;

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::ExportError;
use super::film::FrameSink;
use super::lzw::Compressor;
use super::palette::Background;
use super::raster::{Raster, UNCHANGED};
use crate::ui;

/// More would compress worse.
const SHADES: u8 = 7;
/// In hundredths of a second. Browsers slow a shorter frame down to ten.
const SHORTEST_DELAY: u16 = 2;

pub(super) struct Gif {
    encoder: Option<Encoder<Vec<u8>>>,
    raster: Raster,
    compressor: Compressor,
    shown: Option<Buffer>,
    /// Held back, since its time grows if the next screen is the same.
    pending: Option<Frame<'static>>,
}

impl Gif {
    pub(super) fn new(size: Size, background: Background, scale: f64) -> Result<Self, ExportError> {
        let raster = Raster::new(size, background, scale, SHADES)?;
        let (width, height) = raster.picture(size);
        let mut encoder = Encoder::new(Vec::new(), width as u16, height as u16, &raster.palette())
            .map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder: Some(encoder), raster, compressor: Compressor::new(), shown: None, pending: None })
    }

    /// The frame that turns the screen last shown into `screen`; none if they are the same.
    fn difference(&mut self, screen: &Buffer) -> Option<Frame<'static>> {
        let shown = self.shown.replace(screen.clone());
        let has_changed = |(place, cell): &(Rect, &Cell)| {
            shown.as_ref().is_none_or(|shown| {
                let was_hidden = place.x > 0 && shown[(place.x - 1, place.y)].symbol().width() > 1;
                was_hidden || shown[(place.x, place.y)] != **cell
            })
        };
        let changed: Vec<(Rect, &Cell)> = ui::cells(screen).filter(has_changed).collect();
        let patch = match shown {
            None => self.raster.whole(screen.area.as_size(), &changed),
            Some(_) => self.raster.patch(&changed)?,
        };
        Some(Frame {
            left: patch.left as u16,
            top: patch.top as u16,
            width: patch.width as u16,
            height: patch.height as u16,
            dispose: DisposalMethod::Keep,
            transparent: shown.map(|_| UNCHANGED),
            buffer: self.compressor.compress(&patch.pixels).into(),
            ..Frame::default()
        })
    }

    fn write_pending(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (Some(mut frame), Some(encoder)) = (self.pending.take(), &mut self.encoder) else {
            return Ok(());
        };
        frame.delay = frame.delay.max(SHORTEST_DELAY);
        encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
        out.write_all(&std::mem::take(encoder.get_mut()))
    }
}

impl FrameSink for Gif {
    fn frame(
        &mut self,
        screen: &Buffer,
        _caption: &str,
        hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if let Some(frame) = self.difference(screen) {
            self.write_pending(out)?;
            self.pending = Some(frame);
        }
        if let Some(frame) = &mut self.pending {
            frame.delay = frame.delay.saturating_add((hold.as_millis() / 10).try_into().unwrap_or(u16::MAX));
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_pending(out)?;
        let trailer = self.encoder.take().map(Encoder::into_inner).transpose().map_err(io::Error::other)?;
        out.write_all(&trailer.unwrap_or_default())
    }

    fn warning(&self) -> Option<String> {
        self.raster.warning()
    }
}
