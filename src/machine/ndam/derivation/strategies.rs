//! A strategy as a table: for each mode and operator, the rules to try, best first.

use std::rc::Rc;

use super::transitions::ascii_name;
use super::{CompiledRule, Register, Test};
use crate::machine::RuleId;
use crate::syntax::Diagnostic;
use crate::syntax::calculus::OperatorId;
use crate::syntax::rules::{Form, ModeId, Origin, RuleFile, StrategyDeclaration, ZipperRule};
use crate::syntax::text::{quoted, unknown};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row(u16);

pub(crate) struct CompiledStrategy {
    pub(crate) name: String,
    /// What a term is called when the allowed rules find no redex in it.
    pub(crate) ending: String,
    operators: u16,
    rows: Vec<Candidates>,
    allowed: Vec<RuleId>,
}

pub(crate) struct Candidates {
    pub(crate) rules: Vec<RuleId>,
    /// The terms whose parts those rules look at.
    pub(crate) inspected: Vec<Register>,
    /// Those of the rules that look further in than that.
    pub(crate) deep: Vec<RuleId>,
}

impl CompiledStrategy {
    #[inline(always)]
    pub(crate) fn row(&self, mode: ModeId, operator: OperatorId) -> Row {
        Row(u16::from(mode.0) * self.operators + u16::from(operator.0))
    }

    #[inline(always)]
    pub(crate) fn candidates(&self, row: Row) -> &Candidates {
        &self.rows[usize::from(row.0)]
    }

    pub(crate) fn allows(&self, rule: RuleId) -> bool {
        self.allowed.contains(&rule)
    }

    fn new(
        file: &RuleFile,
        compiled: &[CompiledRule],
        name: String,
        ending: String,
        listed: &[RuleId],
    ) -> Self {
        let rule = |id: &RuleId| &file.rules[id.number()];
        let allowed = if file.is_plain() { allowed_by_plain(file, listed) } else { allowed(file, listed) };
        let mut rows: Vec<Candidates> = Vec::new();
        for mode in (0..file.modes.len() as u8).map(ModeId) {
            let own: Vec<RuleId> = allowed.iter().copied().filter(|id| rule(id).holds_in(mode)).collect();
            for operator in file.grammar.operator_ids() {
                let rules: Vec<RuleId> =
                    own.iter().copied().filter(|id| rule(id).fits(mode, operator, &file.grammar)).collect();
                let is_deep = |id: &RuleId| compiled[id.number()].tests.iter().any(Test::looks_deep);
                let deep: Vec<RuleId> = rules.iter().copied().filter(is_deep).collect();
                let mut inspected: Vec<Register> =
                    rules.iter().flat_map(|id| inspected(file, rule(id))).collect();
                inspected.sort_by_key(|register| register.0);
                inspected.dedup();
                rows.push(Candidates { rules, inspected, deep });
            }
        }
        Self { name, ending, operators: file.grammar.operators.len() as u16, rows, allowed }
    }
}

/// A mode of which the strategy says nothing keeps all of its rules.
fn allowed(file: &RuleFile, listed: &[RuleId]) -> Vec<RuleId> {
    let mode = |id: &RuleId| file.rules[id.number()].conclusion.mode;
    let modes: Vec<ModeId> = listed.iter().map(mode).collect();
    let others = (0..file.rules.len() as u16).map(RuleId).filter(|id| !modes.contains(&mode(id)));
    listed.iter().copied().chain(others).collect()
}

/// The listed rules, with the steps that lead to them. Going further down comes last.
fn allowed_by_plain(file: &RuleFile, listed: &[RuleId]) -> Vec<RuleId> {
    let rank = |plain: &usize| match listed {
        [] => Some(*plain),
        _ => listed.iter().position(|id| file.rules[id.number()].origin == Origin::Reduction(*plain)),
    };
    let ranked = file.rules.iter().zip((0..).map(RuleId)).filter_map(|(rule, id)| match &rule.origin {
        Origin::Reduction(plain) => Some((rank(plain)?, id)),
        Origin::Seek(served) => Some((served.iter().filter_map(rank).min()?, id)),
        Origin::Descent(_) | Origin::Written => Some((usize::MAX, id)),
    });
    let mut ranked: Vec<(usize, RuleId)> = ranked.collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, id)| id).collect()
}

fn inspected(file: &RuleFile, rule: &ZipperRule) -> Vec<Register> {
    let has_subterms =
        |form: &Form| matches!(*form, Form::Operator(id) if file.grammar.operator(id).subterms().count() > 0);
    let patterns = rule.conclusion.patterns().zip((0..).map(Register));
    patterns.filter(|(pattern, _)| has_subterms(&pattern.form)).map(|(_, register)| register).collect()
}

pub(super) fn strategies(
    file: &RuleFile,
    compiled: &[CompiledRule],
) -> Result<Vec<Rc<CompiledStrategy>>, Diagnostic> {
    if file.strategies.is_empty() {
        return Ok(vec![Rc::new(CompiledStrategy::new(
            file,
            compiled,
            String::new(),
            file.ending.clone(),
            &[],
        ))]);
    }
    let strategy = |strategy: &StrategyDeclaration| {
        let ending = strategy.ending.as_ref().unwrap_or(&file.ending).clone();
        Ok(Rc::new(CompiledStrategy::new(
            file,
            compiled,
            strategy.name.clone(),
            ending,
            &listed(file, strategy)?,
        )))
    };
    file.strategies.iter().map(strategy).collect()
}

fn listed(file: &RuleFile, strategy: &StrategyDeclaration) -> Result<Vec<RuleId>, Diagnostic> {
    let mut listed: Vec<RuleId> = Vec::new();
    for &span in &strategy.rules {
        let (word, error) =
            (file.source.slice(span), |message: String| Diagnostic::error(&file.source, span, message));
        let is_own = |rule: &ZipperRule| matches!(rule.origin, Origin::Written | Origin::Reduction(_));
        let found =
            file.rules.iter().position(|rule| is_own(rule) && ascii_name(&rule.name) == ascii_name(word));
        let names =
            || file.rules.iter().filter(|rule| is_own(rule)).map(|rule| &*rule.name).collect::<Vec<&str>>();
        let rule = RuleId(found.ok_or_else(|| error(unknown("rule", word, &names())))? as u16);
        if listed.contains(&rule) {
            return Err(error(format!("this strategy lists {} twice", quoted(word))));
        }
        listed.push(rule);
    }
    Ok(listed)
}
