//! A precedence parser for mixfix forms, with its stack on the heap.
//!
//! Between two subterms it reads the longest run of tokens that some form allows, so `a(X).P`,
//! `a⟨P⟩` and a lone `a` can all start with a name.

use super::grammar::StateId;
use super::{Grammar, Kind, MOST_PARTS, Meaning, Token};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span};

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct SyntaxId(u32);

/// The subterms and the tokens other than literals that a form has met, in order.
#[derive(Clone, Copy, Default)]
struct Captured {
    items: [u32; MOST_PARTS],
    count: u8,
}

impl Captured {
    fn push(&mut self, item: u32) {
        self.items[usize::from(self.count)] = item;
        self.count += 1;
    }
}

#[derive(Clone, Copy)]
pub(in crate::syntax) struct Syntax {
    pub(in crate::syntax) meaning: Meaning,
    pub(in crate::syntax) span: Span,
    items: [u32; MOST_PARTS],
}

impl Syntax {
    pub(in crate::syntax) fn child(&self, slot: usize) -> SyntaxId {
        SyntaxId(self.items[slot])
    }

    pub(in crate::syntax) fn token(&self, slot: usize, tokens: &[Token]) -> Token {
        tokens[self.items[slot] as usize]
    }
}

#[derive(Default)]
pub(in crate::syntax) struct Tree(Vec<Syntax>);

impl Tree {
    pub(in crate::syntax) fn get(&self, id: SyntaxId) -> Syntax {
        self.0[id.0 as usize]
    }

    /// The entries of a written map, each with its key in slot 0 and its value in slot 1.
    pub(in crate::syntax) fn entries(
        &self,
        id: SyntaxId,
        source: &Source,
    ) -> Result<Vec<Syntax>, Diagnostic> {
        let (mut entries, mut next): (Vec<Syntax>, Syntax) = (Vec::new(), self.get(id));
        loop {
            match next.meaning {
                Meaning::EmptyMap if entries.is_empty() => return Ok(entries),
                Meaning::Entry { is_first, has_more } if is_first == entries.is_empty() => {
                    entries.push(next);
                    if !has_more {
                        return Ok(entries);
                    }
                    next = self.get(next.child(2));
                }
                _ => {
                    return Err(Diagnostic::error(source, next.span, "this is not how a map is written")
                        .hint("write `{}`, or `{a |-> 1, b |-> 2}`"));
                }
            }
        }
    }
}

/// A form that is partly read.
#[derive(Clone, Copy)]
struct Partial {
    state: StateId,
    captured: Captured,
    /// Its first token.
    start: u32,
    /// The level that the place where it stands needs.
    needs: u8,
}

pub(in crate::syntax) struct Parser<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    tokens: &'a [Token],
    pub(in crate::syntax) at: usize,
    pub(in crate::syntax) tree: Tree,
    /// The forms that wait for a subterm, and how many of them have more to read after it.
    waiting: Vec<Partial>,
    unclosed: usize,
    /// The attempt that came furthest, which makes the best error.
    furthest: Option<(usize, Partial)>,
}

impl<'a> Parser<'a> {
    pub(in crate::syntax) fn new(grammar: &'a Grammar, source: &'a Source, tokens: &'a [Token]) -> Self {
        let (tree, waiting) = (Tree::default(), Vec::new());
        Self { grammar, source, tokens, at: 0, tree, waiting, unclosed: 0, furthest: None }
    }

    /// Reads as long a term as it can, from `at` on.
    pub(in crate::syntax) fn term(&mut self) -> Result<SyntaxId, Diagnostic> {
        let mut form = self.begin(0);
        loop {
            (self.at, form) = self.run(form).ok_or_else(|| self.failure(form))?;
            let state = self.grammar.state(form.state);
            match (state.term, state.complete) {
                (Some((needs, next)), complete) if complete.is_none() || self.term_follows(self.at) => {
                    self.waiting.push(Partial { state: next, ..form });
                    self.unclosed += usize::from(self.grammar.state(next).complete.is_none());
                    form = self.begin(needs);
                }
                (_, None) => return Err(self.failure(form)),
                (_, Some(meaning)) => {
                    let term = self.finish(meaning, form);
                    let Some(outer) = self.continuation(form).or_else(|| self.resume()) else {
                        return Ok(term);
                    };
                    form = outer;
                    form.captured.push(term.0);
                }
            }
        }
    }

