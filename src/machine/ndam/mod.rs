//! Non-deterministic abstract machines, derived from rule files.
//!
//! After Biernacka, Biernacki, Lenglet and Schmitt, *Non-Deterministic Abstract Machines* (2022).
//! Nothing here knows a calculus: the built-in ones are the files in `rules/`.

mod congruence;
mod derivation;
mod load;
mod plain;
mod reducts;
mod search;
mod steps;
mod store;
mod substitution;
#[cfg(test)]
mod tests;
mod view;

use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) use congruence::DEEPEST_CONGRUENT;
pub(crate) use derivation::{Calculus, Configuration, Figure, Production, Section, Transition, WrittenRule};

use super::{DynMachine, MachineFactory, MachineSpec, StartOptions, Strategy};
use crate::syntax::{Diagnostic, Document, Reading, Source, calculus, lambda};
use load::Loaded;

/// The name and the language are repeated here so that finding a machine reads no rule file.
const BUILT_IN: [(&str, &str, &str); 5] = [
    ("ndam", "lambda", include_str!("rules/ndam.rules")),
    ("ndam-value", "lambda", include_str!("rules/ndam-value.rules")),
    ("hocore", "process", include_str!("rules/hocore.rules")),
    ("hocore-left", "process", include_str!("rules/hocore-left.rules")),
    ("hopi", "process", include_str!("rules/hopi.rules")),
];

thread_local! {
    /// Shared, so that each rule file is read at most once.
    static SPECS: [Rc<dyn MachineSpec>; 5] = BUILT_IN.map(|(name, language, text)| {
        let (name, language) = (name.to_owned(), language.to_owned());
        Rc::new(Derived { name, language, text, rules: None, calculus: OnceCell::new() }) as Rc<dyn MachineSpec>
    });
}

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    SPECS.with(|specs| specs.to_vec())
}

/// The machine derived from a user's rule file.
pub(crate) fn from_rules(rules: &Source) -> Result<Rc<dyn MachineSpec>, Diagnostic> {
    let calculus = Calculus::derive(rules)?;
    Ok(Rc::new(Derived { rules: Some(rules.clone()), ..Derived::of(calculus) }))
}

/// The rule file of each built-in calculus, under the name of its machine.
pub(crate) fn built_in_rules() -> impl Iterator<Item = Source> {
    BUILT_IN.iter().map(|(name, _, text)| Source::new(name, text))
}

struct Derived {
    name: String,
    language: String,
    /// A built-in's rules, which are read when they are first needed.
    text: &'static str,
    /// A user's rules.
    rules: Option<Source>,
    calculus: OnceCell<Rc<Calculus>>,
}

impl Derived {
    fn of(calculus: Calculus) -> Self {
        let (name, language) = (calculus.file.name.clone(), calculus.file.language.clone());
        Self { name, language, text: "", rules: None, calculus: Rc::new(calculus).into() }
    }

    /// In a version 1 recording, a rule that has no result is still a move, and the machine is stuck after it.
    fn calculus_for(&self, reading: &Reading) -> Result<Rc<Calculus>, Diagnostic> {
        match self.rules.as_ref().filter(|_| !reading.dialects && !self.calculus().file.is_plain()) {
            Some(rules) => Ok(Rc::new(Calculus::derive(rules)?.trusted())),
            None => Ok(self.calculus().clone()),
        }
    }

    fn calculus(&self) -> &Rc<Calculus> {
        self.calculus.get_or_init(|| match Calculus::derive(&Source::new(&self.name, self.text)) {
            Ok(calculus) => Rc::new(calculus.trusted()),
            Err(error) => unreachable!("the tests derive every built-in machine\n{error}"),
        })
    }
}

impl MachineSpec for Derived {
    fn name(&self) -> &str {
        &self.name
    }

    fn summary(&self) -> &str {
        &self.calculus().file.summary
    }

    fn language(&self) -> &str {
        &self.language
    }

    fn strategies(&self) -> Vec<Strategy> {
        let declared = self.calculus().file.strategies.iter();
        declared
            .map(|it| Strategy { name: it.name.clone().into(), summary: it.summary.clone().into() })
            .collect()
    }

    /// A strategy for plain rules only leaves some of them out.
    fn is_preference(&self, strategy: &str) -> bool {
        !self.calculus().file.is_plain() && strategy != "weak"
    }

    fn read(&self, source: &Source, reading: &Reading) -> Result<Document<MachineFactory>, Diagnostic> {
        let calculus = &self.calculus_for(reading)?;
        let Some(operators) = calculus.file.lambda else {
            let (program, mut document) = calculus::read(&calculus.file.grammar, source, reading.max_size)?;
            let mut loaded = Loaded::new(calculus.clone(), program);
            document.items.iter_mut().try_for_each(|item| loaded.begin(item, source, reading.max_size))?;
            let loaded = Rc::new(loaded);
            return Ok(document.map(|term| {
                let loaded = loaded.clone();
                Rc::new(move |settings: &StartOptions| {
                    Box::new(loaded.start(term, settings)) as Box<dyn DynMachine>
                }) as MachineFactory
            }));
        };
        Ok(lambda::read(source, reading)?.map(|term| {
            let calculus = calculus.clone();
            Rc::new(move |settings: &StartOptions| {
                let (program, root) = operators.import(&calculus.file.grammar, &term);
                Box::new(Loaded::new(calculus.clone(), program).start(root, settings)) as Box<dyn DynMachine>
            }) as MachineFactory
        }))
    }
}
