//! The cells of the pane. Wires that meet in a cell join there, and what falls outside is dropped.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::block::{Point, at};
use crate::syntax::Charset;
use crate::view::{Line, Marks, Role, Span, ascii};

/// By the weights of a cell's arms in base 3: left, right, up and down, from the least digit.
const JUNCTIONS: &str = " ╴╸╶─╾╺╼━╵┘┙└┴┵┕┶┷╹┚┛┖┸┹┗┺┻╷┐┑┌┬┭┍┮┯│┤┥├┼┽┝┾┿╿┦┩┞╀╃┡╄╇╻┒┓┎┰┱┏┲┳╽┧┪┟╁╅┢╆╈┃┨┫┠╂╉┣╊╋";

const LEFT: usize = 0;
const RIGHT: usize = 1;
const UP: usize = 2;
const DOWN: usize = 3;

/// The later wins where wires share a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stroke {
    Light,
    Heavy,
    Double,
}

#[derive(Clone, Copy)]
struct Junction {
    arms: [u8; 4],
    stroke: Stroke,
    role: Role,
    /// Some wire runs straight through, level and upright. If both, they cross and do not join.
    through: [bool; 2],
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Blank,
    Wire(Junction),
    Glyph(char, Role),
    Text(&'a str, Role, Marks),
    /// The second half of a wide character.
    Covered,
}

pub(super) struct Canvas<'a> {
    origin: Point,
    width: i32,
    height: i32,
    cells: Vec<Cell<'a>>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(origin: Point, width: i32, height: i32) -> Self {
        Self { origin, width, height, cells: vec![Cell::Blank; (width * height) as usize] }
    }

    pub(super) fn shows(&self, point: Point) -> bool {
        self.index(point).is_some()
    }

    /// Whether a cell is in view, and holds nothing but a level wire at most.
    pub(super) fn is_free(&self, point: Point) -> bool {
        let cell = self.index(point).map(|index| self.cells[index]);
        matches!(cell, Some(Cell::Blank | Cell::Wire(Junction { arms: [_, _, 0, 0], .. })))
    }

    pub(super) fn glyph(&mut self, point: Point, glyph: char, role: Role) {
        self.set(point, Cell::Glyph(glyph, role));
    }

    /// Blanks the cells on either side of a text, where they hold nothing but a level wire.
    pub(super) fn set_apart(&mut self, start: Point, width: usize) {
        for x in [start.x - 1, start.x + width as i32] {
            let Some(index) = self.index(at(x, start.y)).filter(|_| width > 0) else { continue };
            if matches!(self.cells[index], Cell::Wire(Junction { arms: [_, _, 0, 0], .. })) {
                self.cells[index] = Cell::Blank;
            }
        }
    }

    /// The visible cells of a level or upright stretch, with both its ends.
    pub(super) fn stretch(&self, from: Point, to: Point) -> impl Iterator<Item = Point> + use<> {
        let clip = |from: i32, to: i32, start: i32, room: i32| {
            from.min(to).max(start)..=from.max(to).min(start + room - 1)
        };
        let columns = clip(from.x, to.x, self.origin.x, self.width);
        clip(from.y, to.y, self.origin.y, self.height)
            .flat_map(move |y| columns.clone().map(move |x| at(x, y)))
    }

    pub(super) fn text(&mut self, mut point: Point, spans: &'a [Span]) {
        for span in spans {
            for grapheme in span.text.graphemes(true) {
                let width = grapheme.width() as i32;
                let is_whole = self.shows(point) && self.shows(at(point.x + width - 1, point.y));
                for offset in 0..width {
                    let cell = match (is_whole, offset) {
                        (false, _) => Cell::Blank,
                        (true, 0) => Cell::Text(grapheme, span.role, span.marks),
                        (true, _) => Cell::Covered,
                    };
                    self.set(at(point.x + offset, point.y), cell);
                }
                point.x += width;
            }
        }
    }

    pub(super) fn wire(&mut self, points: &[Point], stroke: Stroke, role: Role) {
        for (from, to) in points.iter().zip(&points[1..]).filter(|(from, to)| from != to) {
            let is_upright = from.x == to.x;
            let (backward, forward) = if is_upright { (UP, DOWN) } else { (LEFT, RIGHT) };
            let (first, last) =
                (at(from.x.min(to.x), from.y.min(to.y)), at(from.x.max(to.x), from.y.max(to.y)));
            for point in self.stretch(first, last) {
                let Some(index) = self.index(point) else { continue };
                let mut junction = match self.cells[index] {
                    Cell::Wire(junction) if junction.stroke > stroke => junction,
                    Cell::Wire(junction) => Junction { stroke, role, ..junction },
                    _ => Junction { arms: [0; 4], stroke, role, through: [false; 2] },
                };
                let weight = if stroke == Stroke::Heavy { 2 } else { 1 };
                for (arm, is_there) in [(backward, point != first), (forward, point != last)] {
                    junction.arms[arm] = junction.arms[arm].max(weight * u8::from(is_there));
                }
                junction.through[usize::from(is_upright)] |= point != first && point != last;
                self.cells[index] = Cell::Wire(junction);
            }
        }
    }

    pub(super) fn lines(&self, charset: Charset) -> Vec<Line> {
        let line = |row: &[Cell]| {
            let used = row.iter().rposition(|cell| !matches!(cell, Cell::Blank)).map_or(0, |last| last + 1);
            let mut line = Line::default();
            let mut buffer = [0; 4];
            for cell in &row[..used] {
                let (glyph, role) = match *cell {
                    Cell::Blank => (' ', Role::Plain),
                    Cell::Wire(junction) => (junction.glyph(), junction.role),
                    Cell::Glyph(glyph, role) => (glyph, role),
                    Cell::Text(text, role, marks) => {
                        append(&mut line, text, role, marks, charset);
                        continue;
                    }
                    Cell::Covered => continue,
                };
                append(&mut line, glyph.encode_utf8(&mut buffer), role, Marks::empty(), charset);
            }
            line
        };
        self.cells.chunks(self.width.max(1) as usize).map(line).collect()
    }

    fn index(&self, point: Point) -> Option<usize> {
        let (x, y) = (point.x - self.origin.x, point.y - self.origin.y);
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }

    fn set(&mut self, point: Point, cell: Cell<'a>) {
        if let Some(index) = self.index(point) {
            self.cells[index] = cell;
        }
    }
}

