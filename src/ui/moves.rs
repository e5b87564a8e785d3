//! The Moves pane: what can be done next and what cannot, or how the run has ended.

use ratatui::layout::Rect;

use super::canvas::{Canvas, first_in_view};
use crate::app::{Exploration, Outcome, ShownResult};
use crate::machine::RuleKind;
use crate::view::{Content, Line, Role, TermRenderer};

const WIDEST_NAME: usize = 14;

pub(super) fn content(
    exploration: &Exploration,
    area: Rect,
    renderer: &mut TermRenderer,
    canvas: &mut Canvas,
) -> (Line, Content) {
    match &exploration.outcome {
        Some(outcome) => ending(outcome, area, canvas),
        None => ("Moves".into(), offered(exploration, area, renderer, canvas)),
    }
}

fn offered(
    exploration: &Exploration,
    area: Rect,
    renderer: &mut TermRenderer,
    canvas: &mut Canvas,
) -> Content {
    let (machine, moves, selected) = (exploration.machine(), &exploration.moves, exploration.selected);
    let Some(rule) = exploration.selected_move().map(|chosen| exploration.rule(chosen)) else {
        return Content::default();
    };
    let height = usize::from(area.height);
    let mut formal = formal_rows(&rule.formal, area, canvas);
    formal.truncate(height.saturating_sub(moves.len().min(height.div_ceil(2))));
    let room = height - formal.len();
    let first = first_in_view(selected, moves.len(), room);
    let shown = first..moves.len().min(first + room);

    let digits = shown.end.to_string().len();
    let name_width = |name: &str| canvas.width_of(&name.to_owned().into()).min(WIDEST_NAME);
    let mut column =
        shown.clone().map(|at| name_width(&exploration.rule(moves[at]).shown)).max().unwrap_or(0);
    renderer.viewport.width = usize::from(area.width).saturating_sub(digits + column + 5);
    let mut ruled_out = machine.ruled_out(renderer);
    ruled_out.truncate(room - shown.len());
    column = ruled_out
        .iter()
        .map(|(rule, _)| name_width(&machine.rules()[rule.number()].shown))
        .fold(column, usize::max);
    renderer.viewport.width = usize::from(area.width).saturating_sub(digits + column + 5);

    let (tried, preference) = (exploration.history.tried(), exploration.setup.preference());
    let mut lines: Vec<Line> = Vec::new();
    for (at, place) in shown.clone().zip(area.rows()) {
        let rule = exploration.rule(moves[at]);
        let (pointer, number) = match at == selected {
            true => (Line::new("▶ ", Role::Token), Role::Strong),
            false => (Line::new(if tried.contains(&at) { "• " } else { "  " }, Role::Faint), Role::Faint),
        };
        let name = canvas.padded(Line::new(rule.shown.clone(), rule.kind.role()), column);
        let mut words = machine.explain(moves[at], renderer);
        for span in words.spans.iter_mut().filter(|span| at == selected && span.role == Role::Plain) {
            span.role = Role::Strong;
        }
        let sign = if at > 0 && preference.is_some() { "! " } else { "  " };
        lines.push(
            pointer
                .with(format!("{:>digits$} ", at + 1), number)
                .then(name)
                .with(sign, Role::Retreat)
                .then(words),
        );
        canvas.geometry.rows.push((place, at));
    }
    for (rule, why) in ruled_out {
        let name = canvas.padded(machine.rules()[rule.number()].shown.to_string().into(), column);
        let row = Line::plain(format!("  {:>digits$} ", "×")).then(name).then("  ").then(why);
        lines.push(Line::new(row.text(), Role::Faint));
    }
    lines.extend((lines.len() + formal.len() < height).then(Line::default));
    lines.extend(formal);

    let legend = [
        (rule.kind == RuleKind::Retreat).then(|| "a retreat is a step forward, not an undo".to_owned()),
        shown.clone().any(|at| at != selected && tried.contains(&at)).then(|| "• taken before".to_owned()),
        preference.filter(|_| moves.len() > 1).map(|strategy| format!("! overrules {strategy}")),
    ];
    let legend = legend.into_iter().flatten().collect::<Vec<String>>().join("  ");
    Content { lines, more: shown.end < moves.len(), ..Content::default() }
        .with_legend(Line::new(legend, Role::Faint))
}

/// A rule that needs two rows reads best with one side on each.
fn formal_rows(formal: &str, area: Rect, canvas: &Canvas) -> Vec<Line> {
    let rows = |text: &str| canvas.wrapped(Line::new(text.to_owned(), Role::Annotation), area);
    let whole = rows(formal);
    let arrow = formal.find(" ↦ ").or_else(|| formal.find(" → "));
    let sides = arrow.map(|arrow| [rows(&formal[..arrow]), rows(&formal[arrow..])].concat());
    sides.filter(|sides| sides.len() <= whole.len()).unwrap_or(whole)
}

fn ending(outcome: &Outcome, area: Rect, canvas: &Canvas) -> (Line, Content) {
    let (title, role, words) = match outcome {
        Outcome::Done { words, .. } => ("Done", Role::Success, words),
        Outcome::Stuck(words) => ("Stuck", Role::Error, words),
        Outcome::Limit(words) => ("Limit", Role::Error, words),
    };
    let height = usize::from(area.height);
    let mut lines = canvas.wrapped(Line::new(words.clone(), role), area);
    if let Outcome::Done { result: Some(result), aliases, why_unfinished, .. } = outcome {
        let names = (!aliases.is_empty())
            .then(|| Line::new("= ", Role::Faint).with(aliases.join(", "), Role::Defined));
        let why = why_unfinished
            .as_ref()
            .map(|why| Line::new(format!("Here {why}; :continue goes on."), Role::Faint));
        let rows = |line: Line| canvas.wrapped(line, area).into_iter().take(3);
        let known: Vec<Line> = names
            .into_iter()
            .chain(why)
            .flat_map(rows)
            .take(height.saturating_sub(lines.len() + 1))
            .collect();
        let room = height.saturating_sub(lines.len() + known.len());
        let result = match result {
            ShownResult::Term(answer) => answer.print(canvas.charset().into()).unwrap_or_default(),
            ShownResult::Size(words) => words.clone(),
        };
        let text: String = result.chars().take((room + 1) * usize::from(area.width)).collect();
        let mut rows = canvas.wrapped(text.into(), area);
        if rows.len() > room && room > 0 {
            let overflow = rows.swap_remove(room);
            rows[room - 1] = rows[room - 1].clone().then(" ").then(overflow);
        }
        lines.extend(rows.into_iter().take(room).chain(known));
    }
    (title.into(), Content { lines, ..Content::default() })
}
