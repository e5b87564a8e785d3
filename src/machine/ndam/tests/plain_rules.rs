//! Rule files in the style of a paper: what each part of the format means, and what is refused.

use std::rc::Rc;

use proptest::prelude::*;

use crate::machine::ndam::{Calculus, from_rules};
use crate::machine::testing::{Trial, seeded};
use crate::machine::{Depth, Ending, ExploreLimits, MachineSpec, StartOptions, TermNumber};
use crate::syntax::{PrintStyle, Reading, Source};

pub(super) const LIMITS: ExploreLimits = ExploreLimits { terms: 10_000, nodes: 1_000_000, steps: 50_000_000 };
pub(super) const SETTINGS: StartOptions =
    StartOptions { strategy: None, depth: Depth::Fixed(0), eta: false, max_size: 1_000_000 };

const LAMBDA: &str = r#"calculus toy
terms t s u
variables x y
integers n m k
form "λx. t" binds x in t
form "<t, s>"
form "t + s"
form "t s"
form "n"
"#;

macro_rules! sample {
    ($name:literal) => {
        include_str!(concat!("../../../../samples/", $name))
    };
}

pub(super) fn derived(rules: &str) -> Rc<dyn MachineSpec> {
    from_rules(&Source::new("test.rules", rules)).unwrap_or_else(|error| panic!("{error}"))
}

fn finished(rules: &str, text: &str) -> Trial {
    let mut trial = Trial::start_on(&*derived(rules), None, Depth::default(), text);
    assert!(trial.finish(5_000_000));
    trial
}

fn result(rules: &str, text: &str) -> String {
    finished(rules, text).machine.answer(u64::MAX).unwrap().print(PrintStyle::AsciiSigns).unwrap()
}

/// The one-step reducts under `LAMBDA` with these entries, between bars.
fn reducts(entries: &str, text: &str) -> String {
    let trial = Trial::start_on(&*derived(&format!("{LAMBDA}{entries}")), None, Depth::default(), text);
    let (mut graph, mut found) = (trial.machine.reductions(LIMITS).unwrap(), Vec::new());
    graph.reducts(TermNumber::START, &mut found).unwrap();
    let printed = found.iter().filter_map(|term| graph.answer(*term).print(PrintStyle::Unicode));
    printed.collect::<Vec<String>>().join(" | ")
}

#[test]
fn the_gallery_gives_the_results_of_its_papers() {
    let cases: [(&str, &str, &str); 10] = [
        (sample!("pcf.rules"), sample!("pcf.term"), "6"),
        (sample!("eta.rules"), sample!("eta.term"), "f f"),
        (sample!("system-f.rules"), sample!("system-f.term"), "λy:b. y"),
        (sample!("callcc.rules"), sample!("callcc.term"), "6"),
        (sample!("shift.rules"), sample!("shift.term"), "121"),
        (sample!("handlers.rules"), sample!("handlers.term"), "23"),
        (sample!("references.rules"), sample!("references.term"), "<104, {l1 |-> 3, l2 |-> 101}>"),
        (sample!("imp.rules"), sample!("imp.term"), "<skip, {x |-> 2}>"),
        (sample!("cek.rules"), sample!("cek.term"), "<stop @ clo(a, a, {})>"),
        (sample!("hocore-sync.rules"), sample!("hocore-sync.term"), "end<0>.0 | (0 | 0)"),
    ];
    for (rules, term, expected) in cases {
        assert_eq!(result(rules, term), expected);
        assert_eq!(result(rules, expected), expected, "a result reads back");
    }
}

#[test]
fn arithmetic_is_exact_or_says_why_not() {
    let divide = "div: <n, m> => <k, k'> where k = n / m, k' = n % m";
    assert_eq!(reducts(divide, "<(-7), 2>"), "<(-3), (-1)>");
    assert_eq!(reducts(divide, "<7, 0>"), "");
    assert_eq!(reducts("r: <n, m> => k where k = 2 - (n + m) * -3, k >= n + 10, m != 0", "<1, 2>"), "11");
    assert_eq!(reducts("r: <n, n> => n", "<4294967296, 0>"), "");
    let trial = finished(&format!("{LAMBDA}{divide}"), "<(-9223372036854775808), (-1)>");
    assert_eq!(
        trial.machine.ending(),
        Ending::Stuck("stuck: rule div would overflow a 64-bit integer".to_owned())
    );
}

