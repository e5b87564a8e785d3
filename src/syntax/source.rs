//! A file's text, cleaned once so that no parser has to think about how it was saved.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::ascii;

pub(crate) const MAX_SOURCE_BYTES: usize = 16 << 20;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The empty span just after this one, where something is missing.
    pub(crate) fn after(self) -> Self {
        Self { start: self.end, end: self.end }
    }

    pub(crate) fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Named text with `\n` line ends, plain spaces and composed accents. Cheap to clone.
///
/// Bytes that could not be decoded stand as U+FFFD: harmless in a comment, and reported by
/// [`words::stray`](super::words::stray) anywhere else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    name: Rc<str>,
    text: Rc<str>,
    /// The indent that every line has. It counts as none, since web pages indent whole files.
    margin: usize,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Self {
        let text = clean(text);
        let indents = text.lines().filter_map(|line| line.find(|c| c != ' ' && c != '\t'));
        Self { name: name.into(), margin: indents.min().unwrap_or(0), text: text.into() }
    }

    /// The same text, in which items start only in column 1.
    pub(crate) fn without_margin(self) -> Self {
        Self { margin: 0, ..self }
    }

    /// A stretch of the text, with the margin taken off each line that starts in it.
    pub(crate) fn unindented(&self, range: Range<usize>) -> String {
        let starts_at_top = range.start == 0;
        let lines = self.text[range].split_inclusive('\n').enumerate().map(|(number, line)| {
            let indent = line.len() - line.trim_start_matches([' ', '\t']).len();
            if number > 0 || starts_at_top { &line[indent.min(self.margin)..] } else { line }
        });
        lines.collect()
    }

    /// Packed binary λ-calculus becomes the text of its bits.
    pub(crate) fn decode(name: &str, bytes: &[u8]) -> Self {
        if Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("blc8")) {
            let line =
                |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:08b}")).collect::<String>() + "\n";
            return Self::new(name, &bytes.chunks(8).map(line).collect::<String>());
        }
        // A byte-order mark, if there is one, overrides the guess.
        Self::new(name, &guess_encoding(bytes).decode(bytes).0)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The span of `piece`, which must be a slice of this text (as nom hands back).
    pub(crate) fn span_of(&self, piece: &str) -> Span {
        let start = piece.as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(start, start + piece.len())
    }

    /// The name that is written at `span`.
    pub(crate) fn name_at(&self, span: Span) -> Cow<'_, str> {
        ascii::unescaped(self.slice(span))
    }

    /// In lower case.
    pub(crate) fn extension(&self) -> Option<String> {
        self.name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase())
    }

    pub(crate) fn starts_line(&self, span: Span) -> bool {
        let before = &self.text.as_bytes()[..span.start as usize];
        let indent = before.iter().rev().take(self.margin).take_while(|byte| b" \t".contains(byte)).count();
        before[..before.len() - indent].last().is_none_or(|&byte| byte == b'\n')
    }

    /// Line and column of a span's start, both from 1; columns count characters.
    pub(crate) fn locate(&self, span: Span) -> (usize, usize) {
        let before = &self.text[..span.start as usize];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

/// UTF-16 without a mark gives itself away by a zero in every other byte.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even.max(odd) * 8 > sample.len() {
        true if odd > even => UTF_16LE,
        true => UTF_16BE,
        false => UTF_8,
    }
}

fn clean(text: &str) -> String {
    // DOS editors end a file with Ctrl-Z.
    let text = text.strip_suffix('\x1a').unwrap_or(text);
    let text: Cow<str> = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").into()
    } else {
        text.into()
    };
    let mut plain = String::with_capacity(text.len());
    let mut is_after_invisible = false;
    for c in text.chars() {
        let c = match c {
            '\r' | '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            '\t' => '\t',
            '’' => '\'',
            // A soft hyphen or a word joiner stands inside a word, and does not part it.
            '\u{ad}' | '\u{2060}' => continue,
            c if is_invisible(c) => {
                is_after_invisible = true;
                continue;
            }
            c if c.is_whitespace() => ' ',
            c => c,
        };
        // An invisible character parts two names, but must not indent a line or break up a sign.
        if std::mem::take(&mut is_after_invisible)
            && c.is_alphanumeric()
            && plain.ends_with(|last: char| last.is_alphanumeric() || last == '\'')
        {
            plain.push(' ');
        }
        plain.push(c);
    }
    if plain.is_ascii() || is_nfc(&plain) { plain } else { plain.nfc().collect() }
}

/// Zero-width spaces, marks of direction, and the invisible operators of typeset mathematics.
fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2061}'..='\u{206f}' | '\u{feff}'
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "é' = λx. x\né' y";

    #[test]
    fn every_way_of_saving_reads_as_the_clean_text() {
        let little: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved: [Vec<u8>; 9] = [
            [b"\xef\xbb\xbf", CLEAN.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            CLEAN.replace('\n', "\r\n").into(),
            CLEAN.replace('\n', "\r").into(),
            CLEAN.replace(' ', "\u{a0}").replace('\'', "’").into(),
            CLEAN.replace('é', "e\u{301}").into(),
        ];
        for bytes in saved {
            assert_eq!(Source::decode("file", &bytes).text(), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn columns_count_characters() {
        let source = Source::new("file", "a\nλλ b");
        assert_eq!(source.locate(source.span_of(&source.text()[7..])), (2, 4));
    }
}
