//! `zipstep export`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use crate::cli::console::Console;
use crate::cli::exporting::{Exporting, Progress, StyleOptions};
use crate::cli::failure::{Failure, Finish};
use crate::cli::options::{AllowanceOptions, ColorWhen, DEFAULT_SIZE};
use crate::cli::output::{Output, Waiting};
use crate::cli::{input, signals};
use crate::ui::Theme;

#[derive(Args)]
#[command(after_help = "Examples:
  zipstep export talk.zrec -o talk.gif --size 80x24 --theme light
  zipstep export talk.zrec -o clean.gif --clean --panes term,moves --scale 2
  zipstep export talk.zrec -o students.html
  zipstep export talk.zrec -o slide.svg --at 5
  zipstep export talk.zrec -o handout.tex --reductions")]
pub(in crate::cli) struct Options {
    /// A .zrec file
    recording: PathBuf,
    /// The file to write: .gif, .cast, .html, .png, .svg, .dot, .txt, .tex or .lc
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    limits: AllowanceOptions,
}

pub(in crate::cli) fn export(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let theme = if console.color == ColorWhen::Never { Theme::Plain } else { Theme::Colour };
    let style = options
        .style
        .style(&options.output, DEFAULT_SIZE, console.file_charset, theme)
        .map_err(Failure::Usage)?;
    options.style.idle(style.format).into_iter().for_each(|idle| console.remark(&format!("warning: {idle}")));
    let recording =
        input::recording(&input::read_recording(&options.recording)?, options.limits.allowance(), console)?;
    signals::tidy_up_before_dying();
    let output = Output::create(&options.output, options.style.force, Waiting::ForReader)?;
    let mut exporting = Exporting::new(recording, style, output)?;
    loop {
        exporting = match exporting.resume(Instant::now() + Duration::from_millis(50))? {
            Progress::Written(_, warning) => {
                warning.into_iter().for_each(|warning| console.remark(&format!("warning: {warning}")));
                return Ok(Finish::Complete);
            }
            Progress::Going(exporting) => exporting,
        };
        console.progress(|| exporting.progress());
    }
}
