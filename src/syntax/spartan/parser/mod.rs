//! Parses one item by operator precedence, on stacks of its own, and resolves its names on the way.

mod binders;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::RawItem;
use super::lexer::{Kind, Token, soft_word, starts_arms};
use super::notation::COMPARISON;
use super::{BinderId, Form, Names, Node, NodeId, Nodes, Parameter};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Span, Symbol, Symbols};

/// What the items of a file share.
#[derive(Default)]
pub(super) struct File {
    pub(super) nodes: Nodes,
    pub(super) symbols: Symbols,
    definitions: FxHashMap<Symbol, NodeId>,
}

#[derive(Clone, Copy)]
enum Pending {
    /// A form that lacks only its last subterm.
    Operator(Form, Names),
    /// Something that a certain token must close, and where it began.
    Open(Opening, Span),
}

#[derive(Clone, Copy)]
enum Opening {
    Bracket,
    Angle,
    /// The first of the two terms of `choose(t, u)`, or of a form like it.
    First(Form),
    /// The second half of that, or of a pair.
    Second(Form),
    SecondInAngles,
    Condition,
    Consequent,
    Bound(Form, Symbol),
    /// The term in `let (x, y) = u in t`. The pattern is the last of the parser's.
    Destructured,
    Scrutinee,
    /// The arm of a `match` that is written first: for `inl` or `inr`, with its variable.
    FirstArm(Form, BinderId),
    Clauses,
    HandlerInUse,
}

impl Opening {
    fn closer(self) -> &'static str {
        match self {
            Self::Bracket | Self::Second(_) => "`)`",
            Self::Angle | Self::First(_) => "`,`",
            Self::SecondInAngles => "`⟩`",
            Self::Condition => "`then`",
            Self::Consequent => "`else`",
            Self::Bound(..) | Self::Destructured => "`in`",
            Self::Scrutinee => "`with inl x -> u | inr y -> s`",
            Self::FirstArm(Form::Inl, _) => "`| inr y -> s`",
            Self::FirstArm(..) => "`| inl x -> u`",
            Self::Clauses => "`|` or `}`",
            Self::HandlerInUse => "`handle`",
        }
    }
}

struct Parser<'a> {
    source: &'a Source,
    file: &'a mut File,
    tokens: &'a [Token],
    end: Span,
    pending: Vec<Pending>,
    operands: Vec<NodeId>,
    /// For each name, its binders in scope, innermost last.
    scope: FxHashMap<Symbol, Vec<BinderId>>,
    /// The definition being read, and whether it has named itself.
    itself: Option<(BinderId, bool)>,
    /// The patterns that wait for their `in`.
    patterns: Vec<binders::Pattern>,
    /// For each open handler, the effects that it has a clause for. `None` is `return`.
    handled: Vec<FxHashSet<Option<Symbol>>>,
}

pub(super) fn parse(source: &Source, file: &mut File, item: &RawItem<'_>) -> Result<NodeId, Diagnostic> {
    let mut parser = Parser {
        source,
        file,
        tokens: item.body,
        end: item.span.after(),
        pending: Vec::new(),
        operands: Vec::new(),
        scope: FxHashMap::default(),
        itself: None,
        patterns: Vec::new(),
        handled: Vec::new(),
    };
    let name = item.defines.map(|span| parser.symbol(span));
    parser.itself = name.map(|name| (parser.enter(name), false));
    for argument in item.arguments {
        let name = parser.symbol(argument.span);
        parser.bind(Form::Lambda, name);
    }
    let mut root = parser.run()?;
    if let Some((binder, true)) = parser.itself {
        root = file.nodes.add_form(Form::Rec, Names::binding(binder), &[root]);
    }
    if let Some(name) = name {
        root = file.nodes.add_labelled(root, name);
        file.definitions.insert(name, root);
    }
    Ok(root)
}

