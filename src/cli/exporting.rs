//! The options of an export, and an export on its way into a file. `:export` and `zipstep export` share them.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::{Parser, ValueEnum, value_parser};
use ratatui::layout::Size;

use super::failure::Failure;
use super::options::screen_size;
use super::output::Output;
use crate::app::pane_names;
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
    /// The background of a GIF, a PNG or an SVG [default: dark]
    #[arg(long)]
    theme: Option<BackgroundOption>,
    /// Show just the current branch, with its captions, and none of the exploring
    #[arg(long)]
    clean: bool,
    /// Only the reductions; in LaTeX, as an aligned sequence
    #[arg(long, alias = "reductions-only")]
    reductions: bool,
    /// Show only these panes, and shrink to fit: term, graph, state, moves, history, or a title's first word
    #[arg(long, value_name = "A,B,...")]
    panes: Option<String>,
    /// The step of the current branch to start at
    #[arg(long, value_name = "N")]
    from: Option<u64>,
    /// The step of the current branch to end at
    #[arg(long, value_name = "N", conflicts_with = "at")]
    to: Option<u64>,
    /// The step of the current branch that a figure shows, or that a trace ends at
    #[arg(long, value_name = "N")]
    at: Option<u64>,
    /// Stop after this many actions, as `zipstep replay` counts them
    #[arg(long, value_name = "N")]
    actions: Option<usize>,
    /// The time of each frame [default: as recorded, or 600 with --clean]
    #[arg(long, value_name = "MILLISECONDS", value_parser = value_parser!(u16).range(20..=60_000))]
    pace: Option<u16>,
    /// Play so many times as fast, from 0.1 to 100
    #[arg(long, value_name = "FACTOR", value_parser = |text: &str| factor(text, 0.1..=100.0))]
    speed: Option<f64>,
    /// Draw so many times as large, from 0.5 to 8
    #[arg(long, value_name = "FACTOR", value_parser = |text: &str| factor(text, 0.5..=8.0))]
    scale: Option<f64>,
    /// In a trace, leave nothing out and fold no name
    #[arg(long)]
    full: bool,
    /// In LaTeX, the derivation that the latest reduction proves
    #[arg(long, conflicts_with_all = ["reductions", "from"])]
    derivation: bool,
    /// LaTeX without a preamble, for \input
    #[arg(long)]
    fragment: bool,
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
        if self.at.is_some() && (format.is_animation() || format == Format::Html) {
            return Err(
                "--at is for a still picture or a trace; --to or --actions cuts this short".to_owned()
            );
        }
        if self.derivation && format != Format::Latex {
            return Err("--derivation is for a .tex file".to_owned());
        }
        let is_trimmed = self.from.is_some() || self.to.is_some();
        if format.is_still() && (self.reductions || is_trimmed) {
            let option = if self.reductions { "--reductions is" } else { "--from and --to are" };
            return Err(format!(
                "{option} for an animation, a page or a trace; --at picks the step of a figure"
            ));
        }
        let at_step = self.at.or(self.to);
        if let Some((first, last)) = self.from.zip(at_step).filter(|(first, last)| first > last) {
            return Err(format!(
                "--from {first} comes after the last step, {last}; it can be from 0 to {last}"
            ));
        }
        // Steps and reductions belong to a branch, so an animation of some of them is a clean take.
        let is_clean =
            self.clean || (is_trimmed && !format.is_trace()) || (self.reductions && format.is_animation());
        let background = match self.theme.unwrap_or(BackgroundOption::Dark) {
            BackgroundOption::Dark => Background::Dark,
            BackgroundOption::Light => Background::Light,
        };
        Ok(Style {
            format,
            size: self.size.unwrap_or(size),
            keeps_width: self.size.is_some(),
            charset,
            theme,
            background,
            from_step: self.from,
            at_step,
            actions: self.actions,
            is_clean,
            reductions_only: self.reductions,
            is_unabridged: self.full,
            is_fragment: self.fragment,
            is_derivation: self.derivation,
            panes: self.panes.as_deref().map(pane_names),
            pace: self.pace.map(|pace| Duration::from_millis(pace.into())),
            speed: self.speed.unwrap_or(1.0),
            scale: self.scale.unwrap_or(1.0),
        })
    }

    /// The options that were given and mean nothing in this format, in words.
    pub(super) fn idle(&self, format: Format) -> Option<String> {
        let has_screens = !format.is_trace() && format != Format::Dot;
        let has_pixels = matches!(format, Format::Gif | Format::Png | Format::Svg);
        let has_time = format.is_animation() || format == Format::Html;
        let is_handout = format == Format::Latex && self.reductions;
        let options = [
            ("--size", self.size.is_some() && !has_screens),
            ("--panes", self.panes.is_some() && !has_screens),
            ("--clean", self.clean && !has_screens && !is_handout),
            ("--theme", self.theme.is_some() && !has_pixels),
            ("--scale", self.scale.is_some() && !has_pixels),
            ("--pace", self.pace.is_some() && !has_time),
            ("--speed", self.speed.is_some() && !has_time),
            ("--full", self.full && !format.is_trace()),
            ("--fragment", self.fragment && format != Format::Latex),
        ];
        let idle: Vec<&str> =
            options.into_iter().filter_map(|(option, is_idle)| is_idle.then_some(option)).collect();
        (!idle.is_empty())
            .then(|| format!("this format has no use for {}, which has no effect", idle.join(" or ")))
    }
}

fn factor(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let factor = text.parse::<f64>().ok().filter(|factor| range.contains(factor));
    factor.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
}

/// An export on its way into a file. Dropping it leaves nothing behind.
pub(super) struct Exporting {
    export: Export,
    output: Output,
}

pub(super) enum Progress {
    Going(Box<Exporting>),
    /// With a warning, if the file fails to show something.
    Written(PathBuf, Option<String>),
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
        Ok(Progress::Written(path, self.export.warning()))
    }
}

fn failure(error: ExportError, output: &Output) -> Failure {
    match error {
        ExportError::Recording(diagnostic) => diagnostic.into(),
        ExportError::Impossible(why) => Failure::Input(why),
        ExportError::Write(error) => output.failed(error).into(),
    }
}
