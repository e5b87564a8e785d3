//! Renames and substitutes in a term, at a cost that does not grow with the term.
//!
//! A *closure* stands for a body with each of its outer names replaced as a list of bindings says.
//! Substituting into a closure only rewrites its bindings. Large open terms are *folded* into
//! closures whose bodies are small chunks, and whoever looks inside *unfolds* one chunk at a time.
//! A binding counts its name's occurrences, so a closure's size is exact, and no step can tell a
//! closure from the term that it stands for.

mod closure;
mod copy;
mod fold;
#[cfg(test)]
mod tests;
mod unfold;

pub(super) use closure::MaybeClosure;
pub(super) use copy::{Copier, Failure, Image, Renaming, Scratch};
pub(super) use fold::fold_in_place;
pub(super) use unfold::{Unfolding, unfolded};

use std::ops::Deref;

use crate::syntax::calculus::Grammar;

/// When a substitution is delayed. No step can tell one choice of these from another.
#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// A term of up to this size is never a closure.
    pub(crate) small: u32,
    /// About how many open nodes a closure's body has.
    pub(crate) chunk: u32,
    /// How many nodes a reduction copies before it starts to fold what is left.
    pub(crate) copy_budget: u64,
    /// How deep a copy goes by recursion, which is quicker than a stack of its own.
    pub(crate) recursion: u8,
}

impl Thresholds {
    pub(crate) const USUAL: Self = Self { small: 32, chunk: 128, copy_budget: 2048, recursion: 24 };
    /// With these, a test's small terms are full of closures.
    #[cfg(test)]
    pub(crate) const TINY: Self = Self { small: 2, chunk: 3, copy_budget: 4, recursion: 2 };
}

/// A calculus's operators, with the thresholds for substituting in its terms.
pub(crate) struct Algebra {
    pub(crate) grammar: Grammar,
    pub(crate) thresholds: Thresholds,
}

impl Deref for Algebra {
    type Target = Grammar;

    fn deref(&self) -> &Grammar {
        &self.grammar
    }
}
