//! What an operation asks of a value: its sort, its truth, or its number, which a network has too.

use rustc_hash::FxHashMap;

use super::net::{EdgeId, Kind, Link, Net};
use super::operations::{Effect, rewrites};
use crate::syntax::Symbol;
use crate::syntax::spartan::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Any,
    Unit,
    /// Parameters and networks count as integers.
    Integer,
    Boolean,
    Function,
    Pair,
    Injection,
    Handler,
    Atom,
    /// What `=` takes.
    Comparable,
}

/// Why an operation is stuck.
#[derive(Debug)]
pub(super) enum StuckReason {
    /// What it needs, and the argument that is something else.
    Needs(Sort, EdgeId),
    Overflow,
    NoReset,
    Unhandled(Symbol),
}

pub(super) fn sort_of(net: &Net, value: EdgeId) -> Sort {
    match net.edge(value).kind {
        Kind::Integer(_) | Kind::Parameter { .. } => Sort::Integer,
        Kind::Instance => Sort::Atom,
        Kind::Operation(Form::Unit, _) => Sort::Unit,
        Kind::Operation(Form::True | Form::False, _) => Sort::Boolean,
        Kind::Operation(Form::Lambda, _) => Sort::Function,
        Kind::Operation(Form::Pair, _) => Sort::Pair,
        Kind::Operation(Form::Inl | Form::Inr, _) => Sort::Injection,
        Kind::Operation(Form::Handler, _) => Sort::Handler,
        kind if arithmetic(kind).is_some() => Sort::Integer,
        _ => Sort::Any,
    }
}

pub(super) fn truth(net: &Net, value: EdgeId) -> Result<bool, StuckReason> {
    match net.edge(value).kind {
        Kind::Operation(form @ (Form::True | Form::False), _) => Ok(form == Form::True),
        _ => Err(StuckReason::Needs(Sort::Boolean, value)),
    }
}

fn arithmetic(kind: Kind) -> Option<fn(i64, i64) -> Option<i64>> {
    let Kind::Operation(form, _) = kind else { return None };
    if let Effect::Arithmetic(operate) = rewrites(form).next()?.effect { Some(operate) } else { None }
}

/// Whether this is arithmetic on numbers of which one has a parameter in it. The operands are values.
pub(super) fn builds_network(net: &Net, id: EdgeId) -> bool {
    let edge = net.edge(id);
    arithmetic(edge.kind).is_some()
        && edge.targets().any(|operand| !matches!(net.edge(operand).kind, Kind::Integer(_)))
        && edge.targets().all(|operand| sort_of(net, operand) == Sort::Integer)
}

pub(super) fn number(net: &Net, value: EdgeId) -> Result<i64, StuckReason> {
    match net.edge(value).kind {
        Kind::Integer(integer) => Ok(integer),
        _ => number_of_network(net, value),
    }
}

/// The token has just been through the network and copied what it shared, so this walks a tree.
fn number_of_network(net: &Net, network: EdgeId) -> Result<i64, StuckReason> {
    // With each edge, whether its operands are done.
    let mut pending: Vec<(EdgeId, bool)> = vec![(network, false)];
    let mut numbers: Vec<i64> = Vec::new();
    while let Some((id, has_operands)) = pending.pop() {
        let edge = net.edge(id);
        match (edge.kind, arithmetic(edge.kind)) {
            (Kind::Integer(value) | Kind::Parameter { value, .. }, _) => numbers.push(value),
            (_, Some(operate)) if has_operands => {
                let first = numbers.len() - edge.targets().count();
                let result = operate(numbers[first], numbers.get(first + 1).copied().unwrap_or(0));
                numbers.splice(first.., [result.ok_or(StuckReason::Overflow)?]);
            }
            (_, Some(_)) => {
                pending.push((id, true));
                pending.extend(edge.targets().rev().map(|operand| (operand, false)));
            }
            (_, None) => return Err(StuckReason::Needs(Sort::Integer, id)),
        }
    }
    Ok(numbers[0])
}

/// The numbers of the networks in the result, outside its thunks; or else a network that overflows.
pub(super) fn numbers_in_result(net: &Net) -> Result<FxHashMap<EdgeId, i64>, EdgeId> {
    let mut numbers: FxHashMap<EdgeId, i64> = FxHashMap::default();
    let mut pending: Vec<EdgeId> = net.has_parameters.then(|| net.target(Link::ROOT)).into_iter().collect();
    while let Some(id) = pending.pop() {
        match sort_of(net, id) {
            Sort::Pair | Sort::Injection => pending.extend(net.edge(id).targets().rev()),
            Sort::Integer => drop(numbers.insert(id, number(net, id).map_err(|_| id)?)),
            _ => {}
        }
    }
    Ok(numbers)
}
