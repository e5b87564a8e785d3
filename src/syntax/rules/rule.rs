//! Reads one zipper rule, written in the calculus's own notation.

use super::entries::{Cursor, Word};
use super::tokens::{CONTINUES, ELLIPSES, GIVES, Reading, RuleReader};
use super::{
    Condition, Form, Judgement, ModeId, Origin, Outcome, Parameter, Pattern, Sort, ZipperRule, scoping,
};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::Kind;
use crate::syntax::text::{counted, quoted};

impl RuleReader<'_> {
    pub(super) fn rule(
        &self,
        name: Word,
        cursor: Cursor,
        is_initial: bool,
    ) -> Result<ZipperRule, Diagnostic> {
        let tokens = self.tokens(cursor)?;
        let mut reading = self.reading(cursor.source, &tokens, name.span);
        let conclusion = match is_initial {
            true => {
                // The notation may have an arrow of its own.
                let arrow = (1..tokens.len()).find(|at| CONTINUES.contains(&reading.text(*at)));
                let term = reading.pattern(None, arrow.unwrap_or(tokens.len()))?;
                Judgement { mode: ModeId::default(), mode_span: term.span, term, arguments: Vec::new() }
            }
            false => reading.judgement()?,
        };
        let (arrow, has_premise) = (reading.here(), reading.next_mode().is_some());
        let wrong_arrow = |problem: &str| {
            let message = format!("{} {problem}", quoted(cursor.source.slice(arrow)));
            cursor.error(arrow, message)
        };
        let outcome = if reading.take(&CONTINUES) {
            if !has_premise && !is_initial {
                return Err(wrong_arrow("goes on to another search, but no mode follows")
                    .label("did you mean `=>`?")
                    .hint(
                        "an axiom is `name: term mode(…) => term`; any other rule ends in `-> term mode(…)`",
                    ));
            }
            Outcome::Premise(reading.judgement()?)
        } else if !is_initial && reading.take(&GIVES) {
            let result = reading.pattern(None, reading.start_of_conditions());
            if has_premise && (result.is_err() || !matches!(reading.text(reading.at), "" | "if" | "where")) {
                return Err(wrong_arrow("gives a whole term, but a mode follows").label("did you mean `->`?"));
            }
            Outcome::Result(result?)
        } else if is_initial {
            return Err(reading
                .expected("`->`")
                .hint(format!("write, for example, {}", self.declared.example_of_start())));
        } else {
            return Err(reading.expected("`->` and a premise, or `=>` and a result"));
        };
        let mut conditions: Vec<Condition> = Vec::new();
        while !is_initial && reading.take(if conditions.is_empty() { &["if"] } else { &[",", "and"] }) {
            conditions.push(reading.condition()?);
        }
        if !is_initial && reading.text(reading.at) == "where" {
            conditions.extend(reading.conditions()?);
            scoping::conditions(cursor.source, conclusion.patterns(), &mut conditions)?;
        }
        if reading.at < tokens.len() {
            return Err(reading.expected("`if` and a side condition, or the end of the rule"));
        }
        let description = cursor.entry.description.clone();
        Ok(ZipperRule {
            name: name.text.into(),
            span: name.span,
            description,
            conclusion,
            outcome,
            conditions,
            origin: Origin::Written,
            other_modes: Vec::new(),
        })
    }
}

impl Reading<'_> {
    fn judgement(&mut self) -> Result<Judgement, Diagnostic> {
        let Some((end, id)) = self.next_mode() else {
            self.at = self.tokens.len();
            return Err(self.expected("a mode with its arguments").hint(
                "a rule is `name: term mode(…) -> term mode(…)`, and an axiom `name: term mode(…) => term`",
            ));
        };
        if end == self.at {
            return Err(self.expected("a term"));
        }
        let term = self.pattern(None, end)?;
        if self.at < end {
            return Err(self.expected("a mode with its arguments"));
        }
        self.at += 2;
        let (mode, mode_span) = (&self.reader.declared.modes[id.number()], self.tokens[end].span);
        let miscounted = |reading: &Self| {
            let names: Vec<&str> = mode.parameters.iter().map(|parameter| &*parameter.name).collect();
            let count = counted(names.len() as u64, "argument");
            Diagnostic::error(self.source, mode_span, format!("{} takes {count}", quoted(&mode.name)))
                .related(reading.here(), "but the list differs here")
                .hint(format!("it is declared as `{}({})`", mode.name, names.join(", ")))
        };
        let mut arguments: Vec<Pattern> = Vec::new();
        while let Some(parameter) = mode.parameters.get(arguments.len()) {
            if self.text(self.at) == ")" {
                return Err(miscounted(self));
            }
            if !arguments.is_empty() && !self.take(&[","]) {
                return Err(self.expected("`,`"));
            }
            let span = self.here();
            if self.take(&ELLIPSES) {
                let others = mode.parameters[arguments.len()..].iter();
                arguments.extend(others.map(|other| other.pattern(span)));
            } else {
                arguments.push(self.argument(parameter)?);
            }
        }
        match self.take(&[")"]) {
            true => Ok(Judgement { term, mode: id, mode_span, arguments }),
            false if self.text(self.at) == "," || arguments.is_empty() => Err(miscounted(self)),
            false => Err(self.expected("`)`")),
        }
    }

    fn next_mode(&self) -> Option<(usize, ModeId)> {
        (self.at..self.tokens.len()).find_map(|at| Some((at, self.mode_at(at)?)))
    }

    /// A mode that is also a word of the notation, as `in` may be, must touch its bracket.
    fn mode_at(&self, at: usize) -> Option<ModeId> {
        let (name, open) = (self.tokens[at], self.tokens.get(at + 1)?);
        let is_call =
            self.text(at + 1) == "(" && (name.kind == Kind::Name || name.span.end == open.span.start);
        let found = self.reader.declared.modes.iter().position(|mode| *mode.name == *self.text(at));
        found.filter(|_| is_call).map(|at| ModeId(at as u8))
    }

    fn argument(&mut self, parameter: &Parameter) -> Result<Pattern, Diagnostic> {
        let (sort, mut items): (Sort, Vec<Pattern>) = (parameter.sort, Vec::new());
        let list = loop {
            let (tree, root) = self.parse(self.tokens.len())?;
            if !(sort.is_list() && self.take(&["::"])) {
                break match sort {
                    Sort::Term => self.term(&tree, root, Some(parameter.class.sort))?,
                    _ => self.sorted(&tree, root, Some(sort))?,
                };
            }
            items.push(self.sorted(&tree, root, (sort == Sort::Context).then_some(Sort::Term))?);
        };
        let cons = |rest: Pattern, item: Pattern| {
            let span = item.span.to(rest.span);
            Pattern { parts: vec![item, rest], ..Pattern::leaf(Form::Cons, span) }
        };
        Ok(items.into_iter().rev().fold(list, cons))
    }

    /// The notation may have an `if` of its own, so only one that a whole condition follows counts.
    fn start_of_conditions(&self) -> usize {
        let is_condition = |at: &usize| {
            let mut ahead = Reading { at: at + 1, ..*self };
            self.text(*at) == "if"
                && ahead.condition().is_ok()
                && matches!(ahead.text(ahead.at), "" | "," | "and" | "where")
        };
        (self.at + 1..self.tokens.len()).find(is_condition).unwrap_or_else(|| self.start_of_where())
    }
}
