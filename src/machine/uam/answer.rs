//! Reads the final hypernet back as a closed program, with its sharing and the store that it reaches.

use rustc_hash::FxHashMap;

use super::net::{Edge, EdgeId, Kind, Link, Net, Written};
use crate::machine::{Answer, TooBig};
use crate::syntax::spartan::{BinderId, Form, Node, NodeId, Nodes, Term};

/// An edge as it is written: its form, the edge that it binds, and the edges of its subterms.
pub(super) type Spelling = (Form, EdgeId, Vec<EdgeId>);

impl Net {
    /// For an operation or a scope. Thunks stand for their contents.
    pub(super) fn spelling(&self, id: EdgeId, as_let: bool) -> Spelling {
        let Edge { kind, outputs: [first, second, _], .. } = self.edge(id);
        match kind {
            Kind::Operation(_, Written::AsLet)
                if as_let && self.edge(first).kind == Kind::operation(Form::Lambda) =>
            {
                let [body, variable, _] = self.edge(self.edge(first).outputs[0]).outputs;
                (Form::Let, variable, vec![second, body])
            }
            Kind::Operation(form, _) => {
                let is_thunk = |part: EdgeId| self.edge(part).kind.is_thunk();
                let parts = self
                    .edge(id)
                    .targets()
                    .map(|part| if is_thunk(part) { self.edge(part).outputs[0] } else { part });
                (
                    form,
                    if is_thunk(first) { self.edge(first).outputs[1] } else { EdgeId::NONE },
                    parts.collect(),
                )
            }
            _ => (binding_form(self.edge(second).kind), second, vec![self.edge(second).outputs[0], first]),
        }
    }

    /// A contraction with no name that is not worth one: it has one use, or stands for one word.
    fn is_transparent(&self, id: EdgeId) -> bool {
        let shared = self.edge(self.edge(id).outputs[0]);
        let is_word = shared.kind == Kind::Instance || shared.targets().next().is_none();
        self.edge(id).kind == Kind::Contraction(None) && (self.edge(id).uses() == 1 || is_word)
    }
}

fn binding_form(shared: Kind) -> Form {
    if let Kind::Atom { .. } = shared { Form::New } else { Form::Bind }
}

pub(super) fn read_back(net: &Net, max_size: u64) -> Result<Answer, TooBig> {
    let has_knot = shared_edges(net, false, max_size)?.is_none();
    let shared = shared_edges(net, has_knot, max_size)?.expect("every cycle passes an assigned atom");
    let mut reader = Reader { net, nodes: Nodes::default(), binders: FxHashMap::default() };
    let mut root = reader.read(net.target(Link::ROOT));
    // `new` cannot name itself, so a knot is written as it was tied: by assignment.
    let is_tied = |id: EdgeId| has_knot && is_assigned(net, id);
    for &atom in shared.iter().rev().filter(|&&id| is_tied(id)) {
        let parts = [reader.read(atom), reader.read(net.edge(atom).outputs[0])];
        let assignment = reader.nodes.add_form(Form::Assign, None, &parts);
        root = reader.nodes.add_form(Form::Seq, None, &[assignment, root]);
    }
    for &id in shared.iter().rev() {
        let bound = if is_tied(id) {
            reader.nodes.add_form(Form::Unit, None, &[])
        } else {
            reader.read(net.edge(id).outputs[0])
        };
        let binder = reader.binder(id);
        root = reader.nodes.add_form(binding_form(net.edge(id).kind), Some(binder), &[bound, root]);
    }
    if reader.nodes.size(root) > max_size {
        return Err(TooBig);
    }
    let term = Term { nodes: reader.nodes.into(), symbols: net.symbols.clone(), root };
    Ok(Answer::printed(|style| term.print(style)))
}

fn is_assigned(net: &Net, id: EdgeId) -> bool {
    matches!(net.edge(id).kind, Kind::Atom { is_assigned: true, .. })
}

/// The loose edges that need a binding, each after those that it uses; `None` if there is a cycle.
/// With `cuts_knots`, an assigned atom counts as using nothing. It stops once the result is sure to
/// be too big.
fn shared_edges(net: &Net, cuts_knots: bool, max_size: u64) -> Result<Option<Vec<EdgeId>>, TooBig> {
    enum Visit {
        Enter(EdgeId),
        Leave(EdgeId),
    }
    let mut is_left: FxHashMap<EdgeId, bool> = FxHashMap::default();
    let mut order: Vec<EdgeId> = Vec::new();
    let mut starts: Vec<EdgeId> = vec![net.target(Link::ROOT)];
    let (mut visits, mut operations): (Vec<Visit>, u64) = Default::default();
    while let Some(visit) = visits.pop().or_else(|| starts.pop().map(Visit::Enter)) {
        match visit {
            Visit::Leave(id) => {
                is_left.insert(id, true);
                order.extend(Some(id).filter(|&id| net.edge(id).kind.is_loose() && !net.is_transparent(id)));
            }
            Visit::Enter(id) => {
                // A `let` is one node for two operations.
                operations += u64::from(matches!(net.edge(id).kind, Kind::Operation(..) | Kind::Scope));
                if operations / 2 > max_size {
                    return Err(TooBig);
                }
                if net.edge(id).kind.is_shared() {
                    match is_left.get(&id) {
                        Some(true) => continue,
                        Some(false) => return Ok(None),
                        None => is_left.insert(id, false),
                    };
                    visits.push(Visit::Leave(id));
                }
                match cuts_knots && is_assigned(net, id) {
                    true => starts.extend(net.edge(id).targets()),
                    false => visits.extend(net.edge(id).targets().rev().map(Visit::Enter)),
                }
            }
        }
    }
    Ok(Some(order))
}

struct Reader<'a> {
    net: &'a Net,
    nodes: Nodes,
    binders: FxHashMap<EdgeId, BinderId>,
}

impl Reader<'_> {
    fn read(&mut self, start: EdgeId) -> NodeId {
        enum Task {
            Read(EdgeId),
            Build(Form, EdgeId),
        }
        let net = self.net;
        let mut tasks: Vec<Task> = vec![Task::Read(start)];
        let mut built: Vec<NodeId> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Build(form, bound) => {
                    let (binder, first) =
                        ((bound != EdgeId::NONE).then(|| self.binder(bound)), built.len() - form.arity());
                    let node = self.nodes.add_form(form, binder, &built[first..]);
                    built.splice(first.., [node]);
                }
                Task::Read(id) => match net.edge(id).kind {
                    Kind::Integer(value) => built.push(self.nodes.add(Node::Integer(value))),
                    kind if kind == Kind::Instance || net.is_transparent(id) => {
                        tasks.push(Task::Read(net.edge(id).outputs[0]))
                    }
                    kind if kind.is_shared() => {
                        let binder = self.binder(id);
                        built.push(self.nodes.add(Node::Use(binder)));
                    }
                    _ => {
                        let (form, bound, parts) = net.spelling(id, true);
                        tasks.push(Task::Build(form, bound));
                        tasks.extend(parts.into_iter().rev().map(Task::Read));
                    }
                },
            }
        }
        built[0]
    }

    fn binder(&mut self, id: EdgeId) -> BinderId {
        let name = self
            .net
            .edge(id)
            .kind
            .name()
            .map_or_else(|| self.net.spare_name(Term::NEW_VARIABLE), |name| name.symbol);
        *self.binders.entry(id).or_insert_with(|| self.nodes.add_binder(name))
    }
}
