//! Krivine's machine: the OAM cut down to call by name, as in Figure 7 of the OAM paper's long version.
//!
//! Its state is a closure `t[ε]` and a stack of the arguments that wait for it. An environment is a list
//! of closures, and so is the stack. The program never changes, so a term is a position in it.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::store::{Cell, Heap, Ref};
use super::tree::{Form, Position, Serial, Tree};
use super::unfold::{Unfolded, unfold};
use super::{
    Answer, Describe, Ending, KeyEntry, LambdaMachine, Machine, Measures, Move, Rule, TooBig, transitions,
};
use crate::syntax::lambda::{Term, TermPath};
use crate::view::{Content, Line, Pane, PaneId, Place, Role, Shape, TermRenderer};

pub(super) const SPEC: LambdaMachine = LambdaMachine {
    name: "kam",
    summary: "Krivine's machine: the OAM cut down to call by name",
    strategies: &[],
    refusals: &[],
    takes_depth: false,
    start: |term, options| Box::new(Kam::new(term, options.max_size)),
};

transitions! {
    /// Each has the number of its rule in the figure.
    enum KamRule { Push, Grab, LookUp, Skip, Fetch, Open }

    for m: Kam, match m.mode, {
        Mode::Evaluating => {
            Push = Rule::plain("push", "⟨t u ∣ E, ε⟩ → ⟨t ∣ □ u[ε] :: E, ε⟩  (Figure 7, O1)"),
            when (let Form::Application = m.tree[m.focus.code].form) => {
                let argument = Closure { code: m.tree[m.focus.code].link, env: m.focus.env };
                m.stack = m.cons(argument, m.stack);
                m.focus.code = m.focus.code.first_child();
            }

            Grab = Rule::reduction("grab", "⟨λ.t ∣ □ c :: E, ε⟩ → ⟨t ∣ E, c·ε⟩  (Figure 7, O4)"),
            when (let Form::Abstraction = m.tree[m.focus.code].form && let Some((c, rest)) = m.split(m.stack)) => {
                m.focus = Closure { env: m.cons(c, m.focus.env), code: m.focus.code.first_child() };
                m.stack = rest;
            }

            LookUp = Rule::plain("lookUp", "⟨n ∣ E, ε⟩ → ⟨ε ∣ E, n⟩var  (Figure 7, O3)"),
            when (let Some(n) = m.tree.de_bruijn(m.focus.code)) => { m.mode = Mode::LookingUp(m.focus.env, n) }
        }

        Mode::LookingUp(..) => {
            Skip = Rule::plain("skip", "⟨c·ε ∣ E, n+1⟩var → ⟨ε ∣ E, n⟩var  (Figure 7, O6)"),
            when (let Mode::LookingUp(env, n @ 1..) = m.mode && let Some((_, rest)) = m.split(env)) => {
                m.mode = Mode::LookingUp(rest, n - 1);
            }

            Fetch = Rule::plain("fetch", "⟨c·ε ∣ E, 0⟩var → ⟨c ∣ E, ⋆⟩  (Figure 7, O7)"),
            when (let Mode::LookingUp(env, 0) = m.mode && let Some((c, _)) = m.split(env)) => {
                (m.focus, m.mode) = (c, Mode::Fetched);
            }
        }

        Mode::Fetched => {
            Open = Rule::plain("open", "⟨t[ε] ∣ E, ⋆⟩ → ⟨t ∣ E, ε⟩  (Figure 7, O2)"),
            always => { m.mode = Mode::Evaluating }
        }
    }
}

#[derive(Clone, Copy)]
enum Mode {
    Evaluating,
    /// For this index, in this environment. The focus stays on the variable.
    LookingUp(Ref, u32),
    /// The closure in focus is still to be opened.
    Fetched,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Closure {
    code: Position,
    env: Ref,
}

/// One cell of an environment or of the stack.
#[derive(Clone, Copy)]
struct Link {
    first: Closure,
    rest: Ref,
    length: u32,
    /// The most cells on any way down from here, through closures too.
    depth: u32,
}

impl Cell for Link {
    fn map_refs(self, mut replace: impl FnMut(Ref) -> Ref) -> Self {
        Self {
            first: Closure { env: replace(self.first.env), ..self.first },
            rest: replace(self.rest),
            ..self
        }
    }
}

#[derive(Clone)]
struct Kam {
    tree: Rc<Tree>,
    heap: Heap<Link>,
    focus: Closure,
    stack: Ref,
    mode: Mode,
    max_size: u64,
}

impl Kam {
    /// The variables that `env` binds, as far as their λs are near. It is the focus's environment, or the rest of that.
    fn names(&self, env: Ref) -> impl Iterator<Item = String> {
        let outward = std::iter::successors(Some(self.focus.code), |&at| {
            (at != Position::ROOT).then(|| self.tree[at].parent)
        });
        let binders = outward.skip(1).take(1_000).filter(|&at| self.tree[at].form == Form::Abstraction);
        let skipped = self.heap.get(self.focus.env).length - self.heap.get(env).length;
        binders
            .skip(skipped as usize)
            .map(|at| format!("{} ", self.tree.name(at)))
            .chain(std::iter::repeat(String::new()))
    }

