use proptest::prelude::*;

use super::rewriting::{Change, Evaluation, Rewriting, RewritingRule};
use crate::machine::testing::{Plain, Trial, closed_terms, normalising, open_terms, seeded};
use crate::machine::{Answer, Describe, Ending, Halt, Machine, StepCounts, StopConditions, TooBig};
use crate::syntax::{DEFAULT_MAX_SIZE, PrintStyle, Reading, Source, lambda};

const FIGURE: &str = r"(\x.x) ((\y.y) (\z.z))";
const ALL: [&str; 5] = ["dgoim:need", "dgoim:cbv", "dgoim:rcbv", "dgoim-passes", "dgoim-jump"];

fn finished(machine: &str, text: &str) -> Trial {
    let mut trial = Trial::start(machine, text);
    assert!(trial.finish(5_000_000), "{machine} does not finish {text}");
    trial
}

fn result(machine: &str, text: &str) -> String {
    finished(machine, text).answer().print(PrintStyle::Unicode).unwrap()
}

fn count(trial: &Trial, name: &str) -> u64 {
    let rule = trial.machine.rules().iter().position(|rule| rule.name == name).unwrap();
    trial.counts.by_rule[rule]
}

#[test]
fn the_three_runs_of_the_thesis() {
    let trace = |machine: &str| Trial::start(machine, FIGURE).trace(100);
    assert_eq!(
        trace("dgoim:need"),
        "app D enter open lam beta C app D enter open lam beta C enter copy enter copy bounce"
    );
    assert_eq!(
        trace("dgoim:cbv"),
        "app D enter open lamBounce appArg app D enter open lamBounce appArg bounce appFun lam beta \
         C enter copy bounce appFun lam beta C enter copy bounce"
    );
    assert_eq!(
        trace("dgoim:rcbv"),
        "app app bounce appFun D enter open lam beta C enter copy bounce appFun D enter open lam beta \
         C enter copy bounce"
    );
}

#[test]
fn a_jump_saves_the_way_back() {
    let trace = |machine: &str| Trial::start(machine, r"(\f. f (\a.a)) (\x.x)").trace(100);
    let start = "app D enter lam app D C varLam";
    assert_eq!(
        trace("dgoim-passes"),
        format!("{start} -enter -D funArg enter lam C varLam -enter argFun D enter lamVar -C -D funArg")
    );
    assert_eq!(trace("dgoim-jump"), format!("{start} jump funArg enter lam C varLam jump funArg"));
}

#[test]
fn a_fixed_graph_gives_the_abstraction_as_the_source_has_it() {
    for machine in ["dgoim-passes", "dgoim-jump"] {
        assert_eq!(result(machine, r"(\x.\y. x y) (\z.z)"), "λy. x y");
        assert_eq!(result(machine, r"\y. x[x <- y]"), "λy. (λx. x) y");
    }
}

#[test]
fn explicit_substitutions_are_copied_with_their_box_and_unfolded() {
    let text = r"(\f. f (\a.a) (f (\b.\c.b))) (\x. (\y. y s)[s <- \k. x])";
    assert_eq!(result("dgoim:need", text), "λa. a");
    assert_eq!(result("dgoim:cbv", r"\x. (\y. s s)[s <- x (\k. x)]"), "λx y. x (λk. x) (x (λk. x))");
}

#[test]
fn a_free_variable_is_stuck_and_named() {
    for machine in ALL {
        let ending = finished(machine, r"(\x. x) far").machine.ending();
        assert_eq!(ending, Ending::Stuck("stuck on the free variable far".to_owned()));
    }
}

#[test]
fn a_result_too_big_to_unfold_is_refused() {
    let trial = finished("dgoim:cbv", r"60 (\x.\p.p x x) (\y.y)");
    assert!(trial.counts.peak_size < 2000);
    assert_eq!(trial.machine.answer(DEFAULT_MAX_SIZE), Err(TooBig));
    let small = finished("dgoim:cbv", r"2 (\x.\p.p x x) (\y.y)");
    let size = Plain::from_answer(&small.answer()).size() as u64;
    assert!(small.machine.answer(size).is_ok() && small.machine.answer(size - 1).is_err());
}

#[test]
fn a_long_run_frees_what_it_cannot_reach() {
    for machine in ["dgoim:need", "dgoim:cbv", "dgoim:rcbv"] {
        let mut trial = Trial::start(machine, "omega");
        assert!(!trial.finish(100_000));
        assert!(trial.counts.peak_size < 20, "{machine} grew to {}", trial.counts.peak_size);
        let text = r"(\k. 10 2 (\y. (k y)[u <- y][w <- k]) (\z.\s.z)) (\i.i)";
        assert_eq!(result(machine, text), "λz s. z");
    }
}

#[test]
fn an_unused_substitution_is_freed_even_in_an_argument_that_waits() {
    let peak_later = |argument: &str| {
        let mut trial = Trial::start("dgoim:need", &format!("omega ({argument})"));
        assert!(!trial.finish(20_000));
        trial.counts.peak_size = 0;
        assert!(!trial.finish(20_000));
        trial.counts.peak_size
    };
    assert_eq!(peak_later("2 (2[x <- 300])"), peak_later("2 2"));
}

