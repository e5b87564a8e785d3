//! Reads a part of the graph back as a plain term, with all sharing unfolded.

use super::{Graph, Kind, Node, Port};
use crate::machine::TooBig;
use crate::machine::unfold::{Unfolded, unfold};
use crate::syntax::lambda::Term;

impl Graph {
    /// A variable whose λ is not under `start` is left free.
    pub(crate) fn unfold(&self, start: Node, max_size: u64) -> Result<Term, TooBig> {
        unfold(&self.symbols, start, max_size, |node: Node| {
            let cell = node.cell();
            let (name, after) = (|| self.origin(cell).name, |port: Port| self.target(cell.link(port)));
            match node.kind() {
                Kind::Application => Unfolded::Application(after(Port::Function), after(Port::Argument)),
                Kind::Lambda => Unfolded::Lambda(name(), after(Port::Body)),
                Kind::Dereliction => Unfolded::Same(after(Port::Derelict)),
                Kind::Door => Unfolded::Same(cell.node(Kind::Lambda)),
                Kind::Contraction if !self.is_bound_by_lambda(cell) => Unfolded::Same(after(Port::Shared)),
                Kind::Contraction | Kind::Variable => Unfolded::Bound(name(), cell.node(Kind::Lambda)),
                Kind::Free | Kind::Nothing => Unfolded::Free(name()),
            }
        })
    }
}
