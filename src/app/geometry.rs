//! Where the last frame put things.

use ratatui::layout::Rect;

use super::{Offset, Slot};

#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    pub(crate) panes: Vec<PaneArea>,
    /// The rows that can be clicked, each with its position in its list.
    pub(crate) rows: Vec<(Rect, usize)>,
    /// The timeline's plot.
    pub(crate) plot: Option<Rect>,
    /// How many rows of the list in front are in view.
    pub(crate) page: usize,
    /// The furthest that a page of text in front can scroll.
    pub(crate) last_scroll: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PaneArea {
    pub(crate) slot: Slot,
    /// Inside the border.
    pub(crate) area: Rect,
    /// The offset in effect, and whether there is more below.
    pub(crate) offset: Offset,
    pub(crate) more: bool,
    pub(crate) is_picture: bool,
}
