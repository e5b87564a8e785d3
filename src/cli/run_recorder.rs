//! The recording that `zipstep run --record` writes.

use super::options::RecordOptions;
use super::output::{OutputError, Waiting};
use super::recorder::{Clock, Recorder};
use crate::analysis::{Advance, Limits, Run, Setup};
use crate::app::RecordedAction;
use crate::machine::{MachineFactory, MoveName};
use crate::recording::PACE;
use crate::syntax::Document;

/// A run up to this long is written step by step, so that a replay shows it; a longer one is a line.
const LONGEST_SPELT_OUT: u64 = 100;

pub(super) struct RunRecorder {
    recorder: Option<Recorder>,
    /// The first failure to write. The run goes on regardless.
    failure: Option<OutputError>,
    seed: Option<u64>,
    /// The run as it started, for as long as it may turn out short.
    start: Option<Run>,
    /// Since the start, and not yet written.
    actions: Vec<RecordedAction>,
    /// Steps after the last of those.
    pending: u64,
}

impl RunRecorder {
    pub(super) fn new(
        options: &RecordOptions,
        limits: Limits,
        seed: Option<u64>,
    ) -> Result<Self, OutputError> {
        let mut this =
            Self { recorder: None, failure: None, seed, start: None, actions: Vec::new(), pending: 0 };
        if let Some(path) = &options.record {
            let mut recorder = Recorder::new(limits, Clock::Paced(PACE));
            match recorder.write_through(path, options.force, Waiting::ForReader) {
                Ok(()) => this.recorder = Some(recorder),
                Err(error @ (OutputError::Exists(_) | OutputError::ReadOnly(_))) => return Err(error),
                Err(error) => this.failure = Some(error),
            }
        }
        Ok(this)
    }

    pub(super) fn open(
        &mut self,
        setup: &Setup,
        document: &Document<MachineFactory>,
        term: usize,
        run: &Run,
    ) {
        if self.recorder.is_some() {
            self.write(&RecordedAction::open(setup.pinned(document), term));
            self.start = Some(run.clone());
        }
    }

    pub(super) fn note(&mut self, advance: &Advance, run: &Run) {
        match advance {
            _ if self.recorder.is_none() => {}
            Advance::Followed(steps) => self.pending += steps,
            Advance::Chose(name) => {
                let before = std::mem::take(&mut self.pending);
                self.actions.extend((before > 0).then_some(RecordedAction::Advance(before)));
                self.actions.push(RecordedAction::Step(name.clone()));
            }
            Advance::Ended(_) => {
                let (steps, mut actions) =
                    (std::mem::take(&mut self.pending), std::mem::take(&mut self.actions));
                actions.extend((steps > 0).then(|| {
                    self.seed.map_or(RecordedAction::Advance(steps), |seed| RecordedAction::RandomWalk {
                        steps,
                        seed,
                    })
                }));
                if let Some(start) = self.start.take().filter(|_| run.counts.steps <= LONGEST_SPELT_OUT) {
                    actions = spelt_out(start, run.counts.steps);
                }
                actions.iter().for_each(|recorded| self.write(recorded));
            }
        }
    }

    pub(super) fn close(mut self) -> Result<(), OutputError> {
        let closed = self.recorder.as_mut().map_or(Ok(()), Recorder::close);
        self.failure.map_or(closed, Err)
    }

    fn write(&mut self, recorded: &RecordedAction) {
        let failure = self.recorder.as_mut().and_then(|recorder| recorder.record(recorded).err());
        self.failure = self.failure.take().or(failure);
    }
}

/// Runs again, naming each move.
fn spelt_out(mut run: Run, steps: u64) -> Vec<RecordedAction> {
    let next = |step: u64| {
        let moves = run.machine.moves(usize::MAX);
        let position = if moves.len() > 1 { run.choices.pick(&*run.machine, &moves, step).ok()? } else { 0 };
        let name = MoveName::of(&*run.machine, &moves, position)?;
        run.machine.take(moves[position], &crate::machine::StopConditions::NONE, &mut run.counts);
        Some(RecordedAction::Step(name))
    };
    (1..=steps).map_while(next).collect()
}
