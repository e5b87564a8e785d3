//! Chooses the nodes to draw, nearest to the centre first, and puts them in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edge, Frame, Node, Output, Scene, Token};
use crate::syntax::Charset;
use crate::view::{Line, Span};

const LONGEST_WAY: usize = 256;
const MOST_OUTPUTS: usize = 64;
const WIDEST_LABEL: usize = 60;
const WIDEST_NAME: usize = 12;
/// How many more nodes are drawn around a token that has walked out of the picture.
const AROUND_TOKEN: usize = 16;

/// A node, numbered in the order in which it was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key(usize);

/// The nodes that have been described so far.
pub(super) struct GraphSource<Id, F> {
    describe: F,
    charset: Charset,
    ids: Vec<Id>,
    keys: FxHashMap<Id, Key>,
    nodes: FxHashMap<Key, Node<Key>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Showing {
    Folded,
    Whole,
}

pub(super) struct Excerpt<'a> {
    nodes: &'a FxHashMap<Key, Node<Key>>,
    showing: FxHashMap<Key, Showing>,
    /// How many boxes are open that need not have been.
    pub(super) open_boxes: usize,
    /// The edges that close a cycle.
    closing: FxHashSet<Output<Key>>,
    uses: FxHashMap<Key, usize>,
    /// The shared nodes that each node binds, and under `None` all others; each after its users.
    bound: FxHashMap<Option<Key>, Vec<Key>>,
    shared: FxHashMap<Key, Option<Key>>,
}

#[derive(Default)]
struct Search {
    showing: FxHashMap<Key, Showing>,
    /// By distance from the centre, then first come first served.
    pending: BinaryHeap<Reverse<(usize, usize, Key)>>,
    queued: usize,
    open_boxes: usize,
}

impl<Id: Copy + Eq + Hash, F: FnMut(Id) -> Node<Id>> GraphSource<Id, F> {
    pub(super) fn new(scene: &Scene<Id>, describe: F, charset: Charset) -> (Self, Scene<Key>) {
        let mut source = Self {
            describe,
            charset,
            ids: Vec::new(),
            keys: FxHashMap::default(),
            nodes: FxHashMap::default(),
        };
        let scene = Scene {
            root: source.key(scene.root),
            is_cropped: scene.is_cropped,
            entry_marks: scene.entry_marks,
            also: source.keys(&scene.also),
            centre: source.way(&scene.centre),
            token: scene.token.as_ref().map(|token| {
                let Token { leaves_trail, doors, may_look_like_text, sign, meaning, .. } = *token;
                Token { way: source.way(&token.way), leaves_trail, doors, may_look_like_text, sign, meaning }
            }),
            folding: scene.folding,
            signs: scene.signs,
        };
        (source, scene)
    }

