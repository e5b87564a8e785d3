//! Carries λ-terms into and out of a calculus whose operators are the λ-calculus's.

use std::convert::Infallible;
use std::rc::Rc;

use super::{Grammar, MOST_PARTS, Name, Node, Nodes, OperatorId, Part, Program, Slot, TermId, Vocabulary};
use crate::syntax::lambda::{Index, Layer, Term};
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
        let root = term.translate(|layer: Layer<Part>, label| {
            let mut parts = [Part::default(); MOST_PARTS];
            let operator: OperatorId;
            (operator, parts[0], parts[1]) = match layer {
                Layer::Var(index, _) => (self.variable, Part::of_name(Name::Index(index.0)), Part::default()),
                Layer::Free(name) => (self.variable, Part::of_name(Name::Free(name)), Part::default()),
                Layer::Lam(hint, body) => (self.abstraction, Part::of_hint(hint), body),
                Layer::App(function, argument) => (self.application, function, argument),
            };
            let built = program.nodes.build(grammar, operator, parts);
            if let Some(name) = label {
                program.nodes[built.0 as usize].label = program.vocabulary.add_label(name);
            }
            Part::of_term(built)
        });
        (program, root.term())
    }

    pub(crate) fn export(
        self,
        mut read: impl FnMut(TermId) -> Node,
        symbols: &Rc<Symbols>,
        root: TermId,
    ) -> Term {
        let mut hints: Vec<Symbol> = Vec::new();
        let Ok(term) = Term::build(symbols.clone(), root, |term, depth| {
            let Node { operator, parts: [first, second, ..], .. } = read(term);
            hints.truncate(depth as usize);
            Ok::<_, Infallible>(match first.name() {
                _ if operator == self.application => Layer::App(first.term(), second.term()),
                _ if operator == self.abstraction => {
                    hints.push(first.hint());
                    Layer::Lam(first.hint(), second.term())
                }
                Name::Index(index) => Layer::Var(Index(index), hints[(depth - 1 - index) as usize]),
                Name::Free(name) => Layer::Free(name),
            })
        });
        term
    }
}
