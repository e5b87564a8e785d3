//! Annotations. One without arguments is a bit on its place; the others hang from it in a tree
//! that branches on their hashes, so a place with thousands is still quick to ask.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::{PlaceId, Search, Value};
use crate::machine::ndam::derivation::Key;
use crate::machine::ndam::substitution::Algebra;
use crate::machine::store::Reused;
use crate::syntax::calculus::{Name, Nodes, Slot};
use crate::syntax::rules::{ModeId, Sort};

/// How many nodes of a term go into its hash. The rest is compared only when two hashes agree.
const HASHED_NODES: usize = 4;

/// The modes from this one on share a bit, so their annotations are all kept in the tree.
const CROWDED_MODE: u8 = 31;

#[inline(always)]
fn bit(mode: ModeId) -> u32 {
    1 << mode.0.min(CROWDED_MODE)
}

#[inline(always)]
fn is_only_a_bit(mode: ModeId, key: &Key) -> bool {
    key.0.is_empty() && mode.0 < CROWDED_MODE
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct AnnotationId(u32);

impl Default for AnnotationId {
    fn default() -> Self {
        Self::NONE
    }
}

impl AnnotationId {
    pub(super) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Default)]
struct KeyedAnnotation {
    mode: ModeId,
    hash: u32,
    /// Where its values start.
    values: u32,
    branches: [AnnotationId; 2],
}

#[derive(Clone, Default)]
pub(super) struct Annotations {
    annotations: Reused<KeyedAnnotation>,
    values: Reused<Value>,
    /// In the order of their first annotation.
    places: Reused<PlaceId>,
    count: u64,
}

impl Annotations {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.count == 0 {
            return;
        }
        self.annotations.restart(0);
        self.values.restart(0);
        self.places.restart(0);
        self.count = 0;
    }
}

/// One annotation of a place.
#[derive(Clone, Copy)]
pub(crate) struct Annotation {
    pub(crate) mode: ModeId,
    values: u32,
}

impl Search {
    pub(crate) fn annotation_count(&self) -> u64 {
        self.annotations.count
    }

    /// The latest first.
    pub(crate) fn annotated_places(&self) -> impl Iterator<Item = PlaceId> {
        (0..self.annotations.places.len()).rev().map(|at| self.annotations.places[at])
    }

    /// `keys` are the modes' own.
    pub(crate) fn annotations(&self, place: PlaceId, keys: &[Key]) -> impl Iterator<Item = Annotation> {
        let place = self.place(place);
        let plain = (0..keys.len() as u8).map(ModeId);
        let plain = plain
            .filter(move |&mode| is_only_a_bit(mode, &keys[mode.number()]) && place.modes & bit(mode) != 0);
        let mut pending: Vec<AnnotationId> = vec![place.annotations];
        let keyed = std::iter::from_fn(move || {
            let id = std::iter::from_fn(|| pending.pop()).find(|id| *id != AnnotationId::NONE)?;
            let annotation = self.annotations.annotations[id.0 as usize];
            pending.extend(annotation.branches);
            Some(Annotation { mode: annotation.mode, values: annotation.values })
        });
        plain.map(|mode| Annotation { mode, values: 0 }).chain(keyed)
    }

    pub(crate) fn annotation_value(&self, annotation: Annotation, position: usize) -> Value {
        self.annotations.values[annotation.values as usize + position]
    }

    #[inline(always)]
    pub(crate) fn is_annotated(
        &self,
        place: PlaceId,
        mode: ModeId,
        key: &Key,
        algebra: &Algebra,
        nodes: &impl Nodes,
    ) -> bool {
        let place = self.place(place);
        place.modes & bit(mode) != 0
            && (is_only_a_bit(mode, key) || self.has_keyed(place.annotations, mode, key, algebra, nodes))
    }

    /// The switching step: the focus has failed in this mode. `key` is the mode's own.
    #[inline(always)]
    pub(crate) fn annotate(&mut self, key: &Key, algebra: &Algebra, nodes: &impl Nodes) {
        let focus = self.state.focus();
        let place = &mut self.places[focus.0 as usize];
        if place.modes == 0 {
            self.annotations.places.push(focus);
        }
        place.modes |= bit(self.state.mode);
        self.annotations.count += 1;
        if !is_only_a_bit(self.state.mode, key) {
            self.add_keyed(key, algebra, nodes);
        }
    }

