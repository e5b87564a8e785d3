//! From a SPARTAN term to its hypernet.

use rustc_hash::FxHashMap;

use super::net::{EdgeId, Kind, Link, Name, Net, Written};
use super::operations::eager_arguments;
use crate::syntax::spartan::{BinderId, Form, Node, NodeId, Term};

struct Translation<'a> {
    term: &'a Term,
    net: Net,
    /// The contraction or atom of each binder's latest occurrence. A definition is closed and is
    /// translated whole before its next use, so the latest is the one in scope.
    bound: FxHashMap<BinderId, EdgeId>,
    pending: Vec<(Link, NodeId)>,
}

pub(super) fn translate(term: &Term, max_size: u64) -> Net {
    let net = Net::new(term.symbols.clone(), max_size);
    let mut translation =
        Translation { term, net, bound: FxHashMap::default(), pending: vec![(Link::ROOT, term.root)] };
    while let Some((link, node)) = translation.pending.pop() {
        let edge = translation.edge(node);
        translation.net.connect(link, edge);
    }
    translation.net
}

impl Translation<'_> {
    fn edge(&mut self, node: NodeId) -> EdgeId {
        match self.term.nodes.get(node) {
            Node::Integer(value) => self.net.add(Kind::Integer(value), &[]),
            Node::Use(binder) => match self.bound[&binder] {
                atom if matches!(self.net[atom].kind, Kind::Atom { .. }) => {
                    self.net.add(Kind::Instance, &[atom])
                }
                contraction => contraction,
            },
            Node::Form(form @ (Form::Bind | Form::New), binder, [bound_term, body, _]) => {
                let shared = self.declare(binder, form == Form::New);
                let scope = self.net.add(Kind::Scope, &[EdgeId::NONE, shared]);
                self.pending.extend([(Link(scope, 0), body), (Link(shared, 0), bound_term)]);
                scope
            }
            Node::Form(Form::Let, binder, [argument, body, _]) => {
                let thunk = self.thunk(binder, body);
                let function = self.net.add(Kind::operation(Form::Lambda), &[thunk]);
                let application = self.net.add(Kind::Operation(Form::Apply, Written::AsLet), &[function]);
                self.pending.push((Link(application, 1), argument));
                application
            }
            Node::Form(form, binder, parts) => {
                let written = self.term.nodes.label(node).map_or(Written::Plainly, Written::AsDefinition);
                let operation = self.net.add(Kind::Operation(form, written), &[]);
                for (output, part) in (0..).zip(parts).take(form.arity()) {
                    if output < eager_arguments(form) {
                        self.pending.push((Link(operation, output), part));
                    } else {
                        let thunk = self.thunk(binder, part);
                        self.net.connect(Link(operation, output), thunk);
                    }
                }
                operation
            }
        }
    }

    fn thunk(&mut self, binder: Option<BinderId>, body: NodeId) -> EdgeId {
        let variable = self.declare(binder, false);
        let thunk = self.net.add(Kind::Thunk, &[EdgeId::NONE, variable]);
        self.pending.push((Link(thunk, 0), body));
        thunk
    }

    fn declare(&mut self, binder: Option<BinderId>, is_atom: bool) -> EdgeId {
        let Some(binder) = binder else { return EdgeId::NONE };
        let name = Name { symbol: self.term.nodes.name(binder), serial: 0 };
        let kind =
            if is_atom { Kind::Atom { name, is_assigned: false } } else { Kind::Contraction(Some(name)) };
        let shared = self.net.add(kind, &[]);
        self.bound.insert(binder, shared);
        shared
    }
}
