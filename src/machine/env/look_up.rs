//! A whole look-up at once, with a bound on its length, for reading closures back.

use super::node::{Cells, Index, Kind, NONE, Node};
use crate::machine::store::Ref;
use crate::syntax::Symbol;

/// Where an index leads in an environment.
pub(super) enum Found {
    Term(Ref),
    Variable(Index),
    TooFar,
}

/// What the last look-up left behind.
#[derive(Default)]
pub(super) struct LookUp {
    /// The environments still to be applied to the term that was found, the last of them first.
    pub(super) pending: Vec<Ref>,
    /// The variable's name, from the first binding or lift that the index met.
    pub(super) name: Option<Symbol>,
}

impl LookUp {
    pub(super) fn run(&mut self, cells: &Cells, mut index: Index, mut env: Ref, fuel: &mut u32) -> Found {
        self.pending.clear();
        self.name = None;
        while env != NONE {
            let Some(less) = fuel.checked_sub(1) else { return Found::TooFar };
            *fuel = less;
            let Node { kind, name, left, right, .. } = cells[env];
            if index == Index::ZERO && matches!(kind, Kind::Cons | Kind::Lift) {
                self.name.get_or_insert(name);
            }
            (env, index) = match (kind, index.predecessor()) {
                (Kind::Cons, None) => return Found::Term(left),
                (Kind::Cons, Some(below)) => (right, below),
                (Kind::Compose, _) => {
                    self.pending.push(right);
                    (left, index)
                }
                (Kind::Lift, Some(below)) => {
                    self.pending.push(cells.shift);
                    (left, below)
                }
                (Kind::Shift, _) => (self.pending.pop().unwrap_or(NONE), index.successor()),
                _ => (self.pending.pop().unwrap_or(NONE), index),
            };
        }
        Found::Variable(index)
    }
}
