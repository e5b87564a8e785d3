//! The binders that a search has gone under. Each has an identity of its own, so no two are confused.

use crate::machine::store::Reused;
use crate::syntax::Symbol;
use crate::syntax::calculus::{Binders, MOST_PARTS, Name, Node};

/// A goal is tested on a subterm alone. The names that reach out of it pass for free ones, numbered from here.
const BEYOND: u32 = 1 << 30;

/// A binder, and also the scope that it is the innermost of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BinderId(pub(crate) u32);

impl BinderId {
    /// The scope with no binder.
    pub(crate) const OUTSIDE: Self = Self(0);
}

/// A name, whatever scope it is seen from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Bound(BinderId),
    Free(Symbol),
    /// Invented by an axiom for a new binder.
    Fresh(Symbol),
}

#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub(crate) outer: BinderId,
    /// Further out, at Myers's skew-binary distances, so that any index takes O(log n) hops.
    far: BinderId,
    /// The number of binders in its scope, itself included.
    pub(crate) depth: u32,
    pub(crate) hint: Symbol,
    /// Its slot in its operator.
    pub(crate) slot: u8,
}

/// What stands for [`BinderId::OUTSIDE`].
impl Default for Binder {
    fn default() -> Self {
        let outer = BinderId::OUTSIDE;
        Self { outer, far: outer, depth: 0, hint: Symbol::from_number(0), slot: 0 }
    }
}

/// The scopes made so far for one node, by the slot of their first binder.
#[derive(Default)]
pub(crate) struct Opened([BinderId; MOST_PARTS]);

#[derive(Clone)]
pub(crate) struct Scopes(Reused<Binder>);

impl Default for Scopes {
    fn default() -> Self {
        let mut binders: Reused<Binder> = Reused::default();
        binders.push(Binder::default());
        Self(binders)
    }
}

impl Scopes {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.0.restart(1);
    }

    pub(crate) fn has(&self, id: BinderId) -> bool {
        (id.0 as usize) < self.0.len()
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: BinderId) -> &Binder {
        &self.0[id.0 as usize]
    }

    /// The scope of a subterm of `node`. Subterms under the same binders get the same scope.
    #[inline(always)]
    pub(crate) fn under(
        &mut self,
        scope: BinderId,
        binders: Binders,
        node: &Node,
        opened: &mut Opened,
    ) -> BinderId {
        let Some(first) = binders.slots().next() else { return scope };
        if opened.0[first] == BinderId::OUTSIDE {
            opened.0[first] = self.add_all(scope, binders, node);
        }
        opened.0[first]
    }

    #[inline(always)]
    pub(crate) fn identify(&self, scope: BinderId, name: Name) -> Identity {
        match name {
            Name::Free(symbol) => Identity::Free(symbol),
            Name::Index(index) => match index.checked_sub(self.get(scope).depth) {
                None => Identity::Bound(self.at_depth(scope, self.get(scope).depth - index)),
                Some(outer) => Identity::Free(Symbol::from_number(BEYOND + outer)),
            },
        }
    }

    /// How a name is written in a scope, unless its binder is not around that scope.
    pub(crate) fn spell(&self, scope: BinderId, name: Identity) -> Option<Name> {
        let depth = self.get(scope).depth;
        match name {
            Identity::Bound(id) => (self.at_depth(scope, self.get(id).depth) == id)
                .then(|| Name::Index(depth - self.get(id).depth)),
            Identity::Free(symbol) | Identity::Fresh(symbol) => Some(
                symbol
                    .number()
                    .checked_sub(BEYOND)
                    .map_or(Name::Free(symbol), |outer| Name::Index(depth + outer)),
            ),
        }
    }

    /// The binder of `scope` that has this depth, or `scope` itself if that is shallower.
    #[inline(always)]
    pub(crate) fn at_depth(&self, mut scope: BinderId, depth: u32) -> BinderId {
        loop {
            let binder = self.get(scope);
            if binder.depth <= depth {
                return scope;
            }
            scope = if self.get(binder.far).depth >= depth { binder.far } else { binder.outer };
        }
    }

    fn add_all(&mut self, scope: BinderId, binders: Binders, node: &Node) -> BinderId {
        binders.slots().fold(scope, |outer, slot| self.add(outer, node.parts[slot].hint(), slot))
    }

    #[inline(always)]
    fn add(&mut self, outer: BinderId, hint: Symbol, slot: usize) -> BinderId {
        let near = *self.get(outer);
        let middle = *self.get(near.far);
        let far = if near.depth - middle.depth == middle.depth - self.get(middle.far).depth {
            middle.far
        } else {
            outer
        };
        BinderId(self.0.push(Binder { outer, far, depth: near.depth + 1, hint, slot: slot as u8 }) as u32)
    }
}
