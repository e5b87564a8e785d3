//! Reads a whole file: the prelude, then each definition and term in turn.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::items::{self, RawItem};
use super::layout::{self, Part};
use super::lexer::{self, Token};
use super::scope::{FileScope, ItemFacts, Origin};
use super::term::{NodeId, Term};
use super::{binary, dialects, latex, letters, parser, resolver, suspicions};
use crate::syntax::diagnostic::MOST_NODES;
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Directives, Document, Item, Prelude, Reading, Source, Span};

const PRELUDE: &str = include_str!("prelude.lam");

pub(crate) fn read(source: &Source, reading: &Reading) -> Result<Document<Term>, Diagnostic> {
    let mut scope = FileScope::default();
    let has_letters = reading.letters || Directives::read(source)?.letters.is_some();
    let is_binary = reading.dialects && binary::is_binary(source);
    let tokens =
        if is_binary { Vec::new() } else { lexer::tokens(source, reading.dialects, &mut scope.symbols)? };
    let sequences = layout::sequences(source, &tokens);
    (scope.has_numerals, scope.max_size) = (sequences.is_none(), reading.max_size.min(MOST_NODES));
    if sequences.is_none() {
        read_prelude(&mut scope, &reading.prelude)?;
    }
    scope.start_text(Origin::File);
    let mut reader =
        ItemReader { source, scope: &mut scope, has_letters, dialects: reading.dialects, terms: Vec::new() };
    match sequences {
        None if is_binary => reader.binary()?,
        None => {
            items::split(source, &tokens, has_letters).into_iter().try_for_each(|item| reader.item(item))?
        }
        Some(parts) => parts.into_iter().try_for_each(|part| match part {
            Part::Definition(tokens) => reader.item(tokens),
            Part::Start([.., colon]) if colon.kind == lexer::Kind::Colon => {
                Err(Diagnostic::error(source, colon.span.after(), "this sequence has no term to start from"))
            }
            Part::Start(tokens) => reader.item(&tokens[3..]),
            Part::Step(_) => Ok(()),
        })?,
    }
    let terms = reader.terms;
    if terms.is_empty() {
        return Err(Diagnostic::no_term(source, scope.has_own_definitions()));
    }
    Ok(scope.into_document(terms))
}

/// A reduction sequence as it is written down: `eval NAME : start =b> term …`.
pub(crate) struct Sequence {
    pub(crate) name: Span,
    /// It is an `eval`, and not a `conf`.
    pub(crate) must_finish: bool,
    pub(crate) start: Item<Term>,
    /// Each sign, and the term after it.
    pub(crate) steps: Vec<(Span, Item<Term>)>,
}

pub(crate) fn read_sequences(source: &Source, max_size: u64) -> Result<Vec<Sequence>, Diagnostic> {
    let error = |span: Span, message: &str| Diagnostic::error(source, span, message);
    let mut scope = FileScope::default();
    let tokens = lexer::tokens(source, true, &mut scope.symbols)?;
    let parts = layout::sequences(source, &tokens).ok_or_else(|| {
        error(
            tokens.first().map_or_else(Span::default, |first| first.span),
            "there is no sequence to check here",
        )
        .hint("a sequence starts with `eval NAME :` or `conf NAME :`")
    })?;
    scope.max_size = max_size.min(MOST_NODES);
    scope.start_text(Origin::File);
    let mut reader =
        ItemReader { source, scope: &mut scope, has_letters: false, dialects: true, terms: Vec::new() };
    let mut names: FxHashMap<(&str, bool), Span> = FxHashMap::default();
    let mut declare =
        |name: Span, is_sequence: bool| match names.insert((source.slice(name), is_sequence), name) {
            None => Ok(()),
            Some(first) => {
                let what = if is_sequence { "sequences" } else { "definitions" };
                Err(error(name, &format!("there are two {what} called {}", quoted(source.slice(name))))
                    .related(first, "the first is here"))
            }
        };
    // A definition counts wherever it stands.
    for part in &parts {
        let Part::Definition(tokens) = part else { continue };
        reader.item(tokens)?;
        if let Some(stray) = reader.terms.first() {
            return Err(error(stray.span, "this term is in no sequence").hint("put `eval NAME :` before it"));
        }
        tokens
            .iter()
            .find(|token| token.kind == lexer::Kind::Name)
            .map_or(Ok(()), |name| declare(name.span, false))?;
    }
    // For each term in turn: the word and the name before it, or the sign.
    let mut leads: Vec<&[Token]> = Vec::new();
    for part in &parts {
        let (lead, term) = match part {
            Part::Definition(_) => continue,
            Part::Start(tokens) => declare(tokens[1].span, true).map(|()| tokens.split_at(3))?,
            Part::Step(tokens) if leads.is_empty() => {
                return Err(error(tokens[0].span, "this step is in no sequence"));
            }
            Part::Step(tokens) => tokens.split_at(1),
        };
        leads.push(lead);
        reader.item(term)?;
        if reader.terms.len() < leads.len() {
            return Err(error(lead[lead.len() - 1].span.after(), "a term is missing here"));
        }
    }
    let terms = reader.terms;
    let mut sequences: Vec<Sequence> = Vec::new();
    for (lead, term) in leads.into_iter().zip(scope.into_document(terms).items) {
        match (lead, sequences.last_mut()) {
            ([sign], Some(sequence)) => sequence.steps.push((sign.span, term)),
            _ => {
                let must_finish = source.slice(lead[0].span) == "eval";
                sequences.push(Sequence { name: lead[1].span, must_finish, start: term, steps: Vec::new() });
            }
        }
    }
    Ok(sequences)
}

