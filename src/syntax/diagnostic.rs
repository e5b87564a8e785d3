//! Errors and warnings that point into a source.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::text::{grouped, printable, quoted};
use super::{Source, Span};

/// Nodes are numbered in 32 bits, whatever `--max-size` says.
pub(super) const MOST_NODES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
    /// How something was read, which is very likely what was meant.
    Note,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// Boxed, so that a `Result` which carries one stays small.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    /// None for a warning about an option.
    source: Option<Source>,
    span: Span,
    message: String,
    label: String,
    related: Option<(Span, String)>,
    hint: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(source: &Source, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(source), span, message.into())
    }

    pub(crate) fn warning(source: &Source, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(source), span, message.into())
    }

    pub(crate) fn note(source: &Source, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, Some(source), span, message.into())
    }

    /// A warning about something that stands in no file.
    pub(crate) fn unplaced_warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, None, Span::default(), message.into())
    }

    fn new(severity: Severity, source: Option<&Source>, span: Span, message: String) -> Self {
        let (source, label) = (source.cloned(), String::new());
        Self(Box::new(Details { severity, source, span, message, label, related: None, hint: None }))
    }

    /// The warning for a second definition of a name.
    pub(super) fn defined_twice(source: &Source, first: Span, second: Span) -> Self {
        Self::warning(source, second, format!("{} is defined twice", quoted(source.slice(second))))
            .label("from here on it means this")
            .related(first, "its first definition")
            .hint("give one of them another name")
    }

    /// The error for a file without a term.
    pub(crate) fn no_term(source: &Source, has_definitions: bool) -> Self {
        let end = source.span_of(source.text().trim_end()).after();
        match has_definitions {
            true => Self::error(source, end, "there are only definitions here, and no term to run")
                .hint("add a line that uses them, starting in column 1"),
            false => Self::error(source, end, "the input is empty: there is no term to run"),
        }
    }

    /// An error if the term at `span` has more than `max_size` nodes once definitions are expanded.
    pub(crate) fn check_size(source: &Source, span: Span, size: u64, max_size: u64) -> Result<(), Self> {
        let most = max_size.min(MOST_NODES);
        let too_large =
            || Self::error(source, span, format!("this term expands past {} nodes", grouped(most)));
        if size > most { Err(too_large().hint("--max-size sets this limit")) } else { Ok(()) }
    }

    /// Words beside the caret.
    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.0.label = label.into();
        self
    }

    /// A second place, such as the bracket that was left open.
    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.related = Some((span, label.into()));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub(crate) fn severity(&self) -> Severity {
        self.0.severity
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    pub(crate) fn related_span(&self) -> Option<Span> {
        self.0.related.as_ref().map(|(span, _)| *span)
    }

    /// Everything but the place and the quoted line, as one sentence for the stepper.
    pub(crate) fn summary(&self) -> String {
        let Details { message, label, hint, .. } = &*self.0;
        let label = if label.is_empty() { String::new() } else { format!(": {label}") };
        let hint = hint.as_ref().map_or_else(String::new, |hint| format!(" ({hint})"));
        printable(&format!("{message}{label}{hint}"))
    }

    /// The summary after its `file:line:column`.
    pub(crate) fn placed_summary(&self) -> String {
        match &self.0.source {
            Some(source) => format!("{}: {}", place(source, self.0.span), self.summary()),
            None => self.summary(),
        }
    }

    /// Quotes the line of `span`, or a window of it: a line can be megabytes long.
    fn quote(&self, out: &mut fmt::Formatter<'_>, span: Span, mark: &str, label: &str) -> fmt::Result {
        const CHARS_AROUND: usize = 36;
        let Some(source) = &self.0.source else { return Ok(()) };
        let (before, after) = source.text().split_at(span.start as usize);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let left = match before.char_indices().rev().nth(CHARS_AROUND + 12) {
            Some((cut, _)) => format!("...{}", &before[cut..]),
            None => before.to_owned(),
        };
        let cut = after.char_indices().nth(CHARS_AROUND).map_or(after.len(), |(cut, _)| cut);
        let more = if cut < after.len() { "..." } else { "" };
        let marked = printable(&after[..cut.min(span.range().len())]);
        let (left, right) = (printable(&left), printable(&after[..cut]));
        let line = source.locate(span).0.to_string();
        let gutter = " ".repeat(line.len());
        let caret = " ".repeat(left.width()) + &mark.repeat(marked.width().max(1));
        write!(out, "\n{gutter}--> {}", place(source, span))?;
        write!(out, "\n{}", format!("{line} | {left}{right}{more}").trim_end())?;
        write!(out, "\n{}", format!("{gutter} | {caret} {}", printable(label)).trim_end())
    }
}

fn place(source: &Source, span: Span) -> String {
    let (line, column) = source.locate(span);
    format!("{}:{line}:{column}", printable(source.name()))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.0.severity.name(), printable(&self.0.message))?;
        self.quote(out, self.0.span, "^", &self.0.label)?;
        if let Some((span, label)) = &self.0.related {
            self.quote(out, *span, "-", label)?;
        }
        match &self.0.hint {
            Some(hint) => write!(out, "\nhint: {}", printable(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}
