//! A piece of the picture, with enough of its outline to fit other pieces to it.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::Output;
use super::excerpt::Key;
use crate::view::{Line, Marks, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub(super) x: i32,
    pub(super) y: i32,
}

pub(super) fn at(x: i32, y: i32) -> Point {
    Point { x, y }
}

/// Its first node is at (0, 0), and nothing lies to the left of that.
#[derive(Default)]
pub(super) struct Block {
    /// The y of the first row.
    top: i32,
    rows: VecDeque<Row>,
    pub(super) labels: Vec<(Point, Line)>,
    pub(super) frames: Vec<Outline>,
    pub(super) wires: Vec<Wire>,
    /// The blocks that were inserted, whose rows are now among this one's.
    parts: Vec<(Point, Block)>,
}

#[derive(Default)]
pub(super) struct Row {
    /// The first free column.
    pub(super) end: i32,
    /// A wire that runs on to the right until its target is placed. No node may stand in its way.
    pub(super) loose: Option<(Key, Box<Wire>)>,
}

pub(super) struct Outline {
    pub(super) top_left: Point,
    pub(super) bottom_right: Point,
    pub(super) marks: Marks,
    pub(super) caption: Line,
}

pub(super) struct Wire {
    /// `None` for the edge into the root, and for the exits of a folded box.
    pub(super) output: Option<Output<Key>>,
    /// Its corners, from a cell of its source's label to a cell of its target's.
    pub(super) points: Vec<Point>,
    /// The first cell of its first level stretch. The star of a new edge goes there, and the token next.
    pub(super) lead: Point,
    /// Where it leaves a frame, in the row of `lead`.
    pub(super) doors: Vec<(i32, Option<char>)>,
    /// Of its target, and how far after `lead` it may be written.
    pub(super) name: Option<(Span, i32)>,
    /// The label of its target, for where the wire leaves the pane.
    pub(super) far_end: Line,
    /// Other wires lead to its target too.
    pub(super) is_one_of_several: bool,
    pub(super) marks: Marks,
}

impl Block {
    pub(super) fn top(&self) -> i32 {
        self.top
    }

    pub(super) fn bottom(&self) -> i32 {
        self.top + self.rows.len() as i32 - 1
    }

    pub(super) fn span(&self) -> RangeInclusive<i32> {
        self.top..=self.bottom()
    }

    pub(super) fn width(&self) -> usize {
        self.end(self.span()) as usize
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    /// The first column that is free in all these rows.
    pub(super) fn end(&self, rows: RangeInclusive<i32>) -> i32 {
        rows.filter_map(|y| self.get(y)).map(|row| row.end).max().unwrap_or(0)
    }

    pub(super) fn get(&self, y: i32) -> Option<&Row> {
        self.rows.get(usize::try_from(y - self.top).ok()?)
    }

    /// The target of the loose wire in a row.
    pub(super) fn awaited(&self, y: i32) -> Option<Key> {
        self.get(y)?.loose.as_ref().map(|&(target, _)| target)
    }

    /// Adds rows as needed.
    pub(super) fn row(&mut self, y: i32) -> &mut Row {
        while y < self.top {
            self.rows.push_front(Row::default());
            self.top -= 1;
        }
        while y > self.bottom() {
            self.rows.push_back(Row::default());
        }
        &mut self.rows[(y - self.top) as usize]
    }

    pub(super) fn occupy(&mut self, rows: RangeInclusive<i32>, end: i32) {
        for y in rows {
            let row = self.row(y);
            row.end = row.end.max(end);
        }
    }

    pub(super) fn label(&mut self, place: Point, label: Line) {
        self.occupy(place.y..=place.y, place.x + label.width() as i32);
        self.labels.push((place, label));
    }

    pub(super) fn insert(&mut self, mut other: Block, origin: Point) {
        for (y, Row { end, mut loose }) in (other.top + origin.y..).zip(std::mem::take(&mut other.rows)) {
            loose.iter_mut().for_each(|(_, wire)| wire.shift(origin));
            let row = self.row(y);
            row.end = row.end.max(end + origin.x);
            row.loose = loose.or(row.loose.take());
        }
        self.parts.push((origin, other));
    }

    /// Gathers the labels, frames and wires of all that was inserted. Doing so once, at the end, keeps
    /// a long chain of nodes from costing its square.
    pub(super) fn flattened(mut self) -> Self {
        while let Some((origin, mut part)) = self.parts.pop() {
            let corners =
                part.frames.iter_mut().flat_map(|frame| [&mut frame.top_left, &mut frame.bottom_right]);
            let places = part.labels.iter_mut().map(|(place, _)| place).chain(corners);
            places.chain(part.parts.iter_mut().map(|(place, _)| place)).for_each(|point| point.shift(origin));
            part.wires.iter_mut().for_each(|wire| wire.shift(origin));
            self.labels.append(&mut part.labels);
            self.frames.append(&mut part.frames);
            self.wires.append(&mut part.wires);
            self.parts.append(&mut part.parts);
        }
        self
    }
}

impl Point {
    fn shift(&mut self, by: Point) {
        *self = at(self.x + by.x, self.y + by.y);
    }
}

impl Wire {
    /// In the whole picture: it is the edge into the root.
    pub(super) fn is_entry(&self) -> bool {
        self.points.first() == Some(&at(0, 0))
    }

    fn shift(&mut self, by: Point) {
        self.points.iter_mut().chain([&mut self.lead]).for_each(|point| point.shift(by));
        self.doors.iter_mut().for_each(|(x, _)| *x += by.x);
    }
}
