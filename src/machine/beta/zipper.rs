//! A term, held open at one subterm, so that a step near the last one costs nothing for being deep.

use super::strategy::Places;
use super::terms::{Kind, Node, Terms};
use crate::machine::store::Ref;
use crate::syntax::lambda::{Layer, TermPath};

#[derive(Clone, Copy)]
pub(super) struct Zipper {
    pub(super) focus: Ref,
    pub(super) context: Ref,
}

impl Zipper {
    pub(super) fn at_root(term: Ref) -> Self {
        Self { focus: term, context: Ref::NIL }
    }

    pub(super) fn size(self, terms: &Terms) -> u64 {
        u64::from(terms[self.focus].size) + u64::from(terms[self.context].size)
    }

    pub(super) fn redexes(self, terms: &Terms) -> u32 {
        terms[self.focus].redexes.saturating_add(terms[self.context].redexes)
    }

    /// Goes up to the parent, which is rebuilt only if the focus has changed. `None` at the root.
    #[inline(always)]
    pub(super) fn up(self, terms: &mut Terms) -> Option<Self> {
        let Node { kind, left: parent, right: context, .. } =
            *(self.context != Ref::NIL).then(|| &terms[self.context])?;
        let focus = match (kind, terms.layer(parent)) {
            (Kind::InFirst, Layer::App(old, argument)) if old != self.focus => {
                terms.add(Layer::App(self.focus, argument))
            }
            (Kind::InSecond, Layer::App(function, old)) if old != self.focus => {
                terms.add(Layer::App(function, self.focus))
            }
            (_, Layer::Lam(name, old)) if old != self.focus => terms.add(Layer::Lam(name, self.focus)),
            _ => parent,
        };
        Some(Self { focus, context })
    }

    pub(super) fn up_while(mut self, terms: &mut Terms, goes_on: impl Fn(&Node) -> bool) -> Self {
        while let Some(parent) = goes_on(&terms[self.focus]).then(|| self.up(terms)).flatten() {
            self = parent;
        }
        self
    }

    /// Goes down to the allowed redex of the focus that has this number, from 0, in the order of the text.
    #[inline(always)]
    pub(super) fn down_to(mut self, terms: &mut Terms, mut number: u32) -> Self {
        loop {
            let (node, outside) = (terms[self.focus], terms[self.context]);
            let own = u32::from(node.allowed.contains(Places::HERE));
            if number < own || number >= node.redexes {
                return self;
            }
            let in_first = if node.allowed.intersects(Places::LEFT | Places::UNDER) {
                terms[node.left].redexes
            } else {
                0
            };
            let (kind, child): (Kind, Ref);
            (kind, child, number) = match (number - own).checked_sub(in_first) {
                Some(rest) => (Kind::InSecond, node.right, rest),
                None => (Kind::InFirst, node.left, number - own),
            };
            let size = outside.size.saturating_add(node.size - terms[child].size);
            let redexes = outside.redexes.saturating_add(node.redexes - terms[child].redexes);
            let mut frame = Node::leaf(kind, node.name, 0);
            (frame.left, frame.right, frame.size, frame.redexes) = (self.focus, self.context, size, redexes);
            self = Self { focus: child, context: terms.heap.add(frame) };
        }
    }

    /// From the first redex of the whole term, goes to the one with this number.
    #[inline(always)]
    pub(super) fn seek(self, terms: &mut Terms, number: u32) -> Self {
        // The redexes of a term around the first one are the first of all.
        if number == 0 {
            self
        } else {
            self.up_while(terms, |node| node.redexes <= number).down_to(terms, number)
        }
    }

    pub(super) fn path(self, terms: &Terms) -> TermPath {
        let frames = std::iter::successors(Some(self.context), |frame| Some(terms[*frame].right));
        let turns = frames
            .take_while(|frame| *frame != Ref::NIL)
            .map(|frame| u8::from(terms[frame].kind == Kind::InSecond));
        turns.collect::<TermPath>().into_iter().rev().collect()
    }
}
