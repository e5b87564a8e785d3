//! Points the pane at a part of the picture, and paints that part and its legend.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::block::{Block, Outline, Point, Wire, at};
use super::canvas::{Canvas, Stroke, spelt};
use super::excerpt::Key;
use super::{Output, Scene};
use crate::syntax::Charset;
use crate::view::{Content, Line, Marks, Role, Viewport};

const REDEX: Role = Role::Underline(Marks::PREVIEW);
const TRAIL: Role = Role::Underline(Marks::FOCUS);
const NEW: Role = Role::Underline(Marks::CHANGED);
/// A name is written on a wire shorter than this only if room was kept for it.
const LONG_WIRE: i32 = 12;

pub(super) fn paint(picture: &Block, scene: &Scene<Key>, viewport: Viewport, charset: Charset) -> Content {
    let wire_of = |way: &[Output<Key>]| {
        let is_it =
            |wire: &&Wire| wire.output == way.last().copied() && (wire.output.is_some() || wire.is_entry());
        picture.wires.iter().find(is_it)
    };
    let centre = wire_of(&scene.centre).map_or(at(0, 0), |wire| wire.lead);
    let token = scene.token.as_ref().and_then(|token| Some((token, seat(wire_of(&token.way)?, token.doors))));
    let seat = token.map_or(centre, |(_, seat)| seat);
    let columns = Axis::new(0..picture.width() as i32, viewport.width);
    let rows = Axis::new(picture.top()..picture.bottom() + 1, viewport.height);
    let rest = at(columns.rest(centre.x, seat.x), rows.rest(centre.y, seat.y));
    let origin = at(columns.moved(rest.x, viewport.pan), rows.moved(rest.y, viewport.scroll));

    let mut canvas = Canvas::new(origin, columns.room, rows.room);
    let trail = scene.token.as_ref().filter(|token| token.leaves_trail);
    let trodden: FxHashSet<Output<Key>> = trail.iter().flat_map(|token| &token.way).copied().collect();
    let current = trail.and_then(|token| wire_of(&token.way));
    for wire in &picture.wires {
        let tie = wire.name.as_ref().map_or(Role::Plain, |(name, _)| name.role);
        let is_trodden =
            wire.output.map_or(wire.is_entry() && trail.is_some(), |output| trodden.contains(&output));
        if wire.marks.contains(Marks::PREVIEW) {
            canvas.wire(&wire.points, Stroke::Double, REDEX);
        } else if current.is_some_and(|current| std::ptr::eq(current, wire)) {
            canvas.wire(&wire.points, Stroke::Light, tie);
            let behind = wire.points.iter().take_while(|point| point.x < wire.lead.x).copied();
            canvas.wire(&behind.chain([seat]).collect::<Vec<Point>>(), Stroke::Heavy, TRAIL);
        } else if is_trodden {
            canvas.wire(&wire.points, Stroke::Heavy, TRAIL);
        } else {
            canvas.wire(&wire.points, Stroke::Light, tie);
        }
    }
    // Over the wires, so that a wall is whole where one passes through it.
    let mut seen = Marks::empty();
    for frame in &picture.frames {
        seen |= paint_frame(&mut canvas, frame);
    }
    for wire in &picture.wires {
        seen |= paint_signs(&mut canvas, wire, charset);
    }
    for (place, label) in &picture.labels {
        if charset == Charset::Ascii {
            canvas.set_apart(*place, label.width());
        }
        canvas.text(*place, &label.spans);
    }
    for wire in &picture.wires {
        paint_far_end(&mut canvas, wire);
    }
    let mut legend = Legend { line: Line::default(), charset };
    if let Some((token, seat)) = token {
        canvas.glyph(seat, token.sign, Role::Token);
        legend.add(&[token.sign], Role::Token, token.meaning);
    }
    legend.add(if seen.contains(Marks::PREVIEW) { &['═'] } else { &[] }, REDEX, "redex");
    legend.add(if seen.contains(Marks::CHANGED) { &['✦'] } else { &[] }, NEW, "new");
    let (sideways, upright) = (columns.beyond(origin.x), rows.beyond(origin.y));
    let beyond = sideways.into_iter().chain(upright).zip(['◂', '▸', '▴', '▾']);
    legend.add(
        &beyond.filter_map(|(is_cut, sign)| is_cut.then_some(sign)).collect::<Vec<char>>(),
        Role::Faint,
        "more",
    );
    Content {
        lines: canvas.lines(charset),
        scroll: (origin.y - rest.y).into(),
        pan: (origin.x - rest.x).into(),
        more: upright[1],
        legend: legend.line,
    }
}

/// Where the token sits on a wire once it has passed so many doors.
fn seat(wire: &Wire, doors: usize) -> Point {
    let passed = wire.doors.iter().take(doors).next_back();
    at(passed.map_or(wire.lead.x, |&(x, _)| x) + 1, wire.lead.y)
}