    /// About `budget` nodes, with at most `most_boxes` open beyond those on the ways.
    pub(super) fn excerpt(&mut self, scene: &Scene<Key>, budget: usize, most_boxes: usize) -> Excerpt<'_> {
        let mut search = Search::default();
        self.follow(&scene.centre, &mut search);
        search.queue(scene.centre.len(), scene.root);
        scene.also.iter().for_each(|&key| search.queue(2, key));
        self.spread(&mut search, budget, most_boxes);
        if let Some(token) = &scene.token {
            search.pending.clear();
            let before = search.showing.clone();
            self.follow(&token.way, &mut search);
            let is_on_rim = search.pending.peek().is_some_and(|Reverse((.., key))| !before.contains_key(key));
            if is_on_rim || search.showing != before {
                self.spread(&mut search, AROUND_TOKEN, 0);
            }
        }
        // The stub of an edge that is cut off still names its target.
        let rim = search.showing.iter().flat_map(|(key, &showing)| edges(&self.nodes[key], showing));
        for edge in rim.collect::<Vec<Edge<Key>>>() {
            self.node(edge.to);
        }
        Excerpt::new(&self.nodes, search, scene)
    }

    /// Shows the nodes on a way, and queues what lies beside it.
    fn follow(&mut self, way: &[Output<Key>], search: &mut Search) {
        for (distance, &Output(key, output)) in way.iter().rev().enumerate() {
            let node = self.node(key);
            if let Some(edge) = node.outputs.get(output).filter(|edge| distance == 0 && !edge.is_back) {
                search.queue(0, edge.to);
            }
            if search.showing.insert(key, Showing::Whole) != Some(Showing::Whole) {
                search.queue_after(distance + 1, node, Showing::Whole);
            }
        }
    }

    fn spread(&mut self, search: &mut Search, mut budget: usize, most_boxes: usize) {
        /// A box that could show no more than this of its content says more when it is folded.
        const WORTH_OPENING: usize = 8;
        while let Some(Reverse((distance, _, key))) = search.pending.pop().filter(|_| budget > 0) {
            if search.showing.contains_key(&key) {
                continue;
            }
            budget -= 1;
            let node = self.node(key);
            let may_open = search.open_boxes < most_boxes && budget > search.pending.len() + WORTH_OPENING;
            let showing = if node.frame.is_none() || may_open { Showing::Whole } else { Showing::Folded };
            search.open_boxes += usize::from(node.frame.is_some() && may_open);
            search.showing.insert(key, showing);
            search.queue_after(distance, node, showing);
        }
    }

    fn node(&mut self, key: Key) -> &Node<Key> {
        if !self.nodes.contains_key(&key) {
            let Node { label, outputs, is_shared, name, binds, frame } = (self.describe)(self.ids[key.0]);
            let charset = self.charset;
            let fit = |name: Span| Span {
                text: Line::plain(name.text).fitted(WIDEST_NAME, charset).text().into(),
                ..name
            };
            let outputs = outputs.into_iter().take(MOST_OUTPUTS);
            let node = Node {
                label: label.fitted(WIDEST_LABEL, charset),
                outputs: outputs
                    .map(|Edge { to, is_back, name, marks }| Edge {
                        to: self.key(to),
                        is_back,
                        name: name.map(fit),
                        marks,
                    })
                    .collect(),
                is_shared,
                name: name.map(fit),
                binds: self.keys(&binds),
                frame: frame.map(|Frame { summary, exits, door, marks, caption }| Frame {
                    summary: summary.fitted(WIDEST_LABEL, charset),
                    exits: self.keys(&exits),
                    door,
                    marks,
                    caption: caption.respelt(charset),
                }),
            };
            self.nodes.insert(key, node);
        }
        &self.nodes[&key]
    }

    fn key(&mut self, id: Id) -> Key {
        *self.keys.entry(id).or_insert_with(|| {
            self.ids.push(id);
            Key(self.ids.len() - 1)
        })
    }

    fn keys(&mut self, ids: &[Id]) -> Vec<Key> {
        ids.iter().take(MOST_OUTPUTS).map(|&id| self.key(id)).collect()
    }

    fn way(&mut self, way: &[Output<Id>]) -> Vec<Output<Key>> {
        let near = &way[way.len().saturating_sub(LONGEST_WAY)..];
        near.iter().map(|&Output(id, output)| Output(self.key(id), output)).collect()
    }
}

impl Search {
    fn queue(&mut self, distance: usize, key: Key) {
        self.pending.push(Reverse((distance, self.queued, key)));
        self.queued += 1;
    }

    fn queue_after(&mut self, distance: usize, node: &Node<Key>, showing: Showing) {
        let targets = edges(node, showing).filter(|edge| !edge.is_back).map(|edge| edge.to);
        for key in targets.chain(binds(node, showing)) {
            if !self.showing.contains_key(&key) {
                self.queue(distance + 1, key);
            }
        }
    }
}

/// A folded box has its exits in place of its outputs.
fn edges(node: &Node<Key>, showing: Showing) -> impl Iterator<Item = Edge<Key>> {
    let (outputs, exits): (&[Edge<Key>], &[Key]) = match (&node.frame, showing) {
        (Some(frame), Showing::Folded) => (&[], &frame.exits),
        _ => (&node.outputs, &[]),
    };
    outputs.iter().cloned().chain(exits.iter().map(|&key| Edge::to(key)))
}

