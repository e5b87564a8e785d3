//! An animated GIF. Each frame holds only the cells that have changed.

use std::io::{self, Write};
use std::time::Duration;

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Modifier};
use rustc_hash::FxHashMap;

use super::font::{CELL_HEIGHT, CELL_WIDTH, Fonts};
use super::palette::{Background, Rgb};
use super::{ExportError, FrameSink};
use crate::ui::{self, Theme};

/// The shades between the paper and each ink, for smooth edges. More would compress worse.
const SHADES: u8 = 7;
const PAPER: u8 = 0;
const UNCHANGED: u8 = 1;
const FIRST_SHADE: u8 = 2;
const MARGIN: usize = 8;
const MOST_PIXELS: usize = 40_000_000;

pub(super) struct Gif {
    encoder: Option<Encoder<Vec<u8>>>,
    background: Background,
    inks: Vec<Rgb>,
    fonts: Fonts,
    /// Each pixel's shade, from 0 for the paper.
    glyphs: FxHashMap<(String, Modifier), Vec<u8>>,
    shown: Option<Buffer>,
    /// Held back, since its time grows if the next screen is the same.
    pending: Option<Frame<'static>>,
}

impl Gif {
    pub(super) fn new(size: Size, background: Background) -> Result<Self, ExportError> {
        let (width, height) = pixels(Rect::new(0, 0, size.width, size.height), MARGIN);
        if width * height > MOST_PIXELS {
            return Err(ExportError::Impossible(format!(
                "a GIF of {width}×{height} pixels is too large; lower --size"
            )));
        }
        let inks: Vec<Rgb> =
            [Color::Reset].into_iter().chain(Theme::colours()).map(|colour| background.ink(colour)).collect();
        let paper = background.paper();
        let shades = inks
            .iter()
            .flat_map(|&ink| (1..=SHADES).map(move |shade| paper.toward(ink, shade.into(), SHADES.into())));
        let palette: Vec<u8> =
            [paper, paper].into_iter().chain(shades).flat_map(|Rgb(parts)| parts).collect();
        let mut encoder =
            Encoder::new(Vec::new(), width as u16, height as u16, &palette).map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let (fonts, glyphs) = (Fonts::new(), FxHashMap::default());
        Ok(Self { encoder: Some(encoder), background, inks, fonts, glyphs, shown: None, pending: None })
    }

    /// The frame that turns the screen last shown into `screen`; none if they are the same.
    fn difference(&mut self, screen: &Buffer) -> Option<Frame<'static>> {
        let shown = self.shown.replace(screen.clone());
        let before: FxHashMap<Rect, &Cell> = shown.iter().flat_map(ui::cells).collect();
        let changed: Vec<(Rect, &Cell)> =
            ui::cells(screen).filter(|(place, cell)| before.get(place) != Some(cell)).collect();
        let bounds = changed.iter().map(|(place, _)| *place).reduce(Rect::union)?;
        let (margin, blank) = if shown.is_none() { (MARGIN, PAPER) } else { (0, UNCHANGED) };
        let (width, height) = pixels(bounds, margin);
        let mut image: Vec<u8> = vec![blank; width * height];
        for (place, cell) in changed {
            let ink =
                self.inks.iter().position(|&ink| ink == self.background.ink_of(cell)).unwrap_or(0) as u8;
            let cells = usize::from(place.width);
            let shades = self.glyphs.entry((cell.symbol().to_owned(), cell.modifier)).or_insert_with(|| {
                let coverage = self.fonts.coverage(cell.symbol(), cell.modifier, cells);
                coverage.into_iter().map(|covered| (covered * f32::from(SHADES)).round() as u8).collect()
            });
            let left = margin + usize::from(place.x - bounds.x) * CELL_WIDTH;
            let top = margin + usize::from(place.y - bounds.y) * CELL_HEIGHT;
            for (y, row) in shades.chunks(shades.len() / CELL_HEIGHT).enumerate() {
                for (pixel, &shade) in
                    image[(top + y) * width + left..][..cells * CELL_WIDTH].iter_mut().zip(row)
                {
                    *pixel = if shade == 0 { PAPER } else { FIRST_SHADE + ink * SHADES + shade - 1 };
                }
            }
        }
        Some(Frame {
            left: (MARGIN - margin + usize::from(bounds.x) * CELL_WIDTH) as u16,
            top: (MARGIN - margin + usize::from(bounds.y) * CELL_HEIGHT) as u16,
            dispose: DisposalMethod::Keep,
            ..Frame::from_indexed_pixels(width as u16, height as u16, image, shown.map(|_| UNCHANGED))
        })
    }

    fn write_pending(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (Some(frame), Some(encoder)) = (self.pending.take(), &mut self.encoder) else { return Ok(()) };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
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
            frame.delay = frame.delay.saturating_add((hold.as_millis() / 10) as u16);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_pending(out)?;
        let trailer = self.encoder.take().map(Encoder::into_inner).transpose().map_err(io::Error::other)?;
        out.write_all(&trailer.unwrap_or_default())
    }
}

fn pixels(area: Rect, margin: usize) -> (usize, usize) {
    (usize::from(area.width) * CELL_WIDTH + 2 * margin, usize::from(area.height) * CELL_HEIGHT + 2 * margin)
}
