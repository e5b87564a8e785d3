use std::cell::Cell;

use super::*;
use crate::syntax::lambda::{self, Node, NodeId, Term};
use crate::syntax::{Charset, Reading, Source};

fn parse(text: &str) -> Term {
    lambda::read(&Source::new("test", text), &Reading::default()).unwrap().items.remove(0).value
}

fn shape(term: &Term, (id, depth): (NodeId, u64)) -> Shape<(NodeId, u64)> {
    let text = |symbol| term.symbols().text(symbol).clone();
    let variable = |level: u64, hint| Variable { key: BinderKey(level), hint: text(hint) };
    match term.node(id) {
        Node::Var(index, hint) => {
            Shape::variable(variable(depth - 1 - u64::from(index.0), hint), Some(index.0))
        }
        Node::Free(name) => Shape::free(text(name)),
        Node::Lam(hint, body) => Shape::lambda(variable(depth, hint), Some((body, depth + 1))),
        Node::App(function, argument) => Shape::application(Some((function, depth)), Some((argument, depth))),
        Node::Sub { body, name, argument } => {
            Shape::substitution(Some((body, depth + 1)), variable(depth, name), Some((argument, depth)))
        }
    }
    .labelled(term.label(id).map(text))
}

fn draw(text: &str, notation: Notation, viewport: Viewport) -> Vec<String> {
    let term = parse(text);
    let content = TermRenderer::new(notation, viewport).subterm(|node| shape(&term, node), (term.root(), 0));
    content.lines.iter().map(Line::text).collect()
}

#[test]
fn the_focus_is_underlined_in_its_context() {
    let term = parse(r"(\x. x x) ((\y. y) z)");
    let Node::App(function, argument) = term.node(term.root()) else { panic!("an application") };
    let ancestors = std::iter::once(()).map(|()| Shape::application(Some((function, 0)), None));
    let mut renderer = TermRenderer::new(Notation::default(), Viewport::new(40, 2));
    let content = renderer.term(|node| shape(&term, node), (argument, 0), ancestors);
    let lines: Vec<String> = content.lines.iter().map(Line::text).collect();
    assert_eq!(lines, ["(λx. x x) ((λy. y) z)", "          ━━━━━━━━━━━"]);
    assert!(!content.more);
}

#[test]
fn each_style_of_names() {
    let styled = |names: NameStyle, charset: Charset| {
        draw(r"\a. K a z", Notation { names, charset, ..Notation::default() }, Viewport::new(40, 1))
    };
    assert_eq!(styled(NameStyle::Folded, Charset::Unicode), ["λa. K a z"]);
    assert_eq!(styled(NameStyle::Expanded, Charset::Ascii), [r"\a. (\x. \y. x) a z"]);
    assert_eq!(styled(NameStyle::DeBruijn, Charset::Unicode), ["λ. (λ. λ. 1) 0 z"]);
}

#[test]
fn a_binder_that_would_capture_is_primed() {
    let expanded = Notation { names: NameStyle::Expanded, ..Notation::default() };
    assert_eq!(draw("d = y\n\\y. d y", expanded, Viewport::new(40, 1)), ["λy'. y y'"]);
}

#[test]
fn a_huge_term_costs_only_what_is_shown() {
    let term = parse("100000");
    let visits: Cell<usize> = Cell::new(0);
    let counting = |node| {
        visits.set(visits.get() + 1);
        shape(&term, node)
    };
    let content =
        TermRenderer::new(Notation::default(), Viewport::new(30, 1)).subterm(counting, (term.root(), 0));
    assert_eq!(content.lines[0].text(), "λf. λx. f (f (f (f (f …))))");
    assert!(content.more && visits.get() < 100, "{} nodes visited", visits.get());
}

#[test]
fn scrolling_reads_the_full_text_from_its_start() {
    let text = "a1 a2 a3 a4 a5 a6 a7 a8 a9";
    let at = |scroll: i64| draw(text, Notation::default(), Viewport { scroll, ..Viewport::new(9, 1) });
    assert_eq!(
        [at(0), at(1), at(2), at(3), at(99)],
        [["… a8 a9"], ["a1 a2 a3"], ["a4 a5 a6"], ["a7 a8 a9"], ["a7 a8 a9"]]
    );
}

#[test]
fn the_start_of_a_very_deep_term_is_only_sought_on_request() {
    let text = format!("first{}", " a".repeat(3_000));
    let at = |pan: i64| draw(&text, Notation::default(), Viewport { scroll: 1, pan, ..Viewport::new(9, 1) });
    assert_eq!([at(0), at(-8)], [["… a a a a"], ["first a a"]]);
}

#[test]
fn a_list_scrolls_past_65535_rows() {
    let viewport = Viewport { scroll: 70_000, ..Viewport::new(9, 1) };
    let content = Content::window(viewport, 0..80_000, |row: u32| Line::plain(row.to_string()));
    assert_eq!((content.lines[0].text().as_str(), content.more), ("70000", true));
}

#[test]
fn wide_characters_are_measured_in_cells_and_never_split() {
    assert_eq!(Line::plain("変数変数").fitted(6, Charset::Unicode).text(), "変数…");
    assert_eq!(draw("変数変数変", Notation::default(), Viewport::new(5, 3)), ["変数", "変数", "変"]);
}