    /// The error for the token at which a term ended too soon.
    pub(in crate::syntax) fn unexpected(&self, expected: &str) -> Diagnostic {
        self.abandoned().unwrap_or_else(|| self.found(self.at).label(format!("expected {expected}")))
    }

    /// The error in a form that was read past where the term ended, such as `a(X)` without its dot.
    pub(in crate::syntax) fn abandoned(&self) -> Option<Diagnostic> {
        self.furthest.filter(|(at, _)| *at > self.at).map(|(at, form)| self.complaint(at, form))
    }

    fn begin(&self, needs: u8) -> Partial {
        Partial { state: Grammar::OPERAND, captured: Captured::default(), start: self.at as u32, needs }
    }

    fn resume(&mut self) -> Option<Partial> {
        let form = self.waiting.pop()?;
        self.unclosed -= usize::from(self.grammar.state(form.state).complete.is_none());
        Some(form)
    }

    fn finish(&mut self, meaning: Meaning, form: Partial) -> SyntaxId {
        if meaning == Meaning::Brackets {
            return SyntaxId(form.captured.items[0]);
        }
        let span = self.tokens[form.start as usize].span.to(self.tokens[self.at - 1].span);
        self.tree.0.push(Syntax { meaning, span, items: form.captured.items });
        SyntaxId(self.tree.0.len() as u32 - 1)
    }

    /// The infix or postfix form that takes the term just read, if one binds tightly enough.
    fn continuation(&mut self, term: Partial) -> Option<Partial> {
        if self.starts_item(self.at) {
            return None;
        }
        let form = Partial { state: Grammar::CONTINUATION, captured: Captured::default(), ..term };
        let (at, ahead) = self.run(form)?;
        let is_written = at > self.at || self.term_follows(at);
        (is_written && self.grammar.state(ahead.state).level >= term.needs).then_some(form)
    }

    /// Follows the tokens to the last point where `form` can end or take a subterm.
    fn run(&mut self, mut form: Partial) -> Option<(usize, Partial)> {
        let (mut at, mut stop): (usize, Option<(usize, Partial)>) = (self.at, None);
        loop {
            let state = self.grammar.state(form.state);
            if state.complete.is_some() || state.term.is_some() {
                stop = Some((at, form));
            }
            let ends_here = state.complete.is_some() && self.starts_item(at);
            let token = self.tokens.get(at).filter(|_| !ends_here);
            let Some((token, next)) = token.and_then(|token| Some((token, state.after(token.kind)?))) else {
                if stop.is_none_or(|(stop, _)| stop < at) && at > self.at {
                    self.furthest = self.furthest.filter(|(before, _)| *before > at).or(Some((at, form)));
                }
                return stop;
            };
            if !matches!(token.kind, Kind::Literal(_)) {
                form.captured.push(at as u32);
            }
            (at, form.state) = (at + 1, next);
        }
    }

    fn starts_term(&self, at: usize) -> bool {
        self.tokens
            .get(at)
            .is_some_and(|token| self.grammar.state(Grammar::OPERAND).after(token.kind).is_some())
    }

    fn term_follows(&self, at: usize) -> bool {
        self.starts_term(at) && !self.starts_item(at)
    }

    /// A term in column 1 is the next item, unless a bracket is still open.
    fn starts_item(&self, at: usize) -> bool {
        self.unclosed == 0 && self.starts_term(at) && self.source.starts_line(self.tokens[at].span)
    }

    fn failure(&self, form: Partial) -> Diagnostic {
        self.abandoned().unwrap_or_else(|| self.complaint(self.at, form))
    }

    fn complaint(&self, at: usize, form: Partial) -> Diagnostic {
        if form.state == Grammar::OPERAND {
            return self.found(at).label("expected a term");
        }
        let expected = self.grammar.state(form.state).tokens.iter();
        let expected: Vec<String> = expected.map(|(kind, _)| self.grammar.lexicon.describe(*kind)).collect();
        let error = self.found(at).label(format!("expected {}", expected.join(" or ")));
        match self.tokens.get(form.start as usize) {
            Some(first) => error.related(first.span, "to finish what starts here"),
            None => error,
        }
    }

    fn found(&self, at: usize) -> Diagnostic {
        match self.tokens.get(at) {
            Some(token) => {
                let message = format!("unexpected {}", quoted(self.source.slice(token.span)));
                Diagnostic::error(self.source, token.span, message)
            }
            None => {
                let end = self.tokens.last().map_or_else(Span::default, |last| last.span.after());
                Diagnostic::error(self.source, end, "this ends too soon")
            }
        }
    }
}
