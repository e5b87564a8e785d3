//! The size of the state over a whole run, in a bounded number of samples.

use std::time::Instant;

use super::walk::{SliceLength, Walk};
use super::{History, Snapshot};
use crate::machine::{DynMachine, Measures, RuleKind, StepCounts};

const MOST_SAMPLES: u64 = 2048;

/// What happened in some consecutive steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sample {
    pub(crate) peak_size: u64,
    pub(crate) peaks: Measures,
    pub(crate) reductions: u64,
}

impl Sample {
    fn and(self, other: Self) -> Self {
        Self {
            peak_size: self.peak_size.max(other.peak_size),
            peaks: std::array::from_fn(|at| self.peaks[at].max(other.peaks[at])),
            reductions: self.reductions + other.reductions,
        }
    }
}

/// Sample `n` covers the states from step `n * stride` on. The stride doubles as the run grows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    pub(crate) names: &'static [&'static str],
    samples: Vec<Sample>,
    stride: u64,
    steps: u64,
}

impl Profile {
    pub(crate) fn new(start: &dyn DynMachine) -> Self {
        let first = Sample { peak_size: start.size(), peaks: start.measures(), reductions: 0 };
        Self { names: start.measure_names(), samples: vec![first], stride: 1, steps: 0 }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn peak_size(&self) -> u64 {
        self.samples.iter().map(|sample| sample.peak_size).max().unwrap_or(0)
    }

    /// The most steps that the next `measure` may take.
    pub(crate) fn room(&self) -> u64 {
        self.stride - (self.steps + 1) % self.stride
    }

    /// Adds what `advance` does to a run whose machine and counts `parts` gives.
    pub(crate) fn measure<R, T>(
        &mut self,
        run: &mut R,
        parts: fn(&mut R) -> (&dyn DynMachine, &mut StepCounts),
        advance: impl FnOnce(&mut R) -> T,
    ) -> T {
        let milestones = |machine: &dyn DynMachine, counts: &StepCounts| {
            counts.count(machine.rules(), RuleKind::is_milestone)
        };
        let (machine, counts) = parts(run);
        let (before, peak) = (milestones(machine, counts), std::mem::take(&mut counts.peak_size));
        let earlier = counts.peaks.replace(Measures::default());
        let outcome = advance(run);
        let (machine, counts) = parts(run);
        let peaks = counts.peaks.unwrap_or_default();
        let sample =
            Sample { peak_size: counts.peak_size, peaks, reductions: milestones(machine, counts) - before };
        counts.peak_size = counts.peak_size.max(peak);
        counts.peaks = earlier.map(|earlier| sample.and(Sample { peaks: earlier, ..sample }).peaks);
        self.steps = counts.steps;
        match self.samples.get_mut((self.steps / self.stride) as usize) {
            Some(last) => *last = last.and(sample),
            None => self.samples.push(sample),
        }
        if self.steps / self.stride >= MOST_SAMPLES {
            self.samples = self
                .samples
                .chunks(2)
                .map(|pair| pair.iter().copied().fold(Sample::default(), Sample::and))
                .collect();
            self.stride *= 2;
        }
        outcome
    }

    /// The first step that is drawn in `column`, of `columns` that cover the run.
    pub(crate) fn step_at(&self, column: usize, columns: usize) -> u64 {
        self.first_sample(column, columns) as u64 * self.stride
    }

    /// The column that shows `step`: the first of them, where the run is shorter than the plot is wide.
    pub(crate) fn column_of(&self, step: u64, columns: usize) -> usize {
        let start = |column: usize| self.step_at(column, columns);
        let reached = (0..columns).map(start).take_while(|&first| first <= step).last().unwrap_or(0);
        (0..columns).find(|&column| start(column) == reached).unwrap_or(0)
    }

    /// The run in `columns` equal parts. A sample that is stretched counts its reductions once.
    pub(crate) fn columns(&self, columns: usize) -> Vec<Sample> {
        let column = |column: usize| {
            let (first, next) = (self.first_sample(column, columns), self.first_sample(column + 1, columns));
            let whole =
                self.samples[first..next.max(first + 1)].iter().copied().fold(Sample::default(), Sample::and);
            let repeats = column > 0 && self.first_sample(column - 1, columns) == first;
            Sample { reductions: if repeats { 0 } else { whole.reductions }, ..whole }
        };
        (0..columns).map(column).collect()
    }

    fn first_sample(&self, column: usize, columns: usize) -> usize {
        column * self.samples.len() / columns.max(1)
    }
}

/// The profile of the line. It is only made when asked for, so plain runs pay nothing for it.
#[derive(Clone)]
pub(super) struct LineProfile {
    profile: Profile,
    /// The state at the profile's last step.
    replayed: Option<Snapshot>,
    /// The profile is true of the line up to this step.
    valid_to: u64,
}

impl LineProfile {
    pub(super) fn new(start: &Snapshot) -> Self {
        Self { profile: Profile::new(&*start.machine), replayed: None, valid_to: u64::MAX }
    }

    pub(super) fn forget_after(&mut self, step: u64) {
        self.valid_to = self.valid_to.min(step);
    }
}

impl History {
    /// The profile of the line, as far as it has been measured.
    pub(crate) fn profile(&self) -> &Profile {
        &self.measure_line.profile
    }

    pub(crate) fn is_measured(&self) -> bool {
        self.measure_line.profile.steps == self.end() && self.measure_line.valid_to >= self.end()
    }

    /// Brings the profile up to date with the line, as far as time allows.
    pub(crate) fn measure_line(&mut self, deadline: Instant) {
        let (end, measure_line) = (self.end(), &mut self.measure_line);
        if measure_line.replayed.is_none() || measure_line.valid_to < measure_line.profile.steps {
            let start = self.checkpoints.nearest(&self.line, 0);
            *measure_line = LineProfile { replayed: Some(start.clone()), ..LineProfile::new(start) };
        }
        measure_line.valid_to = u64::MAX;
        let LineProfile { profile, replayed: Some(replayed), .. } = measure_line else { return };
        let (mut walk, mut pace) = (Walk::new(&self.tree, &self.line, &[], u64::MAX), SliceLength::default());
        while profile.steps < end {
            let (before, started) = (profile.steps, Instant::now());
            let until = end.min(before + profile.room().min(pace.steps()));
            profile.measure(
                replayed,
                |replayed| (&*replayed.machine, &mut replayed.counts),
                |replayed| walk.slice(replayed, until),
            );
            pace.adjust(profile.steps - before, started.elapsed());
            if started >= deadline {
                break;
            }
        }
    }
}
