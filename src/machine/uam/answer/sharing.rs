//! Finds what a net shares, puts it in order, and decides which of it is worth a binding.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::net::{EdgeId, Kind, Link, Net};
use crate::machine::TooBig;

pub(super) struct Sharing {
    /// The loose edges, each after those that it uses.
    pub(super) order: Vec<EdgeId>,
    /// There is a cycle, so each assigned atom counts as using nothing.
    has_knot: bool,
    /// The links into each shared edge from what the root reaches.
    uses: FxHashMap<EdgeId, u32>,
    used_in_a_box: FxHashSet<EdgeId>,
}

impl Sharing {
    /// It stops once the term is sure to be too big.
    pub(super) fn of(net: &Net, max_size: u64) -> Result<Self, TooBig> {
        match Self::walk(net, false, max_size)? {
            Some(sharing) => Ok(sharing),
            None => Ok(Self::walk(net, true, max_size)?.expect("every cycle passes an assigned atom")),
        }
    }

    /// `new` cannot name itself, so a knot is written as it was tied: by assignment.
    pub(super) fn is_tied(&self, net: &Net, id: EdgeId) -> bool {
        self.has_knot && matches!(net.edge(id).kind, Kind::Atom { is_assigned: true, .. })
    }

    /// `None` if it meets a cycle.
    fn walk(net: &Net, has_knot: bool, max_size: u64) -> Result<Option<Self>, TooBig> {
        enum Visit {
            Enter { id: EdgeId, is_boxed: bool },
            Leave(EdgeId),
        }
        let (order, uses, used_in_a_box) = Default::default();
        let mut sharing = Self { order, has_knot, uses, used_in_a_box };
        let mut open: FxHashSet<EdgeId> = FxHashSet::default();
        let mut starts: Vec<EdgeId> = vec![net.target(Link::ROOT)];
        let (mut visits, mut operations): (Vec<Visit>, u64) = Default::default();
        let start = |id: EdgeId| Visit::Enter { id, is_boxed: false };
        while let Some(visit) = visits.pop().or_else(|| starts.pop().map(start)) {
            match visit {
                Visit::Leave(id) => {
                    open.remove(&id);
                    sharing.order.extend(net.edge(id).kind.is_loose().then_some(id));
                }
                Visit::Enter { id, is_boxed } => {
                    let edge = net.edge(id);
                    // A `let` is one node for two operations.
                    operations += u64::from(matches!(edge.kind, Kind::Operation(..) | Kind::Scope));
                    if operations / 2 > max_size {
                        return Err(TooBig);
                    }
                    if edge.kind.is_shared() {
                        sharing.used_in_a_box.extend((is_boxed && edge.kind.name().is_none()).then_some(id));
                        let uses = sharing.uses.entry(id).or_default();
                        *uses += 1;
                        match *uses {
                            1 => open.insert(id),
                            _ if open.contains(&id) => return Ok(None),
                            _ => continue,
                        };
                        visits.push(Visit::Leave(id));
                    }
                    let is_boxed = edge.kind.is_thunk() || (is_boxed && !edge.kind.is_loose());
                    match sharing.is_tied(net, id) {
                        true => starts.extend(edge.targets()),
                        false => visits.extend(edge.targets().rev().map(|id| Visit::Enter { id, is_boxed })),
                    }
                }
            }
        }
        Ok(Some(sharing))
    }

    /// The contractions with no name that are not worth one, each with the edge to write in its place.
    pub(super) fn nameless_to_inline(&self, net: &Net) -> FxHashMap<EdgeId, EdgeId> {
        let inlined = |&id: &EdgeId| {
            let (edge, shared) = (net.edge(id), net.edge(id).outputs[0]);
            // A `new` in what is shared must not move into a box, where each copy would make it again.
            let is_single = edge.uses() == 1 && !self.used_in_a_box.contains(&id);
            (edge.kind == Kind::Contraction(None) && (is_single || is_word(net, shared)))
                .then_some((id, shared))
        };
        self.order.iter().filter_map(inlined).collect()
    }

    /// Likewise all contractions but the last of each tree that shares more than a word. No scope may
    /// be outside a box.
    pub(super) fn all_to_inline(&self, net: &Net) -> FxHashMap<EdgeId, EdgeId> {
        let is_contraction = |id: &EdgeId| matches!(net.edge(*id).kind, Kind::Contraction(_));
        let mut inlined: FxHashMap<EdgeId, EdgeId> = FxHashMap::default();
        // By the last contraction of each tree.
        let mut uses: FxHashMap<EdgeId, u32> = FxHashMap::default();
        for id in self.order.iter().copied().filter(is_contraction) {
            let next = net.edge(id).outputs[0];
            if is_contraction(&next) {
                let last = inlined.get(&next).copied().unwrap_or(next);
                inlined.insert(id, last);
                *uses.entry(last).or_default() += self.uses[&id] - 1;
            } else {
                uses.insert(id, self.uses[&id]);
            }
        }
        let with_term = uses.into_iter().map(|(last, uses)| (last, uses, net.edge(last).outputs[0]));
        inlined.extend(
            with_term.filter(|&(_, uses, term)| uses == 1 || is_word(net, term)).map(|it| (it.0, it.2)),
        );
        inlined
    }
}

fn is_word(net: &Net, id: EdgeId) -> bool {
    net.edge(id).kind == Kind::Instance || net.edge(id).targets().next().is_none()
}
