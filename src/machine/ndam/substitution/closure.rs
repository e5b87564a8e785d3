//! How a closure and its bindings are laid out in nodes.

use crate::syntax::calculus::{Label, MOST_PARTS, Name, Node, Nodes, OperatorId, Part, TermId};

/// What takes a name's place, as seen from where the closure stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    Name(Name),
    Term(TermId),
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    /// The name, as seen from the body's root.
    pub(super) index: u32,
    pub(super) occurrences: u32,
    pub(super) value: Bound,
}

#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub(super) body: TermId,
    first_binding: TermId,
    pub(super) binding_count: u32,
    /// About how many nodes unfolding it visits.
    pub(super) cost: u32,
}

impl Closure {
    pub(super) fn of(node: &Node) -> Self {
        let [body, first, count, cost, ..] = node.parts;
        Self {
            body: body.term(),
            first_binding: first.term(),
            binding_count: count.count(),
            cost: cost.count(),
        }
    }

    /// `bindings` has every name that reaches out of the open term `body`, by rising index.
    pub(super) fn node(nodes: &mut impl Nodes, body: TermId, cost: u32, bindings: &[Binding]) -> Node {
        let Node { operator, mut size, .. } = *nodes.node(body);
        let (mut reach, mut rest): (u32, Option<TermId>) = (0, None);
        for &Binding { index, occurrences, value } in bindings.iter().rev() {
            let (part, value_size, value_reach) = match value {
                Bound::Name(name) => (Part::of_name(name), 1, name.reach()),
                Bound::Term(term) => (Part::of_term(term), nodes.node(term).size, nodes.node(term).reach),
            };
            size = size.saturating_add(occurrences.saturating_mul(value_size - 1));
            reach = reach.max(value_reach);
            let next = Part::of_term(rest.unwrap_or_default());
            let parts = [part, next, Part::of_count(index), Part::of_count(occurrences)];
            let are_terms = [matches!(value, Bound::Term(_)), rest.is_some()];
            rest = Some(nodes.keep(own_node(parts, are_terms, (operator, 0, reach))));
        }
        let first = Part::of_term(rest.expect("an open term has a name to bind"));
        let parts = [Part::of_term(body), first, Part::of_count(bindings.len() as u32), Part::of_count(cost)];
        Node { label: Label::RESERVED, ..own_node(parts, [true; 2], (operator, size, reach)) }
    }

    pub(super) fn bindings(self, nodes: &impl Nodes) -> impl Iterator<Item = Binding> {
        let next = |node: &&Node| node.has_subterm(1).then(|| nodes.node(node.parts[1].term()));
        std::iter::successors(Some(nodes.node(self.first_binding)), next).map(|node| {
            let [value, _, index, occurrences, ..] = node.parts;
            let value =
                if node.has_subterm(0) { Bound::Term(value.term()) } else { Bound::Name(value.name()) };
            Binding { index: index.count(), occurrences: occurrences.count(), value }
        })
    }
}

/// Whether a copy of the node goes into this part. It never goes into a closure's body.
pub(super) fn is_copied(node: &Node, at: usize) -> bool {
    node.has_subterm(at) && !(node.is_closure() && at == 0)
}

/// A closure or a binding. Only its first two parts can be subterms.
fn own_node(own: [Part; 4], are_terms: [bool; 2], (operator, size, reach): (OperatorId, u32, u32)) -> Node {
    let mut parts = [Part::default(); MOST_PARTS];
    parts[..own.len()].copy_from_slice(&own);
    let layout = u8::from(are_terms[0]) | u8::from(are_terms[1]) << 1;
    Node { operator, layout, label: Label::default(), size, reach, parts }
}

pub(crate) trait MaybeClosure {
    /// A closure has the operator, size and reach of the term that it stands for, but not its parts.
    fn is_closure(&self) -> bool;
}

impl MaybeClosure for Node {
    #[inline(always)]
    fn is_closure(&self) -> bool {
        self.label == Label::RESERVED
    }
}
