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
    /// The machine, or the other term, that the stepper shows in lock step.
    pub(crate) beside: Option<Located>,
    /// Every letter is a name of its own.
    pub(crate) letters: Option<Located>,
    /// `beta` offers η too.
    pub(crate) eta: Option<Located>,
    /// The lines that a later one of the same kind has replaced.
    pub(crate) replaced: Vec<Located>,
}

impl Directives {
    pub(crate) fn read(source: &Source) -> Result<Self, Diagnostic> {
        let mut directives = Self::default();
        let mut rest = source.text();
        loop {
            // What looks like an open comment may be a term in the file's language, whose own parser decides.
            let Ok(after_comments) = skip_comments(source, rest) else { return Ok(directives) };
            rest = after_comments;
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
        let slots = [
            (":machine", &mut self.machine, Some("oam")),
            (":strategy", &mut self.strategy, Some("cbn")),
            (":depth", &mut self.depth, Some("1")),
            (":rules", &mut self.rules, Some("my.rules")),
            (":compare", &mut self.compare, Some("oam, dgoim:cbv")),
            (":beside", &mut self.beside, Some("kam")),
            (":letters", &mut self.letters, None),
            (":eta", &mut self.eta, None),
        ];
        let known = slots.each_ref().map(|(name, ..)| *name);
        let Some((_, slot, example)) = slots.into_iter().find(|(name, ..)| *name == word) else {
            return Err(Diagnostic::error(source, source.span_of(word), unknown("directive", word, &known)));
        };
        let value = value.trim_start();
        let span = match (example, value) {
            (Some(example), "") => {
                return Err(Diagnostic::error(
                    source,
                    source.span_of(value),
                    format!("`{word}` needs a value"),
                )
                .label(format!("as in `{word} {example}`")));
            }
            (Some(_), _) => source.span_of(value),
            (None, "") => source.span_of(word),
            (None, _) => {
                return Err(Diagnostic::error(
                    source,
                    source.span_of(value),
                    format!("`{word}` takes no value"),
                ));
            }
        };
        let earlier = slot.replace(Located { value: value.to_owned(), span });
        self.replaced.extend(earlier.filter(|earlier| earlier.value != value));
        Ok(())
    }
}
