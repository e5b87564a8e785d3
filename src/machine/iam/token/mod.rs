//! The λ-IAM. The term never changes: a state is a position in it, a direction, a log and a tape.
//!
//! Going down, the token looks for a head variable. Going up, it looks for the argument that would
//! replace that variable. The log says, for each argument around the token, on behalf of which
//! variable occurrence it was entered. The tape holds the questions that are still open.

mod ending;
mod notation;
mod stacks;
#[cfg(test)]
mod tests;
mod view;

use std::ops::ControlFlow;
use std::rc::Rc;

use stacks::Stacks;

use crate::machine::RuleKind::Plain;
use crate::machine::tree::{Branch, Form, Position, Site, Tree};
use crate::machine::{Depth, Machine, Measures, Move, Rule, TooBig, transitions};
use crate::syntax::lambda::Term;

transitions! {
    /// A state is written `direction term, log, tape`, with the token's position in `⟦ ⟧`.
    /// `D` is the context between a binder and its variable, n levels deep.
    enum IamRule { Dot1, Dot2, Var, Bt2, Dot3, Dot4, Arg, Bt1, Es, Es2, Var2, Var3 }

    for m: Iam, match m.direction, {
        Down => {
            Dot1 = Rule::new("dot1", "•1", Plain, "↓ ⟦u t⟧, L, T ↦ ↓ ⟦u⟧ t, L, •·T"),
            when (let Form::Application = m.site().form) => {
                m.stacks.dots += 1;
                m.go(m.position.first_child(), Down);
            }

            Dot2 = Rule::new("dot2", "•2", Plain, "↓ ⟦λx.t⟧, L, •·T ↦ ↓ λx.⟦t⟧, L, T"),
            when (let Form::Abstraction = m.site().form) if m.stacks.dots > 0 => {
                m.stacks.dots -= 1;
                m.go(m.position.first_child(), Down);
            }

            Var = Rule::plain("var", "↓ λx.D⟦x⟧, Lₙ·L, T ↦ ↑ ⟦λx.D⟨x⟩⟧, L, (x,Lₙ)·T"),
            when (let Site { form: Form::LambdaVariable, link: binder, .. } = m.site()) => {
                let logged = m.stacks.split_log(m.position, &m.tree);
                m.stacks.push_tape(logged);
                m.go(binder, Up);
            }

            Bt2 = Rule::retreat("bt2", "↓ ⟦λx.D⟨x⟩⟧, L, (x,Lₙ)·T ↦ ↑ λx.D⟦x⟧, Lₙ·L, T"),
            when (let Form::Abstraction = m.site().form) if m.stacks.dots == 0 && m.stacks.questions > 0 => {
                let logged = m.stacks.pop_tape();
                m.stacks.join_log(logged);
                m.go(logged.occurrence, Up);
            }

            Es = Rule::plain("es", "↓ ⟦t[x←u]⟧, L, T ↦ ↓ ⟦t⟧[x←u], L, T"),
            when (let Form::Substitution = m.site().form) => { m.go(m.position.first_child(), Down) }

            Var2 = Rule::landmark("var2", "↓ D⟦x⟧[x←u], Lₙ·L, T ↦ ↓ D⟨x⟩[x←⟦u⟧], (x,Lₙ)·L, T"),
            when (let Site { form: Form::SubstitutedVariable, link: binder, .. } = m.site()) => {
                let logged = m.stacks.split_log(m.position, &m.tree);
                m.stacks.push_log(logged);
                m.go(m.tree[binder].link, Down);
            }
        }

        Up => {
            Dot3 = Rule::new("dot3", "•3", Plain, "↑ ⟦u⟧ t, L, •·T ↦ ↑ ⟦u t⟧, L, T"),
            when (let Site { branch: Branch::Function, parent, .. } = m.site()) if m.stacks.dots > 0 => {
                m.stacks.dots -= 1;
                m.go(parent, Up);
            }

            Dot4 = Rule::new("dot4", "•4", Plain, "↑ λx.⟦t⟧, L, T ↦ ↑ ⟦λx.t⟧, L, •·T"),
            when (let Site { branch: Branch::LambdaBody, parent, .. } = m.site()) => {
                m.stacks.dots += 1;
                m.go(parent, Up);
            }

            Arg = Rule::landmark("arg", "↑ ⟦u⟧ t, L, l·T ↦ ↓ u ⟦t⟧, l·L, T"),
            when (let Site { branch: Branch::Function, parent, .. } = m.site()) if m.stacks.dots == 0 => {
                let logged = m.stacks.pop_tape();
                m.stacks.push_log(logged);
                m.go(m.tree[parent].link, Down);
            }

            Bt1 = Rule::retreat("bt1", "↑ u ⟦t⟧, l·L, T ↦ ↓ ⟦u⟧ t, L, l·T"),
            when (let Site { branch: Branch::Argument, parent, .. } = m.site()) => {
                let logged = m.stacks.pop_log();
                m.stacks.push_tape(logged);
                m.go(parent.first_child(), Down);
            }

            Es2 = Rule::plain("es2", "↑ ⟦t⟧[x←u], L, T ↦ ↑ ⟦t[x←u]⟧, L, T"),
            when (let Site { branch: Branch::SubstitutionBody, parent, .. } = m.site()) => { m.go(parent, Up) }

            Var3 = Rule::plain("var3", "↑ D⟨x⟩[x←⟦u⟧], (x,Lₙ)·L, T ↦ ↑ D⟦x⟧[x←u], Lₙ·L, T"),
            when (let Branch::Content = m.site().branch) => {
                let logged = m.stacks.pop_log();
                m.stacks.join_log(logged);
                m.go(logged.occurrence, Up);
            }
        }
    }
}

