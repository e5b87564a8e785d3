//! The command line: arguments, files, the terminal and exit statuses.

mod abilities;
mod args;
mod commands;
mod completions;
mod console;
mod exporting;
mod failure;
mod input;
mod json;
mod options;
mod output;
mod playback;
mod recorder;
mod run_recorder;
mod run_session;
mod session;
mod signals;
mod terminal;
#[cfg(test)]
mod tests;
mod watcher;

use std::process::ExitCode;

use clap::CommandFactory;

use crate::syntax::text::printable;
use args::{Arguments, Command};
use commands::{check, compare, derive, explore, export, machines, replay, run, stepper};
use console::Console;
use failure::{Failure, Finish};

/// Runs the `zipstep` command with the process's own arguments and streams.
pub fn command_line() -> ExitCode {
    let display = args::display_options_of_process();
    let arguments = match Arguments::of_process(&display) {
        Ok(arguments) => arguments,
        Err(help) if !help.use_stderr() => help.exit(),
        Err(error) => {
            // The message quotes the arguments, and a file's name can hold anything.
            let text = error.render().to_string();
            let lines: Vec<String> = text.trim_end().lines().map(printable).collect();
            Console::new(&display).remark(&lines.join("\n"));
            return ExitCode::from(2);
        }
    };
    signals::survive_file_size_limit();
    let mut console = Console::new(&arguments.display);
    let outcome = dispatch(&arguments, &mut console);
    let flushed = console.flush();
    exit_code(outcome.and_then(|finish| flushed.map(|()| finish)), &mut console)
}

fn dispatch(arguments: &Arguments, console: &mut Console) -> Result<Finish, Failure> {
    match &arguments.command {
        Some(Command::Run(options)) => run::run(options, console),
        Some(Command::Machines { json }) => machines::list(*json, console),
        Some(Command::Explore(options)) => explore::explore(options, console),
        Some(Command::Check(options)) => check::check(options, console),
        Some(Command::Derive(options)) => derive::derive(options, console),
        Some(Command::Compare(options)) => compare::compare(options, console),
        Some(Command::Replay(options)) => replay::replay(options, console),
        Some(Command::Export(options)) => export::export(options, console),
        Some(Command::Completions { shell }) => console
            .verbatim(completions::script(*shell, Arguments::command()).trim_end())
            .map(|()| Finish::Complete),
        None => stepper::start(&arguments.stepper, console),
    }
}

fn exit_code(outcome: Result<Finish, Failure>, console: &mut Console) -> ExitCode {
    let (status, message): (u8, String) = match outcome {
        Ok(Finish::Complete) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Ok(Finish::Incomplete) => return ExitCode::from(3),
        Ok(Finish::Failed) => return ExitCode::from(1),
        Err(Failure::Signal(signal)) => {
            // Dying of the signal itself tells a waiting shell what happened.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            return ExitCode::from(128 + signal as u8);
        }
        Err(failure @ (Failure::Located(_) | Failure::Input(_))) => (1, failure.report()),
        Err(failure @ (Failure::Value(_) | Failure::Usage(_))) => (2, failure.report()),
    };
    console.remark(&message);
    ExitCode::from(status)
}
