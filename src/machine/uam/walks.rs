//! Walks over more of the net than the token sees.

use rustc_hash::FxHashSet;

use super::net::{EdgeId, Kind, Link, Net};

/// How far a walk goes past the operations at which it starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Through {
    Operations,
    /// Thunks and bindings too.
    Bindings,
    /// Those, and the store.
    Store,
}

impl Net {
    /// Drops every scope from `start` down that is in no box, looking at no more than `budget` edges.
    ///
    /// Such a `bind` or `new` has already been made, and only stands where it was written. It must be
    /// set loose before the term around it goes into a box, or each copy of the box would make it again.
    pub(super) fn loosen(&mut self, start: Link, through: Through, budget: usize) {
        // With each link, whether it is in a box.
        let mut pending: Vec<(Link, bool)> = vec![(start, false)];
        let mut seen: FxHashSet<EdgeId> = FxHashSet::default();
        for _ in 0..budget {
            let Some((link, is_boxed)) = pending.pop() else { return };
            if !is_boxed {
                self.drop_scopes(link);
            }
            let (id, kind) = (self.target(link), self.edge(self.target(link)).kind);
            let enters = match kind {
                Kind::Thunk(_) | Kind::Contraction(_) if through == Through::Operations => false,
                Kind::Atom { .. } if kind.is_loose() && through < Through::Store => false,
                _ if kind.is_loose() => seen.insert(id),
                _ => !kind.is_shared() || self.edge(link.0).kind.declares(link.1),
            };
            if enters {
                let is_boxed = kind.is_thunk() || (is_boxed && !kind.is_loose());
                let outputs = 0..self.edge(id).targets().count() as u8;
                pending.extend(outputs.rev().map(|output| (Link(id, output), is_boxed)));
            }
        }
    }

    /// Each edge of the hypernet that the root reaches. A scope is no edge, and reaches only its body.
    pub(super) fn reachable(&self) -> impl Iterator<Item = Kind> {
        let mut pending: Vec<EdgeId> = vec![self.target(Link::ROOT)];
        let mut seen: FxHashSet<EdgeId> = FxHashSet::default();
        std::iter::from_fn(move || {
            loop {
                let id = pending.pop()?;
                let edge = self.edge(id);
                if edge.kind == Kind::Scope {
                    pending.push(edge.outputs[0]);
                } else if !edge.kind.is_shared() || seen.insert(id) {
                    pending.extend(edge.targets());
                    return Some(edge.kind);
                }
            }
        })
    }
}
