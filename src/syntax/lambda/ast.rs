//! One item as it was written, before its names are resolved.

use crate::syntax::{Span, Symbol};

#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) symbol: Symbol,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ExprId(u32);

#[derive(Clone, Copy)]
pub(super) enum Expr {
    Name(Name),
    /// A de Bruijn index, from 0.
    Index(u32),
    /// No name: a de Bruijn binder.
    Lam(Option<Name>, ExprId),
    App(ExprId, ExprId),
    Sub {
        body: ExprId,
        name: Name,
        argument: ExprId,
    },
    Let {
        value: ExprId,
        name: Name,
        body: ExprId,
    },
    /// The right side of `name = …`, in which the name means itself.
    Bound(Name, ExprId),
}

#[derive(Default)]
pub(super) struct Ast {
    exprs: Vec<Expr>,
    /// With a nameless binder, digits are indices, and this one means the nearest binder.
    pub(super) first_index: Option<u32>,
}

impl Ast {
    pub(super) fn add(&mut self, expr: Expr) -> ExprId {
        self.exprs.push(expr);
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub(super) fn get(&self, id: ExprId) -> Expr {
        self.exprs[id.number()]
    }

    pub(super) fn len(&self) -> usize {
        self.exprs.len()
    }
}

impl ExprId {
    pub(super) fn number(self) -> usize {
        self.0 as usize
    }
}
