//! Terms as flat nodes. Bound names of every sort are de Bruijn indices in one numbering.

use std::rc::Rc;

use super::{Grammar, OperatorId, Slot};
use crate::syntax::{Symbol, Symbols};

/// The most names and subterms that one operator has.
pub(crate) const MOST_PARTS: usize = 5;
const FREE: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TermId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    Index(u32),
    Free(Symbol),
}

/// A subterm, a name or a binder's hint: the operator's [`Slot`] says which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part(u32);

impl Part {
    pub(crate) fn of_term(term: TermId) -> Self {
        Self(term.0)
    }

    pub(crate) fn of_name(name: Name) -> Self {
        Self(match name {
            Name::Index(index) => index,
            Name::Free(symbol) => symbol.number() | FREE,
        })
    }

    pub(crate) fn of_hint(hint: Symbol) -> Self {
        Self(hint.number())
    }

    pub(crate) fn term(self) -> TermId {
        TermId(self.0)
    }

    pub(crate) fn name(self) -> Name {
        match self.0.checked_sub(FREE) {
            Some(number) => Name::Free(Symbol::from_number(number)),
            None => Name::Index(self.0),
        }
    }

    pub(crate) fn hint(self) -> Symbol {
        Symbol::from_number(self.0)
    }
}

/// The definition that a node was written as, if any: see [`Vocabulary::label`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label(u16);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub(crate) operator: OperatorId,
    /// One bit for each part that is a subterm.
    subterms: u8,
    pub(crate) label: Label,
    /// With all sharing unfolded. It stops at `u32::MAX`.
    pub(crate) size: u32,
    /// How many binders around the node it reaches out to: 0 if it is closed.
    pub(crate) reach: u32,
    pub(crate) parts: [Part; MOST_PARTS],
}

impl Node {
    pub(crate) fn subterms(&self) -> impl Iterator<Item = TermId> + '_ {
        (0..MOST_PARTS).filter(|at| self.subterms >> at & 1 == 1).map(|at| self.parts[at].term())
    }

    /// The same node with each subterm replaced by an equal one that is kept elsewhere.
    #[inline]
    pub(crate) fn map_subterms(mut self, mut replace: impl FnMut(TermId) -> TermId) -> Self {
        for (at, part) in self.parts.iter_mut().enumerate() {
            if self.subterms >> at & 1 == 1 {
                *part = Part::of_term(replace(part.term()));
            }
        }
        self
    }
}

/// Somewhere to keep nodes.
pub(crate) trait Nodes {
    fn node(&self, id: TermId) -> &Node;

    fn keep(&mut self, node: Node) -> TermId;

    #[inline(always)]
    fn build(&mut self, grammar: &Grammar, operator: OperatorId, parts: [Part; MOST_PARTS]) -> TermId {
        let mut node = Node { operator, parts, size: 1, ..Node::default() };
        for (at, (slot, part)) in grammar.operator(operator).slots.iter().zip(parts).enumerate() {
            match (*slot, part.name()) {
                (Slot::Term { binders, .. }, _) => {
                    let child = self.node(part.term());
                    node.subterms |= 1 << at;
                    node.size = node.size.saturating_add(child.size);
                    node.reach = node.reach.max(child.reach.saturating_sub(binders.count()));
                }
                (Slot::Name(_), Name::Index(index)) => node.reach = node.reach.max(index + 1),
                (Slot::Name(_) | Slot::Binder(_), _) => {}
            }
        }
        self.keep(node)
    }
}

impl Nodes for Vec<Node> {
    fn node(&self, id: TermId) -> &Node {
        &self[id.0 as usize]
    }

    fn keep(&mut self, node: Node) -> TermId {
        self.push(node);
        TermId(self.len() as u32 - 1)
    }
}

/// The words behind the numbers in a file's nodes.
#[derive(Clone, Default)]
pub(crate) struct Vocabulary {
    pub(crate) symbols: Rc<Symbols>,
    labels: Vec<Symbol>,
}

impl Vocabulary {
    pub(super) fn new(symbols: Rc<Symbols>) -> Self {
        Self { symbols, labels: Vec::new() }
    }

    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        self.symbols.find(text).unwrap_or_else(|| Rc::make_mut(&mut self.symbols).intern(text))
    }

    /// Once the labels have run out, definitions are simply shown in full.
    pub(super) fn add_label(&mut self, name: Symbol) -> Label {
        let Ok(number) = u16::try_from(self.labels.len() + 1) else { return Label::default() };
        self.labels.push(name);
        Label(number)
    }

    pub(crate) fn label(&self, label: Label) -> Option<Rc<str>> {
        let name = self.labels[usize::from(label.0).checked_sub(1)?];
        Some(self.symbols.text(name).clone())
    }
}

/// The nodes of some terms. Subterms come before their parents.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(crate) vocabulary: Vocabulary,
}
