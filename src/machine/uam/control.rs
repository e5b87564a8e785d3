//! The rewrites that take the token's context: `callcc` and `abort`, `shift`, and effect handlers.
//!
//! The thesis gives only their signatures. These are the usual rules, done on the hypernet: a context
//! is the operations between two links of the token's trail, and capturing it puts a box around them.

use super::copy::Thunks;
use super::net::{EdgeId, Extent, Kind, Link, Net, Outputs};
use super::operations::instantiate;
use super::steps::Uam;
use super::values::StuckReason;
use super::walks::Through;
use crate::syntax::Symbol;
use crate::syntax::spartan::{Form, Term};

/// The operations from the link `top` down to the token, which is on the link `hole`.
#[derive(Clone, Copy)]
pub(super) struct Context {
    top: Link,
    hole: Link,
    /// How many of them the token is inside.
    pub(super) depth: usize,
}

/// What a control operator leaves.
pub(super) struct Jump {
    /// The token's link or one above it, which is to lead to the result.
    pub(super) to: Link,
    pub(super) result: EdgeId,
    /// The λ that the context became.
    pub(super) continuation: Option<EdgeId>,
}

impl Uam {
    /// The token's link and those above it, but for the root's: each leaves an operation.
    pub(super) fn way_up(&self) -> impl Iterator<Item = Link> + Clone + '_ {
        std::iter::once(self.link).chain(self.trail.downwards()).take(self.trail.len())
    }

    /// The context up to and including the nearest operation that the token left by such a link.
    fn context_within(&self, delimits: impl FnMut(Link) -> bool) -> Option<Context> {
        let depth = self.way_up().position(delimits)? + 1;
        Some(Context { top: self.trail[self.trail.len() - depth], hole: self.link, depth })
    }
}

pub(super) fn to_root(machine: &Uam) -> Result<Context, StuckReason> {
    Ok(Context { top: Link::ROOT, hole: machine.link, depth: machine.trail.len() })
}

pub(super) fn to_reset(machine: &Uam) -> Result<Context, StuckReason> {
    let is_reset = |link: Link| matches!(machine.net.edge(link.0).kind, Kind::Operation(Form::Reset, _));
    machine.context_within(is_reset).ok_or(StuckReason::NoReset)
}

pub(super) fn to_handler(machine: &Uam) -> Result<Context, StuckReason> {
    let net = &machine.net;
    let effect = net.edge(machine.faced).kind.effect().expect("a `perform` names its effect");
    // A handler that is still being evaluated, as the first argument, handles nothing.
    let handles = |Link(operation, argument): Link| {
        let edge = net.edge(operation);
        matches!((edge.kind, argument), (Kind::Operation(Form::Handle, _), 1))
            && clause(net, edge.outputs[0], Some(effect)).is_some()
    };
    machine.context_within(handles).ok_or(StuckReason::Unhandled(effect))
}

/// The thunk of a handler's clause for an effect, or for `None` that of its `return` clause.
fn clause(net: &Net, handler: EdgeId, effect: Option<Symbol>) -> Option<EdgeId> {
    let Kind::Operation(Form::Handler, _) = net.edge(handler).kind else { return None };
    let mut rest = net.edge(handler).outputs[0];
    while rest != EdgeId::NONE {
        let first: EdgeId;
        [first, rest, _] = match net.edge(rest).kind {
            Kind::Operation(Form::Clauses, _) => net.edge(rest).outputs,
            _ => [rest, EdgeId::NONE, EdgeId::NONE],
        };
        if net.edge(first).kind.effect() == effect {
            return Some(net.edge(first).outputs[0]);
        }
    }
    None
}

/// `λx. F⟦x⟧`, made of the context itself. This frees the operation in the hole, so `rest`, which
/// builds the result around the λ, is called first.
fn capture(net: &mut Net, context: Context, rest: impl FnOnce(&mut Net, EdgeId) -> EdgeId) -> Jump {
    net.loosen(context.top, Through::Operations, usize::MAX);
    let variable = net.add_variable(Term::NEW_ARGUMENT);
    let continuation = net.add_lambda(variable, net.target(context.top));
    let result = rest(net, continuation);
    net.connect(context.hole, variable);
    Jump { to: context.top, result, continuation: Some(continuation) }
}

/// The thunk's content, applied to `argument`.
fn apply_thunk(net: &mut Net, thunk: EdgeId, argument: EdgeId) -> EdgeId {
    let [function, ..] = net.open(thunk);
    net.add(Kind::operation(Form::Apply), &[function, argument])
}

// E⟦callcc t⟧ → E⟦t (λx. abort E⟦x⟧)⟧
pub(super) fn callcc(net: &mut Net, context: Context, [thunk, ..]: Outputs) -> Jump {
    net.loosen(context.top, Through::Operations, usize::MAX);
    let (operator, variable) = (net.target(context.hole), net.add_variable(Term::NEW_ARGUMENT));
    let plug = |_: &mut Net, edge: EdgeId| (edge == operator).then_some(variable);
    let copy = net.copy_tree(net.target(context.top), Thunks::Unchanged, plug);
    let boxed = net.add(Kind::Thunk(Extent::EMPTY), &[copy]);
    let escape = net.add(Kind::operation(Form::Abort), &[boxed]);
    let continuation = net.add_lambda(variable, escape);
    Jump { to: context.hole, result: apply_thunk(net, thunk, continuation), continuation: Some(continuation) }
}

// E⟦abort t⟧ → t
pub(super) fn abort(net: &mut Net, context: Context, [thunk, ..]: Outputs) -> Jump {
    Jump { to: context.top, result: net.open(thunk)[0], continuation: None }
}

// reset F⟦shift t⟧ → reset (t (λx. reset F⟦x⟧))
pub(super) fn shift(net: &mut Net, context: Context, [thunk, ..]: Outputs) -> Jump {
    capture(net, context, |net, continuation| {
        let application = apply_thunk(net, thunk, continuation);
        net.add(Kind::operation(Form::Reset), &[application])
    })
}

// with h handle F⟦perform op v⟧ → bind x → v in bind k → λy. with h handle F⟦y⟧ in s
pub(super) fn perform(net: &mut Net, context: Context, [value, ..]: Outputs) -> Jump {
    let effect = net.edge(net.target(context.hole)).kind.effect();
    let [handler, ..] = net.edge(net.target(context.top)).outputs;
    let thunk = clause(net, handler, effect).expect("the context ends at a handler of the effect");
    capture(net, context, |net, continuation| {
        // The handler stays whole inside the continuation, so its clause is copied.
        let copy = net.copy_thunk(thunk);
        let [body, x, k] = net.open(copy);
        let body = net.add_binding(k, continuation, body);
        let result = net.add_binding(x, value, body);
        net.discard(copy);
        result
    })
}

// with h handle v → bind x → v in u
pub(super) fn leave_handler(net: &mut Net, [handler, value, _]: Outputs) -> EdgeId {
    clause(net, handler, None).map_or(value, |thunk| instantiate(net, thunk, value))
}
