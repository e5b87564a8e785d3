//! The few strokes that every screen is made of. All text reaches the buffer through here.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Modifier;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};

use super::Theme;
use crate::app::Geometry;
use crate::syntax::Charset;
use crate::syntax::text::printable;
use crate::view::{Line, Marks, Notation, Role, Viewport};

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

pub(super) struct Canvas<'a> {
    buffer: &'a mut Buffer,
    theme: Theme,
    pub(super) notation: Notation,
    pub(super) geometry: Geometry,
    pub(super) cursor: Option<Position>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(buffer: &'a mut Buffer, theme: Theme, notation: Notation) -> Self {
        Self { buffer, theme, notation, geometry: Geometry::default(), cursor: None }
    }

    pub(super) fn charset(&self) -> Charset {
        self.notation.charset
    }

    /// In cells, as it would be drawn.
    pub(super) fn width_of(&self, line: &Line) -> usize {
        line.clone().respelt(self.charset()).width()
    }

    /// `line`, cut or filled with spaces to `width`.
    pub(super) fn padded(&self, line: Line, width: usize) -> Line {
        let line = line.fitted(width, self.charset());
        let gap = width.saturating_sub(line.width());
        line.then(" ".repeat(gap))
    }

    pub(super) fn wrapped(&self, line: Line, area: Rect) -> Vec<Line> {
        line.wrapped(area.width.into(), self.charset())
    }

    /// Draws on the first row of `area`.
    pub(super) fn line(&mut self, area: Rect, mut line: Line) {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return;
        }
        for span in &mut line.spans {
            span.text = printable(&span.text).into();
        }
        let mut x = area.x;
        for span in line.fitted(area.width.into(), self.charset()).spans {
            let (room, style) =
                (area.right().saturating_sub(x).into(), self.theme.style(span.role, span.marks));
            x = self.buffer.set_stringn(x, area.y, &span.text, room, style).0;
        }
    }

    pub(super) fn line_at_right(&mut self, area: Rect, line: Line) {
        let width = self.width_of(&line).min(area.width.into()) as u16;
        self.line(Rect { x: area.right() - width, width, ..area }, line);
    }

    pub(super) fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Line>) {
        for (row, line) in area.rows().zip(lines) {
            self.line(row, line);
        }
    }

    /// A click on a label, or on the term from there up to the next label, then counts as one on the label's row.
    pub(super) fn make_labels_clickable(
        &mut self,
        area: Rect,
        lines: &[Line],
        row_of: impl Fn(&str) -> Option<usize>,
    ) {
        for (above, pair) in area.rows().zip(lines.windows(2)) {
            let (mut start, mut end): (usize, usize) =
                (pair[1].width(), pair[0].width().max(pair[1].width()));
            for span in pair[1].spans.iter().rev() {
                start -= span.width();
                if let Some(row) = (span.role == Role::Label).then(|| row_of(&span.text)).flatten() {
                    let cells = Rect::new(above.x + start as u16, above.y, (end - start) as u16, 2);
                    self.geometry.rows.push((cells.intersection(area), row));
                    end = start;
                }
            }
        }
    }

    pub(super) fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        // A wide character just to the left would spill into the cleared cells.
        for y in (area.top()..area.bottom()).filter(|_| area.x > 0 && area.width > 0) {
            let cell = &mut self.buffer[(area.x - 1, y)];
            if unicode_width::UnicodeWidthStr::width(cell.symbol()) > 1 {
                cell.reset();
            }
        }
        Clear.render(area, self.buffer);
    }

    pub(super) fn emphasise(&mut self, area: Rect, modifier: Modifier) {
        self.buffer.set_style(area, modifier);
    }

    /// Draws a border with a title, and gives the room inside it.
    pub(super) fn frame(&mut self, area: Rect, title: impl Into<Line>, is_active: bool) -> Rect {
        let set = if self.charset() == Charset::Ascii { ASCII_BORDER } else { border::ROUNDED };
        let style = self.theme.style(if is_active { Role::Rule } else { Role::Faint }, Marks::empty());
        Block::bordered().border_set(set).border_style(style).render(area, self.buffer);
        let mut title = title.into();
        for span in title.spans.iter_mut().filter(|span| span.role == Role::Plain && is_active) {
            span.role = Role::Strong;
        }
        let edge = area.inner(Margin::new(1, 0));
        self.line(edge, self.spaced(title, edge));
        inside(area)
    }

    /// Words on the lower border of the frame around `area`, at its right.
    pub(super) fn legend(&mut self, area: Rect, legend: Line) {
        let edge = Rect { y: area.bottom().saturating_sub(1), height: 1, ..area }.inner(Margin::new(2, 0));
        if legend.width() > 0 && area.height > 1 {
            self.line_at_right(edge, self.spaced(legend, edge));
        }
    }

    /// The rows of a list that keep `highlighted` in view. Each can be clicked.
    /// Gives the position of the first row below those in view.
    pub(super) fn list(
        &mut self,
        area: Rect,
        count: usize,
        highlighted: usize,
        mut row: impl FnMut(&Self, usize) -> (Line, bool),
    ) -> usize {
        let first = first_in_view(highlighted, count, area.height.into());
        self.geometry.page = area.height.into();
        for (place, at) in area.rows().zip(first..count) {
            let (line, is_clickable) = row(self, at);
            let pointer = if at == highlighted { "▶ " } else { "  " };
            self.line(place, Line::new(pointer, Role::Token).then(line));
            if at == highlighted {
                self.emphasise(place, Modifier::BOLD);
            }
            self.geometry.rows.extend(is_clickable.then_some((place, at)));
        }
        first + usize::from(area.height)
    }

    fn spaced(&self, line: Line, edge: Rect) -> Line {
        Line::plain(" ")
            .then(line.fitted(usize::from(edge.width).saturating_sub(2), self.charset()))
            .then(" ")
    }
}

/// The room inside a frame: within its border and a space on either side.
pub(super) fn inside(frame: Rect) -> Rect {
    frame.inner(Margin::new(if frame.width > 12 { 2 } else { 1 }, 1))
}

pub(super) fn viewport(area: Rect) -> Viewport {
    Viewport::new(area.width.into(), area.height.into())
}

/// The first row to show so that `highlighted` stands in the middle, where the list allows.
pub(super) fn first_in_view(highlighted: usize, count: usize, height: usize) -> usize {
    highlighted.saturating_sub(height / 2).min(count.saturating_sub(height))
}

/// The top `rows` of `area`, and the rest.
pub(super) fn split_top(area: Rect, rows: usize) -> (Rect, Rect) {
    let height = rows.min(area.height.into()) as u16;
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

/// The rest of `area`, and its bottom `rows`.
pub(super) fn split_bottom(area: Rect, rows: usize) -> (Rect, Rect) {
    split_top(area, usize::from(area.height).saturating_sub(rows))
}

/// The left `columns` of `area`, and the rest.
pub(super) fn split_left(area: Rect, columns: usize) -> (Rect, Rect) {
    let width = columns.min(area.width.into()) as u16;
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}
