//! The OAM, as Figure 5 of the paper has it. ρ stands for the paper's script E.
//!
//! Its state is a closure in a context, under a local environment ρ. It never undoes a look-up,
//! carries on from the contractum after a reduction, and keeps its annotations: one counts only while
//! ρ is ⋆. R1 and R2 are the two departures from the paper (docs/machines/oam.md).
//!
//! In the rules, `m.ev(l, rho)` and its like give the state on the right of the arrow. ⋆ is `None`.
//! An `x` is only the name that the screen shows for a binder.

use std::ops::ControlFlow;

use super::node::{Mark, Node};
use super::state::{MOST_NODES, Mode, State};
use super::terms::Closure::{App, Lam, Sub, Var};
use super::terms::Environment::{Compose, Cons, Id, Lift, Shift};
use super::terms::Frame::{Empty, InArgument, InBody, InFunction};
use super::terms::{AsNode, TermRef};
use crate::machine::{Machine, Measures, Move, Rule, RuleId, TooBig, transitions};
use OamRule::*;

transitions! {
    pub(super) enum OamRule {
        O1, O2, O3, O4, O5, O6, O7, O8, O9, O10, O11, O12, O13, O14, O15, O16, O17, O18, O19, O20, O21, O22, O23, O24,
    }

    for m: State, match m.mode, {
        Mode::Ev => {
            O1 = Rule::plain("O1", "⟨l k ∣ E, ρ⟩ev → ⟨l ∣ □ k[ρ] :: E, ρ⟩ev  unless l is done"),
            when (let App(l, k) = m.closure()) if !is_done(m, l, || true) => {
                let k = m.close(k, m.rho());
                m.push(InFunction(k));
                m.ev(l, m.rho());
            }

            O2 = Rule::plain("O2", "⟨l k ∣ E, ρ⟩ev → ⟨k ∣ l[ρ] □ :: E, ρ⟩ev  unless k is done"),
            when (let App(l, k) = m.closure()) if !is_done(m, k, || false) => {
                let l = m.close(l, m.rho());
                m.push(InArgument(l));
                m.ev(k, m.rho());
            }

            O3 = Rule::plain("O3", "⟨λ.l ∣ E, ρ⟩ev → ⟨l ∣ λ :: E, ⇑ρ⟩ev  unless l is done"),
            when (let Lam(x, l) = m.closure()) if !is_done(m, l, || false) => {
                let lifted = m.rho().map(|e| m.lift(x, e));
                m.push(InBody(x));
                m.ev(l, lifted);
            }

            O4 = Rule::plain("O4", "⟨l[ε] ∣ E, ρ⟩ev → ⟨l ∣ E, ε•ρ⟩ev"),
            when (let Sub(l, e) = m.closure()) => {
                let composed = m.compose(e, m.rho());
                m.ev(l, Some(composed));
            }

            O5 = Rule::plain("O5", "⟨n ∣ E, ε⟩ev → ⟨ε ∣ E, n, ⋆, (n,ε)⟩var"),
            when (let Var(n) = m.closure() && let Some(e) = m.rho()) => {
                m.remember_origin(e);
                m.var(e, n, None);
            }

            O6 = Rule::reduction("O6", "⟨λ.l ∣ □ k :: E, ρ⟩ev → ⟨E ∣ l[k·ρ]⟩rec"),
            when (let Lam(x, l) = m.closure() && let InFunction(k) = m.frame()) => {
                m.pop();
                let bound = m.bind(x, k, m.rho());
                m.rec(m.sub(l, bound));
            }

            O7 = Rule::retreat("O7", "⟨n ∣ E, ⋆⟩ev → ⟨E ∣ n[id]ᵉᵛ⟩bev"),
            when (let Var(_) = m.closure() && let None = m.rho()) => {
                let n = m.keep_focus();
                m.bev(m.sub(n, m.id()), Mark::Ev, None);
            }

            O8 = Rule::retreat(
                "O8",
                "⟨l ∣ E, ρ⟩ev → ⟨E ∣ l[ρ]ᵉᵛ⟩bev  if nothing else applies; the mark is evλ if ρ ≠ ⋆ (R1)",
            ),
            otherwise => {
                match m.rho() {
                    None => m.bev(m.focus, Mark::Ev, None),
                    Some(e) => {
                        let l = m.keep_focus();
                        m.bev(m.sub(l, e), Mark::EvLambda, None);
                    }
                }
            }
        }

        Mode::Bev => {
            O9 = Rule::retreat("O9", "⟨□ l :: E ∣ c⟩bev → ⟨c l ∣ E, ⋆⟩ev"),
            when (let InFunction(l) = m.frame()) => {
                let c = m.keep_focus();
                let application = m.pop_into(m.app(c, l));
                m.ev(application, None);
            }

            O10 = Rule::retreat("O10", "⟨l □ :: E ∣ c⟩bev → ⟨l c ∣ E, ⋆⟩ev"),
            when (let InArgument(l) = m.frame()) => {
                let c = m.keep_focus();
                let application = m.pop_into(m.app(l, c));
                m.ev(application, None);
            }

            O11 = Rule::retreat("O11", "⟨λ :: E ∣ c⟩bev → ⟨λ.c ∣ E, ⋆⟩ev"),
            when (let InBody(x) = m.frame()) => {
                let c = m.keep_focus();
                let lambda = m.pop_into(m.lam(x, c));
                m.ev(lambda, None);
            }

            O12 = Rule::retreat("O12", "⟨■ ∣ c⟩bev → ⟨c⟩nf"),
            when (let Empty = m.frame()) => { m.mode = Mode::Nf }
        }

        Mode::Var => {
            O13 = Rule::plain("O13", "⟨l·ε ∣ E, n+1, ρ, P⟩var → ⟨ε ∣ E, n, ρ, P⟩var"),
            when (let Cons(_, _, e) = m.environment() && let Some(n) = m.index.predecessor()) => {
                m.var(e, n, m.rho());
            }

            O14 = Rule::plain("O14", "⟨l·ε ∣ E, 0, ρ, P⟩var → ⟨l ∣ E, ρ⟩ev  unless l is done"),
            when (let Cons(_, l, _) = m.environment() && m.index.is_zero())
            if !is_done(m, l, || m.in_function_position()) => {
                m.ev(l, m.rho());
            }

            O15 = Rule::plain("O15", "⟨id ∣ E, n, ε, P⟩var → ⟨ε ∣ E, n, ⋆, P⟩var"),
            when (let Id = m.environment() && let Some(e) = m.rho()) => {
                m.var(e, m.index, None);
            }

            O16 = Rule::plain("O16", "⟨↑ ∣ E, n, ε, P⟩var → ⟨ε ∣ E, n+1, ⋆, P⟩var"),
            when (let Shift = m.environment() && let Some(e) = m.rho()) => {
                m.var(e, m.index.successor(), None);
            }

            O17 = Rule::plain("O17", "⟨⇑ε ∣ E, n+1, ρ, P⟩var → ⟨ε ∣ E, n, ↑•ρ, P⟩var"),
            when (let Lift(_, e) = m.environment() && let Some(n) = m.index.predecessor()) => {
                let shifted = m.compose(m.shift(), m.rho());
                m.var(e, n, Some(shifted));
            }

            O18 = Rule::plain("O18", "⟨⇑ε ∣ E, 0, φ, P⟩var → ⟨φ ∣ E, 0, ⋆, P⟩var"),
            when (let Lift(..) = m.environment() && m.index.is_zero() && let Some(f) = m.rho()) => {
                m.var(f, m.index, None);
            }

            O19 = Rule::plain("O19", "⟨ε∘φ ∣ E, n, ρ, P⟩var → ⟨ε ∣ E, n, φ•ρ, P⟩var"),
            when (let Compose(e, f) = m.environment()) => {
                let composed = m.compose(f, m.rho());
                m.var(e, m.index, Some(composed));
            }

            O20 = Rule::retreat(
                "O20",
                "⟨φ ∣ E, m, ρ, (n,ε)⟩var → ⟨E ∣ n[ε]ᵉᵛ⟩bev  otherwise; the mark is evλ at a λ (R2)",
            ),
            otherwise => {
                let mark = if found_lambda(m) { Mark::EvLambda } else { Mark::Ev };
                let (n, e) = m.origin();
                m.bev(m.sub(n, e), mark, None);
            }
        }

        Mode::Rec => {
            O24 = Rule::plain("O24", "⟨E ∣ c⟩rec → ⟨c ∣ E, ⋆⟩ev"),
            always => { m.ev(m.focus, None) }

            O21 = Rule::plain("O21", "⟨□ l :: E ∣ c⟩rec → ⟨E ∣ c l⟩rec"),
            when (let InFunction(l) = m.frame()) => {
                let c = m.keep_focus();
                let application = m.pop_into(m.app(c, l));
                m.rec(application);
            }

            O22 = Rule::plain("O22", "⟨l □ :: E ∣ c⟩rec → ⟨E ∣ l c⟩rec"),
            when (let InArgument(l) = m.frame()) => {
                let c = m.keep_focus();
                let application = m.pop_into(m.app(l, c));
                m.rec(application);
            }

            O23 = Rule::plain("O23", "⟨λ :: E ∣ c⟩rec → ⟨E ∣ λ.c⟩rec"),
            when (let InBody(x) = m.frame()) => {
                let c = m.keep_focus();
                let lambda = m.pop_into(m.lam(x, c));
                m.rec(lambda);
            }
        }

        Mode::Nf | Mode::Bvar => {}
    }
}

