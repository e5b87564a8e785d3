//! An interaction machine beside a run: after each step, its token makes a whole run on the new term.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{Agreement, Standing};
use crate::analysis::{Limits, Report, Setup};
use crate::history::{History, Node, Snapshot};
use crate::machine::{Answer, Halt, StopConditions};
use crate::syntax::Charset;
use crate::syntax::text::grouped;

/// The lengths of so many runs are listed.
const LISTED: u64 = 9;
const LONGEST_RUN: u64 = 1_000_000;
const LARGEST_TERM: u64 = 20_000;

#[derive(Clone)]
pub(super) struct Rerunning {
    /// `None` where the term is too large.
    runs: FxHashMap<Node, Option<Rerun>>,
    limits: Limits,
}

#[derive(Clone)]
struct Rerun {
    end: Snapshot,
    /// `None` if it did not end.
    report: Option<Report>,
}

impl Rerunning {
    pub(super) fn new(limits: Limits) -> Self {
        Self { runs: FxHashMap::default(), limits }
    }

    /// `shown` stays on the screen if there is no run to show.
    pub(super) fn catch_up(
        &mut self,
        setup: &Setup,
        history: &History,
        shown: &Snapshot,
        deadline: Instant,
    ) -> Option<Standing> {
        let first = history.step().saturating_sub(LISTED - 1);
        let listed: Vec<Node> = (first..=history.step()).map(|step| history.node(step)).collect();
        self.runs.retain(|node, _| node.step == 0 || listed.contains(node));
        for &node in std::iter::once(&history.node(0)).chain(&listed) {
            if !self.runs.contains_key(&node) {
                self.runs.insert(node, self.run(setup, &history.state_at(node.step)));
                if Instant::now() >= deadline {
                    return None;
                }
            }
        }
        let length = |node: &Node| match &self.runs[node] {
            Some(Rerun { end, report: Some(_) }) => grouped(end.counts.steps),
            Some(Rerun { end, report: None }) => format!("over {}", grouped(end.counts.steps)),
            None => "unknown".to_owned(),
        };
        let lengths: Vec<String> = listed.iter().map(length).collect();
        let steps = format!(
            "The token's steps on each term: {}{}.",
            if first > 0 { "…, " } else { "" },
            lengths.join(", ")
        );
        let report = |node: Node| self.runs[&node].as_ref()?.report.as_ref();
        let now = self.runs[&history.cursor()].as_ref();
        let brief = |report: &Report| match report.answer {
            Some(Answer::Head(_)) => report.words.split(':').next().unwrap_or_default().to_owned(),
            _ => report.brief(None, Charset::Unicode),
        };
        let (agreement, verdict) = match (report(history.node(0)), report(history.cursor())) {
            _ if now.is_none() => (
                Agreement::Open,
                "This term is too large to run the token on; the pane shows an earlier run.".to_owned(),
            ),
            (_, None) => (Agreement::Open, "The token finds no answer within that many steps.".to_owned()),
            // Only a head is the same for a term and its reducts.
            (
                Some(Report { answer: Some(Answer::Head(before)), .. }),
                Some(latest @ Report { answer: Some(Answer::Head(head)), .. }),
            ) if history.step() > 0 => match before == head {
                true => (Agreement::Same, format!("The same answer as at the start: {}.", brief(latest))),
                false => (Agreement::Different, format!("The answer has changed, to {}.", brief(latest))),
            },
            (_, Some(latest)) => (Agreement::Open, format!("Its answer: {}.", brief(latest))),
        };
        Some(Standing { state: now.map_or(shown, |run| &run.end).clone(), steps, agreement, verdict })
    }

    fn run(&self, setup: &Setup, on: &Snapshot) -> Option<Rerun> {
        let Answer::Lambda(term) = on.machine.written_term(LARGEST_TERM)?.ok()? else { return None };
        let mut end = Snapshot::new(setup.spec.start_on(&term, &setup.settings)?);
        let stops = StopConditions { size_above: self.limits.max_size, ..StopConditions::NONE };
        let halt = end.machine.run(LONGEST_RUN.min(self.limits.max_steps), &stops, &mut end.counts);
        Some(Rerun { report: (halt == Halt::End).then(|| Report::of(&*end.machine, self.limits)), end })
    }
}
