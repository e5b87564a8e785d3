//! The terms of any calculus: one parser and one printer, driven by the notation that it declares.

mod grammar;
mod lambda;
mod lexer;
mod parser;
mod printer;
mod reader;
mod term;

pub(crate) use grammar::{
    Binders, Grammar, MOST_PARTS, NameSort, Operator, OperatorId, Piece, Slot, SlotSet, TIGHTEST,
};
pub(super) use grammar::{Expect, Layout, Meaning, Spelling};
pub(crate) use lambda::LambdaOperators;
pub(super) use lexer::{Kind, Token};
pub(super) use parser::{Parser, SyntaxId, Tree};
pub(crate) use printer::print;
pub(crate) use reader::read;
pub(crate) use term::{Label, Name, Node, Nodes, Part, Program, TermId, Vocabulary};