/// `done(ρ, b, l)`: ρ is ⋆ and `l` is marked, unless `l` is in function position and is a λ or has the mark evλ.
#[inline(always)]
fn is_done(m: &State, l: TermRef, in_function_position: impl Fn() -> bool) -> bool {
    m.rho().is_none() && mark_holds(&l.node(m), in_function_position)
}

/// Whether a term's mark keeps the search out of it, where ρ is ⋆.
#[inline(always)]
pub(super) fn mark_holds(term: &Node, in_function_position: impl Fn() -> bool) -> bool {
    term.mark != Mark::None && !(term.is_lambda() && in_function_position())
}

/// The look-up has stopped at a binding, and its term stands for a λ.
#[inline(always)]
pub(super) fn found_lambda(m: &State) -> bool {
    matches!(m.environment(), Cons(_, l, _) if l.node(m).is_lambda())
}

#[derive(Clone)]
pub(super) struct Oam(pub(super) State);

impl Oam {
    /// No other rule changes the size: a look-up counts as the state in which it began.
    #[inline(always)]
    fn measure_after(&mut self, rule: OamRule, had_rho: bool) {
        if matches!(rule, O3 | O6 | O14) || (rule == O4 && had_rho) {
            self.0.measure();
        }
    }
}

impl Machine for Oam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let (order, mut second) = (self.0.order, None);
        OamRule::each_applicable(
            &self.0,
            |rule| order.allows(rule, [O1, O2, O3]),
            |rule| order.offer(rule, [O1, O2, O3], &mut second, &mut take),
        )?;
        second.map_or(ControlFlow::Continue(()), take)
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let (rule, had_rho) = (OamRule::of(chosen.rule), self.0.rho().is_some());
        rule.apply(&mut self.0).map(|()| self.measure_after(rule, had_rho))
    }

    #[inline(always)]
    fn step_first(&mut self) -> Result<Option<RuleId>, TooBig> {
        let (order, turns, had_rho) = (self.0.order, [O1, O2, O3], self.0.rho().is_some());
        let rule = OamRule::apply_first(
            &mut self.0,
            |rule| order.allows(rule, turns),
            |rule| order.puts_second(rule, turns),
        )?;
        let Some(rule) = rule else { return Ok(None) };
        self.measure_after(rule, had_rho);
        Ok(Some(rule.id()))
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
