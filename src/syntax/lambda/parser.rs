//! Parses one item. Nesting lives on a stack of frames, so depth costs no call stack.

use super::ast::{Ast, Expr, ExprId, Name};
use super::binders::{self, Header, is_digits};
use super::dialects::{self, LAMBDA_WORDS};
use super::items::{RawItem, leading_names};
use super::lexer::{Kind, Token};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span, Symbol};

pub(super) struct Parsed {
    pub(super) ast: Ast,
    pub(super) root: ExprId,
    /// The first type that was dropped from a binder.
    pub(super) dropped_type: Option<Span>,
}

/// `is_defined` knows the file's definitions so far. Without `dialects`, what was always valid keeps
/// the meaning that it first had.
pub(super) fn parse(
    source: &Source,
    item: &RawItem,
    dialects: bool,
    is_defined: &dyn Fn(Symbol) -> bool,
) -> Result<Parsed, Diagnostic> {
    let mut parser = Parser {
        source,
        tokens: item.body,
        rest: item.body,
        end: item.body.last().or(item.head.last()).map_or_else(Span::default, |last| last.span.after()),
        dialects,
        is_defined,
        has_bare_binders: dialects && item.head.len() < 2 && binders::are_bare(source, item.body),
        bound_words: [0; LAMBDA_WORDS.len()],
        dropped_type: None,
        ast: Ast::default(),
        frames: Vec::new(),
        spine: Spine::default(),
    };
    let defined = item.head.split_first();
    if let Some((name, parameters)) = defined {
        parser.count_binder(name.into(), 1);
        parser.parameters(parameters)?;
    }
    let mut root = parser.item()?;
    if let Some((name, _)) = defined {
        root = parser.ast.add(Expr::Bound(name.into(), root));
    }
    Ok(Parsed { ast: parser.ast, root, dropped_type: parser.dropped_type })
}

impl From<&Token> for Name {
    fn from(token: &Token) -> Self {
        Self { symbol: token.symbol, span: token.span }
    }
}

/// The application being read. Its last atom stays apart, since `[x←u]` binds to that alone.
#[derive(Clone, Copy, Default)]
struct Spine {
    function: Option<ExprId>,
    last: Option<ExprId>,
}

enum Opened {
    /// With the token that closes it.
    Bracket(Span, Kind),
    Substitution(Span, Name),
    Lambda(Option<Name>),
    LetValue(Name),
    LetBody(Name, ExprId),
}

impl Opened {
    fn bound_name(&self) -> Option<Name> {
        match *self {
            Self::Lambda(name) => name,
            Self::LetValue(name) | Self::LetBody(name, _) => Some(name),
            Self::Bracket(..) | Self::Substitution(..) => None,
        }
    }
}

struct Frame {
    opened: Opened,
    outer: Spine,
}

