//! Cuts a large open term into chunks, and puts each in a closure that binds its names to themselves.

use rustc_hash::FxHashMap;

use super::Algebra;
use super::MaybeClosure;
use super::closure::{Binding, Bound, Closure, is_copied};
use crate::syntax::calculus::{MOST_PARTS, Name, Node, Nodes, Part, Slot, TermId};

/// A chunk has this many more nodes for each name that it must bind, so that a term with as many
/// names as nodes has few closures.
const NODES_PER_NAME: u32 = 4;

/// What a copy of a term would visit.
#[derive(Clone, Copy, Default)]
struct Weight {
    nodes: u32,
    /// The most bindings that one closure among them has.
    names: u32,
}

impl Weight {
    fn of_own(node: &Node) -> Self {
        let names = if node.is_closure() { Closure::of(node).binding_count } else { 0 };
        Self { nodes: 1, names }
    }

    fn of_fresh(closure: &Node) -> Self {
        let own = Self::of_own(closure);
        Self { nodes: own.nodes + own.names, ..own }
    }

    fn with(self, part: Self) -> Self {
        Self { nodes: self.nodes.saturating_add(part.nodes), names: self.names.max(part.names) }
    }

    fn fills_a_chunk(self, algebra: &Algebra, node: &Node) -> bool {
        let room = algebra
            .thresholds
            .chunk
            .saturating_add(self.names.min(node.reach).saturating_mul(NODES_PER_NAME));
        self.nodes > room && node.size > algebra.thresholds.small
    }
}

/// Folds a program as it was read, where subterms come first. Each id goes on standing for its term.
pub(crate) fn fold_in_place(algebra: &Algebra, nodes: &mut Vec<Node>) {
    let mut weights: Vec<Weight> = vec![Weight::default(); nodes.len()];
    for at in 0..weights.len() {
        let node = nodes[at];
        if node.reach > 0 {
            let weight = node.subterms().map(|part| weights[part.0 as usize]);
            weights[at] = weight.fold(Weight::of_own(&node), Weight::with);
        }
        if weights[at].fills_a_chunk(algebra, &node) {
            let body = nodes.keep(node);
            nodes[at] = enclose(algebra, nodes, body, weights[at]);
            weights[at] = Weight::of_fresh(&nodes[at]);
        }
    }
}

/// Remembers the large terms that one reduction has folded, since they may be shared.
#[derive(Default)]
pub(super) struct Folder {
    known: FxHashMap<TermId, (TermId, Weight)>,
}

/// A node whose parts before `slot` have been folded.
struct Folding {
    original: TermId,
    node: Node,
    slot: usize,
    weight: Weight,
}

impl Folder {
    #[inline(always)]
    pub(super) fn forget(&mut self) {
        if !self.known.is_empty() {
            *self = Self::default();
        }
    }

    /// A closure for the open term, in which every open binding is small.
    pub(super) fn fold(&mut self, algebra: &Algebra, nodes: &mut impl Nodes, term: TermId) -> TermId {
        let (folded, weight) = self.chunk(algebra, nodes, term);
        if is_flat(algebra, nodes, folded) {
            return folded;
        }
        let closure = enclose(algebra, nodes, folded, weight);
        let folded = nodes.keep(closure);
        self.known.insert(term, (folded, Weight::of_fresh(&closure)));
        folded
    }

