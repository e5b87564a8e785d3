//! What a rule is compiled to: where to find each metavariable, what to test and what to build.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::syntax::calculus::{NameSort, OperatorId};
use crate::syntax::rules::{MOST_ARGUMENTS, ModeId, Operation, Sort};

/// The focus, one of the mode's arguments, or past those what a look-up has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub(crate) u8);

impl Register {
    pub(crate) const FOCUS: Self = Self(0);

    pub(crate) fn argument(position: usize) -> Self {
        Self(position as u8 + 1)
    }

    pub(crate) fn number(self) -> usize {
        self.0.into()
    }

    pub(crate) fn found(look_up: usize) -> Option<Self> {
        u8::try_from(look_up + 1 + MOST_ARGUMENTS).ok().map(Self)
    }

    /// Which look-up fills it, if one does.
    pub(crate) fn look_up(self) -> Option<usize> {
        self.number().checked_sub(1 + MOST_ARGUMENTS)
    }
}

/// A subterm of the term in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub(crate) of: Register,
    depth: u8,
    /// Three bits for each step down, the first step lowest. Bytes keep an [`Operand`] small.
    turns: [u8; 12],
}

impl Site {
    pub(crate) const DEEPEST: u8 = 32;

    pub(crate) fn whole(of: Register) -> Self {
        Self { of, depth: 0, turns: [0; 12] }
    }

    /// `subterm` is counted among the subterms only.
    pub(crate) fn inside(mut self, subterm: u8) -> Option<Self> {
        let bits = self.bits() | u128::from(subterm) << (3 * self.depth);
        self.turns.copy_from_slice(&bits.to_le_bytes()[..12]);
        (self.depth < Self::DEEPEST).then_some(Self { depth: self.depth + 1, ..self })
    }

    #[inline(always)]
    pub(crate) fn turns(self) -> impl Iterator<Item = u8> {
        (0..self.depth).map(move |step| (self.bits() >> (3 * step)) as u8 & 7)
    }

    /// The quickest way to find it.
    pub(crate) fn operand(self) -> Operand {
        match self.depth {
            _ if self.of.look_up().is_some() => Operand::Inner(self),
            0 => Operand::Register(self.of),
            1 => Operand::Subterm(self.of, self.turns[0]),
            _ => Operand::Inner(self),
        }
    }

    fn bits(self) -> u128 {
        let mut bytes = [0; 16];
        bytes[..12].copy_from_slice(&self.turns);
        u128::from_le_bytes(bytes)
    }
}

/// Where a value is found. Each takes a bounded number of loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Register(Register),
    /// Counted among the subterms only.
    Subterm(Register, u8),
    Inner(Site),
    /// A value of an enumeration; 0 is also the empty list.
    Constant(u8),
    /// The name used in this slot.
    Name(Site, u8),
    /// The binder that lies `outward` steps out from this subterm.
    Binder {
        of: Site,
        subterm: u8,
        outward: u8,
    },
    /// One field of the item that follows `skipped` others.
    Field {
        of: Register,
        skipped: u8,
        field: u8,
    },
    /// The list without its first items.
    Rest {
        of: Register,
        skipped: u8,
    },
}

