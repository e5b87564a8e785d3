//! How the positions of a tree are written.

use std::rc::Rc;

use super::{Branch, Form, Position, Tree};
use crate::machine::store::Pages;
use crate::syntax::text::subscript;
use crate::view::{BinderKey, Level, Role, Shape, Variable};

/// Tells apart the substitutions that a run makes for one name: x, x₂, x₃. Only the screen uses it.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Serial(u32);

/// How many substitutions there have been, by symbol.
#[derive(Clone, Default)]
pub(in crate::machine) struct Serials(Pages<Serial>);

impl Serials {
    pub(in crate::machine) fn next(&mut self, binder: Position, tree: &Tree) -> Serial {
        let name = tree.symbol(binder).number() as usize;
        while self.0.len() <= name {
            self.0.push(Serial::default());
        }
        let Serial(count) = &mut self.0[name];
        *count = count.saturating_add(1);
        Serial(*count)
    }
}

impl Tree {
    /// The name of a variable or a binder.
    pub(in crate::machine) fn name(&self, at: Position) -> &Rc<str> {
        self.term.symbols().text(self.symbol(at))
    }

    /// The variable of `binder`, in the copy of the code that has this number.
    pub(in crate::machine) fn variable(&self, binder: Position, copy: u32, serial: Serial) -> Variable {
        let key = BinderKey(u64::from(copy) << 32 | u64::from(binder.0));
        match serial {
            Serial(0 | 1) => Variable { key, hint: self.name(binder).clone() },
            Serial(number) => {
                Variable { key, hint: format!("{}{}", self.name(binder), subscript(number.into())).into() }
            }
        }
    }

    /// `variable` says what a binder binds in this copy of the code; `child` gives `None` for a hole.
    pub(in crate::machine) fn shape<N>(
        &self,
        at: Position,
        variable: impl Fn(Position) -> Variable,
        child: impl Fn(Position) -> Option<N>,
    ) -> Shape<N> {
        let (site, node) = (self[at], self.origins[at.number()].node);
        let shape = match site.form {
            Form::Application => Shape::application(child(at.first_child()), child(site.link)),
            Form::Abstraction => Shape::lambda(variable(at), child(at.first_child())),
            Form::Substitution => {
                Shape::substitution(child(at.first_child()), variable(at), child(site.link))
            }
            Form::FreeVariable => Shape::free(self.name(at).clone()),
            Form::LambdaVariable | Form::SubstitutedVariable => {
                Shape::variable(variable(site.link), self.de_bruijn(at))
            }
        };
        // A substitution that is read as a redex has two positions, and its name goes on the outer.
        let is_inner = site.branch == Branch::Function && self.origins[site.parent.number()].node == node;
        shape.labelled(
            self.term.label(node).filter(|_| !is_inner).map(|name| self.term.symbols().text(name).clone()),
        )
    }
}

/// `⟦term⟧`: a place in a term that shows with no underline.
pub(in crate::machine) fn in_window<N>(term: N) -> Shape<N> {
    Shape::new(Level::ATOM).text("⟦", Role::Token).child(Some(term), Level::LOOSEST).text("⟧", Role::Token)
}
