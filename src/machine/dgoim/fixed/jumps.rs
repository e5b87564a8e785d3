//! The stacks of the jumping machine, which hold links to jump back to, each with an environment.
//!
//! Environments are shared and their entries are counted, so the size is exactly what is live.

use super::super::graph::Link;
use super::super::pool::{Pool, Slot};
use super::BoxStacks;
use crate::machine::store::Pages;

/// The top entry of a stack E, if it has one.
pub(crate) type Environment = Option<Slot>;

/// `(e, E)`
#[derive(Clone, Copy)]
pub(crate) struct Return {
    pub(crate) link: Link,
    pub(crate) environment: Environment,
}

#[derive(Clone, Copy)]
struct Entry {
    top: Return,
    rest: Environment,
    owners: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Jumps {
    pub(crate) boxes: Pages<Return>,
    pub(crate) environment: Environment,
    entries: Pool<Entry>,
    /// Empty between steps; kept for its capacity.
    releasing: Vec<Slot>,
}

impl Jumps {
    /// Top first.
    pub(crate) fn returns(&self, environment: Environment) -> impl Iterator<Item = Return> {
        let slots = std::iter::successors(environment, |&slot| self.entries[slot].rest);
        slots.map(|slot| self.entries[slot].top)
    }

    fn top_entry(&self) -> Entry {
        self.entries[self.environment.expect("E has an entry for each box that the token is in")]
    }

    fn share(&mut self, environment: Environment) -> Environment {
        environment.inspect(|&slot| self.entries[slot].owners += 1)
    }

    fn set_environment(&mut self, environment: Environment) {
        let environment = self.share(environment);
        self.releasing.extend(std::mem::replace(&mut self.environment, environment));
        while let Some(slot) = self.releasing.pop() {
            self.entries[slot].owners -= 1;
            if self.entries[slot].owners == 0 {
                let Entry { top, rest, .. } = self.entries.remove(slot);
                self.releasing.extend(top.environment);
                self.releasing.extend(rest);
            }
        }
    }
}

/// A jump always lands on the function link of an application, from where the token goes up again.
const NEVER_RETRACES: &str = "the jumping token comes down through no D, ? or C";

impl BoxStacks for Jumps {
    fn derelict(&mut self, input: Link) {
        let environment = self.share(self.environment);
        self.boxes.push(Return { link: input, environment });
    }

    fn enter(&mut self) {
        let entry = Entry { top: self.boxes.pop(), rest: self.environment, owners: 1 };
        self.environment = Some(self.entries.add(entry));
    }

    fn door(&mut self) {
        self.set_environment(self.top_entry().rest);
    }

    fn contract(&mut self, _: Link) {}

    fn leave(&mut self, _: Link) -> Link {
        let Return { link, environment } = self.top_entry().top;
        self.set_environment(environment);
        link
    }

    fn undo_derelict(&mut self) {
        unreachable!("{NEVER_RETRACES}")
    }

    fn undo_door(&mut self) {
        unreachable!("{NEVER_RETRACES}")
    }

    fn undo_contract(&mut self) -> Link {
        unreachable!("{NEVER_RETRACES}")
    }

    fn size(&self) -> usize {
        self.boxes.len() + self.entries.len()
    }
}
