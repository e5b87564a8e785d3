//! From a rule file to a machine: the refusals, the annotations, and each rule as instructions.

mod annotations;
mod compile;
mod instructions;
mod refusals;
mod strategies;
mod transitions;

pub(super) use instructions::{
    Argument, CompiledRule, Effect, Fragment, ItemShape, ItemTemplate, Key, NameTemplate, Operand,
    PartTemplate, Premise, Register, Template, Test,
};
pub(super) use strategies::{CompiledStrategy, Row};
pub(crate) use transitions::{Configuration, Section, Transition};

use std::rc::Rc;

use super::substitution::{Algebra, Thresholds};
use crate::machine::{Rule, RuleId};
use crate::syntax::rules::{self, ModeId, RuleFile};
use crate::syntax::{Diagnostic, Source};

/// The six kinds of step that every derived machine has.
pub(super) enum Step<'a> {
    Init,
    /// By an inductive rule.
    Forward(&'a Premise),
    Axiom(&'a Template),
    /// `τ`
    Switch,
    /// Back through an inductive rule.
    Backward,
    /// `nf`
    Finish,
}

/// The steps are numbered: the file's rules, `init`, `tau`, `nf`, then the backward steps.
pub(crate) struct Calculus {
    pub(crate) file: RuleFile,
    pub(super) algebra: Algebra,
    pub(super) start: CompiledRule,
    pub(super) rules: Vec<CompiledRule>,
    /// By [`RuleId`].
    pub(super) steps: Vec<Rule>,
    /// For each inductive rule, the step that takes it back.
    retreats: Vec<RuleId>,
    /// For each mode, what its annotation holds.
    pub(super) keys: Vec<Key>,
    /// One for each strategy, or one that allows everything.
    pub(super) strategies: Vec<Rc<CompiledStrategy>>,
    /// The names that axioms invent for new binders.
    pub(super) fresh_names: Vec<Rc<str>>,
    /// Some annotation holds a list, which must then outlive the step that built it.
    pub(super) keeps_lists: bool,
}

impl Calculus {
    pub(crate) fn derive(source: &Source) -> Result<Self, Diagnostic> {
        Self::derive_with(source, Thresholds::USUAL)
    }

    pub(super) fn derive_with(source: &Source, thresholds: Thresholds) -> Result<Self, Diagnostic> {
        let file = rules::read(source)?;
        refusals::check(&file)?;
        let mut fresh_names: Vec<Rc<str>> = Vec::new();
        let mut start = compile::rule(&file, &file.start, &mut fresh_names)?;
        let rules = file.rules.iter().map(|rule| compile::rule(&file, rule, &mut fresh_names));
        let mut rules: Vec<CompiledRule> = rules.collect::<Result<_, _>>()?;
        let strategies = strategies::strategies(&file)?;
        let keys = annotations::keys(&file, &rules, &strategies);
        for rule in rules.iter_mut().chain([&mut start]) {
            if let Effect::Search(premise) = &mut rule.effect {
                premise.key = keys[premise.mode.number()].under(&premise.arguments);
            }
        }
        let keeps_lists = keys.iter().flat_map(|key| &key.0).any(|(sort, _)| sort.is_list());
        let retreats = file.rules.iter().scan(rules.len() as u16 + 3, |next, rule| {
            Some(RuleId(std::mem::replace(next, *next + u16::from(rule.premise().is_some()))))
        });
        let retreats: Vec<RuleId> = retreats.collect();
        let mut calculus = Self {
            algebra: Algebra { grammar: file.grammar.clone(), thresholds },
            file,
            start,
            rules,
            steps: Vec::new(),
            retreats,
            keys,
            strategies,
            fresh_names,
            keeps_lists,
        };
        calculus.steps = calculus.name_steps();
        Ok(calculus)
    }

    #[inline(always)]
    pub(super) fn step(&self, id: RuleId) -> Step<'_> {
        match self.rules.get(id.number()).map(|rule| &rule.effect) {
            Some(Effect::Search(premise)) => Step::Forward(premise),
            Some(Effect::Give(result)) => Step::Axiom(result),
            None if id == self.init() => Step::Init,
            None if id == self.tau() => Step::Switch,
            None if id == self.nf() => Step::Finish,
            None => Step::Backward,
        }
    }

    pub(super) fn backward(&self, rule: RuleId) -> RuleId {
        self.retreats[rule.number()]
    }

    pub(super) fn init(&self) -> RuleId {
        RuleId(self.rules.len() as u16)
    }

    pub(super) fn tau(&self) -> RuleId {
        RuleId(self.init().0 + 1)
    }

    pub(super) fn nf(&self) -> RuleId {
        RuleId(self.init().0 + 2)
    }

    /// Some rule of the mode goes down into a subterm and stays in the mode.
    pub(super) fn walks(&self, mode: ModeId) -> bool {
        let mut rules = self.file.rules.iter().filter(|rule| rule.conclusion.mode == mode);
        rules.any(|rule| rule.premise().is_some_and(|premise| premise.mode == mode))
    }
}
