//! What a rule is compiled to: where to find each metavariable, what to test and what to build.

use crate::syntax::calculus::OperatorId;
use crate::syntax::rules::{ModeId, Sort};

/// The focus, or one of the mode's arguments.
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
}

/// Where a value is found. Each takes a bounded number of loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Register(Register),
    /// Counted among the subterms only.
    Subterm(Register, u8),
    /// A value of an enumeration; 0 is also the empty list.
    Constant(u8),
    /// The name used in this slot.
    Name(Register, u8),
    /// The binder that lies `outward` steps out from this subterm.
    Binder {
        of: Register,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Headed(Register, OperatorId),
    StartsWith(Operand, ItemShape),
    Equal { left: Operand, right: Operand, sort: Sort, negated: bool },
    BoundBy { name: Operand, list: Operand, negated: bool },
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
}
