//! Reads the hypernet back as a closed program, with its sharing and the store that it reaches.

mod sharing;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::net::{EdgeId, Kind, Link, Net};
use super::spelling::{Spelling, binding_form};
use super::values::numbers_in_result;
use super::walks::Through;
use crate::machine::{Answer, TooBig};
use crate::syntax::spartan::{BinderId, Form, Names, Node, NodeId, Nodes, Parameter, Term};
use sharing::Sharing;

/// The final value, with the program's own names, and with numbers for its networks.
pub(super) fn result(net: &Net, max_size: u64) -> Result<Answer, TooBig> {
    let sharing = Sharing::of(net, max_size)?;
    let (inlined, numbers) = (sharing.nameless_to_inline(net), numbers_in_result(net).unwrap_or_default());
    Reader { numbers, ..Reader::new(net, Style::AsWritten, inlined) }.print(&sharing, max_size)
}

/// A program that runs on as this net does, at any step. It is the same for nets that differ only in
/// their names, in where and in what order their bindings stand, or in the shape of a contraction tree.
///
/// There is none for a net with `stat` in it, which can tell those apart.
pub(super) fn program(net: &Net, max_size: u64) -> Option<Result<Answer, TooBig>> {
    if net.reachable().any(|kind| matches!(kind, Kind::Operation(Form::Stat, _))) {
        return None;
    }
    let mut net = net.clone();
    net.loosen(Link::ROOT, Through::Store, usize::MAX);
    Some(Sharing::of(&net, max_size).and_then(|sharing| {
        Reader::new(&net, Style::Canonical, sharing.all_to_inline(&net)).print(&sharing, max_size)
    }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    AsWritten,
    /// With one name for all variables and one for all atoms, which the printer primes, and no `let`.
    Canonical,
}

struct Reader<'a> {
    net: &'a Net,
    style: Style,
    /// The contractions that get no binding, each with the edge to read in its place.
    inlined: FxHashMap<EdgeId, EdgeId>,
    /// The networks that are written as their numbers.
    numbers: FxHashMap<EdgeId, i64>,
    /// The parameters that are bound at the top, if they cannot stay where they are.
    hoisted: Option<BTreeMap<Parameter, BinderId>>,
    nodes: Nodes,
    binders: FxHashMap<EdgeId, BinderId>,
}

impl<'a> Reader<'a> {
    fn new(net: &'a Net, style: Style, inlined: FxHashMap<EdgeId, EdgeId>) -> Self {
        let (numbers, nodes, binders) = Default::default();
        Self { net, style, inlined, numbers, hoisted: None, nodes, binders }
    }

    fn print(mut self, sharing: &Sharing, max_size: u64) -> Result<Answer, TooBig> {
        let net = self.net;
        let mut root = self.read_all(sharing);
        // In a text, each parameter is a cell of its own, and `abs` takes them from left to right.
        if net.has_parameters && !self.parameters_in(root).is_sorted_by(|one, next| one < next) {
            let with_term = sharing.order.iter().map(|&id| (id, net.edge(id).outputs[0]));
            self.inlined.extend(with_term.filter(|&(id, term)| {
                matches!(
                    (net.edge(id).kind, net.edge(term).kind),
                    (Kind::Contraction(_), Kind::Parameter { .. })
                )
            }));
            self.hoisted = Some(BTreeMap::new());
            root = self.read_all(sharing);
            for (parameter, binder) in self.hoisted.take().into_iter().flatten().rev() {
                let cell = self.nodes.add(Node::Parameter(parameter));
                root = self.nodes.add_form(Form::Bind, Names::binding(binder), &[cell, root]);
            }
        }
        if self.nodes.size(root) > max_size {
            return Err(TooBig);
        }
        let term = Term { nodes: self.nodes.into(), symbols: net.symbols.clone(), root };
        Ok(Answer::printed(|style| term.print(style)))
    }

    /// From left to right.
    fn parameters_in(&self, root: NodeId) -> Vec<Parameter> {
        let (mut pending, mut parameters): (Vec<NodeId>, Vec<Parameter>) = (vec![root], Vec::new());
        while let Some(node) = pending.pop() {
            match self.nodes.get(node) {
                Node::Parameter(parameter) => parameters.push(parameter),
                Node::Form(form, _, parts) => pending.extend(parts[..form.arity()].iter().rev()),
                Node::Integer(_) | Node::Use(_) => {}
            }
        }
        parameters
    }

    /// The term at the root, inside the bindings and atoms that it needs.
    fn read_all(&mut self, sharing: &Sharing) -> NodeId {
        let net = self.net;
        let mut root = self.read(net.target(Link::ROOT));
        for &atom in sharing.order.iter().rev().filter(|&&id| sharing.is_tied(net, id)) {
            let parts = [self.read(atom), self.read(net.edge(atom).outputs[0])];
            let assignment = self.nodes.add_form(Form::Assign, Names::NONE, &parts);
            root = self.nodes.add_form(Form::Seq, Names::NONE, &[assignment, root]);
        }
        for &id in sharing.order.iter().rev() {
            let bound = match sharing.is_tied(net, id) {
                true => self.nodes.add_form(Form::Unit, Names::NONE, &[]),
                false if self.inlined.contains_key(&id) => continue,
                false => self.read(net.edge(id).outputs[0]),
            };
            let names = Names::binding(self.binder(id));
            root = self.nodes.add_form(binding_form(net.edge(id).kind), names, &[bound, root]);
        }
        root
    }

    fn read(&mut self, start: EdgeId) -> NodeId {
        enum Task {
            Read(EdgeId),
            Build(Form, Names),
        }
        let net = self.net;
        let mut tasks: Vec<Task> = vec![Task::Read(start)];
        let mut built: Vec<NodeId> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Build(form, names) => {
                    let first = built.len() - form.arity();
                    let node = self.nodes.add_form(form, names, &built[first..]);
                    built.splice(first.., [node]);
                }
                Task::Read(id) => match net.edge(id).kind {
                    _ if self.numbers.contains_key(&id) => {
                        built.push(self.nodes.add(Node::Integer(self.numbers[&id])))
                    }
                    Kind::Integer(value) => built.push(self.nodes.add(Node::Integer(value))),
                    Kind::Parameter { place, value } => {
                        built.push(self.parameter(Parameter { place, value }))
                    }
                    Kind::Instance => tasks.push(Task::Read(net.edge(id).outputs[0])),
                    Kind::Contraction(_) if self.inlined.contains_key(&id) => {
                        tasks.push(Task::Read(self.inlined[&id]))
                    }
                    Kind::Contraction(_) | Kind::Atom { .. } => {
                        let binder = self.binder(id);
                        built.push(self.nodes.add(Node::Use(binder)));
                    }
                    _ => {
                        let Spelling { form, bound, effect, parts } =
                            net.spelling(id, self.style == Style::AsWritten);
                        let binders = bound.map(|bound| bound.map(|id| self.binder(id)));
                        tasks.push(Task::Build(form, Names { binders, effect }));
                        tasks.extend(parts.into_iter().rev().map(Task::Read));
                    }
                },
            }
        }
        built[0]
    }

    fn parameter(&mut self, parameter: Parameter) -> NodeId {
        let Some(hoisted) = &mut self.hoisted else { return self.nodes.add(Node::Parameter(parameter)) };
        let name = self.net.spare_name(Term::NEW_PARAMETER);
        let binder = *hoisted.entry(parameter).or_insert_with(|| self.nodes.add_binder(name));
        self.nodes.add(Node::Use(binder))
    }

    fn binder(&mut self, id: EdgeId) -> BinderId {
        *self.binders.entry(id).or_insert_with(|| {
            let kind = self.net.edge(id).kind;
            self.nodes.add_binder(match (self.style, kind.name(), binding_form(kind)) {
                (Style::AsWritten, Some(name), _) => name.symbol,
                (Style::AsWritten, None, _) => self.net.spare_name(Term::NEW_VARIABLE),
                (Style::Canonical, _, Form::New) => self.net.spare_name(Term::NEW_ATOM),
                (Style::Canonical, ..) => self.net.spare_name(Term::NEW_ARGUMENT),
            })
        })
    }
}
