//! SPARTAN by plain substitution on small trees. It shares no code with the machine.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Plain {
    Int(i64),
    /// No two places in a program have the same number, so the number tells them apart.
    Parameter(i64),
    Var(String),
    Atom(usize),
    Effect(&'static str),
    /// A part of an operation, in which this variable is bound.
    Under(String, Box<Plain>),
    /// The parts are in the order of evaluation.
    Op(&'static str, Vec<Plain>),
}

use Plain::{Atom, Effect, Int, Op, Parameter, Under, Var};

pub(super) fn op<const N: usize>(name: &'static str, parts: [Plain; N]) -> Plain {
    Op(name, parts.into())
}

#[derive(Debug, PartialEq)]
pub(super) enum Stop {
    Stuck,
    TooLong,
}

/// An operation, and which of its parts is the hole.
type Frame = (&'static str, Vec<Plain>, usize);

#[derive(Default)]
pub(super) struct Interpreter {
    source: String,
    store: Vec<Plain>,
    /// The operations around the term in hand, outermost first.
    context: Vec<Frame>,
    pub(super) reductions: u64,
    /// Left and right in turn.
    choices: usize,
}

fn eager(name: &str) -> usize {
    match name {
        "lambda" | "rec" | "choose" | "callcc" | "abort" | "shift" | "handler" => 0,
        "if" | ";" | "match" | "byname" | "perform" => 1,
        _ => 2,
    }
}

impl Plain {
    /// Rebuilds the term, with what `replace` gives for a subterm in its place.
    fn replaced(&self, replace: &impl Fn(&Plain) -> Option<Plain>) -> Plain {
        replace(self).unwrap_or_else(|| match self {
            Under(name, body) => Under(name.clone(), body.replaced(replace).into()),
            Op(head, parts) => Op(head, parts.iter().map(|part| part.replaced(replace)).collect()),
            leaf => leaf.clone(),
        })
    }

    /// The body of `Under`, with `value` for its variable. `value` is closed, so nothing can capture it.
    fn given(&self, value: &Plain) -> Plain {
        let Under(name, body) = self else { panic!("{self} binds nothing") };
        body.replaced(&|term| match term {
            Var(variable) if variable == name => Some(value.clone()),
            Under(inner, _) if inner == name => Some(term.clone()),
            _ => None,
        })
    }

    fn subterms(&self) -> Vec<&Plain> {
        let below: Vec<&Plain> = match self {
            Under(_, body) => body.subterms(),
            Op(_, parts) => parts.iter().flat_map(Plain::subterms).collect(),
            _ => Vec::new(),
        };
        [vec![self], below].concat()
    }

    /// For a value: it is an integer, a parameter or a network.
    fn is_number(&self) -> bool {
        matches!(self, Int(_) | Parameter(_) | Op("+" | "-" | "*" | "succ", _))
    }

    fn number(&self) -> Result<i64, Stop> {
        let result: Option<i64> = match self {
            Int(value) | Parameter(value) => Some(*value),
            Op(head, parts) => match (*head, &parts[..]) {
                ("+", [m, n]) => m.number()?.checked_add(n.number()?),
                ("-", [m, n]) => m.number()?.checked_sub(n.number()?),
                ("*", [m, n]) => m.number()?.checked_mul(n.number()?),
                ("-", [n]) => n.number()?.checked_neg(),
                ("succ", [n]) => n.number()?.checked_add(1),
                _ => None,
            },
            _ => None,
        };
        result.ok_or(Stop::Stuck)
    }

    /// How a value is printed, if it holds no thunk and no atom.
    pub(super) fn as_data(&self) -> Option<String> {
        match self {
            _ if self.is_number() => self.number().ok().map(|number| number.to_string()),
            Op(head @ ("true" | "false" | "()"), _) => Some(head.to_string()),
            Op(",", pair) => Some(format!("({}, {})", pair[0].as_data()?, pair[1].as_data()?)),
            _ => None,
        }
    }
}

fn plug(frames: &[Frame], term: Plain) -> Plain {
    frames.iter().rfold(term, |inside, (head, parts, hole)| {
        let mut parts = parts.clone();
        parts[*hole] = inside;
        Op(head, parts)
    })
}

/// The function that puts its argument in the hole. Nothing in a closed context can capture it.
fn function(body: impl FnOnce(Plain) -> Plain) -> Plain {
    op("lambda", [Under("hole".into(), body(Var("hole".into())).into())])
}

/// The variables and body of a handler's clause for an effect, or for `return`.
fn clause<'a>(handler: &'a Plain, effect: &Plain) -> Option<&'a Plain> {
    let Op("handler", clauses) = handler else { return None };
    clauses.chunks(2).find(|clause| clause[0] == *effect).map(|clause| &clause[1])
}

