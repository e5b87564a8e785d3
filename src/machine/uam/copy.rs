//! The one rewrite that is built in: copying the edge behind a contraction tree.

use rustc_hash::FxHashMap;

use super::net::{Edge, EdgeId, Extent, Kind, Link, Net, Written};
use super::operations::eager_arguments;

/// What a copy has in common with the thunks that it copies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Thunks {
    /// Nothing inside a thunk is replaced, so a long one can be stamped.
    Unchanged,
    Changed,
}

impl Net {
    /// A copy of the edge behind the tree that starts at `contraction`. The two share their eager
    /// arguments, and each has its own thunks.
    pub(super) fn copy_behind(&mut self, contraction: EdgeId) -> EdgeId {
        let original = self.flatten_tree(contraction);
        // The last use frees the original, so its thunks can be handed on as they are.
        let is_last_use = self.edge(contraction).uses() == 1 && self.edge(contraction).outputs[0] == original;
        let Edge { kind, mut outputs, .. } = self.edge(original);
        if let Kind::Operation(form, _) = kind {
            for (output, target) in (0..).zip(&mut outputs).filter(|(_, target)| **target != EdgeId::NONE) {
                *target = match output < eager_arguments(form) {
                    true => self.share(Link(original, output)),
                    false if is_last_use => *target,
                    false => self.copy_thunk(*target),
                };
            }
        }
        self.add(kind, &outputs)
    }

    /// Gives the edge behind the tree. The shape of a tree means nothing, so the branch that was
    /// walked is joined straight to the last contraction, and is never walked again.
    fn flatten_tree(&mut self, first: EdgeId) -> EdgeId {
        let mut branch: Vec<EdgeId> = Vec::new();
        let mut last = first;
        loop {
            self.drop_scopes(Link(last, 0));
            let next = self.target(Link(last, 0));
            if !matches!(self.edge(next).kind, Kind::Contraction(_)) {
                branch.into_iter().rev().for_each(|contraction| self.connect(Link(contraction, 0), last));
                return next;
            }
            branch.push(std::mem::replace(&mut last, next));
        }
    }

    /// Copies a box with all that is bound inside it. What is bound outside gains a use.
    pub(super) fn copy_thunk(&mut self, thunk: EdgeId) -> EdgeId {
        self.copy_tree(thunk, Thunks::Unchanged, |_, _| None)
    }

    /// Likewise copies all from `top` down to what is shared, but puts in each edge that `replace` gives.
    pub(super) fn copy_tree(
        &mut self,
        top: EdgeId,
        thunks: Thunks,
        mut replace: impl FnMut(&mut Self, EdgeId) -> Option<EdgeId>,
    ) -> EdgeId {
        let mut inside: FxHashMap<EdgeId, EdgeId> = FxHashMap::default();
        let mut pending: Vec<(EdgeId, EdgeId)> = Vec::new();
        let mut counterpart = |net: &mut Self, pending: &mut Vec<_>, original: EdgeId, is_declared: bool| {
            if let Some(replacement) = replace(net, original) {
                return replacement;
            }
            let own = |shared: EdgeId| inside.get(&shared).copied().unwrap_or(shared);
            let kind = match (net.edge(original).kind, thunks) {
                (kind, _) if kind.is_shared() && !is_declared => return own(original),
                (kind @ Kind::Thunk(_), Thunks::Unchanged) => match net.long_run(original) {
                    Some(run) => return net.add_copy(run, own),
                    None => kind,
                },
                (Kind::Thunk(_), Thunks::Changed) => Kind::Thunk(Extent::EMPTY),
                (Kind::Operation(form, Written::AsDefinition(_)), Thunks::Changed) => Kind::operation(form),
                (kind, _) => kind,
            };
            let fresh = net.add(kind, &[]);
            inside.extend(is_declared.then_some((original, fresh)));
            pending.push((original, fresh));
            fresh
        };
        let whole = counterpart(self, &mut pending, top, false);
        while let Some((original, copy)) = pending.pop() {
            let Edge { kind, outputs, .. } = self.edge(original);
            // Last output first: that is what a thunk or a scope binds.
            for output in [2, 1, 0] {
                let target = match outputs[usize::from(output)] {
                    EdgeId::NONE => continue,
                    target => counterpart(self, &mut pending, target, kind.declares(output)),
                };
                self.connect(Link(copy, output), target);
            }
        }
        whole
    }
}
