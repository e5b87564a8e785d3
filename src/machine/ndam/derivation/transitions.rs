//! The derived machine's steps, written out in the paper's notation.

use super::{Calculus, CompiledRule, Effect};
use crate::machine::{Rule, RuleKind};
use crate::syntax::rules::{Condition, Form, Judgement, ModeId, Outcome, Pattern, ZipperRule};
use crate::view::ascii;

/// `⟨body⟩mode`.
pub(crate) struct Configuration {
    pub(crate) body: String,
    pub(crate) mode: String,
}

pub(crate) struct Transition {
    pub(crate) name: String,
    pub(crate) from: Configuration,
    pub(crate) to: Configuration,
    pub(crate) conditions: Vec<String>,
}

pub(crate) struct Section {
    pub(crate) title: &'static str,
    pub(crate) transitions: Vec<Transition>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// For the stepper's two rows: no Σ, and `…` for arguments that are passed along.
    Brief,
    Full,
}

/// What `--choose`, traces and recordings call a rule.
pub(crate) fn ascii_name(name: &str) -> String {
    ascii::spell(&name.replace('λ', "Lam").replace('ν', "Nu").replace('μ', "Mu")).replace(' ', "")
}

impl Configuration {
    fn new(body: impl Into<String>, mode: impl Into<String>) -> Self {
        Self { body: body.into(), mode: mode.into() }
    }

    pub(crate) fn text(&self) -> String {
        format!("⟨{}⟩{}", self.body, self.mode)
    }
}

impl Calculus {
    /// Every step of the machine.
    pub(crate) fn sections(&self) -> Vec<Section> {
        let (rules, modes) = (&self.file.rules, (0..self.file.modes.len() as u8).map(ModeId));
        let in_each_mode = rules.iter().flat_map(|rule| {
            let modes = std::iter::once(&rule.conclusion.mode).chain(&rule.other_modes);
            modes.map(|&mode| ZipperRule {
                conclusion: Judgement { mode, ..rule.conclusion.clone() },
                ..rule.clone()
            })
        });
        let rules: Vec<ZipperRule> = in_each_mode.collect();
        let forward = rules.iter().map(|rule| self.forward(rule, Detail::Full));
        let backward = rules.iter().filter_map(|rule| self.retreat(rule, Detail::Full));
        vec![
            Section {
                title: "Forward steps",
                transitions: [self.initial()].into_iter().chain(forward).collect(),
            },
            Section {
                title: "Switching steps, when no forward step applies",
                transitions: modes.map(|mode| self.switch(mode)).collect(),
            },
            Section { title: "Backward steps", transitions: backward.chain([self.last()]).collect() },
        ]
    }

    /// Each mode with its arguments, its annotation and its description.
    pub(crate) fn annotations(&self) -> Vec<[String; 3]> {
        let modes = self.file.modes.iter().zip((0..).map(ModeId));
        let row = modes.map(|(mode, id)| {
            let names = self.parameters(id);
            [
                format!("{}({})", mode.name, names.join(", ")),
                self.annotation(id, &names),
                mode.description.clone(),
            ]
        });
        row.collect()
    }

    pub(super) fn name_steps(&self) -> Vec<Rule> {
        let named = |name: String, shown: String, kind: RuleKind, formal: String| Rule {
            name: name.into(),
            shown: shown.into(),
            kind,
            formal: formal.into(),
        };
        let formal = |step: Transition| {
            let conditions = if step.conditions.is_empty() { "" } else { " if " };
            format!("{} ↦ {}{conditions}{}", step.from.text(), step.to.text(), step.conditions.join(", "))
        };
        let forward = self.file.rules.iter().zip(&self.rules).map(|(rule, compiled): (_, &CompiledRule)| {
            let kind =
                if let Effect::Give(_) = compiled.effect { RuleKind::Reduction } else { RuleKind::Plain };
            named(
                ascii_name(&rule.name),
                rule.name.to_string(),
                kind,
                formal(self.forward(rule, Detail::Brief)),
            )
        });
        let backward = self.file.rules.iter().filter_map(|rule| {
            let formal = formal(self.retreat(rule, Detail::Brief)?);
            Some(named(
                format!("-{}", ascii_name(&rule.name)),
                format!("−{}", rule.name),
                RuleKind::Retreat,
                formal,
            ))
        });
        let switch = "⟨t ; π ∣ es⟩m ↦ ⟨π ; t + φ(m, es) ∣ es⟩bm if no other step applies";
        let own = [
            ("init", RuleKind::Plain, formal(self.initial())),
            ("τ", RuleKind::Retreat, switch.into()),
            ("nf", RuleKind::Plain, formal(self.last())),
        ];
        let own = own.map(|(name, kind, formal)| {
            named(ascii_name(&self.own_name(name)), self.own_name(name), kind, formal)
        });
        forward.chain(own).chain(backward).collect()
    }

    /// One of the machine's own steps gives way to a rule of the same name. No rule has a dot in its name.
    fn own_name(&self, usual: &str) -> String {
        let is_taken = self.file.rules.iter().any(|rule| ascii_name(&rule.name) == ascii_name(usual));
        if is_taken { format!("machine.{usual}") } else { usual.to_owned() }
    }

    fn initial(&self) -> Transition {
        let from = Configuration::new(self.written(&self.file.start.conclusion.term), "zs");
        let to = self.start_of_search(|term, arguments| format!("{term} ; init{arguments}"), "");
        Transition { name: self.own_name("init"), from, to, conditions: Vec::new() }
    }

