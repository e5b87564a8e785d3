//! Builds an axiom's result. Subterms that are closed, or that stay under the same binders, are
//! shared and not visited.

use super::target_scope::TargetScope;
use super::targets::{NameTarget, NameTargets};
use super::{BinderId, Identity, PlaceId, Search, Value};
use crate::machine::ndam::derivation::{
    Alike, Calculation, ItemShape, NameTemplate, Operand, PartTemplate, Template,
};
use crate::machine::ndam::substitution::Algebra;
use crate::machine::ndam::substitution::{Copier, Failure, Image, Scratch};
use crate::syntax::Symbol;
use crate::syntax::calculus::{Binders, MOST_PARTS, Nodes, OperatorId, Part, Slot, TermId};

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
    targets: NameTargets,
    frames: Vec<Value>,
    scratch: Scratch,
}

impl Clone for Workspace {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A term, and whether it is the part to mark as changed.
type Built = (TermId, bool);

struct Builder<'a, N> {
    search: &'a Search,
    fresh_names: &'a [Symbol],
    unused_names: &'a [Symbol],
    copier: Copier<'a, N>,
    target_scope: TargetScope<'a>,
    frames: &'a mut Vec<Value>,
    changed: Changed,
}

impl Search {
    /// Adds the result's nodes to `nodes`, but never many more than `max_size` of them. Once it has
    /// copied `copy_budget` nodes, it leaves the rest of a substitution to closures.
    #[inline(always)]
    pub(crate) fn contract<N: Nodes>(
        &self,
        template: &Template,
        (algebra, fresh_names, unused_names): (&Algebra, &[Symbol], &[Symbol]),
        nodes: &mut N,
        workspace: &mut Workspace,
        (copy_budget, max_size): (u64, u64),
    ) -> Result<Reduct, Failure> {
        // Nodes are numbered in 31 bits, whatever the limit is.
        let max_size = max_size.min(1 << 29);
        let mut builder = Builder {
            search: self,
            fresh_names,
            unused_names,
            copier: Copier::new(algebra, nodes, &mut workspace.scratch, copy_budget, 2 * max_size),
            target_scope: TargetScope::at_root(&self.scopes, &mut workspace.targets),
            frames: &mut workspace.frames,
            changed: Changed::default(),
        };
        let built = builder.template(template);
        let (changed, work) = (builder.changed, builder.copier.work);
        let (term, _) = built.inspect_err(|_| *workspace = Workspace::default())?;
        if u64::from(nodes.node(term).size) > max_size {
            return Err(Failure::TooBig);
        }
        Ok(Reduct { term, changed: Changed { whole: changed.parts[0].is_none(), ..changed }, work })
    }
}