#[test]
fn a_metavariable_that_stands_twice_compares_or_renames() {
    assert_eq!(reducts("r: <t, t> => t", r"<\x. x, \y. y>"), "λx. x");
    assert_eq!(reducts("r: <λx. t, λx. s> => λx. t + s", r"<\a. a, \b. b 1>"), "λa. a + a 1");
    assert_eq!(reducts("r: <λx. t, λx. t> => 0", r"<\a. a z, \b. b z>"), "0");
    assert_eq!(reducts("r: <λx. t, λy. t> => 0", r"<\a. a z, \b. b z>"), "");
    assert_eq!(reducts("r: <λx. t, λx. s> => t{1/x} where x in fv(s)", r"<\a. a, \b. b>"), "1");
    let zipper = "mode top()\nmode go(s)\ninit: t -> t top()\ngo: <t, s> top() -> t go(s)\nr: λx. t go(λx. s) => λx. t s";
    assert_eq!(reducts(zipper, r"<\a. a, \b. b>"), "λa. a a");
}

#[test]
fn a_hole_may_lie_under_forms_or_inside_another_context() {
    let rule = "r: M[0] => M[1]";
    assert_eq!(reducts(&format!("context M ::= _ t | <t, [] + s>\n{rule}"), "0 0"), "1 0");
    let meta = format!("context F ::= _ | F + t\ncontext M ::= F | F[<M, t>]\n{rule}");
    assert_eq!(reducts(&meta, "<<0 + 0, 0> + 2, 0> + 0"), "<<1 + 0, 0> + 2, 0> + 0");
}

#[test]
fn a_grammar_may_test_a_part_for_contexts() {
    let rules = "context E ::= _ | E + t | <E, E[λx. E[x y]]> where x != y\nr: E[0] => E[1]";
    assert_eq!(reducts(rules, r"<0, (\a. a b + 2) + 3>"), "<1, (λa. a b + 2) + 3>");
    assert_eq!(reducts(rules, r"<0, (\a. a a + 2) + 3>"), "");
    assert_eq!(reducts("r: <t, s> => s where t != (1 + 2), s = 0", "<1 + 3, 0>"), "0");
    assert_eq!(reducts("r: <t, s> => s where t != (1 + 2), s = 0", "<1 + 2, 0>"), "");
}

#[test]
fn a_form_may_have_eight_parts_and_integers_of_its_own() {
    let entries = "maps σ from x to n\nform \"at n [t1, t2, t3, t4, t5, x, σ]\"\n\
                   r: at n [t1, t2, t3, t4, t5, x, σ] => at k [t5, t4, t3, t2, t1, x, σ'] where m = σ(x), k = n * m, σ' = σ[x ↦ k]";
    assert_eq!(
        reducts(entries, "at (-2) [1, 2, 3, 4, 5, a, {a |-> 3}]"),
        "at (-6) [5, 4, 3, 2, 1, a, {a ↦ (-6)}]"
    );
}

#[test]
fn a_context_may_depend_on_a_name_that_its_hole_fixes() {
    let rules = "context H(x) ::= _ | y H(x) where x != y | H(x) + t\nr: H(x)[<x, t>] => H[t]";
    assert_eq!(reducts(rules, "f (g <a, 1>) + 2"), "f (g 1) + 2");
    assert_eq!(reducts(rules, "f (a <a, 1>) + 2"), "");
}

