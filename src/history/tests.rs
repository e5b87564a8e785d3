use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::*;
use crate::machine::testing::{Trial, seeded};

const TERM: &str = r"(\x. x x) ((\y. y y) (\z. z)) ((\u. u) (2 2))";

fn history(machine: &str, text: &str) -> History {
    History::new(Trial::start(machine, text).machine, u64::MAX)
}

fn never() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

fn take(history: &mut History, pick: usize) -> Option<usize> {
    let moves = history.now().machine.moves(usize::MAX);
    let position = pick.checked_rem(moves.len())?;
    assert!(history.take(position, moves[position]));
    Some(position)
}

/// With a deadline that is always past, so that every way of being interrupted is met.
fn search(history: &mut History, target: SearchTarget) -> Found {
    let mut search = Search::new(history.step(), target);
    std::iter::repeat_with(|| search.resume(history, Instant::now()))
        .find(|found| *found != Found::NotYet)
        .unwrap()
}

fn view(state: &Snapshot) -> String {
    Trial { machine: state.machine.fork(), counts: state.counts.clone() }.view(60, 4)
}

/// The state reached by `path` from a fresh start, and at each step the number of moves and the size.
fn replayed(machine: &str, path: &[usize]) -> (Trial, Vec<(usize, u64)>) {
    let mut trial = Trial::start(machine, TERM);
    let mut passed: Vec<(usize, u64)> = Vec::new();
    for &position in path {
        passed.push((trial.machine.moves(usize::MAX).len(), trial.machine.size()));
        trial.step(position).unwrap();
    }
    (trial, passed)
}

#[derive(Clone, Debug)]
enum Gesture {
    Take(usize),
    Run(u64),
    Back(u64),
    Jump(usize),
}

fn gestures() -> impl Strategy<Value = Vec<Gesture>> {
    let gesture = prop_oneof![
        4 => (0..3_usize).prop_map(Gesture::Take),
        1 => (1..20_u64).prop_map(Gesture::Run),
        2 => (1..6_u64).prop_map(Gesture::Back),
        1 => (0..100_usize).prop_map(Gesture::Jump),
    ];
    prop::collection::vec(gesture, 1..40)
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The model keeps every visited path in full.
    #[test]
    fn the_zipper_agrees_with_plain_paths(machine in prop::sample::select(vec!["ndam", "oam"]), gestures in gestures()) {
        let mut history = history(machine, TERM);
        let mut path: Vec<usize> = Vec::new();
        let mut visited: Vec<(Node, Vec<usize>)> = vec![(history.cursor(), Vec::new())];
        for gesture in gestures {
            match gesture {
                Gesture::Take(pick) => path.extend(take(&mut history, pick)),
                Gesture::Run(steps) => for _ in 0..steps {
                    let planned = history.planned();
                    if history.forward(history.step() + 1, &[], 0, never()) == Pause::Reached {
                        path.push(planned);
                        visited.push((history.cursor(), path.clone()));
                    }
                },
                Gesture::Back(steps) => {
                    path.truncate(path.len().saturating_sub(steps as usize));
                    while !history.seek(path.len() as u64, Instant::now()) {}
                }
                Gesture::Jump(pick) => {
                    let (node, way) = visited[pick % visited.len()].clone();
                    history.aim_at(node);
                    history.seek(node.step, never());
                    prop_assert_eq!(history.cursor(), node);
                    path = way;
                }
            }
            visited.push((history.cursor(), path.clone()));
            let onward = |prefix: &[usize]| -> Vec<usize> {
                let longer = visited.iter().filter(|(_, way)| way.len() > prefix.len() && way.starts_with(prefix));
                longer.map(|(_, way)| way[prefix.len()]).collect()
            };
            let (expected, passed) = replayed(machine, &path);
            prop_assert_eq!(&history.now().counts, &expected.counts);
            prop_assert_eq!(history.planned(), onward(&path).last().copied().unwrap_or(0));
            let untried = |&step: &usize| (0..passed[step].0).any(|position| !onward(&path[..step]).contains(&position));
            let latest = (0..path.len()).rev().find(untried).map_or(Found::Nowhere, |step| Found::At(step as u64));
            prop_assert_eq!(search(&mut history, SearchTarget::UntriedChoice), latest);
        }
        prop_assert_eq!(view(history.now()), replayed(machine, &path).0.view(60, 4));
        for (node, way) in &visited {
            prop_assert_eq!(history.stretches().iter().filter(|stretch| stretch.holds(*node)).count(), 1);
            prop_assert_eq!(history.peek(*node, never()).unwrap().counts, replayed(machine, way).0.counts);
        }
    }
}

