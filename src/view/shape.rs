//! One node of a term as it is written: text, names and places for its children.

use std::borrow::Cow;
use std::rc::Rc;

use super::{Marks, Role, Span};
use crate::syntax::lambda::{Layer, Subterm};

/// How tightly a form holds together. A child that is looser than its place needs gets brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(pub(crate) u8);

impl Level {
    pub(crate) const LOOSEST: Self = Self(0);
    pub(crate) const APPLICATION: Self = Self(200);
    pub(crate) const ATOM: Self = Self(u8::MAX);
}

/// Tells a binder from the others in scope: its unique id, or its de Bruijn *level*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BinderKey(pub(crate) u64);

/// A bound variable. The renderer primes its hint where two would be confused.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) key: BinderKey,
    pub(crate) hint: Rc<str>,
}

pub(super) enum Piece<N> {
    Text(Span),
    Binder(Variable),
    /// With its de Bruijn index, if the machine knows it.
    Use(Variable, Option<u32>),
    Free(Rc<str>, Role),
    /// No node is the hole of a context. A scoped child lies under all of the shape's binders.
    Child {
        node: Option<N>,
        needs: Level,
        scoped: bool,
    },
}

/// `N` is the machine's own handle on a subterm, with whatever it needs to go on from there.
pub(crate) struct Shape<N> {
    pub(super) level: Level,
    pub(super) pieces: Vec<Piece<N>>,
    pub(super) marks: Marks,
    pub(super) tag: Option<Span>,
    /// The role of the bound variables that it mentions.
    pub(super) tint: Role,
    pub(super) label: Option<Rc<str>>,
    /// Its binder can be left nameless, in de Bruijn's style.
    pub(super) nameless: bool,
    pub(super) is_application: bool,
    /// The tag that takes the place of its own and those inside it, if it is folded to a name.
    pub(super) folded_tag: Option<Span>,
}

impl<N> Shape<N> {
    pub(crate) fn new(level: Level) -> Self {
        let (marks, tint) = (Marks::empty(), Role::Plain);
        Self {
            level,
            pieces: Vec::new(),
            marks,
            tag: None,
            tint,
            label: None,
            nameless: false,
            is_application: false,
            folded_tag: None,
        }
    }

    /// Just `term`, but as a child. A root is never folded to its name, and a child can be.
    pub(crate) fn whole(term: N) -> Self {
        Self::new(Level::ATOM).child(Some(term), Level::LOOSEST)
    }

    pub(crate) fn text(self, text: impl Into<Cow<'static, str>>, role: Role) -> Self {
        self.piece(Piece::Text(Span::new(text, role)))
    }

    /// The name of a variable that this node binds.
    pub(crate) fn binder(self, variable: Variable) -> Self {
        self.piece(Piece::Binder(variable))
    }

    /// A use of a bound variable.
    pub(crate) fn mention(self, variable: Variable, index: Option<u32>) -> Self {
        self.piece(Piece::Use(variable, index))
    }

    /// A use of a name that nothing binds.
    pub(crate) fn free_name(self, name: Rc<str>) -> Self {
        self.piece(Piece::Free(name, Role::Free))
    }

    /// `None` is the hole: the focus in an ancestor, and `□` anywhere else.
    pub(crate) fn child(self, node: Option<N>, needs: Level) -> Self {
        self.piece(Piece::Child { node, needs, scoped: false })
    }

    /// A child in the scope of this node's binders.
    pub(crate) fn body(self, node: Option<N>, needs: Level) -> Self {
        self.piece(Piece::Child { node, needs, scoped: true })
    }

    pub(crate) fn marked(mut self, marks: Marks) -> Self {
        self.marks |= marks;
        self
    }

    /// A short sign to draw under the node's first cell, such as a token's direction.
    pub(crate) fn tagged(mut self, tag: Option<Span>) -> Self {
        self.tag = tag;
        self
    }

