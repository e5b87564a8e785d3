//! Cuts rules and alternatives into tokens, and keeps a position among them.

use super::built_in::MAPS_TO;
use super::declared::Declared;
use super::entries::{Cursor, Word};
use super::sets::{MOST_NAMES, SetSorts};
use super::{Pattern, Sort};
use crate::syntax::calculus::{
    Expect, Grammar, Kind, Lexicon, Meaning, Parser, SyntaxId, TermSort, Token, Tree,
};
use crate::syntax::text::{quoted, unknown};
use crate::syntax::{Diagnostic, Source, Span};

/// The most tokens in a rule or an alternative. It also bounds the depth of a [`Pattern`].
pub(super) const MOST_TOKENS: usize = 300;
pub(super) const CONTINUES: [&str; 4] = ["→", "->", "-->", "⟶"];
pub(super) const GIVES: [&str; 5] = ["⇒", "=>", "==>", "⟹", "gives"];
pub(super) const HOLES: [&str; 2] = ["□", "_"];
pub(super) const ELLIPSES: [&str; 2] = ["…", "..."];
const ARITHMETIC: [&str; 11] = ["+", "-", "*", "/", "%", "<", "<=", "≤", ">", ">=", "≥"];

pub(super) struct RuleReader<'a> {
    /// The calculus's grammar, with plugging, substitution and the signs of rules.
    pub(super) grammar: Grammar,
    /// The same words, and the signs that only follow a `where`.
    after_where: Lexicon,
    pub(super) declared: &'a Declared,
    /// By set, as far as they are worked out.
    pub(super) set_sorts: Vec<SetSorts>,
}

impl<'a> RuleReader<'a> {
    pub(super) fn new(grammar: &Grammar, declared: &'a Declared) -> Self {
        let mut grammar = grammar.clone();
        let [open, close, left, slash, right, before, comma, after] =
            ["[", "]", "{", "/", "}", "(", ",", ")"].map(|text| Expect::Token(grammar.lexicon.literal(text)));
        let (term, name) = (Expect::Term(0), Expect::Token(Kind::Name));
        grammar.add_closed(Meaning::Atom, vec![Expect::Token(Kind::Atom)]);
        for context in [Kind::Context, Kind::ContextWithNames].map(Expect::Token) {
            grammar.add_closed(Meaning::Atom, vec![context]);
            grammar.add_closed(Meaning::Plug, vec![context, open, term, close]);
        }
        let mut start: Vec<Expect> = vec![Expect::Token(Kind::ContextWithNames), before, name];
        for names in 1..=MOST_NAMES as u8 {
            for (is_plugged, end) in [(false, &[after][..]), (true, &[after, open, term, close])] {
                grammar.add_closed(Meaning::ContextWithNames { names, is_plugged }, [&start, end].concat());
            }
            start.extend([comma, name]);
        }
        grammar.add_closed(Meaning::Substitution, vec![term, left, term, slash, name, right]);
        let signs = ["::", "□", "•", "[]", "=", "≠", "!=", "/=", "∈", "∉", "if", "and", "not", "in", "bn"];
        let bar = (!declared.takes_names.is_empty()).then_some("|");
        for sign in signs.into_iter().chain(CONTINUES).chain(GIVES).chain(ELLIPSES).chain(bar) {
            grammar.lexicon.literal(sign);
        }
        let mut after_where = grammar.lexicon.clone();
        for sign in ARITHMETIC.into_iter().chain(MAPS_TO) {
            after_where.literal(sign);
        }
        Self {
            grammar,
            after_where,
            declared,
            set_sorts: vec![SetSorts::default(); declared.takes_names.len()],
        }
    }

