//! λ-terms with de Bruijn indices, each of which knows how many redexes the strategy allows in it.

use std::rc::Rc;

use super::strategy::{Law, Places};
use crate::machine::TooBig;
use crate::machine::store::{Cell, Heap, Ref};
use crate::syntax::lambda::{Index, Layer, Term};
use crate::syntax::{Symbol, Symbols};

/// Sizes are counted in 32 bits.
const MOST_NODES: u64 = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Var,
    Free,
    Lam,
    App,
    /// A frame of a context, around the function or the body of the term at `left`. `right` is the next frame.
    InFirst,
    /// Likewise, around the argument.
    InSecond,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) kind: Kind,
    /// Where its allowed redexes are.
    pub(super) allowed: Places,
    /// The definition that it was written as, from 1; 0 for none.
    label: u16,
    pub(super) name: Symbol,
    pub(super) left: Ref,
    pub(super) right: Ref,
    /// On a frame: the nodes outside its hole.
    pub(super) size: u32,
    /// How many binders around it it reaches out to. For a variable that is its index plus 1.
    pub(super) reach: u32,
    /// On a frame: the allowed redexes outside its hole.
    pub(super) redexes: u32,
}

impl Node {
    pub(super) fn leaf(kind: Kind, name: Symbol, reach: u32) -> Self {
        Self {
            kind,
            allowed: Places::empty(),
            label: 0,
            name,
            left: Ref::NIL,
            right: Ref::NIL,
            size: 1,
            reach,
            redexes: 0,
        }
    }
}

impl Cell for Node {
    #[inline(always)]
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        Self { left: replace(self.left), right: replace(self.right), ..self }
    }
}

#[derive(Clone)]
pub(super) struct Terms {
    pub(super) heap: Heap<Node>,
    pub(super) law: Law,
    pub(super) has_eta: bool,
    pub(super) symbols: Rc<Symbols>,
    labels: Rc<[Symbol]>,
    max_size: u64,
    /// Scratch space for `map_variables`: each node that waits, its depth, and its first child once that is done.
    waiting: Vec<(Ref, u32, Option<Ref>)>,
}

impl std::ops::Index<Ref> for Terms {
    type Output = Node;

    #[inline(always)]
    fn index(&self, cell: Ref) -> &Node {
        self.heap.get(cell)
    }
}

impl Terms {
    pub(super) fn of(term: &Term, law: Law, has_eta: bool, max_size: u64) -> (Self, Ref) {
        let heap = Heap::new(Node { size: 0, ..Node::leaf(Kind::Free, Symbol::from_number(0), 0) });
        let (symbols, max_size) = (term.symbols().clone(), max_size.min(MOST_NODES));
        let mut terms =
            Self { heap, law, has_eta, symbols, labels: Rc::default(), max_size, waiting: Vec::new() };
        let mut labels: Vec<Symbol> = Vec::new();
        let root = term.translate(|layer: Layer<Ref>, label| {
            let mut node = terms.node(layer);
            if let (Some(label), Ok(number)) = (label, u16::try_from(labels.len() + 1)) {
                labels.push(label);
                node.label = number;
            }
            terms.heap.add_pinned(node)
        });
        (Self { labels: labels.into(), ..terms }, root)
    }

    #[inline(always)]
    pub(super) fn layer(&self, term: Ref) -> Layer<Ref> {
        let Node { kind, name, left, right, reach, .. } = self[term];
        match kind {
            Kind::Var => Layer::Var(Index(reach - 1), name),
            Kind::Lam => Layer::Lam(name, left),
            Kind::App => Layer::App(left, right),
            Kind::Free | Kind::InFirst | Kind::InSecond => Layer::Free(name),
        }
    }

    pub(super) fn label(&self, term: Ref) -> Option<Rc<str>> {
        Some(self.symbols.text(self.labels[usize::from(self[term].label).checked_sub(1)?]).clone())
    }

    #[inline(always)]
    pub(super) fn add(&mut self, layer: Layer<Ref>) -> Ref {
        self.heap.add(self.node(layer))
    }

