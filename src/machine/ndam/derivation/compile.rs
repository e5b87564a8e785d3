//! Compiles one rule, and refuses the patterns that a search step could not match or undo in O(1).

use std::rc::Rc;

use super::{
    Argument, CompiledRule, Effect, Fragment, ItemShape, ItemTemplate, Key, NameTemplate, Operand,
    PartTemplate, Premise, Register, Template, Test,
};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::Slot;
use crate::syntax::rules::{
    Condition, Form, Judgement, Outcome, Pattern, Relation, RuleFile, Sort, ZipperRule,
};
use crate::syntax::text::quoted;
use crate::syntax::words::is_name_char;

pub(super) fn rule(
    file: &RuleFile,
    rule: &ZipperRule,
    fresh_names: &mut Vec<Rc<str>>,
) -> Result<CompiledRule, Diagnostic> {
    let mut compiler =
        Compiler { file, rule, known: Vec::new(), tests: Vec::new(), failures: Vec::new(), fresh_names };
    compiler.match_term(&rule.conclusion.term, Register::FOCUS)?;
    for (at, pattern) in rule.conclusion.arguments.iter().enumerate() {
        compiler.match_argument(pattern, at)?;
    }
    for condition in &rule.conditions {
        compiler.condition(condition)?;
    }
    let effect = match &rule.outcome {
        Outcome::Premise(premise) => Effect::Search(compiler.premise(premise)?),
        Outcome::Result(result) => Effect::Give(compiler.template(result)?),
    };
    let explanation = compiler.explanation(&effect)?;
    Ok(CompiledRule { tests: compiler.tests, failures: compiler.failures, effect, explanation })
}

/// The parts of an item of a list, with the position of each.
type Fields<'a> = Vec<(u8, &'a Pattern)>;

struct Compiler<'a> {
    file: &'a RuleFile,
    rule: &'a ZipperRule,
    /// The metavariables and whole terms of the conclusion, and where each is found.
    known: Vec<(&'a Pattern, Operand, Sort)>,
    tests: Vec<Test>,
    failures: Vec<Vec<Fragment>>,
    fresh_names: &'a mut Vec<Rc<str>>,
}

/// The conclusion.
impl<'a> Compiler<'a> {
    fn match_argument(&mut self, whole: &'a Pattern, position: usize) -> Result<(), Diagnostic> {
        let parameter = &self.file.mode(self.rule.conclusion.mode).parameters[position];
        let (of, sort) = (Register::argument(position), parameter.sort);
        let failure = format!("needs {} to be {}", parameter.name, whole.written(&self.file.grammar));
        let (mut pattern, mut skipped): (&Pattern, u8) = (whole, 0);
        let list =
            |skipped: u8| if skipped == 0 { Operand::Register(of) } else { Operand::Rest { of, skipped } };
        while let (Form::Cons, [item, rest]) = (&pattern.form, &pattern.parts[..]) {
            let (shape, fields) = self.item(item, sort)?;
            self.test(Test::StartsWith(list(skipped), shape), &failure);
            for (field, pattern) in fields {
                self.match_leaf(pattern, Operand::Field { of, skipped, field }, &failure)?;
            }
            (pattern, skipped) = (rest, skipped + 1);
        }
        match pattern.form {
            Form::Operator(operator) => {
                self.test(Test::Headed(of, operator), &failure);
                self.match_term(pattern, of)
            }
            _ => self.match_leaf(pattern, list(skipped), &failure),
        }
    }

    fn match_term(&mut self, pattern: &'a Pattern, of: Register) -> Result<(), Diagnostic> {
        let Form::Operator(id) = pattern.form else {
            return self.match_leaf(pattern, Operand::Register(of), "");
        };
        self.known.push((pattern, Operand::Register(of), Sort::Term));
        let operator = self.file.grammar.operator(id);
        for (at, part) in pattern.parts.iter().enumerate() {
            let mut subterms = operator.subterms().zip(0..);
            let operand = match operator.slots[at] {
                Slot::Name(_) => Some(Operand::Name(of, at as u8)),
                Slot::Term { .. } => {
                    subterms.find_map(|((slot, _), n)| (slot == at).then_some(Operand::Subterm(of, n)))
                }
                Slot::Binder(_) => subterms.find_map(|((_, binders), subterm)| {
                    let outward = binders.count() as usize - binders.slots().position(|slot| slot == at)? - 1;
                    Some(Operand::Binder { of, subterm, outward: outward as u8 })
                }),
            };
            operand.map_or(Ok(()), |operand| self.match_leaf(part, operand, ""))?;
        }
        Ok(())
    }

