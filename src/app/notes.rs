//! The comment that a file opens with, and the machine that it was written for.

use super::samples;
use crate::analysis::{Request, Setup};
use crate::syntax::Directives;

#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// The comment's first line.
    pub(crate) title: String,
    /// The rest, as one paragraph.
    pub(crate) body: String,
    /// The machine and strategy that it describes, if the term is now on others.
    pub(crate) written_for: Option<String>,
}

impl Notes {
    pub(crate) fn of(text: &str) -> Self {
        const MOST_LINES: usize = 60;
        let comments = text
            .lines()
            .map(str::trim_start)
            .map_while(|line| line.strip_prefix("--").or_else(|| line.strip_prefix('#')));
        let mut lines = comments
            .take(MOST_LINES)
            .map(|line| &line[..line.floor_char_boundary(500)])
            .map(str::trim)
            .filter(|line| !line.is_empty());
        let title = lines.next().unwrap_or_default().to_owned();
        Self { title, body: lines.collect::<Vec<&str>>().join(" "), written_for: None }
    }

    pub(super) fn on(setup: &Setup) -> Self {
        let notes = Self::of(setup.source.text());
        let written_for = if notes.title.is_empty() { None } else { intended_setup(setup) };
        Self { written_for: written_for.map(|own| own.title()).filter(|own| *own != setup.title()), ..notes }
    }

    /// Whether there is more than a title, and it is about what the screen shows.
    pub(crate) fn describe_this_run(&self) -> bool {
        !self.body.is_empty() && self.written_for.is_none()
    }
}

/// What the file runs on with no option, if its comment can be taken to speak of that.
fn intended_setup(setup: &Setup) -> Option<Setup> {
    let file = Directives::read(&setup.source).ok()?;
    let is_sample = samples::all().any(|sample| sample.text.trim_end() == setup.source.text().trim_end());
    let names_machine =
        file.machine.is_some() || file.strategy.is_some() || (is_sample && file.compare.is_none());
    let find_rules = |_: &str| setup.rules.clone().ok_or_else(String::new);
    names_machine.then(|| Setup::resolve(setup.source.clone(), &Request::default(), find_rules).ok())?
}
