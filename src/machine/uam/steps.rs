//! The token's steps: search, copy and compute.

use std::ops::ControlFlow;

use super::control::Context;
use super::net::{EdgeId, Kind, Link, Net, Written};
use super::operations::{Effect, REWRITES, Rewrite, eager_arguments, is_active, rewrites};
use crate::machine::store::Pages;
use crate::machine::{Machine, Measures, Move, Rule, RuleId, TooBig, transitions};
use crate::syntax::spartan::Form;

transitions! {
    /// The rules that are the same for every operation. The operations' own are in `operations.rs`.
    pub(super) enum TokenRule { Contraction, Instance, First, Next, Value, Redex, Copy }

    for m: Uam, match m.token, {
        Token::Search | Token::Value => {
            Contraction = Rule::plain("contraction", "? ⊗ → ↯ ⊗"),
            when (let Some(Kind::Contraction(_)) = m.searched()) => { m.token = Token::Rewrite }

            Instance = Rule::plain("instance", "? a → ✓ a"),
            when (let Some(Kind::Instance) = m.searched()) => { m.token = Token::Value }

            First = Rule::plain("first", "? φ(t, …; …) → φ(? t, …; …)"),
            when (let Some(Kind::Operation(form, _)) = m.searched()) if eager_arguments(form) > 0 => {
                m.enter_operation();
            }

            Next = Rule::plain("next", "φ(…, ✓ v, t, …; …) → φ(…, v, ? t, …; …)"),
            when (let Some(form) = m.returned_to() && let Link(operation, argument) = m.link)
            if argument + 1 < eager_arguments(form) => {
                m.search(Link(operation, argument + 1));
            }

            Value = Rule::plain("value", "φ(…, ✓ v; …) or ? φ(; …) → ✓ φ  for a passive φ"),
            when (let Some(edge) = m.evaluated()) if !is_active(&m.net, edge) => { m.conclude(Token::Value) }

            Redex = Rule::plain("redex", "φ(…, ✓ v; …) or ? φ(; …) → ↯ φ  for an active φ"),
            when (let Some(edge) = m.evaluated()) if is_active(&m.net, edge) => { m.conclude(Token::Rewrite) }
        }

        Token::Rewrite => {
            Copy = Rule::plain("copy", "↯ ⊗ φ(t, …; u, …) → ? φ(⊗ t, …; a copy of u, …)"),
            when (let Kind::Contraction(_) = m.net.edge(m.faced).kind) => {
                let copy = m.net.copy_behind(m.faced);
                m.replace(copy);
            }
        }
    }
}

/// The operations' rules are numbered after the token's.
#[derive(Clone, Copy)]
pub(super) enum UamRule {
    Token(TokenRule),
    Rewrite(&'static Rewrite),
}

impl UamRule {
    pub(super) fn of(id: RuleId) -> Self {
        match id.number().checked_sub(TokenRule::table().len()) {
            Some(place) => Self::Rewrite(&REWRITES[place]),
            None => Self::Token(TokenRule::of(id)),
        }
    }
}

impl Rewrite {
    pub(super) fn id(&self) -> RuleId {
        RuleId(TokenRule::table().len() as u16 + self.operation as u16)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// `?`
    Search,
    /// `✓`
    Value,
    /// `↯`
    Rewrite,
}

#[derive(Clone)]
pub(super) struct Uam {
    pub(super) net: Net,
    pub(super) token: Token,
    /// The link that the token is on.
    pub(super) link: Link,
    /// The edge that the token faces. Scopes before it stay until the next step, to be read back.
    pub(super) faced: EdgeId,
    /// The links above the token's, from the root.
    pub(super) trail: Pages<Link>,
    /// The last step made the edge that the token faces.
    pub(super) just_rewrote: bool,
    /// The λ that the last step made of a context.
    pub(super) continuation: Option<EdgeId>,
}

impl Uam {
    pub(super) fn new(net: Net) -> Self {
        let (link, trail) = (Link::ROOT, Pages::default());
        let faced = net.past_scopes(link);
        Self { token: Token::Search, link, faced, trail, just_rewrote: false, continuation: None, net }
    }

    /// What a `?` faces.
    fn searched(&self) -> Option<Kind> {
        (self.token == Token::Search).then(|| self.net.edge(self.faced).kind)
    }

