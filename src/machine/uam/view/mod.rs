//! What the UAM shows: the net as a term and as a picture, its bindings and its store.

mod picture;
mod reading;
mod shared;
mod words;

use std::sync::LazyLock;

use super::answer;
use super::net::Link;
use super::operations::REWRITES;
use super::steps::{Token, Uam};
use crate::machine::{Answer, Describe, Driven, Ending, Move, Rule, RuleId, RuleKind, Sign, TooBig};
use crate::view::{Content, Line, Pane, PaneId, Pen, Place, Role};

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let built_in = [
        ("contraction", "? ⊗ → ↯ ⊗"),
        ("instance", "? a → ✓ a"),
        ("first", "? φ(t, …; …) → φ(? t, …; …)"),
        ("next", "φ(…, ✓ v, t, …; …) → φ(…, v, ? t, …; …)"),
        ("value", "φ(…, ✓ v; …) or ? φ(; …) → ✓ φ  for a passive φ"),
        ("redex", "φ(…, ✓ v; …) or ? φ(; …) → ↯ φ  for an active φ"),
        ("copy", "↯ ⊗ φ(t, …; u, …) → ? φ(⊗ t, …; a copy of u, …)"),
    ];
    let built_in = built_in.map(|(name, formal)| Rule::new(name, name, RuleKind::Plain, formal));
    let rewrites =
        REWRITES.iter().map(|entry| Rule::new(entry.name, entry.name, RuleKind::Reduction, entry.formal));
    built_in.into_iter().chain(rewrites).collect()
});

const KEY: [Sign; 12] = [
    ("?, ✓, ↯", "The token: searching, returning with a value, or about to rewrite."),
    ("○", "The root. The heavy wire is the token's way from there."),
    (
        "@, if, (*), …",
        "An operation, with wires to its arguments. @ applies, (*) multiplies and ! reads an atom.",
    ),
    (
        "a frame, […]",
        "A thunk, open or folded: a term that waits. x. before it is the variable that it binds.",
    ),
    ("⊗₂ x", "A contraction, where the two uses of x meet."),
    ("◉₂ a", "The atom a, with two uses, and then what it holds."),
    ("inst", "An instance: one use of an atom."),
    ("↩", "A wire back to the node that it names."),
    ("*", "What the last rewrite made."),
    (
        "φ(t, …; u, …)",
        "In a rule: an operation with its eager arguments, then its thunks. A passive one makes a value; an active one is rewritten.",
    ),
    ("bind x → u", "Each use of x gets a copy of u."),
    ("new a ⊸ u", "The atom a holds u."),
];

impl Token {
    fn sign(self) -> char {
        match self {
            Self::Search => '?',
            Self::Value => '✓',
            Self::Rewrite => '↯',
        }
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::Search => "searching",
            Self::Value => "found a value",
            Self::Rewrite => "rewriting",
        }
    }
}

impl Uam {
    /// The token's link and those above it, but for the root's: each leaves an operation.
    fn way_up(&self) -> impl Iterator<Item = Link> + Clone + '_ {
        let above = (0..self.trail.len()).rev().map(|depth| self.trail[depth]);
        std::iter::once(self.link).chain(above).take(self.trail.len())
    }
}

impl Describe for Uam {
    fn rules(&self) -> &[Rule] {
        &RULES
    }

    fn phase(&self) -> Line {
        if self.moves(1).is_empty() {
            return self.ending().phase();
        }
        Line::new(self.token.sign().to_string(), Role::Token).then(format!(" {}", self.token.meaning()))
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The net read back as a term, with the token under the part that it faces.",
            ),
            Pane::new(
                "Graph",
                Place::Picture,
                "The hypernet: the program as a graph, from its root on the left.",
            ),
            Pane::new(
                "Bindings",
                Place::Register(1),
                "What each variable in reach stands for; every use copies it.",
            ),
            Pane::new(
                "Store",
                Place::Register(1),
                "What each atom in reach holds; it is shared, and never copied.",
            ),
        ]
    }

    fn key(&self) -> Vec<Sign> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, pen: &mut Pen) -> Content {
        match pane.0 {
            0 => self.draw_term(selected, pen),
            1 => self.draw_picture(selected, pen),
            2 => self.draw_shared(shared::Listing::Bindings, pen),
            _ => self.draw_shared(shared::Listing::Store, pen),
        }
    }

    fn explain(&self, offered: Move, pen: &mut Pen) -> Line {
        self.words_for(offered.rule, pen)
    }

    fn ruled_out(&self, pen: &mut Pen) -> Vec<(RuleId, Line)> {
        self.misfit(pen).into_iter().map(|(rule, why)| (rule, why.into())).collect()
    }

    fn configuration(&self, pen: &mut Pen) -> Line {
        let term = self.term_with_token(pen);
        if pen.notation.is_unabridged { term.then(self.all_shared(pen)) } else { term }
    }

    fn ending(&self) -> Ending {
        self.outcome()
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        answer::read_back(&self.net, max_size)
    }
}
