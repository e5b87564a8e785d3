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
}

impl Surroundings {
    pub(super) fn of(graph: &Graph) -> Self {
        let mut all: Vec<Around> = vec![Around { input: Link::ROOT, boxes: 0, depth: 0 }; graph.len() + 1];
        let outputs = graph.cells().flat_map(|cell| match graph.is_bound_by_lambda(cell) {
            true => [Some(cell.link(Port::Body)), None],
            false => [Some(cell.link(Port::Derelict)), Some(cell.link(Port::Argument))],
        });
        for input in std::iter::once(Link::ROOT).chain(outputs.flatten()) {
            let (below, node) = (all[input.cell().number()], graph.target(input));
            if matches!(node.kind(), Kind::Application | Kind::Door | Kind::Free) {
                let boxes = below.boxes + u32::from(node.kind() == Kind::Door);
                all[node.cell().number()] = Around { input, boxes, depth: below.depth + 1 };
            }
        }
        Self(all)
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
