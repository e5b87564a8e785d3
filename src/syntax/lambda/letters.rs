//! `--letters`: every letter is a name of its own, with the digits, primes and subscripts after it.

use super::dialects::LAMBDA_WORDS;
use super::lexer::{Kind, Token};
use crate::syntax::words::letter_name;
use crate::syntax::{Source, Span, Symbols};

pub(super) fn of(mut name: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let letter: &str;
        (name, letter) = letter_name(name).ok()?;
        Some(letter)
    })
}

pub(super) fn split(source: &Source, tokens: &[Token], symbols: &mut Symbols) -> Vec<Token> {
    let mut split: Vec<Token> = Vec::with_capacity(tokens.len());
    for run in tokens.split_inclusive(|token| token.kind != Kind::Name) {
        // `fun x -> t` keeps its first word, which no λ comes before.
        let is_header =
            run.last().is_some_and(|last| matches!(last.kind, Kind::Dot | Kind::MapsTo | Kind::Colon))
                && split.last().is_none_or(|last| last.kind != Kind::Lambda);
        for token in run {
            let written = source.slice(token.span);
            if token.kind != Kind::Name || token.is_whole || (is_header && LAMBDA_WORDS.contains(&written)) {
                split.push(*token);
                continue;
            }
            let (name, mut start) = (symbols.text(token.symbol).clone(), token.span.start as usize);
            for letter in of(&name) {
                let span =
                    if *name == *written { Span::new(start, start + letter.len()) } else { token.span };
                split.push(Token { span, symbol: symbols.intern(letter), ..*token });
                start += letter.len();
            }
        }
    }
    split
}
