//! The terms of any calculus: one parser and one printer, driven by the notation that it declares.

mod grammar;
mod lambda;
mod lexer;
mod maps;
mod parser;
mod printer;
mod reader;
mod term;

pub(crate) use grammar::{
    Binders, Grammar, MOST_PARTS, NameSort, Operator, OperatorId, OperatorKind, Piece, Slot, SlotSet,
    SortName, TIGHTEST, TermSort,
};
pub(super) use grammar::{Expect, Layout, Meaning, Spelling};
pub(crate) use lambda::LambdaOperators;
pub(super) use lexer::{Kind, Lexicon, Token, integer, is_integer, sign_length};
pub(crate) use maps::entries;
pub(super) use parser::{Parser, Syntax, SyntaxId, Tree};
pub(crate) use printer::{integer_text, print};
pub(crate) use reader::read;
pub(crate) use term::{Label, Name, Node, Nodes, Part, Program, TermId, Vocabulary};
