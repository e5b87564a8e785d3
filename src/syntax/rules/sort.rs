//! What kind of thing a metavariable stands for.

use crate::syntax::calculus::NameSort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// Of any sort of terms. A pattern's [`Class`](super::Class) says which.
    Term,
    Name(NameSort),
    /// A list of frames, which can be plugged.
    Context,
    /// A list of anything, which keeps what a rule would drop.
    Stack,
    /// By its position in the file.
    Enumeration(u8),
    /// In an annotation: one occurrence of a term, which no equal term can stand in for.
    Place,
}

impl Sort {
    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::Context | Self::Stack)
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Term | Self::Place => "a term",
            Self::Name(_) => "a name",
            Self::Context => "a context",
            Self::Stack => "a stack",
            Self::Enumeration(_) => "a value of an enumeration",
        }
    }
}