    fn match_leaf(&mut self, pattern: &'a Pattern, left: Operand, failure: &str) -> Result<(), Diagnostic> {
        let equal = |right: Operand, sort: Sort| Test::Equal { left, right, sort, negated: false };
        match (&pattern.form, self.find(pattern)) {
            (Form::Metavariable(name, sort), Some(right)) => {
                self.test(equal(right, *sort), &format!("needs the same {name} twice"));
            }
            (Form::Metavariable(_, sort), None) => self.known.push((pattern, left, *sort)),
            (Form::Constant(_, sort, _), Some(right)) => self.test(equal(right, *sort), failure),
            (Form::Empty, Some(right)) => self.test(equal(right, Sort::Stack), failure),
            _ => {
                return Err(self
                    .error(pattern, "matches more than the head operator of a term")
                    .label("expected a metavariable")
                    .hint("search this part in a mode of its own, whose rules match its head"));
            }
        }
        Ok(())
    }

    fn condition(&mut self, condition: &Condition) -> Result<(), Diagnostic> {
        let (left, right) = (self.operand(&condition.left)?, self.operand(&condition.right)?);
        let (negated, text) = (condition.negated, |text: &str| Fragment::Text(text.to_owned()));
        let (test, failure) = match condition.relation {
            Relation::Equal(sort) => {
                let sign = text(if negated { " ≠ " } else { " = " });
                let failure =
                    vec![text("needs "), Fragment::Value(left, sort), sign, Fragment::Value(right, sort)];
                (Test::Equal { left, right, sort, negated }, failure)
            }
            Relation::BoundBy => {
                let (not, list) =
                    (if negated { "" } else { "not " }, condition.right.written(&self.file.grammar));
                let name = self.value_called(&condition.left.written(&self.file.grammar));
                let failure = name.into_iter().chain([text(&format!(" is {not}bound in {list}"))]).collect();
                (Test::BoundBy { name: left, list: right, negated }, failure)
            }
        };
        self.tests.push(test);
        self.failures.push(failure);
        Ok(())
    }

    fn test(&mut self, test: Test, failure: &str) {
        self.tests.push(test);
        self.failures.push(vec![Fragment::Text(failure.to_owned())]);
    }
}

/// The premise or the result.
impl<'a> Compiler<'a> {
    fn premise(&self, premise: &'a Judgement) -> Result<Premise, Diagnostic> {
        let parameters = &self.file.mode(premise.mode).parameters;
        let arguments =
            premise.arguments.iter().zip(parameters).map(|(given, wanted)| self.argument(given, wanted.sort));
        let arguments: Vec<Argument> = arguments.collect::<Result<_, _>>()?;
        let is_passed_along = |at: usize| {
            arguments[at].items.is_empty() && arguments[at].base == Operand::Register(Register::argument(at))
        };
        let changed = (0..arguments.len()).filter(|at| !is_passed_along(*at)).map(|at| at as u8).collect();
        let target = self.operand(&premise.term)?;
        let jumps =
            !matches!(target, Operand::Register(Register::FOCUS) | Operand::Subterm(Register::FOCUS, _));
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

    fn argument(&self, mut pattern: &'a Pattern, sort: Sort) -> Result<Argument, Diagnostic> {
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
    fn item(&self, item: &'a Pattern, list: Sort) -> Result<(ItemShape, Fields<'a>), Diagnostic> {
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
                .error(item, "puts something on a stack that it cannot hold")
                .label("expected a term, a name, a constant or a frame")),
            _ => Err(self
                .error(item, "has an item in a context that is not a frame")
                .label("expected one operator with `□` for one of its subterms")
                .hint(
                    "write a deeper context as several frames, and keep anything else in one of the `stacks`",
                )),
        }
    }

    fn operand(&self, pattern: &Pattern) -> Result<Operand, Diagnostic> {
        self.find(pattern).ok_or_else(|| {
            self.error(pattern, "builds a term before the redex is found")
                .label("expected a metavariable, or a term just as the conclusion has it")
                .hint("pass the parts as separate arguments, and build the term in the axiom")
        })
    }

    fn template(&mut self, pattern: &Pattern) -> Result<Template, Diagnostic> {
        if let Some(operand) = self.find(pattern) {
            return Ok(Template::Held(operand));
        }
        Ok(match (&pattern.form, &pattern.parts[..]) {
            (Form::Operator(id), parts) => {
                let parts = parts.iter().map(|part| self.part(part));
                Template::Operator(*id, parts.collect::<Result<_, _>>()?)
            }
            (Form::Plug, [context, filling]) => Template::Plug {
                context: self.operand(context)?,
                filling: Box::new(self.template(filling)?),
                innermost: filling.all().all(|inner| inner.form != Form::Plug),
            },
            (Form::Substitution, [body, value, name]) => {
                let value = self.part(value)?;
                if let PartTemplate::Term(_) = value {
                    self.check_variables_are_terms(pattern)?;
                }
                let body = Box::new(self.template(body)?);
                Template::Substitute { body, name: self.name(name), value: Box::new(value) }
            }
            _ => {
                return Err(self
                    .error(pattern, "has a hole in its result")
                    .hint("plug a context instead: `E[t]`"));
            }
        })
    }

