//! The options that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use ratatui::layout::Size;

use crate::analysis::{DEFAULT_MAX_STEPS, Limits};
use crate::machine::Depth;
use crate::recording::Allowance;
use crate::syntax::DEFAULT_MAX_SIZE;

pub(super) const DEFAULT_SIZE: Size = Size::new(100, 30);

#[derive(Args)]
#[command(next_help_heading = "Display")]
pub(super) struct DisplayOptions {
    /// Use nothing but ASCII
    #[arg(long, global = true)]
    pub(super) ascii: bool,
    /// Use Unicode even if the terminal or the locale does not claim to show it
    #[arg(long, global = true, conflicts_with = "ascii")]
    pub(super) unicode: bool,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(super) color: ColorWhen,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ColorWhen {
    Auto,
    Always,
    Never,
}

/// Where the terms come from, and how they are read.
#[derive(Args)]
pub(super) struct InputOptions {
    /// A file of terms, or - for standard input
    #[arg(value_name = "INPUT")]
    pub(super) file: Option<PathBuf>,
    /// The term itself, in place of a file
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "TERM",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub(super) expression: Option<String>,
    /// Read every letter as a name of its own, so that \xy.yx has two binders
    #[arg(long)]
    pub(super) letters: bool,
    /// Leave out the standard definitions (S, K, true, succ, Y and the rest)
    #[arg(long)]
    pub(super) no_prelude: bool,
    /// The most nodes in a state or a printed result; 0 for no limit [default: 10000000]
    #[arg(long, value_name = "N", value_parser = limit)]
    pub(super) max_size: Option<u64>,
}

impl InputOptions {
    pub(super) fn max_size(&self) -> u64 {
        self.max_size.unwrap_or(DEFAULT_MAX_SIZE)
    }
}

#[derive(Args, Default)]
pub(super) struct MachineOptions {
    /// The machine; `zipstep machines` lists them
    #[arg(short, long, value_name = "NAME")]
    pub(super) machine: Option<String>,
    /// Use the machine derived from this rule file
    #[arg(long, value_name = "FILE", conflicts_with = "machine")]
    pub(super) rules: Option<PathBuf>,
    /// Which moves are allowed, and which comes first; beta also takes one like 'right; beta; left'
    #[arg(short, long, value_name = "NAME")]
    pub(super) strategy: Option<String>,
    /// How many head lambdas the iam looks under, or `auto`
    #[arg(long, value_name = "K")]
    pub(super) depth: Option<Depth>,
    /// Let beta offer eta-reductions too
    #[arg(long)]
    pub(super) eta: bool,
}

/// How a run proceeds, and how far.
#[derive(Args)]
pub(super) struct RunOptions {
    /// What to take at the first choices, by step name or by position from 1
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub(super) choose: Vec<String>,
    /// Make later choices at random, the same for the same N
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// The most steps in a run; 0 for no limit [default: 20000000]
    #[arg(long, value_name = "N", value_parser = limit)]
    pub(super) max_steps: Option<u64>,
}

impl RunOptions {
    pub(super) fn limits(&self, input: &InputOptions) -> Limits {
        Limits { max_steps: self.max_steps.unwrap_or(DEFAULT_MAX_STEPS), max_size: input.max_size() }
    }
}

/// How far a recording may go. Its own limits count only where they are lower than the defaults.
#[derive(Args)]
pub(super) struct AllowanceOptions {
    /// The most steps in a run; 0 for no limit [default: 20000000]
    #[arg(long, value_name = "N", value_parser = limit)]
    max_steps: Option<u64>,
    /// The most nodes in a state; 0 for no limit [default: 10000000]
    #[arg(long, value_name = "N", value_parser = limit)]
    max_size: Option<u64>,
}

impl AllowanceOptions {
    pub(super) fn allowance(&self) -> Allowance {
        Allowance::Asked { max_steps: self.max_steps, max_size: self.max_size }
    }
}

#[derive(Args)]
pub(super) struct RecordOptions {
    /// Write a recording (.zrec), each action as it happens
    #[arg(long, value_name = "FILE")]
    pub(super) record: Option<PathBuf>,
    /// Overwrite the recording if it exists
    #[arg(long)]
    pub(super) force: bool,
}

/// A count as messages print it, with or without separators. 0 stands for no limit.
pub(super) fn limit(text: &str) -> Result<u64, String> {
    match text.replace([',', '_'], "").parse::<u64>() {
        Ok(0) => Ok(u64::MAX),
        Ok(count) => Ok(count),
        Err(_) => Err("expected a whole number, or 0 for no limit".to_owned()),
    }
}

pub(super) fn screen_size(text: &str) -> Result<Size, String> {
    const MOST_CELLS: u16 = 1000;
    let side = |text: &str| text.trim().parse::<u16>().ok().filter(|cells| (1..=MOST_CELLS).contains(cells));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(Size::new(side(width)?, side(height)?)));
    size.ok_or_else(|| format!("expected columns and rows, each from 1 to {MOST_CELLS}, as in 80x24"))
}
