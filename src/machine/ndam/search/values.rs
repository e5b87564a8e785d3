//! What metavariables stand for, and how such values are found and compared.

use super::{BinderId, Identity, PlaceId, Search, SearchState};
use crate::machine::ndam::derivation::{ItemShape, ItemTemplate, Operand, Register, Site};
use crate::machine::ndam::substitution::Algebra;
use crate::machine::ndam::substitution::Unfolding;
use crate::syntax::Symbol;
use crate::syntax::calculus::{MOST_PARTS, Name, Nodes, OperatorKind, Slot, TermId};
use crate::syntax::rules::Sort;

const FREE: u32 = 1 << 31;

/// A place, a name, a list or a constant: its [`Sort`] says which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Value(u32);

impl Value {
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn of_place(place: PlaceId) -> Self {
        Self(place.0)
    }

    pub(super) fn of_list(first_item: usize) -> Self {
        Self(first_item as u32 + 1)
    }

    pub(super) fn of_name(name: Identity) -> Self {
        match name {
            Identity::Bound(binder) => Self(binder.0),
            Identity::Free(symbol) | Identity::Fresh(symbol) => Self(symbol.number() | FREE),
        }
    }

    pub(crate) fn place(self) -> PlaceId {
        PlaceId(self.0)
    }

    pub(crate) fn name(self) -> Identity {
        match self.0.checked_sub(FREE) {
            Some(number) => Identity::Free(Symbol::from_number(number)),
            None => Identity::Bound(BinderId(self.0)),
        }
    }

    pub(crate) fn constant(self) -> usize {
        self.0 as usize
    }
}

/// The first item of a list, and the rest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Item {
    pub(crate) shape: ItemShape,
    pub(crate) fields: [Value; MOST_PARTS],
    pub(crate) rest: Value,
    /// All that the list binds, if that is known to be one unbroken nest of binders.
    nest: Option<Nest>,
}

/// The binders of the scope `inner` that are not in the scope `outer`.
#[derive(Clone, Copy, Default)]
struct Nest {
    inner: BinderId,
    outer: BinderId,
}

impl Item {
    /// The names that its frame binds over the hole, outermost first.
    fn bound_names(&self, algebra: &Algebra) -> impl Iterator<Item = Identity> {
        let binders = match self.shape {
            ItemShape::Frame { operator, hole: Some(hole) } => {
                algebra.operator(operator).subterms().find(|(slot, _)| *slot == usize::from(hole))
            }
            _ => None,
        };
        binders.into_iter().flat_map(|(_, binders)| binders.slots()).map(|slot| self.fields[slot].name())
    }
}

impl Search {
    #[inline(always)]
    pub(crate) fn value(&self, operand: Operand, nodes: &impl Nodes) -> Value {
        self.value_at(&self.state, operand, nodes)
    }

    #[inline(always)]
    pub(super) fn value_at(&self, state: &SearchState, operand: Operand, nodes: &impl Nodes) -> Value {
        match operand {
            Operand::Register(register) => state.register(register),
            Operand::Subterm(of, subterm) => Value::of_place(self.subterm(state.register(of), subterm)),
            Operand::Constant(constant) => Value(constant.into()),
            _ => self.rarer_value(state, operand, nodes),
        }
    }

    fn rarer_value(&self, state: &SearchState, operand: Operand, nodes: &impl Nodes) -> Value {
        let rest = |of: Register, skipped: u8| {
            (0..skipped).fold(state.register(of), |list, _| self.item(list).map_or(list, |item| item.rest))
        };
        match operand {
            Operand::Register(_) | Operand::Subterm(..) | Operand::Constant(_) => {
                self.value_at(state, operand, nodes)
            }
            Operand::Inner(site) => Value::of_place(self.site(state, site)),
            Operand::Name(of, slot) => {
                let place = self.place(self.site(state, of));
                let name = nodes.node(place.term).parts[usize::from(slot)].name();
                Value::of_name(self.scopes.identify(place.scope, name))
            }
            Operand::Binder { of, subterm, outward } => {
                let scope = self.place(self.subterm(Value::of_place(self.site(state, of)), subterm)).scope;
                Value((0..outward).fold(scope, |scope, _| self.scopes.get(scope).outer).0)
            }
            Operand::Field { of, skipped, field } => {
                self.item(rest(of, skipped)).map_or(Value::EMPTY, |item| item.fields[usize::from(field)])
            }
            Operand::Rest { of, skipped } => rest(of, skipped),
        }
    }

    #[inline(always)]
    pub(super) fn site(&self, state: &SearchState, site: Site) -> PlaceId {
        let whole = site.of.look_up().map_or_else(|| state.register(site.of).place(), |at| self.found[at]);
        site.turns().fold(whole, |place, turn| self.subterm(Value::of_place(place), turn))
    }

    #[inline(always)]
    fn subterm(&self, of: Value, subterm: u8) -> PlaceId {
        self.place(of.place()).subterms.sibling(subterm.into())
    }

    #[inline(always)]
    pub(crate) fn item(&self, list: Value) -> Option<&Item> {
        Some(&self.items[list.0.checked_sub(1)? as usize])
    }

    pub(crate) fn list(&self, list: Value) -> impl Iterator<Item = &Item> {
        std::iter::successors(self.item(list), |item| self.item(item.rest))
    }

