//! Turns what the parser has read into patterns, and checks their sorts.

use super::sets::SetSorts;
use super::tokens::{HOLES, Reading};
use super::{Class, Form, Pattern, Sort};
use crate::syntax::calculus::{
    Meaning, OperatorId, OperatorKind, Slot, Syntax, SyntaxId, TermSort, Tree, integer, is_integer,
};
use crate::syntax::text::{counted, quoted};
use crate::syntax::{Diagnostic, Span};

impl Reading<'_> {
    /// With no sort `expected`, any will do, and a name stays a name.
    pub(super) fn sorted(
        &self,
        tree: &Tree,
        id: SyntaxId,
        expected: Option<Sort>,
    ) -> Result<Pattern, Diagnostic> {
        let syntax = tree.get(id);
        match (syntax.meaning, expected) {
            (_, Some(Sort::Term)) => self.term(tree, id, None),
            (Meaning::Atom, _) => self.atom(syntax.span, expected),
            (_, Some(sort)) => Err(self.mismatch(syntax.span, "a term", sort.noun())),
            (_, None) => self.term(tree, id, None),
        }
    }

    pub(super) fn term(
        &self,
        tree: &Tree,
        id: SyntaxId,
        wanted: Option<TermSort>,
    ) -> Result<Pattern, Diagnostic> {
        let (syntax, grammar) = (tree.get(id), &self.reader.grammar);
        let is_other_sort = |id: OperatorId| wanted.is_some_and(|sort| sort != grammar.operator(id).sort);
        let pattern = match syntax.meaning {
            Meaning::Atom | Meaning::Brackets => self.lone(syntax.span, wanted)?,
            Meaning::Operator(id) if is_other_sort(id) && is_integer(self.source.slice(syntax.span)) => {
                self.lone(syntax.span, wanted)?
            }
            Meaning::Operator(id) => self.operator(tree, syntax, id)?,
            Meaning::Plug => self.plug(tree, syntax, 0, wanted)?,
            Meaning::ContextWithNames { names, is_plugged: true } => {
                self.plug(tree, syntax, names.into(), wanted)?
            }
            Meaning::ContextWithNames { names, .. } if self.is_alternative => {
                self.context(syntax, names.into())?
            }
            Meaning::ContextWithNames { .. } => {
                return Err(self.mismatch(syntax.span, "a context", "a term"));
            }
            Meaning::Substitution => self.substitution(tree, syntax, wanted)?,
            Meaning::EmptyMap | Meaning::Entry { .. } => self.map(tree, id, wanted)?,
        };
        match wanted.filter(|sort| *sort != pattern.class.sort) {
            Some(wanted) => Err(self.ill_sorted(syntax.span, &grammar.describe(pattern.class.sort), wanted)),
            None => Ok(pattern),
        }
    }

    /// The sort of a term, unless it would take that of its place.
    pub(super) fn evident_sort(&self, tree: &Tree, id: SyntaxId) -> Option<TermSort> {
        let (syntax, declared) = (tree.get(id), self.reader.declared);
        let word = match syntax.meaning {
            Meaning::Operator(id) => return Some(self.reader.grammar.operator(id).sort),
            Meaning::Substitution => return self.evident_sort(tree, syntax.child(0)),
            Meaning::EmptyMap | Meaning::Entry { .. } => return None,
            _ => self.source.slice(syntax.token(0, self.tokens).span),
        };
        match (declared.sort_of(word)?, declared.class_of(word)) {
            (_, Class { set: Some(set), .. }) => self.reader.set_sorts[set.number()].own,
            (Sort::Term, Class { sort, .. }) if sort != TermSort::INTEGER => Some(sort),
            _ => None,
        }
    }

    fn operator(&self, tree: &Tree, syntax: Syntax, id: OperatorId) -> Result<Pattern, Diagnostic> {
        let (operator, word) =
            (self.reader.grammar.operator(id), |at: usize| syntax.token(at, self.tokens).span);
        let part = |(at, slot): (usize, &Slot)| match *slot {
            Slot::Term { sort: TermSort::INTEGER, .. } => self.atom(word(at), Some(Sort::Term)),
            Slot::Term { sort, .. } => self.term(tree, syntax.child(at), Some(sort)),
            Slot::Name(sort) | Slot::Binder(sort) => self.atom(word(at), Some(Sort::Name(sort))),
        };
        let parts: Vec<Pattern> = operator.slots.iter().enumerate().map(part).collect::<Result<_, _>>()?;
        Ok(Pattern::new(Form::Operator(id), parts, syntax.span, operator.sort))
    }

    /// A context's metavariable, with the names in the slots after it.
    fn context(&self, syntax: Syntax, names: usize) -> Result<Pattern, Diagnostic> {
        let word = |at: usize| syntax.token(at, self.tokens).span;
        let mut context = self.word(word(0), Some(Sort::Context))?;
        let sorts = context.class.set.map_or(&[][..], |set| &self.reader.set_sorts[set.number()].names);
        if names > 0 && names != sorts.len() {
            let message = format!(
                "{} takes {}",
                quoted(self.source.slice(word(0))),
                counted(sorts.len() as u64, "name")
            );
            return Err(self.error(syntax.span, message));
        }
        for (at, sort) in (1..=names).zip(sorts) {
            context.parts.push(self.atom(word(at), Some(*sort))?);
        }
        Ok(context)
    }

    fn plug(
        &self,
        tree: &Tree,
        syntax: Syntax,
        names: usize,
        wanted: Option<TermSort>,
    ) -> Result<Pattern, Diagnostic> {
        let (context, inside) = (self.context(syntax, names)?, syntax.child(names + 1));
        let Some(set) = context.class.set else {
            let parts = vec![context, self.term(tree, inside, None)?];
            return Ok(Pattern::new(
                Form::Plug,
                parts,
                syntax.span,
                wanted.unwrap_or(self.reader.grammar.roots[0]),
            ));
        };
        // Its hole may be of several sorts. Trying each is safe only for a word, since plugs can nest.
        let sorts: &SetSorts = &self.reader.set_sorts[set.number()];
        let evident = self.evident_sort(tree, inside).filter(|sort| sorts.holes.contains(sort));
        let is_word = tree.get(inside).meaning == Meaning::Atom;
        let fitting =
            sorts.holes.iter().copied().find(|sort| is_word && self.term(tree, inside, Some(*sort)).is_ok());
        let filling = self.term(tree, inside, evident.or(fitting).or(sorts.holes.first().copied()))?;
        let sort = context.class.sort;
        Ok(Pattern::new(Form::Plug, vec![context, filling], syntax.span, sort))
    }

    fn substitution(
        &self,
        tree: &Tree,
        syntax: Syntax,
        wanted: Option<TermSort>,
    ) -> Result<Pattern, Diagnostic> {
        let name = self.atom(syntax.token(2, self.tokens).span, None)?;
        let sort = if let Form::Metavariable(_, sort) = name.form { Some(sort) } else { None };
        let mut variables = self.reader.declared.variables.iter();
        let value = match (
            self.sorted(tree, syntax.child(1), sort),
            variables.find(|it| Some(Sort::Name(it.0)) == sort),
        ) {
            (Err(_), Some((_, terms))) => self.term(tree, syntax.child(1), Some(*terms))?,
            (renaming, _) => renaming?,
        };
        let body = self.term(tree, syntax.child(0), wanted)?;
        let sort = body.class.sort;
        Ok(Pattern::new(Form::Substitution, vec![body, value, name], syntax.span, sort))
    }

    fn map(&self, tree: &Tree, id: SyntaxId, wanted: Option<TermSort>) -> Result<Pattern, Diagnostic> {
        let (grammar, span, entries) =
            (&self.reader.grammar, tree.get(id).span, tree.entries(id, self.source)?);
        let first = grammar.operators.iter().find(|operator| operator.is_map()).map(|operator| operator.sort);
        let sort = wanted.or(first).unwrap_or_default();
        let (keys, values) = grammar.map_sorts(sort).ok_or_else(|| self.ill_sorted(span, "a map", sort))?;
        let [empty, entry] = [OperatorKind::EmptyMap, OperatorKind::Entry]
            .map(|kind| grammar.find(sort, kind).unwrap_or_default());
        entries.iter().rev().try_fold(
            Pattern::new(Form::Operator(empty), Vec::new(), span, sort),
            |rest, written| {
                let key = self.atom(written.token(0, self.tokens).span, Some(Sort::Name(keys)))?;
                let parts = vec![key, self.term(tree, written.child(1), Some(values))?, rest];
                Ok(Pattern::new(Form::Operator(entry), parts, written.span, sort))
            },
        )
    }

    /// One word as a term. A name or an integer takes the sort of its place.
    fn lone(&self, span: Span, wanted: Option<TermSort>) -> Result<Pattern, Diagnostic> {
        let (grammar, word) = (&self.reader.grammar, self.word(span, None)?);
        let holds_it = |id: &OperatorId| match (&word.form, grammar.operator(*id)) {
            (Form::Metavariable(_, Sort::Name(names)), operator) => operator.lone_name() == Some(*names),
            (_, operator) => {
                word.class.sort == TermSort::INTEGER && operator.kind == OperatorKind::LoneInteger
            }
        };
        let holders = || grammar.operator_ids().filter(holds_it);
        let holder = holders().find(|id| grammar.operator(*id).sort == wanted.unwrap_or(grammar.roots[0]));
        if let Some(id) = holder.or_else(|| holders().find(|_| wanted != Some(TermSort::INTEGER))) {
            return Ok(Pattern::new(Form::Operator(id), vec![word], span, grammar.operator(id).sort));
        }
        match word.form {
            Form::Empty if self.is_alternative => {
                Ok(Pattern::new(Form::Hole, Vec::new(), span, wanted.unwrap_or_default()))
            }
            Form::Hole => Ok(Pattern { class: Class::of(wanted.unwrap_or_default()), ..word }),
            Form::Metavariable(_, Sort::Context) if self.is_alternative && word.class.set.is_some() => {
                Ok(word)
            }
            Form::Metavariable(ref name, Sort::Context) if word.class.set.is_some() => Err(self
                .mismatch(span, "a context", "a term")
                .hint(format!("put a term in its hole: `{name}[…]`"))),
            _ if word.class.sort == TermSort::INTEGER && wanted != Some(TermSort::INTEGER) => {
                Err(self.mismatch(span, "an integer", "a term").hint(format!(
                    "`form \"{}\"` makes integers a kind of term",
                    grammar.sort(TermSort::INTEGER).letter
                )))
            }
            _ => self.atom(span, Some(Sort::Term)),
        }
    }

    /// One word, just as it is declared.
    pub(super) fn atom(&self, span: Span, expected: Option<Sort>) -> Result<Pattern, Diagnostic> {
        let word = self.word(span, expected)?;
        match word.form {
            Form::Metavariable(ref name, Sort::Context) if word.class.set.is_some() && !self.reader.declared.modes.is_empty() => {
                Err(self
                    .error(span, format!("{} has a grammar, and a mode's list of frames has none", quoted(name)))
                    .hint("declare the list with `contexts`; beside zipper rules, a `context` serves in subsets"))
            }
            _ => Ok(word),
        }
    }

    fn word(&self, span: Span, expected: Option<Sort>) -> Result<Pattern, Diagnostic> {
        let (text, declared) = (self.source.slice(span), self.reader.declared);
        let mut class = declared.class_of(text);
        class.sort = class.set.and_then(|set| self.reader.set_sorts[set.number()].own).unwrap_or(class.sort);
        let (form, sort) = match (declared.constants.get(text), declared.sort_of(text)) {
            _ if HOLES.contains(&text) => (Form::Hole, Sort::Term),
            _ if matches!(text, "•" | "[]") => {
                (Form::Empty, expected.filter(|sort| sort.is_list()).unwrap_or(Sort::Context))
            }
            (Some(&(sort, value)), _) => (Form::Constant(text.into(), sort, value), sort),
            (None, Some(sort)) => (Form::Metavariable(text.into(), sort), sort),
            (None, None) if declared.has_integers && is_integer(text) => {
                class = Class::of(TermSort::INTEGER);
                (Form::Integer(integer(self.source, span)?), Sort::Term)
            }
            (None, None) => {
                return Err(self.mismatch(span, "a mode", expected.map_or("a metavariable", Sort::noun)));
            }
        };
        match expected.filter(|wanted| *wanted != sort) {
            Some(wanted) if wanted.noun() == sort.noun() => {
                Err(self.mismatch(span, sort.noun(), "one of another sort"))
            }
            Some(wanted) => Err(self.mismatch(span, sort.noun(), wanted.noun())),
            None => Ok(Pattern { class, ..Pattern::leaf(form, span) }),
        }
    }

    pub(super) fn ill_sorted(&self, span: Span, found: &str, wanted: TermSort) -> Diagnostic {
        self.mismatch(span, found, "")
            .label(format!("what stands here must be {}", self.reader.grammar.describe(wanted)))
    }

    pub(super) fn mismatch(&self, span: Span, found: &str, wanted: &str) -> Diagnostic {
        let (name, text) = (quoted(self.source.slice(self.name)), quoted(self.source.slice(span)));
        let entry = if self.is_alternative { "the grammar of" } else { "rule" };
        let giver = if self.reader.declared.modes.is_empty() { "a `form`" } else { "a `mode` or `form`" };
        self.error(span, format!("sort error in {entry} {name}: {text} is {found}"))
            .label(format!("expected {wanted}"))
            .hint(format!(
                "a metavariable has the sort that declares it; {giver} gives the sort of each place"
            ))
    }
}
