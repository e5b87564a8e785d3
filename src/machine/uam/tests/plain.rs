//! SPARTAN by plain substitution on small trees, and random programs. It shares no code with the machine.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Plain {
    Int(i64),
    Var(String),
    Atom(usize),
    /// An operation's name, the variable that it binds in its last part, and its parts.
    Op(&'static str, String, Vec<Plain>),
}

use Plain::{Atom, Int, Op, Var};

fn op<const N: usize>(name: &'static str, parts: [Plain; N]) -> Plain {
    Op(name, String::new(), parts.into())
}

#[derive(Debug, PartialEq)]
pub(super) enum Stop {
    Stuck,
    TooLong,
}

#[derive(Default)]
pub(super) struct Interpreter {
    store: Vec<Plain>,
    pub(super) reductions: u64,
    /// Left and right in turn.
    choices: u64,
    work: u64,
}

fn eager(name: &str) -> usize {
    match name {
        "lambda" | "rec" | "choose" => 0,
        "if" | ";" => 1,
        _ => 2,
    }
}

impl Plain {
    /// `value` is closed, so nothing can capture it.
    fn substitute(&self, name: &str, value: &Plain) -> Plain {
        match self {
            Var(variable) if variable == name => value.clone(),
            Op(head, bound, parts) => {
                let is_hidden = |at: usize| bound == name && at + 1 == parts.len();
                let part = |(at, part): (usize, &Plain)| {
                    if is_hidden(at) { part.clone() } else { part.substitute(name, value) }
                };
                Op(head, bound.clone(), parts.iter().enumerate().map(part).collect())
            }
            _ => self.clone(),
        }
    }

    pub(super) fn is_data(&self) -> bool {
        match self {
            Op(head, _, parts) => *head != "lambda" && parts.iter().all(Plain::is_data),
            other => matches!(other, Int(_)),
        }
    }
}

impl Interpreter {
    pub(super) fn run(&mut self, program: &Plain) -> Result<Plain, Stop> {
        let opened = self.open(program);
        self.evaluate(&opened)
    }

    /// Carries out every `bind` and `new` that is in no thunk.
    fn open(&mut self, term: &Plain) -> Plain {
        let Op(head, bound, parts) = term else { return term.clone() };
        if let "bind" | "new" = *head {
            let mut value = self.open(&parts[0]);
            if *head == "new" {
                self.store.push(std::mem::replace(&mut value, Atom(self.store.len())));
            }
            return self.open(&parts[1].substitute(bound, &value));
        }
        let part =
            |(at, part): (usize, &Plain)| if at < eager(head) { self.open(part) } else { part.clone() };
        Op(head, bound.clone(), parts.iter().enumerate().map(part).collect())
    }

    fn evaluate(&mut self, term: &Plain) -> Result<Plain, Stop> {
        self.work += 1;
        if self.work > 600 {
            return Err(Stop::TooLong);
        }
        let Op(head, bound, parts) = term else { return Ok(term.clone()) };
        let mut parts = parts.clone();
        for part in parts.iter_mut().take(eager(head)) {
            *part = self.evaluate(part)?;
        }
        let truth = |holds: bool| op(if holds { "true" } else { "false" }, []);
        let int = |result: Option<i64>| result.map(Int).ok_or(Stop::Stuck);
        let next = match (*head, &parts[..]) {
            ("lambda" | "," | "true" | "false" | "()", _) => return Ok(Op(head, bound.clone(), parts)),
            ("@", [Op("lambda", name, body), argument]) => body[0].substitute(name, argument),
            ("rec", [body]) => body.substitute(bound, term),
            (";", [_, next]) | ("if", [Op("true", ..), next, _] | [Op("false", ..), _, next]) => next.clone(),
            ("choose", _) => {
                self.choices += 1;
                parts[1 - self.choices as usize % 2].clone()
            }
            ("ref", [value]) => {
                self.store.push(value.clone());
                Atom(self.store.len() - 1)
            }
            ("!", [Atom(at)]) => self.store[*at].clone(),
            (":=", [Atom(at), value]) => {
                self.store[*at] = value.clone();
                op("()", [])
            }
            ("fst", [Op(",", _, pair)]) => pair[0].clone(),
            ("snd", [Op(",", _, pair)]) => pair[1].clone(),
            ("=", [Int(_), Int(_)] | [Atom(_), Atom(_)]) => truth(parts[0] == parts[1]),
            ("<", [Int(m), Int(n)]) => truth(m < n),
            ("+", [Int(m), Int(n)]) => int(m.checked_add(*n))?,
            ("-", [Int(m), Int(n)]) => int(m.checked_sub(*n))?,
            ("*", [Int(m), Int(n)]) => int(m.checked_mul(*n))?,
            ("-", [Int(n)]) => int(n.checked_neg())?,
            _ => return Err(Stop::Stuck),
        };
        self.reductions += 1;
        self.run(&next)
    }
}

