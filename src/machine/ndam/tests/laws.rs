//! The machines against reduction relations that are written without them.

use std::collections::BTreeSet;
use std::rc::Rc;

use proptest::prelude::*;

use super::processes::{self, Process};
use crate::machine::ndam::substitution::Thresholds;
use crate::machine::ndam::{Calculus, Derived, built_in_rules};
use crate::machine::testing::{Order, Plain, Trial, open_terms, seeded};
use crate::machine::{Answer, DynMachine, ExploreLimits, RuleKind, StepCounts, StopConditions, TermNumber};
use crate::machine::{Depth, MachineSpec, catalogue};
use crate::syntax::PrintStyle;

const STRATEGIES: [&str; 8] = ["normal", "cbn", "weak", "head", "ihead", "rcbv", "cbv", "applicative"];
const LIMITS: ExploreLimits = ExploreLimits { terms: 1000, nodes: 100_000, steps: 1_000_000 };

/// Terms, each as a text that is the same up to α.
type Shapes = BTreeSet<String>;

/// On most texts the thresholds are tiny, so that closures are everywhere. The rest get the usual ones.
fn start(machine: &str, text: &str) -> Trial {
    thread_local! {
        static TINY: Vec<Rc<Derived>> =
            built_in_rules().map(|rules| Rc::new(Derived::of(Calculus::derive_with(&rules, Thresholds::TINY).unwrap()))).collect();
    }
    if text.len().is_multiple_of(4) {
        return Trial::start(machine, text);
    }
    let (name, strategy) = catalogue::split_name(machine);
    let spec = TINY.with(|specs| specs.iter().find(|spec| spec.name() == name).unwrap().clone());
    Trial::start_on(&*spec, strategy, Depth::default(), text)
}

fn shape(answer: &Answer) -> String {
    match answer {
        Answer::Printed { ascii, .. } => Process::parse(ascii).shape(&[]),
        _ => Plain::from_answer(answer).to_string(),
    }
}

fn current(machine: &dyn DynMachine) -> String {
    shape(&machine.answer(u64::MAX).unwrap())
}

/// What the machine can reach from here by any choice of forward steps.
fn ahead(machine: &dyn DynMachine, found: &mut Shapes) {
    for offered in machine.moves(usize::MAX) {
        let mut next = machine.fork();
        next.take(offered, &StopConditions::NONE, &mut StepCounts::new(machine));
        match machine.rules()[offered.rule.number()].kind {
            RuleKind::Reduction => drop(found.insert(current(&*next))),
            RuleKind::Retreat => {}
            _ => ahead(&*next, found),
        }
    }
}

/// The explorer finds the same reducts, and its routes lead to them from this very state.
fn check_routes(states: &[Box<dyn DynMachine>], expected: &Shapes) {
    let (mut reductions, mut found) = (states[states.len() - 1].reductions(LIMITS).unwrap(), Vec::new());
    reductions.reducts(TermNumber::START, &mut found).unwrap();
    let numbers: BTreeSet<TermNumber> = found.into_iter().collect();
    assert_eq!(numbers.len(), expected.len());
    for number in numbers {
        let (route, wanted) = (reductions.route(&[number]), shape(&reductions.answer(number)));
        assert!(route.undo == 0 || route.undo as usize == states.len() - 1);
        let mut machine = states[states.len() - 1 - route.undo as usize].fork();
        for chosen in route.moves {
            assert!(machine.moves(usize::MAX).contains(&chosen));
            machine.take(chosen, &StopConditions::NONE, &mut StepCounts::new(&*states[0]));
        }
        assert!(expected.contains(&wanted) && current(&*machine) == wanted);
    }
}