    fn new(term: &Term, max_size: u64) -> Self {
        let focus = Closure { code: Position::ROOT, env: Ref::NIL };
        let heap = Heap::new(Link { first: focus, rest: Ref::NIL, length: 0, depth: 0 });
        Self {
            tree: Rc::new(Tree::without_substitutions(term)),
            heap,
            focus,
            stack: Ref::NIL,
            mode: Mode::Evaluating,
            max_size,
        }
    }

    fn cons(&mut self, first: Closure, rest: Ref) -> Ref {
        let Link { length, depth, .. } = *self.heap.get(rest);
        self.heap.add(Link {
            first,
            rest,
            length: length + 1,
            depth: 1 + depth.max(self.heap.get(first.env).depth),
        })
    }

    fn split(&self, list: Ref) -> Option<(Closure, Ref)> {
        (list != Ref::NIL).then(|| self.heap.get(list)).map(|link| (link.first, link.rest))
    }

    fn list(&self, list: Ref) -> impl Iterator<Item = Closure> + Clone {
        std::iter::successors(self.split(list), |(_, rest)| self.split(*rest)).map(|(closure, _)| closure)
    }

    /// The environment in use, and during a look-up the index that is sought in it.
    fn searched(&self) -> (Ref, Option<u32>) {
        if let Mode::LookingUp(env, index) = self.mode { (env, Some(index)) } else { (self.focus.env, None) }
    }

    /// What the environment has for a λ's variable. It has one closure for each λ around the code.
    fn value_of(&self, binder: Position, env: Ref) -> Option<Closure> {
        self.list(env)
            .nth(self.heap.get(env).length.checked_sub(1 + self.tree.lambdas_around(binder))? as usize)
    }

    /// A closure as the term that it stands for.
    fn shape(&self, mut closure: Closure) -> Shape<Closure> {
        while let Some(value) =
            self.tree[closure.code].binder().and_then(|binder| self.value_of(binder, closure.env))
        {
            closure = value;
        }
        let variable = |binder: Position| self.tree.variable(binder, closure.env.bits(), Serial::default());
        self.tree.shape(closure.code, variable, |code| Some(Closure { code, ..closure }))
    }

    /// A closure as the machine has it: its code, and how long its environment is.
    fn raw(&self, Closure { code, env }: Closure, width: usize, renderer: &mut TermRenderer) -> Line {
        let length = self.heap.get(env).length;
        let env =
            Line::new(if length == 0 { String::new() } else { format!(" [{length} bound]") }, Role::Faint);
        let code = Closure { code, env: Ref::NIL };
        renderer.alone(|part| self.shape(part), code, width.saturating_sub(env.width())).then(env)
    }
}

impl Machine for Kam {
    fn offer(&self, take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        KamRule::next(self).map(Move::from).map_or(ControlFlow::Continue(()), take)
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        KamRule::of(chosen.rule).apply(self)
    }

    fn make_room(&mut self) -> Result<(), TooBig> {
        let searched = if let Mode::LookingUp(env, _) = &mut self.mode { Some(env) } else { None };
        self.heap
            .collect_within(self.max_size, [&mut self.focus.env, &mut self.stack].into_iter().chain(searched))
    }

    fn size(&self) -> u64 {
        self.tree.size() + u64::from(self.heap.get(self.stack).depth.max(self.heap.get(self.focus.env).depth))
    }

    const MEASURES: &[&str] = &["stack", "environment"];

    #[inline(always)]
    fn measures(&self) -> Measures {
        [self.heap.get(self.stack).depth.into(), self.heap.get(self.focus.env).depth.into(), 0]
    }
}

impl Describe for Kam {
    fn rules(&self) -> &[Rule] {
        KamRule::table()
    }

