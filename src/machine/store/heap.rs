//! A collected heap of immutable cells.
//!
//! A cell can only point to older cells. So one backward sweep finds what is live, one forward sweep
//! compacts it, and the young cells can be collected without looking at the old ones.

use super::Pages;
use crate::machine::TooBig;

/// Small enough to stay in cache, and to copy at a checkpoint.
const NURSERY: usize = 1 << 13;
/// Moved cells are written this many at a time.
const BATCH: usize = 256;
const MOST_EXTRA_CELLS: usize = 1 << 20;
/// The first young reference. Not a power of two, which would cost more to take off.
const YOUNG: u32 = 7 << 28;

/// A cell in a [`Heap`]. Valid until the next collection, unless it is a root of it or pinned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ref(u32);

impl Ref {
    /// The cell given to [`Heap::new`]: the end of a list, or "none".
    pub(crate) const NIL: Self = Self(0);

    /// Collections keep cells in the order in which they were added.
    pub(crate) fn is_newer_than(self, other: Self) -> bool {
        self.0 > other.0
    }

    /// Only a full collection moves an old cell.
    pub(crate) fn is_old(self) -> bool {
        self.0 < YOUNG
    }

    /// For packing into a field that holds a reference only under some tags.
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    pub(crate) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

pub(crate) trait Cell: Copy {
    /// The same cell with each of its references replaced.
    fn map_refs(self, replace: impl FnMut(Ref) -> Ref) -> Self;
}

#[derive(Clone)]
pub(crate) struct Heap<T> {
    old: Pages<T>,
    young: Vec<T>,
    /// The cells before this never move.
    pinned: usize,
    /// How many others were live when the old cells were last collected.
    survivors: usize,
    /// Extra cells to wait for, when that collection freed little.
    extra_cells: usize,
    full_collections: u64,
}

impl<T: Cell> Heap<T> {
    pub(crate) fn new(nil: T) -> Self {
        let mut heap = Self {
            old: Pages::default(),
            young: Vec::new(),
            pinned: 0,
            survivors: 0,
            extra_cells: 0,
            full_collections: 0,
        };
        heap.add_pinned(nil);
        heap
    }

    /// A cell that lives as long as the heap, such as a node of the program. Only before any `add`.
    pub(crate) fn add_pinned(&mut self, cell: T) -> Ref {
        debug_assert!(self.young.is_empty() && self.pinned == self.old.len());
        self.pinned += 1;
        Ref(self.old.push(cell) as u32)
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, cell: T) -> Ref {
        let at = self.young.len() as u32;
        self.young.push(cell);
        Ref(at + YOUNG)
    }

    /// For cells that pile up while no collection is at hand: clones share old cells, but not young
    /// ones. The cell is old at once if there is no young one that it could point to.
    pub(crate) fn add_lasting(&mut self, cell: T) -> Ref {
        if self.young.is_empty() { Ref(self.old.push(cell) as u32) } else { self.add(cell) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, cell: Ref) -> &T {
        // An old reference wraps to a huge position, so the bounds check is also the test of age.
        match self.young.get(cell.0.wrapping_sub(YOUNG) as usize) {
            Some(young) => young,
            None => &self.old[cell.0 as usize],
        }
    }

    pub(crate) fn full_collections(&self) -> u64 {
        self.full_collections
    }

    /// More than `limit` unpinned cells were live at the last full collection.
    pub(crate) fn is_crowded(&self, limit: u64) -> bool {
        // References have about 31 bits, and the heap may be twice its live cells and more.
        self.survivors as u64 > limit.min(1 << 28)
    }

    #[inline(always)]
    pub(crate) fn is_due(&self) -> bool {
        self.young.len() >= NURSERY
    }

    /// Call between steps. When it is due, frees all that `roots` cannot reach, and updates them.
    #[inline(always)]
    pub(crate) fn collect_if_due<'a>(&mut self, roots: impl IntoIterator<Item = &'a mut Ref>) {
        if self.is_due() {
            self.collect(&mut roots.into_iter().collect::<Vec<&mut Ref>>());
        }
    }

