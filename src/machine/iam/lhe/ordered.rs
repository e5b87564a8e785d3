//! A set of small numbers that finds the next or the previous member in a few word operations.

use crate::machine::store::Pages;

/// Enough for every `u32`.
const LEVELS: usize = 6;

/// Level 0 has a bit for each number, and each other level a bit for each word below that is not 0.
#[derive(Clone, Default)]
pub(super) struct OrderedSet {
    levels: [Pages<u64>; LEVELS],
}

impl OrderedSet {
    pub(super) fn insert(&mut self, number: u32) {
        let mut at = number as usize;
        for words in &mut self.levels {
            while words.len() <= at / 64 {
                words.push(0);
            }
            let before = words[at / 64];
            words[at / 64] = before | 1 << (at % 64);
            if before != 0 {
                return;
            }
            at /= 64;
        }
    }

    /// `number` must be a member.
    pub(super) fn remove(&mut self, number: u32) {
        let mut at = number as usize;
        for words in &mut self.levels {
            words[at / 64] &= !(1 << (at % 64));
            if words[at / 64] != 0 {
                return;
            }
            at /= 64;
        }
    }

    /// The least member that is at least `number`.
    pub(super) fn first_from(&self, number: u32) -> Option<u32> {
        let mut at = number as usize;
        for level in 0..LEVELS {
            match self.word(level, at / 64) >> (at % 64) {
                0 if at / 64 + 1 >= self.levels[level].len() => return None,
                0 => at = at / 64 + 1,
                later => {
                    return Some(self.descend(
                        level,
                        at + later.trailing_zeros() as usize,
                        u64::trailing_zeros,
                    ));
                }
            }
        }
        None
    }

    /// The greatest member that is less than `number`.
    pub(super) fn last_before(&self, number: u32) -> Option<u32> {
        let mut at = number as usize;
        for level in 0..LEVELS {
            match (self.word(level, at / 64) & ((1 << (at % 64)) - 1)).checked_ilog2() {
                None => at /= 64,
                Some(bit) => return Some(self.descend(level, at / 64 * 64 + bit as usize, u64::ilog2)),
            }
        }
        None
    }

    pub(super) fn ascending(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(self.first_from(0), |&member| self.first_from(member + 1))
    }

    pub(super) fn descending(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(self.last_before(u32::MAX), |&member| self.last_before(member))
    }

    /// From a bit that is set, down to a member, by the bit that `pick` chooses in each word.
    fn descend(&self, level: usize, at: usize, pick: impl Fn(u64) -> u32) -> u32 {
        self.levels[..level].iter().rev().fold(at, |at, words| at * 64 + pick(words[at]) as usize) as u32
    }

    fn word(&self, level: usize, at: usize) -> u64 {
        if at < self.levels[level].len() { self.levels[level][at] } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::OrderedSet;
    use crate::machine::testing::seeded;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn it_agrees_with_a_search_tree(
            numbers in prop::collection::vec(prop_oneof![0..8_u32, 60..70_u32, 4090..4100_u32, 0..600_000_u32], 0..80),
        ) {
            let (mut set, mut model): (OrderedSet, BTreeSet<u32>) = Default::default();
            for number in numbers {
                prop_assert_eq!(set.first_from(number), model.range(number..).next().copied());
                prop_assert_eq!(set.last_before(number), model.range(..number).next_back().copied());
                if model.insert(number) {
                    set.insert(number);
                } else {
                    model.remove(&number);
                    set.remove(number);
                }
            }
            prop_assert!(set.ascending().eq(model.iter().copied()));
            prop_assert!(set.descending().eq(model.iter().rev().copied()));
        }
    }
}