fn read_prelude(scope: &mut FileScope, prelude: &Prelude) -> Result<(), Diagnostic> {
    let read = |scope: &mut FileScope, source: &Source| {
        scope.start_text(Origin::Prelude);
        let tokens = lexer::tokens(source, false, &mut scope.symbols)?;
        let mut reader = ItemReader { source, scope, has_letters: false, dialects: false, terms: Vec::new() };
        items::split(source, &tokens, false).into_iter().try_for_each(|item| reader.item(item))
    };
    if *prelude != Prelude::None {
        read(scope, &Source::new("prelude", PRELUDE))?;
    }
    if let Prelude::Recorded(text) = prelude {
        scope.hide_definitions();
        read(scope, &Source::new("recorded prelude", text))?;
    }
    Ok(())
}

struct ItemReader<'a> {
    source: &'a Source,
    scope: &'a mut FileScope,
    has_letters: bool,
    dialects: bool,
    terms: Vec<Item<NodeId>>,
}

impl ItemReader<'_> {
    fn item(&mut self, written: &[Token]) -> Result<(), Diagnostic> {
        let source = self.source;
        let tokens = self.plain(written)?;
        let (Some(first), Some(last)) = (written.first(), written.last().filter(|_| !tokens.is_empty()))
        else {
            return Ok(());
        };
        let before_semicolon =
            written.iter().rfind(|token| token.kind != lexer::Kind::Semicolon).unwrap_or(last);
        let span = first.span.to(before_semicolon.span);
        let scope = &*self.scope;
        let is_defined = |token: &Token| token.kind == lexer::Kind::Name && scope.is_defined(token.symbol);
        let item = RawItem::of(&tokens, |word| {
            self.dialects && source.slice(word.span) == "define" && !is_defined(word)
        });
        if self.dialects && item.head.is_empty() {
            dialects::check_import(source, item.body, is_defined)?;
        }
        dialects::check_declaration(
            source,
            &tokens[usize::from(tokens[0].kind == lexer::Kind::Let && !item.head.is_empty())..],
        )?;
        if let [name, next, ..] = item.head
            && self.has_letters
            && name.touches(next)
        {
            return Err(Diagnostic::error(
                source,
                name.span.to(next.span),
                "a defined name can have only one letter here",
            )
            .hint("under --letters every letter is a name of its own, in a definition too"));
        }
        let parsed = parser::parse(source, &item, self.dialects, &|name| scope.is_defined(name))?;
        self.scope.item = ItemFacts::default();
        let root = resolver::resolve(self.scope, source, &parsed.ast, parsed.root)?;
        if let Some(span) = parsed.dropped_type {
            self.scope
                .warn(|| Diagnostic::note(source, span, "the types of binders are dropped, and not checked"));
        }
        let reach = self.scope.item.reach;
        if let Some(remark) =
            parsed.ast.first_index.and_then(|first| suspicions::indices(source, item.body, first, reach))
        {
            self.scope.warn(|| remark);
        }
        match item.head.first() {
            Some(name) => self.scope.define(source, name.into(), span, root),
            None => self.add_term(span, root)?,
        }
        Ok(())
    }

    /// The item's tokens with its LaTeX read and its letters parted.
    fn plain<'t>(&mut self, written: &'t [Token]) -> Result<Cow<'t, [Token]>, Diagnostic> {
        let translated = if self.dialects {
            latex::translate(self.source, written, &mut self.scope.symbols)?
        } else {
            None
        };
        let tokens: Cow<[Token]> = translated.map_or(written.into(), Cow::Owned);
        Ok(if self.has_letters {
            letters::split(self.source, &tokens, &mut self.scope.symbols).into()
        } else {
            tokens
        })
    }

    fn binary(&mut self) -> Result<(), Diagnostic> {
        let (ast, root, span, warning) = binary::parse(self.source)?;
        let root = resolver::resolve(self.scope, self.source, &ast, root)?;
        warning.into_iter().for_each(|warning| self.scope.warn(|| warning));
        self.add_term(span, root)
    }

    fn add_term(&mut self, span: Span, root: NodeId) -> Result<(), Diagnostic> {
        Diagnostic::check_size(self.source, span, self.scope.nodes.size(root), self.scope.max_size)?;
        self.terms.push(Item { span, value: root });
        Ok(())
    }
}
