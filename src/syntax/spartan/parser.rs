//! Parses one item by operator precedence, on stacks of its own, and resolves its names on the way.

use rustc_hash::FxHashMap;

use super::items::RawItem;
use super::lexer::{Kind, Token};
use super::notation::COMPARISON;
use super::{BinderId, Form, Node, NodeId, Nodes};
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
    Operator(Form, Option<BinderId>),
    /// Something that a certain token must close, and where it began.
    Open(Opening, Span),
}

#[derive(Clone, Copy)]
enum Opening {
    Bracket,
    Choice,
    /// The second half of a pair or a choice.
    Second(Form),
    Condition,
    Consequent,
    Bound(Form, Symbol),
}

impl Opening {
    fn closer(self) -> &'static str {
        match self {
            Self::Bracket | Self::Second(_) => "`)`",
            Self::Choice => "`,`",
            Self::Condition => "`then`",
            Self::Consequent => "`else`",
            Self::Bound(..) => "`in`",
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
    };
    let name = item.defines.map(|span| parser.symbol(span));
    parser.itself = name.map(|name| (parser.enter(name), false));
    let mut root = parser.run()?;
    if let Some((binder, true)) = parser.itself {
        root = file.nodes.add_form(Form::Rec, Some(binder), &[root]);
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

    /// Reads the start of a term, and says whether that was a whole operand.
    fn before_operand(&mut self) -> Result<bool, Diagnostic> {
        let Some(&Token { kind, span }) = self.tokens.first().filter(|token| starts_term(token.kind)) else {
            return Err(self.expected("a term"));
        };
        self.tokens = &self.tokens[1..];
        let pending = match kind {
            Kind::Name => return self.name(span).map(|()| true),
            Kind::Digits => return self.integer(span).map(|()| true),
            Kind::Constant(form) => return Ok(self.build(form, None)),
            Kind::Open if self.take(Kind::Close).is_some() => return Ok(self.build(Form::Unit, None)),
            Kind::Abstraction(form) => return self.abstraction(form).map(|()| false),
            Kind::Open => Pending::Open(Opening::Bracket, span),
            Kind::Choose => {
                Pending::Open(Opening::Choice, span.to(self.expect(Kind::Open, "`(` after `choose`")?))
            }
            Kind::If => Pending::Open(Opening::Condition, span),
            Kind::Binding(form) => Pending::Open(self.binding(form)?, span),
            Kind::Prefix(form) => Pending::Operator(form, None),
            _ => Pending::Operator(Form::Neg, None),
        };
        self.pending.push(pending);
        Ok(false)
    }

    /// Reads what follows an operand, and says whether there is a whole operand again.
    fn after_operand(&mut self) -> Result<bool, Diagnostic> {
        let Token { kind, span } = self.tokens[0];
        let form = match kind {
            Kind::Infix(form) => form,
            _ if starts_term(kind) => Form::Apply,
            _ => return self.close(kind),
        };
        let level = form.notation().level;
        while let Some(&Pending::Operator(earlier, binder)) = self.pending.last()
            && level < earlier.reach()
        {
            if level == COMPARISON && earlier.notation().level == COMPARISON {
                return Err(Diagnostic::error(self.source, span, "comparisons cannot be chained")
                    .label("put brackets around one of the two"));
            }
            self.pending.pop();
            self.build(earlier, binder);
        }
        self.tokens = &self.tokens[usize::from(form != Form::Apply)..];
        self.pending.push(Pending::Operator(form, None));
        Ok(false)
    }

    fn close(&mut self, closer: Kind) -> Result<bool, Diagnostic> {
        let Some((opening, start)) = self.finish_operators() else {
            let lacking = match closer {
                Kind::Close => "there is no `(` for it to close",
                Kind::Comma => "a pair needs brackets: `(t, u)`",
                Kind::In => "there is no `let`, `bind` or `new` before it",
                Kind::Then | Kind::Else => "there is no `if` before it",
                _ => return Err(self.expected("an operator or the end of the term")),
            };
            let span = self.tokens[0].span;
            let message = format!("unexpected {}", quoted(self.source.slice(span)));
            return Err(Diagnostic::error(self.source, span, message).label(lacking));
        };
        let next: Option<Pending> = match (opening, closer) {
            (Opening::Bracket, Kind::Close) => None,
            (Opening::Second(form), Kind::Close) => {
                self.build(form, None);
                None
            }
            (Opening::Bracket, Kind::Comma) => Some(Pending::Open(Opening::Second(Form::Pair), start)),
            (Opening::Choice, Kind::Comma) => Some(Pending::Open(Opening::Second(Form::Choose), start)),
            (Opening::Condition, Kind::Then) => Some(Pending::Open(Opening::Consequent, start)),
            (Opening::Consequent, Kind::Else) => Some(Pending::Operator(Form::If, None)),
            (Opening::Bound(form, name), Kind::In) => Some(Pending::Operator(form, Some(self.enter(name)))),
            _ => return Err(self.unclosed(opening, start)),
        };
        self.tokens = &self.tokens[1..];
        self.pending.extend(next);
        Ok(next.is_none())
    }

    /// Builds every form back to the innermost opening, and takes that off too.
    fn finish_operators(&mut self) -> Option<(Opening, Span)> {
        loop {
            match self.pending.pop()? {
                Pending::Operator(form, binder) => self.build(form, binder),
                Pending::Open(opening, start) => return Some((opening, start)),
            };
        }
    }

    /// Makes an operand of the form and its subterms. Always true: there is now an operand.
    fn build(&mut self, form: Form, binder: Option<BinderId>) -> bool {
        if let Some(binder) = binder {
            self.scope.get_mut(&self.file.nodes.name(binder)).and_then(Vec::pop);
        }
        let first = self.operands.len() - form.arity();
        let node = self.file.nodes.add_form(form, binder, &self.operands[first..]);
        self.operands.truncate(first);
        self.operands.push(node);
        true
    }

    /// `\x y. t`, `\x -> t`, `\x\y. t`, or `\x t`, where only the first name binds.
    fn abstraction(&mut self, form: Form) -> Result<(), Diagnostic> {
        let names = self.tokens.iter().take_while(|token| token.kind == Kind::Name).count();
        let has_dot = names > 0
            && self.tokens.get(names).is_some_and(|token| matches!(token.kind, Kind::Dot | Kind::Arrow));
        for at in 0..if has_dot { names } else { 1 } {
            let name = self.bound_name()?;
            let binder = self.enter(name);
            self.pending.push(Pending::Operator(if at == 0 { form } else { Form::Lambda }, Some(binder)));
        }
        self.tokens = &self.tokens[usize::from(has_dot)..];
        Ok(())
    }

    fn binding(&mut self, form: Form) -> Result<Opening, Diagnostic> {
        let name = self.bound_name()?;
        match form {
            Form::Bind => self.expect(Kind::Arrow, "`->`, as in `bind x -> u in t`")?,
            Form::New => self.expect(Kind::Lollipop, "`-o`, as in `new a -o u in t`")?,
            _ => self.expect(Kind::Infix(Form::Equal), "`=`, as in `let x = u in t`")?,
        };
        Ok(Opening::Bound(form, name))
    }

    fn bound_name(&mut self) -> Result<Symbol, Diagnostic> {
        self.expect(Kind::Name, "a name to bind").map(|span| self.symbol(span))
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
            _ => {
                return Err(Diagnostic::error(self.source, span, "this integer is too large")
                    .label(format!("the largest is {}", i64::MAX)));
            }
        };
        self.operands.push(self.file.nodes.add(Node::Integer(value)));
        Ok(())
    }

    fn enter(&mut self, name: Symbol) -> BinderId {
        let binder = self.file.nodes.add_binder(name);
        self.scope.entry(name).or_default().push(binder);
        binder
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
    use Kind::{Abstraction, Binding, Choose, Constant, Digits, If, Infix, Name, Open, Prefix};
    matches!(
        kind,
        Name | Digits
            | Constant(_)
            | Infix(Form::Sub)
            | Prefix(_)
            | Abstraction(_)
            | Binding(_)
            | Open
            | If
            | Choose
    )
}
