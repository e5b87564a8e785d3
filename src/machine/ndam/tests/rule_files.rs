//! Users' own calculi, and the rule files that are refused.

use proptest::prelude::*;

use super::plain_rules::derived;
use crate::machine::ndam::Calculus;
use crate::machine::testing::{Trial, seeded};
use crate::machine::{Depth, Ending, MachineSpec, StartOptions, StepCounts};
use crate::syntax::{PrintStyle, Reading, Source};

const FIXTURE: &str = include_str!("../../../../tests/fixtures/every-feature.rules");
const PROCESSES: &str = r#"calculus toy
terms P Q R
variables X
names a
contexts E F
form "P ‖ Q" precedence 1
form "P + Q" precedence 2
form "a⟨P⟩"
form "μX.P" binds X in P
form "0"
mode par(E)
mode out(F, E, R)
mode in(E, a, P)
init: P → P par(•)
"#;

fn start(spec: &dyn MachineSpec, strategy: Option<&str>, text: &str) -> Trial {
    let document = spec.read(&Source::new("test", text), &Reading::default());
    let settings = StartOptions {
        strategy: strategy.map(str::to_owned),
        depth: Depth::default(),
        eta: false,
        max_size: 10_000,
    };
    let machine = (document.unwrap_or_else(|error| panic!("{error}")).items[0].value)(&settings);
    Trial { counts: StepCounts::new(&*machine), machine }
}

fn result(spec: &dyn MachineSpec, text: &str) -> String {
    let mut trial = start(spec, None, text);
    assert!(trial.finish(10_000));
    trial.answer().print(PrintStyle::AsciiSigns).unwrap()
}

fn refusals(additions: &[&str]) -> String {
    let refusal = |addition: &&str| match Calculus::derive(&Source::new(
        "toy.rules",
        &format!("{PROCESSES}{addition}"),
    )) {
        Ok(_) => panic!("accepted: {addition}"),
        Err(error) => error.to_string(),
    };
    additions.iter().map(refusal).collect::<Vec<String>>().join("\n\n")
}

#[test]
fn the_bad_rules_of_the_paper_are_refused() {
    insta::assert_snapshot!(refusals(&[
        "toy: P ‖ Q par(E) → P in(E, a, Q)",
        "choiceBad: P + Q par(E) → P par(E)",
        "outInL: a⟨P⟩ out(F, E, R) → R in(□ ‖ F[0] :: E, a, P)",
        "rec: μX.P par(E) → P{μX.P/X} par(E)",
        "there: P ‖ Q par(E) → P out(•, E, Q)\nback: P out(•, E, R) → P par(□ ‖ R :: E)",
    ]));
}

#[test]
fn mistakes_are_refused_at_their_place() {
    insta::assert_snapshot!(refusals(&[
        "sorts: P ‖ Q par(E) → P par(Q)",
        "count: P ‖ Q par(E) → P out(E, Q :: E)",
        "count: P ‖ Q par(E) → P par(E, Q)",
        "typo: P ‖ Q pat(E) → P par(□ ‖ Q :: E)",
        "undeclared: P ‖ T par(E) ⇒ E[P]",
        "deep: a⟨P⟩ ‖ Q par(E) ⇒ E[P]",
        "frame: P ‖ Q par(E) → P par(Q :: E)",
        "arrow: P ‖ Q par(E) P",
        "β: 0 par(E) ⇒ E[0]\nbeta: 0 par(E) ⇒ E[0]",
        "parL: P ‖ Q par(E) → P par(□ ‖ Q :: E)\nstrategy lazy = parl",
        "mod par(E)",
        "language lambda",
        "form \"if P then Q\"\nform \"if P then Q else R\"",
        "form \"a.P\" binds X in P",
    ]));
}

