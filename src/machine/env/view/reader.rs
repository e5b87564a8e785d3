//! Reads closures back as λ-terms for the screen: only the nodes that the renderer asks for, and with a
//! bound on the look-ups.

use super::super::look_up::{Found, LookUp};
use super::super::node::{Cells, Index, Kind, Mark, NONE, Node};
use super::super::oam::mark_holds;
use super::super::state::Mode;
use super::{View, Which};
use crate::machine::store::Ref;
use crate::syntax::Symbol;
use crate::view::{BinderKey, Level, Line, Marks, Role, Shape, TermRenderer, Variable};

/// Steps of look-up for one node, and for all that a reader draws. Past either it shows `…`.
const FUEL_PER_NODE: u32 = 4_000;
const FUEL: u32 = 60_000;

/// Binders are numbered by level. Only differences matter, so the focus is put at a depth that no
/// context reaches, and the context need not be counted.
const FOCUS_DEPTH: u64 = 1 << 40;

/// A closure under a local environment, at some place in the term.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) cell: Ref,
    pub(super) env: Ref,
    pub(super) depth: u64,
    pub(super) in_function_position: bool,
    pub(super) marks: Marks,
    /// For its left and right children.
    pub(super) child_marks: [Marks; 2],
}

impl Part {
    /// Under the same binders as the focus.
    pub(super) fn new(cell: Ref, env: Ref) -> Self {
        let marks = Marks::empty();
        Self { cell, env, depth: FOCUS_DEPTH, in_function_position: false, marks, child_marks: [marks; 2] }
    }
}

