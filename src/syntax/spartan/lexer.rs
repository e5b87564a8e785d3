//! The tokens of a SPARTAN file.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{map, value};
use nom::{IResult, Parser};

use super::Form;
use crate::syntax::words::{after_block_comment, directive_line, is_lambda, name, skip_comments, stray};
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
    /// A word that takes two terms in brackets, such as `choose`.
    Call(Form),
    OpenAngle,
    CloseAngle,
    OpenBrace,
    CloseBrace,
    Bar,
    Nu,
    Match,
    /// The `with` of a `match`.
    Arms,
    With,
    Handle,
    Handler,
    Perform,
}

/// These are lexed as names, and are keywords only where the program does not bind or define them.
pub(super) const SOFT_WORDS: [(&str, Kind); 22] = [
    ("not", Kind::Prefix(Form::Not)),
    ("succ", Kind::Prefix(Form::Succ)),
    ("inl", Kind::Prefix(Form::Inl)),
    ("inr", Kind::Prefix(Form::Inr)),
    ("callcc", Kind::Prefix(Form::Callcc)),
    ("abort", Kind::Prefix(Form::Abort)),
    ("reset", Kind::Prefix(Form::Reset)),
    ("shift", Kind::Prefix(Form::Shift)),
    ("abs", Kind::Prefix(Form::Abs)),
    ("byname", Kind::Call(Form::ByName)),
    ("rtl", Kind::Call(Form::RightToLeft)),
    ("stat", Kind::Constant(Form::Stat)),
    ("mu", Kind::Abstraction(Form::Rec)),
    ("μ", Kind::Abstraction(Form::Rec)),
    // The micro sign, which keyboards have.
    ("µ", Kind::Abstraction(Form::Rec)),
    ("nu", Kind::Nu),
    ("ν", Kind::Nu),
    ("match", Kind::Match),
    ("with", Kind::With),
    ("handle", Kind::Handle),
    ("handler", Kind::Handler),
    ("perform", Kind::Perform),
];

pub(super) fn soft_word(text: &str) -> Option<Kind> {
    SOFT_WORDS.iter().find(|(word, _)| *word == text).map(|&(_, kind)| kind)
}

/// Whether these tokens start with the `with` of a `match`. Nothing else looks like it.
pub(super) fn starts_arms(source: &Source, tokens: &[Token]) -> bool {
    let is = |at: usize, kind: Kind| tokens.get(at).is_some_and(|token| token.kind == kind);
    let reads = |at: usize, word: &str| tokens.get(at).is_some_and(|token| source.slice(token.span) == word);
    let has_arm = || (reads(1, "inl") || reads(1, "inr")) && is(2, Kind::Name) && is(3, Kind::Arrow);
    reads(0, "with") && (is(1, Kind::Bar) || has_arm())
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) fn tokens(source: &Source) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let last_comment_end = source.text().rfind("-}").unwrap_or(0);
    let mut rest = skip_blank(source, source.text(), last_comment_end)?;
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
        rest = skip_blank(source, after, last_comment_end)?;
    }
    Ok(tokens)
}

/// As in the other languages, except that `{-3}` is a parameter unless a later `-}` makes it a
/// comment, and that a line may start with the thesis's `;;`.
fn skip_blank<'a>(
    source: &Source,
    mut rest: &'a str,
    last_comment_end: usize,
) -> Result<&'a str, Diagnostic> {
    loop {
        rest = rest.trim_start();
        let here = source.span_of(rest);
        if let Some(inside) = rest.strip_prefix("{-") {
            let after_digits = inside.trim_start_matches(|c: char| c.is_ascii_digit());
            let may_end = (here.start as usize) < last_comment_end;
            match may_end.then(|| after_block_comment(rest)).flatten() {
                Some(after) => rest = after,
                None if after_digits.len() < inside.len() && after_digits.trim_start().starts_with('}') => {
                    return Ok(rest);
                }
                None => return skip_comments(source, rest),
            }
        } else if rest.starts_with("--")
            || rest.starts_with('#')
            || (rest.starts_with(";;") && source.starts_line(here))
            || directive_line(source, rest).is_some()
        {
            rest = rest.trim_start_matches(|c: char| c != '\n');
        } else {
            return Ok(rest);
        }
    }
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
        value(Kind::Infix(Form::And), char('&')),
        alt((
            value(Kind::OpenAngle, one_of("⟨\u{2329}\u{3008}")),
            value(Kind::CloseAngle, one_of("⟩\u{232a}\u{3009}")),
            value(Kind::OpenBrace, char('{')),
            value(Kind::CloseBrace, char('}')),
            value(Kind::Bar, char('|')),
        )),
    ))
    .parse(input)
}

pub(super) fn word(text: &str) -> Kind {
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
        "choose" => Kind::Call(Form::Choose),
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Digits,
        _ => Kind::Name,
    }
}