impl<N: Nodes> Builder<'_, N> {
    #[inline(always)]
    fn template(&mut self, template: &Template) -> Result<Built, Failure> {
        match template {
            Template::Held(operand) => Ok((self.carry(self.value(*operand).place())?, false)),
            _ => self.compound(template),
        }
    }

    /// Recurses on the rule, never on the term.
    fn compound(&mut self, template: &Template) -> Result<Built, Failure> {
        match template {
            Template::Held(_) => self.template(template),
            Template::Operator(operator, parts) => Ok((self.operator(*operator, parts)?, false)),
            Template::Plug { context, filling, innermost } => match self.value(*context) {
                Value::EMPTY => {
                    self.template(filling).map(|(term, is_marked)| (term, is_marked || *innermost))
                }
                context => self.plug(context, filling, *innermost),
            },
            Template::Substitute { body, name, value } => {
                let (mark, frames) = (self.target_scope.mark(), self.frames.len());
                let target = match &**value {
                    PartTemplate::Term(value) => self
                        .template(value)
                        .map(|(term, _)| NameTarget::Replaced(term, self.target_scope.depth)),
                    PartTemplate::Name(value) => self.target_scope.target(self.identity(*value)),
                };
                let target = match target {
                    Err(Failure::Escapes(name)) => {
                        self.target_scope.unwind(mark);
                        self.frames.truncate(frames);
                        self.copier.unwind();
                        NameTarget::Escaping(name)
                    }
                    other => other?,
                };
                self.target_scope.redirect(self.identity(*name), target);
                let body = self.template(body)?;
                self.target_scope.restore();
                Ok(body)
            }
            Template::Integer(operator, steps) => self.integer(*operator, steps),
            Template::Renamed(alike, body) => self.renamed(alike, body),
        }
    }

    #[inline(never)]
    fn integer(&mut self, operator: OperatorId, steps: &[Calculation]) -> Result<Built, Failure> {
        let results = self.search.calculate(steps, self.copier.nodes).map_err(|_| Failure::Overflow)?;
        Ok((self.copier.nodes.build_integer(self.copier.algebra, operator, results[steps.len() - 1]), false))
    }

    #[inline(never)]
    fn renamed(&mut self, alike: &[Alike], body: &Template) -> Result<Built, Failure> {
        let mut redirected: usize = 0;
        for &(later, first) in alike {
            if let Ok(target) = self.target_scope.target(self.value(first).name()) {
                self.target_scope.redirect(self.value(later).name(), target);
                redirected += 1;
            }
        }
        let body = self.template(body)?;
        (0..redirected).for_each(|_| self.target_scope.restore());
        Ok(body)
    }

    #[inline(never)]
    fn operator(&mut self, operator: OperatorId, parts: &[PartTemplate]) -> Result<TermId, Failure> {
        let name = |builder: &Self, at: usize| match parts[at] {
            PartTemplate::Name(name) => builder.identity(name),
            PartTemplate::Term(_) => Identity::Bound(BinderId::OUTSIDE),
        };
        self.assemble(operator, name, |builder, at, binders| {
            let PartTemplate::Term(template) = &parts[at] else { return Ok(Built::default()) };
            builder.under(binders, name, |builder| builder.template(template))
        })
    }

    #[inline(never)]
    fn plug(&mut self, context: Value, filling: &Template, innermost: bool) -> Result<Built, Failure> {
        let (search, algebra) = (self.search, self.copier.algebra);
        let frames = |list: Value| {
            let item = search.item(list)?;
            let ItemShape::Frame { operator, hole: Some(hole) } = item.shape else { return None };
            let Slot::Term { binders, .. } = algebra.operator(operator).slots[usize::from(hole)] else {
                return None;
            };
            Some((item, operator, usize::from(hole), binders))
        };
        let (base, mut list) = (self.frames.len(), context);
        while let Some((item, _, _, binders)) = frames(list) {
            self.frames.extend((binders.count() > 0).then_some(list));
            list = item.rest;
        }
        while self.frames.len() > base {
            if let Some((item, _, _, binders)) = self.frames.pop().and_then(frames) {
                binders.slots().for_each(|slot| self.target_scope.enter(item.fields[slot].name()));
            }
        }
        let (term, is_marked) = self.template(filling)?;
        let (mut inner, mut list): (Built, Value) = ((term, is_marked || innermost), context);
        while let Some((item, operator, hole, binders)) = frames(list) {
            (0..binders.count()).for_each(|_| self.target_scope.leave());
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
        for (at, slot) in self.copier.algebra.operator(operator).slots.iter().enumerate() {
            parts[at] = match *slot {
                Slot::Term { binders, .. } => {
                    let (term, is_marked) = subterm(self, at, binders)?;
                    marked |= u8::from(is_marked) << at;
                    Part::of_term(term)
                }
                Slot::Binder(_) => Part::of_hint(self.target_scope.hint(name(self, at))),
                Slot::Name(_) => match self.target_scope.image(self.target_scope.target(name(self, at))?)? {
                    Image::Name(name) => Part::of_name(name),
                    Image::Term(..) if self.copier.algebra.operator(operator).is_map() => {
                        return Err(Failure::ReplacesKey);
                    }
                    Image::Term(term, by) => return self.copier.deepen(term, by),
                },
            };
        }
        self.copier.work += 1;
        let term = self.copier.nodes.build(self.copier.algebra, operator, parts);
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
        binders.slots().for_each(|slot| {
            let name = name(self, slot);
            self.target_scope.enter(name)
        });
        let built = build(self)?;
        (0..binders.count()).for_each(|_| self.target_scope.leave());
        Ok(built)
    }

    /// The term at `place`, as it must be written where the result now stands.
    #[inline(always)]
    fn carry(&mut self, place: PlaceId) -> Result<TermId, Failure> {
        let place = self.search.place(place);
        match self.target_scope.renaming_from(place.scope) {
            Some(renaming_from) => self.copier.copy(place.term, &renaming_from),
            None => Ok(place.term),
        }
    }

    #[inline(always)]
    fn identity(&self, name: NameTemplate) -> Identity {
        match name {
            NameTemplate::Held(operand) => self.value(operand).name(),
            NameTemplate::Fresh(number) => Identity::Fresh(self.fresh_names[number]),
            NameTemplate::Unused(number) => Identity::Free(self.unused_names[number]),
        }
    }

    #[inline(always)]
    fn value(&self, operand: Operand) -> Value {
        self.search.value(operand, self.copier.nodes)
    }
}
