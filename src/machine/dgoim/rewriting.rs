//! The rewrites-first DGoIM. Its state is a graph and a token, which has a link, a direction, a
//! rewrite flag, a computation stack S and a box stack B.
//!
//! Pushes and pops on S and B nest within each other, so the two are kept interleaved in one trail.
//! Each entry also holds the link at which it was pushed: the trail is the way back to the root.

use std::ops::ControlFlow;

use super::Direction;
use super::graph::{CellId, Graph, Kind, Link, Node, Port, Substitutions};
use crate::machine::store::Pages;
use crate::machine::{Machine, Move, RuleId, TooBig};
use crate::syntax::lambda::Term;

pub(super) const APP: RuleId = RuleId(0);
pub(super) const APP_ARG: RuleId = RuleId(1);
pub(super) const APP_FUN: RuleId = RuleId(2);
pub(super) const D: RuleId = RuleId(3);
pub(super) const C: RuleId = RuleId(4);
pub(super) const BOUNCE: RuleId = RuleId(5);
pub(super) const ENTER: RuleId = RuleId(6);
pub(super) const LAM_BOUNCE: RuleId = RuleId(7);
pub(super) const LAM: RuleId = RuleId(8);
pub(super) const OPEN: RuleId = RuleId(9);
pub(super) const COPY: RuleId = RuleId(10);
pub(super) const BETA: RuleId = RuleId(11);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evaluation {
    ByNeed,
    FunctionFirst,
    ArgumentFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flag {
    Lowered,
    /// `λ`, with the link into the application.
    Lambda(Link),
    /// `!`
    Door,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// `@` on S.
    Apply,
    /// `⋆` on S.
    SeekLambda,
    /// `λ` on S.
    FoundLambda,
    /// `⋆` on B.
    SeekBox,
    /// `!` on B.
    FoundBox,
    /// `◇` on B.
    Open,
    /// The entry's own link, on B.
    Use,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) mark: Mark,
    /// Into the node that pushed it.
    pub(super) link: Link,
}

/// What a rewrite did, for the views.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) rule: RuleId,
    /// The link that it left the token on, which leads somewhere new.
    pub(super) link: Link,
    /// The `C` that gained an argument or lost a use.
    pub(super) contraction: Option<CellId>,
}

#[derive(Clone)]
pub(super) struct Rewriting {
    pub(super) graph: Graph,
    pub(super) evaluation: Evaluation,
    pub(super) link: Link,
    /// Where `link` leads.
    pub(super) ahead: Node,
    pub(super) direction: Direction,
    pub(super) flag: Flag,
    /// Never empty: it starts with the `⋆` of the initial state.
    pub(super) trail: Pages<Entry>,
    pub(super) change: Option<Change>,
}

impl Rewriting {
    pub(super) fn new(term: &Term, evaluation: Evaluation) -> Self {
        let graph = Graph::of(term, Substitutions::Shared);
        let mut machine = Self {
            evaluation,
            link: Link::ROOT,
            ahead: graph.target(Link::ROOT),
            direction: Direction::Up,
            flag: Flag::Lowered,
            trail: Pages::default(),
            change: None,
            graph,
        };
        machine.push(Mark::SeekBox);
        machine
    }

    #[inline(always)]
    pub(super) fn top(&self) -> Entry {
        self.trail[self.trail.len() - 1]
    }

    #[inline(always)]
    pub(super) fn next_rule(&self) -> Option<RuleId> {
        Some(match (self.flag, self.direction, self.ahead.kind()) {
            (Flag::Lambda(_), ..) => BETA,
            (Flag::Door, ..) if self.top().mark == Mark::Open => OPEN,
            (Flag::Door, ..) => COPY,
            (_, Direction::Down, _) => match self.link.port() {
                Port::Function => APP_ARG,
                Port::Argument => APP_FUN,
                _ => return None,
            },
            (_, _, Kind::Application) => APP,
            (_, _, Kind::Dereliction) => D,
            (_, _, Kind::Contraction) => C,
            (_, _, Kind::Door) if self.top().mark == Mark::SeekBox => BOUNCE,
            (_, _, Kind::Door) => ENTER,
            (_, _, Kind::Lambda) if self.top().mark == Mark::SeekLambda => LAM_BOUNCE,
            (_, _, Kind::Lambda) => LAM,
            (_, _, Kind::Free | Kind::Variable | Kind::Nothing) => return None,
        })
    }

