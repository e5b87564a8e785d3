//! The timeline: the term, the size of the state over the whole branch, and the counts per rule.

use ratatui::layout::Rect;

use super::canvas::{Canvas, inside, split_bottom, split_top};
use super::{plot, stepper};
use crate::app::Exploration;
use crate::machine::Rule;
use crate::syntax::text::grouped;
use crate::view::{Line, Role};

pub(super) fn draw(exploration: &Exploration, area: Rect, canvas: &mut Canvas) {
    let (history, height) = (&exploration.history, usize::from(area.height));
    let counts = counts(exploration, inside(area).width.into(), canvas);
    let is_roomy = height >= 16;
    let (term, rest) = split_top(area, if is_roomy { height / 4 } else { 0 });
    let (frame, below) = split_bottom(rest, if is_roomy { (height / 4).min(8) + 1 } else { 0 });
    if is_roomy {
        stepper::term(exploration, term, canvas);
        let table = canvas.frame(below, "Steps by rule, up to here", false);
        if counts.len() > table.height.into() {
            canvas.legend(below, Line::new("the rarest are left out", Role::Faint));
        }
        canvas.lines(table, counts);
    }
    let size = grouped(exploration.machine().size());
    let room =
        canvas.frame(frame, Line::plain("Timeline").with(format!(": size {size} here"), Role::Faint), true);
    canvas.geometry.plot = Some(plot::draw(history.profile(), Some(history.step()), true, room, canvas));
    let legend = match history.end() {
        0 => Line::new("no steps yet: r runs to the end", Role::Faint),
        _ => Line::new("▲", Role::Token)
            .with(" here  ", Role::Faint)
            .with("•", Role::Reduction)
            .with(if exploration.reduces() { " reductions" } else { " where n stops" }, Role::Faint),
    };
    canvas.legend(frame, legend);
}

/// The rules that have been used, most frequent first, in as many columns as fit.
fn counts(exploration: &Exploration, width: usize, canvas: &Canvas) -> Vec<Line> {
    let by_rule = exploration.history.now().counts.by_rule.iter().copied();
    let mut used: Vec<(&Rule, u64)> =
        exploration.machine().rules().iter().zip(by_rule).filter(|used| used.1 > 0).collect();
    used.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let name = |rule: &Rule| Line::new(rule.shown.clone(), rule.kind.role());
    let names = used.iter().map(|(rule, _)| canvas.width_of(&name(rule))).max().unwrap_or(0);
    let digits = used.first().map_or(0, |(_, count)| grouped(*count).len());
    let cell = |line: Line, &(rule, count): &(&Rule, u64)| {
        let gap = if line.spans.is_empty() { "" } else { "   " };
        line.then(format!("{gap}{:>digits$} ", grouped(count))).then(canvas.padded(name(rule), names))
    };
    let columns = ((width + 3) / (names + digits + 4)).max(1);
    used.chunks(columns).map(|row| row.iter().fold(Line::default(), cell)).collect()
}
