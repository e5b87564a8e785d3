//! A whole graph for Graphviz, drawn as the papers draw it: the root at the bottom, and each box a cluster.

use std::fmt::Write;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Node, Output, Scene};
use crate::syntax::text::printable;

/// Graphviz takes minutes over a larger graph, and nobody could read it.
pub(crate) const MOST_NODES: usize = 2_000;

const OPENING: &str = r##"digraph {
  graph [rankdir=BT, ordering=out, nodesep=0.3, ranksep=0.26, fontname="DejaVu Sans", fontsize=10];
  node [shape=box, style=rounded, width=0.35, height=0.3, margin="0.08,0.03", fontname="DejaVu Sans", fontsize=12];
  edge [arrowsize=0.5, fontname="DejaVu Sans", fontsize=10, labelfontsize=7, labelfontcolor="#777777"];
  root [shape=circle, label="", width=0.1, height=0.1];
"##;
const BOX: &str =
    r##"style="dashed,rounded,filled"; color="#777777"; fillcolor="#0000000a"; labelloc=b; labeljust=l;"##;
const DOOR: &str = r#"shape=circle, style=filled, fillcolor=white, fixedsize=true, width=0.24, fontsize=10"#;
const BACK: &str = r##"constraint=false, color="#999999""##;
const TOKEN: &str = r##"color="#d75f00", fontcolor="#d75f00", penwidth=3, arrowsize=0.4, fontsize=12"##;

#[derive(Debug)]
pub(crate) struct TooManyNodes;

/// The nodes in the order in which they were met. A box is known by the number of its door.
struct Whole<Id> {
    nodes: Vec<Node<Id>>,
    numbers: FxHashMap<Id, usize>,
    /// The box around each node; a door is in its own box.
    boxes: Vec<Option<usize>>,
    /// The box around each box.
    outer: Vec<Option<usize>>,
}

/// Only the scene's root and token are used, and of the token's way only its last edge.
pub(crate) fn write<Id: Copy + Eq + Hash>(
    scene: &Scene<Id>,
    describe: impl FnMut(Id) -> Node<Id>,
) -> Result<String, TooManyNodes> {
    let whole = Whole::of(scene.root, describe)?;
    let token = scene.token.as_ref().map(|token| {
        let place = token.way.last().and_then(|Output(id, output)| Some((*whole.numbers.get(id)?, *output)));
        // The arrowheads are for a picture that runs from left to right.
        let sign =
            if matches!(token.sign, '▶' | '◀') { String::new() } else { format!("{} ", token.sign) };
        (place, token.doors, format!("label={}, {TOKEN}", quoted(&format!("  {sign}{}", token.meaning))))
    });
    let mut statements: FxHashMap<Option<usize>, Vec<String>> = FxHashMap::default();
    let mut edges: Vec<String> = vec![match &token {
        Some((None, _, look)) => format!("root -> n0 [{look}];"),
        _ => "root -> n0;".to_owned(),
    }];
    let mut doors: usize = 0;
    for (at, node) in whole.nodes.iter().enumerate() {
        statements.entry(whole.boxes[at]).or_default().push(format!("n{at} [{}];", look(node)));
        for (output, edge) in node.outputs.iter().enumerate() {
            let Some(&target) = whole.numbers.get(&edge.to) else { continue };
            let mut stops: Vec<String> = vec![format!("n{at}")];
            for (left, sign) in whole.doors_between(at, target) {
                doors += 1;
                let door = format!("d{doors} [label={}, {DOOR}];", quoted(&sign.to_string()));
                statements.entry(Some(left)).or_default().push(door);
                stops.push(format!("d{doors}"));
            }
            if doors > MOST_NODES {
                return Err(TooManyNodes);
            }
            stops.push(format!("n{target}"));
            for (passed, ends) in stops.windows(2).enumerate() {
                let mut looks: Vec<String> = Vec::new();
                let is_token = |(place, doors, _): &&(Option<(usize, usize)>, usize, String)| {
                    *place == Some((at, output)) && passed == (*doors).min(stops.len() - 2)
                };
                looks.extend(edge.is_back.then(|| BACK.to_owned()));
                // Graphviz does not keep the order of edges that lead into clusters.
                let is_one_of_several = passed == 0 && node.outputs.len() > 1;
                looks.extend(is_one_of_several.then(|| format!("taillabel={}", output + 1)));
                looks.extend(match (token.as_ref().filter(is_token), &edge.name) {
                    (Some((.., look)), _) => Some(look.clone()),
                    (_, Some(name)) if passed == 0 => {
                        Some(format!("label={}", quoted(&format!(" {}", name.text))))
                    }
                    _ => None,
                });
                let looks = if looks.is_empty() { String::new() } else { format!(" [{}]", looks.join(", ")) };
                edges.push(format!("{} -> {}{looks};", ends[0], ends[1]));
            }
        }
    }
    let edges: String = edges.iter().flat_map(|edge| ["  ", edge, "\n"]).collect();
    Ok(format!("{OPENING}{}{edges}}}\n", whole.clusters(&statements)))
}

