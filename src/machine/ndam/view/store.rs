//! The pane that lists a map, such as a store or an environment.

use std::collections::VecDeque;

use crate::machine::ndam::search::{BinderId, PlaceId};
use crate::machine::ndam::steps::Ndam;
use crate::syntax::calculus::{Nodes, TermId};
use crate::view::{Content, Line, Pane, Place, TermRenderer};

/// A map is looked for among so many nodes, from the root down.
const MOST_SEARCHED: usize = 200;

impl Ndam {
    pub(super) fn store_pane_heading(&self) -> Option<Pane> {
        let grammar = &self.calculus.algebra;
        let map = grammar.operators.iter().find(|operator| operator.is_map())?;
        let sort = self
            .store(|_, _, _| BinderId::OUTSIDE)
            .map(|(map, _)| grammar.operator(self.heap.node(map).operator).sort);
        let title = format!("Store {}", grammar.sort(sort.unwrap_or(map.sort)).letter);
        Some(Pane::new(title, Place::Register(4), "The outermost map in the term, with a row for each key."))
    }

    pub(super) fn store_pane(&self, renderer: &mut TermRenderer) -> Content {
        let painter = self.painter(renderer);
        let Some((map, scope)) =
            self.store(|term, scope, subterm| painter.scope_inside(term, scope, subterm))
        else {
            return renderer.remark("none");
        };
        let entries = painter.entries(map, scope);
        if entries.is_empty() {
            return renderer.remark("empty");
        }
        renderer.list(entries, |renderer, entry| -> Line {
            painter.alone(entry, renderer.viewport.width, renderer)
        })
    }

    /// The outermost map. `inside` gives the scope of a term's slot.
    fn store(&self, inside: impl Fn(TermId, BinderId, usize) -> BinderId) -> Option<(TermId, BinderId)> {
        let mut pending = VecDeque::from([(self.search.place(PlaceId::ROOT).term, BinderId::OUTSIDE)]);
        for _ in 0..MOST_SEARCHED {
            let (term, scope) = pending.pop_front()?;
            let node = self.heap.node(term);
            let operator = self.calculus.algebra.operator(node.operator);
            if operator.is_map() {
                return Some((term, scope));
            }
            pending
                .extend(operator.subterms().map(|(at, _)| (node.parts[at].term(), inside(term, scope, at))));
        }
        None
    }
}
