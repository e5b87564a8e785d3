//! Slides the cells that are kept together, in order. A long run moves as one stamp.

use std::ops::Range;

use super::{Exit, Linked, Run, Stamp, Stamped};

const WORD: usize = u64::BITS as usize;

/// The cells that a collection has found so far.
pub(crate) struct Kept {
    /// One bit for each cell.
    words: Vec<u64>,
    runs: Vec<(Run, Vec<Exit>)>,
}

/// Where the cells that were kept have gone.
pub(crate) struct Moved {
    kept: Kept,
    /// How many were kept before each word.
    before: Vec<u32>,
}

impl Kept {
    pub(crate) fn none_of<T, const PAGE: usize>(table: &Stamped<T, PAGE>) -> Self {
        Self { words: vec![0; table.len.div_ceil(WORD)], runs: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, at: usize) -> bool {
        self.words[at / WORD] >> (at % WORD) & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, at: usize) {
        self.words[at / WORD] |= 1 << (at % WORD);
    }

    /// Gives the run's exits, which the caller must go on to keep.
    pub(crate) fn insert_run<T: Linked, const PAGE: usize>(
        &mut self,
        run: Run,
        table: &Stamped<T, PAGE>,
    ) -> &[Exit] {
        for (word, mask) in masks(run.start..run.start + run.len) {
            self.words[word] |= mask;
        }
        self.runs.push((run, table.exits(run)));
        &self.runs[self.runs.len() - 1].1
    }

    pub(crate) fn among(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        masks(range).flat_map(|(word, mask)| {
            let rests = std::iter::successors(Some(self.words[word] & mask), |bits| {
                Some(bits & bits.wrapping_sub(1))
            });
            rests.take_while(|&bits| bits != 0).map(move |bits| word * WORD + bits.trailing_zeros() as usize)
        })
    }
}

/// Each word that a range of bits touches, with those of its bits that are in the range.
fn masks(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let below = |end: usize, word: usize| match end.saturating_sub(word * WORD) {
        WORD.. => u64::MAX,
        bits => (1 << bits) - 1,
    };
    let words = range.start / WORD..range.end.div_ceil(WORD);
    words.map(move |word| (word, below(range.end, word) & !below(range.start, word)))
}

impl Moved {
    /// The new position of a cell that was kept.
    #[inline(always)]
    pub(crate) fn position(&self, at: usize) -> usize {
        let earlier = self.kept.words[at / WORD] & ((1 << (at % WORD)) - 1);
        (self.before[at / WORD] + earlier.count_ones()) as usize
    }
}

impl<T: Linked, const PAGE: usize> Stamped<T, PAGE> {
    /// Frees all but the `kept` cells, which must link only to each other.
    pub(crate) fn compact(&mut self, mut kept: Kept) -> Moved {
        let mut runs = std::mem::take(&mut kept.runs);
        runs.sort_unstable_by_key(|(run, _)| run.start);
        let counts = kept.words.iter().map(|word| word.count_ones());
        let before = counts.scan(0, |sum: &mut u32, count| Some(std::mem::replace(sum, *sum + count)));
        let moved = Moved { before: before.collect(), kept };
        let (mut from, mut to): (usize, usize) = (0, 0);
        for next in runs.into_iter().map(Some).chain([None]) {
            for at in moved.kept.among(from..next.as_ref().map_or(self.len, |(run, _)| run.start)) {
                *self.get_mut(to) = self.get(at).relinked(|target| moved.position(target));
                to += 1;
            }
            if let Some((run, mut exits)) = next {
                exits.iter_mut().for_each(|exit| exit.target = moved.position(exit.target));
                self.stamp(Stamp { run: Run { start: to, ..run }, exits });
                (from, to) = (run.start + run.len, to + run.len);
            }
        }
        self.len = to;
        self.pages.truncate(to.div_ceil(PAGE));
        self.stamps.truncate(self.pages.len());
        moved
    }
}
