//! Terms as flat nodes. Bound names of every sort are de Bruijn indices in one numbering.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Grammar, MOST_PARTS, NameSort, OperatorId, OperatorKind, maps};
use crate::syntax::{Symbol, Symbols};

const FREE: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TermId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    Index(u32),
    Free(Symbol),
}

impl Name {
    /// How many binders around it the name reaches out to.
    pub(crate) fn reach(self) -> u32 {
        if let Self::Index(index) = self { index + 1 } else { 0 }
    }

    /// The same name, seen from under more binders.
    #[inline(always)]
    pub(crate) fn deeper(self, binders: u32) -> Self {
        if let Self::Index(index) = self { Self::Index(index + binders) } else { self }
    }

    /// The same name, seen from outside the nearest binders, unless one of them binds it.
    #[inline(always)]
    pub(crate) fn outside(self, binders: u32) -> Option<Self> {
        if let Self::Index(index) = self { index.checked_sub(binders).map(Self::Index) } else { Some(self) }
    }
}

/// A subterm, a name or a binder's hint: the operator's [`Slot`](super::Slot) says which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

    pub(crate) fn of_count(count: u32) -> Self {
        Self(count)
    }

    pub(crate) fn count(self) -> u32 {
        self.0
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

impl Label {
    /// No definition has it, so a machine can mark nodes of its own with it.
    pub(crate) const RESERVED: Self = Self(u16::MAX);
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub(crate) operator: OperatorId,
    /// One bit for each part that is a subterm.
    pub(crate) layout: u8,
    pub(crate) label: Label,
    /// With all sharing unfolded. It stops at `u32::MAX`.
    pub(crate) size: u32,
    /// How many binders around the node it reaches out to: 0 if it is closed.
    pub(crate) reach: u32,
    pub(crate) parts: [Part; MOST_PARTS],
}

impl Node {
    /// The value, if the operator is that of integers.
    pub(crate) fn integer(&self) -> i64 {
        (u64::from(self.parts[1].0) << 32 | u64::from(self.parts[0].0)) as i64
    }

    #[inline(always)]
    pub(crate) fn has_subterm(&self, at: usize) -> bool {
        self.layout >> at & 1 == 1
    }

    pub(crate) fn subterms(&self) -> impl Iterator<Item = TermId> + '_ {
        (0..MOST_PARTS).filter(|&at| self.has_subterm(at)).map(|at| self.parts[at].term())
    }

    /// The same node with each subterm replaced by an equal one that is kept elsewhere.
    #[inline]
    pub(crate) fn map_subterms(mut self, mut replace: impl FnMut(TermId) -> TermId) -> Self {
        for (at, part) in self.parts.iter_mut().enumerate() {
            if self.layout >> at & 1 == 1 {
                *part = Part::of_term(replace(part.term()));
            }
        }
        self
    }
}

/// Somewhere to keep nodes.
pub(crate) trait Nodes: Sized {
    fn node(&self, id: TermId) -> &Node;

    fn keep(&mut self, node: Node) -> TermId;

    /// An entry goes to its place in its map, where it replaces one with the same key.
    #[inline(always)]
    fn build(&mut self, grammar: &Grammar, operator: OperatorId, parts: [Part; MOST_PARTS]) -> TermId {
        match grammar.operator(operator).kind {
            OperatorKind::Entry => maps::insert(self, grammar, operator, parts),
            _ => self.build_as_given(grammar, operator, parts),
        }
    }

    /// `operator` is that of integers.
    fn build_integer(&mut self, grammar: &Grammar, operator: OperatorId, value: i64) -> TermId {
        let mut parts = [Part::default(); MOST_PARTS];
        (parts[0], parts[1]) = (Part(value as u32), Part((value >> 32) as u32));
        self.build_as_given(grammar, operator, parts)
    }

    #[inline(always)]
    fn build_as_given(
        &mut self,
        grammar: &Grammar,
        operator: OperatorId,
        parts: [Part; MOST_PARTS],
    ) -> TermId {
        let form = grammar.operator(operator);
        let (mut size, mut reach): (u32, u32) = (1, 0);
        for (at, binders) in form.subterms() {
            let child = self.node(parts[at].term());
            size = size.saturating_add(child.size);
            reach = reach.max(child.reach.saturating_sub(binders.count()));
        }
        for at in form.layout.names {
            reach = reach.max(parts[at].name().reach());
        }
        self.keep(Node {
            operator,
            layout: form.layout.terms.bits(),
            label: Label::default(),
            size,
            reach,
            parts,
        })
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
    /// For each word that is a free name, its symbol in each sort where it is one.
    free_names: FxHashMap<Symbol, Vec<(NameSort, Symbol)>>,
}

impl Vocabulary {
    pub(super) fn new(symbols: Rc<Symbols>) -> Self {
        Self { symbols, ..Self::default() }
    }

    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        self.symbols.find(text).unwrap_or_else(|| Rc::make_mut(&mut self.symbols).intern(text))
    }

    /// Free names of different sorts are different names, even where they are spelt alike.
    pub(crate) fn free_name(&mut self, sort: NameSort, word: Symbol) -> Symbol {
        let known = self.free_names.entry(word).or_default();
        if let Some((_, symbol)) = known.iter().find(|(other, _)| *other == sort) {
            return *symbol;
        }
        let symbol = if known.is_empty() { word } else { Rc::make_mut(&mut self.symbols).namesake(word) };
        known.push((sort, symbol));
        symbol
    }

    /// Once the labels have run out, definitions are simply shown in full.
    pub(super) fn add_label(&mut self, name: Symbol) -> Label {
        let number = self.labels.len() + 1;
        if number >= usize::from(Label::RESERVED.0) {
            return Label::default();
        }
        self.labels.push(name);
        Label(number as u16)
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
