//! One file for each command: its options, and what it does.

pub(super) mod check;
pub(super) mod compare;
pub(super) mod derive;
pub(super) mod explore;
pub(super) mod export;
pub(super) mod machines;
pub(super) mod replay;
pub(super) mod run;
pub(super) mod stepper;
