//! Makes a closed and almost always well-typed program from a list of random numbers.

use super::plain::Plain::{Effect, Int, Op, Parameter, Under, Var};
use super::plain::{Plain, op};
use Type::{Boolean, Cell, Function, Handler, Integer, Pair, Sum};

/// `Cell` holds an integer and `Function` takes and gives one. `Pair` has an integer and a function,
/// and `Sum` one of the two. Effects, continuations and handlers all take and give integers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Boolean,
    Cell,
    Function,
    Pair,
    Sum,
    Handler,
}

pub(super) const TYPES: [Type; 7] = [Integer, Boolean, Cell, Function, Pair, Sum, Handler];
const EFFECTS: [&str; 2] = ["ask", "tell"];

pub(super) struct Generator<'a> {
    dice: std::slice::Iter<'a, usize>,
    scope: Vec<(String, Type)>,
    parameters: i64,
    /// Whether to write `callcc`, `abort`, `shift` and `perform`.
    pub(super) has_control: bool,
}

impl<'a> Generator<'a> {
    pub(super) fn new(dice: &'a [usize]) -> Self {
        Self { dice: dice.iter(), scope: Vec::new(), parameters: 0, has_control: true }
    }

    /// An integer, most often inside a `reset` and a handler of every effect.
    pub(super) fn program(&mut self, depth: u32) -> Plain {
        if self.roll(8) == 0 {
            return self.term(Integer, depth);
        }
        op("reset", [op("handle", [self.handler(&EFFECTS, 2), self.term(Integer, depth)])])
    }

    fn roll(&mut self, sides: usize) -> usize {
        self.dice.next().map_or(0, |number| number % sides)
    }

    fn any_type(&mut self) -> Type {
        TYPES[self.roll(TYPES.len())]
    }

    fn under(&mut self, bound: Type, body: impl FnOnce(&mut Self) -> Plain) -> Plain {
        let name = ["x", "y", "a", "s", "p"][self.roll(5)].to_owned();
        self.scope.push((name.clone(), bound));
        let body = body(self);
        self.scope.pop();
        Under(name, body.into())
    }

    fn body(&mut self, bound: Type, wanted: Type, depth: u32) -> Plain {
        self.under(bound, |generator| generator.term(wanted, depth))
    }

    /// Binds a continuation, and most often calls it, once or twice.
    fn resuming(&mut self, depth: u32) -> Plain {
        self.under(Function, |generator| {
            let continuation = Var(generator.scope[generator.scope.len() - 1].0.clone());
            let mut call =
                || op("@", [continuation.clone(), generator.term(Integer, depth.saturating_sub(1))]);
            let (once, again) = (call(), call());
            match generator.roll(4) {
                0 => generator.term(Integer, depth),
                1 => op("+", [once, again]),
                _ => once,
            }
        })
    }

