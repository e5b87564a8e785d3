//! Carries out all the explicit substitutions of a state, if the result is small enough.
//!
//! The state is first read into a graph that has each substitution's content once. That gives the
//! size of the result, however large, and only a result that fits is then written out.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Form, Position, Tree};
use crate::machine::TooBig;
use crate::syntax::Symbol;
use crate::syntax::lambda::{Index, Node, NodeId, Nodes, Term};

/// What a part `N` of a state stands for. A position gives a name.
pub(in crate::machine) enum Unfolded<N> {
    Lambda(Position, N),
    Application(N, N),
    Free(Position),
    /// The variable of the λ at that part.
    Bound(Position, N),
    /// The same as that part: a substitution stands for its body, and its variable for its content.
    Same(N),
}

#[derive(Clone, Copy)]
struct SharedId(u32);

#[derive(Clone, Copy)]
struct LambdaId(u32);

#[derive(Clone, Copy)]
enum Shared {
    Lambda(Symbol, LambdaId, SharedId),
    Application(SharedId, SharedId),
    Free(Symbol),
    Bound(Symbol, LambdaId),
}

#[derive(Default)]
struct Graph {
    /// Each with the size of its unfolding.
    nodes: Vec<(Shared, u64)>,
    lambdas: u32,
}

enum Task<N> {
    Visit(N),
    Remember(N),
    Abstract(Symbol, LambdaId),
    Apply,
}

impl Tree {
    /// What the code at `at` stands for. `outer` answers for the binders that lie outside the code.
    pub(in crate::machine) fn unfolded<N>(
        &self,
        at: Position,
        part: impl Fn(Position) -> N,
        outer: impl Fn(Position) -> Option<Unfolded<N>>,
    ) -> Unfolded<N> {
        let (first, link) = (at.first_child(), self[at].link);
        match self[at].form {
            Form::Application => Unfolded::Application(part(first), part(link)),
            Form::Abstraction => Unfolded::Lambda(at, part(first)),
            Form::Substitution => Unfolded::Same(part(first)),
            Form::FreeVariable => Unfolded::Free(at),
            Form::LambdaVariable => outer(link).unwrap_or_else(|| Unfolded::Bound(link, part(link))),
            Form::SubstitutedVariable => outer(link).unwrap_or_else(|| Unfolded::Same(part(self[link].link))),
        }
    }

    pub(in crate::machine) fn unfold<N: Copy + Eq + Hash>(
        &self,
        root: N,
        max_size: u64,
        read: impl Fn(N) -> Unfolded<N>,
    ) -> Result<Term, TooBig> {
        let mut graph = Graph::default();
        let mut known: FxHashMap<N, SharedId> = FxHashMap::default();
        let mut lambdas: FxHashMap<N, LambdaId> = FxHashMap::default();
        let mut tasks: Vec<Task<N>> = vec![Task::Visit(root)];
        let (mut done, mut applications): (Vec<SharedId>, u64) = Default::default();
        while let Some(task) = tasks.pop() {
            // A deep result is refused on the way down, before any of its nodes is finished.
            if applications + u64::from(graph.lambdas) > max_size {
                return Err(TooBig);
            }
            let node = match task {
                Task::Abstract(name, lambda) => Shared::Lambda(name, lambda, pop(&mut done)),
                Task::Apply => {
                    let argument = pop(&mut done);
                    Shared::Application(pop(&mut done), argument)
                }
                Task::Remember(part) => {
                    known.insert(part, done[done.len() - 1]);
                    continue;
                }
                Task::Visit(part) => match read(part) {
                    Unfolded::Free(at) => Shared::Free(self.symbol(at)),
                    Unfolded::Bound(at, lambda) => Shared::Bound(self.symbol(at), lambdas[&lambda]),
                    Unfolded::Lambda(at, body) => {
                        let lambda = LambdaId(graph.lambdas);
                        graph.lambdas += 1;
                        lambdas.insert(part, lambda);
                        tasks.extend([Task::Abstract(self.symbol(at), lambda), Task::Visit(body)]);
                        continue;
                    }
                    Unfolded::Application(function, argument) => {
                        applications += 1;
                        tasks.extend([Task::Apply, Task::Visit(argument), Task::Visit(function)]);
                        continue;
                    }
                    Unfolded::Same(other) => {
                        match known.get(&other) {
                            Some(&shared) => done.push(shared),
                            None => tasks.extend([Task::Remember(other), Task::Visit(other)]),
                        }
                        continue;
                    }
                },
            };
            done.push(graph.add(node, max_size)?);
        }
        let (nodes, root) = graph.write_out(pop(&mut done));
        Ok(Term::new(nodes, self.term.symbols().clone(), root))
    }
}

impl Graph {
    /// Every node of the graph is part of the result, so neither it nor the graph may be too large.
    fn add(&mut self, node: Shared, max_size: u64) -> Result<SharedId, TooBig> {
        let size = |id: SharedId| self.nodes[id.0 as usize].1;
        let below: u64 = match node {
            Shared::Lambda(_, _, body) => size(body),
            Shared::Application(function, argument) => size(function) + size(argument),
            Shared::Free(_) | Shared::Bound(..) => 0,
        };
        if below.max(self.nodes.len() as u64) >= max_size.min(u32::MAX.into()) {
            return Err(TooBig);
        }
        self.nodes.push((node, below + 1));
        Ok(SharedId(self.nodes.len() as u32 - 1))
    }

    fn write_out(&self, root: SharedId) -> (Nodes, NodeId) {
        let mut nodes = Nodes::default();
        // No λ lies inside itself, so one depth for each is enough.
        let mut depths: Vec<u32> = vec![0; self.lambdas as usize];
        // Each with the number of λs around it, and whether its children are written.
        let mut tasks: Vec<(SharedId, u32, bool)> = vec![(root, 0, false)];
        let mut done: Vec<NodeId> = Vec::new();
        while let Some((id, depth, is_ready)) = tasks.pop() {
            let node = match self.nodes[id.0 as usize].0 {
                Shared::Free(name) => Node::Free(name),
                Shared::Bound(name, lambda) => Node::Var(Index(depth - 1 - depths[lambda.0 as usize]), name),
                Shared::Lambda(name, ..) if is_ready => Node::Lam(name, pop(&mut done)),
                Shared::Application(..) if is_ready => {
                    let argument = pop(&mut done);
                    Node::App(pop(&mut done), argument)
                }
                Shared::Lambda(_, lambda, body) => {
                    depths[lambda.0 as usize] = depth;
                    tasks.extend([(id, depth, true), (body, depth + 1, false)]);
                    continue;
                }
                Shared::Application(function, argument) => {
                    tasks.extend([(id, depth, true), (argument, depth, false), (function, depth, false)]);
                    continue;
                }
            };
            done.push(nodes.add(node));
        }
        (nodes, pop(&mut done))
    }
}

fn pop<T>(done: &mut Vec<T>) -> T {
    done.pop().expect("children are done before their parent")
}
