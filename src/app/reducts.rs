//! The list behind `x`: the reduction graph around the current term, as a tree of shortest paths.

use super::{App, Exploration, Intent, RecordedAction, Screen};
use crate::analysis::explore::{Equality, Graph};
use crate::machine::{ExploreError, ExploreLimits, TermNumber};
use crate::syntax::text::grouped;

/// About what can be explored within a key press.
const LIMITS: ExploreLimits = ExploreLimits { terms: 200, nodes: 50_000, steps: 200_000 };

pub(crate) struct Reducts {
    pub(crate) graph: Graph,
    pub(crate) equality: Equality,
    /// Each term comes before those that are first reached from it.
    pub(crate) rows: Vec<ReductRow>,
    pub(crate) row: usize,
    /// By term.
    positions: Vec<usize>,
    overruling: Vec<bool>,
    /// The step that routes start from.
    origin: u64,
}

pub(crate) struct ReductRow {
    pub(crate) term: TermNumber,
    /// For each fork above it, whether another branch of that fork follows.
    pub(crate) forks: Vec<bool>,
    /// It starts a branch of the last of those forks; otherwise it goes on from the row above.
    pub(crate) starts_branch: bool,
}

impl Reducts {
    pub(super) fn around(exploration: &mut Exploration, equality: Equality) -> Result<Self, String> {
        if equality == Equality::Congruence && !exploration.machine().has_congruence() {
            return Err(format!("{} declares no congruence", exploration.setup.spec.name()));
        }
        // A graph that is found by taking steps must start where the search did.
        let start = if exploration.is_derived() {
            exploration.history.now().clone()
        } else {
            exploration.history.start_of_search()
        };
        let graph =
            Graph::explore(equality, &*start.machine, LIMITS, |_| {}).map_err(|error| match error {
                ExploreError::Unsupported => {
                    "this machine has no reduction graph, since it never has a choice; m offers others"
                        .to_owned()
                }
                ExploreError::Depth => "this term nests too deep to be compared up to congruence".to_owned(),
                _ => format!(
                    "this term has over {} nodes; `zipstep explore` takes larger ones",
                    grouped(LIMITS.nodes)
                ),
            })?;
        let (mut rows, mut positions): (Vec<ReductRow>, Vec<usize>) =
            (Vec::new(), vec![0; graph.terms().len()]);
        let mut pending =
            vec![ReductRow { term: TermNumber::START, forks: Vec::new(), starts_branch: false }];
        while let Some(row) = pending.pop() {
            let found_here =
                graph.reducts(row.term).iter().filter(|reduct| graph.parent(**reduct) == Some(row.term));
            let found_here: Vec<TermNumber> = found_here.copied().collect();
            let starts_branch = found_here.len() > 1;
            pending.extend(found_here.into_iter().rev().enumerate().map(|(later, term)| {
                let forks = row.forks.iter().copied().chain(starts_branch.then_some(later > 0)).collect();
                ReductRow { term, forks, starts_branch }
            }));
            positions[row.term.number()] = rows.len();
            rows.push(row);
        }
        let overruling =
            if exploration.setup.preference().is_some() { graph.overruling_terms() } else { Vec::new() };
        Ok(Self { graph, equality, rows, row: 0, positions, overruling, origin: start.counts.steps })
    }

    pub(crate) fn highlighted(&self) -> TermNumber {
        self.rows[self.row].term
    }

    /// Whether only a move that overrules the strategy leads to it.
    pub(crate) fn overrules(&self, term: TermNumber) -> bool {
        self.overruling.get(term.number()) == Some(&true)
    }

    pub(crate) fn row_of(&self, term: TermNumber) -> usize {
        self.positions[term.number()]
    }

    /// Left goes back along the shortest path, and right follows the strategy.
    pub(super) fn neighbour(&self, intent: Intent) -> Option<RecordedAction> {
        let term = match intent {
            Intent::Left => self.graph.parent(self.highlighted())?,
            _ => *self.graph.reducts(self.highlighted()).first()?,
        };
        Some(RecordedAction::Point { row: self.row_of(term), step: None })
    }
}

impl App {
    pub(super) fn drive_to_reduct(&mut self) -> Result<(), String> {
        let Screen::Reducts(reducts) = &mut self.screen else { return Ok(()) };
        let route = reducts.graph.route(reducts.highlighted());
        let from = reducts.origin - route.undo;
        self.drive(from, &route.moves)
    }
}
