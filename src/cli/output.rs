//! Files that we write. None replaces another unasked, and none is left half done.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

#[derive(Debug, thiserror::Error)]
pub(super) enum OutputError {
    #[error("{} exists already", .0.display())]
    Exists(PathBuf),
    #[error("{} is read-only, so it is not replaced", .0.display())]
    ReadOnly(PathBuf),
    #[error("cannot write {}: {}", .0.display(), cause(.1))]
    Failed(PathBuf, io::Error),
}

impl OutputError {
    /// For the command line, where nobody is asked.
    pub(super) fn with_flag(&self) -> String {
        match self {
            Self::Exists(_) => format!("{self}; --force overwrites it"),
            Self::ReadOnly(_) | Self::Failed(..) => self.to_string(),
        }
    }
}

/// Without the name of the temporary file, which would only confuse.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" at path ").next().unwrap_or(&text).to_owned()
}

/// The temporary files that have been made, for a signal to remove.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// No other is made while the guard is held.
pub(super) fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What to do about a named pipe that nobody reads yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waiting {
    ForReader,
    /// Inside the stepper, where no key could end the wait.
    Never,
}

/// Refuses to replace a file unasked, or one that is read-only. Gives what is there.
pub(super) fn check(path: &Path, overwrite: bool) -> Result<Option<Metadata>, OutputError> {
    match fs::metadata(path).ok() {
        Some(found) if found.is_file() && found.permissions().readonly() => {
            Err(OutputError::ReadOnly(path.to_owned()))
        }
        Some(found) if found.is_file() && !overwrite => Err(OutputError::Exists(path.to_owned())),
        found => Ok(found),
    }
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
    pub(super) fn create(path: &Path, overwrite: bool, waiting: Waiting) -> Result<Self, OutputError> {
        let opened = match check(path, overwrite)? {
            Some(found) if !found.is_file() => open_device(path, waiting).map(|file| (file, None)),
            replaced => {
                temporary_beside(&followed(path), replaced).map(|(file, temporary)| (file, Some(temporary)))
            }
        };
        let (file, temporary) = opened.map_err(|error| OutputError::Failed(path.to_owned(), error))?;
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

/// It has the permissions of the file that it will replace, before anything is written to it.
fn temporary_beside(target: &Path, replaced: Option<Metadata>) -> io::Result<(File, TempPath)> {
    if replaced.is_some() {
        // Renaming over a file needs no right to write to it, so that right is asked for here.
        OpenOptions::new().write(true).open(target)?;
    }
    let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut temporaries = temporaries();
    let made = tempfile::Builder::new().prefix(".zipstep-").make_in(folder, |path| File::create_new(path));
    let (file, temporary) = made?.into_parts();
    temporaries.push(temporary.to_path_buf());
    if let Some(replaced) = replaced {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and anyone else can at best keep its group.
            let _ = fchown(&file, Some(replaced.uid()), None);
            let _ = fchown(&file, None, Some(replaced.gid()));
        }
        file.set_permissions(replaced.permissions())?;
    }
    Ok((file, temporary))
}

fn open_device(path: &Path, waiting: Waiting) -> io::Result<File> {
    #[cfg(unix)]
    if waiting == Waiting::Never {
        use rustix::fs::{Mode, OFlags, fcntl_setfl, open};
        let opened = open(path, OFlags::WRONLY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty());
        let device = opened.map_err(|error| match error {
            rustix::io::Errno::NXIO => io::Error::other("nothing is reading from it"),
            _ => error.into(),
        })?;
        fcntl_setfl(&device, OFlags::WRONLY)?;
        return Ok(device.into());
    }
    OpenOptions::new().write(true).open(path)
}

/// Where a symbolic link leads, so that the file is replaced and not the link.
pub(super) fn followed(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) fn write_whole(
    path: &Path,
    text: &str,
    overwrite: bool,
    waiting: Waiting,
) -> Result<File, OutputError> {
    let mut output = Output::create(path, overwrite, waiting)?;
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
