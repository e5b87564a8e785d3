//! Editing a term. Errors and warnings show in place, and the text is kept even when the editor is closed.

use std::ops::Range;

use tui_input::{Input, InputRequest};

use super::{App, Dialog, Exploration, Intent, dialog};
use crate::analysis::lockstep::Beside;
use crate::analysis::{Setup, SetupError};
use crate::machine::catalogue;
use crate::syntax::{Diagnostic, MAX_SOURCE_BYTES, Severity, Source, Span};

/// Up to this many bytes, the source is checked at every key.
const CHECKED_AS_TYPED: usize = 20_000;
const TYPED: &str = "<term>";

pub(crate) struct Editor {
    pub(crate) input: Input,
    /// The machine, and the source around the text.
    pub(crate) setup: Setup,
    /// The part of the source that the text replaces.
    replaces: Span,
    pub(crate) is_new: bool,
    pub(crate) is_whole_file: bool,
    /// When the text has several terms.
    term_to_open: usize,
    pub(crate) problem: Option<Problem>,
}

pub(crate) struct Problem {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    /// Bytes of the text: the place itself, then any related one.
    pub(crate) places: Vec<Range<usize>>,
    /// Enter was refused for it. Until then the user may just not have finished typing.
    pub(crate) refused: bool,
}

impl Problem {
    fn plain(message: &str) -> Self {
        Self { severity: Severity::Error, message: message.to_owned(), places: Vec::new(), refused: false }
    }
}

struct Edited {
    /// With the text in its source.
    setup: Setup,
    /// The number of the term that the text starts with.
    term: usize,
    /// The first one about the text.
    warning: Option<Problem>,
}

impl Editor {
    fn new(mut setup: Setup, replaces: Span, draft: Option<String>, is_new: bool) -> Self {
        setup.reading = setup.reading.for_new_text();
        // The margin comes off, since what is typed has none.
        let old = &setup.source;
        let [before, term, after] =
            [0..replaces.start as usize, replaces.range(), replaces.range().end..old.text().len()]
                .map(|range| old.unindented(range));
        let replaces = Span::new(before.len(), before.len() + term.len());
        setup.source = Source::new(old.name(), &[&*before, &term, &after].concat());
        let mut editor = Self {
            input: Input::new(draft.unwrap_or(term)),
            setup,
            replaces,
            is_new,
            is_whole_file: false,
            term_to_open: 0,
            problem: None,
        };
        editor.check_if_quick();
        editor
    }

    /// The source with `text` in place of a part of it, and the number of the term that this gives.
    pub(super) fn replacing(setup: Setup, replaces: Span, text: String) -> Option<(Setup, usize)> {
        Self::new(setup, replaces, Some(text), false).edited().ok().map(|edited| (edited.setup, edited.term))
    }

    /// Whether the text is definitions that only lack a term after them.
    fn awaits_term(&self) -> bool {
        let text = self.input.value();
        text.contains('=') && !text.ends_with('\n') && self.with_text(&format!("{text}\nz")).is_ok()
    }

    /// The letters of the line that has the letter at this position.
    fn line_at(&self, position: usize) -> Range<usize> {
        let breaks = || self.input.value().chars().enumerate().filter(|(_, c)| *c == '\n').map(|(at, _)| at);
        let start = breaks().take_while(|&at| at < position).last().map_or(0, |at| at + 1);
        start..breaks().find(|&at| at >= position).unwrap_or_else(|| self.input.value().chars().count())
    }

    /// Keeps the column as far as the other line allows.
    fn move_by_line(&mut self, is_up: bool) {
        let (cursor, length) = (self.input.cursor(), self.input.value().chars().count());
        let line = self.line_at(cursor);
        let within = if is_up { line.start.checked_sub(1) } else { Some(line.end + 1) };
        if let Some(other) = within.filter(|&at| at <= length).map(|at| self.line_at(at)) {
            self.input.handle(InputRequest::SetCursor((other.start + cursor - line.start).min(other.end)));
        }
    }

    pub(super) fn handle(&mut self, request: InputRequest) {
        let request = match request {
            InputRequest::GoToStart => InputRequest::SetCursor(self.line_at(self.input.cursor()).start),
            InputRequest::GoToEnd => InputRequest::SetCursor(self.line_at(self.input.cursor()).end),
            other => other,
        };
        if self.input.handle(request).is_some_and(|changed| changed.value) {
            self.check_if_quick();
        }
    }

    /// A block of lines loses the indent that they all have.
    pub(super) fn insert(&mut self, text: &str) {
        let pasted = Source::new("", text);
        let is_block = text.trim().contains('\n');
        dialog::insert(
            &mut self.input,
            &if is_block { pasted.unindented(0..pasted.text().len()) } else { text.to_owned() },
        );
        self.check_if_quick();
    }