/// The site of a move that is the first at the next depth. Starting again is not a step of its own.
const RESTART: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Down,
    Up,
}

use Direction::{Down, Up};

#[derive(Clone)]
pub(super) struct Iam {
    tree: Rc<Tree>,
    position: Position,
    direction: Direction,
    stacks: Stacks,
    /// The number of • that this run started with.
    depth: u64,
    /// Whether to start again one deeper when the answer is an abstraction.
    deepens: bool,
    /// The direction has been turned round, so the run leads back to its start. No rule looks at this.
    is_flipped: bool,
}

impl Iam {
    pub(super) fn new(term: &Term, depth: Depth) -> Self {
        let deepens = depth == Depth::Auto;
        let depth: u64 = if let Depth::Fixed(depth) = depth { depth.into() } else { 0 };
        let tree = Rc::new(Tree::new(term));
        Self {
            tree,
            position: Position::ROOT,
            direction: Down,
            stacks: Stacks::new(depth),
            depth,
            deepens,
            is_flipped: false,
        }
    }

    #[inline(always)]
    fn site(&self) -> Site {
        self.tree[self.position]
    }

    #[inline(always)]
    fn go(&mut self, position: Position, direction: Direction) {
        (self.position, self.direction) = (position, direction);
    }

    #[inline(always)]
    fn next_move(&self) -> Option<Move> {
        IamRule::next(self).map(Move::from).or_else(|| self.restarting_move())
    }

    /// The root is no variable, for a λ was found, and the new tape has a • for it if it is a λ.
    #[cold]
    fn restarting_move(&self) -> Option<Move> {
        let rule = match self.tree[Position::ROOT].form {
            Form::Application => IamRule::Dot1,
            Form::Abstraction => IamRule::Dot2,
            _ => IamRule::Es,
        };
        let found_lambda = self.direction == Down && self.site().form == Form::Abstraction;
        (self.deepens && found_lambda).then_some(Move { rule: rule.id(), site: RESTART })
    }

    #[cold]
    fn restart(&mut self) {
        self.depth += 1;
        self.position = Position::ROOT;
        self.stacks.reset(self.depth);
    }
}

impl Machine for Iam {
    #[inline(always)]
    fn offer(&self, take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        self.next_move().map_or(ControlFlow::Continue(()), take)
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        if chosen.site == RESTART {
            self.restart();
        }
        IamRule::of(chosen.rule).apply(self)
    }

    fn size(&self) -> u64 {
        self.tree.size() + self.stacks.logged
    }

    const MEASURES: &[&str] = &["term", "token"];
    const MEASURES_FOLLOW_SIZE: bool = true;

    #[inline(always)]
    fn measures(&self) -> Measures {
        [self.tree.size(), self.stacks.logged, 0]
    }
}
