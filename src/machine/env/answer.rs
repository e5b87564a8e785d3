//! Reads a state back as a λ-term, without recursion.
//!
//! Looking each variable up as the machine does would walk the same environments again and again.
//! Instead an environment is turned, once, into a *scope*: a list that says what each index stands
//! for, with jump pointers (Myers, 1983) to reach any of them in logarithmic time.

use rustc_hash::FxHashMap;

use super::look_up::{Found, LookUp};
use super::node::{Cells, Index, Kind, Mark, NONE, Node};
use super::state::{MOST_NODES, State};
use crate::machine::store::Ref;
use crate::machine::{Answer, TooBig};
use crate::syntax::lambda::{self, Layer, Term};

/// Scopes that a result may use beyond two for each node that it may have.
const SPARE_SCOPES: u64 = 1 << 22;
const SHORT_LOOK_UP: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Scope(u32);

#[derive(Clone, Copy)]
enum Meaning {
    /// The result's λ that has this many others around it.
    Binder(u32),
    Term(Ref, Scope),
}

#[derive(Clone, Copy)]
struct Slot {
    meaning: Meaning,
    rest: Scope,
    jump: Scope,
    length: u32,
}

/// What is left to do to the scope that an inner environment gives.
enum Then {
    Push(Meaning),
    Apply(Ref),
    Remember(Ref, Scope),
}

pub(super) fn read_back(state: &State, max_size: u64) -> Result<Answer, TooBig> {
    let (max_size, mut state) = (max_size.min(MOST_NODES), state.clone());
    let (term, env) = state.focus_as_closure();
    let focus = if env == NONE { state.cells[term] } else { state.cells.closure(term, env) };
    let whole = state.plug_context(focus);
    let root = state.cells.add(whole);
    let (mut scopes, mut count) = (Scopes::new(&state.cells, 2 * max_size + SPARE_SCOPES), 0_u64);
    let term = Term::build(state.names.symbols.clone(), (root, Scopes::EMPTY), |(cell, scope), depth| {
        count += 1;
        if count > max_size {
            return Err(TooBig);
        }
        let (Node { kind, name, left, right, .. }, scope) = scopes.resolve(cell, scope)?;
        Ok(match (kind, scopes.slot(scope).meaning) {
            (Kind::Lam, _) => Layer::Lam(name, (left, scopes.push(Meaning::Binder(depth), scope))),
            (Kind::App, _) => Layer::App((left, scope), (right, scope)),
            (_, Meaning::Binder(level)) => Layer::Var(lambda::Index(depth - 1 - level), name),
            (_, Meaning::Term(..)) => Layer::Free(name),
        })
    });
    term.map(Answer::Lambda)
}

impl State {
    /// The term and the environment that the focus stands for. During a look-up that is `n[ε•ρ]`.
    fn focus_as_closure(&mut self) -> (Ref, Ref) {
        match self.mode.is_look_up() {
            true => (
                self.cells.add(Node::var(self.index, self.focus.name)),
                self.cells.compose(self.cursor, self.env),
            ),
            false => (self.cells.add(self.focus), self.env),
        }
    }
}

struct Scopes<'a> {
    cells: &'a Cells,
    slots: Vec<Slot>,
    applied: FxHashMap<(Ref, Scope), Scope>,
    most: u64,
    /// These three are scratch space, kept so that they are allocated once.
    later: Vec<Then>,
    look_up: LookUp,
    passed: Vec<Scope>,
}

impl<'a> Scopes<'a> {
    const EMPTY: Scope = Scope(0);

    fn new(cells: &'a Cells, most: u64) -> Self {
        let empty = Slot {
            meaning: Meaning::Term(NONE, Self::EMPTY),
            rest: Self::EMPTY,
            jump: Self::EMPTY,
            length: 0,
        };
        Self {
            cells,
            slots: vec![empty],
            applied: FxHashMap::default(),
            most,
            later: Vec::new(),
            look_up: LookUp::default(),
            passed: Vec::new(),
        }
    }

    fn slot(&self, scope: Scope) -> &Slot {
        &self.slots[scope.0 as usize]
    }

