//! From a SPARTAN term to its hypernet.

use rustc_hash::FxHashMap;

use super::net::{EdgeId, Extent, Kind, Link, Name, Net, Written};
use super::operations::eager_arguments;
use super::spelling::outputs_as_written;
use crate::syntax::spartan::{BinderId, Form, Names, Node, NodeId, Parameter, Term};

/// Each is finished before the one under it, so a thunk's edges are adjacent.
enum Task {
    Term(Link, NodeId),
    Thunk(Link, [Option<BinderId>; 2], NodeId),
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
            Task::Thunk(link, binders, body) => (link, self.thunk(binders, body)),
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
            Node::Parameter(Parameter { place, value }) => {
                self.net.has_parameters = true;
                self.net.add(Kind::Parameter { place, value }, &[])
            }
            Node::Use(binder) => match self.bound[&binder] {
                atom if matches!(self.net.edge(atom).kind, Kind::Atom { .. }) => {
                    self.net.add(Kind::Instance, &[atom])
                }
                contraction => contraction,
            },
            Node::Form(
                form @ (Form::Bind | Form::New),
                Names { binders: [binder, _], .. },
                [bound_term, body, _],
            ) => {
                let shared = self.declare(binder, form == Form::New);
                let scope = self.net.add(Kind::Scope, &[EdgeId::NONE, shared]);
                self.pending
                    .extend([Task::Term(Link(scope, 0), body), Task::Term(Link(shared, 0), bound_term)]);
                scope
            }
            Node::Form(Form::Let, Names { binders, .. }, [argument, body, _]) => {
                let function = self.net.add(Kind::operation(Form::Lambda), &[]);
                let application = self.net.add(Kind::Operation(Form::Apply, Written::AsLet), &[function]);
                self.pending.extend([
                    Task::Thunk(Link(function, 0), binders, body),
                    Task::Term(Link(application, 1), argument),
                ]);
                application
            }
            Node::Form(form, names, parts) => {
                let label = self.term.nodes.label(node).map(Written::AsDefinition);
                let written = names.effect.map(Written::WithEffect).or(label).unwrap_or(Written::Plainly);
                let operation = self.net.add(Kind::Operation(form, written), &[]);
                // Clauses are never evaluated, and each has a thunk of its own.
                let holds_clauses = matches!(form, Form::Handler | Form::Clauses);
                for ((output, part), seen) in
                    outputs_as_written(form).into_iter().zip(parts).zip(form.scopes())
                {
                    let binders = std::array::from_fn(|at| names.binders[*seen.get(at)?]);
                    self.pending.push(match output < eager_arguments(form) || holds_clauses {
                        true => Task::Term(Link(operation, output), part),
                        false => Task::Thunk(Link(operation, output), binders, part),
                    });
                }
                operation
            }
        }
    }

    fn thunk(&mut self, binders: [Option<BinderId>; 2], body: NodeId) -> EdgeId {
        let thunk = self.net.add(Kind::Thunk(Extent::EMPTY), &[]);
        for (output, binder) in (1..).zip(binders.into_iter().flatten()) {
            let variable = self.declare(Some(binder), false);
            self.net.connect(Link(thunk, output), variable);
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
