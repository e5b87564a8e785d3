//! The tokens of a SPARTAN file.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{map, value};
use nom::{IResult, Parser};

use super::Form;
use crate::syntax::words::{is_lambda, name, skip_blank, stray};
use crate::syntax::{Diagnostic, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Digits,
    Constant(Form),
    /// `-` is always `Infix(Sub)` here; the parser knows when it negates.
    Infix(Form),
    Prefix(Form),
    /// `\` or `rec`.
    Abstraction(Form),
    /// `let`, `bind` or `new`.
    Binding(Form),
    Dot,
    Arrow,
    Lollipop,
    Open,
    Close,
    Comma,
    In,
    If,
    Then,
    Else,
    Choose,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) fn tokens(source: &Source) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = skip_blank(source, source.text())?;
    while !rest.is_empty() {
        // Anywhere but after `new a`, `-o` subtracts the variable `o`.
        let parsed = match (&tokens[..], tag::<_, _, ()>("-o").parse(rest)) {
            ([.., new, _], Ok((after, _))) if new.kind == Kind::Binding(Form::New) => {
                Ok((after, Kind::Lollipop))
            }
            _ => alt((map(name, word), punctuation)).parse(rest),
        };
        let (after, kind) = parsed.map_err(|_| stray(source, rest).label("this is no part of SPARTAN"))?;
        tokens.push(Token { kind, span: source.span_of(&rest[..rest.len() - after.len()]) });
        rest = skip_blank(source, after)?;
    }
    Ok(tokens)
}

fn punctuation(input: &str) -> IResult<&str, Kind> {
    alt((
        value(Kind::Open, char('(')),
        value(Kind::Close, char(')')),
        value(Kind::Comma, char(',')),
        value(Kind::Abstraction(Form::Lambda), satisfy(is_lambda)),
        value(Kind::Dot, char('.')),
        value(Kind::Arrow, alt((tag("->"), tag("→")))),
        value(Kind::Lollipop, char('⊸')),
        value(Kind::Infix(Form::Seq), char(';')),
        value(Kind::Infix(Form::Assign), alt((tag(":="), tag("≔")))),
        value(Kind::Infix(Form::Equal), char('=')),
        value(Kind::Infix(Form::Less), char('<')),
        value(Kind::Infix(Form::Add), char('+')),
        value(Kind::Infix(Form::Sub), one_of("-−")),
        value(Kind::Infix(Form::Mul), one_of("*×")),
        value(Kind::Prefix(Form::Deref), char('!')),
    ))
    .parse(input)
}

fn word(text: &str) -> Kind {
    match text {
        "let" => Kind::Binding(Form::Let),
        "bind" => Kind::Binding(Form::Bind),
        "new" => Kind::Binding(Form::New),
        "rec" => Kind::Abstraction(Form::Rec),
        "ref" => Kind::Prefix(Form::Ref),
        "fst" => Kind::Prefix(Form::Fst),
        "snd" => Kind::Prefix(Form::Snd),
        "true" => Kind::Constant(Form::True),
        "false" => Kind::Constant(Form::False),
        "in" => Kind::In,
        "if" => Kind::If,
        "then" => Kind::Then,
        "else" => Kind::Else,
        "choose" => Kind::Choose,
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Digits,
        _ => Kind::Name,
    }
}
