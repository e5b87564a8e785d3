//! `subset v ::= …` and `context E ::= …`: sets of terms and of contexts, each given by alternatives.

use std::rc::Rc;

use super::declared::Declared;
use super::entries::{Cursor, Word};
use super::tokens::{HOLES, MOST_TOKENS, Reading, RuleReader};
use super::{Condition, Form, Pattern, Relation, Sort, scoping};
use crate::syntax::calculus::{Grammar, Meaning, Slot, SyntaxId, TermSort, Token, Tree};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Span};

const MOST_SETS: usize = 64;
/// The most names that a context takes.
pub(super) const MOST_NAMES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SetId(pub(crate) u8);

impl SetId {
    pub(crate) fn number(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone)]
pub(crate) struct Set {
    /// Its first metavariable.
    pub(crate) name: Rc<str>,
    pub(crate) span: Span,
    pub(crate) description: String,
    pub(crate) is_context: bool,
    pub(crate) sort: TermSort,
    /// The names that a context takes.
    pub(crate) parameters: Vec<Pattern>,
    pub(crate) alternatives: Vec<Alternative>,
    /// The alternatives as the file has them, for printing. A set that the compiler makes up has none.
    pub(crate) written: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Alternative {
    pub(crate) pattern: Pattern,
    pub(crate) conditions: Vec<Condition>,
}

impl Alternative {
    fn written(&self, grammar: &Grammar) -> String {
        let pattern = self.pattern.written(grammar);
        let pattern = if pattern.contains('|') { format!("({pattern})") } else { pattern };
        let conditions: Vec<String> = self.conditions.iter().map(|it| it.written(grammar)).collect();
        if conditions.is_empty() { pattern } else { format!("{pattern} ({})", conditions.join(", ")) }
    }

    /// The `□` or the bare context where its hole lies. A subset's alternatives have none.
    pub(crate) fn hole(&self) -> Option<&Pattern> {
        self.pattern.path_to_hole().map(|path| self.pattern.at(&path))
    }
}

impl Set {
    /// What one member of a subset is called: its comment if that reads "a …", and for `v` "a value".
    pub(crate) fn noun(&self) -> String {
        let is_noun = ["a ", "an "].iter().any(|article| self.description.starts_with(article));
        match &*self.name {
            _ if is_noun && self.description.len() <= 30 => self.description.clone(),
            "v" | "V" => "a value".to_owned(),
            name => format!("in the subset {name}"),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct SetSorts {
    pub(super) own: Option<TermSort>,
    pub(super) holes: Vec<TermSort>,
    /// Of the names that it takes.
    pub(super) names: Vec<Sort>,
}

/// A set whose metavariables are declared, with the cursor just after them.
pub(super) struct Heading<'a> {
    name: Word<'a>,
    is_context: bool,
    cursor: Cursor<'a>,
}

pub(super) fn heading<'a>(
    declared: &mut Declared,
    keyword: Word,
    mut cursor: Cursor<'a>,
) -> Result<Heading<'a>, Diagnostic> {
    if declared.takes_names.len() == MOST_SETS {
        return Err(
            cursor.error(keyword.span, format!("a file may have at most {MOST_SETS} subsets and contexts"))
        );
    }
    let name = cursor.clone().name().ok_or_else(|| cursor.expected("a metavariable"))?;
    let is_context = keyword.text == "context";
    declared.set(if is_context { Sort::Context } else { Sort::Term }, &mut cursor)?;
    Ok(Heading { name, is_context, cursor })
}

/// An alternative that is parsed, and waits for the sorts of all the sets.
struct Parsed {
    set: usize,
    tokens: Vec<Token>,
    tree: Tree,
    root: SyntaxId,
    /// Where its conditions start.
    end: usize,
}

#[derive(Clone, Copy)]
enum Hole {
    /// `□`, with the sort of its place if it has one.
    Here(Option<TermSort>),
    In(SetId),
}

impl<'a> RuleReader<'a> {
    pub(super) fn sets(&mut self, headings: &[Heading<'a>]) -> Result<Vec<Set>, Diagnostic> {
        let (mut sets, mut parsed): (Vec<Set>, Vec<Parsed>) = Default::default();
        for (set, &Heading { name, is_context, mut cursor }) in headings.iter().enumerate() {
            let parameters = if is_context { self.parameters(set, &mut cursor)? } else { Vec::new() };
            if !(cursor.sign("::=") || cursor.sign("⩴")) {
                return Err(cursor.expected("`::=` and the alternatives"));
            }
            for tokens in self.alternatives(cursor)? {
                let mut reading = self.alternative(&headings[set], &tokens);
                let (tree, root) = reading.parse(reading.start_of_where())?;
                let end = reading.at;
                parsed.push(Parsed { set, tokens, tree, root, end });
            }
            sets.push(Set {
                name: name.text.into(),
                span: name.span,
                description: cursor.entry.description.clone(),
                is_context,
                sort: TermSort::TERM,
                parameters,
                alternatives: Vec::new(),
                written: Vec::new(),
            });
        }
        self.infer_sorts(headings, &parsed);
        self.infer_holes(headings, &parsed)?;
        for Parsed { set, tokens, tree, root, end } in &parsed {
            let mut reading = Reading { at: *end, ..self.alternative(&headings[*set], tokens) };
            let (sort, set) = (self.set_sorts[*set].own, &mut sets[*set]);
            let (pattern, mut conditions) = (reading.term(tree, *root, sort)?, reading.conditions()?);
            scoping::conditions(reading.source, set.parameters.iter().chain([&pattern]), &mut conditions)?;
            let alternative = Alternative { pattern, conditions };
            reading.check_alternative(&alternative)?;
            set.sort = alternative.pattern.class.sort;
            set.written.push(alternative.written(&self.grammar));
            set.alternatives.push(alternative);
        }
        Ok(sets)
    }

    fn alternative<'r>(&'r self, heading: &Heading<'r>, tokens: &'r [Token]) -> Reading<'r> {
        Reading { is_alternative: true, ..self.reading(heading.cursor.source, tokens, heading.name.span) }
    }

