//! Reads a part of the graph back as a plain term, with all sharing unfolded.

use super::{CellId, Graph, Kind, Node, Port};
use crate::machine::TooBig;
use crate::syntax::lambda::{self, Index, NodeId, Nodes, Term};

struct Unfolding<'a> {
    graph: &'a Graph,
    /// By cell, where the chain of `C`s from its own ends, so that no chain is walked twice.
    ends: Vec<Option<Node>>,
}

enum Task {
    Enter(Node),
    Leave(Node),
}

impl Graph {
    /// A variable whose λ is not under `start` is left free. The size is found before anything is built.
    pub(crate) fn unfold(&self, start: Node, max_size: u64) -> Result<Term, TooBig> {
        let mut unfolding = Unfolding { graph: self, ends: vec![None; self.cells.len()] };
        let start = unfolding.resolve(start);
        if unfolding.size(start) > max_size.min(u64::from(u32::MAX) - 1) {
            return Err(TooBig);
        }
        Ok(unfolding.build(start))
    }
}

impl Unfolding<'_> {
    /// The application, λ or variable that a node stands for.
    fn resolve(&mut self, mut node: Node) -> Node {
        let mut chain: Vec<CellId> = Vec::new();
        loop {
            let cell = node.cell();
            node = match (node.kind(), self.ends[cell.number()]) {
                (Kind::Dereliction, _) => self.graph.target(cell.link(Port::Derelict)),
                (Kind::Door, _) => cell.node(Kind::Lambda),
                (Kind::Contraction, Some(end)) => end,
                (Kind::Contraction, None) => {
                    chain.push(cell);
                    self.graph.target(cell.link(Port::Shared))
                }
                _ => break,
            };
        }
        for cell in chain {
            self.ends[cell.number()] = Some(node);
        }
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

    fn size(&mut self, start: Node) -> u64 {
        let mut sizes: Vec<u64> = vec![0; self.ends.len()];
        let known = |sizes: &[u64], node: Node| match node.kind() {
            Kind::Application | Kind::Lambda => sizes[node.cell().number()],
            _ => 1,
        };
        let mut tasks: Vec<Task> = vec![Task::Enter(start)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(node) if known(&sizes, node) > 0 => {}
                Task::Enter(node) => {
                    tasks.push(Task::Leave(node));
                    tasks.extend(self.children(node).map(Task::Enter));
                }
                Task::Leave(node) => {
                    let below = self.children(node).map(|child| known(&sizes, child));
                    sizes[node.cell().number()] = below.fold(1, u64::saturating_add);
                }
            }
        }
        known(&sizes, start)
    }

    fn build(&mut self, start: Node) -> Term {
        let graph = self.graph;
        let mut nodes = Nodes::default();
        // By cell, how many λs stand around its own.
        let mut levels: Vec<Option<u32>> = vec![None; self.ends.len()];
        let mut depth: u32 = 0;
        let mut built: Vec<NodeId> = Vec::new();
        let mut tasks: Vec<Task> = vec![Task::Enter(start)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(node) => {
                    if node.kind() == Kind::Lambda {
                        levels[node.cell().number()] = Some(depth);
                        depth += 1;
                    }
                    tasks.push(Task::Leave(node));
                    tasks.extend(self.children(node).rev().map(Task::Enter));
                }
                Task::Leave(node) => {
                    let name = graph.origin(node.cell()).name;
                    let mut last = || built.pop().expect("a node's children are built before it");
                    let made = match (node.kind(), levels[node.cell().number()]) {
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
