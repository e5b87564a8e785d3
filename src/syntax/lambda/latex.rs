//! Turns the tokens of an item that was written in LaTeX into the plain ones.
//!
//! A backslash is also a λ, so `\word` is a command only where it could not be meant as a binder.

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, Source, Symbol, Symbols, ascii};

#[derive(Clone, Copy)]
enum Command {
    Sign(Kind),
    /// It sizes the bracket after it.
    Sizing,
    /// It sets its argument in some font.
    Font,
}

#[rustfmt::skip]
const COMMANDS: [(&str, Command); 8] = [
    ("lambda", Command::Sign(Kind::Lambda)),
    ("quad qquad space thinspace enspace", Command::Sign(Kind::LatexSpace)),
    ("to rightarrow ldotp", Command::Sign(Kind::Dot)),
    ("mapsto Rightarrow", Command::Sign(Kind::MapsTo)),
    ("leftarrow gets", Command::Sign(Kind::LeftArrow)),
    ("equiv triangleq coloneqq", Command::Sign(Kind::Equals)),
    ("left right big bigl bigr Big Bigl Bigr bigg biggl biggr Bigg Biggl Biggr", Command::Sizing),
    ("mathit mathrm mathsf mathtt mathbf text textit textrm textsf texttt textbf textsc operatorname underline", Command::Font),
];

fn command(word: &str) -> Option<Command> {
    COMMANDS
        .iter()
        .find(|(words, _)| words.split(' ').any(|known| known == word))
        .map(|(_, command)| *command)
}

/// The item with no LaTeX left in it. `None` if it had none.
pub(super) fn translate(
    source: &Source,
    tokens: &[Token],
    symbols: &mut Symbols,
) -> Result<Option<Vec<Token>>, Diagnostic> {
    let may_be_latex = |token: &Token| match token.kind {
        Kind::Lambda => source.slice(token.span) == "\\",
        kind => matches!(kind, Kind::LatexSpace | Kind::Other),
    };
    if !tokens.iter().any(may_be_latex) {
        return Ok(None);
    }
    let mut item = Item { source, tokens, last_use: FxHashMap::default() };
    for at in (0..tokens.len()).filter(|&at| tokens[at].kind == Kind::Name) {
        if at == 0 || item.after_backslash(at - 1).is_none() {
            item.last_use.insert(tokens[at].symbol, at);
        }
    }
    let has_real_lambda = (0..tokens.len()).any(|at| item.text(at) == "λ");
    let is_latex = (0..tokens.len()).any(|at| item.is_surely_latex(at, has_real_lambda));
    is_latex.then(|| item.plain(symbols)).transpose()
}

struct Item<'a> {
    source: &'a Source,
    tokens: &'a [Token],
    /// Where each name last stands with no backslash before it.
    last_use: FxHashMap<Symbol, usize>,
}

