//! The stepper, timed from outside: from a key going in to the last byte of its frame coming out.

use std::time::{Duration, Instant};

use portable_pty::PtySize;

use super::common::{Terminal, ZIPSTEP};
use super::{catalogue, milliseconds, timed};

const KEYS: usize = 1_000;
/// Every frame ends by hiding the cursor.
const END_OF_FRAME: &[u8] = b"\x1b[?25l";

pub fn start(source: &str, arguments: &[&str]) -> Terminal {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, source).unwrap();
    let mut terminal =
        Terminal::start(ZIPSTEP, &[&[file.path().to_str().unwrap(), "--max-size", "0"], arguments].concat());
    terminal.wait_until("the first frame", |terminal| terminal.received.ends_with(END_OF_FRAME));
    terminal
}

/// Until a frame in which nothing is still running.
pub fn press(terminal: &mut Terminal, key: &str) -> Duration {
    terminal.received.clear();
    let PtySize { rows, cols, .. } = terminal.master.get_size().unwrap();
    let started = Instant::now();
    terminal.send(key);
    let is_idle = |terminal: &Terminal| {
        let row = |row: u16| terminal.parser.screen().contents_between(row, 0, row, cols);
        !row(rows - 1).contains("Esc stop") && !row(0).contains("following…")
    };
    terminal.wait_until("a frame", |terminal| terminal.received.ends_with(END_OF_FRAME) && is_idle(terminal));
    started.elapsed()
}

fn go_to(terminal: &mut Terminal, step: u64) -> Duration {
    terminal.send(&format!(":goto {step}"));
    terminal.wait_for(&format!(":goto {step}"));
    press(terminal, "\r")
}

/// Each key's least time over several sessions, since the system adds stalls of its own.
pub fn steady(sessions: usize, mut session: impl FnMut() -> Vec<Duration>) -> Vec<Duration> {
    let least = |ours: Vec<Duration>, theirs: Vec<Duration>| {
        ours.into_iter().zip(theirs).map(|(a, b)| a.min(b)).collect()
    };
    (0..sessions).map(|_| session()).reduce(least).unwrap()
}

/// A balanced tree of `leaves` copies of `leaf`.
pub fn balanced(leaves: u64, leaf: &str, operator: &str) -> String {
    match leaves {
        0 | 1 => leaf.to_owned(),
        _ => format!(
            "({}{operator}{})",
            balanced(leaves / 2, leaf, operator),
            balanced(leaves - leaves / 2, leaf, operator)
        ),
    }
}

const LOADS: [&str; 4] = ["wide", "deep", "open", "loop"];

/// Terms of about `nodes` nodes: a balanced tree, a long chain, a reduction whose variable occurs
/// throughout the term, and a loop that copies, rewrites and drops the bulk of it in each round.
fn loads(language: &str, nodes: u64) -> [String; LOADS.len()] {
    // Definitions, and leaves of sixteen, keep the source within its limit.
    let wide = |leaf: &str, leaf_nodes: u64, operator: &str| {
        let whole = balanced(nodes / 100_000, "Part", operator);
        format!("Part = {}\n{whole}", balanced(100_000 / leaf_nodes, leaf, operator))
    };
    let tree = |variable: &str, operator: &str, nodes: u64| {
        balanced(nodes / 32, &format!("({})", [variable; 16].join(operator)), operator)
    };
    let half = nodes as usize / 2;
    match language {
        "lambda" => [
            wide(r"(\x.x)", 3, " "),
            format!(r"{half} (\y. y) (\z. z)"),
            format!(r"(\x. \y. {}) (\z. z)", tree("x", " ", nodes)),
            format!(r"(\f. f f) (\f. (\x. (\d. f f) (\y. {})) (\z. z))", tree("x", " ", nodes)),
        ],
        "process" => [
            wide("(a<0>|a(X).X)", 6, "|"),
            format!("a<0>|a(X).X{}", "|0".repeat(half)),
            format!("a<b<0>>|a(X).(b(Y).Y|{})", tree("X", "|", nodes)),
            format!("P = a(X).(b<0>|b(Y).(c<{}>|c(Z).(a<X>|X)))\na<P>|P", tree("Y", "|", nodes / 2)),
        ],
        _ => [
            wide("1", 2, "+"),
            format!("1{}", "+1".repeat(half)),
            format!(r"let f = \x. {} in f 1 + f 2", tree("x", "+", nodes)),
            format!(r"(rec f. \x. if x < 0 then {} else f (x + 1)) 0", tree("x", "+", nodes)),
        ],
    }
}

pub fn keys(nodes: u64, sessions: usize) {
    println!("\nKey to finished frame in ms, median and worst of {KEYS} keys, on terms of {nodes} nodes");
    println!("  {:14}{}", "", LOADS.map(|load| format!("{load:>16}")).concat());
    for (machine, language) in catalogue() {
        let columns = loads(&language, nodes).map(|source| {
            let mut times = steady(sessions, || {
                let mut terminal = start(&source, &["-m", &machine]);
                let keys = "llllhlllljlllhhllllb".chars().cycle().take(KEYS);
                keys.map(|key| press(&mut terminal, &key.to_string())).collect()
            });
            times.sort();
            format!("{:>10.1}{:>6.1}", milliseconds(times[KEYS / 2]), milliseconds(times[KEYS - 1]))
        });
        println!("  {machine:14}{}", columns.concat());
    }
}

pub fn history(steps: u64, sessions: usize) {
    let term = r"24 2 (\y. y) (\z. z)";
    println!("\nA history of {steps} steps of `{term}`");
    println!(
        "  {:14}{:>16}{:>16}{:>16}{:>16}",
        "", "r against run", "worst undo, ms", "worst goto, ms", "memory, MB"
    );
    let limit = steps.to_string();
    for machine in ["oam", "ndam", "iam", "dgoim"] {
        let mut memory: Option<f64> = None;
        let times = steady(sessions, || {
            let mut terminal = start(term, &["-m", machine, "--max-steps", &limit]);
            let before = resident_megabytes(&terminal);
            let mut times: Vec<Duration> = vec![press(&mut terminal, "r")];
            assert!(terminal.text().contains(&format!("step {steps}")), "{}", terminal.text());
            for jump in 1..=100 {
                let undo = press(&mut terminal, "h").max(press(&mut terminal, "h"));
                times.extend([undo, go_to(&mut terminal, (steps / 1009 * 617 * jump) % steps + 3)]);
            }
            memory = resident_megabytes(&terminal).zip(before).map(|(now, before)| now - before);
            times
        });
        let worst = |first: usize| times.iter().skip(first).step_by(2).copied().max().unwrap();
        let (time, undo, goto) = (times[0], worst(1), worst(2));
        let memory = memory.map_or("?".to_owned(), |megabytes| format!("{megabytes:.0}"));
        let ratio = timed(term, machine, &limit).time.as_secs_f64() / time.as_secs_f64();
        println!(
            "  {machine:14}{ratio:>15.2}×{:>16.1}{:>16.1}{memory:>16}",
            milliseconds(undo),
            milliseconds(goto)
        );
    }
}

/// The peak so far. Only Linux tells.
fn resident_megabytes(terminal: &Terminal) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", terminal.pid())).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}
