//! From a SPARTAN term to its hypernet.

use rustc_hash::FxHashMap;

use super::net::{EdgeId, Extent, Kind, Link, Name, Net, Written};
use super::operations::eager_arguments;
use crate::syntax::spartan::{BinderId, Form, Node, NodeId, Term};

/// Each is finished before the one under it, so a thunk's edges are adjacent.
enum Task {
    Term(Link, NodeId),
    Thunk(Link, Option<BinderId>, NodeId),
    /// All that is in this thunk has been added.
    Close(EdgeId),
}

struct Translation<'a> {
    term: &'a Term,
    net: Net,
    /// The contraction or atom of each binder's latest occurrence. A definition is closed and is
    /// translated whole before its next use, so the latest is the one in scope.
    bound: FxHashMap<BinderId, EdgeId>,
    pending: Vec<Task>,
}

pub(super) fn translate(term: &Term) -> Net {
    let net = Net::new(term.symbols.clone());
    let mut translation = Translation {
        term,
        net,
        bound: FxHashMap::default(),
        pending: vec![Task::Term(Link::ROOT, term.root)],
    };
    while let Some(task) = translation.pending.pop() {
        translation.carry_out(task);
    }
    translation.net.edges.make_stencil();
    translation.net
}

impl Translation<'_> {
    fn carry_out(&mut self, task: Task) {
        let (link, edge) = match task {
            Task::Term(link, node) => (link, self.edge(node)),
            Task::Thunk(link, binder, body) => (link, self.thunk(binder, body)),
            Task::Close(origin) => {
                let edges = (self.net.edges.len() - origin.number()) as u32;
                return self.net.relabel(origin, Kind::Thunk(Extent { origin, edges }));
            }
        };
        self.net.connect(link, edge);
    }

    fn edge(&mut self, node: NodeId) -> EdgeId {
        match self.term.nodes.get(node) {
            Node::Integer(value) => self.net.add(Kind::Integer(value), &[]),
            Node::Use(binder) => match self.bound[&binder] {
                atom if matches!(self.net.edge(atom).kind, Kind::Atom { .. }) => {
                    self.net.add(Kind::Instance, &[atom])
                }
                contraction => contraction,
            },
            Node::Form(form @ (Form::Bind | Form::New), binder, [bound_term, body, _]) => {
                let shared = self.declare(binder, form == Form::New);
                let scope = self.net.add(Kind::Scope, &[EdgeId::NONE, shared]);
                self.pending
                    .extend([Task::Term(Link(scope, 0), body), Task::Term(Link(shared, 0), bound_term)]);
                scope
            }
            Node::Form(Form::Let, binder, [argument, body, _]) => {
                let function = self.net.add(Kind::operation(Form::Lambda), &[]);
                let application = self.net.add(Kind::Operation(Form::Apply, Written::AsLet), &[function]);
                self.pending.extend([
                    Task::Thunk(Link(function, 0), binder, body),
                    Task::Term(Link(application, 1), argument),
                ]);
                application
            }
            Node::Form(form, binder, parts) => {
                let written = self.term.nodes.label(node).map_or(Written::Plainly, Written::AsDefinition);
                let operation = self.net.add(Kind::Operation(form, written), &[]);
                for (output, part) in (0..).zip(parts).take(form.arity()) {
                    self.pending.push(match output < eager_arguments(form) {
                        true => Task::Term(Link(operation, output), part),
                        false => Task::Thunk(Link(operation, output), binder, part),
                    });
                }
                operation
            }
        }
    }

    fn thunk(&mut self, binder: Option<BinderId>, body: NodeId) -> EdgeId {
        let thunk = self.net.add(Kind::Thunk(Extent::EMPTY), &[]);
        let variable = self.declare(binder, false);
        if variable != EdgeId::NONE {
            self.net.connect(Link(thunk, 1), variable);
        }
        self.pending.extend([Task::Close(thunk), Task::Term(Link(thunk, 0), body)]);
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
