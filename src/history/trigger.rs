//! What a run can be told to stop at. The user's breakpoints are triggers.

use std::fmt;
use std::rc::Rc;

use super::Snapshot;
use crate::machine::{Answer, DynMachine, Move, Rule, RuleKind, StopConditions};
use crate::syntax::lambda::{Dictionary, Term, TermPath};
use crate::syntax::text::unknown;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Trigger {
    /// Just after a step by the rule of this name.
    Rule(String),
    /// Just after a reduction, or a landmark on a machine without any.
    Reduction,
    /// Just after one of the machine's own retreats.
    Backtrack,
    /// Where two or more moves are on offer.
    Choice,
    /// Just after the state has grown past this size.
    Size(u64),
    /// Just before a reduction that applies the definition of this name, which is this term.
    Call(Rc<str>, Term),
    /// Just before a reduction that lies outside this part of the term.
    Outside(TermPath),
}

/// A larger term is not read back to see what a reduction calls.
const LARGEST_INSPECTED: u64 = 200_000;

impl Trigger {
    /// The words that `parse` knows.
    pub(crate) fn words<'a>(rules: &'a [Rule], names: Option<&'a Dictionary>) -> Vec<&'a str> {
        let defined = names.into_iter().flat_map(Dictionary::in_use).map(|definition| &*definition.name);
        let rules = rules.iter().map(|rule| &*rule.name);
        defined.chain(["reduction", "backtrack", "choice", "size"]).chain(rules).collect()
    }

    /// Reads what `Display` writes. A rule's name wins over a word of ours, and that over a defined name.
    /// `call NAME` is always a defined name.
    pub(crate) fn parse(text: &str, rules: &[Rule], names: Option<&Dictionary>) -> Result<Self, String> {
        if let Some(rule) = rules.iter().find(|rule| rule.is_called(text)) {
            return Ok(Self::Rule(rule.name.to_string()));
        }
        let defined = names.and_then(|names| names.find(text.strip_prefix("call ").unwrap_or(text).trim()));
        let call =
            defined.map(|definition| Self::Call(definition.name.clone(), definition.called_form().clone()));
        match (text, text.strip_prefix("size")) {
            ("reduction", _) => Ok(Self::Reduction),
            ("backtrack", _) => Ok(Self::Backtrack),
            ("choice", _) => Ok(Self::Choice),
            (_, Some(bound)) => {
                let size = bound.replace([' ', '>', ',', '_'], "").parse().map(Self::Size).ok();
                size.or(call).ok_or_else(|| "a size needs a bound, as in `size 1000`".to_owned())
            }
            _ => call.ok_or_else(|| unknown("name, rule or kind of step", text, &Self::words(rules, names))),
        }
    }

    /// Whether a run would stop at `state`, having stepped there from a state of `size_before`.
    pub(crate) fn fired(&self, size_before: u64, state: &Snapshot) -> bool {
        match *self {
            Self::Choice => state.machine.moves(2).len() > 1,
            Self::Size(bound) => size_before <= bound && bound < state.machine.size(),
            _ => state.counts.last.is_some_and(|rule| self.follows(&state.machine.rules()[rule.number()])),
        }
    }

    /// Whether it must see each move before it is taken.
    pub(super) fn looks_ahead(&self) -> bool {
        matches!(self, Self::Call(..) | Self::Outside(_))
    }

    /// Whether a run would stop before it takes `next`.
    pub(crate) fn precedes(&self, machine: &dyn DynMachine, next: Move) -> bool {
        let Some(redex) = self.looks_ahead().then(|| machine.redex_path(next)).flatten() else {
            return false;
        };
        match self {
            Self::Call(_, called) => {
                let Some(Ok(Answer::Lambda(term))) = machine.term(LARGEST_INSPECTED) else { return false };
                term.spine_through(&redex).iter().any(|(part, _)| part.is_same_as(called.whole()))
            }
            Self::Outside(part) => !redex.starts_with(part),
            _ => false,
        }
    }

    fn follows(&self, rule: &Rule) -> bool {
        match self {
            Self::Rule(name) => rule.name == *name,
            Self::Reduction => rule.kind.is_milestone(),
            Self::Backtrack => rule.kind == RuleKind::Retreat,
            Self::Choice | Self::Size(_) | Self::Call(..) | Self::Outside(_) => false,
        }
    }

    pub(super) fn stops(triggers: &[Self], rules: &[Rule]) -> StopConditions {
        let after = rules.iter().map(|rule| triggers.iter().any(|trigger| trigger.follows(rule)));
        StopConditions { after: after.collect(), ..StopConditions::NONE }
    }

    /// The least and the greatest size that a state of `size` can reach without crossing a bound.
    pub(super) fn quiet_sizes(triggers: &[Self], size: u64, max_size: u64) -> (u64, u64) {
        triggers.iter().fold((0, max_size), |(least, greatest), trigger| match *trigger {
            Self::Size(bound) if bound < size => (least.max(bound + 1), greatest),
            Self::Size(bound) => (least, greatest.min(bound)),
            _ => (least, greatest),
        })
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(name) => out.write_str(name),
            Self::Reduction => out.write_str("reduction"),
            Self::Backtrack => out.write_str("backtrack"),
            Self::Choice => out.write_str("choice"),
            Self::Call(name, _) => write!(out, "call {name}"),
            Self::Outside(_) => out.write_str("return"),
            Self::Size(bound) => write!(out, "size {bound}"),
        }
    }
}
