//! How a run ends, and what it gives.

use crate::syntax::PrintStyle;
use crate::syntax::lambda::{Dictionary, Term};
use crate::view::{Line, Role};

/// A state or a result would pass the size limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooBig;

/// In plain words, without a capital or a full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// "weak head normal form"
    Done(String),
    /// "stuck on the free variable z"
    Stuck(String),
}

impl Ending {
    /// For the top line.
    pub(super) fn phase(&self) -> Line {
        match self {
            Self::Done(_) => Line::new("done", Role::Success),
            Self::Stuck(_) => Line::new("stuck", Role::Error),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    /// With no explicit substitution left.
    Lambda(Term),
    /// A term of another language, printed so that it reads back.
    Printed { unicode: String, ascii_signs: String, ascii: String },
    /// An interaction machine finds the head of the normal form and builds nothing.
    Head(Head),
}

impl Answer {
    pub(crate) fn printed(mut print: impl FnMut(PrintStyle) -> String) -> Self {
        let ascii_signs = print(PrintStyle::AsciiSigns);
        let ascii = if ascii_signs.is_ascii() { ascii_signs.clone() } else { print(PrintStyle::Ascii) };
        Self::Printed { unicode: print(PrintStyle::Unicode), ascii_signs, ascii }
    }

    /// The term that was reached, if the machine builds one.
    pub(crate) fn print(&self, style: PrintStyle) -> Option<String> {
        match (self, style) {
            (Self::Lambda(term), _) => Some(term.print(style)),
            (Self::Printed { unicode: text, .. }, PrintStyle::Unicode)
            | (Self::Printed { ascii_signs: text, .. }, PrintStyle::AsciiSigns)
            | (Self::Printed { ascii: text, .. }, PrintStyle::Ascii) => Some(text.clone()),
            (Self::Head(_), _) => None,
        }
    }

    /// The numerals, booleans and defined names that are this term.
    pub(crate) fn aliases(&self, dictionary: &Dictionary) -> Vec<String> {
        if let Self::Lambda(term) = self { dictionary.aliases(term) } else { Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    /// There are more λs than the depth that was asked for.
    Abstraction,
    Free {
        name: String,
        arguments: u64,
    },
    /// The variable of the head λ with this number, from 0.
    Bound {
        lambda: u64,
        arguments: u64,
    },
}
