//! Counts the uses of each `C` that is in no box, so that the graph's size is exact at every step.

use super::{CellId, Graph, Kind, Node, Port};

impl Graph {
    /// The number of links into a `C`.
    pub(crate) fn uses(&self, contraction: CellId) -> u32 {
        let gained = self.cells.get(contraction.number()).outputs[1];
        let gained = if gained.kind() == Kind::Nothing { gained.cell().0 } else { 0 };
        self.origin(contraction).uses.wrapping_add(gained) % CellId::LIMIT as u32
    }

    /// The box at `lambda` has been copied for one use of `contraction`.
    #[inline]
    pub(super) fn count_copy(&mut self, contraction: CellId, lambda: CellId) {
        self.add_uses(contraction, -1);
        if self.uses(contraction) == 0 {
            // The copy takes the place of the box, and so the C alone is lost.
            self.live -= 1;
        } else {
            self.live += self.span(lambda);
            self.for_each_exit(lambda, |graph, exit, links| graph.add_uses(exit, links as i32));
        }
    }

    /// β has just taken the `C` of `lambda`, and the substitutions right inside it, out of their box.
    #[inline]
    pub(super) fn release_unused(&mut self, lambda: CellId) {
        let mut next = Some(lambda);
        while let Some(binder) = next {
            self.release_if_unused_in_program(binder);
            next = self.next_substitution(binder);
        }
    }

    /// One that had uses is released when it loses the last.
    #[inline]
    pub(super) fn release_if_unused_in_program(&mut self, contraction: CellId) {
        if self.origin(contraction).uses == 0 {
            self.release(contraction);
        }
    }

    /// Takes a `C` with no use off the size, with all that only it reached.
    fn release(&mut self, contraction: CellId) {
        self.drop_contraction(contraction);
        while let Some(node) = self.releasing.pop() {
            let cell = node.cell();
            match node.kind() {
                Kind::Contraction => self.take_uses(cell, 1),
                Kind::Application if self.long_run(cell).is_none() => {
                    self.live -= 1;
                    self.releasing
                        .extend([Port::Derelict, Port::Argument].map(|port| self.target(cell.link(port))));
                }
                Kind::Application | Kind::Door => {
                    self.live -= self.span(cell);
                    self.for_each_exit(cell, Self::take_uses);
                }
                Kind::Free => self.live -= 1,
                Kind::Nothing | Kind::Dereliction | Kind::Lambda | Kind::Variable => {}
            }
        }
    }

    fn take_uses(&mut self, contraction: CellId, links: u32) {
        self.add_uses(contraction, -(links as i32));
        if self.uses(contraction) == 0 {
            self.drop_contraction(contraction);
        }
    }

    fn drop_contraction(&mut self, contraction: CellId) {
        self.live -= 1;
        self.releasing.push(self.target(contraction.link(Port::Shared)));
    }

    #[inline]
    fn add_uses(&mut self, contraction: CellId, change: i32) {
        let gained = &mut self.cells.get_mut(contraction.number()).outputs[1];
        *gained = CellId(gained.cell().0.wrapping_add_signed(change)).node(Kind::Nothing);
    }

    /// Visits the `C`s outside an unchanged box or application that it uses, each with a number of links.
    fn for_each_exit(&mut self, first: CellId, mut visit: impl FnMut(&mut Self, CellId, u32)) {
        if let Some(run) = self.long_run(first) {
            return self
                .cells
                .exits(run)
                .into_iter()
                .for_each(|exit| visit(self, CellId::at(exit.target), exit.links));
        }
        let inside = first.number()..first.number() + self.span(first);
        let is_exit =
            |node: &Node| node.kind() == Kind::Contraction && !inside.contains(&node.cell().number());
        for at in inside.clone() {
            for exit in self.cells.get(at).outputs.into_iter().filter(is_exit) {
                visit(self, exit.cell(), 1);
            }
        }
    }
}

#[cfg(test)]
impl Graph {
    /// What `len` should be, found by walking the graph.
    pub(crate) fn count_reachable(&self) -> usize {
        let mut reached = std::collections::BTreeSet::<usize>::new();
        let mut pending: Vec<Node> = vec![self.target(super::Link::ROOT)];
        while let Some(node) = pending.pop() {
            let is_box = matches!(node.kind(), Kind::Door | Kind::Lambda);
            let cells =
                node.cell().number()..node.cell().number() + if is_box { self.span(node.cell()) } else { 1 };
            for at in cells.filter(|&at| node.kind() != Kind::Nothing && reached.insert(at)) {
                pending.extend(self.cells.get(at).outputs);
            }
        }
        reached.len()
    }
}
