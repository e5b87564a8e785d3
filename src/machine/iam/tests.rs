use proptest::prelude::*;

use crate::machine::testing::{Plain, Trial, open_terms, seeded};
use crate::machine::{Answer, Depth, Head};
use crate::syntax::lambda::{self, Term};
use crate::syntax::{Prelude, Reading, Source};
use crate::view::{Notation, TermRenderer, Viewport};

pub(super) fn parse(text: &str) -> Term {
    lambda::read(&Source::new("test", text), &Reading { prelude: Prelude::None, ..Reading::default() })
        .unwrap()
        .items
        .remove(0)
        .value
}

/// Source for `term`, with each redex written as a substitution or not by the next bit of `coins`.
fn source(term: &Plain, depth: usize, coins: &mut u64) -> String {
    *coins = coins.rotate_right(1);
    match term {
        Plain::Var(index) => format!("x{}", depth - 1 - index),
        Plain::Free(name) => name.clone(),
        Plain::Lam(body) => format!("(\\x{depth}. {})", source(body, depth + 1, coins)),
        Plain::App(function, argument) => match &**function {
            Plain::Lam(body) if coins.is_multiple_of(4) => {
                format!("{}[x{depth} <- {}]", source(body, depth + 1, coins), source(argument, depth, coins))
            }
            _ => format!("({} {})", source(function, depth, coins), source(argument, depth, coins)),
        },
    }
}

pub(super) fn terms_with_substitutions() -> impl Strategy<Value = String> {
    (open_terms(), any::<u64>()).prop_map(|(term, mut coins)| source(&term, 0, &mut coins))
}

/// What the λ-IAM should say of a head normal form.
fn head_of(mut normal: &Plain, depth: Depth) -> Head {
    let (mut lambdas, mut arguments): (u64, u64) = (0, 0);
    while let Plain::Lam(body) = normal {
        (normal, lambdas) = (body, lambdas + 1);
    }
    while let Plain::App(function, _) = normal {
        (normal, arguments) = (function, arguments + 1);
    }
    let depth: u64 = if let Depth::Fixed(depth) = depth { depth.into() } else { lambdas };
    let Some(spare) = depth.checked_sub(lambdas) else { return Head::Abstraction };
    match normal {
        Plain::Var(index) => {
            Head::Bound { lambda: lambdas - 1 - *index as u64, arguments: arguments + spare }
        }
        _ => Head::Free { name: normal.to_string(), arguments: arguments + spare },
    }
}

/// The whole term of an `lhe` run, substitutions included, as it is shown.
pub(super) fn shown(trial: &Trial) -> String {
    trial.machine.configuration(&mut TermRenderer::new(Notation::default(), Viewport::new(100_000, 1))).text()
}

fn outcome(text: &str, depth: Depth) -> Option<Answer> {
    let mut trial = Trial::start_at_depth("iam", depth, text);
    trial.finish(100_000).then(|| trial.answer())
}

fn depths() -> impl Strategy<Value = Depth> {
    prop_oneof![(0..5_u32).prop_map(Depth::Fixed), Just(Depth::Auto)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_outcome_agrees_with_head_reduction(term in open_terms(), mut coins: u64, depth in depths()) {
        let normal = term.normalise("head");
        prop_assume!(normal.is_some());
        let expected = normal.map(|(normal, _)| Answer::Head(head_of(&normal, depth)));
        prop_assert_eq!(outcome(&source(&term, 0, &mut coins), depth), expected);
    }

    #[test]
    fn lhe_reaches_the_head_normal_form_in_as_many_reductions_by_any_route(
        term in open_terms(),
        picks in prop::collection::vec(0..9_usize, 0..40),
    ) {
        let expected = term.normalise("head");
        prop_assume!(expected.is_some());
        let mut trial = Trial::start("lhe", &term.to_string());
        for pick in picks {
            trial.step(pick);
        }
        prop_assert!(trial.finish(100_000));
        prop_assert_eq!(Some((Plain::from_answer(&trial.answer()), trial.reductions())), expected);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_step_of_lhe_leaves_the_outcome_unchanged(
        text in terms_with_substitutions(),
        picks in prop::collection::vec(0..9_usize, 8),
        depth in depths(),
    ) {
        let expected = outcome(&text, depth);
        prop_assume!(expected.is_some());
        let mut trial = Trial::start("lhe", &text);
        for pick in picks {
            if trial.step(pick).is_some() {
                prop_assert_eq!(&outcome(&shown(&trial), depth), &expected);
            }
        }
    }
}
