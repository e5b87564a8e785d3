//! Every built-in machine.

use std::rc::Rc;

use super::{Blueprint, dgoim, env, iam, ndam, submachine, uam};
use crate::syntax::text::unknown;

/// In the order of menus. Each family's list must be cheap to make: it is asked for at every start.
pub(crate) fn all() -> Vec<Rc<dyn Blueprint>> {
    let families = [
        ndam::blueprints(),
        env::blueprints(),
        iam::blueprints(),
        dgoim::blueprints(),
        submachine::blueprints(),
        uam::blueprints(),
    ];
    let mut all: Vec<Rc<dyn Blueprint>> = families.into_iter().flatten().collect();
    all.sort_by_key(|blueprint| blueprint.language() != "lambda");
    all
}

pub(crate) fn find(name: &str) -> Result<Rc<dyn Blueprint>, String> {
    let all = all();
    let names: Vec<&str> = all.iter().map(|blueprint| blueprint.name()).collect();
    all.iter()
        .find(|blueprint| blueprint.name() == name)
        .cloned()
        .ok_or_else(|| unknown("machine", name, &names))
}
