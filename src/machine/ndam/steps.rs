//! The derived machine. Its state is a term, and a search in it: a focus, a mode with its arguments,
//! a stack of the rules that led there, and the annotations that say what has failed already.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::derivation::{Calculus, CompiledRule, CompiledStrategy, Effect, Step, Template};
use super::load::Language;
use super::search::{Changed, Reduct, Rejection, Search, Workspace};
use super::store::Lasting;
use super::substitution::{Failure, Unfolding};
use crate::machine::store::Heap;
use crate::machine::{Machine, Measures, Move, RuleId, TooBig};
use crate::syntax::calculus::{Node, Nodes, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// `zs`: between two searches.
    Ready,
    Forward,
    Backward,
    /// `nf`.
    Final,
    /// `nf`, after a search in which this rule matched but had no result.
    Stuck(RuleId, Failure),
}

#[derive(Clone)]
pub(super) struct Ndam {
    pub(super) calculus: Rc<Calculus>,
    pub(super) strategy: Rc<CompiledStrategy>,
    pub(super) language: Rc<Language>,
    pub(super) heap: Heap<Node>,
    pub(super) term: TermId,
    pub(super) term_size: u64,
    pub(super) search: Search,
    pub(super) phase: Phase,
    /// The first rule in this search that matched but had no result.
    pub(super) fault: Option<(RuleId, Failure)>,
    pub(super) changed: Changed,
    pub(super) workspace: Workspace,
    pub(super) max_size: u64,
}

