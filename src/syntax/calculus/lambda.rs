//! Carries λ-terms into and out of a calculus whose operators are the λ-calculus's.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Grammar, MOST_PARTS, Name, Nodes, OperatorId, Part, Program, Slot, TermId, Vocabulary};
use crate::syntax::lambda::{self, Index, Node, NodeId, Term};
use crate::syntax::{Symbol, Symbols};

#[derive(Clone, Copy, Debug)]
pub(crate) struct LambdaOperators {
    variable: OperatorId,
    pub(crate) abstraction: OperatorId,
    pub(crate) application: OperatorId,
}

impl LambdaOperators {
    /// `None` unless the grammar has these three operators and no other.
    pub(crate) fn of(grammar: &Grammar) -> Option<Self> {
        let variable = grammar.variable.filter(|_| grammar.operators.len() == 3)?;
        let Slot::Name(variables) = grammar.operator(variable).slots[0] else { return None };
        let find = |fits: &dyn Fn(&[Slot]) -> bool| {
            grammar.operator_ids().find(|id| fits(&grammar.operator(*id).slots))
        };
        let abstraction =
            find(&|slots| matches!(slots, [Slot::Binder(sort), Slot::Term { .. }] if *sort == variables))?;
        let application = find(&|slots| matches!(slots, [Slot::Term { .. }, Slot::Term { .. }]))?;
        Some(Self { variable, abstraction, application })
    }

    /// Keeps the term's sharing. An explicit substitution becomes a redex.
    pub(crate) fn import(self, grammar: &Grammar, term: &Term) -> (Program, TermId) {
        let mut program = Program { nodes: Vec::new(), vocabulary: Vocabulary::new(term.symbols().clone()) };
        let mut done: FxHashMap<NodeId, Part> = FxHashMap::default();
        let mut pending: Vec<NodeId> = vec![term.root()];
        while let Some(&id) = pending.last() {
            let children: [Option<NodeId>; 2] = match term.node(id) {
                Node::Var(..) | Node::Free(_) => [None, None],
                Node::Lam(_, body) => [Some(body), None],
                Node::App(left, right) | Node::Sub { body: left, argument: right, .. } => {
                    [left, right].map(Some)
                }
            };
            if let Some(child) = children.into_iter().flatten().find(|child| !done.contains_key(child)) {
                pending.push(child);
                continue;
            }
            let mut build = |operator: OperatorId, first: Part, second: Part| {
                let mut parts = [Part::default(); MOST_PARTS];
                (parts[0], parts[1]) = (first, second);
                Part::of_term(program.nodes.build(grammar, operator, parts))
            };
            let built = match term.node(id) {
                Node::Var(index, _) => {
                    build(self.variable, Part::of_name(Name::Index(index.0)), Part::default())
                }
                Node::Free(name) => build(self.variable, Part::of_name(Name::Free(name)), Part::default()),
                Node::Lam(hint, body) => build(self.abstraction, Part::of_hint(hint), done[&body]),
                Node::App(function, argument) => build(self.application, done[&function], done[&argument]),
                Node::Sub { body, name, argument } => {
                    let function = build(self.abstraction, Part::of_hint(name), done[&body]);
                    build(self.application, function, done[&argument])
                }
            };
            if let Some(name) = term.label(id) {
                program.nodes[built.term().0 as usize].label = program.vocabulary.add_label(name);
            }
            done.insert(id, built);
            pending.pop();
        }
        (program, done[&term.root()].term())
    }

    pub(crate) fn export(
        self,
        mut read: impl FnMut(TermId) -> super::Node,
        symbols: &Rc<Symbols>,
        root: TermId,
    ) -> Term {
        enum Task {
            Visit(TermId),
            Abstract,
            Apply,
        }
        let mut table = lambda::Nodes::default();
        let (mut hints, mut built): (Vec<Symbol>, Vec<NodeId>) = (Vec::new(), Vec::new());
        let mut tasks: Vec<Task> = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            let node = match task {
                Task::Abstract => hints.pop().zip(built.pop()).map(|(hint, body)| Node::Lam(hint, body)),
                Task::Apply => built.pop().zip(built.pop()).map(|(right, left)| Node::App(left, right)),
                Task::Visit(term) => match read(term) {
                    super::Node { operator, parts: [hint, body, ..], .. } if operator == self.abstraction => {
                        hints.push(hint.hint());
                        tasks.extend([Task::Abstract, Task::Visit(body.term())]);
                        None
                    }
                    super::Node { operator, parts: [left, right, ..], .. }
                        if operator == self.application =>
                    {
                        tasks.extend([Task::Apply, Task::Visit(right.term()), Task::Visit(left.term())]);
                        None
                    }
                    super::Node { parts: [name, ..], .. } => Some(match name.name() {
                        Name::Index(index) => {
                            Node::Var(Index(index), hints[hints.len() - 1 - index as usize])
                        }
                        Name::Free(name) => Node::Free(name),
                    }),
                },
            };
            built.extend(node.map(|node| table.add(node)));
        }
        Term::new(table, symbols.clone(), built[0])
    }
}
