//! What becomes of each name that a reduction moves or replaces.

use rustc_hash::FxHashMap;

use super::Identity;
use crate::syntax::Symbol;
use crate::syntax::calculus::TermId;

/// Most reductions divert a name or two, and scanning so few is quicker than hashing.
const SCANNED: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Fate {
    Free(Symbol),
    /// Bound by the binder at this depth.
    Bound(u32),
    /// Replaced by a term that was built under this many binders.
    Replaced(TermId, u32),
}

/// A summary of the names that have a fate, for skipping the rest.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub(super) least_depth: u32,
    pub(super) any_free: bool,
}

/// A stack, in which a later fate hides an earlier one of the same name.
#[derive(Default)]
pub(super) struct Fates {
    entries: Vec<Entry>,
    /// Of the entries past the first few.
    index: FxHashMap<Identity, Fate>,
    /// What each of those replaced in the index.
    hidden: Vec<Option<Fate>>,
}

struct Entry {
    name: Identity,
    fate: Fate,
    moved_before: Moved,
}

impl Fates {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub(super) fn of(&self, name: Identity) -> Option<Fate> {
        let indexed = if self.entries.len() > SCANNED { self.indexed(name) } else { None };
        let scanned = &self.entries[..self.entries.len().min(SCANNED)];
        indexed.or_else(|| scanned.iter().rfind(|entry| entry.name == name).map(|entry| entry.fate))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, name: Identity, fate: Fate, moved_before: Moved) {
        if self.entries.len() >= SCANNED {
            self.add_to_index(name, fate);
        }
        self.entries.push(Entry { name, fate, moved_before });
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
    fn indexed(&self, name: Identity) -> Option<Fate> {
        self.index.get(&name).copied()
    }

    #[cold]
    fn add_to_index(&mut self, name: Identity, fate: Fate) {
        self.hidden.push(self.index.insert(name, fate));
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
        let depth_of = |fates: &Fates, name: Identity| match fates.of(name) {
            Some(Fate::Bound(depth)) => Some(depth),
            _ => None,
        };
        let mut fates = Fates::default();
        for depth in 0..12 {
            fates.push(name(depth), Fate::Bound(depth), Moved { least_depth: depth, any_free: false });
        }
        for depth in (0..12).rev() {
            assert_eq!(depth_of(&fates, name(depth)), Some(depth));
            assert_eq!(fates.pop().map(|moved| moved.least_depth), Some(depth));
            assert_eq!(depth_of(&fates, name(depth)), depth.checked_sub(3));
        }
    }
}
