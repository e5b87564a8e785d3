//! `congruence "P | Q" unit "0"` and `congruence "nu a.P" floats "P | Q"`.

use super::Form;
use super::entries::Cursor;
use super::tokens::RuleReader;
use crate::syntax::Diagnostic;
use crate::syntax::calculus::{OperatorId, Slot};

/// A form that is associative and commutative.
pub(crate) struct Congruence {
    pub(crate) operator: OperatorId,
    pub(crate) unit: Option<OperatorId>,
    /// The binders that float over it.
    pub(crate) floating: Vec<OperatorId>,
}

impl RuleReader<'_> {
    pub(super) fn congruences<'c>(
        &self,
        entries: impl Iterator<Item = Cursor<'c>>,
    ) -> Result<Vec<Congruence>, Diagnostic> {
        let mut congruences: Vec<Congruence> = Vec::new();
        let (mut binders, mut seen): (Vec<(OperatorId, Cursor)>, Vec<OperatorId>) = Default::default();
        for mut cursor in entries {
            let place = cursor.span_of(cursor.rest);
            let id = self.quoted_form(&mut cursor)?;
            if seen.contains(&id) {
                return Err(cursor.error(place, "this form has a congruence already"));
            }
            seen.push(id);
            let operator = self.grammar.operator(id);
            let is_own = |slot: &Slot, bound: u32| matches!(*slot, Slot::Term { sort, binders, .. } if sort == operator.sort && binders.count() == bound);
            if cursor.keyword("floats") {
                if operator.slots.len() != 2 || !operator.slots.iter().any(|slot| is_own(slot, 1)) {
                    return Err(cursor
                        .error(place, "only a binder can float")
                        .hint("it binds one name in one term of its own sort, as `nu a.P` does"));
                }
                binders.push((id, cursor));
                continue;
            }
            if operator.slots.len() != 2 || !operator.slots.iter().all(|slot| is_own(slot, 0)) {
                return Err(cursor
                    .error(place, "this form cannot be associative and commutative")
                    .hint("it needs two subterms of its own sort, as `P | Q` has; a binder `floats` over such a form"));
            }
            let unit = cursor.keyword("unit").then(|| self.quoted_form(&mut cursor)).transpose()?;
            cursor.end("`unit` or `floats`, and a form in quotes")?;
            if unit
                .map(|unit| self.grammar.operator(unit))
                .is_some_and(|unit| !unit.slots.is_empty() || unit.sort != operator.sort)
            {
                return Err(cursor.error(place, "a unit is a constant of the same sort as its form"));
            }
            congruences.push(Congruence { operator: id, unit, floating: Vec::new() });
        }
        for (binder, mut cursor) in binders {
            let place = cursor.span_of(cursor.rest);
            let over = self.quoted_form(&mut cursor)?;
            cursor.end("the end of the line")?;
            let is_alike = self.grammar.operator(over).sort == self.grammar.operator(binder).sort;
            let Some(congruence) = congruences.iter_mut().find(|it| it.operator == over && is_alike) else {
                return Err(cursor
                    .error(place, "a binder floats over an associative and commutative form of its own sort")
                    .hint("declare that first, as in `congruence \"P | Q\" unit \"0\"`"));
            };
            congruence.floating.push(binder);
        }
        Ok(congruences)
    }

    fn quoted_form(&self, cursor: &mut Cursor) -> Result<OperatorId, Diagnostic> {
        let written = cursor.string().ok_or_else(|| cursor.expected("a form in quotes"))?;
        let tokens = self.tokens(Cursor { rest: written.text.trim(), ..*cursor })?;
        let mut reading = self.reading(cursor.source, &tokens, written.span);
        let pattern = reading.pattern(None, tokens.len())?;
        match pattern.form {
            Form::Operator(id)
                if reading.at == tokens.len()
                    && pattern.parts.iter().all(|it| it.metavariable().is_some()) =>
            {
                Ok(id)
            }
            _ => Err(cursor.error(written.span, "expected one form, as a `form` entry has it")),
        }
    }
}
