//! One term on several machines and strategies.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::{Advance, Choices, Limits, NotOffered, Report, Run, Setup, SetupError};
use crate::history::{Profile, SliceLength};
use crate::machine::{MachineFactory, catalogue};
use crate::syntax::text::{grouped, quoted};
use crate::syntax::{Diagnostic, Directives};

/// The machines that `list` names, as in `oam,ndam:cbv,dgoim:all`. With no list: those of the file's
/// `:compare` line, or else the setup's own machine under every strategy and each other that fits.
/// `strategy` goes to each machine that has it and is given no other.
pub(crate) fn contenders(
    setup: &Setup,
    list: Option<&str>,
    strategy: Option<&str>,
) -> Result<Vec<Setup>, SetupError> {
    let under = |setup: Setup| strategy.and_then(|name| setup.with_strategy(name).ok()).unwrap_or(setup);
    let setups = match (list, Directives::read(&setup.source)?.compare) {
        (Some(list), _) => listed(setup, list, under).map_err(SetupError::Usage)?,
        (None, Some(list)) => listed(setup, &list.value, under)
            .map_err(|message| Diagnostic::error(&setup.source, list.span, message))?,
        (None, None) => {
            let own = &setup.spec;
            let others = catalogue::all().into_iter().filter(|other| {
                other.language() == own.language() && (other.name() != own.name() || setup.rules.is_some())
            });
            let first = if strategy.is_some() { vec![setup.clone()] } else { every_strategy(setup) };
            first.into_iter().chain(others.map(|other| setup.on_machine(other))).map(under).collect()
        }
    };
    match strategy.filter(|name| setups.iter().all(|setup| setup.with_strategy(name).is_err())) {
        Some(name) => {
            Err(SetupError::Usage(format!("none of these machines has the strategy {}", quoted(name))))
        }
        None => Ok(setups),
    }
}

/// Like `contenders`, with each one only once. That bounds the work, however long the list is.
pub(crate) fn distinct_contenders(setup: &Setup, list: Option<&str>) -> Result<Vec<Setup>, SetupError> {
    let own_list = Directives::read(&setup.source)?.compare.map(|line| line.value);
    let mut entries: FxHashSet<&str> = FxHashSet::default();
    let list: Option<Vec<&str>> = list
        .or(own_list.as_deref())
        .map(|list| list.split([',', ' ']).filter(|entry| entries.insert(entry)).collect());
    let mut setups = contenders(setup, list.map(|list| list.join(",")).as_deref(), None)?;
    let mut titles: FxHashSet<(String, bool)> = FxHashSet::default();
    setups.retain(|setup| titles.insert((setup.title(), setup.rules.is_some())));
    Ok(setups)
}

fn listed(setup: &Setup, list: &str, under: impl Fn(Setup) -> Setup) -> Result<Vec<Setup>, String> {
    let mut setups: Vec<Setup> = Vec::new();
    for entry in list.split([',', ' ']).filter(|entry| !entry.is_empty()) {
        let (name, strategy) = catalogue::split_name(entry);
        let on_machine = match name == setup.spec.name() {
            true => setup.clone(),
            false => setup.on_machine(catalogue::find(name)?),
        };
        let (wanted, actual) = (on_machine.spec.language(), setup.spec.language());
        if wanted != actual {
            return Err(format!("{name} runs {wanted} terms, and this is a {actual} term"));
        }
        match strategy {
            None => setups.push(under(on_machine)),
            Some("all") => setups.extend(every_strategy(&on_machine)),
            Some(strategy) => setups.push(on_machine.with_strategy(strategy)?),
        }
    }
    if setups.is_empty() {
        Err("name at least one machine, as in `oam,dgoim:cbv`".to_owned())
    } else {
        Ok(setups)
    }
}

fn every_strategy(setup: &Setup) -> Vec<Setup> {
    let strategies = setup.spec.strategies();
    let setups: Vec<Setup> =
        strategies.iter().filter_map(|strategy| setup.with_strategy(&strategy.name).ok()).collect();
    if setups.is_empty() { vec![setup.clone()] } else { setups }
}

/// One contender's run, timed.
pub(crate) struct ComparisonRun {
    pub(crate) run: Run,
    /// Stepping and reading the result back; not parsing or loading.
    pub(crate) elapsed: Duration,
    pace: SliceLength,
}

impl ComparisonRun {
    pub(crate) fn new(setup: &Setup, start: &MachineFactory, choices: Choices, limits: Limits) -> Self {
        let mut run = Run::new(start(&setup.settings), choices, limits);
        run.keep_peaks();
        Self { run, elapsed: Duration::ZERO, pace: SliceLength::default() }
    }

    /// Runs until the end or the deadline, and adds to the profile if there is one.
    pub(crate) fn resume(
        &mut self,
        mut profile: Option<&mut Profile>,
        deadline: Instant,
    ) -> Result<Option<Report>, NotOffered> {
        loop {
            let before = self.run.counts.steps;
            let budget = profile.as_ref().map_or(u64::MAX, |profile| profile.room()).min(self.pace.steps());
            let timed = |run: &mut Run| {
                let started = Instant::now();
                (run.advance(budget), started.elapsed(), started)
            };
            let (advance, elapsed, started) = match &mut profile {
                Some(profile) => {
                    profile.measure(&mut self.run, |run| (&*run.machine, &mut run.counts), timed)
                }
                None => timed(&mut self.run),
            };
            self.elapsed += elapsed;
            self.pace.adjust(self.run.counts.steps - before, elapsed);
            match advance? {
                Advance::Ended(report) => return Ok(Some(report)),
                _ if started + elapsed >= deadline => return Ok(None),
                _ => {}
            }
        }
    }
}

/// A time in three or four characters and a unit.
pub(crate) fn rounded(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.1} s"),
        seconds if seconds >= 0.01 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// A measure in words. One that has passed 64 bits is only known to be large.
pub(crate) fn measured(size: u64) -> String {
    if size == u64::MAX { format!("more than {}", grouped(size - 1)) } else { grouped(size) }
}
