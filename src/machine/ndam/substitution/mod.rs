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

pub(super) use copy::{Copier, Failure, Image, Renaming, Scratch};
pub(super) use fold::fold_in_place;
pub(super) use unfold::{Unfolding, unfolded};

// Unit tests get tiny limits, so that their small terms are full of closures.

/// A term of up to this size is never a closure.
pub(super) const SMALL: u32 = if cfg!(test) { 2 } else { 32 };
/// About how many open nodes a closure's body has.
const CHUNK: u32 = if cfg!(test) { 3 } else { 128 };
/// How many nodes a reduction copies before it starts to fold what is left.
pub(super) const PATIENCE: u64 = if cfg!(test) { 4 } else { 2048 };
