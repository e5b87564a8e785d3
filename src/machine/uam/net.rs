//! The hypernet: its edges, the links between them, and freeing what no link reaches.
//!
//! Each edge counts the links into it, so the size is exact at every step. Only an assignment can
//! close a cycle, and then the counts are made afresh from the root every so often.

use std::rc::Rc;

use crate::machine::store::{Linked, Pages, Run, Stamped};
use crate::syntax::spartan::{Form, Parameter};
use crate::syntax::{Symbol, Symbols};

/// The slots of dropped thunks may outnumber the edges by this much before they are reused.
const SLACK: u64 = 256;
/// No step more than doubles the table, so this keeps every id within 32 bits.
const MOST_SLOTS: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EdgeId(u32);

impl EdgeId {
    /// Its one output is the program. Nothing leads to it, so as a target it means "none".
    pub(super) const ROOT: Self = Self(0);
    pub(super) const NONE: Self = Self(0);

    pub(super) fn at(position: usize) -> Self {
        Self(position as u32)
    }

    pub(super) fn number(self) -> usize {
        self.0 as usize
    }
}

/// The output of an edge with this number, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link(pub(super) EdgeId, pub(super) u8);

impl Link {
    pub(super) const ROOT: Self = Self(EdgeId::ROOT, 0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Name {
    pub(super) symbol: Symbol,
    /// Tells apart the bindings that one name has made, from 1. It is 0 while the binder stands.
    pub(super) serial: u32,
}

/// How an operation was written, for reading it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Written {
    Plainly,
    AsLet,
    AsDefinition(Symbol),
    /// With the name of an effect, as `perform` and a handler's clause are.
    WithEffect(Symbol),
}

/// The run of edges in the program's first net that a thunk, with all that is in it, is a copy of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) origin: EdgeId,
    pub(super) edges: u32,
}

impl Extent {
    /// The extent of a thunk whose content is not, or no longer, its own.
    pub(super) const EMPTY: Self = Self { origin: EdgeId::NONE, edges: 1 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Integer(i64),
    /// One use of a parameter's cell. The two fields are a [`Parameter`]'s, apart so that they pack.
    Parameter {
        place: u32,
        value: i64,
    },
    /// Its outputs are its eager arguments and then its thunks.
    Operation(Form, Written),
    /// A box. Its outputs are its content and then the contractions of the variables that it binds.
    Thunk(Extent),
    /// Leads to what its uses share. It has no name if a rewrite made it.
    Contraction(Option<Name>),
    /// One use of an atom.
    Instance,
    /// Leads to the stored term. It is also the contraction of its instances.
    Atom {
        name: Name,
        is_assigned: bool,
    },
    /// No edge of the hypernet, and no step: it marks where `bind` or `new` was written, and so which
    /// box the contraction or atom is in. Its outputs are the body and that edge.
    Scope,
    /// The root, or a free slot with the next one as its output.
    Nothing,
}

impl Kind {
    pub(super) fn operation(form: Form) -> Self {
        Self::Operation(form, Written::Plainly)
    }

    pub(super) fn name(self) -> Option<Name> {
        match self {
            Self::Contraction(name) => name,
            Self::Atom { name, .. } => Some(name),
            _ => None,
        }
    }

    pub(super) fn effect(self) -> Option<Symbol> {
        if let Self::Operation(_, Written::WithEffect(effect)) = self { Some(effect) } else { None }
    }

    pub(super) fn parameter(self) -> Option<Parameter> {
        if let Self::Parameter { place, value } = self { Some(Parameter { place, value }) } else { None }
    }

    /// Whether this output leads to something that the edge binds, and is no use of it.
    pub(super) fn declares(self, output: u8) -> bool {
        output > 0 && matches!(self, Self::Thunk(_) | Self::Scope)
    }

    pub(super) fn is_thunk(self) -> bool {
        matches!(self, Self::Thunk(_))
    }

    pub(super) fn is_shared(self) -> bool {
        matches!(self, Self::Contraction(_) | Self::Atom { .. })
    }

    /// Shared, and no longer under the thunk or scope that bound it.
    pub(super) fn is_loose(self) -> bool {
        self.is_shared() && self.name().is_none_or(|name| name.serial > 0)
    }
}

pub(super) type Outputs = [EdgeId; 3];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) kind: Kind,
    pub(super) outputs: Outputs,
    /// The links into it.
    pub(super) inputs: u32,
}

impl Linked for Edge {
    #[inline]
    fn relinked(mut self, mut replace: impl FnMut(usize) -> usize) -> Self {
        for target in self.outputs.iter_mut().filter(|target| **target != EdgeId::NONE) {
            *target = EdgeId::at(replace(target.number()));
        }
        self
    }
}

