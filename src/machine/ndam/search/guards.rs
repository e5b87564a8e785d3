//! Runs a rule's tests.

use rustc_hash::FxHashSet;

use super::{Identity, PlaceId, Search, Value};
use crate::machine::ndam::derivation::{Alike, Calculation, Calculus, Check, Guard, Operand, Test};
use crate::machine::ndam::substitution::{Algebra, Unfolding};
use crate::syntax::calculus::{Name, Nodes, OperatorKind, TermId, entries};
use crate::syntax::rules::{Operation, Sort};

/// Why a rule does not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rejection {
    /// The test at this position fails.
    Test(usize),
    Overflow,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum NoValue {
    ZeroDivisor,
    Overflow,
}

impl Search {
    /// Whether a rule's patterns match and its side conditions hold.
    #[inline(always)]
    pub(crate) fn check(
        &self,
        tests: &[Test],
        calculus: &Calculus,
        nodes: &impl Nodes,
    ) -> Result<(), Rejection> {
        for (at, test) in tests.iter().enumerate() {
            match self.passes(test, calculus, nodes) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::ZeroDivisor) => return Err(Rejection::Test(at)),
                Err(NoValue::Overflow) => return Err(Rejection::Overflow),
            }
        }
        Ok(())
    }

    /// Gives places to the parts that the tests will read, and fills the registers of their look-ups.
    pub(crate) fn prepare(&mut self, tests: &[Test], calculus: &Calculus, nodes: &impl Nodes) {
        for test in tests {
            match test {
                Test::Headed(site, operator) => {
                    let id = self.site(&self.state, *site);
                    let node = nodes.node(self.place(id).term);
                    if node.operator != *operator {
                        return;
                    }
                    self.open(id, *self.place(id), node, &calculus.algebra);
                }
                Test::Guard(guard) if let Check::Found { key, map, into } = guard.check => {
                    let found = self.look_up(key, map, &guard.alike, &calculus.algebra, nodes);
                    self.found.resize(calculus.look_ups, PlaceId::ROOT);
                    self.found[into.look_up().unwrap_or_default()] = found.unwrap_or(PlaceId::ROOT);
                    if found.is_none() {
                        return;
                    }
                }
                _ => {}
            }
        }
    }

    fn look_up(
        &mut self,
        key: Operand,
        map: Operand,
        alike: &[Alike],
        algebra: &Algebra,
        nodes: &impl Nodes,
    ) -> Option<PlaceId> {
        let (key, mut id) =
            (self.renamed(self.value(key, nodes).name(), alike, nodes), self.value(map, nodes).place());
        loop {
            let place = *self.place(id);
            let node = Some(nodes.node(place.term))
                .filter(|node| algebra.operator(node.operator).kind == OperatorKind::Entry)?;
            self.open(id, place, node, algebra);
            let value = self.place(id).subterms;
            if self.renamed(self.scopes.identify(place.scope, node.parts[0].name()), alike, nodes) == key {
                return Some(value);
            }
            id = value.sibling(1);
        }
    }

    fn passes(&self, test: &Test, calculus: &Calculus, nodes: &impl Nodes) -> Result<bool, NoValue> {
        let (value, algebra) = (|operand: Operand| self.value(operand, nodes), &calculus.algebra);
        Ok(match *test {
            Test::Headed(site, operator) => {
                nodes.node(self.place(self.site(&self.state, site)).term).operator == operator
            }
            Test::StartsWith(list, shape) => self.item(value(list)).is_some_and(|item| item.shape == shape),
            Test::Equal { left, right, sort, negated } => {
                self.same(value(left), value(right), sort, algebra, nodes) != negated
            }
            Test::BoundBy { name, list, negated } => self.binds(value(list), value(name), algebra) != negated,
            Test::Guard(ref guard) => self.satisfies(guard, calculus, nodes)? != guard.negated,
        })
    }

    fn satisfies(&self, guard: &Guard, calculus: &Calculus, nodes: &impl Nodes) -> Result<bool, NoValue> {
        let (value, algebra) = (|operand: Operand| self.value(operand, nodes), &calculus.algebra);
        let rename = |name: Identity| self.renamed(name, &guard.alike, nodes);
        Ok(match guard.check {
            Check::Equal(left, right, Sort::Term) => {
                self.same_term([left, right].map(|it| value(it).place()), rename, algebra, nodes)
            }
            Check::Equal(left, right, _) => rename(value(left).name()) == rename(value(right).name()),
            Check::Member(ref call) => self.is_member(call, calculus, nodes),
            Check::Along(ref call, list) => self.is_context(call, value(list), calculus, nodes),
            Check::Ordered(ref steps, [left, right], order) => {
                let results = self.calculate(steps, nodes)?;
                results[left].cmp(&results[right]) == order
            }
            Check::Defined(ref steps) => self.calculate(steps, nodes).map(|_| true)?,
            Check::FreeIn { name, term } => {
                let (wanted, place) = (rename(value(name).name()), self.place(value(term).place()));
                let is_wanted = |name: Name| rename(self.scopes.identify(place.scope, name)) == wanted;
                let is_bound = matches!(wanted, Identity::Bound(_));
                any_free_name(algebra, nodes, place.term, is_bound, is_wanted)
            }
            Check::KeyOf { key, map } => {
                let (key, place) = (rename(value(key).name()), self.place(value(map).place()));
                let mut entries = entries(algebra, |id| *nodes.node(id), place.term);
                entries.any(|(name, _)| rename(self.scopes.identify(place.scope, name)) == key)
            }
            Check::Found { into, .. } => into.look_up().is_some_and(|at| self.found[at] != PlaceId::ROOT),
            Check::Known(holds) => holds,
        })
    }

    fn renamed(&self, name: Identity, alike: &[Alike], nodes: &impl Nodes) -> Identity {
        let found = alike.iter().find(|(later, _)| self.value(*later, nodes) == Value::of_name(name));
        found.map_or(name, |(_, first)| self.value(*first, nodes).name())
    }

    /// The result of each step.
    pub(super) fn calculate(&self, steps: &[Calculation], nodes: &impl Nodes) -> Result<Vec<i64>, NoValue> {
        let mut results: Vec<i64> = Vec::with_capacity(steps.len());
        for step in steps {
            results.push(match *step {
                Calculation::Literal(value) => value,
                Calculation::Held(operand) => {
                    nodes.node(self.place(self.value(operand, nodes).place()).term).integer()
                }
                Calculation::Apply(operation, left, right) => {
                    apply(operation, results[left], results[right])?
                }
            });
        }
        Ok(results)
    }
}

