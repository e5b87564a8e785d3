//! What every machine owes its reader.

use super::testing::Trial;
use super::{Answer, catalogue};
use crate::view::ascii;

#[test]
fn each_machine_has_a_key_that_can_be_spelt_in_ascii() {
    for blueprint in catalogue::all() {
        let key = Trial::start(blueprint.name(), "0").machine.key();
        assert!(!key.is_empty(), "{}", blueprint.name());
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
