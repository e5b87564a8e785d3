//! The registers that the DAM and the OAM share, and the steps that are the same in both.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::node::{Cells, Index, Kind, NONE, Node, Size};
use super::strategy::Order;
use crate::machine::store::Ref;
use crate::machine::{Move, RuleId, Settings, TooBig};
use crate::syntax::lambda::{self, NodeId, Term};
use crate::syntax::{Symbol, Symbols};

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
    /// The context's, kept at hand.
    context_size: Size,
    /// The local environment ρ.
    pub(super) env: Ref,
    /// During a look-up, the environment in focus and the index sought in it.
    pub(super) cursor: Ref,
    pub(super) index: Index,
    /// The cell at `cursor`, kept at hand.
    pub(super) at_cursor: Node,
    /// The environment in which the look-up began, which only the OAM reads.
    pub(super) origin: Ref,
    /// The DAM's π.
    pub(super) stack: Ref,
    /// The binding that the last reduction made, or the program before any. It dates other cells.
    pub(super) last_binding: Ref,
    /// The program's root, which is the last cell pinned.
    pub(super) program: Ref,
    pub(super) order: Order,
    pub(super) names: Rc<Names>,
    max_size: u64,
}

impl State {
    pub(super) fn new(term: &Term, settings: &Settings) -> Self {
        let mut cells = Cells::new();
        let (program, labels) = pin(term, &mut cells);
        Self {
            mode: Mode::Ev,
            focus: cells[program],
            context: NONE,
            context_size: Size::default(),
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
            max_size: settings.max_size,
            cells,
        }
    }

    /// Of the focus, the context and the local environment.
    #[inline(always)]
    pub(super) fn size(&self) -> Size {
        let size = self.focus.size.with(self.context_size);
        if self.env == NONE { size } else { size.with(self.cells[self.env].size) }
    }

    #[inline(always)]
    pub(super) fn in_function_position(&self) -> bool {
        self.cells[self.context].kind == Kind::InFunction
    }

    #[inline(always)]
    pub(super) fn in_mode(&mut self, mode: Mode) -> &mut Self {
        self.mode = mode;
        self
    }

    /// ↙
    #[inline(always)]
    pub(super) fn enter_function(&mut self) {
        self.enter(Kind::InFunction, self.focus.left, self.focus.right);
    }

    /// ↘
    #[inline(always)]
    pub(super) fn enter_argument(&mut self) {
        self.enter(Kind::InArgument, self.focus.right, self.focus.left);
    }

    /// `sibling[ρ]` goes into a frame.
    #[inline(always)]
    fn enter(&mut self, frame: Kind, child: Ref, sibling: Ref) {
        let (sibling, size) = self.cells.close(sibling, self.env);
        self.push_frame(frame, sibling, size);
        self.focus = self.cells[child];
    }

    /// The frame remembers the name and the label of the focus.
    #[inline(always)]
    fn push_frame(&mut self, kind: Kind, sibling: Ref, sibling_size: Size) {
        self.context_size = self.context_size.with(sibling_size).with(Size::NODE);
        let frame = Node::new(kind, sibling, self.context, self.context_size);
        self.context = self.cells.add(Node { note: self.focus.note, name: self.focus.name, ..frame });
    }

    #[inline(always)]
    fn pop_to(&mut self, context: Ref) {
        (self.context, self.context_size) = (context, self.cells[context].size);
    }

    /// ↓
    #[inline(always)]
    pub(super) fn enter_body(&mut self) -> &mut Self {
        self.env = self.cells.lift(self.focus.name, self.env);
        self.push_frame(Kind::InBody, NONE, Size::default());
        self.focus = self.cells[self.focus.left];
        self
    }

    #[inline(always)]
    pub(super) fn open_closure(&mut self) -> &mut Self {
        self.env = self.cells.compose(self.focus.right, self.env);
        self.focus = self.cells[self.focus.left];
        self
    }

    /// β: the focus becomes `l[k·ρ]`.
    #[inline(always)]
    pub(super) fn contract(&mut self) -> &mut Self {
        let frame = self.cells[self.context];
        self.last_binding = self.cells.bind(self.focus.name, frame.left, self.env);
        self.focus = self.cells.closure(self.focus.left, self.last_binding);
        self.env = NONE;
        self.pop_to(frame.right);
        self
    }

    /// Puts the focus into the top frame, as it stands.
    #[inline(always)]
    pub(super) fn plug(&mut self) {
        self.plug_beside(self.cells[self.context].left);
    }

    /// Puts the focus into the top frame, with `sibling` as the other half of an application.
    #[inline(always)]
    pub(super) fn plug_beside(&mut self, sibling: Ref) {
        let (frame, child) = (self.cells[self.context], self.cells.add(self.focus));
        let parent = match frame.kind {
            Kind::InFunction => self.cells.app(child, sibling),
            Kind::InArgument => self.cells.app(sibling, child),
            _ => self.cells.lam(frame.name, child),
        };
        // A definition that was only searched is still that definition.
        let note = if self.context.is_newer_than(self.last_binding) { frame.note } else { 0 };
        self.focus = Node { note, ..parent };
        self.pop_to(frame.right);
    }

    #[inline(always)]
    pub(super) fn start_look_up(&mut self) {
        (self.mode, self.origin) = (Mode::Var, self.env);
        self.resume_look_up(self.focus.index());
    }

