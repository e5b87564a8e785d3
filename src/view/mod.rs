//! What a state looks like, as plain data: panes of spans tagged by role.
//!
//! A machine describes its terms one node at a time ([`Shape`]), and a [`TermRenderer`] asks only for the
//! nodes that fit. This layer knows no machine, no terminal and no colour.

pub(crate) mod ascii;
mod excerpt;
mod folding;
pub(crate) mod graph;
pub(crate) mod latex;
mod line;
mod pane;
mod renderer;
mod shape;
mod spelling;
#[cfg(test)]
mod tests;
mod wrap;

pub(crate) use line::{Line, Marks, Role, Span};
pub(crate) use pane::{Content, Pane, PaneId, Place, Viewport};
pub(crate) use renderer::{FocusFolding, NameStyle, Notation, TermRenderer};
pub(crate) use shape::{BinderKey, Level, Shape, Variable};
