//! Tokens: the words and symbols of a calculus's notation, and names.

use std::rc::Rc;

use nom::Parser;
use nom::bytes::complete::tag;
use nom::character::complete::{digit1, satisfy};
use nom::combinator::recognize;
use unicode_normalization::char::is_combining_mark;

use crate::syntax::text::quoted;
use crate::syntax::words::{is_lambda, is_name_char, name};
use crate::syntax::{Diagnostic, Source, Span, ascii};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Kind {
    /// A word or symbol of the notation, by its position in the lexicon.
    Literal(u16),
    Name,
    /// In a rule: a token that is complete in itself, such as a metavariable for terms.
    Atom,
    /// In a rule: a metavariable for contexts.
    Context,
    /// In a rule: a metavariable for contexts that take names.
    ContextWithNames,
    /// `3` or `(-3)`, or in a rule a metavariable for integers.
    Integer,
    /// In a rule: a word that only conditions use.
    Keyword,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token {
    pub(in crate::syntax) kind: Kind,
    pub(in crate::syntax) span: Span,
}

#[derive(Clone, Default)]
pub(in crate::syntax) struct Lexicon {
    literals: Vec<Literal>,
    pub(in crate::syntax) has_integers: bool,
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
            let is_word = text.starts_with(is_name_char) && sign_length(text) < text.len();
            self.literals.push(Literal { text: text.into(), escaped: ascii::escaped(text).into(), is_word });
            Kind::Literal(self.literals.len() as u16 - 1)
        })
    }

    pub(in crate::syntax) fn find(&self, text: &str) -> Option<Kind> {
        self.literals.iter().position(|literal| *literal.text == *text).map(|at| Kind::Literal(at as u16))
    }

    /// The token at the start of `input`, and its length.
    pub(in crate::syntax) fn token(&self, input: &str) -> Option<(Kind, usize)> {
        if let Some(length) = negative_length(input).filter(|_| self.has_integers) {
            return Some((Kind::Integer, length));
        }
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
        let unreserved = if self.has_integers && is_integer(word) { Kind::Integer } else { Kind::Name };
        Some((self.find(&ascii::unescaped(word)).unwrap_or(unreserved), word.len()))
    }

    /// For "expected …".
    pub(super) fn describe(&self, kind: Kind) -> String {
        match kind {
            Kind::Literal(at) => format!("`{}`", self.literals[usize::from(at)].text),
            Kind::Name => "a name".to_owned(),
            Kind::Atom => "a metavariable".to_owned(),
            Kind::Context | Kind::ContextWithNames => "a context".to_owned(),
            Kind::Integer => "an integer".to_owned(),
            Kind::Keyword => "a condition".to_owned(),
        }
    }
}

/// How much of the start of a word can be a sign that touches a name: `'`, or one letter such as `ν` or `μ̃`.
pub(in crate::syntax) fn sign_length(word: &str) -> usize {
    match word.chars().next() {
        Some(first) if first == '\'' || !first.is_ascii() => {
            word.len() - word[first.len_utf8()..].trim_start_matches(is_combining_mark).len()
        }
        _ => 0,
    }
}

fn negative_length(input: &str) -> Option<usize> {
    let mut negative = recognize((tag::<_, _, ()>("(-"), digit1, tag(")")));
    negative.parse(input).ok().map(|(_, text): (&str, &str)| text.len())
}

pub(in crate::syntax) fn is_integer(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
        || negative_length(text) == Some(text.len())
}

/// The value of a token that [`is_integer`].
pub(in crate::syntax) fn integer(source: &Source, span: Span) -> Result<i64, Diagnostic> {
    let text = source.slice(span);
    text.trim_matches(['(', ')']).parse().map_err(|_| {
        Diagnostic::error(source, span, format!("{} does not fit in 64 bits", quoted(text))).hint(format!(
            "integers go from {} to {}",
            i64::MIN,
            i64::MAX
        ))
    })
}
