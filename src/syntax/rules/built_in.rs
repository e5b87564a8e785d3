//! The operators that no `form` declares: variables, integers and maps.

use std::rc::Rc;

use super::Sort;
use super::declared::Declared;
use super::entries::Cursor;
use crate::syntax::calculus::{
    Binders, Expect, Grammar, Kind, Layout, Meaning, Operator, OperatorKind, Piece, Slot, Spelling, TIGHTEST,
    TermSort,
};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Span};

pub(super) const MAPS_TO: [&str; 2] = ["↦", "|->"];

/// A grammar with the declared sorts, their variables and the integers. `span` stands for where they are declared.
pub(super) fn grammar(declared: &Declared, span: Span) -> Grammar {
    let mut grammar = Grammar::new();
    (grammar.sorts, grammar.name_letters) = (declared.term_sorts.clone(), declared.name_letters());
    for &(names, sort) in &declared.variables {
        let letter: Rc<str> = declared.first(Sort::Name(names)).unwrap_or("x").into();
        let parts = vec![(Slot::Name(names), letter)];
        add(&mut grammar, (OperatorKind::Variable, sort), parts, vec![Piece::Slot(0)], span);
    }
    grammar.variable = grammar.find(TermSort::TERM, OperatorKind::Variable);
    if declared.has_integers {
        grammar.lexicon.has_integers = true;
        grammar.add_closed(Meaning::Atom, vec![Expect::Token(Kind::Integer)]);
        let pieces = vec![Piece::Text(grammar.sort(TermSort::INTEGER).letter.clone())];
        add(&mut grammar, (OperatorKind::Integer, TermSort::INTEGER), Vec::new(), pieces, span);
    }
    grammar
}

/// `cursor` stands after the `from` of `maps σ from l to t`.
pub(super) fn maps(
    grammar: &mut Grammar,
    declared: &Declared,
    sort: TermSort,
    mut cursor: Cursor,
) -> Result<(), Diagnostic> {
    let key = cursor.name().ok_or_else(|| cursor.expected("a metavariable for names or variables"))?;
    let Some(Sort::Name(keys)) = declared.sort_of(key.text) else {
        return Err(cursor
            .error(key.span, format!("the keys of a map are names, and {} is none", quoted(key.text)))
            .hint("use a metavariable that `names` or `variables` declares"));
    };
    let value = cursor.keyword("to").then(|| cursor.name()).flatten();
    let value = value.ok_or_else(|| cursor.expected("`to` and a metavariable"))?;
    let class = declared.class_of(value.text);
    if declared.sort_of(value.text) != Some(Sort::Term) || class.set.is_some() {
        return Err(cursor
            .error(value.span, format!("{} stands for no whole sort of terms", quoted(value.text)))
            .hint("use a metavariable that `terms`, `sort`, `integers` or `maps` declares"));
    }
    cursor.end("the end of the line")?;
    let (text, span) = (|text: &str| Piece::Text(text.into()), key.span.to(value.span));
    let term = |sort: TermSort| Slot::Term { binders: Binders::default(), needs: 0, sort };
    add(grammar, (OperatorKind::EmptyMap, sort), Vec::new(), vec![text("{}")], span);
    let parts = vec![
        (Slot::Name(keys), key.text.into()),
        (term(class.sort), value.text.into()),
        (term(sort), grammar.sort(sort).letter.clone()),
    ];
    let pieces = vec![text("{"), Piece::Slot(0), text(" ↦ "), Piece::Slot(1), text(", …}")];
    add(grammar, (OperatorKind::Entry, sort), parts, pieces, span);
    spell_maps(grammar);
    Ok(())
}

/// Maps of every sort are written alike.
fn spell_maps(grammar: &mut Grammar) {
    let [open, comma, close] = ["{", ",", "}"].map(|text| Expect::Token(grammar.lexicon.literal(text)));
    grammar.add_closed(Meaning::EmptyMap, vec![open, close]);
    for sign in MAPS_TO {
        let entry =
            [Expect::Token(Kind::Name), Expect::Token(grammar.lexicon.literal(sign)), Expect::Term(0)];
        for (is_first, has_more) in [(true, true), (true, false), (false, true), (false, false)] {
            let more = has_more.then_some([comma, Expect::Term(0)]).into_iter().flatten();
            let expects = is_first.then_some(open).into_iter().chain(entry).chain(more);
            grammar.add(Spelling {
                meaning: Meaning::Entry { is_first, has_more },
                level: TIGHTEST,
                expects: expects.chain(is_first.then_some(close)).collect(),
            });
        }
    }
}

fn add(
    grammar: &mut Grammar,
    (kind, sort): (OperatorKind, TermSort),
    parts: Vec<(Slot, Rc<str>)>,
    pieces: Vec<Piece>,
    span: Span,
) {
    let (slots, metavariables): (Vec<Slot>, Vec<Rc<str>>) = parts.into_iter().unzip();
    grammar.operators.push(Operator {
        kind,
        sort,
        layout: Layout::of(&slots),
        slots,
        level: TIGHTEST,
        unicode: pieces.clone(),
        ascii: pieces,
        metavariables,
        span,
    });
}
