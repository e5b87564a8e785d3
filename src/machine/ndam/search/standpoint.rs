//! Where a result that is being built stands: under which binders, and what each name means there.
//!
//! A rule moves terms from one scope to another, so each name that reaches out of a moved term is
//! traced to its binder and given the index that this binder has in the result. Substitution
//! therefore never captures, and plugging captures just the names that the context bound.

use super::fates::{Fate, Fates, Moved};
use super::{BinderId, Identity, Scopes};
use crate::machine::ndam::substitution::{Failure, Image, Renaming};
use crate::syntax::Symbol;
use crate::syntax::calculus::Name;

pub(super) struct Standpoint<'a> {
    scopes: &'a Scopes,
    fates: &'a mut Fates,
    /// The outer binders of the result that are just as they were in the term.
    kept: BinderId,
    pub(super) depth: u32,
    moved: Moved,
}

/// The way from a scope of the term to the standpoint.
pub(super) struct Journey<'a> {
    to: &'a Standpoint<'a>,
    scope: BinderId,
    depth: u32,
    /// The scope's binders down to this depth are the result's too.
    kept: u32,
}

impl<'a> Standpoint<'a> {
    pub(super) fn at_root(scopes: &'a Scopes, fates: &'a mut Fates) -> Self {
        let moved = Moved { least_depth: u32::MAX, any_free: false };
        Self { scopes, fates, kept: BinderId::OUTSIDE, depth: 0, moved }
    }

    /// `None` if a term from that scope can stand here as it is.
    #[inline(always)]
    pub(super) fn journey(&self, scope: BinderId) -> Option<Journey<'_>> {
        if scope == self.kept && self.fates.is_empty() {
            return None;
        }
        let binder = self.scopes.get(scope);
        let shares_the_kept = scope == self.kept || binder.outer == self.kept;
        let kept = if shares_the_kept { self.scopes.get(self.kept).depth } else { 0 };
        Some(Journey { to: self, scope, depth: binder.depth, kept: kept.min(self.moved.least_depth - 1) })
    }

    #[inline(always)]
    pub(super) fn fate(&self, name: Identity) -> Result<Fate, Failure> {
        match (self.fates.of(name), name) {
            (Some(fate), _) => Ok(fate),
            (None, Identity::Free(symbol)) => Ok(Fate::Free(symbol)),
            (None, Identity::Bound(id))
                if self.scopes.at_depth(self.kept, self.scopes.get(id).depth) == id =>
            {
                Ok(Fate::Bound(self.scopes.get(id).depth))
            }
            (None, _) => Err(Failure::Escapes(self.hint(name))),
        }
    }

    #[inline(always)]
    pub(super) fn image(&self, fate: Fate) -> Image {
        match fate {
            Fate::Free(symbol) => Image::Name(Name::Free(symbol)),
            Fate::Bound(depth) => Image::Name(Name::Index(self.depth - depth)),
            Fate::Replaced(term, depth) => Image::Term(term, self.depth - depth),
        }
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
            Identity::Bound(id) if self.fates.is_empty() && self.scopes.get(id).outer == self.kept => {
                self.kept = id;
            }
            _ => self.divert(name, Fate::Bound(self.depth)),
        }
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.depth -= 1;
        match self.fates.is_empty() {
            true => self.kept = self.scopes.get(self.kept).outer,
            false => self.restore(),
        }
    }

    #[inline(always)]
    pub(super) fn divert(&mut self, name: Identity, fate: Fate) {
        self.fates.push(name, fate, self.moved);
        match name {
            Identity::Bound(id) => {
                self.moved.least_depth = self.moved.least_depth.min(self.scopes.get(id).depth)
            }
            Identity::Free(_) => self.moved.any_free = true,
            Identity::Fresh(_) => {}
        }
    }

    /// Takes back the latest `divert`.
    #[inline(always)]
    pub(super) fn restore(&mut self) {
        self.moved = self.fates.pop().unwrap_or(self.moved);
    }
}

impl Renaming for Journey<'_> {
    #[inline(always)]
    fn image(&self, name: Name) -> Result<Image, Failure> {
        Ok(self.to.image(match name {
            Name::Free(symbol) => self.to.fate(Identity::Free(symbol))?,
            Name::Index(index) => match self.depth - index {
                depth if depth <= self.kept => Fate::Bound(depth),
                depth => self.to.fate(Identity::Bound(self.to.scopes.at_depth(self.scope, depth)))?,
            },
        }))
    }

    #[inline(always)]
    fn changes_free_names(&self) -> bool {
        self.to.moved.any_free
    }
}
