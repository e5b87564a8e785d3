//! Reads a recording's lines back into actions.

use std::rc::Rc;
use std::str::FromStr;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::words::{NAMES, SCREENS, SWITCH, read_pane};
use super::{Allowance, Entry, MAGIC, PACE, Recording, VERSION};
use crate::analysis::{Limits, Setup};
use crate::app::{Offset, RecordedAction, pane_names};
use crate::history::{BranchId, Node};
use crate::machine::{MachineSpec, MoveName, StartOptions, catalogue, ndam};
use crate::syntax::text::{grouped, quoted, unknown};
use crate::syntax::{Diagnostic, MAX_SOURCE_BYTES, Prelude, Reading, Source};

const VERBS: &[&str] = &[
    "beside",
    "flip",
    "open",
    "select",
    "step",
    "undo",
    "backtrack",
    "reconsider",
    "run",
    "goto",
    "names",
    "pane",
    "panes",
    "zoom",
    "scroll",
    "show",
    "compare",
    "point",
    "break",
    "delete",
    "caption",
];

impl Recording {
    pub(crate) fn read(source: &Source, allowance: Allowance) -> Result<Self, Diagnostic> {
        let (whole, warning) = whole_lines(source);
        let mut lines = whole
            .lines()
            .map(str::trim_start)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .peekable();
        let version = version(source, lines.next().unwrap_or(whole).trim_end())?;
        let limits = allowance.limits(Limits::default());
        let mut reader =
            Reader { version, allowance, limits, texts: FxHashMap::default(), derived: FxHashMap::default() };
        let mut entries: Vec<Entry> = Vec::new();
        while let Some(line) = lines.next() {
            let line = line.trim_end();
            if entries.len() as u64 > allowance.most_actions() {
                let why = format!(
                    "a recording may have a tenth as many actions as --max-steps, which is {}",
                    grouped(allowance.most_actions())
                );
                return Err(at_line(source, source.span_of(line), "is too far", &why));
            }
            let (word, rest) = first_word(line);
            let outcome = match word {
                "end" if rest.is_empty() => Ok(()),
                "limits" if entries.is_empty() => reader.limits(rest),
                "text" => {
                    let body = std::iter::from_fn(|| lines.next_if(|line| line.starts_with('|')));
                    reader.text(rest, body.map(|line| line[1..].strip_prefix(' ').unwrap_or(&line[1..])))
                }
                _ => reader.entry(line, entries.last()).map(|(time, recorded)| {
                    entries.push(Entry { time, recorded, span: source.span_of(line) });
                }),
            };
            outcome.map_err(|why| at_line(source, source.span_of(line), "is damaged", &why))?;
        }
        if entries.is_empty() {
            let end = source.span_of(whole.trim_end()).after();
            return Err(Diagnostic::error(
                source,
                end,
                "this recording is empty: it ends before any term is opened",
            ));
        }
        let warning = warning.or_else(|| undecoded_caption(source, &entries));
        Ok(Self {
            source: source.clone(),
            limits: reader.limits,
            most_nodes: allowance.most_nodes(),
            entries,
            warning,
        })
    }
}

pub(super) fn at_line(source: &Source, span: crate::syntax::Span, fault: &str, why: &str) -> Diagnostic {
    Diagnostic::error(source, span, format!("line {} {fault}: {why}", source.locate(span).0))
}

/// A recording without its `end` was cut short, and then a last line without a line end may be too.
fn whole_lines(source: &Source) -> (&str, Option<Diagnostic>) {
    let text = source.text();
    if text.lines().rev().any(|line| line.trim() == "end") {
        return (text, None);
    }
    let (whole, torn) = text.split_at(text.rfind('\n').map_or(text.len(), |last| last + 1));
    let lines = whole.lines().count();
    let (span, message) = match torn.trim().is_empty() {
        true => (
            source.span_of(whole.trim_end()).after(),
            format!("this recording was not closed; it is read up to line {lines}"),
        ),
        false => (
            source.span_of(torn),
            format!("line {} was cut short; the recording is read up to line {lines}", lines + 1),
        ),
    };
    (
        whole,
        Some(Diagnostic::warning(source, span, message).hint("a closed recording has the last line `end`")),
    )
}

fn undecoded_caption(source: &Source, entries: &[Entry]) -> Option<Diagnostic> {
    let is_undecoded = |entry: &&Entry| matches!(&entry.recorded, RecordedAction::Caption(text) if text.contains('\u{fffd}'));
    let message = "this caption has bytes that are not UTF-8: the file has another encoding";
    Some(
        Diagnostic::warning(source, entries.iter().find(is_undecoded)?.span, message)
            .hint("save the file as UTF-8"),
    )
}

