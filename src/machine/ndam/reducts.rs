//! Every reduct of a term, by trying each of the machine's compiled rules in turn.

use std::hash::Hash;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::congruence::{Code, Codes};
use super::derivation::Effect;
use super::search::{BinderId, Rejection, Search, Workspace};
use super::steps::{Ndam, Phase};
use super::substitution::{Algebra, Failure, Unfolding};
use super::view::{Drawn, Painter};
use crate::machine::{
    Answer, DynMachine, ExploreError, ExploreLimits, Fingerprint, Machine, Move, Reductions, Route, RuleId,
    TermNumber,
};
use crate::syntax::calculus::{
    Grammar, MOST_PARTS, Node, Nodes, OperatorId, OperatorKind, Part, Slot, TermId,
};
use crate::syntax::lambda::TermPath;
use crate::syntax::rules::RuleFile;
use crate::view::{Line, Marks, TermRenderer};

/// The largest term that has a fingerprint.
const LARGEST_FINGERPRINTED: u32 = 4_000;
/// The most steps spent backing out of a search, before undoing it is preferred.
const LONGEST_RETREAT: usize = 2_000;

/// A node without its binders' names, and with `subterm` for each subterm.
fn nameless(
    grammar: &Grammar,
    node: &Node,
    subterm: impl FnMut(TermId) -> TermId,
) -> (OperatorId, [Part; MOST_PARTS]) {
    let mut parts = node.map_subterms(subterm).parts;
    for (part, slot) in parts.iter_mut().zip(&grammar.operator(node.operator).slots) {
        if let Slot::Binder(_) = slot {
            *part = Part::default();
        }
    }
    (node.operator, parts)
}

pub(super) fn fingerprint(grammar: &Algebra, nodes: &impl Nodes, term: TermId) -> Option<Fingerprint> {
    let size = Some(nodes.node(term).size).filter(|size| *size <= LARGEST_FINGERPRINTED)?;
    let (mut code, mut pending): (Vec<_>, Vec<TermId>) = (Vec::new(), vec![term]);
    let mut nodes = Unfolding::new(grammar, nodes);
    while let Some(term) = pending.pop() {
        let node = nodes.read(term);
        code.push(nameless(grammar, &node, |_| TermId::default()));
        pending.extend(node.subterms());
    }
    Some(Fingerprint::of(Some(size.into()), code))
}

/// Nodes that are equal up to α have the same class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Class(u32);

impl Class {
    const UNKNOWN: Self = Self(u32::MAX);
}

/// The class of each nameless node. Most operators have few parts, and short keys are quicker to find.
#[derive(Default)]
struct Shapes {
    short: FxHashMap<u128, Class>,
    long: FxHashMap<(OperatorId, [Part; MOST_PARTS]), Class>,
}

impl Shapes {
    fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    /// `classes` has those of the node's subterms. A new shape gets a class only if `may_add`.
    #[inline(always)]
    fn class(&mut self, grammar: &Grammar, node: &Node, classes: &[Class], may_add: bool) -> Class {
        fn find<K: Hash + Eq>(known: &mut FxHashMap<K, Class>, key: K, fresh: Option<Class>) -> Class {
            match fresh {
                Some(fresh) => *known.entry(key).or_insert(fresh),
                None => known.get(&key).copied().unwrap_or(Class::UNKNOWN),
            }
        }
        let (operator, fresh) =
            (grammar.operator(node.operator), may_add.then_some(Class(self.len() as u32)));
        let class = |subterm: TermId| classes[subterm.0 as usize].0;
        if operator.slots.len() > 3 || operator.kind == OperatorKind::Integer {
            return find(&mut self.long, nameless(grammar, node, |subterm| TermId(class(subterm))), fresh);
        }
        let key = operator.slots.iter().zip(node.parts).fold(0, |key: u128, (slot, part)| match slot {
            Slot::Term { .. } => key << 32 | u128::from(class(part.term())),
            Slot::Name(_) => key << 32 | u128::from(part.count()),
            Slot::Binder(_) => key,
        });
        find(&mut self.short, key << 8 | u128::from(node.operator.0), fresh)
    }
}

/// All the terms found. Only a reduct's new nodes need classes, so telling whether it has been seen
/// costs no more than building it.
#[derive(Default)]
struct Known {
    nodes: Vec<Node>,
    classes: Vec<Class>,
    by_shape: Shapes,
    numbers: FxHashMap<Class, TermNumber>,
    terms: Vec<TermId>,
    congruent: Option<Congruent>,
}