    pub(crate) fn tagged_if_folded(mut self, tag: Option<Span>) -> Self {
        self.folded_tag = tag;
        self
    }

    /// Gives a role to the bound variables that this node itself mentions.
    pub(crate) fn tinted(mut self, role: Role) -> Self {
        self.tint = role;
        self
    }

    /// The definition that this node is an unchanged occurrence of.
    pub(crate) fn labelled(mut self, label: Option<Rc<str>>) -> Self {
        self.label = label;
        self
    }

    /// Drops the label if `hides_marks` says so: a folded name must never hide a mark.
    pub(crate) fn unfolded_if(mut self, hides_marks: impl FnOnce() -> bool) -> Self {
        self.label.take_if(|_| hides_marks());
        self
    }

    /// In the order of the text. A hole is `None`.
    pub(super) fn children(&self) -> impl Iterator<Item = &Option<N>> {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Child { node, .. } = piece { Some(node) } else { None })
    }

    /// Takes out a child, and leaves a hole.
    pub(super) fn take_child(&mut self, which: u8) -> Option<N> {
        let children = self
            .pieces
            .iter_mut()
            .filter_map(|piece| if let Piece::Child { node, .. } = piece { Some(node) } else { None });
        children.into_iter().nth(which.into())?.take()
    }

    /// The same node, shown as `folded` is.
    pub(super) fn shown_as(self, folded: Self) -> Self {
        Self { marks: self.marks, tag: self.folded_tag.or(self.tag), ..folded }
    }

    pub(super) fn defined_name(name: Rc<str>) -> Self {
        Self::new(Level::ATOM).piece(Piece::Free(name, Role::Defined))
    }

    fn piece(mut self, piece: Piece<N>) -> Self {
        self.pieces.push(piece);
        self
    }
}

/// The forms of the λ-calculus, so that every machine writes them alike.
impl<N> Shape<N> {
    pub(crate) fn variable(variable: Variable, index: Option<u32>) -> Self {
        Self::new(Level::ATOM).mention(variable, index)
    }

    pub(crate) fn free(name: Rc<str>) -> Self {
        Self::new(Level::ATOM).free_name(name)
    }

    pub(crate) fn lambda(variable: Variable, body: Option<N>) -> Self {
        let shape = Self { nameless: true, ..Self::new(Level::LOOSEST) };
        shape.text("λ", Role::Keyword).binder(variable).text(". ", Role::Plain).body(body, Level::LOOSEST)
    }

    pub(crate) fn application(function: Option<N>, argument: Option<N>) -> Self {
        Self { is_application: true, ..Self::new(Level::APPLICATION) }
            .child(function, Level::APPLICATION)
            .text(" ", Role::Plain)
            .child(argument, Level::ATOM)
    }

    /// `body[x←argument]`.
    pub(crate) fn substitution(body: Option<N>, variable: Variable, argument: Option<N>) -> Self {
        Self::new(Level::ATOM)
            .body(body, Level::ATOM)
            .text("[", Role::Keyword)
            .binder(variable)
            .text("←", Role::Keyword)
            .child(argument, Level::LOOSEST)
            .text("]", Role::Keyword)
    }
}

/// A part of a plain λ-term, with the number of λs around it.
pub(crate) type PlainPart<'a> = (Subterm<'a>, u64);

impl<'a> Shape<PlainPart<'a>> {
    pub(crate) fn of_plain((part, depth): PlainPart<'a>) -> Self {
        let variable = |level: u64, hint| Variable { key: BinderKey(level), hint: part.text(hint).clone() };
        match part.layer() {
            Layer::Var(index, hint) => {
                Self::variable(variable(depth - 1 - u64::from(index.0), hint), Some(index.0))
            }
            Layer::Free(name) => Self::free(part.text(name).clone()),
            Layer::Lam(hint, body) => Self::lambda(variable(depth, hint), Some((body, depth + 1))),
            Layer::App(function, argument) => {
                Self::application(Some((function, depth)), Some((argument, depth)))
            }
        }
    }
}
