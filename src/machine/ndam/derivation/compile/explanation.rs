//! What the stepper says about a rule's move.

use rustc_hash::FxHashSet;

use super::{Compiler, text};
use crate::machine::ndam::derivation::{Effect, Fragment, Operand, Register};
use crate::syntax::Diagnostic;
use crate::syntax::rules::{Form, Origin, Sort, ZipperRule};
use crate::syntax::text::quoted;
use crate::syntax::words::is_name_char;

impl Compiler<'_> {
    pub(super) fn explanation(
        &self,
        rule: &ZipperRule,
        effect: &Effect,
    ) -> Result<Vec<Fragment>, Diagnostic> {
        if !rule.description.is_empty() {
            return self.comment(rule);
        }
        let Effect::Search(premise) = effect else {
            let Origin::Reduction(_) = rule.origin else { return Ok(vec![text("reduce here")]) };
            let focus = Fragment::Value(Operand::Register(Register::FOCUS), Sort::Term);
            return Ok(vec![focus, text(format!(" matches {}", self.written(&rule.conclusion.term)))]);
        };
        let (target, mode) = (Fragment::Value(premise.target, Sort::Term), self.file.mode(premise.mode));
        Ok(match &rule.origin {
            Origin::Descent(alternative) => {
                let mut fragments = vec![text(format!("{alternative}: "))];
                for (pattern, operand, _) in &self.known {
                    if let (Form::Metavariable(_, Sort::Term), Some(set)) = (&pattern.form, pattern.class.set)
                    {
                        let noun = text(format!(" is {}; ", self.file.set(set).noun()));
                        fragments.extend([Fragment::Value(*operand, Sort::Term), noun]);
                    }
                }
                fragments.into_iter().chain([text("look in "), target]).collect()
            }
            Origin::Seek(_) => vec![text("is "), target, text(format!(" of the form {}?", mode.description))],
            Origin::Written | Origin::Reduction(_) => {
                vec![text("search "), target, text(format!(" in mode {}", mode.name))]
            }
        })
    }

    /// The rule's comment, with each `{t}` standing for that metavariable's value.
    fn comment(&self, rule: &ZipperRule) -> Result<Vec<Fragment>, Diagnostic> {
        let mut rest: &str = &rule.description;
        let mut fragments: Vec<Fragment> = Vec::new();
        while let Some((before, after)) = rest.split_once('{') {
            let is_word = |name: &str| !name.is_empty() && name.chars().all(is_name_char);
            let (fragment, after) = match after.split_once('}').filter(|(name, _)| is_word(name)) {
                Some((name, after)) => {
                    (self.value_called(name).ok_or_else(|| self.names_nothing(rule, name))?, after)
                }
                None => (text("{"), after),
            };
            fragments.extend([text(before), fragment]);
            rest = after;
        }
        fragments.push(text(rest));
        Ok(fragments)
    }

    fn names_nothing(&self, rule: &ZipperRule, name: &str) -> Diagnostic {
        let known = self.known.iter().filter_map(|(pattern, ..)| pattern.metavariable());
        let mut known: Vec<String> = known.map(|name| format!("`{{{name}}}`")).collect();
        let mut seen: FxHashSet<String> = FxHashSet::default();
        known.retain(|name| seen.insert(name.clone()));
        let name = quoted(&format!("{{{name}}}"));
        let message = format!("the comment on {} has {name}, which names nothing on its left", self.title);
        let values = if known.is_empty() { "no value".to_owned() } else { known.join(", ") };
        Diagnostic::error(&self.file.source, rule.span, message)
            .hint(format!("it can show {values}; braces with a space inside stay as they are"))
    }

    pub(super) fn value_called(&self, name: &str) -> Option<Fragment> {
        let mut known = self.known.iter();
        let found = known.find(|(pattern, ..)| pattern.metavariable().is_some_and(|other| **other == *name));
        found.map(|&(_, operand, sort)| Fragment::Value(operand, sort))
    }
}