    fn push(&mut self, meaning: Meaning, rest: Scope) -> Scope {
        let next = self.slot(rest);
        let (once, length) = (self.slot(next.jump), next.length + 1);
        let is_even = next.length - once.length == once.length - self.slot(once.jump).length;
        let jump = if is_even { once.jump } else { rest };
        self.slots.push(Slot { meaning, rest, jump, length });
        Scope(self.slots.len() as u32 - 1)
    }

    /// The scope without its first `index` slots.
    fn skip(&self, mut scope: Scope, index: Index) -> Scope {
        let length = self.slot(scope).length.saturating_sub(index.0);
        while self.slot(scope).length > length {
            let Slot { rest, jump, .. } = *self.slot(scope);
            scope = if self.slot(jump).length >= length { jump } else { rest };
        }
        scope
    }

    /// Goes through closures and substituted variables to a λ or an application with its scope, or to
    /// a variable with the scope that starts at its binder (empty if it is free).
    fn resolve(&mut self, mut cell: Ref, mut scope: Scope) -> Result<(Node, Scope), TooBig> {
        let found = loop {
            let node = self.cells[cell];
            match node.kind {
                Kind::Closure => match self.plain_variable(&node, scope) {
                    Some(found) => break found,
                    None => (cell, scope) = (node.left, self.apply(node.right, scope)?),
                },
                Kind::Var if node.index().is_free() => break (node, Self::EMPTY),
                Kind::Var => {
                    let binding = self.skip(scope, node.index());
                    let Meaning::Term(term, inner) = self.slot(binding).meaning else {
                        break (node, binding);
                    };
                    self.passed.push(binding);
                    (cell, scope) = (term, inner);
                }
                _ => break (node, scope),
            }
        };
        // A chain of variables is walked only once.
        for binding in self.passed.drain(..) {
            self.slots[binding.0 as usize].meaning = Meaning::Term(cell, scope);
        }
        Ok(found)
    }

    /// A normal form's leaves are closures `n[ε]` that stand for a variable. Most need no new scope.
    fn plain_variable(&mut self, closure: &Node, scope: Scope) -> Option<(Node, Scope)> {
        let (variable, mut fuel) = (self.cells[closure.left], SHORT_LOOK_UP);
        if closure.mark != Mark::Ev || variable.kind != Kind::Var || variable.index().is_free() {
            return None;
        }
        let Found::Variable(index) = self.look_up.run(self.cells, variable.index(), closure.right, &mut fuel)
        else {
            return None;
        };
        let binding = self.skip(scope, index);
        matches!(self.slot(binding).meaning, Meaning::Binder(_)).then_some((variable, binding))
    }

    /// The scope of `l`, where `scope` is that of `l[env]`.
    fn apply(&mut self, env: Ref, mut scope: Scope) -> Result<Scope, TooBig> {
        self.later.push(Then::Apply(env));
        while let Some(next) = self.later.pop() {
            match next {
                Then::Push(meaning) => scope = self.push(meaning, scope),
                Then::Remember(env, outer) => {
                    self.applied.insert((env, outer), scope);
                    if self.slots.len().max(self.applied.len()) as u64 > self.most {
                        return Err(TooBig);
                    }
                }
                Then::Apply(env) => scope = self.begin(env, scope),
            }
        }
        Ok(scope)
    }

    /// Does what it can of `apply` at once, and leaves the rest for later.
    fn begin(&mut self, env: Ref, scope: Scope) -> Scope {
        let (Node { kind, left, right, .. }, Slot { meaning, rest, .. }) =
            (self.cells[env], *self.slot(scope));
        let (last, first, inner) = match kind {
            Kind::Cons => (Then::Push(Meaning::Term(left, scope)), right, scope),
            Kind::Lift => (Then::Push(meaning), left, rest),
            Kind::Compose => (Then::Apply(left), right, scope),
            Kind::Shift => return rest,
            _ => return scope,
        };
        if let Some(&known) = self.applied.get(&(env, scope)) {
            return known;
        }
        self.later.extend([Then::Remember(env, scope), last, Then::Apply(first)]);
        inner
    }
}
