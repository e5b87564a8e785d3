//! The words that other languages write a λ-term with, and what to say of their other constructs.

use super::lexer::{Kind, Token};
use crate::syntax::text::quoted;
use crate::syntax::words::stray;
use crate::syntax::{Diagnostic, Source};

/// Words that stand for λ before `x y -> t`, `x => t` or `x: t`.
pub(super) const LAMBDA_WORDS: [&str; 3] = ["fun", "fn", "lambda"];

/// Words that are keywords elsewhere, and so are unlikely to be meant as free variables.
#[rustfmt::skip]
pub(super) const KEYWORDS: [&str; 20] = [
    "then", "else", "elif", "case", "of", "match", "with", "where", "return", "begin", "end", "rec", "letrec",
    "define", "def", "function", "fun", "fn", "lambda", "require",
];

const IMPORTS: [&str; 2] = ["import", "module"];
/// Before a definition, these would be taken for the name that it defines.
const DECLARATIONS: [&str; 8] = ["def", "function", "fun", "rec", "letrec", "val", "const", "var"];
/// These two are also usual names for a function.
const USUAL_NAMES: [&str; 2] = ["const", "var"];
const TYPE_DECLARATIONS: [&str; 3] = ["data", "type", "newtype"];

/// Some signs, what they seem to be, and what to write.
#[rustfmt::skip]
const FOREIGN_SIGNS: [(&str, &str, &str); 9] = [
    (":: :", "a type", "leave it out: the terms here have no types"),
    ("+ - * / % ^ × − ÷ < > ≤ ≥ == ≠", "an infix operator", "put a function first, as in `add a b`, `mul a b`, `leq a b` or `eq a b`"),
    ("& | ∧ ∨ ¬ !", "an infix operator", "put a function first, as in `and a b` or `or a b`"),
    ("$ @ ` ∘ ·", "an infix operator", "write the application out, as in `f (g x)`"),
    ("?", "a conditional", "write `if b t e`"),
    (",", "a tuple, a list or a call with several arguments", "write `f a b` for a call, `\\x y. t` for two parameters, and `pair a b` for a pair"),
    ("\" “ ”", "a string", "there are no strings here; a comment starts with `--`"),
    ("{ }", "a block, a set or a substitution", "group with round brackets, and write `t[x := u]` to substitute"),
    ("Λ ∀", "a type abstraction", "leave it out, with its type arguments: the terms here have no types"),
];

/// Whether a free name at the head of an application would be read as another language's word.
pub(super) fn is_special_when_applied(name: &str) -> bool {
    name == "lambda" || IMPORTS.contains(&name)
}

/// The error for a sign that the λ-calculus does not have. `before` are the item's earlier tokens.
pub(super) fn foreign_sign(source: &Source, token: Token, before: &[Token]) -> Diagnostic {
    let text = source.slice(token.span);
    let listed = FOREIGN_SIGNS.iter().find(|(signs, ..)| signs.split(' ').any(|sign| sign == text));
    let (what, cure) = match (text, before, listed) {
        ("*", [.., open], _) if open.kind == Kind::Open && open.touches(&token) => {
            ("an ML comment", "write `{- … -}`")
        }
        ("/", [.., open, _], _) if open.kind == Kind::OpenSquare => ("a substitution", "write `t[x := u]`"),
        (":" | "::", [name], _) if name.kind == Kind::Name => {
            ("a type signature", "leave the line out: the terms here have no types")
        }
        (_, _, Some(&(_, what, cure))) => (what, cure),
        _ => return stray(source, text).label("this is no part of a λ-term"),
    };
    Diagnostic::error(source, token.span, format!("unexpected {}: this seems to be {what}", quoted(text)))
        .hint(cure)
}

/// Refuses an item that would be read, but not as its writer meant. `is_defined` knows the file's names.
pub(super) fn check_import(
    source: &Source,
    tokens: &[Token],
    is_defined: impl Fn(&Token) -> bool,
) -> Result<(), Diagnostic> {
    let word =
        |at: usize| tokens.get(at).filter(|token| !is_defined(token)).map(|token| source.slice(token.span));
    let is_import = match word(0) {
        Some("from") => tokens.iter().any(|token| source.slice(token.span) == "import"),
        Some(first) => IMPORTS.contains(&first) && tokens.get(1).is_some_and(|next| next.kind == Kind::Name),
        None => false,
    };
    if is_import {
        return Err(Diagnostic::error(
            source,
            tokens[0].span,
            "this seems to be an import or a module's header",
        )
        .hint(
            "leave the line out, and paste the definitions that you need; the prelude has the usual ones",
        ));
    }
    Ok(())
}

/// Refuses `let rec f x = t` and its like, which would define `rec`. `head` starts at that word.
pub(super) fn check_declaration(source: &Source, head: &[Token]) -> Result<(), Diagnostic> {
    let [first, second, rest @ ..] = head else { return Ok(()) };
    let (word, name) = (source.slice(first.span), source.slice(second.span));
    let past_names = rest.iter().find(|token| token.kind != Kind::Name).map(|token| token.kind);
    let defines = past_names == Some(Kind::Equals);
    let has_body = rest.first().is_some_and(|token| token.kind == Kind::Open)
        && matches!(word, "def" | "function")
        && rest.iter().any(|token| matches!(source.slice(token.span), "return"));
    if second.kind != Kind::Name || !(defines || has_body) {
        return Ok(());
    }
    let is_a_parameter = || {
        let is_used = rest.iter().any(|token| token.kind == Kind::Name && token.symbol == second.symbol);
        is_used && rest.iter().all(|token| token.kind != Kind::MapsTo)
    };
    let (what, cure) = if TYPE_DECLARATIONS.contains(&word) && name.starts_with(char::is_uppercase) {
        ("a type declaration", "leave it out: the terms here have no types".to_owned())
    } else if DECLARATIONS.contains(&word) && !(USUAL_NAMES.contains(&word) && is_a_parameter()) {
        let cure = format!("leave {} out, as in `f x = t`; a definition may name itself", quoted(word));
        ("another language's declaration", cure)
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(source, first.span, format!("this seems to be {what}")).hint(cure))
}