    pub(super) fn reading(&'a self, source: &'a Source, tokens: &'a [Token], name: Span) -> Reading<'a> {
        Reading { reader: self, source, tokens, at: 0, name, is_alternative: false }
    }

    pub(super) fn tokens(&self, cursor: Cursor) -> Result<Vec<Token>, Diagnostic> {
        self.tokens_within(cursor, "a rule", MOST_TOKENS)
    }

    pub(super) fn tokens_within(
        &self,
        mut cursor: Cursor,
        what: &str,
        most: usize,
    ) -> Result<Vec<Token>, Diagnostic> {
        let (mut tokens, mut is_after_where): (Vec<Token>, bool) = (Vec::new(), false);
        while !cursor.rest.is_empty() {
            let lexicon = if is_after_where { &self.after_where } else { &self.grammar.lexicon };
            let (kind, length) = lexicon
                .token(cursor.rest)
                .ok_or_else(|| cursor.expected("a symbol that some `form` declares"))?;
            let (text, after) = cursor.rest.split_at(length);
            let span = cursor.span_of(text);
            if tokens.len() == most {
                return Err(cursor.error(span, format!("{what} may have at most {most} tokens")));
            }
            let kind = match kind {
                _ if HOLES.contains(&text) || matches!(text, "•" | "[]") => Kind::Atom,
                Kind::Name => self.kind_of_word(Word { text, span }, after, is_after_where, cursor.source)?,
                other => other,
            };
            is_after_where = text == "where" && matches!(kind, Kind::Keyword | Kind::Literal(_))
                || is_after_where && text != "|";
            tokens.push(Token { kind, span });
            cursor.rest = after.trim_start();
        }
        Ok(tokens)
    }

    fn kind_of_word(
        &self,
        word: Word,
        after: &str,
        is_after_where: bool,
        source: &Source,
    ) -> Result<Kind, Diagnostic> {
        let (declared, class) = (self.declared, self.declared.class_of(word.text));
        Ok(match declared.sort_of(word.text) {
            _ if declared.constants.contains_key(word.text) => Kind::Atom,
            Some(Sort::Context) if class.set.is_some_and(|set| declared.takes_names[set.number()]) => {
                Kind::ContextWithNames
            }
            Some(Sort::Context) => Kind::Context,
            Some(Sort::Name(_)) => Kind::Name,
            Some(_) if class.sort == TermSort::INTEGER => Kind::Integer,
            Some(_) => Kind::Atom,
            None if declared.modes.iter().any(|mode| *mode.name == *word.text) => Kind::Name,
            None if matches!(word.text, "where" | "fv") || is_after_where && word.text == "fresh" => {
                Kind::Keyword
            }
            None if after.starts_with('(') && !is_after_where && declared.takes_names.is_empty() => {
                let modes: Vec<&str> = declared.modes.iter().map(|mode| &*mode.name).collect();
                let error = Diagnostic::error(source, word.span, unknown("mode", word.text, &modes));
                return Err(error.hint("`mode` declares a mode, and `names` a metavariable for names"));
            }
            None if word.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                return Err(Diagnostic::error(source, word.span, "this calculus has no integers")
                    .hint("declare `integers n m`, and `form \"n\"` to make them terms"));
            }
            None => return Err(declared.undeclared(source, word)),
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) reader: &'a RuleReader<'a>,
    pub(super) source: &'a Source,
    pub(super) tokens: &'a [Token],
    pub(super) at: usize,
    /// The name of the rule or the set that is being read.
    pub(super) name: Span,
    /// In an alternative, a context may stand without a term in its hole.
    pub(super) is_alternative: bool,
}

impl<'a> Reading<'a> {
    /// A term that ends at `end` or before.
    pub(super) fn pattern(&mut self, sort: Option<TermSort>, end: usize) -> Result<Pattern, Diagnostic> {
        let (tree, root) = self.parse(end)?;
        self.term(&tree, root, sort)
    }

    pub(super) fn parse(&mut self, end: usize) -> Result<(Tree, SyntaxId), Diagnostic> {
        if self.at >= end {
            return Err(self.expected("a term"));
        }
        let mut parser = Parser::new(&self.reader.grammar, self.source, &self.tokens[..end]);
        parser.at = self.at;
        let root = parser.term()?;
        self.at = parser.at;
        parser.abandoned().map_or(Ok((parser.tree, root)), Err)
    }

    pub(super) fn take(&mut self, words: &[&str]) -> bool {
        let found = words.contains(&self.text(self.at));
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, words: &[&str]) -> Result<(), Diagnostic> {
        if self.take(words) { Ok(()) } else { Err(self.expected(&quoted(words[0]))) }
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    pub(super) fn here(&self) -> Span {
        let end = self.tokens.last().map_or(self.name, |last| last.span).after();
        self.tokens.get(self.at).map_or(end, |token| token.span)
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span, message)
    }

    pub(super) fn expected(&self, expected: &str) -> Diagnostic {
        let message = match self.text(self.at) {
            "" if self.is_alternative => "this alternative ends too soon".to_owned(),
            "" => "this rule ends too soon".to_owned(),
            text => format!("unexpected {}", quoted(text)),
        };
        self.error(self.here(), message).label(format!("expected {expected}"))
    }
}
