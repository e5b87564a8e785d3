//! The terms, names and lists that rules are made of.
//!
//! A rule has a bounded number of tokens, so these trees are shallow enough to walk by recursion.

use std::rc::Rc;

use super::{SetId, Sort};
use crate::syntax::Span;
use crate::syntax::calculus::{
    Grammar, OperatorId, OperatorKind, Piece, Slot, TIGHTEST, TermSort, integer_text,
};

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) form: Form,
    pub(crate) parts: Vec<Pattern>,
    pub(crate) span: Span,
    pub(crate) class: Class,
}

/// Which terms a pattern is among.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Class {
    pub(crate) sort: TermSort,
    /// The `subset` or `context` that a metavariable belongs to.
    pub(crate) set: Option<SetId>,
}

impl Class {
    pub(crate) fn of(sort: TermSort) -> Self {
        Self { sort, set: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operation {
    pub(super) const SUMS: &[Self] = &[Self::Add, Self::Subtract];
    pub(super) const PRODUCTS: &[Self] = &[Self::Multiply, Self::Divide, Self::Remainder];

    pub(super) fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The parts of a context are the names that it takes.
    Metavariable(Rc<str>, Sort),
    Integer(i64),
    Arithmetic(Operation),
    /// A map, and a key.
    LookUp,
    /// A map, a key, and its new value.
    Update,
    /// A value of an enumeration, with its position there.
    Constant(Rc<str>, Sort, u8),
    Hole,
    Empty,
    /// With one part for each slot.
    Operator(OperatorId),
    /// An item, and the rest of the list.
    Cons,
    /// A context, and the term for its hole.
    Plug,
    /// The term, what is put in, and the name that it replaces.
    Substitution,
}

/// Equal as written, wherever that is.
impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form && self.parts == other.parts
    }
}

impl Pattern {
    pub(crate) fn leaf(form: Form, span: Span) -> Self {
        Self::new(form, Vec::new(), span, TermSort::TERM)
    }

    pub(crate) fn new(form: Form, parts: Vec<Pattern>, span: Span, sort: TermSort) -> Self {
        Self { form, parts, span, class: Class::of(sort) }
    }

    pub(crate) fn is_name(&self) -> bool {
        matches!(self.form, Form::Metavariable(_, Sort::Name(_)))
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.metavariables().any(|(other, _)| **other == *name)
    }

    /// In an alternative of a context, the slots that lead to its hole or its bare context.
    pub(crate) fn path_to_hole(&self) -> Option<Vec<usize>> {
        if matches!(self.form, Form::Hole | Form::Metavariable(_, Sort::Context)) {
            return Some(Vec::new());
        }
        let mut parts = self.parts.iter().enumerate().skip(usize::from(self.form == Form::Plug));
        parts.find_map(|(at, part)| Some([vec![at], part.path_to_hole()?].concat()))
    }

    pub(crate) fn at(&self, path: &[usize]) -> &Pattern {
        path.iter().fold(self, |pattern, at| &pattern.parts[*at])
    }

    pub(crate) fn at_mut(&mut self, path: &[usize]) -> &mut Pattern {
        path.iter().fold(self, |pattern, at| &mut pattern.parts[*at])
    }

    /// The names that its own operator binds.
    pub(crate) fn binders<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = &'a Rc<str>> {
        let slots: &[Slot] =
            if let Form::Operator(id) = self.form { &grammar.operator(id).slots } else { &[] };
        let binders = slots.iter().zip(&self.parts).filter(|(slot, _)| matches!(slot, Slot::Binder(_)));
        binders.filter_map(|(_, part)| part.metavariable())
    }

    /// This pattern and all inside it, from the left.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending: Vec<&Pattern> = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub(crate) fn metavariable(&self) -> Option<&Rc<str>> {
        if let Form::Metavariable(name, _) = &self.form { Some(name) } else { None }
    }

    pub(crate) fn metavariables(&self) -> impl Iterator<Item = (&Rc<str>, Span)> {
        self.all().filter_map(|pattern| Some((pattern.metavariable()?, pattern.span)))
    }

    pub(crate) fn written(&self, grammar: &Grammar) -> String {
        self.written_at(grammar, 0)
    }

    /// In brackets unless it holds together wherever it stands.
    pub(crate) fn enclosed(&self, grammar: &Grammar) -> String {
        self.written_at(grammar, TIGHTEST)
    }

    fn written_at(&self, grammar: &Grammar, needs: u8) -> String {
        let part = |at: usize| self.parts[at].written(grammar);
        match &self.form {
            Form::Metavariable(name, _) if !self.parts.is_empty() => {
                format!("{name}({})", (0..self.parts.len()).map(part).collect::<Vec<String>>().join(", "))
            }
            Form::Integer(value) => integer_text(*value),
            Form::Arithmetic(operation) => {
                let level = 1 + u8::from(Operation::PRODUCTS.contains(operation));
                let [left, right] =
                    [0, 1].map(|at: u8| self.parts[usize::from(at)].written_at(grammar, level + at));
                let text = format!("{left} {} {right}", operation.sign());
                if level < needs { format!("({text})") } else { text }
            }
            Form::LookUp => format!("{}({})", part(0), part(1)),
            Form::Update => format!("{}[{} ↦ {}]", part(0), part(1), part(2)),
            Form::Operator(id) if grammar.operator(*id).kind == OperatorKind::Entry => match &part(2)[1..] {
                "}" => format!("{{{} ↦ {}}}", part(0), part(1)),
                rest => format!("{{{} ↦ {}, {rest}", part(0), part(1)),
            },
            Form::Metavariable(name, _) | Form::Constant(name, ..) => name.to_string(),
            Form::Hole => "□".to_owned(),
            Form::Empty => "•".to_owned(),
            Form::Cons => format!("{} :: {}", part(0), part(1)),
            Form::Plug => format!("{}[{}]", part(0), part(1)),
            Form::Substitution => format!("{}{{{}/{}}}", self.parts[0].enclosed(grammar), part(1), part(2)),
            Form::Operator(id) => {
                let operator = grammar.operator(*id);
                let piece = |piece: &Piece| match *piece {
                    Piece::Text(ref text) => text.to_string(),
                    Piece::Slot(at) => match operator.slots[at] {
                        Slot::Term { needs, .. } => self.parts[at].written_at(grammar, needs),
                        Slot::Name(_) | Slot::Binder(_) => part(at),
                    },
                };
                let text: String = operator.unicode.iter().map(piece).collect();
                if operator.level < needs { format!("({text})") } else { text }
            }
        }
    }
}