pub(super) struct Reader<'a> {
    view: View<'a>,
    /// A copy of the machine's, for the environments that reading builds.
    pub(super) cells: Cells,
    look_up: LookUp,
    fuel: u32,
    pub(super) shows_marks: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self {
            view,
            cells: view.state.cells.clone(),
            look_up: LookUp::default(),
            fuel: FUEL,
            shows_marks: false,
        }
    }

    /// Scrolling reads all the rows above those in view as well.
    pub(super) fn with_fuel_for(mut self, renderer: &TermRenderer) -> Self {
        let cells_above =
            renderer.viewport.scroll.clamp(0, 1 << 16) as usize * renderer.viewport.width.min(1 << 9);
        self.fuel += 16 * cells_above as u32;
        self
    }

    pub(super) fn refuelled(self) -> Self {
        Self { fuel: FUEL, ..self }
    }

    /// What the focus stands for. During a look-up that is `n[ε•ρ]`.
    pub(super) fn focus(&mut self) -> Part {
        let state = self.view.state;
        let part = match state.mode.is_look_up() {
            true => {
                let variable = self.cells.add(Node::var(state.index, state.focus.name));
                Part::new(variable, self.cells.compose(state.cursor, state.env))
            }
            false => Part::new(self.cells.add(state.focus), state.env),
        };
        Part { in_function_position: state.in_function_position(), ..part }
    }

    pub(super) fn inline(&mut self, part: Part, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.alone(|part| self.shape(part), part, width)
    }

    pub(super) fn shape(&mut self, mut part: Part) -> Shape<Part> {
        let mut fuel = FUEL_PER_NODE.min(self.fuel + 8);
        let before = fuel;
        let shape = self.resolve(&mut part, &mut fuel);
        self.fuel = self.fuel.saturating_sub(before - fuel);
        if self.shows_marks { shape.marked(part.marks) } else { shape }
    }

    fn resolve(&mut self, part: &mut Part, fuel: &mut u32) -> Shape<Part> {
        let names = &self.view.state.names;
        let text = |symbol: Symbol| names.symbols.text(symbol).clone();
        let variable = |level: u64, name: Symbol| Variable { key: BinderKey(level), hint: text(name) };
        while *fuel > 0 {
            *fuel -= 1;
            let node = self.view.current(part.cell, self.cells[part.cell]);
            part.marks |= self.marks(part, &node);
            let child = |cell: Ref, side: usize| Part {
                depth: part.depth,
                marks: part.child_marks[side],
                ..Part::new(cell, part.env)
            };
            let shape = match node.kind {
                Kind::Closure => {
                    (part.cell, part.env) = (node.left, self.cells.compose(node.right, part.env));
                    continue;
                }
                Kind::App => {
                    let function = Part { in_function_position: true, ..child(node.left, 0) };
                    Shape::application(Some(function), Some(child(node.right, 1)))
                }
                Kind::Lam => {
                    let env = self.cells.lift(node.name, part.env);
                    let body = Part { env, depth: part.depth + 1, ..child(node.left, 0) };
                    Shape::lambda(variable(part.depth, node.name), Some(body))
                }
                _ if node.index().is_free() => Shape::free(text(node.name)),
                _ => match self.look_up.run(&self.cells, node.index(), part.env, fuel) {
                    Found::Term(cell) => {
                        let pending = self.look_up.pending.iter();
                        (part.cell, part.env) =
                            (cell, pending.fold(NONE, |then, &first| self.cells.compose(first, then)));
                        continue;
                    }
                    Found::Variable(Index(index)) => {
                        Shape::variable(variable(part.depth - 1 - u64::from(index), node.name), Some(index))
                    }
                    Found::TooFar => break,
                },
            };
            let dims_parts = self.shows_marks
                && self.view.state.mode != Mode::Nf
                && !part.marks.contains(Marks::TRIED)
                && (self.view.which == Which::Dam || part.env == NONE);
            return shape
                .labelled(self.view.label(&node))
                .unfolded_if(|| dims_parts && self.view.has_annotations_inside(&node));
        }
        Shape::new(Level::ATOM).text("…", Role::Faint)
    }

    fn marks(&self, part: &Part, node: &Node) -> Marks {
        let state = self.view.state;
        let is_tried = match self.view.which {
            Which::Dam => node.mark != Mark::None,
            Which::Oam => part.env == NONE && mark_holds(node, || part.in_function_position),
        };
        let is_fresh = state.mode == Mode::Rec || self.view.just_reduced();
        let mut marks = Marks::empty();
        marks.set(Marks::TRIED, is_tried && state.mode != Mode::Nf);
        marks.set(Marks::CHANGED, is_fresh && self.view.is_contractum(node));
        marks
    }

    /// The variable with this index under `env`, if `env` has a name for it.
    pub(super) fn variable(&mut self, index: Index, env: Ref) -> Option<(Symbol, Part)> {
        self.look_up.run(&self.cells, index, env, &mut self.fuel);
        self.look_up.name.map(|name| (name, Part::new(self.cells.add(Node::var(index, name)), env)))
    }
}

/// A frame of the context, with its sibling at the right depth.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) node: Node,
    pub(super) sibling: Part,
}

impl<'a> View<'a> {
    /// Innermost first.
    pub(super) fn frames(self) -> impl Iterator<Item = Frame> + Clone + 'a {
        let frame = move |cell: Ref, depth: u64| {
            let node = self.state.cells[cell];
            let depth = depth - u64::from(node.kind == Kind::InBody);
            let in_function_position = node.kind == Kind::InArgument;
            let sibling = Part { depth, in_function_position, ..Part::new(node.left, NONE) };
            (cell != NONE).then_some(Frame { node, sibling })
        };
        let innermost = frame(self.state.context, FOCUS_DEPTH);
        std::iter::successors(innermost, move |inner| frame(inner.node.right, inner.sibling.depth))
    }

    pub(super) fn frame_shape(self, Frame { node, sibling }: Frame) -> Shape<Part> {
        match node.kind {
            Kind::InFunction => Shape::application(None, Some(sibling)),
            Kind::InArgument => Shape::application(Some(sibling), None),
            _ => {
                let hint = self.state.names.symbols.text(node.name).clone();
                Shape::lambda(Variable { key: BinderKey(sibling.depth), hint }, None)
            }
        }
    }

    pub(super) fn label(self, node: &Node) -> Option<std::rc::Rc<str>> {
        let names = &self.state.names;
        let symbol = names.labels.get(usize::from(node.note).checked_sub(1)?)?;
        Some(names.symbols.text(*symbol).clone())
    }
}
