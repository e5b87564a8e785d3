//! What a caller says about its graph, as plain data. `Id` is the caller's own handle on a node.

use crate::view::{Line, Marks, Span};

pub(crate) struct Scene<Id> {
    /// Where the picture starts. In a deep graph, give a node a little above the centre.
    pub(crate) root: Id,
    /// There is more of the graph before `root`.
    pub(crate) is_cropped: bool,
    /// Of the edge into `root`; see [`Edge::marked`].
    pub(crate) entry_marks: Marks,
    /// Nodes to show even though `root` may not reach them, such as what a rewrite has just cut off.
    pub(crate) also: Vec<Id>,
    /// The way from `root` to the edge that the picture is built around. The boxes on it are open.
    /// Keep it the same from step to step, and the picture stands still.
    pub(crate) centre: Vec<Output<Id>>,
    pub(crate) token: Option<Token<Id>>,
    pub(crate) folding: Folding,
    /// Each sign with its meaning in a word or two. Those in view are listed under the picture.
    pub(crate) signs: &'static [(&'static str, &'static str)],
}

/// The edge that leaves a node by the output with this number, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Output<Id>(pub(crate) Id, pub(crate) usize);

pub(crate) struct Token<Id> {
    /// From the root to the edge that the token is on; empty for the edge into the root. It is
    /// always drawn, up to its last 256 edges.
    pub(crate) way: Vec<Output<Id>>,
    /// Draws the way in heavy lines.
    pub(crate) leaves_trail: bool,
    /// How many frames its edge has left before the token.
    pub(crate) doors: usize,
    /// It is kept apart from the label that it faces. Say so for the whole run, and the picture stands still.
    pub(crate) may_look_like_text: bool,
    /// One character, one cell wide.
    pub(crate) sign: char,
    /// What the legend calls it.
    pub(crate) meaning: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    /// Folds the boxes farthest from the centre until the picture fits the pane.
    ToFit,
    /// Folds a box only at the rim of what is drawn: for a token that wanders in and out of boxes.
    Far,
}

pub(crate) struct Node<Id> {
    /// For a box, its door on the left of the frame.
    pub(super) label: Line,
    pub(super) outputs: Vec<Edge<Id>>,
    pub(super) is_shared: bool,
    pub(super) name: Option<Span>,
    pub(super) binds: Vec<Id>,
    pub(super) frame: Option<Frame<Id>>,
}

#[derive(Clone)]
pub(crate) struct Edge<Id> {
    pub(super) to: Id,
    pub(super) is_back: bool,
    pub(super) name: Option<Span>,
    pub(super) marks: Marks,
}

/// Makes a node a box, which holds all that its outputs lead to but for shared nodes bound outside.
pub(crate) struct Frame<Id> {
    /// What stands between brackets when the box is folded. Keep it to some 20 cells.
    pub(crate) summary: Line,
    /// The shared nodes outside that it uses, for wires from the folded box. A few are enough.
    pub(crate) exits: Vec<Id>,
    /// Drawn where a wire leaves the frame, in place of the wall.
    pub(crate) door: Option<char>,
    /// [`Marks::PREVIEW`] doubles the frame, and [`Marks::CHANGED`] stars it.
    pub(crate) marks: Marks,
    /// On the top of the frame, if it fits.
    pub(crate) caption: Line,
}

impl<Id> Scene<Id> {
    /// The graph from its root, with no token.
    pub(crate) fn from_root(root: Id) -> Self {
        Self {
            root,
            is_cropped: false,
            entry_marks: Marks::empty(),
            also: Vec::new(),
            centre: Vec::new(),
            token: None,
            folding: Folding::ToFit,
            signs: &[],
        }
    }
}

impl<Id> Node<Id> {
    pub(crate) fn new(label: impl Into<Line>, outputs: impl IntoIterator<Item = Edge<Id>>) -> Self {
        let outputs: Vec<Edge<Id>> = outputs.into_iter().collect();
        Self { label: label.into(), outputs, is_shared: false, name: None, binds: Vec::new(), frame: None }
    }

    /// A node that lies outside the boxes that use it, however few its uses. Its name follows its
    /// label and marks each use; the name's role colours their wires.
    pub(crate) fn shared(self, name: Span) -> Self {
        Self { is_shared: true, name: Some(name), ..self }
    }

    /// Keeps these shared nodes with this one, so inside the boxes that it is in, and shows them even
    /// if nothing uses them. A shared node that no node in the picture binds is outside all boxes.
    pub(crate) fn binding(self, shared: impl IntoIterator<Item = Id>) -> Self {
        Self { binds: shared.into_iter().collect(), ..self }
    }

    pub(crate) fn boxed(self, frame: Frame<Id>) -> Self {
        Self { frame: Some(frame), ..self }
    }
}

impl<Id> Edge<Id> {
    pub(crate) fn to(node: Id) -> Self {
        Self { to: node, is_back: false, name: None, marks: Marks::empty() }
    }

    /// An edge that never brings its target into the picture. It ends in `↩`; where there is room,
    /// one to the node that binds its source is drawn as a wire.
    pub(crate) fn back_to(node: Id) -> Self {
        Self { is_back: true, ..Self::to(node) }
    }

    /// Marks this use of a shared node with a name of its own, in place of the node's.
    pub(crate) fn named(self, name: Option<Span>) -> Self {
        Self { name, ..self }
    }

    /// [`Marks::PREVIEW`] doubles the wire of a redex, and [`Marks::CHANGED`] stars a new one.
    pub(crate) fn marked(self, marks: Marks) -> Self {
        Self { marks, ..self }
    }
}
