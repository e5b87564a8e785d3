//! The table against a plain vector.

use proptest::prelude::*;

use super::{Kept, Linked, Run, Stamped};
use crate::machine::testing::seeded;

/// With tiny pages, so that small graphs are full of stamps.
type Table = Stamped<Pair, 2>;

/// The cells before the box.
const OUTSIDE: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Pair([usize; 2]);

impl Linked for Pair {
    fn relinked(self, replace: impl FnMut(usize) -> usize) -> Self {
        Self(self.0.map(replace))
    }
}

/// Some cells that link to themselves, and then a box with these links.
fn first_graph(links: &[(usize, usize)]) -> (Table, Vec<Pair>, Run) {
    let len = OUTSIDE + links.len();
    let inside = links.iter().map(|&(one, other)| Pair([one % len, other % OUTSIDE]));
    let model: Vec<Pair> = (0..OUTSIDE).map(|at| Pair([at; 2])).chain(inside).collect();
    let mut table: Table = Stamped::default();
    model.iter().for_each(|&cell| _ = table.push(cell));
    table.make_stencil();
    (table, model, Run { start: OUTSIDE, origin: OUTSIDE, len: links.len() })
}

fn cells(table: &Table) -> Vec<Pair> {
    (0..table.len()).map(|at| table.get(at)).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn copies_writes_and_compaction_agree_with_a_vector(links in prop::collection::vec((0..200_usize, 0..9_usize), 4..150)) {
        let (mut table, mut model, mut run) = first_graph(&links);
        for _ in 0..3 {
            let exits = table.exits(run);
            let span = run.start..run.start + run.len;
            for target in 0..OUTSIDE {
                let links = model[span.clone()].iter().flat_map(|cell| cell.0).filter(|&link| link == target);
                let found = exits.iter().filter(|exit| exit.target == target).map(|exit| exit.links as usize);
                prop_assert_eq!(found.sum::<usize>(), links.count());
            }
            let start = table.push_copy(run, exits);
            let relocated = |target: usize| if span.contains(&target) { target - run.start + start } else { target };
            let copy: Vec<Pair> = model[span.clone()].iter().map(|cell| cell.relinked(relocated)).collect();
            model.extend(copy);
            // The original is rewritten, as an opened box is, while a clone still has it.
            let (clone, before, written) = (table.clone(), model.clone(), run.start + run.len / 2);
            (*table.get_mut(written), model[written]) = (Pair([0, 1]), Pair([0, 1]));
            prop_assert_eq!((cells(&table), cells(&clone)), (model.clone(), before));
            run.start = start;
        }
        let (mut kept, used) = (Kept::none_of(&table), table.exits(run));
        kept.insert_run(run, &table);
        used.iter().for_each(|exit| kept.insert(exit.target));
        let survivors: Vec<usize> = used.iter().map(|exit| exit.target).chain(run.start..model.len()).collect();
        let moved = |at: usize| survivors.binary_search(&at).unwrap();
        let expected: Vec<Pair> = survivors.iter().map(|&at| model[at].relinked(moved)).collect();
        prop_assert_eq!(table.compact(kept).position(run.start), used.len());
        prop_assert_eq!(cells(&table), expected);
    }
}

#[test]
fn a_copy_writes_only_the_pages_at_its_ends() {
    let (mut table, _, run) = first_graph(&[(0, 1); 1000]);
    let written = |table: &Table| table.pages.iter().flatten().count();
    let before = written(&table);
    table.push_copy(run, table.exits(run));
    assert!(written(&table) <= before + 1);
}
