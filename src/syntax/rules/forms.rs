//! `form "a(X).P" binds X in P`: one operator, with its notation, precedence and binders.

use std::rc::Rc;

use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::character::complete::{one_of, space1};
use nom::combinator::recognize;
use nom::{IResult, Parser};

use super::declared::Declared;
use super::entries::{Cursor, Word};
use super::{Class, Sort};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::{
    Binders, Expect, Grammar, Kind, Layout, MOST_PARTS, Meaning, Operator, OperatorId, OperatorKind, Piece,
    Slot, Spelling, TIGHTEST, TermSort, sign_length,
};
use crate::syntax::text::{printable, quoted};
use crate::syntax::words::{is_name_char, name, stem, stray};

const MOST_FORMS: usize = 64;
const MOST_SPELLINGS: usize = 8;
const MOST_PIECES: usize = 40;
const HIGHEST_PRECEDENCE: u8 = 20;
const INFIX_PRECEDENCE: u8 = 10;
const JUXTAPOSITION_PRECEDENCE: u8 = 18;
/// Each is a token by itself. Other symbols that touch make one token, as `->` does.
const SOLITARY: &str = "()[]{}⟨⟩⟦⟧.,;λ\\";
/// What comments and rules need for themselves.
const RESERVED: [&str; 7] = ["--", "#", "{-", "::", "□", "•", "…"];

#[derive(Clone, Copy)]
enum Element<'a> {
    Space,
    Literal(&'a str),
    Metavariable(&'a str, Sort, Class),
}

/// Adds an operator.
pub(super) fn declare(
    grammar: &mut Grammar,
    declared: &Declared,
    mut cursor: Cursor,
) -> Result<(), Diagnostic> {
    let written: Vec<Word> = std::iter::from_fn(|| cursor.string()).collect();
    let first = *written.first().ok_or_else(|| cursor.expected("a notation in quotes, such as \"t s\""))?;
    let forms = grammar.operators.iter().filter(|operator| operator.kind == OperatorKind::Form);
    if forms.count() > MOST_FORMS || written.len() > MOST_SPELLINGS {
        let message =
            format!("a file may have at most {MOST_FORMS} forms, each with {MOST_SPELLINGS} spellings");
        return Err(cursor.error(first.span, message));
    }
    let spellings = written.iter().map(|spelling| elements(*spelling, declared, &cursor));
    let spellings: Vec<Vec<Element>> = spellings.collect::<Result<_, _>>()?;
    let metavariables = metavariables(&spellings[0]);
    let mut slots: Vec<Slot> = Vec::new();
    for (at, &(text, sort)) in metavariables.iter().enumerate() {
        let error = |message: String| cursor.error(cursor.span_of(text), message);
        let class = declared.class_of(text);
        slots.push(match sort {
            _ if at == MOST_PARTS => {
                return Err(error(format!("a form may have at most {MOST_PARTS} parts")));
            }
            _ if metavariables[..at].iter().any(|(earlier, _)| *earlier == text) => {
                return Err(error(format!("{} stands twice in this form", quoted(text)))
                    .hint(format!("call one of them `{text}1`")));
            }
            Sort::Term if class.set.is_some() => {
                return Err(error(format!(
                    "{} stands for a subset, and a form takes whole sorts",
                    quoted(text)
                ))
                .hint("use a metavariable from `terms` or `sort` here, and the subset in the rules"));
            }
            Sort::Term => Slot::Term { binders: Binders::default(), needs: 0, sort: class.sort },
            Sort::Name(sort) => Slot::Name(sort),
            _ => {
                return Err(error(format!("{} is {}", quoted(text), sort.noun()))
                    .hint("a form is made of terms, names and its own symbols"));
            }
        });
    }
    let sort = declared.given_sort(&mut cursor)?;
    let (precedence, to_the_right) = attributes(&mut cursor, &metavariables, &mut slots)?;
    let (opens, closes) = open_ends(&spellings[0]);
    let is_juxtaposition =
        slots.len() == 2 && !spellings[0].iter().any(|element| matches!(element, Element::Literal(_)));
    // Each precedence has three levels, so that forms of different kinds never tie.
    let level = match (opens, closes) {
        (false, false) => TIGHTEST,
        (false, true) => 3 * precedence.unwrap_or(0),
        (true, _) => {
            let usual = match (closes, is_juxtaposition) {
                (false, _) => HIGHEST_PRECEDENCE,
                (true, true) => JUXTAPOSITION_PRECEDENCE,
                (true, false) => INFIX_PRECEDENCE,
            };
            3 * precedence.unwrap_or(usual) + if to_the_right && closes { 1 } else { 2 }
        }
    };
    if let (true, Some(Slot::Term { needs, .. })) = (opens, slots.first_mut()) {
        *needs = level + u8::from(to_the_right && closes);
    }
    if let (true, Some(Slot::Term { needs, .. })) = (closes, slots.last_mut()) {
        *needs = level + u8::from(opens && !to_the_right);
    }
    let meaning = Meaning::Operator(OperatorId(grammar.operators.len() as u8));
    let mut kind = OperatorKind::Form;
    for (spelling, word) in spellings.iter().zip(&written) {
        if self::metavariables(spelling) != metavariables || open_ends(spelling) != (opens, closes) {
            return Err(cursor.error(word.span, "this spelling does not have the shape of the first").hint(
                "all spellings have the same metavariables in the same order; only the symbols differ",
            ));
        }
        let expects = expects(grammar, spelling, &slots);
        let is_taken = grammar
            .operators
            .iter()
            .any(|other| other.sort == sort && other.kind != OperatorKind::Form && other.slots == slots);
        let is_lone = spellings.len() == 1 && !is_taken;
        match expects[..] {
            [Expect::Token(Kind::Name)] if is_lone => kind = OperatorKind::LoneName,
            [Expect::Token(Kind::Integer)] if is_lone => kind = OperatorKind::LoneInteger,
            [] | [Expect::Term(_) | Expect::Token(Kind::Name | Kind::Integer)] => {
                return Err(cursor
                    .error(word.span, "a form needs a symbol or a word of its own")
                    .hint("names declared by `variables` are terms already"));
            }
            _ => {}
        }
        if kind == OperatorKind::Form && !grammar.add(Spelling { meaning, level, expects }) {
            return Err(cursor.error(word.span, "another form is written just like this one"));
        }
    }
    let is_ascii = |element: &Element| !matches!(element, Element::Literal(text) if !text.is_ascii());
    let ascii = spellings.iter().position(|spelling| spelling.iter().all(is_ascii)).unwrap_or(0);
    let metavariables: Vec<Rc<str>> = metavariables.iter().map(|(text, _)| Rc::from(*text)).collect();
    let (unicode, ascii) = (pieces(&spellings[0]), pieces(&spellings[ascii]));
    grammar.operators.push(Operator {
        kind,
        sort,
        layout: Layout::of(&slots),
        slots,
        level,
        unicode,
        ascii,
        metavariables,
        span: first.span,
    });
    Ok(())
}

/// The form's own words that look like metavariables, as `r` and `e1` do, unless one is the whole form.
pub(super) fn lookalikes<'a>(declared: &Declared, mut cursor: Cursor<'a>) -> Vec<Word<'a>> {
    let elements = cursor.string().and_then(|spelling| elements(spelling, declared, &cursor).ok());
    let is_letter = |stem: &str| stem.len() == 1 && stem.starts_with(|c: char| c.is_ascii_alphabetic());
    let lookalike = |element: Element<'a>| match element {
        Element::Literal(text) if is_letter(stem(text)) => Some(Word { text, span: cursor.span_of(text) }),
        _ => None,
    };
    elements.filter(|elements| elements.len() > 1).into_iter().flatten().filter_map(lookalike).collect()
}

