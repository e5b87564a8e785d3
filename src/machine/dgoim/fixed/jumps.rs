//! The jumping machine. Its stacks hold links to jump back to, each with an environment.
//!
//! Environments are shared and their entries are counted, so the size is exactly what is live.

use super::super::Direction::{Down, Up};
use super::super::graph::{Kind, Link, Port};
use super::super::pool::{Pool, Slot};
use super::{BoxStacks, Fixed, Request};
use crate::machine::store::Pages;
use crate::machine::{Rule, RuleId, TooBig, transitions};

transitions! {
    /// A jump always lands on the function link of an application, so the token retraces no step.
    pub(in crate::machine::dgoim) enum JumpRule { App, D, Enter, Lam, Door, C, VarLam, FunArg, Jump }

    for m: Fixed<Jumps>, match m.direction, {
        Up => {
            App = Rule::plain("app", "↑ into @, S ↦ ↑ its function, @:S"),
            when (let Kind::Application = m.ahead()) => {
                m.computation.push(Request::Apply);
                m.pass(Port::Function, Up);
            }

            D = Rule::plain("D", "↑ into D by link e, B, E ↦ ↑ out of D, (e,E):B, E"),
            when (let Kind::Dereliction = m.ahead()) => {
                let environment = m.stacks.share(m.stacks.environment);
                m.stacks.push_box(Return { link: m.link, environment });
                m.pass(Port::Derelict, Up);
            }

            Enter = Rule::plain("enter", "↑ into !, X:B, E ↦ ↑ inside, B, X:E"),
            when (let Kind::Door = m.ahead()) if m.computation.len() > 0 => {
                let top = m.stacks.pop_box();
                m.stacks.push_environment(top);
                m.pass(Port::Inside, Up);
            }

            Lam = Rule::landmark("lam", "↑ into λ, @:S ↦ ↑ its body, S"),
            when (let Kind::Lambda = m.ahead()) if m.is_applied() => {
                m.computation.pop();
                m.pass(Port::Body, Up);
            }

            Door = Rule::plain("door", "↑ into ?, X:E ↦ ↑ outside, E"),
            when (let Kind::Contraction = m.ahead()) if m.faces_door() => {
                m.stacks.set_environment(m.stacks.top_entry().rest);
                m.doors += 1;
            }

            C = Rule::plain("C", "↑ into C ↦ ↑ out of C"),
            when (let Kind::Contraction = m.ahead()) if !m.faces_door() => { m.pass(Port::Shared, Up) }

            VarLam = Rule::plain("varLam", "↑ into λ's variable port, S ↦ ↓ its input, A:S"),
            when (let Kind::Variable = m.ahead()) => {
                m.computation.push(Request::Argument);
                m.pass(Port::Inside, Down);
            }
        }

        Down => {
            FunArg = Rule::plain("funArg", "↓ from @'s function, A:S ↦ ↑ its argument, S"),
            when (let Port::Function = m.link.port()) if !m.is_applied() => {
                m.computation.pop();
                m.pass_back(Port::Argument, Up);
            }

            Jump = Rule::retreat("jump", "↓ into !, (e,E'):E ↦ ↓ link e, E'"),
            when (let Port::Inside = m.link.port()) => {
                let Return { link, environment } = m.stacks.top_entry().top;
                m.stacks.set_environment(environment);
                m.go(link, Down);
            }
        }
    }
}

/// The top entry of a stack E, if it has one.
pub(in crate::machine::dgoim) type Environment = Option<Slot>;

/// `(e, E)`
#[derive(Clone, Copy)]
pub(in crate::machine::dgoim) struct Return {
    pub(in crate::machine::dgoim) link: Link,
    pub(in crate::machine::dgoim) environment: Environment,
}

#[derive(Clone, Copy)]
struct Entry {
    top: Return,
    rest: Environment,
    owners: u32,
    /// The links in the stack from here down, written out.
    links: u64,
}

#[derive(Clone, Default)]
pub(in crate::machine::dgoim) struct Jumps {
    pub(in crate::machine::dgoim) boxes: Pages<Return>,
    pub(in crate::machine::dgoim) environment: Environment,
    entries: Pool<Entry>,
    /// The links in B and in E, written out. Two words hold any sum of the entries' own counts exactly.
    links_in_boxes: u128,
    links_in_environment: u64,
    /// Empty between steps; kept for its capacity.
    releasing: Vec<Slot>,
}

impl Jumps {
    /// Top first.
    pub(in crate::machine::dgoim) fn returns(
        &self,
        environment: Environment,
    ) -> impl Iterator<Item = Return> {
        let slots = std::iter::successors(environment, |&slot| self.entries[slot].rest);
        slots.map(|slot| self.entries[slot].top)
    }

    fn top_entry(&self) -> Entry {
        self.entries[self.environment.expect("E has an entry for each box that the token is in")]
    }

    fn share(&mut self, environment: Environment) -> Environment {
        environment.inspect(|&slot| self.entries[slot].owners += 1)
    }

    fn push_environment(&mut self, top: Return) {
        let links = self.links_of(top).saturating_add(self.links_in_environment);
        self.environment = Some(self.entries.add(Entry { top, rest: self.environment, owners: 1, links }));
        self.links_in_environment = links;
    }

    fn push_box(&mut self, top: Return) {
        self.links_in_boxes += u128::from(self.links_of(top));
        self.boxes.push(top);
    }

    fn pop_box(&mut self) -> Return {
        let top = self.boxes.pop();
        self.links_in_boxes -= u128::from(self.links_of(top));
        top
    }

    fn links(&self, environment: Environment) -> u64 {
        environment.map_or(0, |slot| self.entries[slot].links)
    }

    fn links_of(&self, entry: Return) -> u64 {
        self.links(entry.environment).saturating_add(1)
    }

    fn set_environment(&mut self, environment: Environment) {
        let environment = self.share(environment);
        self.links_in_environment = self.links(environment);
        self.releasing.extend(std::mem::replace(&mut self.environment, environment));
        while let Some(slot) = self.releasing.pop() {
            self.entries[slot].owners -= 1;
            if self.entries[slot].owners == 0 {
                let Entry { top, rest, .. } = self.entries.remove(slot);
                self.releasing.extend(top.environment);
                self.releasing.extend(rest);
            }
        }
    }
}

impl BoxStacks for Jumps {
    const SHARES: bool = true;

    fn rules() -> &'static [Rule] {
        JumpRule::table()
    }

    #[inline(always)]
    fn next_rule(machine: &Fixed<Self>) -> Option<RuleId> {
        JumpRule::next(machine).map(JumpRule::id)
    }

    #[inline(always)]
    fn apply(rule: RuleId, machine: &mut Fixed<Self>) -> Result<(), TooBig> {
        JumpRule::of(rule).apply(machine)
    }

    fn size(&self) -> usize {
        self.boxes.len() + self.entries.len()
    }

    #[inline(always)]
    fn written_size(&self) -> u64 {
        u64::try_from(self.links_in_boxes).unwrap_or(u64::MAX).saturating_add(self.links_in_environment)
    }
}
