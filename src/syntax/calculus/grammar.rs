//! The operators of a calculus, and the ways to write them.

use std::rc::Rc;

use super::lexer::{Kind, Lexicon};
use crate::syntax::{Charset, Span};

/// The most names and subterms that one operator has.
pub(crate) const MOST_PARTS: usize = 5;

/// The level of a form that no neighbour can break up.
pub(crate) const TIGHTEST: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OperatorId(pub(crate) u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameSort(pub(crate) u8);

/// Some slots of an operator. As an iterator, from left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SlotSet(u8);

impl SlotSet {
    fn with(self, slot: usize) -> Self {
        Self(self.0 | 1 << slot)
    }

    pub(super) fn bits(self) -> u8 {
        self.0
    }
}

impl Iterator for SlotSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let slot = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(slot)
    }
}

impl DoubleEndedIterator for SlotSet {
    #[inline(always)]
    fn next_back(&mut self) -> Option<usize> {
        let slot = self.0.checked_ilog2()?;
        self.0 ^= 1 << slot;
        Some(slot as usize)
    }
}

/// The binders of an operator that one of its subterms lies under, the leftmost outermost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Binders {
    slots: SlotSet,
    count: u8,
}

impl Binders {
    pub(crate) fn with(self, slot: usize) -> Self {
        let slots = self.slots.with(slot);
        Self { slots, count: slots.count() as u8 }
    }

    pub(crate) fn count(self) -> u32 {
        self.count.into()
    }

    pub(crate) fn slots(self) -> SlotSet {
        self.slots
    }
}

/// An operator's slots by kind, which a machine goes through faster than their list.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) terms: SlotSet,
    pub(crate) names: SlotSet,
    /// By a subterm's slot.
    pub(crate) binders: [Binders; MOST_PARTS],
}

impl Layout {
    pub(in crate::syntax) fn of(slots: &[Slot]) -> Self {
        let mut layout = Self::default();
        for (at, slot) in slots.iter().enumerate() {
            match *slot {
                Slot::Term { binders, .. } => {
                    (layout.terms, layout.binders[at]) = (layout.terms.with(at), binders)
                }
                Slot::Name(_) => layout.names = layout.names.with(at),
                Slot::Binder(_) => {}
            }
        }
        layout
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// A form below the level that it `needs` is bracketed here.
    Term {
        binders: Binders,
        needs: u8,
    },
    Name(NameSort),
    Binder(NameSort),
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(Rc<str>),
    Slot(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Operator {
    pub(crate) slots: Vec<Slot>,
    pub(crate) layout: Layout,
    pub(crate) level: u8,
    pub(crate) unicode: Vec<Piece>,
    pub(crate) ascii: Vec<Piece>,
    /// What its declaration calls each slot.
    pub(crate) metavariables: Vec<Rc<str>>,
    /// Where the rule file declares it.
    pub(crate) span: Span,
}

impl Operator {
    pub(crate) fn pieces(&self, charset: Charset) -> &[Piece] {
        match charset {
            Charset::Unicode => &self.unicode,
            Charset::Ascii => &self.ascii,
        }
    }

    /// Each subterm's slot, with the binders over it.
    #[inline(always)]
    pub(crate) fn subterms(&self) -> impl DoubleEndedIterator<Item = (usize, Binders)> {
        self.layout.terms.map(|at| (at, self.layout.binders[at]))
    }

    /// The operator as it was declared: `a(X).P`.
    pub(crate) fn written(&self) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.to_string(),
            Piece::Slot(at) => self.metavariables[*at].to_string(),
        };
        self.unicode.iter().map(text).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Meaning {
    Operator(OperatorId),
    Brackets,
    /// One token that stands for a term.
    Atom,
    /// `E[t]`, in a rule.
    Plug,
    /// `t{s/x}`, in a rule.
    Substitution,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Expect {
    Token(Kind),
    /// A term of at least this level.
    Term(u8),
}

/// One way to write a form.
pub(in crate::syntax) struct Spelling {
    pub(in crate::syntax) meaning: Meaning,
    pub(in crate::syntax) level: u8,
    pub(in crate::syntax) expects: Vec<Expect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateId(u32);

/// How far some spellings have been read. Those that start alike share their states.
#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) tokens: Vec<(Kind, StateId)>,
    pub(super) term: Option<(u8, StateId)>,
    pub(super) complete: Option<Meaning>,
    pub(super) level: u8,
}

#[derive(Clone)]
pub(crate) struct Grammar {
    pub(crate) operators: Vec<Operator>,
    /// The operator that makes a term of a name, if the calculus has variables.
    pub(crate) variable: Option<OperatorId>,
    pub(in crate::syntax) lexicon: Lexicon,
    states: Vec<State>,
}

impl Grammar {
    /// Where a term starts.
    pub(super) const OPERAND: StateId = StateId(0);
    /// Just after a term, which an infix or postfix form may take as its first.
    pub(super) const CONTINUATION: StateId = StateId(1);

    /// Knows brackets and names, and no operator.
    pub(in crate::syntax) fn new() -> Self {
        let states: Vec<State> = vec![State::default(); 2];
        let mut grammar = Self { operators: Vec::new(), variable: None, lexicon: Lexicon::default(), states };
        let [open, close] = ["(", ")"].map(|text| Expect::Token(grammar.lexicon.literal(text)));
        grammar.add_closed(Meaning::Brackets, vec![open, Expect::Term(0), close]);
        grammar.add_closed(Meaning::Atom, vec![Expect::Token(Kind::Name)]);
        grammar
    }

    #[inline(always)]
    pub(crate) fn operator(&self, id: OperatorId) -> &Operator {
        &self.operators[usize::from(id.0)]
    }

    pub(crate) fn operator_ids(&self) -> impl Iterator<Item = OperatorId> + use<> {
        (0..self.operators.len()).map(|at| OperatorId(at as u8))
    }

    pub(in crate::syntax) fn add_closed(&mut self, meaning: Meaning, expects: Vec<Expect>) -> bool {
        self.add(Spelling { meaning, level: TIGHTEST, expects })
    }

    /// Fails if another form is spelt just like it.
    pub(in crate::syntax) fn add(&mut self, spelling: Spelling) -> bool {
        let (mut at, expects) = match &spelling.expects[..] {
            [Expect::Term(_), rest @ ..] => (Self::CONTINUATION, rest),
            all => (Self::OPERAND, all),
        };
        if let (Self::CONTINUATION, [Expect::Term(_), ..]) = (at, expects) {
            self.states[at.0 as usize].level = spelling.level;
        }
        for expect in expects {
            let fresh = StateId(self.states.len() as u32);
            let state = &mut self.states[at.0 as usize];
            at = match *expect {
                Expect::Term(needs) => state.term.get_or_insert((needs, fresh)).1,
                Expect::Token(kind) => state.after(kind).unwrap_or_else(|| {
                    state.tokens.push((kind, fresh));
                    fresh
                }),
            };
            if at == fresh {
                self.states.push(State { level: spelling.level, ..State::default() });
            }
        }
        *self.states[at.0 as usize].complete.get_or_insert(spelling.meaning) == spelling.meaning
    }

    pub(super) fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }
}

impl State {
    pub(super) fn after(&self, kind: Kind) -> Option<StateId> {
        self.tokens.iter().find(|(expected, _)| *expected == kind).map(|(_, next)| *next)
    }
}
