//! `zipstep run`.

use std::io::{self, IsTerminal};

use clap::Args;
use serde::Serialize;

use super::args::{CourseOptions, InputOptions, MachineOptions};
use super::json::{self, RunLine};
use super::minutes::Minutes;
use super::stepper::RecordOptions;
use super::{Console, Failure, Finish, input};
use crate::analysis::{Advance, Choices, Report, Request, Run, Status};
use crate::machine::{Answer, Rule};
use crate::syntax::lambda::Dictionary;
use crate::syntax::text::{counted, harmless};
use crate::view::{Notation, Pen, Viewport};

/// Steps between two looks at the clock.
const BATCH: u64 = 1 << 14;
const TRACE_WIDTH: usize = 120;

#[derive(Args)]
#[command(after_help = r"Examples:
  zipstep run -e 'add 2 3'
  zipstep run -e '(\x. x x) (\y. y)' -m ndam -s cbn --trace
  zipstep run -e 'a<b<0>> | a<0> | a(X).X' -m hopi --seed 7 --json")]
pub(super) struct Options {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    course: CourseOptions,
    #[command(flatten)]
    recording: RecordOptions,
    /// Print every step, as it goes
    #[arg(long)]
    trace: bool,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct StepLine<'a> {
    step: u64,
    rule: &'a str,
    size: u64,
}

pub(super) fn run(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let request = Request { prefer_speed: true, ..options.input.request(&options.machine)? };
    let setup = options.input.setup(&request)?;
    let document = input::terms(&setup, console)?;
    let limits = options.course.limits(&options.input);
    let mut minutes = Minutes::new(&options.recording, limits, options.course.seed)?;
    let mut finish = Finish::Complete;
    for (term, item) in document.items.iter().enumerate() {
        let choices = Choices::new(&options.course.choose, options.course.seed);
        let mut run = Run::new((item.value)(&setup.settings), choices, limits);
        minutes.open(&setup, &document, term, &run);
        let report = run_to_end(&mut run, options, &mut minutes, console)?;
        if options.json {
            json::print(&RunLine::new(&setup, &run, &report), console)?;
        } else if let Some(answer) = &report.answer {
            let text = answer_text(answer, &report, document.dictionary.as_deref(), console);
            console.line(&text)?;
        }
        let counts =
            format!("{}, {}", counted(run.tally.steps, "step"), counted(run.reductions(), "reduction"));
        if report.status != Status::Done {
            finish = Finish::Incomplete;
            let line = setup.source.locate(item.span).0;
            console.remark(&harmless(&format!("{}:{line}: {}; {counts}", setup.source.name(), report.words)));
        } else if run.choices.unused() > 0 {
            let unused = counted(run.choices.unused() as u64, "choice");
            console.remark(&format!("warning: the run ended with {unused} of --choose left over"));
        } else if !options.json && io::stdout().is_terminal() {
            let reached =
                if let Some(Answer::Head(_)) = report.answer { "head found" } else { &report.words };
            console.remark(&format!("-- {reached}: {counts} on {}", setup.title()));
        }
    }
    minutes.close()?;
    Ok(finish)
}

fn run_to_end(
    run: &mut Run,
    options: &Options,
    minutes: &mut Minutes,
    console: &mut Console,
) -> Result<Report, Failure> {
    if options.trace && !options.json {
        trace_text(run, "", console)?;
    }
    loop {
        let advance = run.advance(if options.trace { 1 } else { BATCH })?;
        minutes.note(&advance, run);
        match advance {
            Advance::Ended(report) => return Ok(report),
            Advance::Followed(0) => {}
            _ if options.trace => trace_step(run, options.json, console)?,
            _ => console.progress(|| counted(run.tally.steps, "step")),
        }
    }
}

fn trace_step(run: &Run, as_json: bool, console: &mut Console) -> Result<(), Failure> {
    let Some(rule) = run.tally.last.map(|rule| &run.machine.rules()[rule.number()]) else { return Ok(()) };
    match as_json {
        true => json::print(
            &StepLine { step: run.tally.steps, rule: &rule.name, size: run.machine.size() },
            console,
        ),
        false => trace_text(run, &rule.name, console),
    }
}

fn trace_text(run: &Run, rule: &str, console: &mut Console) -> Result<(), Failure> {
    let notation = Notation { charset: console.charset, ..Notation::default() };
    let state = run.machine.configuration(&mut Pen::new(notation, Viewport::new(TRACE_WIDTH, 1)));
    let column = run.machine.rules().iter().map(|rule: &Rule| rule.name.len()).max().unwrap_or(0);
    console.line(&format!("{:>5}  {rule:column$}  {}", run.tally.steps, state.text()))
}

/// The aliases stand in a comment, so that the line still reads back.
fn answer_text(
    answer: &Answer,
    report: &Report,
    dictionary: Option<&Dictionary>,
    console: &Console,
) -> String {
    let text = answer.print(console.charset).unwrap_or_else(|| report.words.clone());
    match dictionary.map(|dictionary| answer.aliases(dictionary)).unwrap_or_default() {
        aliases if aliases.is_empty() => text,
        aliases => format!("{text}  -- {}", aliases.join(", ")),
    }
}
