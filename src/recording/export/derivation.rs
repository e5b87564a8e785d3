//! The derivation that a reduction proves, as a tree of inference rules in LaTeX.

use std::io::Write;

use super::document::Document;
use super::{ExportError, Style, front};
use crate::app::{App, Proof};
use crate::syntax::Charset;
use crate::syntax::text::{counted, printable};
use crate::view::{Line, Notation, Viewport, latex};

/// More would not fit on a page.
const MOST_RULES: usize = 24;
const WIDTH: usize = 110;

const MACROS: &str = r"% A rule's name, its premise and its conclusion.
\newcommand{\inference}[3]{\dfrac{#2}{#3}\rlap{\ \footnotesize\textsf{#1}}}
% A mode, and its arguments.
\newcommand{\transition}[2]{\xrightarrow{#2}_{\mathsf{#1}}}
";

pub(super) fn write(app: &App, style: &Style, out: &mut dyn Write) -> Result<(), ExportError> {
    let mut exploration = front(app).clone();
    exploration.history.go_to(style.at_step.unwrap_or(exploration.history.step()));
    let proof = Proof::of(&mut exploration).map_err(ExportError::Impossible)?;
    let notation = Notation { charset: Charset::Unicode, ..app.notation };
    let notation = if style.is_unabridged { notation.unabridged() } else { notation };
    let mut renderer = exploration.renderer(notation, Viewport::new(notation.at_most(WIDTH), 1));
    let derivation =
        proof.derivation(MOST_RULES, &mut renderer).expect("a derived machine reduces by an axiom");
    let formula = |line: &Line| latex::formula(&printable(&line.text()), "\\;");
    let mut tree = String::new();
    for (at, line) in derivation.lines.iter().enumerate() {
        if derivation.omitted > 0 && at + 1 == derivation.lines.len() {
            let omitted = counted(derivation.omitted, "more rule");
            tree = format!("\\inference{{{omitted}}}{{{tree}}}\n  {{\\vdots}}");
        }
        let arrow =
            format!("\\transition{{{}}}{{{}}}", formula(&line.mode.clone().into()), formula(&line.arguments));
        tree = format!(
            "\\inference{{{}}}{{{tree}}}\n  {{{} {arrow} r}}",
            latex::text(&line.rule),
            formula(&line.term)
        );
    }
    let document = Document::new(&exploration, "A derivation", style.is_fragment);
    document.open(MACROS, out)?;
    let reduct = formula(&proof.reduct(renderer.viewport.width, &mut renderer));
    writeln!(out, "\\[\n{tree}\n\\]\nwhere $r = {reduct}$.")?;
    Ok(document.close(&exploration.history, out)?)
}
