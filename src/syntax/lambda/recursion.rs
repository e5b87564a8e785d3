//! Finds the forms that a recursive definition takes as it unfolds, so that they can keep its name.
//!
//! A definition `C F` is recursive if head reduction leads in a few steps to `F r`, where r is one of the
//! terms on the way. That holds for any fixed-point combinator C, whoever has defined it.

use super::{Index, Node, NodeId, Nodes};

const LARGEST_COMBINATOR: u64 = 60;
const MOST_STEPS: usize = 4;

/// The terms from the definition itself up to the one that comes back at each call.
pub(super) fn unfoldings(nodes: &mut Nodes, definition: NodeId) -> Option<(Vec<NodeId>, usize)> {
    let Node::App(combinator, functional) = nodes.get(definition) else { return None };
    if nodes.size(combinator) > LARGEST_COMBINATOR || !matches!(nodes.get(functional), Node::Lam(..)) {
        return None;
    }
    let mut unfolding = Unfolding { nodes, functional, fuel: 2_000 };
    let mut terms: Vec<NodeId> = vec![definition];
    for _ in 0..MOST_STEPS {
        let next = unfolding.contract_head(terms[terms.len() - 1])?;
        if let Node::App(function, again) = unfolding.nodes.get(next)
            && function == functional
        {
            let again = unfolding.without_eta(again);
            let recurring = terms.iter().position(|&term| unfolding.are_same(term, again))?;
            return Some((terms, recurring));
        }
        terms.push(next);
    }
    None
}

/// These walks never enter the functional, and the fuel bounds their depth in the rest.
struct Unfolding<'a> {
    nodes: &'a mut Nodes,
    functional: NodeId,
    fuel: u32,
}

impl Unfolding<'_> {
    fn contract_head(&mut self, term: NodeId) -> Option<NodeId> {
        self.fuel = self.fuel.checked_sub(1)?;
        let Node::App(function, argument) = self.nodes.get(term) else { return None };
        match self.nodes.get(function) {
            _ if function == self.functional => None,
            Node::Lam(_, body) => self.substitute(body, 0, argument),
            _ => self.contract_head(function).map(|function| self.nodes.add(Node::App(function, argument))),
        }
    }

    /// `value` is closed.
    fn substitute(&mut self, term: NodeId, depth: u32, value: NodeId) -> Option<NodeId> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = match self.nodes.get(term) {
            _ if term == self.functional => return Some(term),
            Node::Var(Index(index), _) if index == depth => return Some(value),
            Node::Var(..) | Node::Free(_) => return Some(term),
            Node::Lam(name, body) => Node::Lam(name, self.substitute(body, depth + 1, value)?),
            Node::App(left, right) => {
                Node::App(self.substitute(left, depth, value)?, self.substitute(right, depth, value)?)
            }
            Node::Sub { .. } => return None,
        };
        Some(self.nodes.add(node))
    }

    /// The `r` of `λv. r v`, which call by value needs.
    fn without_eta(&self, term: NodeId) -> NodeId {
        match self.nodes.get(term) {
            Node::Lam(_, body) if let Node::App(function, _) = self.nodes.get(body) => function,
            _ => term,
        }
    }

    fn are_same(&self, one: NodeId, other: NodeId) -> bool {
        match (self.nodes.get(one), self.nodes.get(other)) {
            _ if one == other || [one, other].contains(&self.functional) => one == other,
            (Node::Var(one, _), Node::Var(other, _)) => one == other,
            (Node::Lam(_, one), Node::Lam(_, other)) => self.are_same(one, other),
            (Node::App(t, s), Node::App(u, r)) => self.are_same(t, u) && self.are_same(s, r),
            _ => false,
        }
    }
}
