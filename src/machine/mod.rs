//! The interface that every machine implements, and the catalogue of machines.
//!
//! A machine lists its moves, takes one in place, is `Clone` and describes itself as a view. It
//! knows no terminal, file, clock or global counter, and is deterministic: the same moves from the
//! same start give the same state and the same view. History relies on that.

pub(crate) mod beta;
pub(crate) mod catalogue;
mod driver;
mod ending;
mod reductions;
mod rule;
mod spec;
mod store;
#[cfg(test)]
pub(crate) mod testing;
mod transitions;
mod tree;
mod unfold;

mod dgoim;
mod env;
mod iam;
mod kam;
pub(crate) mod ndam;
mod submachine;
#[cfg(test)]
mod tests;
mod uam;

use std::ops::ControlFlow;

pub(crate) use driver::{DynMachine, Halt, Measures, StepCounts, StopConditions};
pub(crate) use ending::{Answer, Ending, Head, TooBig};
pub(crate) use reductions::{ExploreError, ExploreLimits, Fingerprint, Reductions, Route, TermNumber};
pub(crate) use rule::{Move, MoveName, Rule, RuleId, RuleKind};
pub(crate) use spec::{
    Depth, LambdaMachine, MachineFactory, MachineSpec, StartOptions, Strategy, StrategyError,
};

use transitions::{rules, transitions};

use crate::syntax::lambda::TermPath;
use crate::view::graph::dot::TooManyNodes;
use crate::view::{Content, Line, Pane, PaneId, Role, TermRenderer};

/// A piece of notation, and what it means.
pub(crate) type KeyEntry = (&'static str, &'static str);

/// A proof whose every rule has one premise at most.
pub(crate) struct Derivation {
    /// From the axiom down.
    pub(crate) lines: Vec<Inference>,
    /// How many rules are left out before the last line.
    pub(crate) omitted: u64,
    /// The steps of the search that went into dead ends and back.
    pub(crate) wasted_steps: u64,
}

/// A rule, with its conclusion `term →mode(arguments) r`. The reduct `r` is the same on every line.
pub(crate) struct Inference {
    pub(crate) rule: String,
    pub(crate) term: Line,
    pub(crate) mode: String,
    pub(crate) arguments: Line,
}

/// The colour of the nth group of things that belong together. The ties that look like the token or
/// the focus are left out.
fn tie(number: u32) -> Role {
    Role::Tie([1, 2, 3, 5][number as usize % 4])
}

/// The steps of a machine. Nothing here builds a string, and cloning should be cheap (see `store`).
pub(crate) trait Machine: Describe + Clone + 'static {
    /// Hands `take` each move that the strategy allows, best first, until it breaks.
    /// There is none exactly when the run is over.
    fn offer(&self, take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()>;

    /// Takes a move that is on offer. A step that would build more than the size limit may refuse
    /// instead, leaving the state as it was.
    fn step(&mut self, chosen: Move) -> Result<(), TooBig>;

    /// Takes the first move on offer, and says by which rule. A machine can do that faster than in two calls.
    #[inline(always)]
    fn step_first(&mut self) -> Result<Option<RuleId>, TooBig> {
        let mut first: Option<Move> = None;
        let _ = self.offer(|offered| {
            first = Some(offered);
            ControlFlow::Break(())
        });
        let Some(chosen) = first else { return Ok(None) };
        self.step(chosen)?;
        Ok(Some(chosen.rule))
    }

    /// Collects garbage, so that no rule has to. It is called before each step, and may refuse it.
    fn make_room(&mut self) -> Result<(), TooBig> {
        Ok(())
    }

    /// The size of the state, in O(1). It is what `--max-size` bounds and the timeline plots.
    fn size(&self) -> u64;

    /// A larger state takes no step, whatever the limit is.
    const LARGEST: u64 = u64::MAX;

    /// The names of the parts of the state that it counts apart: at most three. With none, there is just the size.
    const MEASURES: &[&str] = &[];

    /// Whether the parts only reach new peaks when the size does, so that no other step need look at them.
    const MEASURES_FOLLOW_SIZE: bool = Self::MEASURES.is_empty();

    /// The sizes of the parts, in O(1). `u64::MAX` stands for anything larger.
    fn measures(&self) -> Measures {
        [self.size(), 0, 0]
    }
}

