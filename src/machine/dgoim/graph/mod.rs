//! The graph of a λ-term, and its three rewrites.
//!
//! One cell holds an application with its `D`, or a λ with its `!` and its `C`, or the `C` of an
//! explicit substitution, or a free variable. `?` doors and the inputs of a `C` are not stored.
//! Nothing is rewritten inside a box, so a box stays one run of cells that starts at its λ. A
//! small one is copied in one sweep, and a large one by a stamp.

mod collect;
mod ids;
mod translate;
mod unfold;
mod uses;

use std::rc::Rc;

pub(super) use ids::{CellId, Kind, Link, Node, Port};
pub(super) use translate::Substitutions;

use crate::machine::TooBig;
use crate::machine::store::{Linked, Pages, Run, Stamped};
use crate::syntax::{Symbol, Symbols};

#[derive(Clone)]
pub(super) struct Graph {
    cells: Stamped<Cell>,
    origins: Rc<[Origin]>,
    symbols: Rc<Symbols>,
    /// By symbol, how many variables of that name β has bound so far.
    bindings: Pages<u32>,
    /// Whether any `C` has ever led to an argument.
    has_sharing: bool,
    /// The number of cells that the root reaches, with all the cells of each box that it reaches.
    live: usize,
    /// No collection is due while the table is shorter than this.
    collect_at: usize,
    /// Empty between rewrites; kept for its capacity.
    releasing: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Cell {
    /// By [`Link::place`]. A `C` outside all boxes has no use for the first two, and keeps numbers there
    /// as nodes of no kind: its serial number, and how many uses it has gained.
    outputs: [Node; 3],
    /// The cell of the first graph that this one is, or is a copy of.
    origin: CellId,
}

impl Cell {
    #[inline(always)]
    fn redirected(self, mut redirect: impl FnMut(Node) -> Node) -> Self {
        let [first, second, third] = self.outputs;
        Self { outputs: [redirect(first), redirect(second), redirect(third)], ..self }
    }
}

impl Linked for Cell {
    #[inline(always)]
    fn relinked(self, mut replace: impl FnMut(usize) -> usize) -> Self {
        self.redirected(|node| node.moved(&mut replace))
    }
}

/// What all copies of a cell have in common.
#[derive(Clone, Copy)]
struct Origin {
    /// Of a binder or a free variable.
    name: Symbol,
    /// The definition or numeral that it was written as.
    label: Option<Symbol>,
    /// The number of cells in a λ's box, or in an application with no explicit substitution; else 1.
    span: u32,
    /// Of a binder, the uses that its variable has in the program.
    uses: u32,
    /// How many cells back the λ around this cell is; 0 outside all boxes.
    behind_lambda: u32,
    /// From a λ, its first explicit substitution; from one of those, the next further in.
    next_substitution: Option<CellId>,
}

impl Graph {
    /// The number of cells that are in use.
    pub(super) fn len(&self) -> usize {
        self.live
    }

    #[inline(always)]
    pub(super) fn target(&self, link: Link) -> Node {
        self.cells.read(link.cell().number(), |cell| cell.outputs[link.place()])
    }

    /// Quicker than `target`, in a graph that is never rewritten.
    #[inline(always)]
    pub(super) fn fixed_target(&self, link: Link) -> Node {
        self.cells.original(link.cell().number()).outputs[link.place()]
    }

    #[inline(always)]
    fn connect(&mut self, link: Link, node: Node) {
        self.cells.get_mut(link.cell().number()).outputs[link.place()] = node;
    }

    /// Removes the doors of the box at `lambda`, and the `D` of `application` before it.
    #[inline(always)]
    pub(super) fn open(&mut self, application: CellId, lambda: CellId) {
        let outputs = &mut self.cells.get_mut(application.number()).outputs;
        (outputs[0], outputs[2]) = (lambda.node(Kind::Lambda), Node::NOTHING);
    }

    /// Removes the application after `input` and its λ. Returns the body, where `input` now leads.
    #[inline(always)]
    pub(super) fn beta(&mut self, input: Link, lambda: CellId) -> Node {
        let argument = self.target(self.target(input).cell().link(Port::Argument));
        let name = self.origin(lambda).name;
        let serial = &mut self.bindings[name.number() as usize];
        *serial = serial.wrapping_add(1);
        let outputs = [CellId(*serial).node(Kind::Nothing), Node::NOTHING, argument];
        let [_, body, _] = std::mem::replace(&mut self.cells.get_mut(lambda.number()).outputs, outputs);
        self.connect(input, body);
        self.has_sharing = true;
        self.live -= 1;
        self.release_unused(lambda);
        body
    }

