//! Graph abstraction (section 5.2.2 of the thesis): `abs v` lifts the parameters out of a copy of v.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::copy::Thunks;
use super::net::{EdgeId, Kind, Link, Name, Net, Outputs};
use super::walks::Through;
use crate::syntax::spartan::{Form, Parameter, Term};

/// What a value reaches through operations, thunks and bindings, but not through the store.
#[derive(Default)]
pub(super) struct Reach {
    /// In the order of the source.
    pub(super) parameters: BTreeSet<Parameter>,
    /// The loose contractions that lead to a parameter, each after those that it uses.
    bindings: Vec<EdgeId>,
}

impl Net {
    /// Sets loose what is bound outside boxes on the way. It looks at no more than `budget` edges.
    pub(super) fn reach(&mut self, value: EdgeId, budget: usize) -> Reach {
        enum Visit {
            Enter(EdgeId),
            /// A contraction, and how many ways to a parameter had been found before it.
            Leave(EdgeId, u64),
        }
        // A value's own top edge is no scope, and an instance leads only to the store.
        for output in 0..self.edge(value).targets().count() as u8 {
            self.loosen(Link(value, output), Through::Bindings, budget);
        }
        let (mut reach, mut found): (Reach, u64) = Default::default();
        let mut leads_to_parameter: FxHashMap<EdgeId, bool> = FxHashMap::default();
        let mut visits: Vec<Visit> = vec![Visit::Enter(value)];
        for _ in 0..budget {
            match visits.pop() {
                None => break,
                Some(Visit::Leave(id, before)) => {
                    leads_to_parameter.insert(id, found > before);
                    reach.bindings.extend((found > before).then_some(id));
                }
                Some(Visit::Enter(id)) => {
                    let edge = self.edge(id);
                    match (edge.kind, leads_to_parameter.get(&id)) {
                        (Kind::Parameter { place, value }, _) => {
                            reach.parameters.insert(Parameter { place, value });
                            found += 1;
                        }
                        (_, Some(&leads)) => found += u64::from(leads),
                        (Kind::Contraction(_), None) if edge.kind.is_loose() => {
                            visits.extend([Visit::Leave(id, found), Visit::Enter(edge.outputs[0])]);
                        }
                        // What a box binds is visited from its scope, and not from its uses.
                        (Kind::Contraction(_) | Kind::Atom { .. }, None) => {}
                        (Kind::Scope, None) => {
                            let [body, bound, _] = edge.outputs;
                            visits.extend([body, self.edge(bound).outputs[0]].map(Visit::Enter));
                        }
                        (_, None) => visits.extend(edge.targets().map(Visit::Enter)),
                    }
                }
            }
        }
        reach
    }
}

// abs v → (λp. v', (n₁, (n₂, … ())))
pub(super) fn abstract_graph(net: &mut Net, [value, ..]: Outputs) -> EdgeId {
    let Reach { parameters, bindings } = net.reach(value, usize::MAX);
    // Each variable that the model binds, with its term, outermost first.
    let mut bound: Vec<(EdgeId, EdgeId)> = Vec::new();

    // The ith parameter becomes `fst` of the ith tail of p. Naming the tails keeps the model linear.
    let vector = net.add_variable(Term::NEW_VECTOR);
    let mut tails: FxHashMap<Parameter, EdgeId> = FxHashMap::default();
    let mut tail = vector;
    for (at, &parameter) in parameters.iter().enumerate() {
        if at > 0 {
            let shorter = net.add(Kind::operation(Form::Snd), &[tail]);
            tail = net.add_variable(Term::NEW_TAIL);
            bound.push((tail, shorter));
        }
        tails.insert(parameter, tail);
    }

    // A binding that leads to a parameter is copied into the model. The model shares all the others.
    let mut variables: FxHashMap<EdgeId, EdgeId> = FxHashMap::default();
    let copy = |net: &mut Net, top: EdgeId, variables: &FxHashMap<EdgeId, EdgeId>| {
        net.copy_tree(top, Thunks::Changed, |net, edge| match net.edge(edge).kind.parameter() {
            Some(parameter) => Some(net.add(Kind::operation(Form::Fst), &[tails[&parameter]])),
            None => variables.get(&edge).copied(),
        })
    };
    for binding in bindings {
        let term = copy(net, net.edge(binding).outputs[0], &variables);
        let variable = match net.edge(binding).kind.name() {
            Some(name) => net.add(Kind::Contraction(Some(Name { serial: 0, ..name })), &[]),
            None => net.add_variable(Term::NEW_VARIABLE),
        };
        variables.insert(binding, variable);
        bound.push((variable, term));
    }
    let body = copy(net, value, &variables);
    let body = bound.into_iter().rfold(body, |body, (variable, term)| net.add_binding(variable, term, body));
    let model = net.add_lambda(vector, body);

    let end = net.add(Kind::operation(Form::Unit), &[]);
    let numbers = parameters.iter().rfold(end, |rest, parameter| {
        let number = net.add(Kind::Integer(parameter.value), &[]);
        net.add(Kind::operation(Form::Pair), &[number, rest])
    });
    net.add(Kind::operation(Form::Pair), &[model, numbers])
}
