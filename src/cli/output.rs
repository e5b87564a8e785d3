//! Files that we write. None replaces another unasked, and none is left half done.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

#[derive(Debug, thiserror::Error)]
pub(super) enum OutputError {
    #[error("{} exists already", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {}", .0.display(), cause(.1))]
    Failed(PathBuf, io::Error),
}

impl OutputError {
    /// For the command line, where nobody is asked.
    pub(super) fn with_flag(&self) -> String {
        match self {
            Self::Exists(_) => format!("{self}; --force overwrites it"),
            Self::Failed(..) => self.to_string(),
        }
    }
}

/// Without the name of the temporary file, which would only confuse.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" at path ").next().unwrap_or(&text).to_owned()
}

/// A file that appears under its name only when it is committed.
pub(super) struct Output {
    path: PathBuf,
    writer: BufWriter<File>,
    /// `None` for a device or a pipe, which is written to directly.
    temporary: Option<TempPath>,
    overwrite: bool,
}

impl Output {
    pub(super) fn create(path: &Path, overwrite: bool) -> Result<Self, OutputError> {
        let failed = |error: io::Error| OutputError::Failed(path.to_owned(), error);
        let (file, temporary) = match fs::metadata(path) {
            Ok(found) if found.is_file() && !overwrite => return Err(OutputError::Exists(path.to_owned())),
            Ok(found) if !found.is_file() => {
                (OpenOptions::new().write(true).open(path).map_err(failed)?, None)
            }
            _ => {
                let target = followed(path);
                let folder =
                    target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
                let made = tempfile::Builder::new()
                    .prefix(".zipstep-")
                    .make_in(folder, |path| File::create_new(path));
                let (file, temporary) = made.map_err(failed)?.into_parts();
                (file, Some(temporary))
            }
        };
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), temporary, overwrite })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn writer(&mut self) -> &mut dyn Write {
        &mut self.writer
    }

    pub(super) fn failed(&self, error: io::Error) -> OutputError {
        OutputError::Failed(self.path.clone(), error)
    }

    /// Gives the file back, for a recording to go on in.
    pub(super) fn commit(self) -> Result<File, OutputError> {
        let failed = |error: io::Error| OutputError::Failed(self.path.clone(), error);
        let file = self.writer.into_inner().map_err(|error| failed(error.into_error()))?;
        match self.temporary {
            Some(temporary) if self.overwrite => temporary.persist(followed(&self.path)),
            Some(temporary) => temporary.persist_noclobber(&self.path),
            None => Ok(()),
        }
        .map_err(|refusal| failed(refusal.error))?;
        Ok(file)
    }
}

/// Where a symbolic link leads, so that the file is replaced and not the link.
pub(super) fn followed(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) fn write_whole(path: &Path, text: &str, overwrite: bool) -> Result<File, OutputError> {
    let mut output = Output::create(path, overwrite)?;
    output.writer().write_all(text.as_bytes()).map_err(|error| output.failed(error))?;
    output.commit()
}

/// A path as it is typed inside the stepper, where no shell expands `~` or takes quotes off.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let unquoted =
        ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text);
    match (unquoted.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => unquoted.into(),
    }
}

/// The names that `prefix` could be completed to; a folder's ends in `/`.
pub(super) fn completions(prefix: &str) -> Vec<String> {
    let (folder, start) = prefix.split_at(prefix.rfind('/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(typed_path(if folder.is_empty() { "." } else { folder }))
        .into_iter()
        .flatten()
        .flatten();
    let named = entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())));
    let wanted =
        named.filter(|(name, _)| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()));
    let mut names: Vec<String> = wanted
        .map(|(name, path)| format!("{folder}{name}{}", if path.is_dir() { "/" } else { "" }))
        .collect();
    names.sort();
    names
}
