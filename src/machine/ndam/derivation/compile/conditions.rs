//! A rule's conditions. One that defines a metavariable is remembered, and built only in the result.

use super::{Compiler, text};
use crate::machine::ndam::derivation::{Calculation, Call, Check, Fragment, Operand, Register, Site, Test};
use crate::syntax::Diagnostic;
use crate::syntax::rules::{Condition, Form, Pattern, Relation, Sort};

impl Compiler<'_> {
    pub(super) fn condition(&mut self, condition: &Condition) -> Result<(), Diagnostic> {
        let Condition { left, right, negated, relation } = condition;
        let needs = text(format!("needs {}", condition.written(&self.file.grammar)));
        let not = if *negated { "" } else { "not " };
        let is_test = condition.defined().is_none() && *relation != Relation::InGrammar;
        if is_test && condition.sides().iter().any(|side| self.unused_name(side).is_some()) {
            // A fresh name is in nothing that the left has matched, and equals only itself.
            for side in condition.sides().into_iter().filter(|side| self.unused_name(side).is_none()) {
                self.tested(side)?;
            }
            self.guard(Check::Known(left == right), *negated, vec![needs]);
            return Ok(());
        }
        match (*relation, &left.form) {
            (Relation::Equal(sort), _) => {
                let (left, right, sign) =
                    (self.tested(left)?, self.tested(right)?, if *negated { " ≠ " } else { " = " });
                let failure = vec![
                    text("needs "),
                    Fragment::Value(left, sort),
                    text(sign),
                    Fragment::Value(right, sort),
                ];
                self.test_equal(left, right, sort, *negated, failure);
            }
            (Relation::Is, _) => {
                let call = Call {
                    goal: self.tables.goals.of_pattern(right),
                    term: self.tested(left)?,
                    names: Vec::new(),
                };
                let failure = vec![self.shown(left), text(format!(" is {not}{}", self.written(right)))];
                self.guard(Check::Member(call), *negated, failure);
            }
            (Relation::Ordered(order), _) => {
                let results = [self.calculate(left)?, self.calculate(right)?];
                let failure = [vec![needs], self.values_in(&condition.sides())].concat();
                self.guard(Check::Ordered(self.arithmetic.clone(), results, order), *negated, failure);
            }
            (Relation::BoundBy, _) => {
                let failure =
                    vec![self.shown(left), text(format!(" is {not}bound in {}", self.written(right)))];
                self.test(
                    Test::BoundBy { name: self.tested(left)?, list: self.tested(right)?, negated: *negated },
                    failure,
                );
            }
            (Relation::FreeIn, _) => {
                let failure = vec![self.shown(left), text(format!(" is {not}free in ")), self.shown(right)];
                self.guard(
                    Check::FreeIn { name: self.tested(left)?, term: self.tested(right)? },
                    *negated,
                    failure,
                );
            }
            (Relation::KeyOf, _) => {
                let failure = vec![self.shown(left), text(format!(" is {not}in {}", self.written(right)))];
                self.guard(
                    Check::KeyOf { key: self.tested(left)?, map: self.tested(right)? },
                    *negated,
                    failure,
                );
            }
            (Relation::Finds, _) => self.look_up(left, &right.parts[0], &right.parts[1])?,
            (Relation::InGrammar, Form::Metavariable(name, sort)) => {
                let list = self.tested(&Pattern::leaf(Form::Metavariable(name.clone(), *sort), left.span))?;
                let names = left.parts.iter().map(|name| self.tested(name)).collect::<Result<_, _>>()?;
                let Some(set) = left.class.set else { return Ok(()) };
                let call = Call { goal: self.tables.goals.of_context(set), term: self.tested(right)?, names };
                let failure = [
                    vec![text(format!("the context is no {}", self.written(left)))],
                    self.values_in(&left.parts.iter().collect::<Vec<_>>()),
                ];
                self.guard(Check::Along(call, list), false, failure.concat());
            }
            (Relation::Fresh, Form::Metavariable(name, Sort::Name(sort))) => {
                self.unused_names.push((name.clone(), *sort))
            }
            (Relation::Defines, Form::Metavariable(name, _)) if right.form == Form::Update => {
                self.maps.push((name.clone(), right.clone()));
            }
            (Relation::Defines, Form::Metavariable(name, _)) => {
                let step = self.calculate(right)?;
                self.integers.push((name.clone(), step));
                let failure = vec![text(format!("{} divides by zero", self.written(right)))];
                self.guard(Check::Defined(self.arithmetic.clone()), false, failure);
            }
            (Relation::InGrammar | Relation::Fresh | Relation::Defines, _) => {
                return Err(self.error(left.span, "needs a metavariable here"));
            }
        }
        Ok(())
    }

    fn look_up(&mut self, pattern: &Pattern, map: &Pattern, key: &Pattern) -> Result<(), Diagnostic> {
        let into = Register::found(self.tables.look_ups);
        let into = into.ok_or_else(|| self.error(map.span, "has more look-ups than a file has room for"))?;
        self.tables.look_ups += 1;
        let failure = vec![self.shown(key), text(format!(" is not in {}", self.written(map)))];
        self.guard(Check::Found { key: self.tested(key)?, map: self.tested(map)?, into }, false, failure);
        let nested = std::mem::replace(&mut self.nests, true);
        self.match_term(pattern, Site::whole(into))?;
        self.finish_match(&[])?;
        self.nests = nested;
        Ok(())
    }

    /// Adds the steps of some arithmetic, and returns the position of its result.
    fn calculate(&mut self, pattern: &Pattern) -> Result<usize, Diagnostic> {
        let step = match (&pattern.form, self.defined_integer(pattern)) {
            (_, Some(step)) => return Ok(step),
            (&Form::Integer(value), _) => Calculation::Literal(value),
            (&Form::Arithmetic(operation), _) => Calculation::Apply(
                operation,
                self.calculate(&pattern.parts[0])?,
                self.calculate(&pattern.parts[1])?,
            ),
            _ => Calculation::Held(self.tested(pattern)?),
        };
        self.arithmetic.push(step);
        Ok(self.arithmetic.len() - 1)
    }

    fn tested(&self, pattern: &Pattern) -> Result<Operand, Diagnostic> {
        self.find(pattern).ok_or_else(|| {
            self.error(pattern.span, "tests something that only its result will have")
                .hint("test the map that the left has, and update it afterwards")
        })
    }

    fn shown(&self, pattern: &Pattern) -> Fragment {
        let value = pattern.metavariable().and_then(|name| self.value_called(name));
        value.unwrap_or_else(|| text(self.written(pattern)))
    }

    /// ", with n = 3 and m = 0".
    fn values_in(&self, patterns: &[&Pattern]) -> Vec<Fragment> {
        let mut names: Vec<&str> = Vec::new();
        let mut fragments: Vec<Fragment> = Vec::new();
        for (name, _) in patterns.iter().flat_map(|pattern| pattern.metavariables()) {
            if let Some(value) = self.value_called(name).filter(|_| !names.contains(&&**name)) {
                fragments.extend([
                    text(format!("{} {name} = ", if names.is_empty() { ", with" } else { " and" })),
                    value,
                ]);
                names.push(name);
            }
        }
        fragments
    }

    pub(super) fn defined_integer(&self, pattern: &Pattern) -> Option<usize> {
        self.integers.iter().find(|(name, _)| Some(name) == pattern.metavariable()).map(|(_, step)| *step)
    }

    pub(super) fn unused_name(&self, pattern: &Pattern) -> Option<usize> {
        self.unused_names.iter().position(|(name, _)| Some(name) == pattern.metavariable())
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        let names = self.integers.iter().map(|it| &it.0).chain(self.maps.iter().map(|it| &it.0));
        names.chain(self.unused_names.iter().map(|it| &it.0)).any(|other| **other == *name)
    }
}