impl Machine for Ndam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let (calculus, search) = (&*self.calculus, &self.search);
        let only = match self.phase {
            Phase::Forward => {
                let mut any = false;
                for &rule in &self.strategy.candidates(search.state.row).rules {
                    if self.applies(rule) {
                        any = true;
                        take(Move::by(rule))?;
                    }
                }
                (!any).then(|| calculus.tau())
            }
            Phase::Backward if search.stack.len() == 0 => Some(calculus.nf()),
            Phase::Backward => Some(calculus.backward(search.state.via)),
            Phase::Ready => Some(calculus.init()),
            Phase::Final | Phase::Stuck(..) => None,
        };
        only.map_or(ControlFlow::Continue(()), |rule| take(Move::by(rule)))
    }

    /// ρ is a rule of the file, m a mode, and es its arguments. `offer` above has the guards.
    #[inline(always)]
    fn step(&mut self, Move { rule, .. }: Move) -> Result<(), TooBig> {
        let (calculus, search) = (&*self.calculus, &mut self.search);
        self.phase = match calculus.step(rule) {
            // ⟨t⟩zs ↦ ⟨t ; init ∣ es⟩m
            Step::Init => {
                search.start(calculus, &self.strategy, &mut Lasting(&mut self.heap));
                Phase::Forward
            }
            // ⟨t ; π ∣ es⟩m ↦ ⟨t′ ; ρ :: π ∣ es′⟩m′  if ρ matches, and t′ is not annotated with φ(m′, es′)
            Step::Forward(premise) => {
                search.advance(rule, premise, calculus, &self.strategy, &mut Lasting(&mut self.heap));
                Phase::Forward
            }
            // ⟨t ; π ∣ es⟩m ↦ ⟨|t′|⟩zs  if the axiom ρ matches; all annotations are erased
            Step::Axiom(result) => {
                let reduct = contract(
                    (&calculus.rules[rule.number()], result),
                    &self.language,
                    search,
                    &mut self.heap,
                    &mut self.workspace,
                    self.max_size,
                );
                return self.restart(rule, reduct);
            }
            // ⟨t ; π ∣ es⟩m ↦ ⟨π ; t + φ(m, es) ∣ es⟩bm  if no other step applies
            Step::Switch => {
                search.annotate(&calculus.keys[search.state.mode.number()], &calculus.algebra, &self.heap);
                if calculus.may_fault && self.fault.is_none() {
                    self.note_fault();
                }
                Phase::Backward
            }
            // ⟨ρ :: π ; t′ ∣ es′⟩bm′ ↦ ⟨t ; π ∣ es⟩m
            Step::Backward => {
                search.retreat(calculus, &self.strategy, calculus.keeps_lists, &self.heap);
                Phase::Forward
            }
            // ⟨init ; t ∣ es⟩bm ↦ ⟨t⟩nf
            Step::Finish => self.fault.map_or(Phase::Final, |(rule, failure)| Phase::Stuck(rule, failure)),
        };
        Ok(())
    }

    #[inline(always)]
    fn make_room(&mut self) -> Result<(), TooBig> {
        if self.heap.is_due() {
            self.collect();
        }
        Ok(())
    }

    /// The term's nodes, the rules on the stack and the annotations.
    #[inline(always)]
    fn size(&self) -> u64 {
        self.term_size + self.search.stack.len() as u64 + self.search.annotation_count()
    }

    const MEASURES: &[&str] = &["term", "stack", "annotations"];

    #[inline(always)]
    fn measures(&self) -> Measures {
        [self.term_size, self.search.stack.len() as u64, self.search.annotation_count()]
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
            Phase::Stuck(..) if self.fault.is_none() => 2 + depth + 3 * annotations,
            Phase::Final | Phase::Stuck(..) => 3 * annotations,
        }
    }

    #[inline(always)]
    fn applies(&self, rule: RuleId) -> bool {
        let (calculus, rule) = (&*self.calculus, &self.calculus.rules[rule.number()]);
        self.search.check(&rule.tests, calculus, &self.heap).is_ok()
            && match &rule.effect {
                Effect::Search(premise) => !self.search.has_tried(premise, &calculus.algebra, &self.heap),
                Effect::Give(result) => !calculus.tries_results || self.try_result(rule, result).is_none(),
            }
    }

    /// Why the rule matches here and yet has no result, if so.
    pub(super) fn fault_of(&self, rule: RuleId) -> Option<Failure> {
        let (calculus, rule) = (&*self.calculus, &self.calculus.rules[rule.number()]);
        match (self.search.check(&rule.tests, calculus, &self.heap), &rule.effect) {
            (Err(Rejection::Overflow), _) => Some(Failure::Overflow),
            (Ok(()), Effect::Give(result)) => self.try_result(rule, result),
            _ => None,
        }
    }

    /// Builds the result aside. One that is too big is left for the step to refuse.
    #[inline(never)]
    fn try_result(&self, rule: &CompiledRule, result: &Template) -> Option<Failure> {
        let (algebra, workspace) = (&self.calculus.algebra, &mut Workspace::default());
        let (aside, limits) =
            (&mut Unfolding::new(algebra, &self.heap), (algebra.thresholds.copy_budget, self.max_size));
        let reduct = self.language.contract((rule, result), &self.search, aside, workspace, limits);
        reduct.err().filter(|failure| *failure != Failure::TooBig)
    }

    #[inline(never)]
    fn note_fault(&mut self) {
        let mut candidates = self.strategy.candidates(self.search.state.row).rules.iter();
        self.fault = candidates.find_map(|rule| Some((*rule, self.fault_of(*rule)?)));
    }

    /// Stands on the reduct, before its search.
    #[inline(always)]
    fn restart(&mut self, axiom: RuleId, reduct: Result<Reduct, Failure>) -> Result<(), TooBig> {
        match reduct {
            Ok(Reduct { term, changed, .. }) => {
                (self.term, self.changed, self.phase) = (term, changed, Phase::Ready);
                self.term_size = self.heap.node(term).size.into();
                self.search.reset(term);
                self.fault = None;
            }
            Err(Failure::TooBig) => return Err(TooBig),
            Err(failure) => self.phase = Phase::Stuck(axiom, failure),
        }
        Ok(())
    }
}

#[inline(never)]
fn contract(
    axiom: (&CompiledRule, &Template),
    language: &Language,
    search: &Search,
    heap: &mut Heap<Node>,
    workspace: &mut Workspace,
    max_size: u64,
) -> Result<Reduct, Failure> {
    language.contract(
        axiom,
        search,
        heap,
        workspace,
        (language.calculus.algebra.thresholds.copy_budget, max_size),
    )
}