/// The numbers of terms up to congruence. Each number goes with the first of its terms that was met.
#[derive(Default)]
struct Congruent {
    codes: Codes,
    numbers: FxHashMap<Code, TermNumber>,
    /// The later terms, so that each is coded once.
    by_class: FxHashMap<Class, TermNumber>,
}

impl Known {
    /// The smallest part of `term` that holds all that differs from `other`.
    fn difference(&self, grammar: &Grammar, mut term: TermId, mut other: TermId) -> TermPath {
        let (mut path, class) = (TermPath::new(), |term: TermId| self.classes[term.0 as usize]);
        loop {
            let (ours, theirs) = (self.nodes.node(term), self.nodes.node(other));
            let mut differing = ours
                .subterms()
                .zip(theirs.subterms())
                .zip(0..)
                .filter(|((one, other), _)| class(*one) != class(*other));
            let (true, Some((parts, which)), None) = (
                ours.operator == theirs.operator && !grammar.operator(ours.operator).is_map(),
                differing.next(),
                differing.next(),
            ) else {
                return path;
            };
            (term, other) = parts;
            path.push(which);
        }
    }

    /// Keeps the nodes added since the last call only if they make a new term.
    fn number(
        &mut self,
        file: &RuleFile,
        term: TermId,
        limits: &mut ExploreLimits,
    ) -> Result<TermNumber, ExploreError> {
        let grammar = &file.grammar;
        let (before, is_full) = (self.classes.len(), self.terms.len() as u64 >= limits.terms);
        for node in &self.nodes[before..] {
            self.classes.push(self.by_shape.class(grammar, node, &self.classes, !is_full));
        }
        let class = self.classes[term.0 as usize];
        let codes = self.congruent.as_ref().map_or(0, |congruent| congruent.codes.len());
        let is_crowded =
            self.nodes.len().max(self.by_shape.len()).max(codes) as u64 > limits.nodes.min(1 << 30);
        let next = TermNumber(self.terms.len() as u32);
        let number = match self.numbers.get(&class) {
            _ if is_crowded => Err(ExploreError::Nodes),
            Some(number) => Ok(*number),
            None => match self.congruent_number(
                file,
                (term, class),
                (!is_full).then_some(next),
                &mut limits.steps,
            ) {
                Ok(Some(number)) if number == next => {
                    self.terms.push(term);
                    return Ok(*self.numbers.entry(class).or_insert(next));
                }
                known => known.and_then(|number| number.ok_or(ExploreError::Terms)),
            },
        };
        self.nodes.truncate(before);
        self.classes.truncate(before);
        number
    }

    /// The number of an earlier term that this one is congruent to, or else `next` if there is room for one.
    #[inline(always)]
    fn congruent_number(
        &mut self,
        file: &RuleFile,
        (term, class): (TermId, Class),
        next: Option<TermNumber>,
        steps: &mut u64,
    ) -> Result<Option<TermNumber>, ExploreError> {
        let Some(Congruent { codes, numbers, by_class }) = &mut self.congruent else { return Ok(next) };
        if let Some(number) = by_class.get(&class) {
            return Ok(Some(*number));
        }
        let code = codes.of(file, &self.nodes, term, steps)?;
        let Some(&number) = numbers.get(&code) else {
            numbers.extend(next.map(|next| (code, next)));
            return Ok(next);
        };
        by_class.extend((class != Class::UNKNOWN).then_some((class, number)));
        Ok(Some(number))
    }
}

pub(super) struct Explorer {
    machine: Ndam,
    known: Known,
    search: Search,
    workspace: Workspace,
    limits: ExploreLimits,
    /// The rules from the root to the axiom, for the edges that routes have needed.
    derivations: FxHashMap<(TermNumber, TermNumber), Vec<RuleId>>,
    /// For each term with a redex that has no reduct, the reason.
    stuck: FxHashMap<TermNumber, String>,
}

