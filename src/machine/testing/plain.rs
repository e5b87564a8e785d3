//! The textbook λ-calculus, by plain substitution on small trees. It shares no code with a machine.

use std::fmt;

use proptest::prelude::*;

use crate::machine::Answer;
use crate::syntax::lambda::{Node, NodeId, Term};

/// Equality is α-equivalence.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Plain {
    Var(usize),
    Free(String),
    Lam(Box<Plain>),
    App(Box<Plain>, Box<Plain>),
}

use Plain::{App, Free, Lam, Var};

/// Where a strategy looks for a redex, in its order of preference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Beta,
    Left,
    Right,
    Under,
}

impl Order {
    pub(crate) fn of(strategy: &str) -> &'static [Order] {
        use Order::{Beta, Left, Right, Under};
        match strategy {
            "normal" => &[Beta, Left, Right, Under],
            "cbn" => &[Beta, Left],
            "weak" => &[Beta, Left, Right],
            "head" => &[Beta, Left, Under],
            "ihead" => &[Left, Under, Beta],
            "rcbv" => &[Right, Left, Beta],
            "cbv" => &[Left, Right, Beta],
            "applicative" => &[Left, Right, Under, Beta],
            _ => panic!("no strategy {strategy}"),
        }
    }
}

impl Plain {
    pub(crate) fn app(function: Plain, argument: Plain) -> Self {
        App(Box::new(function), Box::new(argument))
    }

    pub(crate) fn lam(body: Plain) -> Self {
        Lam(Box::new(body))
    }

    pub(crate) fn from_answer(answer: &Answer) -> Self {
        let Answer::Lambda(term) = answer else { panic!("not a λ-term: {answer:?}") };
        Self::from_node(term, term.root())
    }

    fn from_node(term: &Term, id: NodeId) -> Self {
        match term.node(id) {
            Node::Var(index, _) => Var(index.0 as usize),
            Node::Free(name) => Free(term.symbols().text(name).to_string()),
            Node::Lam(_, body) => Self::lam(Self::from_node(term, body)),
            Node::App(function, argument) => {
                Self::app(Self::from_node(term, function), Self::from_node(term, argument))
            }
            Node::Sub { .. } => panic!("an explicit substitution is left in {term:?}"),
        }
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Var(_) | Free(_) => 1,
            Lam(body) => 1 + body.size(),
            App(function, argument) => 1 + function.size() + argument.size(),
        }
    }

    /// Every one-step reduct that `order` can reach, the preferred one first.
    pub(crate) fn reducts(&self, order: &[Order]) -> Vec<Plain> {
        let by = |place: &Order| -> Vec<Plain> {
            match (place, self) {
                (Order::Beta, App(function, argument)) => match &**function {
                    Lam(body) => vec![body.substitute(argument)],
                    _ => Vec::new(),
                },
                (Order::Left, App(t, s)) => {
                    t.reducts(order).into_iter().map(|t| Self::app(t, (**s).clone())).collect()
                }
                (Order::Right, App(t, s)) => {
                    s.reducts(order).into_iter().map(|s| Self::app((**t).clone(), s)).collect()
                }
                (Order::Under, Lam(body)) => body.reducts(order).into_iter().map(Self::lam).collect(),
                _ => Vec::new(),
            }
        };
        order.iter().flat_map(by).collect()
    }

    /// The strategy's result and its number of β-steps; `None` if the run is long or the term swells.
    pub(crate) fn normalise(&self, strategy: &str) -> Option<(Plain, u64)> {
        let mut term = self.clone();
        for count in 0..40 {
            match term.reducts(Order::of(strategy)).into_iter().next() {
                None => return Some((term, count)),
                Some(next) if next.size() > 250 => return None,
                Some(next) => term = next,
            }
        }
        None
    }

    fn substitute(&self, argument: &Plain) -> Plain {
        self.map_variables(0, &|index, depth| match index.cmp(&depth) {
            std::cmp::Ordering::Less => Var(index),
            std::cmp::Ordering::Equal => {
                argument.map_variables(0, &|i, inner| Var(if i < inner { i } else { i + depth }))
            }
            std::cmp::Ordering::Greater => Var(index - 1),
        })
    }

    fn map_variables(&self, depth: usize, replace: &dyn Fn(usize, usize) -> Plain) -> Plain {
        match self {
            Var(index) => replace(*index, depth),
            Free(_) => self.clone(),
            Lam(body) => Self::lam(body.map_variables(depth + 1, replace)),
            App(t, s) => Self::app(t.map_variables(depth, replace), s.map_variables(depth, replace)),
        }
    }

    fn source(&self, depth: usize) -> String {
        match self {
            Var(index) => format!("x{}", depth - 1 - index),
            Free(name) => name.clone(),
            Lam(body) => format!("(\\x{depth}. {})", body.source(depth + 1)),
            App(function, argument) => format!("({} {})", function.source(depth), argument.source(depth)),
        }
    }
}

/// Source text for the term.
impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.source(0))
    }
}

impl fmt::Debug for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Random terms, rich in redexes, with the free variables `w` and `z`.
pub(crate) fn open_terms() -> impl Strategy<Value = Plain> {
    skeletons().prop_map(|term| {
        term.map_variables(0, &|index, depth| match index % (3 * depth + 2) {
            index if index < 3 * depth => Var(index % depth),
            index => Free(["w", "z"][index % 2].to_owned()),
        })
    })
}

pub(crate) fn closed_terms() -> impl Strategy<Value = Plain> {
    let close = |index: usize, depth: usize| index.checked_rem(depth).map_or_else(|| Plain::lam(Var(0)), Var);
    skeletons().prop_map(move |term| term.map_variables(0, &close))
}

/// Those of `terms` that the strategy finishes, each with its result and its number of β-steps.
/// The others are not counted as cases.
pub(crate) fn normalising(
    terms: impl Strategy<Value = Plain>,
    strategy: &'static str,
) -> impl Strategy<Value = (Plain, (Plain, u64))> {
    terms.prop_filter_map("a long run", move |term| term.normalise(strategy).map(|result| (term, result)))
}

fn skeletons() -> impl Strategy<Value = Plain> {
    let part = (0..60_usize).prop_map(Var).prop_recursive(6, 40, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(Plain::lam),
            (inner.clone(), inner.clone()).prop_map(|(t, s)| Plain::app(t, s)),
            (inner.clone(), inner).prop_map(|(t, s)| Plain::app(Plain::lam(t), s)),
        ]
    });
    prop_oneof![1 => part.clone(), 3 => (part.clone(), part).prop_map(|(t, s)| Plain::app(Plain::lam(t), s))]
}
