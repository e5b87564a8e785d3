//! Tells which terms are structurally congruent, by giving each a canonical code.
//!
//! `flat` removes what associativity, units and the scopes of floating binders hide. `code` then
//! settles the order of components and of bound names.

mod code;
mod flat;

pub(super) use code::{Code, Codes};

/// The deepest nest of forms that is compared. A chain of one associative form counts as one level.
pub(crate) const DEEPEST_CONGRUENT: usize = 300;