#[test]
fn maps_are_equal_in_any_order_and_follow_their_binders() {
    let maps = "names l\nmaps σ from l to t\nform \"l\"\nform \"[σ]\"\nform \"new l. t\" binds l in t\n";
    let with = |rule: &str, text: &str| reducts(&format!("{maps}{rule}"), text);
    assert_eq!(with("r: <t, t> => t", "<[{b |-> 2, a |-> 1}], [{a |-> 1, b |-> 2}]>"), "[{a ↦ 1, b ↦ 2}]");
    let swap = "r: <new l. new l'. t, s> => <new l'. new l. t, s>\nsame: <t, t> => 0";
    let swapped = with(swap, "<new a. new b. [{a |-> 1, b |-> 2}], new b. new a. [{a |-> 1, b |-> 2}]>");
    assert!(with(swap, &swapped).ends_with("| 0"), "{swapped}");
    let fresh = "r: <[σ], t> => [σ'] where l fresh, l' fresh, l not in σ, σ' = σ[l ↦ l']";
    assert_eq!(with(fresh, "<[{l2 |-> 0}], l3>"), "[{l1 ↦ l4, l2 ↦ 0}]");
    assert_eq!(
        with("r: <[σ], l> => t where (λx. x t) = σ(l), x not in fv(t)", r"<[{l |-> \z. z 5}], l>"),
        "5"
    );
}

#[test]
fn a_rule_that_breaks_a_scope_hides_no_other_and_is_no_reduction() {
    let eta = format!("{LAMBDA}context C ::= _ | C t | t C | λx. C\neta: C[λx. t x] => C[t]\n");
    let mut trial = finished(&eta, r"\x. x x");
    assert_eq!(
        trial.machine.ending(),
        Ending::Stuck("stuck: rule eta would take x out of its binder's scope".to_owned())
    );
    assert_eq!(trial.counts.reductions(trial.machine.rules()), 0);
    trial = finished(&format!("{eta}beta: C[(λx. t) s] => C[t{{s/x}}]"), r"(\x. x x) z");
    assert_eq!(trial.answer().print(PrintStyle::Unicode).unwrap(), "z z");
    assert_eq!(reducts("r: <λx. t, λy. s> => t{s/x}", r"<\a. 1, \b. b>"), "1");
}

#[test]
fn zipper_rules_may_use_subsets_integers_and_conditions() {
    let rules = "subset v ::= n | <v, v>\ncontexts E\nmode go(E)\ninit: t -> t go([])\n\
                 down: <v, t> go(E) -> t go(<v, _> :: E)\ntau: n + m go(E) => E[k] where k = n + m";
    assert_eq!(reducts(rules, "<<1, 2>, <3, 4 + 5>>"), "<<1, 2>, <3, 9>>");
    assert_eq!(reducts(rules, "<<1, x>, 4 + 5>"), "");
    let mut trial = Trial::start_on(&*derived(&format!("{LAMBDA}{rules}")), None, Depth::default(), "1 + 2");
    assert_eq!(trial.trace(9), "init tau init machine.tau nf");
}

#[test]
fn a_notation_may_use_the_signs_of_rules_and_definitions() {
    let forms = [
        ("x := t", "a := b"),
        ("t = s", "a = b"),
        ("t -> s", "a -> b"),
        ("'x.t", "'a.b'"),
        ("μ̃x. t", "μ̃a. b"),
    ];
    for (form, term) in forms {
        let zipper = format!("form \"{form}\"\nmode go()\ninit: t -> t go()\nr: {form} go() => <t, 0>");
        assert!(reducts(&zipper, term).ends_with(", 0>"), "{form}");
    }
    assert_eq!(reducts("form \"t => s\"\nr: (t => s) => s => t", "a => b"), "b => a");
}

#[test]
fn a_stuck_term_says_where_and_why() {
    let ending = |rules: &str, text: &str| finished(rules, text).machine.ending();
    let done = |words: &str| Ending::Done(words.to_owned());
    assert_eq!(
        ending(sample!("pcf.rules"), r"(2 + 3) * (1 + (\x. x))"),
        done("no rule applies: stuck at 1 + (λx. x) (plus: λx. x is not an integer)")
    );
    assert_eq!(
        ending(sample!("imp.rules"), "x := y"),
        done("no rule applies: stuck at y (load: y is not in σ)")
    );
    assert_eq!(ending(sample!("references.rules"), "ref 1"), done("normal form"));
    assert_eq!(ending(sample!("need.rules"), sample!("need.term")), done("normal form"));
}

