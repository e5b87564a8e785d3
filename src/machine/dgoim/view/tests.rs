use proptest::prelude::*;

use crate::machine::testing::{Trial, open_terms, seeded};
use crate::syntax::Charset;
use crate::view::{Content, Line, Notation, PaneId, TermRenderer, Viewport};

const GRAPH: PaneId = PaneId(1);
const SHARING: &str = r"(\x. x x) ((\y.y) (\z.z))";
const MACHINES: [&str; 5] = ["dgoim:need", "dgoim:cbv", "dgoim:rcbv", "dgoim-passes", "dgoim-jump"];

fn after(machine: &str, text: &str, steps: u64) -> Trial {
    let mut trial = Trial::start(machine, text);
    trial.finish(steps);
    trial
}

fn draw(trial: &Trial, pane: PaneId, viewport: Viewport, charset: Charset) -> Content {
    let mut renderer = TermRenderer::new(Notation { charset, ..Notation::default() }, viewport);
    trial.machine.draw(pane, trial.machine.moves(1).first().copied(), &mut renderer)
}

fn text(content: &Content) -> String {
    content.lines.iter().map(|line| format!("{}\n", line.text().trim_end())).collect()
}

fn picture(trial: &Trial, width: usize, height: usize) -> String {
    text(&draw(trial, GRAPH, Viewport::new(width, height), Charset::Unicode))
}

/// Where there is ink, which neither the token nor a mark on a wire or a frame's caption changes.
fn silhouette(picture: &str) -> Vec<Vec<bool>> {
    let captions: [&str; 4] = [" open ", " the copy ", " copy ", " 2 "];
    let fill = |row: String, caption: &&str| row.replace(caption, &"═".repeat(caption.len()));
    let inked = |row: &str| captions.iter().fold(row.to_owned(), fill);
    picture.lines().map(|row| inked(row).chars().map(|glyph| glyph != ' ').collect()).collect()
}

#[test]
fn sharing_under_call_by_need() {
    let at = |steps: u64| format!("step {steps}\n{}", picture(&after("dgoim", SHARING, steps), 52, 10));
    insta::assert_snapshot!([0, 5, 9, 12, 19, 20].map(at).join("\n"));
}

#[test]
fn every_pane_of_each_machine() {
    let views = [
        after("dgoim:cbv", r"2 (\y.y) (\z.z)", 34).view(52, 10),
        after("dgoim-passes", r"(\x.\y. x) (\a.a) (\b.b)", 10).view(52, 10),
        after("dgoim-jump", r"(\x. (\y. (\a.a) y) x) (\w.w)", 12).view(52, 10),
    ];
    insta::assert_snapshot!(views.join("\n"));
}

#[test]
fn with_room_a_variable_is_wired_back_to_its_binder() {
    let trial = after("dgoim", r"(\f.\x. f (f x)) (\y. s[s <- y])", 3);
    let ascii = draw(&trial, GRAPH, Viewport::new(78, 20), Charset::Ascii);
    insta::assert_snapshot!(picture(&trial, 78, 20) + &text(&ascii));
}

#[test]
fn the_term_shows_each_substitution_outside_its_uses() {
    let term = |source: &str, steps: u64| {
        let content =
            draw(&after("dgoim", source, steps), PaneId::TERM, Viewport::new(70, 2), Charset::Unicode);
        content.lines[0].text()
    };
    assert_eq!(term(SHARING, 15), "(x x)[x←y][y←λz. z]");
    assert_eq!(term(r"\x. (a b)[a <- b x][b <- x]", 0), "λx. (a b)[a←b x][b←x]");
    assert_eq!(term(r"(\x. (\x. x) x) (\y.y)", 12), "x₂[x₂←x][x←λy. y]");
}

#[test]
fn only_what_is_cut_off_is_called_garbage() {
    let at = |source: &str, steps: u64| picture(&after("dgoim", source, steps), 52, 10);
    assert!(at(SHARING, 100).contains("garbage: z, 2 nodes"));
    let unused = at(r"\x. \y. y", 0);
    assert!(unused.contains("C₀ x") && !unused.contains("garbage"), "{unused}");
}

#[test]
fn the_picture_stands_still_while_the_token_passes() {
    for machine in MACHINES {
        // Room for the whole picture, so that the view need not shift; `dgoim` must still fold boxes.
        let height = if machine.contains(':') { 10 } else { 40 };
        let mut trial = Trial::start(machine, r"2 (\x. x x) ((\y.y) (\z.z))");
        let mut before = silhouette(&picture(&trial, 200, height));
        while let Some(rule) = trial.step(0).filter(|_| trial.counts.steps < 60) {
            let now = silhouette(&picture(&trial, 200, height));
            let is_rewrite = ["open", "copy", "beta"].contains(&rule.as_str());
            assert!(is_rewrite || now == before, "{machine} moved at step {}", trial.counts.steps);
            before = now;
        }
    }
}

#[test]
fn a_large_graph_is_drawn_around_the_token() {
    for machine in ["dgoim:need", "dgoim:cbv", "dgoim-jump"] {
        let mut trial = Trial::start(machine, r"10000 (\y.y) (\z.z)");
        for stride in [0, 1, 7, 30, 500, 9001, 1, 1, 20_003, 1, 1] {
            trial.finish(stride);
            let picture = picture(&trial, 52, 10);
            assert_eq!(picture.matches(['▶', '◀']).count(), 1, "{machine}:\n{picture}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn the_token_is_always_in_view(term in open_terms(), machine in 0..MACHINES.len(), steps in 0..60_u64) {
        let trial = after(MACHINES[machine], &term.to_string(), steps);
        let picture = picture(&trial, 30, 5);
        prop_assert_eq!(picture.matches(['▶', '◀']).count(), 1, "{}", picture);
    }

    #[test]
    fn any_viewport_will_do(
        term in open_terms(),
        (machine, steps) in (0..MACHINES.len(), 0..60_u64),
        (width, height) in (0..20_usize, 0..5_usize),
        offset in prop::sample::select(vec![i64::MIN, -3, 0, 2, 500, i64::MAX]),
    ) {
        let trial = after(MACHINES[machine], &term.to_string(), steps);
        let viewport = Viewport { width, height, scroll: offset, pan: offset };
        for pane in (0..trial.machine.panes().len()).map(PaneId) {
            prop_assert!(draw(&trial, pane, viewport, Charset::Ascii).lines.len() <= height);
        }
        let content = draw(&trial, GRAPH, viewport, Charset::Ascii);
        prop_assert!(content.lines.iter().map(Line::text).all(|row| row.is_ascii() && row.len() <= width));
    }
}
