//! Warnings for what can be read, but is probably not what its writer meant.

use std::rc::Rc;

use super::binders::is_digits;
use super::dialects::KEYWORDS;
use super::letters;
use super::lexer::{Kind, Token};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span};

/// In bytes. A longer name is no slip of the pen.
const LONGEST_NAME: usize = 64;

/// The names that could have been meant at one place in a term.
pub(super) struct Surroundings<'a> {
    /// The nearest binders, innermost first.
    pub(super) bound: &'a [&'a Rc<str>],
    /// The latest definitions.
    pub(super) defined: &'a [&'a Rc<str>],
}

impl Surroundings<'_> {
    /// Whether each of the name's letters is bound here, is a letter of a binder here, or is defined.
    pub(super) fn has_every_letter(&self, name: &str) -> bool {
        let is_known = |letter: &str| {
            let binders = self.bound.iter().filter(|binder| binder.len() <= LONGEST_NAME);
            binders.flat_map(|binder| letters::of(binder)).any(|known| known == letter)
                || self.defined.iter().any(|known| ***known == *letter)
        };
        name.len() <= LONGEST_NAME && letters::of(name).all(is_known)
    }

    /// A name that `word` is one slip away from. Short, numbered and primed names are meant as they are.
    pub(super) fn near_miss(&self, word: &str) -> Option<&Rc<str>> {
        let length = word.chars().count();
        let is_close = |known: &&&Rc<str>| {
            (length >= 2 && known.eq_ignore_ascii_case(word))
                || (length >= 3
                    && known.len().abs_diff(word.len()) <= 4
                    && strsim::damerau_levenshtein(known, word) == 1)
        };
        let is_candidate = word.len() <= LONGEST_NAME && word.ends_with(char::is_alphabetic);
        self.bound.iter().chain(self.defined).filter(|_| is_candidate).find(is_close).copied()
    }
}

pub(super) fn letters_run_together(source: &Source, span: Span, name: &str) -> Diagnostic {
    let message = match letters::of(name).count() {
        1 => {
            format!("{} is a free variable: a binder around it is one name of several letters", quoted(name))
        }
        _ => format!("{} is read as one name, which is a free variable", quoted(name)),
    };
    Diagnostic::warning(source, span, message).hint(letters_cure(name))
}

pub(super) fn binder_run_together(source: &Source, span: Span, name: &str) -> Diagnostic {
    Diagnostic::warning(
        source,
        span,
        format!("this binds the one name {}, which is never used", quoted(name)),
    )
    .hint(letters_cure(name))
}

fn letters_cure(name: &str) -> String {
    let letters: Vec<&str> = letters::of(name).collect();
    let spaced = if letters.len() > 1 {
        format!("write `{}`", letters.join(" "))
    } else {
        "put spaces between the letters".to_owned()
    };
    format!("{spaced}, or use --letters or `:letters` to make every letter a name")
}

/// The warning for a free name that is a keyword elsewhere, if it is one.
pub(super) fn keyword(source: &Source, span: Span, name: &str) -> Option<Diagnostic> {
    let cure = match name {
        "then" | "else" | "elif" => "`if` is a function here: write `if b t e`",
        "fun" | "fn" | "lambda" | "function" => "an abstraction is written `\\x. t`",
        _ => "there are only names, abstractions, applications and `let`",
    };
    let message = || format!("{} is no keyword here, so it is a free variable", quoted(name));
    KEYWORDS.contains(&name).then(|| Diagnostic::warning(source, span, message()).hint(cure))
}

pub(super) fn misspelt(source: &Source, span: Span, name: &str, meant: Rc<str>) -> Diagnostic {
    with_guess(Diagnostic::warning(source, span, format!("{} is a free variable", quoted(name))), meant)
}

pub(super) fn with_guess(warning: Diagnostic, meant: Rc<str>) -> Diagnostic {
    warning.label(format!("did you mean {}?", quoted(&meant)))
}

pub(super) fn defined_later(source: &Source, span: Span, definition: Span) -> Diagnostic {
    let name = quoted(source.slice(span));
    Diagnostic::warning(source, span, format!("{name} is a free variable here"))
        .related(definition, "it is only defined later")
        .hint(format!("move the definition of {name} up, before its first use"))
}

pub(super) fn hides_outer(source: &Source, span: Span) -> Diagnostic {
    let name = quoted(source.slice(span));
    Diagnostic::warning(
        source,
        span,
        format!("{name} names itself, so it is recursive and hides the earlier {name}"),
    )
    .hint("to mean the earlier one, give this one another name")
}

pub(super) fn stays_free(source: &Source, span: Span, free: &str) -> Diagnostic {
    let (free, definition) = (quoted(free), quoted(source.slice(span)));
    Diagnostic::warning(source, span, format!("the {free} in {definition} stays free here")).hint(format!(
        "a binder never captures the names inside a definition; make {free} a parameter of {definition}"
    ))
}

/// What to say of how an item's indices are counted. `reach` is how far they reach past all binders.
pub(super) fn indices(source: &Source, tokens: &[Token], first_index: u32, reach: u32) -> Option<Diagnostic> {
    let is_index = |token: &&Token| token.kind == Kind::Name && is_digits(source.slice(token.span));
    let span = tokens.iter().find(is_index)?.span;
    let has_zero = tokens.iter().any(|token| source.slice(token.span) == "0");
    let longest = tokens.iter().filter(is_index).max_by_key(|token| token.span.range().len())?.span;
    if reach > 9 && longest.range().len() > 1 {
        let message = format!("{} is read as one index, which is free", quoted(source.slice(longest)));
        Some(Diagnostic::warning(source, longest, message).hint("put a space between two indices"))
    } else if first_index == 1 {
        Some(
            Diagnostic::note(source, span, "no index is 0, so these de Bruijn indices are counted from 1")
                .hint("to count from 0, put a dot after each λ"),
        )
    } else {
        (reach == 1 && !has_zero).then(|| {
            Diagnostic::warning(source, span, "after `λ.` indices count from 0, which leaves this term open")
                .hint("counted from 1 it is closed: leave out the dots, or take 1 off each index")
        })
    }
}
