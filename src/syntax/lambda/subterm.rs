//! A place in a [`Term`], for looking at it one layer at a time.

use super::{Layer, Node, NodeId, Term};
use crate::syntax::Symbol;

/// A place in a term: at each node from the root, which of its subterms to enter, from 0.
pub(crate) type TermPath = Vec<u8>;

/// An explicit substitution is seen as the redex that it stands for.
#[derive(Clone, Copy)]
pub(crate) struct Subterm<'a> {
    pub(crate) term: &'a Term,
    id: NodeId,
    /// It is the λ of the substitution at `id`.
    is_lambda: bool,
}

impl Term {
    pub(crate) fn whole(&self) -> Subterm<'_> {
        Subterm { term: self, id: self.root(), is_lambda: false }
    }

    /// The applications that have the redex at `path` at their head, outermost first, then the redex and its
    /// function. Each comes with the length of its path.
    pub(crate) fn spine_through(&self, path: &[u8]) -> Vec<(Subterm<'_>, usize)> {
        let (mut spine, mut next) = (Vec::new(), Some(self.whole()));
        for (depth, &which) in path.iter().chain(&[0, 0]).enumerate() {
            let Some(part) = next else { break };
            spine.push((part, depth));
            if depth < path.len() && (which == 1 || part.body().is_some()) {
                spine.clear();
            }
            next = part.child(which);
        }
        spine
    }

    /// The term's nodes in reading order. Terms of one file have the same code exactly if they are α-equivalent.
    pub(crate) fn code(&self) -> Vec<u32> {
        let code = |part: Subterm| match part.layer() {
            Layer::App(..) => 0,
            Layer::Lam(..) => 1,
            Layer::Var(index, _) => 2 + 2 * index.0,
            Layer::Free(name) => 3 + 2 * name.number(),
        };
        self.whole().all().map(code).collect()
    }
}

impl<'a> Subterm<'a> {
    pub(crate) fn layer(self) -> Layer<Self> {
        let at = |id: NodeId| Self { id, is_lambda: false, ..self };
        match self.term.node(self.id) {
            Node::Var(index, name) => Layer::Var(index, name),
            Node::Free(name) => Layer::Free(name),
            Node::Lam(name, body) => Layer::Lam(name, at(body)),
            Node::App(function, argument) => Layer::App(at(function), at(argument)),
            Node::Sub { body, name, .. } if self.is_lambda => Layer::Lam(name, at(body)),
            Node::Sub { argument, .. } => Layer::App(Self { is_lambda: true, ..self }, at(argument)),
        }
    }

    /// The definition or numeral that it was written as.
    pub(crate) fn label(self) -> Option<Symbol> {
        self.term.label(self.id).filter(|_| !self.is_lambda)
    }

    pub(crate) fn text(self, name: Symbol) -> &'a std::rc::Rc<str> {
        self.term.symbols().text(name)
    }

    pub(crate) fn child(self, which: u8) -> Option<Self> {
        match (self.layer(), which) {
            (Layer::Lam(_, child) | Layer::App(child, _), 0) | (Layer::App(_, child), 1) => Some(child),
            _ => None,
        }
    }

    pub(crate) fn at(self, path: &[u8]) -> Option<Self> {
        path.iter().try_fold(self, |part, &which| part.child(which))
    }

    pub(crate) fn function(self) -> Option<Self> {
        if let Layer::App(function, _) = self.layer() { Some(function) } else { None }
    }

    pub(crate) fn body(self) -> Option<Self> {
        if let Layer::Lam(_, body) = self.layer() { Some(body) } else { None }
    }

    pub(crate) fn is_redex(self) -> bool {
        self.function().and_then(Self::body).is_some()
    }

    /// Itself and all inside it, in reading order.
    pub(crate) fn all(self) -> impl Iterator<Item = Self> {
        let mut pending: Vec<Self> = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend([1, 0].into_iter().filter_map(|which| next.child(which)));
            Some(next)
        })
    }

    /// α-equivalence.
    pub(crate) fn is_same_as(self, other: Subterm) -> bool {
        self.all().zip(other.all()).all(|(ours, theirs)| match (ours.layer(), theirs.layer()) {
            (Layer::Var(one, _), Layer::Var(other, _)) => one == other,
            (Layer::Free(one), Layer::Free(other)) => ours.text(one) == theirs.text(other),
            (Layer::Lam(..), Layer::Lam(..)) | (Layer::App(..), Layer::App(..)) => true,
            _ => false,
        })
    }

    /// The smallest part that holds all that differs from `other`.
    pub(crate) fn difference(mut self, mut other: Subterm) -> TermPath {
        let mut path = TermPath::new();
        loop {
            let which: u8 = match (self.layer(), other.layer()) {
                (Layer::Lam(..), Layer::Lam(..)) => 0,
                (Layer::App(_, ours), Layer::App(_, theirs)) if ours.is_same_as(theirs) => 0,
                (Layer::App(ours, _), Layer::App(theirs, _)) if ours.is_same_as(theirs) => 1,
                _ => return path,
            };
            let Some(children) = self.child(which).zip(other.child(which)) else { return path };
            (self, other) = children;
            path.push(which);
        }
    }
}
