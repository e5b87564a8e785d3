//! Moves in plain words, and the reasons for those that are ruled out.

use super::super::dam::DamRule::{self, *};
use super::super::node::NONE;
use super::super::oam::OamRule::{self, *};
use super::super::oam::found_lambda;
use super::super::state::Mode;
use super::super::strategy::Rank;
use super::super::terms::{Closure, Environment};
use super::reader::{Part, Reader};
use super::{View, Which};
use crate::machine::RuleId;
use crate::view::{Line, TermRenderer};

/// The OAM's rule that does the same as one of the DAM's, or else what the DAM's does.
fn counterpart(rule: DamRule) -> Result<OamRule, &'static str> {
    match rule {
        D1 => Ok(O1),
        D2 => Ok(O2),
        D3 => Ok(O3),
        D4 => Ok(O4),
        D5 => Ok(O5),
        D6 => Ok(O6),
        D7 => Err(NO_MOVE_LEFT),
        D8 => Ok(O9),
        D9 => Ok(O10),
        D10 => Err("put the closure back together"),
        D11 => Ok(O11),
        D12 => Err("back to the variable {}"),
        D13 => Ok(O12),
        D14 => Ok(O13),
        D15 => Ok(O14),
        D16 => Ok(O15),
        D17 => Ok(O16),
        D18 => Ok(O17),
        D19 => Ok(O18),
        D20 => Ok(O19),
        D21 => Err("dead end: mark this environment"),
        D22 => Err("put the skipped binding back"),
        D23 => Err("put this term back in its binding"),
        D24 => Err("back to id"),
        D25 => Err("back to ↑, taking 1 off"),
        D26 | D27 => Err("back to the ⇑"),
        D28 => Err("put the ∘ back together"),
    }
}

const NO_MOVE_LEFT: &str = "no move left here: mark it";

impl View<'_> {
    pub(super) fn as_oam_rule(self, rule: RuleId) -> Option<OamRule> {
        self.meaning(rule).ok()
    }

    fn meaning(self, rule: RuleId) -> Result<OamRule, &'static str> {
        if self.which == Which::Oam { Ok(OamRule::of(rule)) } else { counterpart(DamRule::of(rule)) }
    }

    pub(super) fn explain(self, rule: RuleId, renderer: &mut TermRenderer) -> Line {
        let (state, mut reader) = (self.state, Reader::new(self));
        let (focus, env) = (state.focus, state.env);
        let name = || state.names.symbols.text(focus.name);
        let passed = || state.names.symbols.text(state.at_cursor.name);
        let rule = match self.meaning(rule) {
            Ok(rule) => rule,
            Err(words) => {
                return Line::plain(words.replace("{}", name()))
                    .fitted(renderer.viewport.width, renderer.notation.charset);
            }
        };
        let (words, term): (String, Option<Part>) = match rule {
            O1 => ("go left, into ".into(), Some(Part::new(focus.left, env))),
            O2 => ("go right, into ".into(), Some(Part::new(focus.right, env))),
            O3 => {
                let body = Part::new(focus.left, reader.cells.lift(focus.name, env));
                (format!("go under λ{}, into ", name()), Some(Part { depth: body.depth + 1, ..body }))
            }
            O4 if env == NONE => ("open the closure".into(), None),
            O4 => ("open the closure; compose with ρ".into(), None),
            O5 => (format!("look {} up", name()), None),
            O6 => (format!("β: bind {} to ", name()), Some(Part::new(state.top_frame.left, NONE))),
            O7 => (format!("{} is just a variable: mark it", name()), None),
            O8 if env != NONE => ("close the λ over ρ; mark it evλ".into(), None),
            O8 => (NO_MOVE_LEFT.into(), None),
            O9 => ("back out of the function".into(), None),
            O10 => ("back out of the argument".into(), None),
            O11 => ("back out of the λ's body".into(), None),
            O12 => (format!("stop: {}", state.order.goal()), None),
            O13 => (format!("skip the binding of {}", passed()), None),
            O14 => ("found it: go into ".into(), Some(reader.focus())),
            O15 => ("id changes nothing: go on in ρ".into(), None),
            O16 => ("↑ adds 1: go on in ρ".into(), None),
            O17 => (format!("pass λ{}; shift by ↑ later", passed()), None),
            O18 => ("⇑ leaves 0 alone: go on in ρ".into(), None),
            O19 => ("look left of ∘; keep the rest in ρ".into(), None),
            O20 if found_lambda(state) => (format!("{} is a tried λ: mark it evλ", name()), None),
            O20 if matches!(state.environment(), Environment::Cons(..)) => {
                (format!("{} is a tried term: mark it", name()), None)
            }
            O20 => (format!("{} stays a variable: mark it", name()), None),
            O21 | O22 => ("first climb to the application".into(), None),
            O23 => ("first climb to the λ".into(), None),
            O24 => ("search on from here".into(), None),
        };
        match term {
            Some(term) => renderer.ending_in(words, |part| reader.shape(part), term),
            None => Line::plain(words).fitted(renderer.viewport.width, renderer.notation.charset),
        }
    }

    pub(super) fn ruled_out(self) -> Vec<(RuleId, Line)> {
        let (state, order) = (self.state, self.state.order);
        let (blocked, [left, right, under, open, look_up, beta]): (Vec<RuleId>, _) = match self.which {
            Which::Oam => (
                OamRule::blocked(state).into_iter().map(OamRule::id).collect(),
                [O1, O2, O3, O4, O5, O6].map(OamRule::id),
            ),
            Which::Dam => (
                DamRule::blocked(state).into_iter().map(DamRule::id).collect(),
                [D1, D2, D3, D4, D5, D6].map(DamRule::id),
            ),
        };
        let tried = |rule: RuleId, what: &str| {
            blocked.contains(&rule).then(|| (rule, format!("{what} has been tried")))
        };
        let never = |rule: RuleId, rank: Rank, what: &str| {
            (rank == Rank::Never).then(|| (rule, format!("{} never {what}", order.name)))
        };
        let reasons: [Option<(RuleId, String)>; 2] = match (state.mode, state.closure()) {
            (Mode::Ev, Closure::App(..)) => [
                tried(left, "the function"),
                never(right, order.right, "enters an argument").or(tried(right, "the argument")),
            ],
            (Mode::Ev, Closure::Lam(..)) => [
                (!state.in_function_position()).then(|| (beta, "this λ has no argument".into())),
                never(under, order.under, "goes under a λ").or(tried(under, "the body")),
            ],
            (Mode::Ev, Closure::Sub(..)) => [tried(open, "its term"), None],
            (Mode::Ev, Closure::Var(_)) => [
                state.rho().is_none().then(|| (look_up, "no environment to look in".into())),
                tried(look_up, "the look-up"),
            ],
            _ => {
                let what = if self.which == Which::Oam { "the bound term" } else { "that way" };
                [blocked.first().and_then(|&rule| tried(rule, what)), None]
            }
        };
        reasons.into_iter().flatten().map(|(rule, why)| (rule, why.into())).collect()
    }
}
