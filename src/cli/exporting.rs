//! The options of an export, and an export on its way into a file. `:export` and `zipstep export` share them.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use clap::{Parser, ValueEnum};
use ratatui::layout::Size;

use super::failure::Failure;
use super::options::screen_size;
use super::output::Output;
use crate::recording::Recording;
use crate::recording::export::{Background, Export, ExportError, Format, Style};
use crate::syntax::Charset;
use crate::ui::Theme;

#[derive(Parser)]
#[command(name = ":export FILE", no_binary_name = true, about = None, long_about = None)]
pub(super) struct StyleOptions {
    /// The screen, in columns and rows [default: 100x30]
    #[arg(long, value_name = "WxH", value_parser = screen_size)]
    size: Option<Size>,
    /// The background of a GIF or an SVG [default: dark]
    #[arg(long)]
    theme: Option<BackgroundOption>,
    /// The step of the current branch that an SVG shows, or that a trace ends at
    #[arg(long, value_name = "N")]
    at: Option<u64>,
    /// Stop after this many actions, as `zipstep replay` counts them
    #[arg(long, value_name = "N")]
    actions: Option<usize>,
    /// In a trace, only the reductions
    #[arg(long, alias = "reductions-only")]
    reductions: bool,
    /// In a trace, leave nothing out and fold no name
    #[arg(long)]
    full: bool,
    /// Overwrite the file if it exists
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum BackgroundOption {
    Dark,
    Light,
}

impl StyleOptions {
    pub(super) fn style(
        &self,
        path: &Path,
        size: Size,
        charset: Charset,
        theme: Theme,
    ) -> Result<Style, String> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let known = Format::BY_EXTENSION.into_iter().find(|(known, _)| *known == extension);
        let (_, format) = known.ok_or_else(|| {
            format!(
                "the name {} must end in one of .{}; options follow it, as in --theme light",
                path.display(),
                Format::BY_EXTENSION.map(|(name, _)| name).join(" .")
            )
        })?;
        if self.at.is_some() && matches!(format, Format::Cast | Format::Gif) {
            return Err(
                "--at is for a still picture or a trace; --actions cuts an animation short".to_owned()
            );
        }
        if self.reductions && !matches!(format, Format::Text | Format::Latex | Format::Sequence) {
            return Err("--reductions is for a trace: .txt or .tex".to_owned());
        }
        let background = match self.theme.unwrap_or(BackgroundOption::Dark) {
            BackgroundOption::Dark => Background::Dark,
            BackgroundOption::Light => Background::Light,
        };
        let (size, at_step, actions) = (self.size.unwrap_or(size), self.at, self.actions);
        Ok(Style {
            format,
            size,
            charset,
            theme,
            background,
            at_step,
            actions,
            reductions_only: self.reductions,
            is_unabridged: self.full,
        })
    }

    /// The options that were given and mean nothing in this format, in words.
    pub(super) fn idle(&self, format: Format) -> Option<String> {
        let is_trace = matches!(format, Format::Text | Format::Latex | Format::Sequence);
        let options = [
            ("--size", self.size.is_some() && is_trace),
            ("--theme", self.theme.is_some() && (is_trace || format == Format::Cast)),
            ("--full", self.full && !is_trace),
        ];
        let idle: Vec<&str> =
            options.into_iter().filter_map(|(option, is_idle)| is_idle.then_some(option)).collect();
        (!idle.is_empty())
            .then(|| format!("this format has no use for {}, which has no effect", idle.join(" or ")))
    }
}

/// An export on its way into a file. Dropping it leaves nothing behind.
pub(super) struct Exporting {
    export: Export,
    output: Output,
}

pub(super) enum Progress {
    Going(Box<Exporting>),
    Written(PathBuf),
}

impl Exporting {
    pub(super) fn new(recording: Recording, style: Style, output: Output) -> Result<Box<Self>, Failure> {
        let export = Export::new(Rc::new(recording), style).map_err(|error| failure(error, &output))?;
        Ok(Box::new(Self { export, output }))
    }

    pub(super) fn progress(&self) -> String {
        format!("Writing {}: {}", self.output.path().display(), self.export.progress())
    }

    pub(super) fn resume(mut self: Box<Self>, deadline: Instant) -> Result<Progress, Failure> {
        if !self
            .export
            .resume(self.output.writer(), deadline)
            .map_err(|error| failure(error, &self.output))?
        {
            return Ok(Progress::Going(self));
        }
        let path = self.output.path().to_owned();
        self.output.commit()?;
        Ok(Progress::Written(path))
    }
}

fn failure(error: ExportError, output: &Output) -> Failure {
    match error {
        ExportError::Recording(diagnostic) => diagnostic.into(),
        ExportError::Impossible(why) => Failure::Input(why),
        ExportError::Write(error) => output.failed(error).into(),
    }
}
