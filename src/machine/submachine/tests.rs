use proptest::prelude::*;

use crate::machine::testing::{Plain, Trial, closed_terms, seeded};
use crate::machine::{Ending, TooBig};
use crate::view::{Notation, TermRenderer, Viewport};

fn start(strategy: &str, text: &str) -> Trial {
    Trial::start(&format!("submachine:{strategy}"), text)
}

/// Each step's name, and the term after it.
fn steps(strategy: &str, text: &str) -> String {
    let mut trial = start(strategy, text);
    let step = || {
        let rule = trial.step(0)?;
        let mut renderer = TermRenderer::new(Notation::default(), Viewport::new(100, 1));
        Some(format!("{rule:4} {}\n", trial.machine.configuration(&mut renderer).text()))
    };
    std::iter::from_fn(step).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn by_value_it_agrees_with_plain_substitution(term in closed_terms(), strategy in "r?cbv") {
        let expected = term.normalise(&strategy);
        prop_assume!(expected.is_some());
        let mut trial = start(&strategy, &term.to_string());
        prop_assert!(trial.finish(100_000));
        prop_assert_eq!(Some((Plain::from_answer(&trial.answer()), trial.reductions())), expected);
    }

    #[test]
    fn a_run_predicts_the_length_of_the_dgoim_run(term in closed_terms(), strategy in "need|r?cbv") {
        /// How many steps of the graph machine simulate each of 2.1 to 2.10.
        const SIMULATED_BY: [u64; 10] = [2, 4, 2, 4, 4, 1, 3, 4, 1, 2];
        let mut trial = start(&strategy, &term.to_string());
        prop_assume!(trial.finish(2_000));
        let predicted: u64 = trial.counts.by_rule.iter().zip(SIMULATED_BY).map(|(count, each)| count * each).sum();
        let mut graph = Trial::start(&format!("dgoim:{strategy}"), &term.to_string());
        prop_assert!(graph.finish(10_000));
        prop_assert_eq!((graph.counts.steps, graph.reductions()), (predicted + 1, trial.reductions()));
        prop_assert_eq!(graph.answer(), trial.answer());
    }

    #[test]
    fn by_need_it_finds_an_equal_value_in_no_more_reductions_than_by_name(term in closed_terms()) {
        let (Some((_, by_name)), Some((normal, _))) = (term.normalise("cbn"), term.normalise("normal")) else {
            return Err(TestCaseError::reject("a long run"));
        };
        let mut trial = start("need", &term.to_string());
        prop_assert!(trial.finish(100_000));
        prop_assert!(trial.reductions() <= by_name);
        prop_assert_eq!(Plain::from_answer(&trial.answer()).normalise("normal").map(|run| run.0), Some(normal));
    }
}

#[test]
fn figure_2_2_of_the_thesis() {
    insta::assert_snapshot!(
        ["need", "cbv", "rcbv"].map(|strategy| steps(strategy, r"(\x.x) ((\y.y) (\z.z))")).join("\n")
    );
}

#[test]
fn substitutions_around_a_function_stay_outside_the_new_one() {
    let run = steps("need", r"(\a b c. a) (\x.x) y z");
    assert_eq!(run.lines().last(), Some("2.10 ⟦λx. x⟧[c←z][b←y][a←λx. x]"));
}

#[test]
fn a_written_substitution_is_a_redex() {
    assert_eq!(steps("cbv", r"(x x)[x <- \y.y]"), steps("cbv", r"(\x. x x) (\y.y)"));
}

#[test]
fn a_free_variable_is_stuck_and_named() {
    let mut trial = start("need", r"(\x. x w) z");
    assert_eq!(trial.trace(99), "2.1 2.2 2.1 2.9");
    assert_eq!(trial.machine.ending(), Ending::Stuck("stuck on the free variable z".to_owned()));
}

#[test]
fn a_result_is_measured_before_it_is_built() {
    let mut trial = start("cbv", r"60 (\x.\p.p x x) (\y.y)");
    assert!(trial.finish(10_000));
    assert_eq!(trial.machine.answer(u64::MAX), Err(TooBig));
}

#[test]
fn each_of_many_binders_is_found() {
    let binders: String = (0..40).map(|at| format!("x{at} ")).collect();
    let arguments: String = (0..40).map(|at| format!("free{at} ")).collect();
    for at in 0..40 {
        let mut trial = start("need", &format!(r"(\{binders}. x{at}) {arguments}"));
        assert!(trial.finish(999));
        assert_eq!(trial.machine.ending(), Ending::Stuck(format!("stuck on the free variable free{at}")));
    }
}

#[test]
fn the_window_on_screen() {
    let mut trial = start("need", r"(\x. x x) ((\y. y) (\z. z))");
    let views = [1, 2, 5].map(|count| {
        trial.trace(count);
        trial.view(60, 4)
    });
    insta::assert_snapshot!(views.join("\n"));
}
