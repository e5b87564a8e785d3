//! The comparison: a table of machines, and the size over time of the highlighted one and its neighbour.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_left, split_top};
use super::plot;
use crate::analysis::Status;
use crate::analysis::compare::rounded;
use crate::app::{Comparison, ComparisonRow, SessionMode};
use crate::syntax::text::grouped;
use crate::view::{Line, Role};

/// The least width of one plot.
const PLOT_WIDTH: usize = 38;

pub(super) fn draw(comparison: &Comparison, mode: &SessionMode, area: Rect, canvas: &mut Canvas) {
    let (rows, height) = (&comparison.rows, usize::from(area.height));
    let table_height = if height < 14 { height } else { (rows.len() + 3).min(height * 62 / 100) };
    let (frame, plots) = split_top(area, table_height);
    let (heading, list) = split_top(canvas.frame(frame, "Compare", true), 1);
    // Times differ from run to run, and an export must not.
    let shows_time = *mode != SessionMode::Export;
    let names = rows.iter().map(|row| canvas.width_of(&row.setup.title().into())).max().unwrap_or(0).max(7);
    let figures = |[steps, reductions, peak, time]: [&str; 4]| {
        format!(
            "{steps:>11}{reductions:>11}{peak:>10}{}  ",
            if shows_time { format!("{time:>9}") } else { String::new() }
        )
    };
    let titles =
        format!("  {:names$}{}result", "machine", figures(["steps", "reductions", "peak size", "time"]));
    canvas.line(heading, Line::new(titles, Role::Faint));
    let shown = canvas.list(list, rows.len(), comparison.row, |canvas, at| {
        let row = &rows[at];
        let name = canvas.padded(Line::new(row.setup.title(), Role::Rule), names);
        let numbers = row.profile.as_ref().map_or_else(Default::default, |profile| {
            [
                grouped(profile.steps()),
                grouped(row.reductions),
                grouped(profile.peak_size()),
                rounded(row.elapsed),
            ]
        });
        (name.then(figures(numbers.each_ref().map(String::as_str))).then(verdict(row)), true)
    });
    if let Some(more @ 1..) = rows.len().checked_sub(shown) {
        canvas.legend(frame, Line::new(format!("↓ {more} more"), Role::Faint));
    }

    let count = (usize::from(plots.width) / PLOT_WIDTH).clamp(1, rows.len());
    let mut rest = plots;
    let first = comparison.row.min(rows.len() - count);
    for (at, left) in (first..first + count).zip((1..=count).rev()).filter(|_| !plots.is_empty()) {
        let frame: Rect;
        (frame, rest) = split_left(rest, usize::from(rest.width) / left);
        let room = canvas.frame(frame, rows[at].setup.title(), at == comparison.row);
        canvas.legend(frame, verdict(&rows[at]));
        if let Some(profile) = &rows[at].profile {
            plot::draw(profile, None, rows[at].reductions > 0, room, canvas);
        }
    }
}

fn verdict(row: &ComparisonRow) -> Line {
    match (&row.verdict, &row.profile) {
        (Some((Status::Done, result)), _) => result.clone().into(),
        (Some((_, why)), _) => Line::new(why.clone(), Role::Error),
        (None, Some(_)) => Line::new("running…", Role::Token),
        (None, None) => Line::new("waiting", Role::Faint),
    }
}
