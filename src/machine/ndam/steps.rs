//! The derived machine. Its state is a term, and a search in it: a focus, a mode with its arguments,
//! a stack of the rules that led there, and the annotations that say what has failed already.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::derivation::{Calculus, Effect, Tactic};
use super::search::{Changed, Search, Workspace};
use super::substitution::{Failure, PATIENCE, Unfolding, fold_in_place};
use crate::machine::store::{Cell, Heap, Ref};
use crate::machine::{Answer, Machine, Move, RuleId, Settings, TooBig};
use crate::syntax::Symbol;
use crate::syntax::calculus::{self, Node, Nodes, Program, TermId, Vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// `zs`: between two searches.
    Ready,
    Forward,
    Backward,
    /// `nf`.
    Final,
    /// This axiom would have used the name outside its binder, so it has no result.
    Stuck(RuleId, Symbol),
}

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
        let mut nodes = Unfolding::new(&file.grammar, nodes);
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
        fold_in_place(&calculus.file.grammar, &mut nodes);
        let fresh_names = calculus.fresh_names.iter().map(|name| vocabulary.intern(name)).collect();
        // Pinned cells are numbered from 0 in order, so each node keeps its id.
        let mut heap: Heap<Node> = Heap::new(nodes.first().copied().unwrap_or_default());
        for node in nodes.into_iter().skip(1) {
            heap.add_pinned(node);
        }
        Self { language: Rc::new(Language { calculus, vocabulary, fresh_names }), heap }
    }

    pub(super) fn start(&self, term: TermId, settings: &Settings) -> Ndam {
        let calculus = self.language.calculus.clone();
        let named = calculus.tactics.iter().find(|tactic| Some(&tactic.name) == settings.strategy.as_ref());
        let mut search = Search::default();
        search.reset(term);
        Ndam {
            tactic: named.unwrap_or(&calculus.tactics[0]).clone(),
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

#[derive(Clone)]
pub(super) struct Ndam {
    pub(super) calculus: Rc<Calculus>,
    pub(super) tactic: Rc<Tactic>,
    pub(super) language: Rc<Language>,
    pub(super) heap: Heap<Node>,
    pub(super) term: TermId,
    term_size: u64,
    pub(super) search: Search,
    pub(super) phase: Phase,
    pub(super) changed: Changed,
    workspace: Workspace,
    pub(super) max_size: u64,
}

impl Machine for Ndam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let (calculus, search) = (&*self.calculus, &self.search);
        let only = match self.phase {
            Phase::Forward => {
                let mut any = false;
                for &rule in &self.tactic.candidates(search.spot.row).rules {
                    if self.applies(rule) {
                        any = true;
                        take(Move::by(rule))?;
                    }
                }
                (!any).then(|| calculus.tau())
            }
            Phase::Backward if search.stack.len() == 0 => Some(calculus.nf()),
            Phase::Backward => Some(calculus.backward(search.spot.via)),
            Phase::Ready => Some(calculus.init()),
            Phase::Final | Phase::Stuck(..) => None,
        };
        only.map_or(ControlFlow::Continue(()), |rule| take(Move::by(rule)))
    }

    #[inline(always)]
    fn step(&mut self, Move { rule, .. }: Move) -> Result<(), TooBig> {
        let (calculus, search) = (&*self.calculus, &mut self.search);
        let (grammar, effect) =
            (&calculus.file.grammar, calculus.rules.get(rule.number()).map(|rule| &rule.effect));
        match (effect, self.phase) {
            // ρ
            (Some(Effect::Search(premise)), _) => {
                search.advance(rule, premise, grammar, &self.tactic, &mut Lasting(&mut self.heap));
                if self.heap.is_due() {
                    self.collect();
                }
            }
            // ρ, an axiom
            (Some(Effect::Give(_)), _) => return self.reduce(rule),
            // tau
            (None, Phase::Forward) => {
                search.annotate(&calculus.keys[search.spot.mode.number()], grammar, &self.heap);
                self.phase = Phase::Backward;
            }
            // nf
            (None, Phase::Backward) if search.stack.len() == 0 => self.phase = Phase::Final,
            // -ρ
            (None, Phase::Backward) => {
                search.retreat(calculus, calculus.keeps_lists);
                self.phase = Phase::Forward;
            }
            // init
            (None, _) => {
                search.start(calculus, &self.tactic, &mut Lasting(&mut self.heap));
                self.phase = Phase::Forward;
            }
        }
        Ok(())
    }

    /// The term's nodes, the rules on the stack and the annotations.
    #[inline(always)]
    fn size(&self) -> u64 {
        self.term_size + self.search.stack.len() as u64 + self.search.annotation_count()
    }
}

