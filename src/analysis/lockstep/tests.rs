//! The papers' theorems, on random terms.

use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::{Agreement, Beside};
use crate::analysis::explore::{Equality, Graph};
use crate::analysis::{Limits, Request, Setup};
use crate::history::History;
use crate::machine::testing::{Plain, Trial, closed_terms, normalising, open_terms, seeded};
use crate::machine::{Depth, ExploreLimits, catalogue};
use crate::syntax::Source;
use crate::view::{Notation, TermRenderer, Viewport};

fn pair(first: &str, second: &str, text: &str) -> (History, Beside) {
    let (machine, strategy) = catalogue::split_name(first);
    let (machine, strategy) = (Some(machine.to_owned()), strategy.map(str::to_owned));
    let request = Request { machine, strategy, depth: Some(Depth::Fixed(2)), ..Request::default() };
    let setup = Setup::resolve(Source::new("test", text), &request, |_| Err(String::new())).unwrap();
    let start = (setup.read().unwrap().items[0].value)(&setup.settings);
    let beside =
        Beside::new(second, &setup, 0, &*start, Limits { max_steps: 20_000, ..Limits::default() }).unwrap();
    (History::new(start, u64::MAX), beside)
}

/// Takes the picked moves, and shows `watch` the second machine after each.
fn drive((mut history, mut beside): (History, Beside), picks: &[usize], mut watch: impl FnMut(&Beside)) {
    for &pick in picks {
        let moves = history.now().machine.moves(usize::MAX);
        if moves.is_empty() || history.now().machine.size() > 300 {
            return;
        }
        history.take(pick % moves.len(), moves[pick % moves.len()]);
        beside.catch_up(&history, Instant::now() + Duration::from_secs(600));
        watch(&beside);
    }
}

fn picks() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(prop_oneof![3 => Just(0), 1 => 0..6_usize], 60)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_papers_pairs_agree_throughout(open in open_terms(), closed in closed_terms(), picks in picks()) {
        let pairs = [
            ("beta", "ndam", &open), ("ndam", "beta", &open), ("dam", "oam", &open), ("oam", "dam", &open),
            ("oam:cbn", "kam", &open), ("kam", "oam:cbn", &open), ("submachine", "dgoim", &closed),
            ("submachine:cbv", "dgoim", &closed), ("dgoim:rcbv", "submachine", &closed),
        ];
        for (first, second, term) in pairs {
            drive(pair(first, second, &term.to_string()), &picks, |Beside { standing, .. }| {
                assert_eq!(standing.agreement, Agreement::Same, "{first} with {second} on {term}: {}", standing.verdict);
            });
        }
    }

    #[test]
    fn each_step_of_lhe_keeps_the_tokens_answer_and_makes_its_run_no_longer(
        (term, _) in normalising(open_terms(), "head"),
        picks in picks(),
    ) {
        let mut longest = u64::MAX;
        drive(pair("lhe", "iam", &term.to_string()), &picks[..20], |Beside { standing, .. }| {
            assert_eq!(standing.agreement, Agreement::Same, "{term}: {}", standing.verdict);
            assert!(standing.state.counts.steps <= longest);
            longest = standing.state.counts.steps;
        });
    }

    #[test]
    fn a_flipped_token_passes_through_the_same_states_backward(term in open_terms(), steps in 0..120_usize, depth in 0..3_u32) {
        let state = |trial: &Trial| {
            let mut renderer = TermRenderer::new(Notation::default().unabridged(), Viewport::new(1 << 16, 2));
            trial.machine.configuration(&mut renderer).text().replace(['↑', '↓'], "")
        };
        let mut trial = Trial::start_at_depth("iam", Depth::Fixed(depth), &format!("(v v)[v <- {term}]"));
        let mut passed: Vec<String> = vec![state(&trial)];
        while passed.len() <= steps && trial.step(0).is_some() {
            passed.push(state(&trial));
        }
        trial.machine = trial.machine.flipped().unwrap();
        while let Some(expected) = passed.pop() {
            prop_assert_eq!(state(&trial), expected);
            prop_assert_eq!(trial.step(0).is_some(), !passed.is_empty());
        }
    }

    #[test]
    fn the_machines_with_environments_reach_all_that_plain_reduction_does(term in open_terms()) {
        let graph = |machine: &str| {
            let limits = ExploreLimits { terms: 40, nodes: 20_000, steps: 300_000 };
            let graph = Graph::explore(Equality::Alpha, &*Trial::start(machine, &term.to_string()).machine, limits, |_| {}).unwrap();
            let code = |number| Plain::from_answer(&graph.reductions.answer(number)).to_string();
            let mut edges: Vec<(String, String)> =
                graph.terms().flat_map(|from| graph.reducts(from).iter().map(move |to| (from, *to))).map(|(from, to)| (code(from), code(to))).collect();
            edges.sort();
            graph.error.is_none().then_some(edges)
        };
        let plain = graph("beta");
        prop_assume!(plain.is_some());
        prop_assert_eq!(graph("dam"), plain.clone());
        prop_assert_eq!(graph("oam"), plain);
    }
}
