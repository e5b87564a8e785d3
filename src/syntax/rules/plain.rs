//! Reads a plain rule, `PATTERN => RESULT where …`, which is matched against the whole term.

use std::rc::Rc;

use super::entries::{Cursor, Word};
use super::tokens::{CONTINUES, GIVES, Reading, RuleReader};
use super::{Condition, Form, Pattern, Relation, scoping};
use crate::syntax::calculus::TermSort;
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Span};

#[derive(Clone)]
pub(crate) struct PlainRule {
    pub(crate) name: Rc<str>,
    pub(crate) span: Span,
    pub(crate) description: String,
    pub(crate) left: Pattern,
    pub(crate) result: Pattern,
    pub(crate) conditions: Vec<Condition>,
}

impl RuleReader<'_> {
    /// `whole` is the sort of the terms that are run, if that is known yet.
    pub(super) fn plain_rule(
        &self,
        name: Word,
        cursor: Cursor,
        whole: Option<TermSort>,
    ) -> Result<PlainRule, Diagnostic> {
        self.sides(name, cursor, whole, |left| Some(left.class.sort))
    }

    /// The entry `start`, whose two sides may be of different sorts.
    pub(super) fn loading(&self, keyword: Word, cursor: Cursor) -> Result<PlainRule, Diagnostic> {
        let rule = self.sides(keyword, cursor, None, |_| None)?;
        match scoping::has_context(&rule.left) {
            true => Err(cursor
                .error(rule.left.span, "`start` cannot search for a context")
                .hint("match the whole input, as in `start t => <t, {}>`")),
            false => Ok(rule),
        }
    }

    fn sides(
        &self,
        name: Word,
        cursor: Cursor,
        sort_of_left: Option<TermSort>,
        sort_of_result: fn(&Pattern) -> Option<TermSort>,
    ) -> Result<PlainRule, Diagnostic> {
        let tokens = self.tokens(cursor)?;
        let mut reading = self.reading(cursor.source, &tokens, name.span);
        let left = reading.pattern(sort_of_left, reading.arrow()?)?;
        reading.expect(&["=>", "⇒", "==>", "⟹", "gives"])?;
        let result = reading.pattern(sort_of_result(&left), reading.start_of_where())?;
        let mut conditions = reading.conditions()?;
        reading.check_left(&left)?;
        let mut known = scoping::conditions(cursor.source, [&left], &mut conditions)?;
        scoping::result(cursor.source, &self.grammar, &result, &known)?;
        let mut results: Vec<&Pattern> = vec![&result];
        for condition in conditions.iter().rev() {
            known.truncate(known.len() - condition.defined().map_or(0, |it| it.metavariables().count()));
            if condition.relation == Relation::Defines {
                scoping::result(cursor.source, &self.grammar, &condition.right, &known)?;
                results.push(&condition.right);
            }
        }
        results.into_iter().try_for_each(|result| reading.check_plugs(&left, result))?;
        let description = cursor.entry.description.clone();
        Ok(PlainRule { name: name.text.into(), span: name.span, description, left, result, conditions })
    }
}

impl Reading<'_> {
    /// The notation may have a `=>` of its own, so the rule's is the first that a whole term comes before.
    fn arrow(&self) -> Result<usize, Diagnostic> {
        let among =
            |signs: &'static [&str]| (0..self.tokens.len()).filter(move |at| signs.contains(&self.text(*at)));
        let ends_a_term = |end: &usize| {
            let mut ahead = *self;
            ahead.parse(*end).is_ok() && ahead.at == *end
        };
        among(&GIVES).find(ends_a_term).or(among(&GIVES).next_back()).ok_or_else(|| {
            let at = among(&CONTINUES).next().unwrap_or(self.tokens.len());
            Reading { at, ..*self }.expected("`=>` and a result").hint(
                "a plain rule is `name: pattern => result`; `->` is for zipper rules, which need a `mode`",
            )
        })
    }

    fn check_left(&self, left: &Pattern) -> Result<(), Diagnostic> {
        scoping::matchable(self.source, &self.reader.grammar, left)?;
        if let Some(hole) = left.all().find(|part| part.form == Form::Hole) {
            return Err(self
                .error(hole.span, "a hole belongs in the grammar of a context")
                .hint("a metavariable matches any term"));
        }
        let contexts: Vec<&Pattern> = plugs(left).map(|plug| &plug.parts[0]).collect();
        for (at, context) in contexts.iter().enumerate() {
            let name = self.source.slice(context.span);
            if let Some(first) = contexts[..at].iter().find(|other| other.form == context.form) {
                return Err(self
                    .error(context.span, format!("the context {} stands twice on the left", quoted(name)))
                    .related(first.span, "first here")
                    .hint(format!("call one of them `{name}'`")));
            }
            self.check_names_given(context)?;
            let places = |name: &Pattern| left.all().filter(|other| other.form == name.form).count();
            let given = |name: &Pattern| {
                contexts.iter().flat_map(|it| &it.parts).filter(|other| *other == name).count()
            };
            if let Some(loose) = context.parts.iter().find(|name| places(name) == given(name)) {
                return Err(self
                    .error(
                        loose.span,
                        format!("nothing on the left fixes {}", quoted(self.source.slice(loose.span))),
                    )
                    .hint("a name that a context takes must also stand in some form of the pattern"));
            }
        }
        Ok(())
    }

    pub(super) fn check_names_given(&self, context: &Pattern) -> Result<(), Diagnostic> {
        let takes_names = context.class.set.is_some_and(|set| self.reader.declared.takes_names[set.number()]);
        if !takes_names || !context.parts.is_empty() {
            return Ok(());
        }
        let name = self.source.slice(context.span);
        Err(self
            .error(context.span, format!("the context {} needs its names here", quoted(name)))
            .hint(format!("write `{name}(a)`; only a result has a plain `{name}[…]`")))
    }

    /// A hole keeps the sort of what the left found in it.
    fn check_plugs(&self, left: &Pattern, result: &Pattern) -> Result<(), Diagnostic> {
        for plug in plugs(result) {
            let found = plugs(left).find(|other| other.parts[0].form == plug.parts[0].form);
            let (given, wanted) = (&plug.parts[1], found.unwrap_or(plug).parts[1].class.sort);
            if given.class.sort != wanted {
                return Err(self.ill_sorted(
                    given.span,
                    &self.reader.grammar.describe(given.class.sort),
                    wanted,
                ));
            }
        }
        Ok(())
    }
}

fn plugs(pattern: &Pattern) -> impl Iterator<Item = &Pattern> {
    pattern.all().filter(|part| part.form == Form::Plug)
}
