//! The stepper's own screen: the machine's panes, the moves and the history.

use ratatui::layout::{Margin, Rect};

use super::canvas::{Canvas, inside, split_bottom, viewport};
use super::{beside, layout, moves};
use crate::app::{Exploration, Notes, Offset, PaneArea, Slot};
use crate::machine::RuleId;
use crate::syntax::Severity;
use crate::syntax::text::counted;
use crate::view::{Content, FocusFolding, Line, Pane, PaneId, Place, Role, TermRenderer, Viewport};

/// From this height on there is room for the file's notes under the panes.
const HEIGHT_WITH_NOTES: u16 = 32;

pub(super) fn draw(exploration: &Exploration, whole: Rect, canvas: &mut Canvas) {
    let is_spare = !exploration.shown.is_empty();
    let is_roomy = whole.height >= HEIGHT_WITH_NOTES && !exploration.zoomed && !is_spare;
    let area = if is_roomy { notes(exploration, whole, canvas) } else { whole };
    if let Some(second) =
        exploration.beside.as_ref().filter(|_| !exploration.zoomed && area.height >= beside::LEAST_HEIGHT)
    {
        return beside::draw(exploration, second, area, canvas);
    }
    let panes = exploration.machine().panes();
    let mut renderer = exploration.renderer(canvas.notation, Viewport::default());
    let frames = match is_spare && !(exploration.zoomed && exploration.shown.contains(&exploration.active)) {
        true => layout::spare(&panes, &exploration.shown, area),
        false => layout::arrange(&panes, exploration.active, exploration.zoomed, area),
    };
    for (slot, frame) in frames {
        pane(exploration, &panes, slot, frame, &mut renderer, canvas);
    }
    let warnings = exploration.warnings().filter(|warning| warning.severity() == Severity::Warning).count();
    let has_unseen_notes = area.height == whole.height && exploration.notes.describe_this_run();
    let behind_i = match warnings {
        0 => has_unseen_notes.then(|| Line::new(" what to watch for ", Role::Faint)),
        _ => Some(Line::new(format!(" {} ", counted(warnings as u64, "warning")), Role::Token)),
    };
    if let Some(words) = behind_i
        .filter(|_| !is_spare && area.width >= 80 && area.height > 2 && exploration.cycles.found.is_none())
    {
        canvas.line_at_right(area.inner(Margin::new(2, 0)), Line::new(" i", Role::Strong).then(words));
    }
}

/// The whole term alone, for other screens to show.
pub(super) fn term(exploration: &Exploration, frame: Rect, canvas: &mut Canvas) {
    let mut renderer = exploration.renderer(canvas.notation, Viewport::default());
    pane(
        exploration,
        &exploration.machine().panes(),
        Slot::Machine(PaneId::TERM),
        frame,
        &mut renderer,
        canvas,
    );
}

