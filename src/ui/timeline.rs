//! The timeline: the term, the size of the state over the whole branch, and the counts per rule.

use ratatui::layout::Rect;

use super::canvas::{Canvas, inside, split_bottom, split_top};
use super::plot::{self, Series};
use super::stepper;
use crate::analysis::compare::measured;
use crate::app::Exploration;
use crate::machine::Rule;
use crate::syntax::text::grouped;
use crate::view::{Line, Role};

pub(super) fn draw(exploration: &Exploration, area: Rect, canvas: &mut Canvas) {
    let (history, height) = (&exploration.history, usize::from(area.height));
    let counts = counts(exploration, inside(area).width.into(), canvas);
    let is_roomy = height >= 16;
    let (term, rest) = split_top(area, if is_roomy { height / 5 } else { 0 });
    let (frame, below) = split_bottom(rest, if is_roomy { (height / 5).min(6) + 1 } else { 0 });
    if is_roomy {
        stepper::term(exploration, term, canvas);
        let classes = history.now().counts.by_class(exploration.machine());
        let totals: String =
            classes.iter().map(|((sign, _), count)| format!(" · {} {sign}", grouped(*count))).collect();
        let table =
            canvas.frame(below, Line::plain("Steps by rule, up to here").with(totals, Role::Strong), false);
        if counts.len() > table.height.into() {
            canvas.legend(below, Line::new("the rarest are left out", Role::Faint));
        }
        canvas.lines(table, counts);
    }
    let machine = exploration.machine();
    let sizes = machine
        .measure_names()
        .iter()
        .zip(machine.measures())
        .map(|(name, size)| format!("{name} {}", measured(size)));
    let sizes = sizes.collect::<Vec<String>>().join(", ");
    let room =
        canvas.frame(frame, Line::plain("Timeline").with(format!(": {sizes} here"), Role::Faint), true);
    let profile = history.profile();
    let named = profile.names.iter().enumerate();
    let series: Vec<Series> =
        named.map(|(at, name)| Series { name: (*name).to_owned(), profile, measure: Some(at) }).collect();
    canvas.geometry.plot = Some(plot::draw(&series, Some(history.step()), room, canvas));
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