#[test]
fn a_run_back_stops_where_a_run_forward_did() {
    let start = history("oam", TERM).now().machine.size();
    let sets = [
        vec![Trigger::Reduction],
        vec![Trigger::Choice, Trigger::Rule("O4".to_owned())],
        vec![Trigger::Size(start), Trigger::Size(start - 4)],
        vec![Trigger::Backtrack, Trigger::Size(start)],
    ];
    for triggers in sets {
        let mut history = history("oam", TERM);
        let mut stops: Vec<u64> = Vec::new();
        while history.forward(u64::MAX, &triggers, history.step(), never()) == Pause::Triggered {
            stops.push(history.step());
        }
        stops.retain(|&step| step < history.step());
        assert!(!stops.is_empty(), "{triggers:?}");
        for &stop in stops.iter().rev() {
            assert_eq!(
                search(&mut history, SearchTarget::Triggers(triggers.clone())),
                Found::At(stop),
                "{triggers:?}"
            );
            history.seek(stop, never());
        }
    }
}

#[test]
fn a_size_trigger_fires_exactly_on_growing_past_its_bound() {
    let mut history = history("oam", TERM);
    history.forward(u64::MAX, &[], 0, never());
    let sizes: Vec<u64> =
        replayed("oam", &vec![0; history.step() as usize]).1.iter().map(|passed| passed.1).collect();
    let bound = sizes[sizes.len() / 2];
    let crossings: Vec<u64> = (1..sizes.len())
        .filter(|&at| sizes[at - 1] <= bound && sizes[at] > bound)
        .map(|at| at as u64)
        .collect();
    assert!(!crossings.is_empty());
    history.seek(0, never());
    for crossing in crossings {
        assert_eq!(history.forward(u64::MAX, &[Trigger::Size(bound)], 0, never()), Pause::Triggered);
        assert_eq!(history.step(), crossing);
    }
}

#[test]
fn a_long_run_is_one_stretch_and_any_step_of_it_comes_back() {
    let mut history = history("oam", "13 2");
    assert_eq!(history.forward(u64::MAX, &[], 0, never()), Pause::End);
    assert_eq!(history.stretches().len(), 1);
    for step in [history.end() - 1, 100_001, 7, 200_000] {
        history.seek(step, never());
        let mut trial = Trial::start("oam", "13 2");
        trial.finish(step);
        assert_eq!(view(history.now()), trial.view(60, 4));
    }
}

#[test]
fn the_profile_follows_the_line_however_it_was_surveyed() {
    let mut history = history("oam", "8 2");
    history.forward(u64::MAX, &[], 0, never());
    let mut interrupted = history.clone();
    history.measure_line(never());
    while !interrupted.is_measured() {
        interrupted.measure_line(Instant::now());
    }
    assert_eq!(history.profile(), interrupted.profile());
    assert_eq!(history.profile().peak_size(), history.now().counts.peak_size);
    let reductions: u64 = history.profile().columns(70).iter().map(|sample| sample.reductions).sum();
    assert_eq!(reductions, history.now().counts.reductions(history.now().machine.rules()));

    history.seek(0, never());
    take(&mut history, 1);
    assert!(!history.is_measured());
    history.measure_line(never());
    assert_eq!(history.profile().steps(), 1);
}
