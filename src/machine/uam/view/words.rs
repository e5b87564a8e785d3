//! Moves, misfits and endings in plain words.

use super::super::net::{EdgeId, Kind};
use super::super::operations::{Rewrite, eager_arguments, rewrites};
use super::super::steps::TokenRule::*;
use super::super::steps::{Token, Uam, UamRule};
use super::super::values::{Sort, StuckReason, builds_network, numbers_in_result, sort_of};
use crate::machine::{Ending, RuleId};
use crate::syntax::spartan::Form;
use crate::view::{Line, Notation, TermRenderer, Viewport};

/// The most cells that a term takes in a message.
const QUOTED: usize = 48;

impl Uam {
    pub(super) fn words_for(&self, rule: RuleId, renderer: &mut TermRenderer) -> Line {
        let (net, faced) = (&self.net, self.faced);
        let [first, ..] = net.edge(faced).outputs;
        let concluded = if self.token == Token::Value { self.link.0 } else { faced };
        let is_named = net.edge(faced).kind.name().is_some();
        let is_compound =
            matches!(net.edge(first).kind, Kind::Operation(form, _) if eager_arguments(form) > 0);
        let (words, terms): (&str, [EdgeId; 3]) = match UamRule::of(rule) {
            UamRule::Rewrite(rewrite) => (rewrite.words, net.edge(faced).outputs),
            UamRule::Token(Contraction) => ("{0} is shared: ask for a copy", [faced; 3]),
            UamRule::Token(Instance) => ("the atom {0} is a value", [faced; 3]),
            UamRule::Token(First) => ("evaluate {0} first", [first; 3]),
            UamRule::Token(Next) => {
                ("now evaluate {0}", [net.edge(self.link.0).outputs[usize::from(self.link.1) + 1]; 3])
            }
            UamRule::Token(Value) if builds_network(net, concluded) => {
                ("{0} is a network, and so a value", [concluded; 3])
            }
            UamRule::Token(Value) => ("{0} is a value", [concluded; 3]),
            UamRule::Token(Redex) => ("{0} is ready to rewrite", [concluded; 3]),
            UamRule::Token(Copy) if is_compound => ("copy the top edge of {0}", [first; 3]),
            UamRule::Token(Copy) if is_named => ("put a copy of {1} for {0}", [faced, first, first]),
            UamRule::Token(Copy) => ("take a copy of {0}", [first; 3]),
        };
        self.fill_in(&words.replace("{=}", &self.constant(rule)), terms, renderer)
    }

    /// What an operation that gives a constant would give here.
    fn constant(&self, rule: RuleId) -> String {
        let UamRule::Rewrite(rewrite) = UamRule::of(rule) else { return String::new() };
        match rewrite.constant(&self.net, self.net.edge(self.faced).outputs) {
            Ok(Kind::Integer(value)) => value.to_string(),
            result => matches!(result, Ok(Kind::Operation(Form::True, _))).to_string(),
        }
    }

    /// Puts `terms[n]` for each `{n}`, sharing out the room that the words leave.
    fn fill_in(&self, words: &str, terms: [EdgeId; 3], renderer: &mut TermRenderer) -> Line {
        let (width, charset) = (renderer.viewport.width, renderer.notation.charset);
        let mut holes = words.matches('{').count();
        let mut room = (width + 3 * holes).saturating_sub(words.chars().count());
        let mut line = Line::default();
        for (at, text) in words.split(['{', '}']).enumerate() {
            line = match text.parse::<usize>() {
                Ok(number) if at % 2 == 1 => {
                    let term = self.inline(terms[number], (room / holes).max(3), renderer);
                    (room, holes) = (room.saturating_sub(term.width()), holes - 1);
                    line.then(term)
                }
                _ => line.then(text.to_owned()),
            };
        }
        line.fitted(width, charset)
    }

    /// The rewrite that the token asks for and cannot have, with the reason.
    pub(super) fn stuck_reason(&self, renderer: &mut TermRenderer) -> Option<(&'static Rewrite, String)> {
        let faced = self.net.edge(self.faced);
        let (Token::Rewrite, Kind::Operation(form, _)) = (self.token, faced.kind) else { return None };
        let rewrite = rewrites(form).next()?;
        let why = match rewrite.check(self).err()? {
            StuckReason::Needs(sort, found) => {
                format!("needs {}, not {}", noun(sort), self.inline(found, QUOTED, renderer).text())
            }
            StuckReason::Overflow => "overflows the 64-bit integers".to_owned(),
            StuckReason::NoReset => "has no reset around it".to_owned(),
            StuckReason::Unhandled(effect) => {
                format!("has no handler for {} around it", self.net.symbols.text(effect))
            }
        };
        Some((rewrite, why))
    }

    pub(super) fn outcome(&self) -> Ending {
        let renderer = &mut TermRenderer::new(Notation::default(), Viewport::new(QUOTED, 1));
        match self.stuck_reason(renderer) {
            Some((Rewrite { name, .. }, why)) => Ending::Stuck(format!(
                "stuck on {}: {name} {why}",
                self.inline(self.faced, QUOTED, renderer).text()
            )),
            None => match numbers_in_result(&self.net) {
                Ok(_) => Ending::Done(format!("a value: {}", noun(sort_of(&self.net, self.faced)))),
                Err(network) => Ending::Stuck(format!(
                    "stuck on {}: its number overflows the 64-bit integers",
                    self.inline(network, QUOTED, renderer).text()
                )),
            },
        }
    }
}

fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Any => "a value",
        Sort::Unit => "the unit",
        Sort::Injection => "an inl or an inr",
        Sort::Handler => "a handler",
        Sort::Integer => "an integer",
        Sort::Boolean => "a boolean",
        Sort::Function => "a function",
        Sort::Pair => "a pair",
        Sort::Atom => "an atom",
        Sort::Comparable => "integers, booleans, units or atoms",
    }
}
