//! Every built-in machine.

use std::rc::Rc;

use super::{MachineSpec, beta, dgoim, env, iam, kam, ndam, submachine, uam};
use crate::syntax::text::unknown;

/// In the order of menus. Each family's list must be cheap to make: it is asked for at every start.
pub(crate) fn all() -> Vec<Rc<dyn MachineSpec>> {
    let families = [
        vec![Rc::new(beta::Spec) as Rc<dyn MachineSpec>],
        ndam::specs(),
        env::specs(),
        vec![Rc::new(kam::SPEC)],
        iam::specs(),
        dgoim::specs(),
        submachine::specs(),
        uam::specs(),
    ];
    let mut all: Vec<Rc<dyn MachineSpec>> = families.into_iter().flatten().collect();
    all.sort_by_key(|spec| spec.language() != "lambda");
    all
}

pub(crate) fn find(name: &str) -> Result<Rc<dyn MachineSpec>, String> {
    let all = all();
    let names: Vec<&str> = all.iter().map(|spec| spec.name()).collect();
    all.iter().find(|spec| spec.name() == name).cloned().ok_or_else(|| unknown("machine", name, &names))
}

/// Splits `name:strategy`.
pub(crate) fn split_name(text: &str) -> (&str, Option<&str>) {
    text.split_once(':').map_or((text, None), |(name, strategy)| (name, Some(strategy)))
}
