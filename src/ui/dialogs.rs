//! Menus and the editor, drawn over the screen behind them.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;
use unicode_segmentation::UnicodeSegmentation;

use super::canvas::{Canvas, inside, split_bottom, split_top};
use super::margins;
use crate::app::{Editor, Menu, MenuItem};
use crate::syntax::Severity;
use crate::view::{Line, Role};

/// Rows for a sample's notes under the list.
const ABOUT_ROWS: usize = 8;

pub(super) fn menu(menu: &Menu, area: Rect, canvas: &mut Canvas) {
    let widest = |text: fn(&MenuItem) -> &String| {
        let items = menu.items.iter().filter(|item| item.action.is_some());
        items.map(|item| canvas.width_of(&text(item).clone().into())).max().unwrap_or(0)
    };
    let (labels, details) = (widest(|item| &item.label).min(56), widest(|item| &item.detail));
    let has_notes = menu.items.iter().any(|item| !item.about.is_empty());
    let whole = if has_notes { area } else { centred(area, labels + details + 10, menu.items.len() + 2) };
    let (frame, about) = split_bottom(whole, if has_notes && area.height > 15 { ABOUT_ROWS } else { 0 });
    canvas.clear(whole);
    let list = canvas.frame(frame, menu.title, true);
    let labels =
        labels.min(usize::from(list.width).saturating_sub(details + 4).max(usize::from(list.width) / 2));
    let below = canvas.list(list, menu.items.len(), menu.row, |canvas, at| {
        let item = &menu.items[at];
        if item.action.is_none() {
            return (Line::new(item.label.clone(), Role::Keyword), false);
        }
        let role = if item.is_current { Role::Rule } else { Role::Plain };
        let indent = if has_notes { " " } else { "" };
        let label = canvas.padded(Line::new(format!("{indent}{}", item.label), role), labels + indent.len());
        (label.with(format!("  {}", item.detail), Role::Faint), true)
    });
    let more = menu.items.iter().skip(below).filter(|item| item.action.is_some()).count();
    if more > 0 {
        canvas.legend(frame, Line::new(format!("↓ {more} more"), Role::Faint));
    }
    if !about.is_empty() {
        let text = canvas.frame(about, "What to watch for", false);
        canvas.lines(text, canvas.wrapped(menu.items[menu.row].about.clone().into(), text));
    }
}

fn centred(area: Rect, width: usize, height: usize) -> Rect {
    let (width, height) = (width.min(area.width.into()) as u16, height.min(area.height.into()) as u16);
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 3, width, height)
}

pub(super) fn editor(editor: &Editor, area: Rect, canvas: &mut Canvas) {
    let frame = if editor.is_whole_file {
        area
    } else {
        split_top(area, (usize::from(area.height) * 6 / 10).max(8)).0
    };
    let advice = match &editor.problem {
        Some(problem) if problem.severity != Severity::Error => {
            margins::warning(problem.severity, problem.message.clone())
        }
        Some(problem) => {
            Line::new(problem.message.clone(), if problem.refused { Role::Error } else { Role::Annotation })
        }
        None => Line::new(example(editor.setup.spec.language()), Role::Faint),
    };
    let advice = canvas.wrapped(advice, inside(frame));
    canvas.clear(area);
    let verb = match (editor.is_new, editor.is_whole_file) {
        (true, _) => "A new term for",
        (false, true) => "Edit a copy of the whole text on",
        (false, false) => "Edit the term on",
    };
    let room = canvas.frame(frame, format!("{verb} {}", editor.setup.title()), true);
    let (field, below) = split_bottom(room, advice.len().min(usize::from(room.height) / 2));
    canvas.lines(below, advice);
    if !field.is_empty() {
        text_field(editor, field, canvas);
    }
}

fn example(language: &str) -> &'static str {
    match language {
        "lambda" => {
            r"For example (\x. x x) (\y. y), S K K, or add 2 3. Type \ for λ. A line like twice = \f x. f (f x) defines a name."
        }
        "process" => "For example a<b<0>> | a(X).X, or nu a.(a<0> | a(X).X).",
        "spartan" => "For example let r = ref 0 in (r := !r + 1; !r).",
        _ => "Write the term in the notation of the rule file.",
    }
}

/// A row of the text: each grapheme as it is drawn, with its place in the text.
type Row = Vec<(usize, Line)>;

/// Only the text near the cursor is laid out, since it can be megabytes long.
fn text_field(editor: &Editor, field: Rect, canvas: &mut Canvas) {
    let text = editor.input.value();
    let cursor = text.char_indices().nth(editor.input.cursor()).map_or(text.len(), |(at, _)| at);
    let (width, height) = (usize::from(field.width), usize::from(field.height));
    let reach = 4 * width * height;
    // A start that moves only in big strides keeps the rows from shifting at every key.
    let start = text.floor_char_boundary((cursor / reach).saturating_sub(1) * reach);
    let window = &text[start..text.floor_char_boundary(cursor + reach)];
    let places: &[Range<usize>] = editor.problem.as_ref().map_or(&[], |problem| &problem.places);

    let (mut rows, mut used): (Vec<Row>, usize) = (vec![Row::new()], 0);
    for (at, grapheme) in window.grapheme_indices(true).chain([(window.len(), " ")]) {
        let drawn = Line::plain(crate::syntax::text::printable(grapheme)).respelt(canvas.charset());
        if used + drawn.width() > width {
            rows.push(Row::new());
            used = 0;
        }
        used = if grapheme == "\n" { width } else { used + drawn.width() };
        rows.last_mut().into_iter().for_each(|row| row.push((start + at, drawn.clone())));
    }
    let holds_cursor = |row: &Row| row.first().is_some_and(|(at, _)| *at <= cursor);
    let cursor_row = rows.iter().rposition(holds_cursor).unwrap_or(0);
    let mut lines = field.rows();
    for (number, row) in
        rows.iter().enumerate().skip((cursor_row + 1 + places.len()).saturating_sub(height).min(cursor_row))
    {
        let Some(place) = lines.next() else { break };
        canvas.line(place, row.iter().fold(Line::default(), |line, (_, drawn)| line.then(drawn.clone())));
        let (mut column, mut carets): (usize, Line) = (0, Line::default());
        for (at, drawn) in row {
            if number == cursor_row && *at <= cursor {
                canvas.cursor = Some(Position::new(place.x + column as u16, place.y));
            }
            let sign = match places.iter().position(|place| place.contains(at) || place.start == *at) {
                Some(0) => "^",
                Some(_) => "-",
                None => " ",
            };
            if sign == "^" {
                let cells = Rect::new(place.x + column as u16, place.y, drawn.width() as u16, 1);
                canvas.emphasise(cells, Modifier::UNDERLINED);
            }
            carets = carets.with(sign.repeat(drawn.width()), Role::Error);
            column += drawn.width();
        }
        if !carets.text().trim().is_empty() && (number >= cursor_row || height > places.len()) {
            lines.next().into_iter().for_each(|place| canvas.line(place, carets.clone()));
        }
    }
}
