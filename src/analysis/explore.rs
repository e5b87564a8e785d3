//! The reduction graph of a term, found breadth first, so that each term has a shortest path.

use super::stepping::StepExplorer;
use crate::machine::{
    DynMachine, ExploreError, ExploreLimits, Reductions, Route, RuleKind, StepCounts, StopConditions,
    TermNumber,
};

/// A deterministic machine has no graph, but `beta` has one under any strategy.
pub(crate) fn can_explore(machine: &dyn DynMachine) -> bool {
    machine.has_choices() || only_reduces(machine)
}

/// Whether every step is a reduction.
pub(crate) fn only_reduces(machine: &dyn DynMachine) -> bool {
    machine.rules().iter().all(|rule| rule.kind == RuleKind::Reduction)
}

/// Which terms count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Equality {
    Alpha,
    Congruence,
}

pub(crate) struct Graph {
    pub(crate) reductions: Box<dyn Reductions>,
    terms: Vec<Term>,
    /// The reducts of each term in turn, without repeats.
    edges: Vec<TermNumber>,
    /// How many terms have been looked into.
    expanded: usize,
    /// The first limit that was met.
    pub(crate) error: Option<ExploreError>,
}

#[derive(Clone)]
struct Term {
    /// The term that it was first found from.
    parent: TermNumber,
    edges: std::ops::Range<usize>,
    /// All of its reducts are in the graph.
    is_complete: bool,
    is_on_cycle: bool,
    /// The last term that was given an edge to it.
    latest_source: Option<TermNumber>,
}

impl Term {
    fn found_from(parent: TermNumber) -> Self {
        Self { parent, edges: 0..0, is_complete: false, is_on_cycle: false, latest_source: None }
    }
}

