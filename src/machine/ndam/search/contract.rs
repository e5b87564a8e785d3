//! Builds an axiom's result.
//!
//! A rule moves terms from one scope to another, so each name that reaches out of a moved term is
//! traced to its binder and given the index that this binder has in the result. Substitution
//! therefore never captures, and plugging captures just the names that the context bound. Subterms
//! that are closed, or that stay under the same binders, are shared and not visited.

use super::fates::{Fate, Fates, Moved};
use super::{BinderId, Identity, PlaceId, Search, Value};
use crate::machine::ndam::derivation::{ItemShape, NameTemplate, PartTemplate, Template};
use crate::syntax::Symbol;
use crate::syntax::calculus::{
    Binders, Grammar, MOST_PARTS, Name, Node, Nodes, OperatorId, Part, Slot, TermId,
};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    TooBig,
    /// The result uses this bound name outside its binder.
    Escapes(Symbol),
}

pub(crate) struct Reduct {
    pub(crate) term: TermId,
    pub(crate) changed: Changed,
    /// The number of nodes that were looked at.
    pub(crate) work: u64,
}

/// Where a reduction shows. Each part is known by its parent, which is new and so occurs once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changed {
    pub(crate) whole: bool,
    pub(crate) parts: [Option<(TermId, u8)>; 2],
}

/// Room for a reduction's bookkeeping, kept so that it is allocated once. It holds no state.
#[derive(Default)]
pub(crate) struct Workspace {
    fates: Fates,
    frames: Vec<Value>,
    copying: Vec<Copying>,
}

impl Clone for Workspace {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A node whose parts before `slot` have been rewritten.
#[derive(Clone, Copy)]
struct Copying {
    original: TermId,
    node: Node,
    slot: u8,
    inside: u32,
}

#[derive(Clone, Copy)]
enum Journey {
    /// Under this many more binders.
    Deeper(u32),
    /// Out of this scope, whose binders down to the depth `kept` are the result's too.
    From { scope: BinderId, depth: u32, kept: u32 },
}

/// A term, and whether it is the part to mark as changed.
type Built = (TermId, bool);

struct Builder<'a, N> {
    search: &'a Search,
    grammar: &'a Grammar,
    fresh_names: &'a [Symbol],
    nodes: &'a mut N,
    workspace: &'a mut Workspace,
    /// The outer binders of the result that are just as they were in the term.
    kept: BinderId,
    depth: u32,
    moved: Moved,
    changed: Changed,
    work: u64,
    max_size: u64,
}

impl Search {
    /// Adds the result's nodes to `nodes`, but never many more than `max_size` of them.
    pub(crate) fn contract<N: Nodes>(
        &self,
        template: &Template,
        (grammar, fresh_names): (&Grammar, &[Symbol]),
        nodes: &mut N,
        workspace: &mut Workspace,
        max_size: u64,
    ) -> Result<Reduct, Failure> {
        let mut builder = Builder {
            search: self,
            grammar,
            fresh_names,
            nodes,
            workspace,
            kept: BinderId::OUTSIDE,
            depth: 0,
            moved: Moved { least_depth: u32::MAX, any_free: false },
            changed: Changed::default(),
            work: 0,
            // Nodes are numbered in 31 bits, whatever the limit is.
            max_size: max_size.min(1 << 29),
        };
        let built = builder.template(template).inspect_err(|_| *builder.workspace = Workspace::default());
        let (term, _) = built?;
        if u64::from(builder.nodes.node(term).size) > builder.max_size {
            return Err(Failure::TooBig);
        }
        let changed = Changed { whole: builder.changed.parts[0].is_none(), ..builder.changed };
        Ok(Reduct { term, changed, work: builder.work })
    }
}