    /// Like `collect_if_due`, but refuses once more than `limit` cells have been found to be live.
    #[inline(always)]
    pub(crate) fn collect_within<'a>(
        &mut self,
        limit: u64,
        roots: impl IntoIterator<Item = &'a mut Ref>,
    ) -> Result<(), TooBig> {
        if self.is_due() && self.is_crowded(limit) {
            return Err(TooBig);
        }
        self.collect_if_due(roots);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn collect(&mut self, roots: &mut [&mut Ref]) {
        let (young, old) = (&self.young, &mut self.old);
        move_live(YOUNG, young.len(), |at| young[at], roots, old);
        self.young.clear();
        self.young.shrink_to(2 * NURSERY);
        if self.old.len() >= 2 * (self.pinned + self.survivors) + self.extra_cells + 8 * NURSERY {
            let (before, pinned) = (self.old.clone(), self.pinned);
            self.full_collections += 1;
            self.old.truncate(pinned);
            move_live(pinned as u32, before.len() - pinned, |at| before[pinned + at], roots, &mut self.old);
            self.survivors = self.old.len() - pinned;
            let freed_little = self.survivors > (before.len() - pinned) / 2;
            self.extra_cells = if freed_little { (4 * self.survivors).min(MOST_EXTRA_CELLS) } else { 0 };
        }
    }
}

/// Appends to `target` the live ones among the `count` cells whose references start at `first`.
fn move_live<T: Cell>(
    first: u32,
    count: usize,
    cell_at: impl Fn(usize) -> T,
    roots: &mut [&mut Ref],
    target: &mut Pages<T>,
) {
    let mut live: Vec<u64> = vec![0; count.div_ceil(64)];
    let mark = |live: &mut [u64], cell: Ref| {
        if let Some(at) = cell.0.checked_sub(first) {
            live[at as usize / 64] |= 1 << (at % 64);
        }
        cell
    };
    for root in roots.iter() {
        mark(&mut live, **root);
    }
    for word in (0..live.len()).rev() {
        let mut unvisited = u64::MAX;
        while let Some(bit) = (live[word] & unvisited).checked_ilog2() {
            unvisited = (1 << bit) - 1;
            cell_at(word * 64 + bit as usize).map_refs(|child| mark(&mut live, child));
        }
    }
    let mut moved: Vec<Ref> = vec![Ref::NIL; count];
    let forward = |moved: &[Ref], cell: Ref| cell.0.checked_sub(first).map_or(cell, |at| moved[at as usize]);
    let mut batch: Vec<T> = Vec::with_capacity(BATCH + 64);
    for (word, mut bits) in live.into_iter().enumerate() {
        while bits != 0 {
            let at = word * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            moved[at] = Ref((target.len() + batch.len()) as u32);
            batch.push(cell_at(at).map_refs(|child| forward(&moved, child)));
        }
        if batch.len() >= BATCH {
            target.extend_from_slice(&batch);
            batch.clear();
        }
    }
    target.extend_from_slice(&batch);
    for root in roots {
        **root = forward(&moved, **root);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    struct Link(u32, Ref);

    impl Cell for Link {
        fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
            Link(self.0, replace(self.1))
        }
    }

    fn items(heap: &Heap<Link>, list: Ref) -> Vec<u32> {
        let links = std::iter::successors(Some(list), |&link| Some(heap.get(link).1));
        links.take_while(|&link| link != Ref::NIL).map(|link| heap.get(link).0).collect()
    }

    #[test]
    fn memory_follows_what_is_live_and_clones_are_untouched() {
        let mut heap = Heap::new(Link(0, Ref::NIL));
        let (mut kept, mut recent) = (Ref::NIL, Ref::NIL);
        let mut clone: Option<(Heap<Link>, Ref)> = None;
        for number in 0..1_000_000 {
            recent = heap.add(Link(number, if number % 20_000 == 0 { Ref::NIL } else { recent }));
            if number % 100_000 == 0 {
                kept = heap.add(Link(number / 100_000, kept));
            }
            if number == 250_000 {
                clone = Some((heap.clone(), kept));
            }
            heap.collect_if_due([&mut kept, &mut recent]);
            assert!(heap.old.len() < 120_000);
        }
        assert_eq!(items(&heap, kept), [9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
        assert_eq!(items(&heap, recent), (980_000..1_000_000).rev().collect::<Vec<u32>>());
        let (heap, kept) = clone.unwrap();
        assert_eq!(items(&heap, kept), [2, 1, 0]);
    }
}
