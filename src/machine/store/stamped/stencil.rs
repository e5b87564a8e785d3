//! The first graph, with enough summed up by page to find a run's exits without reading the run.

use std::ops::Range;
use std::rc::Rc;

use super::{Linked, each_link};

pub(super) struct Stencil<T, const PAGE: usize> {
    pages: Vec<Rc<[T; PAGE]>>,
    /// For each full page, the earlier cells that it links to.
    summaries: Vec<Box<[Mention]>>,
}

/// The links to one cell, and one of them by which to find its counterpart in a copy.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    target: u32,
    pub(super) links: u32,
    user: u32,
    ordinal: u8,
}

impl Mention {
    pub(super) fn target(self) -> usize {
        self.target as usize
    }

    /// The cell that the link starts at.
    pub(super) fn user(self) -> usize {
        self.user as usize
    }

    /// Which of that cell's links it is.
    pub(super) fn ordinal(self) -> usize {
        self.ordinal.into()
    }
}

impl<T, const PAGE: usize> Default for Stencil<T, PAGE> {
    fn default() -> Self {
        Self { pages: Vec::new(), summaries: Vec::new() }
    }
}

impl<T: Linked, const PAGE: usize> Stencil<T, PAGE> {
    pub(super) fn new(pages: Vec<Rc<[T; PAGE]>>, len: usize) -> Self {
        let stencil = Self { pages, summaries: Vec::new() };
        let summary = |first: usize| merged(stencil.mentions(first..first + PAGE, first)).into();
        Self { summaries: (0..len / PAGE).map(|page| summary(page * PAGE)).collect(), ..stencil }
    }

    #[inline(always)]
    pub(super) fn cell(&self, at: usize) -> &T {
        &self.pages[at / PAGE][at % PAGE]
    }

    /// The earlier cells that a run of a page or more links to, in order.
    pub(super) fn exits(&self, run: Range<usize>) -> Vec<Mention> {
        let whole = run.start.div_ceil(PAGE)..run.end / PAGE;
        let mut mentions = self.mentions(run.start..whole.start * PAGE, run.start);
        mentions.extend(self.mentions(whole.end * PAGE..run.end, run.start));
        for summary in &self.summaries[whole] {
            mentions.extend(summary.iter().take_while(|mention| mention.target() < run.start));
        }
        merged(mentions)
    }

    /// Each link from these cells to one before `before`.
    fn mentions(&self, users: Range<usize>, before: usize) -> Vec<Mention> {
        let mut mentions: Vec<Mention> = Vec::new();
        for user in users {
            let mut ordinal: u8 = 0;
            each_link(*self.cell(user), |target| {
                if target < before {
                    mentions.push(Mention { target: target as u32, links: 1, user: user as u32, ordinal });
                }
                ordinal += 1;
            });
        }
        mentions
    }
}

fn merged(mut mentions: Vec<Mention>) -> Vec<Mention> {
    mentions.sort_unstable_by_key(|mention| mention.target);
    let sum = |same: &[Mention]| Mention { links: same.iter().map(|it| it.links).sum(), ..same[0] };
    mentions.chunk_by(|one, other| one.target == other.target).map(sum).collect()
}
