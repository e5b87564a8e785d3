use std::rc::Rc;

use super::Blueprint;

pub(super) fn blueprints() -> Vec<Rc<dyn Blueprint>> {
    Vec::new()
}

/// The machine derived from a user's rule file.
pub(crate) fn from_rules(
    rules: &crate::syntax::Source,
) -> Result<Rc<dyn Blueprint>, crate::syntax::Diagnostic> {
    Err(crate::syntax::Diagnostic::error(rules, Default::default(), "rule files are not read yet"))
}