    fn parameters(&mut self, set: usize, cursor: &mut Cursor) -> Result<Vec<Pattern>, Diagnostic> {
        let mut parameters: Vec<Pattern> = Vec::new();
        while cursor.sign(if parameters.is_empty() { "(" } else { "," }) {
            let error = cursor.expected("a new metavariable for names or variables");
            let word = cursor.name().and_then(|word| Some((word, self.declared.sort_of(word.text)?)));
            let is_new = |word: &Word| parameters.iter().all(|other| !other.mentions(word.text));
            let (word, sort) =
                word.filter(|(word, sort)| matches!(sort, Sort::Name(_)) && is_new(word)).ok_or(error)?;
            if parameters.len() == MOST_NAMES {
                return Err(cursor.error(word.span, format!("a context may take at most {MOST_NAMES} names")));
            }
            parameters.push(Pattern::leaf(Form::Metavariable(word.text.into(), sort), word.span));
            self.set_sorts[set].names.push(sort);
        }
        if parameters.is_empty() || cursor.sign(")") {
            Ok(parameters)
        } else {
            Err(cursor.expected("`,` or `)`"))
        }
    }

    /// Cuts at each `|` that is outside brackets.
    fn alternatives(&self, cursor: Cursor) -> Result<Vec<Vec<Token>>, Diagnostic> {
        let (mut alternatives, mut depth): (Vec<Vec<Token>>, i32) = (vec![Vec::new()], 0);
        let mut last = cursor.span_of(&cursor.rest[..0]);
        for token in self.tokens_within(cursor, "a grammar", 3 * MOST_TOKENS)? {
            let text = cursor.source.slice(token.span);
            depth += i32::from(matches!(text, "(" | "[")) - i32::from(matches!(text, ")" | "]"));
            match alternatives.last_mut() {
                Some(current) if current.len() == MOST_TOKENS => {
                    return Err(cursor
                        .error(token.span, format!("an alternative may have at most {MOST_TOKENS} tokens")));
                }
                Some(current) if text != "|" || depth > 0 => current.push(token),
                Some(current) if current.is_empty() => {
                    return Err(cursor.error(token.span, "an alternative is missing before this"));
                }
                _ => alternatives.push(Vec::new()),
            }
            last = token.span.after();
        }
        match alternatives.iter().any(Vec::is_empty) {
            true => Err(cursor.error(last, "this ends too soon").label("expected an alternative")),
            false => Ok(alternatives),
        }
    }

