//! A vector whose clones share the pages that neither has changed.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::own;

const PAGE_BITS: usize = 10;
const PAGE: usize = 1 << PAGE_BITS;

#[derive(Clone)]
pub(crate) struct Pages<T> {
    pages: Vec<Rc<[T; PAGE]>>,
    len: usize,
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Self { pages: Vec::new(), len: 0 }
    }
}

impl<T: Copy> Pages<T> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Returns the new item's position.
    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> usize {
        let at = self.len;
        self.len += 1;
        match at >> PAGE_BITS < self.pages.len() {
            true => self[at] = item,
            false => self.add_page(item),
        }
        at
    }

    /// It must not be empty. The pages stay, so working across a page's edge allocates nothing.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> T {
        let top = self[self.len - 1];
        self.len -= 1;
        top
    }

    #[inline(always)]
    pub(crate) fn top(&self) -> Option<T> {
        self.len.checked_sub(1).map(|at| self[at])
    }

    pub(crate) fn downwards(&self) -> impl Iterator<Item = T> + Clone {
        (0..self.len).rev().map(|at| self[at])
    }

    pub(crate) fn extend_from_slice(&mut self, mut items: &[T]) {
        while let Some(&first) = items.first() {
            let at = self.push(first);
            let room = &mut own(&mut self.pages[at >> PAGE_BITS])[at % PAGE..];
            let count = room.len().min(items.len());
            room[..count].copy_from_slice(&items[..count]);
            (self.len, items) = (at + count, &items[count..]);
        }
    }

    #[cold]
    #[inline(never)]
    fn add_page(&mut self, item: T) {
        self.pages.push(Rc::new([item; PAGE]));
    }

    /// Empties it, and keeps only the pages that were in use.
    #[cold]
    #[inline(never)]
    pub(super) fn restart(&mut self) {
        self.pages.truncate(self.len / PAGE + 1);
        self.len = 0;
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.pages.truncate(self.len.div_ceil(PAGE));
    }
}

impl<T> Index<usize> for Pages<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        debug_assert!(at < self.len);
        &self.pages[at >> PAGE_BITS][at % PAGE]
    }
}

impl<T: Copy> IndexMut<usize> for Pages<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        debug_assert!(at < self.len);
        &mut own(&mut self.pages[at >> PAGE_BITS])[at % PAGE]
    }
}
