//! DejaVu Sans Mono, from inside the binary, fitted to a grid of cells.

use ab_glyph::{Font, FontRef, Glyph, PxScale, point};
use ratatui::layout::{Rect, Size};
use ratatui::style::Modifier;
use unicode_normalization::UnicodeNormalization;

pub(super) const CELL_WIDTH: usize = 10;
pub(super) const CELL_HEIGHT: usize = 19;
pub(super) const BASELINE: f32 = 15.0;
/// The size at which a glyph advances by exactly one cell.
pub(super) const EM: f32 = 16.61;
pub(super) const MARGIN: usize = 8;

/// The pixels of a cell at some scale. They are whole numbers, so that lines meet.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) width: usize,
    pub(super) height: usize,
    margin: usize,
}

impl Grid {
    pub(super) fn of_width(width: usize) -> Self {
        Self { width, height: width * CELL_HEIGHT / CELL_WIDTH, margin: width * MARGIN / CELL_WIDTH }
    }

    /// The width and the height of a screen with its margin.
    pub(super) fn picture(self, size: Size) -> (usize, usize) {
        let (right, bottom) = self.corner(Rect::new(size.width, size.height, 0, 0));
        (right + self.margin, bottom + self.margin)
    }

    /// The top left pixel of some cells.
    pub(super) fn corner(self, place: Rect) -> (usize, usize) {
        (self.margin + usize::from(place.x) * self.width, self.margin + usize::from(place.y) * self.height)
    }
}

pub(super) struct Fonts {
    regular: FontRef<'static>,
    bold: FontRef<'static>,
    oblique: FontRef<'static>,
    /// The proportional face has more scripts, for users' names.
    wider: FontRef<'static>,
    /// It has the mathematical italics, Latin and Greek, that come with a term pasted from a PDF.
    italic: FontRef<'static>,
    bold_italic: FontRef<'static>,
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
            italic: load(dejavu::serif::italic()),
            bold_italic: load(dejavu::serif::bold_italic()),
        }
    }

    pub(super) fn regular(&self) -> &FontRef<'static> {
        &self.regular
    }

    /// Characters that take no room, such as joiners, need no glyph.
    pub(super) fn can_draw(&self, c: char) -> bool {
        self.face(c, Modifier::empty()).is_some() || is_invisible(c)
    }

    /// The face that has `c`, in the style if it can be, and the character to ask it for.
    fn face(&self, c: char, style: Modifier) -> Option<(&FontRef<'static>, char)> {
        let styled = match style {
            _ if is_line_art(c) => &self.regular,
            _ if style.contains(Modifier::BOLD) => &self.bold,
            _ if style.contains(Modifier::ITALIC) => &self.oblique,
            _ => &self.regular,
        };
        // A letter of another mathematical alphabet is drawn as its plain form, in a face that sets it apart.
        let plain = std::iter::once(c).nfkd().next().filter(|_| ('\u{1d400}'..'\u{1d800}').contains(&c));
        let own = [styled, &self.regular, &self.wider, &self.italic].map(|face| (face, c));
        let likeness = plain.map(|plain| (&self.bold_italic, plain));
        own.into_iter().chain(likeness).find(|(face, c)| face.glyph_id(*c).0 != 0)
    }

    /// How much of each pixel a grapheme covers, from 0 to 1, in rows `cells` cells wide.
    pub(super) fn coverage(&self, grapheme: &str, style: Modifier, cells: usize, grid: Grid) -> Vec<f32> {
        let (width, scale) = (cells * grid.width, grid.width as f32 / CELL_WIDTH as f32);
        let baseline = (BASELINE * scale).floor();
        let mut coverage: Vec<f32> = vec![0.0; width * grid.height];
        if style.contains(Modifier::UNDERLINED) {
            let top = (baseline + 2.0 * scale) as usize;
            coverage[top * width..(top + scale.ceil() as usize).min(grid.height) * width].fill(1.0);
        }
        for c in grapheme.chars().filter(|&c| !is_invisible(c)) {
            // A character that no face has is drawn as the font's empty box.
            let (face, c) = self.face(c, style).unwrap_or((&self.regular, c));
            let id = face.glyph_id(c);
            let per_unit = EM * scale / face.units_per_em().unwrap_or(2048.0);
            let advance = face.h_advance_unscaled(id) * per_unit;
            let squeeze = (width as f32 / advance).min(1.0);
            let height = face.height_unscaled() * per_unit;
            let left = if advance > 0.0 { (width as f32 - advance * squeeze) / 2.0 } else { width as f32 };
            let glyph = Glyph {
                id,
                scale: PxScale { x: height * squeeze, y: height },
                position: point(left, baseline),
            };
            let Some(outline) = face.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, covered| {
                let (x, y) = (corner.x + x as f32, corner.y + y as f32);
                if (0.0..width as f32).contains(&x) && (0.0..grid.height as f32).contains(&y) {
                    let pixel = &mut coverage[y as usize * width + x as usize];
                    *pixel = (*pixel + covered).min(1.0);
                }
            });
        }
        coverage
    }
}

/// Joiners, marks of direction and variation selectors.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{fe00}'..='\u{fe0f}')
}

/// Box-drawing characters and blocks, which must meet their neighbours exactly.
pub(super) fn is_line_art(c: char) -> bool {
    ('\u{2500}'..='\u{259f}').contains(&c)
}
