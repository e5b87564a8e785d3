//! A pool on shared pages, so that cloning a token's data costs next to nothing.

use std::ops::{Index, IndexMut};

use crate::machine::store::Pages;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot(u32);

/// Items that their owner frees one by one, so that their number is always exact.
#[derive(Clone)]
pub(super) struct Pool<T> {
    items: Pages<T>,
    vacant: Pages<Slot>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Pages::default(), vacant: Pages::default() }
    }
}

impl<T: Copy> Pool<T> {
    pub(super) fn len(&self) -> usize {
        self.items.len() - self.vacant.len()
    }

    pub(super) fn add(&mut self, item: T) -> Slot {
        if self.vacant.len() == 0 {
            return Slot(self.items.push(item) as u32);
        }
        let slot = self.vacant.pop();
        self[slot] = item;
        slot
    }

    pub(super) fn remove(&mut self, slot: Slot) -> T {
        self.vacant.push(slot);
        self[slot]
    }
}

impl<T> Index<Slot> for Pool<T> {
    type Output = T;

    fn index(&self, slot: Slot) -> &T {
        &self.items[slot.0 as usize]
    }
}

impl<T: Copy> IndexMut<Slot> for Pool<T> {
    fn index_mut(&mut self, slot: Slot) -> &mut T {
        &mut self.items[slot.0 as usize]
    }
}
