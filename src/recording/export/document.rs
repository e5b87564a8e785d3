//! What surrounds the LaTeX of a trace or a handout.

use std::io::{self, Write};

use crate::app::Exploration;
use crate::history::History;
use crate::machine::Ending;
use crate::syntax::text::counted;
use crate::view::latex;

const PREAMBLE: &str = r"\documentclass[fleqn]{article}
\usepackage{amsmath,amssymb}
\usepackage[margin=2cm]{geometry}
";

pub(super) struct Document {
    title: String,
    machine: String,
    /// It is for `\input`, so it has neither a preamble nor a heading.
    is_fragment: bool,
}

impl Document {
    /// `untitled` is the heading for a term that has neither a comment nor a file.
    pub(super) fn new(exploration: &Exploration, untitled: &str, is_fragment: bool) -> Self {
        let title = super::title(exploration).unwrap_or_else(|| untitled.to_owned());
        let machine =
            match exploration.setup.settings.strategy.as_deref().filter(|_| exploration.only_reduces()) {
                Some("full") => "Any redex may be contracted".to_owned(),
                Some(strategy) => format!("Strategy: {strategy}"),
                None => exploration.setup.title(),
            };
        Self { title, machine, is_fragment }
    }

    /// `macros` are written with `\newcommand`. A fragment gives way to those of the paper that it is put in.
    pub(super) fn open(&self, macros: &str, out: &mut dyn Write) -> io::Result<()> {
        if self.is_fragment {
            writeln!(
                out,
                "% This needs amsmath and amssymb. Define any of these macros first to restyle it."
            )?;
            return writeln!(out, "\\begingroup\n{}", macros.replace("\\newcommand", "\\providecommand"));
        }
        writeln!(out, "{PREAMBLE}\n{macros}\n\\begin{{document}}")?;
        writeln!(
            out,
            "\\section*{{{}}}\n\\noindent\\textsf{{{}}}\n",
            latex::text(&self.title),
            latex::text(&self.machine)
        )
    }

    pub(super) fn close(&self, history: &History, out: &mut dyn Write) -> io::Result<()> {
        match self.is_fragment {
            true => writeln!(out, "\\endgroup"),
            false => {
                writeln!(out, "\n\\medskip\\noindent {}\n\\end{{document}}", latex::text(&summary(history)))
            }
        }
    }
}

/// How far the run has come, in a sentence.
pub(super) fn summary(history: &History) -> String {
    let (machine, counts) = (&history.now().machine, &history.now().counts);
    let reached = match machine.moves(1).is_empty().then(|| machine.ending()) {
        Some(Ending::Done(words) | Ending::Stuck(words)) => words,
        None => "the run goes on".to_owned(),
    };
    let reductions = counts.reductions(machine.rules());
    let steps = if reductions == counts.steps && reductions > 0 {
        String::new()
    } else {
        format!("{} and ", counted(counts.steps, "step"))
    };
    format!("After {steps}{}: {reached}.", counted(reductions, "reduction"))
}