    fn check_if_quick(&mut self) {
        let text = self.input.value();
        // A long numeral is short to write and long to build.
        let has_long_number = text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 4);
        let is_quick = text.len() + self.setup.source.text().len() <= CHECKED_AS_TYPED && !has_long_number;
        let checked = (is_quick && !text.trim().is_empty()).then(|| self.edited());
        self.problem = match checked {
            Some(Err(_)) if self.awaits_term() => {
                Some(Problem::plain("Enter starts a new line, for the term to run."))
            }
            checked => checked.and_then(|checked| checked.map_or_else(Some, |edited| edited.warning)),
        };
    }

    fn edited(&self) -> Result<Edited, Problem> {
        self.with_text(self.input.value())
    }

    fn with_text(&self, text: &str) -> Result<Edited, Problem> {
        let (old, text) = (&self.setup.source, text.trim_start());
        let start = self.replaces.start as usize;
        let whole = [&old.text()[..start], text, &old.text()[self.replaces.range().end..]].concat();
        let plain = Problem::plain;
        if whole.len() > MAX_SOURCE_BYTES {
            return Err(plain(&format!(
                "the source is larger than the limit of {} MiB",
                MAX_SOURCE_BYTES >> 20
            )));
        }
        let setup = Setup { source: Source::new(old.name(), &whole), ..self.setup.clone() };
        let document = setup.read().map_err(|error| self.problem_of(&error))?;
        let typed = start..start + text.len();
        let term = document.items.iter().position(|item| typed.contains(&(item.span.start as usize)));
        let warning =
            document.warnings.iter().find(|warning| typed.contains(&(warning.span().start as usize)));
        let term = term.map(|first| first.max(self.term_to_open).min(document.items.len() - 1));
        let term = term.ok_or_else(|| plain("there is no term here to run"))?;
        Ok(Edited { setup, term, warning: warning.map(|warning| self.problem_of(warning)) })
    }

    fn problem_of(&self, error: &Diagnostic) -> Problem {
        let text = self.input.value();
        let indent = text.len() - text.trim_start().len();
        let inside =
            |at: u32| text.floor_char_boundary(at.saturating_sub(self.replaces.start) as usize + indent);
        let spans = std::iter::once(error.span())
            .chain(error.related_span().filter(|span| span.start >= self.replaces.start));
        let places = spans.map(|span| inside(span.start)..inside(span.end)).collect();
        Problem { severity: error.severity(), message: error.summary(), places, refused: false }
    }
}

impl App {
    pub(super) fn edit_term(&mut self) -> Result<(), String> {
        let exploration = self.exploring()?;
        let (setup, span) = (exploration.setup.clone(), exploration.span());
        let editor = Editor::new(setup, span, exploration.draft.take(), false);
        self.dialog = Some(Dialog::Editor(Box::new(editor)));
        Ok(())
    }

    pub(super) fn edit_file(&mut self) -> Result<(), String> {
        let exploration = self.exploring()?;
        let (setup, whole) =
            (exploration.setup.clone(), Span::new(0, exploration.setup.source.text().trim_end().len()));
        let editor = Editor::new(setup, whole, exploration.file_draft.take(), false);
        let editor = Editor { is_whole_file: true, term_to_open: exploration.term, ..editor };
        self.dialog = Some(Dialog::Editor(Box::new(editor)));
        Ok(())
    }

    /// For the machine in front, or the one asked for at the start, if it has `usual`'s language.
    pub(super) fn write_new_term(&mut self, usual: &str) -> Result<(), String> {
        let usual = catalogue::find(usual)?;
        let setup = self.blank_setup().map_err(|error| error.summary())?;
        let is_first = self.explorations.is_empty() && usual.language() == "lambda";
        let fits = is_first || setup.spec.language() == usual.language();
        self.write_on(if fits { setup } else { Setup { beside: None, ..setup.on_machine(usual) } });
        Ok(())
    }

    pub(super) fn write_pasted_term(&mut self, text: &str) -> Result<(), String> {
        self.write_on(self.blank_setup().map_err(|error| error.summary())?);
        if let Some(Dialog::Editor(editor)) = &mut self.dialog {
            editor.insert(text);
        }
        Ok(())
    }

    fn blank_setup(&self) -> Result<Setup, SetupError> {
        let source = Source::new(TYPED, "");
        match self.exploration() {
            Some(Exploration { setup, .. }) => {
                let beside = setup.beside.clone().filter(|wanted| Beside::term_in(wanted).is_none());
                Ok(Setup { source, beside, ..setup.clone() })
            }
            None => Setup::resolve(source, &self.request, |_| Err(String::new())),
        }
    }

    fn write_on(&mut self, setup: Setup) {
        let editor = Editor::new(setup, Span::default(), Some(std::mem::take(&mut self.draft)), true);
        self.dialog = Some(Dialog::Editor(Box::new(editor)));
    }

    pub(super) fn in_editor(&mut self, mut editor: Box<Editor>, intent: Intent) -> Result<(), String> {
        match intent {
            Intent::Dismiss => {
                let text = editor.input.value().to_owned();
                match editor.is_new {
                    true => self.draft = text,
                    false if editor.is_whole_file => self.exploring()?.file_draft = Some(text),
                    false => self.exploring()?.draft = Some(text).filter(|text| !text.trim().is_empty()),
                }
                return Ok(());
            }
            Intent::Accept => match editor.edited() {
                Ok(Edited { setup, term, .. }) => {
                    return self.open(&setup, term).map_err(|error| error.summary());
                }
                Err(_) if editor.awaits_term() => {
                    editor.input.handle(InputRequest::GoToEnd);
                    editor.insert("\n");
                }
                Err(problem) => editor.problem = Some(Problem { refused: true, ..problem }),
            },
            Intent::NewLine => editor.insert("\n"),
            Intent::Up | Intent::Down => editor.move_by_line(intent == Intent::Up),
            Intent::Clear => editor.handle(InputRequest::DeleteLine),
            _ => {}
        }
        self.dialog = Some(Dialog::Editor(editor));
        Ok(())
    }
}
