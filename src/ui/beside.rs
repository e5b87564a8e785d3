//! Two machines side by side: each with its term and one more pane, how they compare, and the first one's moves.

use ratatui::layout::{Margin, Rect};

use super::canvas::{Canvas, inside, split_bottom, split_left, split_top, viewport};
use super::stepper;
use crate::analysis::lockstep::{Agreement, Beside, Standing};
use crate::app::{Exploration, Slot};
use crate::syntax::text::grouped;
use crate::view::{FocusFolding, Line, PaneId, Place, Role, Viewport};

pub(super) const LEAST_HEIGHT: u16 = 10;

pub(super) fn draw(exploration: &Exploration, second: &Beside, area: Rect, canvas: &mut Canvas) {
    let (first, other) = (exploration.machine(), &*second.standing.state.machine);
    let (panes, other_panes) = (first.panes(), other.panes());
    // The spare layout keeps the lower panes and the moves only if it names them.
    let (shown, telling) = (&exploration.shown, Slot::Machine(first.telling_pane()));
    let is_shown = |slot: Slot| shown.is_empty() || shown.contains(&slot);
    let is_lower = |slot: &Slot| !matches!(slot, Slot::Machine(PaneId::TERM) | Slot::Moves);
    let usual: Option<Slot> =
        if is_shown(telling) { Some(telling) } else { shown.iter().copied().find(is_lower) };
    // Tab picks the lower pane, and the second machine shows its own of that name if it has one.
    let (lower, other_lower): (Slot, PaneId) = match exploration.active {
        Slot::Machine(PaneId::TERM) | Slot::Moves => (usual.unwrap_or(telling), other.telling_pane()),
        Slot::History => (Slot::History, other.telling_pane()),
        Slot::Machine(id) => {
            let namesake = other_panes.iter().position(|pane| pane.title == panes[id.0].title);
            (exploration.active, namesake.map_or(other.telling_pane(), PaneId))
        }
    };
    let is_picture = [
        matches!(lower, Slot::Machine(id) if panes[id.0].place == Place::Picture),
        other_panes[other_lower.0].place == Place::Picture,
    ];
    let (height, has_picture) = (usize::from(area.height), is_picture.contains(&true));
    let move_rows = (height * if has_picture { 20 } else { 30 } / 100).clamp(3, 9);
    let (rest, moves) = split_bottom(area, if is_shown(Slot::Moves) { move_rows } else { 0 });
    let (rest, strip) = split_bottom(rest, 2);
    let term_rows = match usize::from(rest.height) {
        rows if rows < 9 || usual.is_none() => rows,
        rows if has_picture => (rows * 3 / 10).max(4),
        rows => rows / 2,
    };
    let (terms, lower_panes) = split_top(rest, term_rows);
    let share = match is_picture {
        [false, true] => 35,
        [true, false] => 65,
        _ => 50,
    };
    let (left, right) = split_left(terms, usize::from(area.width) / 2);
    let (lower_left, lower_right) = split_left(lower_panes, usize::from(area.width) * share / 100);

    let mut renderer = exploration.renderer(canvas.notation, Viewport::default());
    for (slot, frame) in [(Slot::Machine(PaneId::TERM), left), (lower, lower_left), (Slot::Moves, moves)] {
        if !frame.is_empty() {
            stepper::pane(exploration, &panes, slot, frame, &mut renderer, canvas);
        }
    }
    let mut renderer = exploration.renderer(canvas.notation, Viewport::default());
    let titles = [
        title(&second.title, second.standing.state.counts.steps),
        other_panes[other_lower.0].title.to_string().into(),
    ];
    for ((id, frame), title) in [(PaneId::TERM, right), (other_lower, lower_right)].into_iter().zip(titles) {
        renderer.viewport = viewport(inside(frame));
        renderer.focus_folding = match id {
            PaneId::TERM if other.moves(1).is_empty() => FocusFolding::Always,
            PaneId::TERM => FocusFolding::IfComputed,
            _ => FocusFolding::Never,
        };
        if !frame.is_empty() {
            let content = other.draw(id, None, &mut renderer);
            let room = canvas.frame(frame, title, false);
            canvas.legend(frame, content.legend);
            canvas.lines(room, content.lines);
        }
    }
    let strip = strip.inner(Margin::new(1, 0));
    canvas.lines(strip, report(&second.standing, strip, canvas));
}

pub(super) fn title(name: &str, steps: u64) -> Line {
    Line::new(name.to_owned(), Role::Rule).with(format!(" · step {}", grouped(steps)), Role::Faint)
}

/// The verdict has the second row, and the first too if it needs it.
fn report(standing: &Standing, area: Rect, canvas: &Canvas) -> Vec<Line> {
    let verdict = match standing.agreement {
        Agreement::Same => Line::new(format!("✓ {}", standing.verdict), Role::Success),
        Agreement::Different => Line::new(format!("× {}", standing.verdict), Role::Error),
        Agreement::Open => Line::new(standing.verdict.clone(), Role::Faint),
    };
    let mut rows = canvas.wrapped(verdict, area);
    if rows.len() < 2 {
        rows.insert(0, standing.steps.clone().into());
    }
    rows
}
