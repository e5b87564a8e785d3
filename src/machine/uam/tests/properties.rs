//! Random programs, against the plain interpreter and against the machine's own promises.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rustc_hash::FxHashMap;

use super::super::net::EdgeId;
use super::super::operations::REWRITES;
use super::super::steps::Uam;
use super::generator::{Generator, TYPES, Type};
use super::plain::{Interpreter, Stop};
use super::{finish, finish_from, run, started, term_of};
use crate::machine::testing::{Trial, seeded};
use crate::machine::{DynMachine, Halt, StopConditions};
use crate::syntax::{PrintStyle, Reading, Source, spartan};
use crate::view::{Notation, PaneId, TermRenderer, Viewport};

/// By a plain walk from the root: the links into each edge.
fn inputs(machine: &Uam) -> FxHashMap<EdgeId, u32> {
    let mut inputs: FxHashMap<EdgeId, u32> = FxHashMap::default();
    let mut pending: Vec<EdgeId> = machine.net.edge(EdgeId::ROOT).targets().collect();
    while let Some(id) = pending.pop() {
        if *inputs.entry(id).and_modify(|count| *count += 1).or_insert(1) == 1 {
            pending.extend(machine.net.edge(id).targets());
        }
    }
    inputs
}

fn dice() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..1_000_000_usize, 900).no_shrink()
}

#[test]
fn the_machine_agrees_with_a_plain_interpreter_on_every_operation() {
    let taken: std::cell::RefCell<FxHashMap<String, u64>> = Default::default();
    let agrees = |dice: Vec<usize>| {
        let program = Generator::new(&dice).program(5);
        let mut interpreter = Interpreter::default();
        let expected = interpreter.run(&program);
        prop_assume!(expected != Err(Stop::TooLong));
        let source = Source::new("test", &program.to_string());
        let reprinted =
            spartan::read(&source, &Reading::default()).unwrap().items[0].value.print(PrintStyle::Unicode);
        for text in [source.text(), &reprinted] {
            let mut trial = Trial::start("uam", text);
            let result = finish(&mut trial).ok();
            prop_assert_eq!(result.is_some(), expected.is_ok(), "{}", text);
            if let Some(data) = expected.as_ref().ok().and_then(|value| value.as_data()) {
                prop_assert_eq!(result, Some(data), "{}", text);
            }
            prop_assert_eq!(trial.reductions(), interpreter.reductions, "{}", text);
            for (rule, count) in trial.machine.rules().iter().zip(&trial.counts.by_rule) {
                *taken.borrow_mut().entry(rule.name.to_string()).or_default() += count;
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(600)).run(&dice(), agrees).unwrap();
    // The interpreter has no edges for `stat` to count.
    for rewrite in REWRITES.iter().filter(|rewrite| rewrite.name != "stat") {
        assert!(taken.borrow()[rewrite.name] >= 10, "{} was hardly tried", rewrite.name);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_function_that_is_read_back_prints_and_behaves_the_same(dice in dice()) {
        let mut generator = Generator::new(&dice);
        // A continuation of the whole program would differ in the context that calls the function.
        generator.has_control = false;
        let function = generator.term(Type::Function, 4).to_string();
        prop_assume!(!function.contains("rec") && !function.contains("choose"));
        let value = run(&function);
        prop_assume!(value.as_ref().is_ok_and(|value| value.contains('\\')));
        let (value, used) = (value.unwrap(), |f: &str| run(&format!("let f = {f} in (f 1, (f 2, snd (abs f)))")).ok());
        prop_assert_eq!(run(&value), Ok(value.clone()), "{}", function);
        prop_assert_eq!(used(&value), used(&function), "{}", function);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_term_after_any_reduction_runs_on_as_the_state_does(dice in dice()) {
        let program = Generator::new(&dice).program(4);
        let expected = Interpreter::default().run(&program);
        prop_assume!(expected.as_ref().map_or_else(|stop| *stop == Stop::Stuck, |value| value.as_data().is_some()));
        let expected = expected.ok().and_then(|value| value.as_data());
        let (mut trial, mut turn, mut printed): (Trial, usize, u64) = (Trial::start("uam", &program.to_string()), 0, u64::MAX);
        loop {
            if std::mem::replace(&mut printed, trial.reductions()) != printed && printed < 25 {
                let term = term_of(&trial);
                let mut again = Trial::start("uam", &term);
                prop_assert_eq!(&term_of(&again), &term);
                prop_assert_eq!(&finish_from(&mut again, turn).ok(), &expected, "{} became {}", program, term);
            }
            let Some(rule) = trial.step(turn) else { break };
            turn += usize::from(rule.starts_with("choose"));
        }
    }

    #[test]
    fn the_size_and_every_count_of_uses_are_exact(dice in dice()) {
        let text = format!(r"let f = \u. {} in f () + f ()", Generator::new(&dice).program(4));
        let (mut machine, mut counts) = started(&text);
        while counts.steps < 300 && machine.run(3, &StopConditions::NONE, &mut counts) != Halt::End {
            // A cycle counts until it is collected.
            if text.contains(":=") || counts.steps % 50 == 0 {
                machine.collect();
            }
            let inputs = inputs(&machine);
            prop_assert_eq!(inputs.len() as u64, machine.size(), "{}", text);
            prop_assert!(inputs.iter().all(|(id, count)| machine.net.edge(*id).inputs == *count), "{text}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_state_can_be_drawn_anywhere(dice in dice()) {
        let mut generator = Generator::new(&dice);
        let program = TYPES.get(dice[0] % 14).map(|wanted| generator.term(*wanted, 4));
        let mut trial = Trial::start("uam", &program.unwrap_or_else(|| generator.program(3)).to_string());
        for numbers in dice.chunks(3).take(40) {
            trial.view(numbers[0] % 70, numbers[1] % 12);
            let far = [i64::MIN, 2, i64::MAX][numbers[2] % 3];
            let mut renderer = TermRenderer::new(Notation::default(), Viewport { scroll: far, pan: far, ..Viewport::new(20, 3) });
            trial.machine.draw(PaneId(numbers[1] % 4), None, &mut renderer);
            if trial.step(numbers[2]).is_none() {
                break;
            }
        }
    }
}
