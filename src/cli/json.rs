//! The JSON line that reports a run. Its fields are a promise to users' programs.

use crate::syntax::PrintStyle;
use std::collections::BTreeMap;

use serde::Serialize;

use super::console::Console;
use super::failure::Failure;
use crate::analysis::{Report, Run, Setup};
use crate::machine::{Answer, Head};
use crate::syntax::Charset;

pub(super) fn print(value: &impl Serialize, console: &mut Console) -> Result<(), Failure> {
    let text = serde_json::to_string(value).map_err(std::io::Error::from)?;
    if console.charset == Charset::Unicode || text.is_ascii() {
        return console.verbatim(&text);
    }
    let escape = |unit: u16| match char::from_u32(unit.into()).filter(char::is_ascii) {
        Some(plain) => plain.to_string(),
        None => format!("\\u{unit:04x}"),
    };
    console.verbatim(&text.encode_utf16().map(escape).collect::<String>())
}

#[derive(Serialize)]
pub(super) struct RunLine<'a> {
    machine: &'a str,
    strategy: Option<&'a str>,
    status: &'static str,
    steps: u64,
    reductions: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome: Option<Outcome<'a>>,
    rules: BTreeMap<&'a str, u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    classes: BTreeMap<&'a str, u64>,
    peak_size: u64,
    measures: BTreeMap<&'a str, u64>,
    message: &'a str,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Outcome<'a> {
    Abstraction,
    Free { head: &'a str, args: u64 },
    Bound { head: u64, args: u64 },
}

impl<'a> RunLine<'a> {
    pub(super) fn new(setup: &'a Setup, run: &'a Run, report: &'a Report) -> Self {
        let result = report.answer.as_ref().and_then(|answer| answer.print(PrintStyle::AsciiSigns));
        let outcome =
            if let Some(Answer::Head(head)) = &report.answer { Some(Outcome::new(head)) } else { None };
        let counts = run.machine.rules().iter().zip(&run.counts.by_rule).filter(|(_, count)| **count > 0);
        let mut rules: BTreeMap<&str, u64> = BTreeMap::new();
        for (rule, count) in counts {
            *rules.entry(&rule.name).or_default() += count;
        }
        Self {
            machine: setup.spec.name(),
            strategy: setup.settings.strategy.as_deref(),
            status: report.status.name(),
            steps: run.counts.steps,
            reductions: run.reductions(),
            result,
            outcome,
            rules,
            classes: run
                .counts
                .by_class(&*run.machine)
                .into_iter()
                .map(|((_, name), count)| (name, count))
                .collect(),
            peak_size: run.counts.peak_size,
            measures: run.peaks().collect(),
            message: &report.words,
        }
    }
}

impl<'a> Outcome<'a> {
    fn new(head: &'a Head) -> Self {
        match *head {
            Head::Abstraction => Self::Abstraction,
            Head::Free { ref name, arguments } => Self::Free { head: name, args: arguments },
            Head::Bound { lambda, arguments } => Self::Bound { head: lambda, args: arguments },
        }
    }
}