    fn last(&self) -> Transition {
        let from = self.start_of_search(|term, arguments| format!("init ; {term}{arguments}"), "b");
        let to = Configuration::new(self.written(&self.file.start.conclusion.term), "nf");
        Transition { name: self.own_name("nf"), from, to, conditions: Vec::new() }
    }

    fn start_of_search(&self, body: impl Fn(String, String) -> String, direction: &str) -> Configuration {
        let premise = self.file.start.premise().unwrap_or(&self.file.start.conclusion);
        let body = body(self.written(&premise.term), self.arguments(premise, usize::MAX));
        Configuration::new(body, format!("{direction}{}", self.file.mode(premise.mode).name))
    }

    fn forward(&self, rule: &ZipperRule, detail: Detail) -> Transition {
        let written = |condition: &Condition| condition.written(&self.file.grammar);
        let mut conditions: Vec<String> = rule.conditions.iter().map(written).collect();
        let to = match &rule.outcome {
            Outcome::Result(result) if detail == Detail::Brief => {
                Configuration::new(self.written(result), "zs")
            }
            Outcome::Result(result) => Configuration::new(format!("|{}|", self.written(result)), "zs"),
            Outcome::Premise(premise) => {
                let (term, arguments) =
                    (self.written(&premise.term), self.arguments(premise, shown(rule, detail)));
                if detail == Detail::Full {
                    let given: Vec<String> =
                        premise.arguments.iter().map(|given| self.written(given)).collect();
                    conditions.push(format!("{} ∉ an({term})", self.annotation(premise.mode, &given)));
                }
                let body = format!("{term} ; {}{arguments}", pushed(rule, detail));
                Configuration::new(body, &*self.file.mode(premise.mode).name)
            }
        };
        Transition { name: rule.name.to_string(), from: self.source(rule, detail), to, conditions }
    }

    fn retreat(&self, rule: &ZipperRule, detail: Detail) -> Option<Transition> {
        let premise = rule.premise()?;
        let (term, arguments) = (self.written(&premise.term), self.arguments(premise, shown(rule, detail)));
        let body = format!("{} ; {term}{arguments}", pushed(rule, detail));
        let from = Configuration::new(body, format!("b{}", self.file.mode(premise.mode).name));
        Some(Transition {
            name: format!("−{}", rule.name),
            from,
            to: self.source(rule, detail),
            conditions: Vec::new(),
        })
    }

    fn switch(&self, mode: ModeId) -> Transition {
        let (term, name) = (self.written(&self.file.start.conclusion.term), &self.file.mode(mode).name);
        let parameters = self.parameters(mode);
        // The focus needs a metavariable that no argument has.
        let term = if parameters.contains(&term) { format!("{term}₀") } else { term };
        let arguments =
            if parameters.is_empty() { String::new() } else { format!(" ∣ {}", parameters.join(", ")) };
        let annotated = format!("π ; {term} + {}{arguments}", self.annotation(mode, &parameters));
        Transition {
            name: self.own_name("τ"),
            from: Configuration::new(format!("{term} ; π{arguments}"), &**name),
            to: Configuration::new(annotated, format!("b{name}")),
            conditions: Vec::new(),
        }
    }

    fn source(&self, rule: &ZipperRule, detail: Detail) -> Configuration {
        let conclusion = &rule.conclusion;
        let term = match detail {
            Detail::Brief => self.written(&conclusion.term),
            Detail::Full => format!("{}^Σ", conclusion.term.enclosed(&self.file.grammar)),
        };
        let body = format!("{term} ; π{}", self.arguments(conclusion, shown(rule, detail)));
        Configuration::new(body, &*self.file.mode(conclusion.mode).name)
    }

    fn arguments(&self, judgement: &Judgement, shown: usize) -> String {
        let mut written: Vec<String> =
            judgement.arguments.iter().take(shown).map(|given| self.written(given)).collect();
        written.extend((shown < judgement.arguments.len()).then(|| "…".to_owned()));
        if written.is_empty() { String::new() } else { format!(" ∣ {}", written.join(", ")) }
    }

    fn parameters(&self, mode: ModeId) -> Vec<String> {
        self.file.mode(mode).parameters.iter().map(|parameter| parameter.name.to_string()).collect()
    }

    fn annotation(&self, mode: ModeId, arguments: &[String]) -> String {
        let held: String =
            self.keys[mode.number()].positions().map(|at| format!(", {}", arguments[at])).collect();
        let name = &self.file.mode(mode).name;
        if held.is_empty() { name.to_string() } else { format!("({name}{held})") }
    }

    fn written(&self, pattern: &Pattern) -> String {
        pattern.written(&self.file.grammar)
    }
}

fn pushed(rule: &ZipperRule, detail: Detail) -> String {
    match detail {
        Detail::Brief => format!("{}::π", rule.name),
        Detail::Full => format!("({}, Σ) :: π", rule.name),
    }
}

/// How many arguments to write before `…`.
fn shown(rule: &ZipperRule, detail: Detail) -> usize {
    let same_mode = rule.premise().filter(|premise| premise.mode == rule.conclusion.mode);
    let Some(premise) = same_mode.filter(|_| detail == Detail::Brief) else { return usize::MAX };
    let is_tested =
        |argument: &Pattern| rule.conditions.iter().any(|test| [&test.left, &test.right].contains(&argument));
    let pairs = rule.conclusion.arguments.iter().zip(&premise.arguments).rev();
    let plain = |given: &Pattern| matches!(given.form, Form::Metavariable(..)) && !is_tested(given);
    let passed = pairs.take_while(|(given, passed)| given == passed && plain(given)).count();
    if passed > 1 { premise.arguments.len() - passed } else { usize::MAX }
}
