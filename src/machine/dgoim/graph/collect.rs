//! Finds the cells that the root reaches, and slides them together in order, which keeps boxes whole.

use super::{CellId, Graph, Kind, Link, Node};
use crate::machine::store::{Kept, Moved};

/// Cells that are no longer in use may outnumber the others by this much before their room is reused.
const SLACK: usize = 1 << 12;

impl Graph {
    #[inline]
    pub(crate) fn is_due_for_collection(&self) -> bool {
        self.cells.len() > self.collect_at.max(2 * self.live) + SLACK
    }

    /// Frees all that neither the root nor `also` reaches. `passed` has the link into each
    /// application that the token has entered: nothing beyond any other has been rewritten.
    pub(crate) fn collect(&mut self, passed: impl Iterator<Item = Link>, also: Node) -> Moved {
        let mut kept = Kept::none_of(&self.cells);
        let mut pending: Vec<Node> = vec![also];
        for node in passed.map(|link| self.target(link)).filter(|node| node.kind() == Kind::Application) {
            kept.insert(node.cell().number());
            pending.extend(self.cells.get(node.cell().number()).outputs);
        }
        self.reach(pending, &mut kept);
        let moved = self.cells.compact(kept);
        // What `also` keeps is not live, and must not make the next collection due at once.
        self.collect_at = self.cells.len() + self.cells.len() / 2;
        moved
    }

    /// A large box or application is taken to be unchanged, and is not read.
    fn reach(&self, mut pending: Vec<Node>, kept: &mut Kept) {
        kept.insert(Link::ROOT.cell().number());
        pending.push(self.target(Link::ROOT));
        while let Some(node) = pending.pop() {
            let first = node.cell().number();
            if node.kind() == Kind::Nothing || kept.contains(first) {
                continue;
            }
            let is_box = matches!(node.kind(), Kind::Door | Kind::Lambda);
            if (is_box || node.kind() == Kind::Application)
                && let Some(run) = self.long_run(node.cell())
            {
                let exits = kept.insert_run(run, &self.cells).iter();
                pending.extend(exits.map(|exit| CellId::at(exit.target).node(Kind::Contraction)));
                continue;
            }
            let run = first..first + if is_box { self.span(node.cell()) } else { 1 };
            for at in run.clone() {
                kept.insert(at);
                for next in self.cells.get(at).outputs {
                    if next.kind() != Kind::Nothing && !run.contains(&next.cell().number()) {
                        pending.push(next);
                    }
                }
            }
        }
    }
}
