//! Prints a SPARTAN term so that it reads back as the same term.

use rustc_hash::FxHashMap;

use super::notation::{Notation, Piece};
use super::term::{BinderId, Node, NodeId, Term};
use crate::syntax::printer::{self, Pieces, PrintStyle, Printable};
use crate::syntax::{Binder, Charset};

impl Term {
    pub(crate) fn print(&self, style: PrintStyle) -> String {
        let printed = Printed { term: self, signs: style.signs(), binders: FxHashMap::default() };
        let text = printer::print(printed, (self.root, 0), style);
        // At the start of a file, these would be read as a definition of `stat`.
        let is_misread = ["stat =", "stat :="].iter().any(|start| text.starts_with(start));
        if is_misread { format!("({text})") } else { text }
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
            Node::Parameter(parameter) => {
                let [open, close] = parameter.braces();
                pieces.text(open);
                pieces.integer(parameter.value);
                pieces.text(close);
            }
            Node::Form(form, names, parts) => pieces.bracketed(form.notation().level < needs, |pieces| {
                let binders = names.binders.map(|bound| {
                    let binder = pieces.declare(symbols.text(nodes.name(bound?)));
                    self.binders.insert(bound?, binder);
                    Some(binder)
                });
                let mut parts = parts.into_iter();
                for piece in form.notation().pieces {
                    match *piece {
                        Piece::Sign(_, ascii) if self.signs == Charset::Ascii => pieces.text(ascii),
                        Piece::Keyword(word) | Piece::Text(word) | Piece::Sign(word, _) => pieces.text(word),
                        // As a free name, it makes a binder that would hide it take another.
                        Piece::Soft(word) => {
                            pieces.free(symbols.text(symbols.find(word).expect("the reader adds the words")))
                        }
                        Piece::Effect => {
                            names.effect.into_iter().for_each(|it| pieces.text(symbols.text(it)))
                        }
                        Piece::Part(needs) => pieces.child((parts.next().unwrap_or_default(), needs)),
                        Piece::Binder(at) => binders[at].into_iter().for_each(|it| pieces.binder(it)),
                        Piece::Body(seen) => {
                            let seen = seen.iter().filter_map(|&at| binders[at]);
                            seen.clone().for_each(|binder| pieces.enter(binder));
                            pieces.child((parts.next().unwrap_or_default(), 0));
                            seen.rev().for_each(|binder| pieces.leave(binder));
                        }
                    }
                }
            }),
        }
    }
}