impl Operand {
    /// Where it is, if it is a term inside a register.
    pub(crate) fn site(self) -> Option<Site> {
        match self {
            Self::Register(register) => Some(Site::whole(register)),
            Self::Subterm(register, subterm) => Site::whole(register).inside(subterm),
            Self::Inner(site) | Self::Name(site, _) | Self::Binder { of: site, .. } => Some(site),
            Self::Constant(_) | Self::Field { .. } | Self::Rest { .. } => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Headed(Site, OperatorId),
    StartsWith(Operand, ItemShape),
    Equal { left: Operand, right: Operand, sort: Sort, negated: bool },
    BoundBy { name: Operand, list: Operand, negated: bool },
    Guard(Rc<Guard>),
}

/// A binder that a rule renames like an earlier one, and that earlier one.
pub(crate) type Alike = (Operand, Operand);

/// A test that may have to read more than a few nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Guard {
    pub(crate) check: Check,
    pub(crate) negated: bool,
    pub(crate) alike: Vec<Alike>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Check {
    Equal(Operand, Operand, Sort),
    Member(Call),
    /// The frames of the list, around the call's term, are a context of the call's goal.
    Along(Call, Operand),
    /// The results of two of the steps are in this order.
    Ordered(Arithmetic, [usize; 2], Ordering),
    /// Nothing is divided by zero.
    Defined(Arithmetic),
    FreeIn {
        name: Operand,
        term: Operand,
    },
    KeyOf {
        key: Operand,
        map: Operand,
    },
    /// The key is in the map, and its value goes into the register.
    Found {
        key: Operand,
        map: Operand,
        into: Register,
    },
    /// What is known of a fresh name without looking.
    Known(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId(pub(crate) u16);

/// Asks a [`Goal`](super::Goal) about a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub(crate) goal: GoalId,
    pub(crate) term: Operand,
    pub(crate) names: Vec<Operand>,
}

/// Each step may use the results of earlier ones, by their positions.
pub(crate) type Arithmetic = Vec<Calculation>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Calculation {
    Literal(i64),
    Held(Operand),
    Apply(Operation, usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemShape {
    /// An operator with a field for each slot. On a stack it need not have a hole.
    Frame {
        operator: OperatorId,
        hole: Option<u8>,
    },
    Single(Sort),
}

impl Default for ItemShape {
    fn default() -> Self {
        Self::Single(Sort::Term)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ItemTemplate {
    pub(crate) shape: ItemShape,
    /// With the position of each.
    pub(crate) fields: Vec<(u8, Operand)>,
}

/// A value, or a list with new items in front of it.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub(crate) items: Vec<ItemTemplate>,
    pub(crate) base: Operand,
}

impl Argument {
    pub(crate) fn plain(base: Operand) -> Self {
        Self { items: Vec::new(), base }
    }
}

/// The values in an annotation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Key(pub(crate) Vec<(Sort, Argument)>);

impl Key {
    /// The positions of the arguments that a mode's own key holds.
    pub(crate) fn positions(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|(_, argument)| match argument.base {
            Operand::Register(register) => register.number().checked_sub(1),
            _ => None,
        })
    }

    /// A mode's own key, as a rule that passes it these arguments sees it.
    pub(super) fn under(&self, arguments: &[Argument]) -> Self {
        Self(
            self.0
                .iter()
                .zip(self.positions())
                .map(|((sort, _), at)| (*sort, arguments[at].clone()))
                .collect(),
        )
    }
}

pub(crate) struct Premise {
    pub(crate) target: Operand,
    pub(crate) mode: ModeId,
    pub(crate) arguments: Vec<Argument>,
    /// The positions of the arguments that are not simply passed along.
    pub(crate) changed: Vec<u8>,
    pub(crate) new_items: usize,
    /// Some side condition asks what a list binds, so each new item sums that up.
    pub(crate) sums_up_binders: bool,
    /// The annotation that rules the step out, if the target has it.
    pub(crate) key: Key,
    /// The target is not inside the focus, which becomes its partner.
    pub(crate) jumps: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum NameTemplate {
    Held(Operand),
    /// By its position in the calculus's fresh names.
    Fresh(usize),
    /// By its position among the rule's `fresh` conditions.
    Unused(usize),
}

pub(crate) enum PartTemplate {
    Term(Template),
    Name(NameTemplate),
}

pub(crate) enum Template {
    Held(Operand),
    Operator(OperatorId, Vec<PartTemplate>),
    /// `innermost` if nothing is plugged further in: that is where the reduction shows.
    Plug {
        context: Operand,
        filling: Box<Template>,
        innermost: bool,
    },
    Substitute {
        body: Box<Template>,
        name: NameTemplate,
        value: Box<PartTemplate>,
    },
    /// The operator of integers, with the result of the last step.
    Integer(OperatorId, Arithmetic),
    /// Inside it, each of these binders goes wherever the earlier one does.
    Renamed(Vec<Alike>, Box<Template>),
}

pub(crate) enum Effect {
    Search(Premise),
    Give(Template),
}

/// A piece of a sentence about the current state.
#[derive(Clone)]
pub(crate) enum Fragment {
    Text(String),
    Value(Operand, Sort),
}

pub(crate) struct CompiledRule {
    /// In an order in which each test's operands exist once the earlier ones hold.
    pub(crate) tests: Vec<Test>,
    /// For each test, what to say when it fails.
    pub(crate) failures: Vec<Vec<Fragment>>,
    pub(crate) effect: Effect,
    pub(crate) explanation: Vec<Fragment>,
    /// The letter and the sort of each name that a `fresh` condition makes.
    pub(crate) unused_names: Vec<(Rc<str>, NameSort)>,
}

impl Test {
    /// It reads places that entering a mode does not open by itself.
    pub(crate) fn looks_deep(&self) -> bool {
        match self {
            Self::Headed(site, _) => !matches!(site.operand(), Operand::Register(_)),
            _ => self.is_look_up(),
        }
    }

    pub(crate) fn is_look_up(&self) -> bool {
        matches!(self, Self::Guard(guard) if matches!(guard.check, Check::Found { .. }))
    }
}
