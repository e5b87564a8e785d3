use proptest::prelude::*;

use crate::machine::testing::{Plain, Trial, normalising, open_terms, seeded};
use crate::machine::{Ending, Halt, StopConditions, TooBig};
use crate::syntax::PrintStyle;
use crate::view::{Notation, PaneId, TermRenderer, Viewport};

const STRATEGIES: [&str; 6] = ["normal", "cbn", "weak", "head", "ihead", "rcbv"];

/// Takes the named steps, each of which must be on offer.
fn follow(trial: &mut Trial, steps: &str) {
    for name in steps.split_whitespace() {
        let moves = trial.machine.moves(usize::MAX);
        let position =
            moves.iter().position(|offered| trial.machine.rules()[offered.rule.number()].name == name);
        trial.step(position.unwrap_or_else(|| panic!("{name} is not on offer:\n{}", trial.view(60, 4))));
    }
}

fn result(trial: &Trial) -> String {
    trial.answer().print(PrintStyle::Unicode).unwrap()
}

fn pane(trial: &Trial, pane: usize, viewport: Viewport) -> Vec<String> {
    let content =
        trial.machine.draw(PaneId(pane), None, &mut TermRenderer::new(Notation::default(), viewport));
    content.lines.iter().map(|line| line.text()).collect()
}

/// The whole Term pane, as one row.
fn shown_term(trial: &Trial) -> String {
    pane(trial, 0, Viewport::new(4000, 2)).remove(0)
}

#[test]
fn the_papers_worked_run() {
    let mut trial = Trial::start("oam", r"(\x. x (\y. x)) (\x. x) z");
    follow(&mut trial, "O2 O7 O10 O1 O1 O3 O1 O7 O9 O2 O3 O7 O11 O8 O10 O8 O11 O6 O21 O24 O1 O4 O2 O3 O4 O5");
    insta::assert_snapshot!(trial.view(70, 3));
    assert_eq!(
        trial.trace(99),
        "O19 O15 O17 O14 O3 O5 O20 O11 O8 O11 O8 O10 O1 O4 O4 O5 O19 O15 O14 O6 O24 O4 O5 O14 O6 O24 O4 O3 O4 \
         O5 O19 O18 O20 O11 O8 O12"
    );
    assert_eq!(result(&trial), "λx. x");
}

#[test]
fn a_lambda_under_an_environment_is_a_weak_normal_form() {
    let mut trial = Trial::start("oam:cbn", r"(\x. \y. w) z");
    assert_eq!(trial.trace(99), "O1 O6 O24 O4 O8 O12");
    assert_eq!(trial.machine.ending(), Ending::Done("weak head normal form".to_owned()));
    assert_eq!(result(&trial), "λy. w");
}

#[test]
fn a_tried_lambda_behind_a_variable_still_makes_a_redex() {
    let mut trial = Trial::start("oam", r"(\x. (\y. y z) x) (\w. w)");
    follow(&mut trial, "O2 O3 O7 O11 O8 O10 O1 O6 O24 O4 O2 O5 O20 O10");
    insta::assert_snapshot!(trial.view(60, 3));
    assert!(trial.finish(99));
    assert_eq!(result(&trial), "z");
}

#[test]
fn krivines_machine_pushes_grabs_and_looks_up() {
    let mut trial = Trial::start("kam", r"(\x y. x) (\z. z) omega a");
    assert_eq!(trial.trace(7), "push push push grab grab lookUp skip");
    insta::assert_snapshot!(trial.view(50, 3));
    assert_eq!(trial.trace(99), "fetch open grab lookUp fetch open");
    assert_eq!(Trial::start("kam", "16 2 I z").finished(), Trial::start("kam", "z").finished());
}

#[test]
fn the_dam_undoes_every_step() {
    let mut trial = Trial::start("dam", r"(\x. \y. x) z");
    assert_eq!(trial.trace(12), "D1 D6 D4 D3 D5 D18 D15 D5 D21 D12 D7 D23");
    insta::assert_snapshot!(trial.view(70, 5));
    assert_eq!(trial.trace(99), "D21 D26 D21 D12 D7 D11 D7 D10 D7 D13");
}

#[test]
fn a_definition_stays_folded_until_it_is_reduced() {
    for machine in ["oam", "dam"] {
        let mut trial = Trial::start(machine, "d = I z\nw K d");
        assert!(trial.finish(999));
        assert_eq!(shown_term(&trial), "w K z");
    }
}

#[test]
fn a_reduction_underlines_what_it_changed() {
    for machine in ["oam", "dam"] {
        let mut trial = Trial::start(machine, r"w ((\x. x x) z)");
        while trial.reductions() == 0 {
            trial.step(0);
        }
        assert_eq!(pane(&trial, 0, Viewport::new(20, 2)), ["w (z z)", "  ┄┄┄┄┄"]);
    }
}

