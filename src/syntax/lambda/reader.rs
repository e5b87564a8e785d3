//! Reads a whole file: the prelude, then each definition and term in turn.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ast::Name;
use super::{Dictionary, Index, Node, NodeId, Nodes, Term, items, lexer, parser, resolver};
use crate::syntax::document::{MOST_NODES, MOST_WARNINGS};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Document, Item, Prelude, Reading, Source, Span, Symbol, Symbols};

const PRELUDE: &str = include_str!("prelude.lam");

pub(crate) fn read(source: &Source, reading: &Reading) -> Result<Document<Term>, Diagnostic> {
    let mut reader = Reader { max_size: MOST_NODES, ..Reader::default() };
    if reading.prelude != Prelude::None {
        reader.file(&Source::new("prelude", PRELUDE), false, Origin::Prelude)?;
    }
    if let Prelude::Recorded(text) = &reading.prelude {
        // Today's prelude may still name a result, but only the recorded one gives meanings.
        reader.in_scope.clear();
        reader.file(&Source::new("recorded prelude", text), false, Origin::Prelude)?;
    }
    reader.warnings.clear();
    reader.max_size = reading.max_size.min(MOST_NODES);
    let roots = reader.file(source, reading.letters, Origin::File)?;
    if roots.is_empty() {
        let has_definitions = reader.definitions.iter().any(|definition| definition.origin == Origin::File);
        return Err(Diagnostic::no_term(source, has_definitions));
    }
    let prelude_used = reader.prelude_used();
    let (nodes, symbols) = (Rc::new(reader.nodes), Rc::new(reader.symbols));
    let term = |root: NodeId| Term::new(nodes.clone(), symbols.clone(), root);
    let current = |(at, definition): &(usize, &Definition)| {
        reader.in_scope.get(&definition.name).is_none_or(|latest| latest.0 == *at)
    };
    let mut entries: Vec<&Definition> =
        reader.definitions.iter().enumerate().filter(current).map(|entry| entry.1).collect();
    // The file's own names first, the latest leading; then the prelude's, however that was loaded.
    entries.reverse();
    entries.sort_by_key(|definition| {
        (definition.origin == Origin::Prelude).then(|| symbols.text(definition.name))
    });
    let entries =
        entries.iter().map(|definition| (symbols.text(definition.name).clone(), term(definition.root)));
    let dictionary = Some(Rc::new(Dictionary::new(entries.collect())));
    Ok(Document { items: roots, warnings: reader.warnings, prelude_used, dictionary }.map(term))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Prelude,
    File,
}

#[derive(Clone, Copy)]
struct DefinitionId(usize);

struct Definition {
    name: Symbol,
    root: NodeId,
    origin: Origin,
    /// Kept for the prelude only: the text, and the definitions that it needs.
    text: String,
    needs: Vec<DefinitionId>,
}

#[derive(Default)]
pub(super) struct Reader {
    pub(super) nodes: Nodes,
    pub(super) symbols: Symbols,
    max_size: u64,
    definitions: Vec<Definition>,
    in_scope: FxHashMap<Symbol, DefinitionId>,
    uses: Vec<DefinitionId>,
    first_free_use: FxHashMap<Symbol, Span>,
    free_indices: FxHashMap<u32, Symbol>,
    numerals: FxHashMap<Symbol, NodeId>,
    /// `x`, `f x`, `f (f x)`, …: all numerals share one chain, so a file of many stays small.
    iterates: Vec<NodeId>,
    fixed_point: Option<NodeId>,
    warnings: Vec<Diagnostic>,
}

impl Reader {
    fn file(
        &mut self,
        source: &Source,
        letters: bool,
        origin: Origin,
    ) -> Result<Vec<Item<NodeId>>, Diagnostic> {
        let tokens = lexer::tokens(source, letters)?;
        let mut terms: Vec<Item<NodeId>> = Vec::new();
        self.first_free_use.clear();
        for item in items::split(source, &tokens) {
            let (ast, root) =
                parser::parse(source, &mut self.symbols, &item).map_err(|error| match letters {
                    true => {
                        error.hint("under --letters every letter is a name of its own, in a definition too")
                    }
                    false => error,
                })?;
            let root = resolver::resolve(self, source, &ast, root)?;
            match item.defines {
                Some(name) => self.define(source, name, item.span, root, origin),
                None => {
                    Diagnostic::check_size(source, item.span, self.nodes.size(root), self.max_size)?;
                    terms.push(Item { span: item.span, value: root });
                }
            }
        }
        Ok(terms)
    }

    fn define(&mut self, source: &Source, name_span: Span, whole: Span, root: NodeId, origin: Origin) {
        let name = self.symbols.intern(source.slice(name_span));
        if let Some(span) = self.first_free_use.remove(&name) {
            let message = format!("{} is a free variable here", quoted(source.slice(span)));
            self.warn(|| {
                Diagnostic::warning(source, span, message).related(name_span, "it is only defined later")
            });
        }
        let (text, needs) = match origin {
            Origin::Prelude => (source.slice(whole).to_owned(), std::mem::take(&mut self.uses)),
            Origin::File => Default::default(),
        };
        let root = self.nodes.add_labelled(root, name);
        self.in_scope.insert(name, DefinitionId(self.definitions.len()));
        self.definitions.push(Definition { name, root, origin, text, needs });
    }

