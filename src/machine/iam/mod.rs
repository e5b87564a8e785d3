//! The λ-IAM of Accattoli, Dal Lago and Vanoni, and linear head evaluation, which it implements.

#[cfg(test)]
mod tests;
mod token;

use std::rc::Rc;

use super::{Blueprint, LambdaMachine};

pub(super) fn blueprints() -> Vec<Rc<dyn Blueprint>> {
    vec![Rc::new(LambdaMachine {
        name: "iam",
        summary: "interaction machine: a token walks the unchanged term",
        strategies: &[],
        refusals: &[],
        takes_depth: true,
        start: |term, settings| Box::new(token::Iam::new(term, settings.depth)),
    })]
}