fn version(source: &Source, line: &str) -> Result<u64, Diagnostic> {
    let span = source.span_of(line);
    match line.strip_prefix(MAGIC).map(|version| version.trim().parse::<u64>()) {
        Some(Ok(version @ 1..=VERSION)) => Ok(version),
        Some(Ok(version)) if version > VERSION => {
            let why = format!("it is version {version}, and this zipstep reads up to version {VERSION}");
            Err(at_line(source, span, "names a newer format", &why).hint("upgrade zipstep to open it"))
        }
        _ => {
            Err(at_line(source, span, "does not start a recording", &format!("expected `{MAGIC} {VERSION}`")))
        }
    }
}

struct Reader {
    version: u64,
    allowance: Allowance,
    limits: Limits,
    texts: FxHashMap<String, Source>,
    /// By the number of the rule file's text.
    derived: FxHashMap<String, Rc<dyn MachineSpec>>,
}

impl Reader {
    fn limits(&mut self, rest: &str) -> Result<(), String> {
        let mut fields = Fields::of(rest);
        let mut recorded = Limits::default();
        for (key, limit) in [("steps", &mut recorded.max_steps), ("size", &mut recorded.max_size)] {
            if let Some(count) = fields.keyed(key).map(number::<u64>).transpose()? {
                *limit = if count == 0 { u64::MAX } else { count };
            }
        }
        self.limits = self.allowance.limits(recorded);
        fields.finish()
    }

    fn text<'a>(&mut self, rest: &str, body: impl Iterator<Item = &'a str>) -> Result<(), String> {
        let (key, name) = first_word(rest);
        number::<u64>(key)?;
        let text = body.fold(String::new(), |text, line| text + line + "\n");
        // Decoding can make a file's text three times as long as the file.
        if text.len() > 3 * MAX_SOURCE_BYTES + 1 {
            return Err(format!("its text is longer than a source of {} MiB can be", MAX_SOURCE_BYTES >> 20));
        }
        let earlier =
            self.texts.insert(key.to_owned(), Source::new(name, text.strip_suffix('\n').unwrap_or_default()));
        earlier.map_or(Ok(()), |_| Err(format!("there is a text {key} already")))
    }

    fn entry(&mut self, line: &str, previous: Option<&Entry>) -> Result<(Duration, RecordedAction), String> {
        let earliest = previous.map_or(Duration::ZERO, |previous| previous.time);
        let (time, action) = match first_word(line) {
            (stamp, action) if stamp.starts_with(|c: char| c.is_ascii_digit()) => {
                (seconds(stamp)?.max(earliest), action)
            }
            _ => (previous.map_or(earliest, |_| earliest + PACE), line),
        };
        match (self.recorded(action)?, previous) {
            (recorded @ RecordedAction::Open(..), _) | (recorded, Some(_)) => Ok((time, recorded)),
            _ => Err("the first action must be `open`".to_owned()),
        }
    }

    fn recorded(&mut self, action: &str) -> Result<RecordedAction, String> {
        let (verb, rest) = first_word(action);
        let mut fields = Fields::of(rest);
        let recorded = match verb {
            "caption" => return Ok(RecordedAction::Caption(rest.to_owned())),
            "compare" => return Ok(RecordedAction::Compare(rest.to_owned())),
            "panes" => return Ok(RecordedAction::Panes(pane_names(rest))),
            "break" => return Ok(RecordedAction::Break(rest.to_owned())),
            "delete" => return Ok(RecordedAction::Unbreak((!rest.is_empty()).then(|| rest.to_owned()))),
            "beside" => return Ok(RecordedAction::Beside((!rest.is_empty()).then(|| rest.to_owned()))),
            "flip" => RecordedAction::Flip,
            "open" => self.opening(&mut fields)?,
            "select" => RecordedAction::Select(fields.move_name()?),
            "step" => RecordedAction::Step(fields.move_name()?),
            "undo" => RecordedAction::Undo,
            "backtrack" => RecordedAction::Backtrack,
            "reconsider" => RecordedAction::BacktrackPastReduction,
            "run" => match (number(fields.next("a number of steps")?)?, fields.keyed("seed")) {
                (steps, Some(seed)) => RecordedAction::RandomWalk { steps, seed: number(seed)? },
                (steps, None) => RecordedAction::Advance(steps),
            },
            "goto" => match (number(fields.next("a step")?)?, fields.keyed("branch")) {
                (step, Some(branch)) => {
                    RecordedAction::Jump(Node { branch: BranchId(position(branch)?), step })
                }
                (step, None) => RecordedAction::Goto(step),
            },
            "names" => RecordedAction::Names(NAMES.read(fields.next("a style")?)?),
            "pane" => RecordedAction::Activate(read_pane(fields.next("a pane")?)?),
            "zoom" => RecordedAction::Zoom(SWITCH.read(fields.next("`on` or `off`")?)?),
            "scroll" => {
                let slot = read_pane(fields.next("a pane")?)?;
                let (rows, columns): (i32, i32) =
                    (number(fields.next("rows")?)?, number(fields.next("columns")?)?);
                RecordedAction::Scroll(slot, Offset { rows: rows.into(), columns: columns.into() })
            }
            "show" => RecordedAction::Show(SCREENS.read(fields.next("a screen")?)?),
            "point" => RecordedAction::Point {
                row: position(fields.next("a row")?)?,
                step: fields.keyed("step").map(number).transpose()?,
            },
            _ => return Err(unknown("action", verb, VERBS)),
        };
        fields.finish().map(|()| recorded)
    }

    fn opening(&mut self, fields: &mut Fields) -> Result<RecordedAction, String> {
        let text = |key: &str| {
            self.texts.get(key).cloned().ok_or_else(|| format!("no text {} comes before it", quoted(key)))
        };
        let dialects = fields.keyed("dialects").map_or(Ok(self.version > 1), |word| SWITCH.read(word))?;
        let source = text(fields.keyed("source").ok_or("`open` needs `source=N`")?)?;
        let source = if dialects { source } else { source.without_margin() };
        let prelude = match fields.keyed("prelude") {
            None => Prelude::Recorded("".into()),
            Some("builtin") => Prelude::Builtin,
            Some("none") => Prelude::None,
            Some(key) => Prelude::Recorded(text(key)?.text().into()),
        };
        let (spec, rules) = match (fields.keyed("machine"), fields.keyed("rules")) {
            (Some(name), None) => (catalogue::find(name)?, None),
            (None, Some(key)) => {
                let rules = text(key)?;
                let derive = || ndam::from_rules(&rules).map_err(|error| error.placed_summary());
                let spec = self.derived.get(key).cloned().map_or_else(derive, Ok)?;
                self.derived.insert(key.to_owned(), spec.clone());
                (spec, Some(rules))
            }
            _ => return Err("`open` needs either `machine=NAME` or `rules=N`".to_owned()),
        };
        let max_size = self.limits.max_size;
        let letters = fields.keyed("letters").map_or(Ok(false), |word| SWITCH.read(word))?;
        let depth = fields.keyed("depth").map(str::parse).transpose()?.unwrap_or_default();
        let strategy = spec.strategies().first().map(|strategy| strategy.name.to_string());
        let eta = fields.keyed("eta").map_or(Ok(false), |word| SWITCH.read(word))?;
        let settings = StartOptions { strategy, depth, eta, max_size };
        let setup = Setup {
            source,
            reading: Reading { letters, dialects, prelude, max_size },
            spec,
            rules,
            settings,
            beside: None,
            ignored: Rc::default(),
        };
        let setup =
            fields.keyed("strategy").map(|name| setup.with_strategy(name)).transpose()?.unwrap_or(setup);
        Ok(RecordedAction::open(setup, fields.keyed("term").map_or(Ok(0), position)?))
    }
}