    /// The operation that a `✓` has come back to, from one of its arguments.
    fn returned_to(&self) -> Option<Form> {
        match (self.token, self.net.edge(self.link.0).kind) {
            (Token::Value, Kind::Operation(form, _)) => Some(form),
            _ => None,
        }
    }

    /// The operation or constant at the token, if all of its eager arguments are values.
    pub(super) fn evaluated(&self) -> Option<EdgeId> {
        match self.searched() {
            Some(Kind::Contraction(_) | Kind::Instance) => None,
            Some(Kind::Operation(form, _)) if eager_arguments(form) > 0 => None,
            Some(_) => Some(self.faced),
            None => self
                .returned_to()
                .filter(|form| self.link.1 + 1 == eager_arguments(*form))
                .map(|_| self.link.0),
        }
    }

    /// Once the token is inside a definition, it is no longer shown by its name.
    fn enter_operation(&mut self) {
        if let Kind::Operation(form, Written::AsDefinition(_)) = self.net.edge(self.faced).kind {
            self.net.relabel(self.faced, Kind::operation(form));
        }
        self.trail.push(self.link);
        self.search(Link(self.faced, 0));
    }

    fn search(&mut self, link: Link) {
        (self.token, self.link, self.faced) = (Token::Search, link, self.net.past_scopes(link));
    }

    /// Turns the token into `token`, above the operation if it has come back from an argument.
    fn conclude(&mut self, token: Token) {
        if self.token == Token::Value {
            (self.faced, self.link) = (self.link.0, self.trail.pop());
        }
        self.token = token;
    }

    /// Carries out an operation that is on offer.
    fn rewrite(&mut self, rewrite: &Rewrite) {
        const OFFERED: &str = "a rewrite is offered only if it passes its check";
        let arguments = self.net.edge(self.faced).outputs;
        let result = match rewrite.effect {
            Effect::Rewire(_, rewire) => rewire(&mut self.net, arguments),
            Effect::Compute(_) | Effect::Arithmetic(_) => {
                let constant = rewrite.constant(&self.net, arguments).expect(OFFERED);
                self.net.add(constant, &[])
            }
            Effect::Control(delimit, control) => {
                let context: Context = delimit(self).expect(OFFERED);
                let jump = control(&mut self.net, context, arguments);
                while self.link != jump.to {
                    self.link = self.trail.pop();
                }
                self.continuation = jump.continuation;
                jump.result
            }
        };
        self.replace(result);
    }

    fn replace(&mut self, result: EdgeId) {
        self.net.connect(self.link, result);
        if self.net.is_due_for_collection() {
            self.collect();
        }
        self.search(self.link);
        self.just_rewrote = true;
    }

    #[cold]
    pub(super) fn collect(&mut self) {
        let moved = self.net.collect();
        let follow = |Link(source, output): Link| Link(EdgeId::at(moved.position(source.number())), output);
        self.link = follow(self.link);
        self.continuation = self.continuation.map(|lambda| EdgeId::at(moved.position(lambda.number())));
        self.faced = self.net.past_scopes(self.link);
        for at in 0..self.trail.len() {
            self.trail[at] = follow(self.trail[at]);
        }
    }
}

impl Machine for Uam {
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let (Token::Rewrite, Kind::Operation(form, _)) = (self.token, self.net.edge(self.faced).kind) else {
            return TokenRule::each_applicable(self, |_| true, |rule| take(rule.into()));
        };
        let mut fitting = rewrites(form).filter(|rewrite| rewrite.check(self).is_ok());
        fitting.try_for_each(|rewrite| take(Move::by(rewrite.id())))
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        self.net.drop_scopes(self.link);
        (self.just_rewrote, self.continuation) = (false, None);
        match UamRule::of(chosen.rule) {
            UamRule::Token(rule) => rule.apply(self)?,
            UamRule::Rewrite(rewrite) => self.rewrite(rewrite),
        }
        Ok(())
    }

    fn make_room(&mut self) -> Result<(), TooBig> {
        if self.net.is_full() { Err(TooBig) } else { Ok(()) }
    }

    fn size(&self) -> u64 {
        self.net.size()
    }

    const MEASURES: &[&str] = &["graph", "token"];
    const MEASURES_FOLLOW_SIZE: bool = true;

    /// The token is one mark on a link, and carries no data.
    fn measures(&self) -> Measures {
        [self.net.size(), 1, 0]
    }
}
