//! Where machines keep their nodes: flat tables that are quick to clone and never recurse on drop.
//!
//! History clones a machine at every checkpoint, so clones share all the pages that they have not
//! written to.

mod heap;
mod pages;
mod reused;
mod stamped;

pub(super) use heap::{Cell, Heap, Ref};
pub(super) use pages::Pages;
pub(super) use reused::Reused;
pub(super) use stamped::{Kept, Linked, Moved, Run, Stamped};