    fn chunk(&mut self, algebra: &Algebra, nodes: &mut impl Nodes, term: TermId) -> (TermId, Weight) {
        let begin = |original: TermId, &node: &Node| Folding {
            original,
            node,
            slot: 0,
            weight: Weight::of_own(&node),
        };
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let (mut top, mut stack): (Folding, Vec<Folding>) = (begin(term, nodes.node(term)), Vec::new());
        loop {
            let is_open =
                |at: &usize| is_copied(&top.node, *at) && nodes.node(top.node.parts[*at].term()).reach > 0;
            let (part, weight) = match (top.slot..MOST_PARTS).find(is_open) {
                Some(at) => {
                    top.slot = at;
                    let part = top.node.parts[at].term();
                    let Some(&known) = self.known.get(&part) else {
                        stack.push(std::mem::replace(&mut top, begin(part, nodes.node(part))));
                        continue;
                    };
                    known
                }
                None => {
                    let finished = self.finish(algebra, nodes, &top);
                    let Some(outer) = stack.pop() else { return finished };
                    top = outer;
                    finished
                }
            };
            top.node.parts[top.slot] = Part::of_term(part);
            (top.slot, top.weight) = (top.slot + 1, top.weight.with(weight));
        }
    }

    fn finish(&mut self, algebra: &Algebra, nodes: &mut impl Nodes, folding: &Folding) -> (TermId, Weight) {
        let &Folding { original, node, weight, .. } = folding;
        let term = if node.parts == nodes.node(original).parts { original } else { nodes.keep(node) };
        let finished = if weight.fills_a_chunk(algebra, &node) && !is_flat(algebra, nodes, term) {
            let closure = enclose(algebra, nodes, term, weight);
            (nodes.keep(closure), Weight::of_fresh(&closure))
        } else {
            (term, weight)
        };
        if node.size > algebra.thresholds.chunk {
            self.known.insert(original, finished);
        }
        finished
    }
}

fn is_flat(algebra: &Algebra, nodes: &impl Nodes, term: TermId) -> bool {
    let is_light = |binding: Binding| match binding.value {
        Bound::Name(_) => true,
        Bound::Term(term) => nodes.node(term).reach == 0 || nodes.node(term).size <= algebra.thresholds.small,
    };
    let node = nodes.node(term);
    node.is_closure() && Closure::of(node).bindings(nodes).all(is_light)
}

fn enclose(algebra: &Algebra, nodes: &mut impl Nodes, body: TermId, weight: Weight) -> Node {
    let mut mentions = outer_mentions(algebra, nodes, body);
    mentions.sort_unstable_by_key(|(index, _)| *index);
    let bind = |same: &[(u32, u32)]| {
        let (index, occurrences) =
            (same[0].0, same.iter().map(|(_, times)| *times).fold(0, u32::saturating_add));
        Binding { index, occurrences, value: Bound::Name(Name::Index(index)) }
    };
    let bindings: Vec<Binding> = mentions.chunk_by(|one, other| one.0 == other.0).map(bind).collect();
    Closure::node(nodes, body, weight.nodes, &bindings)
}

/// Each mention of an index that reaches out of the term, with the number of occurrences it stands for.
fn outer_mentions(algebra: &Algebra, nodes: &impl Nodes, term: TermId) -> Vec<(u32, u32)> {
    let mut mentions: Vec<(u32, u32)> = Vec::new();
    let mut pending: Vec<(Bound, u32, u32)> = vec![(Bound::Term(term), 0, 1)];
    while let Some((next, inside, times)) = pending.pop() {
        let node = match next {
            Bound::Term(term) => nodes.node(term),
            Bound::Name(name) => {
                if let Some(Name::Index(index)) = name.outside(inside) {
                    mentions.push((index, times));
                }
                continue;
            }
        };
        if node.reach <= inside {
            continue;
        }
        if node.is_closure() {
            let bindings = Closure::of(node).bindings(nodes);
            pending.extend(bindings.map(|it| (it.value, inside, times.saturating_mul(it.occurrences))));
            continue;
        }
        for (slot, part) in algebra.operator(node.operator).slots.iter().zip(node.parts) {
            match slot {
                Slot::Term { binders, .. } => {
                    pending.push((Bound::Term(part.term()), inside + binders.count(), times))
                }
                Slot::Name(_) => pending.push((Bound::Name(part.name()), inside, times)),
                Slot::Binder(_) => {}
            }
        }
    }
    mentions
}
