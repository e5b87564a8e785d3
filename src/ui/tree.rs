//! The history tree: a row for each stretch between forks, and the state at the highlighted step.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_bottom, viewport};
use crate::app::{Exploration, TreeScreen};
use crate::history::Stretch;
use crate::machine::Ending;
use crate::view::{Line, PaneId, Role};

pub(super) fn draw(screen: &TreeScreen, exploration: &Exploration, area: Rect, canvas: &mut Canvas) {
    let (frame, below) = split_bottom(area, if area.height > 10 { usize::from(area.height) / 3 } else { 0 });
    let list = canvas.frame(frame, "History tree", true);
    // A deep tree is shifted left, so that the highlighted row stays in view.
    let hidden_depth = screen.stretches[screen.row].depth.saturating_sub(usize::from(list.width) / 6);
    let cursor = exploration.history.cursor();
    canvas.list(list, screen.stretches.len(), screen.row, |_, at| {
        let stretch = &screen.stretches[at];
        let line = Line::new(branches(&screen.stretches[..=at], hidden_depth), Role::Faint)
            .then(label(stretch, exploration));
        let picked = if at == screen.row { format!("  ← step {} →", screen.step) } else { String::new() };
        let here =
            if stretch.holds(cursor) { format!("  ● you are at {}", cursor.step) } else { String::new() };
        (line.with(picked, Role::Token).with(here, Role::Success), true)
    });
    if screen.stretches.len() == 1 {
        canvas.legend(frame, Line::new("one branch so far: after b, take another move to fork", Role::Faint));
    }
    if !below.is_empty() {
        preview(screen, exploration, below, canvas);
    }
}

fn label(stretch: &Stretch, exploration: &Exploration) -> Line {
    let opening = match stretch.rule.map(|rule| &exploration.machine().rules()[rule.number()]) {
        Some(rule) => {
            Line::new(format!("{} ", stretch.first), Role::Faint).with(rule.shown.clone(), rule.kind.role())
        }
        None => Line::plain("start"),
    };
    let extent =
        if stretch.last > stretch.first { format!(", on to {}", stretch.last) } else { String::new() };
    opening.with(extent, Role::Plain).with(if stretch.is_leaf { "" } else { ", then a fork" }, Role::Faint)
}

/// The lines that tie the last of `rows` to its ancestors.
fn branches(rows: &[Stretch], hidden_depth: usize) -> String {
    let mut strokes: Vec<&str> = Vec::new();
    let mut depth = rows.last().map_or(0, |row| row.depth);
    for row in rows.iter().rev() {
        if depth <= hidden_depth {
            break;
        }
        if row.depth == depth {
            strokes.push(match (strokes.is_empty(), row.is_last_sibling) {
                (true, true) => "└ ",
                (true, false) => "├ ",
                (false, true) => "  ",
                (false, false) => "│ ",
            });
            depth -= 1;
        }
    }
    strokes.into_iter().chain((hidden_depth > 0).then_some("… ")).rev().collect()
}

fn preview(screen: &TreeScreen, exploration: &Exploration, frame: Rect, canvas: &mut Canvas) {
    let Some(state) = &screen.preview else {
        let area = canvas.frame(frame, format!("After {} steps", screen.step), false);
        return canvas.line(area, Line::new("This is far to replay; Enter goes there.", Role::Faint));
    };
    let machine = &state.machine;
    let phase = match machine.moves(1).is_empty().then(|| machine.ending()) {
        Some(Ending::Done(words)) => Line::new(words, Role::Success),
        Some(Ending::Stuck(words)) => Line::new(words, Role::Error),
        None => machine.phase(),
    };
    let last = state.counts.last.map(|rule| format!(" ({})", machine.rules()[rule.number()].shown));
    let title = Line::plain(format!("The term at {}{}: ", screen.step, last.unwrap_or_default())).then(phase);
    let area = canvas.frame(frame, title, false);
    let content =
        machine.draw(PaneId::TERM, None, &mut exploration.renderer(canvas.notation, viewport(area)));
    canvas.lines(area, content.lines);
}
