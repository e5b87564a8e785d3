//! The hypernet: its edges, the links between them, and freeing what no link reaches.
//!
//! Each edge counts the links into it, so the size is exact at every step. Only an assignment can
//! close a cycle, and then the counts are made afresh from the root every so often.

use std::ops::Index;
use std::rc::Rc;

use crate::machine::store::Pages;
use crate::syntax::spartan::Form;
use crate::syntax::{Symbol, Symbols};

/// Cycles are not looked for in a net smaller than this.
const SMALL: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EdgeId(u32);

impl EdgeId {
    /// Its one output is the program. Nothing leads to it, so as a target it means "none".
    pub(super) const ROOT: Self = Self(0);
    pub(super) const NONE: Self = Self(0);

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Integer(i64),
    /// Its outputs are its eager arguments and then its thunks.
    Operation(Form, Written),
    /// A box. Its outputs are its content and, if it binds a variable, that contraction.
    Thunk,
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
    inputs: u32,
}

impl Edge {
    pub(super) fn targets(&self) -> impl DoubleEndedIterator<Item = EdgeId> + use<> {
        self.outputs.into_iter().filter(|&target| target != EdgeId::NONE)
    }

    /// Of a contraction or an atom. The link from its binder is no use.
    pub(super) fn uses(&self) -> u32 {
        self.inputs - u32::from(!self.kind.is_loose())
    }
}

#[derive(Clone)]
pub(super) struct Net {
    edges: Pages<Edge>,
    free: EdgeId,
    size: u64,
    /// The size at which to look for cycles; there is none before the first assignment.
    recount_at: Option<u64>,
    max_size: u64,
    /// By symbol: the last serial that it was given.
    serials: Pages<u32>,
    pub(super) symbols: Rc<Symbols>,
    /// Kept between calls for its room alone.
    released: Vec<EdgeId>,
}

impl Index<EdgeId> for Net {
    type Output = Edge;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge {
        &self.edges[id.number()]
    }
}

impl Net {
    pub(super) fn new(symbols: Rc<Symbols>, max_size: u64) -> Self {
        let mut edges: Pages<Edge> = Pages::default();
        edges.push(Edge { kind: Kind::Nothing, outputs: [EdgeId::NONE; 3], inputs: 0 });
        let (serials, released) = (Pages::default(), Vec::new());
        Self { edges, free: EdgeId::NONE, size: 0, recount_at: None, max_size, serials, symbols, released }
    }

    pub(super) fn size(&self) -> u64 {
        self.size
    }

    pub(super) fn target(&self, Link(source, output): Link) -> EdgeId {
        self[source].outputs[usize::from(output)]
    }

    /// One of the names that every SPARTAN term has among its symbols.
    pub(super) fn spare_name(&self, text: &str) -> Symbol {
        self.symbols.find(text).expect("the reader adds the spare names")
    }

    /// The caller must link to the new edge.
    pub(super) fn add(&mut self, kind: Kind, targets: &[EdgeId]) -> EdgeId {
        let mut edge = Edge { kind, outputs: [EdgeId::NONE; 3], inputs: 0 };
        edge.outputs[..targets.len()].copy_from_slice(targets);
        edge.targets().for_each(|target| self.edges[target.number()].inputs += 1);
        self.size += 1;
        match self.free {
            EdgeId::NONE => EdgeId(self.edges.push(edge) as u32),
            id => {
                self.free = std::mem::replace(&mut self.edges[id.number()], edge).outputs[0];
                id
            }
        }
    }

    pub(super) fn relabel(&mut self, id: EdgeId, kind: Kind) {
        self.edges[id.number()].kind = kind;
    }

    /// Points `link` at `target`, and frees what only its old target kept alive.
    pub(super) fn connect(&mut self, Link(source, output): Link, target: EdgeId) {
        self.edges[target.number()].inputs += 1;
        let old = std::mem::replace(&mut self.edges[source.number()].outputs[usize::from(output)], target);
        self.released.extend(Some(old).filter(|&old| old != EdgeId::NONE));
        while let Some(id) = self.released.pop() {
            let edge = &mut self.edges[id.number()];
            edge.inputs -= 1;
            if edge.inputs == 0 {
                self.released.extend(edge.targets());
                self.free_slot(id);
                self.size -= 1;
            }
        }
    }

    fn free_slot(&mut self, id: EdgeId) {
        let outputs = [std::mem::replace(&mut self.free, id), EdgeId::NONE, EdgeId::NONE];
        self.edges[id.number()] = Edge { kind: Kind::Nothing, outputs, inputs: 0 };
    }

    /// The first edge on `link` that is no scope.
    pub(super) fn past_scopes(&self, link: Link) -> EdgeId {
        let mut id = self.target(link);
        while self[id].kind == Kind::Scope {
            id = self[id].outputs[0];
        }
        id
    }

    /// Takes the scopes off a link that is in no box, setting loose what they bind.
    pub(super) fn drop_scopes(&mut self, link: Link) {
        while let Edge { kind: Kind::Scope, outputs: [body, bound, _], .. } = self[self.target(link)] {
            match &mut self.edges[bound.number()].kind {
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
        if let Kind::Contraction(_) = self[target].kind {
            return target;
        }
        let contraction = self.add(Kind::Contraction(None), &[target]);
        self.connect(link, contraction);
        contraction
    }

    pub(super) fn store(&mut self, atom: EdgeId, value: EdgeId) {
        if let Kind::Atom { is_assigned, .. } = &mut self.edges[atom.number()].kind {
            *is_assigned = true;
        }
        self.connect(Link(atom, 0), value);
        self.recount_at.get_or_insert(SMALL.min(self.max_size));
    }

    /// Call between steps. When it is due, frees the cycles that the root does not reach.
    pub(super) fn free_cycles_if_due(&mut self) {
        if self.recount_at.is_none_or(|due| self.size < due) {
            return;
        }
        let mut inputs: Vec<u32> = vec![0; self.edges.len()];
        let mut pending: Vec<EdgeId> = vec![self.target(Link::ROOT)];
        while let Some(id) = pending.pop() {
            inputs[id.number()] += 1;
            if inputs[id.number()] == 1 {
                pending.extend(self[id].targets());
            }
        }
        // Writes only where something changed, since clones share the other pages.
        for (at, &count) in inputs.iter().enumerate().skip(1) {
            match self.edges[at].inputs {
                counted if counted == count => {}
                _ if count > 0 => self.edges[at].inputs = count,
                _ => {
                    self.free_slot(EdgeId(at as u32));
                    self.size -= 1;
                }
            }
        }
        // Late enough to pay for the search, and early enough that garbage seldom meets the limit.
        let leisurely = (2 * self.size + SMALL).max(inputs.len() as u64 / 2);
        self.recount_at = Some(leisurely.min(self.max_size.max(self.size + self.size / 8 + 1)));
    }
}
