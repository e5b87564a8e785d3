//! DejaVu Sans Mono, from inside the binary, fitted to a grid of cells.

use ab_glyph::{Font, FontRef, Glyph, PxScale, point};
use ratatui::style::Modifier;

pub(super) const CELL_WIDTH: usize = 10;
pub(super) const CELL_HEIGHT: usize = 19;
pub(super) const BASELINE: f32 = 15.0;
/// The size at which a glyph advances by exactly one cell.
pub(super) const EM: f32 = 16.61;

pub(super) struct Fonts {
    regular: FontRef<'static>,
    bold: FontRef<'static>,
    oblique: FontRef<'static>,
    /// The proportional face has more scripts, for users' names.
    wider: FontRef<'static>,
}

impl Fonts {
    pub(super) fn new() -> Self {
        let load =
            |bytes: &'static [u8]| FontRef::try_from_slice(bytes).expect("the embedded fonts are valid");
        Self {
            regular: load(dejavu::sans_mono::regular()),
            bold: load(dejavu::sans_mono::bold()),
            oblique: load(dejavu::sans_mono::oblique()),
            wider: load(dejavu::sans::regular()),
        }
    }

    pub(super) fn regular(&self) -> &FontRef<'static> {
        &self.regular
    }

    /// The face that has `c`, in the style if it can be.
    pub(super) fn face(&self, c: char, style: Modifier) -> Option<&FontRef<'static>> {
        let styled = match style {
            _ if is_line_art(c) => &self.regular,
            _ if style.contains(Modifier::BOLD) => &self.bold,
            _ if style.contains(Modifier::ITALIC) => &self.oblique,
            _ => &self.regular,
        };
        [styled, &self.regular, &self.wider].into_iter().find(|face| face.glyph_id(c).0 != 0)
    }

    /// How much of each pixel a grapheme covers, from 0 to 1, in rows `cells` cells wide.
    pub(super) fn coverage(&self, grapheme: &str, style: Modifier, cells: usize) -> Vec<f32> {
        let width = cells * CELL_WIDTH;
        let mut coverage: Vec<f32> = vec![0.0; width * CELL_HEIGHT];
        for c in grapheme.chars() {
            // A character that no face has is drawn as the font's empty box.
            let face = self.face(c, style).unwrap_or(&self.regular);
            let id = face.glyph_id(c);
            let per_unit = EM / face.units_per_em().unwrap_or(2048.0);
            let advance = face.h_advance_unscaled(id) * per_unit;
            let squeeze = (width as f32 / advance).min(1.0);
            let height = face.height_unscaled() * per_unit;
            let left = if advance > 0.0 { (width as f32 - advance * squeeze) / 2.0 } else { width as f32 };
            let glyph = Glyph {
                id,
                scale: PxScale { x: height * squeeze, y: height },
                position: point(left, BASELINE),
            };
            let Some(outline) = face.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, covered| {
                let (x, y) = (corner.x + x as f32, corner.y + y as f32);
                if (0.0..width as f32).contains(&x) && (0.0..CELL_HEIGHT as f32).contains(&y) {
                    let pixel = &mut coverage[y as usize * width + x as usize];
                    *pixel = (*pixel + covered).min(1.0);
                }
            });
        }
        coverage
    }
}

/// Box-drawing characters and blocks, which must meet their neighbours exactly.
pub(super) fn is_line_art(c: char) -> bool {
    ('\u{2500}'..='\u{259f}').contains(&c)
}