fn binds(node: &Node<Key>, showing: Showing) -> impl Iterator<Item = Key> {
    node.binds.iter().copied().filter(move |_| showing == Showing::Whole)
}

impl<'a> Excerpt<'a> {
    fn new(nodes: &'a FxHashMap<Key, Node<Key>>, search: Search, scene: &Scene<Key>) -> Self {
        let mut excerpt = Self {
            nodes,
            showing: search.showing,
            open_boxes: search.open_boxes,
            closing: FxHashSet::default(),
            uses: FxHashMap::default(),
            bound: FxHashMap::default(),
            shared: FxHashMap::default(),
        };
        excerpt.showing.entry(scene.root).or_insert(Showing::Whole);
        let mut left: FxHashMap<Key, bool> = FxHashMap::default();
        let mut order: Vec<Key> = Vec::new();
        for &start in std::iter::once(&scene.root).chain(&scene.also) {
            if excerpt.showing(start).is_some() && !left.contains_key(&start) {
                excerpt.visit(start, scene.root, &mut left, &mut order);
            }
        }
        let homes = order.iter().flat_map(|&home| excerpt.binds(home).map(move |key| (key, home)));
        let homes: FxHashMap<Key, Key> = homes.collect();
        for &key in order.iter().rev().filter(|&&key| key != scene.root) {
            let home = homes.get(&key).copied();
            if nodes[&key].is_shared || home.is_some() || excerpt.uses(key) != 1 || scene.also.contains(&key)
            {
                excerpt.bound.entry(home).or_default().push(key);
                excerpt.shared.insert(key, home);
            }
        }
        excerpt
    }

    /// Depth first and last output first, so that the reverse of `order` has each node after its users
    /// and otherwise in reading order. `left` says of each node met whether the search has left it.
    fn visit(&mut self, key: Key, root: Key, left: &mut FxHashMap<Key, bool>, order: &mut Vec<Key>) {
        left.insert(key, false);
        let edges: Vec<Edge<Key>> = self.edges(key).collect();
        for (output, edge) in edges.into_iter().enumerate().rev() {
            if edge.is_back || self.showing(edge.to).is_none() {
                continue;
            }
            if edge.to == root || left.get(&edge.to) == Some(&false) {
                self.closing.insert(Output(key, output));
                continue;
            }
            *self.uses.entry(edge.to).or_default() += 1;
            if !left.contains_key(&edge.to) {
                self.visit(edge.to, root, left, order);
            }
        }
        for bound in self.binds(key) {
            if self.showing(bound).is_some() && !left.contains_key(&bound) {
                self.visit(bound, root, left, order);
            }
        }
        left.insert(key, true);
        order.push(key);
    }

    pub(super) fn node(&self, key: Key) -> &'a Node<Key> {
        &self.nodes[&key]
    }

    pub(super) fn showing(&self, key: Key) -> Option<Showing> {
        self.showing.get(&key).copied()
    }

    pub(super) fn edges(&self, key: Key) -> impl Iterator<Item = Edge<Key>> + use<'a> {
        edges(self.node(key), self.showing[&key])
    }

    fn binds(&self, key: Key) -> impl Iterator<Item = Key> + use<'a> {
        binds(self.node(key), self.showing[&key])
    }

    pub(super) fn closes_cycle(&self, output: Output<Key>) -> bool {
        self.closing.contains(&output)
    }

    /// How many of the edges that are drawn lead to a node.
    pub(super) fn uses(&self, key: Key) -> usize {
        self.uses.get(&key).copied().unwrap_or(0)
    }

    pub(super) fn is_shared(&self, key: Key) -> bool {
        self.shared.contains_key(&key)
    }

    /// The node that binds a shared one.
    pub(super) fn home(&self, key: Key) -> Option<Key> {
        self.shared.get(&key).copied().flatten()
    }

    pub(super) fn bound_by(&self, home: Option<Key>) -> &[Key] {
        self.bound.get(&home).map_or(&[], Vec::as_slice)
    }
}
