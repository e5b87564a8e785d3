//! What the Term and Graph panes point out: where the next step goes, and what it will take with it.

use std::collections::BTreeSet;

use super::super::net::{EdgeId, Kind, Link};
use super::super::operations::{Effect, Operation, rewrites};
use super::super::steps::{Token, TokenRule, Uam, UamRule};
use crate::machine::Move;
use crate::syntax::spartan::{Form, Parameter};
use crate::view::Line;

/// How many edges are searched for the parameters that `abs` will lift.
const SEARCHED: usize = 20_000;

#[derive(Default)]
pub(super) struct Highlight {
    /// The link that the selected move takes the token to, or whose thunk it opens.
    pub(super) previewed: Option<Link>,
    /// How many of the operations around the token the next step takes as its context.
    pub(super) context_depth: usize,
    /// The λ that the last step made of a context.
    pub(super) continuation: Option<EdgeId>,
    /// What the next step, an `abs`, lifts out.
    pub(super) lifted: BTreeSet<Parameter>,
}

impl Uam {
    pub(super) fn highlight(&self, selected: Option<Move>) -> Highlight {
        if self.continuation.is_some() {
            // A preview would cover it.
            return Highlight { continuation: self.continuation, ..Highlight::default() };
        }
        let mut highlight = Highlight { previewed: self.previewed(selected), ..Highlight::default() };
        let faced = self.net.edge(self.faced);
        if let (Token::Rewrite, Kind::Operation(form, _)) = (self.token, faced.kind) {
            if let Some(Effect::Control(delimit, _)) = rewrites(form).next().map(|rewrite| &rewrite.effect) {
                highlight.context_depth = delimit(self).map_or(0, |context| context.depth);
            } else if form == Form::Abs {
                highlight.lifted = self.net.clone().reach(faced.outputs[0], SEARCHED).parameters;
            }
        }
        highlight
    }

    /// What the legends call the context that is marked.
    pub(super) fn context_caption(&self) -> &'static str {
        match self.net.edge(self.faced).kind {
            _ if self.continuation.is_some() => "captured context",
            Kind::Operation(Form::Abort, _) => "context to drop",
            _ => "context to capture",
        }
    }

    fn previewed(&self, selected: Option<Move>) -> Option<Link> {
        let first = self.net.edge(self.net.edge(self.faced).outputs[0]).kind;
        let output: u8 = match UamRule::of(selected?.rule) {
            UamRule::Token(TokenRule::Next) => return Some(Link(self.link.0, self.link.1 + 1)),
            UamRule::Token(rule) => (rule == TokenRule::First).then_some(0)?,
            UamRule::Rewrite(rewrite) => match (rewrite.operation, first) {
                (Operation::ChooseL, _) => 0,
                (Operation::ChooseR | Operation::Seq, _) => 1,
                (Operation::If | Operation::Match, Kind::Operation(Form::True | Form::Inl, _)) => 1,
                (Operation::If | Operation::Match, _) => 2,
                _ => return None,
            },
        };
        Some(Link(self.faced, output))
    }
}

/// Gives a mark in a legend a name that says what it means here.
pub(super) fn rename(legend: &mut Line, general: &str, particular: &str) {
    for span in legend.spans.iter_mut().filter(|span| span.text.contains(general)) {
        span.text = span.text.replace(general, particular).into();
    }
}
