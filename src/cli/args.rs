//! The arguments, as clap declares them.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use ratatui::layout::Size;

use crate::analysis::{DEFAULT_MAX_STEPS, Limits};
use crate::machine::Depth;
use crate::syntax::DEFAULT_MAX_SIZE;

pub(super) const DEFAULT_SIZE: Size = Size::new(100, 30);

/// Watch an abstract machine work: choose, step, backtrack and undo.
#[derive(Parser)]
#[command(name = "zipstep", version, max_term_width = 100)]
#[command(override_usage = "zipstep [INPUT] [OPTIONS]    the stepper\n       zipstep <COMMAND>")]
#[command(after_help = r"Examples:
  zipstep                                   pick a sample
  zipstep -e '(\x. x x) ((\y. y) z)'        step through a term
  zipstep -e '2 2 I I' -m dgoim -s cbv      on another machine
  zipstep -e 'S K K' --keys 'nn' --size 80x24")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) stepper: super::stepper::Options,
    #[command(flatten)]
    pub(super) display: DisplayOptions,
}

impl Arguments {
    /// Exits with a message if the arguments are wrong.
    pub(super) fn of_process() -> Self {
        let mut command = Self::command();
        let matches = command.get_matches_mut();
        let is_given = |argument: &&Arg| {
            matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
        };
        let is_the_steppers = |argument: &&Arg| {
            !argument.is_global_set() && matches.try_contains_id(argument.get_id().as_str()).is_ok()
        };
        let stray = command.get_arguments().filter(is_the_steppers).find(is_given).map(Arg::to_string);
        // They would be taken for the stepper's, and so be ignored.
        if let Some((stray, name)) = stray.zip(matches.subcommand_name()) {
            command.error(ErrorKind::ArgumentConflict, format!("put '{stray}' after '{name}'")).exit();
        }
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run to the end and print the result
    Run(super::run::Options),
    /// Every term that the input can reduce to
    Explore(super::explore::Options),
    /// One term on several machines: steps, peak size and time
    Compare(super::compare::Options),
    /// Play a recording in the terminal
    Replay(super::replay::Options),
    /// Turn a recording into a GIF, an asciicast, an SVG or a trace
    Export(super::export::Options),
    /// Check a rule file and print the machine that it gives
    Derive(super::derive::Options),
    /// List the machines and their strategies
    #[command(after_help = "Examples:\n  zipstep machines\n  zipstep machines --json")]
    Machines {
        /// Print one JSON object per machine
        #[arg(long)]
        json: bool,
    },
    /// Print a script that completes zipstep's arguments in your shell
    #[command(after_help = "Examples:
  zipstep completions bash > ~/.local/share/bash-completion/completions/zipstep
  zipstep completions fish > ~/.config/fish/completions/zipstep.fish")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Display")]
pub(super) struct DisplayOptions {
    /// Use nothing but ASCII
    #[arg(long, global = true)]
    pub(super) ascii: bool,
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

impl ColorWhen {
    pub(super) fn applies(self, to_terminal: bool) -> bool {
        match self {
            Self::Auto => to_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            Self::Always => true,
            Self::Never => false,
        }
    }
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
    /// The most nodes in a state or a printed result; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE, value_parser = limit)]
    pub(super) max_size: u64,
}

#[derive(Args, Default)]
pub(super) struct MachineOptions {
    /// The machine; `zipstep machines` lists them
    #[arg(short, long, value_name = "NAME")]
    pub(super) machine: Option<String>,
    /// Use the machine derived from this rule file
    #[arg(long, value_name = "FILE", conflicts_with = "machine")]
    pub(super) rules: Option<PathBuf>,
    /// Which moves are allowed, and which comes first
    #[arg(short, long, value_name = "NAME")]
    pub(super) strategy: Option<String>,
    /// How many head lambdas the iam looks under, or `auto`
    #[arg(long, value_name = "K")]
    pub(super) depth: Option<Depth>,
}

/// How a run proceeds, and how far.
#[derive(Args)]
pub(super) struct CourseOptions {
    /// What to take at the first choices, by step name or by position from 1
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub(super) choose: Vec<String>,
    /// Make later choices at random, the same for the same N
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// The most steps in a run; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS, value_parser = limit)]
    pub(super) max_steps: u64,
}

impl CourseOptions {
    pub(super) fn limits(&self, input: &InputOptions) -> Limits {
        Limits { max_steps: self.max_steps, max_size: input.max_size }
    }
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
