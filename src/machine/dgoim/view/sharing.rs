//! Chooses which of the `C`s outside all boxes the term pane writes out, and in what order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::graph::{CellId, Graph, Kind, Link, Port};
use crate::view::Notation;

/// How many cells of one term are searched for variables.
const SEARCHED: usize = 256;

pub(super) struct Sharing {
    /// Each comes after those whose terms use it.
    pub(super) listed: Vec<CellId>,
    pub(super) is_complete: bool,
}

/// The term at the root, or behind a `C`.
type Owner = Option<CellId>;

struct Survey<'a> {
    graph: &'a Graph,
    most: usize,
    notation: Notation,
    found: Vec<CellId>,
    uses: FxHashMap<Owner, Vec<CellId>>,
    is_complete: bool,
}

impl Sharing {
    /// Finds at most about `most`, nearest to the token first. `way_down` starts at the token's link.
    /// `also` is listed even if nothing uses it.
    pub(super) fn near(
        graph: &Graph,
        way_down: &[Link],
        also: Option<CellId>,
        most: usize,
        notation: Notation,
    ) -> Self {
        let mut survey = Survey {
            graph,
            most,
            notation,
            found: Vec::new(),
            uses: FxHashMap::default(),
            is_complete: true,
        };
        let mut above: Option<CellId> = None;
        for term in way_down.split_inclusive(|link| link.port() == Port::Shared).take(most / 2) {
            let owner: Owner = term.last().filter(|link| link.port() == Port::Shared).map(|link| link.cell());
            owner.into_iter().for_each(|cell| survey.admit(cell));
            survey.uses.entry(owner).or_default().extend(above);
            survey.search(owner, term[0]);
            above = owner;
        }
        also.into_iter().for_each(|cell| survey.admit(cell));
        // From far up, the substitutions near the root would only crowd out those that are waiting.
        match above {
            None => survey.search(None, Link::ROOT),
            Some(_) => survey.is_complete = false,
        }
        let mut next: usize = 0;
        while let Some(&cell) = survey.found.get(next) {
            survey.search(Some(cell), cell.link(Port::Shared));
            next += 1;
        }
        Self { listed: survey.users_first(also), is_complete: survey.is_complete }
    }
}

impl Survey<'_> {
    fn admit(&mut self, cell: CellId) {
        if let std::collections::hash_map::Entry::Vacant(uses) = self.uses.entry(Some(cell)) {
            uses.insert(Vec::new());
            self.found.push(cell);
        }
    }

    fn search(&mut self, owner: Owner, start: Link) {
        let graph = self.graph;
        let mut pending: Vec<Link> = vec![start];
        let mut budget: usize = self.notation.at_most(SEARCHED);
        while let Some(link) = pending.pop() {
            let node = graph.target(link);
            let cell = node.cell();
            let cost = if matches!(node.kind(), Kind::Door | Kind::Lambda) { graph.span(cell) } else { 1 };
            match node.kind() {
                Kind::Application => pending.extend([cell.link(Port::Argument), cell.link(Port::Function)]),
                Kind::Dereliction => pending.push(cell.link(Port::Derelict)),
                // A definition is closed, however large.
                Kind::Door | Kind::Lambda if graph.label(cell).is_some() => continue,
                Kind::Door | Kind::Lambda => {
                    graph.exits(cell, budget).for_each(|used| self.note(owner, used))
                }
                Kind::Contraction => self.note(owner, cell),
                Kind::Variable | Kind::Free | Kind::Nothing => {}
            }
            let Some(left) = budget.checked_sub(cost) else {
                // Before the first β, only an explicit substitution could be missed.
                self.is_complete &= !graph.has_sharing();
                return;
            };
            budget = left;
        }
    }

    fn note(&mut self, owner: Owner, used: CellId) {
        if self.graph.is_bound_by_lambda(used) || self.graph.enclosing(used).is_some() {
            return;
        }
        if self.found.len() < self.most {
            self.admit(used);
        }
        match self.uses.contains_key(&Some(used)) {
            true => self.uses.entry(owner).or_default().push(used),
            false => self.is_complete = false,
        }
    }

    /// The reverse of a depth-first search's leaving order, which puts `outermost` as late as it can.
    fn users_first(&self, outermost: Option<CellId>) -> Vec<CellId> {
        let mut seen: FxHashSet<Owner> = FxHashSet::default();
        let mut left: Vec<CellId> = Vec::new();
        let starts = self.found.iter().copied().map(Some).chain([None, outermost]);
        let mut tasks: Vec<(Owner, bool)> = starts.map(|owner| (owner, false)).collect();
        while let Some((owner, is_leaving)) = tasks.pop() {
            if is_leaving {
                left.extend(owner);
            } else if seen.insert(owner) {
                tasks.push((owner, true));
                tasks.extend(self.uses.get(&owner).into_iter().flatten().map(|&used| (Some(used), false)));
            }
        }
        left.reverse();
        left
    }
}
