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

use crate::machine::RuleKind::{Landmark, Plain, Retreat};
use crate::machine::tree::{Branch, Form, Position, Tree};
use crate::machine::{Depth, Machine, Move, Rule, RuleId, TooBig};
use crate::syntax::lambda::Term;

const DOT1: RuleId = RuleId(0);
const DOT2: RuleId = RuleId(1);
const VAR: RuleId = RuleId(2);
const BT2: RuleId = RuleId(3);
const DOT3: RuleId = RuleId(4);
const DOT4: RuleId = RuleId(5);
const ARG: RuleId = RuleId(6);
const BT1: RuleId = RuleId(7);
const ES: RuleId = RuleId(8);
const ES2: RuleId = RuleId(9);
const VAR2: RuleId = RuleId(10);
const VAR3: RuleId = RuleId(11);

/// A state is written `direction term, log, tape`, with the token's position in `⟦ ⟧`.
/// `D` is the context between a binder and its variable, n levels deep.
static RULES: [Rule; 12] = [
    Rule::new("dot1", "•1", Plain, "↓ ⟦u t⟧, L, T ↦ ↓ ⟦u⟧ t, L, •·T"),
    Rule::new("dot2", "•2", Plain, "↓ ⟦λx.t⟧, L, •·T ↦ ↓ λx.⟦t⟧, L, T"),
    Rule::new("var", "var", Plain, "↓ λx.D⟦x⟧, Lₙ·L, T ↦ ↑ ⟦λx.D⟨x⟩⟧, L, (x,Lₙ)·T"),
    Rule::new("bt2", "bt2", Retreat, "↓ ⟦λx.D⟨x⟩⟧, L, (x,Lₙ)·T ↦ ↑ λx.D⟦x⟧, Lₙ·L, T"),
    Rule::new("dot3", "•3", Plain, "↑ ⟦u⟧ t, L, •·T ↦ ↑ ⟦u t⟧, L, T"),
    Rule::new("dot4", "•4", Plain, "↑ λx.⟦t⟧, L, T ↦ ↑ ⟦λx.t⟧, L, •·T"),
    Rule::new("arg", "arg", Landmark, "↑ ⟦u⟧ t, L, l·T ↦ ↓ u ⟦t⟧, l·L, T"),
    Rule::new("bt1", "bt1", Retreat, "↑ u ⟦t⟧, l·L, T ↦ ↓ ⟦u⟧ t, L, l·T"),
    Rule::new("es", "es", Plain, "↓ ⟦t[x←u]⟧, L, T ↦ ↓ ⟦t⟧[x←u], L, T"),
    Rule::new("es2", "es2", Plain, "↑ ⟦t⟧[x←u], L, T ↦ ↑ ⟦t[x←u]⟧, L, T"),
    Rule::new("var2", "var2", Landmark, "↓ D⟦x⟧[x←u], Lₙ·L, T ↦ ↓ D⟨x⟩[x←⟦u⟧], (x,Lₙ)·L, T"),
    Rule::new("var3", "var3", Plain, "↑ D⟨x⟩[x←⟦u⟧], (x,Lₙ)·L, T ↦ ↑ D⟦x⟧[x←u], Lₙ·L, T"),
];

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
}

impl Iam {
    pub(super) fn new(term: &Term, depth: Depth) -> Self {
        let deepens = depth == Depth::Auto;
        let depth: u64 = if let Depth::Fixed(depth) = depth { depth.into() } else { 0 };
        let tree = Rc::new(Tree::new(term));
        Self { tree, position: Position::ROOT, direction: Down, stacks: Stacks::new(depth), depth, deepens }
    }

    #[inline(always)]
    fn next_move(&self) -> Option<Move> {
        let (site, has_dot) = (&self.tree[self.position], self.stacks.dots > 0);
        let rule = match self.direction {
            Down => match site.form {
                Form::Application => DOT1,
                Form::Abstraction if has_dot => DOT2,
                Form::Abstraction if self.stacks.questions > 0 => BT2,
                Form::Abstraction => return self.deepens.then(|| self.restarting_move()),
                Form::Substitution => ES,
                Form::LambdaVariable => VAR,
                Form::SubstitutedVariable => VAR2,
                Form::FreeVariable => return None,
            },
            Up => match site.branch {
                Branch::Function if has_dot => DOT3,
                Branch::Function => ARG,
                Branch::Argument => BT1,
                Branch::LambdaBody => DOT4,
                Branch::SubstitutionBody => ES2,
                Branch::Content => VAR3,
                Branch::Root => return None,
            },
        };
        Some(Move::by(rule))
    }

    /// The root is no variable, for a λ was found, and the new tape has a • for it if it is a λ.
    #[cold]
    fn restarting_move(&self) -> Move {
        let rule = match self.tree[Position::ROOT].form {
            Form::Application => DOT1,
            Form::Abstraction => DOT2,
            _ => ES,
        };
        Move { rule, site: RESTART }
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
        let (tree, stacks, here) = (&*self.tree, &mut self.stacks, self.position);
        let site = &tree[here];
        (self.position, self.direction) = match chosen.rule {
            DOT1 => {
                stacks.dots += 1;
                (here.first_child(), Down)
            }
            DOT2 => {
                stacks.dots -= 1;
                (here.first_child(), Down)
            }
            VAR => {
                let logged = stacks.split_log(here, tree);
                stacks.push_tape(logged);
                (site.link, Up)
            }
            BT2 => {
                let logged = stacks.pop_tape();
                stacks.join_log(logged);
                (logged.occurrence, Up)
            }
            DOT3 => {
                stacks.dots -= 1;
                (site.parent, Up)
            }
            DOT4 => {
                stacks.dots += 1;
                (site.parent, Up)
            }
            ARG => {
                let logged = stacks.pop_tape();
                stacks.push_log(logged);
                (tree[site.parent].link, Down)
            }
            BT1 => {
                let logged = stacks.pop_log();
                stacks.push_tape(logged);
                (site.parent.first_child(), Down)
            }
            ES => (here.first_child(), Down),
            ES2 => (site.parent, Up),
            VAR2 => {
                let logged = stacks.split_log(here, tree);
                stacks.push_log(logged);
                (tree[site.link].link, Down)
            }
            VAR3 => {
                let logged = stacks.pop_log();
                stacks.join_log(logged);
                (logged.occurrence, Up)
            }
            _ => unreachable!("there are twelve rules"),
        };
        Ok(())
    }

    fn size(&self) -> u64 {
        self.tree.size() + self.stacks.logged
    }
}
