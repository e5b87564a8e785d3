//! The many ways to write what an abstraction binds, up to where its body starts.

use super::items::leading_names;
use super::lexer::{Kind, Token};
use crate::syntax::{Source, Span};

pub(super) struct Header<'a> {
    pub(super) names: Vec<Token>,
    /// The first type that was dropped.
    pub(super) dropped_type: Option<Span>,
    pub(super) body: &'a [Token],
}

/// `x y.`, `x y ->`, `x y =>`, `x:A.` and `(x : A) (y : B) ->`. With `colon_ends`, also Python's `x:`.
pub(super) fn dotted<'a>(source: &Source, mut tokens: &'a [Token], colon_ends: bool) -> Option<Header<'a>> {
    let (mut names, mut dropped_type): (Vec<Token>, Option<Span>) = (Vec::new(), None);
    loop {
        let (plain, rest) = leading_names(tokens);
        names.extend(plain);
        let (sign, rest) = rest.split_first()?;
        let (typed, after_type): (&[Token], &[Token]) = match sign.kind {
            Kind::Dot | Kind::MapsTo if !names.is_empty() => {
                return Some(Header { names, dropped_type, body: rest });
            }
            Kind::Colon if !names.is_empty() => {
                let is_end = |token: &Token| {
                    source.slice(token.span) == "." || (token.kind == Kind::MapsTo && !colon_ends)
                };
                return match type_length(source, rest, is_end) {
                    Some(length) => {
                        let dropped_type = dropped_type.or(Some(rest[0].span.to(rest[length - 1].span)));
                        Some(Header { names, dropped_type, body: &rest[length + 1..] })
                    }
                    None => colon_ends.then_some(Header { names, dropped_type, body: rest }),
                };
            }
            Kind::Open => match leading_names(rest) {
                (bound @ [_, ..], [colon, rest @ ..]) if colon.kind == Kind::Colon => {
                    names.extend(bound);
                    rest.split_at(type_length(source, rest, |token| token.kind == Kind::Close)?)
                }
                _ => return None,
            },
            _ => return None,
        };
        dropped_type = dropped_type.or(Some(typed[0].span.to(typed[typed.len() - 1].span)));
        tokens = &after_type[1..];
    }
}

/// Scheme's `(x y)`.
pub(super) fn listed(tokens: &[Token]) -> Option<Header<'_>> {
    let (names, rest) = leading_names(tokens.split_first().filter(|(open, _)| open.kind == Kind::Open)?.1);
    let (_, body) = rest.split_first().filter(|(close, _)| close.kind == Kind::Close && !names.is_empty())?;
    Some(Header { names: names.to_vec(), dropped_type: None, body })
}

/// How many tokens a type takes, if one stands here and is followed by a token that `is_end`.
fn type_length(source: &Source, tokens: &[Token], is_end: impl Fn(&Token) -> bool) -> Option<usize> {
    let (mut brackets, mut quantifiers): (usize, usize) = (0, 0);
    for (at, token) in tokens.iter().enumerate() {
        match (token.kind, source.slice(token.span)) {
            (_, "∀" | "∃" | "forall") => quantifiers += 1,
            (_, ".") if quantifiers > 0 => quantifiers -= 1,
            _ if brackets == 0 && is_end(token) => return (at > 0).then_some(at),
            (Kind::Open | Kind::OpenSquare, _) => brackets += 1,
            (Kind::Close | Kind::CloseSquare, _) => brackets = brackets.checked_sub(1)?,
            (Kind::Name, "lambda") | (_, ".") => return None,
            (Kind::Name | Kind::Dot | Kind::Other, _) => {}
            _ => return None,
        }
    }
    None
}

/// Whether an item is in de Bruijn's notation with bare binders, as in `λ λ 2`.
pub(super) fn are_bare(source: &Source, tokens: &[Token]) -> bool {
    let is_index = |token: &Token| token.kind == Kind::Name && is_digits(source.slice(token.span));
    let is_name = |token: &Token| token.kind == Kind::Name && !is_index(token);
    let names_a_binder = |at: usize| match tokens[at].kind {
        Kind::Lambda => {
            let rest = &tokens[at + 1..];
            rest.first().is_some_and(is_name)
                || listed(rest).is_some_and(|list| list.names.iter().all(is_name))
        }
        Kind::Dot => at == 0 || tokens[at - 1].kind != Kind::Lambda,
        kind => matches!(kind, Kind::MapsTo | Kind::Colon | Kind::Equals | Kind::LeftArrow),
    };
    let is_bare = |pair: &[Token]| pair[0].kind == Kind::Lambda && pair[1].kind != Kind::Dot;
    tokens.iter().any(is_index) && tokens.windows(2).any(is_bare) && !(0..tokens.len()).any(names_a_binder)
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
