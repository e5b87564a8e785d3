//! Which ways the search may turn, and which it prefers.

use std::ops::ControlFlow;

use crate::machine::{Move, Strategy};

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

/// When a turn is offered. `First` keeps its place in the figure, and `Second` comes after its rival.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rank {
    Never,
    Second,
    First,
}

#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) name: &'static str,
    left: Rank,
    pub(super) right: Rank,
    pub(super) under: Rank,
}

impl Order {
    pub(super) fn named(name: Option<&str>) -> Self {
        use Rank::{First, Never, Second};
        let (name, left, right, under) = match name {
            Some("cbn") => ("cbn", First, Never, Never),
            Some("weak") => ("weak", First, First, Never),
            Some("head") => ("head", First, Never, Second),
            Some("ihead") => ("ihead", First, Never, First),
            Some("rcbv") => ("rcbv", Second, First, Never),
            _ => ("normal", First, First, Second),
        };
        Self { name, left, right, under }
    }

    /// `turns` are the machine's rules for ↙, ↘ and ↓.
    #[inline(always)]
    fn rank<R: PartialEq>(self, rule: R, turns: [R; 3]) -> Rank {
        let [left, right, under] = turns;
        match rule {
            _ if rule == left => self.left,
            _ if rule == right => self.right,
            _ if rule == under => self.under,
            _ => Rank::First,
        }
    }

    #[inline(always)]
    pub(super) fn allows<R: PartialEq>(self, rule: R, turns: [R; 3]) -> bool {
        self.rank(rule, turns) != Rank::Never
    }

    #[inline(always)]
    pub(super) fn puts_second<R: PartialEq>(self, rule: R, turns: [R; 3]) -> bool {
        self.rank(rule, turns) == Rank::Second
    }

    /// Hands `take` the rule now, or leaves it in `second` to be offered after its rival.
    #[inline(always)]
    pub(super) fn offer<R: Copy + PartialEq + Into<Move>>(
        self,
        rule: R,
        turns: [R; 3],
        second: &mut Option<Move>,
        take: &mut impl FnMut(Move) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if !self.puts_second(rule, turns) {
            return take(rule.into());
        }
        *second = Some(rule.into());
        ControlFlow::Continue(())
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
