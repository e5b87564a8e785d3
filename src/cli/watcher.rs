//! Notices when a file that the stepper has open is changed by someone else.

use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;

use super::input;
use crate::analysis::Setup;
use crate::syntax::Source;

const INTERVAL: Duration = Duration::from_millis(700);

pub(super) struct Watcher {
    /// The time of change and the length that each file had when it was last looked at.
    seen: FxHashMap<String, (Option<SystemTime>, u64)>,
    next_look: Instant,
}

impl Watcher {
    pub(super) fn new() -> Self {
        Self { seen: FxHashMap::default(), next_look: Instant::now() }
    }

    /// `None` if there is no file to watch, so that an idle stepper need not wake at all.
    pub(super) fn next_look(&self, setup: &Setup) -> Option<Instant> {
        sources(setup)
            .any(|source| self.seen.contains_key(source.name()) || Path::new(source.name()).is_file())
            .then_some(self.next_look)
    }

    /// The name of a file of `setup` that has changed since the last look.
    pub(super) fn look(&mut self, setup: Option<&Setup>) -> Option<String> {
        self.next_look = Instant::now() + INTERVAL;
        let changed = sources(setup?).find(|source| {
            let path = Path::new(source.name());
            let Some(file) = path.metadata().ok().filter(|file| file.is_file()) else { return false };
            let stamp = (file.modified().ok(), file.len());
            self.seen.insert(source.name().to_owned(), stamp).is_some_and(|earlier| earlier != stamp)
                && input::read_file(path).is_ok_and(|now| now.text() != source.text())
        });
        changed.map(|source| source.name().to_owned())
    }
}

fn sources(setup: &Setup) -> impl Iterator<Item = &Source> {
    std::iter::once(&setup.source).chain(&setup.rules)
}
