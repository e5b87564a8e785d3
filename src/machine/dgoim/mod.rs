//! The Dynamic Geometry of Interaction Machine (Muroya, *Hypernet Semantics of Programming
//! Languages*, chapter 2): a token that walks a graph and rewrites it, and two that only walk.

mod fixed;
mod graph;
mod pool;
mod rewriting;
#[cfg(test)]
mod tests;
mod view;

use std::rc::Rc;

use super::{LambdaMachine, MachineSpec, Strategy};
use fixed::{Fixed, Jumps, Signatures};
use rewriting::{Evaluation, Rewriting};

const REWRITING: LambdaMachine = LambdaMachine {
    name: "dgoim",
    summary: "Dynamic GoI Machine: a token walks and rewrites a graph",
    strategies: &[
        Strategy::new("need", "call by need: an argument is evaluated once, if used"),
        Strategy::new("cbv", "call by value, the function first"),
        Strategy::new("rcbv", "call by value, the argument first"),
    ],
    refusals: &[(
        "cbn",
        "dgoim shares the work on an argument; for call by name on its graph, use dgoim-passes or dgoim-jump",
    )],
    takes_depth: false,
    start: |term, settings| {
        let evaluation = match settings.strategy.as_deref() {
            Some("cbv") => Evaluation::FunctionFirst,
            Some("rcbv") => Evaluation::ArgumentFirst,
            _ => Evaluation::ByNeed,
        };
        Box::new(Rewriting::new(term, evaluation))
    },
};

const PASSES: LambdaMachine = LambdaMachine {
    name: "dgoim-passes",
    summary: "call by name on a fixed graph: the token retraces its steps",
    strategies: &[],
    refusals: &[],
    takes_depth: false,
    start: |term, _| Box::new(Fixed::<Signatures>::new(term)),
};

const JUMPING: LambdaMachine = LambdaMachine {
    name: "dgoim-jump",
    summary: "call by name on a fixed graph: the token jumps back",
    start: |term, _| Box::new(Fixed::<Jumps>::new(term)),
    ..PASSES
};

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    vec![Rc::new(REWRITING), Rc::new(PASSES), Rc::new(JUMPING)]
}

/// Up is along an edge, away from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}
