//! Rule files: a calculus's notation, grammars, rules and strategies, checked for syntax and sorts.
//!
//! Whether a machine can be derived from the rules is for `machine::ndam` to say.

mod ambiguity;
mod built_in;
mod conditions;
mod congruence;
mod declarations;
mod declared;
mod entries;
mod file;
mod forms;
mod pattern;
mod plain;
mod rule;
mod scoping;
mod set_checks;
mod sets;
mod sort;
mod sorting;
mod tokens;

pub(crate) use conditions::{Condition, Relation};
pub(crate) use congruence::Congruence;
pub(crate) use declarations::read;
pub(crate) use file::{
    Enumeration, Judgement, MOST_ARGUMENTS, MOST_MODES, Mode, ModeId, Origin, Outcome, Parameter, RuleFile,
    StrategyDeclaration, ZipperRule,
};
pub(crate) use pattern::{Class, Form, Operation, Pattern};
pub(crate) use plain::PlainRule;
pub(crate) use sets::{Alternative, Set, SetId};
pub(crate) use sort::Sort;
