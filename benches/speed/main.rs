//! How fast zipstep is, as ratios from one run. `docs/performance.md` explains each row.
//!
//!     cargo bench -- [--lennart PATH] [--tenfold] [SECTION...]
//!
//! The sections are `peer`, `machines`, `keys` and `history`. Everything is measured on the real
//! binary, and the stepper through a pseudo-terminal.

#[path = "../../tests/common/mod.rs"]
mod common;
mod peer;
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
    #[arg(value_parser = ["peer", "machines", "keys", "history"])]
    sections: Vec<String>,
    /// Lennart Augustsson's benchmark, lennart.lam from the lambda-n-ways repository
    #[arg(long)]
    lennart: Option<std::path::PathBuf>,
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
    let scale: u64 = if options.tenfold { 10 } else { 1 };
    if wants("peer") {
        let lennart =
            options.lennart.as_ref().map(|path| std::fs::read_to_string(path).expect("a readable file"));
        peer::compare(lennart, options.tenfold);
    }
    if wants("machines") {
        machines(options.tenfold);
    }
    if wants("keys") {
        stepper::keys(scale * 1_000_000);
    }
    if wants("history") {
        stepper::history(scale * 10_000_000);
    }
}

fn machines(tenfold: bool) {
    let term = format!(r"{} 2 (\y. y) (\z. z)", if tenfold { 19 } else { 16 });
    let limit = if tenfold { "200000000" } else { "20000000" };
    println!("\nSteps a second against oam's, on `{term}`, up to {limit} steps");
    let rate = |machine: &str| {
        let run = timed(&term, machine, limit);
        run.steps as f64 / run.time.as_secs_f64()
    };
    let reference = rate("oam");
    for (machine, _) in catalogue().iter().filter(|(_, language)| language == "lambda") {
        let rate = if machine == "oam" { reference } else { rate(machine) };
        println!("  {machine:14}{:>6.2}×  ({:.1} million a second)", rate / reference, rate / 1e6);
    }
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
    (0..TRIES).map(|_| once()).min_by_key(|run| run.time).unwrap()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
