//! `zipstep check`.

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use crate::analysis::check::{self, Checked, Verdict};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::options::limit;
use crate::cli::{input, json};
use crate::syntax::text::printable;
use crate::syntax::{DEFAULT_MAX_SIZE, PrintStyle, Source};
use crate::view::Line;

const WIDEST_START: usize = 60;

#[derive(Args)]
#[command(after_help = r"A file holds definitions and sequences:
  let id = \x -> x
  eval mine : id a  =d> (\x -> x) a  =b> a

Examples:
  zipstep check samples/homework.lc
  zipstep check --json samples/homework.lc")]
pub(in crate::cli) struct Options {
    /// Files of sequences in Elsa's format (.lc), or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The most nodes in a term; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE, value_parser = limit)]
    max_size: u64,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

/// Its fields are a promise to users' programs.
#[derive(Serialize)]
struct VerdictLine<'a> {
    name: &'a str,
    verdict: &'static str,
    file: &'a str,
    start: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    reducts: &'a [String],
}

/// A file that cannot be read does not keep the others from being checked.
pub(in crate::cli) fn check(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let (mut finish, mut verdicts): (Finish, Vec<Verdict>) = (Finish::Complete, Vec::new());
    for path in &options.files {
        finish = finish.max(match check_file(path, options, &mut verdicts, console) {
            Err(failure @ (Failure::Located(_) | Failure::Input(_))) => {
                console.remark(&failure.report());
                Finish::Failed
            }
            outcome => outcome?,
        });
    }
    if !options.json && verdicts.len() > 1 {
        let right = verdicts.iter().filter(|verdict| **verdict == Verdict::Ok).count();
        console.line(&format!("{right} of {} ok", verdicts.len()))?;
    }
    Ok(finish)
}

fn check_file(
    path: &Path,
    options: &Options,
    verdicts: &mut Vec<Verdict>,
    console: &mut Console,
) -> Result<Finish, Failure> {
    let source = input::read_file_or_sample(path).map_err(Failure::Input)?;
    let style = if options.json { PrintStyle::AsciiSigns } else { console.charset.into() };
    let mut finish = Finish::Complete;
    for checked in check::check(&source, options.max_size, style)? {
        verdicts.push(checked.verdict);
        if checked.verdict != Verdict::Ok {
            finish = Finish::Incomplete;
        }
        match options.json {
            true => print_json(&checked, &source, console)?,
            false => print_text(&checked, &source, options.files.len() > 1, console)?,
        }
    }
    Ok(finish)
}

/// Only a person can tell whether it is the term that was set.
fn start(checked: &Checked, source: &Source) -> String {
    source.slice(checked.start).split_whitespace().collect::<Vec<&str>>().join(" ")
}

fn print_json(checked: &Checked, source: &Source, console: &mut Console) -> Result<(), Failure> {
    let line = VerdictLine {
        name: source.slice(checked.name),
        verdict: checked.verdict.name(),
        file: source.name(),
        start: start(checked, source),
        line: checked.fault.as_ref().map(|fault| source.locate(fault.span()).0),
        message: checked.fault.as_ref().map(|fault| fault.summary()),
        reducts: &checked.reducts,
    };
    json::print(&line, console)
}

/// A wrong step is this command's result, so it goes to standard output.
fn print_text(
    checked: &Checked,
    source: &Source,
    names_file: bool,
    console: &mut Console,
) -> Result<(), Failure> {
    let file = if names_file { format!("{}: ", source.name()) } else { String::new() };
    let (verdict, name) = (checked.verdict.name(), source.slice(checked.name));
    let start = Line::plain(start(checked, source)).fitted(WIDEST_START, console.charset).text();
    console.line(&printable(&format!("{verdict:10}  {file}{name}, from {start}")))?;
    let Some(fault) = &checked.fault else { return Ok(()) };
    fault.to_string().lines().try_for_each(|line| console.line(line))?;
    if !checked.reducts.is_empty() {
        console.line("  One step can give:")?;
    }
    checked.reducts.iter().try_for_each(|reduct| console.line(&format!("    {reduct}")))?;
    console.line("")
}
