//! Picking a redex: the term with a label under each, and a row that says what each would do.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_bottom, viewport};
use super::layout;
use crate::app::{Exploration, Redexes, Slot};
use crate::syntax::text::counted;
use crate::view::{FocusFolding, Line, PaneId, Role};

const WAY_WIDTH: usize = 17;
const WIDTH_FOR_NAMES: usize = 300;

pub(super) fn draw(redexes: &Redexes, exploration: &Exploration, area: Rect, canvas: &mut Canvas) {
    let (targets, machine) = (&redexes.targets, exploration.machine());
    let height = usize::from(area.height);
    let (top, bottom) = match layout::spare(&machine.panes(), &exploration.shown, area)[..] {
        // The list takes the place of the moves, so that the spare layout stands still.
        [(_, term), (Slot::Moves, moves)] if height >= 8 => (term, moves),
        _ if height < 8 => split_bottom(area, 0),
        _ => split_bottom(area, (targets.len() + 2).max(height * 41 / 100).min(height / 2)),
    };
    let room = canvas.frame(top, "Pick a redex", true);
    let mut renderer = exploration.renderer(canvas.notation, viewport(room));
    (renderer.labels, renderer.focus_folding) = (redexes.labels(), FocusFolding::IfComputed);
    let selected = exploration.only_reduces().then_some(targets[redexes.row].redex.last);
    let lines = machine.draw(PaneId::TERM, selected, &mut renderer).lines;
    canvas.make_labels_clickable(room, &lines, |label| redexes.row_of(label.chars().next()?));
    canvas.lines(room, lines);
    if bottom.is_empty() {
        return;
    }
    let list = canvas.frame(bottom, if redexes.is_full() { "The nearest redexes" } else { "Redexes" }, false);
    let preference = exploration.setup.preference().filter(|_| targets.len() > 1);
    let way_width = if exploration.only_reduces() { 0 } else { WAY_WIDTH };
    renderer.viewport.width = usize::from(list.width).saturating_sub(way_width + 6);
    canvas.list(list, targets.len(), redexes.row, |canvas, row| {
        let target = &targets[row];
        let sign = if preference.is_some() && !target.is_preferred { "! " } else { "  " };
        let words = target.text.clone().map(Line::from).unwrap_or_else(|| {
            // Each state has its own keys for binders, so the names come from its own term.
            let (before, last) = (&target.redex.before, target.redex.last);
            if !exploration.only_reduces() {
                renderer.forget_names();
                renderer
                    .first_row(WIDTH_FOR_NAMES, |renderer| before.draw(PaneId::TERM, Some(last), renderer));
            }
            before.explain(last, &mut renderer)
        });
        let back = if target.from < exploration.history.step() { "back, " } else { "" };
        let way = format!(" {back}{}", counted(target.redex.moves.len() as u64 + 1, "step"));
        let line = Line::new(Redexes::label(row).to_string(), Role::Label)
            .with(sign, Role::Retreat)
            .then(canvas.padded(words, renderer.viewport.width));
        (if way_width > 0 { line.with(format!("{way:>way_width$}"), Role::Faint) } else { line }, true)
    });
    if let Some(strategy) = preference {
        canvas.legend(bottom, Line::new(format!("! overrules {strategy}"), Role::Faint));
    }
}
