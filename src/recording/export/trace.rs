//! The current branch as a trace: one rule and configuration for each step, as text or LaTeX.

use std::io::{self, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::document::{self, Document};
use super::{Format, Style};
use crate::analysis::lockstep::Beside;
use crate::app::Exploration;
use crate::history::{History, Trigger};
use crate::machine::{Rule, RuleKind};
use crate::syntax::Charset;
use crate::syntax::lambda::Dictionary;
use crate::syntax::text::{grouped, printable};
use crate::view::{FocusFolding, Line, Notation, PaneId, TermRenderer, Viewport, latex};

/// In cells. What does not fit in this is left out, as on screen.
const WIDEST_STATE: usize = 600;

/// Each step is a paragraph, so that the trace breaks over lines and pages by itself.
const MACROS: &str = r"\newcommand{\rulename}[1]{\textsf{#1}}
\newcommand{\gap}{\allowbreak\ }   % a space in a formula
% A step: its number, its rule, and the state after it. A long name pushes the state aside.
\newcommand{\step}[3]{\par\smallskip\noindent\hangindent=\dimexpr\rulecolumn+5em\relax
  \makebox[3em][r]{\footnotesize#1}\quad\sbox0{\rulename{#2}}%
  \ifdim\wd0<\rulecolumn\makebox[\rulecolumn][l]{\usebox0}\else\usebox0\fi\quad$#3$\par}
";

pub(super) struct Trace {
    history: History,
    beside: Option<Beside>,
    last_step: u64,
    dictionary: Option<Rc<Dictionary>>,
    title: String,
    document: Document,
    notation: Notation,
    style: Style,
    is_started: bool,
}

impl Trace {
    pub(super) fn new(exploration: &Exploration, notation: Notation, style: Style) -> Self {
        let (history, setup) = (exploration.history.clone(), &exploration.setup);
        let notation = if style.format == Format::Latex {
            Notation { charset: Charset::Unicode, ..notation }
        } else {
            notation
        };
        let notation = if style.is_unabridged { notation.unabridged() } else { notation };
        let title = printable(&format!("{} on {}", setup.source.name(), setup.title()));
        Self {
            last_step: style.at_step.unwrap_or(history.end()),
            history,
            dictionary: exploration.document.dictionary.clone(),
            beside: exploration.beside.clone(),
            title,
            document: Document::new(exploration, "A run, step by step", style.is_fragment),
            notation,
            style,
            is_started: false,
        }
    }

    pub(super) fn progress(&self) -> String {
        format!("step {} of {}", grouped(self.history.step()), grouped(self.last_step))
    }

    pub(super) fn resume(&mut self, out: &mut dyn Write, deadline: Instant) -> io::Result<bool> {
        if !std::mem::replace(&mut self.is_started, true) {
            self.history.go_to(self.style.from_step.unwrap_or(0));
            self.opening(out)?;
            self.row(out)?;
        }
        while self.history.step() < self.last_step {
            let (until, triggers): (u64, &[Trigger]) = match self.style.reductions_only {
                true => (self.last_step, &[Trigger::Reduction]),
                false => (self.history.step() + 1, &[]),
            };
            self.history.forward(until, triggers, 0, deadline);
            if triggers.iter().all(|trigger| trigger.fired(0, self.history.now())) {
                self.row(out)?;
                self.second_row(out)?;
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
        self.closing(out).map(|()| true)
    }

    fn opening(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.style.format {
            Format::Latex => {
                let rules = self.history.now().machine.rules();
                let letters = rules.iter().map(|rule| rule.shown.chars().count()).max().unwrap_or(0);
                // Six tenths of an em is a little more than most letters take.
                let column = format!("\\newcommand{{\\rulecolumn}}{{{}em}}", (letters * 6).div_ceil(10));
                self.document.open(&format!("{column}\n{MACROS}"), out)?;
                writeln!(out, "\\raggedright")
            }
            _ => writeln!(out, "{}\n", self.plain(self.title.clone().into())),
        }
    }

    fn row(&self, out: &mut dyn Write) -> io::Result<()> {
        let (machine, step) = (&self.history.now().machine, self.history.step());
        let rules = machine.rules();
        let rule: &str = self.history.now().counts.last.map_or("", |rule| &rules[rule.number()].shown);
        let mut renderer =
            TermRenderer::new(self.notation, Viewport::new(self.notation.at_most(WIDEST_STATE), 2))
                .with_dictionary(self.dictionary.clone());
        // A machine that performs no reductions never changes its term, so its state is shown instead.
        let state = match self.style.reductions_only
            && rules.iter().any(|rule| rule.kind == RuleKind::Reduction)
        {
            true => {
                renderer.focus_folding = FocusFolding::Always;
                renderer
                    .first_row(renderer.viewport.width, |renderer| machine.draw(PaneId::TERM, None, renderer))
            }
            false => machine.configuration(&mut renderer),
        };
        if self.style.format == Format::Latex {
            let state = latex::configuration(&printable(&state.text())).replace(latex::SPACE, "\\gap ");
            return writeln!(out, "\\step{{{step}}}{{{}}}{{{state}}}", latex::text(rule));
        }
        let width = |rule: &Rule| Line::plain(rule.shown.clone()).respelt(self.notation.charset).width();
        let gap = rules.iter().map(width).max().unwrap_or(0);
        let (digits, rule) = (self.last_step.to_string().len(), self.plain(rule.to_owned().into()));
        writeln!(out, "{step:>digits$}  {rule:gap$}  {}", self.plain(state))
    }

    /// After a reduction, and at the end: the state of the machine beside, and how the two compare.
    fn second_row(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let is_due = Trigger::Reduction.fired(0, self.history.now()) || self.history.step() == self.last_step;
        let Some(beside) = self.beside.as_mut().filter(|_| is_due) else { return Ok(()) };
        while beside.is_behind(&self.history) {
            beside.catch_up(&self.history, Instant::now() + Duration::from_secs(1));
        }
        let viewport = Viewport::new(self.notation.at_most(WIDEST_STATE), 2);
        let mut renderer =
            TermRenderer::new(self.notation, viewport).with_dictionary(self.dictionary.clone());
        let (name, standing) = (beside.title.clone(), beside.standing.clone());
        let state = standing.state.machine.configuration(&mut renderer);
        let words = format!("{} {}", standing.steps, standing.verdict);
        if self.style.format == Format::Latex {
            let state = latex::configuration(&printable(&state.text())).replace(latex::SPACE, "\\gap ");
            writeln!(out, "\\step{{}}{{{}}}{{{state}}}", latex::text(&name))?;
            return writeln!(out, "{{\\footnotesize\\itshape {}\\par}}", latex::text(&words));
        }
        writeln!(out, "    {}", self.plain(Line::plain(format!("{name}:  ")).then(state)))?;
        writeln!(out, "    {}", self.plain(words.into()))
    }

    fn closing(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.style.format {
            Format::Latex => self.document.close(&self.history, out),
            _ => writeln!(out, "\n{}", self.plain(document::summary(&self.history).into())),
        }
    }

    fn plain(&self, line: Line) -> String {
        printable(&line.respelt(self.notation.charset).text())
    }
}
