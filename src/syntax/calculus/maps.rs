//! A finite map is a chain of entries with falling keys, so equal maps are equal as terms.

use super::{Grammar, MOST_PARTS, Name, Node, Nodes, OperatorId, OperatorKind, Part, TermId};

/// Puts a key and a value, the first two `parts`, into the map that is the third.
#[cold]
pub(super) fn insert(
    nodes: &mut impl Nodes,
    grammar: &Grammar,
    entry: OperatorId,
    mut parts: [Part; MOST_PARTS],
) -> TermId {
    let mut before: Vec<[Part; MOST_PARTS]> = Vec::new();
    loop {
        let next: Node = *nodes.node(parts[2].term());
        if next.operator != entry || next.parts[0] < parts[0] {
            break;
        }
        before.extend((next.parts[0] != parts[0]).then_some(next.parts));
        parts[2] = next.parts[2];
    }
    let inserted = nodes.build_as_given(grammar, entry, parts);
    before.into_iter().rev().fold(inserted, |rest, mut parts| {
        parts[2] = Part::of_term(rest);
        nodes.build_as_given(grammar, entry, parts)
    })
}

/// Each key of a map, with its value.
pub(crate) fn entries(
    grammar: &Grammar,
    mut read: impl FnMut(TermId) -> Node,
    mut map: TermId,
) -> impl Iterator<Item = (Name, TermId)> {
    std::iter::from_fn(move || {
        let node =
            Some(read(map)).filter(|node| grammar.operator(node.operator).kind == OperatorKind::Entry)?;
        map = node.parts[2].term();
        Some((node.parts[0].name(), node.parts[1].term()))
    })
}
