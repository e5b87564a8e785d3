//! The annotation φ of each mode: those of its arguments on which success can depend.

use std::rc::Rc;

use super::{Argument, CompiledRule, CompiledStrategy, Key, Operand, Register, Test};
use crate::machine::RuleId;
use crate::syntax::rules::{Form, Mode, Pattern, RuleFile, Sort, ZipperRule};

pub(super) fn keys(
    file: &RuleFile,
    compiled: &[CompiledRule],
    strategies: &[Rc<CompiledStrategy>],
) -> Vec<Key> {
    if file.is_plain() {
        return file.modes.iter().map(key_by_places).collect();
    }
    let mut counts: Vec<Vec<bool>> =
        file.modes.iter().map(|mode| vec![false; mode.parameters.len()]).collect();
    let mut settled = false;
    while !std::mem::replace(&mut settled, true) {
        for (number, rule) in file.rules.iter().enumerate() {
            let mode = rule.conclusion.mode.number();
            for (at, pattern) in rule.conclusion.arguments.iter().enumerate() {
                let matters = || match &pattern.form {
                    Form::Metavariable(name, _) => {
                        pattern.class.set.is_some() || decides(rule, name, &counts)
                    }
                    Form::Constant(..) => !is_covered(file, compiled, strategies, number, at),
                    _ => true,
                };
                if !counts[mode][at] && matters() {
                    (counts[mode][at], settled) = (true, false);
                }
            }
        }
    }
    let keys = file.modes.iter().zip(counts).map(|(mode, counts)| {
        let counted = mode.parameters.iter().enumerate().filter(|(at, _)| counts[*at]);
        let held = |at: usize| Argument::plain(Operand::Register(Register::argument(at)));
        let mut key: Vec<(Sort, Argument)> =
            counted.map(|(at, parameter)| (parameter.sort, held(at))).collect();
        // Lists go last, as in the paper; they are also the dearest to compare.
        key.sort_by_key(|(sort, _)| sort.is_list());
        Key(key)
    });
    keys.collect()
}

/// A generated mode's lists run from one known place to another, so the earlier holes settle them all.
fn key_by_places(mode: &Mode) -> Key {
    let holes = mode
        .parameters
        .iter()
        .enumerate()
        .filter(|(at, it)| it.sort == Sort::Term && at + 1 < mode.parameters.len());
    Key(holes
        .map(|(at, _)| (Sort::Place, Argument::plain(Operand::Register(Register::argument(at)))))
        .collect())
}

/// The rule tests the metavariable, searches it, or hands it to an argument that `counts`.
fn decides(rule: &ZipperRule, name: &Rc<str>, counts: &[Vec<bool>]) -> bool {
    let uses = |pattern: &Pattern| pattern.metavariables().filter(|(other, _)| *other == name).count();
    let mut deciding: Vec<&Pattern> = Vec::new();
    deciding.extend(rule.conditions.iter().flat_map(|condition| [&condition.left, &condition.right]));
    if let Some(premise) = rule.premise() {
        let handed = premise.arguments.iter().zip(&counts[premise.mode.number()]);
        deciding.extend(handed.filter(|(_, counts)| **counts).map(|(argument, _)| argument));
        deciding.push(&premise.term);
    }
    rule.conclusion.patterns().map(uses).sum::<usize>() > 1
        || deciding.into_iter().any(|pattern| uses(pattern) > 0)
}

/// Whatever constant this argument is, some axiom applies exactly when this rule would.
fn is_covered(
    file: &RuleFile,
    compiled: &[CompiledRule],
    strategies: &[Rc<CompiledStrategy>],
    number: usize,
    position: usize,
) -> bool {
    let (rule, argument) = (&file.rules[number], Operand::Register(Register::argument(position)));
    let Form::Constant(_, Sort::Enumeration(enumeration), _) = rule.conclusion.arguments[position].form
    else {
        return false;
    };
    let other_tests = |number: usize| -> Vec<Test> {
        let is_match = |test: &Test| matches!(*test, Test::Equal { left, right: Operand::Constant(_), .. } if left == argument);
        compiled[number].tests.iter().filter(|test| !is_match(test)).cloned().collect()
    };
    let head = |rule: &ZipperRule| match rule.conclusion.term.form {
        Form::Operator(id) => Ok(id),
        _ => Err(rule.conclusion.term.class.sort),
    };
    let allowed_alike = |other: usize| {
        strategies
            .iter()
            .all(|strategy| strategy.allows(RuleId(number as u16)) == strategy.allows(RuleId(other as u16)))
    };
    let twins = file.rules.iter().enumerate().filter(|(at, other)| {
        (other.conclusion.mode, head(other)) == (rule.conclusion.mode, head(rule))
            && other.premise().is_none()
            && other_tests(*at) == other_tests(number)
            && allowed_alike(*at)
    });
    let covered = twins.filter_map(|(_, twin)| match twin.conclusion.arguments[position].form {
        Form::Constant(_, _, value) => Some(value),
        _ => None,
    });
    let covered: Vec<u8> = covered.collect();
    let values = file.enumerations[usize::from(enumeration)].values.len() as u8;
    rule.premise().is_none() && (0..values).all(|value| covered.contains(&value))
}
