//! The table behind `=`: each contender is run in turn, a slice at a time.

use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::analysis::compare::Contest;
use crate::analysis::{Choices, Limits, Setup, Status};
use crate::history::Profile;
use crate::syntax::Charset;
use crate::syntax::lambda::Dictionary;

pub(crate) struct Comparison {
    pub(crate) standings: Vec<Standing>,
    pub(crate) row: usize,
    term: usize,
    limits: Limits,
    /// The first standing without a verdict, while it runs.
    running: Option<(Contest, Option<Rc<Dictionary>>)>,
}

pub(crate) struct Standing {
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
        let waiting = |setup: Setup| Standing {
            setup,
            profile: None,
            reductions: 0,
            elapsed: Duration::ZERO,
            verdict: None,
        };
        Self { standings: setups.into_iter().map(waiting).collect(), row: 0, term, limits, running: None }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.standings.iter().all(|standing| standing.verdict.is_some())
    }

    pub(super) fn resume(&mut self, charset: Charset, deadline: Instant) {
        let Some(standing) = self.standings.iter_mut().find(|standing| standing.verdict.is_none()) else {
            return;
        };
        let (mut contest, dictionary) = match self.running.take() {
            Some(running) => running,
            None => match standing.setup.read() {
                Ok(document) => {
                    let start = &document.items[self.term.min(document.items.len() - 1)].value;
                    (
                        Contest::new(&standing.setup, start, Choices::default(), self.limits),
                        document.dictionary,
                    )
                }
                Err(error) => return standing.verdict = Some((Status::Stuck, error.summary())),
            },
        };
        let profile = standing.profile.get_or_insert_with(|| Profile::new(contest.run.machine.size()));
        let report = contest.resume(Some(profile), deadline).ok().flatten();
        (standing.reductions, standing.elapsed) = (contest.run.reductions(), contest.elapsed);
        match report {
            Some(report) => {
                standing.verdict = Some((report.status, report.brief(dictionary.as_deref(), charset)))
            }
            None => self.running = Some((contest, dictionary)),
        }
    }
}
