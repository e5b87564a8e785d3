//! Lines of spans. A span says what it is; the theme decides how that looks.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::ascii;
use crate::syntax::Charset;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Plain,
    /// Secondary matter: `…`, captions, an empty list.
    Faint,
    Strong,
    /// A λ or another binding keyword.
    Keyword,
    Free,
    /// A folded definition or numeral.
    Defined,
    /// The hole of a context, or the token of an interaction machine.
    Token,
    Rule,
    Reduction,
    /// A machine's own way back, which is a forward step.
    Retreat,
    /// The key that picks a redex.
    Label,
    Annotation,
    Success,
    Error,
    /// The line drawn under a mark.
    Underline(Marks),
    /// Things that belong together share a number, and so a colour.
    Tie(u8),
}

bitflags::bitflags! {
    /// What is special about a part of a term just now. Subterms inherit their parent's marks.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Marks: u8 {
        const FOCUS = 1;
        /// Where the selected move goes, or what it rewrites.
        const PREVIEW = 1 << 1;
        /// What the last reduction made.
        const CHANGED = 1 << 2;
        /// Searched already.
        const TRIED = 1 << 3;
        /// The other party to what is in focus: an argument, or the far end of a communication.
        const PARTNER = 1 << 4;
        /// Where a term in a list differs from the one that it came from.
        const DIFFERENT = 1 << 5;
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) text: Cow<'static, str>,
    pub(crate) role: Role,
    pub(crate) marks: Marks,
}

impl Span {
    pub(crate) fn new(text: impl Into<Cow<'static, str>>, role: Role) -> Self {
        Self { text: text.into(), role, marks: Marks::empty() }
    }

    pub(crate) fn width(&self) -> usize {
        self.text.width()
    }

    /// Splits off what does not fit in `width` cells, never inside a character.
    pub(super) fn split_off(&mut self, width: usize) -> Span {
        let mut used: usize = 0;
        let overflows = |(_, grapheme): &(usize, &str)| {
            used += grapheme.width();
            used > width
        };
        let cut = self.text.grapheme_indices(true).find(overflows).map_or(self.text.len(), |(cut, _)| cut);
        Span { text: self.text.to_mut().split_off(cut).into(), ..*self }
    }

    pub(super) fn respell(&mut self, charset: Charset) {
        if charset == Charset::Ascii && !self.text.is_ascii() {
            self.text = ascii::spell(&self.text).into();
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub(crate) spans: Vec<Span>,
}

impl Line {
    pub(crate) fn new(text: impl Into<Cow<'static, str>>, role: Role) -> Self {
        Self::default().with(text, role)
    }

    pub(crate) fn plain(text: impl Into<Cow<'static, str>>) -> Self {
        Self::new(text, Role::Plain)
    }

    pub(crate) fn with(mut self, text: impl Into<Cow<'static, str>>, role: Role) -> Self {
        self.spans.push(Span::new(text, role));
        self
    }

    pub(crate) fn then(mut self, next: impl Into<Line>) -> Self {
        self.spans.extend(next.into().spans);
        self
    }

    pub(crate) fn width(&self) -> usize {
        self.spans.iter().map(Span::width).sum()
    }

    pub(crate) fn text(&self) -> String {
        self.spans.iter().map(|span| &*span.text).collect()
    }

    /// Whether an ellipsis stands for something in it.
    pub(crate) fn is_abridged(&self) -> bool {
        self.spans
            .iter()
            .any(|span| span.text.contains('…') || (span.role == Role::Faint && span.text.contains("...")))
    }

    pub(crate) fn respelt(mut self, charset: Charset) -> Self {
        self.spans.iter_mut().for_each(|span| span.respell(charset));
        self
    }

    /// The line within `width` cells, ending in `…` if something had to go.
    pub(crate) fn fitted(self, width: usize, charset: Charset) -> Self {
        let line = self.respelt(charset);
        if line.width() <= width {
            return line;
        }
        let mut ellipsis = Span::new("…", Role::Faint);
        ellipsis.respell(charset);
        ellipsis.split_off(width);
        let mut room = width - ellipsis.width();
        let mut spans: Vec<Span> = Vec::new();
        for mut span in line.spans {
            let is_last = span.width() >= room;
            span.split_off(room);
            room = room.saturating_sub(span.width());
            spans.push(span);
            if is_last {
                break;
            }
        }
        spans.push(ellipsis);
        Self { spans }
    }
}

impl From<&'static str> for Line {
    fn from(text: &'static str) -> Self {
        Self::plain(text)
    }
}

impl From<String> for Line {
    fn from(text: String) -> Self {
        Self::plain(text)
    }
}
