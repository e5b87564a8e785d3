//! Muroya's Universal Abstract Machine for SPARTAN. Its state is a hypernet with one token on it.
//! The token searches for a redex (`?`), comes back with a value (`✓`) or rewrites (`↯`), and a
//! rewrite either copies what lies behind a contraction or computes with an active operation.

mod abstraction;
mod answer;
mod collect;
mod control;
mod copy;
mod net;
mod operations;
mod spelling;
mod steps;
#[cfg(test)]
mod tests;
mod translate;
mod values;
mod view;
mod walks;

use std::rc::Rc;

use super::{DynMachine, MachineFactory, MachineSpec, StartOptions, Strategy};
use crate::syntax::{Diagnostic, Document, Reading, Source, spartan};

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    vec![Rc::new(Spartan)]
}

struct Spartan;

impl MachineSpec for Spartan {
    fn name(&self) -> &str {
        "uam"
    }

    fn summary(&self) -> &str {
        "graph rewriting for SPARTAN: state, thunks and choice"
    }

    fn language(&self) -> &str {
        "spartan"
    }

    fn strategies(&self) -> Vec<Strategy> {
        Vec::new()
    }

    fn read(&self, source: &Source, reading: &Reading) -> Result<Document<MachineFactory>, Diagnostic> {
        Ok(spartan::read(source, reading)?.map(|term| {
            Rc::new(move |_: &StartOptions| -> Box<dyn DynMachine> {
                Box::new(steps::Uam::new(translate::translate(&term)))
            }) as MachineFactory
        }))
    }
}
