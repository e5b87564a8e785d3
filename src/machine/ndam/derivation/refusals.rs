//! The three conditions under which zipper rules make a machine (section 5.2 of the paper).

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::transitions::ascii_name;
use crate::syntax::rules::{Condition, Form, Judgement, ModeId, Outcome, Pattern, RuleFile, ZipperRule};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Span};

pub(super) fn check(file: &RuleFile) -> Result<(), Diagnostic> {
    check_names(file)?;
    // A generated rule goes into the term or on to a later context, and drops nothing.
    if file.is_plain() {
        return Ok(());
    }
    if file.start.conclusion.term.metavariable().is_none() || file.start.conclusion.term.class.set.is_some() {
        let message = "the initial rule must accept every term";
        let error = Diagnostic::error(&file.source, file.start.conclusion.term.span, message);
        return Err(error.label("expected a metavariable for terms"));
    }
    for rule in std::iter::once(&file.start).chain(&file.rules) {
        let checked = Checked { file, rule };
        checked.constructive()?;
        if let Some(premise) = rule.premise() {
            checked.reversible(premise)?;
        }
    }
    let mut leads_to: Vec<Vec<&ZipperRule>> = vec![Vec::new(); file.modes.len()];
    for rule in &file.rules {
        if let Some(premise) = rule.premise() {
            Checked { file, rule }.well_founded(premise, &leads_to)?;
            leads_to[rule.conclusion.mode.number()].push(rule);
        }
    }
    Ok(())
}

/// Two rules may differ only in a spelling that the command line does not keep.
fn check_names(file: &RuleFile) -> Result<(), Diagnostic> {
    let mut names: FxHashSet<String> = FxHashSet::default();
    for rule in &file.rules {
        let name = ascii_name(&rule.name);
        if names.contains(&name) {
            let message = format!("the machine has a step called {} already", quoted(&name));
            return Err(
                Diagnostic::error(&file.source, rule.span, message).hint("give this rule another name")
            );
        }
        names.insert(name);
    }
    Ok(())
}

struct Checked<'a> {
    file: &'a RuleFile,
    rule: &'a ZipperRule,
}

fn metavariables(judgement: &Judgement) -> impl Iterator<Item = (&Rc<str>, Span)> {
    judgement.patterns().flat_map(Pattern::metavariables)
}

impl Checked<'_> {
    fn constructive(&self) -> Result<(), Diagnostic> {
        let conclusion = &self.rule.conclusion;
        let (mut used, mut invented): (Vec<&Pattern>, Vec<&Rc<str>>) = Default::default();
        match &self.rule.outcome {
            Outcome::Premise(premise) => used.extend(premise.patterns()),
            Outcome::Result(result) => {
                used.push(result);
                invented.extend(result.all().flat_map(|pattern| pattern.binders(&self.file.grammar)));
            }
        }
        let defined =
            self.rule.conditions.iter().filter_map(Condition::defined).flat_map(Pattern::metavariables);
        let given: Vec<&Rc<str>> = metavariables(conclusion).chain(defined).map(|(name, _)| name).collect();
        let conditions =
            self.rule.conditions.iter().filter(|it| it.defined().is_none()).flat_map(Condition::sides);
        let used =
            used.into_iter().flat_map(Pattern::metavariables).filter(|(name, _)| !invented.contains(name));
        let mut used = used.chain(conditions.flat_map(Pattern::metavariables));
        match used.find(|(name, _)| !given.contains(name)) {
            None => Ok(()),
            Some((name, span)) => Err(self
                .error(span, "constructive", &format!("the machine would have to guess {}", quoted(name)))
                .label("it does not occur in the conclusion")
                .hint(format!("find {} in the term first, and hand it down as an argument", quoted(name)))),
        }
    }

    fn reversible(&self, premise: &Judgement) -> Result<(), Diagnostic> {
        if premise.term.form == Form::Substitution && premise.mode == self.rule.conclusion.mode {
            return Err(self.not_smaller(premise).hint(
                "a substitution in a premise is not reversible either; let an axiom unfold the recursion",
            ));
        }
        for pattern in premise.patterns().flat_map(Pattern::all) {
            let reason = match pattern.form {
                Form::Plug => "its premise plugs a context",
                Form::Substitution => "its premise substitutes",
                _ => continue,
            };
            return Err(self
                .error(pattern.span, "reversible", reason)
                .label("on the way back, the machine could not tell the parts apart")
                .hint("keep the parts in separate arguments, and put them together in the axiom"));
        }
        let is_dropped = |(name, _): &(&Rc<str>, Span)| metavariables(premise).all(|(kept, _)| kept != *name);
        match metavariables(&self.rule.conclusion).find(is_dropped) {
            None => Ok(()),
            Some((name, span)) => Err(self
                .error(span, "reversible", &format!("its premise drops {}", quoted(name)))
                .label("on the way back, the machine could not restore it")
                .hint(format!("keep it in an extra argument: declare `stacks θ`, and pass `{name} :: θ`"))),
        }
    }

    /// `leads_to` has the rules before this one, by the mode that they leave.
    fn well_founded(&self, premise: &Judgement, leads_to: &[Vec<&ZipperRule>]) -> Result<(), Diagnostic> {
        let conclusion = &self.rule.conclusion;
        if premise.mode == conclusion.mode {
            let is_subterm =
                premise.term.metavariable().is_some() && conclusion.term.parts.contains(&premise.term);
            return if is_subterm { Ok(()) } else { Err(self.not_smaller(premise)) };
        }
        let mut routes: Vec<Vec<ModeId>> = vec![vec![conclusion.mode, premise.mode]];
        let mut seen: Vec<ModeId> = vec![premise.mode];
        while let Some(route) = routes.pop() {
            for &rule in &leads_to[route[route.len() - 1].number()] {
                let Some(next) = rule.premise().filter(|next| !seen.contains(&next.mode)) else { continue };
                let route: Vec<ModeId> = route.iter().copied().chain([next.mode]).collect();
                if next.mode == conclusion.mode {
                    let names: Vec<&str> = route.iter().map(|mode| &*self.file.mode(*mode).name).collect();
                    let reason = format!("the modes go round in a circle, {}", names.join(" → "));
                    return Err(self
                        .error(premise.mode_span, "well-founded", &reason)
                        .related(next.mode_span, format!("rule {} comes back here", quoted(&rule.name)))
                        .hint("a search may not return to a mode that it has left; add a mode for the later phase"));
                }
                seen.push(next.mode);
                routes.push(route);
            }
        }
        Ok(())
    }

    fn not_smaller(&self, premise: &Judgement) -> Diagnostic {
        let mode = quoted(&self.file.mode(premise.mode).name);
        let term = quoted(&premise.term.written(&self.file.grammar));
        self.error(
            premise.term.span,
            "well-founded",
            &format!("it stays in mode {mode}, but {term} is no subterm"),
        )
        .label("the search might never end")
        .hint("go down to a strict subterm, or on to another mode")
    }

    fn error(&self, span: Span, property: &str, reason: &str) -> Diagnostic {
        let message = format!("rule {} is not {property}: {reason}", quoted(&self.rule.name));
        Diagnostic::error(&self.file.source, span, message)
    }
}
