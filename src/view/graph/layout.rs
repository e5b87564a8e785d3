//! Places nodes and routes wires.
//!
//! Unshared nodes form trees, in which each leaf has a row to itself. An edge to a shared node is a
//! leaf whose wire runs on to the right. Once all its users are placed, the shared node goes to the
//! nearest free place beyond them, and one upright wire gathers its uses.

use rustc_hash::FxHashSet;

use super::block::{Block, Outline, Point, Wire, at};
use super::excerpt::{Excerpt, Key, Showing};
use super::{Edge, Frame, Output, Scene};
use crate::syntax::Charset;
use crate::view::{Line, Marks, Role, Span};

/// How many rows are tried for a shared node before the one below everything else.
const ROWS_TRIED: i32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    Compact,
    /// Longer edges, and real wires back to binders.
    Roomy,
}

struct Layout<'a> {
    excerpt: &'a Excerpt<'a>,
    spacing: Spacing,
    /// The least length of an edge: room for a star and the token.
    gap: i32,
    /// The blank at each end of an edge, within its length. ASCII needs one, as its wires look like text.
    padding: i32,
    /// How many frames stand around the node being placed.
    frames: usize,
    /// Shared nodes that were placed in the tree of their only user.
    inlined: FxHashSet<Key>,
}

pub(super) fn lay_out(excerpt: &Excerpt, scene: &Scene<Key>, spacing: Spacing, charset: Charset) -> Block {
    let looks_like_text = scene.token.as_ref().is_some_and(|token| token.may_look_like_text);
    let padding = i32::from(charset == Charset::Ascii);
    let gap = (2 + i32::from(spacing == Spacing::Roomy || looks_like_text)).max(2 + 2 * padding);
    let mut layout = Layout { excerpt, spacing, gap, padding, frames: 0, inlined: FxHashSet::default() };
    let mut picture = Block::default();
    let root = at(1 + layout.gap, 0);
    picture.label(at(0, 0), Line::new(if scene.is_cropped { "…" } else { "○" }, Role::Faint));
    picture.wires.push(wire(None, vec![at(0, 0), root], at(1 + padding, 0), scene.entry_marks));
    picture.insert(layout.tree(scene.root), root);
    layout.place_bound(&mut picture, None, root.x);
    for y in picture.span() {
        // Only a node that is used outside the node that binds it leaves a wire loose.
        if let Some((_, mut wire)) = picture.row(y).loose.take() {
            let end = at(picture.row(y).end, y);
            wire.points.push(end);
            picture.wires.push(*wire);
            picture.label(end, Line::new("…", Role::Faint));
        }
    }
    picture
}

fn wire(output: Option<Output<Key>>, points: Vec<Point>, lead: Point, marks: Marks) -> Wire {
    Wire {
        output,
        points,
        lead,
        doors: Vec::new(),
        name: None,
        far_end: Line::default(),
        is_one_of_several: false,
        marks,
    }
}

