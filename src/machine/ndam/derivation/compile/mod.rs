//! Compiles one rule: where to find each metavariable, what to test, and what to build.

mod conditions;
mod explanation;
mod goals;
mod matching;
mod outcome;

pub(super) use goals::Goals;
pub(crate) use goals::{Clause, Goal, MOST_GOAL_NAMES};

use std::rc::Rc;

use super::{Alike, Arithmetic, Check, CompiledRule, Effect, Fragment, Guard, Operand, Test};
use crate::syntax::calculus::NameSort;
use crate::syntax::rules::{Form, Origin, Outcome, Pattern, RuleFile, Sort, ZipperRule};
use crate::syntax::text::quoted;
use crate::syntax::words::stem;
use crate::syntax::{Diagnostic, Span};

/// What the rules of one calculus share.
#[derive(Default)]
pub(super) struct Tables {
    pub(super) fresh_names: Vec<Rc<str>>,
    pub(super) goals: Goals,
    pub(super) look_ups: usize,
}

pub(super) fn rule(
    file: &RuleFile,
    rule: &ZipperRule,
    tables: &mut Tables,
) -> Result<CompiledRule, Diagnostic> {
    let what = if let Origin::Descent(_) = rule.origin { "the alternative" } else { "rule" };
    let mut compiler = Compiler::new(file, format!("{what} {}", quoted(&rule.name)), tables);
    compiler.nests = rule.origin != Origin::Written;
    compiler.match_focus(&rule.conclusion.term)?;
    for (at, pattern) in rule.conclusion.arguments.iter().enumerate() {
        compiler.match_argument(pattern, &file.mode(rule.conclusion.mode).parameters[at], at)?;
    }
    compiler.finish_match(&rule.conditions)?;
    let effect = match &rule.outcome {
        Outcome::Premise(premise) => Effect::Search(compiler.premise(premise)?),
        Outcome::Result(result) => Effect::Give(compiler.template(result)?),
    };
    let explanation = compiler.explanation(rule, &effect)?;
    if let Origin::Descent(alternative) = &rule.origin {
        compiler.failures.iter_mut().for_each(|failure| failure.insert(0, text(format!("{alternative}: "))));
    }
    let unused_names =
        compiler.unused_names.into_iter().map(|(name, sort)| (stem(&name).into(), sort)).collect();
    Ok(CompiledRule { tests: compiler.tests, failures: compiler.failures, effect, explanation, unused_names })
}

struct Compiler<'a> {
    file: &'a RuleFile,
    /// What errors call it: "rule `beta`".
    title: String,
    tables: &'a mut Tables,
    /// A written zipper rule matches one operator; any other pattern may nest.
    nests: bool,
    /// Each part of the patterns so far, and where it is found.
    known: Vec<(Pattern, Operand, Sort)>,
    /// The first binding place of each name.
    binders: Vec<(Rc<str>, Operand)>,
    alike: Vec<Alike>,
    /// These wait until the whole pattern is read: the later places of a metavariable,
    /// the metavariables of subsets, and each `E[…]`.
    repeats: Vec<(Pattern, Operand)>,
    members: Vec<(Pattern, Operand)>,
    plugs: Vec<(Pattern, Operand)>,
    /// All the arithmetic so far, and the step that gives each defined integer.
    arithmetic: Arithmetic,
    integers: Vec<(Rc<str>, usize)>,
    /// What each defined map stands for.
    maps: Vec<(Rc<str>, Pattern)>,
    unused_names: Vec<(Rc<str>, NameSort)>,
    /// The nodes of the result so far.
    built: usize,
    tests: Vec<Test>,
    failures: Vec<Vec<Fragment>>,
}

impl<'a> Compiler<'a> {
    fn new(file: &'a RuleFile, title: String, tables: &'a mut Tables) -> Self {
        Self {
            file,
            title,
            tables,
            nests: true,
            known: Vec::new(),
            binders: Vec::new(),
            alike: Vec::new(),
            repeats: Vec::new(),
            members: Vec::new(),
            plugs: Vec::new(),
            arithmetic: Vec::new(),
            integers: Vec::new(),
            maps: Vec::new(),
            unused_names: Vec::new(),
            built: 0,
            tests: Vec::new(),
            failures: Vec::new(),
        }
    }

    fn test(&mut self, test: Test, failure: Vec<Fragment>) {
        self.tests.push(test);
        self.failures.push(failure);
    }

    fn guard(&mut self, check: Check, negated: bool, failure: Vec<Fragment>) {
        self.test(Test::Guard(Rc::new(Guard { check, negated, alike: self.alike.clone() })), failure);
    }

    /// Of several places that are written alike, the pattern's own comes first, and then a binder's.
    fn find(&self, pattern: &Pattern) -> Option<Operand> {
        match pattern.form {
            Form::Constant(_, _, value) => Some(Operand::Constant(value)),
            Form::Empty => Some(Operand::Constant(0)),
            _ => {
                let alike = || self.known.iter().filter(|(known, ..)| known == pattern);
                let own =
                    alike().find(|(known, ..)| known.span == pattern.span).map(|(_, operand, _)| *operand);
                own.or_else(|| self.binder(pattern))
                    .or_else(|| alike().next().map(|(_, operand, _)| *operand))
            }
        }
    }

    fn binder(&self, name: &Pattern) -> Option<Operand> {
        self.binders.iter().find(|(other, _)| Some(other) == name.metavariable()).map(|(_, operand)| *operand)
    }

    fn written(&self, pattern: &Pattern) -> String {
        pattern.written(&self.file.grammar)
    }

    fn error(&self, span: Span, what: &str) -> Diagnostic {
        Diagnostic::error(&self.file.source, span, format!("{} {what}", self.title))
    }
}

fn text(text: impl Into<String>) -> Fragment {
    Fragment::Text(text.into())
}
