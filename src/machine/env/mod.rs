//! The environment machines of Biernacka, Biernacki, Lenglet and Schmitt (FSCD 2024): the DAM, as it
//! is derived from the zipper semantics, and the OAM, its optimised form.

mod answer;
mod dam;
mod look_up;
mod node;
mod oam;
mod stack;
mod state;
mod strategy;
mod terms;
#[cfg(test)]
mod tests;
mod view;

use std::rc::Rc;

use super::{LambdaMachine, MachineSpec};

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    let dam = LambdaMachine {
        name: "dam",
        summary: "NDAM with environments; undoes each step in turn",
        strategies: &strategy::STRATEGIES,
        refusals: &strategy::REFUSALS,
        takes_depth: false,
        start: |term, settings| Box::new(dam::Dam(state::State::new(term, settings))),
    };
    let oam = LambdaMachine {
        name: "oam",
        summary: "the DAM optimised: keeps its place and its annotations",
        start: |term, settings| Box::new(oam::Oam(state::State::new(term, settings))),
        ..dam
    };
    vec![Rc::new(dam), Rc::new(oam)]
}
