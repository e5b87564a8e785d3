//! Prints a term in its calculus's notation, so that it reads back as the same term.

use super::grammar::{Grammar, MOST_PARTS, OperatorKind, Piece, Slot};
use super::maps;
use super::term::{Name, Node, TermId};
use crate::syntax::printer::{self, Pieces, PrintStyle, Printable};
use crate::syntax::{Binder, Charset, Symbol, Symbols};

pub(crate) fn print(
    grammar: &Grammar,
    read: impl FnMut(TermId) -> Node,
    symbols: &Symbols,
    root: TermId,
    style: PrintStyle,
) -> String {
    let has_maps = grammar.operators.iter().any(|operator| operator.is_map());
    let printed = Printed { grammar, read, symbols, signs: style.signs(), hints: has_maps.then(Vec::new) };
    printer::print(printed, (root, 0, None), style)
}

pub(crate) fn integer_text(value: i64) -> String {
    if value < 0 { format!("({value})") } else { value.to_string() }
}

/// The nearest binder around a subterm, by its position among the hints.
type Scope = Option<usize>;

struct Printed<'a, Read> {
    grammar: &'a Grammar,
    read: Read,
    symbols: &'a Symbols,
    signs: Charset,
    /// Each binder's hint and the scope around it. They are kept only to put a map's keys in order.
    hints: Option<Vec<(Symbol, Scope)>>,
}

impl<'a, Read: FnMut(TermId) -> Node> Printed<'a, Read> {
    fn name(&self, name: Name, pieces: &mut Pieces<'a, (TermId, u8, Scope)>) {
        match name {
            Name::Index(index) => pieces.index(index),
            Name::Free(symbol) => pieces.free(self.symbols.text(symbol)),
        }
    }

    fn map(&mut self, map: TermId, scope: Scope, pieces: &mut Pieces<'a, (TermId, u8, Scope)>) {
        let mut entries: Vec<(Name, TermId)> = maps::entries(self.grammar, &mut self.read, map).collect();
        let hints = self.hints.as_deref().unwrap_or_default();
        entries.sort_by_cached_key(|(key, _)| match *key {
            Name::Free(symbol) => Some(self.symbols.text(symbol)),
            Name::Index(index) => std::iter::successors(scope, |at| hints[*at].1)
                .nth(index as usize)
                .map(|at| self.symbols.text(hints[at].0)),
        });
        pieces.text("{");
        for (at, (key, value)) in entries.into_iter().enumerate() {
            pieces.text(if at == 0 { "" } else { ", " });
            self.name(key, pieces);
            pieces.text(if self.signs == Charset::Ascii { " |-> " } else { " ↦ " });
            pieces.child((value, 0, scope));
        }
        pieces.text("}");
    }
}

impl<'a, Read: FnMut(TermId) -> Node> Printable<'a> for Printed<'a, Read> {
    /// A subterm, the level that its place needs, and its scope.
    type Node = (TermId, u8, Scope);

    fn describe(&mut self, (term, needs, scope): Self::Node, pieces: &mut Pieces<'a, Self::Node>) {
        let node = (self.read)(term);
        let operator = self.grammar.operator(node.operator);
        if operator.is_map() {
            return self.map(term, scope, pieces);
        }
        if operator.kind == OperatorKind::Integer {
            return pieces.bracketed(node.integer() < 0, |pieces| pieces.integer(node.integer()));
        }
        let mut scopes: [Scope; MOST_PARTS] = [scope; MOST_PARTS];
        if let Some(hints) = &mut self.hints {
            for (at, slot) in
                operator.subterms().flat_map(|(at, over)| over.slots().map(move |slot| (at, slot)))
            {
                hints.push((node.parts[slot].hint(), scopes[at]));
                scopes[at] = Some(hints.len() - 1);
            }
        }
        let binders: [Option<Binder>; MOST_PARTS] = std::array::from_fn(|at| {
            matches!(operator.slots.get(at), Some(Slot::Binder(_)))
                .then(|| pieces.declare(self.symbols.text(node.parts[at].hint())))
        });
        let slot = |at: usize, pieces: &mut Pieces<'a, Self::Node>| match operator.slots[at] {
            Slot::Name(_) => self.name(node.parts[at].name(), pieces),
            Slot::Binder(_) => binders[at].into_iter().for_each(|binder| pieces.binder(binder)),
            Slot::Term { binders: over, needs, .. } => {
                // A name is taken from the first subterm that it is bound in to the last.
                let bound = || over.slots().filter_map(|slot| binders[slot]);
                let bodies = || operator.subterms().filter(|(_, others)| *others == over);
                if bodies().all(|(other, _)| other >= at) {
                    bound().for_each(|binder| pieces.enter(binder));
                }
                bound().for_each(|binder| pieces.bind(binder));
                pieces.child((node.parts[at].term(), needs, scopes[at]));
                bound().for_each(|_| pieces.unbind());
                if bodies().all(|(other, _)| other <= at) {
                    bound().for_each(|binder| pieces.leave(binder));
                }
            }
        };
        pieces.bracketed(operator.level < needs, |pieces| {
            for piece in operator.pieces(self.signs) {
                match piece {
                    Piece::Text(text) => pieces.text(text),
                    Piece::Slot(at) => slot(*at, pieces),
                }
            }
        });
    }

    fn is_keyword(&self, name: &str) -> bool {
        self.grammar.lexicon.find(name).is_some()
    }
}
