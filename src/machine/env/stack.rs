//! What only the DAM has: its stack π, its annotations, and the inverses of the OAM's operations.
//!
//! An annotation is a marked copy of a cell. A mark counts only on a cell that is newer than the last
//! reduction, so erasing them all costs nothing.

use super::node::{Mark, NONE, Node};
use super::state::{Mode, State};
use super::terms::{AsNode, EnvRef, Environment, TermRef};
use crate::machine::store::Ref;
use crate::syntax::Symbol;

/// A forward step, by the name that the paper pushes for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    AppL,
    AppR,
    Lam,
    Env,
    Var,
    ConsN,
    Cons0,
    Id,
    Shift,
    LiftN,
    Lift0,
    Comp,
}

/// An entry of π.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) step: Step,
    pub(super) rho_was_none: bool,
    /// The name of the variable that was being looked up, for the screen.
    pub(super) variable: Symbol,
    /// The environment that was in focus, if the step was part of a look-up.
    pub(super) searched: Ref,
}

impl Entry {
    #[inline(always)]
    pub(super) fn of(cell: &Node) -> Self {
        use Step::*;
        const STEPS: [Step; 12] = [AppL, AppR, Lam, Env, Var, ConsN, Cons0, Id, Shift, LiftN, Lift0, Comp];
        let step = STEPS[usize::from(cell.note >> 1)];
        Self { step, rho_was_none: cell.note & 1 == 1, variable: cell.name, searched: cell.left }
    }
}

impl State {
    /// Pushes a step on π, with what undoing it needs of the state before it.
    #[inline(always)]
    pub(super) fn record(&mut self, step: Step) {
        let kept: Ref = match step {
            Step::AppL | Step::AppR | Step::Lam | Step::Env => NONE,
            Step::Var => self.env,
            Step::ConsN | Step::Cons0 | Step::Id | Step::Shift | Step::LiftN | Step::Lift0 | Step::Comp => {
                self.cursor
            }
        };
        let packed = (step as u16) << 1 | u16::from(self.env == NONE);
        self.stack = self.cells.entry(packed, self.focus.name, kept, self.stack);
    }

    /// The top of π; `None` at ▲.
    #[inline(always)]
    pub(super) fn last_step(&self) -> Option<Step> {
        (self.stack != NONE).then(|| Entry::of(&self.cells[self.stack]).step)
    }

    /// The environment that the last step was taken in. It holds the `l` of `consN(l)`, and so on.
    #[inline(always)]
    pub(super) fn recorded_environment(&self) -> Environment {
        Environment::of(&self.cells[self.cells[self.stack].left])
    }

    /// Pops π.
    #[inline(always)]
    pub(super) fn undo(&mut self) -> Entry {
        let top = self.cells[self.stack];
        self.stack = top.right;
        Entry::of(&top)
    }

    /// The reduction's new binding has made every mark out of date already.
    pub(super) fn erase_annotations_and_stack(&mut self) {
        self.stack = NONE;
    }

    #[inline(always)]
    pub(super) fn is_annotated(&self, cell: impl Into<Ref>) -> bool {
        let cell: Ref = cell.into();
        cell.is_newer_than(self.last_binding) && self.cells[cell].mark != Mark::None
    }

    /// A term that is not annotated, without any mark that is out of date.
    #[inline(always)]
    pub(super) fn unannotated(&self, term: TermRef) -> Node {
        term.node(self).marked(Mark::None)
    }

    /// The environment in focus, during a look-up.
    pub(super) fn searched(&self) -> EnvRef {
        EnvRef(self.cursor)
    }

    /// Annotates the environment in focus, and turns back.
    #[inline(always)]
    pub(super) fn bvar_annotated(&mut self) {
        let annotated = EnvRef(self.cells.add(self.at_cursor.marked(Mark::Var)));
        self.var(annotated, self.index, self.rho());
        self.mode = Mode::Bvar;
    }

    /// Takes `k[ρ]` apart.
    #[inline(always)]
    pub(super) fn unclose(&self, closed: TermRef, rho_was_none: bool) -> (TermRef, Option<EnvRef>) {
        let Node { left, right, .. } = closed.node(self);
        if rho_was_none { (closed, None) } else { (TermRef(left), Some(EnvRef(right))) }
    }

    /// Takes the local environment apart as `ε•ρ`.
    #[inline(always)]
    pub(super) fn decompose_rho(&self, rho_was_none: bool) -> (EnvRef, Option<EnvRef>) {
        let Node { left, right, .. } = self.cells[self.env];
        if rho_was_none { (EnvRef(self.env), None) } else { (EnvRef(left), Some(EnvRef(right))) }
    }

    /// The ρ of the local environment `⇑ρ`.
    #[inline(always)]
    pub(super) fn unlift_rho(&self) -> Option<EnvRef> {
        self.rho().map(|lifted| EnvRef(self.cells[lifted.0].left))
    }

    #[inline(always)]
    pub(super) fn measure_with_stack(&mut self) {
        self.set_measured(self.size().with(self.cells[self.stack].size));
    }
}
