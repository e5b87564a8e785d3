mod generator;
mod operations;
mod plain;
mod properties;

use super::steps::Uam;
use super::translate::translate;
use crate::machine::testing::Trial;
use crate::machine::{DynMachine, Ending, Halt, StepCounts, StopConditions};
use crate::syntax::{DEFAULT_MAX_SIZE, PrintStyle, Reading, Source, spartan};

/// The result, or why there is none. Choices go left and right in turn.
fn finish(trial: &mut Trial) -> Result<String, String> {
    finish_from(trial, 0)
}

/// The same, when so many choices have been made already.
fn finish_from(trial: &mut Trial, first_turn: usize) -> Result<String, String> {
    for turn in first_turn.. {
        match trial.machine.run(
            30_000_000,
            &StopConditions { at_choice: true, ..StopConditions::NONE },
            &mut trial.counts,
        ) {
            Halt::Choice => drop(trial.step(turn)),
            Halt::End => break,
            halt => panic!("{halt:?}"),
        }
    }
    match trial.machine.ending() {
        Ending::Done(_) => Ok(trial.answer().print(PrintStyle::AsciiSigns).unwrap()),
        Ending::Stuck(why) => Err(why),
    }
}

fn term_of(trial: &Trial) -> String {
    trial.machine.term(DEFAULT_MAX_SIZE).unwrap().unwrap().print(PrintStyle::AsciiSigns).unwrap()
}

fn run(text: &str) -> Result<String, String> {
    finish(&mut Trial::start("uam", text))
}

#[test]
fn the_run_of_the_thesis() {
    let mut trial = Trial::start("uam", r"(\x. x) (\y. y)");
    assert_eq!(trial.trace(99), "first value next value redex beta contraction copy value");
    assert_eq!(trial.reductions(), 1);
}

#[test]
fn a_copy_takes_one_edge_and_shares_its_arguments() {
    assert_eq!(
        Trial::start("uam", "bind x -> 1 + 2 in bind y -> x in y").trace(99),
        "contraction copy first contraction copy value next contraction copy value redex add value"
    );
    assert_eq!(
        Trial::start("uam", "!(ref 1)").trace(99),
        "first first value redex ref instance redex deref contraction copy value"
    );
}

#[test]
fn an_atom_is_copied_only_with_a_thunk_that_it_is_in() {
    let bump = "(r := !r + 1; !r)";
    assert_eq!(run(&format!(r"bind f -> new r -o 0 in \u. {bump} in (f (), f ())")).unwrap(), "(1, 2)");
    assert_eq!(run(&format!(r"bind f -> \u. new r -o 0 in {bump} in (f (), f ())")).unwrap(), "(1, 1)");
}

#[test]
fn a_thunk_of_several_pages_is_copied_dropped_and_opened() {
    let large = "n + ".repeat(1500);
    let text =
        format!(r"let r = ref 0 in (rec f. \n. if n = 3 then {large} !r else (r := !r + n; f (n - 1))) 20");
    assert_eq!(run(&text).unwrap(), (1500 * 3 + (4..=20).sum::<u32>()).to_string());
}

#[test]
fn a_result_keeps_its_sharing_and_its_store() {
    assert_eq!(run(r"(\x. \y. x + y) 1").unwrap(), r"bind x -> 1 in \y. x + y");
    assert_eq!(run("let r = ref 1 in (r, (r, ref r))").unwrap(), "new a -o 1 in new a' -o a in (a, (a, a'))");
    let knot = run("let r = ref 0 in r := r; r").unwrap();
    assert_eq!(knot, "new a -o () in a := a; a");
    assert_eq!(run(&format!("let k = ({knot}) in !!k = k")).unwrap(), "true");
}

#[test]
fn a_misfit_is_stuck_with_its_reason() {
    let why = |text: &str| run(text).unwrap_err();
    assert_eq!(why("1 + true"), "stuck on 1 + true: add needs an integer, not true");
    assert_eq!(why("1 2"), "stuck on 1 2: beta needs a function, not 1");
    assert_eq!(why("ref 1 = 1"), "stuck on a = 1: equal needs an atom, not 1");
    assert_eq!(
        why("9223372036854775807 * 2"),
        "stuck on 9223372036854775807 * 2: mul overflows the 64-bit integers"
    );
    assert_eq!(
        why("-(-9223372036854775808)"),
        "stuck on -(-9223372036854775808): neg overflows the 64-bit integers"
    );
}

#[test]
fn a_loop_runs_in_level_memory_even_when_it_ties_knots() {
    for round in ["()", "(let r = ref 0 in r := (r, n))"] {
        let mut trial =
            Trial::start("uam", &format!(r"(rec f. \n. if n < 1 then 0 else ({round}; f (n - 1))) 2000"));
        assert_eq!(finish(&mut trial).unwrap(), "0");
        assert!(trial.counts.peak_size < 600, "{}", trial.counts.peak_size);
    }
    let mut trial = Trial::start("uam", r"(rec f. \n. if n < 1 then 1 else n * f (n - 1)) 5");
    assert_eq!((finish(&mut trial).unwrap().as_str(), trial.machine.size()), ("120", 1));
}

#[test]
fn a_clone_keeps_its_own_store() {
    let mut trial = Trial::start("uam", "let r = ref 0 in choose(r := 1, ()); !r");
    trial.machine.run(99, &StopConditions { at_choice: true, ..StopConditions::NONE }, &mut trial.counts);
    let mut other = Trial { machine: trial.machine.fork(), counts: trial.counts.clone() };
    assert_eq!(finish(&mut trial).unwrap(), "1");
    assert_eq!(other.step(1).unwrap(), "chooseR");
    assert_eq!(finish(&mut other).unwrap(), "0");
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 10_000;
    let sum = format!("0{}", " + 1".repeat(DEPTH));
    assert_eq!(run(&format!(r"let f = \u. {sum} in f ()")).unwrap(), DEPTH.to_string());
    assert_eq!(run(&format!("bind x -> 1 in {}x", "bind x -> x in ".repeat(DEPTH))).unwrap(), "1");
    assert!(run(&format!(r"\u. {sum}")) == Ok(format!(r"\u. {sum}")));
}

#[test]
fn the_panes_show_thunks_contractions_and_atoms() {
    let mut trial = Trial::start("uam", "new r -o 0 in bind x -> (r := 1; !r) in x + x");
    trial.trace(3);
    insta::assert_snapshot!(trial.view(76, 12));
}

fn started(text: &str) -> (Uam, StepCounts) {
    let document = spartan::read(&Source::new("test", text), &Reading::default()).unwrap();
    let machine = Uam::new(translate(&document.items[0].value));
    let counts = StepCounts::new(&machine);
    (machine, counts)
}

#[test]
fn a_loop_that_drops_a_large_thunk_each_round_gives_its_room_back() {
    let dropped = format!("n{}", " + n".repeat(300));
    let (mut machine, mut counts) = started(&format!(
        r"(rec f. \n. if n < 1 then 0 else if n < 0 then {dropped} else n + f (n - 1)) 200"
    ));
    while machine.run(10, &StopConditions::NONE, &mut counts) != Halt::End {
        assert!(machine.net.edges.len() as u64 <= 3 * counts.peak_size);
    }
    assert_eq!(
        Trial { machine: Box::new(machine), counts }.answer().print(PrintStyle::AsciiSigns).unwrap(),
        "20100"
    );
}
