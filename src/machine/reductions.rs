//! What a machine can tell of the reduction graph, beyond the one path that it is on.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::{Answer, Move};
use crate::view::{Line, TermRenderer};

/// A term up to α. Terms are numbered as they are found, and the machine's current term is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermNumber(pub(crate) u32);

impl TermNumber {
    pub(crate) const START: Self = Self(0);

    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }
}

/// How far an exploration may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExploreLimits {
    pub(crate) terms: u64,
    /// In any one term, and in all of them together with what they share counted once.
    pub(crate) nodes: u64,
    /// Search steps, and nodes visited to build reducts.
    pub(crate) steps: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExploreError {
    Unsupported,
    Terms,
    Nodes,
    Steps,
    /// A term nests too deep to be compared up to congruence.
    Depth,
}

/// How to drive the machine to a term.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    /// Steps to take back first, when the current search has gone past the redex for good.
    pub(crate) undo: u64,
    pub(crate) moves: Vec<Move>,
}

pub(crate) trait Reductions {
    /// From now on, terms that are structurally congruent have one number. Call it before `reducts`.
    fn identify_congruent_terms(&mut self) -> Result<(), ExploreError> {
        Ok(())
    }

    /// Appends the one-step reducts that the strategy allows, best first and perhaps repeated.
    /// After [`ExploreError::Terms`] it has appended all those that have a number, and can go on.
    fn reducts(&mut self, of: TermNumber, found: &mut Vec<TermNumber>) -> Result<(), ExploreError>;

    /// `path` leads on from the current term, each term a reduct of the one before.
    fn route(&mut self, path: &[TermNumber]) -> Route;

    /// Marks where `term` differs from `earlier`, and keeps that in view.
    fn line(
        &self,
        term: TermNumber,
        earlier: Option<TermNumber>,
        width: usize,
        renderer: &mut TermRenderer,
    ) -> Line;

    fn answer(&self, term: TermNumber) -> Answer;

    /// Why a term without reducts is no result, or why one of its redexes gave no reduct.
    fn stuck(&self, term: TermNumber) -> Option<&str>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    /// The size of the machine just after a reduction to this term, which rules out most others.
    pub(crate) size: Option<u64>,
    hash: u64,
}

impl Fingerprint {
    pub(super) const LARGEST_READ_BACK: u64 = 1_000;

    pub(super) fn of(size: Option<u64>, code: impl Hash) -> Self {
        Self { size, hash: BuildHasherDefault::<DefaultHasher>::default().hash_one(code) }
    }
}