/// Source text, with brackets around everything but data.
impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, name, parts) = match self {
            Int(value) => return write!(out, "{value}"),
            Var(name) => return write!(out, "{name}"),
            Atom(at) => return write!(out, "atom{at}"),
            Op(head, name, parts) => (*head, name, &parts[..]),
        };
        match (head, parts) {
            ("lambda", [body]) => write!(out, r"(\{name}. {body})"),
            ("rec", [body]) => write!(out, "(rec {name}. {body})"),
            ("bind", [bound, body]) => write!(out, "(bind {name} -> {bound} in {body})"),
            ("new", [bound, body]) => write!(out, "(new {name} -o {bound} in {body})"),
            ("@", [Op("lambda", name, body), bound]) => write!(out, "(let {name} = {bound} in {})", body[0]),
            ("@", [function, argument]) => write!(out, "({function} {argument})"),
            ("choose", [left, right]) => write!(out, "choose({left}, {right})"),
            (",", [left, right]) => write!(out, "({left}, {right})"),
            (_, [condition, left, right]) => write!(out, "(if {condition} then {left} else {right})"),
            (_, [left, right]) => write!(out, "({left} {head} {right})"),
            (_, [part]) => write!(out, "({head} {part})"),
            _ => write!(out, "{head}"),
        }
    }
}

/// `Cell` holds an integer, `Function` takes and gives one, and `Pair` has an integer and a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Boolean,
    Cell,
    Function,
    Pair,
}

pub(super) const TYPES: [Type; 5] = [Type::Integer, Type::Boolean, Type::Cell, Type::Function, Type::Pair];

/// Makes a closed and almost always well-typed program from a list of random numbers.
pub(super) struct Generator<'a> {
    dice: std::slice::Iter<'a, usize>,
    scope: Vec<(String, Type)>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(dice: &'a [usize]) -> Self {
        Self { dice: dice.iter(), scope: Vec::new() }
    }

    fn roll(&mut self, sides: usize) -> usize {
        self.dice.next().map_or(0, |number| number % sides)
    }

    fn binding(
        &mut self,
        head: &'static str,
        first: Option<Plain>,
        bound: Type,
        wanted: Type,
        depth: u32,
    ) -> Plain {
        let name = ["x", "y", "a", "s"][self.roll(4)].to_owned();
        self.scope.push((name.clone(), bound));
        let body = self.term(wanted, depth);
        self.scope.pop();
        Op(head, name, first.into_iter().chain([body]).collect())
    }

    fn variable(&mut self, wanted: Type) -> Option<Plain> {
        let scope = self.scope.clone();
        let is_visible = |at: &usize| {
            scope[*at].1 == wanted && scope[at + 1..].iter().all(|later| later.0 != scope[*at].0)
        };
        let visible: Vec<usize> = (0..scope.len()).filter(is_visible).collect();
        visible.get(self.roll(visible.len().max(1))).map(|&at| Var(scope[at].0.clone()))
    }

    pub(super) fn term(&mut self, wanted: Type, depth: u32) -> Plain {
        use Type::{Boolean, Cell, Function, Integer, Pair};
        let wanted = if self.roll(300) == 299 { TYPES[self.roll(5)] } else { wanted };
        let (below, other) = (depth.saturating_sub(1), TYPES[self.roll(5)]);
        if (depth < 2 || self.roll(6) == 0)
            && let Some(variable) = self.variable(wanted)
        {
            return variable;
        }
        match (if depth == 0 { 99 } else { self.roll(17) }, wanted) {
            (0 | 1, _) => {
                let bound = self.term(other, below);
                self.binding("bind", Some(bound), other, wanted, below)
            }
            (2 | 3, _) => {
                let bound = self.term(Integer, below);
                self.binding("new", Some(bound), Cell, wanted, below)
            }
            (4 | 5, _) => {
                op("@", [self.binding("lambda", None, other, wanted, below), self.term(other, below)])
            }
            (6, _) => {
                op("if", [self.term(Boolean, below), self.term(wanted, below), self.term(wanted, below)])
            }
            (7 | 8, _) => {
                op(";", [op(":=", [self.term(Cell, 1), self.term(Integer, below)]), self.term(wanted, below)])
            }
            (9, _) => op("choose", [self.term(wanted, below), self.term(wanted, below)]),
            (10 | 11, Integer) => op("@", [self.term(Function, below), self.term(Integer, below)]),
            (12 | 13, Integer) => op("!", [self.term(Cell, below)]),
            (14, Integer) if self.roll(2) == 0 => op("-", [self.term(Integer, below)]),
            (14, Integer) => op("fst", [self.term(Pair, below)]),
            (15 | 16, Integer) => {
                op(["+", "-", "*"][self.roll(3)], [self.term(Integer, below), self.term(Integer, below)])
            }
            (_, Integer) => Int(self.roll(9) as i64),
            (10..=13, Boolean) => {
                op(["=", "<"][self.roll(2)], [self.term(Integer, below), self.term(Integer, below)])
            }
            (14..=16, Boolean) => op("=", [self.term(Cell, below), self.term(Cell, below)]),
            (_, Boolean) => op(["true", "false"][self.roll(2)], []),
            (10, Function) => op("snd", [self.term(Pair, below)]),
            (11, Function) => self.binding("rec", None, Function, Function, below),
            (_, Function) => self.binding("lambda", None, Integer, Integer, below),
            (_, Cell) => op("ref", [self.term(Integer, below)]),
            (_, Pair) => op(",", [self.term(Integer, below), self.term(Function, below)]),
        }
    }
}
