//! Size over time, as bars of eighth blocks.

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_bottom, split_left};
use crate::history::Profile;
use crate::syntax::text::{counted, grouped};
use crate::view::{Line, Role};

const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// Draws the bars with their scale, the reductions under them and the steps under those.
/// Gives the columns that stand for steps.
pub(super) fn draw(
    profile: &Profile,
    cursor: Option<u64>,
    is_marked: bool,
    area: Rect,
    canvas: &mut Canvas,
) -> Rect {
    let peak = grouped(profile.peak_size());
    let (scale, plot) = split_left(area, peak.len() + 1);
    let (bars, axis) = split_bottom(plot, 2);
    let columns = profile.columns(plot.width.into());
    let here = cursor.map(|step| profile.column_of(step, columns.len()));
    let role = |column: usize| if Some(column) == here { Role::Token } else { Role::Rule };
    let eighths = |size: u64| {
        (u128::from(size) * 8 * u128::from(bars.height)).div_ceil(profile.peak_size().max(1).into()) as usize
    };
    for (row, below) in bars.rows().zip((0..usize::from(bars.height)).rev()) {
        let cells = columns.iter().enumerate();
        let line = cells.fold(Line::default(), |line, (column, sample)| {
            line.with(EIGHTHS[eighths(sample.peak_size).saturating_sub(8 * below).min(8)], role(column))
        });
        canvas.line(row, line);
    }
    let marks =
        columns.iter().enumerate().fold(Line::default(), |line, (column, sample)| match sample.reductions {
            _ if Some(column) == here => line.with("▲", Role::Token),
            1.. if is_marked => line.with("•", Role::Reduction),
            _ => line.with("─", Role::Faint),
        });
    let span = format!("size over {}", counted(profile.steps(), "step"));
    canvas.lines(axis, [marks, Line::new(span, Role::Faint)]);
    let labels = Rect { width: scale.width.saturating_sub(1), height: bars.height, ..scale };
    canvas.line_at_right(split_bottom(labels, 1).1, Line::new("0", Role::Faint));
    canvas.line_at_right(labels, Line::new(peak, Role::Faint));
    plot
}
