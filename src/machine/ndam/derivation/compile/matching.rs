//! The left of a rule. A written zipper rule may only have patterns that a step can match and undo in O(1).

use std::cmp::Ordering;

use super::{Compiler, text};
use crate::machine::ndam::derivation::{Calculation, Call, Check, Fragment, Operand, Register, Site, Test};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::{OperatorId, OperatorKind, Slot};
use crate::syntax::rules::{Condition, Form, Parameter, Pattern, Sort};

impl Compiler<'_> {
    /// The mode's table has looked at the focus's operator already.
    pub(super) fn match_focus(&mut self, pattern: &Pattern) -> Result<(), Diagnostic> {
        match pattern.form {
            Form::Operator(id) => self.match_parts(pattern, id, Site::whole(Register::FOCUS)),
            _ => self.match_leaf(pattern, Operand::Register(Register::FOCUS), ""),
        }
    }

    pub(super) fn match_argument(
        &mut self,
        whole: &Pattern,
        parameter: &Parameter,
        position: usize,
    ) -> Result<(), Diagnostic> {
        let (of, sort) = (Register::argument(position), parameter.sort);
        let failure = format!("needs {} to be {}", parameter.name, self.written(whole));
        let (mut pattern, mut skipped): (&Pattern, u8) = (whole, 0);
        let list =
            |skipped: u8| if skipped == 0 { Operand::Register(of) } else { Operand::Rest { of, skipped } };
        while let (Form::Cons, [item, rest]) = (&pattern.form, &pattern.parts[..]) {
            let (shape, fields) = self.item(item, sort)?;
            self.test(Test::StartsWith(list(skipped), shape), vec![text(&failure)]);
            for (field, pattern) in fields {
                self.match_leaf(pattern, Operand::Field { of, skipped, field }, &failure)?;
            }
            (pattern, skipped) = (rest, skipped + 1);
        }
        match pattern.form {
            Form::Operator(id) => {
                self.test(Test::Headed(Site::whole(of), id), vec![text(failure)]);
                self.match_parts(pattern, id, Site::whole(of))
            }
            _ => self.match_leaf(pattern, list(skipped), &failure),
        }
    }

    /// A pattern of any depth, with the test of its own operator.
    pub(super) fn match_term(&mut self, pattern: &Pattern, site: Site) -> Result<(), Diagnostic> {
        let Form::Operator(id) = pattern.form else { return self.match_leaf(pattern, site.operand(), "") };
        let wanted = match self.file.grammar.operator(id).kind {
            OperatorKind::Variable => "a variable".to_owned(),
            OperatorKind::LoneName => format!("a name {}", self.written(pattern)),
            OperatorKind::LoneInteger if pattern.parts[0].metavariable().is_some() => "an integer".to_owned(),
            _ if pattern.parts.iter().all(|part| matches!(part.form, Form::Integer(_))) => {
                self.written(pattern)
            }
            _ => format!("of the form {}", self.written(pattern)),
        };
        let failure = vec![Fragment::Value(site.operand(), Sort::Term), text(format!(" is not {wanted}"))];
        self.test(Test::Headed(site, id), failure);
        self.match_parts(pattern, id, site)
    }

    fn match_parts(&mut self, pattern: &Pattern, id: OperatorId, of: Site) -> Result<(), Diagnostic> {
        self.known.push((pattern.clone(), of.operand(), Sort::Term));
        let operator = self.file.grammar.operator(id);
        for (at, part) in pattern.parts.iter().enumerate() {
            let mut subterms = operator.subterms().zip(0..);
            match operator.slots[at] {
                Slot::Name(_) => self.match_leaf(part, Operand::Name(of, at as u8), "")?,
                Slot::Term { .. } => {
                    let subterm = subterms.find_map(|((slot, _), n)| (slot == at).then_some(n));
                    let site = subterm.and_then(|subterm| of.inside(subterm)).ok_or_else(|| {
                        self.error(part.span, &format!("nests more than {} forms deep", Site::DEEPEST))
                    })?;
                    // An integer is written as one word, so it does not count as a second operator.
                    let is_integer =
                        |id: OperatorId| self.file.grammar.operator(id).kind == OperatorKind::LoneInteger;
                    match self.nests || matches!(part.form, Form::Operator(id) if is_integer(id)) {
                        true => self.match_term(part, site)?,
                        false => self.match_leaf(part, site.operand(), "")?,
                    }
                }
                Slot::Binder(_) => {
                    let binder = subterms.find_map(|((_, binders), subterm)| {
                        let outward =
                            binders.count() as usize - binders.slots().position(|slot| slot == at)? - 1;
                        Some(Operand::Binder { of, subterm, outward: outward as u8 })
                    });
                    binder.map_or(Ok(()), |binder| self.match_binder(part, binder))?;
                }
            }
        }
        Ok(())
    }

    /// A name in two binding places renames the two binders alike.
    fn match_binder(&mut self, name: &Pattern, operand: Operand) -> Result<(), Diagnostic> {
        if let (Some(first), Form::Metavariable(_, sort)) = (self.binder(name), &name.form) {
            self.alike.push((operand, first));
            self.known.push((name.clone(), operand, *sort));
            return Ok(());
        }
        self.match_leaf(name, operand, "")?;
        self.binders.extend(name.metavariable().map(|name| (name.clone(), operand)));
        Ok(())
    }

    fn match_leaf(&mut self, pattern: &Pattern, left: Operand, failure: &str) -> Result<(), Diagnostic> {
        let equal = |right: Operand, sort: Sort| Test::Equal { left, right, sort, negated: false };
        match (&pattern.form, self.find(pattern)) {
            (Form::Metavariable(name, _), _) if self.is_defined(name) => {
                return Err(self
                    .error(pattern.span, "matches against a value that a condition has made")
                    .hint("match a new metavariable here, and compare the two afterwards"));
            }
            (Form::Metavariable(_, sort), earlier) => {
                self.repeats.extend(earlier.map(|_| (pattern.clone(), left)));
                let is_member = *sort == Sort::Term && pattern.class.set.is_some() && earlier.is_none();
                self.members.extend(is_member.then(|| (pattern.clone(), left)));
                self.known.push((pattern.clone(), left, *sort));
            }
            (Form::Constant(_, sort, _), Some(right)) => self.test(equal(right, *sort), vec![text(failure)]),
            (Form::Empty, Some(right)) => self.test(equal(right, Sort::Stack), vec![text(failure)]),
            (&Form::Integer(value), _) => {
                let steps = vec![Calculation::Held(left), Calculation::Literal(value)];
                let failure = vec![
                    Fragment::Value(left, Sort::Term),
                    text(format!(" is not {}", self.written(pattern))),
                ];
                self.guard(Check::Ordered(steps, [0, 1], Ordering::Equal), false, failure);
            }
            (Form::Plug, _) if self.nests && pattern.parts[0].class.set.is_some() => {
                self.plugs.push((pattern.clone(), left));
                self.known.push((pattern.clone(), left, Sort::Term));
            }
            _ => {
                return Err(self
                    .error(pattern.span, "matches more than the head operator of a term")
                    .label("expected a metavariable")
                    .hint("search this part in a mode of its own, whose rules match its head"));
            }
        }
        Ok(())
    }

    /// Adds the tests that have waited for the whole pattern, and then the conditions.
    pub(super) fn finish_match(&mut self, conditions: &[Condition]) -> Result<(), Diagnostic> {
        self.settle();
        let outside = self.test_plugs(conditions)?;
        outside.iter().try_for_each(|condition| self.condition(condition))
    }

    pub(super) fn settle(&mut self) {
        for (pattern, left) in std::mem::take(&mut self.repeats) {
            let Some(&(_, right, sort)) = self.known.iter().find(|(known, ..)| *known == pattern) else {
                continue;
            };
            let failure = match self.nests {
                true => vec![Fragment::Value(left, sort), text(" is not "), Fragment::Value(right, sort)],
                false => vec![text(format!("needs the same {} twice", self.written(&pattern)))],
            };
            self.test_equal(left, right, sort, false, failure);
        }
        for (pattern, term) in std::mem::take(&mut self.members) {
            let Some(set) = pattern.class.set else { continue };
            let call = Call { goal: self.tables.goals.of_subset(set), term, names: Vec::new() };
            let failure = vec![
                Fragment::Value(term, Sort::Term),
                text(format!(" is not {}", self.file.set(set).noun())),
            ];
            self.guard(Check::Member(call), false, failure);
        }
    }

    pub(super) fn test_equal(
        &mut self,
        left: Operand,
        right: Operand,
        sort: Sort,
        negated: bool,
        failure: Vec<Fragment>,
    ) {
        match self.alike.is_empty() || !matches!(sort, Sort::Term | Sort::Name(_)) {
            true => self.test(Test::Equal { left, right, sort, negated }, failure),
            false => self.guard(Check::Equal(left, right, sort), negated, failure),
        }
    }
}