impl Graph {
    /// Explores from the machine's current term, and shows `watch` the graph after each term.
    pub(crate) fn explore(
        equality: Equality,
        machine: &dyn DynMachine,
        limits: ExploreLimits,
        mut watch: impl FnMut(&Self),
    ) -> Result<Self, ExploreError> {
        let mut reductions: Box<dyn Reductions> = match machine.reductions(limits) {
            Err(ExploreError::Unsupported) if can_explore(machine) => {
                Box::new(StepExplorer::new(machine, limits)?)
            }
            own => own?,
        };
        if equality == Equality::Congruence {
            reductions.identify_congruent_terms()?;
        }
        let terms: Vec<Term> = vec![Term::found_from(TermNumber::START)];
        let mut graph = Self { reductions, terms, edges: Vec::new(), expanded: 0, error: None };
        let mut reducts: Vec<TermNumber> = Vec::new();
        while graph.expanded < graph.terms.len() {
            let from = TermNumber(graph.expanded as u32);
            let outcome = graph.reductions.reducts(from, &mut reducts);
            graph.add_edges(from, reducts.drain(..), outcome.is_ok());
            watch(&graph);
            if let Err(error) = outcome {
                let can_go_on = error == ExploreError::Terms;
                graph.error.get_or_insert(error);
                if !can_go_on {
                    break;
                }
            }
        }
        graph.mark_cycles();
        Ok(graph)
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = TermNumber> + use<> {
        (0..self.terms.len() as u32).map(TermNumber)
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn reducts(&self, term: TermNumber) -> &[TermNumber] {
        &self.edges[self.terms[term.number()].edges.clone()]
    }

    pub(crate) fn is_complete(&self, term: TermNumber) -> bool {
        self.terms[term.number()].is_complete
    }

    pub(crate) fn is_normal(&self, term: TermNumber) -> bool {
        self.is_complete(term) && self.reducts(term).is_empty() && self.reductions.stuck(term).is_none()
    }

    /// For each term, whether only a move that overrules the strategy leads to it.
    pub(crate) fn overruling_terms(&self) -> Vec<bool> {
        let (mut overrules, mut next) = (vec![true; self.terms.len()], Some(TermNumber::START));
        while let Some(term) = next.filter(|term| std::mem::take(&mut overrules[term.number()])) {
            next = self.reducts(term).first().copied();
        }
        overrules
    }

    pub(crate) fn is_on_cycle(&self, term: TermNumber) -> bool {
        self.terms[term.number()].is_on_cycle
    }

    /// The term before this one on a shortest path.
    pub(crate) fn parent(&self, term: TermNumber) -> Option<TermNumber> {
        (term != TermNumber::START).then(|| self.terms[term.number()].parent)
    }

    /// A shortest path to `term`, without the start.
    pub(crate) fn path(&self, term: TermNumber) -> Vec<TermNumber> {
        let mut path: Vec<TermNumber> =
            std::iter::successors(Some(term), |term| self.parent(*term)).collect();
        path.pop();
        path.reverse();
        path
    }

    pub(crate) fn route(&mut self, term: TermNumber) -> Route {
        let path = self.path(term);
        self.reductions.route(&path)
    }

    /// The `--choose` list that takes `start` to `term`. It must be the machine that was explored.
    pub(crate) fn choices(&mut self, start: &dyn DynMachine, term: TermNumber) -> Vec<String> {
        let (mut machine, mut counts) = (start.fork(), StepCounts::new(start));
        let mut names: Vec<String> = Vec::new();
        for chosen in self.route(term).moves {
            let moves = machine.moves(usize::MAX);
            let position = moves.iter().position(|offered| *offered == chosen).unwrap_or(0);
            // A rule's name picks the first of its moves.
            let is_first =
                moves[..position].iter().all(|other| machine.rule(*other).name != machine.rule(chosen).name);
            if moves.len() > 1 {
                names.push(if is_first {
                    machine.rule(chosen).name.to_string()
                } else {
                    (position + 1).to_string()
                });
            }
            machine.take(chosen, &StopConditions::NONE, &mut counts);
        }
        names
    }

    fn add_edges(&mut self, from: TermNumber, reducts: impl Iterator<Item = TermNumber>, is_complete: bool) {
        let first = self.edges.len();
        for to in reducts {
            if to.number() == self.terms.len() {
                self.terms.push(Term::found_from(from));
            }
            if self.terms[to.number()].latest_source.replace(from) != Some(from) {
                self.edges.push(to);
            }
        }
        let term = &mut self.terms[from.number()];
        (term.edges, term.is_complete) = (first..self.edges.len(), is_complete);
        self.expanded += 1;
    }

    /// Finds the strongly connected components by Gabow's path-based method.
    fn mark_cycles(&mut self) {
        #[derive(Clone, Copy)]
        enum Visit {
            Unseen,
            /// At this position in `open`.
            Open(usize),
            Closed,
        }
        let mut visits: Vec<Visit> = vec![Visit::Unseen; self.terms.len()];
        let (mut open, mut roots): (Vec<TermNumber>, Vec<usize>) = (vec![TermNumber::START], vec![0]);
        // Each term on the current path, its position in `open`, and how many of its edges are done.
        let mut path: Vec<(TermNumber, usize, usize)> = vec![(TermNumber::START, 0, 0)];
        visits[0] = Visit::Open(0);
        while let Some((term, position, done)) = path.pop() {
            let Some(&next) = self.reducts(term).get(done) else {
                if roots.pop_if(|root| *root == position).is_some() {
                    let is_cycle = open.len() > position + 1 || self.reducts(term).contains(&term);
                    for member in open.drain(position..) {
                        (visits[member.number()], self.terms[member.number()].is_on_cycle) =
                            (Visit::Closed, is_cycle);
                    }
                }
                continue;
            };
            path.push((term, position, done + 1));
            match visits[next.number()] {
                Visit::Unseen => {
                    visits[next.number()] = Visit::Open(open.len());
                    path.push((next, open.len(), 0));
                    roots.push(open.len());
                    open.push(next);
                }
                Visit::Open(earlier) => roots.truncate(roots.partition_point(|root| *root <= earlier)),
                Visit::Closed => {}
            }
        }
    }
}
