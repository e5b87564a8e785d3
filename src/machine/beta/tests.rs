use proptest::prelude::*;

use super::strategy;
use crate::machine::testing::{Order, Plain, Trial, normalising, open_terms, seeded};
use crate::syntax::PrintStyle;

const DETERMINISTIC: [&str; 7] = ["normal", "applicative", "head", "ihead", "cbn", "cbv", "rcbv"];

fn reducts(trial: &Trial) -> Vec<Plain> {
    let reduct = |offered| {
        let mut next = trial.machine.fork();
        next.take_uncounted(offered).unwrap();
        Plain::from_answer(&next.answer(u64::MAX).unwrap())
    };
    trial.machine.moves(usize::MAX).into_iter().map(reduct).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_moves_are_the_redexes_in_the_order_of_the_text(mut term in open_terms(), picks in prop::collection::vec(0..5_usize, 6), is_weak: bool) {
        let (machine, order) = if is_weak { ("beta:weak", "weak") } else { ("beta", "normal") };
        let mut trial = Trial::start(machine, &term.to_string());
        for pick in picks {
            let expected = term.reducts(Order::of(order));
            prop_assert_eq!(&reducts(&trial), &expected);
            prop_assert_eq!(trial.machine.size(), term.size() as u64);
            term = expected.get(pick % expected.len().max(1)).filter(|next| next.size() < 300).unwrap_or(&term).clone();
            if Plain::from_answer(&trial.answer()) != term {
                trial.step(pick);
            }
        }
    }

    #[test]
    fn a_deterministic_law_agrees_with_plain_substitution(
        (strategy, (term, expected)) in prop::sample::select(&DETERMINISTIC[..]).prop_flat_map(|name| (Just(name), normalising(open_terms(), name))),
    ) {
        let mut trial = Trial::start(&format!("beta:{strategy}"), &term.to_string());
        while !trial.finish(1) {
            prop_assert!(trial.machine.moves(2).len() < 2);
        }
        prop_assert_eq!((Plain::from_answer(&trial.answer()), trial.reductions()), expected);
    }
}

#[test]
fn a_long_run_survives_collections() {
    let mut trial = Trial::start("beta:normal", "14 2");
    assert!(trial.finish(100_000));
    assert_eq!(trial.answer(), Trial::start("beta", "16384").answer());
}

#[test]
fn a_renaming_is_shown_and_explained() {
    let mut trial = Trial::start("beta", r"I ((\x y. x y) y) (K a)");
    trial.step(0);
    insta::assert_snapshot!(trial.view(60, 3));
    trial.step(0);
    assert_eq!(trial.answer().print(PrintStyle::Unicode).unwrap(), "(λy'. y y') ((λx y. x) a)");
}

#[test]
fn an_expression_is_respelt_or_refused_at_its_fault() {
    let read =
        |text: &str| strategy::parse(text).map(|(_, spelt)| spelt).map_err(|error| error.place.unwrap());
    assert_eq!(read(" (β ∪ ↘); left | ↓"), Ok("(beta|right);left|under".to_owned()));
    assert_eq!([read("beta; lft"), read("(beta"), read("beta left")], [Err(6..9), Err(5..5), Err(5..9)]);
    assert!(read(&"(".repeat(100_000)).is_err());
}
