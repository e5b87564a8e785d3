//! Closures, environments and frames as the machine has them: indices, brackets and annotations.

use super::super::node::{Index, Kind, Mark, NONE, Node};
use super::super::stack::{Entry, Step};
use super::super::state::Mode;
use super::{View, Which};
use crate::machine::store::Ref;
use crate::view::{Level, Line, Role, Shape, TermRenderer};

const COMPOSITION: Level = Level(100);
const BINDING: Level = Level(110);
const LIFT: Level = Level(210);

#[derive(Clone, Copy)]
pub(super) enum Raw {
    Node(Node),
    /// The frames from this one outward, as `f :: f :: ■`.
    Context(Ref),
    /// The entries from this one down, as `e :: e :: ▲`.
    Stack(Ref),
}

impl Mark {
    pub(super) fn raised(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Ev => "ᵉᵛ",
            Self::EvLambda => "ᵉᵛλ",
            Self::Var => "ᵛᵃʳ",
        }
    }
}

impl View<'_> {
    pub(super) fn raw(self, cell: Ref) -> Raw {
        Raw::Node(self.current(cell, self.state.cells[cell]))
    }

    /// The closure in focus, or the environment during a look-up.
    pub(super) fn raw_focus(self) -> Raw {
        if self.state.mode.is_look_up() { self.raw(self.state.cursor) } else { Raw::Node(self.state.focus) }
    }

    pub(super) fn raw_inline(self, raw: Raw, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.inline(|raw| self.raw_shape(raw), self.raw_shape(raw), width)
    }

    pub(super) fn raw_shape(self, raw: Raw) -> Shape<Raw> {
        let list = |top: Ref, rest: fn(Ref) -> Raw| {
            let (item, rest) = (self.raw(top), rest(self.state.cells[top].right));
            let shape = Shape::new(Level::LOOSEST).child(Some(item), Level::LOOSEST);
            shape.text(" :: ", Role::Faint).child(Some(rest), Level::LOOSEST)
        };
        match raw {
            Raw::Context(NONE) => Shape::new(Level::ATOM).text("■", Role::Faint),
            Raw::Stack(NONE) => Shape::new(Level::ATOM).text("▲", Role::Faint),
            Raw::Context(top) => list(top, Raw::Context),
            Raw::Stack(top) => list(top, Raw::Stack),
            Raw::Node(node) if node.mark == Mark::None => self.node_shape(&node),
            Raw::Node(node) => Shape::new(Level::ATOM)
                .child(Some(Raw::Node(node.marked(Mark::None))), Level::ATOM)
                .text(node.mark.raised(), Role::Annotation),
        }
    }

    fn node_shape(self, node: &Node) -> Shape<Raw> {
        let (left, right) = (|| Some(self.raw(node.left)), || Some(self.raw(node.right)));
        let atom = |text: &'static str, role: Role| Shape::new(Level::ATOM).text(text, role);
        // A folded numeral must not pass for an index.
        let label = self
            .label(node)
            .filter(|_| !self.has_annotations_inside(node))
            .map(|label| if label.parse::<u64>().is_ok() { format!("‹{label}›").into() } else { label });
        match node.kind {
            Kind::Var if node.index().is_free() => {
                Shape::free(self.state.names.symbols.text(node.name).clone())
            }
            Kind::Var => Shape::new(Level::ATOM).text(node.index().0.to_string(), Role::Plain),
            Kind::Lam => {
                let shape = Shape::new(Level::LOOSEST).text("λ", Role::Keyword).text(".", Role::Plain);
                shape.child(left(), Level::LOOSEST).labelled(label)
            }
            Kind::App => Shape::application(left(), right()).labelled(label),
            Kind::Closure => Shape::new(Level::ATOM)
                .child(left(), Level::ATOM)
                .text("[", Role::Keyword)
                .child(right(), Level::LOOSEST)
                .text("]", Role::Keyword),
            Kind::Cons => Shape::new(BINDING)
                .child(left(), Level::ATOM)
                .text("·", Role::Keyword)
                .child(right(), BINDING),
            Kind::Compose => {
                Shape::new(COMPOSITION).child(left(), LIFT).text("∘", Role::Keyword).child(right(), LIFT)
            }
            Kind::Lift => Shape::new(LIFT).text("⇑", Role::Keyword).child(left(), LIFT),
            Kind::Shift => atom("↑", Role::Plain),
            Kind::Id => atom("id", Role::Plain),
            Kind::InFunction => Shape::application(None, left()),
            Kind::InArgument => Shape::application(left(), None),
            Kind::InBody => atom("λ", Role::Keyword),
            Kind::Entry => self.entry_shape(Entry::of(node)),
            Kind::End => atom("⋆", Role::Faint),
        }
    }

    fn entry_shape(self, entry: Entry) -> Shape<Raw> {
        let named = |name: &'static str| Shape::new(Level::ATOM).text(name, Role::Rule);
        let flagged = |name: &'static str| {
            named(name).text(if entry.rho_was_none { "(ρ=⋆)" } else { "(ρ≠⋆)" }, Role::Plain)
        };
        let holding = |name: &'static str, kept: Ref| {
            named(name)
                .text("(", Role::Plain)
                .child(Some(self.raw(kept)), Level::LOOSEST)
                .text(")", Role::Plain)
        };
        let cursor = &self.state.cells[entry.searched];
        match entry.step {
            Step::AppL => named("appL"),
            Step::AppR => named("appR"),
            Step::Lam => named("lam"),
            Step::Env => flagged("env"),
            Step::Var => named("var"),
            Step::ConsN => holding("consN", cursor.left),
            Step::Cons0 => holding("cons0", cursor.right),
            Step::Id => named("id"),
            Step::Shift => named("shift"),
            Step::LiftN => flagged("liftN"),
            Step::Lift0 => holding("lift0", cursor.left),
            Step::Comp => flagged("comp"),
        }
    }

    /// An index of the variable being looked up. A free variable goes by its name.
    pub(super) fn raw_index(self, index: Index) -> Raw {
        Raw::Node(Node::var(index, self.state.focus.name))
    }

    /// The whole state in the paper's notation.
    pub(super) fn configuration(self, renderer: &mut TermRenderer) -> Line {
        let state = self.state;
        let (focus, context, env) = (self.raw_focus(), Raw::Context(state.context), self.raw(state.env));
        let (index, stack) = (self.raw_index(state.index), Raw::Stack(state.stack));
        let (mode, parts): (&'static str, Vec<Raw>) = match (self.which, state.mode) {
            (_, Mode::Nf) => ("nf", vec![focus]),
            (_, Mode::Rec) => ("rec", vec![context, focus]),
            (_, Mode::Bvar) => ("bvar", vec![stack, focus, context, index, env]),
            (Which::Oam, Mode::Ev) => ("ev", vec![focus, context, env]),
            (Which::Oam, Mode::Var) => ("var", vec![focus, context, index, env]),
            (Which::Oam, Mode::Bev) => ("bev", vec![context, focus]),
            (Which::Dam, Mode::Ev) => ("ev", vec![focus, context, env, stack]),
            (Which::Dam, Mode::Var) => ("var", vec![focus, context, index, env, stack]),
            (Which::Dam, Mode::Bev) => ("bev", vec![stack, focus, context, env]),
        };
        let separators = ["⟨", " ∣ "].into_iter().chain(std::iter::repeat(", "));
        let mut shape: Shape<Raw> = Shape::new(Level::ATOM);
        for (separator, part) in separators.zip(parts) {
            shape = shape.text(separator, Role::Faint).child(Some(part), Level::LOOSEST);
        }
        if (self.which, state.mode) == (Which::Oam, Mode::Var) {
            shape = shape.text(", (", Role::Faint).child(Some(Raw::Node(state.focus)), Level::LOOSEST);
            shape = shape
                .text(", ", Role::Faint)
                .child(Some(self.raw(state.origin)), Level::LOOSEST)
                .text(")", Role::Faint);
        }
        let shape = shape.text("⟩", Role::Faint).text(mode, Role::Rule);
        renderer.inline(|raw| self.raw_shape(raw), shape, renderer.viewport.width)
    }
}
