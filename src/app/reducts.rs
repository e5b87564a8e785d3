//! The list behind `x`: the reduction graph around the current term, as a tree of shortest paths.

use super::{App, Intent, Notice, RecordedAction, Screen, ScreenKind};
use crate::analysis::explore::Graph;
use crate::machine::{DynMachine, ExploreError, ExploreLimits, MoveName, TermNumber};
use crate::syntax::text::{counted, grouped};

/// About what can be explored within a key press.
const LIMITS: ExploreLimits = ExploreLimits { terms: 200, nodes: 50_000, steps: 200_000 };

pub(crate) struct Reducts {
    pub(crate) graph: Graph,
    /// Each term comes before those that are first reached from it.
    pub(crate) rows: Vec<ReductRow>,
    pub(crate) row: usize,
    /// By term.
    positions: Vec<usize>,
}

pub(crate) struct ReductRow {
    pub(crate) term: TermNumber,
    /// For each fork above it, whether another branch of that fork follows.
    pub(crate) forks: Vec<bool>,
    /// It starts a branch of the last of those forks; otherwise it goes on from the row above.
    pub(crate) starts_branch: bool,
}

impl Reducts {
    pub(super) fn around(machine: &dyn DynMachine) -> Result<Self, String> {
        let graph = Graph::explore(machine, LIMITS, |_| {}).map_err(|error| match error {
            ExploreError::Unsupported => {
                "this machine has no reduction graph; ndam and the process machines do".to_owned()
            }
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
        Ok(Self { graph, rows, row: 0, positions })
    }

    pub(crate) fn highlighted(&self) -> TermNumber {
        self.rows[self.row].term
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
    /// Takes the machine to the highlighted term by ordinary steps, which the journal holds.
    pub(super) fn drive_to_reduct(&mut self) -> Result<(), String> {
        let Screen::Reducts(reducts) = &mut self.screen else { return Ok(()) };
        let route = reducts.graph.route(reducts.highlighted());
        self.perform(RecordedAction::Show(ScreenKind::Stepper))?;
        let start = self.exploring()?.history.step() - route.undo;
        if route.undo > 0 {
            self.perform(RecordedAction::Goto(start))?;
            self.settle();
        }
        for chosen in &route.moves {
            let rule = self.exploring()?.rule(*chosen).name.to_string();
            self.perform(RecordedAction::Step(MoveName { rule, nth: 1 }))?;
        }
        let steps = counted(route.moves.len() as u64, "step");
        self.notice = (!route.moves.is_empty()).then(|| {
            Notice::Info(match route.undo {
                0 => format!("Took {steps}; ← undoes them one by one."),
                _ => {
                    format!("The search had passed that redex: went back to step {start}, then took {steps}.")
                }
            })
        });
        Ok(())
    }
}
