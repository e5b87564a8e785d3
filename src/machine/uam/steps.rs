//! The token's steps: search, copy and compute.

use std::ops::ControlFlow;

use super::net::{EdgeId, Kind, Link, Net, Written};
use super::operations::{REWRITES, Rewrite, eager_arguments, rewrites};
use crate::machine::store::Pages;
use crate::machine::{Machine, Move, RuleId, TooBig};
use crate::syntax::spartan::Form;

pub(super) const CONTRACTION: RuleId = RuleId(0);
pub(super) const INSTANCE: RuleId = RuleId(1);
pub(super) const FIRST: RuleId = RuleId(2);
pub(super) const NEXT: RuleId = RuleId(3);
pub(super) const VALUE: RuleId = RuleId(4);
pub(super) const REDEX: RuleId = RuleId(5);
pub(super) const COPY: RuleId = RuleId(6);
/// The operations' rules follow, in the order of their table.
const FIRST_REWRITE: usize = 7;

pub(super) fn rule_of_rewrite(place: usize) -> RuleId {
    RuleId((FIRST_REWRITE + place) as u16)
}

pub(super) fn rewrite_of_rule(rule: RuleId) -> Option<&'static Rewrite> {
    REWRITES.get(rule.number().checked_sub(FIRST_REWRITE)?)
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
    /// The token's.
    pub(super) link: Link,
    /// The edge that the token faces. Scopes before it stay until the next step, to be read back.
    pub(super) faced: EdgeId,
    /// The links above the token's, from the root.
    pub(super) trail: Pages<Link>,
    /// The last step made the edge that the token faces.
    pub(super) just_rewrote: bool,
}

impl Uam {
    pub(super) fn new(net: Net) -> Self {
        let (link, trail) = (Link::ROOT, Pages::default());
        Self { token: Token::Search, link, faced: net.past_scopes(link), trail, just_rewrote: false, net }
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
        self.faced = self.net.past_scopes(self.link);
        for at in 0..self.trail.len() {
            self.trail[at] = follow(self.trail[at]);
        }
    }
}

/// What the token becomes at an operation whose eager arguments are all values.
fn conclusion(form: Form) -> RuleId {
    if rewrites(form).next().is_some() { REDEX } else { VALUE }
}

impl Machine for Uam {
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let faced = self.net.edge(self.faced);
        let rule = match (self.token, faced.kind) {
            (Token::Search, Kind::Contraction(_)) => CONTRACTION,
            (Token::Search, Kind::Instance) => INSTANCE,
            (Token::Search, Kind::Operation(form, _)) if eager_arguments(form) > 0 => FIRST,
            (Token::Search, Kind::Operation(form, _)) => conclusion(form),
            (Token::Search, _) => VALUE,
            (Token::Value, _) => match self.net.edge(self.link.0).kind {
                Kind::Operation(form, _) if self.link.1 + 1 < eager_arguments(form) => NEXT,
                Kind::Operation(form, _) => conclusion(form),
                _ => return ControlFlow::Continue(()),
            },
            (Token::Rewrite, Kind::Operation(form, _)) => {
                return rewrites(form)
                    .filter(|(_, rewrite)| rewrite.check(&self.net, faced.outputs).is_ok())
                    .try_for_each(|(place, _)| take(Move::by(rule_of_rewrite(place))));
            }
            (Token::Rewrite, _) => COPY,
        };
        take(Move::by(rule))
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        if self.net.is_full() {
            return Err(TooBig);
        }
        self.net.drop_scopes(self.link);
        self.just_rewrote = false;
        match chosen.rule {
            CONTRACTION => self.token = Token::Rewrite,
            INSTANCE => self.token = Token::Value,
            FIRST => {
                if let Kind::Operation(form, Written::AsDefinition(_)) = self.net.edge(self.faced).kind {
                    self.net.relabel(self.faced, Kind::operation(form));
                }
                self.trail.push(self.link);
                self.search(Link(self.faced, 0));
            }
            NEXT => self.search(Link(self.link.0, self.link.1 + 1)),
            VALUE => self.conclude(Token::Value),
            REDEX => self.conclude(Token::Rewrite),
            COPY => {
                let copy = self.net.copy_behind(self.faced);
                self.replace(copy);
            }
            rule => {
                let arguments = self.net.edge(self.faced).outputs;
                if let Some(Ok(result)) =
                    rewrite_of_rule(rule).map(|rewrite| rewrite.apply(&mut self.net, arguments))
                {
                    self.replace(result);
                }
            }
        }
        Ok(())
    }

    fn size(&self) -> u64 {
        self.net.size()
    }
}
