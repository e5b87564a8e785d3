//! Copies a term with its outer names replaced. What the change does not reach is shared.

use super::Algebra;
use super::closure::{Binding, Bound, Closure};
use super::fold::Folder;
use super::{MaybeClosure, unfolded};
use crate::syntax::Symbol;
use crate::syntax::calculus::{MOST_PARTS, Name, Nodes, OperatorId, Part, SlotSet, TermId};

/// How many closures deep a copy follows bindings by recursion.
const MOST_NESTED: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    TooBig,
    /// The result uses this bound name outside its binder.
    Escapes(Symbol),
    /// A substitution would put a term for a key of a map.
    ReplacesKey,
    Overflow,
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

/// A node whose subterms have been rewritten, but for those that are `left`.
#[derive(Clone, Copy)]
struct Copying {
    original: TermId,
    operator: OperatorId,
    parts: [Part; MOST_PARTS],
    is_changed: bool,
    /// The binders between it and the root of the copy.
    inside: u32,
    left: SlotSet,
}

impl Copying {
    #[inline(always)]
    fn set(&mut self, at: usize, part: Part) {
        self.is_changed |= std::mem::replace(&mut self.parts[at], part) != part;
    }
}

enum Met {
    Done(TermId),
    /// An operator's own node.
    ToCopy(TermId),
}

pub(crate) struct Copier<'a, N> {
    pub(crate) algebra: &'a Algebra,
    pub(crate) nodes: &'a mut N,
    /// The number of nodes that were looked at.
    pub(crate) work: u64,
    /// Past so much work, large terms are folded and not copied.
    copy_budget: u64,
    most_work: u64,
    nesting: u8,
    recursion: u8,
    scratch: &'a mut Scratch,
}

impl<'a, N: Nodes> Copier<'a, N> {
    #[inline(always)]
    pub(crate) fn new(
        algebra: &'a Algebra,
        nodes: &'a mut N,
        scratch: &'a mut Scratch,
        copy_budget: u64,
        most_work: u64,
    ) -> Self {
        scratch.stack.clear();
        scratch.folder.forget();
        Self { algebra, nodes, work: 0, copy_budget, most_work, nesting: 0, recursion: 0, scratch }
    }

    #[inline(always)]
    pub(crate) fn copy(&mut self, term: TermId, renaming: &impl Renaming) -> Result<TermId, Failure> {
        self.copy_inside(term, 0, renaming)
    }

    /// Forgets a copy that has failed.
    pub(crate) fn unwind(&mut self) {
        (self.nesting, self.recursion) = (0, 0);
        self.scratch.stack.clear();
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
            Met::ToCopy(original) => self.copy_node(original, inside, renaming),
        }
    }

    /// Past the threshold for recursion and `MOST_NESTED`, it recurses only to deepen a substituted term, which
    /// substitutes nothing further.
    fn copy_node(
        &mut self,
        original: TermId,
        inside: u32,
        renaming: &impl Renaming,
    ) -> Result<TermId, Failure> {
        if self.recursion == self.algebra.thresholds.recursion {
            return self.copy_deep(original, inside, renaming);
        }
        let mut copying = self.begin(original, inside);
        let layout = &self.algebra.operator(copying.operator).layout;
        self.recursion += 1;
        for at in layout.terms {
            let copy =
                self.copy_inside(copying.parts[at].term(), inside + layout.binders[at].count(), renaming)?;
            copying.set(at, Part::of_term(copy));
        }
        self.recursion -= 1;
        self.finish(copying, renaming)
    }

    #[inline(never)]
    fn copy_deep(
        &mut self,
        original: TermId,
        inside: u32,
        renaming: &impl Renaming,
    ) -> Result<TermId, Failure> {
        let (base, mut top) = (self.scratch.stack.len(), self.begin(original, inside));
        loop {
            let copy: TermId = match top.left.min() {
                Some(at) => {
                    let inside = top.inside + self.algebra.operator(top.operator).layout.binders[at].count();
                    match self.meet(top.parts[at].term(), inside, renaming)? {
                        Met::Done(copy) => copy,
                        Met::ToCopy(inner) => {
                            let inner = self.begin(inner, inside);
                            self.scratch.stack.push(std::mem::replace(&mut top, inner));
                            continue;
                        }
                    }
                }
                None => {
                    let copy = self.finish(top, renaming)?;
                    let outer = (self.scratch.stack.len() > base).then(|| self.scratch.stack.pop()).flatten();
                    let Some(outer) = outer else { return Ok(copy) };
                    top = outer;
                    copy
                }
            };
            if let Some(at) = top.left.next() {
                top.set(at, Part::of_term(copy));
            }
        }
    }

    #[inline(always)]
    fn begin(&self, original: TermId, inside: u32) -> Copying {
        let node = self.nodes.node(original);
        let left = self.algebra.operator(node.operator).layout.terms;
        Copying { original, operator: node.operator, parts: node.parts, is_changed: false, inside, left }
    }

    /// Builds the copy of a node whose subterms have been copied.
    #[inline(always)]
    fn finish(&mut self, mut copying: Copying, renaming: &impl Renaming) -> Result<TermId, Failure> {
        for at in self.algebra.operator(copying.operator).layout.names {
            match self.rename(copying.parts[at].name(), copying.inside, renaming)? {
                Bound::Name(name) => copying.set(at, Part::of_name(name)),
                Bound::Term(_) if self.algebra.operator(copying.operator).is_map() => {
                    return Err(Failure::ReplacesKey);
                }
                Bound::Term(replacement) => return Ok(replacement),
            }
        }
        let Copying { original, operator, parts, is_changed, .. } = copying;
        Ok(if is_changed { self.nodes.build(self.algebra, operator, parts) } else { original })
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
        if node.size > self.algebra.thresholds.small && (node.is_closure() || self.work > self.copy_budget) {
            return self.meet_large(term, inside, renaming);
        }
        // Most variables need no new node.
        if Some(node.operator) == self.algebra.variable {
            let name = node.parts[0].name();
            match self.rename(name, inside, renaming)? {
                Bound::Term(replacement) => return Ok(Met::Done(replacement)),
                Bound::Name(same) if same == name => return Ok(Met::Done(term)),
                Bound::Name(_) => {}
            }
        }
        Ok(Met::ToCopy(term))
    }

    #[inline(never)]
    fn meet_large(
        &mut self,
        mut term: TermId,
        inside: u32,
        renaming: &impl Renaming,
    ) -> Result<Met, Failure> {
        if renaming.changes_free_names() {
            return Ok(Met::ToCopy(unfolded(self.algebra, self.nodes, term)));
        }
        if self.work > self.copy_budget || self.nesting >= MOST_NESTED {
            term = self.scratch.folder.fold(self.algebra, self.nodes, term);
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