impl<Id: Copy + Eq + Hash> Whole<Id> {
    fn of(root: Id, mut describe: impl FnMut(Id) -> Node<Id>) -> Result<Self, TooManyNodes> {
        let (mut nodes, mut numbers): (Vec<Node<Id>>, FxHashMap<Id, usize>) = Default::default();
        let mut pending: Vec<Id> = vec![root];
        while let Some(id) = pending.pop() {
            if numbers.contains_key(&id) {
                continue;
            }
            if nodes.len() == MOST_NODES {
                return Err(TooManyNodes);
            }
            let node = describe(id);
            pending.extend(node.binds.iter().rev().copied().chain(onward(&node).rev()));
            numbers.insert(id, nodes.len());
            nodes.push(node);
        }
        let unplaced: Vec<Option<usize>> = vec![None; nodes.len()];
        let mut whole = Self { nodes, numbers, boxes: unplaced.clone(), outer: unplaced };
        whole.place_in_boxes();
        Ok(whole)
    }

    /// A node lies where its one user does. A shared one lies where its binder does, or outside all boxes.
    fn place_in_boxes(&mut self) {
        let mut users: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        let mut binders: Vec<Option<usize>> = vec![None; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            onward(node).for_each(|id| users[self.numbers[&id]].push(at));
            node.binds.iter().for_each(|id| binders[self.numbers[id]] = Some(at));
        }
        for (at, node) in self.nodes.iter().enumerate() {
            let only_user = if let [user] = users[at][..] { Some(user) } else { None };
            let holder = binders[at].or(only_user.filter(|_| !node.is_shared));
            self.outer[at] = holder.filter(|&holder| holder < at).and_then(|holder| self.boxes[holder]);
            self.boxes[at] = if node.frame.is_some() { Some(at) } else { self.outer[at] };
        }
    }

    /// The boxes that an edge leaves through a door, innermost first, each with the door's sign.
    fn doors_between(&self, source: usize, target: usize) -> Vec<(usize, char)> {
        let around = |node: usize| std::iter::successors(self.boxes[node], |&inner| self.outer[inner]);
        let shared: Vec<usize> = around(target).collect();
        let left = around(source).take_while(|door| !shared.contains(door));
        left.filter_map(|door| Some((door, self.nodes[door].frame.as_ref()?.door?))).collect()
    }

    /// The statements of each box, nested as the boxes are.
    fn clusters(&self, statements: &FxHashMap<Option<usize>, Vec<String>>) -> String {
        const DEEPEST_INDENT: usize = 12;
        let indent = |depth: usize| "  ".repeat(depth.min(DEEPEST_INDENT));
        let mut text = String::new();
        // Each box is met twice: to open it, and to close it.
        let mut pending: Vec<(Option<usize>, usize, bool)> = vec![(None, 0, true)];
        while let Some((place, depth, opens)) = pending.pop() {
            if !opens {
                let _ = writeln!(text, "{}}}", indent(depth));
                continue;
            }
            if let Some((door, frame)) = place.and_then(|door| Some((door, self.nodes[door].frame.as_ref()?)))
            {
                let label = quoted(frame.caption.text().trim());
                let _ = writeln!(text, "{}subgraph cluster_{door} {{ label={label}; {BOX}", indent(depth));
                pending.push((place, depth, false));
            }
            for statement in statements.get(&place).into_iter().flatten() {
                let _ = writeln!(text, "{}{statement}", indent(depth + 1));
            }
            let inner =
                (0..self.nodes.len()).filter(|&at| self.boxes[at] == Some(at) && self.outer[at] == place);
            pending.extend(inner.rev().map(|door| (Some(door), depth + 1, true)));
        }
        text
    }
}

fn onward<Id: Copy>(node: &Node<Id>) -> impl DoubleEndedIterator<Item = Id> {
    node.outputs.iter().filter(|edge| !edge.is_back).map(|edge| edge.to)
}

fn look<Id>(node: &Node<Id>) -> String {
    let name = node.name.as_ref().map(|name| format!(" {}", name.text)).unwrap_or_default();
    match (node.label.text() + &name, &node.frame) {
        (label, _) if label.is_empty() => "shape=point, width=0.05, height=0.05".to_owned(),
        (label, Some(frame)) if frame.door.is_some() => format!("label={}, {DOOR}", quoted(&label)),
        (label, _) if node.is_shared => {
            format!(r##"label={}, style="rounded,filled", fillcolor="#dcecf7""##, quoted(&label))
        }
        (label, _) => format!("label={}", quoted(&label)),
    }
}

/// Graphviz reads both backslashes and HTML's entities in a label.
fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
