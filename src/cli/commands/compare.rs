//! `zipstep compare`.

use std::time::{Duration, Instant};

use clap::Args;
use serde::Serialize;

use crate::analysis::compare::{self, ComparisonRun, rounded};
use crate::analysis::{Choices, Report, Run, Setup, Status};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::input;
use crate::cli::json::{self, RunLine};
use crate::cli::options::{InputOptions, MachineOptions, RunOptions};
use crate::machine::{Depth, catalogue};
use crate::syntax::text::{counted, grouped, printable};
use crate::view::Line;

const WIDEST_RESULT: usize = 40;

#[derive(Args)]
#[command(after_help = r"Examples:
  zipstep compare -e '2 2 I I'
  zipstep compare -e '(\x. I) omega' -m dgoim:all,ndam:cbn --max-steps 10000")]
pub(in crate::cli) struct Options {
    #[command(flatten)]
    input: InputOptions,
    /// The machines, each with a strategy or `all` if wanted [default: all that fit the term]
    #[arg(short, long, alias = "machines", value_name = "A,B:STRATEGY,...")]
    machine: Vec<String>,
    /// Use the machine derived from this rule file
    #[arg(long, value_name = "FILE")]
    rules: Option<std::path::PathBuf>,
    /// The strategy for the machines that have it and are given no other
    #[arg(short, long, value_name = "NAME")]
    strategy: Option<String>,
    /// How many head lambdas the iam looks under, or `auto`
    #[arg(long, value_name = "K")]
    depth: Option<Depth>,
    #[command(flatten)]
    course: RunOptions,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct TimedLine<'a> {
    #[serde(flatten)]
    run: RunLine<'a>,
    /// Which of the file's terms, from 1.
    term: usize,
    seconds: f64,
}

pub(in crate::cli) fn compare(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let base = base_setup(options)?;
    let list = (!options.machine.is_empty()).then(|| options.machine.join(","));
    let setups = compare::contenders(&base, list.as_deref(), options.strategy.as_deref())?;
    let takes_depth = setups.iter().any(|setup| setup.spec.takes_depth());
    console.warn_of_idle(&[("--depth", options.depth.is_some() && !takes_depth)], "unless iam is compared");
    // What means nothing to the file's own machine may mean something to another.
    let items = input::terms(&Setup { ignored: Default::default(), ..base.clone() }, console)?.items;
    let documents = setups.iter().map(Setup::read).collect::<Result<Vec<_>, _>>();
    let names =
        setups.iter().map(|setup| label(setup).chars().count()).max().unwrap_or(0).max("machine".len());
    let row = |[name, steps, reductions, peak, time, result]: [&str; 6]| {
        format!("{name:names$} {steps:>11} {reductions:>10} {peak:>10} {time:>8}  {result}")
    };
    let (documents, mut finish) = (documents?, Finish::Complete);
    for (term, item) in items.iter().enumerate() {
        if !options.json {
            if items.len() > 1 {
                let text: String = base.source.slice(item.span).chars().take(WIDEST_RESULT).collect();
                console.line(&format!("{}-- {}", if term > 0 { "\n" } else { "" }, printable(&text)))?;
            }
            console.line(&row(["machine", "steps", "reductions", "peak size", "time", "result"]))?;
        }
        for (setup, document) in setups.iter().zip(&documents) {
            let Some(start) = document.items.get(term) else { continue };
            let choices = Choices::new(&options.course.choose, options.course.seed);
            let mut timed =
                ComparisonRun::new(setup, &start.value, choices, options.course.limits(&options.input));
            let report = decide(&mut timed, setup, console)?;
            finish =
                finish.max(if report.status == Status::Done { Finish::Complete } else { Finish::Incomplete });
            let run = &timed.run;
            if options.json {
                let (run, seconds) = (RunLine::new(setup, run, &report), timed.elapsed.as_secs_f64());
                json::print(&TimedLine { run, term: term + 1, seconds }, console)?;
            } else {
                let result = Line::plain(report.brief(document.dictionary.as_deref(), console.charset))
                    .fitted(WIDEST_RESULT, console.charset);
                let [steps, reductions, peak] =
                    [run.counts.steps, run.reductions(), run.counts.peak_size].map(grouped);
                console.line(&row([
                    &label(setup),
                    &steps,
                    &reductions,
                    &peak,
                    &rounded(timed.elapsed),
                    &(result.text() + &parts(run)),
                ]))?;
            }
            console.flush()?;
        }
    }
    Ok(finish)
}

/// The setup that tells the term's language: the file's own, unless the list starts with another.
fn base_setup(options: &Options) -> Result<Setup, Failure> {
    let machine =
        MachineOptions { rules: options.rules.clone(), depth: options.depth, ..MachineOptions::default() };
    let own = options.input.setup(&options.input.request(&machine)?)?;
    let first = options.machine.first().and_then(|list| list.split([',', ':']).next());
    Ok(match first.and_then(|name| catalogue::find(name).ok()) {
        Some(first) if first.language() != own.spec.language() && own.rules.is_none() => {
            own.on_machine(first)
        }
        _ => own,
    })
}

fn decide(run: &mut ComparisonRun, setup: &Setup, console: &mut Console) -> Result<Report, Failure> {
    loop {
        if let Some(report) = run.resume(None, Instant::now() + Duration::from_millis(50))? {
            return Ok(report);
        }
        console.progress(|| format!("{}: {}", label(setup), counted(run.run.counts.steps, "step")));
    }
}

/// The peaks of the parts, where the machine counts several.
fn parts(run: &Run) -> String {
    let parts: Vec<String> =
        run.peaks().map(|(name, peak)| format!("{name} {}", compare::measured(peak))).collect();
    if parts.len() > 1 { format!("  -- peaks: {}", parts.join(", ")) } else { String::new() }
}

/// As `-m` takes it.
fn label(setup: &Setup) -> String {
    let name = setup.spec.name();
    setup.settings.strategy.as_ref().map_or_else(|| name.to_owned(), |strategy| format!("{name}:{strategy}"))
}
