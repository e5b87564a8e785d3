//! The stacks of the passes-only machine, which hold exponential signatures. Each step can be undone.

use super::super::graph::Link;
use super::super::pool::{Pool, Slot};
use super::BoxStacks;
use crate::machine::store::Pages;

/// No signature is ever copied, so each part has one owner.
#[derive(Clone, Copy)]
pub(crate) enum Signature {
    /// `⋆`
    Star,
    /// `e·σ`
    Use(Link, Slot),
    /// `⟨σ,σ'⟩`
    Pair(Slot, Slot),
}

#[derive(Clone)]
pub(crate) struct Signatures {
    pub(crate) boxes: Pages<Signature>,
    pub(crate) environment: Pages<Signature>,
    pub(crate) parts: Pool<Signature>,
}

impl Default for Signatures {
    fn default() -> Self {
        let mut boxes: Pages<Signature> = Pages::default();
        boxes.push(Signature::Star);
        Self { boxes, environment: Pages::default(), parts: Pool::default() }
    }
}

impl BoxStacks for Signatures {
    fn derelict(&mut self, _: Link) {
        self.boxes.push(Signature::Star);
    }

    fn enter(&mut self) {
        self.environment.push(self.boxes.pop());
    }

    fn door(&mut self) {
        let pair = Signature::Pair(self.parts.add(self.boxes.pop()), self.parts.add(self.environment.pop()));
        self.boxes.push(pair);
    }

    fn contract(&mut self, input: Link) {
        let rest = self.parts.add(self.boxes.pop());
        self.boxes.push(Signature::Use(input, rest));
    }

    fn leave(&mut self, input: Link) -> Link {
        self.boxes.push(self.environment.pop());
        input
    }

    fn undo_derelict(&mut self) {
        self.boxes.pop();
    }

    fn undo_door(&mut self) {
        let Signature::Pair(first, second) = self.boxes.pop() else {
            unreachable!("the token comes down only through a door that it went up through")
        };
        self.boxes.push(self.parts.remove(first));
        self.environment.push(self.parts.remove(second));
    }

    fn undo_contract(&mut self) -> Link {
        let Signature::Use(input, rest) = self.boxes.pop() else {
            unreachable!("the token comes down only through a C that it went up through")
        };
        self.boxes.push(self.parts.remove(rest));
        input
    }

    fn size(&self) -> usize {
        self.boxes.len() + self.environment.len() + self.parts.len()
    }
}