impl Ndam {
    /// The steps since the last reduction, `init` included.
    pub(super) fn steps_in_search(&self) -> u64 {
        // Each annotation took a step in, a `tau` and a step out; the stack's rules have only gone in.
        let (annotations, depth) = (self.search.annotation_count(), self.search.stack.len() as u64);
        match self.phase {
            Phase::Ready => 0,
            Phase::Forward => 1 + depth + 3 * annotations,
            Phase::Backward => depth + 3 * annotations - 1,
            Phase::Final => 3 * annotations,
            Phase::Stuck(..) => 2 + depth + 3 * annotations,
        }
    }

    #[inline(always)]
    fn applies(&self, rule: RuleId) -> bool {
        let (rule, grammar) = (&self.calculus.rules[rule.number()], &self.calculus.file.grammar);
        self.search.fits(rule, grammar, &self.heap)
            && !matches!(&rule.effect, Effect::Search(premise) if self.search.has_tried(premise, grammar, &self.heap))
    }

    /// At most once within a search, since what it unfolds from then on is old at once.
    #[cold]
    #[inline(never)]
    fn collect(&mut self) {
        let parents = self.changed.parts.iter_mut().flatten().map(|(parent, _)| parent);
        let own: Vec<&mut TermId> = parents.chain([&mut self.term]).collect();
        let terms = own.iter().map(|term| **term).chain(self.search.terms());
        let mut roots: Vec<Ref> = terms.map(|term| Ref::from_bits(term.0)).collect();
        self.heap.collect_if_due(&mut roots);
        let mut moved = roots.into_iter().map(|root| TermId(root.bits()));
        own.into_iter().zip(&mut moved).for_each(|(term, moved)| *term = moved);
        self.search.move_terms(moved);
    }

    #[inline(never)]
    fn reduce(&mut self, rule: RuleId) -> Result<(), TooBig> {
        let Effect::Give(template) = &self.calculus.rules[rule.number()].effect else { return Ok(()) };
        let language = (&self.calculus.file.grammar, &self.language.fresh_names[..]);
        let reduct = match self.search.contract(
            template,
            language,
            &mut self.heap,
            &mut self.workspace,
            (PATIENCE, self.max_size),
        ) {
            Ok(reduct) => reduct,
            Err(Failure::TooBig) => return Err(TooBig),
            Err(Failure::Escapes(name)) => {
                self.phase = Phase::Stuck(rule, name);
                return Ok(());
            }
        };
        (self.term, self.changed, self.phase) = (reduct.term, reduct.changed, Phase::Ready);
        self.term_size = self.heap.node(self.term).size.into();
        self.search.reset(self.term);
        if self.heap.is_due() {
            self.collect();
        }
        Ok(())
    }
}

impl Cell for Node {
    #[inline(always)]
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        self.map_subterms(|term| TermId(replace(Ref::from_bits(term.0)).bits()))
    }
}

impl Nodes for Heap<Node> {
    #[inline(always)]
    fn node(&self, id: TermId) -> &Node {
        self.get(Ref::from_bits(id.0))
    }

    #[inline(always)]
    fn keep(&mut self, node: Node) -> TermId {
        TermId(self.add(node).bits())
    }
}

/// The heap as a search sees it, which adds the nodes of the closures that it unfolds.
struct Lasting<'a>(&'a mut Heap<Node>);

impl Nodes for Lasting<'_> {
    #[inline(always)]
    fn node(&self, id: TermId) -> &Node {
        self.0.node(id)
    }

    fn keep(&mut self, node: Node) -> TermId {
        TermId(self.0.add_lasting(node).bits())
    }
}
