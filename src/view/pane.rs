//! The panes that a machine asks for, and what it puts in them.

use std::borrow::Cow;

use super::Line;

/// A position in a machine's list of panes. The first pane shows the whole term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PaneId(pub(crate) usize);

impl PaneId {
    pub(crate) const TERM: Self = Self(0);
}

/// Where a pane would like to be. The screen's size decides the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Across the top.
    Term,
    /// A large picture that pans in both directions. The registers then stand in a column beside it.
    Picture,
    /// In the row under the term, with this share of its width.
    Register(u16),
    /// Beside the moves.
    Aside,
}

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub(crate) title: Cow<'static, str>,
    pub(crate) place: Place,
    /// One sentence for the help screen.
    pub(crate) about: Cow<'static, str>,
}

impl Pane {
    pub(crate) fn new(
        title: impl Into<Cow<'static, str>>,
        place: Place,
        about: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self { title: title.into(), place, about: about.into() }
    }
}

/// The room inside a pane, in cells, and how far the user has moved from its resting position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Viewport {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Rows down. Only a picture can be scrolled above its resting position.
    pub(crate) scroll: i64,
    /// Columns to the right, for a picture.
    pub(crate) pan: i64,
}

impl Viewport {
    pub(crate) fn new(width: usize, height: usize) -> Self {
        Self { width, height, scroll: 0, pan: 0 }
    }
}

/// The visible rows of a pane. The screen cuts a row that is too wide.
#[derive(Clone, Debug, Default)]
pub(crate) struct Content {
    pub(crate) lines: Vec<Line>,
    /// The scroll in effect, which is less than was asked for when the content ends sooner.
    pub(crate) scroll: i64,
    /// The pan in effect, likewise, for a picture.
    pub(crate) pan: i64,
    /// Scrolling down would show more.
    pub(crate) more: bool,
    /// For the pane's lower border: what the marks mean, or a count.
    pub(crate) legend: Line,
}

impl Content {
    /// The rows of `items` that the viewport shows. Only those are drawn.
    pub(crate) fn window<T>(
        viewport: Viewport,
        items: impl IntoIterator<Item = T>,
        draw: impl FnMut(T) -> Line,
    ) -> Self {
        let mut items = items.into_iter();
        let mut shown: std::collections::VecDeque<T> = items.by_ref().take(viewport.height).collect();
        let mut scroll: i64 = 0;
        for item in items.by_ref().take(viewport.scroll.max(0) as usize) {
            shown.push_back(item);
            shown.pop_front();
            scroll += 1;
        }
        let more = items.next().is_some();
        Self { lines: shown.into_iter().map(draw).collect(), scroll, more, ..Self::default() }
    }

    pub(crate) fn with_legend(mut self, legend: impl Into<Line>) -> Self {
        self.legend = legend.into();
        self
    }
}
