//! How the three machines describe themselves.

mod fixed;
mod fixed_stacks;
mod picture;
mod reading;
mod rewriting;
mod sharing;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use super::Direction;
use super::graph::{CellId, Graph, Kind, Link, Node, Port};
use crate::machine::{self, Ending, KeyEntry};
use crate::syntax::Charset;
use crate::syntax::text::subscript;
use crate::view::{Line, Role, Span};

const ABOUT_GRAPH: &str = "The graph, from its root on the left: what the rules call up (↑) is to the right.";

/// What the three machines share.
const KEY: [KeyEntry; 9] = [
    ("○", "The root."),
    ("▶ ↑, ◀ ↓", "The token, going up from the root or down towards it."),
    ("@", "An application: its function to the right, its argument below."),
    ("D", "A dereliction, which asks for the box of a function to be opened."),
    (
        "!, ?",
        "The doors of a box, which holds one λ: the way in, and the way out to a variable. ![…] is a folded box.",
    ),
    ("λx", "An abstraction, with its body to the right."),
    ("C₂ x", "A contraction, where the two uses of x meet."),
    ("↩", "Back to the λ that binds the variable."),
    ("X:S, □", "A stack with X on top, and an empty one."),
];

impl Direction {
    fn arrow(self) -> &'static str {
        match self {
            Self::Up => "↑",
            Self::Down => "↓",
        }
    }

    /// As the token moves in the picture.
    fn sign(self) -> &'static str {
        match self {
            Self::Up => "▶",
            Self::Down => "◀",
        }
    }

    fn tag(self) -> Span {
        Span::new(self.sign(), Role::Token)
    }
}

/// A binder's name. The second `x` that β binds is `x₂`, and so on, so that each `C` keeps one name.
fn name(graph: &Graph, binder: CellId) -> Rc<str> {
    match graph.serial(binder) {
        0 | 1 => graph.name(binder).clone(),
        serial => format!("{}{}", graph.name(binder), subscript(serial.into())).into(),
    }
}

/// The colour that a `C` shares with its uses.
fn tie(graph: &Graph, binder: CellId) -> Role {
    let letters = graph.name(binder).bytes().take(16).fold(0, u8::wrapping_add);
    machine::tie(graph.serial(binder).saturating_sub(1).wrapping_add(letters.into()))
}

/// A binder's name in its colour, short enough to stand in a sentence.
fn mention(graph: &Graph, binder: CellId) -> Line {
    Line::new(name(graph, binder).to_string(), tie(graph, binder)).fitted(12, Charset::Unicode)
}

fn node_words(graph: &Graph, node: Node) -> String {
    let name = || name(graph, node.cell());
    match node.kind() {
        Kind::Application => "@".to_owned(),
        Kind::Dereliction => "D".to_owned(),
        Kind::Door => "!".to_owned(),
        Kind::Lambda => format!("λ{}", name()),
        Kind::Contraction => format!("C {}", name()),
        Kind::Variable => format!("the variable port of λ{}", name()),
        Kind::Free | Kind::Nothing => name().to_string(),
    }
}

/// Where a token is heading: `↑ to λx`.
fn heading(graph: &Graph, link: Link, direction: Direction) -> Line {
    let node = match direction {
        Direction::Up => Some(graph.target(link)),
        Direction::Down => link.source(),
    };
    let words = node.map_or_else(|| "the root".to_owned(), |node| node_words(graph, node));
    Line::new(direction.sign(), Role::Token).then(format!(" to {words}"))
}

fn stuck(graph: &Graph, ahead: Node) -> Option<Ending> {
    let words = || format!("stuck on the free variable {}", graph.name(ahead.cell()));
    (ahead.kind() == Kind::Free).then(|| Ending::Stuck(words()))
}

/// A stack as the thesis writes it, `a:b:□`, within about `width` cells.
fn stack_line(items: impl Iterator<Item = Line>, width: usize) -> Line {
    let (mut line, mut used): (Line, usize) = (Line::default(), 0);
    for item in items {
        if used > 0 && used + item.width() + 2 > width.max(8) {
            return line.with("…", Role::Faint);
        }
        used += item.width() + 1;
        line = line.then(item).with(":", Role::Faint);
    }
    line.with("□", Role::Faint)
}

/// Whether a link leads to a subterm of its own: a `D` and a box's door have no text.
fn in_term(link: Link) -> bool {
    !matches!(link.port(), Port::Derelict | Port::Inside)
}