impl Edge {
    pub(super) fn targets(&self) -> impl DoubleEndedIterator<Item = EdgeId> + use<> {
        self.outputs.into_iter().filter(|&target| target != EdgeId::NONE)
    }

    /// The uses of a contraction or an atom. The link from its binder is no use.
    pub(super) fn uses(&self) -> u32 {
        self.inputs - u32::from(!self.kind.is_loose())
    }
}

#[derive(Clone)]
pub(super) struct Net {
    pub(super) edges: Stamped<Edge>,
    free: EdgeId,
    /// The slots of long thunks that have been dropped. They are on no free list.
    abandoned: u64,
    size: u64,
    /// The size at which to look for cycles; there is none before the first assignment.
    recount_at: Option<u64>,
    /// By symbol: the last serial that it was given.
    serials: Pages<u32>,
    pub(super) symbols: Rc<Symbols>,
    /// The program was written with a parameter.
    pub(super) has_parameters: bool,
    /// Scratch space for `connect`, kept so that it is allocated once.
    released: Vec<EdgeId>,
}

impl Net {
    pub(super) fn new(symbols: Rc<Symbols>) -> Self {
        let mut edges: Stamped<Edge> = Stamped::default();
        edges.push(Edge { kind: Kind::Nothing, outputs: [EdgeId::NONE; 3], inputs: 0 });
        let (serials, released) = (Pages::default(), Vec::new());
        Self {
            edges,
            free: EdgeId::NONE,
            abandoned: 0,
            size: 0,
            recount_at: None,
            serials,
            symbols,
            has_parameters: false,
            released,
        }
    }

    pub(super) fn size(&self) -> u64 {
        self.size
    }

    #[inline(always)]
    pub(super) fn edge(&self, id: EdgeId) -> Edge {
        self.edges.get(id.number())
    }

    /// A long thunk is one run of edges, and is copied, dropped and moved whole.
    pub(super) fn long_run(&self, id: EdgeId) -> Option<Run> {
        let Kind::Thunk(Extent { origin, edges }) = self.edge(id).kind else { return None };
        Run::if_long(id.number(), origin.number(), edges as usize)
    }

    pub(super) fn is_full(&self) -> bool {
        self.edges.len() > MOST_SLOTS
    }

    pub(super) fn target(&self, Link(source, output): Link) -> EdgeId {
        self.edges.read(source.number(), |edge| edge.outputs[usize::from(output)])
    }

    /// One of the names that every SPARTAN term has among its symbols.
    pub(super) fn spare_name(&self, text: &str) -> Symbol {
        self.symbols.find(text).expect("the reader adds the spare names")
    }

    /// The caller must link to the new edge.
    pub(super) fn add(&mut self, kind: Kind, targets: &[EdgeId]) -> EdgeId {
        let mut edge = Edge { kind, outputs: [EdgeId::NONE; 3], inputs: 0 };
        edge.outputs[..targets.len()].copy_from_slice(targets);
        edge.targets().for_each(|target| self.edges.get_mut(target.number()).inputs += 1);
        self.size += 1;
        match self.free {
            EdgeId::NONE => EdgeId(self.edges.push(edge) as u32),
            id => {
                self.free = std::mem::replace(self.edges.get_mut(id.number()), edge).outputs[0];
                id
            }
        }
    }

    /// A variable that has yet to be given its binder. `name` is one of the spare names.
    pub(super) fn add_variable(&mut self, name: &str) -> EdgeId {
        self.add(Kind::Contraction(Some(Name { symbol: self.spare_name(name), serial: 0 })), &[])
    }

    /// `λ(; variable.body)`.
    pub(super) fn add_lambda(&mut self, variable: EdgeId, body: EdgeId) -> EdgeId {
        let thunk = self.add(Kind::Thunk(Extent::EMPTY), &[body, variable]);
        self.add(Kind::operation(Form::Lambda), &[thunk])
    }

    /// `bind variable → bound in body`.
    pub(super) fn add_binding(&mut self, variable: EdgeId, bound: EdgeId, body: EdgeId) -> EdgeId {
        self.connect(Link(variable, 0), bound);
        self.add(Kind::Scope, &[body, variable])
    }

    /// The copy uses `outside(e)` where the thunk uses e. The caller must link to it.
    pub(super) fn add_copy(&mut self, thunk: Run, outside: impl Fn(EdgeId) -> EdgeId) -> EdgeId {
        let mut exits = self.edges.exits(thunk);
        exits.iter_mut().for_each(|exit| exit.target = outside(EdgeId::at(exit.target)).number());
        exits.iter().for_each(|exit| self.edges.get_mut(exit.target).inputs += exit.links);
        let copy = self.edges.push_copy(thunk, exits);
        self.edges.get_mut(copy).inputs = 0;
        self.size += thunk.len as u64;
        EdgeId::at(copy)
    }

