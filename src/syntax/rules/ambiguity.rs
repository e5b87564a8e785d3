//! Refuses a notation in which a printed term would read back as another.
//!
//! Every form is tried inside every other, which finds a dangling `else`, a closing bracket that is
//! also an operator, and symbols that run together.

use crate::syntax::calculus::{
    self, Grammar, MOST_PARTS, Name, Node, Nodes, OperatorId, Part, Slot, TermId, Vocabulary,
};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, PrintStyle, Source, Span, Symbol};

/// `places` says where each operator is declared.
pub(super) fn check(source: &Source, grammar: &Grammar, places: &[Span]) -> Result<(), Diagnostic> {
    let is_leaf = |id: &OperatorId| grammar.operator(*id).subterms().next().is_none();
    let Some(leaf) = grammar.operator_ids().find(is_leaf) else {
        return Err(Diagnostic::error(
            source,
            places[0],
            "every form has a subterm, so no term can be written",
        )
        .hint("declare `variables`, or a constant such as `form \"0\"`"));
    };
    let mut vocabulary = Vocabulary::default();
    let unused = (0..).map(|primes| format!("n{}", "'".repeat(primes)));
    let name = unused.take(1000).find(|name| grammar.lexicon.find(name).is_none()).unwrap_or_default();
    let mut examples = Examples { grammar, nodes: Vec::new(), name: vocabulary.intern(&name) };
    let leaf = examples.build(leaf, |_| TermId::default());
    let simple: Vec<TermId> = grammar.operator_ids().map(|id| examples.build(id, |_| leaf)).collect();
    let mut terms: Vec<(TermId, OperatorId, OperatorId)> =
        grammar.operator_ids().zip(&simple).map(|(id, term)| (*term, id, id)).collect();
    for outer in grammar.operator_ids() {
        for (slot, _) in grammar.operator(outer).subterms() {
            for (inner, &filling) in grammar.operator_ids().zip(&simple) {
                terms.push((
                    examples.build(outer, |at| if at == slot { filling } else { leaf }),
                    outer,
                    inner,
                ));
            }
        }
    }
    for (term, outer, inner) in terms {
        for style in [PrintStyle::Unicode, PrintStyle::AsciiSigns] {
            let text =
                calculus::print(grammar, |id| *examples.nodes.node(id), &vocabulary.symbols, term, style);
            let same = calculus::read(grammar, &Source::new("example", &text), u64::MAX).is_ok_and(
                |(read, items)| {
                    items.items.len() == 1
                        && outline(&read.nodes, items.items[0].value) == outline(&examples.nodes, term)
                },
            );
            if !same {
                let place = places[usize::from(outer.0.max(inner.0))];
                return Err(Diagnostic::error(source, place, "this notation is ambiguous")
                    .label(format!("{} would not read back as the term that was printed", quoted(&text)))
                    .hint("give the form a closing word or bracket, or a symbol that no other form uses"));
            }
        }
    }
    Ok(())
}

struct Examples<'a> {
    grammar: &'a Grammar,
    nodes: Vec<Node>,
    name: Symbol,
}

impl Examples<'_> {
    fn build(&mut self, operator: OperatorId, subterm: impl Fn(usize) -> TermId) -> TermId {
        let parts: [Part; MOST_PARTS] =
            std::array::from_fn(|at| match self.grammar.operator(operator).slots.get(at) {
                Some(Slot::Term { .. }) => Part::of_term(subterm(at)),
                Some(Slot::Name(_)) => Part::of_name(Name::Free(self.name)),
                Some(Slot::Binder(_)) => Part::of_hint(self.name),
                None => Part::default(),
            });
        self.nodes.build(self.grammar, operator, parts)
    }
}

/// The operators of a term, in an order that determines its shape.
fn outline(nodes: &impl Nodes, root: TermId) -> Vec<OperatorId> {
    let (mut operators, mut pending): (Vec<OperatorId>, Vec<TermId>) = (Vec::new(), vec![root]);
    while let Some(term) = pending.pop() {
        operators.push(nodes.node(term).operator);
        pending.extend(nodes.node(term).subterms());
    }
    operators
}
