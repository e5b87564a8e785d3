//! The registers that the DAM and the OAM share, and the collection of their garbage.

use std::rc::Rc;

use super::node::{Cells, Index, Kind, Mark, NONE, Node, Size};
use super::strategy::Order;
use super::terms::{AsNode, EnvRef, Frame, TermRef};
use crate::machine::store::Ref;
use crate::machine::{Measures, StartOptions, TooBig};
use crate::syntax::lambda::{Layer, Term};
use crate::syntax::{Symbol, Symbols};

/// Sizes are counted in 32 bits.
pub(super) const MOST_NODES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// Searching a closure for a redex.
    Ev,
    /// Looking a variable up.
    Var,
    /// Walking back out of a closure.
    Bev,
    /// Walking back out of an environment (DAM).
    Bvar,
    /// Rebuilding some of the context after a reduction (OAM).
    Rec,
    Nf,
}

impl Mode {
    pub(super) fn is_look_up(self) -> bool {
        matches!(self, Self::Var | Self::Bvar)
    }
}

pub(super) struct Names {
    pub(super) symbols: Rc<Symbols>,
    /// The definitions that [`Node::note`] counts from 1.
    pub(super) labels: Vec<Symbol>,
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) cells: Cells,
    pub(super) mode: Mode,
    /// Held by value: most nodes that a step builds here are taken apart by the next. During a
    /// look-up it is the variable.
    pub(super) focus: Node,
    pub(super) context: Ref,
    /// A copy of the cell at `context`.
    pub(super) top_frame: Node,
    /// The local environment ρ.
    pub(super) env: Ref,
    /// During a look-up, the environment in focus and the index sought in it.
    pub(super) cursor: Ref,
    pub(super) index: Index,
    /// A copy of the cell at `cursor`.
    pub(super) at_cursor: Node,
    /// The environment in which the look-up began, which only the OAM reads.
    pub(super) origin: Ref,
    /// The DAM's π.
    pub(super) stack: Ref,
    /// The binding that the last reduction made, or the program before any. Cells are dated by it.
    pub(super) last_binding: Ref,
    /// The program's root, which is the last cell pinned.
    pub(super) program: Ref,
    pub(super) order: Order,
    pub(super) names: Rc<Names>,
    pub(super) measured_size: u64,
    /// The part of that which is the term's.
    measured_nodes: u64,
    max_size: u64,
}

impl State {
    pub(super) fn new(term: &Term, settings: &StartOptions) -> Self {
        let mut cells = Cells::new();
        let (program, labels) = pin(term, &mut cells);
        Self {
            mode: Mode::Ev,
            focus: cells[program],
            context: NONE,
            top_frame: cells[NONE],
            env: NONE,
            cursor: NONE,
            index: Index::ZERO,
            at_cursor: cells[NONE],
            origin: NONE,
            stack: NONE,
            last_binding: program,
            program,
            order: Order::named(settings.strategy.as_deref()),
            names: Rc::new(Names { symbols: term.symbols().clone(), labels }),
            measured_size: cells[program].size.total(),
            measured_nodes: cells[program].size.nodes(),
            max_size: settings.max_size,
            cells,
        }
    }

    /// `⟨l ∣ E, ρ⟩ev`
    #[inline(always)]
    pub(super) fn ev(&mut self, term: impl AsNode, rho: Option<EnvRef>) {
        (self.mode, self.focus, self.env) = (Mode::Ev, term.node(self), EnvRef::cell_of(rho));
    }

    /// `⟨ε ∣ E, n, ρ⟩var`
    #[inline(always)]
    pub(super) fn var(&mut self, searched: EnvRef, index: Index, rho: Option<EnvRef>) {
        (self.cursor, self.at_cursor) = (searched.0, self.cells[searched.0]);
        (self.mode, self.index, self.env) = (Mode::Var, index, EnvRef::cell_of(rho));
    }

    /// `⟨E ∣ c⟩bev`, with this mark on c.
    #[inline(always)]
    pub(super) fn bev(&mut self, term: Node, mark: Mark, rho: Option<EnvRef>) {
        (self.mode, self.focus, self.env) = (Mode::Bev, term.marked(mark), EnvRef::cell_of(rho));
    }

    /// `⟨E ∣ c⟩rec`
    #[inline(always)]
    pub(super) fn rec(&mut self, term: Node) {
        (self.mode, self.focus, self.env) = (Mode::Rec, term, NONE);
    }

    /// Sets the OAM's `P` to the variable in focus and this environment.
    #[inline(always)]
    pub(super) fn remember_origin(&mut self, env: EnvRef) {
        self.origin = env.0;
    }