impl Item<'_> {
    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    /// The token that touches a backslash at `at`.
    fn after_backslash(&self, at: usize) -> Option<&Token> {
        self.tokens.get(at + 1).filter(|next| self.text(at) == "\\" && self.tokens[at].touches(next))
    }

    /// The word after a backslash at `at`, unless it then occurs as a variable.
    fn command_word(&self, at: usize) -> Option<&str> {
        let word = self.after_backslash(at).filter(|word| word.kind == Kind::Name)?;
        self.last_use.get(&word.symbol).is_none_or(|&last| last < at).then(|| self.text(at + 1))
    }

    /// Whether names and a dot follow the backslash at `at`.
    fn reads_as_binder(&self, at: usize) -> bool {
        let names = self.tokens[at + 1..].iter().take_while(|token| token.kind == Kind::Name).count();
        self.kind(at + 1 + names) == Some(Kind::Dot)
    }

    fn is_control_space(&self, at: usize) -> bool {
        self.text(at) == "\\"
            && self.source.text()[self.tokens[at].span.range().end..].starts_with([' ', '\t', '\n'])
    }

    /// Whether the token at `at` could not stand in a plain term, or would never be meant as one.
    fn is_surely_latex(&self, at: usize, has_real_lambda: bool) -> bool {
        match (self.text(at), self.command_word(at).map(|word| (word, command(word)))) {
            (_, Some(("lambda", _))) => true,
            (_, Some((_, Some(Command::Sign(Kind::LatexSpace))))) => !self.reads_as_binder(at),
            (_, Some((_, Some(Command::Sizing)))) => matches!(self.text(at + 2), ")" | "]"),
            (_, Some((_, Some(Command::Font)))) => self.text(at + 2) == "{",
            ("\\", _) if self.is_control_space(at) => {
                let follows_word = at > 0 && self.tokens[at - 1].touches(&self.tokens[at]);
                has_real_lambda && follows_word && !self.reads_as_binder(at)
            }
            ("\\", _) => self.after_backslash(at).is_some() && matches!(self.text(at + 1), ")" | "]"),
            ("{", _) => at > 0 && self.text(at - 1).ends_with('_'),
            ("$", _) => self.opens_math(at),
            _ => self.kind(at) == Some(Kind::LatexSpace),
        }
    }

    /// Anywhere else, a `$` would be Haskell's.
    fn opens_math(&self, at: usize) -> bool {
        at == 0 || self.kind(at - 1) == Some(Kind::Equals) || (at == 1 && self.text(0) == "$")
    }

    fn plain(&self, symbols: &mut Symbols) -> Result<Vec<Token>, Diagnostic> {
        let mut plain: Vec<Token> = Vec::with_capacity(self.tokens.len());
        let mut at: usize = 0;
        while let Some(&token) = self.tokens.get(at) {
            let closes_math =
                || (at + 1..self.tokens.len()).all(|later| matches!(self.text(later), "$" | ";"));
            let (made, length): (Option<Token>, usize) = match self.text(at) {
                "$" if self.opens_math(at) || closes_math() => (None, 1),
                // Braces only group for TeX, and leave no trace on the page.
                "{" | "}" => (None, 1),
                "\\" if self.is_control_space(at) => (None, 1),
                "\\" => self.backslashed(at, symbols)?,
                _ => (Some(token).filter(|token| token.kind != Kind::LatexSpace), 1),
            };
            at += length;
            match made {
                Some(name) if name.kind == Kind::Name => {
                    let decorated: Token;
                    (decorated, at) = self.with_scripts(name, at, symbols);
                    plain.push(decorated);
                }
                made => plain.extend(made),
            }
        }
        Ok(plain)
    }

    /// What the backslash at `at` starts, and how many tokens that takes.
    fn backslashed(&self, at: usize, symbols: &mut Symbols) -> Result<(Option<Token>, usize), Diagnostic> {
        let backslash = self.tokens[at];
        let Some(next) = self.after_backslash(at) else { return Ok((Some(backslash), 1)) };
        let span = backslash.span.to(next.span);
        let unknown = || {
            Diagnostic::error(
                self.source,
                span,
                format!("the LaTeX command {} is no part of a λ-term", quoted(self.source.slice(span))),
            )
            .hint("paste one term, with no arrow, alignment or macro of your own")
        };
        let Some(word) = self.command_word(at) else {
            return match next.kind {
                Kind::Open | Kind::Close | Kind::OpenSquare | Kind::CloseSquare => Ok((None, 2)),
                Kind::Name => Ok((Some(backslash), 1)),
                _ => Err(unknown()),
            };
        };
        Ok(
            match (
                command(word),
                ascii::greek_letter(
                    word.trim_start_matches("var").trim_end_matches(|c: char| !c.is_ascii_alphabetic()),
                ),
            ) {
                (Some(Command::Sign(Kind::LatexSpace) | Command::Sizing), _) => (None, 2),
                (Some(Command::Sign(kind)), _) => (Some(Token::new(kind, span)), 2),
                (Some(Command::Font), _)
                    if self.kind(at + 3) == Some(Kind::Name) && self.text(at + 4) == "}" =>
                {
                    (Some(Token { is_whole: true, ..self.tokens[at + 3] }), 5)
                }
                (Some(Command::Font), _) => (None, 2),
                (None, Some(letter)) if letter != 'λ' => {
                    let scripts = word.trim_start_matches(|c: char| c.is_ascii_alphabetic());
                    (Some(Token::word(&format!("{letter}{scripts}"), span, symbols)), 2)
                }
                (None, _) if self.reads_as_binder(at) => (Some(backslash), 1),
                (None, _) => return Err(unknown()),
            },
        )
    }

    /// Takes `_{12}` and primes into the name that ends before `at`. Gives where it then ends.
    fn with_scripts(&self, mut name: Token, mut at: usize, symbols: &mut Symbols) -> (Token, usize) {
        let mut text = symbols.text(name.symbol).to_string();
        while self.tokens.get(at).is_some_and(|next| self.tokens[at - 1].touches(next)) {
            let (added, length): (&str, usize) = match [0, 1, 2, 3, 4].map(|ahead| self.text(at + ahead)) {
                ["{", script, "}", ..] if text.ends_with('_') && self.kind(at + 1) == Some(Kind::Name) => {
                    (script, 3)
                }
                ["^", "\\", "prime", ..] => ("'", 3),
                ["^", "{", "\\", "prime", "}"] => ("'", 5),
                [more, ..] if more.starts_with(['_', '\'']) => (more, 1),
                _ => break,
            };
            text += added;
            at += length;
            name.span = name.span.to(self.tokens[at - 1].span);
        }
        (Token { symbol: symbols.intern(&text), ..name }, at)
    }
}
