//! Strategies as laws, in the phased format of section 4 of the OAM paper.
//!
//! An expression says which of a term's redexes are allowed, given which of four places have any: the
//! term itself, its function, its argument and its body. So it is compiled to a table of sixteen entries.

use crate::machine::{Strategy, StrategyError};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(super) struct Places: u8 {
        const HERE = 1;
        const LEFT = 1 << 1;
        const RIGHT = 1 << 2;
        const UNDER = 1 << 3;
    }
}

/// The default first: each one's name, its expression, what it is, and what a term is called that it leaves alone.
const NAMED: [(&str, &str, &str, &str); 10] = [
    ("full", "β ∪ ↙ ∪ ↘ ∪ ↓", "any redex", "normal form"),
    ("normal", "β; ↙; ↘ ∪ ↓", "leftmost outermost", "normal form"),
    ("applicative", "↙; ↘; β ∪ ↓", "leftmost innermost", "normal form"),
    ("head", "β; ↙ ∪ ↓", "the head redex", "head normal form"),
    ("ihead", "↙; β ∪ ↓", "the innermost head redex", "head normal form"),
    ("cbn", "↙; β", "call by name", "weak head normal form"),
    ("cbv", "↙; ↘; β", "call by value, left to right", "weak normal form"),
    ("rcbv", "↘; ↙; β", "call by value, right to left", "weak normal form"),
    ("cbw", "(↙ ∪ ↘); β", "call by value, in either order (fireball)", "weak normal form"),
    ("weak", "β ∪ ↙ ∪ ↘", "any redex that is not under a λ", "weak normal form"),
];

const WORDS: [(&str, &str, Places); 4] = [
    ("β", "beta", Places::HERE),
    ("↙", "left", Places::LEFT),
    ("↘", "right", Places::RIGHT),
    ("↓", "under", Places::UNDER),
];

const DEEPEST_BRACKETS: usize = 50;

/// For each set of places that have a redex, those that are allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Law([Places; 16]);

impl Law {
    /// `text` is a name or an expression that has been checked.
    pub(super) fn of(text: &str) -> Self {
        let expression =
            NAMED.iter().find(|(name, ..)| *name == text).map_or(text, |(_, expression, ..)| expression);
        parse(expression).map_or_else(|_| Self::from(|places| places), |(law, _)| law)
    }

    fn from(allowed: impl Fn(Places) -> Places) -> Self {
        Self(std::array::from_fn(|bits| allowed(Places::from_bits_truncate(bits as u8))))
    }

    #[inline(always)]
    pub(super) fn allowed(&self, having_redexes: Places) -> Places {
        self.0[usize::from(having_redexes.bits() & 15)]
    }

    /// Whether it allows every redex.
    pub(super) fn is_full(&self) -> bool {
        *self == Self::from(|places| places)
    }

    pub(super) fn is_deterministic(&self) -> bool {
        let of_application = |bits: u8| self.allowed(Places::from_bits_truncate(bits));
        (0..8).all(|bits| of_application(bits).bits().count_ones() <= 1)
    }

    /// What a term is called in which it allows no redex.
    pub(super) fn ending(&self) -> &'static str {
        let reach = |law: &Self| Places::all().iter().map(|place| law.allowed(place)).collect::<Places>();
        let alike = NAMED.iter().find(|(name, ..)| reach(&Self::of(name)) == reach(self));
        alike.map_or("this strategy allows no more steps", |(.., ending)| ending)
    }
}

pub(super) fn named() -> Vec<Strategy> {
    let strategy = |&(name, expression, words, _): &(&'static str, &str, &str, &str)| Strategy {
        name: name.into(),
        summary: format!("{words}: {expression}").into(),
    };
    NAMED.iter().map(strategy).collect()
}

/// Gives the law, and the expression in ASCII without spaces.
pub(super) fn parse(text: &str) -> Result<(Law, String), StrategyError> {
    let mut parser = Parser { text, rest: text.trim_start(), spelt: String::new() };
    let law = parser.union(0)?;
    if parser.rest.is_empty() { Ok((law, parser.spelt)) } else { Err(parser.expected("`;` or `|`")) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    spelt: String,
}

impl Parser<'_> {
    fn union(&mut self, depth: usize) -> Result<Law, StrategyError> {
        let mut law = self.sequence(depth)?;
        while self.take("∪", "|") {
            let other = self.sequence(depth)?;
            law = Law::from(|places| law.allowed(places) | other.allowed(places));
        }
        Ok(law)
    }

    fn sequence(&mut self, depth: usize) -> Result<Law, StrategyError> {
        let mut law = self.atom(depth)?;
        while self.take(";", ";") {
            let next = self.atom(depth)?;
            law = Law::from(|places| if law.allowed(places).is_empty() { next } else { law }.allowed(places));
        }
        Ok(law)
    }

    fn atom(&mut self, depth: usize) -> Result<Law, StrategyError> {
        if let Some((.., place)) = WORDS.into_iter().find(|(sign, word, _)| self.take(sign, word)) {
            return Ok(Law::from(|places| places & place));
        }
        if depth == DEEPEST_BRACKETS {
            return Err(self.expected(&format!("at most {DEEPEST_BRACKETS} brackets inside each other")));
        }
        if !self.take("(", "(") {
            return Err(self.expected("`beta`, `left`, `right`, `under` or `(`"));
        }
        let law = self.union(depth + 1)?;
        if self.take(")", ")") { Ok(law) } else { Err(self.expected("`;`, `|` or `)`")) }
    }

    fn next_token(&self) -> &str {
        let word = self.rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(self.rest.len());
        &self.rest[..if word > 0 { word } else { self.rest.chars().next().map_or(0, char::len_utf8) }]
    }

    fn take(&mut self, sign: &str, ascii: &str) -> bool {
        let (length, is_there) = (self.next_token().len(), [sign, ascii].contains(&self.next_token()));
        if is_there {
            self.rest = self.rest[length..].trim_start();
            self.spelt += ascii;
        }
        is_there
    }

    fn expected(&self, what: &str) -> StrategyError {
        let start = self.text.len() - self.rest.len();
        StrategyError {
            message: format!("this strategy cannot be read: expected {what}"),
            place: Some(start..start + self.next_token().len()),
        }
    }
}
