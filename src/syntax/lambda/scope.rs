//! What the items of a file share: the nodes, the definitions so far, and the warnings.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ast::Name;
use super::dictionary::{self, Dictionary, Encodings};
use super::recursion;
use super::suspicions::{self, Surroundings};
use super::term::{Index, Node, NodeId, Nodes, Term};
use crate::syntax::document::MOST_WARNINGS;
use crate::syntax::{Diagnostic, Document, Item, Source, Span, Symbol, Symbols};

/// So many free names are looked into, each at so many places, and against so many definitions.
const MOST_SUSPECTS: usize = 300;
const MOST_LOOKS: u8 = 4;
const MOST_DEFINITIONS_COMPARED: usize = 300;
/// How many of a definition's free names are watched for a binder that seems to capture them.
const MOST_WATCHED: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Prelude,
    File,
}

#[derive(Clone, Copy)]
struct DefinitionId(usize);

struct Definition {
    name: Name,
    root: NodeId,
    origin: Origin,
    free: Vec<Symbol>,
    /// Kept for the prelude only: the text, and the definitions that it needs.
    text: String,
    needs: Vec<DefinitionId>,
}

struct FreeName {
    first_use: Span,
    looks: u8,
}

#[derive(Default)]
pub(super) struct FileScope {
    pub(super) nodes: Nodes,
    pub(super) symbols: Symbols,
    pub(super) max_size: u64,
    pub(super) has_numerals: bool,
    /// Where the text being read comes from.
    origin: Origin,
    definitions: Vec<Definition>,
    in_scope: FxHashMap<Symbol, DefinitionId>,
    uses: Vec<DefinitionId>,
    free_names: FxHashMap<Symbol, FreeName>,
    free_indices: FxHashMap<u32, Symbol>,
    numerals: FxHashMap<Symbol, NodeId>,
    /// `x`, `f x`, `f (f x)`, …: all numerals share one chain, so a file of many stays small.
    iterates: Vec<NodeId>,
    fixed_point: Option<NodeId>,
    warnings: Vec<Diagnostic>,
    pub(super) item: ItemFacts,
}

/// What has been seen of the item being read.
#[derive(Default)]
pub(super) struct ItemFacts {
    /// Some of its free names.
    free: Vec<Symbol>,
    /// How far its de Bruijn indices reach past all of its binders.
    pub(super) reach: u32,
    has_letters_warning: bool,
}

impl FileScope {
    pub(super) fn start_text(&mut self, origin: Origin) {
        self.origin = origin;
        self.free_names.clear();
    }

    /// The definitions so far can still name a result, but no longer give a name its meaning.
    pub(super) fn hide_definitions(&mut self) {
        self.in_scope.clear();
    }

    pub(super) fn define(&mut self, source: &Source, name: Name, whole: Span, root: NodeId) {
        if let Some(FreeName { first_use, .. }) = self.free_names.remove(&name.symbol) {
            self.warnings.retain(|warning| warning.span() != first_use);
            self.warn(|| suspicions::defined_later(source, first_use, name.span));
        }
        let is_warned_of = self.warnings.last().is_some_and(|warning| warning.span() == name.span);
        if self.file_defines(name.symbol) && !is_warned_of {
            let first = self.definitions[self.in_scope[&name.symbol].0].name.span;
            self.warn(|| Diagnostic::defined_twice(source, first, name.span));
        }
        let (text, needs) = match self.origin {
            Origin::Prelude => (source.slice(whole).to_owned(), std::mem::take(&mut self.uses)),
            Origin::File => Default::default(),
        };
        let (root, free) = (self.nodes.add_labelled(root, name.symbol), std::mem::take(&mut self.item.free));
        self.in_scope.insert(name.symbol, DefinitionId(self.definitions.len()));
        self.definitions.push(Definition { name, root, origin: self.origin, free, text, needs });
    }

    pub(super) fn has_own_definitions(&self) -> bool {
        self.definitions.iter().any(|definition| definition.origin == Origin::File)
    }

    pub(super) fn into_document(mut self, items: Vec<Item<NodeId>>) -> Document<Term> {
        let used = self.used_definitions();
        let from_prelude =
            self.definitions.iter().zip(&used).filter(|(it, used)| **used && it.origin == Origin::Prelude);
        let prelude_used: String =
            from_prelude.map(|(definition, _)| format!("{}\n", definition.text)).collect();
        let is_current = |at: &usize| {
            self.in_scope.get(&self.definitions[*at].name.symbol).is_none_or(|latest| latest.0 == *at)
        };
        // The file's own names first, the latest leading; then the prelude's, however that was loaded.
        let mut order: Vec<usize> = (0..self.definitions.len()).rev().filter(is_current).collect();
        order.sort_by_key(|&at| {
            let Definition { origin, name, .. } = &self.definitions[at];
            (*origin == Origin::Prelude).then(|| self.symbols.text(name.symbol))
        });
        let unfoldings = order.iter().enumerate().map(|(place, &at)| {
            (place < MOST_DEFINITIONS_COMPARED)
                .then(|| recursion::unfoldings(&mut self.nodes, self.definitions[at].root))?
        });
        let unfoldings: Vec<Option<(Vec<NodeId>, usize)>> = unfoldings.collect();

        let (nodes, symbols) = (Rc::new(self.nodes), Rc::new(self.symbols));
        let term = |root: NodeId| Term::new(nodes.clone(), symbols.clone(), root);
        let definitions = order.into_iter().zip(unfoldings).enumerate().map(|(place, (at, unfoldings))| {
            let Definition { name, root, origin, .. } = self.definitions[at];
            dictionary::Definition {
                name: symbols.text(name.symbol).clone(),
                term: term(root),
                is_in_use: (used[at] || origin == Origin::File) && place < MOST_DEFINITIONS_COMPARED,
                recursion: unfoldings
                    .map(|(forms, recurring)| (forms.into_iter().map(term).collect(), recurring)),
            }
        });
        let mut dictionary =
            Dictionary { definitions: definitions.collect(), encodings: Encodings::default() };
        let uses = |names: &[&str]| {
            dictionary.in_use().any(|it| names.iter().any(|name| it.name.eq_ignore_ascii_case(name)))
        };
        dictionary.encodings = Encodings {
            numerals: !self.numerals.is_empty() || uses(&["zero", "succ"]),
            booleans: uses(&["true", "false"]),
            pairs: uses(&["pair"]),
            lists: uses(&["cons"]),
        };
        self.warnings.sort_by_key(Diagnostic::severity);
        let (dictionary, numeral_nodes) = (Some(Rc::new(dictionary)), self.iterates.len() as u64);
        Document { items, warnings: self.warnings, prelude_used, dictionary, numeral_nodes }.map(term)
    }

