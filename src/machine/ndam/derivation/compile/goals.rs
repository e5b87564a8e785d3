//! Questions that a rule asks about a subterm without taking a step: is it a `v`, or an `E[x]` for some `E`?
//!
//! A *goal* is such a question. Its *clauses* are compiled like the left of a rule, from the alternatives of a grammar.

use std::rc::Rc;

use super::{Compiler, Tables, text};
use crate::machine::ndam::derivation::{Call, Check, Fragment, GoalId, Operand, Register, Site, Test};
use crate::syntax::Diagnostic;
use crate::syntax::rules::{Alternative, Condition, Form, Pattern, RuleFile, SetId, Sort};
use crate::syntax::text::quoted;

/// The most names that a goal is asked about.
pub(crate) const MOST_GOAL_NAMES: usize = 6;
const MOST_GOALS: usize = 1_000;

/// It holds of a term and some names if one of its clauses does.
pub(crate) struct Goal {
    pub(crate) clauses: Vec<Clause>,
    /// By operator, the answer if that alone settles it.
    pub(crate) by_operator: Vec<Option<bool>>,
}

/// The term is its focus, and the names are its arguments.
pub(crate) struct Clause {
    pub(crate) tests: Vec<Test>,
    /// The goals that it asks in turn, each with the answer that it needs.
    pub(crate) calls: Vec<(Call, bool)>,
    /// For a context: where its hole lies, unless it is the hole.
    pub(crate) onward: Option<Call>,
}

/// What must stand in a context's hole.
struct Filling {
    pattern: Pattern,
    /// The names that it shares with the pattern around the context.
    shared: Vec<Pattern>,
    conditions: Vec<Condition>,
}

#[derive(Clone)]
enum Question {
    Subset(SetId),
    Pattern(Pattern),
    /// With no filling, anything may stand in the hole.
    Context(SetId, Option<Rc<Filling>>),
}

#[derive(Default)]
pub(crate) struct Goals {
    /// By [`GoalId`].
    asked: Vec<Question>,
}

impl Goals {
    pub(crate) fn of_subset(&mut self, set: SetId) -> GoalId {
        self.ask(Question::Subset(set))
    }

    pub(crate) fn of_context(&mut self, set: SetId) -> GoalId {
        self.ask(Question::Context(set, None))
    }

    pub(super) fn of_pattern(&mut self, pattern: &Pattern) -> GoalId {
        self.ask(Question::Pattern(pattern.clone()))
    }

    /// A grammar may mention itself in a plug, so each plug of the file is asked about only once.
    fn ask(&mut self, question: Question) -> GoalId {
        let place = |filling: &Option<Rc<Filling>>| filling.as_ref().map(|filling| filling.pattern.span);
        let known = self.asked.iter().position(|other| match (other, &question) {
            (Question::Subset(one), Question::Subset(other)) => one == other,
            (Question::Pattern(one), Question::Pattern(other)) => one == other,
            (Question::Context(one, first), Question::Context(other, second)) => {
                one == other && place(first) == place(second)
            }
            _ => false,
        });
        self.asked.extend(known.is_none().then_some(question));
        GoalId(known.unwrap_or(self.asked.len() - 1) as u16)
    }
}

