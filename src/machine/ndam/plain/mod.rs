//! Compiles plain rules and the grammars of their contexts to modes and zipper rules.
//!
//! A rule is cut at its contexts into *pieces*: what stands at the root, and what stands in each hole.
//! The machine finds the contexts one after another, each in a *stage*. A stage has a mode for each
//! grammar that its search can be in, and a descent for each alternative. At a hole it either seeks
//! the rule's next context or, after the last, reduces. Rules that start alike share their stages.

mod descents;
mod grammars;
mod names;
mod pieces;
mod stages;

pub(super) use stages::at_root;

use crate::syntax::Diagnostic;
use crate::syntax::rules::RuleFile;

/// Puts the grammars into the form that the engine takes, and fills in the modes and rules of a plain file.
pub(super) fn generate(file: &mut RuleFile) -> Result<(), Diagnostic> {
    grammars::simplify(file)?;
    if file.is_plain() {
        (file.modes, file.rules, file.start) = stages::generate(file)?;
    }
    Ok(())
}
