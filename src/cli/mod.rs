//! The command line: arguments, files, the terminal and exit statuses.

mod args;
mod compare;
mod console;
mod derive;
mod explore;
mod export;
mod failure;
mod input;
mod json;
mod machines;
mod minutes;
mod output;
mod recorder;
mod replay;
mod run;
mod session;
mod signals;
mod stepper;
mod terminal;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use clap::CommandFactory;

use args::{Arguments, Command};
use console::Console;
use failure::{Failure, Finish};

/// Runs the `zipstep` command with the process's own arguments and streams.
pub fn command_line() -> ExitCode {
    let arguments = Arguments::of_process();
    signals::survive_file_size_limit();
    let mut console = Console::new(&arguments.display);
    let outcome = dispatch(&arguments, &mut console);
    let flushed = console.flush();
    failure::exit_code(outcome.and_then(|finish| flushed.map(|()| finish)), &mut console)
}

fn dispatch(arguments: &Arguments, console: &mut Console) -> Result<Finish, Failure> {
    match &arguments.command {
        Some(Command::Run(options)) => run::run(options, console),
        Some(Command::Machines { json }) => machines::list(*json, console),
        Some(Command::Explore(options)) => explore::explore(options, console),
        Some(Command::Derive(options)) => derive::derive(options, console),
        Some(Command::Compare(options)) => compare::compare(options, console),
        Some(Command::Replay(options)) => replay::replay(options, &arguments.display, console),
        Some(Command::Export(options)) => export::export(options, &arguments.display, console),
        Some(Command::Completions { shell }) => {
            let mut script: Vec<u8> = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "zipstep", &mut script);
            console.verbatim(String::from_utf8_lossy(&script).trim_end()).map(|()| Finish::Complete)
        }
        None => stepper::start(&arguments.stepper, &arguments.display, console),
    }
}
