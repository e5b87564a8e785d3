//! One screen as a PNG.

use std::io::{self, Write};
use std::time::Duration;

use png::{BitDepth, ColorType, Encoder};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Rect, Size};

use super::ExportError;
use super::film::FrameSink;
use super::palette::Background;
use super::raster::Raster;
use crate::ui;

/// As many as a palette of 256 colours has room for.
const SHADES: u8 = 24;

pub(super) struct Png(Raster);

impl Png {
    pub(super) fn new(size: Size, background: Background, scale: f64) -> Result<Self, ExportError> {
        Raster::new(size, background, scale, SHADES).map(Self)
    }
}

impl FrameSink for Png {
    fn frame(
        &mut self,
        screen: &Buffer,
        _caption: &str,
        _hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let cells: Vec<(Rect, &Cell)> = ui::cells(screen).collect();
        let picture = self.0.whole(screen.area.as_size(), &cells);
        let mut encoder = Encoder::new(out, picture.width as u32, picture.height as u32);
        encoder.set_color(ColorType::Indexed);
        encoder.set_depth(BitDepth::Eight);
        encoder.set_palette(self.0.palette());
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&picture.pixels)?;
        Ok(writer.finish()?)
    }

    fn warning(&self) -> Option<String> {
        self.0.warning()
    }
}