/// One search with random choices. Whenever it is back at the root, all the reducts are still in reach.
fn check_search(machine: &str, text: &str, expected: &Shapes, picks: &[usize]) {
    let mut trial = start(machine, text);
    let (mut depth, mut states): (usize, Vec<Box<dyn DynMachine>>) = (0, vec![trial.machine.fork()]);
    for pick in picks.iter().cycle().take(100_000) {
        match &*trial.step(*pick).unwrap() {
            _ if trial.reductions() == 1 => return assert!(expected.contains(&current(&*trial.machine))),
            "nf" => return assert_eq!(*expected, Shapes::new()),
            "init" | "tau" => {}
            name if name.starts_with('-') => depth -= 1,
            _ => depth += 1,
        }
        if depth == 0 && trial.counts.steps < 60 {
            let mut found = Shapes::new();
            ahead(&*trial.machine, &mut found);
            assert_eq!(found, *expected);
        }
        states.push(trial.machine.fork());
        if states.len() == 2 + picks[0] {
            check_routes(&states, expected);
        }
    }
    panic!("the search does not end");
}

fn by_value(term: &Plain) -> Vec<Plain> {
    match term {
        Plain::Lam(body) => by_value(body).into_iter().map(Plain::lam).collect(),
        Plain::App(t, s) => {
            let mut reducts =
                if let Plain::App(..) = **s { Vec::new() } else { term.reducts(&[Order::Beta]) };
            reducts.extend(by_value(t).into_iter().map(|t| Plain::app(t, (**s).clone())));
            reducts.extend(by_value(s).into_iter().map(|s| Plain::app((**t).clone(), s)));
            reducts
        }
        _ => Vec::new(),
    }
}

fn picks() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..12_usize, 23)
}

/// Follows a run, so that later searches start from terms that the machine itself has built.
fn check_processes(machine: &str, text: &str, picks: &[usize]) {
    let mut trial = start(machine, text);
    for reductions in 0..3 {
        let text = trial.answer().print(PrintStyle::AsciiSigns).unwrap();
        let expected: Shapes =
            Process::parse(&text).reducts().iter().map(|reduct| reduct.shape(&[])).collect();
        check_search(machine, &text, &expected, picks);
        while trial.reductions() == reductions {
            if trial.step(picks[trial.counts.steps as usize % picks.len()]).is_none() {
                return;
            }
        }
        assert!(expected.contains(&current(&*trial.machine)));
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn ndam_reaches_exactly_the_reducts(term in open_terms(), strategy in 0..8_usize, picks in picks()) {
        for strategy in ["normal", STRATEGIES[strategy]] {
            let expected: Shapes = term.reducts(Order::of(strategy)).iter().map(Plain::to_string).collect();
            check_search(&format!("ndam:{strategy}"), &term.to_string(), &expected, &picks);
        }
    }

    #[test]
    fn ndam_value_reaches_exactly_the_reducts(term in open_terms(), picks in picks()) {
        let expected: Shapes = by_value(&term).iter().map(Plain::to_string).collect();
        check_search("ndam-value", &term.to_string(), &expected, &picks);
    }

    #[test]
    fn hocore_reaches_exactly_the_reducts(text in processes::texts(false), picks in picks()) {
        check_processes("hocore", &text, &picks);
        check_processes("hocore-left", &text, &picks);
    }

    #[test]
    fn hopi_reaches_exactly_the_reducts(text in processes::texts(true), picks in picks()) {
        let read_back = current(&*start("hopi", &text).machine);
        prop_assert_eq!(read_back, Process::parse(&text).shape(&[]));
        check_processes("hopi", &text, &picks);
    }

    #[test]
    fn each_strategy_agrees_with_plain_substitution(term in open_terms(), strategy in 0..8_usize) {
        let expected = term.normalise(STRATEGIES[strategy]);
        prop_assume!(expected.is_some());
        let mut trial = start(&format!("ndam:{}", STRATEGIES[strategy]), &term.to_string());
        prop_assert!(trial.finish(1_000_000));
        prop_assert_eq!(Some((Plain::from_answer(&trial.answer()), trial.reductions())), expected);
    }
}
