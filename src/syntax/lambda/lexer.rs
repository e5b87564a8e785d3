//! The tokens of a λ-term file.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{value, verify};
use nom::{IResult, Parser};

use crate::syntax::words::{is_lambda, letter_name, name, skip_blank, stray};
use crate::syntax::{Diagnostic, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Lambda,
    /// `.`, `->` or `→`.
    Dot,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    LeftArrow,
    Equals,
    Semicolon,
    Let,
    In,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) fn tokens(source: &Source, letters: bool) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = skip_blank(source, source.text())?;
    // Keywords are whole words even when every letter is a name: `sin` is not `s in`.
    let mut inside_word = false;
    while !rest.is_empty() {
        let parsed = match letters {
            true if inside_word => value(Kind::Name, letter_name).parse(rest),
            true => alt((punctuation, keyword, value(Kind::Name, letter_name))).parse(rest),
            false => alt((punctuation, keyword, value(Kind::Name, name))).parse(rest),
        };
        let (after, kind) = parsed.map_err(|_| stray(source, rest).label("this is no part of a λ-term"))?;
        tokens.push(Token { kind, span: source.span_of(&rest[..rest.len() - after.len()]) });
        inside_word = letters && kind == Kind::Name && letter_name(after).is_ok();
        rest = skip_blank(source, after)?;
    }
    Ok(tokens)
}

fn punctuation(input: &str) -> IResult<&str, Kind> {
    alt((
        value(Kind::Open, char('(')),
        value(Kind::Close, char(')')),
        value(Kind::Lambda, satisfy(is_lambda)),
        value(Kind::Dot, one_of(".→")),
        value(Kind::Dot, tag("->")),
        value(Kind::OpenSquare, char('[')),
        value(Kind::CloseSquare, char(']')),
        value(Kind::LeftArrow, alt((tag("<-"), tag("←")))),
        value(Kind::Equals, alt((tag("="), tag(":="), tag("≔")))),
        value(Kind::Semicolon, char(';')),
    ))
    .parse(input)
}

fn keyword(input: &str) -> IResult<&str, Kind> {
    let word = |keyword: &'static str| verify(name, move |word: &str| word == keyword);
    alt((value(Kind::Let, word("let")), value(Kind::In, word("in")))).parse(input)
}
