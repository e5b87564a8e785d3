//! Where machines keep their nodes: flat tables that are quick to clone and never recurse on drop.
//!
//! History clones a machine at every checkpoint, so clones share all the pages that they have not
//! written to.

mod heap;
mod pages;
mod reused;
mod stamped;

use std::rc::Rc;

pub(super) use heap::{Cell, Heap, Ref};
pub(super) use pages::Pages;
pub(super) use reused::Reused;
pub(super) use stamped::{Kept, Linked, Moved, Run, Stamped};

/// `Rc::make_mut`, with the usual case in line: most writes go to a page that no clone shares.
#[inline(always)]
fn own<T: Clone>(page: &mut Rc<T>) -> &mut T {
    #[cold]
    #[inline(never)]
    fn copy<T: Clone>(page: &mut Rc<T>) -> &mut T {
        Rc::make_mut(page)
    }
    if Rc::get_mut(page).is_none() {
        return copy(page);
    }
    Rc::get_mut(page).expect("no clone shares it")
}
