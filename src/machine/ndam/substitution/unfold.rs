//! Looks inside closures.

use rustc_hash::FxHashMap;

use super::Algebra;
use super::closure::{Binding, Bound, Closure};
use super::{Copier, Failure, Image, MaybeClosure, Renaming, Scratch};
use crate::syntax::calculus::{Name, Node, Nodes, TermId};

/// The first id of an [`Unfolding`]'s own nodes. No store reaches it.
const PRIVATE: u32 = 0xE << 28;

/// The same term, with an operator's own node at its root.
pub(crate) fn unfolded(algebra: &Algebra, nodes: &mut impl Nodes, mut term: TermId) -> TermId {
    while nodes.node(term).is_closure() {
        let closure = Closure::of(nodes.node(term));
        let bindings: Vec<Binding> = closure.bindings(nodes).collect();
        term = if bindings.iter().all(|it| it.value == Bound::Name(Name::Index(it.index))) {
            closure.body
        } else {
            let (mut scratch, copy_budget) =
                (Scratch::default(), algebra.thresholds.copy_budget + u64::from(closure.cost));
            let copy = Copier::new(algebra, nodes, &mut scratch, copy_budget, u64::MAX)
                .copy(closure.body, &bindings);
            copy.expect("every name is bound, and there is no limit")
        };
    }
    term
}

impl Renaming for Vec<Binding> {
    fn image(&self, name: Name) -> Result<Image, Failure> {
        let Name::Index(index) = name else { return Ok(Image::Name(name)) };
        Ok(match self[self.partition_point(|binding| binding.index < index)].value {
            Bound::Name(name) => Image::Name(name),
            Bound::Term(term) => Image::Term(term, 0),
        })
    }
}

/// Reads terms as if there were no closures. What it unfolds it keeps to itself.
pub(crate) struct Unfolding<'a, N> {
    algebra: &'a Algebra,
    shared: &'a N,
    private: Vec<Node>,
    unfolded: FxHashMap<TermId, TermId>,
}

impl<'a, N: Nodes> Unfolding<'a, N> {
    pub(crate) fn new(algebra: &'a Algebra, shared: &'a N) -> Self {
        Self { algebra, shared, private: Vec::new(), unfolded: FxHashMap::default() }
    }

    /// The operator at the term's root. The ids of its subterms may mean something only here.
    #[inline(always)]
    pub(crate) fn read(&mut self, term: TermId) -> Node {
        match *self.node(term) {
            node if node.is_closure() => self.read_closure(term),
            node => node,
        }
    }

    #[cold]
    fn read_closure(&mut self, closure: TermId) -> Node {
        let known = self.unfolded.get(&closure).copied();
        let term = known.unwrap_or_else(|| unfolded(self.algebra, self, closure));
        self.unfolded.insert(closure, term);
        *self.node(term)
    }
}

impl<N: Nodes> Nodes for Unfolding<'_, N> {
    #[inline(always)]
    fn node(&self, id: TermId) -> &Node {
        match id.0.checked_sub(PRIVATE) {
            Some(at) => &self.private[at as usize],
            None => self.shared.node(id),
        }
    }

    fn keep(&mut self, node: Node) -> TermId {
        TermId(PRIVATE + self.private.keep(node).0)
    }
}