impl Explorer {
    pub(super) fn new(machine: &Ndam, mut limits: ExploreLimits) -> Result<Self, ExploreError> {
        let mut known = Known::default();
        let mut copies: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut pending: Vec<TermId> = vec![machine.term];
        if u64::from(machine.heap.node(machine.term).size) > limits.nodes {
            return Err(ExploreError::Nodes);
        }
        let mut nodes = Unfolding::new(&machine.calculus.algebra, &machine.heap);
        while let Some(&term) = pending.last() {
            let node = nodes.read(term);
            match node.subterms().find(|subterm| !copies.contains_key(subterm)) {
                Some(subterm) => pending.push(subterm),
                None => {
                    copies.insert(term, known.nodes.keep(node.map_subterms(|subterm| copies[&subterm])));
                    pending.pop();
                }
            }
        }
        known.number(&machine.calculus.file, copies[&machine.term], &mut limits)?;
        let (search, workspace, derivations, stuck) = Default::default();
        Ok(Self { machine: machine.clone(), known, search, workspace, limits, derivations, stuck })
    }

    /// Calls `found` at each axiom that applies, with its reduct, or `None` if that has no number.
    /// Annotations are kept only where a grammar could lead this walk to one place twice.
    fn each_reduct(
        &mut self,
        of: TermNumber,
        mut found: impl FnMut(Option<TermNumber>, &Search, RuleId) -> ControlFlow<()>,
    ) -> Result<(), ExploreError> {
        let Self {
            machine: Ndam { calculus, strategy, language, .. },
            known,
            search,
            workspace,
            limits,
            stuck,
            ..
        } = self;
        let grammar = &calculus.algebra;
        search.reset(known.terms[of.number()]);
        search.start(calculus, strategy, &mut known.nodes);
        // For each rule on the stack and for the focus, how many candidates have been tried.
        let mut tried: Vec<usize> = vec![0];
        while let Some(next) = tried.last_mut() {
            limits.steps = limits.steps.checked_sub(1).ok_or(ExploreError::Steps)?;
            let Some(&id) = strategy.candidates(search.state.row).rules.get(*next) else {
                tried.pop();
                if !tried.is_empty() {
                    if calculus.is_ambiguous {
                        search.annotate(&calculus.keys[search.state.mode.number()], grammar, &known.nodes);
                    }
                    search.retreat(calculus, strategy, false, &known.nodes);
                }
                continue;
            };
            *next += 1;
            let rule = &calculus.rules[id.number()];
            if let Err(rejection) = search.check(&rule.tests, calculus, &known.nodes) {
                if rejection == Rejection::Overflow {
                    stuck.entry(of).or_insert_with(|| language.stuck(id, Failure::Overflow));
                }
                continue;
            }
            match &rule.effect {
                Effect::Search(premise)
                    if calculus.is_ambiguous && search.has_tried(premise, grammar, &known.nodes) => {}
                Effect::Search(premise) => {
                    search.advance(id, premise, calculus, strategy, &mut known.nodes);
                    tried.push(0);
                }
                Effect::Give(template) => {
                    // Classes are of plain nodes, so nothing is ever folded.
                    let reduct = language.contract(
                        (rule, template),
                        search,
                        &mut known.nodes,
                        workspace,
                        (u64::MAX, limits.nodes),
                    );
                    let reduct = match reduct.inspect_err(|_| known.nodes.truncate(known.classes.len())) {
                        Ok(reduct) => reduct,
                        Err(Failure::TooBig) => return Err(ExploreError::Nodes),
                        Err(failure) => {
                            stuck.entry(of).or_insert_with(|| language.stuck(id, failure));
                            continue;
                        }
                    };
                    limits.steps = limits.steps.saturating_sub(reduct.work);
                    let number = match known.number(&calculus.file, reduct.term, limits) {
                        Err(ExploreError::Terms) => None,
                        number => Some(number?),
                    };
                    if found(number, search, id).is_break() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Of the ways from one term to the other, one that starts as much like `begun` as any.
    fn derivation(&mut self, from: TermNumber, to: TermNumber, begun: &[RuleId]) -> Vec<RuleId> {
        if let Some(known) = self.derivations.get(&(from, to)).filter(|_| begun.is_empty()) {
            return known.clone();
        }
        // This search has been made once within the limits, so it needs none but that on new terms.
        let limits = self.limits;
        self.limits = ExploreLimits { terms: 0, steps: u64::MAX, nodes: limits.nodes.saturating_mul(2) };
        // The way must lead to the very term that has the number, since the next way starts from that.
        let (congruent, mut best): (Option<Congruent>, Vec<RuleId>) =
            (self.known.congruent.take(), Vec::new());
        let _ = self.each_reduct(from, |reduct, search, axiom| {
            if reduct == Some(to) {
                let mut rules: Vec<RuleId> = stacked(search);
                rules.push(axiom);
                if best.is_empty() || shared(&rules, begun) > shared(&best, begun) {
                    best = rules;
                }
            }
            let is_settled = !best.is_empty() && shared(&best, begun) == begun.len();
            if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (self.limits, self.known.congruent) = (limits, congruent);
        self.derivations.insert((from, to), best.clone());
        best
    }

    /// The moves that back out to this depth of the stack, unless a redex lies in the way.
    fn back_out(&self, depth: usize) -> Option<Vec<Move>> {
        let (mut machine, mut moves): (Ndam, Vec<Move>) = (self.machine.clone(), Vec::new());
        while machine.phase != Phase::Forward || machine.search.stack.len() > depth {
            let next = *machine.moves(1).first()?;
            let is_axiom = machine
                .calculus
                .rules
                .get(next.rule.number())
                .is_some_and(|rule| matches!(rule.effect, Effect::Give(_)));
            if is_axiom || moves.len() == LONGEST_RETREAT {
                return None;
            }
            machine.step(next).ok()?;
            moves.push(next);
        }
        Some(moves)
    }
}

/// The rule stack from the bottom.
fn stacked(search: &Search) -> Vec<RuleId> {
    let mut rules: Vec<RuleId> = search.stacked_rules().map(|(rule, _)| rule).collect();
    rules.reverse();
    rules
}

fn shared(one: &[RuleId], other: &[RuleId]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}

impl Reductions for Explorer {
    fn identify_congruent_terms(&mut self) -> Result<(), ExploreError> {
        let (file, known) = (&self.machine.calculus.file, &mut self.known);
        known.congruent = (!file.congruences.is_empty()).then(Congruent::default);
        let start = (known.terms[0], Class::UNKNOWN);
        known.congruent_number(file, start, Some(TermNumber::START), &mut self.limits.steps).map(|_| ())
    }

    fn reducts(&mut self, of: TermNumber, found: &mut Vec<TermNumber>) -> Result<(), ExploreError> {
        let mut outcome: Result<(), ExploreError> = Ok(());
        self.each_reduct(of, |reduct, _, _| {
            match reduct {
                Some(number) => found.push(number),
                None => outcome = Err(ExploreError::Terms),
            }
            ControlFlow::Continue(())
        })?;
        outcome
    }

    fn route(&mut self, path: &[TermNumber]) -> Route {
        let (mut route, mut from) = (Route::default(), TermNumber::START);
        let mut begun: Option<Vec<RuleId>> =
            (self.machine.phase != Phase::Ready).then(|| stacked(&self.machine.search));
        for &to in path {
            let begun = begun.take();
            let rules =
                self.derivation(std::mem::replace(&mut from, to), to, begun.as_deref().unwrap_or_default());
            let kept = begun.as_ref().map(|begun| shared(&rules, begun));
            let (opening, kept) =
                kept.and_then(|kept| Some((self.back_out(kept)?, kept))).unwrap_or_else(|| {
                    route.undo += if begun.is_some() { self.machine.steps_in_search() } else { 0 };
                    (vec![Move::by(self.machine.calculus.init())], 0)
                });
            route.moves.extend(opening.into_iter().chain(rules[kept..].iter().copied().map(Move::by)));
        }
        route
    }

    fn line(
        &self,
        term: TermNumber,
        earlier: Option<TermNumber>,
        width: usize,
        renderer: &mut TermRenderer,
    ) -> Line {
        let [root, earlier] = [Some(term), earlier].map(|term| Some(self.known.terms[term?.number()]));
        let path: TermPath = root
            .zip(earlier)
            .map(|(root, earlier)| self.known.difference(&self.machine.calculus.algebra, root, earlier))
            .unwrap_or_default();
        let marks = if earlier.is_some() { Marks::DIFFERENT } else { Marks::empty() };
        let root = Drawn::Term(root.unwrap_or_default(), BinderId::OUTSIDE, Marks::empty());
        let painter = Painter::new(&self.machine.language, &self.known.nodes, &self.search, renderer);
        renderer.around_path(|drawn| painter.shape(drawn), (root, &path), marks, width)
    }

    fn stuck(&self, term: TermNumber) -> Option<&str> {
        self.stuck.get(&term).map(String::as_str)
    }

    fn answer(&self, term: TermNumber) -> Answer {
        self.machine.language.answer(&self.known.nodes, self.known.terms[term.number()])
    }
}
