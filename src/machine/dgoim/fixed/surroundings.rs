//! What lies below and around each cell of a graph that never changes.

use super::super::graph::{CellId, Graph, Kind, Link, Port};

pub(crate) struct Surroundings(Vec<Around>);

#[derive(Clone, Copy)]
struct Around {
    /// Into the cell's application, `!` or free variable.
    input: Link,
    /// The boxes that hold the cell, counting a λ's own.
    boxes: u32,
    /// The cells between it and the root.
    depth: u32,
    /// Of a λ's variable.
    uses: u32,
    /// For each of its two subterms that is a variable, which use of it that is.
    ordinals: [u32; 2],
}

impl Surroundings {
    pub(super) fn of(graph: &Graph) -> Self {
        let start = Around { input: Link::ROOT, boxes: 0, depth: 0, uses: 0, ordinals: [0; 2] };
        let mut all: Vec<Around> = vec![start; graph.len() + 1];
        let mut pending: Vec<Link> = vec![Link::ROOT];
        while let Some(input) = pending.pop() {
            let (below, node) = (all[input.cell().number()], graph.target(input));
            let cell = node.cell();
            if node.kind() == Kind::Contraction {
                all[cell.number()].uses += 1;
                all[input.cell().number()].ordinals[side(input)] = all[cell.number()].uses;
                continue;
            }
            let boxes = below.boxes + u32::from(node.kind() == Kind::Door);
            all[cell.number()] = Around { input, boxes, depth: below.depth + 1, ..start };
            match node.kind() {
                Kind::Application => pending.extend([cell.link(Port::Argument), cell.link(Port::Derelict)]),
                Kind::Door => pending.push(cell.link(Port::Body)),
                _ => {}
            }
        }
        Self(all)
    }

    /// Which use of its variable a link is, from 1 in reading order, if there are several.
    pub(crate) fn ordinal(&self, link: Link, binder: CellId) -> Option<u32> {
        (self.0[binder.number()].uses > 1).then(|| self.0[link.cell().number()].ordinals[side(link)])
    }

    #[inline(always)]
    pub(crate) fn input(&self, cell: CellId) -> Link {
        self.0[cell.number()].input
    }

    /// How many `?` doors lie on a link to the `C` of `binder`.
    #[inline(always)]
    pub(crate) fn doors(&self, link: Link, binder: CellId) -> u32 {
        self.0[link.cell().number()].boxes - self.0[binder.number()].boxes
    }

    pub(crate) fn depth(&self, cell: CellId) -> usize {
        self.0[cell.number()].depth as usize
    }

    /// From `link` down to the root link, as the term nests: a `C` counts as a part of its λ.
    pub(crate) fn way_down(&self, link: Link) -> impl Iterator<Item = Link> + Clone {
        std::iter::successors(Some(link), |link| match link.port() {
            Port::Root => None,
            Port::Function | Port::Argument | Port::Inside => Some(self.input(link.cell())),
            Port::Derelict => Some(link.cell().link(Port::Function)),
            Port::Body | Port::Shared => Some(link.cell().link(Port::Inside)),
        })
    }
}

fn side(link: Link) -> usize {
    usize::from(link.port() == Port::Argument)
}
