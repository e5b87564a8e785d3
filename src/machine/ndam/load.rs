//! Gets a file's terms ready to run on a derived machine.

use std::rc::Rc;

use super::derivation::Calculus;
use super::search::{Changed, Search, Workspace};
use super::steps::{Ndam, Phase};
use super::substitution::{Unfolding, fold_in_place};
use crate::machine::store::Heap;
use crate::machine::{Answer, RuleId, StartOptions};
use crate::syntax::Symbol;
use crate::syntax::calculus::{self, Node, Nodes, Program, TermId, Vocabulary};

/// A calculus, with the names in one file of its terms.
pub(super) struct Language {
    pub(super) calculus: Rc<Calculus>,
    pub(super) vocabulary: Vocabulary,
    pub(super) fresh_names: Vec<Symbol>,
}

impl Language {
    pub(super) fn escape(&self, axiom: RuleId, name: Symbol) -> String {
        let (axiom, name) = (&self.calculus.steps[axiom.number()].shown, self.vocabulary.symbols.text(name));
        format!("stuck: rule {axiom} would take {name} out of its binder's scope")
    }

    pub(super) fn answer(&self, nodes: &impl Nodes, term: TermId) -> Answer {
        let (file, symbols) = (&self.calculus.file, &self.vocabulary.symbols);
        let mut nodes = Unfolding::new(&self.calculus.algebra, nodes);
        if let Some(operators) = file.lambda {
            return Answer::Lambda(operators.export(|id| nodes.read(id), symbols, term));
        }
        Answer::printed(|style| calculus::print(&file.grammar, |id| nodes.read(id), symbols, term, style))
    }
}

/// Terms that are ready to be run.
pub(super) struct Loaded {
    language: Rc<Language>,
    heap: Heap<Node>,
}

impl Loaded {
    pub(super) fn new(calculus: Rc<Calculus>, Program { mut nodes, mut vocabulary }: Program) -> Self {
        fold_in_place(&calculus.algebra, &mut nodes);
        let fresh_names = calculus.fresh_names.iter().map(|name| vocabulary.intern(name)).collect();
        // Pinned cells are numbered from 0 in order, so each node keeps its id.
        let mut heap: Heap<Node> = Heap::new(nodes.first().copied().unwrap_or_default());
        for node in nodes.into_iter().skip(1) {
            heap.add_pinned(node);
        }
        Self { language: Rc::new(Language { calculus, vocabulary, fresh_names }), heap }
    }

    pub(super) fn start(&self, term: TermId, settings: &StartOptions) -> Ndam {
        let calculus = self.language.calculus.clone();
        let named =
            calculus.strategies.iter().find(|strategy| Some(&strategy.name) == settings.strategy.as_ref());
        let mut search = Search::default();
        search.reset(term);
        Ndam {
            strategy: named.unwrap_or(&calculus.strategies[0]).clone(),
            calculus,
            language: self.language.clone(),
            heap: self.heap.clone(),
            term,
            term_size: self.heap.node(term).size.into(),
            search,
            phase: Phase::Ready,
            changed: Changed::default(),
            workspace: Workspace::default(),
            max_size: settings.max_size,
        }
    }
}
