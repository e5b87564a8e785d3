//! Keeps a derived machine's terms in the collected heap.

use super::steps::Ndam;
use crate::machine::store::{Cell, Heap, Ref};
use crate::syntax::calculus::{Node, Nodes, TermId};

impl Ndam {
    /// This happens at most once in a search: the nodes that the search adds afterwards are old from the start.
    #[cold]
    #[inline(never)]
    pub(super) fn collect(&mut self) {
        let parents = self.changed.parts.iter_mut().flatten().map(|(parent, _)| parent);
        let own: Vec<&mut TermId> = parents.chain([&mut self.term]).collect();
        let terms = own.iter().map(|term| **term).chain(self.search.terms());
        let mut roots: Vec<Ref> = terms.map(|term| Ref::from_bits(term.0)).collect();
        let full_collections = self.heap.full_collections();
        self.heap.collect_if_due(&mut roots);
        let has_stayed = |term: TermId| Ref::from_bits(term.0).is_old();
        self.search.forget_answers((self.heap.full_collections() == full_collections).then_some(has_stayed));
        let mut moved = roots.into_iter().map(|root| TermId(root.bits()));
        own.into_iter().zip(&mut moved).for_each(|(term, moved)| *term = moved);
        self.search.move_terms(moved);
    }
}

impl Cell for Node {
    #[inline(always)]
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        self.map_subterms(|term| TermId(replace(Ref::from_bits(term.0)).bits()))
    }
}

impl Nodes for Heap<Node> {
    #[inline(always)]
    fn node(&self, id: TermId) -> &Node {
        self.get(Ref::from_bits(id.0))
    }

    #[inline(always)]
    fn keep(&mut self, node: Node) -> TermId {
        TermId(self.add(node).bits())
    }
}

/// The heap as a search sees it, which adds the nodes of the closures that it unfolds.
pub(super) struct Lasting<'a>(pub(super) &'a mut Heap<Node>);

impl Nodes for Lasting<'_> {
    #[inline(always)]
    fn node(&self, id: TermId) -> &Node {
        self.0.node(id)
    }

    fn keep(&mut self, node: Node) -> TermId {
        TermId(self.0.add_lasting(node).bits())
    }
}

/// The heap before any run, whose nodes all stay where they are.
pub(super) struct Pinning<'a>(pub(super) &'a mut Heap<Node>);

impl Nodes for Pinning<'_> {
    fn node(&self, id: TermId) -> &Node {
        self.0.node(id)
    }

    fn keep(&mut self, node: Node) -> TermId {
        TermId(self.0.add_pinned(node).bits())
    }
}
