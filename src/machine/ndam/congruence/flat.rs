//! A term with its associative forms flattened, and each floating binder over just the components that need it.

use super::DEEPEST_CONGRUENT;
use crate::machine::ExploreError;
use crate::syntax::Symbol;
use crate::syntax::calculus::{
    MOST_PARTS, Name, Node, Nodes, OperatorId, OperatorKind, Slot, TermId, entries,
};
use crate::syntax::rules::{Congruence, RuleFile};

/// A bound name. Each binder of the term has its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FlatId(usize);

pub(super) enum Piece {
    Free(Symbol),
    Use(Bound),
    Binder(Bound),
    Integer(i64),
    Term(FlatId),
}

pub(super) enum Shape {
    Form(OperatorId, Vec<Piece>),
    /// Components in any order, under floating binders in any order.
    Group {
        operator: OperatorId,
        binders: Vec<(OperatorId, Bound)>,
        components: Vec<FlatId>,
    },
}

pub(super) struct Flat {
    pub(super) shape: Shape,
    /// The names that reach out of it, in order.
    pub(super) outer: Vec<Bound>,
}

/// A term whose outermost associative form is still open to more components.
#[derive(Default)]
struct Open {
    binders: Vec<(OperatorId, Bound)>,
    components: Vec<FlatId>,
}

pub(super) struct Flattened {
    parts: Vec<Flat>,
    pub(super) names: usize,
    pub(super) work: u64,
}

struct Flattener<'a, N> {
    file: &'a RuleFile,
    nodes: &'a N,
    flattened: Flattened,
    scope: Vec<Bound>,
}

impl Flattened {
    pub(super) fn of(
        file: &RuleFile,
        nodes: &impl Nodes,
        term: TermId,
    ) -> Result<(Self, FlatId), ExploreError> {
        let flattened = Self { parts: Vec::new(), names: 0, work: 0 };
        let mut flattener = Flattener { file, nodes, flattened, scope: Vec::new() };
        let root = flattener.term(term, 0)?;
        Ok((flattener.flattened, root))
    }

    pub(super) fn get(&self, id: FlatId) -> &Flat {
        &self.parts[id.0]
    }

    fn add(&mut self, shape: Shape) -> FlatId {
        let (mut outer, mut own): (Vec<Bound>, Vec<Bound>) = Default::default();
        match &shape {
            Shape::Form(_, pieces) => pieces.iter().for_each(|piece| match *piece {
                Piece::Use(name) => outer.push(name),
                Piece::Binder(name) => own.push(name),
                Piece::Term(part) => outer.extend(&self.get(part).outer),
                Piece::Free(_) | Piece::Integer(_) => {}
            }),
            Shape::Group { binders, components, .. } => {
                own.extend(binders.iter().map(|(_, name)| name));
                outer.extend(components.iter().flat_map(|part| &self.get(*part).outer));
            }
        }
        self.work += 1 + outer.len() as u64;
        own.sort_unstable();
        outer.sort_unstable();
        outer.dedup();
        outer.retain(|name| own.binary_search(name).is_err());
        self.parts.push(Flat { shape, outer });
        FlatId(self.parts.len() - 1)
    }
}

