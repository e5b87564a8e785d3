//! Reads a file of terms and definitions in a calculus's own notation.

use rustc_hash::FxHashMap;

use super::{
    Grammar, Kind, MOST_PARTS, Meaning, Name, NameSort, Node, Nodes, OperatorId, Parser, Part, Program, Slot,
    SyntaxId, TermId, Token, Tree,
};
use crate::syntax::document::MOST_WARNINGS;
use crate::syntax::text::quoted;
use crate::syntax::words::{skip_blank, stray};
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
    let defines =
        |at: usize| text(at + 1).is_some_and(|sign| DEFINES.contains(&sign)) && tokens[at].kind == Kind::Name;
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
    let forms: Vec<String> = grammar.operators.iter().map(|operator| operator.written()).collect();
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
    Visit(SyntaxId),
    Enter(SortedName),
    Leave(SortedName),
    Build(SyntaxId, OperatorId),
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
        let mut tasks: Vec<Task> = vec![Task::Visit(root)];
        let mut built: Vec<TermId> = Vec::new();
        self.free.clear();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) => match tree.get(id).meaning {
                    Meaning::Operator(operator) => self.schedule(tree, id, operator, &mut tasks),
                    _ => built.push(self.atom(tree.get(id).span, defined)?),
                },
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
            tasks.push(Task::Visit(syntax.child(at)));
            tasks.extend(names.into_iter().rev().map(Task::Enter));
        }
    }

    /// A name on its own: a bound variable, else a definition, else a free variable.
    fn atom(&mut self, span: Span, defined: Option<Span>) -> Result<TermId, Diagnostic> {
        let (symbol, text) = (self.symbol(span), self.source.slice(span));
        let variable = self.grammar.variable.and_then(|id| match self.grammar.operator(id).slots[0] {
            Slot::Name(sort) => Some((id, (sort, symbol))),
            _ => None,
        });
        if variable.is_none_or(|(_, name)| self.level(name).is_none()) {
            if defined.is_some_and(|name| self.source.slice(name) == text) {
                return Err(Diagnostic::error(self.source, span, format!("{} names itself", quoted(text)))
                    .hint("a definition is expanded where it is used, so it cannot be recursive"));
            }
            if let Some(term) = self.expand(symbol, span) {
                return Ok(term);
            }
        }
        let Some((operator, name)) = variable else {
            return Err(Diagnostic::error(self.source, span, format!("{} is not defined", quoted(text)))
                .label("this calculus has no variables"));
        };
        let mut parts = [Part::default(); MOST_PARTS];
        parts[0] = Part::of_name(self.name(name));
        Ok(self.program.nodes.build(self.grammar, operator, parts))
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
                Name::Free(name.1)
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
