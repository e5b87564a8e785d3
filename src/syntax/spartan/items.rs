//! Cuts a file's tokens into items: one starts in column 1, unless the one before is incomplete.

use rustc_hash::FxHashSet;

use super::Form;
use super::lexer::{Kind, Token, soft_word, starts_arms};
use crate::syntax::words::bindings_with_an_in;
use crate::syntax::{Source, Span};

const SEMICOLON: Kind = Kind::Infix(Form::Seq);

pub(super) struct RawItem<'a> {
    /// The name being defined, if this is a definition.
    pub(super) defines: Option<Span>,
    /// The names after `f` in `let f x y = …`.
    pub(super) arguments: &'a [Token],
    pub(super) body: &'a [Token],
    pub(super) span: Span,
}

pub(super) fn split<'a>(source: &Source, tokens: &'a [Token]) -> Vec<RawItem<'a>> {
    let has_in = bindings_with_an_in(
        tokens,
        |token| matches!(token.kind, Kind::Binding(_)),
        |token| token.kind == Kind::In,
    );
    let kinds = likely_kinds(source, tokens);
    let mut items: Vec<RawItem<'a>> = Vec::new();
    let mut start: usize = 0;
    while start < tokens.len() {
        let (defines, arguments, head) = definition(&tokens[start..], has_in[start]);
        let (mut end, mut open): (usize, usize) = (start + head, 0);
        while let Some(token) = tokens.get(end) {
            let continues = matches!(kinds[end], Kind::Bar | Kind::Arms | Kind::Handle);
            let is_complete = is_complete(&kinds[start..end], defines.is_some());
            if open == 0 && !continues && is_complete && source.starts_line(token.span) {
                break;
            }
            match token.kind {
                Kind::Open | Kind::OpenAngle | Kind::OpenBrace | Kind::If => open += 1,
                Kind::Binding(_) if has_in[end] => open += 1,
                Kind::Close | Kind::CloseAngle | Kind::CloseBrace | Kind::Else | Kind::In => {
                    open = open.saturating_sub(1)
                }
                _ => {}
            }
            end += 1;
        }
        let body = match &tokens[start + head..end] {
            [body @ .., last] if defines.is_some() && last.kind == SEMICOLON => body,
            body => body,
        };
        items.push(RawItem { defines, arguments, body, span: tokens[start].span.to(tokens[end - 1].span) });
        start = end;
    }
    items
}

/// Scopes are not known yet, so a soft word counts as a keyword if the file seems never to bind it.
fn likely_kinds(source: &Source, tokens: &[Token]) -> Vec<Kind> {
    let mut bound: FxHashSet<std::borrow::Cow<'_, str>> = FxHashSet::default();
    let mut follows_binder = false;
    for (at, token) in tokens.iter().enumerate() {
        let after = |places: usize| tokens.get(at + places).map(|next| next.kind);
        // As in a definition, a pattern, an arm or a clause.
        let stands_as_name = || {
            use Kind::{Arrow, Close, CloseAngle, Comma, Dot, Infix};
            matches!(
                after(1),
                Some(Infix(Form::Equal | Form::Assign) | Comma | Close | CloseAngle | Dot | Arrow)
            ) || after(2) == Some(Arrow)
        };
        if token.kind != Kind::Name {
            follows_binder = matches!(token.kind, Kind::Abstraction(_) | Kind::Binding(_));
        } else if soft_word(&source.name_at(token.span)).is_some() && (follows_binder || stands_as_name()) {
            bound.insert(source.name_at(token.span));
        }
    }
    let likely = |(at, token): (usize, &Token)| match token.kind {
        Kind::Name if starts_arms(source, &tokens[at..]) => Kind::Arms,
        Kind::Name => {
            let name = source.name_at(token.span);
            soft_word(&name).filter(|_| !bound.contains(&name)).unwrap_or(Kind::Name)
        }
        kind => kind,
    };
    tokens.iter().enumerate().map(likely).collect()
}

/// The name that an item starting here defines, its arguments, and how many tokens come before its body.
fn definition(tokens: &[Token], has_in: bool) -> (Option<Span>, &[Token], usize) {
    let has_let = tokens[0].kind == Kind::Binding(Form::Let) && !has_in;
    let first = usize::from(has_let);
    let names = tokens[first..].iter().take_while(|token| token.kind == Kind::Name).count();
    let sign = tokens.get(first + names).map(|token| token.kind);
    // With no `let`, `f x = y` is a comparison.
    match matches!(sign, Some(Kind::Infix(Form::Equal | Form::Assign)))
        && (names == 1 || has_let && names > 1)
    {
        true => (Some(tokens[first].span), &tokens[first + 1..first + names], first + names + 1),
        false => (None, &[], 0),
    }
}

fn is_complete(kinds: &[Kind], is_definition: bool) -> bool {
    use Kind::{Abstraction, Close, CloseAngle, CloseBrace, Constant, Digits, Name, Nu, Perform};
    match kinds {
        [.., Abstraction(_) | Nu | Perform, _] | [] => false,
        [.., SEMICOLON] => is_definition,
        [.., last] => matches!(last, Name | Digits | Constant(_) | Close | CloseAngle | CloseBrace),
    }
}
