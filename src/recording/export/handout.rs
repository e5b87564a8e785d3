//! The reductions of the current branch as an aligned LaTeX sequence, with each redex underlined.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Instant;

use super::captions::CaptionMarks;
use super::document::Document;
use super::{Style, front, sequence};
use crate::app::App;
use crate::history::{History, Pause};
use crate::machine::{Answer, Move};
use crate::syntax::Charset;
use crate::syntax::lambda::{Dictionary, Term};
use crate::syntax::text::printable;
use crate::view::{FocusFolding, Line, Marks, Notation, PaneId, Role, Span, TermRenderer, Viewport, latex};

const MACROS: &str = r"\newcommand{\redex}[1]{\underline{#1}}                 % the part that is contracted next
\newcommand{\defined}[1]{\textup{#1}}                  % a name that stands for its definition
\newcommand{\keyword}[1]{\textup{\textbf{#1}}}         % a word of the language
\newcommand{\reduces}[1]{\rightarrow_{#1}}             % one step
\newcommand{\reducesmany}[1]{\twoheadrightarrow_{#1}}  % several at once, on a machine that shares
\newcommand{\narration}[1]{\intertext{\emph{#1}}}      % a caption
";

/// In cells. What does not fit in this is left out, as on screen.
const WIDEST_TERM: usize = 600;
/// A display cannot break its own lines. About so many characters fit across a paper's column of text.
const LINE_WIDTH: usize = 68;
/// TeX holds a whole display in memory, so a long sequence is several.
const MOST_LINES: usize = 150;
const LARGEST_READ_BACK: u64 = 20_000;

pub(super) struct Handout {
    history: History,
    steps: RangeInclusive<u64>,
    dictionary: Option<Rc<Dictionary>>,
    notation: Notation,
    document: Document,
    captions: CaptionMarks,
    caption: String,
    /// The sign that leads to the next term; `None` until the document is opened.
    arrow: Option<String>,
    /// In the display that is open.
    lines: usize,
}

impl Handout {
    pub(super) fn new(app: &App, steps: RangeInclusive<u64>, captions: CaptionMarks, style: &Style) -> Self {
        let exploration = front(app);
        let notation = Notation { charset: Charset::Unicode, ..app.notation };
        Self {
            history: exploration.history.clone(),
            steps,
            dictionary: exploration.document.dictionary.clone(),
            notation: if style.is_unabridged { notation.unabridged() } else { notation },
            document: Document::new(exploration, "A reduction sequence", style.is_fragment),
            captions: if style.is_clean { captions } else { CaptionMarks::default() },
            caption: String::new(),
            arrow: None,
            lines: 0,
        }
    }

    pub(super) fn progress(&self) -> (u64, u64) {
        (self.history.step(), *self.steps.end())
    }

    pub(super) fn resume(&mut self, out: &mut dyn Write, deadline: Instant) -> io::Result<bool> {
        if self.arrow.is_none() {
            self.history.go_to(*self.steps.start());
            self.document.open(MACROS, out)?;
            writeln!(out, "\\allowdisplaybreaks")?;
            self.arrow = Some(String::new());
        }
        while self.history.step() < *self.steps.end() {
            let machine = &*self.history.now().machine;
            let reduction = self.history.next_move().filter(|&next| machine.is_reduction(next));
            let redex = reduction.and_then(|next| Some((self.term()?, machine.redex_path(next)?)));
            if let Some(next) = reduction {
                let line = match &redex {
                    Some((term, path)) => self.read_back(term, path, Marks::PREVIEW),
                    None => self.as_on_screen(Some(next)),
                };
                self.row(line, out)?;
            }
            if self.history.forward(self.history.step() + 1, &[], 0, deadline) != Pause::Reached {
                break;
            }
            if reduction.is_some() {
                self.arrow = Some(arrow(redex, self.term()).to_owned());
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
        let last = self.term().map(|term| self.read_back(&term, &[], Marks::empty()));
        self.row(last.unwrap_or_else(|| self.as_on_screen(None)), out)?;
        writeln!(out, "\n\\end{{align*}}")?;
        self.document.close(&self.history, out).map(|()| true)
    }

    fn term(&self) -> Option<Term> {
        match self.history.now().machine.term(LARGEST_READ_BACK)? {
            Ok(Answer::Lambda(term)) => Some(term),
            _ => None,
        }
    }

    fn renderer(&self) -> TermRenderer {
        let viewport = Viewport::new(self.notation.at_most(WIDEST_TERM), 2);
        TermRenderer::new(self.notation, viewport).with_dictionary(self.dictionary.clone())
    }

    fn read_back(&self, term: &Term, path: &[u8], marks: Marks) -> Line {
        without_marked_brackets(self.renderer().plain(term, path, marks, self.notation.at_most(WIDEST_TERM)))
    }

    /// For other calculi, and for terms too large to read back. What the move is about is marked as a preview.
    fn as_on_screen(&self, next: Option<Move>) -> Line {
        let mut renderer = self.renderer();
        renderer.focus_folding = FocusFolding::Always;
        let machine = &self.history.now().machine;
        let mut line = renderer
            .first_row(renderer.viewport.width, |renderer| machine.draw(PaneId::TERM, next, renderer));
        for span in &mut line.spans {
            let is_involved = span.marks.intersects(Marks::FOCUS | Marks::PREVIEW | Marks::PARTNER);
            span.marks = if is_involved && next.is_some() { Marks::PREVIEW } else { Marks::empty() };
        }
        line
    }

    fn row(&mut self, term: Line, out: &mut dyn Write) -> io::Result<()> {
        let caption = self.captions.at(&self.history, self.history.step()).to_owned();
        let mut narration = Some(&caption).filter(|caption| **caption != self.caption && !caption.is_empty());
        let mut lead = match self.arrow.as_deref().unwrap_or_default() {
            "" => "&".to_owned(),
            arrow => format!("{arrow} {{}}&"),
        };
        for line in term.wrapped(LINE_WIDTH, Charset::Unicode) {
            if self.lines == MOST_LINES {
                writeln!(out, "\n\\end{{align*}}")?;
                self.lines = 0;
            }
            writeln!(out, "{}", if self.lines == 0 { "\\begin{align*}" } else { " \\\\" })?;
            if let Some(caption) = narration.take() {
                writeln!(out, "  \\narration{{{}}}", latex::text(caption))?;
            }
            write!(out, "  {lead} {}", formula(&line))?;
            (lead, self.lines) = ("&\\quad".to_owned(), self.lines + 1);
        }
        self.caption = caption;
        Ok(())
    }
}

/// The brackets around a redex belong to the term around it.
fn without_marked_brackets(mut line: Line) -> Line {
    let mut marked: Vec<&mut Span> =
        line.spans.iter_mut().filter(|span| span.marks.contains(Marks::PREVIEW)).collect();
    let mut depth: i64 = 0;
    let closing = marked.iter().position(|span| {
        depth += span.text.matches('(').count() as i64 - span.text.matches(')').count() as i64;
        depth <= 0
    });
    if closing.is_some_and(|closing| closing + 1 == marked.len())
        && let [first, .., last] = &mut marked[..]
        && (&*first.text, &*last.text) == ("(", ")")
    {
        (first.marks, last.marks) = Default::default();
    }
    line
}

/// On a machine that shares, one reduction can be several steps of the calculus, or none.
fn arrow(redex: Option<(Term, Vec<u8>)>, after: Option<Term>) -> &'static str {
    let Some(((before, path), after)) = redex.zip(after) else { return "\\reduces{}" };
    match sequence::contracted(&before, &path).filter(|(_, reduct)| reduct.whole().is_same_as(after.whole()))
    {
        Some(("=e>", _)) => "\\reduces{\\eta}",
        Some(_) => "\\reduces{\\beta}",
        None if before.whole().is_same_as(after.whole()) => "=",
        None => "\\reducesmany{\\beta}",
    }
}

fn formula(line: &Line) -> String {
    let is_redex = |span: &Span| span.marks.contains(Marks::PREVIEW);
    let macro_of = |span: &Span| match span.role {
        Role::Defined if !span.text.bytes().all(|byte| byte.is_ascii_digit()) => Some("defined"),
        Role::Keyword if span.text.contains(|c: char| c.is_ascii_alphabetic()) => Some("keyword"),
        _ => None,
    };
    let mut whole = String::new();
    for part in line.spans.chunk_by(|one, next| is_redex(one) == is_redex(next)) {
        let mut spelt = String::new();
        for words in part.chunk_by(|one, next| macro_of(one).or(macro_of(next)).is_none()) {
            let text = printable(&words.iter().map(|span| &*span.text).collect::<String>());
            let next = match macro_of(&words[0]) {
                Some(name) => format!("\\{name}{{{}}}", latex::text(&text)),
                None => latex::formula(&text, "\\;"),
            };
            latex::push(&mut spelt, &next);
        }
        latex::push(&mut whole, &if is_redex(&part[0]) { format!("\\redex{{{spelt}}}") } else { spelt });
    }
    whole
}
