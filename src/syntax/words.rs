//! What every language here shares: comments, the letters of a name, and stray characters.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::{fail, recognize};
use nom::multi::many1_count;
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;
use unicode_width::UnicodeWidthChar;

use super::{Diagnostic, Source, Span, ascii};

/// Skips spaces, comments and `:directive` lines. `rest` is a tail of the source's text.
pub(crate) fn skip_blank<'a>(source: &Source, mut rest: &'a str) -> Result<&'a str, Diagnostic> {
    loop {
        rest = skip_comments(source, rest)?;
        match directive_line(source, rest) {
            Some(line) => rest = &rest[line.len()..],
            None => return Ok(rest),
        }
    }
}

/// Skips spaces and comments.
pub(crate) fn skip_comments<'a>(source: &Source, mut rest: &'a str) -> Result<&'a str, Diagnostic> {
    loop {
        rest = rest.trim_start();
        if !rest.starts_with(['-', '#', '{']) {
            return Ok(rest);
        } else if let Ok((after, _)) = line_comment(rest) {
            rest = after;
        } else if rest.starts_with("{-") {
            rest = after_block_comment(rest).ok_or_else(|| {
                Diagnostic::error(source, source.span_of(&rest[..2]), "this comment never ends")
                    .label("expected `-}` to close it")
            })?;
        } else {
            return Ok(rest);
        }
    }
}

/// The line at `rest`, if it is a directive: a colon in column 1 and then a letter.
pub(super) fn directive_line<'a>(source: &Source, rest: &'a str) -> Option<&'a str> {
    let word = rest.strip_prefix(':')?;
    let is_directive = word.starts_with(char::is_alphabetic) && source.starts_line(source.span_of(rest));
    is_directive.then(|| rest.lines().next().unwrap_or(rest))
}

fn line_comment(input: &str) -> IResult<&str, &str> {
    recognize((alt((tag("--"), tag("#"))), take_till(|c| c == '\n'))).parse(input)
}

/// Block comments nest, so that commented code can be commented out.
pub(super) fn after_block_comment(input: &str) -> Option<&str> {
    let bytes = input.as_bytes();
    let (mut depth, mut at): (usize, usize) = (1, 2);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"{-" => (depth, at) = (depth + 1, at + 2),
            b"-}" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(&input[at..])
}

/// λ, and its mathematical styles as they come out of a PDF.
pub(crate) fn is_lambda(c: char) -> bool {
    matches!(c, '\\' | 'λ' | '𝜆' | '𝛌' | '𝝀' | '𝝺' | '𝞴')
}

pub(crate) fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    let joins_letters = is_combining_mark(c) || matches!(c, '\u{200c}' | '\u{200d}');
    (c.is_alphanumeric() && !is_lambda(c)) || matches!(c, '′' | '″' | '‴') || joins_letters
}

/// A word without the digits, subscripts and primes at its end.
pub(crate) fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_numeric() || matches!(c, '\'' | '′' | '″' | '_'))
}

/// A letter may also be written as a character reference, as `--ascii` prints it.
pub(crate) fn name(input: &str) -> IResult<&str, &str> {
    recognize(many1_count(alt((take_while1(is_name_char), letter_reference)))).parse(input)
}

fn letter_reference(input: &str) -> IResult<&str, &str> {
    match ascii::reference(input).filter(|(c, _)| is_name_char(*c)) {
        Some((_, rest)) => Ok((rest, &input[..input.len() - rest.len()])),
        None => fail().parse(input),
    }
}

/// A name under `--letters`: one letter with its digits, primes and subscripts.
pub(crate) fn letter_name(input: &str) -> IResult<&str, &str> {
    let subscript = |c: char| matches!(c, 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
    let decoration =
        |c: char| is_name_char(c) && (!c.is_alphabetic() || subscript(c) || is_combining_mark(c));
    recognize((satisfy(is_name_char), take_while(decoration))).parse(input)
}

/// The error for the first character of `rest`, which no token starts with.
pub(crate) fn stray(source: &Source, rest: &str) -> Diagnostic {
    let c = rest.chars().next().unwrap_or(' ');
    let start = source.span_of(rest).start as usize;
    let span = Span::new(start, start + c.len_utf8().min(rest.len()));
    match c {
        '\u{fffd}' => {
            Diagnostic::error(source, span, "this byte is not UTF-8: the file has another encoding")
                .hint("save the file as UTF-8; outside comments, a legacy code page cannot be guessed")
        }
        '\0' => {
            Diagnostic::error(source, span, "a zero byte: this is not text in the UTF-8 or UTF-16 encoding")
        }
        c if c.is_control() => {
            Diagnostic::error(source, span, format!("unexpected control character U+{:04X}", c as u32))
        }
        c if c.width() == Some(0)
            || matches!(c, '\u{2800}' | '\u{e000}'..='\u{f8ff}' | '\u{fff0}'..='\u{ffff}') =>
        {
            Diagnostic::error(source, span, format!("unexpected invisible character U+{:04X}", c as u32))
        }
        c => Diagnostic::error(source, span, format!("unexpected character `{c}`")),
    }
}

/// For each token, whether it opens a binding that has an `in`. Each `in` belongs to the nearest
/// binding that has none yet; a `let` left over is a definition.
pub(super) fn bindings_with_an_in<T>(
    tokens: &[T],
    opens: fn(&T) -> bool,
    is_in: fn(&T) -> bool,
) -> Vec<bool> {
    let mut has_in: Vec<bool> = vec![false; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if opens(token) {
            open.push(at);
        } else if let Some(opening) = open.pop_if(|_| is_in(token)) {
            has_in[opening] = true;
        }
    }
    has_in
}
