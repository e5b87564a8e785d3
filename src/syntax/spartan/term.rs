//! SPARTAN terms in a flat table, so that building, sharing and dropping them never recurse.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Form;
use crate::syntax::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(u32);

/// One place in the text that binds a variable or an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BinderId(u32);

/// The names that a form is written with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Names {
    pub(crate) binders: [Option<BinderId>; 2],
    /// The effect that is performed, or that a clause handles.
    pub(crate) effect: Option<Symbol>,
}

impl Names {
    pub(crate) const NONE: Self = Self { binders: [None; 2], effect: None };

    pub(crate) fn binding(binder: BinderId) -> Self {
        Self { binders: [Some(binder), None], effect: None }
    }
}

/// `{3}`. Nothing changes a parameter in place, so all that have the same `place` are one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Parameter {
    /// Where it is written in the source.
    pub(crate) place: u32,
    pub(crate) value: i64,
}

impl Parameter {
    /// A negative number is set apart, because `{-` opens a comment.
    pub(super) fn braces(self) -> [&'static str; 2] {
        if self.value < 0 { ["{ ", " }"] } else { ["{", "}"] }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [open, close] = self.braces();
        write!(out, "{open}{}{close}", self.value)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Integer(i64),
    Parameter(Parameter),
    Use(BinderId),
    /// The form's parts, in the order in which they are written, and then padding.
    Form(Form, Names, [NodeId; 3]),
}

/// A node may have several parents, as a definition does.
#[derive(Default)]
pub(crate) struct Nodes {
    nodes: Vec<Node>,
    sizes: Vec<u32>,
    binders: Vec<Symbol>,
    labels: FxHashMap<NodeId, Symbol>,
}

impl Nodes {
    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        let parts: &[NodeId] = match &node {
            Node::Form(form, _, parts) => &parts[..form.arity()],
            _ => &[],
        };
        self.sizes.push(parts.iter().fold(1, |size, part| size.saturating_add(self.sizes[part.0 as usize])));
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn add_form(&mut self, form: Form, names: Names, parts: &[NodeId]) -> NodeId {
        self.add(Node::Form(
            form,
            names,
            std::array::from_fn(|at| parts.get(at).copied().unwrap_or_default()),
        ))
    }

    /// A copy of a node that the stepper can fold back to `name`.
    pub(super) fn add_labelled(&mut self, id: NodeId, name: Symbol) -> NodeId {
        let copy = self.add(self.get(id));
        self.labels.insert(copy, name);
        copy
    }

    pub(crate) fn add_binder(&mut self, name: Symbol) -> BinderId {
        self.binders.push(name);
        BinderId(self.binders.len() as u32 - 1)
    }

    pub(crate) fn get(&self, id: NodeId) -> Node {
        self.nodes[id.0 as usize]
    }

    pub(crate) fn name(&self, binder: BinderId) -> Symbol {
        self.binders[binder.0 as usize]
    }

    /// The definition that this node was written as. Such a node is closed.
    pub(crate) fn label(&self, id: NodeId) -> Option<Symbol> {
        self.labels.get(&id).copied()
    }

    /// With all sharing unfolded, as far as 32 bits count.
    pub(crate) fn size(&self, id: NodeId) -> u64 {
        self.sizes[id.0 as usize].into()
    }
}

/// A term with no unbound name. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) nodes: Rc<Nodes>,
    pub(crate) symbols: Rc<Symbols>,
    pub(crate) root: NodeId,
}

impl Term {
    pub(crate) const NEW_ATOM: &str = "a";
    pub(crate) const NEW_VARIABLE: &str = "s";
    pub(crate) const NEW_ARGUMENT: &str = "x";
    pub(crate) const NEW_VECTOR: &str = "p";
    pub(crate) const NEW_TAIL: &str = "rest";
    pub(crate) const NEW_PARAMETER: &str = "w";
    /// Names for what a run makes and the program did not name. All are among the symbols.
    pub(super) const SPARE_NAMES: [&str; 6] = [
        Self::NEW_ATOM,
        Self::NEW_VARIABLE,
        Self::NEW_ARGUMENT,
        Self::NEW_VECTOR,
        Self::NEW_TAIL,
        Self::NEW_PARAMETER,
    ];
}
