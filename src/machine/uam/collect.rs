//! Frees what counting links cannot: cycles, and the room of long thunks that have been dropped.

use super::net::{EdgeId, Net};
use crate::machine::store::{Kept, Moved};

impl Net {
    /// Keeps what the root reaches, closes the gaps, and counts each edge's inputs afresh.
    pub(super) fn collect(&mut self) -> Moved {
        let mut kept = Kept::none_of(&self.edges);
        // Each with a number of links into it.
        let mut reached: Vec<(EdgeId, u32)> = vec![(EdgeId::ROOT, 0)];
        let mut next: usize = 0;
        while let Some(&(id, _)) = reached.get(next) {
            next += 1;
            if kept.contains(id.number()) {
                continue;
            }
            match self.long_run(id) {
                Some(run) => {
                    let exits = kept.insert_run(run, &self.edges).iter();
                    reached.extend(exits.map(|exit| (EdgeId::at(exit.target), exit.links)));
                }
                None => {
                    kept.insert(id.number());
                    reached.extend(self.edge(id).targets().map(|target| (target, 1)));
                }
            }
        }
        let moved = self.edges.compact(kept);
        for &(id, _) in &reached {
            self.edges.get_mut(moved.position(id.number())).inputs = 0;
        }
        for &(id, links) in &reached {
            self.edges.get_mut(moved.position(id.number())).inputs += links;
        }
        self.restart_counts();
        moved
    }
}
