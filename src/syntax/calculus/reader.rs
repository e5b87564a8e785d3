//! Reads a file of terms and definitions in a calculus's own notation.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{
    Grammar, Kind, MOST_PARTS, Meaning, Name, NameSort, Node, Nodes, OperatorId, OperatorKind, Parser, Part,
    Program, Slot, Syntax, SyntaxId, TermId, TermSort, Token, Tree, integer, is_integer,
};
use crate::syntax::document::MOST_WARNINGS;
use crate::syntax::text::quoted;
use crate::syntax::words::{skip_blank, stem, stray};
use crate::syntax::{Diagnostic, Document, Item, Source, Span, Symbol};

/// How many of a definition's free names are watched for a binder that seems to capture them.
const MOST_WATCHED: usize = 16;
const DEFINES: [&str; 3] = ["=", ":=", "≔"];

pub(crate) fn read(
    grammar: &Grammar,
    source: &Source,
    max_size: u64,
) -> Result<(Program, Document<TermId>), Diagnostic> {
    let tokens = tokens(grammar, source)?;
    let text = |at: usize| tokens.get(at).map(|token| source.slice(token.span));
    let signs: Vec<&str> = DEFINES.into_iter().filter(|sign| !grammar.follows_a_name(sign)).collect();
    let defines =
        |at: usize| text(at + 1).is_some_and(|sign| signs.contains(&sign)) && tokens[at].kind == Kind::Name;
    let mut parser = Parser::new(grammar, source, &tokens);
    let mut reader = Reader::new(grammar, source, &tokens);
    let mut items: Vec<Item<TermId>> = Vec::new();
    while let Some(first) = tokens.get(parser.at) {
        if first.kind == Kind::Name && text(parser.at) == Some("let") && defines(parser.at + 1) {
            parser.at += 1;
        }
        let defined = defines(parser.at).then(|| tokens[parser.at].span);
        parser.at += if defined.is_some() { 2 } else { 0 };
        let syntax = parser.term()?;
        let span = first.span.to(tokens[parser.at - 1].span);
        match tokens.get(parser.at) {
            Some(_) if text(parser.at) == Some(";") => parser.at += 1,
            Some(next) if !source.starts_line(next.span) => {
                return Err(parser.unexpected("an operator, or the end of the term").hint(forms(grammar)));
            }
            _ => {}
        }
        let term = reader.resolve(&std::mem::take(&mut parser.tree), syntax, defined)?;
        match defined {
            Some(name) => reader.define(name, term),
            None => {
                Diagnostic::check_size(source, span, reader.program.nodes.node(term).size.into(), max_size)?;
                items.push(Item { span, value: term });
            }
        }
    }
    if items.is_empty() {
        return Err(Diagnostic::no_term(source, !reader.definitions.is_empty()));
    }
    Ok((reader.program, Document { warnings: reader.warnings, ..Document::new(items) }))
}

fn forms(grammar: &Grammar) -> String {
    let written = grammar.operators.iter().filter(|operator| operator.kind != OperatorKind::Integer);
    let forms: Vec<String> = written.map(|operator| operator.written()).collect();
    format!("the terms of this calculus are {}", forms.join(", "))
}

