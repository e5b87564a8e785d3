//! What becomes of each name that a reduction moves or replaces.

use rustc_hash::FxHashMap;

use super::Identity;
use crate::syntax::Symbol;
use crate::syntax::calculus::TermId;

/// Most reductions divert a name or two, and scanning so few is quicker than hashing.
const SCANNED: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum NameTarget {
    Free(Symbol),
    /// Bound by the binder at this depth.
    Bound(u32),
    /// Replaced by a term that was built under this many binders.
    Replaced(TermId, u32),
    /// Replaced by a term in which this name is out of scope. That matters only if the term is used.
    Escaping(Symbol),
}

/// A summary of the names that have a target, for skipping the rest.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub(super) least_depth: u32,
    pub(super) any_free: bool,
}

/// A stack, in which a later target hides an earlier one of the same name.
#[derive(Default)]
pub(super) struct NameTargets {
    entries: Vec<Entry>,
    /// The entries past the first few, by name.
    index: FxHashMap<Identity, NameTarget>,
    /// What each of those replaced in the index.
    hidden: Vec<Option<NameTarget>>,
}

struct Entry {
    name: Identity,
    target: NameTarget,
    moved_before: Moved,
}

impl NameTargets {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub(super) fn of(&self, name: Identity) -> Option<NameTarget> {
        let indexed = if self.entries.len() > SCANNED { self.indexed(name) } else { None };
        let scanned = &self.entries[..self.entries.len().min(SCANNED)];
        indexed.or_else(|| scanned.iter().rfind(|entry| entry.name == name).map(|entry| entry.target))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, name: Identity, target: NameTarget, moved_before: Moved) {
        if self.entries.len() >= SCANNED {
            self.add_to_index(name, target);
        }
        self.entries.push(Entry { name, target, moved_before });
    }

    /// Gives the summary from before the entry.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Moved> {
        let Entry { name, moved_before, .. } = self.entries.pop()?;
        if self.entries.len() >= SCANNED {
            self.take_from_index(name);
        }
        Some(moved_before)
    }

    #[cold]
    fn indexed(&self, name: Identity) -> Option<NameTarget> {
        self.index.get(&name).copied()
    }

    #[cold]
    fn add_to_index(&mut self, name: Identity, target: NameTarget) {
        self.hidden.push(self.index.insert(name, target));
    }

    #[cold]
    fn take_from_index(&mut self, name: Identity) {
        match self.hidden.pop().flatten() {
            Some(hidden) => self.index.insert(name, hidden),
            None => self.index.remove(&name),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_fate_wins_whether_it_is_scanned_or_indexed() {
        let name = |depth: u32| Identity::Free(Symbol::from_number(depth % 3));
        let depth_of = |targets: &NameTargets, name: Identity| match targets.of(name) {
            Some(NameTarget::Bound(depth)) => Some(depth),
            _ => None,
        };
        let mut targets = NameTargets::default();
        for depth in 0..12 {
            targets.push(
                name(depth),
                NameTarget::Bound(depth),
                Moved { least_depth: depth, any_free: false },
            );
        }
        for depth in (0..12).rev() {
            assert_eq!(depth_of(&targets, name(depth)), Some(depth));
            assert_eq!(targets.pop().map(|moved| moved.least_depth), Some(depth));
            assert_eq!(depth_of(&targets, name(depth)), depth.checked_sub(3));
        }
    }
}
