//! The command line: arguments, files, the terminal and exit statuses.

mod args;
mod console;
mod failure;
mod input;
mod json;
mod machines;
mod run;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use console::Console;
use failure::{Failure, Finish};

/// Runs the `zipstep` command with the process's own arguments and streams.
pub fn command_line() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(&arguments.display);
    let outcome = dispatch(&arguments, &mut console);
    let flushed = console.flush();
    failure::exit_code(outcome.and_then(|finish| flushed.map(|()| finish)), &mut console)
}

fn dispatch(arguments: &Arguments, console: &mut Console) -> Result<Finish, Failure> {
    match &arguments.command {
        Some(Command::Run(options)) => run::run(options, console),
        Some(Command::Machines { json }) => machines::list(*json, console),
        None => Err(Failure::Usage("give a command".to_owned())),
    }
}
