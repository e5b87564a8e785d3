//! Sizes over time, as lines on shared axes.

use std::cmp::Ordering;

use ratatui::layout::Rect;

use super::canvas::{Canvas, split_bottom, split_left};
use crate::analysis::compare::measured;
use crate::history::Profile;
use crate::syntax::Charset;
use crate::syntax::text::{counted, grouped};
use crate::view::{Line, Role};

/// For each line of a plot: level, upright, and the corners that join left-up, left-down, right-up and right-down.
/// The lines differ in their strokes too, so that a screen without colour tells them apart.
const STROKES: [[char; 6]; 3] =
    [['━', '┃', '┛', '┓', '┗', '┏'], ['─', '│', '╯', '╮', '╰', '╭'], ['═', '║', '╝', '╗', '╚', '╔']];
const ASCII_STROKES: [char; 3] = ['#', '*', '='];
const COLOURS: [Role; 3] = [Role::Tie(4), Role::Tie(0), Role::Tie(3)];
pub(super) const MOST_LINES: usize = STROKES.len();
/// The scale is logarithmic when a line spends most of its time this many times lower than the top.
const SPREAD: u64 = 25;

pub(super) struct Series<'a> {
    pub(super) name: String,
    pub(super) profile: &'a Profile,
    /// Which of the profile's measures; `None` for the whole size.
    pub(super) measure: Option<usize>,
}

impl Series<'_> {
    /// A run that is shorter than the longest takes fewer of the columns.
    fn values(&self, columns: usize, longest: u64) -> Vec<u64> {
        let own = (columns as u128 * u128::from(self.profile.steps() + 1)).div_ceil(u128::from(longest + 1));
        let samples = self.profile.columns(own as usize).into_iter();
        samples.map(|sample| self.measure.map_or(sample.peak_size, |at| sample.peaks[at])).collect()
    }
}

/// Draws the lines with their scale and their key. With a cursor, the first one's reductions are marked under them.
/// Gives the columns that stand for steps.
pub(super) fn draw(series: &[Series], cursor: Option<u64>, area: Rect, canvas: &mut Canvas) -> Rect {
    let longest = series.iter().map(|one| one.profile.steps()).max().unwrap_or(0);
    let peaks: Vec<u64> = series.iter().map(|one| one.values(1, longest)[0]).collect();
    let top = peaks.iter().copied().max().unwrap_or(0).max(1);
    let (scale, plot) = split_left(area, label(top).len() + 1);
    let key = key(series, &peaks, area, canvas);
    let (rest, below) = split_bottom(plot, key.len() + 1);
    let (field, axis) = split_bottom(rest, 1);
    let values: Vec<Vec<u64>> = series.iter().map(|one| one.values(plot.width.into(), longest)).collect();
    let is_logarithmic =
        top > 4 * SPREAD && values.iter().any(|line| median(line).saturating_mul(SPREAD) < top);
    let height = |value: u64| if is_logarithmic { (value.max(1) as f64).ln() } else { value as f64 };
    let last_row = usize::from(field.height).saturating_sub(1);
    let row_of = |value: u64| last_row - (height(value) / height(top) * last_row as f64).round() as usize;

    let mut cells: Vec<Vec<(char, Role)>> = vec![vec![(' ', Role::Plain); plot.width.into()]; last_row + 1];
    for (number, line) in values.iter().enumerate().rev() {
        let rows: Vec<usize> = line.iter().copied().map(row_of).collect();
        trace(&rows, strokes(number, canvas.charset()), |row, column, glyph| {
            cells[row][column] = (glyph, COLOURS[number])
        });
    }
    let spans = |row: Vec<(char, Role)>| {
        row.into_iter().fold(Line::default(), |line, (glyph, role)| line.with(glyph.to_string(), role))
    };
    canvas.lines(field, cells.into_iter().map(spans));
    canvas.line(axis, step_axis(series[0].profile, cursor, plot.width.into()));
    let span = format!(
        "{}{}",
        if is_logarithmic { "sizes on a log scale, over " } else { "" },
        counted(longest, "step")
    );
    canvas.line_at_right(Rect { x: area.x, width: area.width, ..below }, Line::new(span, Role::Faint));
    canvas.lines(Rect { x: area.x, width: area.width, ..split_bottom(below, key.len()).1 }, key);
    let labels = Rect { width: scale.width.saturating_sub(1), height: field.height, ..scale };
    canvas.line_at_right(
        split_bottom(labels, 1).1,
        Line::new(if is_logarithmic { "1" } else { "0" }, Role::Faint),
    );
    canvas.line_at_right(labels, Line::new(label(top), Role::Faint));
    plot
}

fn median(values: &[u64]) -> u64 {
    let mut sorted: Vec<u64> = values.to_vec();
    sorted.sort_unstable();
    sorted.get(sorted.len() / 2).copied().unwrap_or(0)
}

/// Short, since it takes its width from the plot. The key has the exact number.
fn label(value: u64) -> String {
    if value < 1_000_000 { grouped(value) } else { format!("{:.1e}", value as f64) }
}

fn strokes(number: usize, charset: Charset) -> [char; 6] {
    if charset == Charset::Ascii { [ASCII_STROKES[number]; 6] } else { STROKES[number] }
}

/// Joins the rows of neighbouring columns. Row 0 is the top.
fn trace(rows: &[usize], strokes: [char; 6], mut put: impl FnMut(usize, usize, char)) {
    let [level, upright, left_up, left_down, right_up, right_down] = strokes;
    for (column, &to) in rows.iter().enumerate() {
        let from = rows[column.saturating_sub(1)];
        (from.min(to)..from.max(to)).for_each(|row| put(row, column, upright));
        let (leaving, arriving) = match to.cmp(&from) {
            Ordering::Equal => (level, level),
            Ordering::Less => (left_up, right_down),
            Ordering::Greater => (left_down, right_up),
        };
        put(from, column, leaving);
        put(to, column, arriving);
    }
}

/// Each line's stroke, name and peak, on as few rows as will hold them.
fn key(series: &[Series], peaks: &[u64], area: Rect, canvas: &Canvas) -> Vec<Line> {
    let mut rows: Vec<Line> = Vec::new();
    for (number, (one, &peak)) in series.iter().zip(peaks).enumerate() {
        let stroke = strokes(number, canvas.charset())[0].to_string().repeat(2);
        let entry = Line::new(stroke, COLOURS[number]).then(format!(" {} ", one.name));
        let exact = entry.clone().with(format!("peak {}", measured(peak)), Role::Faint);
        let brief = format!("{}{}", if peak == u64::MAX { "more than " } else { "" }, label(peak));
        let entry =
            if canvas.width_of(&exact) <= area.width.into() { exact } else { entry.with(brief, Role::Faint) };
        match rows.pop_if(|row| canvas.width_of(row) + canvas.width_of(&entry) + 3 <= area.width.into()) {
            Some(row) => rows.push(row.then("   ").then(entry)),
            None => rows.push(entry),
        }
    }
    rows
}

fn step_axis(profile: &Profile, cursor: Option<u64>, width: usize) -> Line {
    let here = cursor.map(|step| profile.column_of(step, width));
    profile.columns(width).iter().enumerate().fold(Line::default(), |line, (column, sample)| {
        match sample.reductions {
            _ if Some(column) == here => line.with("▲", Role::Token),
            1.. if here.is_some() => line.with("•", Role::Reduction),
            _ => line.with("┈", Role::Faint),
        }
    })
}
