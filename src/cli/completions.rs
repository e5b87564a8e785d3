//! The scripts that complete zipstep's arguments in a shell.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;

use crate::machine::catalogue;

pub(super) fn script(shell: Shell, command: Command) -> String {
    let mut command = with_known_names(command).mut_subcommands(with_known_names);
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut command, "zipstep", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    if shell == Shell::Zsh { with_one_first_word(&script) } else { script }
}

/// Only the scripts get these lists. The real parser takes any word, to answer with a guess.
fn with_known_names(command: Command) -> Command {
    let machines = catalogue::all();
    let strategies = machines.iter().flat_map(|machine| machine.strategies());
    let mut strategies: Vec<String> = strategies.map(|strategy| strategy.name.into_owned()).collect();
    strategies.sort();
    strategies.dedup();
    command.mut_args(|argument: Arg| match argument.get_id().as_str() {
        "machine" => argument.value_parser(PossibleValuesParser::new(
            machines.iter().map(|machine| machine.name().to_owned()),
        )),
        "strategy" => argument.value_parser(PossibleValuesParser::new(strategies.clone())),
        _ => argument,
    })
}

/// The generated script expects a file and then a command, but the first word is one or the other.
fn with_one_first_word(script: &str) -> String {
    let file = script.lines().find(|line| line.starts_with("'::file")).unwrap_or_default();
    let commands = "\":: :_zipstep_commands\" \\\n\"*::: :->zipstep\" \\\n";
    let either = "\":: :{_zipstep_commands; _files}\" \\\n$later \\\n";
    // After a file the stepper's own options go on, so only a command hands the later words over.
    let later = "local later; _zipstep_has_command && later='*::: :->zipstep'\n    local context curcontext";
    let names: Vec<&str> = script
        .lines()
        .filter_map(|line| line.strip_prefix("_zipstep__")?.strip_suffix("_commands() {"))
        .collect();
    let names: Vec<&str> = names
        .iter()
        .map(|name| name.trim_start_matches("subcmd__"))
        .filter(|name| !name.contains("__"))
        .collect();
    let has_command = format!(
        "_zipstep_has_command() {{\n    (( ${{words[1,CURRENT-1][(I)({})]}} ))\n}}\n\n_zipstep() {{",
        names.join("|")
    );
    script
        .replacen(&format!("{file}\n{commands}"), either, 1)
        .replacen("local context curcontext", later, 1)
        .replacen("_zipstep() {", &has_command, 1)
        .replace("$line[2]", "$line[1]")
}
