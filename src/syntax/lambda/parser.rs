//! Parses one item. Nesting lives on a stack of frames, so depth costs no call stack.

use super::ast::{Ast, Expr, ExprId, Name};
use super::items::RawItem;
use super::lexer::{Kind, Token};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span, Symbols};

pub(super) fn parse(
    source: &Source,
    symbols: &mut Symbols,
    item: &RawItem,
) -> Result<(Ast, ExprId), Diagnostic> {
    let mut parser = Parser {
        source,
        symbols,
        rest: item.body,
        end: item.span.after(),
        ast: Ast::default(),
        frames: Vec::new(),
        spine: Spine::default(),
    };
    let mut root = parser.item()?;
    if let Some(span) = item.defines {
        let name = parser.name(span);
        root = parser.ast.add(Expr::Bound(name, root));
    }
    Ok((parser.ast, root))
}

/// The application being read. Its last atom stays apart, since `[x←u]` binds to that alone.
#[derive(Clone, Copy, Default)]
struct Spine {
    function: Option<ExprId>,
    last: Option<ExprId>,
}

enum Opened {
    Bracket(Span),
    Substitution(Span, Name),
    Lambda(Option<Name>),
    LetValue(Name),
    LetBody(Name, ExprId),
}

struct Frame {
    opened: Opened,
    outer: Spine,
}

struct Parser<'a> {
    source: &'a Source,
    symbols: &'a mut Symbols,
    rest: &'a [Token],
    end: Span,
    ast: Ast,
    frames: Vec<Frame>,
    spine: Spine,
}

impl Parser<'_> {
    fn item(&mut self) -> Result<ExprId, Diagnostic> {
        while let Some((&token, rest)) = self.rest.split_first() {
            self.rest = rest;
            match token.kind {
                Kind::Name => {
                    let name = self.name(token.span);
                    let atom = self.ast.add(Expr::Name(name));
                    self.push_atom(atom);
                }
                Kind::Lambda => self.binders()?,
                Kind::Open => self.open(Opened::Bracket(token.span)),
                Kind::OpenSquare if self.spine.last.is_some() => {
                    let name = self.expect_name("expected a name, as in `t[x <- u]`")?;
                    self.expect(Kind::LeftArrow, "expected `<-`, as in `t[x <- u]`")?;
                    self.open(Opened::Substitution(token.span, name));
                }
                Kind::Let => self.binding()?,
                Kind::Close | Kind::CloseSquare | Kind::Semicolon | Kind::In => self.close(token)?,
                Kind::Equals => return Err(self.misplaced_equals(token)),
                Kind::OpenSquare | Kind::Dot | Kind::LeftArrow => {
                    return Err(self.unexpected(Some(token), "expected a term"));
                }
            }
        }
        if let Some(error) = self.unfinished(None) {
            return Err(error);
        }
        self.finish_open_ended(None)
    }

    /// After a λ: `x y z.`, a lone `.`, or with no dot just the first name.
    fn binders(&mut self) -> Result<(), Diagnostic> {
        let names = self.rest.iter().take_while(|token| token.kind == Kind::Name).count();
        let dotted = self.rest.get(names).is_some_and(|token| token.kind == Kind::Dot);
        if dotted && names == 0 {
            self.ast.de_bruijn = true;
            self.open(Opened::Lambda(None));
        }
        for _ in 0..if dotted { names } else { 1 } {
            let name = self.expect_name("expected a name after the λ")?;
            self.open(Opened::Lambda(Some(name)));
        }
        self.rest = &self.rest[usize::from(dotted)..];
        Ok(())
    }

    fn binding(&mut self) -> Result<(), Diagnostic> {
        let name = self.expect_name("expected a name to bind, as in `let a = t in s`")?;
        self.expect(Kind::Equals, "expected `=`, as in `let f = \\x. t in s`")?;
        self.open(Opened::LetValue(name));
        Ok(())
    }

    fn close(&mut self, token: Token) -> Result<(), Diagnostic> {
        let inner = self.finish_open_ended(Some(token))?;
        let Some(frame) = self.frames.pop() else {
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
            (Opened::Bracket(_), Kind::Close, _) => self.push_atom(inner),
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
            let body = self.take_spine().ok_or_else(|| self.unexpected(at, "expected a term"))?;
            let (expr, outer) = match self.frames.last() {
                Some(&Frame { opened: Opened::Lambda(name), outer }) => (Expr::Lam(name, body), outer),
                Some(&Frame { opened: Opened::LetBody(name, value), outer }) => {
                    (Expr::Let { value, name, body }, outer)
                }
                _ => return Ok(body),
            };
            self.frames.pop();
            self.spine = outer;
            let atom = self.ast.add(expr);
            self.push_atom(atom);
        }
    }

    fn open(&mut self, opened: Opened) {
        self.frames.push(Frame { opened, outer: std::mem::take(&mut self.spine) });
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

    fn name(&mut self, span: Span) -> Name {
        Name { symbol: self.symbols.intern(self.source.slice(span)), span }
    }

    fn take(&mut self, kind: Kind) -> Option<Span> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| token.kind == kind)?;
        self.rest = rest;
        Some(token.span)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Result<Span, Diagnostic> {
        self.take(kind).ok_or_else(|| self.unexpected(self.rest.first().copied(), expected))
    }

    fn expect_name(&mut self, expected: &str) -> Result<Name, Diagnostic> {
        let span = self.expect(Kind::Name, expected)?;
        Ok(self.name(span))
    }

    fn unexpected(&self, found: Option<Token>, expected: &str) -> Diagnostic {
        match found {
            Some(Token { span, .. }) => Diagnostic::error(
                self.source,
                span,
                format!("unexpected {}", quoted(self.source.slice(span))),
            ),
            None => Diagnostic::error(self.source, self.end, "the term ends too soon"),
        }
        .label(expected)
    }

    /// The error for the innermost bracket or `let` that is still open at `found`, if any is.
    fn unfinished(&self, found: Option<Token>) -> Option<Diagnostic> {
        let (expected, opening, label) = self.frames.iter().rev().find_map(|frame| match frame.opened {
            Opened::Bracket(span) => Some(("expected `)`", span, "this bracket is not closed")),
            Opened::Substitution(span, _) => Some(("expected `]`", span, "this bracket is not closed")),
            Opened::LetValue(name) => Some(("expected `;` or `in`", name.span, "this binding is not ended")),
            Opened::Lambda(_) | Opened::LetBody(..) => None,
        })?;
        Some(self.unexpected(found, expected).related(opening, label))
    }

    fn misplaced_equals(&self, token: Token) -> Diagnostic {
        self.unfinished(Some(token)).unwrap_or_else(|| {
            self.unexpected(Some(token), "expected a term")
                .hint("a definition starts in column 1 and has one name before the `=`, as in `f = \\x. t`")
        })
    }
}
