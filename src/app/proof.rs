//! What `D` shows: the latest reduction, with the state in which the search had found it.

use super::Exploration;
use crate::history::Snapshot;
use crate::machine::{Derivation, Move};
use crate::view::{Line, PaneId, TermRenderer};

pub(crate) struct Proof {
    before: Snapshot,
    after: Snapshot,
    axiom: Move,
}

impl Proof {
    pub(crate) fn of(exploration: &mut Exploration) -> Result<Self, String> {
        if !exploration.is_derived() {
            return Err("only a machine that is derived from rules has derivations: ndam, the process machines and rule files".to_owned());
        }
        let after = exploration.history.start_of_search();
        let step = after
            .counts
            .steps
            .checked_sub(1)
            .ok_or("there is no reduction yet to show the derivation of; n goes to one")?;
        let before = exploration.history.state_at(step);
        let axiom = exploration.history.move_from(&before).expect("a reduction was taken here");
        Ok(Self { before, after, axiom })
    }

    pub(crate) fn reduction(&self) -> u64 {
        self.after.counts.reductions(self.after.machine.rules())
    }

    pub(crate) fn derivation(&self, most: usize, renderer: &mut TermRenderer) -> Option<Derivation> {
        self.before.machine.derivation(self.axiom, most, renderer)
    }

    pub(crate) fn reduct(&self, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.first_row(width, |renderer| self.after.machine.draw(PaneId::TERM, None, renderer))
    }
}
