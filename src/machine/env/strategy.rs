//! Which ways the search may turn, and which it prefers.

use crate::machine::Strategy;

pub(super) static STRATEGIES: [Strategy; 6] = [
    Strategy::new("normal", "leftmost outermost first; allows every move"),
    Strategy::new("cbn", "call by name: never in an argument or under a λ"),
    Strategy::new("weak", "outermost first, never under a λ"),
    Strategy::new("head", "outermost first, never in an argument"),
    Strategy::new("ihead", "innermost first, never in an argument"),
    Strategy::new("rcbv", "prefers call by value, right to left; never under a λ"),
];

pub(super) static REFUSALS: [(&str, &str); 2] = [
    (
        "cbv",
        "dam and oam cannot express cbv: they contract a redex from its λ, so they cannot visit the \
         argument in between. Use rcbv, or cbv on ndam or dgoim",
    ),
    (
        "applicative",
        "dam and oam cannot express applicative: they contract a redex from its λ, so they cannot visit \
         the argument in between. Use it on ndam",
    ),
];

/// How a turn ranks against its one rival: ↘ against ↙ at an application, ↓ against β at a λ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rank {
    Never,
    Second,
    First,
}

#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) name: &'static str,
    pub(super) right: Rank,
    pub(super) under: Rank,
}

impl Order {
    pub(super) fn named(name: Option<&str>) -> Self {
        let (name, right, under) = match name {
            Some("cbn") => ("cbn", Rank::Never, Rank::Never),
            Some("weak") => ("weak", Rank::Second, Rank::Never),
            Some("head") => ("head", Rank::Never, Rank::Second),
            Some("ihead") => ("ihead", Rank::Never, Rank::First),
            Some("rcbv") => ("rcbv", Rank::First, Rank::Never),
            _ => ("normal", Rank::Second, Rank::Second),
        };
        Self { name, right, under }
    }

    /// What a term is when this search finds no redex in it.
    pub(super) fn goal(self) -> &'static str {
        match (self.right, self.under) {
            (Rank::Never, Rank::Never) => "weak head normal form",
            (Rank::Never, _) => "head normal form",
            (_, Rank::Never) => "weak normal form",
            _ => "normal form",
        }
    }
}
