//! Reads the parts of a term that bind names, and expands the sugar among them.

use rustc_hash::FxHashSet;

use super::super::lexer::{Kind, soft_word, word};
use super::super::{BinderId, Form, Names, Node};
use super::{Opening, Parser, Pending};
use crate::syntax::{Diagnostic, Span, Symbol};

/// The components of `(x, (y, z))`, each after the pair that it is in.
pub(super) type Pattern = Vec<Component>;

pub(super) struct Component {
    /// 0 for the whole pattern, and n for its nth component.
    pair: usize,
    /// `fst` or `snd`.
    projection: Form,
    /// A pair inside the pattern has no name.
    name: Option<Symbol>,
}

impl Parser<'_> {
    pub(super) fn enter(&mut self, name: Symbol) -> BinderId {
        let binder = self.file.nodes.add_binder(name);
        self.scope.entry(name).or_default().push(binder);
        binder
    }

    /// Does nothing to a binder that is not in scope.
    pub(super) fn leave(&mut self, binder: BinderId) {
        if let Some(binders) = self.scope.get_mut(&self.file.nodes.name(binder)) {
            binders.pop_if(|innermost| *innermost == binder);
        }
    }

    /// Starts a form that binds `name` in all that follows.
    pub(super) fn bind(&mut self, form: Form, name: Symbol) {
        let binder = self.enter(name);
        self.pending.push(Pending::Operator(form, Names::binding(binder)));
    }

    fn bound_name(&mut self) -> Result<Symbol, Diagnostic> {
        self.expect(Kind::Name, "a name to bind").map(|span| self.symbol(span))
    }

    /// How many names come next, if a dot or an arrow follows them.
    fn names_before_dot(&self) -> Option<usize> {
        let names = self.tokens.iter().take_while(|token| token.kind == Kind::Name).count();
        matches!(self.tokens.get(names)?.kind, Kind::Dot | Kind::Arrow).then_some(names)
    }

    /// `\x y. t`, `\x -> t`, `\x\y. t`, or `\x t`, where only the first name binds.
    pub(super) fn abstraction(&mut self, sign: Kind) -> Result<(), Diagnostic> {
        let first = self.bound_name()?;
        self.abstraction_from(sign, first);
        Ok(())
    }

    /// `νx` and `μf` are lexed as names. Says whether this one starts an abstraction instead.
    pub(super) fn joined_binder(&mut self, span: Span) -> bool {
        let text = self.source.name_at(span);
        let Some(name) = text.strip_prefix(['ν', 'μ', 'µ']).filter(|_| !self.is_bound(&text)) else {
            return false;
        };
        match soft_word(&text[..text.len() - name.len()]) {
            Some(sign) if word(name) == Kind::Name && self.names_before_dot().is_some() => {
                let first = self.file.symbols.intern(name);
                self.abstraction_from(sign, first);
                true
            }
            _ => false,
        }
    }

    fn abstraction_from(&mut self, sign: Kind, first: Symbol) {
        self.abstract_over(sign, first);
        let Some(count) = self.names_before_dot() else { return };
        let (names, rest) = self.tokens.split_at(count);
        for token in names {
            let name = self.symbol(token.span);
            self.abstract_over(if sign == Kind::Nu { sign } else { Kind::Abstraction(Form::Lambda) }, name);
        }
        self.tokens = &rest[1..];
    }

    fn abstract_over(&mut self, sign: Kind, name: Symbol) {
        if let Kind::Abstraction(form) = sign {
            return self.bind(form, name);
        }
        // νx. t is let x = ref () in t.
        self.build(Form::Unit, Names::NONE);
        self.build(Form::Ref, Names::NONE);
        self.bind(Form::Let, name);
    }

    /// What follows `let`, `bind` or `new`, up to the term that is bound.
    pub(super) fn binding(&mut self, form: Form, start: Span) -> Result<(), Diagnostic> {
        let is_pair =
            self.tokens.first().is_some_and(|token| matches!(token.kind, Kind::Open | Kind::OpenAngle));
        if form == Form::Let && is_pair {
            let pattern = self.pattern()?;
            self.patterns.push(pattern);
            self.pending.push(Pending::Open(Opening::Destructured, start));
        } else {
            let name = self.bound_name()?;
            self.pending.push(Pending::Open(Opening::Bound(form, name), start));
            while form == Form::Let
                && let Some(argument) = self.take(Kind::Name)
            {
                let name = self.symbol(argument);
                self.bind(Form::Lambda, name);
            }
        }
        match form {
            Form::Bind => self.expect(Kind::Arrow, "`->`, as in `bind x -> u in t`")?,
            Form::New => self.expect(Kind::Lollipop, "`-o`, as in `new a -o u in t`")?,
            _ => self.expect(Kind::Infix(Form::Equal), "`=`, as in `let x = u in t`")?,
        };
        Ok(())
    }

    /// The bracket that will close the pair that starts here, if one does.
    fn open_pair(&mut self) -> Option<(Kind, &'static str)> {
        let round = self.take(Kind::Open).map(|_| (Kind::Close, "`)`"));
        round.or_else(|| self.take(Kind::OpenAngle).map(|_| (Kind::CloseAngle, "`⟩`")))
    }

    fn pattern(&mut self) -> Result<Pattern, Diagnostic> {
        enum Awaited {
            Component(usize, Form),
            Token((Kind, &'static str)),
        }
        let rest_of_pair = |pair: usize, closer: (Kind, &'static str)| {
            let comma = Awaited::Token((Kind::Comma, "`,`, as in `let (x, y) = u in t`"));
            [
                Awaited::Token(closer),
                Awaited::Component(pair, Form::Snd),
                comma,
                Awaited::Component(pair, Form::Fst),
            ]
        };
        let mut awaited: Vec<Awaited> =
            self.open_pair().into_iter().flat_map(|it| rest_of_pair(0, it)).collect();
        let mut pattern = Pattern::new();
        while let Some(next) = awaited.pop() {
            match next {
                Awaited::Token((kind, what)) => drop(self.expect(kind, what)?),
                Awaited::Component(pair, projection) => {
                    let closer = self.open_pair();
                    let name = if closer.is_some() { None } else { Some(self.bound_name()?) };
                    pattern.push(Component { pair, projection, name });
                    awaited.extend(closer.into_iter().flat_map(|it| rest_of_pair(pattern.len(), it)));
                }
            }
        }
        Ok(pattern)
    }

    /// `let (x, y) = u in t` is `let pair = u in let x = fst pair in let y = snd pair in t`, where t
    /// cannot see `pair`.
    pub(super) fn destructure(&mut self) {
        let unseen = self.file.symbols.intern("pair");
        let mut binders: Vec<BinderId> = vec![self.file.nodes.add_binder(unseen)];
        for Component { pair, projection, name } in self.patterns.pop().unwrap_or_default() {
            self.operands.push(self.file.nodes.add(Node::Use(binders[pair])));
            self.build(projection, Names::NONE);
            binders.push(match name {
                Some(name) => self.enter(name),
                None => self.file.nodes.add_binder(unseen),
            });
        }
        self.pending.extend(binders.into_iter().map(|it| Pending::Operator(Form::Let, Names::binding(it))));
    }

    fn take_word(&mut self, text: &str) -> bool {
        self.tokens.first().is_some_and(|token| self.source.slice(token.span) == text)
            && self.take(Kind::Name).is_some()
    }

    /// The `x ->` of an arm.
    fn arm_variable(&mut self) -> Result<BinderId, Diagnostic> {
        let name = self.bound_name()?;
        self.expect(Kind::Arrow, "`->`, as in `inl x -> u`")?;
        Ok(self.enter(name))
    }

    pub(super) fn first_arm(&mut self) -> Result<Opening, Diagnostic> {
        self.take(Kind::Bar);
        let side = match () {
            () if self.take_word("inl") => Form::Inl,
            () if self.take_word("inr") => Form::Inr,
            () => return Err(self.expected("`inl x -> u`")),
        };
        Ok(Opening::FirstArm(side, self.arm_variable()?))
    }

    pub(super) fn second_arm(&mut self, first_side: Form, first: BinderId) -> Result<Pending, Diagnostic> {
        self.leave(first);
        let side = if first_side == Form::Inl { "inr" } else { "inl" };
        if !self.take_word(side) {
            return Err(self.expected(&format!("the other arm, `{side} y -> s`")));
        }
        let second = self.arm_variable()?;
        let binders = if first_side == Form::Inl { [first, second] } else { [second, first] };
        Ok(Pending::Operator(Form::Match, Names { binders: binders.map(Some), effect: None }))
    }

    /// What follows `handler`, up to the body of its first clause.
    pub(super) fn handler(&mut self, start: Span) -> Result<(), Diagnostic> {
        let brace = self.expect(Kind::OpenBrace, "`{`, as in `handler { ask x k -> k 1 }`")?;
        self.take(Kind::Bar);
        self.handled.push(FxHashSet::default());
        self.clause(start.to(brace))
    }

    /// `return x ->` or `op x k ->`, in the handler that began at `start`.
    pub(super) fn clause(&mut self, start: Span) -> Result<(), Diagnostic> {
        let head = self.expect(Kind::Name, "a clause: `return x -> u` or `op x k -> s`")?;
        let effect = (self.source.slice(head) != "return").then(|| self.symbol(head));
        if self.handled.last_mut().is_some_and(|handled| !handled.insert(effect)) {
            let message = format!("this handler has two clauses for `{}`", self.source.slice(head));
            return Err(Diagnostic::error(self.source, head, message).label("this is the second"));
        }
        let (form, variables, example) = match effect {
            Some(_) => (Form::EffectClause, 2, "as in `op x k -> s`"),
            None => (Form::ReturnClause, 1, "as in `return x -> u`"),
        };
        let mut names = Names { effect, ..Names::NONE };
        for binder in &mut names.binders[..variables] {
            let span = self.expect(Kind::Name, &format!("a name to bind, {example}"))?;
            let name = self.symbol(span);
            *binder = Some(self.enter(name));
        }
        self.expect(Kind::Arrow, &format!("`->`, {example}"))?;
        self.pending.extend([Pending::Open(Opening::Clauses, start), Pending::Operator(form, names)]);
        Ok(())
    }

    pub(super) fn end_handler(&mut self) -> bool {
        for _ in 1..self.handled.pop().map_or(0, |handled| handled.len()) {
            self.build(Form::Clauses, Names::NONE);
        }
        self.build(Form::Handler, Names::NONE)
    }
}