/// Points an error that speaks of one of the [`lookalikes`] back at its form.
pub(super) fn blame(error: Diagnostic, lookalikes: &[Word]) -> Diagnostic {
    let summary = error.summary();
    let Some(word) = lookalikes.iter().find(|word| summary.contains(&quoted(word.text))) else {
        return error;
    };
    let text = quoted(word.text);
    error.related(word.span, format!("this form takes {text} as a keyword")).hint(format!(
        "{text} is not a declared metavariable; to make it one, list it after `terms`, `variables` or `names`"
    ))
}

fn elements<'a>(
    spelling: Word<'a>,
    declared: &Declared,
    cursor: &Cursor,
) -> Result<Vec<Element<'a>>, Diagnostic> {
    if let Some(reserved) = RESERVED.into_iter().find(|reserved| spelling.text.contains(reserved)) {
        let message = format!("`{reserved}` cannot be part of a notation: comments or rules use it");
        return Err(cursor.error(spelling.span, message));
    }
    let mut elements: Vec<Element> = Vec::new();
    let mut rest = spelling.text.trim();
    while !rest.is_empty() {
        let unreadable = || stray(cursor.source, cursor.source.slice(cursor.span_of(rest)));
        let (_, mut text) = lexeme(rest).map_err(|_| unreadable())?;
        // A sign such as `ν` or `'` may touch the metavariable after it.
        let initial = sign_length(text);
        if initial > 0 && declared.sort_of(text).is_none() && declared.sort_of(&text[initial..]).is_some() {
            text = &text[..initial];
        }
        elements.push(match declared.sort_of(text) {
            Some(sort) => Element::Metavariable(text, sort, declared.class_of(text)),
            None if text.trim().is_empty() => Element::Space,
            None => Element::Literal(text),
        });
        rest = &rest[text.len()..];
    }
    match elements.len() > MOST_PIECES {
        true => Err(cursor.error(spelling.span, format!("a form may have at most {MOST_PIECES} pieces"))),
        false => Ok(elements),
    }
}