/// What a machine tells of itself. All but `answer` and `term` must cost what is shown, not what is held.
pub(crate) trait Describe {
    /// Indexed by [`RuleId`], and the same throughout a run.
    fn rules(&self) -> &[Rule];

    /// A few words for the top line, such as `searching (app)`.
    fn phase(&self) -> Line;

    /// The whole term first. Titles may change during a run; the number and places may not.
    fn panes(&self) -> Vec<Pane>;

    /// The notation of its rules and the signs in its panes, for a reader who is new to them.
    fn key(&self) -> Vec<KeyEntry> {
        Vec::new()
    }

    /// Draws one pane into `renderer.viewport`, with a preview of the selected move.
    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content;

    /// What an offered move would do here, in plain words that fit `renderer.viewport.width`.
    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line;

    /// The rules that a reader might expect here but that are not on offer, each with the reason.
    fn ruled_out(&self, _pen: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        Vec::new()
    }

    /// The whole state on one line in the paper's notation, within about `renderer.viewport.width`.
    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        renderer.first_row(renderer.viewport.width, |renderer| self.draw(PaneId::TERM, None, renderer))
    }

    /// What was reached. Asked only when no move is on offer.
    fn ending(&self) -> Ending;

    /// The result of a run that is done. One of over `max_size` nodes is refused, not built.
    fn answer(&self, max_size: u64) -> Result<Answer, TooBig>;

    /// The term that the state stands for, at any step. A machine that only walks a term has none.
    fn term(&self, max_size: u64) -> Option<Result<Answer, TooBig>> {
        Some(self.answer(max_size))
    }

    /// The same with its explicit substitutions, on a machine whose every step rewrites that term.
    fn written_term(&self, max_size: u64) -> Option<Result<Answer, TooBig>> {
        self.term(max_size)
    }

    /// The pane to show beside another machine, where there is room for only one besides the term.
    fn telling_pane(&self) -> PaneId {
        PaneId(1)
    }

    /// The class of a rule, where a paper counts steps by class: its sign, and its name in ASCII.
    fn class_of(&self, _rule: RuleId) -> Option<(&'static str, &'static str)> {
        None
    }

    /// What a run that a limit has stopped has found out so far.
    fn progress(&self) -> Option<String> {
        None
    }

    /// This state with the token's direction turned round, on a machine that then retraces its run.
    fn flipped(&self) -> Option<Box<dyn DynMachine>> {
        None
    }

    /// If this move is the axiom of a derived machine: the proof that the search has found, in at most `most` lines.
    fn derivation(&self, _axiom: Move, _most: usize, _renderer: &mut TermRenderer) -> Option<Derivation> {
        None
    }

    /// The whole graph with its token, for Graphviz, if the state is a graph.
    fn dot(&self, _renderer: &mut TermRenderer) -> Option<Result<String, TooManyNodes>> {
        None
    }

    /// Whether it ever offers two moves.
    fn has_choices(&self) -> bool {
        false
    }

    /// If this move is a reduction: where its redex is in [`term`](Self::term).
    fn redex_path(&self, _offered: Move) -> Option<TermPath> {
        None
    }

    /// If this move rewrites the term: the places in the Term pane to label for it. A communication has two.
    fn redex_ends(&self, offered: Move) -> Vec<TermPath> {
        self.redex_path(offered).into_iter().collect()
    }

    /// Whether the last of these moves only leads to redexes that fewer moves would reach.
    fn is_roundabout(&self, _moves: &[Move]) -> bool {
        false
    }

    /// A quicker way to the reduction graph than taking steps, which also works in the middle of a search.
    fn reductions(&self, _limits: ExploreLimits) -> Result<Box<dyn Reductions>, ExploreError> {
        Err(ExploreError::Unsupported)
    }

    /// Whether its calculus counts some different terms as structurally congruent.
    fn has_congruence(&self) -> bool {
        false
    }

    /// The current term up to α, if the machine has one and it is small enough to tell at once.
    fn fingerprint(&self) -> Option<Fingerprint> {
        let Answer::Lambda(term) = self.term(Fingerprint::LARGEST_READ_BACK)?.ok()? else { return None };
        Some(Fingerprint::of(None, term.code()))
    }
}
