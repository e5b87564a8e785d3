//! Makes up metavariables that a rule does not use yet.

use std::rc::Rc;

use crate::syntax::Span;
use crate::syntax::calculus::{Grammar, TermSort};
use crate::syntax::rules::{Form, Pattern, Sort};
use crate::syntax::text::subscript;
use crate::syntax::words::stem;

#[derive(Default)]
pub(super) struct Names(Vec<Rc<str>>);

impl Names {
    pub(super) fn of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Self {
        Self(patterns.into_iter().flat_map(Pattern::metavariables).map(|(name, _)| name.clone()).collect())
    }

    /// `name` if that is still unused, and otherwise its letter with a subscript.
    pub(super) fn like(&mut self, name: &str) -> Rc<str> {
        let numbered = (1..).map(|number| format!("{}{}", stem(name), subscript(number)));
        let mut unused = std::iter::once(name.to_owned())
            .chain(numbered)
            .filter(|it| self.0.iter().all(|other| **other != **it));
        let name: Rc<str> = unused.next().unwrap_or_default().into();
        self.0.push(name.clone());
        name
    }

    /// A metavariable for any term of the sort.
    pub(super) fn term(&mut self, grammar: &Grammar, sort: TermSort, span: Span) -> Pattern {
        Pattern::new(
            Form::Metavariable(self.like(&grammar.sort(sort).letter), Sort::Term),
            Vec::new(),
            span,
            sort,
        )
    }
}

/// Calls `change` on the pattern and then on all inside it, from the left.
pub(super) fn rewrite(pattern: &mut Pattern, change: &mut impl FnMut(&mut Pattern)) {
    change(pattern);
    pattern.parts.iter_mut().for_each(|part| rewrite(part, change));
}
