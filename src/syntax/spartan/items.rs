//! Cuts a file's tokens into items: one starts in column 1, unless the one before is incomplete.

use super::Form;
use super::lexer::{Kind, Token};
use crate::syntax::words::bindings_with_an_in;
use crate::syntax::{Source, Span};

const SEMICOLON: Kind = Kind::Infix(Form::Seq);

pub(super) struct RawItem<'a> {
    /// The name being defined, if this is a definition.
    pub(super) defines: Option<Span>,
    pub(super) body: &'a [Token],
    pub(super) span: Span,
}

pub(super) fn split<'a>(source: &Source, tokens: &'a [Token]) -> Vec<RawItem<'a>> {
    let has_in = bindings_with_an_in(
        tokens,
        |token| matches!(token.kind, Kind::Binding(_)),
        |token| token.kind == Kind::In,
    );
    let mut items: Vec<RawItem<'a>> = Vec::new();
    let mut start: usize = 0;
    while start < tokens.len() {
        let (defines, head) = definition(&tokens[start..], has_in[start]);
        let (mut end, mut open): (usize, usize) = (start + head, 0);
        while let Some(token) = tokens.get(end) {
            let so_far = &tokens[start..end];
            if open == 0 && source.starts_line(token.span) && is_complete(so_far, defines.is_some()) {
                break;
            }
            match token.kind {
                Kind::Open | Kind::If => open += 1,
                Kind::Binding(_) if has_in[end] => open += 1,
                Kind::Close | Kind::Else | Kind::In => open = open.saturating_sub(1),
                _ => {}
            }
            end += 1;
        }
        let body = match &tokens[start + head..end] {
            [body @ .., last] if defines.is_some() && last.kind == SEMICOLON => body,
            body => body,
        };
        items.push(RawItem { defines, body, span: tokens[start].span.to(tokens[end - 1].span) });
        start = end;
    }
    items
}

/// The name that an item starting here defines, and how many tokens come before its body.
fn definition(tokens: &[Token], has_in: bool) -> (Option<Span>, usize) {
    let skipped = usize::from(tokens[0].kind == Kind::Binding(Form::Let) && !has_in);
    match tokens[skipped..] {
        [
            Token { kind: Kind::Name, span },
            Token { kind: Kind::Infix(Form::Equal | Form::Assign), .. },
            ..,
        ] => (Some(span), skipped + 2),
        _ => (None, 0),
    }
}

fn is_complete(tokens: &[Token], is_definition: bool) -> bool {
    match tokens {
        [.., Token { kind: Kind::Abstraction(_), .. }, _] | [] => false,
        [.., last] if last.kind == SEMICOLON => is_definition,
        [.., last] => matches!(last.kind, Kind::Name | Kind::Digits | Kind::Constant(_) | Kind::Close),
    }
}
