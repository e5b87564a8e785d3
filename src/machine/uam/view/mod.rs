//! What the UAM shows: the net as a term and as a picture, its bindings and its store.

mod highlight;
mod picture;
mod reading;
mod shared;
mod words;

use std::sync::LazyLock;

use super::answer;
use super::operations::REWRITES;
use super::steps::{Token, TokenRule, Uam};
use crate::machine::{Answer, Describe, DynMachine, Ending, KeyEntry, Move, Rule, RuleId, TooBig};
use crate::view::graph::dot::TooManyNodes;
use crate::view::{Content, Line, Pane, PaneId, Place, Role, TermRenderer};

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let rewrites = REWRITES.iter().map(|entry| Rule::reduction(entry.name, entry.formal));
    TokenRule::table().iter().cloned().chain(rewrites).collect()
});

const KEY: [KeyEntry; 16] = [
    ("?, ✓, ↯", "The token: searching, returning with a value, or about to rewrite."),
    ("○", "The root. The heavy wire is the token's way from there."),
    (
        "@, if, *, …",
        "An operation, with wires to its arguments. @ applies, * multiplies and ! reads an atom.",
    ),
    (
        "a frame, […]",
        "A thunk, open or folded: a term that waits. x. before it is the variable that it binds.",
    ),
    ("⊗₂ x", "A contraction, where the two uses of x meet."),
    ("◉₂ a", "The atom a, with two uses, and then what it holds."),
    ("inst", "An instance: one use of an atom."),
    ("↩", "A wire back to the node that it names."),
    ("✦", "What the last rewrite made."),
    (
        "param {3}",
        "A parameter: one cell, where the wires of all its copies meet. ⇑ marks those that abs is about to lift out.",
    ),
    ("handler, |", "A handler, and the joints between its clauses."),
    (
        "E⟦t⟧, F⟦t⟧",
        "In a rule: t in its context, the operations around the token. E goes up to the root, and F to the nearest reset or handler.",
    ),
    ("n₂", "The second binding that the name n has made."),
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

impl Describe for Uam {
    fn rules(&self) -> &[Rule] {
        &RULES
    }

    fn has_choices(&self) -> bool {
        true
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

    fn key(&self) -> Vec<KeyEntry> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane.0 {
            0 => self.draw_term(selected, renderer),
            1 => self.draw_picture(selected, renderer),
            2 => self.draw_shared(shared::Listing::Bindings, renderer),
            _ => self.draw_shared(shared::Listing::Store, renderer),
        }
    }

    fn dot(&self, renderer: &mut TermRenderer) -> Option<Result<String, TooManyNodes>> {
        Some(self.whole_graph(renderer))
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        self.words_for(offered.rule, renderer)
    }

    fn ruled_out(&self, renderer: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        self.stuck_reason(renderer).into_iter().map(|(rewrite, why)| (rewrite.id(), why.into())).collect()
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let term = self.term_with_token(renderer);
        if renderer.notation.is_unabridged { term.then(self.all_shared(renderer)) } else { term }
    }

    fn ending(&self) -> Ending {
        self.outcome()
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        answer::result(&self.net, max_size)
    }

    fn term(&self, max_size: u64) -> Option<Result<Answer, TooBig>> {
        answer::program(&self.net, max_size)
    }
}
