//! Call by name on a graph that never changes. The token has a link, a direction and a computation
//! stack S. Its box stack B and environment stack E are what the two machines differ in.

mod jumps;
mod signatures;
mod surroundings;

use std::ops::ControlFlow;
use std::rc::Rc;

pub(super) use jumps::{JumpRule, Jumps, Return};
pub(super) use signatures::{PassRule, Signature, Signatures};
pub(super) use surroundings::Surroundings;

use super::Direction::{self, Up};
use super::graph::{CellId, Graph, Kind, Link, Port, Substitutions};
use crate::machine::store::Pages;
use crate::machine::{Describe, Machine, Measures, Move, Rule, RuleId, TooBig};
use crate::syntax::lambda::Term;

/// The stacks B and E of one of the two machines, and that machine's rules.
pub(super) trait BoxStacks: Clone + Default + 'static {
    /// Whether its entries share anything.
    const SHARES: bool = false;

    fn rules() -> &'static [Rule];

    fn next_rule(machine: &Fixed<Self>) -> Option<RuleId>;

    fn apply(rule: RuleId, machine: &mut Fixed<Self>) -> Result<(), TooBig>;

    fn size(&self) -> usize;

    /// The size with nothing shared, as the thesis counts it.
    fn written_size(&self) -> u64 {
        self.size() as u64
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    /// `@`: the function is applied.
    Apply,
    /// `A`: the argument is wanted.
    Argument,
}

#[derive(Clone)]
pub(super) struct Fixed<B> {
    pub(super) graph: Rc<Graph>,
    pub(super) surroundings: Rc<Surroundings>,
    pub(super) link: Link,
    /// How many of the `?` doors on `link` lie below the token.
    pub(super) doors: u32,
    pub(super) direction: Direction,
    pub(super) computation: Pages<Request>,
    pub(super) stacks: B,
}

impl<B: BoxStacks> Fixed<B> {
    pub(super) fn new(term: &Term) -> Self {
        let graph = Graph::of(term, Substitutions::Redexes);
        Self {
            surroundings: Rc::new(Surroundings::of(&graph)),
            graph: Rc::new(graph),
            link: Link::ROOT,
            doors: 0,
            direction: Up,
            computation: Pages::default(),
            stacks: B::default(),
        }
    }

    /// The kind of node that the token's link leads to.
    #[inline(always)]
    fn ahead(&self) -> Kind {
        self.graph.fixed_target(self.link).kind()
    }

    #[inline(always)]
    fn cell_ahead(&self) -> CellId {
        self.graph.fixed_target(self.link).cell()
    }

    /// Going up, a `?` stands between the token and the `C` ahead.
    #[inline(always)]
    pub(super) fn faces_door(&self) -> bool {
        self.ahead() == Kind::Contraction
            && self.doors < self.surroundings.doors(self.link, self.cell_ahead())
    }

    #[inline(always)]
    fn is_applied(&self) -> bool {
        self.computation.top() == Some(Request::Apply)
    }

    /// Through the node ahead, and out of this port of it.
    #[inline(always)]
    fn pass(&mut self, port: Port, direction: Direction) {
        self.go(self.cell_ahead().link(port), direction);
    }

    /// Through the node behind, and out of this port of it.
    #[inline(always)]
    fn pass_back(&mut self, port: Port, direction: Direction) {
        self.go(self.link.cell().link(port), direction);
    }

    /// The link into the node behind.
    fn input(&self) -> Link {
        self.surroundings.input(self.link.cell())
    }

    #[inline(always)]
    fn go(&mut self, link: Link, direction: Direction) {
        (self.link, self.doors, self.direction) = (link, 0, direction);
    }
}

impl<B: BoxStacks> Machine for Fixed<B>
where
    Self: Describe,
{
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        B::next_rule(self).map_or(ControlFlow::Continue(()), |rule| take(Move::by(rule)))
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        B::apply(chosen.rule, self)
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        (self.graph.len() + self.computation.len() + self.stacks.size()) as u64
    }

    const MEASURES: &[&str] = &["graph", "token"];
    const MEASURES_FOLLOW_SIZE: bool = !B::SHARES;

    #[inline(always)]
    fn measures(&self) -> Measures {
        [self.graph.len() as u64, self.stacks.written_size().saturating_add(self.computation.len() as u64), 0]
    }
}
