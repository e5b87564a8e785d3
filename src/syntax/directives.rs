//! The lines of a term file that set its defaults, such as `:machine oam`.
//!
//! They are read before anything else, because they decide which parser reads the rest.

use super::text::unknown;
use super::words::{directive_line, skip_comments};
use super::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Located {
    pub(crate) value: String,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Directives {
    pub(crate) machine: Option<Located>,
    pub(crate) strategy: Option<Located>,
    pub(crate) depth: Option<Located>,
    /// A rule file, relative to the term file.
    pub(crate) rules: Option<Located>,
    /// The machines to compare.
    pub(crate) compare: Option<Located>,
}

impl Directives {
    pub(crate) fn read(source: &Source) -> Result<Self, Diagnostic> {
        let mut directives = Self::default();
        let mut rest = source.text();
        loop {
            rest = skip_comments(source, rest)?;
            let Some(first) = rest.chars().next() else { return Ok(directives) };
            let length = match directive_line(source, rest) {
                Some(line) => directives.take(source, line).map(|()| line.len())?,
                None => first.len_utf8(),
            };
            rest = &rest[length..];
        }
    }

    fn take(&mut self, source: &Source, line: &str) -> Result<(), Diagnostic> {
        let comment = [" --", "\t--", " #", "\t#"].iter().filter_map(|mark| line.find(mark)).min();
        let line = line[..comment.unwrap_or(line.len())].trim_end();
        let (word, value) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        let (slot, example) = match word {
            ":machine" => (&mut self.machine, "oam"),
            ":strategy" => (&mut self.strategy, "cbn"),
            ":depth" => (&mut self.depth, "1"),
            ":rules" => (&mut self.rules, "my.rules"),
            ":compare" => (&mut self.compare, "oam, dgoim:cbv"),
            _ => {
                let message =
                    unknown("directive", word, &[":machine", ":strategy", ":depth", ":rules", ":compare"]);
                return Err(Diagnostic::error(source, source.span_of(word), message));
            }
        };
        let value = value.trim_start();
        let span = source.span_of(value);
        if value.is_empty() {
            return Err(Diagnostic::error(source, span, format!("`{word}` needs a value"))
                .label(format!("as in `{word} {example}`")));
        }
        *slot = Some(Located { value: value.to_owned(), span });
        Ok(())
    }
}