impl Interpreter {
    pub(super) fn run(&mut self, program: &Plain) -> Result<Plain, Stop> {
        self.source = program.to_string();
        let mut term = self.open(program);
        for _ in 0..1500 {
            if let Op(head, parts) = &term
                && eager(head).min(parts.len()) > 0
            {
                self.context.push((head, parts.clone(), 0));
                term = parts[0].clone();
                continue;
            }
            // All of its eager parts are values. Goes up for as long as that gives a value.
            term = loop {
                if let Some(next) = self.reduce(&term)? {
                    if next.subterms().len() > 2000 {
                        return Err(Stop::TooLong);
                    }
                    break self.open(&next);
                }
                let Some((head, mut parts, hole)) = self.context.pop() else {
                    return if term.is_number() { term.number().map(Int) } else { Ok(term) };
                };
                parts[hole] = term;
                if hole + 1 < eager(head).min(parts.len()) {
                    self.context.push((head, parts.clone(), hole + 1));
                    break parts[hole + 1].clone();
                }
                term = Op(head, parts);
            };
        }
        Err(Stop::TooLong)
    }

    /// Carries out every `bind` and `new` that is in no thunk.
    fn open(&mut self, term: &Plain) -> Plain {
        let Op(head, parts) = term else { return term.clone() };
        if let "bind" | "new" = *head {
            let mut value = self.open(&parts[0]);
            if *head == "new" {
                self.store.push(std::mem::replace(&mut value, Atom(self.store.len())));
            }
            return self.open(&parts[1].given(&value));
        }
        let part =
            |(at, part): (usize, &Plain)| if at < eager(head) { self.open(part) } else { part.clone() };
        Op(head, parts.iter().enumerate().map(part).collect())
    }

    /// Takes off the context from the innermost frame that `delimits` it.
    fn capture(&mut self, delimits: impl Fn(&Frame) -> bool) -> Result<Vec<Frame>, Stop> {
        let start = self.context.iter().rposition(delimits).ok_or(Stop::Stuck)?;
        Ok(self.context.split_off(start))
    }

