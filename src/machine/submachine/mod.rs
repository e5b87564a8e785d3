//! Muroya's sub-machine semantics, which the rewrites-first DGoIM simulates.
//!
//! A state is a term with explicit substitutions and one window, which moves in search of a redex.
//! β makes a substitution, and a value is copied out of it when the window reaches its variable.

mod state;
#[cfg(test)]
mod tests;
mod view;

use std::ops::ControlFlow;
use std::rc::Rc;

use state::{Code, Core, Holder, SlotId, State, SubstitutionId};

use super::tree::{Form, Position, Serials, Tree};
use super::unfold::{Unfolded, unfold};
use super::{LambdaMachine, Machine, MachineSpec, Move, Rule, StartOptions, Strategy, TooBig, transitions};
use crate::syntax::lambda::Term;

pub(super) fn specs() -> Vec<Rc<dyn MachineSpec>> {
    vec![Rc::new(LambdaMachine {
        name: "submachine",
        summary: "the term semantics that dgoim simulates, with a window",
        strategies: &STRATEGIES,
        refusals: &[],
        takes_depth: false,
        start: |term, settings| Box::new(Submachine::new(term, settings)),
    })]
}

static STRATEGIES: [Strategy; 3] = [
    Strategy::new("need", "call by need: an argument is evaluated once, if used"),
    Strategy::new("cbv", "call by value, the function first"),
    Strategy::new("rcbv", "call by value, the argument first"),
];