impl Parser<'_> {
    fn run(&mut self) -> Result<NodeId, Diagnostic> {
        let mut has_operand = false;
        while !(has_operand && self.tokens.is_empty()) {
            has_operand = if has_operand { self.after_operand()? } else { self.before_operand()? };
        }
        match self.finish_operators() {
            Some((opening, start)) => Err(self.unclosed(opening, start)),
            None => Ok(self.operands[0]),
        }
    }

    /// The next token, with a soft word that the program does not bind here made a keyword.
    fn peek(&self) -> Option<Token> {
        let token = *self.tokens.first()?;
        let kind = match token.kind {
            Kind::Name if starts_arms(self.source, self.tokens) => Kind::Arms,
            Kind::Name => {
                let text = self.source.name_at(token.span);
                soft_word(&text).filter(|_| !self.is_bound(&text)).unwrap_or(Kind::Name)
            }
            kind => kind,
        };
        Some(Token { kind, ..token })
    }

    fn is_bound(&self, text: &str) -> bool {
        self.file.symbols.find(text).is_some_and(|name| {
            self.scope.get(&name).is_some_and(|binders| !binders.is_empty())
                || self.file.definitions.contains_key(&name)
        })
    }

    /// Reads the start of a term, and says whether that was a whole operand.
    fn before_operand(&mut self) -> Result<bool, Diagnostic> {
        let Some(Token { kind, span }) = self.peek().filter(|token| starts_term(token.kind)) else {
            return Err(self.expected("a term"));
        };
        self.tokens = &self.tokens[1..];
        let pending = match kind {
            Kind::Name if self.joined_binder(span) => return Ok(false),
            Kind::Name => return self.name(span).map(|()| true),
            Kind::Digits => return self.integer(span).map(|()| true),
            Kind::OpenBrace => return self.parameter(span).map(|()| true),
            Kind::Constant(form) => return Ok(self.build(form, Names::NONE)),
            Kind::Open if self.take(Kind::Close).is_some() => return Ok(self.build(Form::Unit, Names::NONE)),
            Kind::OpenAngle if self.take(Kind::CloseAngle).is_some() => {
                return Ok(self.build(Form::Unit, Names::NONE));
            }
            Kind::Abstraction(_) | Kind::Nu => return self.abstraction(kind).map(|()| false),
            Kind::Binding(form) => return self.binding(form, span).map(|()| false),
            Kind::Handler => return self.handler(span).map(|()| false),
            Kind::Open => Pending::Open(Opening::Bracket, span),
            Kind::OpenAngle => Pending::Open(Opening::Angle, span),
            Kind::Call(form) => {
                let bracket = format!("`(` after `{}`", self.source.slice(span));
                Pending::Open(Opening::First(form), span.to(self.expect(Kind::Open, &bracket)?))
            }
            Kind::If => Pending::Open(Opening::Condition, span),
            Kind::Match => Pending::Open(Opening::Scrutinee, span),
            Kind::With => Pending::Open(Opening::HandlerInUse, span),
            Kind::Perform => {
                let effect = self.expect(Kind::Name, "the name of an effect, as in `perform ask ()`")?;
                Pending::Operator(Form::Perform, Names { effect: Some(self.symbol(effect)), ..Names::NONE })
            }
            Kind::Prefix(form) => Pending::Operator(form, Names::NONE),
            _ => Pending::Operator(Form::Neg, Names::NONE),
        };
        self.pending.push(pending);
        Ok(false)
    }

    /// Reads what follows an operand, and says whether there is a whole operand again.
    fn after_operand(&mut self) -> Result<bool, Diagnostic> {
        let Token { kind, span } = self.peek().unwrap_or(self.tokens[0]);
        let form = match kind {
            Kind::Infix(form) => form,
            _ if starts_term(kind) => Form::Apply,
            _ => return self.close(kind),
        };
        let level = form.notation().level;
        while let Some(&Pending::Operator(earlier, names)) = self.pending.last()
            && level < earlier.reach()
        {
            if level == COMPARISON && earlier.notation().level == COMPARISON {
                return Err(Diagnostic::error(self.source, span, "comparisons cannot be chained")
                    .label("put brackets around one of the two"));
            }
            self.pending.pop();
            self.build(earlier, names);
        }
        self.tokens = &self.tokens[usize::from(form != Form::Apply)..];
        self.pending.push(Pending::Operator(form, Names::NONE));
        Ok(false)
    }

    fn close(&mut self, closer: Kind) -> Result<bool, Diagnostic> {
        let Some((opening, start)) = self.finish_operators() else {
            let lacking = match closer {
                Kind::Close => "there is no `(` for it to close",
                Kind::Comma => "a pair needs brackets: `(t, u)`",
                Kind::In => "there is no `let`, `bind` or `new` before it",
                Kind::Then | Kind::Else => "there is no `if` before it",
                Kind::CloseAngle => "there is no `⟨` for it to close",
                Kind::CloseBrace => "there is no `{` for it to close",
                Kind::Arms => "there is no `match` before it",
                Kind::Handle => "there is no `with` before it",
                Kind::Bar => "it goes between the two arms of a `match`, or the clauses of a handler",
                _ => return Err(self.expected("an operator or the end of the term")),
            };
            let span = self.tokens[0].span;
            let message = format!("unexpected {}", quoted(self.source.slice(span)));
            return Err(Diagnostic::error(self.source, span, message).label(lacking));
        };
        let at_closer = self.tokens;
        self.tokens = &self.tokens[1..];
        let open = |opening: Opening| Pending::Open(opening, start);
        let next: Pending = match (opening, closer) {
            (Opening::Bracket, Kind::Close) => return Ok(true),
            (Opening::Second(form), Kind::Close) => return Ok(self.build(form, Names::NONE)),
            (Opening::SecondInAngles, Kind::CloseAngle) => return Ok(self.build(Form::Pair, Names::NONE)),
            (Opening::Bracket, Kind::Comma) => open(Opening::Second(Form::Pair)),
            (Opening::Angle, Kind::Comma) => open(Opening::SecondInAngles),
            (Opening::First(form), Kind::Comma) => open(Opening::Second(form)),
            (Opening::Condition, Kind::Then) => open(Opening::Consequent),
            (Opening::Consequent, Kind::Else) => Pending::Operator(Form::If, Names::NONE),
            (Opening::Bound(form, name), Kind::In) => {
                Pending::Operator(form, Names::binding(self.enter(name)))
            }
            (Opening::Destructured, Kind::In) => {
                self.destructure();
                return Ok(false);
            }
            (Opening::Scrutinee, Kind::Arms) => open(self.first_arm()?),
            (Opening::FirstArm(side, binder), Kind::Bar) => self.second_arm(side, binder)?,
            (Opening::Clauses, Kind::Bar) => return self.clause(start).map(|()| false),
            (Opening::Clauses, Kind::CloseBrace) => return Ok(self.end_handler()),
            (Opening::HandlerInUse, Kind::Handle) => Pending::Operator(Form::Handle, Names::NONE),
            _ => {
                self.tokens = at_closer;
                return Err(self.unclosed(opening, start));
            }
        };
        self.pending.push(next);
        Ok(false)
    }

    /// Builds every form back to the innermost opening, and takes that off too.
    fn finish_operators(&mut self) -> Option<(Opening, Span)> {
        loop {
            match self.pending.pop()? {
                Pending::Operator(form, names) => self.build(form, names),
                Pending::Open(opening, start) => return Some((opening, start)),
            };
        }
    }

    /// Makes an operand of the form and its subterms. Always true: there is now an operand.
    fn build(&mut self, form: Form, names: Names) -> bool {
        names.binders.into_iter().rev().flatten().for_each(|binder| self.leave(binder));
        let first = self.operands.len() - form.arity();
        // Binders are numbered as they are read, so this `match` was written with `inr` first.
        if form == Form::Match && names.binders[0] > names.binders[1] {
            self.operands.swap(first + 1, first + 2);
        }
        let node = self.file.nodes.add_form(form, names, &self.operands[first..]);
        self.operands.truncate(first);
        self.operands.push(node);
        true
    }

    fn name(&mut self, span: Span) -> Result<(), Diagnostic> {
        let name = self.symbol(span);
        let node = match self.scope.get(&name).and_then(|binders| binders.last().copied()) {
            Some(binder) => {
                if let Some((itself, is_recursive)) = &mut self.itself {
                    *is_recursive |= *itself == binder;
                }
                self.file.nodes.add(Node::Use(binder))
            }
            None => *self.file.definitions.get(&name).ok_or_else(|| self.unbound(name, span))?,
        };
        self.operands.push(node);
        Ok(())
    }

    fn integer(&mut self, span: Span) -> Result<(), Diagnostic> {
        let digits = self.source.slice(span);
        let value = match (digits.parse::<i64>(), self.pending.last()) {
            (Ok(value), _) => value,
            // The least integer is the negation of none.
            (_, Some(Pending::Operator(Form::Neg, _))) if digits.parse() == Ok(i64::MIN.unsigned_abs()) => {
                self.pending.pop();
                i64::MIN
            }
            _ => return Err(self.too_large(span)),
        };
        self.operands.push(self.file.nodes.add(Node::Integer(value)));
        Ok(())
    }

    /// The rest of `{3}` or `{-3}`.
    fn parameter(&mut self, brace: Span) -> Result<(), Diagnostic> {
        let sign = if self.take(Kind::Infix(Form::Sub)).is_some() { "-" } else { "" };
        let digits = self.expect(Kind::Digits, "an integer, as in the parameter `{3}`")?;
        let value =
            format!("{sign}{}", self.source.slice(digits)).parse().map_err(|_| self.too_large(digits))?;
        self.expect(Kind::CloseBrace, "`}`: a parameter holds one integer")?;
        self.operands.push(self.file.nodes.add(Node::Parameter(Parameter { place: brace.start, value })));
        Ok(())
    }

    fn too_large(&self, digits: Span) -> Diagnostic {
        Diagnostic::error(self.source, digits, "this integer is too large")
            .label(format!("the largest is {}", i64::MAX))
    }

    fn symbol(&mut self, span: Span) -> Symbol {
        self.file.symbols.intern(&self.source.name_at(span))
    }

    fn take(&mut self, kind: Kind) -> Option<Span> {
        let (token, rest) = self.tokens.split_first().filter(|(token, _)| token.kind == kind)?;
        self.tokens = rest;
        Some(token.span)
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Result<Span, Diagnostic> {
        self.take(kind).ok_or_else(|| self.expected(what))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let (span, message) = match self.tokens.first() {
            Some(token) => (token.span, format!("unexpected {}", quoted(self.source.slice(token.span)))),
            None => (self.end, "the term ends too soon".to_owned()),
        };
        Diagnostic::error(self.source, span, message).label(format!("expected {what}"))
    }

    fn unclosed(&self, opening: Opening, start: Span) -> Diagnostic {
        self.expected(opening.closer()).related(start, "for this")
    }

    fn unbound(&self, name: Symbol, span: Span) -> Diagnostic {
        let text = self.source.slice(span);
        let error = Diagnostic::error(self.source, span, format!("{} is unbound", quoted(text)))
            .label("nothing binds or defines this name");
        let is_its_own = |pending: &Pending| matches!(pending, Pending::Open(Opening::Bound(_, bound), _) if *bound == name);
        match self.pending.iter().any(is_its_own) {
            true => error.hint("a binding does not see itself; for recursion, write `rec f. t`"),
            false => error,
        }
    }
}

fn starts_term(kind: Kind) -> bool {
    use Kind::*;
    match kind {
        Infix(form) => form == Form::Sub,
        Name | Digits | Constant(_) | Prefix(_) | Abstraction(_) | Binding(_) | Call(_) => true,
        Open | OpenAngle | OpenBrace | If | Nu | Match | With | Handler | Perform => true,
        Close | CloseAngle | CloseBrace | Dot | Arrow | Lollipop | Comma | Bar => false,
        In | Then | Else | Arms | Handle => false,
    }
}
