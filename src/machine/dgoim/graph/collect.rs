//! Finds the cells that the root reaches, and slides them together in order, which keeps boxes whole.

use super::{CellId, Graph, Kind, Link, Node};

const WORD: usize = u64::BITS as usize;

/// One bit for each cell.
struct Reached(Vec<u64>);

/// Where the cells that were kept have gone.
pub(crate) struct Moved {
    reached: Reached,
    /// How many were kept before each word of `reached`.
    before: Vec<u32>,
}

impl Graph {
    /// Frees all that neither the root nor `also` reaches.
    pub(crate) fn collect(&mut self, also: Option<Node>) -> Moved {
        let reached = self.reach(also);
        let mut kept: u32 = 0;
        let count = |word: &u64| {
            kept += word.count_ones();
            kept - word.count_ones()
        };
        let moved = Moved { before: reached.0.iter().map(count).collect(), reached };
        for (to, from) in moved.reached.cells().enumerate() {
            self.cells[to] = self.cells[from].redirected(|node| moved.node(node));
        }
        self.cells.truncate(kept as usize);
        moved
    }

    /// By cell, the inputs of its `C` that the root or `also` reaches. Costs the whole graph.
    pub(crate) fn count_uses(&self, also: Option<Node>) -> Vec<u32> {
        let mut uses: Vec<u32> = vec![0; self.cells.len()];
        for node in self.reach(also).cells().flat_map(|at| self.cells[at].outputs) {
            if node.kind() == Kind::Contraction {
                uses[node.cell().number()] += 1;
            }
        }
        uses
    }

    fn reach(&self, also: Option<Node>) -> Reached {
        let mut reached = Reached(vec![0; self.cells.len().div_ceil(WORD)]);
        reached.insert(Link::ROOT.cell().number());
        let mut pending: Vec<Node> = also.into_iter().chain([self.target(Link::ROOT)]).collect();
        while let Some(node) = pending.pop() {
            let first = node.cell().number();
            if reached.contains(first) {
                continue;
            }
            let is_box = matches!(node.kind(), Kind::Door | Kind::Lambda);
            let run = first..first + if is_box { self.span(node.cell()) } else { 1 };
            for at in run.clone() {
                reached.insert(at);
                for next in self.cells[at].outputs {
                    if next.kind() != Kind::Nothing && !run.contains(&next.cell().number()) {
                        pending.push(next);
                    }
                }
            }
        }
        reached
    }
}

impl Reached {
    fn insert(&mut self, at: usize) {
        self.0[at / WORD] |= 1 << (at % WORD);
    }

    fn contains(&self, at: usize) -> bool {
        self.0[at / WORD] >> (at % WORD) & 1 == 1
    }

    fn cells(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(word, &bits)| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests.take_while(|&bits| bits != 0).map(move |bits| word * WORD + bits.trailing_zeros() as usize)
        })
    }
}

impl Moved {
    #[inline(always)]
    pub(crate) fn cell(&self, cell: CellId) -> CellId {
        let (word, bit) = (cell.number() / WORD, cell.number() % WORD);
        CellId(self.before[word] + (self.reached.0[word] & ((1 << bit) - 1)).count_ones())
    }

    #[inline(always)]
    pub(crate) fn node(&self, node: Node) -> Node {
        if node.kind() == Kind::Nothing { node } else { self.cell(node.cell()).node(node.kind()) }
    }

    pub(crate) fn link(&self, link: Link) -> Link {
        self.cell(link.cell()).link(link.port())
    }
}
