//! Reads the graph back as a term, one node at a time, with its sharing as `t[x←u]`.

use rustc_hash::FxHashSet;

use super::super::Direction;
use super::super::graph::{CellId, Graph, Kind, Link, Port};
use super::{name, tie};
use crate::view::{BinderKey, Level, Marks, Role, Shape, Variable};

#[derive(Clone, Copy)]
pub(super) enum Part {
    /// What a link leads to.
    At(Link),
    /// A λ's body under its explicit substitutions from this one inwards.
    Scoped(Link, Option<CellId>),
    /// The abstraction in a box.
    Box(CellId),
    /// The root's term under the first so many of the listed substitutions.
    Listed(usize),
}

pub(super) struct Reading<'a> {
    pub(super) graph: &'a Graph,
    /// The `C`s outside all boxes that are written out, each after those that use it.
    pub(super) listed: &'a [CellId],
    /// The applications on the way to the token.
    pub(super) entered: FxHashSet<CellId>,
    pub(super) marks: Vec<(Link, Marks)>,
    pub(super) token: Option<(Link, Direction)>,
    /// On one line, where nothing is underlined, the token is written as `‹ ›` around its subterm.
    pub(super) is_inline: bool,
}

impl<'a> Reading<'a> {
    pub(super) fn plain(graph: &'a Graph) -> Self {
        Self {
            graph,
            listed: &[],
            entered: FxHashSet::default(),
            marks: Vec::new(),
            token: None,
            is_inline: false,
        }
    }

    pub(super) fn shape(&self, part: Part) -> Shape<Part> {
        match part {
            Part::At(link) => {
                let first = self.graph.next_substitution(link.cell()).filter(|_| link.port() == Port::Body);
                let inner = Part::Scoped(link, first);
                match self.token.filter(|&(place, _)| place == link) {
                    Some(_) if self.is_inline => Shape::new(Level::ATOM)
                        .text("‹", Role::Token)
                        .child(Some(inner), Level::LOOSEST)
                        .text("›", Role::Token),
                    token => self
                        .marked(self.shape(inner), link)
                        .tagged(token.map(|(_, direction)| direction.tag())),
                }
            }
            Part::Scoped(link, None) => self.node(link),
            Part::Scoped(link, Some(binder)) => {
                self.substitution(Some(Part::Scoped(link, self.graph.next_substitution(binder))), binder)
            }
            Part::Box(lambda) => self.node(lambda.link(Port::Inside)),
            Part::Listed(0) => self.shape(Part::At(Link::ROOT)),
            Part::Listed(count) => self.substitution(Some(Part::Listed(count - 1)), self.listed[count - 1]),
        }
    }

    /// The term that `link` starts at, with a hole for what it leads to. `input` leads to that term.
    pub(super) fn around(&self, link: Link, input: Link) -> Shape<Part> {
        let part = |port: Port| Some(Part::At(link.cell().link(port)));
        let shape = match link.port() {
            Port::Argument => Shape::application(part(Port::Function), None),
            Port::Body => Shape::lambda(self.variable(link.cell()), None),
            _ => Shape::application(None, part(Port::Argument)),
        };
        self.marked(shape, input)
    }

    pub(super) fn substitution(&self, body: Option<Part>, binder: CellId) -> Shape<Part> {
        Shape::substitution(body, self.variable(binder), Some(Part::At(binder.link(Port::Shared))))
    }

    pub(super) fn variable(&self, binder: CellId) -> Variable {
        Variable { key: BinderKey(binder.number() as u64), hint: name(self.graph, binder) }
    }

    fn node(&self, link: Link) -> Shape<Part> {
        let node = self.graph.target(link);
        let cell = node.cell();
        let part = |port: Port| Some(Part::At(cell.link(port)));
        let shape = match node.kind() {
            Kind::Dereliction => return self.node(cell.link(Port::Derelict)),
            Kind::Contraction | Kind::Variable => {
                return Shape::variable(self.variable(cell), None).tinted(self.tint(cell));
            }
            Kind::Free | Kind::Nothing => Shape::free(self.graph.name(cell).clone()),
            Kind::Application => Shape::application(part(Port::Function), part(Port::Argument)),
            Kind::Door | Kind::Lambda => Shape::lambda(self.variable(cell), part(Port::Body)),
        };
        // An application that is being worked on is no longer the definition that it was written as.
        let is_entered = self.entered.contains(&cell);
        let cells = cell.number()..cell.number() + self.graph.span(cell);
        let has_marks = || self.marks.iter().any(|(link, _)| cells.contains(&link.cell().number()));
        shape.labelled(self.graph.label(cell).filter(|_| !is_entered).cloned()).unfolded_if(has_marks)
    }

    /// A variable that β has bound has the colour of its `C` in the picture.
    fn tint(&self, binder: CellId) -> Role {
        if self.graph.is_bound_by_lambda(binder) { Role::Plain } else { tie(self.graph, binder) }
    }

    fn marked(&self, shape: Shape<Part>, link: Link) -> Shape<Part> {
        let marks = self.marks.iter().filter(|(marked, _)| *marked == link);
        shape.marked(marks.map(|&(_, marks)| marks).collect())
    }
}
