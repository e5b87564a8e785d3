//! The λ-calculus as users write it: [`read`] turns a file into terms, and [`Term`] prints back.

mod ast;
mod binary;
mod binders;
mod convert;
mod dialects;
mod dictionary;
mod items;
mod latex;
mod layout;
mod letters;
mod lexer;
mod parser;
mod printer;
mod reader;
mod recursion;
mod resolver;
mod scope;
mod subterm;
mod suspicions;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use convert::Layer;
pub(crate) use dictionary::Dictionary;
pub(crate) use reader::{Sequence, read, read_sequences};
pub(crate) use subterm::{Subterm, TermPath};
pub(crate) use term::{Index, Node, NodeId, Nodes, Term};
