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

use super::RuleKind::{Plain, Reduction};
use super::tree::{Form, Position, Serials, Tree, Unfolded};
use super::{Blueprint, LambdaMachine, Machine, Move, Rule, RuleId, Settings, Strategy, TooBig};
use crate::syntax::lambda::Term;

pub(super) fn blueprints() -> Vec<Rc<dyn Blueprint>> {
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

const NEED_FUNCTION: RuleId = RuleId(0);
const NEED_BETA: RuleId = RuleId(1);
const CBV_FUNCTION: RuleId = RuleId(2);
const CBV_ARGUMENT: RuleId = RuleId(3);
const CBV_BETA: RuleId = RuleId(4);
const RCBV_ARGUMENT: RuleId = RuleId(5);
const RCBV_FUNCTION: RuleId = RuleId(6);
const RCBV_BETA: RuleId = RuleId(7);
const DEMAND: RuleId = RuleId(8);
const COPY: RuleId = RuleId(9);

/// Named by the thesis's equation numbers.
static RULES: [Rule; 10] = [
    Rule::new("2.1", "2.1", Plain, "⟦t u⟧ ↦ ⟦t⟧ u"),
    Rule::new("2.2", "2.2", Reduction, "A⟨⟦λx.t⟧⟩ u ↦ A⟨⟦t⟧[x←u]⟩"),
    Rule::new("2.3", "2.3", Plain, "⟦t u⟧ ↦ ⟦t⟧ u"),
    Rule::new("2.4", "2.4", Plain, "A⟨⟦λx.t⟧⟩ u ↦ A⟨λx.t⟩ ⟦u⟧"),
    Rule::new("2.5", "2.5", Reduction, "A⟨λx.t⟩ A'⟨⟦v⟧⟩ ↦ A⟨⟦t⟧[x←A'⟨v⟩]⟩"),
    Rule::new("2.6", "2.6", Plain, "⟦t u⟧ ↦ t ⟦u⟧"),
    Rule::new("2.7", "2.7", Plain, "t A'⟨⟦v⟧⟩ ↦ ⟦t⟧ A'⟨v⟩"),
    Rule::new("2.8", "2.8", Reduction, "A⟨⟦λx.t⟧⟩ A'⟨v⟩ ↦ A⟨⟦t⟧[x←A'⟨v⟩]⟩"),
    Rule::new("2.9", "2.9", Plain, "E⟨⟦x⟧⟩[x←A⟨u⟩] ↦ E⟨x⟩[x←A⟨⟦u⟧⟩]"),
    Rule::new("2.10", "2.10", Plain, "E⟨x⟩[x←A⟨⟦v⟧⟩] ↦ A⟨E⟨⟦v⟧⟩[x←v]⟩"),
];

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
    fn new(term: &Term, settings: &Settings) -> Self {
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

    fn next_rule(&self) -> Option<RuleId> {
        use Order::{LeftToRight, Need, RightToLeft};
        let form = self.tree[self.state.code(self.window).at].form;
        Some(match (form, self.state.holder(self.window), self.order) {
            (Form::Application, _, Need) => NEED_FUNCTION,
            (Form::Application, _, LeftToRight) => CBV_FUNCTION,
            (Form::Application, _, RightToLeft) => RCBV_ARGUMENT,
            (Form::Abstraction, Holder::Function(_), Need) => NEED_BETA,
            (Form::Abstraction, Holder::Function(_), LeftToRight) => CBV_ARGUMENT,
            (Form::Abstraction, Holder::Function(_), RightToLeft) => RCBV_BETA,
            (Form::Abstraction, Holder::Argument(_), RightToLeft) => RCBV_FUNCTION,
            (Form::Abstraction, Holder::Argument(_), _) => CBV_BETA,
            (Form::Abstraction, Holder::Content(_), _) => COPY,
            (Form::LambdaVariable, ..) => DEMAND,
            _ => return None,
        })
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

    /// When the run is done no application is being evaluated, so every core is code.
    fn unfold(&self, max_size: u64) -> Result<Term, TooBig> {
        self.tree.unfold(self.state.code(self.window), max_size, |code: Code| {
            let content = |found| Unfolded::Same(self.state.code(self.state.substitution(found).content));
            let outer = |binder: Position| self.state.look_up(code.scope, binder).map(content);
            self.tree.unfolded(code.at, |at| Code { at, ..code }, outer)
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
        self.next_rule().map(Move::by).map_or(ControlFlow::Continue(()), take)
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        self.window = match chosen.rule {
            NEED_FUNCTION | CBV_FUNCTION => self.split().0,  // 2.1, 2.3
            RCBV_ARGUMENT => self.split().1,                 // 2.6
            CBV_ARGUMENT => self.application().2,            // 2.4
            RCBV_FUNCTION => self.application().1,           // 2.7
            NEED_BETA | CBV_BETA | RCBV_BETA => self.beta(), // 2.2, 2.5, 2.8
            DEMAND => self.state.demand(self.demanded(), self.window), // 2.9
            COPY => self.state.copy_out(self.window),        // 2.10
            _ => unreachable!("there are ten rules"),
        };
        Ok(())
    }

    fn size(&self) -> u64 {
        self.tree.size() + self.state.size()
    }
}
