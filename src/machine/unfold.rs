//! Reads back a state that shares subterms, if the result is small enough.
//!
//! The state is first read into a graph that has each shared part once. That gives the size of the
//! result, however large, and only a result that fits is then written out.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::TooBig;
use crate::syntax::lambda::{Index, Layer, Term};
use crate::syntax::{Symbol, Symbols};

/// What a part `N` of a state stands for.
pub(super) enum Unfolded<N> {
    Lambda(Symbol, N),
    Application(N, N),
    Free(Symbol),
    /// The variable of the λ at that part. It is left free if that λ is not in the result.
    Bound(Symbol, N),
    /// The same as that part, which may be shared.
    Same(N),
}

/// In the graph, a variable's index is the number of its λ.
#[derive(Clone, Copy)]
struct Shared {
    layer: Layer<SharedId>,
    /// The number of this node, if it is a λ.
    lambda: u32,
    size: u64,
}

#[derive(Clone, Copy)]
struct SharedId(usize);

enum Task<N> {
    Visit(N),
    Remember(N),
    Abstract(Symbol, u32),
    Apply,
}

pub(super) fn unfold<N: Copy + Eq + Hash>(
    symbols: &Rc<Symbols>,
    root: N,
    max_size: u64,
    read: impl Fn(N) -> Unfolded<N>,
) -> Result<Term, TooBig> {
    let max_size = max_size.min(u64::from(u32::MAX) - 1);
    let mut graph: Vec<Shared> = Vec::new();
    let mut known: FxHashMap<N, SharedId> = FxHashMap::default();
    let mut lambdas: FxHashMap<N, u32> = FxHashMap::default();
    let (mut tasks, mut done): (Vec<Task<N>>, Vec<SharedId>) = (vec![Task::Visit(root)], Vec::new());
    let (mut lambda_count, mut application_count): (u32, u64) = (0, 0);
    while let Some(task) = tasks.pop() {
        // A deep result is refused on the way down, before any of its nodes is finished.
        if application_count + u64::from(lambda_count) > max_size {
            return Err(TooBig);
        }
        let mut last = || done.pop().expect("children are done before their parent");
        let (layer, lambda): (Layer<SharedId>, u32) = match task {
            Task::Abstract(name, lambda) => (Layer::Lam(name, last()), lambda),
            Task::Apply => {
                let argument = last();
                (Layer::App(last(), argument), 0)
            }
            Task::Remember(part) => {
                known.insert(part, done[done.len() - 1]);
                continue;
            }
            Task::Visit(part) => match read(part) {
                Unfolded::Free(name) => (Layer::Free(name), 0),
                Unfolded::Bound(name, lambda) => (
                    lambdas.get(&lambda).map_or(Layer::Free(name), |&number| Layer::Var(Index(number), name)),
                    0,
                ),
                Unfolded::Lambda(name, body) => {
                    lambdas.insert(part, lambda_count);
                    tasks.extend([Task::Abstract(name, lambda_count), Task::Visit(body)]);
                    lambda_count += 1;
                    continue;
                }
                Unfolded::Application(function, argument) => {
                    tasks.extend([Task::Apply, Task::Visit(argument), Task::Visit(function)]);
                    application_count += 1;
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
        let size = 1 + match layer {
            Layer::Lam(_, body) => graph[body.0].size,
            Layer::App(function, argument) => graph[function.0].size + graph[argument.0].size,
            Layer::Var(..) | Layer::Free(_) => 0,
        };
        if size.max(graph.len() as u64 + 1) > max_size {
            return Err(TooBig);
        }
        done.push(SharedId(graph.len()));
        graph.push(Shared { layer, lambda, size });
    }
    // No λ lies inside itself, so one depth for each is enough.
    let mut depths: Vec<u32> = vec![0; lambda_count as usize];
    Term::build(symbols.clone(), done[0], |id: SharedId, depth| {
        let Shared { layer, lambda, .. } = graph[id.0];
        if let Layer::Lam(..) = layer {
            depths[lambda as usize] = depth;
        }
        let Layer::Var(Index(lambda), name) = layer else { return Ok(layer) };
        Ok(Layer::Var(Index(depth - 1 - depths[lambda as usize]), name))
    })
}
