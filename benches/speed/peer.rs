//! The OAM and `beta` against the `lambda_calculus` crate, which reduces by substitution.

use std::time::{Duration, Instant};

use lambda_calculus::{NOR, Term, Var, abs, app};

use super::{TRIES, json_lines, milliseconds, timed};

const FACTORIAL: &str = r"Y (\fac n. iszero n 1 (mul n (fac (pred n))))";

/// Terms with a normal form, each with its name.
pub fn loads(lennart: Option<String>, tenfold: bool) -> Vec<(String, String)> {
    let (factorial, power) = if tenfold { (7, 19) } else { (6, 16) };
    let others = [
        (format!("fac {factorial}"), format!("{FACTORIAL} {factorial}")),
        (format!("{power} 2"), format!("{power} 2")),
    ];
    lennart.map(|text| ("lennart.lam".to_owned(), text)).into_iter().chain(others).collect()
}

pub fn compare(loads: &[(String, String)]) {
    println!("\nNormal order, against lambda_calculus's reduce(NOR)");
    for (name, text) in loads {
        let ours = ["oam", "beta:normal"].map(|machine| (machine, timed(text, machine, "0")));
        let text = text.clone();
        // The crate recurses on a term's depth.
        let worker = std::thread::Builder::new().stack_size(1 << 31).spawn(move || reduce(&text));
        let (reductions, theirs) = worker.unwrap().join().unwrap();
        for (machine, ours) in ours {
            assert_eq!(reductions, ours.reductions, "both take the same β-steps");
            println!(
                "  {name:14}{machine:12}{:>6.1}×  ({:.1} ms against {:.1} ms; {} steps, {reductions} β)",
                theirs.as_secs_f64() / ours.time.as_secs_f64(),
                milliseconds(ours.time),
                milliseconds(theirs),
                ours.steps,
            );
        }
    }
}

fn reduce(text: &str) -> (u64, Duration) {
    // Call by name stops at the outer λ, so this prints the term with its definitions expanded.
    let wrapped = format!("\\_0. (\n{text}\n)");
    let line = &json_lines(&["run", "-s", "cbn", "-e", &wrapped])[0];
    let spaced = line["result"]
        .as_str()
        .unwrap()
        .replace('(', "( ")
        .replace(')', " )")
        .replace('\\', "\\ ")
        .replace('.', " .");
    let term = parse(&mut spaced.split_whitespace(), &mut Vec::new()).unabs().unwrap();
    let once = |_| {
        let (mut term, started) = (term.clone(), Instant::now());
        (term.reduce(NOR, 0) as u64, started.elapsed())
    };
    let first = once(0);
    let more = if first.1 > Duration::from_secs(5) { 0 } else { TRIES - 1 };
    (0..more).map(once).fold(first, Ord::min)
}

/// Reads a closed term as zipstep prints it, up to its closing bracket.
fn parse<'a>(words: &mut impl Iterator<Item = &'a str>, scope: &mut Vec<&'a str>) -> Term {
    let mut parts: Vec<Term> = Vec::new();
    while let Some(word) = words.next().filter(|word| *word != ")") {
        match word {
            "(" => parts.push(parse(words, scope)),
            "\\" => {
                let outside = scope.len();
                scope.extend(words.by_ref().take_while(|word| *word != "."));
                let body = parse(words, scope);
                return scope.drain(outside..).fold(body, |body, _| abs(body));
            }
            name => parts.push(Var(1 + scope.iter().rev().position(|bound| *bound == name).unwrap())),
        }
    }
    parts.into_iter().reduce(app).unwrap()
}
