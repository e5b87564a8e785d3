//! Prints a SPARTAN term so that it reads back as the same term.

use rustc_hash::FxHashMap;

use super::notation::{Notation, Piece};
use super::term::{BinderId, Node, NodeId, Term};
use crate::syntax::printer::{self, Pieces, PrintStyle, Printable};
use crate::syntax::{Binder, Charset};

impl Term {
    pub(crate) fn print(&self, style: PrintStyle) -> String {
        let printed = Printed { term: self, signs: style.signs(), binders: FxHashMap::default() };
        printer::print(printed, (self.root, 0), style)
    }
}

struct Printed<'a> {
    term: &'a Term,
    signs: Charset,
    binders: FxHashMap<BinderId, Binder>,
}

impl<'a> Printable<'a> for Printed<'a> {
    /// A subterm, and the level that its place needs.
    type Node = (NodeId, u8);

    fn describe(&mut self, (id, needs): Self::Node, pieces: &mut Pieces<'a, Self::Node>) {
        let Term { nodes, symbols, .. } = self.term;
        match nodes.get(id) {
            Node::Use(binder) => pieces.mention(self.binders[&binder]),
            Node::Integer(value) => {
                pieces.bracketed(Notation::level_of_integer(value) < needs, |pieces| pieces.integer(value));
            }
            Node::Form(form, bound, parts) => pieces.bracketed(form.notation().level < needs, |pieces| {
                let binder = bound.map(|id| pieces.declare(symbols.text(nodes.name(id))));
                self.binders.extend(bound.zip(binder));
                let mut parts = parts.into_iter();
                for piece in form.notation().pieces {
                    match (*piece, binder) {
                        (Piece::Sign(_, ascii), _) if self.signs == Charset::Ascii => pieces.text(ascii),
                        (Piece::Keyword(word) | Piece::Text(word) | Piece::Sign(word, _), _) => {
                            pieces.text(word)
                        }
                        (Piece::Part(needs), _) => pieces.child((parts.next().unwrap_or_default(), needs)),
                        (Piece::Binder, Some(binder)) => pieces.binder(binder),
                        (Piece::Body, Some(binder)) => {
                            pieces.enter(binder);
                            pieces.child((parts.next().unwrap_or_default(), 0));
                            pieces.leave(binder);
                        }
                        (Piece::Binder | Piece::Body, None) => {}
                    }
                }
            }),
        }
    }
}
