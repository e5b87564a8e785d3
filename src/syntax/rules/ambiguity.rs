//! Refuses a notation in which a printed term would read back as another.
//!
//! Every form is tried inside every other, which finds a dangling `else`, a closing bracket that is
//! also an operator, and symbols that run together.

use crate::syntax::calculus::{
    self, Grammar, MOST_PARTS, Name, Node, Nodes, OperatorId, OperatorKind, Part, Slot, TermId, TermSort,
    Vocabulary,
};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, PrintStyle, Source};

pub(super) fn check(source: &Source, grammar: &Grammar) -> Result<(), Diagnostic> {
    let unused = (0..).map(|primes| format!("n{}", "'".repeat(primes)));
    let name = unused.take(1000).find(|name| grammar.lexicon.find(name).is_none()).unwrap_or_default();
    let leaves: Vec<Option<TermId>> = vec![None; grammar.sorts.len()];
    let mut examples =
        Examples { grammar, nodes: Vec::new(), vocabulary: Vocabulary::default(), name, leaves };
    examples.find_leaves();
    let mut terms: Vec<(TermId, OperatorId, OperatorId)> = Vec::new();
    for id in grammar.operator_ids() {
        let simple = examples.build(id, None).ok_or_else(|| examples.unwritable(source, id))?;
        terms.push((simple, id, id));
    }
    let simple: Vec<TermId> = terms.iter().map(|(term, ..)| *term).collect();
    for outer in grammar.operator_ids() {
        for (at, slot) in grammar.operator(outer).slots.iter().enumerate() {
            let fits = |id: &OperatorId| matches!(slot, Slot::Term { sort, .. } if *sort == grammar.operator(*id).sort);
            for inner in grammar.operator_ids().filter(fits) {
                let term = examples.build(outer, Some((at, simple[usize::from(inner.0)])));
                terms.extend(term.map(|term| (term, outer, inner)));
            }
        }
    }
    let (mut reading, vocabulary): (Grammar, &Vocabulary) = (grammar.clone(), &examples.vocabulary);
    for (term, outer, inner) in terms {
        reading.roots = vec![grammar.operator(outer).sort];
        for style in [PrintStyle::Unicode, PrintStyle::AsciiSigns] {
            let text =
                calculus::print(grammar, |id| *examples.nodes.node(id), &vocabulary.symbols, term, style);
            let same = calculus::read(&reading, &Source::new("example", &text), u64::MAX).is_ok_and(
                |(read, items)| {
                    items.items.len() == 1
                        && outline(&read.nodes, items.items[0].value) == outline(&examples.nodes, term)
                },
            );
            if !same {
                let place = grammar.operator(OperatorId(outer.0.max(inner.0))).span;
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
    vocabulary: Vocabulary,
    name: String,
    /// By sort, a smallest term.
    leaves: Vec<Option<TermId>>,
}

impl Examples<'_> {
    fn find_leaves(&mut self) {
        let mut operators: Vec<OperatorId> = self.grammar.operator_ids().collect();
        operators.sort_by_key(|id| self.grammar.operator(*id).subterms().count());
        for _ in 0..self.leaves.len() {
            for &id in &operators {
                let sort = usize::from(self.grammar.operator(id).sort.0);
                self.leaves[sort] = self.leaves[sort].or_else(|| self.build(id, None));
            }
        }
    }

    /// The operator over smallest terms, but for one slot that may be `given`.
    fn build(&mut self, id: OperatorId, given: Option<(usize, TermId)>) -> Option<TermId> {
        let operator = self.grammar.operator(id);
        // Where a lone name could be of two sorts, its spelling decides.
        let word =
            if operator.kind == OperatorKind::LoneName { &*operator.metavariables[0] } else { &self.name };
        let has_rival = self.grammar.find(operator.sort, OperatorKind::LoneName).is_some();
        let word = if operator.kind == OperatorKind::Variable && has_rival {
            &operator.metavariables[0]
        } else {
            word
        };
        let (name, mut parts) = (self.vocabulary.intern(word), [Part::default(); MOST_PARTS]);
        if operator.kind == OperatorKind::Integer {
            let value = (1..).find(|value: &i64| self.grammar.lexicon.find(&value.to_string()).is_none())?;
            return Some(self.nodes.build_integer(self.grammar, id, value));
        }
        for (at, slot) in operator.slots.iter().enumerate() {
            parts[at] = match (*slot, given) {
                (_, Some((place, term))) if place == at => Part::of_term(term),
                (Slot::Term { sort, .. }, _) => Part::of_term(self.leaves[usize::from(sort.0)]?),
                (Slot::Name(_), _) => Part::of_name(Name::Free(name)),
                (Slot::Binder(_), _) => Part::of_hint(name),
            };
        }
        Some(self.nodes.build(self.grammar, id, parts))
    }

    fn unwritable(&self, source: &Source, id: OperatorId) -> Diagnostic {
        let operator = self.grammar.operator(id);
        let sorts = operator.slots.iter().filter_map(|slot| match *slot {
            Slot::Term { sort, .. } if self.leaves[usize::from(sort.0)].is_none() => Some(sort),
            _ => None,
        });
        match sorts.max_by_key(|sort| sort.0).filter(|sort| *sort != TermSort::TERM) {
            None => Diagnostic::error(
                source,
                operator.span,
                "every form has a subterm, so no term can be written",
            )
            .hint("declare `variables`, or a constant such as `form \"0\"`"),
            Some(sort) => {
                let name = &self.grammar.sort(sort).name;
                Diagnostic::error(source, operator.span, format!("nothing of sort `{name}` can be written"))
                    .hint(format!(
                        "declare `variables a : {name}`, or a constant such as `form \"o\" : {name}`"
                    ))
            }
        }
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