    /// `None` for a value.
    fn reduce(&mut self, term: &Plain) -> Result<Option<Plain>, Stop> {
        let Op(head, parts) = term else { return Ok(None) };
        let truth = |holds: bool| op(if holds { "true" } else { "false" }, []);
        let next = match (*head, &parts[..]) {
            ("lambda" | "," | "true" | "false" | "()" | "inl" | "inr" | "handler", _) => return Ok(None),
            ("+" | "-" | "*" | "succ", _) if parts.iter().all(|part| matches!(part, Int(_))) => {
                Int(term.number()?)
            }
            ("+" | "-" | "*" | "succ", _) if parts.iter().all(Plain::is_number) => return Ok(None),
            ("byname", [Op("lambda", body), argument]) => op("bind", [argument.clone(), body[0].clone()]),
            ("@", [Op("lambda", body), argument]) | ("rtl", [argument, Op("lambda", body)]) => {
                body[0].given(argument)
            }
            ("rec", [body]) => body.given(term),
            (";", [_, next]) | ("if", [Op("true", _), next, _] | [Op("false", _), _, next]) => next.clone(),
            ("match", [Op("inl", value), arm, _] | [Op("inr", value), _, arm]) => arm.given(&value[0]),
            ("choose", _) => {
                self.choices += 1;
                parts[1 - self.choices % 2].clone()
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
            ("fst", [Op(",", pair)]) => pair[0].clone(),
            ("snd", [Op(",", pair)]) => pair[1].clone(),
            ("not", [Op(b @ ("true" | "false"), _)]) => truth(*b == "false"),
            ("&", [Op(b @ ("true" | "false"), _), Op(c @ ("true" | "false"), _)]) => {
                truth([*b, *c] == ["true"; 2])
            }
            ("=", [Op("true" | "false", _), Op("true" | "false", _)])
            | ("=", [Op("()", _), Op("()", _)] | [Atom(_), Atom(_)]) => truth(parts[0] == parts[1]),
            ("=", [m, n]) => truth(m.number()? == n.number()?),
            ("<", [m, n]) => truth(m.number()? < n.number()?),
            ("callcc", [receiver]) => {
                op("@", [receiver.clone(), function(|x| op("abort", [plug(&self.context, x)]))])
            }
            ("abort", [next]) => {
                self.context.clear();
                next.clone()
            }
            ("reset", [value]) => value.clone(),
            ("shift", [receiver]) => {
                let frames = self.capture(|frame| frame.0 == "reset")?;
                op("reset", [op("@", [receiver.clone(), function(|x| plug(&frames, x))])])
            }
            ("handle", [handler @ Op("handler", _), value]) => {
                clause(handler, &Effect("return")).map_or(value.clone(), |body| body.given(value))
            }
            ("perform", [value, effect]) => {
                let frames =
                    self.capture(|it| (it.0, it.2) == ("handle", 1) && clause(&it.1[0], effect).is_some())?;
                clause(&frames[0].1[0], effect).unwrap().given(value).given(&function(|y| plug(&frames, y)))
            }
            ("abs", [value]) => self.abstracted(value),
            _ => return Err(Stop::Stuck),
        };
        self.reductions += 1;
        Ok(Some(next))
    }

    fn abstracted(&self, value: &Plain) -> Plain {
        let mut parameters: Vec<&Plain> = value.subterms();
        parameters.retain(|term| matches!(term, Parameter(_)));
        parameters.sort_by_key(|parameter| self.source.find(&parameter.to_string()));
        parameters.dedup();
        // The value may be a model itself, so each vector has a name of its own.
        let vector = format!("vector{}", self.reductions);
        let body = value.replaced(&|term| {
            let at = parameters.iter().position(|parameter| *parameter == term)?;
            Some(op("fst", [(0..at).fold(Var(vector.clone()), |tail, _| op("snd", [tail]))]))
        });
        let numbers =
            parameters.iter().rfold(op("()", []), |rest, it| op(",", [Int(it.number().unwrap()), rest]));
        op(",", [op("lambda", [Under(vector, body.into())]), numbers])
    }
}

/// Source text, with brackets around everything.
impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, parts) = match self {
            Int(value) => return write!(out, "{value}"),
            Parameter(value) => return write!(out, "{{{value}}}"),
            Var(name) => return write!(out, "{name}"),
            Effect(name) => return write!(out, "{name}"),
            Atom(at) => return write!(out, "atom{at}"),
            Under(name, body) if matches!(**body, Under(..)) => return write!(out, "{name} {body}"),
            Under(name, body) => return write!(out, "{name} -> {body}"),
            Op(head, parts) => (*head, &parts[..]),
        };
        match (head, parts) {
            ("lambda", [Under(name, body)]) => write!(out, r"(\{name}. {body})"),
            ("rec", [Under(name, body)]) => write!(out, "(rec {name}. {body})"),
            ("bind", [bound, Under(name, body)]) => write!(out, "(bind {name} -> {bound} in {body})"),
            ("new", [bound, Under(name, body)]) => write!(out, "(new {name} -o {bound} in {body})"),
            ("@", [Op("lambda", body), bound]) => {
                let Under(name, body) = &body[0] else { return Err(fmt::Error) };
                write!(out, "(let {name} = {bound} in {body})")
            }
            ("@", [function, argument]) => write!(out, "({function} {argument})"),
            ("choose" | "byname", [left, right]) | ("rtl", [right, left]) => {
                write!(out, "{head}({left}, {right})")
            }
            ("match", [value, left, right]) => write!(out, "(match {value} with inl {left} | inr {right})"),
            ("handler", _) => {
                let clauses: Vec<String> = parts.chunks(2).map(|it| format!("{} {}", it[0], it[1])).collect();
                write!(out, "handler {{ {} }}", clauses.join(" | "))
            }
            ("handle", [handler, body]) => write!(out, "(with {handler} handle {body})"),
            ("perform", [value, effect]) => write!(out, "(perform {effect} {value})"),
            (_, [condition, left, right]) => write!(out, "(if {condition} then {left} else {right})"),
            (_, [left, right]) => write!(out, "({left} {head} {right})"),
            (_, [part]) => write!(out, "({head} {part})"),
            _ => write!(out, "{head}"),
        }
    }
}