    #[inline(always)]
    fn push(&mut self, mark: Mark) {
        self.trail.push(Entry { mark, link: self.link });
    }

    #[inline(always)]
    fn replace_top(&mut self, mark: Mark) {
        let top = self.trail.len() - 1;
        self.trail[top].mark = mark;
    }

    #[inline(always)]
    fn go_up(&mut self, link: Link) {
        (self.link, self.ahead) = (link, self.graph.target(link));
    }

    /// Pushes `mark` and leaves the node ahead by `port`.
    #[inline(always)]
    fn pass(&mut self, mark: Mark, port: Port) {
        self.push(mark);
        self.go_up(self.ahead.cell().link(port));
    }

    #[inline(always)]
    fn bounce(&mut self, found: Mark) {
        self.replace_top(found);
        self.direction = Direction::Down;
    }

    /// Comes down into an application and goes up its other output.
    #[inline(always)]
    fn cross(&mut self, mark: Mark, port: Port) {
        self.replace_top(mark);
        self.direction = Direction::Up;
        self.go_up(self.link.cell().link(port));
    }

    #[inline(always)]
    fn raise(&mut self, flag: Flag, port: Port) {
        self.flag = flag;
        self.go_up(self.ahead.cell().link(port));
    }

    #[inline(always)]
    fn rewritten(&mut self, rule: RuleId, link: Link, ahead: Node, contraction: Option<CellId>) {
        (self.link, self.ahead, self.flag) = (link, ahead, Flag::Lowered);
        self.change = Some(Change { rule, link, contraction });
    }

    #[inline(always)]
    fn open(&mut self) {
        let input = self.trail.pop().link;
        self.graph.open(input.cell(), self.link.cell());
        self.rewritten(OPEN, input, self.ahead, None);
    }

    #[inline(always)]
    fn copy(&mut self) -> Result<(), TooBig> {
        let used_by = self.top().link;
        let contraction = self.graph.target(used_by).cell();
        let door = self.graph.copy(used_by, self.link.cell())?;
        self.trail.pop();
        self.rewritten(COPY, used_by, door, Some(contraction));
        if self.graph.is_due_for_collection() {
            self.collect(contraction);
        }
        Ok(())
    }

    #[inline(always)]
    fn beta(&mut self, input: Link) {
        let lambda = self.link.cell();
        let body = self.graph.beta(input, lambda);
        self.rewritten(BETA, input, body, Some(lambda));
    }

    /// Just after a copy. The `C` that was copied from is kept, to be shown beside the copy.
    #[cold]
    #[inline(never)]
    pub(super) fn collect(&mut self, contraction: CellId) {
        let entered = self.trail.downwards().filter(|entry| !matches!(entry.mark, Mark::Open | Mark::Use));
        let moved = self.graph.collect(entered.map(|entry| entry.link), contraction.node(Kind::Contraction));
        let position = |at: usize| moved.position(at);
        for at in 0..self.trail.len() {
            self.trail[at].link = self.trail[at].link.moved(position);
        }
        let contraction = Some(contraction.moved(position));
        self.rewritten(COPY, self.link.moved(position), self.ahead.moved(position), contraction);
    }
}

impl Machine for Rewriting {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        self.next_rule().map_or(ControlFlow::Continue(()), |rule| take(Move::by(rule)))
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        match chosen.rule {
            APP => match self.evaluation {
                Evaluation::ByNeed => self.pass(Mark::Apply, Port::Function),
                Evaluation::FunctionFirst => self.pass(Mark::SeekLambda, Port::Function),
                Evaluation::ArgumentFirst => self.pass(Mark::SeekBox, Port::Argument),
            },
            APP_ARG => self.cross(Mark::SeekBox, Port::Argument),
            APP_FUN => self.cross(Mark::Apply, Port::Function),
            D => self.pass(Mark::Open, Port::Derelict),
            C => self.pass(Mark::Use, Port::Shared),
            BOUNCE => self.bounce(Mark::FoundBox),
            ENTER => self.raise(Flag::Door, Port::Inside),
            LAM_BOUNCE => self.bounce(Mark::FoundLambda),
            LAM => {
                let input = self.trail.pop().link;
                self.raise(Flag::Lambda(input), Port::Body);
            }
            OPEN => self.open(),
            COPY => self.copy()?,
            _ => {
                if let Flag::Lambda(input) = self.flag {
                    self.beta(input);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        (self.graph.len() + self.trail.len()) as u64
    }
}
