//! Reads the input and the rule file, and settles the machine.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::console::Console;
use super::failure::Failure;
use super::options::{InputOptions, MachineOptions};
use crate::analysis::{Request, Setup};
use crate::app::samples;
use crate::machine::MachineFactory;
use crate::recording::{Allowance, Recording};
use crate::syntax::{Document, MAX_SOURCE_BYTES, Prelude, Reading, Source};

/// A recording may hold several sources.
const MAX_RECORDING_BYTES: usize = 16 * MAX_SOURCE_BYTES;

impl InputOptions {
    pub(super) fn is_given(&self) -> bool {
        self.file.is_some() || self.expression.is_some()
    }

    pub(super) fn source_or_recording(&self) -> Result<Source, Failure> {
        match (&self.file, &self.expression) {
            (Some(path), _) if path.extension().is_some_and(|extension| extension == "rules") => {
                let path = path.display();
                Err(Failure::Usage(format!(
                    "{path} is a rule file: give it with `--rules {path}` and a term, or to `derive`"
                )))
            }
            (Some(path), _) if is_recording_name(path) => read_recording(path),
            (Some(path), _) => read_file_or_sample(path).map_err(Failure::Input),
            (None, Some(text)) => Ok(Source::new("<term>", text)),
            (None, None) => Err(Failure::Usage("give a file, - for standard input, or -e TERM".to_owned())),
        }
    }

    pub(super) fn request(&self, machine: &MachineOptions) -> Result<Request, Failure> {
        let prelude = if self.no_prelude { Prelude::None } else { Prelude::Builtin };
        Ok(Request {
            machine: machine.machine.clone(),
            rules: machine.rules.as_deref().map(read_file_or_sample).transpose().map_err(Failure::Input)?,
            strategy: machine.strategy.clone(),
            depth: machine.depth,
            eta: machine.eta,
            beside: None,
            reading: Reading { letters: self.letters, dialects: true, prelude, max_size: self.max_size() },
            prefer_speed: false,
        })
    }

    pub(super) fn setup(&self, request: &Request) -> Result<Setup, Failure> {
        let source = self.source_or_recording()?;
        if is_recording(&source) {
            return Err(Failure::Input(format!(
                "{} is a recording; `zipstep replay` plays it",
                source.name()
            )));
        }
        Ok(setup_of(source, request)?)
    }
}

/// A `:rules` directive names its file from where the source is.
pub(super) fn setup_of(source: Source, request: &Request) -> Result<Setup, crate::analysis::SetupError> {
    let folder = Path::new(source.name()).parent().unwrap_or(Path::new("")).to_owned();
    Setup::resolve(source, request, |path| read_file_or_sample(&folder.join(path)))
}

/// Reads the terms, and prints the warnings.
pub(super) fn terms(setup: &Setup, console: &mut Console) -> Result<Document<MachineFactory>, Failure> {
    let document = setup.read()?;
    console.warn(setup.ignored.iter().chain(&document.warnings));
    Ok(document)
}

pub(super) fn is_recording(source: &Source) -> bool {
    Recording::is_one(source) || is_recording_name(Path::new(source.name()))
}

fn is_recording_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zrec"))
}

/// Reads a recording's actions, and prints the warning if it was cut short.
pub(super) fn recording(
    source: &Source,
    allowance: Allowance,
    console: &mut Console,
) -> Result<Recording, Failure> {
    let recording = Recording::read(source, allowance)?;
    console.warn(&recording.warning);
    Ok(recording)
}

pub(super) fn read_recording(path: &Path) -> Result<Source, Failure> {
    read(path, MAX_RECORDING_BYTES).or_else(|error| sample(path).ok_or(error)).map_err(Failure::Input)
}

pub(super) fn read_file(path: &Path) -> Result<Source, String> {
    // Each packed byte becomes eight characters.
    let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("blc8"));
    read(path, if is_packed { MAX_SOURCE_BYTES / 8 } else { MAX_SOURCE_BYTES })
}

pub(super) fn read_file_or_sample(path: &Path) -> Result<Source, String> {
    read_file(path).or_else(|error| sample(path).ok_or(error))
}

/// `samples/NAME` works from anywhere, since an installed zipstep has no such folder.
fn sample(path: &Path) -> Option<Source> {
    let embedded = samples::find(path.strip_prefix("samples").ok()?.to_str()?).filter(|_| !path.exists())?;
    Some(Source::new(path.to_str()?, embedded.text()))
}

fn read(path: &Path, most_bytes: usize) -> Result<Source, String> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "<stdin>".to_owned() } else { path.display().to_string() };
    let failed = |error: io::Error| {
        let is_missing = error.kind() == io::ErrorKind::NotFound;
        let looks_like_a_term = is_missing && name.contains(['\\', 'λ', '(', ' ']);
        let hint = if looks_like_a_term { "; to give a term itself, put -e before it" } else { "" };
        format!("cannot read {name}: {error}{hint}")
    };
    let reader: Box<dyn Read> =
        if is_piped { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(failed)?) };
    let mut bytes: Vec<u8> = Vec::new();
    reader.take(most_bytes as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > most_bytes {
        return Err(format!("{name} is larger than the limit of {} MiB", most_bytes >> 20));
    }
    Ok(Source::decode(&name, &bytes))
}