#[test]
fn long_runs_survive_collections() {
    let mut oam = Trial::start("oam", "14 2");
    assert!(oam.finish(600_000));
    assert_eq!(oam.answer(), Trial::start("oam", "16384").finished());
    assert_eq!(oam.machine.answer(1000), Err(TooBig));
    assert_eq!(Trial::start("dam", "pow 3 4").finished(), Trial::start("oam", "81").finished());
}

impl Trial {
    fn finished(mut self) -> crate::machine::Answer {
        assert!(self.finish(10_000_000));
        self.answer()
    }
}

#[test]
fn deep_terms_and_long_environments_are_read_back() {
    const DEPTH: usize = 20_000;
    let lets: String = (1..DEPTH).map(|at| format!("x{at} = x{}; ", at - 1)).collect();
    let uses = format!("x{} x0 ", DEPTH - 1).repeat(DEPTH / 2);
    let answer = Trial::start("oam:cbn", &format!(r"let x0 = z; {lets} in \y. y {uses}")).finished();
    assert!(answer == Trial::start("oam:cbn", &format!(r"\y. y {}", "z ".repeat(DEPTH))).finished());
}

#[test]
fn a_growing_state_passes_the_size_limit() {
    for machine in ["oam", "dam"] {
        for term in [r"(\x. x x x) (\x. x x x)", "omega"] {
            let mut trial = Trial::start(machine, term);
            let stops = StopConditions { size_above: 200, ..StopConditions::NONE };
            assert_eq!(
                trial.machine.run(1_000_000, &stops, &mut trial.counts),
                Halt::Size,
                "{machine} {term}"
            );
        }
    }
}

#[test]
fn a_look_up_that_is_too_long_to_draw_is_left_out() {
    let lets: String = (1..9_000).map(|at| format!("x{at} = w; ")).collect();
    let mut trial = Trial::start("oam:cbn", &format!(r"let x0 = z; {lets} in \y. y x0 x8999"));
    assert!(trial.finish(99_000));
    assert_eq!((shown_term(&trial), result(&trial)), ("λy. y … w".to_owned(), "λy. y z w".to_owned()));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_strategy_agrees_with_plain_substitution(term in open_terms()) {
        let expected: Option<Vec<(Plain, u64)>> = STRATEGIES.iter().map(|strategy| term.normalise(strategy)).collect();
        prop_assume!(expected.is_some());
        for (strategy, expected) in STRATEGIES.into_iter().zip(expected.unwrap()) {
            for machine in ["oam", "dam"] {
                let mut trial = Trial::start(&format!("{machine}:{strategy}"), &term.to_string());
                prop_assert!(trial.finish(5_000_000));
                prop_assert_eq!(&(Plain::from_answer(&trial.answer()), trial.reductions()), &expected);
            }
        }
    }

    #[test]
    fn kam_is_call_by_name((term, expected) in normalising(open_terms(), "cbn")) {
        let mut trial = Trial::start("kam", &term.to_string());
        prop_assert!(trial.finish(100_000));
        prop_assert_eq!((Plain::from_answer(&trial.answer()), trial.reductions()), expected);
    }

    #[test]
    fn any_choices_reach_the_normal_form(
        (term, (expected, _)) in normalising(open_terms(), "normal"),
        picks in prop::collection::vec(0..6_usize, 300),
    ) {
        for machine in ["oam", "dam"] {
            let mut trial = Trial::start(machine, &term.to_string());
            picks.iter().for_each(|&pick| drop(trial.step(pick)));
            // The OAM searches on from where it is, so a choice can leave it inside a loop for good.
            prop_assume!(trial.finish(20_000));
            prop_assert_eq!(&Plain::from_answer(&trial.answer()), &expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn the_term_shown_changes_only_by_one_reduction(term in open_terms(), picks in prop::collection::vec(0..6_usize, 40)) {
        let read = |text: &str| {
            let mut unreduced = Trial::start("oam:cbn", &format!(r"\unused. {text}"));
            unreduced.finish(9);
            let Plain::Lam(body) = Plain::from_answer(&unreduced.answer()) else { unreachable!() };
            *body
        };
        for machine in ["oam", "dam", "kam"] {
            let (mut trial, mut before) = (Trial::start(machine, &term.to_string()), term.clone());
            for &pick in &picks {
                let reductions = trial.reductions();
                trial.step(pick);
                let after = read(&shown_term(&trial));
                match trial.reductions() > reductions {
                    true => prop_assert!(before.reducts(crate::machine::testing::Order::of("normal")).contains(&after)),
                    false => prop_assert_eq!(&after, &before),
                }
                prop_assert_eq!(&Plain::from_answer(&trial.answer()), &after);
                before = after;
                trial.view(pick, pick / 2);
                for at in 0..trial.machine.panes().len() {
                    pane(&trial, at, Viewport { scroll: [i64::MIN, 3, i64::MAX][pick % 3], ..Viewport::new(20, 2) });
                }
            }
        }
    }
}