fn tokens(grammar: &Grammar, source: &Source) -> Result<Vec<Token>, Diagnostic> {
    let mut lexicon = grammar.lexicon.clone();
    for sign in DEFINES.into_iter().chain([";"]) {
        lexicon.literal(sign);
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = skip_blank(source, source.text())?;
    while !rest.is_empty() {
        let (kind, length) = lexicon.token(rest).ok_or_else(|| stray(source, rest).hint(forms(grammar)))?;
        tokens.push(Token { kind, span: source.span_of(&rest[..length]) });
        rest = skip_blank(source, &rest[length..])?;
    }
    Ok(tokens)
}

type SortedName = (NameSort, Symbol);

struct Definition {
    span: Span,
    term: TermId,
    free: Vec<SortedName>,
}

enum Task {
    Visit(SyntaxId, TermSort),
    Integer(Span),
    Enter(SortedName),
    Leave(SortedName),
    Build(SyntaxId, OperatorId),
    BuildMap(SyntaxId, TermSort),
}

struct Reader<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    tokens: &'a [Token],
    program: Program,
    definitions: FxHashMap<Symbol, Definition>,
    /// The levels of the binders in scope that have each name, innermost last.
    bound: FxHashMap<SortedName, Vec<u32>>,
    depth: u32,
    /// Some of the free names of the item being read.
    free: Vec<SortedName>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn new(grammar: &'a Grammar, source: &'a Source, tokens: &'a [Token]) -> Self {
        Self {
            grammar,
            source,
            tokens,
            program: Program::default(),
            definitions: FxHashMap::default(),
            bound: FxHashMap::default(),
            depth: 0,
            free: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn define(&mut self, name: Span, term: TermId) {
        let (span, name) = (name, self.symbol(name));
        if let Some(first) = self.definitions.get(&name).filter(|_| self.warnings.len() < MOST_WARNINGS) {
            self.warnings.push(Diagnostic::defined_twice(self.source, first.span, span));
        }
        let label = self.program.vocabulary.add_label(name);
        let mut labelled: Node = *self.program.nodes.node(term);
        labelled.label = label;
        let term = self.program.nodes.keep(labelled);
        self.definitions.insert(name, Definition { span, term, free: std::mem::take(&mut self.free) });
    }

    /// Turns names into indices and definitions into their terms.
    fn resolve(&mut self, tree: &Tree, root: SyntaxId, defined: Option<Span>) -> Result<TermId, Diagnostic> {
        let mut tasks: Vec<Task> =
            vec![Task::Visit(root, self.sort_of_item(tree.get(root), defined.is_some()))];
        let mut built: Vec<TermId> = Vec::new();
        self.free.clear();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id, sort) => built.extend(self.visit(tree, id, sort, defined, &mut tasks)?),
                Task::Integer(span) => built.push(self.integer(span, TermSort::INTEGER)?),
                Task::BuildMap(id, sort) => {
                    let map = self.map(&tree.entries(id, self.source)?, sort, &mut built)?;
                    built.push(map);
                }
                Task::Enter(name) => {
                    self.bound.entry(name).or_default().push(self.depth);
                    self.depth += 1;
                }
                Task::Leave(name) => {
                    self.bound.get_mut(&name).and_then(Vec::pop);
                    self.depth -= 1;
                }
                Task::Build(id, operator) => {
                    let mut parts = [Part::default(); MOST_PARTS];
                    for (at, slot) in self.grammar.operator(operator).slots.iter().enumerate().rev() {
                        let mut symbol = || self.symbol(tree.get(id).token(at, self.tokens).span);
                        parts[at] = match *slot {
                            Slot::Term { .. } => Part::of_term(built.pop().unwrap_or_default()),
                            Slot::Binder(_) => Part::of_hint(symbol()),
                            Slot::Name(sort) => {
                                let name = (sort, symbol());
                                Part::of_name(self.name(name))
                            }
                        };
                    }
                    built.push(self.program.nodes.build(self.grammar, operator, parts));
                }
            }
        }
        Ok(built.pop().unwrap_or_default())
    }

    /// A definition may be of any sort, and a term to run of those that the rules take.
    fn sort_of_item(&mut self, syntax: Syntax, is_definition: bool) -> TermSort {
        let grammar = self.grammar;
        let first_with = |kind: OperatorKind| {
            let mut sorts = grammar.roots.iter().copied().chain(grammar.operators.iter().map(|it| it.sort));
            sorts.find(|sort| grammar.find(*sort, kind).is_some())
        };
        let own = match syntax.meaning {
            Meaning::Operator(operator) => Some(grammar.operator(operator).sort),
            Meaning::EmptyMap | Meaning::Entry { .. } => first_with(OperatorKind::EmptyMap),
            _ if is_integer(self.source.slice(syntax.span)) => first_with(OperatorKind::LoneInteger),
            _ => {
                let name = self.symbol(syntax.span);
                self.definitions.get(&name).map(|definition| self.sort_of(definition.term))
            }
        };
        own.filter(|sort| is_definition || grammar.roots.contains(sort)).unwrap_or(grammar.roots[0])
    }

    fn sort_of(&self, term: TermId) -> TermSort {
        self.grammar.operator(self.program.nodes.node(term).operator).sort
    }

    /// Gives the term if it is a single word, and otherwise schedules its parts.
    fn visit(
        &mut self,
        tree: &Tree,
        id: SyntaxId,
        sort: TermSort,
        defined: Option<Span>,
        tasks: &mut Vec<Task>,
    ) -> Result<Option<TermId>, Diagnostic> {
        let (syntax, grammar) = (tree.get(id), self.grammar);
        match syntax.meaning {
            Meaning::Operator(operator) if grammar.operator(operator).sort == sort => {
                self.schedule(tree, id, operator, tasks);
            }
            _ if grammar.lexicon.has_integers && is_integer(self.source.slice(syntax.span)) => {
                return self.integer(syntax.span, sort).map(Some);
            }
            Meaning::Operator(operator) => {
                return Err(self.ill_sorted(
                    syntax.span,
                    &grammar.describe(grammar.operator(operator).sort),
                    sort,
                ));
            }
            Meaning::EmptyMap | Meaning::Entry { .. } => {
                let entries = tree.entries(id, self.source)?;
                let (_, values) =
                    grammar.map_sorts(sort).ok_or_else(|| self.ill_sorted(syntax.span, "a map", sort))?;
                tasks.push(Task::BuildMap(id, sort));
                tasks.extend(entries.iter().rev().map(|entry| Task::Visit(entry.child(1), values)));
            }
            _ => return self.atom(syntax.span, sort, defined).map(Some),
        }
        Ok(None)
    }

    fn ill_sorted(&self, span: Span, found: &str, wanted: TermSort) -> Diagnostic {
        let own = self.grammar.operators.iter().filter(|operator| operator.sort == wanted);
        let forms: Vec<String> = own.map(|operator| operator.written()).collect();
        Diagnostic::error(
            self.source,
            span,
            format!("sort error: {} is {found}", quoted(self.source.slice(span))),
        )
        .label(format!("what stands here must be {}", self.grammar.describe(wanted)))
        .hint(format!("check the brackets; the forms that fit here are {}", forms.join(", ")))
    }

    fn integer(&mut self, span: Span, sort: TermSort) -> Result<TermId, Diagnostic> {
        let (grammar, value) = (self.grammar, integer(self.source, span)?);
        let lone = grammar.find(sort, OperatorKind::LoneInteger);
        let literal = grammar.find(TermSort::INTEGER, OperatorKind::Integer);
        let literal = literal.filter(|_| lone.is_some() || sort == TermSort::INTEGER);
        let literal = literal.ok_or_else(|| self.ill_sorted(span, "an integer", sort))?;
        let term = self.program.nodes.build_integer(grammar, literal, value);
        Ok(lone.map_or(term, |lone| self.with_parts(lone, &[Part::of_term(term)])))
    }

    /// Takes the values from the end of `built`.
    fn map(
        &mut self,
        written: &[Syntax],
        sort: TermSort,
        built: &mut Vec<TermId>,
    ) -> Result<TermId, Diagnostic> {
        let (keys, _) = self.grammar.map_sorts(sort).unwrap_or((NameSort(0), sort));
        let mut entries: Vec<(Part, TermId, Span)> = Vec::new();
        for (entry, value) in written.iter().zip(built.split_off(built.len() - written.len())) {
            let span = entry.token(0, self.tokens).span;
            let key = (keys, self.symbol(span));
            entries.push((Part::of_name(self.name(key)), value, span));
        }
        // In this order each entry goes in at the front.
        entries.sort_by_key(|(key, ..)| *key);
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let message = format!("this map has the key {} twice", quoted(self.source.slice(pair[1].2)));
            return Err(Diagnostic::error(self.source, pair[1].2, message).related(pair[0].2, "first here"));
        }
        let [empty, entry] = [OperatorKind::EmptyMap, OperatorKind::Entry]
            .map(|kind| self.grammar.find(sort, kind).unwrap_or_default());
        let empty = self.with_parts(empty, &[]);
        Ok(entries.into_iter().fold(empty, |rest, (key, value, _)| {
            self.with_parts(entry, &[key, Part::of_term(value), Part::of_term(rest)])
        }))
    }

    fn with_parts(&mut self, operator: OperatorId, given: &[Part]) -> TermId {
        let mut parts = [Part::default(); MOST_PARTS];
        parts[..given.len()].copy_from_slice(given);
        self.program.nodes.build(self.grammar, operator, parts)
    }

    fn schedule(&mut self, tree: &Tree, id: SyntaxId, operator: OperatorId, tasks: &mut Vec<Task>) {
        tasks.push(Task::Build(id, operator));
        let (syntax, operator) = (tree.get(id), self.grammar.operator(operator));
        for (at, binders) in operator.subterms().rev() {
            let names = binders.slots().filter_map(|slot| match operator.slots[slot] {
                Slot::Binder(sort) => Some((sort, self.symbol(syntax.token(slot, self.tokens).span))),
                _ => None,
            });
            let names: Vec<SortedName> = names.collect();
            tasks.extend(names.iter().copied().map(Task::Leave));
            tasks.extend(match operator.slots[at] {
                Slot::Term { sort: TermSort::INTEGER, .. } => {
                    Some(Task::Integer(syntax.token(at, self.tokens).span))
                }
                Slot::Term { sort, .. } => Some(Task::Visit(syntax.child(at), sort)),
                Slot::Name(_) | Slot::Binder(_) => None,
            });
            tasks.extend(names.into_iter().rev().map(Task::Enter));
        }
    }

    /// A name on its own: a bound variable, else a definition, else a free variable.
    fn atom(&mut self, span: Span, sort: TermSort, defined: Option<Span>) -> Result<TermId, Diagnostic> {
        let (symbol, text, grammar) = (self.symbol(span), self.source.slice(span), self.grammar);
        let lone = grammar.operator_ids().filter(|id| grammar.operator(*id).sort == sort);
        let lone = lone.filter_map(|id| Some((id, (grammar.operator(id).lone_name()?, symbol))));
        let is_spelt_like = |names: NameSort| {
            grammar.name_letters.iter().any(|(letter, sort)| *sort == names && stem(letter) == stem(text))
        };
        let variable =
            lone.max_by_key(|(id, name)| (self.level(*name), is_spelt_like(name.0), Reverse(id.0)));
        if variable.is_none_or(|(_, name)| self.level(name).is_none()) {
            if defined.is_some_and(|name| self.source.slice(name) == text) {
                return Err(Diagnostic::error(self.source, span, format!("{} names itself", quoted(text)))
                    .hint("a definition is expanded where it is used, so it cannot be recursive"));
            }
            if let Some(term) = self.expand(symbol, span) {
                return match self.sort_of(term) {
                    found if found == sort => Ok(term),
                    found => Err(self.ill_sorted(span, &grammar.describe(found), sort)),
                };
            }
        }
        let Some((operator, name)) = variable else {
            if grammar.operators.iter().any(|operator| operator.lone_name().is_some()) {
                return Err(self.ill_sorted(span, "a name, and no definition", sort));
            }
            return Err(Diagnostic::error(self.source, span, format!("{} is not defined", quoted(text)))
                .label("this calculus has no variables"));
        };
        let name = Part::of_name(self.name(name));
        Ok(self.with_parts(operator, &[name]))
    }

    fn expand(&mut self, name: Symbol, span: Span) -> Option<TermId> {
        let definition = self.definitions.get(&name)?;
        let (term, free) = (definition.term, definition.free.clone());
        let hidden = free.iter().find(|name| self.level(**name).is_some());
        if let Some(&(_, hidden)) = hidden.filter(|_| self.warnings.len() < MOST_WARNINGS) {
            let hidden = quoted(self.program.vocabulary.symbols.text(hidden));
            let message = format!("the {hidden} in {} stays free here", quoted(self.source.slice(span)));
            let warning = Diagnostic::warning(self.source, span, message);
            self.warnings.push(warning.hint("a binder never captures the names inside a definition"));
        }
        free.into_iter().for_each(|name| self.watch(name));
        Some(term)
    }

    fn name(&mut self, name: SortedName) -> Name {
        match self.level(name) {
            Some(level) => Name::Index(self.depth - 1 - level),
            None => {
                self.watch(name);
                Name::Free(self.program.vocabulary.free_name(name.0, name.1))
            }
        }
    }

    fn watch(&mut self, name: SortedName) {
        if self.free.len() < MOST_WATCHED && !self.free.contains(&name) {
            self.free.push(name);
        }
    }

    fn level(&self, name: SortedName) -> Option<u32> {
        self.bound.get(&name)?.last().copied()
    }

    fn symbol(&mut self, span: Span) -> Symbol {
        self.program.vocabulary.intern(&self.source.name_at(span))
    }
}
