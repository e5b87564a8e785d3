use proptest::prelude::*;

use crate::machine::TooBig;
use crate::machine::iam::tests::{parse, shown, terms_with_substitutions};
use crate::machine::testing::{Plain, Trial, seeded};
use crate::syntax::lambda::{Node, NodeId, Term};

/// A frame of a head context, as text in which every binder has a name of its own.
#[derive(Clone)]
enum Written {
    Application(String),
    Lambda(String),
    Substitution(String, String),
}

/// Splits a subterm into its head context, outermost first, and its head.
fn split(term: &Term, mut id: NodeId, mut scope: Vec<String>) -> (Vec<Written>, String) {
    let mut frames: Vec<Written> = Vec::new();
    loop {
        let name = format!("v{}_", id.number());
        let text = |id: NodeId| {
            let (frames, head) = split(term, id, scope.clone());
            plug(&frames, &head)
        };
        let (frame, inner) = match term.node(id) {
            Node::Var(index, _) => return (frames, scope[scope.len() - 1 - index.0 as usize].clone()),
            Node::Free(name) => return (frames, term.symbols().text(name).to_string()),
            Node::App(function, argument) => (Written::Application(text(argument)), function),
            Node::Lam(_, body) => (Written::Lambda(name.clone()), body),
            Node::Sub { body, argument, .. } => (Written::Substitution(name.clone(), text(argument)), body),
        };
        scope.extend((!matches!(frame, Written::Application(_))).then_some(name));
        frames.push(frame);
        id = inner;
    }
}

fn plug(frames: &[Written], head: &str) -> String {
    frames.iter().rev().fold(head.to_owned(), |inner, frame| match frame {
        Written::Application(argument) => format!("({inner} {argument})"),
        Written::Lambda(name) => format!("(\\{name}. {inner})"),
        Written::Substitution(name, content) => format!("({inner}[{name} <- {content}])"),
    })
}

/// Every reduct, in order, by the three rules applied to text.
fn reducts(term: &Term) -> Vec<(&'static str, String)> {
    let (frames, head) = split(term, term.root(), Vec::new());
    let mut reducts: Vec<(&'static str, String)> = Vec::new();
    for (at, frame) in frames.iter().enumerate() {
        let mut rest = frames.clone();
        rest.remove(at);
        match frame {
            Written::Application(argument) => {
                let function =
                    rest[at..].iter_mut().find(|frame| !matches!(frame, Written::Substitution(..)));
                if let Some(function) = function
                    && let Written::Lambda(name) = function.clone()
                {
                    *function = Written::Substitution(name, argument.clone());
                    reducts.push(("dB", plug(&rest, &head)));
                }
            }
            Written::Substitution(name, content) if *name == head => {
                reducts.push(("ls", plug(&frames, content)))
            }
            Written::Substitution(name, _) if !plug(&rest[at..], &head).contains(name) => {
                reducts.push(("gc", plug(&rest, &head)));
            }
            _ => {}
        }
    }
    reducts.sort_by_key(|(rule, _)| ["dB", "ls", "gc"].iter().position(|name| name == rule));
    reducts
}

fn check_step(trial: &mut Trial, pick: usize) {
    let expected = reducts(&parse(&shown(trial)));
    assert_eq!(trial.machine.moves(usize::MAX).len(), expected.len(), "at {}", shown(trial));
    if let Some(rule) = trial.step(pick) {
        let (expected_rule, reduct) = &expected[pick % expected.len()];
        assert_eq!((&*rule, parse(&shown(trial))), (*expected_rule, parse(reduct)));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_moves_are_the_redexes_in_order(
        text in terms_with_substitutions(),
        picks in prop::collection::vec(0..60_usize, 10),
    ) {
        let mut trial = Trial::start("lhe", &text);
        picks.into_iter().for_each(|pick| check_step(&mut trial, pick));
    }
}

#[test]
fn a_long_run_that_collects_its_garbage_stays_small() {
    let mut trial = Trial::start("lhe", r"\a. 9 2 (\x. K x a) (a a)");
    while let Some(last) = trial.machine.moves(usize::MAX).len().checked_sub(1) {
        match trial.counts.steps % 500 {
            0 => check_step(&mut trial, last),
            _ => drop(trial.step(last)),
        }
    }
    assert!(trial.counts.steps > 4_000 && trial.counts.peak_size < 300, "{}", trial.counts.peak_size);
    assert_eq!(Plain::from_answer(&trial.answer()).to_string(), r"(\x0. (x0 x0))");
}

#[test]
fn a_deep_argument_is_not_copied() {
    let mut trial = Trial::start("lhe", "10000 I z");
    assert!(trial.finish(100_000));
    assert!(trial.counts.peak_size < 100_000, "{}", trial.counts.peak_size);
    assert_eq!(Plain::from_answer(&trial.answer()), Plain::Free("z".to_owned()));
}

#[test]
fn a_result_is_measured_before_it_is_built() {
    let doubling = |count: usize| {
        let mut trial = Trial::start("lhe", &format!("(z x){}[x <- y]", "[x <- x x]".repeat(count)));
        assert!(trial.finish(1));
        trial.machine
    };
    assert_eq!(doubling(100).answer(u64::MAX), Err(TooBig));
    assert_eq!(doubling(3).answer(16), Err(TooBig));
    assert!(doubling(3).answer(17).is_ok());
}

#[test]
fn each_redex_is_offered_and_the_first_is_previewed() {
    let mut trial = Trial::start("lhe", r"(\x. (\y. x x) w) (\z. z)");
    let views = [0, 1, 1, 0].map(|pick| {
        let view = trial.view(60, 4);
        trial.step(pick);
        view
    });
    insta::assert_snapshot!(views.join("\n"));
}
