//! Standard output and standard error, for the commands that print.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::abilities::{Abilities, Colours};
use super::failure::Failure;
use super::options::{ColorWhen, DisplayOptions};
use crate::syntax::{Charset, Diagnostic};
use crate::view::ascii;

/// Work that ends sooner than this shows no progress at all.
const QUIET_TIME: Duration = Duration::from_millis(300);

pub(super) struct Console {
    out: BufWriter<Stdout>,
    pub(super) charset: Charset,
    pub(super) abilities: Abilities,
    /// As the options ask, whatever the terminal can show.
    pub(super) file_charset: Charset,
    pub(super) color: ColorWhen,
    progress: Option<ProgressBar>,
    quiet_since: Instant,
}

impl Console {
    pub(super) fn new(display: &DisplayOptions) -> Self {
        let abilities = Abilities::of_process(display);
        Self {
            abilities,
            charset: abilities.charset,
            out: BufWriter::new(io::stdout()),
            file_charset: if display.ascii { Charset::Ascii } else { Charset::Unicode },
            color: display.color,
            progress: None,
            quiet_since: Instant::now(),
        }
    }

    /// A line of results, in ASCII if that was asked for.
    pub(super) fn line(&mut self, text: &str) -> Result<(), Failure> {
        let text = self.respelt(text);
        self.verbatim(&text)
    }

    /// A line that a program will read, which must not be respelt.
    pub(super) fn verbatim(&mut self, text: &str) -> Result<(), Failure> {
        self.end_progress();
        Ok(writeln!(self.out, "{text}")?)
    }

    /// A warning, an error or a summary, on standard error.
    pub(super) fn remark(&mut self, text: &str) {
        self.end_progress();
        // There is nowhere left to report a failure of either write.
        let _ = self.out.flush();
        let text = self.respelt(text);
        let colored = [("error:", 31), ("warning:", 33)]
            .into_iter()
            .find_map(|(word, code)| Some(format!("\x1b[1;{code}m{word}\x1b[0m{}", text.strip_prefix(word)?)))
            .filter(|_| {
                self.abilities.colours != Colours::None
                    && (self.color == ColorWhen::Always || io::stderr().is_terminal())
            });
        let _ = writeln!(io::stderr(), "{}", colored.as_deref().unwrap_or(&text));
    }

    pub(super) fn warn<'a>(&mut self, warnings: impl IntoIterator<Item = &'a Diagnostic>) {
        warnings.into_iter().for_each(|warning| self.remark(&warning.to_string()));
    }

    /// Warns of each of the options that was given, since it has no effect for the reason `why`.
    pub(super) fn warn_of_idle(&mut self, options: &[(&str, bool)], why: &str) {
        for (option, _) in options.iter().filter(|(_, is_given)| *is_given) {
            self.remark(&format!("warning: {option} has no effect {why}"));
        }
    }

    /// Says how far the work has come, if it is taking long and someone is watching.
    pub(super) fn progress(&mut self, message: impl FnOnce() -> String) {
        if self.quiet_since.elapsed() < QUIET_TIME {
            return;
        }
        let bar = self.progress.get_or_insert_with(|| {
            let _ = self.out.flush();
            ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner().tick_chars("|/-\\ "))
        });
        if !bar.is_hidden() {
            bar.set_message(message());
        }
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.end_progress();
        Ok(self.out.flush()?)
    }

    fn end_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
            self.quiet_since = Instant::now();
        }
    }

    fn respelt<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match self.charset {
            Charset::Ascii if !text.is_ascii() => ascii::spell(text).into(),
            _ => text.into(),
        }
    }
}