    #[inline(always)]
    pub(super) fn instantiate(
        &self,
        state: &SearchState,
        template: &ItemTemplate,
        rest: Value,
        nodes: &impl Nodes,
    ) -> Item {
        let mut item = Item { shape: template.shape, fields: [Value::EMPTY; MOST_PARTS], rest, nest: None };
        for &(at, operand) in &template.fields {
            item.fields[usize::from(at)] = self.value_at(state, operand, nodes);
        }
        item
    }

    pub(super) fn binds(&self, list: Value, name: Value, algebra: &Algebra) -> bool {
        match (self.item(list).and_then(|item| item.nest), name.name()) {
            (Some(Nest { inner, outer }), Identity::Bound(id)) => {
                let depth = self.scopes.get(id).depth;
                depth > self.scopes.get(outer).depth && self.scopes.at_depth(inner, depth) == id
            }
            (Some(_), _) => false,
            (None, name) => self.list(list).any(|item| item.bound_names(algebra).any(|bound| bound == name)),
        }
    }

    /// Works out the nest of each item from `first` on, so that `bn` need not read through a list.
    pub(super) fn sum_up_binders(&mut self, first: usize, algebra: &Algebra) {
        for at in first..self.items.len() {
            let item = self.items[at];
            let around = self.item(item.rest).map_or(Some(Nest::default()), |rest| rest.nest);
            self.items[at].nest = around.and_then(|around| {
                item.bound_names(algebra).try_fold(around, |nest, name| {
                    let Identity::Bound(inner) = name else { return None };
                    match self.scopes.get(inner).outer {
                        outer if nest.inner == nest.outer => Some(Nest { inner, outer }),
                        outer => (outer == nest.inner).then_some(Nest { inner, ..nest }),
                    }
                })
            });
        }
    }

    /// Equal up to α, with annotations erased.
    pub(super) fn same(
        &self,
        mut left: Value,
        mut right: Value,
        sort: Sort,
        algebra: &Algebra,
        nodes: &impl Nodes,
    ) -> bool {
        while left != right && sort.is_list() {
            match (self.item(left), self.item(right)) {
                (Some(one), Some(other)) if self.same_item(one, other, algebra, nodes) => {
                    (left, right) = (one.rest, other.rest);
                }
                _ => return false,
            }
        }
        left == right
            || sort == Sort::Term
                && self.same_term([left.place(), right.place()], |name| name, algebra, nodes)
    }

    /// Lists hold no lists, so this and `same` call each other only once.
    pub(super) fn same_item(&self, one: &Item, other: &Item, algebra: &Algebra, nodes: &impl Nodes) -> bool {
        let same = |at: usize, sort: Sort| self.same(one.fields[at], other.fields[at], sort, algebra, nodes);
        one.shape == other.shape
            && match one.shape {
                ItemShape::Single(sort) => same(0, sort),
                ItemShape::Frame { operator, .. } => {
                    algebra.operator(operator).slots.iter().enumerate().all(|(at, slot)| match *slot {
                        Slot::Term { .. } => same(at, Sort::Term),
                        Slot::Name(sort) | Slot::Binder(sort) => same(at, Sort::Name(sort)),
                    })
                }
            }
    }

    /// `rename` gives one identity to the binders that count as the same.
    pub(super) fn same_term(
        &self,
        [left, right]: [PlaceId; 2],
        rename: impl Fn(Identity) -> Identity,
        algebra: &Algebra,
        nodes: &impl Nodes,
    ) -> bool {
        let (left, right) = (self.place(left), self.place(right));
        let mut nodes = Unfolding::new(algebra, nodes);
        let mut pending: Vec<(TermId, TermId, u32)> = Vec::new();
        let mut next = Some((left.term, right.term, 0));
        while let Some((one, other, inside)) = next.take().or_else(|| pending.pop()) {
            let outlines = [one, other].map(|term| (nodes.node(term).operator, nodes.node(term).size));
            if one == other && (nodes.node(one).reach <= inside || left.scope == right.scope) {
                continue;
            }
            if outlines[0] != outlines[1] {
                return false;
            }
            let (one, other) = (nodes.read(one), nodes.read(other));
            if algebra.operator(one.operator).kind == OperatorKind::Integer
                && one.integer() != other.integer()
            {
                return false;
            }
            for (at, slot) in algebra.operator(one.operator).slots.iter().enumerate() {
                let (one, other) = (one.parts[at], other.parts[at]);
                match (slot, one.name(), other.name()) {
                    (Slot::Term { binders, .. }, ..) => {
                        pending.extend(next.replace((one.term(), other.term(), inside + binders.count())));
                    }
                    (Slot::Name(_), Name::Index(i), Name::Index(j)) if i >= inside && j >= inside => {
                        let identify = |scope: BinderId, index: u32| {
                            rename(self.scopes.identify(scope, Name::Index(index - inside)))
                        };
                        if identify(left.scope, i) != identify(right.scope, j) {
                            return false;
                        }
                    }
                    (Slot::Name(_), one, other) if one != other => return false,
                    (Slot::Name(_) | Slot::Binder(_), ..) => {}
                }
            }
        }
        true
    }
}
