//! The comparison: a table of machines, and the size over time of the highlighted one and its neighbour.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_left, split_top};
use super::plot;
use crate::analysis::Status;
use crate::analysis::compare::rounded;
use crate::app::{Comparison, Setting, Standing};
use crate::syntax::text::grouped;
use crate::view::{Line, Role};

/// The least width of one plot.
const PLOT_WIDTH: usize = 38;

pub(super) fn draw(comparison: &Comparison, setting: &Setting, area: Rect, canvas: &mut Canvas) {
    let (standings, height) = (&comparison.standings, usize::from(area.height));
    let rows = if height < 14 { height } else { (standings.len() + 3).min(height * 62 / 100) };
    let (frame, plots) = split_top(area, rows);
    let (heading, list) = split_top(canvas.frame(frame, "Compare", true), 1);
    // Times differ from run to run, and an export must not.
    let shows_time = *setting != Setting::Export;
    let names = standings
        .iter()
        .map(|standing| canvas.width_of(&standing.setup.title().into()))
        .max()
        .unwrap_or(0)
        .max(7);
    let figures = |[steps, reductions, peak, time]: [&str; 4]| {
        format!(
            "{steps:>11}{reductions:>11}{peak:>10}{}  ",
            if shows_time { format!("{time:>9}") } else { String::new() }
        )
    };
    let titles =
        format!("  {:names$}{}result", "machine", figures(["steps", "reductions", "peak size", "time"]));
    canvas.line(heading, Line::new(titles, Role::Faint));
    let shown = canvas.list(list, standings.len(), comparison.row, |canvas, at| {
        let standing = &standings[at];
        let name = canvas.padded(Line::new(standing.setup.title(), Role::Rule), names);
        let numbers = standing.profile.as_ref().map_or_else(Default::default, |profile| {
            [
                grouped(profile.steps()),
                grouped(standing.reductions),
                grouped(profile.peak_size()),
                rounded(standing.elapsed),
            ]
        });
        (name.then(figures(numbers.each_ref().map(String::as_str))).then(verdict(standing)), true)
    });
    if let Some(more @ 1..) = standings.len().checked_sub(shown) {
        canvas.legend(frame, Line::new(format!("↓ {more} more"), Role::Faint));
    }

    let count = (usize::from(plots.width) / PLOT_WIDTH).clamp(1, standings.len());
    let mut rest = plots;
    let first = comparison.row.min(standings.len() - count);
    for (at, left) in (first..first + count).zip((1..=count).rev()).filter(|_| !plots.is_empty()) {
        let frame: Rect;
        (frame, rest) = split_left(rest, usize::from(rest.width) / left);
        let room = canvas.frame(frame, standings[at].setup.title(), at == comparison.row);
        canvas.legend(frame, verdict(&standings[at]));
        if let Some(profile) = &standings[at].profile {
            plot::draw(profile, None, standings[at].reductions > 0, room, canvas);
        }
    }
}

fn verdict(standing: &Standing) -> Line {
    match (&standing.verdict, &standing.profile) {
        (Some((Status::Done, result)), _) => result.clone().into(),
        (Some((_, why)), _) => Line::new(why.clone(), Role::Error),
        (None, Some(_)) => Line::new("running…", Role::Token),
        (None, None) => Line::new("waiting", Role::Faint),
    }
}
