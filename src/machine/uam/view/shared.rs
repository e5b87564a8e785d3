//! The Bindings and Store panes: the contractions and atoms near the token that are in no box.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::super::net::{EdgeId, Kind, Name};
use super::super::steps::Uam;
use crate::view::{Content, Line, Role, TermRenderer};

/// Edges that a pane looks at, and how many more for each row that it is scrolled down.
const SEARCHED: usize = 4_000;
const SEARCHED_PER_ROW: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Listing {
    Bindings,
    Store,
}

impl Uam {
    pub(super) fn draw_shared(&self, listing: Listing, renderer: &mut TermRenderer) -> Content {
        let budget = SEARCHED + SEARCHED_PER_ROW * renderer.viewport.scroll.clamp(0, 1 << 16) as usize;
        let (mut found, is_all) = self.in_reach(listing, budget);
        if found.is_empty() {
            return renderer.remark(if is_all { "empty" } else { "none near the token" });
        }
        // Bindings stay nearest first. The store is easier to watch when its rows stand still.
        if listing == Listing::Store {
            found.sort_by_key(|&(_, name)| name);
        }
        let (width, charset) = (renderer.viewport.width, renderer.notation.charset);
        let arrow = if listing == Listing::Store { " ⊸ " } else { " → " };
        let rows = found.into_iter().map(Some).chain((!is_all).then_some(None));
        renderer.list(rows, |renderer, row| {
            let Some((id, _)) = row else { return Line::new("…", Role::Faint) };
            let head = self.inline(id, width / 2, renderer).with(arrow, Role::Keyword).respelt(charset);
            let room = width.saturating_sub(head.width());
            head.then(self.inline(self.net.edge(id).outputs[0], room, renderer))
        })
    }

    /// Every binding and atom, to follow the term in a trace.
    pub(super) fn all_shared(&self, renderer: &mut TermRenderer) -> Line {
        let (width, mut line) = (renderer.viewport.width, Line::default());
        for (listing, arrow) in [(Listing::Bindings, " → "), (Listing::Store, " ⊸ ")] {
            for (id, name) in
                self.in_reach(listing, usize::MAX).0.into_iter().filter(|(_, name)| name.serial > 0)
            {
                let before = if line.spans.is_empty() { "  where " } else { ", " };
                line = line
                    .with(before, Role::Faint)
                    .then(self.net.written_name(name))
                    .with(arrow, Role::Keyword);
                line = line.then(self.inline(self.net.edge(id).outputs[0], width, renderer));
            }
        }
        line
    }

    /// From the token outward, and whether the whole net was searched.
    fn in_reach(&self, listing: Listing, budget: usize) -> (Vec<(EdgeId, Name)>, bool) {
        // With each edge, whether it is in a box.
        let mut queue: VecDeque<(EdgeId, bool)> = VecDeque::from([(self.net.target(self.link), false)]);
        let mut above = self.way_up();
        let mut seen: FxHashSet<EdgeId> = FxHashSet::default();
        let mut found: Vec<(EdgeId, Name)> = Vec::new();
        for _ in 0..budget {
            let Some((id, is_boxed)) = queue.pop_front() else {
                let Some(link) = above.next() else { return (found, true) };
                let others =
                    (0..).zip(self.net.edge(link.0).targets()).filter(|&(output, _)| output != link.1);
                queue.extend(others.map(|(_, other)| (other, false)));
                continue;
            };
            let kind = self.net.edge(id).kind;
            if kind.is_shared() && !seen.insert(id) {
                continue;
            }
            let is_boxed = kind.is_thunk() || (is_boxed && !kind.is_loose());
            if !is_boxed && matches!(kind, Kind::Atom { .. }) == (listing == Listing::Store) {
                found.extend(kind.name().map(|name| (id, name)));
            }
            queue.extend(self.net.edge(id).targets().map(|target| (target, is_boxed)));
        }
        (found, false)
    }
}
