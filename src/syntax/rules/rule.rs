//! Reads one rule, written in the calculus's own notation, and checks its sorts.

use super::declared::Declared;
use super::entries::{Cursor, Word};
use super::{Condition, Form, Judgement, ModeId, Outcome, Pattern, Relation, Sort, ZipperRule};
use crate::syntax::calculus::{Expect, Grammar, Kind, Meaning, Parser, Slot, SyntaxId, Token, Tree};
use crate::syntax::text::{counted, quoted, unknown};
use crate::syntax::{Diagnostic, Source, Span};

/// The most tokens in a rule. It also bounds the depth of a [`Pattern`].
const MOST_TOKENS: usize = 300;
const CONTINUES: [&str; 4] = ["→", "->", "-->", "⟶"];
const GIVES: [&str; 5] = ["⇒", "=>", "==>", "⟹", "gives"];
const HOLES: [&str; 2] = ["□", "_"];
const ELLIPSES: [&str; 2] = ["…", "..."];
/// Each with whether it is about bound names, and whether it is negated.
const RELATIONS: [(&[&str], bool, bool); 8] = [
    (&["="], false, false),
    (&["≠"], false, true),
    (&["!="], false, true),
    (&["/="], false, true),
    (&["∈"], true, false),
    (&["in"], true, false),
    (&["∉"], true, true),
    (&["not", "in"], true, true),
];

pub(super) struct RuleReader<'a> {
    /// The calculus's grammar, with plugging, substitution and the signs of rules.
    grammar: Grammar,
    declared: &'a Declared,
}

impl<'a> RuleReader<'a> {
    pub(super) fn new(grammar: &Grammar, declared: &'a Declared) -> Self {
        let mut grammar = grammar.clone();
        let [open, close, left, slash, right] =
            ["[", "]", "{", "/", "}"].map(|text| Expect::Token(grammar.lexicon.literal(text)));
        let (term, name, context) =
            (Expect::Term(0), Expect::Token(Kind::Name), Expect::Token(Kind::Context));
        grammar.add_closed(Meaning::Atom, vec![Expect::Token(Kind::Atom)]);
        grammar.add_closed(Meaning::Atom, vec![context]);
        grammar.add_closed(Meaning::Plug, vec![context, open, term, close]);
        grammar.add_closed(Meaning::Substitution, vec![term, left, term, slash, name, right]);
        let signs =
            [",", "::", "□", "•", "[]", "=", "≠", "!=", "/=", "∈", "∉", "if", "and", "not", "in", "bn"];
        for sign in signs.into_iter().chain(CONTINUES).chain(GIVES).chain(ELLIPSES) {
            grammar.lexicon.literal(sign);
        }
        Self { grammar, declared }
    }

