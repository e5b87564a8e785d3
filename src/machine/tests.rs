//! What every machine owes its reader.

use super::catalogue;
use super::testing::Trial;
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