fn lexeme(input: &str) -> IResult<&str, &str> {
    let is_safe = |c: char| c != '\u{fffd}' && printable(&c.to_string()).starts_with(c);
    let is_symbol = |c: char| !c.is_whitespace() && !is_name_char(c) && !SOLITARY.contains(c) && is_safe(c);
    alt((space1, name, recognize(one_of(SOLITARY)), take_while1(is_symbol))).parse(input)
}

fn metavariables<'a>(spelling: &[Element<'a>]) -> Vec<(&'a str, Sort)> {
    let metavariable = |element: &Element<'a>| match *element {
        Element::Metavariable(text, sort, _) => Some((text, sort)),
        Element::Space | Element::Literal(_) => None,
    };
    spelling.iter().filter_map(metavariable).collect()
}

/// Whether it starts with a term, and whether it ends with one.
fn open_ends(spelling: &[Element]) -> (bool, bool) {
    let is_term = |element: Option<&Element>| matches!(element, Some(Element::Metavariable(_, Sort::Term, class)) if class.sort != TermSort::INTEGER);
    (is_term(spelling.first()), is_term(spelling.last()))
}

/// Marks the binders in `slots`. Returns the precedence, and whether the form groups to the right.
fn attributes(
    cursor: &mut Cursor,
    metavariables: &[(&str, Sort)],
    slots: &mut [Slot],
) -> Result<(Option<u8>, bool), Diagnostic> {
    let (mut precedence, mut to_the_right): (Option<u8>, bool) = (None, false);
    loop {
        cursor.sign(",");
        if cursor.keyword("left") {
            to_the_right = false;
        } else if cursor.keyword("right") {
            to_the_right = true;
        } else if cursor.keyword("precedence") {
            let error = cursor.expected(&format!("a number from 0 to {HIGHEST_PRECEDENCE}"));
            let number = cursor.name().and_then(|number| number.text.parse::<u8>().ok());
            precedence = Some(number.filter(|number| *number <= HIGHEST_PRECEDENCE).ok_or(error)?);
        } else if cursor.keyword("binds") {
            binds(cursor, metavariables, slots)?;
        } else {
            cursor.end("`binds`, `precedence`, `left` or `right`")?;
            return Ok((precedence, to_the_right));
        }
    }
}

fn binds(cursor: &mut Cursor, metavariables: &[(&str, Sort)], slots: &mut [Slot]) -> Result<(), Diagnostic> {
    let next_part = |cursor: &mut Cursor| {
        let mut ahead = *cursor;
        let word = ahead.name()?;
        let at = metavariables.iter().position(|(text, _)| *text == word.text)?;
        cursor.rest = &cursor.rest[cursor.rest.len() - ahead.rest.len()..];
        Some((at, word.span))
    };
    let mut bound = Binders::default();
    while bound.count() == 0 || !cursor.keyword("in") {
        let expected = if bound.count() == 0 { "a name of this form" } else { "`in` and the terms under it" };
        let (at, span) = next_part(cursor).ok_or_else(|| cursor.expected(expected))?;
        let Slot::Name(sort) = slots[at] else {
            return Err(cursor.error(span, "only a name can be bound, and only once"));
        };
        (slots[at], bound) = (Slot::Binder(sort), bound.with(at));
    }
    let mut body = Some(next_part(cursor).ok_or_else(|| cursor.expected("a term of this form"))?);
    while let Some((at, span)) = body {
        match &mut slots[at] {
            Slot::Term { binders, .. } if binders.count() == 0 => *binders = bound,
            Slot::Term { .. } => {
                let error = cursor.error(span, "this term is under a binder already");
                return Err(error.hint("list all of its binders at once: `binds x y in t`"));
            }
            _ => return Err(cursor.error(span, "a name is bound in a term, and this is not one")),
        }
        body = next_part(cursor);
    }
    Ok(())
}

fn expects(grammar: &mut Grammar, spelling: &[Element], slots: &[Slot]) -> Vec<Expect> {
    let mut slots = slots.iter();
    let expect = |element: &Element| match element {
        Element::Space => None,
        Element::Literal(text) => Some(Expect::Token(grammar.lexicon.literal(text))),
        Element::Metavariable(..) => slots.next().map(|slot| match *slot {
            Slot::Term { sort: TermSort::INTEGER, .. } => Expect::Token(Kind::Integer),
            Slot::Term { needs, .. } => Expect::Term(needs),
            Slot::Name(_) | Slot::Binder(_) => Expect::Token(Kind::Name),
        }),
    };
    spelling.iter().filter_map(expect).collect()
}

fn pieces(spelling: &[Element]) -> Vec<Piece> {
    let mut slots = 0..;
    let piece = |element: &Element| match element {
        Element::Space => Some(Piece::Text(" ".into())),
        Element::Literal(text) => Some(Piece::Text((*text).into())),
        Element::Metavariable(..) => slots.next().map(Piece::Slot),
    };
    spelling.iter().filter_map(piece).collect()
}
