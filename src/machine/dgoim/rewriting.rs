//! The rewrites-first DGoIM. Its state is a graph and a token, which has a link, a direction, a
//! rewrite flag, a computation stack S and a box stack B.
//!
//! Pushes and pops on S and B nest within each other, so the two are kept interleaved in one trail.
//! Each entry also holds the link at which it was pushed: the trail is the way back to the root.

use std::ops::ControlFlow;

use super::Direction;
use super::graph::{CellId, Graph, Kind, Link, Node, Port, Substitutions};
use crate::machine::store::Pages;
use crate::machine::{Machine, Measures, Move, Rule, RuleId, TooBig, transitions};
use crate::syntax::lambda::Term;
use Evaluation::{ArgumentFirst, ByNeed, FunctionFirst};

transitions! {
    pub(super) enum RewritingRule {
        AppNeed, AppCbv, AppRcbv, AppArg, AppFun, D, C, Bounce, Enter, LamBounce, Lam, Open, Copy, Beta,
    }

    for m: Rewriting, match (m.flag, m.direction), {
        (Flag::Lowered, Direction::Up) => {
            AppNeed = Rule::plain("app", "↑ into @, S ↦ ↑ its function, @:S"),
            when (let Kind::Application = m.ahead.kind()) if m.evaluation == ByNeed => {
                m.pass(Mark::Apply, Port::Function);
            }

            AppCbv = Rule::plain("app", "↑ into @, S ↦ ↑ its function, ⋆:S"),
            when (let Kind::Application = m.ahead.kind()) if m.evaluation == FunctionFirst => {
                m.pass(Mark::SeekLambda, Port::Function);
            }

            AppRcbv = Rule::plain("app", "↑ into @, B ↦ ↑ its argument, ⋆:B"),
            when (let Kind::Application = m.ahead.kind()) if m.evaluation == ArgumentFirst => {
                m.pass(Mark::SeekBox, Port::Argument);
            }

            D = Rule::plain("D", "↑ into D, B ↦ ↑ out of D, ◇:B"),
            when (let Kind::Dereliction = m.ahead.kind()) => { m.pass(Mark::Open, Port::Derelict) }

            C = Rule::plain("C", "↑ into C by link e, B ↦ ↑ out of C, e:B"),
            when (let Kind::Contraction = m.ahead.kind()) => { m.pass(Mark::Use, Port::Shared) }

            Bounce = Rule::plain("bounce", "↑ into !, ⋆:B ↦ ↓ the same link, !:B"),
            when (let Kind::Door = m.ahead.kind()) if m.top().mark == Mark::SeekBox => {
                m.bounce(Mark::FoundBox);
            }

            Enter = Rule::plain("enter", "↑ into !, flag □, X:B ↦ ↑ inside, flag !, X:B  (X ≠ ⋆)"),
            when (let Kind::Door = m.ahead.kind()) if m.top().mark != Mark::SeekBox => {
                m.raise(Flag::Door, Port::Inside);
            }

            LamBounce = Rule::plain("lamBounce", "↑ into λ, ⋆:S ↦ ↓ the same link, λ:S"),
            when (let Kind::Lambda = m.ahead.kind()) if m.top().mark == Mark::SeekLambda => {
                m.bounce(Mark::FoundLambda);
            }

            Lam = Rule::plain("lam", "↑ into λ, flag □, @:S ↦ ↑ its body, flag λ, S"),
            when (let Kind::Lambda = m.ahead.kind()) if m.top().mark == Mark::Apply => {
                let application = m.trail.pop().link;
                m.raise(Flag::Lambda(application), Port::Body);
            }
        }

        (Flag::Lowered, Direction::Down) => {
            AppArg = Rule::plain("appArg", "↓ from @'s function, λ:S, B ↦ ↑ its argument, S, ⋆:B"),
            when (let Port::Function = m.link.port()) => { m.cross(Mark::SeekBox, Port::Argument) }

            AppFun = Rule::plain("appFun", "↓ from @'s argument, S, !:B ↦ ↑ its function, @:S, B"),
            when (let Port::Argument = m.link.port()) => { m.cross(Mark::Apply, Port::Function) }
        }

        (Flag::Door, _) => {
            Open = Rule::plain("open", "D─![G], flag !, ◇:B ↦ G, flag □, B  (ε)"),
            when (let Entry { mark: Mark::Open, link: input } = m.top()) => {
                m.graph.open(input.cell(), m.link.cell());
                m.trail.pop();
                m.rewritten(Self::Open, input, m.ahead, None);
            }

            Copy = Rule::plain("copy", "e─C─![G], flag !, e:B ↦ e─![G] beside C─![G], flag □, B  (σ)"),
            when (let Entry { mark: Mark::Use, link: e } = m.top()) => {
                let contraction = m.graph.target(e).cell();
                let door = m.graph.copy(e, m.link.cell())?;
                m.trail.pop();
                m.rewritten(Self::Copy, e, door, Some(contraction));
            }
        }

        (Flag::Lambda(_), _) => {
            Beta = Rule::reduction("beta", "(λx. t) @ u, flag λ ↦ t[x←u], flag □  (β)"),
            when (let Flag::Lambda(application) = m.flag) => {
                let lambda = m.link.cell();
                let body = m.graph.beta(application, lambda);
                m.rewritten(Self::Beta, application, body, Some(lambda));
            }
        }
    }
}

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
    pub(super) rule: RewritingRule,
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
    fn rewritten(&mut self, rule: RewritingRule, link: Link, ahead: Node, contraction: Option<CellId>) {
        (self.link, self.ahead, self.flag) = (link, ahead, Flag::Lowered);
        self.change = Some(Change { rule, link, contraction });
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
        self.rewritten(
            RewritingRule::Copy,
            self.link.moved(position),
            self.ahead.moved(position),
            contraction,
        );
    }
}

impl Rewriting {
    /// Only a copy adds cells.
    #[inline(always)]
    fn tidy_after(&mut self, rule: RewritingRule) {
        if let (RewritingRule::Copy, Some(Change { contraction: Some(copied), .. })) = (rule, self.change)
            && self.graph.is_due_for_collection()
        {
            self.collect(copied);
        }
    }
}

impl Machine for Rewriting {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        RewritingRule::each_applicable(self, |_| true, |rule| take(rule.into()))
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let rule = RewritingRule::of(chosen.rule);
        rule.apply(self).map(|()| self.tidy_after(rule))
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        (self.graph.len() + self.trail.len()) as u64
    }

    #[inline(always)]
    fn step_first(&mut self) -> Result<Option<RuleId>, TooBig> {
        let Some(rule) = RewritingRule::apply_first(self, |_| true, |_| false)? else { return Ok(None) };
        self.tidy_after(rule);
        Ok(Some(rule.id()))
    }

    const MEASURES: &[&str] = &["graph", "token"];

    #[inline(always)]
    fn measures(&self) -> Measures {
        [self.graph.len() as u64, self.trail.len() as u64, 0]
    }
}