impl Layout<'_> {
    /// A node with all that only it leads to, and the shared nodes that it binds.
    fn tree(&mut self, key: Key) -> Block {
        let node = self.excerpt.node(key);
        let is_folded = self.excerpt.showing(key) == Some(Showing::Folded);
        let label = self.label(key, is_folded);
        let width = (label.width() as i32).max(1);
        // The wires of a folded box hang from its door, and those of an open one from inside its frame.
        let (trunk, mut start): (i32, i32) = match &node.frame {
            Some(_) if is_folded => (width - 1, width),
            Some(_) if node.outputs.len() > 1 => (width + 1, width + 2),
            _ => (0, width),
        };
        let mut block = Block::default();
        block.label(at(0, 0), label);
        let frame = node.frame.as_ref().filter(|_| !is_folded);
        self.frames += usize::from(frame.is_some());
        for (number, edge) in self.excerpt.edges(key).enumerate() {
            let output = Output(key, number);
            let (far_end, target) = self.far_end(output, &edge);
            let y = if number == 0 { 0 } else { block.bottom() + 1 - far_end.top() };
            let points = if number == 0 { vec![at(0, 0)] } else { vec![at(trunk, 0), at(trunk, y)] };
            let mut wire =
                wire((!is_folded).then_some(output), points, at(start + self.padding, y), edge.marks);
            let end = at(start + self.gap, y);
            match target {
                Some(target) => self.leave_loose(&mut block, wire, target, edge.name),
                None => {
                    wire.points.push(end);
                    block.wires.push(wire);
                    block.insert(far_end, end);
                }
            }
            start = trunk + 1;
        }
        self.place_bound(&mut block, Some(key), width + self.gap);
        self.wire_back(&mut block, key);
        if let Some(frame) = frame {
            self.frames -= 1;
            enclose(&mut block, frame, self.padding);
        }
        block
    }

    fn label(&self, key: Key, is_folded: bool) -> Line {
        let node = self.excerpt.node(key);
        let mut label = node.label.clone();
        if let Some(frame) = node.frame.as_ref().filter(|_| is_folded) {
            label = label.with("[", Role::Faint).then(frame.summary.clone()).with("]", Role::Faint);
            let door = frame.door.filter(|_| !frame.exits.is_empty());
            label.spans.extend(door.map(|door| Span::new(door.to_string(), Role::Plain)));
        } else if let Some(name) = &node.name {
            label = label.then(" ");
            label.spans.push(name.clone());
        }
        label
    }

    /// What an edge ends in, or else the node that its wire must wait for.
    fn far_end(&mut self, output: Output<Key>, edge: &Edge<Key>) -> (Block, Option<Key>) {
        let excerpt = self.excerpt;
        let target = excerpt.node(edge.to);
        let name = || Line { spans: target.name.iter().cloned().collect() };
        let stub = |label: Line| {
            let mut block = Block::default();
            block.label(at(0, 0), label);
            (block, None)
        };
        let back = Line::new("↩", Role::Faint);
        if edge.is_back && excerpt.home(output.0) == Some(edge.to) {
            let is_wired =
                self.spacing == Spacing::Roomy && target.outputs.len() == 1 && target.frame.is_none();
            if is_wired { (Block::default(), Some(edge.to)) } else { stub(back) }
        } else if edge.is_back || excerpt.closes_cycle(output) {
            stub(back.then(if target.name.is_some() { name() } else { target.label.clone() }))
        } else if excerpt.showing(edge.to).is_none() {
            stub(name().with("…", Role::Faint))
        } else if !excerpt.is_shared(edge.to) {
            (self.tree(edge.to), None)
        } else if excerpt.uses(edge.to) > 1 || excerpt.home(edge.to).is_some() || self.frames > 0 {
            (Block::default(), Some(edge.to))
        } else {
            self.inlined.insert(edge.to);
            (self.tree(edge.to), None)
        }
    }

    /// Room is kept for the name only where there are several uses to tell from other wires.
    fn leave_loose(&self, block: &mut Block, mut wire: Wire, target: Key, name: Option<Span>) {
        let name = name.or_else(|| self.excerpt.node(target).name.clone());
        wire.far_end = self.label(target, false);
        wire.is_one_of_several = self.excerpt.uses(target) > 1;
        let room = name.as_ref().filter(|_| wire.is_one_of_several).map_or(0, Span::width) as i32;
        let Point { x, y } = wire.lead;
        let offset = self.gap - self.padding;
        wire.name = name.map(|name| (name, offset));
        block.occupy(y..=y, x + offset + if room > 0 { room + 1 + self.padding } else { 0 });
        block.row(y).loose = Some((target, Box::new(wire)));
    }

    /// One that nothing uses goes on a row of its own, at `margin`.
    fn place_bound(&mut self, block: &mut Block, home: Option<Key>, margin: i32) {
        for &key in self.excerpt.bound_by(home) {
            if self.inlined.contains(&key) {
                continue;
            }
            let tree = self.tree(key);
            let uses: Vec<i32> = block.span().filter(|&y| block.awaited(y) == Some(key)).collect();
            let below = block.bottom() + 1 - tree.top();
            let (Some(&first), Some(&last)) = (uses.first(), uses.last()) else {
                block.insert(tree, at(margin, below));
                continue;
            };
            let taken = |y: i32| y + tree.top()..=y + tree.bottom();
            let gathered = |y: i32| first.min(y)..=last.max(y);
            let is_free = |&y: &i32| taken(y).all(|y| block.awaited(y).is_none_or(|awaited| awaited == key));
            let places = (first..below.min(first + ROWS_TRIED)).filter(is_free).chain([below]).map(|y| {
                let upright = block.end(gathered(y));
                let beside = taken(y).filter(|row| !uses.contains(row)).map(|y| block.end(y..=y) + 1).max();
                let x = if first == last && y == first { upright } else { upright + 2 + self.padding };
                (at(x.max(beside.unwrap_or(0)), y), upright)
            });
            let growth =
                |y: i32| (block.top() - y - tree.top()).max(0) + (y + tree.bottom() - block.bottom()).max(0);
            let cost = |(place, _): &(Point, i32)| place.x + 2 * (place.y - first) + 8 * growth(place.y);
            let Some((place, upright)) = places.min_by_key(cost) else { continue };
            block.occupy(gathered(place.y), place.x.min(upright + 2));
            for y in uses {
                if let Some((_, mut wire)) = block.row(y).loose.take() {
                    wire.points.extend([at(upright, y), at(upright, place.y), place]);
                    block.wires.push(*wire);
                }
            }
            block.insert(tree, place);
        }
    }

    /// Leads the wires that wait for `key` round under its tree, and up into it.
    fn wire_back(&self, block: &mut Block, key: Key) {
        if self.excerpt.bound_by(Some(key)).is_empty() {
            return;
        }
        for y in block.span() {
            if let Some((_, mut wire)) = block.row(y).loose.take_if(|(target, _)| *target == key) {
                let (x, under) = (block.end(y..=block.bottom()), block.bottom() + 1);
                wire.points.extend([at(x, y), at(x, under), at(0, under), at(0, 0)]);
                block.wires.push(*wire);
                block.occupy(y..=under, x + 1);
            }
        }
    }
}

fn enclose(block: &mut Block, frame: &Frame<Key>, padding: i32) {
    let padded = |y: i32| block.end(y..=y) + i32::from(block.awaited(y).is_none());
    let right = block.span().map(padded).max().unwrap_or(0);
    let (top, bottom) = (block.top() - 1, block.bottom() + 1);
    for y in top..=bottom {
        let row = block.row(y);
        row.end = right + 1;
        if let Some((_, wire)) = &mut row.loose {
            wire.doors.push((right, frame.door));
            // The token may stand just outside the door.
            row.end += 1 + padding;
        }
    }
    let (marks, caption) = (frame.marks, frame.caption.clone());
    block.frames.push(Outline { top_left: at(0, top), bottom_right: at(right, bottom), marks, caption });
}
