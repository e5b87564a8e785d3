//! The operators of a calculus, and the ways to write them.

use std::rc::Rc;

use super::lexer::{Kind, Lexicon};
use crate::syntax::{Charset, Span};

/// The most names and subterms that one operator has.
pub(crate) const MOST_PARTS: usize = 8;

/// The level of a form that no neighbour can break up.
pub(crate) const TIGHTEST: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OperatorId(pub(crate) u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameSort(pub(crate) u8);

/// A sort of terms. Integers and maps are terms too, with built-in operators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TermSort(pub(crate) u8);

impl TermSort {
    /// The sort that `terms` declares.
    pub(crate) const TERM: Self = Self(0);
    pub(crate) const INTEGER: Self = Self(1);
}

#[derive(Clone, Debug)]
pub(crate) struct SortName {
    pub(crate) name: Rc<str>,
    /// Its first metavariable.
    pub(crate) letter: Rc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperatorKind {
    /// One with symbols or words of its own.
    Form,
    /// A name that a term can be substituted for.
    Variable,
    /// Any other name that stands as a term.
    LoneName,
    /// An integer that stands as a term of another sort.
    LoneInteger,
    /// It has no slots, and keeps its value in the node's first two parts.
    Integer,
    EmptyMap,
    /// A key, its value, and the rest of a map.
    Entry,
}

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
        sort: TermSort,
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
    pub(crate) kind: OperatorKind,
    pub(crate) sort: TermSort,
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
    /// The sort of the name, if a name on its own is the whole operator.
    pub(crate) fn lone_name(&self) -> Option<NameSort> {
        match (self.kind, &self.slots[..]) {
            (OperatorKind::Variable | OperatorKind::LoneName, [Slot::Name(sort)]) => Some(*sort),
            _ => None,
        }
    }

    pub(crate) fn is_map(&self) -> bool {
        matches!(self.kind, OperatorKind::EmptyMap | OperatorKind::Entry)
    }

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
    /// `H(a)` or `H(a)[t]`, in a rule.
    ContextWithNames {
        names: u8,
        is_plugged: bool,
    },
    EmptyMap,
    /// `a ↦ t`, perhaps with more entries after a comma. The first entry of a map has its braces.
    Entry {
        is_first: bool,
        has_more: bool,
    },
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
    /// The operator that makes a term of a name, if the first sort has variables.
    pub(crate) variable: Option<OperatorId>,
    /// By [`TermSort`].
    pub(crate) sorts: Vec<SortName>,
    /// The sorts that a term file may hold, the usual one first.
    pub(crate) roots: Vec<TermSort>,
    /// The metavariables for names. A free name that could be of two sorts goes by its spelling.
    pub(crate) name_letters: Vec<(Rc<str>, NameSort)>,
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
        let mut grammar = Self {
            operators: Vec::new(),
            variable: None,
            sorts: Vec::new(),
            roots: vec![TermSort::TERM],
            name_letters: Vec::new(),
            lexicon: Lexicon::default(),
            states,
        };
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

    pub(crate) fn find(&self, sort: TermSort, kind: OperatorKind) -> Option<OperatorId> {
        self.operator_ids().find(|id| (self.operator(*id).sort, self.operator(*id).kind) == (sort, kind))
    }

    pub(crate) fn sort(&self, sort: TermSort) -> &SortName {
        &self.sorts[usize::from(sort.0)]
    }

    /// "of sort `type`", for messages.
    pub(crate) fn describe(&self, sort: TermSort) -> String {
        match self.find(sort, OperatorKind::EmptyMap) {
            _ if sort == TermSort::INTEGER => "an integer".to_owned(),
            Some(_) => format!("a map like `{}`", self.sort(sort).letter),
            None => format!("of sort `{}`", self.sort(sort).name),
        }
    }

    /// The sorts of a map's keys and values.
    pub(crate) fn map_sorts(&self, sort: TermSort) -> Option<(NameSort, TermSort)> {
        match self.operator(self.find(sort, OperatorKind::Entry)?).slots[..] {
            [Slot::Name(keys), Slot::Term { sort: values, .. }, _] => Some((keys, values)),
            _ => None,
        }
    }

    pub(crate) fn is_reserved(&self, word: &str) -> bool {
        self.lexicon.find(word).is_some()
    }

    /// Whether some term starts with a name and then this sign.
    pub(super) fn follows_a_name(&self, sign: &str) -> bool {
        let Some(sign) = self.lexicon.find(sign) else { return false };
        let after_name = self.state(Self::OPERAND).after(Kind::Name);
        let has_lone_names = self.operators.iter().any(|operator| operator.lone_name().is_some());
        let states = after_name.into_iter().chain(has_lone_names.then_some(Self::CONTINUATION));
        states.into_iter().any(|state| self.state(state).after(sign).is_some())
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
