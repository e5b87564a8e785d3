//! Closures, environments and frames as the rules see them, and the paper's operations on them.
//!
//! They are all cells of one heap (`node.rs`), but to the rules each is a type of its own.

use super::node::{Index, Kind, NONE, Node};
use super::state::State;
use crate::machine::store::Ref;
use crate::syntax::Symbol;

/// A closure in the heap: `l` or `k` in the paper.
#[derive(Clone, Copy)]
pub(super) struct TermRef(pub(super) Ref);

/// An environment in the heap: `ε` or `φ`. The local environment ρ is an `Option` of one.
#[derive(Clone, Copy)]
pub(super) struct EnvRef(pub(super) Ref);

#[derive(Clone, Copy)]
pub(super) enum Closure {
    /// `n`
    Var(Index),
    /// `λ.l`
    Lam(Symbol, TermRef),
    /// `l k`
    App(TermRef, TermRef),
    /// `l[ε]`
    Sub(TermRef, EnvRef),
}

#[derive(Clone, Copy)]
pub(super) enum Environment {
    Id,
    /// `↑`
    Shift,
    /// `l·ε`
    Cons(Symbol, TermRef, EnvRef),
    /// `ε∘φ`
    Compose(EnvRef, EnvRef),
    /// `⇑ε`
    Lift(Symbol, EnvRef),
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// `□ k`
    InFunction(TermRef),
    /// `l □`
    InArgument(TermRef),
    /// `λ`
    InBody(Symbol),
    /// `■`
    Empty,
}

/// A closure that can be put in focus: one in the heap, or one that a rule has just built.
pub(super) trait AsNode: Copy {
    fn node(self, state: &State) -> Node;
}

impl AsNode for TermRef {
    #[inline(always)]
    fn node(self, state: &State) -> Node {
        state.cells[self.0]
    }
}

impl AsNode for Node {
    #[inline(always)]
    fn node(self, _: &State) -> Node {
        self
    }
}

impl From<TermRef> for Ref {
    fn from(term: TermRef) -> Self {
        term.0
    }
}

impl From<EnvRef> for Ref {
    fn from(env: EnvRef) -> Self {
        env.0
    }
}

impl EnvRef {
    #[inline(always)]
    pub(super) fn unless_none(cell: Ref) -> Option<Self> {
        (cell != NONE).then_some(Self(cell))
    }

    #[inline(always)]
    pub(super) fn cell_of(rho: Option<Self>) -> Ref {
        rho.map_or(NONE, |env| env.0)
    }
}

impl Environment {
    #[inline(always)]
    pub(super) fn of(&Node { kind, name, left, right, .. }: &Node) -> Self {
        match kind {
            Kind::Cons => Self::Cons(name, TermRef(left), EnvRef(right)),
            Kind::Compose => Self::Compose(EnvRef(left), EnvRef(right)),
            Kind::Lift => Self::Lift(name, EnvRef(left)),
            Kind::Shift => Self::Shift,
            _ => Self::Id,
        }
    }
}

/// What the left of a rule looks at.
impl State {
    /// The closure in focus.
    #[inline(always)]
    pub(super) fn closure(&self) -> Closure {
        let Node { kind, name, left, right, .. } = self.focus;
        match kind {
            Kind::App => Closure::App(TermRef(left), TermRef(right)),
            Kind::Lam => Closure::Lam(name, TermRef(left)),
            Kind::Closure => Closure::Sub(TermRef(left), EnvRef(right)),
            _ => Closure::Var(self.focus.index()),
        }
    }

    /// The environment in focus, during a look-up.
    #[inline(always)]
    pub(super) fn environment(&self) -> Environment {
        Environment::of(&self.at_cursor)
    }

    /// The context's top frame.
    #[inline(always)]
    pub(super) fn frame(&self) -> Frame {
        let Node { kind, name, left, .. } = self.top_frame;
        match kind {
            Kind::InFunction => Frame::InFunction(TermRef(left)),
            Kind::InArgument => Frame::InArgument(TermRef(left)),
            Kind::InBody => Frame::InBody(name),
            _ => Frame::Empty,
        }
    }

    #[inline(always)]
    pub(super) fn in_function_position(&self) -> bool {
        matches!(self.frame(), Frame::InFunction(_))
    }

    /// The local environment.
    #[inline(always)]
    pub(super) fn rho(&self) -> Option<EnvRef> {
        EnvRef::unless_none(self.env)
    }
}

/// What the right of a rule builds. A new closure stays out of the heap, since most are taken apart at once.
impl State {
    /// `λ.l`
    #[inline(always)]
    pub(super) fn lam(&self, name: Symbol, body: TermRef) -> Node {
        self.cells.lam(name, body.0)
    }

    /// `l k`
    #[inline(always)]
    pub(super) fn app(&self, function: TermRef, argument: TermRef) -> Node {
        self.cells.app(function.0, argument.0)
    }

    /// `l[ε]`
    #[inline(always)]
    pub(super) fn sub(&self, term: TermRef, env: EnvRef) -> Node {
        self.cells.closure(term.0, env.0)
    }

    /// `l[ρ]`, where `l[⋆] = l`.
    #[inline(always)]
    pub(super) fn close(&mut self, term: TermRef, rho: Option<EnvRef>) -> TermRef {
        rho.map_or(term, |env| TermRef(self.cells.add(self.sub(term, env))))
    }

    /// The closure in focus, to be made part of another.
    #[inline(always)]
    pub(super) fn keep_focus(&mut self) -> TermRef {
        TermRef(self.cells.add(self.focus))
    }

    pub(super) fn id(&self) -> EnvRef {
        EnvRef(self.cells.id)
    }

    pub(super) fn shift(&self) -> EnvRef {
        EnvRef(self.cells.shift)
    }

    /// `l·ε`
    #[inline(always)]
    pub(super) fn cons(&mut self, name: Symbol, term: TermRef, rest: EnvRef) -> EnvRef {
        EnvRef(self.cells.cons(name, term.0, rest.0))
    }

    /// `k·ρ`, where `k·⋆ = k·id`: the binding that a reduction makes. The DAM's older annotations expire with it.
    #[inline(always)]
    pub(super) fn bind(&mut self, name: Symbol, argument: TermRef, rho: Option<EnvRef>) -> EnvRef {
        let binding = self.cons(name, argument, rho.unwrap_or(self.id()));
        self.last_binding = binding.0;
        binding
    }

    /// `ε•ρ`, where `ε•⋆ = ε` and `ε•φ = ε∘φ`.
    #[inline(always)]
    pub(super) fn compose(&mut self, first: EnvRef, rho: Option<EnvRef>) -> EnvRef {
        EnvRef(self.cells.compose(first.0, EnvRef::cell_of(rho)))
    }

    /// `⇑ε`
    #[inline(always)]
    pub(super) fn lift(&mut self, name: Symbol, env: EnvRef) -> EnvRef {
        EnvRef(self.cells.lift(name, env.0))
    }
}