    fn part(&mut self, pattern: &Pattern) -> Result<PartTemplate, Diagnostic> {
        match pattern.form {
            Form::Metavariable(_, Sort::Name(_)) => Ok(PartTemplate::Name(self.name(pattern))),
            _ => self.template(pattern).map(PartTemplate::Term),
        }
    }

    fn name(&mut self, pattern: &Pattern) -> NameTemplate {
        self.find(pattern).map(NameTemplate::Held).unwrap_or_else(|| {
            let name: Rc<str> = pattern.written(&self.file.grammar).into();
            let known = self.fresh_names.iter().position(|other| *other == name);
            self.fresh_names.extend(known.is_none().then_some(name));
            NameTemplate::Fresh(known.unwrap_or(self.fresh_names.len() - 1))
        })
    }

    /// A substitution could not put a term in a form that holds a variable without binding it.
    fn check_variables_are_terms(&self, substitution: &Pattern) -> Result<(), Diagnostic> {
        let grammar = &self.file.grammar;
        let Some(variable) = grammar.variable else { return Ok(()) };
        let slot = grammar.operator(variable).slots[0];
        let mut forms = grammar.operator_ids().filter(|id| *id != variable).map(|id| grammar.operator(id));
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
            .error(substitution, "puts a term where only a name can stand")
            .related(form.span, format!("this form does not bind {}", quoted(name)))
            .hint(hint))
    }

    /// The rule's comment, with each `{t}` standing for that metavariable's value.
    fn explanation(&self, effect: &Effect) -> Result<Vec<Fragment>, Diagnostic> {
        let text = |text: &str| Fragment::Text(text.to_owned());
        let mut rest: &str = match effect {
            _ if !self.rule.description.is_empty() => &self.rule.description,
            Effect::Give(_) => "reduce here",
            Effect::Search(premise) => {
                let mode = format!(" in mode {}", self.file.mode(premise.mode).name);
                return Ok(vec![text("search "), Fragment::Value(premise.target, Sort::Term), text(&mode)]);
            }
        };
        let mut fragments: Vec<Fragment> = Vec::new();
        while let Some((before, after)) = rest.split_once('{') {
            let is_word = |name: &str| !name.is_empty() && name.chars().all(is_name_char);
            let (fragment, after) = match after.split_once('}').filter(|(name, _)| is_word(name)) {
                Some((name, after)) => {
                    (self.value_called(name).ok_or_else(|| self.names_nothing(name))?, after)
                }
                None => (text("{"), after),
            };
            fragments.extend([text(before), fragment]);
            rest = after;
        }
        fragments.push(text(rest));
        Ok(fragments)
    }

    fn names_nothing(&self, name: &str) -> Diagnostic {
        let known = self.known.iter().filter_map(|(pattern, ..)| pattern.metavariable());
        let known: Vec<String> = known.map(|name| format!("`{{{name}}}`")).collect();
        let (rule, name) = (quoted(&self.rule.name), quoted(&format!("{{{name}}}")));
        let message = format!("the comment on rule {rule} has {name}, which names nothing on its left");
        let values = if known.is_empty() { "no value".to_owned() } else { known.join(", ") };
        Diagnostic::error(&self.file.source, self.rule.span, message)
            .hint(format!("it can show {values}; braces with a space inside stay as they are"))
    }

    fn value_called(&self, name: &str) -> Option<Fragment> {
        let mut known = self.known.iter();
        let found = known.find(|(pattern, ..)| pattern.metavariable().is_some_and(|other| **other == *name));
        found.map(|&(_, operand, sort)| Fragment::Value(operand, sort))
    }

    fn find(&self, pattern: &Pattern) -> Option<Operand> {
        match pattern.form {
            Form::Constant(_, _, value) => Some(Operand::Constant(value)),
            Form::Empty => Some(Operand::Constant(0)),
            _ => self.known.iter().find(|(known, ..)| *known == pattern).map(|(_, operand, _)| *operand),
        }
    }

    fn error(&self, pattern: &Pattern, what: &str) -> Diagnostic {
        Diagnostic::error(&self.file.source, pattern.span, format!("rule {} {what}", quoted(&self.rule.name)))
    }
}