    /// A set has the sort of its first alternative that shows one. Lone names and integers are the last resort.
    fn infer_sorts(&mut self, headings: &[Heading<'a>], parsed: &[Parsed]) {
        loop {
            let unknown = || parsed.iter().filter(|it| self.set_sorts[it.set].own.is_none());
            let evident = unknown().find_map(|it| {
                Some((
                    it.set,
                    self.alternative(&headings[it.set], &it.tokens).evident_sort(&it.tree, it.root)?,
                ))
            });
            let guessed = || {
                let lone = unknown().find_map(|it| {
                    let lone =
                        self.alternative(&headings[it.set], &it.tokens).term(&it.tree, it.root, None).ok()?;
                    matches!(lone.form, Form::Operator(_)).then_some((it.set, lone.class.sort))
                });
                lone.or(unknown().next().map(|it| (it.set, TermSort::TERM)))
            };
            let Some((set, sort)) = evident.or_else(guessed) else { return };
            self.set_sorts[set].own = Some(sort);
        }
    }

    fn infer_holes(&mut self, headings: &[Heading<'a>], parsed: &[Parsed]) -> Result<(), Diagnostic> {
        let mut holes: Vec<(usize, Hole)> = Vec::new();
        for Parsed { set, tokens, tree, root, .. } in parsed {
            let (reading, mut found) = (self.alternative(&headings[*set], tokens), Vec::new());
            reading.find_holes(tree, *root, self.set_sorts[*set].own, &mut found);
            let (name, whole) = (headings[*set].name.text, tree.get(*root).span);
            match (headings[*set].is_context, &found[..]) {
                (false, []) => {}
                (true, [(hole, _)]) => holes.push((*set, *hole)),
                (false, [(_, span), ..]) => {
                    return Err(reading
                        .error(*span, format!("the subset {} has a hole", quoted(name)))
                        .hint("declare it with `context`, or put a term in the hole: `E[t]`"));
                }
                (true, []) => {
                    return Err(reading
                        .error(whole, format!("this alternative of {} has no hole", quoted(name)))
                        .hint(format!("write `{name}` where the search goes on; an alternative with a `|` of its own needs brackets")));
                }
                (true, [(_, first), (_, second), ..]) => {
                    return Err(reading
                        .error(*second, format!("this alternative of {} has two holes", quoted(name)))
                        .related(*first, "the first is here")
                        .hint("give each hole an alternative of its own, with a term in the other place"));
                }
            }
        }
        for (set, hole) in headings.iter().flat_map(|_| &holes) {
            let sorts: Vec<TermSort> = match *hole {
                Hole::Here(sort) => sort.or(self.set_sorts[*set].own).into_iter().collect(),
                Hole::In(inner) => self.set_sorts[inner.number()].holes.clone(),
            };
            let known = &mut self.set_sorts[*set].holes;
            known.extend(sorts.into_iter().filter(|sort| !known.contains(sort)).collect::<Vec<TermSort>>());
        }
        Ok(())
    }
}

impl Reading<'_> {
    fn find_holes(&self, tree: &Tree, id: SyntaxId, sort: Option<TermSort>, found: &mut Vec<(Hole, Span)>) {
        let (syntax, declared) = (tree.get(id), self.reader.declared);
        match syntax.meaning {
            Meaning::Atom | Meaning::ContextWithNames { is_plugged: false, .. } => {
                let word = self.source.slice(syntax.token(0, self.tokens).span);
                let context =
                    declared.class_of(word).set.filter(|_| declared.sort_of(word) == Some(Sort::Context));
                let hole = (HOLES.contains(&word) || matches!(word, "•" | "[]")).then_some(Hole::Here(sort));
                found.extend(hole.or(context.map(Hole::In)).map(|hole| (hole, syntax.span)));
            }
            Meaning::Plug => self.find_holes(tree, syntax.child(1), None, found),
            Meaning::ContextWithNames { names, .. } => {
                self.find_holes(tree, syntax.child(usize::from(names) + 1), None, found)
            }
            Meaning::Operator(operator) => {
                for (at, slot) in self.reader.grammar.operator(operator).slots.iter().enumerate() {
                    match *slot {
                        Slot::Term { sort, .. } if sort != TermSort::INTEGER => {
                            self.find_holes(tree, syntax.child(at), Some(sort), found);
                        }
                        _ => {}
                    }
                }
            }
            Meaning::Brackets | Meaning::Substitution | Meaning::EmptyMap | Meaning::Entry { .. } => {}
        }
    }

    fn check_alternative(&self, Alternative { pattern, conditions }: &Alternative) -> Result<(), Diagnostic> {
        scoping::matchable(self.source, &self.reader.grammar, pattern)?;
        pattern.all().try_for_each(|part| self.check_names_given(part))?;
        for condition in conditions {
            let hint = match (condition.relation, &condition.right.form) {
                (Relation::Fresh, _) | (_, Form::Update) => {
                    "an alternative only tests; `fresh` and updates belong in a rule"
                }
                (Relation::BoundBy | Relation::Equal(Sort::Context), _) => {
                    "all binders are distinct, so a name never clashes with those that a context binds"
                }
                _ if pattern.form == Form::Hole => "put the condition on the rules that use this context",
                _ => continue,
            };
            return Err(self
                .error(condition.left.span, "an alternative cannot have this condition")
                .hint(hint));
        }
        Ok(())
    }
}