    fn phase(&self) -> Line {
        match self.mode {
            _ if KamRule::next(self).is_none() => self.ending().phase(),
            Mode::LookingUp(_, index) => format!("looking up index {index}").into(),
            Mode::Evaluating | Mode::Fetched => "evaluating".into(),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The λ-term that the state stands for, with every environment applied.",
            ),
            Pane::new("Code", Place::Register(1), "The part of the program that is in focus."),
            Pane::new("Stack", Place::Register(1), "The arguments that wait for a λ, the next one first."),
            Pane::new("Environment", Place::Register(1), "What each index stands for, from 0."),
        ]
    }

    fn key(&self) -> Vec<KeyEntry> {
        vec![
            ("⟨t ∣ E, ε⟩", "The code t, with the stack E and the environment ε."),
            ("λ.t, n", "An abstraction, and a de Bruijn index: 0 is the nearest λ's variable."),
            ("t[ε], c·ε", "A closure, and the environment with the closure c for 0."),
            ("[2 bound]", "After some code: its own environment holds two closures."),
        ]
    }

    fn draw(&self, pane: PaneId, _: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let (width, shape_of) = (renderer.viewport.width, |part: Closure| self.shape(part));
        let (searched, sought) = self.searched();
        match pane.0 {
            0 => renderer.term(
                shape_of,
                self.focus,
                self.list(self.stack).map(|c| Shape::application(None, Some(c))),
            ),
            1 => renderer.subterm(shape_of, Closure { env: Ref::NIL, ..self.focus }),
            2 => renderer
                .list_or("■ empty", self.list(self.stack), |renderer, c| self.raw(c, width, renderer)),
            _ => renderer.list_or(
                "id (empty)",
                self.list(searched).zip(0..).zip(self.names(searched)),
                |renderer, ((c, index), name)| {
                    let number = Line::new(
                        format!("{index} {name}← "),
                        if sought == Some(index) { Role::Token } else { Role::Faint },
                    );
                    let room = width.saturating_sub(number.width());
                    number.then(self.raw(c, room, renderer))
                },
            ),
        }
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        let (code, name) = (self.focus.code, || self.tree.name(self.focus.code));
        let (words, term): (String, Closure) = match KamRule::of(offered.rule) {
            KamRule::Push => {
                ("push the argument ".into(), Closure { code: self.tree[code].link, ..self.focus })
            }
            KamRule::Grab => (format!("β: bind {} to ", name()), self.heap.get(self.stack).first),
            KamRule::LookUp => return format!("look {} up", name()).into(),
            KamRule::Skip => return format!("not {}: skip this closure", name()).into(),
            KamRule::Fetch => (format!("{} is ", name()), self.focus),
            KamRule::Open => return "open the closure: take its environment".into(),
        };
        renderer.ending_in(words, |part| self.shape(part), term)
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let (width, most) = (renderer.viewport.width / 3, renderer.notation.at_most(3));
        let mut list = |list: Ref, [before, after, end]: [&'static str; 3]| {
            let item =
                |line: Line, c: Closure| line.then(before).then(self.raw(c, width / 3, renderer)).then(after);
            self.list(list)
                .take(most)
                .fold(Line::default(), item)
                .then(if self.list(list).nth(most).is_some() { "…" } else { end })
        };
        let (stack, env) =
            (list(self.stack, ["□ ", " :: ", "■"]), list(self.searched().0, ["", " · ", "id"]));
        let mut code = |env: Ref| self.raw(Closure { env, ..self.focus }, width, renderer);
        let (focus, last) = match self.mode {
            Mode::Evaluating => (code(Ref::NIL), env.then("⟩")),
            Mode::LookingUp(_, index) => (env, format!("{index}⟩var").into()),
            Mode::Fetched => (code(self.focus.env), "⋆⟩".into()),
        };
        Line::plain("⟨").then(focus).then(" ∣ ").then(stack).then(", ").then(last)
    }

    /// The stack.
    fn telling_pane(&self) -> PaneId {
        PaneId(2)
    }

    fn ending(&self) -> Ending {
        Ending::Done("weak head normal form".to_owned())
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        // A part is a closure, applied to so many of the stack's.
        let stack: Vec<Closure> = self.list(self.stack).collect();
        let term = unfold(self.tree.symbols(), (self.focus, stack.len()), max_size, |(closure, applied)| {
            if let Some(fewer) = applied.checked_sub(1) {
                return Unfolded::Application((closure, fewer), (stack[fewer], 0));
            }
            let outer =
                |binder: Position| self.value_of(binder, closure.env).map(|value| Unfolded::Same((value, 0)));
            self.tree.unfolded(closure.code, |code| (Closure { code, ..closure }, 0), outer)
        });
        term.map(Answer::Lambda)
    }

    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        (offered == KamRule::Grab.into()).then(|| vec![0; self.heap.get(self.stack).length as usize - 1])
    }
}
