//! The right of a rule: its premise, or its result.

use std::rc::Rc;

use super::Compiler;
use crate::machine::ndam::derivation::{
    Argument, Calculation, ItemShape, ItemTemplate, Key, NameTemplate, Operand, PartTemplate, Premise,
    Register, Template,
};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::{OperatorKind, Slot, TermSort};
use crate::syntax::rules::{Form, Judgement, Pattern, Relation, Sort};
use crate::syntax::text::quoted;

/// A defined map is written out at each use, so a chain of definitions could double a result many times.
const LARGEST_RESULT: usize = 2_000;

/// The parts of an item of a list, with the position of each.
type Fields<'a> = Vec<(u8, &'a Pattern)>;

impl Compiler<'_> {
    pub(super) fn premise(&self, premise: &Judgement) -> Result<Premise, Diagnostic> {
        let parameters = &self.file.mode(premise.mode).parameters;
        let arguments =
            premise.arguments.iter().zip(parameters).map(|(given, wanted)| self.argument(given, wanted.sort));
        let arguments: Vec<Argument> = arguments.collect::<Result<_, _>>()?;
        let is_passed_along = |at: usize| {
            arguments[at].items.is_empty() && arguments[at].base == Operand::Register(Register::argument(at))
        };
        let changed = (0..arguments.len()).filter(|at| !is_passed_along(*at)).map(|at| at as u8).collect();
        let target = self.operand(&premise.term)?;
        let jumps = target.site().is_none_or(|site| site.of != Register::FOCUS);
        let mut conditions = self.file.rules.iter().flat_map(|rule| &rule.conditions);
        let sums_up_binders = conditions.any(|condition| condition.relation == Relation::BoundBy);
        let new_items = arguments.iter().map(|argument| argument.items.len()).sum();
        Ok(Premise {
            target,
            mode: premise.mode,
            arguments,
            changed,
            new_items,
            sums_up_binders,
            key: Key::default(),
            jumps,
        })
    }

    fn argument(&self, mut pattern: &Pattern, sort: Sort) -> Result<Argument, Diagnostic> {
        let mut items: Vec<ItemTemplate> = Vec::new();
        while let (Form::Cons, [item, rest]) = (&pattern.form, &pattern.parts[..]) {
            let (shape, fields) = self.item(item, sort)?;
            let fields = fields.into_iter().map(|(at, field)| Ok((at, self.operand(field)?)));
            items.push(ItemTemplate { shape, fields: fields.collect::<Result<_, Diagnostic>>()? });
            pattern = rest;
        }
        Ok(Argument { items, base: self.operand(pattern)? })
    }

    /// The shape of an item of a list, and its fields.
    pub(super) fn item<'p>(
        &self,
        item: &'p Pattern,
        list: Sort,
    ) -> Result<(ItemShape, Fields<'p>), Diagnostic> {
        let parts = || (0..).zip(&item.parts);
        let holes: Vec<u8> = parts().filter(|(_, part)| part.form == Form::Hole).map(|(at, _)| at).collect();
        match (&item.form, list, holes.len()) {
            (&Form::Operator(operator), _, 1) | (&Form::Operator(operator), Sort::Stack, 0) => {
                let shape = ItemShape::Frame { operator, hole: holes.first().copied() };
                Ok((shape, parts().filter(|(_, part)| part.form != Form::Hole).collect()))
            }
            (Form::Metavariable(_, sort) | Form::Constant(_, sort, _), Sort::Stack, _) if !sort.is_list() => {
                Ok((ItemShape::Single(*sort), vec![(0, item)]))
            }
            (_, Sort::Stack, _) => Err(self
                .error(item.span, "puts something on a stack that it cannot hold")
                .label("expected a term, a name, a constant or a frame")),
            _ => Err(self
                .error(item.span, "has an item in a context that is not a frame")
                .label("expected one operator with `□` for one of its subterms")
                .hint(
                    "write a deeper context as several frames, and keep anything else in one of the `stacks`",
                )),
        }
    }

    fn operand(&self, pattern: &Pattern) -> Result<Operand, Diagnostic> {
        // What a look-up finds is gone after the step.
        let lasts = |operand: &Operand| operand.site().is_none_or(|site| site.of.look_up().is_none());
        self.find(pattern).filter(lasts).ok_or_else(|| {
            self.error(pattern.span, "builds a term before the redex is found")
                .label("expected a metavariable, or a term just as the conclusion has it")
                .hint("pass the parts as separate arguments, and build the term in the axiom")
        })
    }

    pub(super) fn template(&mut self, pattern: &Pattern) -> Result<Template, Diagnostic> {
        self.built += 1;
        if self.built > LARGEST_RESULT {
            return Err(self.error(pattern.span, &format!("builds more than {LARGEST_RESULT} forms")));
        }
        let template = self.unrenamed(pattern)?;
        Ok(if self.alike.is_empty() {
            template
        } else {
            Template::Renamed(self.alike.clone(), Box::new(template))
        })
    }

    fn unrenamed(&mut self, pattern: &Pattern) -> Result<Template, Diagnostic> {
        if let Some(operand) = self.find(pattern) {
            return Ok(Template::Held(operand));
        }
        let built_in =
            |kind: OperatorKind| self.file.grammar.find(pattern.class.sort, kind).unwrap_or_default();
        let (integer, entry) = (built_in(OperatorKind::Integer), built_in(OperatorKind::Entry));
        if let Some(step) = self.defined_integer(pattern) {
            return Ok(Template::Integer(integer, self.arithmetic[..=step].to_vec()));
        }
        if let Some((_, update)) = self.maps.iter().find(|(name, _)| Some(name) == pattern.metavariable()) {
            return self.template(&update.clone());
        }
        Ok(match (&pattern.form, &pattern.parts[..]) {
            (&Form::Integer(value), _) => Template::Integer(integer, vec![Calculation::Literal(value)]),
            (Form::Update, [map, key, value]) => {
                Template::Operator(entry, vec![self.part(key)?, self.part(value)?, self.part(map)?])
            }
            (Form::Operator(id), parts) => {
                let parts = parts.iter().map(|part| self.part(part));
                Template::Operator(*id, parts.collect::<Result<_, _>>()?)
            }
            (Form::Plug, [context, filling]) => Template::Plug {
                context: self.operand(&Pattern::leaf(context.form.clone(), context.span))?,
                filling: Box::new(self.template(filling)?),
                innermost: filling.all().all(|inner| inner.form != Form::Plug),
            },
            (Form::Substitution, [body, value, name]) => {
                if let (false, Form::Metavariable(_, Sort::Name(names))) = (value.is_name(), &name.form) {
                    self.check_variables_are_terms(pattern, Slot::Name(*names))?;
                }
                let (value, body) = (Box::new(self.part(value)?), Box::new(self.template(body)?));
                Template::Substitute { body, name: self.name(name), value }
            }
            (Form::Hole, _) => {
                return Err(self
                    .error(pattern.span, "has a hole in its result")
                    .hint("plug a context instead: `E[t]`"));
            }
            _ => Template::Held(self.operand(pattern)?),
        })
    }

    fn part(&mut self, pattern: &Pattern) -> Result<PartTemplate, Diagnostic> {
        match pattern.form {
            Form::Metavariable(_, Sort::Name(_)) => Ok(PartTemplate::Name(self.name(pattern))),
            _ => self.template(pattern).map(PartTemplate::Term),
        }
    }

    fn name(&mut self, pattern: &Pattern) -> NameTemplate {
        let unused = self.unused_name(pattern).map(NameTemplate::Unused);
        self.find(pattern).map(NameTemplate::Held).or(unused).unwrap_or_else(|| {
            let name: Rc<str> = pattern.written(&self.file.grammar).into();
            let known = self.tables.fresh_names.iter().position(|other| *other == name);
            self.tables.fresh_names.extend(known.is_none().then_some(name));
            NameTemplate::Fresh(known.unwrap_or(self.tables.fresh_names.len() - 1))
        })
    }

    /// A substitution could not put a term in a form that holds a variable without binding it.
    fn check_variables_are_terms(&self, substitution: &Pattern, slot: Slot) -> Result<(), Diagnostic> {
        let (grammar, inside) = (&self.file.grammar, self.sorts_inside(substitution.class.sort));
        let mut forms = grammar.operators.iter().filter(|form| {
            matches!(form.kind, OperatorKind::Form | OperatorKind::LoneName) && inside.contains(&form.sort)
        });
        let found = forms.find_map(|form| Some((form, form.slots.iter().position(|other| *other == slot)?)));
        let Some((form, at)) = found else { return Ok(()) };
        let name = &form.metavariables[at];
        let own_sort = "give it a sort of its own with `names`";
        let hint = match form.subterms().next_back() {
            Some((body, _)) => format!(
                "if it is a binder, add `binds {name} in {}` to the form; if not, {own_sort}",
                form.metavariables[body]
            ),
            None => own_sort.to_owned(),
        };
        Err(self
            .error(substitution.span, "puts a term where only a name can stand")
            .related(form.span, format!("this form does not bind {}", quoted(name)))
            .hint(hint))
    }

    fn sorts_inside(&self, sort: TermSort) -> Vec<TermSort> {
        let (mut sorts, mut done): (Vec<TermSort>, usize) = (vec![sort], 0);
        while let Some(&outer) = sorts.get(done) {
            let forms = self.file.grammar.operators.iter().filter(|form| form.sort == outer);
            for slot in forms.flat_map(|form| &form.slots) {
                match slot {
                    Slot::Term { sort, .. } if !sorts.contains(sort) => sorts.push(*sort),
                    _ => {}
                }
            }
            done += 1;
        }
        sorts
    }
}