    /// The OAM's `P`.
    #[inline(always)]
    pub(super) fn origin(&mut self) -> (TermRef, EnvRef) {
        (self.keep_focus(), EnvRef(self.origin))
    }

    /// Puts a frame on the context. It remembers which definition the focus is, if any.
    #[inline(always)]
    pub(super) fn push(&mut self, frame: Frame) {
        let (kind, sibling, size) = match frame {
            Frame::InFunction(argument) => (Kind::InFunction, argument.0, argument.node(self).size),
            Frame::InArgument(function) => (Kind::InArgument, function.0, function.node(self).size),
            Frame::InBody(_) | Frame::Empty => (Kind::InBody, NONE, Size::default()),
        };
        let frame = Node::new(kind, sibling, self.context, self.top_frame.size.with(size).with(Size::NODE));
        self.top_frame = Node { note: self.focus.note, name: self.focus.name, ..frame };
        self.context = self.cells.add(self.top_frame);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.context = self.top_frame.right;
        self.top_frame = self.cells[self.context];
    }

    /// Pops the frame that `parent` has been built from. A definition that was only searched keeps its name.
    #[inline(always)]
    pub(super) fn pop_into(&mut self, parent: Node) -> Node {
        let note = if self.context.is_newer_than(self.last_binding) { self.top_frame.note } else { 0 };
        self.pop();
        Node { note, ..parent }
    }

    /// `E⟨c⟩`. It leaves the context empty.
    pub(super) fn plug_context(&mut self, mut term: Node) -> Node {
        while self.context != NONE {
            let child = TermRef(self.cells.add(term));
            term = self.pop_into(match self.frame() {
                Frame::InFunction(argument) => self.app(child, argument),
                Frame::InArgument(function) => self.app(function, child),
                Frame::InBody(_) | Frame::Empty => self.lam(self.top_frame.name, child),
            });
        }
        term
    }

    /// The size of the focus, the context and the local environment.
    #[inline(always)]
    pub(super) fn size(&self) -> Size {
        let size = self.focus.size.with(self.top_frame.size);
        if self.env == NONE { size } else { size.with(self.cells[self.env].size) }
    }

    #[inline(always)]
    pub(super) fn measure(&mut self) {
        self.set_measured(self.size());
    }

    #[inline(always)]
    pub(super) fn set_measured(&mut self, size: Size) {
        (self.measured_size, self.measured_nodes) = (size.total(), size.nodes());
    }

    /// The term's nodes, and the longest chain of other cells.
    #[inline(always)]
    pub(super) fn measures(&self) -> Measures {
        [self.measured_nodes, self.measured_size - self.measured_nodes, 0]
    }

    #[inline(always)]
    pub(super) fn make_room(&mut self) -> Result<(), TooBig> {
        if self.cells.heap.is_due() { self.collect() } else { Ok(()) }
    }

    /// Refuses when the live cells pass the size limit, which a wide tree of environments can do while
    /// its longest chain is short.
    #[cold]
    #[inline(never)]
    fn collect(&mut self) -> Result<(), TooBig> {
        if self.mode != Mode::Nf && self.cells.heap.is_crowded(self.max_size) {
            return Err(TooBig);
        }
        if !self.mode.is_look_up() {
            (self.cursor, self.origin) = (NONE, NONE);
        }
        let mut focus = self.cells.add(self.focus);
        let Self { context, env, cursor, origin, stack, last_binding, .. } = self;
        self.cells.heap.collect_if_due([&mut focus, context, env, cursor, origin, stack, last_binding]);
        [self.focus, self.at_cursor, self.top_frame] =
            [focus, self.cursor, self.context].map(|cell| self.cells[cell]);
        Ok(())
    }
}

/// Copies the program into the heap, and gives its root and its labels.
fn pin(term: &Term, cells: &mut Cells) -> (Ref, Vec<Symbol>) {
    let mut labels: Vec<Symbol> = Vec::new();
    let root = term.translate(|layer: Layer<Ref>, label| {
        let mut node = match layer {
            Layer::Var(index, name) => Node::var(Index(index.0), name),
            Layer::Free(name) => Node::var(Index::FREE, name),
            Layer::Lam(name, body) => cells.lam(name, body),
            Layer::App(function, argument) => cells.app(function, argument),
        };
        if let (Some(label), Ok(note)) = (label, u16::try_from(labels.len() + 1)) {
            labels.push(label);
            node.note = note;
        }
        cells.heap.add_pinned(node)
    });
    (root, labels)
}
