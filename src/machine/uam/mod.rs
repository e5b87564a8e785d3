use std::rc::Rc;

use super::Blueprint;

pub(super) fn blueprints() -> Vec<Rc<dyn Blueprint>> {
    Vec::new()
}
