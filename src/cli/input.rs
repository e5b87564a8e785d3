//! Reads the input and the rule file, and settles the machine.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::args::{InputOptions, MachineOptions};
use super::{Console, Failure};
use crate::analysis::{Request, Setup};
use crate::machine::Starter;
use crate::syntax::{Document, MAX_SOURCE_BYTES, Prelude, Reading, Source};

impl InputOptions {
    pub(super) fn is_given(&self) -> bool {
        self.file.is_some() || self.expression.is_some()
    }

    pub(super) fn source(&self) -> Result<Source, Failure> {
        match (&self.file, &self.expression) {
            (Some(path), _) if path == Path::new("-") => read("<stdin>", io::stdin()).map_err(Failure::Input),
            (Some(path), _) => read_file(path).map_err(Failure::Input),
            (None, Some(text)) => Ok(Source::new("<term>", text)),
            (None, None) => Err(Failure::Usage("give a file, - for standard input, or -e TERM".to_owned())),
        }
    }

    pub(super) fn request(&self, machine: &MachineOptions) -> Result<Request, Failure> {
        let prelude = if self.no_prelude { Prelude::None } else { Prelude::Builtin };
        Ok(Request {
            machine: machine.machine.clone(),
            rules: machine.rules.as_deref().map(read_file).transpose().map_err(Failure::Input)?,
            strategy: machine.strategy.clone(),
            depth: machine.depth,
            reading: Reading { letters: self.letters, prelude, max_size: self.max_size },
            prefer_speed: false,
        })
    }

    pub(super) fn setup(&self, request: &Request) -> Result<Setup, Failure> {
        Ok(setup_of(self.source()?, request)?)
    }
}

/// A `:rules` directive names its file from where the source is.
pub(super) fn setup_of(source: Source, request: &Request) -> Result<Setup, crate::analysis::SetupError> {
    let folder = Path::new(source.name()).parent().unwrap_or(Path::new("")).to_owned();
    Setup::resolve(source, request, |path| read_file(&folder.join(path)))
}

/// Reads the terms, and prints the warnings.
pub(super) fn terms(setup: &Setup, console: &mut Console) -> Result<Document<Starter>, Failure> {
    let document = setup.read()?;
    for warning in &document.warnings {
        console.remark(&warning.to_string());
    }
    Ok(document)
}

pub(super) fn read_file(path: &Path) -> Result<Source, String> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| {
        let looks_like_a_term =
            error.kind() == io::ErrorKind::NotFound && name.contains(['\\', 'λ', '(', ' ']);
        let hint = if looks_like_a_term { "; to give a term itself, put -e before it" } else { "" };
        format!("cannot read {name}: {error}{hint}")
    })?;
    read(&name, file)
}

fn read(name: &str, reader: impl Read) -> Result<Source, String> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut bounded = reader.take(MAX_SOURCE_BYTES as u64 + 1);
    bounded.read_to_end(&mut bytes).map_err(|error| format!("cannot read {name}: {error}"))?;
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(format!(
            "{name} is larger than the limit of {} MiB for a source",
            MAX_SOURCE_BYTES >> 20
        ));
    }
    Ok(Source::decode(name, &bytes))
}
