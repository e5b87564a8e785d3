//! The comparison: a table of machines, and plots of the highlighted one against its neighbours.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_left, split_top};
use super::plot::{self, Series};
use crate::analysis::Status;
use crate::analysis::compare::rounded;
use crate::app::{Comparison, ComparisonRow, SessionMode};
use crate::history::Profile;
use crate::syntax::text::grouped;
use crate::view::{Line, Role};

/// The least width of one plot.
const PLOT_WIDTH: usize = 26;

pub(super) fn draw(comparison: &Comparison, mode: &SessionMode, area: Rect, canvas: &mut Canvas) {
    let (rows, height) = (&comparison.rows, usize::from(area.height));
    let table_height = if height < 14 { height } else { (rows.len() + 3).min(height * 46 / 100) };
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

    if !plots.is_empty() {
        draw_plots(comparison, plots, canvas);
    }
}

/// The highlighted machine and its nearest rivals, with a plot for each measure that they share.
fn draw_plots(comparison: &Comparison, area: Rect, canvas: &mut Canvas) {
    let Some(own) = &comparison.rows[comparison.row].profile else { return };
    let started =
        comparison.rows.iter().enumerate().filter_map(|(at, row)| Some((at, row, row.profile.as_ref()?)));
    let mut rivals: Vec<(usize, &ComparisonRow, &Profile)> = started.collect();
    let is_alike = |profile: &Profile| profile.names == own.names;
    let alike = rivals.iter().filter(|(.., profile)| is_alike(profile)).count();
    // In a short list the user has named the machines, and wants to see them all.
    let are_apart = alike == rivals.len() || (comparison.rows.len() > plot::MOST_LINES && alike > 1);
    rivals.retain(|(.., profile)| !are_apart || is_alike(profile));
    rivals.sort_by_key(|(at, ..)| at.abs_diff(comparison.row));
    rivals.truncate(plot::MOST_LINES);
    let fitting = (usize::from(area.width) / PLOT_WIDTH).max(1);
    let measures: Vec<Option<usize>> = if are_apart && own.names.len() <= fitting {
        (0..own.names.len()).map(Some).collect()
    } else {
        vec![None]
    };
    let mut rest = area;
    for (&measure, left) in measures.iter().zip((1..=measures.len()).rev()) {
        let frame: Rect;
        (frame, rest) = split_left(rest, usize::from(rest.width) / left);
        let room = canvas.frame(frame, measure.map_or("size", |at| own.names[at]), false);
        let series: Vec<Series> = rivals
            .iter()
            .map(|&(_, row, profile)| Series { name: row.setup.title(), profile, measure })
            .collect();
        plot::draw(&series, None, room, canvas);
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
