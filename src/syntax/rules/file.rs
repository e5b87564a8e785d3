//! What a rule file says.

use std::rc::Rc;

use super::{Class, Condition, Congruence, Form, Pattern, PlainRule, Set, SetId, Sort};
use crate::syntax::calculus::{Grammar, LambdaOperators, OperatorId};
use crate::syntax::{Source, Span};

pub(crate) const MOST_ARGUMENTS: usize = 10;
pub(crate) const MOST_MODES: usize = 32;

pub(crate) struct RuleFile {
    pub(crate) source: Source,
    pub(crate) name: String,
    pub(crate) summary: String,
    pub(crate) language: String,
    /// There when the file says `language lambda`.
    pub(crate) lambda: Option<LambdaOperators>,
    pub(crate) grammar: Grammar,
    pub(crate) enumerations: Vec<Enumeration>,
    pub(crate) sets: Vec<Set>,
    /// If there are any, the modes and zipper rules are still to be generated from them.
    pub(crate) plain_rules: Vec<PlainRule>,
    /// The entry `start`, which makes the first term of a run from what a term file holds.
    pub(crate) loading: Option<PlainRule>,
    pub(crate) congruences: Vec<Congruence>,
    pub(crate) modes: Vec<Mode>,
    /// The initial rule.
    pub(crate) start: ZipperRule,
    pub(crate) rules: Vec<ZipperRule>,
    pub(crate) strategies: Vec<StrategyDeclaration>,
    /// What a term without a reduct is called.
    pub(crate) ending: String,
}

impl RuleFile {
    pub(crate) fn mode(&self, id: ModeId) -> &Mode {
        &self.modes[id.number()]
    }

    pub(crate) fn set(&self, id: SetId) -> &Set {
        &self.sets[id.number()]
    }

    pub(crate) fn is_plain(&self) -> bool {
        !self.plain_rules.is_empty()
    }
}

pub(crate) struct Enumeration {
    pub(crate) values: Vec<Rc<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModeId(pub(crate) u8);

impl ModeId {
    pub(crate) fn number(self) -> usize {
        self.0.into()
    }
}

pub(crate) struct Mode {
    pub(crate) name: Rc<str>,
    pub(crate) description: String,
    pub(crate) parameters: Vec<Parameter>,
}

#[derive(Clone)]
pub(crate) struct Parameter {
    pub(crate) name: Rc<str>,
    pub(crate) sort: Sort,
    pub(crate) class: Class,
    /// What it is for, in a word or two. May be empty.
    pub(crate) role: String,
}

impl Parameter {
    pub(crate) fn pattern(&self, span: Span) -> Pattern {
        Pattern { class: self.class, ..Pattern::leaf(Form::Metavariable(self.name.clone(), self.sort), span) }
    }
}

/// "Search this term in this mode."
#[derive(Clone)]
pub(crate) struct Judgement {
    pub(crate) term: Pattern,
    pub(crate) mode: ModeId,
    pub(crate) mode_span: Span,
    pub(crate) arguments: Vec<Pattern>,
}

impl Judgement {
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        std::iter::once(&self.term).chain(&self.arguments)
    }
}

#[derive(Clone)]
pub(crate) struct ZipperRule {
    pub(crate) name: Rc<str>,
    pub(crate) span: Span,
    pub(crate) description: String,
    /// In the initial rule this has no arguments, and its mode means nothing.
    pub(crate) conclusion: Judgement,
    pub(crate) outcome: Outcome,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) origin: Origin,
    /// Further modes, with the same arguments, in which the rule holds too.
    pub(crate) other_modes: Vec<ModeId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Written,
    /// An alternative of a context, as the file has it.
    Descent(String),
    /// The way on to the next context of these plain rules, which are given by their positions.
    Seek(Vec<usize>),
    /// The last step of the plain rule at this position.
    Reduction(usize),
}

impl ZipperRule {
    pub(crate) fn holds_in(&self, mode: ModeId) -> bool {
        self.conclusion.mode == mode || self.other_modes.contains(&mode)
    }

    /// It is a rule for this operator in this mode.
    pub(crate) fn fits(&self, mode: ModeId, operator: OperatorId, grammar: &Grammar) -> bool {
        let head = &self.conclusion.term;
        self.holds_in(mode)
            && match head.form {
                Form::Operator(own) => own == operator,
                _ => head.class.sort == grammar.operator(operator).sort,
            }
    }

    pub(crate) fn premise(&self) -> Option<&Judgement> {
        if let Outcome::Premise(premise) = &self.outcome { Some(premise) } else { None }
    }
}

#[derive(Clone)]
pub(crate) enum Outcome {
    Premise(Judgement),
    /// The term that an axiom gives.
    Result(Pattern),
}

pub(crate) struct StrategyDeclaration {
    pub(crate) name: String,
    pub(crate) summary: String,
    /// The names as written, best first.
    pub(crate) rules: Vec<Span>,
    pub(crate) ending: Option<String>,
}