    /// Gives a thunk's content and variables, which may then outlive it.
    pub(super) fn open(&mut self, thunk: EdgeId) -> Outputs {
        self.relabel(thunk, Kind::Thunk(Extent::EMPTY));
        self.edge(thunk).outputs
    }

    pub(super) fn relabel(&mut self, id: EdgeId, kind: Kind) {
        self.edges.get_mut(id.number()).kind = kind;
    }

    /// Points `link` at `target`, and frees what only its old target kept alive.
    pub(super) fn connect(&mut self, Link(source, output): Link, target: EdgeId) {
        self.edges.get_mut(target.number()).inputs += 1;
        let old =
            std::mem::replace(&mut self.edges.get_mut(source.number()).outputs[usize::from(output)], target);
        self.released.extend(Some(old).filter(|&old| old != EdgeId::NONE));
        self.free_released();
    }

    /// Frees an edge that was added and never linked to.
    pub(super) fn discard(&mut self, id: EdgeId) {
        self.free(id);
        self.free_released();
    }

    fn free_released(&mut self) {
        while let Some(id) = self.released.pop() {
            let edge = self.edges.get_mut(id.number());
            edge.inputs -= 1;
            if edge.inputs == 0 {
                self.free(id);
            }
        }
    }

    fn free(&mut self, id: EdgeId) {
        if let Some(thunk) = self.long_run(id) {
            for exit in self.edges.exits(thunk) {
                self.edges.get_mut(exit.target).inputs -= exit.links - 1;
                self.released.push(EdgeId::at(exit.target));
            }
            (self.size, self.abandoned) = (self.size - thunk.len as u64, self.abandoned + thunk.len as u64);
            return;
        }
        let outputs = [std::mem::replace(&mut self.free, id), EdgeId::NONE, EdgeId::NONE];
        let vacant = Edge { kind: Kind::Nothing, outputs, inputs: 0 };
        self.released.extend(std::mem::replace(self.edges.get_mut(id.number()), vacant).targets());
        self.size -= 1;
    }

    /// The first edge on `link` that is no scope.
    pub(super) fn past_scopes(&self, link: Link) -> EdgeId {
        let mut id = self.target(link);
        while self.edge(id).kind == Kind::Scope {
            id = self.edge(id).outputs[0];
        }
        id
    }

    /// Takes the scopes off a link that is in no box, setting loose what they bind.
    pub(super) fn drop_scopes(&mut self, link: Link) {
        while let Edge { kind: Kind::Scope, outputs: [body, bound, _], .. } = self.edge(self.target(link)) {
            match &mut self.edges.get_mut(bound.number()).kind {
                Kind::Contraction(Some(name)) | Kind::Atom { name, .. } => {
                    let at = name.symbol.number() as usize;
                    while self.serials.len() <= at {
                        self.serials.push(0);
                    }
                    name.serial = self.serials[at].saturating_add(1);
                    self.serials[at] = name.serial;
                }
                _ => {}
            }
            self.connect(link, body);
        }
    }

    /// The contraction on `link`, which is put there if there is none.
    pub(super) fn share(&mut self, link: Link) -> EdgeId {
        let target = self.target(link);
        if let Kind::Contraction(_) = self.edge(target).kind {
            return target;
        }
        let contraction = self.add(Kind::Contraction(None), &[target]);
        self.connect(link, contraction);
        contraction
    }

    pub(super) fn store(&mut self, atom: EdgeId, value: EdgeId) {
        if let Kind::Atom { is_assigned, .. } = &mut self.edges.get_mut(atom.number()).kind {
            *is_assigned = true;
        }
        self.connect(Link(atom, 0), value);
        self.recount_at = self.recount_at.or(Some(self.next_recount()));
    }

    pub(super) fn is_due_for_collection(&self) -> bool {
        self.recount_at.is_some_and(|due| self.size >= due) || self.abandoned > self.size + SLACK
    }

    /// Call after a collection, when every slot of the table is in use.
    pub(super) fn restart_counts(&mut self) {
        (self.size, self.free, self.abandoned) = (self.edges.len() as u64 - 1, EdgeId::NONE, 0);
        self.recount_at = self.recount_at.map(|_| self.next_recount());
    }

    /// Late enough to pay for the search, and so early that garbage is at most an eighth of the size.
    fn next_recount(&self) -> u64 {
        self.size + self.size / 8 + 1
    }
}
