//! `zipstep export`, and the same work behind `:export`.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::{Args, Parser, ValueEnum};
use ratatui::layout::Size;

use super::args::{ColorWhen, DisplayOptions, screen_size};
use super::output::{Output, OutputError};
use super::{Console, Failure, Finish, input};
use crate::recording::Recording;
use crate::recording::export::{Background, Export, ExportError, Format, Style};
use crate::syntax::Charset;
use crate::ui::Theme;

#[derive(Args)]
#[command(after_help = "Examples:
  zipstep export talk.zrec -o talk.gif --size 80x24 --theme light
  zipstep export talk.zrec -o slide.svg --at 5
  zipstep export talk.zrec -o trace.tex --reductions")]
pub(super) struct Options {
    /// A .zrec file
    recording: PathBuf,
    /// The file to write: .cast, .gif, .svg, .txt or .tex
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    style: StyleOptions,
}

#[derive(Parser)]
#[command(name = ":export FILE", no_binary_name = true, about = None, long_about = None)]
pub(super) struct StyleOptions {
    /// The screen, in columns and rows [default: 100x30]
    #[arg(long, value_name = "WxH", value_parser = screen_size)]
    size: Option<Size>,
    /// The background of a GIF or an SVG
    #[arg(long, default_value = "dark")]
    theme: Backdrop,
    /// The step of the current branch that an SVG shows, or that a trace ends at
    #[arg(long, value_name = "N")]
    at: Option<u64>,
    /// Stop after this many actions, as `zipstep replay` counts them
    #[arg(long, value_name = "N")]
    actions: Option<usize>,
    /// In a trace, only the reductions
    #[arg(long, alias = "reductions-only")]
    reductions: bool,
    /// Overwrite the file if it exists
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Backdrop {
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
        if self.reductions && !matches!(format, Format::Text | Format::Latex) {
            return Err("--reductions is for a trace: .txt or .tex".to_owned());
        }
        let background = match self.theme {
            Backdrop::Dark => Background::Dark,
            Backdrop::Light => Background::Light,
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
        })
    }
}

/// An export on its way into a file. Dropping it leaves nothing behind.
pub(super) struct Exporting {
    export: Export,
    output: Output,
}

pub(super) enum Headway {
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

    pub(super) fn resume(mut self: Box<Self>, deadline: Instant) -> Result<Headway, Failure> {
        if !self
            .export
            .resume(self.output.writer(), deadline)
            .map_err(|error| failure(error, &self.output))?
        {
            return Ok(Headway::Going(self));
        }
        let path = self.output.path().to_owned();
        self.output.commit()?;
        Ok(Headway::Written(path))
    }
}

fn failure(error: ExportError, output: &Output) -> Failure {
    match error {
        ExportError::Recording(diagnostic) => diagnostic.into(),
        ExportError::Impossible(why) => Failure::Input(why),
        ExportError::Write(error) => output.failed(error).into(),
    }
}

pub(super) fn export(
    options: &Options,
    display: &DisplayOptions,
    console: &mut Console,
) -> Result<Finish, Failure> {
    let theme = if display.color == ColorWhen::Never { Theme::Plain } else { Theme::Colour };
    let style = options
        .style
        .style(&options.output, super::args::DEFAULT_SIZE, console.charset, theme)
        .map_err(Failure::Usage)?;
    let recording = input::recording(&input::read_recording(&options.recording)?, console)?;
    let stop = super::signals::StopRequest::watch();
    let mut exporting =
        Exporting::new(recording, style, Output::create(&options.output, options.style.force)?)?;
    loop {
        exporting = match exporting.resume(Instant::now() + Duration::from_millis(50))? {
            Headway::Written(_) => return Ok(Finish::Complete),
            Headway::Going(exporting) => exporting,
        };
        stop.check()?;
        console.progress(|| exporting.progress());
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        Self::Input(error.with_flag())
    }
}