transitions! {
    /// They are named by the thesis's equation numbers.
    enum WindowRule {
        NeedFunction, NeedBeta, CbvFunction, CbvArgument, CbvBeta, RcbvArgument, RcbvFunction, RcbvBeta, Demand, Copy,
    }

    for m: Submachine, match m.tree[m.state.code(m.window).at].form, {
        Form::Application => {
            NeedFunction = Rule::plain("2.1", "⟦t u⟧ ↦ ⟦t⟧ u"),
            when (let Order::Need = m.order) => { m.window = m.split().0 }

            CbvFunction = Rule::plain("2.3", "⟦t u⟧ ↦ ⟦t⟧ u"),
            when (let Order::LeftToRight = m.order) => { m.window = m.split().0 }

            RcbvArgument = Rule::plain("2.6", "⟦t u⟧ ↦ t ⟦u⟧"),
            when (let Order::RightToLeft = m.order) => { m.window = m.split().1 }
        }

        Form::Abstraction => {
            NeedBeta = Rule::reduction("2.2", "A⟨⟦λx.t⟧⟩ u ↦ A⟨⟦t⟧[x←u]⟩"),
            when (let (Holder::Function(_), Order::Need) = (m.holder(), m.order)) => { m.window = m.beta() }

            CbvArgument = Rule::plain("2.4", "A⟨⟦λx.t⟧⟩ u ↦ A⟨λx.t⟩ ⟦u⟧"),
            when (let (Holder::Function(_), Order::LeftToRight) = (m.holder(), m.order)) => { m.window = m.application().2 }

            CbvBeta = Rule::reduction("2.5", "A⟨λx.t⟩ A'⟨⟦v⟧⟩ ↦ A⟨⟦t⟧[x←A'⟨v⟩]⟩"),
            when (let (Holder::Argument(_), Order::LeftToRight) = (m.holder(), m.order)) => { m.window = m.beta() }

            RcbvFunction = Rule::plain("2.7", "t A'⟨⟦v⟧⟩ ↦ ⟦t⟧ A'⟨v⟩"),
            when (let (Holder::Argument(_), Order::RightToLeft) = (m.holder(), m.order)) => { m.window = m.application().1 }

            RcbvBeta = Rule::reduction("2.8", "A⟨⟦λx.t⟧⟩ A'⟨v⟩ ↦ A⟨⟦t⟧[x←A'⟨v⟩]⟩"),
            when (let (Holder::Function(_), Order::RightToLeft) = (m.holder(), m.order)) => { m.window = m.beta() }

            Copy = Rule::plain("2.10", "E⟨x⟩[x←A⟨⟦v⟧⟩] ↦ A⟨E⟨⟦v⟧⟩[x←v]⟩"),
            when (let Holder::Content(_) = m.holder()) => { m.window = m.state.copy_out(m.window) }
        }

        Form::LambdaVariable => {
            Demand = Rule::plain("2.9", "E⟨⟦x⟧⟩[x←A⟨u⟩] ↦ E⟨x⟩[x←A⟨⟦u⟧⟩]"),
            always => { m.window = m.state.demand(m.demanded(), m.window) }
        }

        Form::FreeVariable | Form::Substitution | Form::SubstitutedVariable => {}
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Need,
    LeftToRight,
    RightToLeft,
}

#[derive(Clone)]
struct Submachine {
    tree: Rc<Tree>,
    order: Order,
    state: State,
    /// The window is around this slot's core, which is always code.
    window: SlotId,
    serials: Serials,
}

impl Submachine {
    fn new(term: &Term, settings: &StartOptions) -> Self {
        let order = match settings.strategy.as_deref() {
            Some("cbv") => Order::LeftToRight,
            Some("rcbv") => Order::RightToLeft,
            _ => Order::Need,
        };
        let tree = Rc::new(Tree::without_substitutions(term));
        Self {
            tree,
            order,
            state: State::new(Position::ROOT),
            window: SlotId::ROOT,
            serials: Serials::default(),
        }
    }

    /// What the window's subterm is part of.
    fn holder(&self) -> Holder {
        self.state.holder(self.window)
    }

    /// The slot of the application that the window is a side of, and its two sides.
    fn application(&self) -> (SlotId, SlotId, SlotId) {
        if let Holder::Function(slot) | Holder::Argument(slot) = self.state.holder(self.window)
            && let Core::Application(function, argument) = self.state.core(slot)
        {
            return (slot, function, argument);
        }
        unreachable!("the rule is offered only on a side of an application")
    }

    /// Gives each side of the application in the window a slot.
    fn split(&mut self) -> (SlotId, SlotId) {
        let at = self.state.code(self.window).at;
        self.state.split(self.window, at.first_child(), self.tree[at].link)
    }

    fn beta(&mut self) -> SlotId {
        let (slot, function, argument) = self.application();
        let serial = self.serials.next(self.state.code(function).at, &self.tree);
        self.state.contract(slot, function, argument, serial);
        slot
    }

    fn unfold(&self, max_size: u64) -> Result<Term, TooBig> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Part {
            Slot(SlotId),
            Code(Code),
        }
        unfold(self.tree.symbols(), Part::Slot(SlotId::ROOT), max_size, |part: Part| match part {
            Part::Slot(slot) => match self.state.core(slot) {
                Core::Application(function, argument) => {
                    Unfolded::Application(Part::Slot(function), Part::Slot(argument))
                }
                Core::Code(code) => Unfolded::Same(Part::Code(code)),
            },
            Part::Code(code) => {
                let content = |found| Unfolded::Same(Part::Slot(self.state.substitution(found).content));
                let outer = |binder: Position| self.state.look_up(code.scope, binder).map(content);
                self.tree.unfolded(code.at, |at| Part::Code(Code { at, ..code }), outer)
            }
        })
    }

    /// The substitution for the variable in the window.
    fn demanded(&self) -> SubstitutionId {
        let Code { at, scope } = self.state.code(self.window);
        self.state.look_up(scope, self.tree[at].link).expect("the window is never under a λ")
    }
}

impl Machine for Submachine {
    fn offer(&self, take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        WindowRule::next(self).map(Move::from).map_or(ControlFlow::Continue(()), take)
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        WindowRule::of(chosen.rule).apply(self)
    }

    fn size(&self) -> u64 {
        self.tree.size() + self.state.size()
    }
}