fn apply(operation: Operation, left: i64, right: i64) -> Result<i64, NoValue> {
    let result = match operation {
        Operation::Divide | Operation::Remainder if right == 0 => return Err(NoValue::ZeroDivisor),
        Operation::Add => left.checked_add(right),
        Operation::Subtract => left.checked_sub(right),
        Operation::Multiply => left.checked_mul(right),
        Operation::Divide => left.checked_div(right),
        Operation::Remainder => Some(left.wrapping_rem(right)),
    };
    result.ok_or(NoValue::Overflow)
}

/// Hands `is_wanted` the names that the term does not bind, as its root sees them, until it says yes.
/// With `only_indices`, parts that reach no binder outside are skipped.
pub(crate) fn any_free_name(
    algebra: &Algebra,
    nodes: &impl Nodes,
    term: TermId,
    only_indices: bool,
    mut is_wanted: impl FnMut(Name) -> bool,
) -> bool {
    /// A larger subterm is remembered, so that one that is shared is read once.
    const SMALL: u32 = 64;
    let (mut nodes, mut seen) = (Unfolding::new(algebra, nodes), FxHashSet::<(TermId, u32)>::default());
    let mut pending: Vec<(TermId, u32)> = vec![(term, 0)];
    while let Some((term, inside)) = pending.pop() {
        let outline = nodes.node(term);
        if only_indices && outline.reach <= inside
            || outline.size > SMALL && !seen.insert((term, inside.min(outline.reach)))
        {
            continue;
        }
        let node = nodes.read(term);
        let operator = algebra.operator(node.operator);
        if operator.layout.names.filter_map(|at| node.parts[at].name().outside(inside)).any(&mut is_wanted) {
            return true;
        }
        pending.extend(
            operator.subterms().map(|(at, binders)| (node.parts[at].term(), inside + binders.count())),
        );
    }
    false
}
