//! Tokens: the words and symbols of a calculus's notation, and names.

use std::rc::Rc;

use nom::Parser;
use nom::bytes::complete::tag;
use nom::character::complete::satisfy;

use crate::syntax::words::{is_lambda, is_name_char, name};
use crate::syntax::{Span, ascii};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Kind {
    /// A word or symbol of the notation, by its position in the lexicon.
    Literal(u16),
    Name,
    /// In a rule: a token that is complete in itself, such as a metavariable for terms.
    Atom,
    /// In a rule: a metavariable for contexts.
    Context,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token {
    pub(in crate::syntax) kind: Kind,
    pub(in crate::syntax) span: Span,
}

#[derive(Clone, Default)]
pub(in crate::syntax) struct Lexicon {
    literals: Vec<Literal>,
}

#[derive(Clone)]
struct Literal {
    text: Rc<str>,
    /// As `--ascii` prints it.
    escaped: Rc<str>,
    /// A word ends where the name characters do. A symbol may touch a name, as `ν` does in `νa`.
    is_word: bool,
}

impl Lexicon {
    /// Adds the literal if it is new.
    pub(in crate::syntax) fn literal(&mut self, text: &str) -> Kind {
        self.find(text).unwrap_or_else(|| {
            let lone_foreign_letter = !text.is_ascii() && text.chars().count() == 1;
            let is_word = text.starts_with(is_name_char) && !lone_foreign_letter;
            self.literals.push(Literal { text: text.into(), escaped: ascii::escaped(text).into(), is_word });
            Kind::Literal(self.literals.len() as u16 - 1)
        })
    }

    pub(in crate::syntax) fn find(&self, text: &str) -> Option<Kind> {
        self.literals.iter().position(|literal| *literal.text == *text).map(|at| Kind::Literal(at as u16))
    }

    /// The token at the start of `input`, and its length.
    pub(in crate::syntax) fn token(&self, input: &str) -> Option<(Kind, usize)> {
        let symbols = self.literals.iter().enumerate().filter(|(_, literal)| !literal.is_word);
        let spellings = symbols.flat_map(|(at, literal)| [(at, &literal.text), (at, &literal.escaped)]);
        let symbol = spellings.filter(|(_, text)| tag::<_, _, ()>(&***text).parse(input).is_ok());
        if let Some((at, text)) = symbol.max_by_key(|(_, text)| text.len()) {
            return Some((Kind::Literal(at as u16), text.len()));
        }
        if let Ok((_, lambda)) = satisfy::<_, _, ()>(is_lambda).parse(input) {
            return Some((self.find("λ").or_else(|| self.find("\\"))?, lambda.len_utf8()));
        }
        let (_, word) = name(input).ok()?;
        Some((self.find(&ascii::unescaped(word)).unwrap_or(Kind::Name), word.len()))
    }

    /// For "expected …".
    pub(super) fn describe(&self, kind: Kind) -> String {
        match kind {
            Kind::Literal(at) => format!("`{}`", self.literals[usize::from(at)].text),
            Kind::Name => "a name".to_owned(),
            Kind::Atom => "a metavariable".to_owned(),
            Kind::Context => "a context".to_owned(),
        }
    }
}
