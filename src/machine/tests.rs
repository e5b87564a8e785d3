//! What every machine owes its reader.

use proptest::prelude::*;

use super::testing::{Trial, seeded};
use super::{Answer, catalogue};
use crate::syntax::{Charset, PrintStyle, Reading, Source, lambda};
use crate::view::{Line, NameStyle, Notation, PaneId, Role, TermRenderer, Viewport, ascii};

#[test]
fn each_machine_has_a_key_that_can_be_spelt_in_ascii() {
    for spec in catalogue::all() {
        let key = Trial::start(spec.name(), "0").machine.key();
        assert!(!key.is_empty(), "{}", spec.name());
        for (sign, meaning) in key {
            let spelt = ascii::spell(&format!("{sign} {meaning}"));
            assert!(!spelt.contains("U0") && !spelt.contains("U2"), "{spelt}");
        }
    }
}

#[test]
fn the_top_line_says_when_a_token_has_stopped() {
    let cases: [(&str, &str, &str); 6] = [
        ("dgoim", "I I", "done"),
        ("dgoim", "I z", "stuck"),
        ("dgoim-passes", "I I", "done"),
        ("dgoim-jump", "I z", "stuck"),
        ("uam", "1 + 1", "done"),
        ("uam", "1 + true", "stuck"),
    ];
    for (machine, text, expected) in cases {
        let mut trial = Trial::start(machine, text);
        assert_ne!(trial.machine.phase().text(), expected);
        assert!(trial.finish(100));
        assert_eq!(trial.machine.phase().text(), expected, "{machine}: {text}");
    }
}

#[test]
fn a_result_is_refused_exactly_when_it_is_too_big() {
    for machine in ["ndam", "dam", "oam", "lhe", "submachine", "dgoim"] {
        let mut trial = Trial::start(machine, r"(\x. \y. y x (y x x)) (\z. z z)");
        assert!(trial.finish(1000));
        let Answer::Lambda(term) = trial.answer() else { panic!("{machine} builds no term") };
        let fits = |limit: u64| trial.machine.answer(limit).is_ok();
        assert!(fits(term.size()) && !fits(term.size() - 1), "{machine}");
    }
}

fn lambda_machines() -> Vec<String> {
    let machines = catalogue::all().into_iter().filter(|machine| machine.reads_lambda_terms());
    machines.map(|machine| machine.name().to_owned()).collect()
}

/// The kinds of mark in the Term pane, and the number of annotations in the trace's line.
fn marks_shown(trial: &Trial, names: NameStyle) -> (u8, usize) {
    let mut renderer = TermRenderer::new(Notation { names, ..Notation::default() }, Viewport::new(4000, 4));
    let term = trial.machine.draw(PaneId::TERM, trial.machine.moves(1).first().copied(), &mut renderer);
    let marks = term.lines.iter().flat_map(|line| &line.spans).fold(0, |all, span| all | span.marks.bits());
    (
        marks,
        trial
            .machine
            .configuration(&mut renderer)
            .spans
            .iter()
            .filter(|span| span.role == Role::Annotation)
            .count(),
    )
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_folded_name_hides_no_mark(picks in prop::collection::vec(0..4_usize, 60)) {
        for machine in lambda_machines().into_iter().chain(["submachine:cbv".to_owned()]) {
            let mut trial = Trial::start(&machine, "K (W I) omega (S K)");
            for (step, pick) in picks.iter().enumerate() {
                trial.step(*pick);
                let [folded, expanded] = [NameStyle::Folded, NameStyle::Expanded].map(|names| marks_shown(&trial, names));
                prop_assert_eq!(folded, expanded, "{} at step {}", machine, step + 1);
            }
        }
    }
}

#[test]
fn an_unabridged_trace_leaves_nothing_out() {
    let lambda = lambda_machines().into_iter().map(|machine| {
        (machine, r"(\g. 9 (\y. g y) g) (\a_long_name_for_a_variable. 3 2 I a_long_name_for_a_variable) I")
    });
    let others =
        [("hopi", "nu a.(a<b<0>> | c<0> | d<0> | e<0> | a(X).X)"), ("uam", "let r = ref 1 in (r := 2; !r)")];
    for (machine, text) in lambda.chain(others.map(|(machine, text)| (machine.to_owned(), text))) {
        let mut trial = Trial::start(&machine, text);
        for pick in 0..120 {
            trial.step(pick / 7);
            let viewport = Viewport::new(Notation::UNABRIDGED_WIDTH, 1);
            let line: Line = trial
                .machine
                .configuration(&mut TermRenderer::new(Notation::default().unabridged(), viewport));
            assert!(
                !line.is_abridged() && line.spans.iter().all(|span| span.role != Role::Defined),
                "{machine}: {}",
                line.text()
            );
        }
    }
}

#[test]
fn names_that_look_alike_in_ascii_stay_apart_in_every_language() {
    let cases = [
        ("oam", r"\α. alpha α x₁ x_1", r"\alpha'. alpha alpha' x&#x2081; x_1"),
        ("hopi", "νμ.(mu<0> | μ<α>)", "nu mu'.(mu<0> | mu'<&alpha;>)"),
        ("uam", r"\alpha. \α. alpha + α", r"\alpha. \alpha'. alpha + alpha'"),
    ];
    for (machine, text, expected) in cases {
        let result = |text: &str| {
            let mut trial = Trial::start(machine, text);
            assert!(trial.finish(1000));
            trial.answer().print(PrintStyle::Ascii).unwrap()
        };
        assert_eq!([result(text), result(expected)], [expected; 2]);
    }
}

#[test]
fn the_screen_in_ascii_reads_back_as_the_term() {
    let read = |text: &str| {
        lambda::read(&Source::new("test", text), &Reading::default()).unwrap().items.remove(0).value
    };
    let text = r"\α x₁. \alpha x_1. α alpha x₁ x_1 β beta Ω";
    for machine in ["ndam", "dam", "oam", "lhe", "dgoim", "dgoim-jump"] {
        let mut renderer = TermRenderer::new(
            Notation { charset: Charset::Ascii, ..Notation::default() },
            Viewport::new(200, 2),
        );
        let shown =
            Trial::start(machine, text).machine.draw(PaneId::TERM, None, &mut renderer).lines[0].text();
        assert_eq!(read(&shown), read(text), "{machine}: {shown}");
    }
}