    /// The look-up goes on in ρ, for `index`.
    #[inline(always)]
    pub(super) fn resume_look_up(&mut self, index: Index) {
        self.seek(self.env, index);
        self.env = NONE;
    }

    #[inline(always)]
    pub(super) fn seek(&mut self, cursor: Ref, index: Index) {
        self.at_cursor = self.cells[cursor];
        (self.cursor, self.index) = (cursor, index);
    }

    /// At `l·ε`, past `l`.
    #[inline(always)]
    pub(super) fn skip_binding(&mut self) {
        self.seek(self.at_cursor.right, self.index.below());
    }

    /// At `l·ε`, to `l`.
    #[inline(always)]
    pub(super) fn take_binding(&mut self) -> &mut Self {
        self.focus = self.cells[self.at_cursor.left];
        self.mode = Mode::Ev;
        self
    }

    /// At `⇑ε`, into `ε`, with `↑` left to do.
    #[inline(always)]
    pub(super) fn skip_lift(&mut self) {
        self.env = self.cells.compose(self.cells.shift, self.env);
        self.seek(self.at_cursor.left, self.index.below());
    }

    /// At `ε∘φ`, into `ε`, with `φ` left to do.
    #[inline(always)]
    pub(super) fn split_composition(&mut self) {
        self.env = self.cells.compose(self.at_cursor.right, self.env);
        self.seek(self.at_cursor.left, self.index);
    }

    /// Call before a step that adds cells. Refuses when the live cells pass the size limit, which a wide tree of
    /// environments can do while its longest chain is short.
    #[inline(always)]
    pub(super) fn with_room(&mut self) -> Result<&mut Self, TooBig> {
        if self.cells.heap.is_due() {
            self.collect()?;
        }
        Ok(self)
    }

    /// Call before taking a binding, the one step that adds to the nodes: they are counted in 32 bits.
    #[inline(always)]
    pub(super) fn with_room_to_grow(&mut self, size: u64) -> Result<&mut Self, TooBig> {
        if size > MOST_NODES { Err(TooBig) } else { Ok(self) }
    }

    #[cold]
    #[inline(never)]
    fn collect(&mut self) -> Result<(), TooBig> {
        if self.cells.heap.survivors() as u64 > self.max_size.min(MOST_CELLS) {
            return Err(TooBig);
        }
        if !self.mode.is_look_up() {
            (self.cursor, self.origin) = (NONE, NONE);
        }
        let mut focus = self.cells.add(self.focus);
        let Self { context, env, cursor, origin, stack, last_binding, .. } = self;
        self.cells.heap.collect_if_due([&mut focus, context, env, cursor, origin, stack, last_binding]);
        (self.focus, self.at_cursor) = (self.cells[focus], self.cells[self.cursor]);
        Ok(())
    }
}

pub(super) const MOST_NODES: u64 = 1 << 30;
/// References have about 31 bits, and the heap may be twice its live cells and more.
const MOST_CELLS: u64 = 1 << 28;

/// Hands `take` the move by `rule`, if its side condition holds.
#[inline(always)]
pub(super) fn offer_if(
    holds: bool,
    rule: RuleId,
    offered: &mut bool,
    take: &mut impl FnMut(Move) -> ControlFlow<()>,
) -> ControlFlow<()> {
    *offered |= holds;
    if holds { take(Move::by(rule)) } else { ControlFlow::Continue(()) }
}

/// Copies the program into the heap, keeping its sharing, and gives its root and its labels.
fn pin(term: &Term, cells: &mut Cells) -> (Ref, Vec<Symbol>) {
    let mut pinned: Vec<Ref> = vec![NONE; term.root().number() + 1];
    let mut labels: Vec<Symbol> = Vec::new();
    let mut pending: Vec<NodeId> = vec![term.root()];
    while let Some(&id) = pending.last() {
        let copy = |child: NodeId| pinned[child.number()];
        let children: [Option<NodeId>; 2] = match term.node(id) {
            lambda::Node::Var(..) | lambda::Node::Free(_) => [None, None],
            lambda::Node::Lam(_, body) => [Some(body), None],
            lambda::Node::App(left, right) | lambda::Node::Sub { body: left, argument: right, .. } => {
                [Some(left), Some(right)]
            }
        };
        if let Some(child) = children.into_iter().flatten().find(|&child| copy(child) == NONE) {
            pending.push(child);
            continue;
        }
        let mut node = match term.node(id) {
            lambda::Node::Var(index, name) => Node::var(Index(index.0), name),
            lambda::Node::Free(name) => Node::var(Index::FREE, name),
            lambda::Node::Lam(name, body) => cells.lam(name, copy(body)),
            lambda::Node::App(function, argument) => cells.app(copy(function), copy(argument)),
            lambda::Node::Sub { body, name, argument } => {
                let function = cells.heap.add_pinned(cells.lam(name, copy(body)));
                cells.app(function, copy(argument))
            }
        };
        if let (Some(label), Ok(note)) = (term.label(id), u16::try_from(labels.len() + 1)) {
            labels.push(label);
            node.note = note;
        }
        pinned[id.number()] = cells.heap.add_pinned(node);
        pending.pop();
    }
    (pinned[term.root().number()], labels)
}