impl<N: Nodes> Flattener<'_, N> {
    fn term(&mut self, term: TermId, depth: usize) -> Result<FlatId, ExploreError> {
        if depth > DEEPEST_CONGRUENT {
            return Err(ExploreError::Depth);
        }
        let (file, node) = (self.file, *self.nodes.node(term));
        let is_own = |it: &&Congruence| it.operator == node.operator || it.floating.contains(&node.operator);
        if let Some(congruence) = file.congruences.iter().find(is_own) {
            let open = self.gather(congruence, term, depth)?;
            return Ok(self.close(congruence, open));
        }
        let shape = match file.grammar.operator(node.operator).kind {
            OperatorKind::Integer => Shape::Form(node.operator, vec![Piece::Integer(node.integer())]),
            OperatorKind::Entry => self.map(term, node.operator, depth)?,
            _ => self.form(&node, depth)?,
        };
        Ok(self.flattened.add(shape))
    }

    fn form(&mut self, node: &Node, depth: usize) -> Result<Shape, ExploreError> {
        let (slots, first) = (&self.file.grammar.operator(node.operator).slots, self.flattened.names);
        self.flattened.names +=
            if slots.iter().any(|slot| matches!(slot, Slot::Binder(_))) { MOST_PARTS } else { 0 };
        let mut pieces: Vec<Piece> = Vec::new();
        for (at, slot) in slots.iter().enumerate() {
            pieces.push(match *slot {
                Slot::Binder(_) => Piece::Binder(Bound(first + at)),
                Slot::Name(_) => self.name(node.parts[at].name()),
                Slot::Term { binders, .. } => {
                    let outside = self.scope.len();
                    self.scope.extend(binders.slots().map(|slot| Bound(first + slot)));
                    let part = self.term(node.parts[at].term(), depth + 1)?;
                    self.scope.truncate(outside);
                    Piece::Term(part)
                }
            });
        }
        Ok(Shape::Form(node.operator, pieces))
    }

    /// The order of a map's entries follows that of their binders, so it must not count.
    fn map(&mut self, map: TermId, operator: OperatorId, depth: usize) -> Result<Shape, ExploreError> {
        let (nodes, mut components) = (self.nodes, Vec::<FlatId>::new());
        for (key, value) in entries(&self.file.grammar, |id| *nodes.node(id), map) {
            let pieces = vec![self.name(key), Piece::Term(self.term(value, depth + 1)?)];
            components.push(self.flattened.add(Shape::Form(operator, pieces)));
        }
        Ok(Shape::Group { operator, binders: Vec::new(), components })
    }

    fn name(&self, name: Name) -> Piece {
        match name {
            Name::Free(symbol) => Piece::Free(symbol),
            Name::Index(index) => Piece::Use(self.scope[self.scope.len() - 1 - index as usize]),
        }
    }

    /// Goes through the associative form and its floating binders, to whatever else they hold.
    fn gather(&mut self, congruence: &Congruence, term: TermId, depth: usize) -> Result<Open, ExploreError> {
        let (outside, mut open) = (self.scope.len(), Open::default());
        let mut pending: Vec<(TermId, usize)> = vec![(term, outside)];
        while let Some((term, binders)) = pending.pop() {
            self.scope.truncate(binders);
            let node = *self.nodes.node(term);
            if congruence.floating.contains(&node.operator) {
                self.scope.push(Bound(self.flattened.names));
                open.binders.push((node.operator, Bound(self.flattened.names)));
                self.flattened.names += 1;
            } else if node.operator != congruence.operator {
                let component = self.term(term, depth + 1)?;
                self.absorb(congruence, component, &mut open);
                continue;
            }
            pending.extend(node.subterms().map(|part| (part, self.scope.len())));
        }
        self.scope.truncate(outside);
        Ok(open)
    }

    /// A component may have shrunk to the unit, or to a group of this very form, as `(P | Q) + 0` does.
    fn absorb(&self, congruence: &Congruence, component: FlatId, open: &mut Open) {
        let mut pending: Vec<FlatId> = vec![component];
        while let Some(next) = pending.pop() {
            match &self.flattened.get(next).shape {
                Shape::Form(operator, _) if Some(*operator) == congruence.unit => {}
                Shape::Group { operator, binders, components } if *operator == congruence.operator => {
                    open.binders.extend(binders);
                    pending.extend(components);
                }
                _ => open.components.push(next),
            }
        }
    }

    /// Components that floating names tie together form a group of their own, under just those names.
    fn close(&mut self, congruence: &Congruence, Open { mut binders, components }: Open) -> FlatId {
        let operator = congruence.operator;
        binders.sort_unstable_by_key(|(_, name)| *name);
        let mut leaders: Vec<usize> = (0..components.len()).collect();
        let mut first_users: Vec<Option<usize>> = vec![None; binders.len()];
        for (at, component) in components.iter().enumerate() {
            for name in &self.flattened.get(*component).outer {
                if let Ok(binder) = binders.binary_search_by_key(name, |(_, name)| *name) {
                    let (earlier, own) = (
                        leader(&mut leaders, *first_users[binder].get_or_insert(at)),
                        leader(&mut leaders, at),
                    );
                    leaders[own] = earlier;
                }
            }
        }
        let mut tied: Vec<Open> = components.iter().map(|_| Open::default()).collect();
        for (at, component) in components.into_iter().enumerate() {
            tied[leader(&mut leaders, at)].components.push(component);
        }
        for (binder, user) in binders.into_iter().zip(first_users) {
            user.into_iter().for_each(|user| tied[leader(&mut leaders, user)].binders.push(binder));
        }
        let mut group =
            |Open { binders, components }: Open| match (&binders[..], &components[..], congruence.unit) {
                ([], [only], _) => *only,
                (_, [], Some(unit)) => self.flattened.add(Shape::Form(unit, Vec::new())),
                _ => self.flattened.add(Shape::Group { operator, binders, components }),
            };
        let components: Vec<FlatId> =
            tied.into_iter().filter(|it| !it.components.is_empty()).map(&mut group).collect();
        group(Open { binders: Vec::new(), components })
    }
}

/// The component that stands for all that are tied to this one.
fn leader(leaders: &mut [usize], mut at: usize) -> usize {
    while leaders[at] != at {
        leaders[at] = leaders[leaders[at]];
        at = leaders[at];
    }
    at
}
