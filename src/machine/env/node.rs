//! How closures, environments and frames are packed into the cells of one heap, with their sizes.

use crate::machine::store::{Cell, Heap, Ref};
use crate::syntax::Symbol;

/// The local environment ⋆, the empty context ■ and the empty stack ▲.
pub(super) const NONE: Ref = Ref::NIL;

/// What `left` and `right` hold is shown in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `n`
    Var,
    /// `λ.l`
    Lam,
    /// `l k`
    App,
    /// `l[ε]`
    Closure,
    /// `l·ε`
    Cons,
    /// `ε∘φ`
    Compose,
    /// `⇑ε`
    Lift,
    /// `↑`
    Shift,
    Id,
    /// `□ k :: E`
    InFunction,
    /// `l □ :: E`
    InArgument,
    /// `λ :: E`, with `E` on the right
    InBody,
    /// An entry of the DAM's stack, and the entries under it.
    Entry,
    /// The cell at [`NONE`].
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// Searched, and no redex found.
    Ev,
    /// Searched, with no redex found, and stands for a λ.
    EvLambda,
    /// An environment in which the DAM's look-up led nowhere.
    Var,
}

/// A de Bruijn index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Index(pub(super) u32);

impl Index {
    pub(super) const ZERO: Self = Self(0);
    /// Past all binders at any depth, so that a definition with a free variable can be shared. Every
    /// such index takes the same steps.
    pub(super) const FREE: Self = Self(3 << 30);

    pub(super) fn is_free(self) -> bool {
        self.0 >= 1 << 31
    }

    pub(super) fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    pub(super) fn successor(self) -> Self {
        Self(self.0 + 1)
    }

    /// The n of n+1.
    pub(super) fn predecessor(self) -> Option<Self> {
        self.0.checked_sub(1).map(Self)
    }
}

/// Term nodes add up. Environments are shared, so only the longest chain of their cells counts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    nodes: u32,
    chain: u32,
}

impl Size {
    pub(super) const NODE: Self = Self { nodes: 1, chain: 0 };

    #[inline(always)]
    pub(super) fn with(self, other: Self) -> Self {
        Self { nodes: self.nodes + other.nodes, chain: self.chain.max(other.chain) }
    }

    /// The size of an environment cell that holds this and `other`. A bound term can end a chain.
    #[inline(always)]
    fn link(self, other: Self) -> Self {
        Self { nodes: 0, chain: self.nodes.max(self.chain).max(other.chain) + 1 }
    }

    pub(super) fn nodes(self) -> u64 {
        self.nodes.into()
    }

    #[inline(always)]
    pub(super) fn total(self) -> u64 {
        u64::from(self.nodes) + u64::from(self.chain)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) mark: Mark,
    /// On a term or a frame, the definition that it is, from 1; 0 for none. On an entry, its step.
    pub(super) note: u16,
    /// The user's name for the variable that this node is or binds.
    pub(super) name: Symbol,
    /// A variable keeps its index here.
    pub(super) left: Ref,
    pub(super) right: Ref,
    pub(super) size: Size,
}

impl Cell for Node {
    #[inline(always)]
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        match self.kind {
            Kind::Var => self,
            _ => Self { left: replace(self.left), right: replace(self.right), ..self },
        }
    }
}

impl Node {
    #[inline(always)]
    pub(super) fn new(kind: Kind, left: Ref, right: Ref, size: Size) -> Self {
        Self { kind, mark: Mark::None, note: 0, name: Symbol::from_number(0), left, right, size }
    }

    #[inline(always)]
    pub(super) fn var(index: Index, name: Symbol) -> Self {
        Self { name, ..Self::new(Kind::Var, Ref::from_bits(index.0), NONE, Size::NODE) }
    }

    #[inline(always)]
    pub(super) fn index(&self) -> Index {
        Index(self.left.bits())
    }

    #[inline(always)]
    pub(super) fn marked(self, mark: Mark) -> Self {
        Self { mark, ..self }
    }

    /// Whether it would make a redex in function position.
    #[inline(always)]
    pub(super) fn is_lambda(&self) -> bool {
        self.kind == Kind::Lam || self.mark == Mark::EvLambda
    }
}

/// The heap, with the constructors that keep sizes right.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) heap: Heap<Node>,
    pub(super) id: Ref,
    pub(super) shift: Ref,
}

impl std::ops::Index<Ref> for Cells {
    type Output = Node;

    #[inline(always)]
    fn index(&self, cell: Ref) -> &Node {
        self.heap.get(cell)
    }
}

impl Cells {
    pub(super) fn new() -> Self {
        let leaf = |kind: Kind| Node::new(kind, NONE, NONE, Size::default());
        let mut heap: Heap<Node> = Heap::new(leaf(Kind::End));
        let (id, shift) = (heap.add_pinned(leaf(Kind::Id)), heap.add_pinned(leaf(Kind::Shift)));
        Self { heap, id, shift }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, node: Node) -> Ref {
        self.heap.add(node)
    }

    #[inline(always)]
    pub(super) fn lam(&self, name: Symbol, body: Ref) -> Node {
        Node { name, ..Node::new(Kind::Lam, body, NONE, self[body].size.with(Size::NODE)) }
    }

    #[inline(always)]
    pub(super) fn app(&self, function: Ref, argument: Ref) -> Node {
        let size = self[function].size.with(self[argument].size).with(Size::NODE);
        Node::new(Kind::App, function, argument, size)
    }

    #[inline(always)]
    pub(super) fn closure(&self, term: Ref, env: Ref) -> Node {
        let Size { nodes, chain } = self[term].size;
        Node::new(Kind::Closure, term, env, Size { nodes, chain: chain.max(self[env].size.chain) })
    }

    #[inline(always)]
    pub(super) fn cons(&mut self, name: Symbol, term: Ref, rest: Ref) -> Ref {
        self.add(Node { name, ..Node::new(Kind::Cons, term, rest, self[term].size.link(self[rest].size)) })
    }

    /// `ε•ρ`, where `ε•⋆ = ε`.
    #[inline(always)]
    pub(super) fn compose(&mut self, first: Ref, then: Ref) -> Ref {
        match then {
            NONE => first,
            _ => self.add(Node::new(Kind::Compose, first, then, self[first].size.link(self[then].size))),
        }
    }

    /// `⇑ρ`, where `⇑⋆ = ⋆`.
    #[inline(always)]
    pub(super) fn lift(&mut self, name: Symbol, env: Ref) -> Ref {
        match env {
            NONE => NONE,
            _ => self
                .add(Node { name, ..Node::new(Kind::Lift, env, NONE, self[env].size.link(Size::default())) }),
        }
    }

    /// `stack` with one more entry, which keeps the environment `kept`.
    pub(super) fn entry(&mut self, note: u16, name: Symbol, kept: Ref, stack: Ref) -> Ref {
        let size = self[stack].size.with(self[kept].size).with(Size::NODE);
        self.add(Node { note, name, ..Node::new(Kind::Entry, kept, stack, size) })
    }
}
