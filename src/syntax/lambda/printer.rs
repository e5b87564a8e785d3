//! Prints a λ-term so that it reads back as the same term.

use std::fmt;

use super::dialects::is_special_when_applied;
use super::term::{Node, NodeId, Term};
use crate::syntax::printer::{self, Pieces, PrintStyle, Printable};
use crate::syntax::{Binder, Charset};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    Function,
    Argument,
}

impl Term {
    pub(crate) fn print(&self, style: PrintStyle) -> String {
        printer::print(Printed { term: self, signs: style.signs() }, (self.root(), Place::Anywhere), style)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.print(PrintStyle::Unicode))
    }
}

struct Printed<'a> {
    term: &'a Term,
    signs: Charset,
}

impl<'a> Printable<'a> for Printed<'a> {
    type Node = (NodeId, Place);

    fn describe(&mut self, (id, place): Self::Node, pieces: &mut Pieces<'a, Self::Node>) {
        let (term, is_ascii) = (self.term, self.signs == Charset::Ascii);
        match term.node(id) {
            Node::Var(index, _) => pieces.index(index.0),
            Node::Free(name) => {
                let name = term.symbols().text(name);
                let is_misread = place == Place::Function && is_special_when_applied(name);
                pieces.bracketed(is_misread, |pieces| pieces.free(name));
            }
            Node::Lam(first, _) => pieces.bracketed(place > Place::Anywhere, |pieces| {
                // The space keeps a binder called `lambda` from being read as LaTeX.
                let mut before = match &**term.symbols().text(first) {
                    _ if !is_ascii => "λ",
                    "lambda" => "\\ ",
                    _ => "\\",
                };
                let (mut body, mut binders): (NodeId, Vec<Binder>) = (id, Vec::new());
                while let Node::Lam(hint, inner) = term.node(body) {
                    let binder = pieces.declare(term.symbols().text(hint));
                    pieces.text(before);
                    pieces.binder(binder);
                    binders.push(binder);
                    (body, before) = (inner, " ");
                }
                pieces.text(". ");
                scoped(pieces, &binders, (body, Place::Anywhere));
            }),
            Node::App(function, argument) => pieces.bracketed(place > Place::Function, |pieces| {
                pieces.child((function, Place::Function));
                pieces.text(" ");
                pieces.child((argument, Place::Argument));
            }),
            Node::Sub { body, name, argument } => {
                let binder = pieces.declare(term.symbols().text(name));
                scoped(pieces, &[binder], (body, Place::Argument));
                pieces.text("[");
                pieces.binder(binder);
                pieces.text(if is_ascii { " <- " } else { "←" });
                pieces.child((argument, Place::Anywhere));
                pieces.text("]");
            }
        }
    }
}

fn scoped<N>(pieces: &mut Pieces<'_, N>, binders: &[Binder], body: N) {
    for &binder in binders {
        pieces.enter(binder);
        pieces.bind(binder);
    }
    pieces.child(body);
    for &binder in binders.iter().rev() {
        pieces.unbind();
        pieces.leave(binder);
    }
}
