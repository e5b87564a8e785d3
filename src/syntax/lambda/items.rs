//! Cuts a file's tokens into items: one starts in column 1, unless the one before is incomplete.

use super::letters;
use super::lexer::{Kind, Token};
use crate::syntax::Source;
use crate::syntax::words::bindings_with_an_in;

/// For each token, whether it is a `let` that has an `in`.
pub(super) fn lets_with_an_in(tokens: &[Token]) -> Vec<bool> {
    bindings_with_an_in(tokens, |token| token.kind == Kind::Let, |token| token.kind == Kind::In)
}

pub(super) fn split<'a>(source: &Source, tokens: &'a [Token], has_letters: bool) -> Vec<&'a [Token]> {
    let has_in = lets_with_an_in(tokens);
    let mut items: Vec<&[Token]> = Vec::new();
    let (mut start, mut brackets, mut lets): (usize, usize, usize) = (0, 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        let so_far = &tokens[start..at];
        let new_line = source.starts_line(token.span) && !dangles(source, so_far, has_letters);
        let next_definition = matches!(so_far, [.., Token { kind: Kind::Semicolon, .. }]);
        if brackets == 0 && lets == 0 && at > start && (new_line || next_definition) {
            items.push(so_far);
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
    items.extend((start < tokens.len()).then(|| &tokens[start..]));
    items
}

/// Whether the tokens end in a binder or a sign that needs more after it.
fn dangles(source: &Source, tokens: &[Token], has_letters: bool) -> bool {
    match tokens {
        [.., lambda, name] if (lambda.kind, name.kind) == (Kind::Lambda, Kind::Name) => {
            !has_letters || letters::of(source.slice(name.span)).count() == 1
        }
        [.., last] => {
            matches!(
                last.kind,
                Kind::Lambda | Kind::Dot | Kind::MapsTo | Kind::Colon | Kind::Equals | Kind::Let | Kind::In
            )
        }
        [] => false,
    }
}

/// A definition or a term, with its head taken apart.
pub(super) struct RawItem<'a> {
    /// The name being defined and then its parameters; none for a term.
    pub(super) head: &'a [Token],
    pub(super) body: &'a [Token],
}

impl<'a> RawItem<'a> {
    /// `is_define` tells Scheme's word from a name of the user's.
    pub(super) fn of(tokens: &'a [Token], is_define: impl Fn(&Token) -> bool) -> Self {
        let tokens = match tokens {
            [rest @ .., last] if last.kind == Kind::Semicolon && !rest.is_empty() => rest,
            _ => tokens,
        };
        let is_let_definition = tokens[0].kind == Kind::Let && !lets_with_an_in(tokens)[0];
        let (head, rest) = leading_names(&tokens[usize::from(is_let_definition)..]);
        match (rest, tokens) {
            ([equals, body @ ..], _) if equals.kind == Kind::Equals && !head.is_empty() => {
                Self { head, body }
            }
            (_, [open, word, inside @ .., close])
                if (open.kind, close.kind) == (Kind::Open, Kind::Close)
                    && is_define(word)
                    && is_balanced(inside) =>
            {
                Self::of_define(inside).unwrap_or(Self { head: &[], body: tokens })
            }
            _ => Self { head: &[], body: tokens },
        }
    }

    /// What follows `define`: `name t`, or `(name x y) t`.
    fn of_define(inside: &'a [Token]) -> Option<Self> {
        let (head, body) = match inside.split_first()? {
            (name, body) if name.kind == Kind::Name => (&inside[..1], body),
            (open, rest) if open.kind == Kind::Open => {
                let (head, rest) = leading_names(rest);
                (head, rest.split_first().filter(|(close, _)| close.kind == Kind::Close)?.1)
            }
            _ => return None,
        };
        (!head.is_empty() && !body.is_empty()).then_some(Self { head, body })
    }
}

/// The names that `tokens` start with, and the rest.
pub(super) fn leading_names(tokens: &[Token]) -> (&[Token], &[Token]) {
    tokens.split_at(tokens.iter().take_while(|token| token.kind == Kind::Name).count())
}

fn is_balanced(tokens: &[Token]) -> bool {
    let depth = |depth: usize, token: &Token| match token.kind {
        Kind::Open => Some(depth + 1),
        Kind::Close => depth.checked_sub(1),
        _ => Some(depth),
    };
    tokens.iter().try_fold(0, depth) == Some(0)
}
