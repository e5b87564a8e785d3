//! From a rule file to a machine: the refusals, the annotations, and each rule as instructions.

mod annotations;
mod compile;
mod figure;
mod instructions;
mod refusals;
mod strategies;
mod transitions;

pub(super) use compile::{Clause, Goal, MOST_GOAL_NAMES};
pub(crate) use figure::{Figure, Production, WrittenRule};
pub(super) use instructions::{
    Alike, Argument, Arithmetic, Calculation, Call, Check, CompiledRule, Effect, Fragment, GoalId, Guard,
    ItemShape, ItemTemplate, Key, NameTemplate, Operand, PartTemplate, Premise, Register, Site, Template,
    Test,
};
pub(super) use strategies::{CompiledStrategy, Row};
pub(super) use transitions::ascii_name;
pub(crate) use transitions::{Configuration, Section, Transition};

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::plain;
use super::substitution::{Algebra, Thresholds};
use crate::machine::{Rule, RuleId};
use crate::syntax::calculus::{OperatorId, OperatorKind, Slot};
use crate::syntax::rules::{self, Form, ModeId, Origin, RuleFile, SetId};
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
    /// By [`GoalId`].
    pub(super) goals: Vec<Goal>,
    /// By set, the goal of being in it.
    pub(super) set_goals: Vec<GoalId>,
    /// The entry `start`, as an axiom.
    pub(super) loading: Option<CompiledRule>,
    /// How many look-ups its rules have.
    pub(super) look_ups: usize,
    /// An axiom's result is tried out before the axiom is offered, since it may have none.
    pub(super) tries_results: bool,
    /// A rule may match and yet have no result.
    pub(super) may_fault: bool,
    /// A search may come to one place in one mode by two ways.
    pub(super) is_ambiguous: bool,
}

impl Calculus {
    pub(crate) fn derive(source: &Source) -> Result<Self, Diagnostic> {
        Self::derive_with(source, Thresholds::USUAL)
    }

    /// For rules that are known to keep every name in its scope, so that no result need be tried out.
    pub(super) fn trusted(self) -> Self {
        Self { tries_results: false, may_fault: false, ..self }
    }

    pub(super) fn derive_with(source: &Source, thresholds: Thresholds) -> Result<Self, Diagnostic> {
        let mut file = rules::read(source)?;
        plain::generate(&mut file)?;
        refusals::check(&file)?;
        let mut tables = compile::Tables::default();
        let set_goals = file.sets.iter().zip((0..).map(SetId)).map(|(set, id)| match set.is_context {
            true => tables.goals.of_context(id),
            false => tables.goals.of_subset(id),
        });
        let set_goals: Vec<GoalId> = set_goals.collect();
        let mut goals = tables.compile_goals(&file, Vec::new())?;
        let mut start = compile::rule(&file, &file.start, &mut tables)?;
        let rules = file.rules.iter().map(|rule| compile::rule(&file, rule, &mut tables));
        let mut rules: Vec<CompiledRule> = rules.collect::<Result<_, _>>()?;
        let loading =
            file.loading.as_ref().map(|rule| compile::rule(&file, &plain::at_root(rule), &mut tables));
        let loading: Option<CompiledRule> = loading.transpose()?;
        goals = tables.compile_goals(&file, goals)?;
        let strategies = strategies::strategies(&file, &rules)?;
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
        let operators = || file.grammar.operators.iter();
        // Deep patterns, goals and maps read nodes just as they are, so they must meet no closure.
        let is_shallow = !file.is_plain()
            && goals.is_empty()
            && loading.is_none()
            && file.grammar.sorts.len() == 2
            && operators().all(|it| matches!(it.kind, OperatorKind::Form | OperatorKind::Variable));
        let thresholds = if is_shallow { thresholds } else { Thresholds { small: u32::MAX, ..thresholds } };
        let binds = operators().flat_map(|it| &it.slots).any(|slot| matches!(slot, Slot::Binder(_)));
        let may_replace_keys =
            operators().any(|it| it.is_map()) && operators().any(|it| it.kind == OperatorKind::Variable);
        let mut calculus = Self {
            tries_results: binds || may_replace_keys,
            may_fault: binds || may_replace_keys || operators().any(|it| it.kind == OperatorKind::Integer),
            is_ambiguous: is_ambiguous(&file),
            algebra: Algebra { grammar: file.grammar.clone(), thresholds },
            file,
            start,
            rules,
            steps: Vec::new(),
            retreats,
            keys,
            strategies,
            fresh_names: tables.fresh_names,
            look_ups: tables.look_ups,
            goals,
            set_goals,
            loading,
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
        let mut rules = self.file.rules.iter().filter(|rule| rule.holds_in(mode));
        rules.any(|rule| rule.premise().is_some_and(|premise| premise.mode == mode))
    }
}

/// Two descents of one mode start out alike, or one of them stays where it is.
fn is_ambiguous(file: &RuleFile) -> bool {
    let descents = file.rules.iter().filter(|rule| matches!(rule.origin, Origin::Descent(_)));
    let mut seen: FxHashSet<(u8, OperatorId, usize)> = FxHashSet::default();
    descents.into_iter().any(|rule| {
        let (term, target) = (&rule.conclusion.term, rule.premise().map(|premise| &premise.term));
        let slot = term.parts.iter().position(|part| part.all().any(|inner| Some(inner) == target));
        match (&term.form, slot) {
            (&Form::Operator(operator), Some(slot)) => !seen.insert((rule.conclusion.mode.0, operator, slot)),
            _ => true,
        }
    })
}
