//! A graph's table of cells, in which a large box is copied without writing its cells.
//!
//! A machine never rewrites inside a box, so a box is always a copy of a run of cells in the first
//! graph, the *stencil*, and differs from it only in where it starts and where its exits lead. A
//! *stamp* holds those two things, and stands for the copy's pages until they are written to. As in
//! [`Pages`](super::Pages), clones share the pages that neither has changed.

mod compact;
mod stencil;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use super::own;

pub(crate) use compact::{Kept, Moved};
use stencil::Stencil;

/// The cells in a page, unless a table is given another number.
const USUAL_PAGE: usize = 1 << 10;

pub(crate) trait Linked: Copy {
    /// The same cell with the position of each cell that it links to replaced, always in one order.
    fn relinked(self, replace: impl FnMut(usize) -> usize) -> Self;
}

/// Adjacent cells that are an unchanged copy of those at `origin` in the stencil. Links come in only
/// at the first, and those that go out lead to cells that are earlier in the stencil.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) start: usize,
    origin: usize,
    pub(crate) len: usize,
}

impl Run {
    /// `None` if it is so short that it is better handled cell by cell.
    #[inline(always)]
    pub(crate) fn if_long(start: usize, origin: usize, len: usize) -> Option<Self> {
        (len >= 2 * USUAL_PAGE).then_some(Self { start, origin, len })
    }
}

/// A cell outside a run that the run links to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    /// Its counterpart in the stencil.
    origin: usize,
    pub(crate) target: usize,
    pub(crate) links: u32,
}

struct Stamp {
    run: Run,
    /// In the order of their origins.
    exits: Vec<Exit>,
}

#[derive(Clone)]
pub(crate) struct Stamped<T, const PAGE: usize = USUAL_PAGE> {
    /// `None` where a stamp stands for the page.
    pages: Vec<Option<Rc<[T; PAGE]>>>,
    /// By page, as far as any has a stamp.
    stamps: Vec<Option<Rc<Stamp>>>,
    len: usize,
    stencil: Rc<Stencil<T, PAGE>>,
}

impl<T, const PAGE: usize> Default for Stamped<T, PAGE> {
    fn default() -> Self {
        Self { pages: Vec::new(), stamps: Vec::new(), len: 0, stencil: Rc::default() }
    }
}

impl<T: Linked, const PAGE: usize> Stamped<T, PAGE> {
    /// Call once, when the first graph is complete.
    pub(crate) fn make_stencil(&mut self) {
        let pages = (0..self.pages.len()).map(|page| self.written(page).clone()).collect();
        self.stencil = Rc::new(Stencil::new(pages, self.len));
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn get(&self, at: usize) -> T {
        self.read(at, |cell| *cell)
    }

    /// As it was in the first graph.
    #[inline(always)]
    pub(crate) fn original(&self, at: usize) -> &T {
        self.stencil.cell(at)
    }

    /// Quicker than `get`, for one part of a cell.
    #[inline(always)]
    pub(crate) fn read<Part>(&self, at: usize, part: impl FnOnce(&T) -> Part) -> Part {
        debug_assert!(at < self.len);
        match &self.pages[at / PAGE] {
            Some(cells) => part(&cells[at % PAGE]),
            None => part(&self.stamped(at)),
        }
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, at: usize) -> &mut T {
        debug_assert!(at < self.len);
        &mut own(self.written(at / PAGE))[at % PAGE]
    }

    /// Returns the new cell's position.
    #[inline(always)]
    pub(crate) fn push(&mut self, cell: T) -> usize {
        let at = self.len;
        self.len += 1;
        match at / PAGE < self.pages.len() {
            true => *self.get_mut(at) = cell,
            false => self.add_page(cell),
        }
        at
    }

    /// Costs a look at each of its pages, and at each exit.
    pub(crate) fn exits(&self, run: Run) -> Vec<Exit> {
        let exit = |mention: stencil::Mention| {
            let mut targets: Vec<usize> = Vec::new();
            each_link(self.get(mention.user() - run.origin + run.start), |target| targets.push(target));
            Exit { origin: mention.target(), target: targets[mention.ordinal()], links: mention.links }
        };
        self.stencil.exits(run.origin..run.origin + run.len).into_iter().map(exit).collect()
    }

    /// Adds a copy of the run, which has these `exits`, and returns where it starts.
    pub(crate) fn push_copy(&mut self, run: Run, exits: Vec<Exit>) -> usize {
        let start = self.len;
        self.stamp(Stamp { run: Run { start, ..run }, exits });
        start
    }

    /// Overwrites what is there, and grows the table if the run goes past its end.
    fn stamp(&mut self, stamp: Stamp) {
        let (mut at, end) = (stamp.run.start, stamp.run.start + stamp.run.len);
        let stamp = Rc::new(stamp);
        while at < end {
            if at % PAGE == 0 && at + PAGE <= end {
                let page = at / PAGE;
                self.pages.resize(self.pages.len().max(page + 1), None);
                self.stamps.resize(self.stamps.len().max(page + 1), None);
                (self.pages[page], self.stamps[page]) = (None, Some(stamp.clone()));
                at += PAGE;
                self.len = self.len.max(at);
            } else {
                let cell = stamp.cell(at, &self.stencil);
                match at < self.len {
                    true => *self.get_mut(at) = cell,
                    false => drop(self.push(cell)),
                }
                at += 1;
            }
        }
    }

    #[inline(always)]
    fn written(&mut self, page: usize) -> &mut Rc<[T; PAGE]> {
        let (stamps, stencil) = (&mut self.stamps, &self.stencil);
        self.pages[page].get_or_insert_with(|| write_out(page, stamps, stencil))
    }

    #[cold]
    #[inline(never)]
    fn stamped(&self, at: usize) -> T {
        self.stamps[at / PAGE].as_ref().expect("a page is written or stamped").cell(at, &self.stencil)
    }

    #[cold]
    #[inline(never)]
    fn add_page(&mut self, cell: T) {
        self.pages.push(Some(Rc::new([cell; PAGE])));
    }
}

impl Stamp {
    fn cell<T: Linked, const PAGE: usize>(&self, at: usize, stencil: &Stencil<T, PAGE>) -> T {
        let Run { start, origin, .. } = self.run;
        stencil.cell(at - start + origin).relinked(|target| match target.checked_sub(origin) {
            Some(offset) => start + offset,
            None => self.exits[self.exits.partition_point(|exit| exit.origin < target)].target,
        })
    }
}

#[cold]
#[inline(never)]
fn write_out<T: Linked, const PAGE: usize>(
    page: usize,
    stamps: &mut [Option<Rc<Stamp>>],
    stencil: &Stencil<T, PAGE>,
) -> Rc<[T; PAGE]> {
    let stamp = stamps[page].take().expect("a page is written or stamped");
    Rc::new(std::array::from_fn(|offset| stamp.cell(page * PAGE + offset, stencil)))
}

fn each_link<T: Linked>(cell: T, mut visit: impl FnMut(usize)) {
    cell.relinked(|target| {
        visit(target);
        target
    });
}
