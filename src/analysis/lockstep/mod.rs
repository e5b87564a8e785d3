//! A second machine that keeps pace with a run.
//!
//! Its state is worked out from the way that the first machine has come, and from nothing else. So it needs no
//! history of its own, and undo, the tree and recordings cover it as they are.

mod following;
mod rerunning;
#[cfg(test)]
mod tests;
mod verdicts;

use std::time::Instant;

use following::Following;
use rerunning::Rerunning;

use super::{Limits, Setup};
use crate::history::{History, Node, Snapshot};
use crate::machine::{DynMachine, RuleKind};
use crate::syntax::text::counted;

#[derive(Clone)]
pub(crate) struct Beside {
    pub(crate) setup: Setup,
    pub(crate) first_title: String,
    pub(crate) title: String,
    pub(crate) standing: Standing,
    way: Way,
    /// The first machine's place when `standing` was worked out.
    node: Option<Node>,
}

#[derive(Clone)]
enum Way {
    Following(Box<Following>),
    Rerunning(Rerunning),
}

/// Where the second machine is, and how that compares with the first.
#[derive(Clone)]
pub(crate) struct Standing {
    pub(crate) state: Snapshot,
    /// The steps that each has taken, in words.
    pub(crate) steps: String,
    pub(crate) agreement: Agreement,
    pub(crate) verdict: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Same,
    Different,
    Open,
}

impl Beside {
    /// `wanted` is `MACHINE`, `MACHINE:STRATEGY` or `term N`. `first` runs the term numbered `term` of `own`.
    pub(crate) fn new(
        wanted: &str,
        own: &Setup,
        term: usize,
        first: &dyn DynMachine,
        limits: Limits,
    ) -> Result<Self, String> {
        let other_term = Self::term_in(wanted).transpose()?;
        let setup = if other_term.is_some() { own.clone() } else { own.on_named(wanted)? };
        let (name, own_name) = (setup.spec.name(), own.spec.name());
        let document = setup
            .read()
            .map_err(|error| format!("{name} cannot read this term: {}; {own_name} can", error.summary()))?;
        let item = document.items.get(other_term.unwrap_or(term)).ok_or_else(|| {
            format!(
                "there is no {wanted}: {} has {}",
                own.source.name(),
                counted(document.items.len() as u64, "term")
            )
        })?;
        let state = Snapshot::new((item.value)(&setup.settings));
        let names: [String; 2] = match other_term {
            Some(other) => [term, other].map(|number| format!("term {}", number + 1)),
            None if name == own_name => [own, &setup].map(Setup::title),
            None => [own_name, name].map(str::to_owned),
        };
        let way = match (reduces(first), reduces(&*state.machine)) {
            (false, true) => {
                return Err(format!(
                    "{own_name} makes no reductions for {name} to follow; turn the pair round, with -m lhe --beside {own_name}"
                ));
            }
            (true, false) if !matches!(own_name, "lhe" | "beta") => {
                return Err(format!(
                    "{name} makes no reductions, so it runs anew on each term; lhe and beta can stand beside it"
                ));
            }
            (false, false) if own.spec.takes_depth() != setup.spec.takes_depth() => {
                return Err(format!(
                    "{own_name} and {name} have no kind of step in common; lhe can stand beside either"
                ));
            }
            (true, false) => Way::Rerunning(Rerunning::new(limits)),
            _ => Way::Following(Box::new(Following::new(
                state.clone(),
                names.clone(),
                other_term.is_some(),
                limits,
            ))),
        };
        let [first_title, title] = if other_term.is_some() { names } else { [own, &setup].map(Setup::title) };
        let standing =
            Standing { state, steps: String::new(), agreement: Agreement::Open, verdict: String::new() };
        Ok(Self { setup, first_title, title, standing, way, node: None })
    }

    /// The number, from 0, in `term N`.
    pub(crate) fn term_in(wanted: &str) -> Option<Result<usize, String>> {
        let number = wanted.strip_prefix("term")?.trim_start_matches([' ', ':']).parse::<usize>().ok();
        Some(
            number
                .and_then(|number| number.checked_sub(1))
                .ok_or_else(|| "write `term N`, with N from 1".to_owned()),
        )
    }

    pub(crate) fn is_behind(&self, history: &History) -> bool {
        self.node != Some(history.cursor())
    }

    /// Can be called again if the deadline comes first.
    pub(crate) fn catch_up(&mut self, history: &History, deadline: Instant) {
        let standing = match &mut self.way {
            Way::Following(following) => following.catch_up(history, deadline),
            Way::Rerunning(rerunning) => {
                rerunning.catch_up(&self.setup, history, &self.standing.state, deadline)
            }
        };
        if let Some(standing) = standing {
            (self.standing, self.node) = (standing, Some(history.cursor()));
        }
    }
}

fn reduces(machine: &dyn DynMachine) -> bool {
    machine.rules().iter().any(|rule| rule.kind == RuleKind::Reduction)
}