impl<N: Nodes> Builder<'_, N> {
    /// Recurses on the rule, never on the term.
    fn template(&mut self, template: &Template) -> Result<Built, Failure> {
        match template {
            Template::Held(operand) => {
                Ok((self.carry(self.search.value(*operand, self.nodes).place())?, false))
            }
            Template::Operator(operator, parts) => {
                let name = |builder: &Self, at: usize| match parts[at] {
                    PartTemplate::Name(name) => builder.identity(name),
                    PartTemplate::Term(_) => Identity::Bound(BinderId::OUTSIDE),
                };
                let term = self.assemble(*operator, name, |builder, at, binders| {
                    let PartTemplate::Term(template) = &parts[at] else { return Ok(Built::default()) };
                    builder.under(binders, name, |builder| builder.template(template))
                });
                term.map(|term| (term, false))
            }
            Template::Plug { context, filling, innermost } => {
                self.plug(self.search.value(*context, self.nodes), filling, *innermost)
            }
            Template::Substitute { body, name, value } => {
                let fate = match &**value {
                    PartTemplate::Term(value) => Fate::Replaced(self.template(value)?.0, self.depth),
                    PartTemplate::Name(value) => self.fate(self.identity(*value))?,
                };
                self.divert(self.identity(*name), fate);
                let body = self.template(body)?;
                self.restore();
                Ok(body)
            }
        }
    }

    fn plug(&mut self, context: Value, filling: &Template, innermost: bool) -> Result<Built, Failure> {
        let (search, grammar) = (self.search, self.grammar);
        let frames = |list: Value| {
            let item = search.item(list)?;
            let ItemShape::Frame { operator, hole: Some(hole) } = item.shape else { return None };
            let Slot::Term { binders, .. } = grammar.operator(operator).slots[usize::from(hole)] else {
                return None;
            };
            Some((item, operator, usize::from(hole), binders))
        };
        let (base, mut list) = (self.workspace.frames.len(), context);
        while let Some((item, _, _, binders)) = frames(list) {
            self.workspace.frames.extend((binders.count() > 0).then_some(list));
            list = item.rest;
        }
        while self.workspace.frames.len() > base {
            if let Some((item, _, _, binders)) = self.workspace.frames.pop().and_then(frames) {
                binders.slots().for_each(|slot| self.enter(item.fields[slot].name()));
            }
        }
        let (term, is_marked) = self.template(filling)?;
        let (mut inner, mut list): (Built, Value) = ((term, is_marked || innermost), context);
        while let Some((item, operator, hole, binders)) = frames(list) {
            (0..binders.count()).for_each(|_| self.leave());
            let name = |_: &Self, at: usize| item.fields[at].name();
            let term = self.assemble(operator, name, |builder, at, binders| match at == hole {
                true => Ok(inner),
                false => builder
                    .under(binders, name, |builder| Ok((builder.carry(item.fields[at].place())?, false))),
            });
            (inner, list) = ((term?, false), item.rest);
        }
        Ok(inner)
    }

    #[inline(always)]
    fn assemble(
        &mut self,
        operator: OperatorId,
        name: impl Fn(&Self, usize) -> Identity,
        subterm: impl Fn(&mut Self, usize, Binders) -> Result<Built, Failure>,
    ) -> Result<TermId, Failure> {
        let (mut parts, mut marked) = ([Part::default(); MOST_PARTS], 0_u8);
        for (at, slot) in self.grammar.operator(operator).slots.iter().enumerate() {
            parts[at] = match *slot {
                Slot::Term { binders, .. } => {
                    let (term, is_marked) = subterm(self, at, binders)?;
                    marked |= u8::from(is_marked) << at;
                    Part::of_term(term)
                }
                Slot::Binder(_) => Part::of_hint(self.hint(name(self, at))),
                Slot::Name(_) => match self.fate(name(self, at))? {
                    Fate::Free(symbol) => Part::of_name(Name::Free(symbol)),
                    Fate::Bound(depth) => Part::of_name(Name::Index(self.depth - depth)),
                    Fate::Replaced(term, depth) => return self.deepen(term, self.depth - depth),
                },
            };
        }
        self.work += 1;
        let term = self.nodes.build(self.grammar, operator, parts);
        while marked != 0 {
            if let Some(unused) = self.changed.parts.iter_mut().find(|part| part.is_none()) {
                *unused = Some((term, marked.trailing_zeros() as u8));
            }
            marked &= marked - 1;
        }
        Ok(term)
    }

    #[inline(always)]
    fn under(
        &mut self,
        binders: Binders,
        name: impl Fn(&Self, usize) -> Identity,
        build: impl FnOnce(&mut Self) -> Result<Built, Failure>,
    ) -> Result<Built, Failure> {
        binders.slots().for_each(|slot| self.enter(name(self, slot)));
        let built = build(self)?;
        (0..binders.count()).for_each(|_| self.leave());
        Ok(built)
    }

    /// The term at `place`, as it must be written where the result now stands.
    #[inline(always)]
    fn carry(&mut self, place: PlaceId) -> Result<TermId, Failure> {
        let place = self.search.place(place);
        if place.scope == self.kept && self.workspace.fates.is_empty() {
            return Ok(place.term);
        }
        let binder = self.search.scopes.get(place.scope);
        let shares_the_kept = place.scope == self.kept || binder.outer == self.kept;
        let kept = if shares_the_kept { self.search.scopes.get(self.kept).depth } else { 0 };
        let kept = kept.min(self.moved.least_depth - 1);
        self.copy(place.term, Journey::From { scope: place.scope, depth: binder.depth, kept })
    }

    #[inline(always)]
    fn deepen(&mut self, term: TermId, by: u32) -> Result<TermId, Failure> {
        if by == 0 { Ok(term) } else { self.copy(term, Journey::Deeper(by)) }
    }

    /// Calls itself only to take a substituted term `Deeper`, and that journey substitutes nothing.
    fn copy(&mut self, term: TermId, journey: Journey) -> Result<TermId, Failure> {
        let skips_closed = !self.moved.any_free || matches!(journey, Journey::Deeper(_));
        let node = *self.nodes.node(term);
        if skips_closed && node.reach == 0 {
            return Ok(term);
        }
        let base = self.workspace.copying.len();
        let mut top = Copying { original: term, node, slot: 0, inside: 0 };
        loop {
            let at = usize::from(top.slot);
            let finished: TermId = match self.grammar.operator(top.node.operator).slots.get(at) {
                Some(Slot::Term { binders, .. }) => {
                    let (original, inside) = (top.node.parts[at].term(), top.inside + binders.count());
                    let node = self.nodes.node(original);
                    if skips_closed && node.reach <= inside {
                        top.slot += 1;
                    } else {
                        self.workspace.copying.push(top);
                        top = Copying { original, node: *node, slot: 0, inside };
                    }
                    continue;
                }
                Some(Slot::Binder(_)) => {
                    top.slot += 1;
                    continue;
                }
                Some(Slot::Name(_)) => match self.rename(top.node.parts[at].name(), top.inside, journey)? {
                    Ok(name) => {
                        (top.node.parts[at], top.slot) = (Part::of_name(name), top.slot + 1);
                        continue;
                    }
                    Err(replacement) => replacement,
                },
                None if top.node.parts == self.nodes.node(top.original).parts => top.original,
                None => self.nodes.build(self.grammar, top.node.operator, top.node.parts),
            };
            self.work += 1;
            if self.work > 2 * self.max_size {
                return Err(Failure::TooBig);
            }
            let outer = (self.workspace.copying.len() > base).then(|| self.workspace.copying.pop()).flatten();
            let Some(outer) = outer else { return Ok(finished) };
            top = outer;
            (top.node.parts[usize::from(top.slot)], top.slot) = (Part::of_term(finished), top.slot + 1);
        }
    }

    /// What a name becomes, `inside` this many binders of the term being copied: a name, or else a term.
    #[inline(always)]
    fn rename(&mut self, name: Name, inside: u32, journey: Journey) -> Result<Result<Name, TermId>, Failure> {
        let fate = match (name, journey) {
            (Name::Index(index), _) if index < inside => return Ok(Ok(name)),
            (Name::Index(index), Journey::Deeper(by)) => return Ok(Ok(Name::Index(index + by))),
            (Name::Free(_), Journey::Deeper(_)) => return Ok(Ok(name)),
            (Name::Free(symbol), Journey::From { .. }) => self.fate(Identity::Free(symbol))?,
            (Name::Index(index), Journey::From { scope, depth, kept }) => match depth - (index - inside) {
                depth if depth <= kept => Fate::Bound(depth),
                depth => self.fate(Identity::Bound(self.search.scopes.at_depth(scope, depth)))?,
            },
        };
        Ok(match fate {
            Fate::Free(symbol) => Ok(Name::Free(symbol)),
            Fate::Bound(depth) => Ok(Name::Index(self.depth + inside - depth)),
            Fate::Replaced(term, depth) => Err(self.deepen(term, self.depth + inside - depth)?),
        })
    }

    fn fate(&self, name: Identity) -> Result<Fate, Failure> {
        let scopes = &self.search.scopes;
        match (self.workspace.fates.of(name), name) {
            (Some(fate), _) => Ok(fate),
            (None, Identity::Free(symbol)) => Ok(Fate::Free(symbol)),
            (None, Identity::Bound(id)) if scopes.at_depth(self.kept, scopes.get(id).depth) == id => {
                Ok(Fate::Bound(scopes.get(id).depth))
            }
            (None, _) => Err(Failure::Escapes(self.hint(name))),
        }
    }

    /// Goes under a binder of the result.
    #[inline(always)]
    fn enter(&mut self, name: Identity) {
        self.depth += 1;
        match name {
            Identity::Bound(id)
                if self.workspace.fates.is_empty() && self.search.scopes.get(id).outer == self.kept =>
            {
                self.kept = id;
            }
            _ => self.divert(name, Fate::Bound(self.depth)),
        }
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.depth -= 1;
        match self.workspace.fates.is_empty() {
            true => self.kept = self.search.scopes.get(self.kept).outer,
            false => self.restore(),
        }
    }

    fn divert(&mut self, name: Identity, fate: Fate) {
        self.workspace.fates.push(name, fate, self.moved);
        match name {
            Identity::Bound(id) => {
                self.moved.least_depth = self.moved.least_depth.min(self.search.scopes.get(id).depth)
            }
            Identity::Free(_) => self.moved.any_free = true,
            Identity::Fresh(_) => {}
        }
    }

    fn restore(&mut self) {
        self.moved = self.workspace.fates.pop().unwrap_or(self.moved);
    }

    fn identity(&self, name: NameTemplate) -> Identity {
        match name {
            NameTemplate::Held(operand) => self.search.value(operand, self.nodes).name(),
            NameTemplate::Fresh(number) => Identity::Fresh(self.fresh_names[number]),
        }
    }

    fn hint(&self, name: Identity) -> Symbol {
        match name {
            Identity::Bound(id) => self.search.scopes.get(id).hint,
            Identity::Free(symbol) | Identity::Fresh(symbol) => symbol,
        }
    }
}
