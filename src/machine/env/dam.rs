//! The DAM, the machine that the paper derives before it optimises it. ρ stands for its script E.
//!
//! Its state is the OAM's with a stack π of the forward steps taken, which it undoes one by one,
//! annotating closures and environments as it goes. A forward step needs its new focus to be
//! unannotated. After a reduction the machine erases every annotation and restarts at the root.
//!
//! The rules are written as in `oam.rs`. `m.record(…)` pushes on π, and `m.undo()` pops it.

use std::ops::ControlFlow;

use super::node::{Index, Mark, Node};
use super::stack::Step;
use super::state::{MOST_NODES, Mode, State};
use super::terms::Closure::{App, Lam, Sub, Var};
use super::terms::Environment::{Compose, Cons, Id, Lift, Shift};
use super::terms::Frame::{InArgument, InBody, InFunction};
use crate::machine::{Machine, Measures, Move, Rule, TooBig, transitions};
use DamRule::*;

transitions! {
    pub(super) enum DamRule {
        D1, D2, D3, D4, D5, D6, D7, D8, D9, D10, D11, D12, D13, D14,
        D15, D16, D17, D18, D19, D20, D21, D22, D23, D24, D25, D26, D27, D28,
    }

    for m: State, match m.mode, {
        Mode::Ev => {
            D1 = Rule::plain("D1", "⟨l k ∣ E, ρ, π⟩ev → ⟨l ∣ □ k[ρ] :: E, ρ, appL :: π⟩ev"),
            when (let App(l, k) = m.closure()) if !m.is_annotated(l) => {
                m.record(Step::AppL);
                let k = m.close(k, m.rho());
                m.push(InFunction(k));
                m.ev(m.unannotated(l), m.rho());
            }

            D2 = Rule::plain("D2", "⟨l k ∣ E, ρ, π⟩ev → ⟨k ∣ l[ρ] □ :: E, ρ, appR :: π⟩ev"),
            when (let App(l, k) = m.closure()) if !m.is_annotated(k) => {
                m.record(Step::AppR);
                let l = m.close(l, m.rho());
                m.push(InArgument(l));
                m.ev(m.unannotated(k), m.rho());
            }

            D3 = Rule::plain("D3", "⟨λ.l ∣ E, ρ, π⟩ev → ⟨l ∣ λ :: E, ⇑ρ, lam :: π⟩ev"),
            when (let Lam(x, l) = m.closure()) if !m.is_annotated(l) => {
                m.record(Step::Lam);
                let lifted = m.rho().map(|e| m.lift(x, e));
                m.push(InBody(x));
                m.ev(m.unannotated(l), lifted);
            }

            D4 = Rule::plain("D4", "⟨l[ε] ∣ E, ρ, π⟩ev → ⟨l ∣ E, ε•ρ, env(ρ=⋆) :: π⟩ev"),
            when (let Sub(l, e) = m.closure()) if !m.is_annotated(l) => {
                m.record(Step::Env);
                let composed = m.compose(e, m.rho());
                m.ev(m.unannotated(l), Some(composed));
            }

            D5 = Rule::plain("D5", "⟨n ∣ E, ε, π⟩ev → ⟨ε ∣ E, n, ⋆, var :: π⟩var"),
            when (let Var(n) = m.closure() && let Some(e) = m.rho()) if !m.is_annotated(e) => {
                m.record(Step::Var);
                m.var(e, n, None);
            }

            D6 = Rule::reduction(
                "D6",
                "⟨λ.l ∣ □ k :: E, ρ, π⟩ev → ⟨E⟨l[k·ρ]⟩ ∣ ■, ⋆, ▲⟩ev  with all annotations erased",
            ),
            when (let Lam(x, l) = m.closure() && let InFunction(k) = m.frame()) => {
                m.pop();
                let bound = m.bind(x, k, m.rho());
                let whole = m.plug_context(m.sub(l, bound));
                m.erase_annotations_and_stack();
                m.ev(whole, None);
            }

            D7 = Rule::retreat("D7", "⟨l ∣ E, ρ, π⟩ev → ⟨π ∣ lᵉᵛ, E, ρ⟩bev  if nothing else applies"),
            otherwise => { m.bev(m.focus, Mark::Ev, m.rho()) }
        }

        Mode::Var => {
            D14 = Rule::plain("D14", "⟨l·ε ∣ E, n+1, ρ, π⟩var → ⟨ε ∣ E, n, ρ, consN(l) :: π⟩var"),
            when (let Cons(_, _, e) = m.environment() && let Some(n) = m.index.predecessor())
            if !m.is_annotated(e) => {
                m.record(Step::ConsN);
                m.var(e, n, m.rho());
            }

            D15 = Rule::plain("D15", "⟨l·ε ∣ E, 0, ρ, π⟩var → ⟨l ∣ E, ρ, cons0(ε) :: π⟩ev"),
            when (let Cons(_, l, _) = m.environment() && m.index.is_zero()) if !m.is_annotated(l) => {
                m.record(Step::Cons0);
                m.ev(m.unannotated(l), m.rho());
            }

            D16 = Rule::plain("D16", "⟨id ∣ E, n, ε, π⟩var → ⟨ε ∣ E, n, ⋆, id :: π⟩var"),
            when (let Id = m.environment() && let Some(e) = m.rho()) if !m.is_annotated(e) => {
                m.record(Step::Id);
                m.var(e, m.index, None);
            }

            D17 = Rule::plain("D17", "⟨↑ ∣ E, n, ε, π⟩var → ⟨ε ∣ E, n+1, ⋆, shift :: π⟩var"),
            when (let Shift = m.environment() && let Some(e) = m.rho()) if !m.is_annotated(e) => {
                m.record(Step::Shift);
                m.var(e, m.index.successor(), None);
            }

            D18 = Rule::plain("D18", "⟨⇑ε ∣ E, n+1, ρ, π⟩var → ⟨ε ∣ E, n, ↑•ρ, liftN(ρ=⋆) :: π⟩var"),
            when (let Lift(_, e) = m.environment() && let Some(n) = m.index.predecessor())
            if !m.is_annotated(e) => {
                m.record(Step::LiftN);
                let shifted = m.compose(m.shift(), m.rho());
                m.var(e, n, Some(shifted));
            }

            D19 = Rule::plain("D19", "⟨⇑ε ∣ E, 0, φ, π⟩var → ⟨φ ∣ E, 0, ⋆, lift0(ε) :: π⟩var"),
            when (let Lift(..) = m.environment() && m.index.is_zero() && let Some(f) = m.rho())
            if !m.is_annotated(f) => {
                m.record(Step::Lift0);
                m.var(f, m.index, None);
            }

            D20 = Rule::plain("D20", "⟨ε∘φ ∣ E, n, ρ, π⟩var → ⟨ε ∣ E, n, φ•ρ, comp(ρ=⋆) :: π⟩var"),
            when (let Compose(e, f) = m.environment()) if !m.is_annotated(e) => {
                m.record(Step::Comp);
                let composed = m.compose(f, m.rho());
                m.var(e, m.index, Some(composed));
            }

            D21 = Rule::retreat("D21", "⟨ε ∣ E, n, ρ, π⟩var → ⟨π ∣ εᵛᵃʳ, E, n, ρ⟩bvar  if nothing else applies"),
            otherwise => { m.bvar_annotated() }
        }

        Mode::Bev => {
            D8 = Rule::retreat("D8", "⟨appL :: π ∣ l, □ k[ρ] :: E, ρ′⟩bev → ⟨l k ∣ E, ρ, π⟩ev"),
            when (let Some(Step::AppL) = m.last_step() && let InFunction(closed) = m.frame()) => {
                let (l, entry) = (m.keep_focus(), m.undo());
                let (k, rho) = m.unclose(closed, entry.rho_was_none);
                let application = m.pop_into(m.app(l, k));
                m.ev(application, rho);
            }

            D9 = Rule::retreat("D9", "⟨appR :: π ∣ k, l[ρ] □ :: E, ρ′⟩bev → ⟨l k ∣ E, ρ, π⟩ev"),
            when (let Some(Step::AppR) = m.last_step() && let InArgument(closed) = m.frame()) => {
                let (k, entry) = (m.keep_focus(), m.undo());
                let (l, rho) = m.unclose(closed, entry.rho_was_none);
                let application = m.pop_into(m.app(l, k));
                m.ev(application, rho);
            }

            D10 = Rule::retreat("D10", "⟨env(ρ=⋆) :: π ∣ l, E, ε•ρ⟩bev → ⟨l[ε] ∣ E, ρ, π⟩ev"),
            when (let Some(Step::Env) = m.last_step()) => {
                let (l, entry) = (m.keep_focus(), m.undo());
                let (e, rho) = m.decompose_rho(entry.rho_was_none);
                m.ev(m.sub(l, e), rho);
            }

            D11 = Rule::retreat("D11", "⟨lam :: π ∣ l, λ :: E, ⇑ρ⟩bev → ⟨λ.l ∣ E, ρ, π⟩ev"),
            when (let Some(Step::Lam) = m.last_step() && let InBody(x) = m.frame()) => {
                let (l, _) = (m.keep_focus(), m.undo());
                let lambda = m.pop_into(m.lam(x, l));
                m.ev(lambda, m.unlift_rho());
            }

            D23 = Rule::retreat("D23", "⟨cons0(ε) :: π ∣ l, E, ρ⟩bev → ⟨l·ε ∣ E, 0, ρ, π⟩var"),
            when (let Some(Step::Cons0) = m.last_step() && let Cons(x, _, e) = m.recorded_environment()) => {
                let (l, entry) = (m.keep_focus(), m.undo());
                m.focus = Node::var(Index::ZERO, entry.variable);
                let rebuilt = m.cons(x, l, e);
                m.var(rebuilt, Index::ZERO, m.rho());
            }

            D13 = Rule::retreat("D13", "⟨▲ ∣ l, ■, ρ⟩bev → ⟨l[ρ]⟩nf"),
            when (let None = m.last_step()) => { m.mode = Mode::Nf }
        }

        Mode::Bvar => {
            D12 = Rule::retreat("D12", "⟨var :: π ∣ ε, E, n, ⋆⟩bvar → ⟨n ∣ E, ε, π⟩ev"),
            when (let Some(Step::Var) = m.last_step()) => {
                let entry = m.undo();
                m.ev(Node::var(m.index, entry.variable), Some(m.searched()));
            }

            D22 = Rule::retreat("D22", "⟨consN(l) :: π ∣ ε, E, n, ρ⟩bvar → ⟨l·ε ∣ E, n+1, ρ, π⟩var"),
            when (let Some(Step::ConsN) = m.last_step() && let Cons(x, l, _) = m.recorded_environment()) => {
                m.undo();
                let rebuilt = m.cons(x, l, m.searched());
                m.var(rebuilt, m.index.successor(), m.rho());
            }

            D24 = Rule::retreat("D24", "⟨id :: π ∣ ε, E, n, ⋆⟩bvar → ⟨id ∣ E, n, ε, π⟩var"),
            when (let Some(Step::Id) = m.last_step()) => {
                m.undo();
                m.var(m.id(), m.index, Some(m.searched()));
            }

            D25 = Rule::retreat("D25", "⟨shift :: π ∣ ε, E, n+1, ⋆⟩bvar → ⟨↑ ∣ E, n, ε, π⟩var"),
            when (let Some(Step::Shift) = m.last_step() && let Some(n) = m.index.predecessor()) => {
                m.undo();
                m.var(m.shift(), n, Some(m.searched()));
            }

            D26 = Rule::retreat("D26", "⟨liftN(ρ=⋆) :: π ∣ ε, E, n, ↑•ρ⟩bvar → ⟨⇑ε ∣ E, n+1, ρ, π⟩var"),
            when (let Some(Step::LiftN) = m.last_step() && let Lift(x, _) = m.recorded_environment()) => {
                let entry = m.undo();
                let (_, rho) = m.decompose_rho(entry.rho_was_none);
                let rebuilt = m.lift(x, m.searched());
                m.var(rebuilt, m.index.successor(), rho);
            }

            D27 = Rule::retreat("D27", "⟨lift0(ε) :: π ∣ φ, E, 0, ⋆⟩bvar → ⟨⇑ε ∣ E, 0, φ, π⟩var"),
            when (let Some(Step::Lift0) = m.last_step() && let Lift(x, e) = m.recorded_environment()) => {
                m.undo();
                let rebuilt = m.lift(x, e);
                m.var(rebuilt, m.index, Some(m.searched()));
            }

            D28 = Rule::retreat("D28", "⟨comp(ρ=⋆) :: π ∣ ε, E, n, φ•ρ⟩bvar → ⟨ε∘φ ∣ E, n, ρ, π⟩var"),
            when (let Some(Step::Comp) = m.last_step()) => {
                let entry = m.undo();
                let (f, rho) = m.decompose_rho(entry.rho_was_none);
                let rebuilt = m.compose(m.searched(), Some(f));
                m.var(rebuilt, m.index, rho);
            }
        }

        Mode::Nf | Mode::Rec => {}
    }
}

#[derive(Clone)]
pub(super) struct Dam(pub(super) State);

impl Machine for Dam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let (order, mut second) = (self.0.order, None);
        DamRule::each_applicable(
            &self.0,
            |rule| order.allows(rule, [D1, D2, D3]),
            |rule| order.offer(rule, [D1, D2, D3], &mut second, &mut take),
        )?;
        second.map_or(ControlFlow::Continue(()), take)
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        DamRule::of(chosen.rule).apply(&mut self.0)?;
        self.0.measure_with_stack();
        Ok(())
    }

    #[inline(always)]
    fn make_room(&mut self) -> Result<(), TooBig> {
        self.0.make_room()
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        self.0.measured_size
    }

    const LARGEST: u64 = MOST_NODES;
    const MEASURES: &[&str] = &["term", "environment"];

    #[inline(always)]
    fn measures(&self) -> Measures {
        self.0.measures()
    }
}
