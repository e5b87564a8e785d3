use std::cell::Cell;

use proptest::prelude::*;

use super::*;
use crate::seeded::seeded;
use crate::view::{Line, Marks, Role, Span};

fn text(content: &Content) -> String {
    let lines = content.lines.iter().chain([&content.legend]);
    lines.map(|line| format!("{}\n", line.text())).collect()
}

/// Each node is a label and the numbers of its targets.
fn plain(nodes: &[(&'static str, &[usize])]) -> String {
    let describe = |id: usize| Node::new(nodes[id].0, nodes[id].1.iter().copied().map(Edge::to));
    text(&draw(&Scene::from_root(0), describe, Viewport::new(40, 10), Charset::Unicode))
}

fn token<Id>(way: Vec<Output<Id>>) -> Option<Token<Id>> {
    Some(Token {
        way, leaves_trail: true, doors: 0, may_look_like_text: false, sign: '▶', meaning: "token"
    })
}

fn frame(exits: Vec<usize>) -> Frame<usize> {
    Frame { summary: "thunk".into(), exits, door: Some('?'), marks: Marks::empty(), caption: Line::default() }
}

#[test]
fn a_node_with_two_parents_is_drawn_once_and_a_cycle_is_named() {
    insta::assert_snapshot!(plain(&[("a", &[1, 2]), ("b", &[3]), ("c", &[3]), ("d", &[0])]));
}

#[test]
fn wires_that_cross_do_not_join() {
    insta::assert_snapshot!(plain(&[("f", &[1, 2, 1, 2]), ("x", &[]), ("y", &[])]));
}

#[test]
fn a_box_folds_when_it_does_not_fit_and_keeps_its_wires() {
    let describe = |id: usize| match id {
        0 => Node::new("if", [1, 2].map(Edge::to)),
        1 => Node::new("C", [Edge::to(4)]).shared(Span::new("変", Role::Tie(0))),
        2 => Node::new("!", [Edge::to(3)]).boxed(frame(vec![1])),
        3 => Node::new("neg", [Edge::to(1).marked(Marks::CHANGED)]),
        _ => Node::new("42", []),
    };
    let scene = Scene { token: token(vec![Output(0, 0), Output(1, 0)]), ..Scene::from_root(0) };
    let at =
        |height: usize, charset: Charset| text(&draw(&scene, describe, Viewport::new(50, height), charset));
    insta::assert_snapshot!(
        [at(4, Charset::Unicode), at(2, Charset::Unicode), at(4, Charset::Ascii)].concat()
    );
}

#[test]
fn walls_stay_whole_and_labels_stand_apart() {
    let describe = |id: usize| match id {
        0 => Node::new("", [Edge::to(1)]).boxed(Frame { door: None, ..frame(vec![2]) }),
        1 => Node::new("=", [Edge::to(2)]),
        _ => Node::new("C₁", []).shared(Span::new("x", Role::Plain)),
    };
    let token =
        token(vec![Output(0, 0)]).map(|token| Token { sign: '✓', may_look_like_text: true, ..token });
    let scene = Scene { token, ..Scene::from_root(0) };
    let row = |charset: Charset| draw(&scene, describe, Viewport::new(50, 4), charset).lines[1].text();
    assert_eq!(row(Charset::Unicode), "○━━━╎━✓─=───╎─C₁ x");
    assert_eq!(row(Charset::Ascii), "o ===:==Y = ---:- C_1 x");
}

#[test]
fn an_endless_graph_costs_what_is_shown() {
    let described: Cell<usize> = Cell::new(0);
    let describe = |id: u64| {
        described.set(described.get() + 1);
        Node::new("n", [2 * id, 2 * id + 1].map(Edge::to))
    };
    let content = draw(&Scene::from_root(1), describe, Viewport::new(52, 10), Charset::Unicode);
    assert!(content.more && text(&content).contains('…'));
    assert!(described.get() < 200, "{} nodes described", described.get());
}

#[test]
fn panning_stops_at_the_edges() {
    let describe = |id: u8| Node::new(id.to_string(), (id < 9).then(|| Edge::to(id + 1)));
    let panned = |pan: i64| {
        let viewport = Viewport { pan, scroll: pan, ..Viewport::new(10, 3) };
        let content = draw(&Scene::from_root(0), describe, viewport, Charset::Unicode);
        (content.lines[0].text(), content.pan, content.scroll)
    };
    assert_eq!(panned(i64::MIN), ("○──0──1──2".to_owned(), 0, 0));
    assert_eq!(panned(3), ("0──1──2──3".to_owned(), 3, 0));
    assert_eq!(panned(i64::MAX), ("6──7──8──9".to_owned(), 21, 0));
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Cycles, boxes that share their content and all.
    #[test]
    fn any_graph_shows_each_node_once_and_the_token_in_any_pane(
        nodes in prop::collection::vec((prop::collection::vec(0..26_usize, 0..4), 0..5_u8), 1..26),
        turns in prop::collection::vec(0..4_usize, 0..8),
        (width, height) in (0..40_usize, 0..12_usize),
    ) {
        let targets = |id: usize| nodes[id].0.iter().map(|target| target % nodes.len()).collect::<Vec<usize>>();
        let letter = |id: usize| char::from(b'A' + id as u8);
        let describe = |id: usize| {
            let node = Node::new(letter(id).to_string(), targets(id).into_iter().map(Edge::to));
            match nodes[id].1 {
                0 => node.boxed(frame(Vec::new())),
                1 => node.shared(Span::new("s", Role::Plain)),
                _ => node,
            }
        };
        let (mut way, mut here): (Vec<Output<usize>>, usize) = (Vec::new(), 0);
        for turn in turns {
            let Some(output) = turn.checked_rem(targets(here).len()) else { break };
            way.push(Output(here, output));
            here = targets(here)[output];
        }
        let scene = Scene { token: token(way), ..Scene::from_root(0) };

        let small = draw(&scene, describe, Viewport::new(width, height), Charset::Unicode);
        prop_assert!(small.lines.len() <= height && small.lines.iter().all(|line| line.width() <= width));
        let tokens: usize = small.lines.iter().map(|line| line.text().matches('▶').count()).sum();
        prop_assert_eq!(tokens, usize::from(width * height > 0));

        let whole = text(&draw(&scene, describe, Viewport::new(1000, 1000), Charset::Unicode));
        let mut reached: Vec<usize> = vec![0];
        for _ in &nodes {
            reached = reached.iter().flat_map(|&id| targets(id)).chain([0]).collect();
            reached.sort_unstable();
            reached.dedup();
        }
        for id in reached {
            let mentions = whole.matches(&format!("↩{}", letter(id))).count();
            prop_assert_eq!(whole.matches(letter(id)).count() - mentions, 1, "{} in\n{}", letter(id), whole);
        }
    }
}
