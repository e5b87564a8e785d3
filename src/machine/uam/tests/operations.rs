//! Control operators, handlers, parameters and `stat`, and the term of a state in the middle of a run.

use super::{finish, run, term_of};
use crate::machine::testing::Trial;
use crate::syntax::{PrintStyle, Reading, Source, spartan};

/// Stops just before the first step by this rule.
fn before(rule: &str, text: &str) -> Trial {
    let mut trial = Trial::start("uam", text);
    while trial.machine.rules()[trial.machine.moves(1)[0].rule.number()].name != rule {
        trial.step(0);
    }
    trial
}

#[test]
fn the_rules_that_recordings_name_keep_their_numbers() {
    let trial = Trial::start("uam", "1");
    let names: Vec<&str> = trial.machine.rules().iter().take(24).map(|rule| &*rule.name).collect();
    let expected = "contraction instance first next value redex copy beta rec seq if chooseL chooseR ref deref \
                    assign fst snd equal less add sub mul neg";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn a_continuation_shares_the_atoms_and_bindings_of_its_context() {
    let counter = "(new a -o 0 in (a := !a + 1; !a))";
    assert_eq!(run(&format!(r"reset (shift (\k. (k 0, k 0)) + {counter})")).unwrap(), "(1, 2)");
    assert_eq!(
        run(&format!(r"reset (shift (\k. k) + {counter})")).unwrap(),
        r"new a -o 0 in \x. reset (x + (a := !a + 1; !a))"
    );
    // Here the context is a copy, and reaches the `new` only through a contraction with no name.
    let escaped = run(&format!(r"reset (bind t -> shift (\k. k) + {counter} in t)")).unwrap();
    assert_eq!(run(&format!("let k = {escaped} in (k 0, k 0)")).unwrap(), "(1, 2)");
}

#[test]
fn a_misplaced_operation_is_stuck_with_its_reason() {
    let why = |text: &str| run(text).unwrap_err();
    assert_eq!(why("1 + shift 2"), "stuck on shift 2: shift has no reset around it");
    assert_eq!(
        why("with handler { a x k -> 1 } handle perform b 2"),
        "stuck on perform b 2: perform has no handler for b around it"
    );
    assert_eq!(why("with 1 handle 2"), "stuck on with 1 handle 2: handle needs a handler, not 1");
    assert_eq!(
        why("match 1 with inl x -> x | inr y -> y"),
        "stuck on match 1 with inl x → x | inr y → y: match needs an inl or an inr, not 1"
    );
    assert_eq!(why("rtl(1, 2)"), "stuck on rtl(1, 2): rtl needs a function, not 1");
    assert_eq!(why("false & 1"), "stuck on false & 1: and needs a boolean, not 1");
    assert_eq!(why("{1} + true"), "stuck on {1} + true: add needs an integer, not true");
    assert_eq!(
        why("succ {9223372036854775807}"),
        "stuck on succ {9223372036854775807}: its number overflows the 64-bit integers"
    );
}

#[test]
fn a_context_with_a_thunk_of_several_pages_is_captured_and_copied() {
    let large = format!("{}!r", "n + ".repeat(2500));
    for (around, operator) in
        [("reset", r"shift (\k. k 1 + k 2)"), ("with handler { a x k -> k 1 + k 2 } handle", "perform a ()")]
    {
        let text = format!(r"let r = ref 7 in {around} ((\n. {large}) ({operator}))");
        assert_eq!(run(&text).unwrap(), (3 * 2500 + 14).to_string());
    }
    let again = format!(r"let r = ref 7 in (\n. {large}) (callcc (\k. (r := 8; k 2)))");
    assert_eq!(run(&again).unwrap(), "5008");
    // The thunk's own variable n is bound inside the model, so each copy of the model has its own.
    let model = format!(r"let r = ref 7 in let n = {{1}} in fst (abs (\u. {large}))");
    assert_eq!(run(&format!("let m = {model} in m (1, ()) () + m (2, ()) ()")).unwrap(), "7514");
}

#[test]
fn a_handler_resumes_in_level_memory() {
    let peak = |rounds: u32| {
        let count = r"rec f. \n. if n < 1 then 0 else f (perform less n)";
        let text = format!("with handler {{ less x k -> k (x - 1) }} handle ({count}) {rounds}");
        let mut trial = Trial::start("uam", &text);
        assert_eq!(finish(&mut trial).unwrap(), "0");
        trial.counts.peak_size
    };
    assert_eq!(peak(3000), peak(30));
}

#[test]
fn a_deep_context_or_network_costs_no_stack() {
    const DEPTH: usize = 10_000;
    let ones = " + 1".repeat(DEPTH);
    assert_eq!(run(&format!(r"reset (shift (\k. k (k 0)){ones})")).unwrap(), (2 * DEPTH).to_string());
    assert_eq!(run(&format!(r"callcc (\k. k 0){ones}")).unwrap(), DEPTH.to_string());
    assert_eq!(run(&format!("{{0}}{ones}")).unwrap(), DEPTH.to_string());
    let aliases = "bind x -> x in ".repeat(DEPTH);
    let model = format!(r"bind x -> {{0}} in {aliases}fst (abs (\u. x{ones})) (5, ()) ()");
    assert_eq!(run(&model).unwrap(), (DEPTH + 5).to_string());
    assert!(term_of(&Trial::start("uam", &model)).starts_with(r"fst (abs (\x. {0} + 1"));
}

#[test]
fn abs_takes_parameters_in_the_order_of_the_source_and_leaves_the_store() {
    assert_eq!(run("let a = {1} in let b = {2} in snd (abs (b * a + b))").unwrap(), "(1, (2, ()))");
    assert_eq!(run(r"new r -o {1} in snd (abs (\u. !r + {2}))").unwrap(), "(2, ())");
    assert_eq!(run(r"bind f -> new r -o {1} in \u. !r in snd (abs (\u. f))").unwrap(), "()");
    assert_eq!(run("w = {3}\nsnd (abs (w + w + {3}))").unwrap(), "(3, (3, ()))");
    assert_eq!(run("let v = {2} * 5 in (fst (abs v) (3, ()), v)").unwrap(), "(15, 10)");
}

#[test]
fn a_result_keeps_the_order_and_the_sharing_of_its_parameters() {
    assert_eq!(run(r"({1} + 1, \x. {2} * x)").unwrap(), r"(2, \x. {2} * x)");
    let printed = r"bind w -> {1} in bind w' -> {2} in \x. w' * w * w'";
    assert_eq!(run(r"let a = {1} in let b = {2} in \x. b * a * b").unwrap(), printed);
    assert_eq!(run(printed).unwrap(), printed);
}

#[test]
fn stat_counts_the_edges_that_the_root_reaches() {
    assert_eq!(run("stat").unwrap(), "1");
    assert_eq!(run("bind x -> 1 in bind unused -> 2 in (stat, x)").unwrap(), "(4, 1)");
    assert_eq!(run("let r = ref 0 in r := r; stat").unwrap(), "1");
    assert!(Trial::start("uam", "1 + stat").machine.term(99).is_none());
}

#[test]
fn states_that_differ_only_in_names_or_sharing_have_one_term() {
    let term = |text: &str| term_of(&Trial::start("uam", text));
    let expected = r"new a -o 0 in bind x -> \x. x in (x, (a, x))";
    for text in [
        r"new r -o 0 in bind f -> \y. y in (f, (r, f))",
        r"bind g -> \z. z in bind h -> g in (h, new b -o 0 in bind c -> (b, g) in c)",
    ] {
        assert!(term(text) == term(expected), "{}", term(text));
    }
    let after = |choice: usize| {
        let mut trial = before("chooseL", "new r -o 0 in choose(r := 1; r := 2, r := 2); choose(!r, 3)");
        trial.step(choice);
        while trial.machine.moves(2).len() < 2 {
            trial.step(0);
        }
        term_of(&trial)
    };
    assert_eq!([after(0), after(1)], ["new a -o 2 in choose(!a, 3)"; 2]);
}

#[test]
fn the_term_of_a_state_ties_its_knots() {
    let trial =
        before("chooseL", r"let r = ref 0 in r := (\n. if n then !r false else 7); choose(!r true, 0)");
    assert_eq!(run(&term_of(&trial)).unwrap(), "7");
}

#[test]
fn the_panes_mark_a_context_before_and_after_it_is_captured() {
    let mut trial = before("shift", r"1 + reset (2 + shift (\k. k))");
    let first = trial.view(60, 9);
    trial.step(0);
    insta::assert_snapshot!(format!("{first}\n{}", trial.view(60, 9)));
}

#[test]
fn the_panes_mark_the_parameters_that_abs_will_lift() {
    insta::assert_snapshot!(before("abs", "let a = {2} in (abs (a * a + {1}), {7})").view(60, 9));
}

#[test]
fn each_sample_gives_what_its_comment_says() {
    let samples: [(&str, &str); 13] = [
        ("callcc", "3"),
        ("shift", "8"),
        ("handler", "66"),
        ("abs", "34"),
        ("fit-a-line", "(2, (1, ()))"),
        ("identity-fails", "false true"),
        ("law-beta", "10 10"),
        ("law-freshness", "false false"),
        ("law-locality", "42 42"),
        ("law-parametricity-1", "2 2"),
        ("law-parametricity-2", "1 1"),
        ("law-fails-stat", "7 3"),
        ("law-fails-binding", "false true"),
    ];
    for (name, expected) in samples {
        let path = format!("{}/samples/uam-{name}.spartan", env!("CARGO_MANIFEST_DIR"));
        let source = Source::new("test", &std::fs::read_to_string(path).unwrap());
        let terms = spartan::read(&source, &Reading::default()).unwrap().items;
        let results: Vec<String> =
            terms.iter().map(|term| run(&term.value.print(PrintStyle::Unicode)).unwrap()).collect();
        assert_eq!(results.join(" "), expected, "{name}");
    }
}
