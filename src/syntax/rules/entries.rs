//! Cuts a rule file into entries, each with the comment that describes it, and reads their words.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{not, recognize};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::syntax::text::{printable, quoted};
use crate::syntax::words::{after_block_comment, is_name_char, name, stray};
use crate::syntax::{Diagnostic, Source, Span};

/// In bytes. A description is drawn at every key press.
const LONGEST_DESCRIPTION: usize = 400;

/// An entry starts in column 1 and runs on while lines are indented.
pub(super) struct Entry {
    /// With spaces in place of comments, so that positions agree with the source's.
    text: String,
    start: usize,
    /// The comments inside or after it, or else those just above it.
    pub(super) description: String,
}

pub(super) fn split(source: &Source) -> Result<Vec<Entry>, Diagnostic> {
    let mut entries: Vec<Entry> = Vec::new();
    let (mut above, mut beside): (Vec<&str>, Vec<&str>) = (Vec::new(), Vec::new());
    let mut rest = source.text();
    while let Some(first) = rest.chars().next() {
        let span = source.span_of(rest);
        let length = if first.is_whitespace() {
            let blank = &rest[..rest.len() - rest.trim_start().len()];
            if blank.matches('\n').nth(1).is_some() {
                above.clear();
            }
            blank.len()
        } else if rest.starts_with("{-") {
            let unending =
                || Diagnostic::error(source, source.span_of(&rest[..2]), "this comment never ends");
            rest.len() - after_block_comment(rest).ok_or_else(unending)?.len()
        } else if mode_marker(rest).is_ok() {
            "--".len()
        } else if let Ok((after, comment)) = line_comment(rest) {
            let is_above = source.starts_line(span) || entries.is_empty();
            if is_above { &mut above } else { &mut beside }.push(comment.trim());
            rest.len() - after.len()
        } else {
            if source.starts_line(span) || entries.is_empty() {
                describe(entries.last_mut(), &mut beside);
                entries.push(Entry {
                    text: String::new(),
                    start: span.start as usize,
                    description: String::new(),
                });
                describe(entries.last_mut(), &mut above);
            }
            let kept = alt((recognize(string), tag("-->"))).parse(rest);
            let kept = kept.map_or(&rest[..first.len_utf8()], |(_, kept)| kept);
            if let Some(entry) = entries.last_mut() {
                let gap = span.start as usize - entry.start - entry.text.len();
                entry.text.extend(std::iter::repeat_n(' ', gap));
                entry.text.push_str(kept);
            }
            kept.len()
        };
        rest = &rest[length..];
    }
    describe(entries.last_mut(), &mut beside);
    Ok(entries)
}

fn describe(entry: Option<&mut Entry>, comments: &mut Vec<&str>) {
    if let Some(entry) = entry.filter(|_| !comments.is_empty()) {
        let description = comments.join(" ");
        entry.description = printable(&description[..description.floor_char_boundary(LONGEST_DESCRIPTION)]);
    }
    comments.clear();
}

/// The `--` of `t --app(E)`, which is only decoration.
fn mode_marker(input: &str) -> IResult<&str, &str> {
    delimited(tag("--"), name, char('(')).parse(input)
}

fn line_comment(input: &str) -> IResult<&str, &str> {
    preceded((not(tag("-->")), alt((tag("--"), tag("#")))), take_till(|c| c == '\n')).parse(input)
}

fn string(input: &str) -> IResult<&str, &str> {
    delimited(one_of("\"“"), take_till(|c| matches!(c, '"' | '“' | '”' | '\n')), one_of("\"”")).parse(input)
}

/// A position in an entry.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) source: &'a Source,
    pub(super) entry: &'a Entry,
    pub(super) rest: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Source, entry: &'a Entry) -> Self {
        Self { source, entry, rest: &entry.text }
    }

    /// The place in the source of a slice of the entry.
    pub(super) fn span_of(&self, piece: &str) -> Span {
        let start = self.entry.start + (piece.as_ptr() as usize - self.entry.text.as_ptr() as usize);
        Span::new(start, start + piece.len())
    }

    fn take(&mut self, mut parser: impl FnMut(&'a str) -> IResult<&'a str, &'a str>) -> Option<Word<'a>> {
        let (rest, text) = parser(self.rest).ok()?;
        self.rest = rest.trim_start();
        Some(Word { text, span: self.span_of(text) })
    }

    pub(super) fn name(&mut self) -> Option<Word<'a>> {
        self.take(name)
    }

    /// The name of a calculus, rule or strategy, which may also hold `λ` and hyphens.
    pub(super) fn title(&mut self) -> Option<Word<'a>> {
        let is_letter = |c: char| is_name_char(c) || c == 'λ';
        let allowed = |c: char| is_letter(c) || c == '-';
        self.rest.starts_with(is_letter).then(|| self.take(|input| take_while1(allowed).parse(input)))?
    }

    pub(super) fn string(&mut self) -> Option<Word<'a>> {
        self.take(string)
    }

    pub(super) fn sign(&mut self, sign: &'static str) -> bool {
        self.take(|input| tag(sign).parse(input)).is_some()
    }

    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        name(self.rest).is_ok_and(|(_, word)| word == keyword) && self.name().is_some()
    }

    pub(super) fn end(&self, expected: &str) -> Result<(), Diagnostic> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected(expected)) }
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span, message)
    }

    pub(super) fn expected(&self, expected: &str) -> Diagnostic {
        let error = match name(self.rest) {
            _ if self.rest.is_empty() => self.error(self.span_of(self.rest), "this ends too soon"),
            Ok((_, word)) => self.error(self.span_of(word), format!("unexpected {}", quoted(word))),
            Err(_) => stray(self.source, self.source.slice(self.span_of(self.rest))),
        };
        error.label(format!("expected {expected}"))
    }
}
