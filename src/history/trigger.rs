//! What a run can be told to stop at. The user's breakpoints are triggers.

use std::fmt;

use super::Snapshot;
use crate::machine::{Rule, RuleKind, StopConditions};
use crate::syntax::text::unknown;

#[derive(Clone, Debug, PartialEq, Eq)]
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
}

impl Trigger {
    /// The words that `parse` knows.
    pub(crate) fn words(rules: &[Rule]) -> Vec<&str> {
        let names = rules.iter().map(|rule| &*rule.name);
        ["reduction", "backtrack", "choice", "size"].into_iter().chain(names).collect()
    }

    /// Reads what `Display` writes. A rule's name wins over a word of ours.
    pub(crate) fn parse(text: &str, rules: &[Rule]) -> Result<Self, String> {
        if let Some(rule) = rules.iter().find(|rule| rule.is_called(text)) {
            return Ok(Self::Rule(rule.name.to_string()));
        }
        match (text, text.strip_prefix("size")) {
            ("reduction", _) => Ok(Self::Reduction),
            ("backtrack", _) => Ok(Self::Backtrack),
            ("choice", _) => Ok(Self::Choice),
            (_, Some(bound)) => (bound.replace([' ', '>', ',', '_'], "").parse().map(Self::Size))
                .map_err(|_| "a size needs a bound, as in `size 1000`".to_owned()),
            _ => Err(unknown("rule or kind of step", text, &Self::words(rules))),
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

    fn follows(&self, rule: &Rule) -> bool {
        match self {
            Self::Rule(name) => rule.name == *name,
            Self::Reduction => rule.kind.is_milestone(),
            Self::Backtrack => rule.kind == RuleKind::Retreat,
            Self::Choice | Self::Size(_) => false,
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
            Self::Size(bound) => write!(out, "size {bound}"),
        }
    }
}
