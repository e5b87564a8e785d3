//! What SPARTAN's control operators cost: a loop of captures against a shorter one, and against a deeper one.

use super::{json_lines, milliseconds, timed};

/// How many operations wait outside the delimiter in the deep runs.
const DEPTH: u64 = 10_000;

pub(crate) fn control(rounds: u64) {
    let count = |step: &str, rounds: u64| format!(r"(rec f. \n. if n < 1 then 0 else f ({step})) {rounds}");
    let handled = |rounds: u64| {
        format!("with handler {{ less x k -> k (x - 1) }} handle {}", count("perform less n", rounds))
    };
    let shifted = |rounds: u64| count(r"reset (shift (\k. k n) - 1)", rounds);
    let loops: [(&str, &dyn Fn(u64) -> String); 2] = [("perform", &handled), ("shift", &shifted)];

    println!("\nA loop that captures and resumes {rounds} times");
    for (name, program) in loops {
        let (long, short) = (program(rounds), program(rounds / 10));
        let deep = format!("({long}){}", " + 1".repeat(DEPTH as usize));
        let [long_time, short_time, deep_time] =
            [&long, &short, &deep].map(|text| milliseconds(timed(text, "uam", "0").time));
        println!(
            "  {name:8}{long_time:.0} ms; against a tenth of the rounds, {:.1}× the time and {:.2}× the peak \
             size; under {DEPTH} more operations, {:.2}× the time",
            long_time / short_time,
            peak_size(&long) / peak_size(&short),
            deep_time / long_time,
        );
    }
}

fn peak_size(program: &str) -> f64 {
    json_lines(&["compare", "-e", program, "-m", "uam", "--max-steps", "0"])[0]["peak_size"].as_f64().unwrap()
}