    fn add_keyed(&mut self, key: &Key, algebra: &Algebra, nodes: &impl Nodes) {
        let (mode, values) = (self.state.mode, self.annotations.values.len() as u32);
        let hash = self.hash(mode, key, algebra, nodes);
        for (_, argument) in &key.0 {
            self.annotations.values.push(self.value(argument.base, nodes));
        }
        let added = AnnotationId(self.annotations.annotations.push(KeyedAnnotation {
            mode,
            hash,
            values,
            branches: [AnnotationId::NONE; 2],
        }) as u32);
        let (mut link, mut way) = (&mut self.places[self.state.focus().0 as usize].annotations, hash);
        while *link != AnnotationId::NONE {
            let parent = link.0 as usize;
            link = &mut self.annotations.annotations[parent].branches[way as usize & 1];
            way = way.rotate_right(1);
        }
        *link = added;
    }

    fn has_keyed(
        &self,
        mut id: AnnotationId,
        mode: ModeId,
        key: &Key,
        algebra: &Algebra,
        nodes: &impl Nodes,
    ) -> bool {
        let hash = self.hash(mode, key, algebra, nodes);
        let mut way = hash;
        while id != AnnotationId::NONE {
            let annotation = &self.annotations.annotations[id.0 as usize];
            if (annotation.mode, annotation.hash) == (mode, hash)
                && self.holds(annotation, key, algebra, nodes)
            {
                return true;
            }
            (id, way) = (annotation.branches[way as usize & 1], way.rotate_right(1));
        }
        false
    }

    /// Compares with the lists that a rule would build, without building them.
    fn holds(&self, annotation: &KeyedAnnotation, key: &Key, algebra: &Algebra, nodes: &impl Nodes) -> bool {
        key.0.iter().zip(annotation.values as usize..).all(|((sort, argument), at)| {
            let rest = argument.items.iter().try_fold(self.annotations.values[at], |list, template| {
                let (held, wanted) =
                    (self.item(list)?, self.instantiate(&self.state, template, Value::EMPTY, nodes));
                self.same_item(held, &wanted, algebra, nodes).then_some(held.rest)
            });
            rest.is_some_and(|rest| self.same(rest, self.value(argument.base, nodes), *sort, algebra, nodes))
        })
    }

    /// Equal values have equal hashes. Lists are left out.
    fn hash(&self, mode: ModeId, key: &Key, algebra: &Algebra, nodes: &impl Nodes) -> u32 {
        let mut hasher = FxHasher::with_seed(mode.number());
        for (sort, argument) in &key.0 {
            match sort {
                Sort::Context | Sort::Stack => {}
                Sort::Name(_) | Sort::Enumeration(_) | Sort::Place => {
                    self.value(argument.base, nodes).hash(&mut hasher)
                }
                Sort::Term => {
                    self.hash_term(self.value(argument.base, nodes).place(), &mut hasher, algebra, nodes)
                }
            }
        }
        hasher.finish() as u32
    }

    fn hash_term(&self, place: PlaceId, hasher: &mut FxHasher, algebra: &Algebra, nodes: &impl Nodes) {
        let place = self.place(place);
        let mut next = Some((place.term, self.scopes.get(place.scope).depth, 0));
        for _ in 0..HASHED_NODES {
            let Some((term, depth, inside)) = next.take() else { return };
            let node = nodes.node(term);
            (node.operator, node.size).hash(hasher);
            // An equal term may be a closure, which tells no more than this.
            if node.size > algebra.thresholds.small {
                return;
            }
            for (slot, part) in algebra.operator(node.operator).slots.iter().zip(node.parts) {
                match (slot, part.name()) {
                    (Slot::Term { binders, .. }, _) => {
                        next = Some((part.term(), depth, inside + binders.count()))
                    }
                    // A name that is bound outside has the same level from wherever it is seen.
                    (Slot::Name(_), Name::Index(index)) if index >= inside => {
                        (depth - (index - inside)).hash(hasher)
                    }
                    (Slot::Name(_), _) => part.hash(hasher),
                    (Slot::Binder(_), _) => {}
                }
            }
        }
    }
}
