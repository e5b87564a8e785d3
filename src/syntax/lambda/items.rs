//! Cuts a file's tokens into items: one starts in column 1, unless the one before is incomplete.

use super::lexer::{Kind, Token};
use crate::syntax::words::bindings_with_an_in;
use crate::syntax::{Source, Span};

pub(super) struct RawItem<'a> {
    /// The name being defined, if this is a definition.
    pub(super) defines: Option<Span>,
    pub(super) body: &'a [Token],
    pub(super) span: Span,
}

pub(super) fn split<'a>(source: &Source, tokens: &'a [Token]) -> Vec<RawItem<'a>> {
    let has_in = bindings_with_an_in(tokens, |token| token.kind == Kind::Let, |token| token.kind == Kind::In);
    let mut items: Vec<RawItem<'a>> = Vec::new();
    let (mut start, mut brackets, mut lets): (usize, usize, usize) = (0, 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        let closed = brackets == 0 && lets == 0;
        let sofar = &tokens[start..at];
        let new_line = source.starts_line(token.span) && !dangles(sofar);
        let next_definition = matches!(sofar, [.., Token { kind: Kind::Semicolon, .. }]);
        if closed && at > start && (new_line || next_definition) {
            items.push(item(sofar, has_in[start]));
            start = at;
        }
        match token.kind {
            Kind::Open | Kind::OpenSquare => brackets += 1,
            Kind::Close | Kind::CloseSquare => brackets = brackets.saturating_sub(1),
            Kind::Let if has_in[at] => lets += 1,
            Kind::In => lets = lets.saturating_sub(1),
            _ => {}
        }
    }
    if start < tokens.len() {
        items.push(item(&tokens[start..], has_in[start]));
    }
    items
}

fn dangles(tokens: &[Token]) -> bool {
    let from_end = |back: usize| tokens.len().checked_sub(back).map(|at| tokens[at].kind);
    match from_end(1) {
        Some(Kind::Lambda | Kind::Dot | Kind::Equals | Kind::Let | Kind::In) => true,
        Some(Kind::Name) => from_end(2) == Some(Kind::Lambda),
        _ => false,
    }
}

fn item(tokens: &[Token], starts_a_let_term: bool) -> RawItem<'_> {
    let tokens = match tokens {
        [rest @ .., last] if last.kind == Kind::Semicolon && !rest.is_empty() => rest,
        _ => tokens,
    };
    let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
    let head = if tokens[0].kind == Kind::Let && !starts_a_let_term { &tokens[1..] } else { tokens };
    match head {
        [name, equals, body @ ..] if name.kind == Kind::Name && equals.kind == Kind::Equals => {
            RawItem { defines: Some(name.span), body, span }
        }
        _ => RawItem { defines: None, body: tokens, span },
    }
}