#[test]
fn a_hint_names_the_likely_slip() {
    insta::assert_snapshot!(refusals(&[
        "form \"let X = Q in P\"\nbind: let X = Q in P par(E) => E[P{Q/X}]",
        "left: P + Q par(E) -> E[P]",
        "left: P ‖ Q par(E) => P par(_ ‖ Q :: E)",
        "form \"P & T\"\nleft: P & Q par(E) => E[P]",
        "form \"P & T\"\nright: P & T par(E) => E[T]",
        "form \"fix Y.P\" binds Y in P",
        "left: P + Q par(E) => E[P]  -- choose {q}",
    ]));
    derived(&format!("{PROCESSES}rec: μX.P par(E) => E[P{{μX.P/X}}]  -- {{ q }}, {{}} and P{{Q/X}}"));
}

#[test]
fn the_initial_rule_that_a_hint_offers_is_accepted() {
    let starts: [&str; 3] = [
        "calculus c\nterms M N\nvariables x\nform \"M + N\"\n",
        "calculus c\nterms M N\nvariables x\ncontexts K\nform \"M + N\"\n",
        "calculus c\nterms M N\nvariables x\nnames a\nstacks K\nenum S = L | R\nform \"M + N\"\nmode m(a)\nmode go(K, S, N)\n",
    ];
    for start in starts {
        let error = Calculus::derive(&Source::new("c", start)).err().unwrap().summary();
        let lines: Vec<&str> = error.split('`').skip(1).step_by(2).collect();
        derived(&format!("{start}{}", lines.join("\n")));
    }
}

#[test]
fn every_part_of_the_format_keeps_its_meaning() {
    let cases: [(&str, &str); 13] = [
        (r"(\x. x y)[y <- p] y", r"(x y')[x <- y][y' <- p]"),
        (r"\y. let x = y in fun y -> x y", r"\y. \y'. y y'"),
        (r"\z. eta z", r"\z. \z'. z z'"),
        ("(p ^ q ^ r) v", "p ((q ^ r) v)"),
        ("(let x = p in x) + q + r", "p"),
        ("if true then p else q", "p"),
        (r"\y. if p then \x. y else \z. y", r"\y. \x. y"),
        (r"\y. if p then \x. y else \y. y", r"\y. if p then \x. y else \y. y"),
        ("if (p, q) then inl r else v", "(r, p)"),
        ("split p as x, y in (x, y)", "(true, p)"),
        ("new b. (b!, c!)@a", "(a!, c!)"),
        ("new a. new b. b!@a", "new a. new b. b!@a"),
        ("let z = y in case z of inl x => x z | inr y => y z", "case y of inl x => x y | inr y' => y' y"),
    ];
    let spec = derived(FIXTURE);
    for (text, expected) in cases {
        assert_eq!(result(&*spec, text), expected, "{text}");
    }
}

#[test]
fn a_rule_that_breaks_a_scope_is_stuck() {
    let mut trial = start(&*derived(FIXTURE), Some("careless"), "new a. a!");
    assert!(trial.finish(10));
    assert_eq!(
        trial.machine.ending(),
        Ending::Stuck("stuck: rule drop would take a out of its binder's scope".to_owned())
    );
}

#[test]
fn the_sample_calculi_run() {
    let (ski, choice) =
        (include_str!("../../../../samples/ski.rules"), include_str!("../../../../samples/choice.rules"));
    assert_eq!(result(&*derived(ski), "S (K (S I)) K a b"), "b a");
    assert_eq!(result(&*derived(choice), "c<0> + a<0> | b(X).0 + a(X).done<X>"), "0 | done<0>");
    assert_eq!(result(&*derived(choice), "c<0> + a<0> | b(X).0 + d(X).0"), "c<0> + a<0> | b(X).0 + d(X).0");
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_damaged_file_is_read_or_refused_in_place(at in 0..2000_usize, cut in 0..6_usize, from in 0..2000_usize) {
        let mut letters: Vec<char> = FIXTURE.chars().collect();
        let pasted: Vec<char> = letters[from..from + cut / 2].to_vec();
        letters.splice(at..at + cut, pasted);
        if let Err(error) = Calculus::derive(&Source::new("damaged", &letters.into_iter().collect::<String>())) {
            prop_assert!(error.to_string().contains("--> damaged:"));
        }
    }
}
