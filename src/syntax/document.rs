//! What reading a term file takes and gives, whatever its language.

use std::rc::Rc;

use super::lambda::Dictionary;
use super::{Diagnostic, Span};

pub(crate) const DEFAULT_MAX_SIZE: u64 = 10_000_000;
pub(super) const MOST_WARNINGS: usize = 5;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Prelude {
    #[default]
    Builtin,
    None,
    /// The definitions that a recording carries, so that it outlives changes to the prelude.
    Recorded(Rc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(crate) letters: bool,
    /// Whether other tools' notations are read. A version 1 recording was made without them.
    pub(crate) dialects: bool,
    pub(crate) prelude: Prelude,
    /// The most nodes that a term may expand to.
    pub(crate) max_size: u64,
}

impl Default for Reading {
    fn default() -> Self {
        Self { letters: false, dialects: true, prelude: Prelude::Builtin, max_size: DEFAULT_MAX_SIZE }
    }
}

impl Reading {
    /// For a text that has changed since a recording fixed how it was read.
    pub(crate) fn for_new_text(&self) -> Self {
        let prelude = if self.prelude == Prelude::None { Prelude::None } else { Prelude::Builtin };
        Self { dialects: true, prelude, ..*self }
    }
}

/// One term of a file.
#[derive(Clone)]
pub(crate) struct Item<T> {
    pub(crate) span: Span,
    pub(crate) value: T,
}

/// The terms of a file. There is at least one.
#[derive(Clone)]
pub(crate) struct Document<T> {
    pub(crate) items: Vec<Item<T>>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The source of the prelude definitions that the file uses, directly or not.
    pub(crate) prelude_used: String,
    /// The definitions, for naming a result. Only λ-terms have one.
    pub(crate) dictionary: Option<Rc<Dictionary>>,
    /// The nodes that numerals have added, beyond those that the text spells out.
    pub(crate) numeral_nodes: u64,
}

impl<T> Document<T> {
    pub(crate) fn new(items: Vec<Item<T>>) -> Self {
        Self { items, warnings: Vec::new(), prelude_used: String::new(), dictionary: None, numeral_nodes: 0 }
    }

    pub(crate) fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Document<U> {
        let items = self.items.into_iter().map(|Item { span, value }| Item { span, value: convert(value) });
        Document {
            items: items.collect(),
            warnings: self.warnings,
            prelude_used: self.prelude_used,
            dictionary: self.dictionary,
            numeral_nodes: self.numeral_nodes,
        }
    }
}
