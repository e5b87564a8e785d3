//! Writes actions as the lines of a recording.

use std::fmt::Write;
use std::time::Duration;

use super::words::{NAMES, SCREENS, SWITCH, write_pane};
use super::{MAGIC, VERSION};
use crate::analysis::{Limits, Setup};
use crate::app::RecordedAction;
use crate::machine::{Depth, MoveName};
use crate::syntax::text::printable;
use crate::syntax::{Prelude, Source};

/// The text of a recording so far. It only ever grows, by whole lines.
pub(crate) struct Transcript {
    text: String,
    /// The texts that have been written out, numbered from 1.
    embedded: Vec<Source>,
    last_time: Option<Duration>,
}

impl Transcript {
    /// The last line of a recording that was closed in good order.
    pub(crate) const END: &str = "end\n";

    pub(crate) fn new(limits: Limits) -> Self {
        let limit = |count: u64| if count == u64::MAX { 0 } else { count };
        let text = format!(
            "{MAGIC} {VERSION}\nlimits steps={} size={}\n",
            limit(limits.max_steps),
            limit(limits.max_size)
        );
        Self { text, embedded: Vec::new(), last_time: None }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn closed(&self) -> String {
        format!("{}{}", self.text, Self::END)
    }

    pub(crate) fn last_time(&self) -> Option<Duration> {
        self.last_time
    }

    pub(crate) fn add(&mut self, time: Duration, recorded: &RecordedAction) {
        let named = |verb: &str, name: &MoveName| match name.nth {
            1 => format!("{verb} {}", name.rule),
            nth => format!("{verb} {} {nth}", name.rule),
        };
        let action: String = match recorded {
            RecordedAction::Open(setup, term) => self.opening(setup, *term),
            RecordedAction::Select(name) => named("select", name),
            RecordedAction::Step(name) => named("step", name),
            RecordedAction::Undo => "undo".to_owned(),
            RecordedAction::Backtrack => "backtrack".to_owned(),
            RecordedAction::BacktrackPastReduction => "reconsider".to_owned(),
            RecordedAction::Advance(steps) => format!("run {steps}"),
            RecordedAction::RandomWalk { steps, seed } => format!("run {steps} seed={seed}"),
            RecordedAction::Goto(step) => format!("goto {step}"),
            RecordedAction::Jump(node) => format!("goto {} branch={}", node.step, node.branch.0 + 1),
            RecordedAction::Names(style) => format!("names {}", NAMES.write(*style)),
            RecordedAction::Activate(slot) => format!("pane {}", write_pane(*slot)),
            RecordedAction::Panes(names) => format!("panes {}", names.join(",")),
            RecordedAction::Zoom(zoomed) => format!("zoom {}", SWITCH.write(*zoomed)),
            RecordedAction::Scroll(slot, offset) => {
                format!("scroll {} {} {}", write_pane(*slot), offset.rows, offset.columns)
            }
            RecordedAction::Show(kind) => format!("show {}", SCREENS.write(*kind)),
            RecordedAction::Compare(list) => format!("compare {list}"),
            RecordedAction::Point { row, step: None } => format!("point {}", row + 1),
            RecordedAction::Point { row, step: Some(step) } => format!("point {} step={step}", row + 1),
            RecordedAction::Break(what) => format!("break {what}"),
            RecordedAction::Unbreak(what) => format!("delete {}", what.as_deref().unwrap_or_default()),
            RecordedAction::Beside(wanted) => format!("beside {}", wanted.as_deref().unwrap_or_default()),
            RecordedAction::Flip => "flip".to_owned(),
            RecordedAction::Caption(text) => format!("caption {text}"),
        };
        let _ = writeln!(
            self.text,
            "{}.{:03} {}",
            time.as_secs(),
            time.subsec_millis(),
            printable(&action).trim_end()
        );
        self.last_time = Some(time);
    }

    fn opening(&mut self, setup: &Setup, term: usize) -> String {
        let mut fields: Vec<String> =
            vec![format!("open source={} term={}", self.embed(&setup.source), term + 1)];
        fields.push(match &setup.rules {
            Some(rules) => format!("rules={}", self.embed(rules)),
            None => format!("machine={}", setup.spec.name()),
        });
        fields.extend(
            setup
                .settings
                .strategy
                .as_ref()
                .map(|strategy| format!("strategy={}", strategy.replace(' ', ""))),
        );
        fields.extend(setup.settings.eta.then(|| "eta=on".to_owned()));
        fields.extend(
            (setup.settings.depth != Depth::default()).then(|| format!("depth={}", setup.settings.depth)),
        );
        fields.extend(setup.reading.letters.then(|| "letters=on".to_owned()));
        fields.extend((!setup.reading.dialects).then(|| "dialects=off".to_owned()));
        fields.extend(match &setup.reading.prelude {
            Prelude::Recorded(used) if used.is_empty() => None,
            Prelude::Recorded(used) => Some(format!("prelude={}", self.embed(&Source::new("prelude", used)))),
            Prelude::Builtin => Some("prelude=builtin".to_owned()),
            Prelude::None => Some("prelude=none".to_owned()),
        });
        fields.join(" ")
    }

    /// Writes a text out the first time that it is needed, and gives its number.
    fn embed(&mut self, source: &Source) -> usize {
        if let Some(at) = self.embedded.iter().position(|embedded| embedded == source) {
            return at + 1;
        }
        self.embedded.push(source.clone());
        let _ = writeln!(self.text, "text {} {}", self.embedded.len(), printable(source.name()));
        for line in source.text().split('\n') {
            let _ = writeln!(self.text, "|{}{}", if line.is_empty() { "" } else { " " }, printable(line));
        }
        self.embedded.len()
    }
}
