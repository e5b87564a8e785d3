//! The passes-only machine. Its stacks hold exponential signatures, and each step can be undone.

use super::super::Direction::{Down, Up};
use super::super::graph::{Kind, Link, Port};
use super::super::pool::{Pool, Slot};
use super::{BoxStacks, Fixed, Request};
use crate::machine::RuleKind::Retreat;
use crate::machine::store::Pages;
use crate::machine::{Rule, RuleId, TooBig, transitions};

transitions! {
    pub(in crate::machine::dgoim) enum PassRule {
        App, D, Enter, Lam, Door, C, VarLam, FunArg, BackEnter, LamVar, ArgFun, BackApp, BackLam, BackD, BackDoor, BackC,
    }

    for m: Fixed<Signatures>, match (m.direction, m.doors), {
        (Up, _) => {
            App = Rule::plain("app", "↑ into @, S ↦ ↑ its function, @:S"),
            when (let Kind::Application = m.ahead()) => {
                m.computation.push(Request::Apply);
                m.pass(Port::Function, Up);
            }

            D = Rule::plain("D", "↑ into D, B ↦ ↑ out of D, ⋆:B"),
            when (let Kind::Dereliction = m.ahead()) => {
                m.stacks.boxes.push(Signature::Star);
                m.pass(Port::Derelict, Up);
            }

            Enter = Rule::plain("enter", "↑ into !, σ:B, E ↦ ↑ inside, B, σ:E"),
            when (let Kind::Door = m.ahead()) if m.computation.len() > 0 => {
                m.stacks.environment.push(m.stacks.boxes.pop());
                m.pass(Port::Inside, Up);
            }

            Lam = Rule::landmark("lam", "↑ into λ, @:S ↦ ↑ its body, S"),
            when (let Kind::Lambda = m.ahead()) if m.is_applied() => {
                m.computation.pop();
                m.pass(Port::Body, Up);
            }

            LamVar = Rule::plain("lamVar", "↑ into λ, A:S ↦ ↓ its variable port, S"),
            when (let Kind::Lambda = m.ahead()) if !m.is_applied() => {
                m.computation.pop();
                m.pass(Port::Shared, Down);
            }

            Door = Rule::plain("door", "↑ into ?, σ:B, σ':E ↦ ↑ outside, ⟨σ,σ'⟩:B, E"),
            when (let Kind::Contraction = m.ahead()) if m.faces_door() => {
                let Signatures { boxes, environment, parts } = &mut m.stacks;
                let pair = Signature::Pair(parts.add(boxes.pop()), parts.add(environment.pop()));
                boxes.push(pair);
                m.doors += 1;
            }

            C = Rule::plain("C", "↑ into C by link e, σ:B ↦ ↑ out of C, (e·σ):B"),
            when (let Kind::Contraction = m.ahead()) if !m.faces_door() => {
                let rest = m.stacks.parts.add(m.stacks.boxes.pop());
                m.stacks.boxes.push(Signature::Use(m.link, rest));
                m.pass(Port::Shared, Up);
            }

            VarLam = Rule::plain("varLam", "↑ into λ's variable port, S ↦ ↓ its input, A:S"),
            when (let Kind::Variable = m.ahead()) => {
                m.computation.push(Request::Argument);
                m.pass(Port::Inside, Down);
            }
        }

        (Down, 1..) => {
            BackDoor = Rule::new("-door", "−door", Retreat, "↓ into ?, ⟨σ,σ'⟩:B, E ↦ ↓ inside, σ:B, σ':E"),
            when (let Some(Signature::Pair(first, second)) = m.stacks.boxes.top()) => {
                m.stacks.boxes.pop();
                m.stacks.boxes.push(m.stacks.parts.remove(first));
                m.stacks.environment.push(m.stacks.parts.remove(second));
                m.doors -= 1;
            }
        }

        (Down, 0) => {
            FunArg = Rule::plain("funArg", "↓ from @'s function, A:S ↦ ↑ its argument, S"),
            when (let Port::Function = m.link.port()) if !m.is_applied() => {
                m.computation.pop();
                m.pass_back(Port::Argument, Up);
            }

            BackApp = Rule::new("-app", "−app", Retreat, "↓ from @'s function, @:S ↦ ↓ its input, S"),
            when (let Port::Function = m.link.port()) if m.is_applied() => {
                m.computation.pop();
                m.go(m.input(), Down);
            }

            ArgFun = Rule::plain("argFun", "↓ from @'s argument, S ↦ ↑ its function, A:S"),
            when (let Port::Argument = m.link.port()) => {
                m.computation.push(Request::Argument);
                m.pass_back(Port::Function, Up);
            }

            BackD = Rule::new("-D", "−D", Retreat, "↓ into D, ⋆:B ↦ ↓ its input, B"),
            when (let Port::Derelict = m.link.port()) => {
                m.stacks.boxes.pop();
                m.pass_back(Port::Function, Down);
            }

            BackEnter = Rule::new("-enter", "−enter", Retreat, "↓ into !, B, σ:E ↦ ↓ outside, σ:B, E"),
            when (let Port::Inside = m.link.port()) => {
                m.stacks.boxes.push(m.stacks.environment.pop());
                m.go(m.input(), Down);
            }

            BackLam = Rule::new("-lam", "−lam", Retreat, "↓ from λ's body, S ↦ ↓ its input, @:S"),
            when (let Port::Body = m.link.port()) => {
                m.computation.push(Request::Apply);
                m.pass_back(Port::Inside, Down);
            }

            BackC = Rule::new("-C", "−C", Retreat, "↓ into C, (e·σ):B ↦ ↓ link e, σ:B"),
            when (let Port::Shared = m.link.port() && let Some(Signature::Use(e, rest)) = m.stacks.boxes.top()) => {
                m.stacks.boxes.pop();
                m.stacks.boxes.push(m.stacks.parts.remove(rest));
                (m.doors, m.link) = (m.surroundings.doors(e, m.link.cell()), e);
            }
        }
    }
}

/// No signature is ever copied, so each part has one owner.
#[derive(Clone, Copy)]
pub(in crate::machine::dgoim) enum Signature {
    /// `⋆`
    Star,
    /// `e·σ`
    Use(Link, Slot),
    /// `⟨σ,σ'⟩`
    Pair(Slot, Slot),
}

#[derive(Clone)]
pub(in crate::machine::dgoim) struct Signatures {
    pub(in crate::machine::dgoim) boxes: Pages<Signature>,
    pub(in crate::machine::dgoim) environment: Pages<Signature>,
    pub(in crate::machine::dgoim) parts: Pool<Signature>,
}

impl Default for Signatures {
    fn default() -> Self {
        let mut boxes: Pages<Signature> = Pages::default();
        boxes.push(Signature::Star);
        Self { boxes, environment: Pages::default(), parts: Pool::default() }
    }
}

impl BoxStacks for Signatures {
    fn rules() -> &'static [Rule] {
        PassRule::table()
    }

    #[inline(always)]
    fn next_rule(machine: &Fixed<Self>) -> Option<RuleId> {
        PassRule::next(machine).map(PassRule::id)
    }

    #[inline(always)]
    fn apply(rule: RuleId, machine: &mut Fixed<Self>) -> Result<(), TooBig> {
        PassRule::of(rule).apply(machine)
    }

    fn size(&self) -> usize {
        self.boxes.len() + self.environment.len() + self.parts.len()
    }
}
