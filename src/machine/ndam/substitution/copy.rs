//! Copies a term with its outer names replaced. What the change does not reach is shared.

use super::closure::{Binding, Bound, Closure};
use super::fold::Folder;
use super::{SMALL, unfolded};
use crate::syntax::Symbol;
use crate::syntax::calculus::{Grammar, Name, Node, NodeKind, Nodes, Part, Slot, TermId};

/// How many closures deep a copy follows bindings by recursion.
const MOST_NESTED: u8 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    TooBig,
    /// The result uses this bound name outside its binder.
    Escapes(Symbol),
}

/// What a name becomes, as seen from the copy's root.
#[derive(Clone, Copy)]
pub(crate) enum Image {
    Name(Name),
    /// A term, which must go under this many more binders.
    Term(TermId, u32),
}

pub(crate) trait Renaming {
    /// `name` is as seen from the original's root.
    fn image(&self, name: Name) -> Result<Image, Failure>;

    /// No binding stands for a free name, so such a renaming visits the whole term.
    fn changes_free_names(&self) -> bool {
        false
    }
}

struct Deeper(u32);

impl Renaming for Deeper {
    #[inline(always)]
    fn image(&self, name: Name) -> Result<Image, Failure> {
        Ok(Image::Name(name.deeper(self.0)))
    }
}

/// Room that is kept between reductions so that it is allocated once.
#[derive(Default)]
pub(crate) struct Scratch {
    stack: Vec<Copying>,
    folder: Folder,
}

/// A node whose parts before `slot` have been rewritten.
#[derive(Clone, Copy)]
struct Copying {
    original: TermId,
    node: Node,
    slot: u8,
    /// The binders between it and the root of the copy.
    inside: u32,
}

enum Met {
    Done(TermId),
    ToCopy(Copying),
}

pub(crate) struct Copier<'a, N> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) nodes: &'a mut N,
    /// The number of nodes that were looked at.
    pub(crate) work: u64,
    /// Past so much work, large terms are folded and not copied.
    patience: u64,
    most_work: u64,
    nesting: u8,
    scratch: &'a mut Scratch,
}

impl<'a, N: Nodes> Copier<'a, N> {
    #[inline(always)]
    pub(crate) fn new(
        grammar: &'a Grammar,
        nodes: &'a mut N,
        scratch: &'a mut Scratch,
        patience: u64,
        most_work: u64,
    ) -> Self {
        scratch.stack.clear();
        scratch.folder.forget();
        Self { grammar, nodes, work: 0, patience, most_work, nesting: 0, scratch }
    }

    #[inline(always)]
    pub(crate) fn copy(&mut self, term: TermId, renaming: &impl Renaming) -> Result<TermId, Failure> {
        self.copy_inside(term, 0, renaming)
    }

    #[inline(always)]
    pub(crate) fn deepen(&mut self, term: TermId, by: u32) -> Result<TermId, Failure> {
        if by == 0 { Ok(term) } else { self.copy(term, &Deeper(by)) }
    }

    #[inline(always)]
    fn copy_inside(
        &mut self,
        term: TermId,
        inside: u32,
        renaming: &impl Renaming,
    ) -> Result<TermId, Failure> {
        match self.meet(term, inside, renaming)? {
            Met::Done(term) => Ok(term),
            Met::ToCopy(top) => self.finish(top, renaming),
        }
    }

    /// Recurses only into bindings, which `MOST_NESTED` bounds, and to deepen a substituted term,
    /// which substitutes nothing further.
    fn finish(&mut self, mut top: Copying, renaming: &impl Renaming) -> Result<TermId, Failure> {
        let base = self.scratch.stack.len();
        loop {
            let at = usize::from(top.slot);
            let finished: TermId = match self.grammar.operator(top.node.operator).slots.get(at) {
                Some(Slot::Term { binders, .. }) => {
                    match self.meet(top.node.parts[at].term(), top.inside + binders.count(), renaming)? {
                        Met::Done(term) => {
                            (top.node.parts[at], top.slot) = (Part::of_term(term), top.slot + 1)
                        }
                        Met::ToCopy(inner) => self.scratch.stack.push(std::mem::replace(&mut top, inner)),
                    }
                    continue;
                }
                Some(Slot::Binder(_)) => {
                    top.slot += 1;
                    continue;
                }
                Some(Slot::Name(_)) => match self.rename(top.node.parts[at].name(), top.inside, renaming)? {
                    Bound::Name(name) => {
                        (top.node.parts[at], top.slot) = (Part::of_name(name), top.slot + 1);
                        continue;
                    }
                    Bound::Term(replacement) => replacement,
                },
                None if top.node.parts == self.nodes.node(top.original).parts => top.original,
                None => self.nodes.build(self.grammar, top.node.operator, top.node.parts),
            };
            let outer = (self.scratch.stack.len() > base).then(|| self.scratch.stack.pop()).flatten();
            let Some(outer) = outer else { return Ok(finished) };
            top = outer;
            (top.node.parts[usize::from(top.slot)], top.slot) = (Part::of_term(finished), top.slot + 1);
        }
    }

    #[inline(always)]
    fn meet(&mut self, term: TermId, inside: u32, renaming: &impl Renaming) -> Result<Met, Failure> {
        let node = self.nodes.node(term);
        if node.reach <= inside && !renaming.changes_free_names() {
            return Ok(Met::Done(term));
        }
        self.work += 1;
        if self.work > self.most_work {
            return Err(Failure::TooBig);
        }
        if node.size > SMALL && (node.kind() == NodeKind::Closure || self.work > self.patience) {
            return self.meet_large(term, inside, renaming);
        }
        Ok(Met::ToCopy(Copying { original: term, node: *node, slot: 0, inside }))
    }

    #[inline(never)]
    fn meet_large(
        &mut self,
        mut term: TermId,
        inside: u32,
        renaming: &impl Renaming,
    ) -> Result<Met, Failure> {
        if renaming.changes_free_names() {
            let original = unfolded(self.grammar, self.nodes, term);
            return Ok(Met::ToCopy(Copying { original, node: *self.nodes.node(original), slot: 0, inside }));
        }
        if self.work > self.patience || self.nesting >= MOST_NESTED {
            term = self.scratch.folder.fold(self.grammar, self.nodes, term);
        }
        let closure = Closure::of(self.nodes.node(term));
        let mut bindings: Vec<Binding> = closure.bindings(self.nodes).collect();
        (self.work, self.nesting) = (self.work + bindings.len() as u64, self.nesting + 1);
        for Binding { value, .. } in &mut bindings {
            *value = match *value {
                Bound::Name(name) => self.rename(name, inside, renaming)?,
                Bound::Term(term) => Bound::Term(self.copy_inside(term, inside, renaming)?),
            };
        }
        self.nesting -= 1;
        let node = Closure::node(self.nodes, closure.body, closure.cost, &bindings);
        Ok(Met::Done(self.nodes.keep(node)))
    }

    #[inline(always)]
    fn rename(&mut self, name: Name, inside: u32, renaming: &impl Renaming) -> Result<Bound, Failure> {
        let Some(outer) = name.outside(inside) else { return Ok(Bound::Name(name)) };
        Ok(match renaming.image(outer)? {
            Image::Name(name) => Bound::Name(name.deeper(inside)),
            Image::Term(term, by) => Bound::Term(self.deepen(term, by + inside)?),
        })
    }
}
