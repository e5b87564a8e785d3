//! Paints a screen's cells as pixels, each a position in one small palette.

use ratatui::buffer::Cell;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Modifier};
use rustc_hash::FxHashMap;

use super::ExportError;
use super::font::{CELL_WIDTH, Fonts, Grid};
use super::palette::{Background, Rgb};
use crate::syntax::text::grouped;
use crate::ui::Theme;

pub(super) const PAPER: u8 = 0;
/// For a pixel that an animation leaves as it was.
pub(super) const UNCHANGED: u8 = 1;
const FIRST_SHADE: u8 = 2;
const MOST_PIXELS: usize = 40_000_000;
/// A GIF gives its sides in sixteen bits.
const LONGEST_SIDE: usize = u16::MAX as usize;

pub(super) struct Raster {
    grid: Grid,
    background: Background,
    inks: Vec<Rgb>,
    /// The number of shades between the paper and each ink, for smooth edges.
    shades: u8,
    fonts: Fonts,
    /// The pixels of each grapheme, by its ink and its style.
    glyphs: FxHashMap<(u8, Modifier), FxHashMap<String, Vec<u8>>>,
}

/// Some pixels, and where they belong in the whole picture.
pub(super) struct Patch {
    pub(super) left: usize,
    pub(super) top: usize,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) pixels: Vec<u8>,
}

impl Raster {
    pub(super) fn new(
        size: Size,
        background: Background,
        scale: f64,
        shades: u8,
    ) -> Result<Self, ExportError> {
        let grid = Grid::of_width((CELL_WIDTH as f64 * scale).round() as usize);
        let fits = |grid: Grid| {
            let (width, height) = grid.picture(size);
            width * height <= MOST_PIXELS && width.max(height) <= LONGEST_SIDE
        };
        if !fits(grid) {
            let (width, height) = grid.picture(size);
            let advice = match (CELL_WIDTH / 2..grid.width).rfind(|&width| fits(Grid::of_width(width))) {
                Some(width) => format!("lower --size, or use --scale {}", width as f64 / CELL_WIDTH as f64),
                None => "lower --size".to_owned(),
            };
            return Err(ExportError::Impossible(format!(
                "a picture of {width}×{height} pixels is too large, as the limit is {} pixels; {advice}",
                grouped(MOST_PIXELS as u64)
            )));
        }
        let inks: Vec<Rgb> =
            [Color::Reset].into_iter().chain(Theme::colours()).map(|colour| background.ink(colour)).collect();
        Ok(Self { grid, background, inks, shades, fonts: Fonts::new(), glyphs: FxHashMap::default() })
    }

    /// Three bytes for each colour.
    pub(super) fn palette(&self) -> Vec<u8> {
        let (paper, most) = (self.background.paper(), u32::from(self.shades));
        let shades =
            self.inks.iter().flat_map(|&ink| (1..=most).map(move |shade| paper.toward(ink, shade, most)));
        [paper, paper].into_iter().chain(shades).flat_map(|Rgb(parts)| parts).collect()
    }

    /// The width and the height of the whole picture, with its margin.
    pub(super) fn picture(&self, size: Size) -> (usize, usize) {
        self.grid.picture(size)
    }

    pub(super) fn whole(&mut self, size: Size, cells: &[(Rect, &Cell)]) -> Patch {
        let (width, height) = self.picture(size);
        self.paint(Patch { left: 0, top: 0, width, height, pixels: vec![PAPER; width * height] }, cells)
    }

    /// The least rectangle around these cells, with all else in it unchanged.
    pub(super) fn patch(&mut self, cells: &[(Rect, &Cell)]) -> Option<Patch> {
        let bounds = cells.iter().map(|(place, _)| *place).reduce(Rect::union)?;
        let (left, top) = self.grid.corner(bounds);
        let (width, height) =
            (usize::from(bounds.width) * self.grid.width, usize::from(bounds.height) * self.grid.height);
        Some(self.paint(Patch { left, top, width, height, pixels: vec![UNCHANGED; width * height] }, cells))
    }

    /// Names the characters that no font has.
    pub(super) fn warning(&self) -> Option<String> {
        const MOST_NAMED: usize = 8;
        let graphemes = self.glyphs.values().flat_map(|glyphs| glyphs.keys());
        let mut missing: Vec<char> =
            graphemes.flat_map(|text| text.chars()).filter(|&c| !self.fonts.can_draw(c)).collect();
        missing.sort_unstable();
        missing.dedup();
        let named: Vec<String> =
            missing.iter().take(MOST_NAMED).map(|&c| format!("{c} (U+{:04X})", c as u32)).collect();
        let more = if missing.len() > MOST_NAMED {
            format!(" and {} more", missing.len() - MOST_NAMED)
        } else {
            String::new()
        };
        (!missing.is_empty()).then(|| {
            format!(
                "the picture has an empty box for {}{more}; .svg and .html use the reader's fonts",
                named.join(", ")
            )
        })
    }

    fn paint(&mut self, mut patch: Patch, cells: &[(Rect, &Cell)]) -> Patch {
        for (place, cell) in cells {
            let colour = self.background.ink_of(cell);
            let ink = self.inks.iter().position(|&ink| ink == colour).unwrap_or(0) as u8;
            let glyphs = self.glyphs.entry((ink, cell.modifier)).or_default();
            if !glyphs.contains_key(cell.symbol()) {
                let pixel = |covered: f32| match (covered * f32::from(self.shades)).round() as u8 {
                    0 => PAPER,
                    shade => FIRST_SHADE + ink * self.shades + shade - 1,
                };
                let coverage =
                    self.fonts.coverage(cell.symbol(), cell.modifier, place.width.into(), self.grid);
                glyphs.insert(cell.symbol().to_owned(), coverage.into_iter().map(pixel).collect());
            }
            let glyph = &glyphs[cell.symbol()];
            let (left, top) = self.grid.corner(*place);
            for (y, row) in glyph.chunks(glyph.len() / self.grid.height).enumerate() {
                let width = row.len().min(usize::from(place.width) * self.grid.width);
                patch.pixels[(top - patch.top + y) * patch.width + left - patch.left..][..width]
                    .copy_from_slice(&row[..width]);
            }
        }
        patch
    }
}
