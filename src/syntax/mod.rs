//! Text ⇄ terms: decoding, parsers, printers and diagnostics. This layer knows no machine.

pub(crate) mod ascii;
pub(crate) mod calculus;
mod diagnostic;
mod directives;
mod document;
pub(crate) mod lambda;
mod naming;
mod printer;
pub(crate) mod rules;
mod source;
pub(crate) mod spartan;
mod symbols;
pub(crate) mod text;
pub(crate) mod words;

pub(crate) use diagnostic::{Diagnostic, Severity};
pub(crate) use directives::{Directives, Located};
pub(crate) use document::{DEFAULT_MAX_SIZE, Document, Item, Prelude, Reading};
pub(crate) use naming::{Binder, Naming};
pub(crate) use printer::PrintStyle;
pub(crate) use source::{MAX_SOURCE_BYTES, Source, Span};
pub(crate) use symbols::{Symbol, Symbols};

/// The characters that a printer may use for its own punctuation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Unicode,
    Ascii,
}