    fn prelude_used(&mut self) -> String {
        let mut used: Vec<bool> = vec![false; self.definitions.len()];
        while let Some(DefinitionId(at)) = self.uses.pop() {
            if !std::mem::replace(&mut used[at], true) {
                self.uses.extend(&self.definitions[at].needs);
            }
        }
        let definitions = self.definitions.iter().zip(used);
        let used = definitions.filter(|(definition, used)| *used && definition.origin == Origin::Prelude);
        used.map(|(definition, _)| format!("{}\n", definition.text)).collect()
    }

    pub(super) fn max_size(&self) -> u64 {
        self.max_size
    }

    pub(super) fn warn(&mut self, warning: impl FnOnce() -> Diagnostic) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning());
        }
    }

    pub(super) fn is_defined(&self, name: Symbol) -> bool {
        self.in_scope.contains_key(&name)
    }

    pub(super) fn file_defines(&self, name: Symbol) -> bool {
        self.in_scope.get(&name).is_some_and(|id| self.definitions[id.0].origin == Origin::File)
    }

    pub(super) fn use_definition(&mut self, name: Symbol) -> Option<NodeId> {
        let id = *self.in_scope.get(&name)?;
        self.uses.push(id);
        Some(self.definitions[id.0].root)
    }

    pub(super) fn free_variable(&mut self, source: &Source, name: Name) -> NodeId {
        if let Entry::Vacant(first) = self.first_free_use.entry(name.symbol) {
            first.insert(name.span);
            if let Some(meant) = self.near_miss(source.slice(name.span)) {
                let message = format!("{} is a free variable", quoted(source.slice(name.span)));
                self.warn(|| {
                    Diagnostic::warning(source, name.span, message).label(format!("did you mean `{meant}`?"))
                });
            }
        }
        self.nodes.add(Node::Free(name.symbol))
    }

    /// A definition that `word` is one slip away from. Short or numbered names are meant as they are.
    fn near_miss(&self, word: &str) -> Option<Rc<str>> {
        const MOST_COMPARED: usize = 300;
        let is_candidate = (4..20).contains(&word.len()) && word.chars().all(char::is_alphabetic);
        let is_cheap = self.first_free_use.len() < MOST_COMPARED;
        let latest =
            self.definitions.iter().rev().take(if is_candidate && is_cheap { MOST_COMPARED } else { 0 });
        let mut names = latest
            .filter(|definition| self.is_defined(definition.name))
            .map(|definition| self.symbols.text(definition.name));
        names.find(|name| name.len() < 22 && strsim::damerau_levenshtein(name, word) == 1).cloned()
    }

    /// The name of a free de Bruijn index, distinct from every name read so far.
    pub(super) fn free_index(&mut self, index: u32) -> Symbol {
        *self.free_indices.entry(index).or_insert_with(|| {
            let mut name = format!("v{index}");
            while self.symbols.find(&name).is_some() {
                name.push('\'');
            }
            self.symbols.intern(&name)
        })
    }

    pub(super) fn numeral(&mut self, digits: Symbol, count: usize) -> NodeId {
        if let Some(&numeral) = self.numerals.get(&digits) {
            return numeral;
        }
        let (f, x) = (self.symbols.intern("f"), self.symbols.intern("x"));
        let function = self.nodes.add(Node::Var(Index(1), f));
        while self.iterates.len() <= count {
            let next = self.iterates.last().map_or(Node::Var(Index(0), x), |&last| Node::App(function, last));
            self.iterates.push(self.nodes.add(next));
        }
        let inner = self.nodes.add(Node::Lam(x, self.iterates[count]));
        let outer = self.nodes.add(Node::Lam(f, inner));
        let numeral = self.nodes.add_labelled(outer, digits);
        self.numerals.insert(digits, numeral);
        numeral
    }

    /// `\f. (\x. x x) (\x. f (x x))`, for a binding that names itself.
    pub(super) fn fixed_point(&mut self) -> NodeId {
        *self.fixed_point.get_or_insert_with(|| {
            let (f, x) = (self.symbols.intern("f"), self.symbols.intern("x"));
            let nodes = &mut self.nodes;
            let (var_f, var_x) = (nodes.add(Node::Var(Index(1), f)), nodes.add(Node::Var(Index(0), x)));
            let doubled = nodes.add(Node::App(var_x, var_x));
            let unrolled = nodes.add(Node::App(var_f, doubled));
            let (left, right) = (nodes.add(Node::Lam(x, doubled)), nodes.add(Node::Lam(x, unrolled)));
            let body = nodes.add(Node::App(left, right));
            let combinator = nodes.add(Node::Lam(f, body));
            // Not `Y`: the user may have defined that, and the prelude's is another term.
            nodes.add_labelled(combinator, self.symbols.intern("rec"))
        })
    }
}