/// The words after a verb. Each is taken out as it is read, so that a stray one is noticed.
struct Fields<'a>(Vec<&'a str>);

impl<'a> Fields<'a> {
    fn of(text: &'a str) -> Self {
        Self(text.split_whitespace().collect())
    }

    fn next(&mut self, what: &str) -> Result<&'a str, String> {
        if self.0.is_empty() { Err(format!("expected {what}")) } else { Ok(self.0.remove(0)) }
    }

    fn keyed(&mut self, key: &str) -> Option<&'a str> {
        let value = |field: &'a str| field.strip_prefix(key)?.strip_prefix('=');
        let at = self.0.iter().position(|field| value(field).is_some())?;
        value(self.0.remove(at))
    }

    fn move_name(&mut self) -> Result<MoveName, String> {
        let rule = self.next("a rule's name")?.to_owned();
        Ok(MoveName { rule, nth: self.next("").map_or(Ok(0), position)? + 1 })
    }

    fn finish(self) -> Result<(), String> {
        self.0.first().map_or(Ok(()), |stray| Err(format!("unexpected {}", quoted(stray))))
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn number<T: FromStr>(word: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("expected a whole number, not {}", quoted(word)))
}

/// A number from 1, as a position from 0.
fn position(word: &str) -> Result<usize, String> {
    number::<usize>(word)?.checked_sub(1).ok_or_else(|| "counting starts at 1 here".to_owned())
}

fn seconds(word: &str) -> Result<Duration, String> {
    const A_YEAR: f64 = 3.2e7;
    let time = word.parse::<f64>().ok().filter(|seconds| *seconds < A_YEAR);
    let time = time.map(|seconds| Duration::from_millis((seconds * 1e3).round() as u64));
    time.ok_or_else(|| format!("expected a time in seconds, not {}", quoted(word)))
}
