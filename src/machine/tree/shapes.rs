//! How the positions of a tree are written.

use std::rc::Rc;

use super::{Form, Position, Tree};
use crate::syntax::lambda::Node;
use crate::view::{BinderKey, Level, Line, Pen, Role, Shape, Variable, Viewport};

impl Tree {
    /// The name of a variable or a binder.
    pub(in crate::machine) fn name(&self, at: Position) -> &Rc<str> {
        self.term.symbols().text(self.symbol(at))
    }

    /// The variable of `binder`, in the copy of the code that has this number.
    pub(in crate::machine) fn variable(&self, binder: Position, copy: u32) -> Variable {
        let key = BinderKey(u64::from(copy) << 32 | u64::from(binder.0));
        Variable { key, hint: self.name(binder).clone() }
    }

    /// `copy_of` says which copy of a binder is meant; `child` gives `None` for a hole.
    pub(in crate::machine) fn shape<N>(
        &self,
        at: Position,
        copy_of: impl Fn(Position) -> u32,
        child: impl Fn(Position) -> Option<N>,
    ) -> Shape<N> {
        let (site, node) = (self[at], self.origins[at.number()].node);
        let variable = |binder: Position| self.variable(binder, copy_of(binder));
        let shape = match site.form {
            Form::Application => Shape::application(child(at.first_child()), child(site.link)),
            Form::Abstraction => Shape::lambda(variable(at), child(at.first_child())),
            Form::Substitution => {
                Shape::substitution(child(at.first_child()), variable(at), child(site.link))
            }
            Form::FreeVariable => Shape::free(self.name(at).clone()),
            Form::LambdaVariable | Form::SubstitutedVariable => {
                let index = if let Node::Var(index, _) = self.term.node(node) { Some(index.0) } else { None };
                Shape::variable(variable(site.link), index)
            }
        };
        shape.labelled(self.term.label(node).map(|name| self.term.symbols().text(name).clone()))
    }
}

/// `⟦term⟧`: a place in a term that shows with no underline.
pub(in crate::machine) fn in_window<N>(term: N) -> Shape<N> {
    Shape::new(Level::ATOM).text("⟦", Role::Token).child(Some(term), Level::LOOSEST).text("⟧", Role::Token)
}

/// As much of the term around `focus` as one line of `width` cells holds.
pub(in crate::machine) fn on_one_line<N: Clone>(
    pen: &mut Pen,
    width: usize,
    shape_of: impl FnMut(N) -> Shape<N>,
    focus: N,
    ancestors: impl Iterator<Item = Shape<N>> + Clone,
) -> Line {
    // The second row takes the focus's underline.
    let pane = std::mem::replace(&mut pen.viewport, Viewport::new(width, 2));
    let content = pen.term(shape_of, focus, ancestors);
    pen.viewport = pane;
    content.lines.into_iter().next().unwrap_or_default()
}
