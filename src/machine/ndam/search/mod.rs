//! The state of one search for a redex.
//!
//! The term itself never changes during a search. Whatever a rule holds is a *place* in it, and the
//! annotations are kept by place, so a backward step only pops the stack, and erasing every
//! annotation only empties these tables.

mod annotations;
mod contract;
mod guards;
mod membership;
mod scopes;
mod target_scope;
mod targets;
mod values;

pub(super) use annotations::Annotation;
pub(super) use contract::{Changed, Reduct, Workspace};
pub(super) use guards::{Rejection, any_free_name};
pub(super) use scopes::{BinderId, Identity, Opened, Scopes};
pub(super) use values::{Item, Value};

use super::derivation::{Argument, Calculus, CompiledStrategy, Effect, Premise, Register, Row};
use super::substitution::{MaybeClosure, unfolded};
use crate::machine::RuleId;
use crate::machine::ndam::substitution::Algebra;
use crate::machine::store::Reused;
use crate::syntax::calculus::{Node, Nodes, TermId};
use crate::syntax::lambda::TermPath;
use crate::syntax::rules::{MOST_ARGUMENTS, ModeId};
use annotations::{AnnotationId, Annotations};
use membership::Memory;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PlaceId(u32);

impl PlaceId {
    /// It is no place's subterm, so it also stands for "none".
    pub(super) const ROOT: Self = Self(0);

    pub(super) fn sibling(self, later: usize) -> Self {
        Self(self.0 + later as u32)
    }
}

/// One occurrence of a subterm.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// No closure, once it has places for its subterms.
    pub(super) term: TermId,
    pub(super) parent: PlaceId,
    /// The nearest binder around it.
    pub(super) scope: BinderId,
    /// The first of its subterms' places, which are adjacent, once a rule has looked at them.
    pub(super) subterms: PlaceId,
    /// One bit for each mode that has annotated it.
    pub(super) modes: u32,
    annotations: AnnotationId,
}

/// A mode, with its focus and arguments.
#[derive(Clone, Copy, Default)]
pub(super) struct SearchState {
    registers: [Value; 1 + MOST_ARGUMENTS],
    /// Where the search was when it last jumped to an argument; the root if it never did.
    pub(super) partner: PlaceId,
    /// The rule that led here.
    pub(super) via: RuleId,
    pub(super) row: Row,
    pub(super) mode: ModeId,
}

impl SearchState {
    #[inline(always)]
    pub(super) fn register(&self, register: Register) -> Value {
        self.registers[register.number()]
    }

    #[inline(always)]
    pub(super) fn focus(&self) -> PlaceId {
        self.register(Register::FOCUS).place()
    }
}

#[derive(Clone, Default)]
pub(super) struct Search {
    pub(super) state: SearchState,
    /// The rule stack π: where each rule on it was taken, the first at the bottom.
    pub(super) stack: Reused<SearchState>,
    pub(super) scopes: Scopes,
    places: Reused<Place>,
    items: Reused<Item>,
    annotations: Annotations,
    /// What the look-ups of the rules at the focus have found; the root where the key is missing.
    found: Vec<PlaceId>,
    memory: Memory,
}

impl Search {
    /// Forgets the last search, and stands on `term` before any rule.
    #[inline(always)]
    pub(super) fn reset(&mut self, term: TermId) {
        self.stack.restart(0);
        self.scopes.clear();
        self.places.restart(0);
        self.items.restart(0);
        self.annotations.clear();
        self.add_place(term, PlaceId::ROOT, BinderId::OUTSIDE);
        self.state = SearchState::default();
    }

    /// The step `init`, after a `reset`.
    #[inline(always)]
    pub(super) fn start(&mut self, calculus: &Calculus, strategy: &CompiledStrategy, nodes: &mut impl Nodes) {
        if let Effect::Search(premise) = &calculus.start.effect {
            self.enter(&SearchState::default(), calculus.init(), premise, calculus, strategy, nodes);
        }
    }

