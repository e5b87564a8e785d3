//! A vector that is emptied and filled again all the time, and is nearly always short.

use std::ops::{Index, IndexMut};

use super::Pages;

/// So many items are held directly, and a clone copies them.
const HEAD: usize = 1 << 10;

#[derive(Clone)]
pub(crate) struct Reused<T> {
    /// This and `rest` keep stale items past `len`, to be overwritten.
    head: Vec<T>,
    rest: Pages<T>,
    len: usize,
}

impl<T> Default for Reused<T> {
    fn default() -> Self {
        Self { head: Vec::new(), rest: Pages::default(), len: 0 }
    }
}

impl<T: Copy + Default> Reused<T> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Returns the new item's position.
    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> usize {
        let at = self.len;
        self.len += 1;
        match self.head.get_mut(at) {
            Some(stale) => *stale = item,
            None => *self.room_past_head(at) = item,
        }
        at
    }

    #[inline(always)]
    pub(crate) fn rewind(&mut self, len: usize) {
        debug_assert!(len <= self.len);
        self.len = len;
    }

    /// Like `rewind`, to near the start. It frees the pages that lay unused since the last time.
    #[inline(always)]
    pub(crate) fn restart(&mut self, len: usize) {
        debug_assert!(len <= self.len.min(HEAD));
        self.len = len;
        if self.head.len() == HEAD {
            self.rest.restart();
        }
    }

    #[cold]
    #[inline(never)]
    fn room_past_head(&mut self, at: usize) -> &mut T {
        match at.checked_sub(HEAD) {
            None => self.head.push(T::default()),
            Some(later) if later == self.rest.len() => _ = self.rest.push(T::default()),
            Some(_) => {}
        }
        &mut self[at]
    }
}

impl<T> Index<usize> for Reused<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        debug_assert!(at < self.len);
        self.head.get(at).unwrap_or_else(|| &self.rest[at - HEAD])
    }
}

impl<T: Copy> IndexMut<usize> for Reused<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        debug_assert!(at < self.len);
        self.head.get_mut(at).unwrap_or_else(|| &mut self.rest[at - HEAD])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_vector_on_both_sides_of_its_head() {
        let (mut reused, mut model): (Reused<usize>, Vec<usize>) = Default::default();
        for (round, len) in [3 * HEAD, HEAD / 2, HEAD + 1, 0, 4 * HEAD, HEAD].into_iter().enumerate() {
            if len == 0 {
                reused.restart(0)
            } else {
                reused.rewind(len.min(model.len()) / 2)
            }
            model.truncate(reused.len());
            for at in model.len()..len {
                model.push(at * 7 + round);
                assert_eq!(reused.push(at * 7 + round), at);
            }
            assert_eq!((0..reused.len()).map(|at| reused[at]).collect::<Vec<usize>>(), model);
        }
    }
}
