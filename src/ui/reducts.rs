//! The reduction graph: a row for each term, with the rows that it reduces to.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_bottom};
use crate::analysis::explore::{Equality, Graph};
use crate::app::{Exploration, ReductRow, Reducts};
use crate::machine::TermNumber;
use crate::syntax::text::counted;
use crate::view::{Line, Role, Viewport};

/// The column of edges.
const EDGES_WIDTH: usize = 18;

pub(super) fn draw(reducts: &Reducts, exploration: &Exploration, area: Rect, canvas: &mut Canvas) {
    let (graph, rows) = (&reducts.graph, &reducts.rows);
    let (frame, details) = split_bottom(area, if area.height < 12 { 0 } else { 6 });
    let modulo = if reducts.equality == Equality::Congruence { " modulo congruence" } else { "" };
    let title =
        Line::plain(format!("Reduction graph{modulo}")).with(format!(" · {}", summary(graph)), Role::Faint);
    let list = canvas.frame(frame, title, true);
    let digits = rows.len().to_string().len();
    let room = usize::from(list.width).saturating_sub(digits + EDGES_WIDTH + 5);
    let shown = canvas.list(list, rows.len(), reducts.row, |canvas, at| {
        let branches = Line::new(branches(&rows[at], room / 3), Role::Faint);
        let term = line(graph, rows[at].term, room.saturating_sub(branches.width()), exploration, canvas);
        let number = Line::new(format!("{:>digits$}", at + 1), Role::Rule)
            .with(if reducts.overrules(rows[at].term) { "! " } else { "  " }, Role::Retreat);
        (
            number
                .then(canvas.padded(branches.then(term), room))
                .then(" ")
                .then(edges(reducts, rows[at].term)),
            true,
        )
    });
    let more = rows.len().checked_sub(shown).filter(|more| *more > 0).map(|more| format!("↓ {more} more"));
    let cycles = graph.terms().any(|term| graph.is_on_cycle(term)).then(|| "↺ on a cycle".to_owned());
    let cut = graph.error.as_ref().map(|_| "… not explored".to_owned());
    let overruling = graph.terms().any(|term| reducts.overrules(term));
    let overruling = exploration
        .setup
        .preference()
        .filter(|_| overruling)
        .map(|strategy| format!("! overrules {strategy}"));
    let origin = (exploration.reductions() > 0 && overruling.is_none())
        .then(|| "from here; Esc g x for the whole".to_owned());
    canvas.legend(
        frame,
        Line::new(
            [origin, overruling, cycles, cut, more].into_iter().flatten().collect::<Vec<String>>().join("  "),
            Role::Faint,
        ),
    );
    if !details.is_empty() {
        draw_highlighted(reducts, exploration, details, canvas);
    }
}

fn summary(graph: &Graph) -> String {
    let normal = counted(graph.terms().filter(|term| graph.is_normal(*term)).count() as u64, "normal form");
    let terms = counted(graph.terms().len() as u64, "term");
    match &graph.error {
        None => format!("{terms}, {}, {normal}", counted(graph.edge_count() as u64, "edge")),

        Some(_) => format!("the nearest {terms}, with {normal}"),
    }
}

/// The lines of the tree, without the outermost ones if they would pass `room`.
fn branches(row: &ReductRow, room: usize) -> String {
    let hidden = row.forks.len().saturating_sub((room / 2).max(2));
    let marks = row.forks.iter().enumerate().skip(hidden).map(|(at, &goes_on)| {
        match (row.starts_branch && at + 1 == row.forks.len(), goes_on) {
            _ if hidden > 0 && at == hidden => "┊ ",
            (true, true) => "├ ",
            (true, false) => "╰ ",
            (false, true) => "│ ",
            (false, false) => "  ",
        }
    });
    marks.collect()
}

fn line(graph: &Graph, term: TermNumber, width: usize, exploration: &Exploration, canvas: &Canvas) -> Line {
    graph.reductions.line(
        term,
        graph.parent(term),
        width,
        &mut exploration.renderer(canvas.notation, Viewport::default()),
    )
}

fn edges(reducts: &Reducts, term: TermNumber) -> Line {
    let graph = &reducts.graph;
    if graph.reductions.stuck(term).is_some() && graph.reducts(term).is_empty() {
        return Line::new("× stuck", Role::Error);
    }
    if graph.is_normal(term) {
        return Line::new("✓ normal form", Role::Success);
    }
    let rows: String =
        graph.reducts(term).iter().map(|reduct| format!(" {}", reducts.row_of(*reduct) + 1)).collect();
    Line::new(if graph.is_on_cycle(term) { "↺ " } else { "" }, Role::Retreat)
        .with("→", Role::Faint)
        .with(rows, Role::Rule)
        .with(if graph.is_complete(term) { "" } else { " …" }, Role::Faint)
}

/// The highlighted term with more room, and the way there.
fn draw_highlighted(reducts: &Reducts, exploration: &Exploration, frame: Rect, canvas: &mut Canvas) {
    let (graph, term) = (&reducts.graph, reducts.highlighted());
    let path = graph.path(term);
    let place = match path.len() {
        0 => "the current term".to_owned(),
        count => {
            let rows: String = path.iter().map(|term| format!(" → {}", reducts.row_of(*term) + 1)).collect();
            format!("{} away: 1{rows}", counted(count as u64, "reduction"))
        }
    };
    let title = Line::plain(format!("Term {}", reducts.row + 1)).with(format!(" · {place}"), Role::Faint);
    let area = canvas.frame(frame, title, false);
    // Breaking at spaces leaves some of each row empty.
    let room = usize::from(area.width) * usize::from(area.height) * 4 / 5;
    let mut lines = canvas.wrapped(line(graph, term, room, exploration, canvas), area);
    lines.extend(
        graph
            .reductions
            .stuck(term)
            .into_iter()
            .flat_map(|why| canvas.wrapped(Line::new(why.to_owned(), Role::Error), area)),
    );
    canvas.lines(area, lines);
    canvas.legend(frame, edges(reducts, term));
}
