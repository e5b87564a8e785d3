//! Breaks words into rows, and draws the marks under them so that they show without colour.

use super::spelling::Word;
use super::{Line, Marks, Role, Span};
use crate::syntax::Charset;

/// The sign and the name of each mark that is underlined; the first that applies is drawn.
const UNDERLINES: [(Marks, &str, &str); 4] = [
    (Marks::PREVIEW, "═", "next"),
    (Marks::FOCUS, "━", "focus"),
    (Marks::PARTNER, "┈", "partner"),
    (Marks::CHANGED, "┄", "changed"),
];

pub(super) type Row = Vec<Word>;

/// Breaks after a space where it can, and inside a word only when that fills a whole row.
pub(super) fn rows(words: Vec<Word>, width: usize) -> Vec<Row> {
    let width = width.max(2);
    let mut rows: Vec<Row> = Vec::new();
    let (mut row, mut used, mut breakable): (Row, usize, usize) = (Vec::new(), 0, 0);
    for mut word in words {
        let visible = |word: &Word| word.span.width() - usize::from(word.span.text.ends_with(' '));
        if used + visible(&word) > width && breakable > 0 {
            let carried = row.split_off(breakable);
            rows.push(std::mem::replace(&mut row, carried));
            (used, breakable) = (row.iter().map(|word| word.span.width()).sum(), 0);
        }
        while used + visible(&word) > width {
            let rest = Word { span: word.span.split_off(width.saturating_sub(used)), tag: None };
            if used == 0 && word.span.text.is_empty() {
                // One character is wider than the pane.
                word = Word { span: Span { text: "?".into(), ..rest.span }, tag: word.tag };
                break;
            }
            row.push(std::mem::replace(&mut word, rest));
            rows.push(std::mem::take(&mut row));
            used = 0;
        }
        used += word.span.width();
        let ends_word = word.span.text.ends_with(' ');
        row.push(word);
        if ends_word {
            breakable = row.len();
        }
    }
    rows.push(row);
    rows
}

/// The row's text, and under it the marks if it has any.
pub(super) fn lines(mut row: Row, charset: Charset) -> impl Iterator<Item = Line> {
    if let Some(last) = row.last_mut().filter(|last| last.span.text.ends_with(' ')) {
        last.span.text.to_mut().pop();
    }
    let under = underline(&row).map(|line| line.respelt(charset));
    std::iter::once(Line { spans: row.into_iter().map(|word| word.span).collect() }).chain(under)
}

pub(super) fn height(row: &Row) -> usize {
    1 + usize::from(row.iter().any(|word| word.tag.is_some() || sign(word.span.marks).is_some()))
}

fn sign(marks: Marks) -> Option<(Marks, &'static str, &'static str)> {
    UNDERLINES.into_iter().find(|(mark, ..)| marks.contains(*mark))
}

fn underline(row: &Row) -> Option<Line> {
    if height(row) == 1 {
        return None;
    }
    let mut line = Line::default();
    let (mut column, mut drawn): (usize, usize) = (0, 0);
    for word in row {
        // A tag that an earlier one has pushed aside would stand under the wrong word.
        // And 10 just after 9 would read as 910.
        let touches = line
            .spans
            .iter()
            .rfind(|span| !span.text.is_empty())
            .is_some_and(|span| span.role == Role::Label);
        if let Some(tag) = word.tag.as_ref().filter(|tag| drawn <= column && !(touches && tag.width() > 1)) {
            drawn += tag.width();
            line.spans.push(tag.clone());
        }
        column += word.span.width();
        let cells = column.saturating_sub(drawn);
        drawn += cells;
        line.spans.push(match sign(word.span.marks) {
            Some((mark, sign, _)) => Span::new(sign.repeat(cells), Role::Underline(mark)),
            None => Span::new(" ".repeat(cells), Role::Plain),
        });
    }
    Some(line)
}

/// Names the underlines that appear in `lines`.
pub(super) fn legend(lines: &[Line]) -> Line {
    let spans = || lines.iter().flat_map(|line| &line.spans);
    let is_drawn =
        |mark: Marks| spans().any(|span| span.role == Role::Underline(mark) && !span.text.is_empty());
    let covers_focus = !is_drawn(Marks::FOCUS) && spans().any(|span| span.marks.contains(Marks::FOCUS));
    let mut legend = Line::default();
    for (mark, sign, name) in
        [1, 0, 2, 3].map(|at| UNDERLINES[at]).into_iter().filter(|entry| is_drawn(entry.0))
    {
        let gap = if legend.spans.is_empty() { "" } else { "  " };
        let also = if covers_focus && mark == Marks::PREVIEW { "focus and " } else { "" };
        legend = legend
            .then(gap)
            .with(sign.repeat(2), Role::Underline(mark))
            .with(format!(" {also}{name}"), Role::Faint);
    }
    legend
}

impl Line {
    /// Prose, broken at spaces into rows of `width` cells.
    pub(crate) fn wrapped(self, width: usize, charset: Charset) -> Vec<Line> {
        let words = self.respelt(charset).spans.into_iter().flat_map(|span| {
            let word = |text: &str| Word { span: Span { text: text.to_owned().into(), ..span }, tag: None };
            span.text.split_inclusive(' ').map(word).collect::<Vec<Word>>()
        });
        rows(words.collect(), width).into_iter().filter_map(|row| lines(row, charset).next()).collect()
    }
}