    /// For each definition, whether the file uses it, directly or not.
    fn used_definitions(&mut self) -> Vec<bool> {
        let mut used: Vec<bool> = vec![false; self.definitions.len()];
        while let Some(DefinitionId(at)) = self.uses.pop() {
            if !std::mem::replace(&mut used[at], true) {
                self.uses.extend(&self.definitions[at].needs);
            }
        }
        used
    }

    pub(super) fn warn(&mut self, warning: impl FnOnce() -> Diagnostic) {
        if self.origin == Origin::File && self.warnings.len() < MOST_WARNINGS {
            let warning = warning();
            if self.warnings.iter().all(|earlier| earlier.summary() != warning.summary()) {
                self.warnings.push(warning);
            }
        }
    }

    /// One such warning is enough for an item.
    pub(super) fn warn_of_letters(&mut self, warning: impl FnOnce() -> Diagnostic) {
        if !std::mem::replace(&mut self.item.has_letters_warning, true) {
            self.warn(warning);
        }
    }

    pub(super) fn is_defined(&self, name: Symbol) -> bool {
        self.in_scope.contains_key(&name)
    }

    pub(super) fn file_defines(&self, name: Symbol) -> bool {
        self.in_scope.get(&name).is_some_and(|id| self.definitions[id.0].origin == Origin::File)
    }

    /// `is_bound` knows the binders around the use.
    pub(super) fn use_definition(
        &mut self,
        source: &Source,
        name: Name,
        is_bound: impl Fn(Symbol) -> bool,
    ) -> Option<NodeId> {
        let id = *self.in_scope.get(&name.symbol)?;
        self.uses.push(id);
        for free in self.definitions[id.0].free.clone() {
            self.watch(free);
            if is_bound(free) {
                let free = self.symbols.text(free).clone();
                self.warn(|| suspicions::stays_free(source, name.span, &free));
            }
        }
        Some(self.definitions[id.0].root)
    }

    /// `binders` are the nearest ones around it.
    pub(super) fn free_variable(
        &mut self,
        source: &Source,
        name: Name,
        binders: impl Iterator<Item = Symbol>,
    ) -> NodeId {
        self.watch(name.symbol);
        let is_cheap = self.free_names.len() < MOST_SUSPECTS;
        let seen = self.free_names.entry(name.symbol).or_insert(FreeName { first_use: name.span, looks: 0 });
        if is_cheap && seen.looks < MOST_LOOKS {
            seen.looks += 1;
            self.look_into(source, name, binders);
        }
        self.nodes.add(Node::Free(name.symbol))
    }

    fn look_into(&mut self, source: &Source, name: Name, binders: impl Iterator<Item = Symbol>) {
        let text = self.symbols.text(name.symbol).clone();
        let bound: Vec<&Rc<str>> = binders.map(|binder| self.symbols.text(binder)).collect();
        let latest = self
            .definitions
            .iter()
            .rev()
            .take(MOST_DEFINITIONS_COMPARED)
            .map(|definition| definition.name.symbol);
        let defined: Vec<&Rc<str>> =
            latest.filter(|&name| self.is_defined(name)).map(|name| self.symbols.text(name)).collect();
        let surroundings = Surroundings { bound: &bound, defined: &defined };
        if let Some(warning) = suspicions::keyword(source, name.span, &text) {
            self.warn(|| warning);
        } else if surroundings.has_every_letter(&text) {
            // A slip in a binder's name looks the same, so both cures are named.
            let meant = surroundings.near_miss(&text).cloned();
            self.warn_of_letters(|| {
                let warning = suspicions::letters_run_together(source, name.span, &text);
                meant.into_iter().fold(warning, suspicions::with_guess)
            });
        } else if let Some(meant) = surroundings.near_miss(&text).cloned() {
            self.warn(|| suspicions::misspelt(source, name.span, &text, meant));
        }
    }

    fn watch(&mut self, name: Symbol) {
        if self.item.free.len() < MOST_WATCHED && !self.item.free.contains(&name) {
            self.item.free.push(name);
        }
    }

    /// The name of a free de Bruijn index, distinct from every name read so far.
    pub(super) fn free_index(&mut self, index: u32) -> Symbol {
        self.item.reach = self.item.reach.max(index.saturating_add(1));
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