/// Returns the marks that are in view.
fn paint_frame<'a>(canvas: &mut Canvas<'a>, frame: &'a Outline) -> Marks {
    let (glyphs, role) = match frame.marks {
        marks if marks.contains(Marks::PREVIEW) => (['═', '║', '╔', '╗', '╚', '╝'], REDEX),
        marks if marks.contains(Marks::CHANGED) => (['╌', '╎', '✦', '✦', '✦', '✦'], NEW),
        _ => (['╌', '╎', '╭', '╮', '╰', '╯'], Role::Faint),
    };
    let (first, last) = (frame.top_left, frame.bottom_right);
    let corners = [first, at(last.x, first.y), at(first.x, last.y), last];
    let mut seen = Marks::empty();
    for (from, to, glyph) in [(0, 1, glyphs[0]), (2, 3, glyphs[0]), (0, 2, glyphs[1]), (1, 3, glyphs[1])] {
        for point in canvas.stretch(corners[from], corners[to]) {
            canvas.glyph(point, glyph, role);
            seen = frame.marks;
        }
    }
    corners.into_iter().zip(&glyphs[2..]).for_each(|(corner, &glyph)| canvas.glyph(corner, glyph, role));
    if frame.caption.width() as i32 + 3 <= last.x - first.x {
        canvas.text(at(first.x + 2, first.y), &frame.caption.spans);
    }
    seen
}

/// Paints what stands on a wire, and returns the marks that are in view.
fn paint_signs<'a>(canvas: &mut Canvas<'a>, wire: &'a Wire, charset: Charset) -> Marks {
    let Point { x, y } = wire.lead;
    for &(x, door) in &wire.doors {
        door.into_iter().for_each(|door| canvas.glyph(at(x, y), door, Role::Plain));
    }
    if let Some((name, offset)) = &wire.name {
        let corner = wire.points.iter().map(|point| point.x).find(|&corner| corner > x).unwrap_or(x);
        let free = wire.doors.first().map_or(corner, |&(door, _)| door);
        let is_straight = wire.points.iter().filter(|point| point.x > x).all(|point| point.y == y);
        let is_long = !is_straight || corner - x >= LONG_WIRE || wire.is_one_of_several;
        if is_long && x + offset + (name.width() as i32) < free {
            if charset == Charset::Ascii {
                canvas.set_apart(at(x + offset, y), name.width());
            }
            canvas.text(at(x + offset, y), std::slice::from_ref(name));
        }
    }
    if wire.marks.contains(Marks::CHANGED) {
        canvas.glyph(wire.lead, '✦', NEW);
    }
    if canvas.shows(wire.lead) { wire.marks } else { Marks::empty() }
}

/// Names what a wire leads to at the place where it leaves the pane, if that hides no node.
fn paint_far_end<'a>(canvas: &mut Canvas<'a>, wire: &'a Wire) {
    if wire.far_end.width() == 0 || wire.points.last().is_none_or(|end| canvas.shows(*end)) {
        return;
    }
    let leaving = wire.points.iter().zip(&wire.points[1..]).rev().find_map(|(&from, &to)| {
        let distance = |point: &Point| (point.x - to.x).abs() + (point.y - to.y).abs();
        Some((canvas.stretch(from, to).min_by_key(distance)?, to))
    });
    let Some((last, to)) = leaving else { return };
    let width = wire.far_end.width() as i32;
    let (sign, start) = match (to.x > last.x, to.y > last.y) {
        (true, _) => ('▸', at(last.x - width, last.y)),
        (false, true) => ('▾', at(last.x + 1, last.y)),
        (false, false) if to.y < last.y => ('▴', at(last.x + 1, last.y)),
        (false, false) => return,
    };
    if (start.x..start.x + width).all(|x| canvas.is_free(at(x, start.y))) {
        canvas.glyph(last, sign, Role::Faint);
        canvas.text(start, &wire.far_end.spans);
    }
}

struct Legend {
    line: Line,
    charset: Charset,
}

impl Legend {
    fn add(&mut self, signs: &[char], role: Role, meaning: &str) {
        if signs.is_empty() {
            return;
        }
        let gap = if self.line.spans.is_empty() { "" } else { "  " };
        let signs: String = signs.iter().map(|&sign| spelt(sign, self.charset)).collect();
        let entry = Line::plain(gap).with(signs, role).with(format!(" {meaning}"), Role::Faint);
        self.line.spans.extend(entry.respelt(self.charset).spans);
    }
}

/// The columns or the rows of the picture, and how many of them the pane shows.
struct Axis {
    extent: Range<i32>,
    room: i32,
}

impl Axis {
    fn new(extent: Range<i32>, room: usize) -> Self {
        Self { room: room.min(extent.len()) as i32, extent }
    }

    /// The first cell in view: with the centre a little before the middle, or some half panes from there.
    fn rest(&self, centre: i32, token: i32) -> i32 {
        let (notch, half, margin) = ((self.room / 5).max(1), (self.room / 2).max(1), self.room / 8);
        let before = centre - self.extent.start - self.room * 2 / 5 + notch / 2;
        let first = self.moved(self.extent.start, (before / notch * notch).into());
        let (under, over) = (first + margin - token, token - (first + self.room - 1 - margin));
        let halves = |excess: i32| (excess.max(0) + half - 1) / half * half;
        self.moved(first, (halves(over) - halves(under)).into())
    }

    fn moved(&self, first: i32, by: i64) -> i32 {
        by.saturating_add(first.into()).clamp(self.extent.start.into(), (self.extent.end - self.room).into())
            as i32
    }

    /// Whether there is more before and after the view.
    fn beyond(&self, first: i32) -> [bool; 2] {
        [first > self.extent.start, first + self.room < self.extent.end]
    }
}
