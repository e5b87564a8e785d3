//! The program as a tree of positions, for the machines that point into it and never change it.
//!
//! Positions are numbered in reading order. So a subterm is a range of them, a node's first child
//! is the next position, and a binder comes before everything in its scope.

mod free;
mod shapes;
#[cfg(test)]
mod tests;

use std::ops::Index;
use std::rc::Rc;

pub(super) use free::FreeVariables;
pub(super) use shapes::{Serial, Serials, in_window};

use super::unfold::Unfolded;
use crate::syntax::lambda::{Node, NodeId, Term};
use crate::syntax::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Position(u32);

impl Position {
    pub(super) const ROOT: Self = Self(0);

    /// The function of an application, or the body of a λ or of a substitution.
    pub(super) fn first_child(self) -> Self {
        Self(self.0 + 1)
    }

    fn number(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Application,
    Abstraction,
    Substitution,
    LambdaVariable,
    SubstitutedVariable,
    FreeVariable,
}

/// What a node is to its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Branch {
    Root,
    Function,
    Argument,
    LambdaBody,
    /// `t` in `t[x←u]`.
    SubstitutionBody,
    /// `u` in `t[x←u]`.
    Content,
}

/// What a step needs to know of a position.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) form: Form,
    pub(super) branch: Branch,
    pub(super) parent: Position,
    /// The second child of an application or a substitution; the binder of a bound variable.
    pub(super) link: Position,
    /// For a bound variable, the number of arguments and contents between it and its binder.
    pub(super) levels_to_binder: u32,
}

/// What only the screen and the result need.
#[derive(Clone, Copy)]
struct Origin {
    node: NodeId,
    /// The first position after this subterm.
    end: Position,
    /// The uses of bound variables up to here, this node included.
    occurrences: u32,
    /// The binders around it.
    binders: u32,
}

pub(super) struct Tree {
    term: Term,
    sites: Vec<Site>,
    origins: Vec<Origin>,
}

/// A node that is still to get its position.
struct Pending {
    node: NodeId,
    parent: Position,
    branch: Branch,
    level: u32,
    binders: usize,
}

impl Tree {
    pub(super) fn new(term: &Term) -> Self {
        Self::lay_out(term, true)
    }

    /// With each `t[x←u]` read as `(λx.t) u`.
    pub(super) fn without_substitutions(term: &Term) -> Self {
        Self::lay_out(term, false)
    }

    fn lay_out(term: &Term, keeps_substitutions: bool) -> Self {
        let room = term.size() as usize;
        let mut tree =
            Self { term: term.clone(), sites: Vec::with_capacity(room), origins: Vec::with_capacity(room) };
        // The binders around the node in hand, each with its level.
        let mut scope: Vec<(Position, u32)> = Vec::new();
        let mut pending: Vec<Pending> = vec![Pending {
            node: term.root(),
            parent: Position::ROOT,
            branch: Branch::Root,
            level: 0,
            binders: 0,
        }];
        while let Some(Pending { node, parent, branch, level, binders }) = pending.pop() {
            scope.truncate(binders);
            let here = Position(tree.sites.len() as u32);
            let site = |form: Form| Site { form, branch, parent, link: here, levels_to_binder: 0 };
            let child = |node: NodeId, branch: Branch, level: u32, binders: usize| Pending {
                node,
                parent: here,
                branch,
                level,
                binders,
            };
            match term.node(node) {
                Node::Free(_) => tree.add(node, binders, site(Form::FreeVariable)),
                Node::Var(index, _) => {
                    let (link, binder_level) = scope[binders - 1 - index.0 as usize];
                    let form = match tree[link].form {
                        Form::Abstraction => Form::LambdaVariable,
                        _ => Form::SubstitutedVariable,
                    };
                    tree.add(
                        node,
                        binders,
                        Site { link, levels_to_binder: level - binder_level, ..site(form) },
                    );
                }
                Node::Lam(_, body) => {
                    tree.add(node, binders, site(Form::Abstraction));
                    scope.push((here, level));
                    pending.push(child(body, Branch::LambdaBody, level, binders + 1));
                }
                Node::App(function, argument) => {
                    tree.add(node, binders, site(Form::Application));
                    pending.push(child(argument, Branch::Argument, level + 1, binders));
                    pending.push(child(function, Branch::Function, level, binders));
                }
                Node::Sub { body, argument, .. } if !keeps_substitutions => {
                    let lambda = here.first_child();
                    tree.add(node, binders, site(Form::Application));
                    tree.add(
                        node,
                        binders,
                        Site { branch: Branch::Function, parent: here, ..site(Form::Abstraction) },
                    );
                    scope.push((lambda, level));
                    pending.push(child(argument, Branch::Argument, level + 1, binders));
                    pending.push(Pending {
                        parent: lambda,
                        ..child(body, Branch::LambdaBody, level, binders + 1)
                    });
                }
                Node::Sub { body, argument, .. } => {
                    tree.add(node, binders, site(Form::Substitution));
                    scope.push((here, level));
                    pending.push(child(argument, Branch::Content, level + 1, binders));
                    pending.push(child(body, Branch::SubstitutionBody, level, binders + 1));
                }
            }
        }
        for at in (1..tree.sites.len()).rev() {
            let end = tree.origins[at].end;
            let parent = &mut tree.origins[tree.sites[at].parent.number()];
            parent.end = parent.end.max(end);
        }
        tree
    }

