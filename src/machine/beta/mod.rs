//! Plain reduction: the calculus that the other machines implement.
//!
//! The state is a term. There is one move for each redex that the strategy allows, in the order of the
//! text, and a move's site is its place in that order.

mod strategy;
mod terms;
#[cfg(test)]
mod tests;
mod view;
mod zipper;

use std::ops::ControlFlow;
use std::rc::Rc;

use strategy::{Law, Places};
use terms::{Kind, Terms};
use zipper::Zipper;

use super::store::Ref;
use super::{
    DynMachine, Machine, MachineFactory, MachineSpec, Move, Rule, StartOptions, Strategy, StrategyError,
    TooBig, rules,
};
use crate::syntax::lambda::{self, Layer, Term};
use crate::syntax::{Diagnostic, Document, Reading, Source};

rules! {
    enum BetaRule {
        Beta = Rule::new("beta", "β", super::RuleKind::Reduction, "(λx. t) s → t{s/x}"),
        Eta = Rule::new("eta", "η", super::RuleKind::Reduction, "λx. t x → t  if x is not free in t"),
    }
}

/// How many earlier terms the Sequence pane can show.
const REMEMBERED: usize = 64;

pub(super) struct Spec;

impl MachineSpec for Spec {
    fn name(&self) -> &str {
        "beta"
    }

    fn summary(&self) -> &str {
        "plain reduction: pick a redex, and see its result"
    }

    fn language(&self) -> &str {
        "lambda"
    }

    fn strategies(&self) -> Vec<Strategy> {
        strategy::named()
    }

    fn own_strategy(&self, text: &str) -> Option<Result<String, StrategyError>> {
        let parsed = strategy::parse(text).map(|(_, spelt)| spelt);
        // A lone word is more likely a misspelt name.
        (parsed.is_ok() || !text.chars().all(char::is_alphanumeric)).then_some(parsed)
    }

    fn is_preference(&self, _: &str) -> bool {
        false
    }

    fn read(&self, source: &Source, reading: &Reading) -> Result<Document<MachineFactory>, Diagnostic> {
        Ok(lambda::read(source, reading)?.map(|term| {
            Rc::new(move |options: &StartOptions| {
                start(&term, options.strategy.as_deref().unwrap_or("full"), options.eta, options.max_size)
            }) as MachineFactory
        }))
    }
}

/// `strategy` is a name, or an expression that has been checked. η is offered only if it allows every redex.
pub(crate) fn start(term: &Term, strategy: &str, eta: bool, max_size: u64) -> Box<dyn DynMachine> {
    let law = Law::of(strategy);
    let (mut terms, root) = Terms::of(term, law, eta && law.is_full(), max_size);
    let first = Zipper::at_root(root).down_to(&mut terms, 0);
    Box::new(Beta {
        terms,
        first,
        contractum: Ref::NIL,
        earlier: [Zipper::at_root(Ref::NIL); REMEMBERED],
        steps: 0,
    })
}

#[derive(Clone)]
struct Beta {
    terms: Terms,
    /// The term, open at its first allowed redex, or at its root if it has none.
    first: Zipper,
    /// What the last step made.
    contractum: Ref,
    /// The latest terms, each open at the redex that was contracted, by step number modulo the length.
    earlier: [Zipper; REMEMBERED],
    steps: u64,
}

fn contract(terms: &mut Terms, redex: Ref) -> Result<Ref, TooBig> {
    let result = match terms.layer(redex) {
        // (λx. t) s → t{s/x}
        Layer::App(function, argument) => terms.substitute(terms[function].left, argument)?,
        // λx. t x → t. Nothing in t is x, so the substitution only takes its binder away.
        _ => terms.substitute(terms[terms[redex].left].left, Ref::NIL)?,
    };
    // A cell of its own tells this occurrence from any other, on screen.
    Ok(terms.heap.add(terms[result]))
}

impl Machine for Beta {
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        if !self.terms.has_eta {
            return (0..self.first.redexes(&self.terms))
                .try_for_each(|site| take(Move { rule: BetaRule::Beta.id(), site }));
        }
        // With η each step rebuilds the whole way to the root, so the outermost frame has the current term.
        let frames = std::iter::successors(Some(self.first.context), |frame| Some(self.terms[*frame].right));
        let root = frames
            .take_while(|frame| *frame != Ref::NIL)
            .last()
            .map_or(self.first.focus, |frame| self.terms[frame].left);
        let (mut pending, mut site): (Vec<Ref>, u32) = (vec![root], 0);
        while let Some(node) = pending.pop().map(|term| self.terms[term]) {
            if node.allowed.contains(Places::HERE) {
                take(Move {
                    rule: if node.kind == Kind::Lam { BetaRule::Eta } else { BetaRule::Beta }.id(),
                    site,
                })?;
                site += 1;
            }
            pending
                .extend([node.right, node.left].into_iter().filter(|child| self.terms[*child].redexes > 0));
        }
        ControlFlow::Continue(())
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let terms = &mut self.terms;
        let redex = self.first.seek(terms, chosen.site);
        self.contractum = contract(terms, redex.focus)?;
        self.earlier[self.steps as usize % REMEMBERED] = redex;
        self.steps += 1;
        // After the first β-redex, the next one is in the nearest term around it that has any.
        let is_local = chosen.site == 0 && !terms.has_eta;
        let contracted = Zipper { focus: self.contractum, ..redex };
        let parent = contracted.up(terms).unwrap_or(contracted);
        self.first = parent.up_while(terms, |node| !is_local || node.redexes == 0).down_to(terms, 0);
        Ok(())
    }

    fn make_room(&mut self) -> Result<(), TooBig> {
        if !self.terms.heap.is_due() {
            return Ok(());
        }
        let zippers = self.earlier.iter_mut().chain([&mut self.first]);
        self.terms.collect(
            zippers.flat_map(|zipper| [&mut zipper.focus, &mut zipper.context]).chain([&mut self.contractum]),
        )
    }

    fn size(&self) -> u64 {
        self.first.size(&self.terms)
    }
}
