//! What a rule file says.

use std::rc::Rc;

use super::{Form, Pattern, Sort};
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

pub(crate) struct Parameter {
    pub(crate) name: Rc<str>,
    pub(crate) sort: Sort,
    /// What it is for, in a word or two. May be empty.
    pub(crate) role: String,
}

/// "Search this term in this mode."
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

pub(crate) struct ZipperRule {
    pub(crate) name: Rc<str>,
    pub(crate) span: Span,
    pub(crate) description: String,
    /// In the initial rule this has no arguments, and its mode means nothing.
    pub(crate) conclusion: Judgement,
    pub(crate) outcome: Outcome,
    pub(crate) conditions: Vec<Condition>,
}

impl ZipperRule {
    /// It is a rule for this operator in this mode.
    pub(crate) fn fits(&self, mode: ModeId, operator: OperatorId) -> bool {
        let head = &self.conclusion.term.form;
        self.conclusion.mode == mode
            && (*head == Form::Operator(operator) || matches!(head, Form::Metavariable(..)))
    }

    pub(crate) fn premise(&self) -> Option<&Judgement> {
        if let Outcome::Premise(premise) = &self.outcome { Some(premise) } else { None }
    }
}

pub(crate) enum Outcome {
    Premise(Judgement),
    /// The term that an axiom gives.
    Result(Pattern),
}

pub(crate) struct Condition {
    pub(crate) left: Pattern,
    pub(crate) relation: Relation,
    pub(crate) negated: bool,
    pub(crate) right: Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal(Sort),
    /// The name on the left is bound by a frame of the list on the right.
    BoundBy,
}

pub(crate) struct StrategyDeclaration {
    pub(crate) name: String,
    pub(crate) summary: String,
    /// The names as written, best first.
    pub(crate) rules: Vec<Span>,
    pub(crate) ending: Option<String>,
}

impl Condition {
    pub(crate) fn written(&self, grammar: &Grammar) -> String {
        let (left, right) = (self.left.written(grammar), self.right.written(grammar));
        match (self.relation, self.negated) {
            (Relation::Equal(_), false) => format!("{left} = {right}"),
            (Relation::Equal(_), true) => format!("{left} ≠ {right}"),
            (Relation::BoundBy, false) => format!("{left} ∈ bn({right})"),
            (Relation::BoundBy, true) => format!("{left} ∉ bn({right})"),
        }
    }
}
