//! `zipstep run`.

use std::io::{self, IsTerminal};
use std::rc::Rc;

use clap::Args;
use serde::Serialize;

use crate::analysis::{Advance, Choices, Report, Request, Run, Status, calls};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::input;
use crate::cli::json::{self, RunLine};
use crate::cli::options::RecordOptions;
use crate::cli::options::{InputOptions, MachineOptions, RunOptions};
use crate::cli::run_recorder::RunRecorder;
use crate::machine::{Answer, Rule};
use crate::syntax::PrintStyle;
use crate::syntax::lambda::Dictionary;
use crate::syntax::text::{counted, grouped, printable};
use crate::view::{Line, Marks, Notation, TermRenderer, Viewport};

/// Steps between two looks at the clock.
const BATCH: u64 = 1 << 14;
const TRACE_WIDTH: usize = 120;
const WIDEST_REDUCT: usize = 2_000;

#[derive(Args)]
#[command(after_help = r"Examples:
  zipstep run -e 'add 2 3'
  zipstep run -e 'S K K a' --reductions
  zipstep run -e '(\x. x x) (\y. y)' -m ndam -s cbn --trace
  zipstep run -e 'a<b<0>> | a<0> | a(X).X' -m hopi --seed 7 --json")]
pub(in crate::cli) struct Options {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    course: RunOptions,
    #[command(flatten)]
    recording: RecordOptions,
    /// Print every step, as it goes
    #[arg(long)]
    trace: bool,
    /// Print the term after each reduction
    #[arg(long)]
    reductions: bool,
    /// In a trace, leave nothing out and fold no name
    #[arg(long)]
    full: bool,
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

#[derive(Serialize)]
struct ReductionLine {
    reduction: u64,
    step: u64,
    term: String,
}

pub(in crate::cli) fn run(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let request = Request { prefer_speed: true, ..options.input.request(&options.machine)? };
    let setup = options.input.setup(&request)?;
    let document = input::terms(&setup, console)?;
    let limits = options.course.limits(&options.input);
    console.warn_of_idle(
        &[("--full", options.full && (!(options.trace || options.reductions) || options.json))],
        "except on a trace as text",
    );
    console.warn_of_idle(
        &[("--force", options.recording.force && options.recording.record.is_none())],
        "without --record",
    );
    let mut has_idle_seed = true;
    let mut recorder = RunRecorder::new(&options.recording, limits, options.course.seed)?;
    let mut finish = Finish::Complete;
    for (term, item) in document.items.iter().enumerate() {
        let choices = Choices::new(&options.course.choose, options.course.seed);
        let mut run = Run::new((item.value)(&setup.settings), choices, limits);
        if options.reductions && run.machine.term(0).is_none() {
            let name = setup.spec.name();
            return Err(Failure::Usage(format!(
                "{name} never changes its term, so --reductions has nothing to print; --trace prints its steps"
            )));
        }
        run.stops_at_reductions = options.reductions;
        if options.json {
            run.keep_peaks();
        }
        recorder.open(&setup, &document, term, &run);
        let report = run_to_end(&mut run, options, &document.dictionary, &mut recorder, console)?;
        has_idle_seed &= run.choices.has_idle_seed();
        if options.json {
            json::print(&RunLine::new(&setup, &run, &report), console)?;
        } else if let Some(answer) = &report.answer {
            let text = answer_text(answer, &report, document.dictionary.as_deref(), console);
            console.line(&text)?;
        }
        let counts =
            format!("{}, {}", counted(run.counts.steps, "step"), counted(run.reductions(), "reduction"));
        if report.status != Status::Done {
            finish = Finish::Incomplete;
            let line = setup.source.locate(item.span).0;
            console.remark(&printable(&format!(
                "{}:{line}: {}; {counts}",
                setup.source.name(),
                report.words
            )));
        } else if run.choices.unused() > 0 {
            let unused = counted(run.choices.unused() as u64, "choice");
            console.remark(&format!("warning: the run ended with {unused} of --choose left over"));
        } else if !options.json && io::stdout().is_terminal() {
            let reached =
                if let Some(Answer::Head(_)) = report.answer { "head found" } else { &report.words };
            console.remark(&format!("-- {reached}: {counts} on {}", setup.title()));
            if let Some(why) = report.answer.as_ref().and_then(|answer| calls::why_unfinished(answer, &setup))
            {
                console.remark(&format!("-- {why}; `-m beta` goes on"));
            }
        }
    }
    console.warn_of_idle(&[("--seed", has_idle_seed)], "here: no choice was left to it");
    recorder.close()?;
    Ok(finish)
}

fn run_to_end(
    run: &mut Run,
    options: &Options,
    dictionary: &Option<Rc<Dictionary>>,
    recorder: &mut RunRecorder,
    console: &mut Console,
) -> Result<Report, Failure> {
    if options.trace && !options.json {
        trace_text(run, "", options, console)?;
    } else if options.reductions && !options.json {
        print_reduct(run, options, dictionary, console)?;
    }
    loop {
        let reductions = run.reductions();
        let advance = run.advance(if options.trace { 1 } else { BATCH })?;
        recorder.note(&advance, run);
        match advance {
            Advance::Ended(report) => return Ok(report),
            Advance::Followed(0) => {}
            _ if options.trace => trace_step(run, options, console)?,
            _ => console.progress(|| counted(run.counts.steps, "step")),
        }
        if options.reductions && run.reductions() > reductions {
            print_reduct(run, options, dictionary, console)?;
        }
    }
}

fn print_reduct(
    run: &Run,
    options: &Options,
    dictionary: &Option<Rc<Dictionary>>,
    console: &mut Console,
) -> Result<(), Failure> {
    let limits = options.course.limits(&options.input);
    let Some(Ok(term)) = run.machine.term(limits.max_size) else {
        console
            .remark(&format!("warning: {}", limits.size_limit_words(&format!("term {}", run.reductions()))));
        return Ok(());
    };
    if options.json {
        let term = term.print(PrintStyle::AsciiSigns).unwrap_or_default();
        return json::print(
            &ReductionLine { reduction: run.reductions(), step: run.counts.steps, term },
            console,
        );
    }
    let text = match &term {
        Answer::Lambda(term) if !options.full => {
            let notation = Notation { charset: console.charset, ..Notation::default() };
            let mut renderer =
                TermRenderer::new(notation, Viewport::default()).with_dictionary(dictionary.clone());
            renderer.plain(term, &[], Marks::empty(), WIDEST_REDUCT).text()
        }
        _ => term.print(console.charset.into()).unwrap_or_default(),
    };
    let arrow = if run.reductions() == 0 { " " } else { "→" };
    let lead = Line::plain(format!("{:>5} {arrow} ", run.reductions())).respelt(console.charset);
    console.line(&(lead.text() + &text))
}

fn trace_step(run: &Run, options: &Options, console: &mut Console) -> Result<(), Failure> {
    let Some(rule) = run.counts.last.map(|rule| &run.machine.rules()[rule.number()]) else { return Ok(()) };
    match options.json {
        true => json::print(
            &StepLine { step: run.counts.steps, rule: &rule.name, size: run.machine.size() },
            console,
        ),
        false => trace_text(run, &rule.name, options, console),
    }
}

fn trace_text(run: &Run, rule: &str, options: &Options, console: &mut Console) -> Result<(), Failure> {
    let notation = Notation { charset: console.charset, ..Notation::default() };
    let notation = if options.full { notation.unabridged() } else { notation };
    let state = run
        .machine
        .configuration(&mut TermRenderer::new(notation, Viewport::new(notation.at_most(TRACE_WIDTH), 1)));
    if options.full && state.is_abridged() {
        let (step, width) = (run.counts.steps, grouped(Notation::UNABRIDGED_WIDTH as u64));
        console.remark(&format!(
            "warning: step {step} does not fit in {width} characters, so parts are left out"
        ));
    }
    let column = run.machine.rules().iter().map(|rule: &Rule| rule.name.len()).max().unwrap_or(0);
    console.line(&format!("{:>5}  {rule:column$}  {}", run.counts.steps, state.text()))
}

/// The aliases stand in a comment, so that the line still reads back.
fn answer_text(
    answer: &Answer,
    report: &Report,
    dictionary: Option<&Dictionary>,
    console: &Console,
) -> String {
    let text = answer.print(console.charset.into()).unwrap_or_else(|| report.words.clone());
    match dictionary.map(|dictionary| answer.aliases(dictionary)).unwrap_or_default() {
        aliases if aliases.is_empty() => text,
        aliases => format!("{text}  -- {}", aliases.join(", ")),
    }
}