#[test]
fn the_moves_speak_in_the_words_of_the_file() {
    let mut trial = Trial::start_on(
        &*derived(sample!("references.rules")),
        None,
        Depth::default(),
        "(\\x. x) (ref 1 := 2 + 3)",
    );
    trial.trace(14);
    insta::assert_snapshot!(trial.view(50, 3));
}

#[test]
fn deep_values_and_many_modes_need_no_recursion() {
    let (open, close) = ("<0, ".repeat(40_000), ">".repeat(40_000));
    assert_eq!(reducts("subset v ::= n | <v, v>\nr: v + t => t", &format!("{open}0{close} + 1")), "1");
    let contexts: String =
        (0..40).map(|at| format!("context E{at} ::= E{0} + t | t + E{0}\n", at + 1)).collect();
    let rules = format!("{LAMBDA}{contexts}context E40 ::= _\nr: E0[0] => E0[1]");
    assert_eq!(result(&rules, &format!("0{}", " + 0".repeat(40))), format!("1 + 1{}", " + 0".repeat(39)));
}

#[test]
fn mistakes_are_refused_with_their_cure() {
    let refusal =
        |entries: &str| match Calculus::derive(&Source::new("toy.rules", &format!("{LAMBDA}{entries}"))) {
            Ok(_) => panic!("accepted: {entries}"),
            Err(error) => error.to_string(),
        };
    let mistakes = [
        "r: t s => u",
        "r: n + m => k",
        "r: n + m => k where k = n + t",
        "r: t s -> t",
        "r: t{s/x} => t",
        "sort type A\nform \"o\" : type\nr: t s => o",
        "context E ::= _ | t s\nr: E[0] => 1",
        "context E ::= _ | E E\nr: E[0] => 1",
        "context E ::= E t\nr: E[0] => 1",
        "context E ::= _ | F\ncontext F ::= E\nr: E[0] => 1",
        "context E ::= _ | <E[<E, t>], t>\nr: E[0] => 1",
        "context E ::= _ | E t\nr: E[0] + E[1] => 1",
        "context E ::= _ | E t\nr: E[0] => E",
        "context H(x) ::= _ | H(x) t\nr: H(x)[0] => 1",
        "v ::= n | λx. t\nr: v => 1",
        "r: n => 0 if n != 0",
        "subset v ::= <v, v>\nr: v => 1",
        "context E ::= _ | E t\nsubset v ::= 0 | E[v]\nr: v => 1",
        "congruence \"λx. t\" unit \"0\"\nr: t s => t",
    ];
    insta::assert_snapshot!(mistakes.map(refusal).join("\n\n"));
}

#[test]
fn an_ill_sorted_term_is_refused_at_its_place() {
    let refusal = |(rules, text): (&str, &str)| {
        derived(rules).read(&Source::new("term", text), &Reading::default()).err().unwrap().to_string()
    };
    let (types, imp) = (sample!("system-f.rules"), sample!("imp.rules"));
    let terms = [
        (types, r"f<\x:a. x>"),
        (types, "a -> b"),
        (imp, "x := skip"),
        (imp, "<skip, {x |-> 1, x |-> 2}>"),
        (imp, "x := 9223372036854775808"),
    ];
    insta::assert_snapshot!(terms.map(refusal).join("\n\n"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_damaged_calculus_runs_or_is_refused_in_place(which in 0..3_usize, at in 0..900_usize, cut in 0..6_usize, from in 0..900_usize) {
        let files = [
            (sample!("references.rules"), sample!("references.term")),
            (sample!("handlers.rules"), sample!("handlers.term")),
            (sample!("imp.rules"), sample!("imp.term")),
        ];
        let mut letters: Vec<char> = files[which].0.chars().collect();
        let pasted: Vec<char> = letters[from..from + cut / 2].to_vec();
        letters.splice(at..at + cut, pasted);
        let spec = from_rules(&Source::new("damaged", &letters.into_iter().collect::<String>()));
        match spec.and_then(|spec| spec.read(&Source::new("damaged", files[which].1), &Reading::default())) {
            Ok(document) => prop_assert!((document.items[0].value)(&SETTINGS).reductions(LIMITS).is_ok()),
            Err(error) => prop_assert!(error.to_string().contains("--> damaged:")),
        }
    }
}
