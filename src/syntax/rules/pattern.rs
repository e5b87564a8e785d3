//! The terms, names and lists that rules are made of.
//!
//! A rule has a bounded number of tokens, so these trees are shallow enough to walk by recursion.

use std::rc::Rc;

use super::Sort;
use crate::syntax::Span;
use crate::syntax::calculus::{Grammar, OperatorId, Piece, Slot, TIGHTEST};

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) form: Form,
    pub(crate) parts: Vec<Pattern>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Metavariable(Rc<str>, Sort),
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
    pub(super) fn leaf(form: Form, span: Span) -> Self {
        Self { form, parts: Vec::new(), span }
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