#[test]
fn a_clone_is_untouched_by_rewrites_and_collections() {
    let mut trial = Trial::start("dgoim:need", r"9 2 (\y.y) (\z.z)");
    trial.finish(500);
    let mut clone = Trial { machine: trial.machine.fork(), counts: trial.counts.clone() };
    let before = trial.view(60, 12);
    assert!(trial.finish(1_000_000));
    assert_eq!(clone.view(60, 12), before);
    assert!(clone.finish(1_000_000));
    assert_eq!((clone.view(60, 12), clone.counts), (trial.view(60, 12), trial.counts));
}

#[test]
fn deep_terms_do_not_recurse() {
    const DEPTH: usize = 15_000;
    let left = format!(r"(\i. {}) (\x.x)", "i ".repeat(DEPTH));
    let right = format!(r"{DEPTH} (\x.x) (\y.y)");
    let under = format!(r"(\i. {} i) (\x.x)", r"\a.".repeat(DEPTH));
    for (machine, text) in
        [("dgoim:need", &right), ("dgoim:cbv", &left), ("dgoim:rcbv", &under), ("dgoim-jump", &right)]
    {
        let mut trial = Trial::start(machine, text);
        while trial.machine.run(DEPTH as u64 * 3, &StopConditions::NONE, &mut trial.counts) != Halt::End {
            assert!(trial.view(52, 10).len() < 8000);
        }
        assert!(matches!(trial.answer(), Answer::Lambda(_)));
    }
}

/// The free variable at the head of a weak head normal form.
fn head(term: &Plain) -> Option<&str> {
    match term {
        Plain::App(function, _) => head(function),
        Plain::Free(name) => Some(name),
        _ => None,
    }
}

fn check_size_and_collection(term: &str, evaluation: usize, steps: usize) {
    let text = format!(r"(\f. f f (f (g (g g))[g <- f][w <- f f]) (\y. y[u <- y f])) (\k. {term})[v <- 2]");
    let document = lambda::read(&Source::new("test", &text), &Reading::default()).unwrap();
    let evaluation = [Evaluation::ByNeed, Evaluation::FunctionFirst, Evaluation::ArgumentFirst][evaluation];
    let mut eager = Rewriting::new(&document.items[0].value, evaluation);
    let mut leisurely = Trial { counts: StepCounts::new(&eager), machine: Box::new(eager.clone()) };
    for _ in 0..steps {
        assert_eq!(eager.graph.len(), eager.graph.count_reachable());
        assert_eq!(Machine::size(&eager), leisurely.machine.size());
        let Some(rule) = RewritingRule::next(&eager) else { break };
        eager.step(rule.into()).unwrap();
        if let Some(Change { rule: RewritingRule::Copy, contraction: Some(copied), .. }) =
            eager.change.filter(|_| rule == RewritingRule::Copy)
        {
            eager.collect(copied);
        }
        leisurely.step(0);
        assert_eq!(leisurely.counts.last, Some(rule.id()));
    }
    assert_eq!(eager.answer(5000), leisurely.machine.answer(5000));
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn boxes_of_several_pages_are_copied_and_collected_exactly(term in closed_terms(), evaluation in 0..3_usize) {
        check_size_and_collection(&format!(r"(\large. {term}) (\u. k 2100 u)"), evaluation, 120);
    }
}

proptest! {
    #![proptest_config(seeded(160))]

    #[test]
    fn call_by_value_gives_the_plain_result_and_count(term in closed_terms()) {
        for strategy in ["cbv", "rcbv"] {
            prop_assume!(term.normalise(strategy).is_some());
            let expected = term.normalise(strategy).unwrap();
            let trial = finished(&format!("dgoim:{strategy}"), &term.to_string());
            prop_assert_eq!((Plain::from_answer(&trial.answer()), trial.reductions()), expected);
            prop_assert_eq!(count(&trial, "open"), count(&trial, "beta"));
        }
    }

    #[test]
    fn call_by_need_never_takes_more_steps_than_call_by_name((term, (by_name, steps)) in normalising(closed_terms(), "cbn")) {
        let trial = finished("dgoim:need", &term.to_string());
        prop_assert!(trial.reductions() <= steps);
        prop_assert_eq!(count(&trial, "open"), count(&trial, "beta"));
        let by_need = Plain::from_answer(&trial.answer());
        let normal_form = |term: &Plain| term.normalise("normal").map(|(result, _)| result);
        prop_assume!(normal_form(&by_name).is_some() && normal_form(&by_need).is_some());
        prop_assert_eq!(normal_form(&by_need), normal_form(&by_name));
    }

    #[test]
    fn the_size_is_exact_and_collecting_changes_nothing(term in closed_terms(), evaluation in 0..3_usize) {
        check_size_and_collection(&term.to_string(), evaluation, 400);
    }

    #[test]
    fn the_fixed_graph_machines_are_call_by_name((term, (by_name, steps)) in normalising(open_terms(), "cbn")) {
        let jumping = finished("dgoim-jump", &term.to_string());
        prop_assert_eq!(count(&jumping, "lam"), steps);
        match head(&by_name) {
            Some(name) => {
                prop_assert_eq!(jumping.machine.ending(), Ending::Stuck(format!("stuck on the free variable {name}")));
            }
            None => prop_assert!(matches!(jumping.machine.ending(), Ending::Done(_))),
        }
        let passing = finished("dgoim-passes", &term.to_string());
        prop_assert!(count(&passing, "lam") >= steps);
        prop_assert_eq!(passing.machine.ending(), jumping.machine.ending());
        prop_assert_eq!(passing.answer(), jumping.answer());
    }
}
