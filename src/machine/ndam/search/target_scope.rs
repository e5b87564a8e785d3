//! Where a result that is being built stands: under which binders, and what each name means there.
//!
//! A rule moves terms from one scope to another, so each name that reaches out of a moved term is
//! traced to its binder and given the index that this binder has in the result. Substitution
//! therefore never captures, and plugging captures just the names that the context bound.

use super::targets::{Moved, NameTarget, NameTargets};
use super::{BinderId, Identity, Scopes};
use crate::machine::ndam::substitution::{Failure, Image, Renaming};
use crate::syntax::Symbol;
use crate::syntax::calculus::Name;

pub(super) struct TargetScope<'a> {
    scopes: &'a Scopes,
    targets: &'a mut NameTargets,
    /// The outer binders of the result that are just as they were in the term.
    kept: BinderId,
    pub(super) depth: u32,
    moved: Moved,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    kept: BinderId,
    depth: u32,
    targets: usize,
}

/// Renames a subterm from its own scope into the target scope.
pub(super) struct ScopeRenaming<'a> {
    to: &'a TargetScope<'a>,
    scope: BinderId,
    depth: u32,
    /// The scope's binders down to this depth are the result's too.
    kept: u32,
}

impl<'a> TargetScope<'a> {
    pub(super) fn at_root(scopes: &'a Scopes, targets: &'a mut NameTargets) -> Self {
        let moved = Moved { least_depth: u32::MAX, any_free: false };
        Self { scopes, targets, kept: BinderId::OUTSIDE, depth: 0, moved }
    }

    /// `None` if a term from that scope can stand here as it is.
    #[inline(always)]
    pub(super) fn renaming_from(&self, scope: BinderId) -> Option<ScopeRenaming<'_>> {
        if scope == self.kept && self.targets.is_empty() {
            return None;
        }
        let binder = self.scopes.get(scope);
        let shares_the_kept = scope == self.kept || binder.outer == self.kept;
        let kept = if shares_the_kept { self.scopes.get(self.kept).depth } else { 0 };
        Some(ScopeRenaming {
            to: self,
            scope,
            depth: binder.depth,
            kept: kept.min(self.moved.least_depth - 1),
        })
    }

    #[inline(always)]
    pub(super) fn target(&self, name: Identity) -> Result<NameTarget, Failure> {
        match (self.targets.of(name), name) {
            (Some(target), _) => Ok(target),
            (None, Identity::Free(symbol)) => Ok(NameTarget::Free(symbol)),
            (None, Identity::Bound(id))
                if self.scopes.at_depth(self.kept, self.scopes.get(id).depth) == id =>
            {
                Ok(NameTarget::Bound(self.scopes.get(id).depth))
            }
            (None, _) => Err(Failure::Escapes(self.hint(name))),
        }
    }

    #[inline(always)]
    pub(super) fn image(&self, target: NameTarget) -> Result<Image, Failure> {
        Ok(match target {
            NameTarget::Free(symbol) => Image::Name(Name::Free(symbol)),
            NameTarget::Bound(depth) => Image::Name(Name::Index(self.depth - depth)),
            NameTarget::Replaced(term, depth) => Image::Term(term, self.depth - depth),
            NameTarget::Escaping(name) => return Err(Failure::Escapes(name)),
        })
    }

    #[inline(always)]
    pub(super) fn mark(&self) -> Mark {
        Mark { kept: self.kept, depth: self.depth, targets: self.targets.len() }
    }

    /// Comes back from a part of the result that was given up halfway.
    pub(super) fn unwind(&mut self, mark: Mark) {
        (mark.targets..self.targets.len()).for_each(|_| self.restore());
        (self.kept, self.depth) = (mark.kept, mark.depth);
    }

    pub(super) fn hint(&self, name: Identity) -> Symbol {
        match name {
            Identity::Bound(id) => self.scopes.get(id).hint,
            Identity::Free(symbol) | Identity::Fresh(symbol) => symbol,
        }
    }

    /// Goes under a binder of the result.
    #[inline(always)]
    pub(super) fn enter(&mut self, name: Identity) {
        self.depth += 1;
        match name {
            Identity::Bound(id) if self.targets.is_empty() && self.scopes.get(id).outer == self.kept => {
                self.kept = id;
            }
            _ => self.redirect(name, NameTarget::Bound(self.depth)),
        }
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.depth -= 1;
        match self.targets.is_empty() {
            true => self.kept = self.scopes.get(self.kept).outer,
            false => self.restore(),
        }
    }

    #[inline(always)]
    pub(super) fn redirect(&mut self, name: Identity, target: NameTarget) {
        self.targets.push(name, target, self.moved);
        match name {
            Identity::Bound(id) => {
                self.moved.least_depth = self.moved.least_depth.min(self.scopes.get(id).depth)
            }
            Identity::Free(_) => self.moved.any_free = true,
            Identity::Fresh(_) => {}
        }
    }

    /// Takes back the latest `redirect`.
    #[inline(always)]
    pub(super) fn restore(&mut self) {
        self.moved = self.targets.pop().unwrap_or(self.moved);
    }
}

impl Renaming for ScopeRenaming<'_> {
    #[inline(always)]
    fn image(&self, name: Name) -> Result<Image, Failure> {
        self.to.image(match name {
            Name::Free(symbol) => self.to.target(Identity::Free(symbol))?,
            Name::Index(index) => match self.depth - index {
                depth if depth <= self.kept => NameTarget::Bound(depth),
                depth => self.to.target(Identity::Bound(self.to.scopes.at_depth(self.scope, depth)))?,
            },
        })
    }

    #[inline(always)]
    fn changes_free_names(&self) -> bool {
        self.to.moved.any_free
    }
}