    /// The forward step of an inductive rule.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        rule: RuleId,
        premise: &Premise,
        calculus: &Calculus,
        strategy: &CompiledStrategy,
        nodes: &mut impl Nodes,
    ) {
        let from = self.state;
        self.stack.push(from);
        self.enter(&from, rule, premise, calculus, strategy, nodes);
    }

    /// The backward step. The items that the forward step made are freed unless `keeps_lists`.
    #[inline(always)]
    pub(super) fn retreat(
        &mut self,
        calculus: &Calculus,
        strategy: &CompiledStrategy,
        keeps_lists: bool,
        nodes: &impl Nodes,
    ) {
        if let (false, Effect::Search(premise)) =
            (keeps_lists, &calculus.rules[self.state.via.number()].effect)
        {
            self.items.rewind(self.items.len() - premise.new_items);
        }
        let depth = self.stack.len() - 1;
        self.state = self.stack[depth];
        self.stack.rewind(depth);
        if calculus.look_ups > 0 {
            self.prepare_all(calculus, strategy, nodes);
        }
    }

    /// The premise's term is annotated as having failed already.
    #[inline(always)]
    pub(super) fn has_tried(&self, premise: &Premise, algebra: &Algebra, nodes: &impl Nodes) -> bool {
        let target = self.value(premise.target, nodes).place();
        self.is_annotated(target, premise.mode, &premise.key, algebra, nodes)
    }

    #[inline(always)]
    pub(super) fn place(&self, id: PlaceId) -> &Place {
        &self.places[id.0 as usize]
    }

    pub(super) fn path(&self, place: PlaceId) -> TermPath {
        let outward = std::iter::successors(Some(place), |place| Some(self.place(*place).parent));
        let turns = outward.take_while(|place| *place != PlaceId::ROOT);
        let mut path: TermPath =
            turns.map(|place| (place.0 - self.place(self.place(place).parent).subterms.0) as u8).collect();
        path.reverse();
        path
    }

    /// Every term that the search holds.
    pub(super) fn terms(&self) -> impl Iterator<Item = TermId> {
        (0..self.places.len()).map(|at| self.places[at].term)
    }

    /// Takes the new ids of its `terms`.
    pub(super) fn move_terms(&mut self, moved: impl Iterator<Item = TermId>) {
        for (at, term) in moved.enumerate() {
            if self.places[at].term != term {
                self.places[at].term = term;
            }
        }
    }

    /// The rules on the stack with the places where they were taken, the latest first.
    pub(super) fn stacked_rules(&self) -> impl Iterator<Item = (RuleId, &SearchState)> {
        let reached =
            move |depth: usize| if depth == self.stack.len() { &self.state } else { &self.stack[depth] };
        (0..self.stack.len()).rev().map(move |depth| (reached(depth + 1).via, &self.stack[depth]))
    }

    /// `from` is a copy of the current state, which is rewritten in place.
    #[inline(always)]
    fn enter(
        &mut self,
        from: &SearchState,
        via: RuleId,
        premise: &Premise,
        calculus: &Calculus,
        strategy: &CompiledStrategy,
        nodes: &mut impl Nodes,
    ) {
        let algebra = &calculus.algebra;
        (self.state.via, self.state.mode) = (via, premise.mode);
        if premise.jumps {
            self.state.partner = from.focus();
        }
        let focus = self.value_at(from, premise.target, nodes);
        self.state.registers[0] = focus;
        for &at in &premise.changed {
            self.state.registers[1 + usize::from(at)] =
                self.build(from, &premise.arguments[usize::from(at)], nodes);
        }
        if premise.sums_up_binders {
            self.sum_up_binders(self.items.len() - premise.new_items, algebra);
        }
        let place = *self.place(focus.place());
        let node = nodes.node(place.term);
        self.state.row = strategy.row(premise.mode, node.operator);
        let candidates = strategy.candidates(self.state.row);
        // The usual case is kept short.
        if candidates.inspected == [Register::FOCUS] && !node.is_closure() {
            self.open(focus.place(), place, node, algebra);
        } else if !candidates.inspected.is_empty() {
            self.open_all(&candidates.inspected, algebra, nodes);
        }
        if !candidates.deep.is_empty() {
            self.prepare_all(calculus, strategy, nodes);
        }
    }

    #[inline(never)]
    fn prepare_all(&mut self, calculus: &Calculus, strategy: &CompiledStrategy, nodes: &impl Nodes) {
        for rule in &strategy.candidates(self.state.row).deep {
            self.prepare(&calculus.rules[rule.number()].tests, calculus, nodes);
        }
    }

    /// Stands on `term` to try one rule there, which no mode has offered.
    pub(super) fn stand_on(&mut self, term: TermId, algebra: &Algebra, nodes: &impl Nodes) {
        self.reset(term);
        self.open(PlaceId::ROOT, *self.place(PlaceId::ROOT), nodes.node(term), algebra);
    }

    fn open_all(&mut self, registers: &[Register], algebra: &Algebra, nodes: &mut impl Nodes) {
        for &register in registers {
            let id = self.state.register(register).place();
            if nodes.node(self.place(id).term).is_closure() {
                self.places[id.0 as usize].term = unfolded(algebra, nodes, self.place(id).term);
            }
            self.open(id, *self.place(id), nodes.node(self.place(id).term), algebra);
        }
    }

    #[inline(always)]
    fn build(&mut self, from: &SearchState, argument: &Argument, nodes: &impl Nodes) -> Value {
        let mut value = self.value_at(from, argument.base, nodes);
        for template in argument.items.iter().rev() {
            let item = self.instantiate(from, template, value, nodes);
            value = Value::of_list(self.items.push(item));
        }
        value
    }

    /// Gives places to the subterms, and identities to the binders over them.
    #[inline(always)]
    fn open(&mut self, id: PlaceId, place: Place, node: &Node, algebra: &Algebra) {
        if place.subterms != PlaceId::ROOT {
            return;
        }
        self.places[id.0 as usize].subterms = PlaceId(self.places.len() as u32);
        let mut opened = Opened::default();
        for (slot, binders) in algebra.operator(node.operator).subterms() {
            let scope = self.scopes.under(place.scope, binders, node, &mut opened);
            self.add_place(node.parts[slot].term(), id, scope);
        }
    }

    #[inline(always)]
    fn add_place(&mut self, term: TermId, parent: PlaceId, scope: BinderId) {
        self.places.push(Place {
            term,
            parent,
            scope,
            subterms: PlaceId::ROOT,
            modes: 0,
            annotations: AnnotationId::NONE,
        });
    }
}
