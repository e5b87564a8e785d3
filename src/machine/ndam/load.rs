//! Gets a file's terms ready to run on a derived machine.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::derivation::{Calculus, CompiledRule, Effect, Template};
use super::search::{Changed, PlaceId, Reduct, Rejection, Search, Workspace, any_free_name};
use super::steps::{Ndam, Phase};
use super::store::Pinning;
use super::substitution::{Failure, Unfolding, fold_in_place};
use crate::machine::store::Heap;
use crate::machine::{Answer, RuleId, StartOptions};
use crate::syntax::calculus::{self, Name, Node, Nodes, Program, TermId, Vocabulary};
use crate::syntax::rules::Form;
use crate::syntax::{Diagnostic, Item, Source, Symbol};

/// A calculus, with the names in one file of its terms.
pub(super) struct Language {
    pub(super) calculus: Rc<Calculus>,
    /// `fresh` adds to it. A name means the same in every run, whichever came to it first.
    pub(super) vocabulary: RefCell<Vocabulary>,
    pub(super) fresh_names: Vec<Symbol>,
}

impl Language {
    pub(super) fn text(&self, symbol: Symbol) -> Rc<str> {
        self.vocabulary.borrow().symbols.text(symbol).clone()
    }

    /// What goes wrong with a rule's result: "would take x out of its binder's scope".
    pub(super) fn fault(&self, failure: Failure) -> String {
        match failure {
            Failure::Escapes(name) => format!("would take {} out of its binder's scope", self.text(name)),
            Failure::ReplacesKey => "would put a term for a key of a map".to_owned(),
            Failure::Overflow => "would overflow a 64-bit integer".to_owned(),
            Failure::TooBig => "would pass the size limit (--max-size)".to_owned(),
        }
    }

    pub(super) fn stuck(&self, rule: RuleId, failure: Failure) -> String {
        format!("stuck: rule {} {}", self.calculus.steps[rule.number()].shown, self.fault(failure))
    }

    /// Builds the result of an axiom that applies where the search stands.
    #[inline(always)]
    pub(super) fn contract(
        &self,
        (rule, result): (&CompiledRule, &Template),
        search: &Search,
        nodes: &mut impl Nodes,
        workspace: &mut Workspace,
        limits: (u64, u64),
    ) -> Result<Reduct, Failure> {
        let unused =
            if rule.unused_names.is_empty() { Vec::new() } else { self.unused_names(rule, search, nodes) };
        search.contract(
            result,
            (&self.calculus.algebra, &self.fresh_names, &unused),
            nodes,
            workspace,
            limits,
        )
    }

    /// For each `l fresh`, the first of `l1`, `l2`, … that is neither free in the term nor taken.
    #[cold]
    fn unused_names(&self, rule: &CompiledRule, search: &Search, nodes: &impl Nodes) -> Vec<Symbol> {
        let (mut vocabulary, algebra) = (self.vocabulary.borrow_mut(), &self.calculus.algebra);
        let mut taken: FxHashSet<Rc<str>> = FxHashSet::default();
        any_free_name(algebra, nodes, search.place(PlaceId::ROOT).term, false, |name| {
            if let Name::Free(symbol) = name {
                taken.insert(vocabulary.symbols.text(symbol).clone());
            }
            false
        });
        let names = rule.unused_names.iter().map(|(letter, sort)| {
            let mut candidates = (1_u64..).map(|number| format!("{letter}{number}"));
            let name = candidates
                .find(|name| !taken.contains(&**name) && !algebra.is_reserved(name))
                .unwrap_or_default();
            let word = vocabulary.intern(&name);
            taken.insert(name.into());
            vocabulary.free_name(*sort, word)
        });
        names.collect()
    }

    pub(super) fn answer(&self, nodes: &impl Nodes, term: TermId) -> Answer {
        let (file, symbols) = (&self.calculus.file, &self.vocabulary.borrow().symbols);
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
        Self { language: Rc::new(Language { calculus, vocabulary: vocabulary.into(), fresh_names }), heap }
    }

    /// Applies the entry `start`. A term that is of its result's sort already, such as a printed result, stays as it is.
    pub(super) fn begin(
        &mut self,
        item: &mut Item<TermId>,
        source: &Source,
        max_size: u64,
    ) -> Result<(), Diagnostic> {
        let (calculus, mut search) = (&*self.language.calculus, Search::default());
        let (Some(written), Some(rule @ CompiledRule { effect: Effect::Give(result), .. })) =
            (&calculus.file.loading, &calculus.loading)
        else {
            return Ok(());
        };
        let operator = self.heap.node(item.value).operator;
        if calculus.algebra.operator(operator).sort != written.left.class.sort {
            return Ok(());
        }
        let error = |problem: String| {
            let (left, result) =
                (written.left.written(&calculus.algebra), written.result.written(&calculus.algebra));
            Diagnostic::error(source, item.span, problem)
                .hint(format!("the rule file says `start {left} => {result}`"))
        };
        let mismatch = || error("this term does not match the `start` of its calculus".to_owned());
        let fault = |failure: Failure| error(format!("`start` {}", self.language.fault(failure)));
        if matches!(written.left.form, Form::Operator(own) if own != operator) {
            return Err(mismatch());
        }
        search.stand_on(item.value, &calculus.algebra, &self.heap);
        search.prepare(&rule.tests, calculus, &self.heap);
        search.check(&rule.tests, calculus, &self.heap).map_err(|rejection| match rejection {
            Rejection::Test(_) => mismatch(),
            Rejection::Overflow => fault(Failure::Overflow),
        })?;
        let (nodes, workspace) = (&mut Pinning(&mut self.heap), &mut Workspace::default());
        item.value = self
            .language
            .contract((rule, result), &search, nodes, workspace, (u64::MAX, max_size))
            .map_err(fault)?
            .term;
        Ok(())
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
            fault: None,
            changed: Changed::default(),
            workspace: Workspace::default(),
            max_size: settings.max_size,
        }
    }
}