    fn handler(&mut self, effects: &[&'static str], depth: u32) -> Plain {
        let mut clauses: Vec<Plain> = Vec::new();
        for effect in effects {
            clauses.extend([Effect(effect), self.under(Integer, |generator| generator.resuming(depth))]);
        }
        if self.roll(2) == 0 {
            let at = 2 * self.roll(effects.len() + 1);
            clauses.splice(at..at, [Effect("return"), self.body(Integer, Integer, depth)]);
        }
        Op("handler", clauses)
    }

    fn variable(&mut self, wanted: Type) -> Option<Plain> {
        let scope = self.scope.clone();
        let is_visible = |at: &usize| {
            scope[*at].1 == wanted && scope[at + 1..].iter().all(|later| later.0 != scope[*at].0)
        };
        let visible: Vec<usize> = (0..scope.len()).filter(is_visible).collect();
        visible.get(self.roll(visible.len().max(1))).map(|&at| Var(scope[at].0.clone()))
    }

    /// The model of a term, applied to its own vector or to another.
    fn remodelled(&mut self, wanted: Type, depth: u32) -> Plain {
        let part = |projection: &'static str| op(projection, [Var("both".into())]);
        let vector = match self.roll(3) {
            0 => part("snd"),
            _ => op(",", [Int(self.roll(9) as i64), part("snd")]),
        };
        let apply = op("lambda", [Under("both".into(), op("@", [part("fst"), vector]).into())]);
        op("@", [apply, op("abs", [self.term(wanted, depth)])])
    }

    fn control(&mut self, depth: u32) -> Plain {
        match self.roll(12) {
            0 => op("abort", [self.term(Integer, depth)]),
            1 | 2 => op("callcc", [op("lambda", [self.resuming(depth)])]),
            3 | 4 => op("shift", [op("lambda", [self.resuming(depth)])]),
            5 => op("reset", [self.term(Integer, depth)]),
            6 | 7 => op("handle", [self.term(Handler, depth.min(2)), self.term(Integer, depth)]),
            _ => op("perform", [self.term(Integer, depth), Effect(EFFECTS[self.roll(2)])]),
        }
    }

    pub(super) fn term(&mut self, wanted: Type, depth: u32) -> Plain {
        let wanted = if self.roll(400) == 399 { self.any_type() } else { wanted };
        let (below, other) = (depth.saturating_sub(1), self.any_type());
        if (depth < 2 || self.roll(6) == 0)
            && let Some(variable) = self.variable(wanted)
        {
            return variable;
        }
        match (if depth == 0 { 99 } else { self.roll(28) }, wanted) {
            (0 | 1, _) => op("bind", [self.term(other, below), self.body(other, wanted, below)]),
            (2 | 3, _) => op("new", [self.term(Integer, below), self.body(Cell, wanted, below)]),
            (4 | 5, _) => {
                let (function, argument) =
                    (op("lambda", [self.body(other, wanted, below)]), self.term(other, below));
                match self.roll(4) {
                    0 => op("byname", [function, argument]),
                    1 => op("rtl", [argument, function]),
                    _ => op("@", [function, argument]),
                }
            }
            (6, _) => {
                op("if", [self.term(Boolean, below), self.term(wanted, below), self.term(wanted, below)])
            }
            (7 | 8, _) => {
                op(";", [op(":=", [self.term(Cell, 1), self.term(Integer, below)]), self.term(wanted, below)])
            }
            (9, _) => op("choose", [self.term(wanted, below), self.term(wanted, below)]),
            (10, _) => {
                let sum = self.term(Sum, below);
                op("match", [sum, self.body(Integer, wanted, below), self.body(Function, wanted, below)])
            }
            (11 | 12, _) => self.remodelled(wanted, below),
            (13, Integer) => op("@", [self.term(Function, below), self.term(Integer, below)]),
            (14, Integer) => op("rtl", [self.term(Integer, below), self.term(Function, below)]),
            (15 | 16, Integer) => op("!", [self.term(Cell, below)]),
            (17, Integer) => op(["-", "succ"][self.roll(2)], [self.term(Integer, below)]),
            (18, Integer) => op("fst", [self.term(Pair, below)]),
            (19..=23, Integer) if self.has_control => self.control(below),
            (19..=27, Integer) => {
                op(["+", "-", "*"][self.roll(3)], [self.term(Integer, below), self.term(Integer, below)])
            }
            (_, Integer) if self.roll(4) == 0 => {
                // 37 and 101 are coprime, so these are distinct, and in no order.
                self.parameters += 1;
                Parameter(self.parameters / 101 * 101 + self.parameters * 37 % 101 - 20)
            }
            (_, Integer) => Int(self.roll(9) as i64),
            (13..=17, Boolean) => {
                op(["=", "<"][self.roll(2)], [self.term(Integer, below), self.term(Integer, below)])
            }
            (18..=20, Boolean) => op("=", [self.term(Cell, below), self.term(Cell, below)]),
            (21..=24, Boolean) => {
                op(["=", "&"][self.roll(2)], [self.term(Boolean, below), self.term(Boolean, below)])
            }
            (25 | 26, Boolean) => op("not", [self.term(Boolean, below)]),
            (27, Boolean) => op("=", [op("()", []), op("()", [])]),
            (_, Boolean) => op(["true", "false"][self.roll(2)], []),
            (13, Function) => op("snd", [self.term(Pair, below)]),
            (14, Function) => op("rec", [self.body(Function, Function, below)]),
            (_, Function) => op("lambda", [self.body(Integer, Integer, below)]),
            (_, Cell) => op("ref", [self.term(Integer, below)]),
            (_, Pair) => op(",", [self.term(Integer, below), self.term(Function, below)]),
            (_, Sum) if self.roll(2) == 0 => op("inl", [self.term(Integer, below)]),
            (_, Sum) => op("inr", [self.term(Function, below)]),
            (_, Handler) => {
                let effects = [&EFFECTS[..1], &EFFECTS[1..], &EFFECTS][self.roll(3)];
                self.handler(effects, below)
            }
        }
    }
}
