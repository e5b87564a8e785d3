//! The one way into a [`Term`] from a machine's own nodes, and the one way out. Neither recurses.

use std::rc::Rc;

use super::{Index, Node, NodeId, Nodes, Term};
use crate::syntax::{Symbol, Symbols};

/// The top of a λ-term whose subterms are `T`s.
#[derive(Clone, Copy)]
pub(crate) enum Layer<T> {
    Var(Index, Symbol),
    Free(Symbol),
    Lam(Symbol, T),
    App(T, T),
}

impl Term {
    /// Builds a term from the top down. `read` is given each part, in reading order, with the number
    /// of λs around it.
    pub(crate) fn build<T, E>(
        symbols: Rc<Symbols>,
        root: T,
        mut read: impl FnMut(T, u32) -> Result<Layer<T>, E>,
    ) -> Result<Self, E> {
        Self::build_with_substitutions(symbols, root, |part, depth| Ok((read(part, depth)?, false)))
    }

    /// Like `build`. Where `read` says `true` of a redex `(λx. t) u`, it builds `t[x←u]`.
    pub(crate) fn build_with_substitutions<T, E>(
        symbols: Rc<Symbols>,
        root: T,
        mut read: impl FnMut(T, u32) -> Result<(Layer<T>, bool), E>,
    ) -> Result<Self, E> {
        /// A node that waits for a subterm.
        enum Waiting<T> {
            Body(Symbol),
            Function { argument: T, is_substitution: bool },
            Argument { function: NodeId },
            Content { name: Symbol, body: NodeId },
        }
        let (mut nodes, mut waiting): (Nodes, Vec<Waiting<T>>) = (Nodes::default(), Vec::new());
        let (mut next, mut depth): (T, u32) = (root, 0);
        loop {
            let (layer, is_substitution) = read(next, depth)?;
            let mut built: NodeId = match layer {
                Layer::Var(index, name) => nodes.add(Node::Var(index, name)),
                Layer::Free(name) => nodes.add(Node::Free(name)),
                Layer::Lam(name, body) => {
                    waiting.push(Waiting::Body(name));
                    (next, depth) = (body, depth + 1);
                    continue;
                }
                Layer::App(function, argument) => {
                    waiting.push(Waiting::Function { argument, is_substitution });
                    next = function;
                    continue;
                }
            };
            next = loop {
                match waiting.pop() {
                    None => return Ok(Self::new(nodes, symbols, built)),
                    Some(Waiting::Body(name)) => {
                        depth -= 1;
                        let outer = waiting
                            .pop_if(|outer| matches!(outer, Waiting::Function { is_substitution: true, .. }));
                        if let Some(Waiting::Function { argument, .. }) = outer {
                            waiting.push(Waiting::Content { name, body: built });
                            break argument;
                        }
                        built = nodes.add(Node::Lam(name, built));
                    }
                    Some(Waiting::Content { name, body }) => {
                        built = nodes.add(Node::Sub { body, name, argument: built })
                    }
                    Some(Waiting::Argument { function }) => built = nodes.add(Node::App(function, built)),
                    Some(Waiting::Function { argument, .. }) => {
                        waiting.push(Waiting::Argument { function: built });
                        break argument;
                    }
                }
            };
        }
    }

    /// Translates the term from the bottom up, and keeps its sharing. `make` is also given the name
    /// of the definition that a node was written as. An explicit substitution becomes a redex.
    pub(crate) fn translate<T: Copy>(&self, mut make: impl FnMut(Layer<T>, Option<Symbol>) -> T) -> T {
        let mut made: Vec<Option<T>> = vec![None; self.root().number() + 1];
        let mut pending: Vec<NodeId> = vec![self.root()];
        loop {
            let id = pending[pending.len() - 1];
            let child = |child: NodeId| made[child.number()].ok_or(child);
            let layer: Result<Layer<T>, NodeId> = match self.node(id) {
                Node::Var(index, name) => Ok(Layer::Var(index, name)),
                Node::Free(name) => Ok(Layer::Free(name)),
                Node::Lam(name, body) => child(body).map(|body| Layer::Lam(name, body)),
                Node::App(left, right) => child(left).and_then(|left| Ok(Layer::App(left, child(right)?))),
                Node::Sub { body, name, argument } => child(body).and_then(|body| {
                    child(argument).map(|argument| Layer::App(make(Layer::Lam(name, body), None), argument))
                }),
            };
            match layer.map(|layer| make(layer, self.label(id))) {
                Ok(root) if id == self.root() => return root,
                Ok(node) => (made[id.number()], _) = (Some(node), pending.pop()),
                Err(child) => pending.push(child),
            }
        }
    }
}
