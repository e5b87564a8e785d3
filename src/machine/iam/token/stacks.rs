//! The log and the tape, with logs split and joined by sharing.
//!
//! A logged position `(x, Lₙ)` keeps the whole log `Lₙ·L` that it was cut from. Backtracking retraces
//! the run, so the token comes back to x's binder with a log equal to that `L`, and joining is just
//! taking the kept log back. Splitting skips to `L` along Myers's jump pointers. The kept `L`s are
//! no part of the state, so they are trimmed off when they come to outweigh it.

use crate::machine::store::{Cell, Heap, Ref};
use crate::machine::tree::{Position, Tree};

/// A trim is due when the heap keeps this many cells more than three for each logged position.
const SLACK: u64 = 1 << 15;

/// `(x, Lₙ)`, where n is the occurrence's `levels_to_binder`.
#[derive(Clone, Copy)]
pub(super) struct Logged {
    pub(super) occurrence: Position,
    /// Starts with Lₙ.
    log: Ref,
}

/// A cell of the tape or of a log.
#[derive(Clone, Copy)]
struct Link {
    logged: Logged,
    rest: Ref,
    /// In a log, the cell that is `count` further on.
    jump: Ref,
    /// On the tape, the number of • under this cell. In a trimmed log, which has no jumps, 0.
    count: u64,
}

impl Link {
    fn without_jump(logged: Logged, rest: Ref) -> Self {
        Self { logged, rest, jump: Ref::NIL, count: 0 }
    }
}

impl Cell for Link {
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        let logged = Logged { log: replace(self.logged.log), ..self.logged };
        Self { logged, rest: replace(self.rest), jump: replace(self.jump), count: self.count }
    }
}

#[derive(Clone)]
pub(super) struct Stacks {
    heap: Heap<Link>,
    log: Ref,
    /// The tape's first logged position and the • under it, if it was pushed last. Most are soon
    /// popped, and so never take a cell.
    pushed: Option<(Logged, u64)>,
    tape: Ref,
    /// The • on top of the tape.
    pub(super) dots: u64,
    /// The logged positions on the tape, not counting those nested in them.
    pub(super) questions: u64,
    /// All the logged positions, at any nesting.
    pub(super) logged: u64,
}

impl Stacks {
    pub(super) fn new(dots: u64) -> Self {
        let nil = Link::without_jump(Logged { occurrence: Position::ROOT, log: Ref::NIL }, Ref::NIL);
        let (heap, log, tape) = (Heap::new(nil), Ref::NIL, Ref::NIL);
        Self { heap, log, pushed: None, tape, dots, questions: 0, logged: 0 }
    }

    pub(super) fn reset(&mut self, dots: u64) {
        (self.log, self.tape, self.dots, self.questions, self.logged) = (Ref::NIL, Ref::NIL, dots, 0, 0);
        self.pushed = None;
    }

    #[inline(always)]
    pub(super) fn push_tape(&mut self, logged: Logged) {
        if let Some((logged, count)) = self.pushed.replace((logged, self.dots)) {
            self.tape = self.heap.add(Link { logged, rest: self.tape, jump: Ref::NIL, count });
        }
        self.dots = 0;
        self.questions += 1;
    }

    #[inline(always)]
    pub(super) fn pop_tape(&mut self) -> Logged {
        let (logged, dots) = self.pushed.take().unwrap_or_else(|| {
            let top = self.heap.get(self.tape);
            self.tape = top.rest;
            (top.logged, top.count)
        });
        self.dots = dots;
        self.questions -= 1;
        logged
    }

    #[inline(always)]
    pub(super) fn push_log(&mut self, logged: Logged) {
        let top = self.heap.get(self.log);
        let beyond = self.heap.get(top.jump);
        let (jump, count) =
            if top.count == beyond.count { (beyond.jump, 2 * top.count + 1) } else { (self.log, 1) };
        self.log = self.heap.add(Link { logged, rest: self.log, jump, count });
    }

    #[inline(always)]
    pub(super) fn pop_log(&mut self) -> Logged {
        let top = self.heap.get(self.log);
        self.log = top.rest;
        top.logged
    }

