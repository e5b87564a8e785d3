//! Draws the part of a directed graph around one place, in box-drawing characters.
//!
//! The caller gives a [`Scene`] and a function that describes one [`Node`] at a time; [`draw`] asks
//! only for about as many nodes as the pane can hold. Edges run from left to right:
//!
//! ```text
//! ○━━@━━D━━f━┳━C₂ f━▶![λy. y]      a node's first output goes right, the others branch off below
//!    │       │                     a shared node is drawn once, where the wires of its uses meet
//!    │  ╭╌╌╌╌╌╌╌╌╌╌╮               a box is a frame, or `![…]` when it is folded
//!    └──!──λx──f───?               a wire leaves a box through a door
//! ```
//!
//! Any graph will do. A node that several edges reach is shared whether or not it says so, and an
//! edge that closes a cycle ends in `↩` and its target's name.
//!
//! The picture depends on the graph and on [`Scene::centre`], not on the token, so it stands still
//! while only the token moves. The view shifts, by half a pane, when the token would leave it.

mod block;
mod canvas;
pub(crate) mod dot;
mod excerpt;
mod layout;
mod paint;
mod scene;
#[cfg(test)]
mod tests;

use std::hash::Hash;

pub(crate) use scene::{Edge, Folding, Frame, Node, Output, Scene, Token};

use super::{Content, Line, Role, Viewport};
use crate::syntax::Charset;
use block::Block;
use excerpt::GraphSource;
use layout::Spacing;

/// How many nodes are drawn: one for this many cells of the pane, within these bounds. The upper
/// bound also limits how deep the layout recurses.
const CELLS_PER_NODE: usize = 12;
const FEWEST_NODES: usize = 64;
const FEWEST_UNFOLDED_NODES: usize = 200;
const MOST_NODES: usize = 240;
/// A lower pane is always compact: few pictures would fit it with more room, and the look would flicker.
const TALL: usize = 18;

/// Fills a pane with the scene. `describe` is called at most once for each node.
pub(crate) fn draw<Id: Copy + Eq + Hash>(
    scene: &Scene<Id>,
    describe: impl FnMut(Id) -> Node<Id>,
    viewport: Viewport,
    charset: Charset,
) -> Content {
    let key_rows = if scene.signs.is_empty() {
        0
    } else {
        (viewport.height / 7).min(1 + usize::from(viewport.width < 80))
    };
    let viewport = Viewport { height: viewport.height - key_rows, ..viewport };
    let (mut source, scene) = GraphSource::new(scene, describe, charset);
    let fewest = if scene.folding == Folding::Far { FEWEST_UNFOLDED_NODES } else { FEWEST_NODES };
    let budget = (viewport.width.saturating_mul(viewport.height) / CELLS_PER_NODE).clamp(fewest, MOST_NODES);
    let mut lay_out = |most_boxes: usize, spacing: Spacing| {
        let excerpt = source.excerpt(&scene, budget, most_boxes);
        (layout::lay_out(&excerpt, &scene, spacing, charset), excerpt.open_boxes)
    };
    let fits =
        |block: &Block, width: usize, height: usize| block.width() <= width && block.height() <= height;

    let (mut picture, boxes) = lay_out(usize::MAX, Spacing::Compact);
    if fits(&picture, viewport.width, viewport.height) {
        let roomy = (viewport.height >= TALL).then(|| lay_out(usize::MAX, Spacing::Roomy).0);
        picture = roomy.filter(|roomy| fits(roomy, viewport.width, viewport.height)).unwrap_or(picture);
    } else if scene.folding == Folding::ToFit && boxes > 0 {
        // Opens as many of the nearest boxes as cost no room that the pane lacks.
        (picture, _) = lay_out(0, Spacing::Compact);
        let (width, height) = (picture.width().max(viewport.width), picture.height().max(viewport.height));
        let (mut fitting, mut too_many): (usize, usize) = (0, boxes.min(viewport.height + 1));
        while fitting + 1 < too_many {
            let middle = fitting.midpoint(too_many);
            match lay_out(middle, Spacing::Compact) {
                (wider, _) if fits(&wider, width, height) => (picture, fitting) = (wider, middle),
                _ => too_many = middle,
            }
        }
    }
    let mut content = paint::paint(&picture.flattened(), &scene, viewport, charset);
    let key = key(scene.signs, &content.lines, viewport.width, key_rows, charset);
    if !key.is_empty() {
        content.lines.resize(viewport.height + key_rows - key.len(), Line::default());
        content.lines.extend(key);
    }
    content
}

/// The signs that are in the picture, on at most so many rows.
fn key(
    signs: &[(&'static str, &'static str)],
    picture: &[Line],
    width: usize,
    most_rows: usize,
    charset: Charset,
) -> Vec<Line> {
    let text: String = picture.iter().map(Line::text).collect();
    let mut rows: Vec<Line> = Vec::new();
    for (sign, meaning) in signs {
        let sign: String = sign.chars().map(|glyph| canvas::spelt(glyph, charset)).collect();
        if !text.contains(&sign) {
            continue;
        }
        let entry = Line::new(sign, Role::Strong).with(format!(" {meaning}"), Role::Faint).respelt(charset);
        match rows.pop_if(|row| row.width() + 2 + entry.width() <= width) {
            Some(row) => rows.push(row.then("  ").then(entry)),
            None if rows.len() < most_rows => rows.push(entry),
            None => {}
        }
    }
    rows
}
