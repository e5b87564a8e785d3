//! The head context as a sequence of frames, outermost first, with its redexes kept up to date.
//!
//! Frames are only ever added at the inner end, so their ids are in the order of the term. What
//! hangs off the spine is never copied: it is a closure, a position in the program together with
//! the frames that bind its free variables.

use std::ops::Index;

use super::ordered::OrderedSet;
use crate::machine::store::Pages;
use crate::machine::tree::{Position, Serial};

/// Removed frames and captures are left in place until they outnumber the others by this much.
const SLACK: u64 = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FrameId(pub(super) u32);

impl FrameId {
    pub(super) const INNERMOST: Self = Self(u32::MAX);
}

/// A binder of the program, and the frame that stands for it.
pub(super) type Capture = (Position, FrameId);

#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub(super) code: Position,
    /// Its captures are `first..end` in the spine's table, sorted by binder.
    first: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// `□ u`
    Application(Closure),
    /// `λx.□`
    Lambda { binder: Position },
    /// `□[x←u]`
    Substitution { binder: Position, serial: Serial, content: Closure },
}

impl Frame {
    pub(super) fn closure(self) -> Option<Closure> {
        match self {
            Self::Application(closure) | Self::Substitution { content: closure, .. } => Some(closure),
            Self::Lambda { .. } => None,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Spine {
    frames: Pages<Frame>,
    /// For each frame, the number of closures that capture it, the head counted as one.
    users: Pages<u32>,
    captures: Pages<Capture>,
    /// The applications and λs. A `dB` redex is two of them side by side.
    pub(super) skeleton: OrderedSet,
    pub(super) substitutions: OrderedSet,
    /// The applications that start a `dB` redex.
    pub(super) redexes: OrderedSet,
    /// The substitutions with no user.
    pub(super) garbage: OrderedSet,
    /// The frames and captures that are part of the term.
    pub(super) size: u64,
}

impl Spine {
    /// The id that the next frame will get.
    pub(super) fn next_id(&self) -> FrameId {
        FrameId(self.frames.len() as u32)
    }

    pub(super) fn push(&mut self, frame: Frame) -> FrameId {
        let id = FrameId(self.frames.push(frame) as u32);
        self.size += 1;
        self.users.push(0);
        if let Frame::Substitution { .. } = frame {
            self.add_substitution(id);
        } else {
            self.skeleton.insert(id.0);
            self.note_redex_at(id);
        }
        id
    }

    /// A closure, which becomes a user of each frame that it captures.
    pub(super) fn close(&mut self, code: Position, captures: impl IntoIterator<Item = Capture>) -> Closure {
        let first = self.captures.len() as u32;
        for (binder, frame) in captures {
            self.captures.push((binder, frame));
            self.size += 1;
            self.add_user(frame);
        }
        Closure { code, first, end: self.captures.len() as u32 }
    }

    /// The frame for a binder, unless that lies inside the closure's code.
    pub(super) fn captured(&self, closure: Closure, binder: Position) -> Option<FrameId> {
        let (mut low, mut high) = (closure.first as usize, closure.end as usize);
        while low < high {
            let middle = low.midpoint(high);
            match self.captures[middle] {
                (found, frame) if found == binder => return Some(frame),
                (found, _) if found < binder => low = middle + 1,
                _ => high = middle,
            }
        }
        None
    }

    pub(super) fn users(&self, id: FrameId) -> u32 {
        self.users[id.0 as usize]
    }

    pub(super) fn add_user(&mut self, id: FrameId) {
        if self.is_garbage(id) {
            self.garbage.remove(id.0);
        }
        self.users[id.0 as usize] += 1;
    }

    pub(super) fn remove_user(&mut self, id: FrameId) {
        self.users[id.0 as usize] -= 1;
        if self.is_garbage(id) {
            self.garbage.insert(id.0);
        }
    }

    /// The λ, its binder and the argument of the `dB` redex that starts at `application`.
    pub(super) fn redex(&self, application: FrameId) -> (FrameId, Position, Closure) {
        let lambda = self.skeleton.first_from(application.0 + 1).map(FrameId);
        match (self[application], lambda.map(|lambda| (lambda, self[lambda]))) {
            (Frame::Application(argument), Some((lambda, Frame::Lambda { binder }))) => {
                (lambda, binder, argument)
            }
            _ => unreachable!("a redex is an application and a λ"),
        }
    }

    /// Removes the application of a redex, and puts a substitution in the place of its λ.
    pub(super) fn contract(&mut self, application: FrameId, lambda: FrameId, substitution: Frame) {
        self.redexes.remove(application.0);
        self.skeleton.remove(application.0);
        self.skeleton.remove(lambda.0);
        self.size -= 1;
        self.frames[lambda.0 as usize] = substitution;
        self.add_substitution(lambda);
        if let Some(inner) = self.skeleton.first_from(lambda.0) {
            self.note_redex_at(FrameId(inner));
        }
    }

    /// Removes a substitution that has no user.
    pub(super) fn erase(&mut self, id: FrameId) {
        self.garbage.remove(id.0);
        self.substitutions.remove(id.0);
        self.size -= 1;
        for at in self[id].closure().map_or(0..0, |content| content.first..content.end) {
            self.size -= 1;
            self.remove_user(self.captures[at as usize].1);
        }
    }

    /// The outermost frame that is `id` or inside it.
    pub(super) fn first_from(&self, id: FrameId) -> Option<FrameId> {
        [&self.skeleton, &self.substitutions].iter().filter_map(|set| set.first_from(id.0)).min().map(FrameId)
    }

    /// The frames around `id`, innermost first.
    pub(super) fn around(&self, id: FrameId) -> impl Iterator<Item = FrameId> + Clone {
        let outer = |id: &FrameId| {
            self.skeleton.last_before(id.0).max(self.substitutions.last_before(id.0)).map(FrameId)
        };
        std::iter::successors(outer(&id), outer)
    }

    /// When enough has been removed, closes the gaps. That changes all ids, `head` among them.
    pub(super) fn compact_if_due(&mut self, head: &mut FrameId) {
        if (self.frames.len() + self.captures.len()) as u64 <= 2 * self.size + SLACK {
            return;
        }
        let old = std::mem::take(self);
        let mut moved: Vec<FrameId> = vec![FrameId::INNERMOST; old.frames.len()];
        for id in std::iter::successors(old.first_from(FrameId(0)), |id| old.first_from(FrameId(id.0 + 1))) {
            let mut frame = old[id];
            if let Frame::Application(closure) | Frame::Substitution { content: closure, .. } = &mut frame {
                let captures = (closure.first..closure.end).map(|at| old.captures[at as usize]);
                *closure =
                    self.close(closure.code, captures.map(|(binder, to)| (binder, moved[to.0 as usize])));
            }
            moved[id.0 as usize] = self.push(frame);
        }
        *head = moved[head.0 as usize];
        self.add_user(*head);
    }

    fn add_substitution(&mut self, id: FrameId) {
        self.substitutions.insert(id.0);
        if self.is_garbage(id) {
            self.garbage.insert(id.0);
        }
    }

    fn is_garbage(&self, id: FrameId) -> bool {
        self.users(id) == 0 && matches!(self[id], Frame::Substitution { .. })
    }

    /// Call when a frame of the skeleton has a new neighbour on its outer side.
    fn note_redex_at(&mut self, inner: FrameId) {
        if let Frame::Lambda { .. } = self[inner]
            && let Some(outer) = self.skeleton.last_before(inner.0)
            && let Frame::Application(_) = self[FrameId(outer)]
        {
            self.redexes.insert(outer);
        }
    }
}

impl Index<FrameId> for Spine {
    type Output = Frame;

    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.0 as usize]
    }
}
