//! How fast zipstep is, as ratios from one run. `docs/performance.md` explains each row.
//!
//!     cargo bench -- [--lennart PATH] [--tenfold] [SECTION...]
//!
//! The sections are `peer`, `machines`, `keys`, `history`, `reductions`, `exports`, `calculi` and `spartan`.
//! Everything is measured on the real binary, and the stepper through a pseudo-terminal.

mod calculi;
#[path = "../../tests/common/mod.rs"]
mod common;
mod exports;
mod peer;
mod reductions;
mod spartan;
mod stepper;

use std::process::Command;
use std::time::Duration;

use clap::Parser;
use serde_json::Value;

/// Each time is the best of so many tries, which is the one least disturbed by other work.
const TRIES: usize = 5;

#[derive(Parser)]
struct Options {
    /// The sections to run [default: all]
    #[arg(value_parser = ["peer", "machines", "keys", "history", "reductions", "spartan", "exports", "calculi"])]
    sections: Vec<String>,
    /// Lennart Augustsson's benchmark, lennart.lam from the lambda-n-ways repository
    #[arg(long)]
    lennart: Option<std::path::PathBuf>,
    /// A folder of Elsa's test files, to time `zipstep check` on
    #[arg(long)]
    elsa: Option<std::path::PathBuf>,
    /// Every load at about ten times the size
    #[arg(long)]
    tenfold: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let options = Options::parse();
    let wants = |section: &str| {
        options.sections.is_empty() || options.sections.iter().any(|wanted| wanted == section)
    };
    let (scale, sessions): (u64, usize) = if options.tenfold { (10, 1) } else { (1, 3) };
    let lennart =
        options.lennart.as_ref().map(|path| std::fs::read_to_string(path).expect("a readable file"));
    if lennart.is_none() {
        println!("lennart.lam is skipped; give its path with --lennart");
    }
    let loads = peer::loads(lennart, options.tenfold);
    if wants("peer") {
        peer::compare(&loads);
    }
    if wants("machines") {
        machines(&loads, scale * 5_000_000, if options.tenfold { 3 } else { 9 });
    }
    if wants("calculi") {
        calculi::measure();
    }
    if wants("keys") {
        stepper::keys(scale * 1_000_000, sessions);
    }
    if wants("history") {
        stepper::history(scale * 10_000_000, sessions);
    }
    if wants("reductions") {
        reductions::keys(scale * 100_000, sessions);
        reductions::commands(options.elsa.as_deref());
    }
    if wants("exports") {
        exports::measure(scale);
    }
    if wants("spartan") {
        spartan::control(scale * 100_000);
    }
}

fn machines(loads: &[(String, String)], limit: u64, tries: usize) {
    // A weak machine has work to do on a numeral only once it is applied.
    let applied = |(name, text): &(String, String)| (format!("{name} I I"), format!("{text} I I"));
    let applied: Vec<(String, String)> = loads[loads.len() - 2..].iter().map(applied).collect();
    let ratio = |machine: &str, text: &str| {
        let (ratio, rate) = against_oam(machine, text, limit, tries);
        format!("{:>24}", format!("{ratio:.2}× ({:.0} million)", rate / 1e6))
    };
    println!("\nndam's steps a second against oam's, over at most {limit} steps");
    for (name, text) in loads.iter().chain([&("omega".to_owned(), "omega".to_owned())]) {
        println!("  {name:14}{}", ratio("ndam", text));
    }
    println!("\nThe same for each machine\n  {:14}{:>24}{:>24}", "", applied[0].0, applied[1].0);
    for (machine, _) in catalogue().iter().filter(|(_, language)| language == "lambda") {
        println!(
            "  {machine:14}{}",
            applied.iter().map(|(_, text)| ratio(machine, text)).collect::<String>()
        );
    }
}

/// The median ratio of steps a second, with the machine's own rate in that try.
fn against_oam(machine: &str, term: &str, limit: u64, tries: usize) -> (f64, f64) {
    // Each try runs both in one process, so that a change in the computer's speed hits both.
    let (both, limit) = (format!("oam,{machine}"), limit.to_string());
    let rate = |line: &Value| line["steps"].as_f64().unwrap() / line["seconds"].as_f64().unwrap();
    let once = |_| {
        let lines = json_lines(&["compare", "-e", term, "-m", &both, "--max-steps", &limit]);
        (rate(&lines[1]) / rate(&lines[0]), rate(&lines[1]))
    };
    let mut tries: Vec<(f64, f64)> = (0..tries).map(once).collect();
    tries.sort_by(|one, other| one.0.total_cmp(&other.0));
    tries[tries.len() / 2]
}

/// Each built-in machine with its language.
fn catalogue() -> Vec<(String, String)> {
    let field = |line: &Value, name: &str| line[name].as_str().unwrap().to_owned();
    json_lines(&["machines"]).iter().map(|line| (field(line, "machine"), field(line, "language"))).collect()
}

fn json_lines(arguments: &[&str]) -> Vec<Value> {
    let output = Command::new(common::ZIPSTEP).args(arguments).arg("--json").output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 3)), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

struct Timed {
    steps: u64,
    reductions: u64,
    /// Stepping and reading the result back, as `zipstep compare` reports it.
    time: Duration,
}

fn timed(term: &str, machine: &str, max_steps: &str) -> Timed {
    let once = || {
        let line = &json_lines(&["compare", "-e", term, "-m", machine, "--max-steps", max_steps])[0];
        let count = |name: &str| line[name].as_u64().unwrap();
        let time = Duration::from_secs_f64(line["seconds"].as_f64().unwrap());
        Timed { steps: count("steps"), reductions: count("reductions"), time }
    };
    let first = once();
    // A long run averages the disturbances out by itself.
    let more = if first.time > Duration::from_secs(1) { 0 } else { TRIES - 1 };
    (0..more).map(|_| once()).fold(first, |best, run| if run.time < best.time { run } else { best })
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
