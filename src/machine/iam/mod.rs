//! The λ-IAM of Accattoli, Dal Lago and Vanoni, and linear head evaluation, which it implements.

mod lhe;
#[cfg(test)]
mod tests;
mod token;

use std::rc::Rc;

use super::{LambdaMachine, MachineSpec};

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    vec![Rc::new(IAM), Rc::new(LHE)]
}

const IAM: LambdaMachine = LambdaMachine {
    name: "iam",
    summary: "interaction machine: a token walks the unchanged term",
    strategies: &[],
    refusals: &[],
    takes_depth: true,
    start: |term, settings| Box::new(token::Iam::new(term, settings.depth)),
};

const LHE: LambdaMachine = LambdaMachine {
    name: "lhe",
    summary: "linear head evaluation: pick any redex",
    strategies: &[],
    refusals: &[],
    takes_depth: false,
    start: |term, _| Box::new(lhe::Lhe::new(term)),
};
