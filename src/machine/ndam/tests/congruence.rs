//! Which terms count as the same up to structural congruence.

use proptest::prelude::*;

use super::plain_rules::{LIMITS, SETTINGS, derived};
use crate::machine::testing::seeded;
use crate::machine::{ExploreError, TermNumber};
use crate::syntax::{Reading, Source};

/// `P ? Q` reduces to each of its sides, so they get one number exactly if they are congruent.
const RULES: &str = r#"calculus pick
terms P Q
names a b x
form "P ? Q" precedence 0
form "P | Q" precedence 1
form "P + Q" precedence 2
form "a<b>"
form "a(x).P" precedence 3 binds x in P
form "nu a.P" precedence 3 binds a in P
form "0"
congruence "P | Q" unit "0"
congruence "P + Q" unit "0"
congruence "nu a.P" floats "P | Q"
left: P ? Q => P
right: P ? Q => Q
"#;

fn are_congruent(one: &str, other: &str) -> Result<bool, ExploreError> {
    let document =
        derived(RULES).read(&Source::new("pair", &format!("{one} ? {other}")), &Reading::default());
    let mut graph = (document.unwrap().items[0].value)(&SETTINGS).reductions(LIMITS)?;
    let mut found: Vec<TermNumber> = Vec::new();
    graph.identify_congruent_terms()?;
    graph.reducts(TermNumber::START, &mut found)?;
    Ok(found[0] == found[1])
}

/// A directed graph on private names, which are bound in the given order.
fn network(order: &[usize], edges: &[(usize, usize)]) -> String {
    let binders: String = order.iter().map(|name| format!("nu n{name}.")).collect();
    format!("{binders}(0{})", edges.iter().map(|(from, to)| format!(" | n{from}<n{to}>")).collect::<String>())
}

fn are_isomorphic(one: &[(usize, usize)], other: &[(usize, usize)], names: usize) -> bool {
    let sorted = |mut edges: Vec<(usize, usize)>| {
        edges.sort_unstable();
        edges
    };
    let maps = (0..names.pow(names as u32))
        .map(|code| (0..names).map(|at| code / names.pow(at as u32) % names).collect::<Vec<usize>>());
    let mut orders = maps.filter(|map| (0..names).all(|name| map.contains(&name)));
    orders.any(|map| {
        sorted(one.iter().map(|(from, to)| (map[*from], map[*to])).collect()) == sorted(other.to_vec())
    })
}

#[test]
fn the_laws_hold_anywhere_and_nothing_else_does() {
    let pairs: [(&str, &str, bool); 9] = [
        ("a(x).((x<a> | 0) | b<x>)", "a(y).(b<y> | y<a>)", true),
        ("(nu c.a<c>) | b<b>", "nu d.nu c.(b<b> | a<c>)", true),
        ("((a<a> | nu c.c<c>) + 0) | b<b>", "nu c.(c<c> | b<b> | a<a>)", true),
        ("nu a.0 + b<b>", "b<b>", true),
        ("nu c.(a<c> | b<c>)", "nu c.a<c> | nu c.b<c>", false),
        ("a(x).nu c.x<c>", "nu c.a(x).x<c>", false),
        ("nu c.(a<c> + b<b>)", "nu c.a<c> + b<b>", false),
        ("a<a> | a<a>", "a<a>", false),
        ("a<a> | b<b>", "a<a> + b<b>", false),
    ];
    for (one, other, expected) in pairs {
        assert_eq!(are_congruent(one, other), Ok(expected), "{one} and {other}");
    }
}

#[test]
fn names_that_are_all_used_alike_are_still_told_apart() {
    let ring = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0)];
    let with = |order: &[usize], more: [(usize, usize); 6]| network(order, &[ring, more].concat());
    let (twos, threes) =
        (ring.map(|(from, _)| (from, (from + 2) % 6)), ring.map(|(from, _)| (from, (from + 3) % 6)));
    assert_eq!(are_congruent(&with(&[0, 1, 2, 3, 4, 5], twos), &with(&[3, 1, 5, 0, 2, 4], twos)), Ok(true));
    assert_eq!(
        are_congruent(&with(&[0, 1, 2, 3, 4, 5], twos), &with(&[0, 1, 2, 3, 4, 5], threes)),
        Ok(false)
    );
}

#[test]
fn a_long_chain_is_flat_and_a_deep_nest_is_refused() {
    assert_eq!(are_congruent(&format!("a<a>{}", " | 0".repeat(20_000)), "a<a>"), Ok(true));
    assert_eq!(are_congruent(&format!("{}0", "a(x).".repeat(290)), "0"), Ok(false));
    assert_eq!(are_congruent(&format!("{}0", "a(x).".repeat(20_000)), "0"), Err(ExploreError::Depth));
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn networks_are_congruent_exactly_when_they_are_isomorphic(
        edges in prop::collection::vec((0..5_usize, 0..5_usize), 1..8),
        order in Just(vec![0_usize, 1, 2, 3, 4]).prop_shuffle(),
        (at, target) in (0..8_usize, 0..5_usize),
    ) {
        let mut other: Vec<(usize, usize)> = edges.iter().rev().copied().collect();
        other.get_mut(at).into_iter().for_each(|edge| edge.1 = target);
        let found = are_congruent(&network(&[0, 1, 2, 3, 4], &edges), &network(&order, &other));
        prop_assert_eq!(found, Ok(are_isomorphic(&edges, &other, 5)));
    }
}
