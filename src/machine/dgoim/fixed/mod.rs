//! Call by name on a graph that never changes. The token has a link, a direction and a computation
//! stack S. Its box stack B and environment stack E are what the two machines differ in.

mod jumps;
mod signatures;
mod surroundings;

use std::ops::ControlFlow;
use std::rc::Rc;

pub(super) use jumps::{Jumps, Return};
pub(super) use signatures::{Signature, Signatures};
pub(super) use surroundings::Surroundings;

use super::Direction::{self, Down, Up};
use super::graph::{Graph, Kind, Link, Port, Substitutions};
use crate::machine::store::Pages;
use crate::machine::{Describe, Machine, Move, RuleId, TooBig};
use crate::syntax::lambda::Term;

pub(super) const APP: RuleId = RuleId(0);
pub(super) const D: RuleId = RuleId(1);
pub(super) const ENTER: RuleId = RuleId(2);
pub(super) const LAM: RuleId = RuleId(3);
pub(super) const DOOR: RuleId = RuleId(4);
pub(super) const C: RuleId = RuleId(5);
pub(super) const VAR_LAM: RuleId = RuleId(6);
pub(super) const FUN_ARG: RuleId = RuleId(7);
/// Down onto a `!` from inside: `-enter`, or `jump`. The jumping machine has none of the rules after it.
pub(super) const LEAVE: RuleId = RuleId(8);
pub(super) const LAM_VAR: RuleId = RuleId(9);
pub(super) const ARG_FUN: RuleId = RuleId(10);
pub(super) const BACK_APP: RuleId = RuleId(11);
pub(super) const BACK_LAM: RuleId = RuleId(12);
pub(super) const BACK_D: RuleId = RuleId(13);
pub(super) const BACK_DOOR: RuleId = RuleId(14);
pub(super) const BACK_C: RuleId = RuleId(15);

/// The stacks B and E, and what each node of a box's machinery does to them.
pub(super) trait BoxStacks: Clone + Default + 'static {
    /// Up through the `D` after `input`.
    fn derelict(&mut self, input: Link);

    /// Up through a `!`.
    fn enter(&mut self);

    /// Up through a `?`.
    fn door(&mut self);

    /// Up through the `C` after `input`.
    fn contract(&mut self, input: Link);

    /// Down onto the `!` after `input`. Returns the link on which the token goes on down.
    fn leave(&mut self, input: Link) -> Link;

    /// Down through a `D`.
    fn undo_derelict(&mut self);

    /// Down through a `?`.
    fn undo_door(&mut self);

    /// Down through a `C`. Returns the input to leave by.
    fn undo_contract(&mut self) -> Link;

    fn size(&self) -> usize;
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

    #[inline(always)]
    pub(super) fn next_rule(&self) -> Option<RuleId> {
        let is_applied = || self.computation.top() == Some(Request::Apply);
        let ahead = self.graph.fixed_target(self.link);
        Some(match self.direction {
            Up => match ahead.kind() {
                Kind::Application => APP,
                Kind::Dereliction => D,
                Kind::Door if self.computation.len() > 0 => ENTER,
                Kind::Lambda if is_applied() => LAM,
                Kind::Lambda => LAM_VAR,
                Kind::Contraction if self.doors < self.surroundings.doors(self.link, ahead.cell()) => DOOR,
                Kind::Contraction => C,
                Kind::Variable => VAR_LAM,
                Kind::Door | Kind::Free | Kind::Nothing => return None,
            },
            Down if self.doors > 0 => BACK_DOOR,
            Down => match self.link.port() {
                Port::Function if is_applied() => BACK_APP,
                Port::Function => FUN_ARG,
                Port::Argument => ARG_FUN,
                Port::Derelict => BACK_D,
                Port::Inside => LEAVE,
                Port::Body => BACK_LAM,
                Port::Shared => BACK_C,
                Port::Root => return None,
            },
        })
    }
}

impl<B: BoxStacks> Machine for Fixed<B>
where
    Self: Describe,
{
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        self.next_rule().map_or(ControlFlow::Continue(()), |rule| take(Move::by(rule)))
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let Self { link, doors, computation, stacks, surroundings, .. } = self;
        let (ahead, behind) = (self.graph.fixed_target(*link).cell(), link.cell());
        match chosen.rule {
            APP | BACK_LAM => _ = computation.push(Request::Apply),
            VAR_LAM | ARG_FUN => _ = computation.push(Request::Argument),
            LAM | LAM_VAR | FUN_ARG | BACK_APP => _ = computation.pop(),
            D => stacks.derelict(*link),
            ENTER => stacks.enter(),
            DOOR => stacks.door(),
            C => stacks.contract(*link),
            BACK_D => stacks.undo_derelict(),
            BACK_DOOR => stacks.undo_door(),
            _ => {}
        }
        (*link, *doors, self.direction) = match chosen.rule {
            APP => (ahead.link(Port::Function), 0, Up),
            D => (ahead.link(Port::Derelict), 0, Up),
            ENTER => (ahead.link(Port::Inside), 0, Up),
            LAM => (ahead.link(Port::Body), 0, Up),
            DOOR => (*link, *doors + 1, Up),
            C => (ahead.link(Port::Shared), 0, Up),
            VAR_LAM => (ahead.link(Port::Inside), 0, Down),
            FUN_ARG => (behind.link(Port::Argument), 0, Up),
            LEAVE => (stacks.leave(surroundings.input(behind)), 0, Down),
            LAM_VAR => (ahead.link(Port::Shared), 0, Down),
            ARG_FUN => (behind.link(Port::Function), 0, Up),
            BACK_APP => (surroundings.input(behind), 0, Down),
            BACK_LAM => (behind.link(Port::Inside), 0, Down),
            BACK_D => (behind.link(Port::Function), 0, Down),
            BACK_DOOR => (*link, *doors - 1, Down),
            _ => {
                let input = stacks.undo_contract();
                (input, surroundings.doors(input, behind), Down)
            }
        };
        Ok(())
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        (self.graph.len() + self.computation.len() + self.stacks.size()) as u64
    }
}
