//! Rule files: a calculus's notation, modes, rules and strategies, checked for syntax and sorts.
//!
//! Whether a machine can be derived from the rules is for `machine::ndam` to say.

mod ambiguity;
mod declarations;
mod declared;
mod entries;
mod file;
mod forms;
mod pattern;
mod rule;
mod sort;

pub(crate) use declarations::read;
pub(crate) use file::{
    Condition, Enumeration, Judgement, MOST_ARGUMENTS, MOST_MODES, Mode, ModeId, Outcome, Relation, RuleFile,
    StrategyDeclaration, ZipperRule,
};
pub(crate) use pattern::{Form, Pattern};

pub(crate) use sort::Sort;
