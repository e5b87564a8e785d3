//! A stack and a pool on shared pages, so that cloning a token's data costs next to nothing.

use std::ops::{Index, IndexMut};

use crate::machine::store::Pages;

/// Keeps the pages that it has grown into, so that working across a page's edge allocates nothing.
#[derive(Clone)]
pub(super) struct Stack<T> {
    items: Pages<T>,
    len: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self { items: Pages::default(), len: 0 }
    }
}

impl<T: Copy> Stack<T> {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn push(&mut self, item: T) {
        if self.len < self.items.len() {
            self.items[self.len] = item;
        } else {
            self.items.push(item);
        }
        self.len += 1;
    }

    /// The stack must not be empty.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> T {
        self.len -= 1;
        self.items[self.len]
    }

    #[inline(always)]
    pub(super) fn top(&self) -> Option<T> {
        self.len.checked_sub(1).map(|at| self.items[at])
    }

    pub(super) fn downwards(&self) -> impl Iterator<Item = T> + Clone {
        (0..self.len).rev().map(|at| self.items[at])
    }
}

/// From the bottom.
impl<T> Index<usize> for Stack<T> {
    type Output = T;

    fn index(&self, at: usize) -> &T {
        &self.items[at]
    }
}

impl<T: Copy> IndexMut<usize> for Stack<T> {
    fn index_mut(&mut self, at: usize) -> &mut T {
        &mut self.items[at]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot(u32);

/// Items that their owner frees one by one, so that their number is always exact.
#[derive(Clone)]
pub(super) struct Pool<T> {
    items: Pages<T>,
    vacant: Stack<Slot>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Pages::default(), vacant: Stack::default() }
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
