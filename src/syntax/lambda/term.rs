//! λ-terms in a flat table, so that building, sharing and dropping them never recurse.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::syntax::{Symbol, Symbols};

/// A de Bruijn index, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Index(pub(crate) u32);

/// A node's children always have smaller ids than the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// Ids are dense from 0, so they can index a side table.
    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }
}

/// The symbols on bound variables and binders are only hints for the printer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Var(Index, Symbol),
    Free(Symbol),
    Lam(Symbol, NodeId),
    App(NodeId, NodeId),
    /// `body[name←argument]`, which binds index 0 in the body only.
    Sub {
        body: NodeId,
        name: Symbol,
        argument: NodeId,
    },
}

/// A table of nodes. A node may have several parents, as a definition does.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    nodes: Vec<Node>,
    sizes: Vec<u32>,
    labels: FxHashMap<NodeId, Symbol>,
}

impl Nodes {
    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        let below: u64 = match node {
            Node::Var(..) | Node::Free(_) => 0,
            Node::Lam(_, body) => self.size(body),
            Node::App(left, right) | Node::Sub { body: left, argument: right, .. } => {
                self.size(left).saturating_add(self.size(right))
            }
        };
        self.nodes.push(node);
        self.sizes.push(u32::try_from(below.saturating_add(1)).unwrap_or(u32::MAX));
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// A copy of a node that the stepper can fold back to `name`.
    pub(crate) fn add_labelled(&mut self, id: NodeId, name: Symbol) -> NodeId {
        let copy = self.add(self.get(id));
        self.labels.insert(copy, name);
        copy
    }

    pub(crate) fn get(&self, id: NodeId) -> Node {
        self.nodes[id.number()]
    }

    /// The number of nodes with all sharing unfolded; `u64::MAX` when that is past counting.
    pub(crate) fn size(&self, id: NodeId) -> u64 {
        match self.sizes[id.number()] {
            u32::MAX => u64::MAX,
            size => size.into(),
        }
    }
}

/// A term with no dangling index. Cheap to clone. Equality is α-equivalence.
#[derive(Clone)]
pub(crate) struct Term {
    nodes: Rc<Nodes>,
    symbols: Rc<Symbols>,
    root: NodeId,
}

impl Term {
    pub(crate) fn new(nodes: impl Into<Rc<Nodes>>, symbols: Rc<Symbols>, root: NodeId) -> Self {
        Self { nodes: nodes.into(), symbols, root }
    }

    pub(crate) fn root(&self) -> NodeId {
        self.root
    }

    /// The table is shared by all the terms of a file, so it may hold much else besides this one.
    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.nodes.get(id)
    }

    /// The definition or numeral that this node was written as. Such a node is closed.
    pub(crate) fn label(&self, id: NodeId) -> Option<Symbol> {
        self.nodes.labels.get(&id).copied()
    }

    pub(crate) fn symbols(&self) -> &Rc<Symbols> {
        &self.symbols
    }

    pub(crate) fn size(&self) -> u64 {
        self.nodes.size(self.root)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        if self.size() != other.size() {
            return false;
        }
        let mut pending: Vec<(NodeId, NodeId)> = vec![(self.root, other.root)];
        while let Some((left, right)) = pending.pop() {
            match (self.node(left), other.node(right)) {
                (Node::Var(i, _), Node::Var(j, _)) if i == j => {}
                (Node::Free(x), Node::Free(y)) if self.symbols.text(x) == other.symbols.text(y) => {}
                (Node::Lam(_, t), Node::Lam(_, u)) => pending.push((t, u)),
                (Node::App(t, s), Node::App(u, r))
                | (Node::Sub { body: t, argument: s, .. }, Node::Sub { body: u, argument: r, .. }) => {
                    pending.extend([(s, r), (t, u)]);
                }
                _ => return false,
            }
        }
        true
    }
}