    pub(super) fn size(&self) -> u64 {
        self.sites.len() as u64
    }

    /// Whether `inner` lies in the subterm at `outer`.
    pub(super) fn contains(&self, outer: Position, inner: Position) -> bool {
        (outer..self.origins[outer.number()].end).contains(&inner)
    }

    /// Counts the uses of bound variables in reading order, from 1.
    pub(super) fn occurrence_number(&self, variable: Position) -> u32 {
        self.origins[variable.number()].occurrences
    }

    /// In a tree without substitutions, the number of λs around a position.
    pub(super) fn lambdas_around(&self, at: Position) -> u32 {
        self.origins[at.number()].binders
    }

    pub(super) fn symbols(&self) -> &Rc<Symbols> {
        self.term.symbols()
    }

    /// The name of a variable or a binder.
    pub(super) fn symbol(&self, at: Position) -> Symbol {
        match self.term.node(self.origins[at.number()].node) {
            Node::Var(_, name) | Node::Free(name) | Node::Lam(name, _) | Node::Sub { name, .. } => name,
            Node::App(..) => unreachable!("an application has no name"),
        }
    }

    /// The de Bruijn index of a bound variable.
    pub(super) fn de_bruijn(&self, at: Position) -> Option<u32> {
        if let Node::Var(index, _) = self.term.node(self.origins[at.number()].node) {
            Some(index.0)
        } else {
            None
        }
    }

    /// What the code at `at` stands for. `outer` answers for the binders that lie outside the code.
    pub(super) fn unfolded<N>(
        &self,
        at: Position,
        part: impl Fn(Position) -> N,
        outer: impl Fn(Position) -> Option<Unfolded<N>>,
    ) -> Unfolded<N> {
        let (first, link) = (at.first_child(), self[at].link);
        match self[at].form {
            Form::Application => Unfolded::Application(part(first), part(link)),
            Form::Abstraction => Unfolded::Lambda(self.symbol(at), part(first)),
            Form::Substitution => Unfolded::Same(part(first)),
            Form::FreeVariable => Unfolded::Free(self.symbol(at)),
            Form::LambdaVariable => {
                outer(link).unwrap_or_else(|| Unfolded::Bound(self.symbol(link), part(link)))
            }
            Form::SubstitutedVariable => outer(link).unwrap_or_else(|| Unfolded::Same(part(self[link].link))),
        }
    }

    fn add(&mut self, node: NodeId, binders: usize, site: Site) {
        let here = Position(self.sites.len() as u32);
        if matches!(site.branch, Branch::Argument | Branch::Content) {
            self.sites[site.parent.number()].link = here;
        }
        let before = self.origins.last().map_or(0, |origin| origin.occurrences);
        let occurrences = before + u32::from(site.binder().is_some());
        self.origins.push(Origin { node, end: here.first_child(), occurrences, binders: binders as u32 });
        self.sites.push(site);
    }
}

impl Site {
    /// The binder, if this is a bound variable.
    pub(super) fn binder(&self) -> Option<Position> {
        matches!(self.form, Form::LambdaVariable | Form::SubstitutedVariable).then_some(self.link)
    }
}

impl Index<Position> for Tree {
    type Output = Site;

    #[inline(always)]
    fn index(&self, at: Position) -> &Site {
        &self.sites[at.number()]
    }
}
