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
mod resolver;
mod scope;
mod suspicions;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use convert::Layer;
pub(crate) use dictionary::Dictionary;
pub(crate) use reader::read;
pub(crate) use term::{Index, Node, NodeId, Nodes, Term};