impl Junction {
    fn glyph(self) -> char {
        let mut arms = self.arms;
        if self.through == [true; 2] {
            (arms[LEFT], arms[RIGHT]) = (0, 0);
        }
        match (self.stroke, arms.map(|weight| weight > 0)) {
            (Stroke::Double, [true, true, false, false]) => '═',
            (Stroke::Double, [false, false, true, true]) => '║',
            _ => {
                let number = arms.iter().rev().fold(0, |number, &weight| 3 * number + usize::from(weight));
                JUNCTIONS.chars().nth(number).unwrap_or(' ')
            }
        }
    }
}

fn append(line: &mut Line, text: &str, role: Role, marks: Marks, charset: Charset) {
    if line.spans.last().is_none_or(|last| (last.role, last.marks) != (role, marks)) {
        line.spans.push(Span { marks, ..Span::new(String::new(), role) });
    }
    if let Some(last) = line.spans.last_mut() {
        last.text.to_mut().extend(text.chars().map(|glyph| spelt(glyph, charset)));
    }
}

/// In ASCII too, a frame, a wire, a heavy wire and a double one must look different.
pub(super) fn spelt(glyph: char, charset: Charset) -> char {
    match (charset, glyph) {
        (Charset::Unicode, _) => glyph,
        (_, '━') => '=',
        (_, '═' | '║') => '#',
        (_, '╌') => '.',
        _ => ascii::cell(glyph).unwrap_or('_'),
    }
}
