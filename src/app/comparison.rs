//! The table behind `=`: each contender is run in turn, a slice at a time.

use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::analysis::compare::ComparisonRun;
use crate::analysis::{Choices, Limits, Setup, Status};
use crate::history::Profile;
use crate::syntax::Charset;
use crate::syntax::lambda::Dictionary;

pub(crate) struct Comparison {
    pub(crate) rows: Vec<ComparisonRow>,
    pub(crate) row: usize,
    term: usize,
    limits: Limits,
    /// The first row without a verdict, while it runs.
    running: Option<(ComparisonRun, Option<Rc<Dictionary>>)>,
}

pub(crate) struct ComparisonRow {
    pub(crate) setup: Setup,
    /// `None` until it starts.
    pub(crate) profile: Option<Profile>,
    pub(crate) reductions: u64,
    pub(crate) elapsed: Duration,
    /// How it ended, and the result in brief.
    pub(crate) verdict: Option<(Status, String)>,
}

impl Comparison {
    pub(super) fn new(setups: Vec<Setup>, term: usize, limits: Limits) -> Self {
        let waiting = |setup: Setup| ComparisonRow {
            setup,
            profile: None,
            reductions: 0,
            elapsed: Duration::ZERO,
            verdict: None,
        };
        Self { rows: setups.into_iter().map(waiting).collect(), row: 0, term, limits, running: None }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.rows.iter().all(|row| row.verdict.is_some())
    }

    pub(super) fn resume(&mut self, charset: Charset, deadline: Instant) {
        let Some(row) = self.rows.iter_mut().find(|row| row.verdict.is_none()) else {
            return;
        };
        let (mut run, dictionary) = match self.running.take() {
            Some(running) => running,
            None => match row.setup.read() {
                Ok(document) => {
                    let start = &document.items[self.term.min(document.items.len() - 1)].value;
                    (
                        ComparisonRun::new(&row.setup, start, Choices::default(), self.limits),
                        document.dictionary,
                    )
                }
                Err(error) => return row.verdict = Some((Status::Stuck, error.summary())),
            },
        };
        let profile = row.profile.get_or_insert_with(|| Profile::new(&*run.run.machine));
        let report = run.resume(Some(profile), deadline).ok().flatten();
        (row.reductions, row.elapsed) = (run.run.reductions(), run.elapsed);
        match report {
            Some(report) => row.verdict = Some((report.status, report.brief(dictionary.as_deref(), charset))),
            None => self.running = Some((run, dictionary)),
        }
    }
}
