//! Reads a part of the graph back as a plain term, with all sharing unfolded.

use rustc_hash::FxHashMap;

use super::{CellId, Graph, Kind, Node, Port};
use crate::machine::TooBig;
use crate::syntax::lambda::{self, Index, NodeId, Nodes, Term};

struct Unfolding<'a> {
    graph: &'a Graph,
    /// Where the chain of `C`s from each one ends, so that no chain is walked twice.
    ends: FxHashMap<CellId, Node>,
}

enum Task {
    Enter(Node),
    Leave(Node),
}

impl Graph {
    /// A variable whose λ is not under `start` is left free. The size is found before anything is built.
    pub(crate) fn unfold(&self, start: Node, max_size: u64) -> Result<Term, TooBig> {
        let mut unfolding = Unfolding { graph: self, ends: FxHashMap::default() };
        let start = unfolding.resolve(start);
        unfolding.check_size(start, max_size.min(u64::from(u32::MAX) - 1))?;
        Ok(unfolding.build(start))
    }
}

impl Unfolding<'_> {
    /// The application, λ or variable that a node stands for.
    fn resolve(&mut self, mut node: Node) -> Node {
        let mut chain: Vec<CellId> = Vec::new();
        loop {
            let cell = node.cell();
            node = match node.kind() {
                Kind::Dereliction => self.graph.target(cell.link(Port::Derelict)),
                Kind::Door => cell.node(Kind::Lambda),
                Kind::Contraction if self.graph.is_bound_by_lambda(cell) => cell.node(Kind::Variable),
                Kind::Contraction => self.ends.get(&cell).copied().unwrap_or_else(|| {
                    chain.push(cell);
                    self.graph.target(cell.link(Port::Shared))
                }),
                _ => break,
            };
        }
        self.ends.extend(chain.into_iter().map(|cell| (cell, node)));
        node
    }

    fn children(&mut self, node: Node) -> impl DoubleEndedIterator<Item = Node> {
        let ports: &[Port] = match node.kind() {
            Kind::Application => &[Port::Function, Port::Argument],
            Kind::Lambda => &[Port::Body],
            _ => &[],
        };
        ports.iter().map(move |&port| self.resolve(self.graph.target(node.cell().link(port))))
    }

    /// Costs no more than `max_size`, nor than the graph: what is shared is measured once.
    fn check_size(&mut self, start: Node, max_size: u64) -> Result<(), TooBig> {
        let mut sizes: FxHashMap<Node, u64> = FxHashMap::default();
        // A node to enter, or one to leave with the total from before it.
        let mut tasks: Vec<(Node, Option<u64>)> = vec![(start, None)];
        let mut total: u64 = 0;
        while let Some((node, before)) = tasks.pop() {
            match (before, sizes.get(&node)) {
                (Some(before), _) => _ = sizes.insert(node, total - before),
                (None, Some(size)) => total += size,
                (None, None) => {
                    tasks.push((node, Some(total)));
                    tasks.extend(self.children(node).map(|child| (child, None)));
                    total += 1;
                }
            }
            if total > max_size {
                return Err(TooBig);
            }
        }
        Ok(())
    }

    fn build(&mut self, start: Node) -> Term {
        let graph = self.graph;
        let mut nodes = Nodes::default();
        // For each λ, how many others stand around it.
        let mut levels: FxHashMap<CellId, u32> = FxHashMap::default();
        let mut depth: u32 = 0;
        let mut built: Vec<NodeId> = Vec::new();
        let mut tasks: Vec<Task> = vec![Task::Enter(start)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(node) => {
                    if node.kind() == Kind::Lambda {
                        levels.insert(node.cell(), depth);
                        depth += 1;
                    }
                    tasks.push(Task::Leave(node));
                    tasks.extend(self.children(node).rev().map(Task::Enter));
                }
                Task::Leave(node) => {
                    let name = graph.origin(node.cell()).name;
                    let mut last = || built.pop().expect("a node's children are built before it");
                    let made = match (node.kind(), levels.get(&node.cell())) {
                        (Kind::Application, _) => {
                            let argument = last();
                            lambda::Node::App(last(), argument)
                        }
                        (Kind::Lambda, _) => {
                            depth -= 1;
                            lambda::Node::Lam(name, last())
                        }
                        (_, Some(level)) => lambda::Node::Var(Index(depth - 1 - level), name),
                        (_, None) => lambda::Node::Free(name),
                    };
                    built.push(nodes.add(made));
                }
            }
        }
        Term::new(nodes, graph.symbols.clone(), built[0])
    }
}