    /// Leads `link` to a copy of the box at `lambda`, and returns the copy's door.
    #[inline(always)]
    pub(super) fn copy(&mut self, link: Link, lambda: CellId) -> Result<Node, TooBig> {
        let span = self.origin(lambda).span;
        if self.cells.len() + span as usize >= CellId::LIMIT {
            return Err(TooBig);
        }
        let copy = CellId(self.cells.len() as u32);
        match self.long_run(lambda) {
            Some(run) => _ = self.cells.push_copy(run, self.cells.exits(run)),
            None => {
                for at in lambda.number()..lambda.number() + span as usize {
                    self.cells.push(self.cells.get(at).redirected(|node| node.relocated(lambda, span, copy)));
                }
            }
        }
        self.count_copy(self.target(link).cell(), lambda);
        self.connect(link, copy.node(Kind::Door));
        Ok(copy.node(Kind::Door))
    }

    /// The cells of a box, or of an application that the token has not entered, if they are many.
    #[inline(always)]
    fn long_run(&self, first: CellId) -> Option<Run> {
        let origin = self.cells.read(first.number(), |cell| cell.origin).number();
        Run::if_long(first.number(), origin, self.origins[origin].span as usize)
    }

    #[inline(always)]
    fn origin(&self, cell: CellId) -> &Origin {
        &self.origins[self.cells.read(cell.number(), |cell| cell.origin).number()]
    }
}

/// What the views ask.
impl Graph {
    /// Of a binder or a free variable, as the source has it.
    pub(super) fn name(&self, cell: CellId) -> &Rc<str> {
        self.symbols.text(self.origin(cell).name)
    }

    /// Counts, from 1, the variables of this name that β has bound; 0 if β has not bound this one.
    pub(super) fn serial(&self, contraction: CellId) -> u32 {
        let first = self.cells.get(contraction.number()).outputs[0];
        if first.kind() == Kind::Nothing { first.cell().0 } else { 0 }
    }

    pub(super) fn has_sharing(&self) -> bool {
        self.has_sharing
    }

    pub(super) fn label(&self, cell: CellId) -> Option<&Rc<str>> {
        self.origin(cell).label.map(|label| self.symbols.text(label))
    }

    pub(super) fn span(&self, lambda: CellId) -> usize {
        self.origin(lambda).span as usize
    }

    /// The innermost λ around a cell, if β has not removed it.
    pub(super) fn enclosing(&self, cell: CellId) -> Option<CellId> {
        let distance = self.origin(cell).behind_lambda;
        let lambda = CellId(cell.0.checked_sub(distance).filter(|_| distance > 0)?);
        let is_same =
            self.cells.get(lambda.number()).origin.0 + distance == self.cells.get(cell.number()).origin.0;
        (is_same && self.is_bound_by_lambda(lambda)).then_some(lambda)
    }

    /// Whether a `C` leads to the variable port of its λ, and not to an argument.
    pub(super) fn is_bound_by_lambda(&self, contraction: CellId) -> bool {
        self.target(contraction.link(Port::Shared)).kind() == Kind::Variable
    }

    /// The `C`s of the explicit substitutions right inside a λ, outermost first.
    pub(super) fn substitutions(&self, lambda: CellId) -> impl Iterator<Item = CellId> {
        std::iter::successors(self.next_substitution(lambda), |&cell| self.next_substitution(cell))
    }

    /// After a λ or one of its [`substitutions`](Self::substitutions).
    pub(super) fn next_substitution(&self, cell: CellId) -> Option<CellId> {
        let next = self.origin(cell).next_substitution?;
        Some(CellId(cell.0 + next.0 - self.cells.get(cell.number()).origin.0))
    }

    /// The `C`s outside a box that the first `most` of its cells use, once for each use.
    pub(super) fn exits(&self, lambda: CellId, most: usize) -> impl Iterator<Item = CellId> {
        let inside = lambda.number()..lambda.number() + self.span(lambda);
        let outputs = inside.clone().take(most).flat_map(|at| {
            let [first, second, third] = self.cells.get(at).outputs;
            [first, third, second]
        });
        outputs
            .filter(move |node| node.kind() == Kind::Contraction && !inside.contains(&node.cell().number()))
            .map(Node::cell)
    }
}
