//! Lists the free variables of any subterm, at a cost that follows their number and not its size.

use super::{Position, Tree};

/// An occurrence is the first of a free variable in a subterm exactly when the variable's previous
/// mention, its binder included, lies before the subterm. This is a tree of minima over those mentions.
pub(in crate::machine) struct FreeVariables {
    /// The children of `i` are `2i` and `2i + 1`; the second half has a leaf for each position.
    earliest: Vec<Position>,
}

impl FreeVariables {
    pub(in crate::machine) fn new(tree: &Tree) -> Self {
        let count = tree.sites.len();
        let mut earliest: Vec<Position> = vec![Position(u32::MAX); 2 * count];
        let mut mentioned: Vec<Position> = (0..count as u32).map(Position).collect();
        for (at, site) in tree.sites.iter().enumerate() {
            if let Some(binder) = site.binder() {
                earliest[count + at] =
                    std::mem::replace(&mut mentioned[binder.number()], Position(at as u32));
            }
        }
        for at in (1..count).rev() {
            earliest[at] = earliest[2 * at].min(earliest[2 * at + 1]);
        }
        Self { earliest }
    }

    /// The binders outside `subterm` whose variables it uses, outermost first.
    pub(in crate::machine) fn binders(&self, subterm: Position, tree: &Tree) -> Vec<Position> {
        let mut found: Vec<Position> = Vec::new();
        let leaves = tree.sites.len();
        let (mut left, mut right) =
            (leaves + subterm.number(), leaves + tree.origins[subterm.number()].end.number());
        while left < right {
            if left % 2 == 1 {
                self.gather(left, subterm, tree, &mut found);
            }
            if right % 2 == 1 {
                self.gather(right - 1, subterm, tree, &mut found);
            }
            (left, right) = (left.div_ceil(2), right / 2);
        }
        found.sort_unstable();
        found
    }

    /// Recurses on the tree of minima, which is at most 32 deep.
    fn gather(&self, at: usize, subterm: Position, tree: &Tree, found: &mut Vec<Position>) {
        match at.checked_sub(tree.sites.len()) {
            _ if self.earliest[at] >= subterm => {}
            Some(leaf) => found.push(tree.sites[leaf].link),
            None => {
                self.gather(2 * at, subterm, tree, found);
                self.gather(2 * at + 1, subterm, tree, found);
            }
        }
    }
}
