//! The arguments, as clap declares them.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use super::commands::{check, compare, derive, explore, export, replay, run, stepper};
use super::options::{ColorWhen, DisplayOptions};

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
    pub(super) stepper: stepper::Options,
    #[command(flatten)]
    pub(super) display: DisplayOptions,
}

impl Arguments {
    /// The error may also be a request for help.
    pub(super) fn of_process(display: &DisplayOptions) -> Result<Self, clap::Error> {
        let mut command = Self::command().color(match display.color {
            ColorWhen::Auto => ColorChoice::Auto,
            ColorWhen::Always => ColorChoice::Always,
            ColorWhen::Never => ColorChoice::Never,
        });
        let matches = command.try_get_matches_from_mut(std::env::args_os())?;
        let is_given = |argument: &&Arg| {
            matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
        };
        let is_the_steppers = |argument: &&Arg| {
            !argument.is_global_set() && matches.try_contains_id(argument.get_id().as_str()).is_ok()
        };
        let stray = command.get_arguments().filter(is_the_steppers).find(is_given).map(Arg::to_string);
        // They would be taken for the stepper's, and so be ignored.
        if let Some((stray, name)) = stray.zip(matches.subcommand_name()) {
            return Err(command.error(ErrorKind::ArgumentConflict, format!("put '{stray}' after '{name}'")));
        }
        Self::from_arg_matches(&matches)
    }
}

/// The display options alone, so that a message about the other arguments can respect them.
pub(super) fn display_options_of_process() -> DisplayOptions {
    let words: Vec<OsString> = std::env::args_os().collect();
    let color = words.iter().enumerate().rev().find_map(|(at, word)| {
        let value = match word.to_str()?.strip_prefix("--color")? {
            "" => words.get(at + 1)?.to_str()?,
            rest => rest.strip_prefix('=')?,
        };
        ColorWhen::from_str(value, false).ok()
    });
    let has = |flag: &str| words.iter().any(|word| word == flag);
    DisplayOptions {
        ascii: has("--ascii"),
        unicode: has("--unicode"),
        color: color.unwrap_or(ColorWhen::Auto),
    }
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run to the end and print the result
    Run(run::Options),
    /// Every term that the input can reduce to
    Explore(explore::Options),
    /// One term on several machines: steps, peak size and time
    Compare(compare::Options),
    /// Check written reduction sequences, such as homework
    Check(check::Options),
    /// Play a recording in the terminal
    Replay(replay::Options),
    /// Turn a recording into a GIF, an asciicast, an SVG or a trace
    Export(export::Options),
    /// Check a rule file and print the machine that it gives
    Derive(derive::Options),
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