    /// Takes from the log the entries that lie between a variable and its binder.
    #[inline(always)]
    pub(super) fn split_log(&mut self, occurrence: Position, tree: &Tree) -> Logged {
        // Until the next split the state only shrinks, so it makes no more cells than it has.
        if self.heap.is_due() {
            self.collect(tree);
        }
        self.logged += 1;
        let mut left: u64 = tree[occurrence].levels_to_binder.into();
        let logged = Logged { occurrence, log: if left == 0 { Ref::NIL } else { self.log } };
        while left > 0 {
            let top = self.heap.get(self.log);
            (self.log, left) =
                if top.count <= left { (top.jump, left - top.count) } else { (top.rest, left - 1) };
        }
        logged
    }

    /// Puts back what `split_log` took.
    #[inline(always)]
    pub(super) fn join_log(&mut self, logged: Logged) {
        self.logged -= 1;
        if logged.log == Ref::NIL {
            return;
        }
        match self.heap.get(logged.log).count {
            0 => self.push_trimmed(logged.log),
            _ => self.log = logged.log,
        }
    }

    /// The log, top first.
    pub(super) fn log(&self) -> impl Iterator<Item = Logged> {
        self.links(self.log).map(|link| link.logged)
    }

    /// The tape under its top `dots`: each logged position, with the number of • under it.
    pub(super) fn tape(&self) -> impl Iterator<Item = (Logged, u64)> {
        self.pushed.into_iter().chain(self.links(self.tape).map(|link| (link.logged, link.count)))
    }

    /// The Lₙ of a logged position.
    pub(super) fn inside(&self, logged: Logged, tree: &Tree) -> impl Iterator<Item = Logged> {
        let length = tree[logged.occurrence].levels_to_binder as usize;
        self.links(logged.log).take(length).map(|link| link.logged)
    }

    /// Moves to a new heap that holds the state and nothing else.
    #[cold]
    pub(super) fn trim(&mut self, tree: &Tree) {
        // Breadth first, so each entry's Lₙ is the run of entries that follows its predecessor's.
        let mut entries: Vec<Logged> = self.tape().map(|(logged, _)| logged).chain(self.log()).collect();
        let outermost = entries.len();
        let mut visited: usize = 0;
        while let Some(&logged) = entries.get(visited) {
            entries.extend(self.inside(logged, tree));
            visited += 1;
        }
        let mut trimmed = Self { logged: self.logged, ..Self::new(0) };
        for at in (0..entries.len()).rev() {
            let first = entries.len() - tree[entries[at].occurrence].levels_to_binder as usize;
            let link = |rest: Ref, logged: Logged| trimmed.heap.add(Link::without_jump(logged, rest));
            entries[at].log = entries.drain(first..).rev().fold(Ref::NIL, link);
        }
        debug_assert_eq!(entries.len(), outermost);
        let dots_under: Vec<u64> = self.tape().map(|(_, dots)| dots).collect();
        entries.drain(dots_under.len()..).rev().for_each(|logged| trimmed.push_log(logged));
        for (logged, dots) in entries.into_iter().zip(dots_under).rev() {
            trimmed.dots = dots;
            trimmed.push_tape(logged);
        }
        *self = Self { dots: self.dots, ..trimmed };
    }

    #[cold]
    fn collect(&mut self, tree: &Tree) {
        let pushed = self.pushed.as_mut().map(|(logged, _)| &mut logged.log);
        self.heap.collect_if_due([&mut self.log, &mut self.tape].into_iter().chain(pushed));
        if self.heap.is_crowded(3 * self.logged + SLACK) {
            self.trim(tree);
        }
    }

    #[cold]
    fn push_trimmed(&mut self, log: Ref) {
        let entries: Vec<Logged> = self.links(log).map(|link| link.logged).collect();
        entries.into_iter().rev().for_each(|logged| self.push_log(logged));
    }

    fn links(&self, mut list: Ref) -> impl Iterator<Item = &Link> {
        std::iter::from_fn(move || {
            let link = (list != Ref::NIL).then(|| self.heap.get(list))?;
            list = link.rest;
            Some(link)
        })
    }
}