impl Tables {
    /// Compiles the goals that have been asked, and those that they ask. `goals` are done already.
    pub(crate) fn compile_goals(
        &mut self,
        file: &RuleFile,
        mut goals: Vec<Goal>,
    ) -> Result<Vec<Goal>, Diagnostic> {
        while let Some(question) = self.goals.asked.get(goals.len()).cloned() {
            if self.goals.asked.len() > MOST_GOALS {
                let message = format!("the grammars of this file need more than {MOST_GOALS} tests");
                return Err(Diagnostic::error(&file.source, file.start.span, message));
            }
            let clauses: Vec<Clause> = match &question {
                Question::Pattern(pattern) => vec![self.compiler(file, None).clause(pattern, &[])?],
                Question::Subset(set) | Question::Context(set, _) => {
                    let filling =
                        if let Question::Context(_, filling) = &question { filling.as_ref() } else { None };
                    let clause =
                        |it: &Alternative| self.compiler(file, Some(*set)).alternative(*set, it, filling);
                    file.set(*set).alternatives.iter().map(clause).collect::<Result<_, _>>()?
                }
            };
            let by_operator = file.grammar.operator_ids().map(|id| {
                let focus = Site::whole(Register::FOCUS);
                let is_other =
                    |test: &Test| matches!(*test, Test::Headed(site, own) if site == focus && own != id);
                let mut fitting =
                    clauses.iter().filter(|clause| !clause.tests.iter().any(is_other)).peekable();
                let is_sure = |clause: &Clause| {
                    clause.calls.is_empty()
                        && clause.onward.is_none()
                        && clause.tests.iter().all(|test| *test == Test::Headed(focus, id))
                };
                if fitting.peek().is_none() { Some(false) } else { fitting.any(is_sure).then_some(true) }
            });
            goals.push(Goal { by_operator: by_operator.collect(), clauses });
        }
        Ok(goals)
    }

    fn compiler<'a>(&'a mut self, file: &'a RuleFile, set: Option<SetId>) -> Compiler<'a> {
        let title = set.map_or("this condition".to_owned(), |set| {
            format!("the grammar of {}", quoted(&file.set(set).name))
        });
        Compiler::new(file, title, self)
    }
}