    #[inline(always)]
    fn node(&self, layer: Layer<Ref>) -> Node {
        let (kind, name, left, right) = match layer {
            Layer::Var(index, name) => return Node::leaf(Kind::Var, name, index.0 + 1),
            Layer::Free(name) => return Node::leaf(Kind::Free, name, 0),
            Layer::Lam(name, body) => (Kind::Lam, name, body, Ref::NIL),
            Layer::App(function, argument) => (Kind::App, Symbol::from_number(0), function, argument),
        };
        let (first, second, is_lambda) = (&self[left], &self[right], kind == Kind::Lam);
        let first_place = if is_lambda { Places::UNDER } else { Places::LEFT };
        let mut having = Places::empty();
        having.set(
            Places::HERE,
            if is_lambda { self.has_eta && self.is_eta_body(left) } else { first.kind == Kind::Lam },
        );
        having.set(first_place, first.redexes > 0);
        having.set(Places::RIGHT, second.redexes > 0);
        let allowed = self.law.allowed(having);
        let count = |place: Places, redexes: u32| if allowed.contains(place) { redexes } else { 0 };
        Node {
            allowed,
            left,
            right,
            size: first.size.saturating_add(second.size).saturating_add(1),
            reach: first.reach.max(second.reach).saturating_sub(is_lambda.into()),
            redexes: count(Places::HERE, 1)
                .saturating_add(count(first_place, first.redexes))
                .saturating_add(count(Places::RIGHT, second.redexes)),
            ..Node::leaf(kind, name, 0)
        }
    }

    /// Whether a λ's body is `t x`, where x is that λ's variable and is not free in t.
    fn is_eta_body(&self, body: Ref) -> bool {
        let Layer::App(function, argument) = self.layer(body) else { return false };
        matches!(self.layer(argument), Layer::Var(Index(0), _)) && !self.mentions(function, 0)
    }

    pub(super) fn mentions(&self, term: Ref, index: u32) -> bool {
        let mut pending: Vec<(Ref, u32)> = vec![(term, index)];
        while let Some((term, index)) = pending.pop() {
            match self.layer(term) {
                _ if self[term].reach == index + 1 => return true,
                _ if self[term].reach <= index => {}
                Layer::Lam(_, body) => pending.push((body, index + 1)),
                Layer::App(function, argument) => pending.extend([(function, index), (argument, index)]),
                Layer::Var(..) | Layer::Free(_) => {}
            }
        }
        false
    }

    /// `body{argument/x}`, where x is the index 0.
    pub(super) fn substitute(&mut self, body: Ref, argument: Ref) -> Result<Ref, TooBig> {
        // The copies of the argument are counted before they are made.
        let mut copied: u64 = 0;
        let result = self.map_variables(body, &mut |terms, index, name, depth| match index == depth {
            true if depth == 0 || terms[argument].reach == 0 => Ok(argument),
            true => {
                copied += u64::from(terms[argument].size);
                if copied > terms.max_size { Err(TooBig) } else { terms.shift(argument, depth) }
            }
            false => Ok(terms.add(Layer::Var(Index(index - 1), name))),
        })?;
        if u64::from(self[result].size) > MOST_NODES { Err(TooBig) } else { Ok(result) }
    }

    fn shift(&mut self, term: Ref, by: u32) -> Result<Ref, TooBig> {
        self.map_variables(term, &mut |terms, index, name, _| {
            Ok(terms.add(Layer::Var(Index(index + by), name)))
        })
    }

    /// Replaces each variable that is bound outside `term`. `replace` is given its index and name, and how
    /// many binders of the term are around it. What has no such variable is shared.
    #[inline(always)]
    fn map_variables(
        &mut self,
        mut term: Ref,
        replace: &mut impl FnMut(&mut Self, u32, Symbol, u32) -> Result<Ref, TooBig>,
    ) -> Result<Ref, TooBig> {
        let (base, mut depth) = (self.waiting.len(), 0);
        loop {
            let Node { kind, name, left, reach, .. } = self[term];
            let mut done: Ref = match kind {
                _ if reach <= depth => term,
                Kind::Var => {
                    replace(self, reach - 1, name, depth).inspect_err(|_| self.waiting.truncate(base))?
                }
                _ => {
                    self.waiting.push((term, depth, None));
                    (term, depth) = (left, depth + u32::from(kind == Kind::Lam));
                    continue;
                }
            };
            (term, depth) = loop {
                let Some((parent, depth, function)) =
                    (self.waiting.len() > base).then(|| self.waiting.pop()).flatten()
                else {
                    return Ok(done);
                };
                let Node { kind, name, right, .. } = self[parent];
                done = match function {
                    Some(function) => self.add(Layer::App(function, done)),
                    None if kind == Kind::Lam => self.add(Layer::Lam(name, done)),
                    None if self[right].reach <= depth => self.add(Layer::App(done, right)),
                    None => {
                        self.waiting.push((parent, depth, Some(done)));
                        break (right, depth);
                    }
                };
            };
        }
    }

    pub(super) fn collect<'a>(&mut self, roots: impl IntoIterator<Item = &'a mut Ref>) -> Result<(), TooBig> {
        // The frames and the sequence keep some earlier terms alive too.
        self.heap.collect_within(self.max_size.saturating_mul(8).max(1 << 20), roots)
    }
}