struct Parser<'a> {
    source: &'a Source,
    tokens: &'a [Token],
    rest: &'a [Token],
    end: Span,
    dialects: bool,
    is_defined: &'a dyn Fn(Symbol) -> bool,
    has_bare_binders: bool,
    /// For each of [`LAMBDA_WORDS`], the binders in scope that have it as their name.
    bound_words: [i32; LAMBDA_WORDS.len()],
    dropped_type: Option<Span>,
    ast: Ast,
    frames: Vec<Frame>,
    spine: Spine,
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Result<ExprId, Diagnostic> {
        // Within one run of names, a header that is missing once stays missing.
        let mut has_no_header = false;
        while let Some((&token, rest)) = self.rest.split_first() {
            let here = std::mem::replace(&mut self.rest, rest);
            has_no_header &= token.kind == Kind::Name;
            match token.kind {
                Kind::Name | Kind::Open if self.arrow_function(here) => {}
                Kind::Name => {
                    if !has_no_header && self.is_lambda_word(&token) {
                        if self.worded_binders(&token) {
                            continue;
                        }
                        has_no_header = true;
                    }
                    let atom = self.ast.add(Expr::Name((&token).into()));
                    self.push_atom(atom);
                }
                Kind::Lambda => self.binders()?,
                Kind::Open => self.open(Opened::Bracket(token.span, Kind::Close)),
                Kind::OpenSquare => self.square_bracket(token)?,
                Kind::Let => self.binding()?,
                Kind::Close | Kind::CloseSquare | Kind::Semicolon | Kind::In => self.close(token)?,
                Kind::Equals => return Err(self.misplaced_equals(token)),
                Kind::Dot if self.source.slice(token.span) == "." && self.spine.last.is_some() => {
                    let error = self.unexpected(Some(token), "no λ comes before it");
                    return Err(
                        error.hint("if it is the infix operator for composition, write `compose f g`")
                    );
                }
                _ => return Err(self.unexpected(Some(token), "expected a term")),
            }
        }
        if let Some(error) = self.unfinished(None) {
            return Err(error);
        }
        self.finish_open_ended(None)
    }

    /// After a λ: `x y z.` or another header, a lone `.`, or with no dot just the first name.
    fn binders(&mut self) -> Result<(), Diagnostic> {
        if self.take(Kind::Dot).is_some() {
            self.ast.first_index = Some(0);
            self.open(Opened::Lambda(None));
        } else if self.has_bare_binders {
            let has_zero = || self.tokens.iter().any(|token| self.source.slice(token.span) == "0");
            self.ast.first_index = self.ast.first_index.or_else(|| Some(u32::from(!has_zero())));
            self.open(Opened::Lambda(None));
        } else if let Some(header) = binders::dotted(self.source, self.rest, false) {
            self.open_header(header);
        } else if let Some(header) = binders::listed(self.rest) {
            self.open_header(header);
            self.take(Kind::Dot);
        } else {
            let name = self.expect_name("expected a name after the λ")?;
            self.open(Opened::Lambda(Some(name)));
        }
        Ok(())
    }

    /// Whether this is `fun`, `fn` or `lambda`, and no name of the user's.
    fn is_lambda_word(&self, token: &Token) -> bool {
        let word = LAMBDA_WORDS.iter().position(|word| *word == self.source.slice(token.span));
        word.is_some_and(|word| self.bound_words[word] == 0 && !(self.is_defined)(token.symbol))
    }

    /// After such a word. Says whether a header follows it.
    fn worded_binders(&mut self, word: &Token) -> bool {
        let is_lambda = self.source.slice(word.span) == "lambda";
        let opens_list = self.spine.last.is_none()
            && matches!(self.frames.last(), Some(Frame { opened: Opened::Bracket(..), .. }));
        let scheme = || {
            let has_body = |list: &Header| list.body.first().is_some_and(|next| next.kind != Kind::Close);
            binders::listed(self.rest)
                .filter(|list| self.dialects && is_lambda && opens_list && has_body(list))
        };
        let header = binders::dotted(self.source, self.rest, is_lambda).or_else(scheme);
        header.map(|header| self.open_header(header)).is_some()
    }

    /// Says whether `x =>` or `(x) =>` stands at `here`, and takes it if so.
    fn arrow_function(&mut self, here: &'a [Token]) -> bool {
        let is = |at: usize, kind: Kind| here.get(at).is_some_and(|token| token.kind == kind);
        let (name, length) = match here[0].kind {
            Kind::Name if is(1, Kind::MapsTo) => (&here[0], 2),
            Kind::Open if is(1, Kind::Name) && is(2, Kind::Close) && is(3, Kind::MapsTo) => (&here[1], 4),
            _ => return false,
        };
        self.open(Opened::Lambda(Some(name.into())));
        self.rest = &here[length..];
        true
    }

    fn open_header(&mut self, header: Header<'a>) {
        header.names.iter().for_each(|name| self.open(Opened::Lambda(Some(name.into()))));
        (self.rest, self.dropped_type) = (header.body, self.dropped_type.or(header.dropped_type));
    }

    /// After a term it starts a substitution, and at the start of one it only groups.
    fn square_bracket(&mut self, bracket: Token) -> Result<(), Diagnostic> {
        let substitutes = matches!(self.rest, [name, sign, ..]
            if name.kind == Kind::Name && matches!(sign.kind, Kind::LeftArrow | Kind::Equals | Kind::MapsTo));
        if self.spine.last.is_some() {
            let name = self.expect_name("expected a name, as in `t[x <- u]`")?;
            if self.take(Kind::Equals).is_none() {
                let unexpected =
                    |error: Diagnostic| error.hint("to put u for x in t, write `t[x <- u]` or `t[x := u]`");
                self.expect(Kind::LeftArrow, "expected `<-` or `:=`").map_err(unexpected)?;
            }
            self.open(Opened::Substitution(bracket.span, name));
        } else if substitutes {
            return Err(Diagnostic::error(
                self.source,
                bracket.span,
                "this seems to be a substitution before its term",
            )
            .hint("put it after the term, as in `t[x := u]`"));
        } else {
            self.open(Opened::Bracket(bracket.span, Kind::CloseSquare));
        }
        Ok(())
    }

    fn binding(&mut self) -> Result<(), Diagnostic> {
        let value_ends =
            self.rest.iter().position(|token| matches!(token.kind, Kind::In | Kind::Semicolon | Kind::Let));
        dialects::check_declaration(self.source, &self.rest[..value_ends.unwrap_or(self.rest.len())])?;
        let name = self.expect_name("expected a name to bind, as in `let a = t in s`")?;
        let parameters: &[Token];
        (parameters, self.rest) = leading_names(self.rest);
        self.expect(Kind::Equals, "expected `=`, as in `let f = \\x. t in s`")?;
        self.open(Opened::LetValue(name));
        self.parameters(parameters)
    }

    /// The names between a defined name and its `=`.
    fn parameters(&mut self, parameters: &[Token]) -> Result<(), Diagnostic> {
        for parameter in parameters {
            if is_digits(self.source.slice(parameter.span)) {
                return Err(Diagnostic::error(
                    self.source,
                    parameter.span,
                    "this seems to be a definition by cases",
                )
                .hint("write one definition that tests its argument, as in `f n = if (iszero n) a b`"));
            }
            self.open(Opened::Lambda(Some(parameter.into())));
        }
        Ok(())
    }

    fn close(&mut self, token: Token) -> Result<(), Diagnostic> {
        let inner = self.finish_open_ended(Some(token))?;
        let Some(frame) = self.pop_frame() else {
            return Err(self.unexpected(
                Some(token),
                match token.kind {
                    Kind::In => "no `let` comes before it",
                    Kind::Semicolon => "expected a term",
                    _ => "no bracket is open here",
                },
            ));
        };
        self.spine = frame.outer;
        match (&frame.opened, token.kind, self.spine.last) {
            (&Opened::Bracket(_, closer), kind, _) if kind == closer => self.push_atom(inner),
            (&Opened::Substitution(_, name), Kind::CloseSquare, Some(body)) => {
                self.spine.last = Some(self.ast.add(Expr::Sub { body, name, argument: inner }));
            }
            (&Opened::LetValue(name), Kind::Semicolon | Kind::In, _) => {
                let value = self.ast.add(Expr::Bound(name, inner));
                self.open(Opened::LetBody(name, value));
                if token.kind == Kind::Semicolon && self.take(Kind::In).is_none() {
                    self.binding()?;
                }
            }
            _ => {
                self.frames.push(frame);
                return Err(self.unfinished(Some(token)).unwrap_or_else(|| self.unexpected(Some(token), "")));
            }
        }
        Ok(())
    }

    /// Ends the λs and `let` bodies that reach as far as `at`, and gives the term they make.
    fn finish_open_ended(&mut self, at: Option<Token>) -> Result<ExprId, Diagnostic> {
        loop {
            let body = self.take_spine().ok_or_else(|| self.missing_term(at))?;
            let (expr, outer) = match self.frames.last() {
                Some(&Frame { opened: Opened::Lambda(name), outer }) => (Expr::Lam(name, body), outer),
                Some(&Frame { opened: Opened::LetBody(name, value), outer }) => {
                    (Expr::Let { value, name, body }, outer)
                }
                _ => return Ok(body),
            };
            self.pop_frame();
            self.spine = outer;
            let atom = self.ast.add(expr);
            self.push_atom(atom);
        }
    }

    fn open(&mut self, opened: Opened) {
        opened.bound_name().into_iter().for_each(|name| self.count_binder(name, 1));
        self.frames.push(Frame { opened, outer: std::mem::take(&mut self.spine) });
    }

    fn pop_frame(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        frame.opened.bound_name().into_iter().for_each(|name| self.count_binder(name, -1));
        Some(frame)
    }

    fn count_binder(&mut self, name: Name, change: i32) {
        if let Some(word) = LAMBDA_WORDS.iter().position(|word| *word == self.source.slice(name.span)) {
            self.bound_words[word] += change;
        }
    }

    fn push_atom(&mut self, atom: ExprId) {
        self.spine = Spine { function: self.take_spine(), last: Some(atom) };
    }

    fn take_spine(&mut self) -> Option<ExprId> {
        match std::mem::take(&mut self.spine) {
            Spine { function: Some(function), last: Some(last) } => {
                Some(self.ast.add(Expr::App(function, last)))
            }
            Spine { last, .. } => last,
        }
    }

    fn take(&mut self, kind: Kind) -> Option<&'a Token> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| token.kind == kind)?;
        self.rest = rest;
        Some(token)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Result<&'a Token, Diagnostic> {
        self.take(kind).ok_or_else(|| self.unexpected(self.rest.first().copied(), expected))
    }

    fn expect_name(&mut self, expected: &str) -> Result<Name, Diagnostic> {
        self.expect(Kind::Name, expected).map(Name::from)
    }

    fn missing_term(&self, found: Option<Token>) -> Diagnostic {
        let error = self.unexpected(found, "expected a term");
        match found {
            Some(token) if token.kind == Kind::Semicolon && self.frames.is_empty() => {
                error.hint("if it starts a comment, write `--`")
            }
            _ => error,
        }
    }

    fn unexpected(&self, found: Option<Token>, expected: &str) -> Diagnostic {
        let Some(token) = found else {
            return Diagnostic::error(self.source, self.end, "the term ends too soon").label(expected);
        };
        let before =
            &self.tokens[..self.tokens.partition_point(|earlier| earlier.span.start < token.span.start)];
        let error = Diagnostic::error(
            self.source,
            token.span,
            format!("unexpected {}", quoted(self.source.slice(token.span))),
        );
        match token.kind {
            Kind::Other | Kind::Colon | Kind::LatexSpace => {
                dialects::foreign_sign(self.source, token, before)
            }
            Kind::Step => error.hint("a written sequence starts with `eval NAME :`"),
            _ => error.label(expected),
        }
    }

    /// The error for the innermost bracket or `let` that is still open at `found`, if any is.
    fn unfinished(&self, found: Option<Token>) -> Option<Diagnostic> {
        let (expected, opening, label) = self.frames.iter().rev().find_map(|frame| match frame.opened {
            Opened::Bracket(span, Kind::Close) => Some(("expected `)`", span, "this bracket is not closed")),
            Opened::Bracket(span, _) | Opened::Substitution(span, _) => {
                Some(("expected `]`", span, "this bracket is not closed"))
            }
            Opened::LetValue(name) => Some(("expected `;` or `in`", name.span, "this binding is not ended")),
            Opened::Lambda(_) | Opened::LetBody(..) => None,
        })?;
        Some(self.unexpected(found, expected).related(opening, label))
    }

    fn misplaced_equals(&self, token: Token) -> Diagnostic {
        self.unfinished(Some(token)).unwrap_or_else(|| {
            self.unexpected(Some(token), "expected a term")
                .hint("a definition starts in column 1 and has only names before the `=`, as in `f x = t`")
        })
    }
}