pub(super) fn pane(
    exploration: &Exploration,
    panes: &[Pane],
    slot: Slot,
    frame: Rect,
    renderer: &mut TermRenderer,
    canvas: &mut Canvas,
) {
    let is_framed = frame.height > 2 && frame.width > 4;
    let area = if is_framed { inside(frame) } else { frame };
    let offset = exploration.offsets.get(&slot).copied().unwrap_or_default();
    renderer.viewport = Viewport { scroll: offset.rows, pan: offset.columns, ..viewport(area) };
    let is_term = slot == Slot::Machine(PaneId::TERM);
    renderer.focus_folding = match exploration.outcome {
        _ if !is_term => FocusFolding::Never,
        Some(_) => FocusFolding::Always,
        None => FocusFolding::IfComputed,
    };
    let (title, content): (Line, Content) = match slot {
        Slot::Machine(id) => (
            match exploration.beside.as_ref().filter(|_| is_term) {
                Some(second) => beside::title(&second.first_title, exploration.history.step()),
                None => panes[id.0].title.to_string().into(),
            },
            exploration.machine().draw(id, exploration.selected_move(), renderer),
        ),
        Slot::Moves => moves::content(exploration, area, renderer, canvas),
        Slot::History => ("History".into(), history(exploration, renderer, canvas)),
    };
    let is_picture = matches!(slot, Slot::Machine(id) if panes[id.0].place == Place::Picture);
    let Content { lines, scroll, pan, more, legend } = content;
    if is_framed {
        let is_away = scroll != 0 || pan != 0;
        let title = match (is_away, exploration.zoomed) {
            (true, _) => title.with(" (scrolled; 0 returns)", Role::Faint),
            (false, true) => title.with(" (zoomed; z returns)", Role::Faint),
            (false, false) => title,
        };
        let title = match exploration.cycles.found.filter(|_| is_term) {
            Some(earlier) => {
                let ago = counted(earlier.reductions_ago, "reduction");
                title.with(format!(" · ↺ the same as at step {}, {ago} ago", earlier.step), Role::Retreat)
            }
            None => title,
        };
        canvas.frame(frame, title, slot == exploration.active);
        canvas.legend(frame, legend);
        if more && !is_picture {
            canvas.line(Rect::new(frame.right() - 1, area.bottom() - 1, 1, 1), Line::new("↓", Role::Faint));
        }
    }
    canvas.make_labels_clickable(area, &lines, |label| {
        label.trim_end_matches('+').parse::<usize>().ok()?.checked_sub(1)
    });
    canvas.lines(area, lines);
    canvas.geometry.panes.push(PaneArea {
        slot,
        area,
        offset: Offset { rows: scroll, columns: pan },
        more,
        is_picture,
    });
}

/// The latest steps: newest first in a list, or newest last on a single row.
fn history(exploration: &Exploration, renderer: &mut TermRenderer, canvas: &Canvas) -> Content {
    let (counts, rules) = (&exploration.history.now().counts, exploration.machine().rules());
    let entry = |(step, rule): (u64, RuleId), digits: usize| {
        let rule = &rules[rule.number()];
        Line::new(format!("{step:>digits$} "), Role::Faint).with(rule.shown.clone(), rule.kind.role())
    };
    let content = if counts.steps == 0 {
        renderer.remark("no steps yet")
    } else if renderer.viewport.height > 1 {
        let digits = counts.steps.to_string().len();
        renderer.list(counts.recent(), |_, step| entry(step, digits))
    } else {
        let mut steps = counts.recent().map(|step| entry(step, 0));
        let mut row = steps.next().unwrap_or_default();
        for earlier in steps {
            let longer = earlier.with(" · ", Role::Faint).then(row.clone());
            if canvas.width_of(&longer) > renderer.viewport.width {
                break;
            }
            row = longer;
        }
        Content { lines: vec![row], ..Content::default() }
    };
    let breakpoints: Vec<String> = exploration.breakpoints.iter().map(ToString::to_string).collect();
    match breakpoints.is_empty() {
        true => content,
        false => content.with_legend(Line::new(format!("break: {}", breakpoints.join(", ")), Role::Faint)),
    }
}

/// Draws the file's opening comment at the bottom, and gives the room that is left.
fn notes(exploration: &Exploration, area: Rect, canvas: &mut Canvas) -> Rect {
    const MOST_ROWS: usize = 4;
    let Notes { title, body, .. } = &*exploration.notes;
    if !exploration.notes.describe_this_run() {
        return area;
    }
    let text = Line::new(format!("{}.", title.trim_end_matches('.')), Role::Strong).then(format!(" {body}"));
    let mut lines = canvas.wrapped(text, inside(area));
    if lines.len() > MOST_ROWS {
        lines.truncate(MOST_ROWS - 1);
        lines.push(Line::new("… i shows the rest.", Role::Faint));
    }
    let (rest, strip) = split_bottom(area, lines.len());
    canvas.lines(Rect { y: strip.y, height: strip.height, ..inside(area) }, lines);
    rest
}
