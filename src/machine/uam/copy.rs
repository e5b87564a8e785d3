//! The one rewrite that is built in: copying the edge behind a contraction tree.

use rustc_hash::FxHashMap;

use super::net::{Edge, EdgeId, Kind, Link, Net};
use super::operations::eager_arguments;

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
        if let Some(run) = self.long_run(thunk) {
            return self.add_copy(run);
        }
        let mut inside: FxHashMap<EdgeId, EdgeId> = FxHashMap::default();
        let copy = self.add(self.edge(thunk).kind, &[]);
        let mut pending: Vec<(EdgeId, EdgeId)> = vec![(thunk, copy)];
        while let Some((original, copy)) = pending.pop() {
            let Edge { kind, outputs, .. } = self.edge(original);
            // Last output first: that is what a thunk or a scope binds.
            for (output, target) in (0..3).zip(outputs).rev().filter(|&(_, target)| target != EdgeId::NONE) {
                let is_declared = output == 1 && matches!(kind, Kind::Thunk(_) | Kind::Scope);
                let counterpart = if self.edge(target).kind.is_shared() && !is_declared {
                    inside.get(&target).copied().unwrap_or(target)
                } else {
                    let fresh = self.add(self.edge(target).kind, &[]);
                    inside.extend(is_declared.then_some((target, fresh)));
                    pending.push((target, fresh));
                    fresh
                };
                self.connect(Link(copy, output), counterpart);
            }
        }
        copy
    }
}
