//! Machines that are generated from plain rules.

use std::time::{Duration, Instant};

use serde_json::Value;

use super::{TRIES, json_lines, milliseconds};

pub(super) fn measure() {
    println!("\nExploring 3 2 (\\y.y), with a plain rule for β against ndam");
    let explore = |machine: &[&str]| best(&[&["explore", "-e", r"3 2 (\y.y)"], machine].concat());
    let (by_hand, plain) =
        (explore(&["-m", "ndam"]), explore(&["--rules", "samples/eta.rules", "-s", "beta"]));
    assert_eq!(by_hand.1["edges"], plain.1["edges"]);
    let (by_hand, plain, terms) = (milliseconds(by_hand.0), milliseconds(plain.0), &plain.1["terms"]);
    println!("  {terms} terms: {plain:.0} ms against {by_hand:.0} ms, {:.2}×", plain / by_hand);

    println!("\nSumming 1 to n by recursion in pcf.rules");
    for last in [200, 2_000] {
        let term = format!(r"(fix f. \x. ifz x then 0 else x + f (x - 1)) {last}");
        let (time, line) = best(&["run", "--rules", "samples/pcf.rules", "--max-steps", "0", "-e", &term]);
        let steps = line["steps"].as_f64().unwrap();
        let each = time.as_secs_f64() * 1e9 / steps;
        println!("  {last:5}: {steps} steps in {:.0} ms, {each:.0} ns a step", milliseconds(time));
    }

    println!("\nA π-calculus server with ten clients, up to congruence");
    let clients: String = (0..10).map(|client| format!(" | a<c{client}>.0")).collect();
    let (time, line) = best(&[
        "explore",
        "--modulo",
        "--rules",
        "samples/pi.rules",
        "-e",
        &format!("!a(x).x<x>.0{clients}"),
    ]);
    println!("  {} classes in {:.0} ms", line["terms"], milliseconds(time));
}

/// The time of the whole process, with its one line of output.
fn best(arguments: &[&str]) -> (Duration, Value) {
    let once = |_| {
        let start = Instant::now();
        let line = json_lines(arguments).remove(0);
        (start.elapsed(), line)
    };
    (0..TRIES).map(once).min_by_key(|(time, _)| *time).unwrap()
}