    pub(super) fn rule(
        &self,
        name: Word,
        cursor: Cursor,
        is_initial: bool,
    ) -> Result<ZipperRule, Diagnostic> {
        let tokens = self.tokens(cursor)?;
        let mut reading =
            Reading { reader: self, source: cursor.source, tokens: &tokens, at: 0, name: name.span };
        let conclusion = match is_initial {
            true => {
                let term = reading.pattern(Sort::Term, tokens.len())?;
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
            let result = reading.pattern(Sort::Term, reading.start_of_conditions());
            if has_premise && (result.is_err() || !matches!(reading.text(reading.at), "" | "if")) {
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
        })
    }

    fn tokens(&self, mut cursor: Cursor) -> Result<Vec<Token>, Diagnostic> {
        let mut tokens: Vec<Token> = Vec::new();
        while !cursor.rest.is_empty() {
            let token = self.grammar.lexicon.token(cursor.rest);
            let (kind, length) =
                token.ok_or_else(|| cursor.expected("a symbol that some `form` declares"))?;
            let (text, after) = cursor.rest.split_at(length);
            let span = cursor.span_of(text);
            if tokens.len() == MOST_TOKENS {
                return Err(cursor.error(span, format!("a rule may have at most {MOST_TOKENS} tokens")));
            }
            let is_mode = self.declared.modes.iter().any(|mode| *mode.name == *text);
            let kind = match (kind, self.declared.sort_of(text)) {
                _ if HOLES.contains(&text) || matches!(text, "•" | "[]") => Kind::Atom,
                (Kind::Name, _) if self.declared.constants.contains_key(text) => Kind::Atom,
                (Kind::Name, Some(Sort::Context)) => Kind::Context,
                (Kind::Name, Some(Sort::Name(_))) => Kind::Name,
                (Kind::Name, Some(_)) => Kind::Atom,
                (Kind::Name, None) if is_mode => Kind::Name,
                (Kind::Name, None) if after.starts_with('(') => {
                    let modes: Vec<&str> = self.declared.modes.iter().map(|mode| &*mode.name).collect();
                    let error = cursor.error(span, unknown("mode", text, &modes));
                    return Err(error.hint("`mode` declares a mode, and `names` a metavariable for names"));
                }
                (Kind::Name, None) => {
                    return Err(self.declared.undeclared(cursor.source, Word { text, span }));
                }
                (literal, _) => literal,
            };
            tokens.push(Token { kind, span });
            cursor.rest = after.trim_start();
        }
        Ok(tokens)
    }
}

struct Reading<'a> {
    reader: &'a RuleReader<'a>,
    source: &'a Source,
    tokens: &'a [Token],
    at: usize,
    name: Span,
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
        let term = self.pattern(Sort::Term, end)?;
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
                arguments
                    .extend(others.map(|other| {
                        Pattern::leaf(Form::Metavariable(other.name.clone(), other.sort), span)
                    }));
            } else {
                arguments.push(self.argument(parameter.sort)?);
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

    fn argument(&mut self, sort: Sort) -> Result<Pattern, Diagnostic> {
        let mut items: Vec<Pattern> = Vec::new();
        let list = loop {
            let (tree, root) = self.parse(self.tokens.len())?;
            if !(sort.is_list() && self.take(&["::"])) {
                break self.sorted(&tree, root, Some(sort))?;
            }
            items.push(self.sorted(&tree, root, (sort == Sort::Context).then_some(Sort::Term))?);
        };
        let cons = |rest: Pattern, item: Pattern| Pattern {
            form: Form::Cons,
            span: item.span.to(rest.span),
            parts: vec![item, rest],
        };
        Ok(items.into_iter().rev().fold(list, cons))
    }

    /// The notation may have an `if` of its own, so only one that a whole condition follows counts.
    fn start_of_conditions(&self) -> usize {
        let is_condition = |at: &usize| {
            let mut ahead = Reading { at: at + 1, ..*self };
            self.text(*at) == "if"
                && ahead.condition().is_ok()
                && matches!(ahead.text(ahead.at), "" | "," | "and")
        };
        (self.at + 1..self.tokens.len()).find(is_condition).unwrap_or(self.tokens.len())
    }

    fn condition(&mut self) -> Result<Condition, Diagnostic> {
        let (left, sort) = self.operand(None)?;
        let is_next = |words: &[&str]| words.iter().zip(self.at..).all(|(word, at)| self.text(at) == *word);
        let Some((words, of_binders, negated)) = RELATIONS.into_iter().find(|(words, ..)| is_next(words))
        else {
            return Err(self.expected("`=`, `≠`, `∈ bn(…)` or `∉ bn(…)`"));
        };
        self.at += words.len();
        if !of_binders {
            let (right, _) = self.operand(Some(sort))?;
            return Ok(Condition { left, relation: Relation::Equal(sort), negated, right });
        }
        if !matches!(sort, Sort::Name(_)) {
            return Err(self.mismatch(left.span, sort.noun(), "a name"));
        }
        if !(self.take(&["bn"]) && self.take(&["("])) {
            return Err(self.expected("`bn(` and a context"));
        }
        let (right, _) = self.operand(Some(Sort::Context))?;
        match self.take(&[")"]) {
            true => Ok(Condition { left, relation: Relation::BoundBy, negated, right }),
            false => Err(self.expected("`)`")),
        }
    }

    fn operand(&mut self, expected: Option<Sort>) -> Result<(Pattern, Sort), Diagnostic> {
        let is_word = self.tokens.get(self.at).is_some_and(|token| !matches!(token.kind, Kind::Literal(_)));
        let pattern = is_word.then(|| self.atom(self.here(), expected)).transpose()?;
        let sorted = pattern.and_then(|pattern| match pattern.form {
            Form::Metavariable(_, sort) | Form::Constant(_, sort, _) => Some((pattern, sort)),
            Form::Empty => Some((pattern, expected?)),
            _ => None,
        });
        let sorted = sorted.ok_or_else(|| self.expected("a metavariable or a constant"))?;
        self.at += 1;
        Ok(sorted)
    }

    fn pattern(&mut self, sort: Sort, end: usize) -> Result<Pattern, Diagnostic> {
        let (tree, root) = self.parse(end)?;
        self.sorted(&tree, root, Some(sort))
    }

    fn parse(&mut self, end: usize) -> Result<(Tree, SyntaxId), Diagnostic> {
        if self.at >= end {
            return Err(self.expected("a term"));
        }
        let mut parser = Parser::new(&self.reader.grammar, self.source, &self.tokens[..end]);
        parser.at = self.at;
        let root = parser.term()?;
        self.at = parser.at;
        parser.abandoned().map_or(Ok((parser.tree, root)), Err)
    }

    /// With no sort `expected`, any will do.
    fn sorted(&self, tree: &Tree, id: SyntaxId, expected: Option<Sort>) -> Result<Pattern, Diagnostic> {
        let (syntax, grammar) = (tree.get(id), &self.reader.grammar);
        let term = |slot: usize| self.sorted(tree, syntax.child(slot), Some(Sort::Term));
        let word = |slot: usize, sort: Option<Sort>| self.atom(syntax.token(slot, self.tokens).span, sort);
        let (form, parts) = match (syntax.meaning, expected) {
            (Meaning::Atom | Meaning::Brackets, _) => return self.atom(syntax.span, expected),
            (_, Some(sort)) if sort != Sort::Term => {
                return Err(self.mismatch(syntax.span, "a term", sort.noun()));
            }
            (Meaning::Plug, _) => (Form::Plug, vec![word(0, Some(Sort::Context))?, term(1)?]),
            (Meaning::Substitution, _) => {
                let name = word(2, None)?;
                let sort = if let Form::Metavariable(_, sort) = name.form { Some(sort) } else { None };
                let of_variable =
                    sort == self.reader.declared.variables.as_ref().map(|(sort, _)| Sort::Name(*sort));
                let renaming = self.sorted(tree, syntax.child(1), sort);
                let value = if of_variable { renaming.or_else(|_| term(1))? } else { renaming? };
                (Form::Substitution, vec![term(0)?, value, name])
            }
            (Meaning::Operator(operator), _) => {
                let part = |(at, slot): (usize, &Slot)| match *slot {
                    Slot::Term { .. } => term(at),
                    Slot::Name(sort) | Slot::Binder(sort) => word(at, Some(Sort::Name(sort))),
                };
                let parts = grammar.operator(operator).slots.iter().enumerate().map(part);
                (Form::Operator(operator), parts.collect::<Result<Vec<Pattern>, Diagnostic>>()?)
            }
        };
        Ok(Pattern { form, parts, span: syntax.span })
    }

    fn atom(&self, span: Span, expected: Option<Sort>) -> Result<Pattern, Diagnostic> {
        let (text, declared) = (self.source.slice(span), self.reader.declared);
        let (form, sort) = match (declared.constants.get(text), declared.sort_of(text)) {
            _ if HOLES.contains(&text) => (Form::Hole, Sort::Term),
            _ if matches!(text, "•" | "[]") => {
                (Form::Empty, expected.filter(|sort| sort.is_list()).unwrap_or(Sort::Context))
            }
            (Some(&(sort, value)), _) => (Form::Constant(text.into(), sort, value), sort),
            (None, Some(sort)) => (Form::Metavariable(text.into(), sort), sort),
            (None, None) => {
                return Err(self.mismatch(span, "a mode", expected.map_or("a metavariable", Sort::noun)));
            }
        };
        let pattern = Pattern::leaf(form, span);
        let is_variable =
            declared.variables.as_ref().is_some_and(|(variables, _)| sort == Sort::Name(*variables));
        match (expected, self.reader.grammar.variable) {
            (Some(Sort::Term), Some(variable)) if is_variable => {
                Ok(Pattern { form: Form::Operator(variable), parts: vec![pattern], span })
            }
            (Some(wanted), _) if wanted != sort && wanted.noun() == sort.noun() => {
                Err(self.mismatch(span, sort.noun(), "one of another sort"))
            }
            (Some(wanted), _) if wanted != sort => Err(self.mismatch(span, sort.noun(), wanted.noun())),
            _ => Ok(pattern),
        }
    }

    fn mismatch(&self, span: Span, found: &str, wanted: &str) -> Diagnostic {
        let (rule, text) = (quoted(self.source.slice(self.name)), quoted(self.source.slice(span)));
        Diagnostic::error(self.source, span, format!("sort error in rule {rule}: {text} is {found}"))
            .label(format!("expected {wanted}"))
            .hint("a metavariable has the sort that declares it; a `mode` or `form` gives the sort of each place")
    }

    fn take(&mut self, words: &[&str]) -> bool {
        let found = words.contains(&self.text(self.at));
        self.at += usize::from(found);
        found
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    fn here(&self) -> Span {
        let end = self.tokens.last().map_or(self.name, |last| last.span).after();
        self.tokens.get(self.at).map_or(end, |token| token.span)
    }

    fn expected(&self, expected: &str) -> Diagnostic {
        let message = match self.text(self.at) {
            "" => "this rule ends too soon".to_owned(),
            text => format!("unexpected {}", quoted(text)),
        };
        Diagnostic::error(self.source, self.here(), message).label(format!("expected {expected}"))
    }
}
