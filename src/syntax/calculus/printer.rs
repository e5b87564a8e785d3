//! Prints a term in its calculus's notation, so that it reads back as the same term.

use super::grammar::{Grammar, MOST_PARTS, Piece, Slot};
use super::term::{Name, Node, TermId};
use crate::syntax::printer::{self, Pieces, PrintStyle, Printable};
use crate::syntax::{Binder, Charset, Symbols};

pub(crate) fn print(
    grammar: &Grammar,
    read: impl FnMut(TermId) -> Node,
    symbols: &Symbols,
    root: TermId,
    style: PrintStyle,
) -> String {
    printer::print(Printed { grammar, read, symbols, signs: style.signs() }, (root, 0), style)
}

struct Printed<'a, Read> {
    grammar: &'a Grammar,
    read: Read,
    symbols: &'a Symbols,
    signs: Charset,
}

impl<'a, Read: FnMut(TermId) -> Node> Printable<'a> for Printed<'a, Read> {
    /// A subterm, and the level that its place needs.
    type Node = (TermId, u8);

    fn describe(&mut self, (term, needs): Self::Node, pieces: &mut Pieces<'a, Self::Node>) {
        let node = (self.read)(term);
        let operator = self.grammar.operator(node.operator);
        let binders: [Option<Binder>; MOST_PARTS] = std::array::from_fn(|at| {
            matches!(operator.slots.get(at), Some(Slot::Binder(_)))
                .then(|| pieces.declare(self.symbols.text(node.parts[at].hint())))
        });
        let slot = |at: usize, pieces: &mut Pieces<'a, Self::Node>| match operator.slots[at] {
            Slot::Name(_) => match node.parts[at].name() {
                Name::Index(index) => pieces.index(index),
                Name::Free(symbol) => pieces.free(self.symbols.text(symbol)),
            },
            Slot::Binder(_) => binders[at].into_iter().for_each(|binder| pieces.binder(binder)),
            Slot::Term { binders: over, needs } => {
                // A name is taken from the first subterm that it is bound in to the last.
                let bound = || over.slots().filter_map(|slot| binders[slot]);
                let bodies = || operator.subterms().filter(|(_, others)| *others == over);
                if bodies().all(|(other, _)| other >= at) {
                    bound().for_each(|binder| pieces.enter(binder));
                }
                bound().for_each(|binder| pieces.bind(binder));
                pieces.child((node.parts[at].term(), needs));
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
