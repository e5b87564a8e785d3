//! Cuts the left of a plain rule at its contexts.

use std::fmt::Write;
use std::rc::Rc;

use super::names::{Names, rewrite};
use crate::syntax::calculus::Grammar;
use crate::syntax::rules::{Condition, Form, Pattern, PlainRule};

/// One context of a rule.
pub(super) struct Cut {
    /// As the rule has it, with its filling.
    pub(super) plug: Pattern,
    /// The metavariable that stands for the plug in an earlier piece.
    pub(super) start: Pattern,
}

/// `pieces[0]` stands at the root, and `pieces[n + 1]` in the hole of `cuts[n]`.
pub(super) struct Pieces {
    pub(super) pieces: Vec<Pattern>,
    pub(super) cuts: Vec<Cut>,
}

impl Pieces {
    pub(super) fn of(rule: &PlainRule, grammar: &Grammar) -> Self {
        let sides = rule.conditions.iter().flat_map(Condition::sides);
        let mut names = Names::of(sides.chain([&rule.left, &rule.result]));
        let mut cut = Self { pieces: Vec::new(), cuts: Vec::new() };
        let (mut pending, mut next): (Vec<Cut>, Option<Pattern>) = (Vec::new(), Some(rule.left.clone()));
        while let Some(mut piece) = next {
            let first = pending.len();
            rewrite(&mut piece, &mut |part| {
                if part.form == Form::Plug {
                    let start = names.term(grammar, part.class.sort, part.span);
                    pending.push(Cut { plug: std::mem::replace(part, start.clone()), start });
                }
            });
            pending[first..].reverse();
            cut.pieces.push(piece);
            next = pending.last().map(|next| next.plug.parts[1].clone());
            cut.cuts.extend(pending.pop());
        }
        cut
    }

    /// The whole term is just the first context with something in its hole.
    pub(super) fn starts_with_context(&self) -> bool {
        self.cuts.first().is_some_and(|cut| cut.start == self.pieces[0])
    }

    /// Two rules have the same outline exactly if they search alike up to this context, whatever their metavariables are called.
    pub(super) fn outline(&self, cut: usize) -> String {
        let (mut outline, mut names): (String, Vec<&Rc<str>>) = Default::default();
        let starts = self.cuts.iter().take(cut + 1);
        let patterns = self.pieces.iter().zip(starts).flat_map(|(piece, cut)| [piece, &cut.start]);
        for part in patterns.flat_map(Pattern::all) {
            names.extend(part.metavariable());
            let _ = match part.metavariable() {
                Some(name) => {
                    write!(outline, "{:?}{:?}", names.iter().position(|other| *other == name), part.class)
                }
                None => write!(outline, "{:?}", part.form),
            };
        }
        for cut in &self.cuts[..=cut] {
            let _ = write!(outline, "{:?}", cut.plug.parts[0].class);
        }
        outline
    }
}
