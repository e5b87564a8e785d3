use super::*;
use crate::machine::Depth;
use crate::machine::testing::Trial;
use crate::syntax::{Charset, Reading, Source, lambda};
use crate::view::{Line, NameStyle, Notation, PaneId, TermRenderer, Viewport};

#[test]
fn the_free_variables_of_each_subterm_are_those_that_a_scan_finds() {
    let source =
        Source::new("test", r"\a b c. c (b (\d. d a d c) w) (a a)[e <- b (\f. f c)] (x b)[x <- a] c");
    let tree = Tree::new(&lambda::read(&source, &Reading::default()).unwrap().items[0].value);
    let free = FreeVariables::new(&tree);
    let positions = || (0..tree.size() as u32).map(Position);
    for subterm in positions() {
        let uses = |binder: &Position| {
            positions().any(|at| tree.contains(subterm, at) && tree[at].binder() == Some(*binder))
        };
        let scanned: Vec<Position> = positions().filter(|&binder| binder < subterm).filter(uses).collect();
        assert_eq!(free.binders(subterm, &tree), scanned);
    }
}

#[test]
fn the_machines_on_a_tree_draw_in_any_room_and_in_ascii() {
    let viewports = [
        Viewport::new(0, 0),
        Viewport { scroll: i64::MIN, pan: i64::MAX, ..Viewport::new(1, 1) },
        Viewport { scroll: i64::MAX, pan: i64::MIN, ..Viewport::new(7, 2) },
        Viewport::new(40, 4),
    ];
    let styles = [NameStyle::Folded, NameStyle::Expanded, NameStyle::DeBruijn];
    for name in ["iam", "lhe", "submachine:need", "submachine:cbv", "submachine:rcbv"] {
        let mut trial = Trial::start_at_depth(name, Depth::Auto, r"2 (\y. i y)[i <- I] (\z. z)");
        for step in 0..90 {
            let (machine, mut lines) = (&trial.machine, Vec::<Line>::new());
            let notation =
                Notation { names: styles[step % 3], charset: Charset::Ascii, ..Notation::default() };
            let renderer = &mut TermRenderer::new(notation, viewports[step % 4]);
            let selected = machine.moves(9).pop();
            for pane in 0..machine.panes().len() {
                let content = machine.draw(PaneId(pane), selected, renderer);
                assert!(content.lines.len() <= renderer.viewport.height);
                lines.extend(content.lines.into_iter().chain([content.legend]));
            }
            lines.extend(selected.map(|offered| machine.explain(offered, renderer)));
            lines.extend([machine.phase(), machine.configuration(renderer)]);
            lines.extend(machine.rules().iter().map(|rule| Line::plain(rule.formal.clone())));
            for text in lines.into_iter().map(|line| line.respelt(Charset::Ascii).text()) {
                assert!(!text.contains('U'), "{name} draws a sign with no ASCII spelling: {text}");
            }
            trial.step(step);
        }
    }
}
