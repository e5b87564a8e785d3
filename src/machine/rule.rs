//! The names and kinds of a machine's steps.

use std::borrow::Cow;

use super::DynMachine;
use crate::view::Role;

/// A position in the machine's table of rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RuleId(pub(crate) u16);

impl RuleId {
    pub(crate) fn number(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Move {
    pub(crate) rule: RuleId,
    /// Tells apart several moves by one rule; its meaning is the machine's own.
    pub(crate) site: u32,
}

impl Move {
    pub(crate) const fn by(rule: RuleId) -> Self {
        Self { rule, site: 0 }
    }
}

/// A move by its rule's name, and which of that rule's moves it is, from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MoveName {
    pub(crate) rule: String,
    pub(crate) nth: usize,
}

impl MoveName {
    /// The name of the move at `position` among `moves`, which are the first that `machine` offers.
    pub(crate) fn of(machine: &dyn DynMachine, moves: &[Move], position: usize) -> Option<Self> {
        let name = |offered: &Move| &machine.rules()[offered.rule.number()].name;
        let rule = name(moves.get(position)?);
        let nth = moves[..=position].iter().filter(|other| name(other) == rule).count();
        Some(Self { rule: rule.to_string(), nth })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleKind {
    Plain,
    /// Counted in `reductions`.
    Reduction,
    /// Where "next reduction" stops on a machine that performs none.
    Landmark,
    /// The machine's own backtracking.
    Retreat,
}

impl RuleKind {
    /// "Next reduction" stops after such a step.
    pub(crate) fn is_milestone(self) -> bool {
        matches!(self, Self::Reduction | Self::Landmark)
    }

    pub(crate) fn role(self) -> Role {
        match self {
            Self::Plain => Role::Rule,
            Self::Reduction | Self::Landmark => Role::Reduction,
            Self::Retreat => Role::Retreat,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// In ASCII, for traces, `--choose` and recordings: `appBeta`.
    pub(crate) name: Cow<'static, str>,
    /// As the paper prints it: `appβ`.
    pub(crate) shown: Cow<'static, str>,
    pub(crate) kind: RuleKind,
    /// The transition in the paper's notation.
    pub(crate) formal: Cow<'static, str>,
}

impl Rule {
    pub(crate) const fn new(
        name: &'static str,
        shown: &'static str,
        kind: RuleKind,
        formal: &'static str,
    ) -> Self {
        Self { name: Cow::Borrowed(name), shown: Cow::Borrowed(shown), kind, formal: Cow::Borrowed(formal) }
    }

    pub(crate) const fn plain(name: &'static str, formal: &'static str) -> Self {
        Self::new(name, name, RuleKind::Plain, formal)
    }

    pub(crate) const fn reduction(name: &'static str, formal: &'static str) -> Self {
        Self::new(name, name, RuleKind::Reduction, formal)
    }

    pub(crate) const fn landmark(name: &'static str, formal: &'static str) -> Self {
        Self::new(name, name, RuleKind::Landmark, formal)
    }

    pub(crate) const fn retreat(name: &'static str, formal: &'static str) -> Self {
        Self::new(name, name, RuleKind::Retreat, formal)
    }

    pub(crate) fn is_called(&self, word: &str) -> bool {
        self.name == word || self.shown == word
    }
}
