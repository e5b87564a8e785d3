//! A calculus as a paper's figure has it: its grammar, its congruence and its plain rules.

use super::Calculus;
use crate::syntax::calculus::{OperatorId, OperatorKind, TermSort};
use crate::syntax::rules::PlainRule;

pub(crate) struct Figure {
    pub(crate) productions: Vec<Production>,
    pub(crate) congruence: Vec<String>,
    pub(crate) rules: Vec<WrittenRule>,
}

pub(crate) struct Production {
    pub(crate) name: String,
    pub(crate) alternatives: Vec<String>,
}

pub(crate) struct WrittenRule {
    pub(crate) name: String,
    pub(crate) left: String,
    pub(crate) result: String,
    pub(crate) conditions: Vec<String>,
}

impl Calculus {
    pub(crate) fn figure(&self) -> Figure {
        let (file, grammar) = (&self.file, &self.file.grammar);
        let sorts = grammar.sorts.iter().zip((0..).map(TermSort)).map(|(name, sort)| {
            let forms =
                grammar.operators.iter().filter(|it| it.sort == sort && it.kind != OperatorKind::Integer);
            let enclosed = |form: String| if form.contains('|') { format!("({form})") } else { form };
            Production {
                name: name.letter.to_string(),
                alternatives: forms.map(|it| enclosed(it.written())).collect(),
            }
        });
        let sets = file.sets.iter().map(|set| {
            let names: Vec<String> = set.parameters.iter().map(|name| name.written(grammar)).collect();
            let names = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
            Production { name: format!("{}{names}", set.name), alternatives: set.written.clone() }
        });
        let rule = |rule: &PlainRule| WrittenRule {
            name: rule.name.to_string(),
            left: rule.left.written(grammar),
            result: rule.result.written(grammar),
            conditions: rule.conditions.iter().map(|condition| condition.written(grammar)).collect(),
        };
        Figure {
            productions: sorts.chain(sets).filter(|it| !it.alternatives.is_empty()).collect(),
            congruence: self.congruence(),
            rules: file.loading.iter().chain(&file.plain_rules).map(rule).collect(),
        }
    }

    fn congruence(&self) -> Vec<String> {
        let form = |id: OperatorId| self.file.grammar.operator(id).written();
        let mut lines: Vec<String> = Vec::new();
        for congruence in &self.file.congruences {
            let (own, unit) = (
                form(congruence.operator),
                congruence.unit.map(|unit| format!(", with unit {}", form(unit))),
            );
            lines.push(format!("{own} is associative and commutative{}", unit.unwrap_or_default()));
            lines.extend(
                congruence.floating.iter().map(|binder| format!("{} floats over {own}", form(*binder))),
            );
        }
        lines
    }
}