impl Compiler<'_> {
    /// The goal's names are those that the filling shares, and then the context's own.
    fn alternative(
        mut self,
        set: SetId,
        alternative: &Alternative,
        filling: Option<&Rc<Filling>>,
    ) -> Result<Clause, Diagnostic> {
        let shared: &[Pattern] = filling.map_or(&[], |filling| &filling.shared);
        let parameters = &self.file.set(set).parameters;
        if shared.len() + parameters.len() > MOST_GOAL_NAMES {
            return Err(self
                .error(shared[0].span, &format!("shares more than {MOST_GOAL_NAMES} names with a context")));
        }
        let Some(path) = alternative.pattern.path_to_hole() else {
            return self.clause(&alternative.pattern, &alternative.conditions);
        };
        let inner = alternative.pattern.at(&path);
        let Some(next) = inner.class.set else {
            let Some(filling) = filling else {
                return Ok(Clause { tests: Vec::new(), calls: Vec::new(), onward: None });
            };
            self.take_names(shared, 0);
            // The context's holes may be of several sorts.
            let sort = self.file.set(set).sort;
            let mut clause = self.clause(&filling.pattern, &filling.conditions)?;
            clause.tests.extend((sort != filling.pattern.class.sort).then(never));
            return Ok(clause);
        };
        self.take_names(parameters, shared.len());
        let mut pattern = alternative.pattern.clone();
        let hole = Pattern::leaf(Form::Metavariable("□".into(), Sort::Term), inner.span);
        *pattern.at_mut(&path) = hole.clone();
        self.match_term(&pattern, Site::whole(Register::FOCUS))?;
        self.finish_match(&alternative.conditions)?;
        let mut names: Vec<Operand> =
            (0..shared.len()).map(|at| Operand::Register(Register::argument(at))).collect();
        names.extend(self.fixed_names(inner)?);
        let goal = self.tables.goals.ask(Question::Context(next, filling.cloned()));
        let onward = self.find(&hole).map(|term| Call { goal, term, names });
        Ok(Clause { onward, ..self.into_clause() })
    }

    fn take_names(&mut self, names: &[Pattern], first: usize) {
        for (name, at) in names.iter().zip(first..) {
            if let Form::Metavariable(_, sort) = name.form {
                self.known.push((name.clone(), Operand::Register(Register::argument(at)), sort));
            }
        }
    }

    fn clause(mut self, pattern: &Pattern, conditions: &[Condition]) -> Result<Clause, Diagnostic> {
        self.match_term(pattern, Site::whole(Register::FOCUS))?;
        self.finish_match(conditions)?;
        Ok(self.into_clause())
    }

    fn into_clause(self) -> Clause {
        let mut clause = Clause { tests: Vec::new(), calls: Vec::new(), onward: None };
        for test in self.tests {
            match &test {
                Test::Guard(guard) if let Check::Member(call) = &guard.check => {
                    clause.calls.push((call.clone(), !guard.negated))
                }
                _ => clause.tests.push(test),
            }
        }
        clause
    }

    fn fixed_names(&self, context: &Pattern) -> Result<Vec<Operand>, Diagnostic> {
        let fixed = |name: &Pattern| {
            self.find(name).ok_or_else(|| {
                self.error(
                    name.span,
                    &format!("gives a context the name {}, which nothing fixes", quoted(&self.written(name))),
                )
                .hint("in a grammar, the name must also stand outside the context")
            })
        };
        context.parts.iter().map(fixed).collect()
    }

    /// Tests each `E[…]` that is off the way to the hole. A condition on what stands inside one goes with it,
    /// and the other conditions are returned.
    pub(super) fn test_plugs(&mut self, conditions: &[Condition]) -> Result<Vec<Condition>, Diagnostic> {
        let (plugs, mut outside) = (std::mem::take(&mut self.plugs), conditions.to_vec());
        for (at, (plug, term)) in plugs.iter().enumerate() {
            let (context, pattern) = (&plug.parts[0], &plug.parts[1]);
            let is_own = |part: &&Pattern| match part.form {
                Form::Metavariable(_, sort) => sort == Sort::Context || self.find(part).is_none(),
                _ => false,
            };
            let mut own: Vec<Pattern> = pattern.all().filter(is_own).cloned().collect();
            let is_elsewhere = |name: &&Pattern| {
                name.is_name() && plugs[..at].iter().any(|(other, _)| other.all().any(|it| it == *name))
            };
            if let Some(name) = own.iter().find(is_elsewhere) {
                return Err(self
                    .error(name.span, "has a name that only two contexts share")
                    .hint("in a grammar, a shared name must also stand outside the contexts"));
            }
            let mut conditions: Vec<Condition> = Vec::new();
            for condition in std::mem::take(&mut outside) {
                if !condition.sides().iter().any(|side| side.all().any(|part| own.contains(part))) {
                    outside.push(condition);
                    continue;
                }
                own.extend(condition.defined().into_iter().flat_map(Pattern::all).filter(is_own).cloned());
                conditions.push(condition);
            }
            let mut shared: Vec<Pattern> = Vec::new();
            for part in conditions.iter().flat_map(Condition::sides).chain([pattern]).flat_map(Pattern::all) {
                if part.metavariable().is_none() || own.contains(part) || shared.contains(part) {
                    continue;
                }
                if !part.is_name() || self.find(part).is_none() || !self.alike.is_empty() {
                    return Err(self
                        .error(part.span, "ties what is inside a context to what is outside")
                        .hint("here, only a name that is fixed outside and has one binder can stand on both sides"));
                }
                shared.push(part.clone());
            }
            let mut names: Vec<Operand> = shared.iter().filter_map(|name| self.find(name)).collect();
            names.extend(self.fixed_names(context)?);
            let Some(set) = context.class.set else { continue };
            let filling = Filling { pattern: pattern.clone(), shared, conditions };
            let goal = self.tables.goals.ask(Question::Context(set, Some(Rc::new(filling))));
            let failure = vec![
                Fragment::Value(*term, Sort::Term),
                text(format!(" is not of the form {}", self.written(plug))),
            ];
            self.guard(Check::Member(Call { goal, term: *term, names }), false, failure);
        }
        Ok(outside)
    }
}

fn never() -> Test {
    Test::Equal { left: Operand::Constant(0), right: Operand::Constant(0), sort: Sort::Stack, negated: true }
}
