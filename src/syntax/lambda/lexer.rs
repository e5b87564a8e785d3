//! The tokens of a λ-term file, in any of the notations that it may be written in.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::{IResult, Parser};

use crate::syntax::words::{is_lambda, name, skip_blank};
use crate::syntax::{Diagnostic, Source, Span, Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Lambda,
    /// `.`, `->` or `→`.
    Dot,
    /// `=>` or `↦`.
    MapsTo,
    Colon,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    LeftArrow,
    Equals,
    Semicolon,
    Let,
    In,
    /// `~`, `\,` and the like.
    LatexSpace,
    /// What joins two terms of a written sequence, such as `=b>`.
    Step,
    /// Any other character. It is an error unless LaTeX or a type gives it a use.
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// It is a name that `--letters` leaves whole.
    pub(super) is_whole: bool,
    pub(super) span: Span,
    /// The text of a name, which may differ from what is written at the span.
    pub(super) symbol: Symbol,
}

impl Token {
    pub(super) fn new(kind: Kind, span: Span) -> Self {
        Self { kind, is_whole: false, span, symbol: Symbol::from_number(0) }
    }

    /// A name or a keyword.
    pub(super) fn word(text: &str, span: Span, symbols: &mut Symbols) -> Self {
        match text {
            "let" => Self::new(Kind::Let, span),
            "in" => Self::new(Kind::In, span),
            _ => Self { symbol: symbols.intern(text), ..Self::new(Kind::Name, span) },
        }
    }

    /// Whether `next` follows with no space between.
    pub(super) fn touches(&self, next: &Self) -> bool {
        self.span.end == next.span.start
    }
}

/// Where one sign starts another, the longer comes first.
#[rustfmt::skip]
const SIGNS: [(&str, Kind); 28] = [
    ("(", Kind::Open), (")", Kind::Close), ("[", Kind::OpenSquare), ("]", Kind::CloseSquare),
    (".", Kind::Dot), ("->", Kind::Dot), ("→", Kind::Dot),
    ("=>", Kind::MapsTo), ("⇒", Kind::MapsTo), ("↦", Kind::MapsTo), ("|->", Kind::MapsTo),
    ("<-", Kind::LeftArrow), ("←", Kind::LeftArrow),
    ("==", Kind::Other), ("=", Kind::Equals), (":=", Kind::Equals), ("≔", Kind::Equals),
    ("≡", Kind::Equals), ("≜", Kind::Equals), ("≝", Kind::Equals),
    ("::", Kind::Other), (":", Kind::Colon), (";", Kind::Semicolon),
    ("~", Kind::LatexSpace), ("\\,", Kind::LatexSpace), ("\\;", Kind::LatexSpace),
    ("\\:", Kind::LatexSpace), ("\\!", Kind::LatexSpace),
];

const JOINERS: [char; 2] = ['\u{200c}', '\u{200d}'];

pub(super) fn tokens(
    source: &Source,
    dialects: bool,
    symbols: &mut Symbols,
) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = source.text();
    loop {
        rest = skip_blank(source, rest)?;
        if let Ok((after, _)) = comment(rest) {
            rest = after;
        } else if dialects && rest.starts_with(JOINERS) {
            rest = rest.trim_start_matches(JOINERS);
        } else if rest.starts_with("/*") {
            let opening = source.span_of(&rest[..2]);
            return Err(Diagnostic::error(source, opening, "this comment never ends")
                .label("expected `*/` to close it"));
        } else if let Ok((_, word)) = name(rest) {
            let word = if dialects { before_stray_joiner(word) } else { word };
            let span = source.span_of(word);
            tokens.push(Token::word(&source.name_at(span), span, symbols));
            rest = &rest[word.len()..];
        } else if let Ok((after, kind)) = sign(rest) {
            tokens.push(Token::new(kind, source.span_of(&rest[..rest.len() - after.len()])));
            rest = after;
        } else {
            return Ok(tokens);
        }
    }
}

/// A joiner is part of a name only in the scripts that need one. Elsewhere it is an invisible space.
fn before_stray_joiner(word: &str) -> &str {
    let stray = word.match_indices(JOINERS).find(|(at, _)| word[..*at].ends_with(|c: char| c.is_ascii()));
    stray.map_or(word, |(at, _)| &word[..at])
}

/// The comments of C's family. Those that every language here has are skipped before.
fn comment(input: &str) -> IResult<&str, &str> {
    let line = recognize((tag("//"), take_till(|c| c == '\n')));
    alt((line, recognize((tag("/*"), take_until("*/"), tag("*/"))))).parse(input)
}

fn sign(input: &str) -> IResult<&str, Kind> {
    if let Ok((rest, _)) = step(input) {
        return Ok((rest, Kind::Step));
    }
    match SIGNS.iter().find_map(|&(text, kind)| Some((input.strip_prefix(text)?, kind))) {
        Some(found) => Ok(found),
        None => alt((value(Kind::Lambda, satisfy(is_lambda)), value(Kind::Other, anychar))).parse(input),
    }
}

/// Anything that looks like `=b>`, `=n*:s>` or `<b=`. The reader of sequences knows which ones exist.
fn step(input: &str) -> IResult<&str, &str> {
    let letter = || satisfy(|c| c.is_ascii_alphabetic());
    let relation = || alt((recognize((letter(), opt(char('*')))), recognize(one_of("*~"))));
    let forward = recognize((char('='), relation(), opt((char(':'), letter())), char('>')));
    alt((forward, recognize((char('<'), relation(), char('='))))).parse(input)
}
