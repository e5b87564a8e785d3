//! SPARTAN as users write it: [`read`] turns a file into terms, and [`Term`] prints back.

mod items;
mod lexer;
mod notation;
mod parser;
mod printer;
mod term;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub(crate) use notation::{Form, Notation, Piece};
pub(crate) use term::{BinderId, Names, Node, NodeId, Nodes, Parameter, Term};

use super::{Diagnostic, Document, Item, Reading, Source, Symbols};

pub(crate) fn read(source: &Source, reading: &Reading) -> Result<Document<Term>, Diagnostic> {
    let tokens = lexer::tokens(source)?;
    let mut file = parser::File::default();
    let mut roots: Vec<Item<NodeId>> = Vec::new();
    for item in items::split(source, &tokens) {
        let root = parser::parse(source, &mut file, &item)?;
        if item.defines.is_none() {
            Diagnostic::check_size(source, item.span, file.nodes.size(root), reading.max_size)?;
            roots.push(Item { span: item.span, value: root });
        }
    }
    if roots.is_empty() {
        return Err(Diagnostic::no_term(source, !tokens.is_empty()));
    }
    for name in Term::SPARE_NAMES.into_iter().chain(lexer::SOFT_WORDS.map(|(word, _)| word)) {
        file.symbols.intern(name);
    }
    let (nodes, symbols): (Rc<Nodes>, Rc<Symbols>) = (file.nodes.into(), file.symbols.into());
    Ok(Document::new(roots).map(|root| Term { nodes: nodes.clone(), symbols: symbols.clone(), root }))
}
