//! Cuts a file of written reduction sequences, in Elsa's format, into its parts. Line breaks mean nothing.

use super::dialects::LAMBDA_WORDS;
use super::items::lets_with_an_in;
use super::lexer::{Kind, Token};
use crate::syntax::Source;

pub(super) enum Part<'a> {
    /// A definition, or stray tokens before the first one.
    Definition(&'a [Token]),
    /// `eval NAME :` or `conf NAME :`, and the term after it.
    Start(&'a [Token]),
    /// A sign such as `=b>`, and the term after it.
    Step(&'a [Token]),
}

/// `None` unless some item starts with `eval NAME :` or `conf NAME :`.
pub(super) fn sequences<'a>(source: &Source, tokens: &'a [Token]) -> Option<Vec<Part<'a>>> {
    let is_header = |at: usize| {
        let is_binder = || {
            let before = tokens[..at].iter().rev();
            let mut leaders = before.skip_while(|token| {
                token.kind == Kind::Name && !LAMBDA_WORDS.contains(&source.slice(token.span))
            });
            leaders.next().is_some_and(|token| matches!(token.kind, Kind::Lambda | Kind::Name))
        };
        matches!(tokens[at..], [word, Token { kind: Kind::Name, .. }, Token { kind: Kind::Colon, .. }, ..]
            if matches!(source.slice(word.span), "eval" | "conf") && !is_binder())
    };
    (0..tokens.len()).find(|&at| is_header(at))?;
    let has_in = lets_with_an_in(tokens);
    let starts_part = |&at: &usize| {
        at == 0
            || is_header(at)
            || tokens[at].kind == Kind::Step
            || (tokens[at].kind == Kind::Let && !has_in[at])
    };
    let starts: Vec<usize> = (0..tokens.len()).filter(starts_part).chain([tokens.len()]).collect();
    let part = |bounds: &[usize]| match &tokens[bounds[0]..bounds[1]] {
        part if is_header(bounds[0]) => Part::Start(part),
        part if part[0].kind == Kind::Step => Part::Step(part),
        part => Part::Definition(part),
    };
    Some(starts.windows(2).map(part).collect())
}
