//! The pages of text: help, the notes on the term and the panes, and a derivation.

use ratatui::layout::Rect;

use super::canvas::{Canvas, inside};
use super::margins;
use crate::app::commands::COMMANDS;
use crate::app::keymap::{KEYMAP, SECTIONS};
use crate::app::{Exploration, Notes, Proof};
use crate::machine::Inference;
use crate::syntax::text::counted;
use crate::view::{Line, Role, Viewport};

pub(super) fn help(scroll: usize, frame: Rect, canvas: &mut Canvas) {
    const KEY_COLUMN: usize = 24;
    let mut lines: Vec<Line> = Vec::new();
    for (context, title) in SECTIONS {
        lines.push(Line::new(title, Role::Keyword));
        for binding in KEYMAP.iter().filter(|binding| binding.context == context) {
            lines.extend(entry(binding.label(usize::MAX), KEY_COLUMN, binding.help, frame, canvas));
        }
        lines.push(Line::default());
    }
    lines.push(Line::new("Commands", Role::Keyword));
    for command in COMMANDS {
        lines.extend(entry(
            format!(":{} {}", command.name, command.argument),
            KEY_COLUMN,
            command.help,
            frame,
            canvas,
        ));
    }
    page("Help", lines, scroll, frame, canvas);
}

pub(super) fn notes(exploration: &Exploration, scroll: usize, frame: Rect, canvas: &mut Canvas) {
    let (setup, area) = (&exploration.setup, inside(frame));
    let (panes, key) = (exploration.machine().panes(), exploration.machine().key());
    let strategy = setup.settings.strategy.as_deref();
    let titles = panes.iter().map(|pane| &*pane.title).chain([setup.spec.name()]).chain(strategy);
    let titles = titles.chain(key.iter().map(|(sign, _)| *sign));
    let column = titles.map(|title| canvas.width_of(&Line::plain(title.to_owned()))).max().unwrap_or(0);
    let Notes { title, body, written_for } = Notes::clone(&exploration.notes);
    let mut lines: Vec<Line> = Vec::new();
    for warning in exploration.warnings() {
        lines.extend(canvas.wrapped(margins::warning(warning.severity(), warning.placed_summary()), area));
        lines.push(Line::default());
    }
    if let Some(other) = written_for {
        let words =
            format!("The file's note is about {other}, so it is not shown here. m and s change back.");
        lines.extend(canvas.wrapped(Line::new(words, Role::Faint), area));
        lines.push(Line::default());
    } else if !title.is_empty() {
        lines.extend(canvas.wrapped(Line::new(title, Role::Keyword), area));
        lines.extend(canvas.wrapped(body.into(), area));
        lines.push(Line::default());
    }
    lines.push(Line::new("The machine", Role::Keyword));
    lines.extend(entry(setup.spec.name().to_owned(), column, setup.spec.summary(), frame, canvas));
    for strategy in setup.spec.strategies().iter().filter(|one| Some(&*one.name) == strategy) {
        lines.extend(entry(strategy.name.to_string(), column, &strategy.summary, frame, canvas));
    }
    lines.extend([Line::default(), Line::new("Its panes", Role::Keyword)]);
    for pane in &panes {
        lines.extend(entry(pane.title.to_string(), column, &pane.about, frame, canvas));
    }
    let moves = "The steps on offer, with the selected one's rule. Those marked × are ruled out here.";
    lines.extend(entry("Moves".to_owned(), column, moves, frame, canvas));
    if !key.is_empty() {
        lines.extend([Line::default(), Line::new("Its notation", Role::Keyword)]);
    }
    for (sign, meaning) in key {
        lines.extend(entry(sign.to_owned(), column, meaning, frame, canvas));
    }
    page("Notes", lines, scroll, frame, canvas);
}

pub(super) fn derivation(
    proof: &Proof,
    exploration: &Exploration,
    scroll: usize,
    frame: Rect,
    canvas: &mut Canvas,
) {
    const MOST_RULES: usize = 200;
    const NAME_WIDTH: usize = 12;
    let area = inside(frame);
    let width = usize::from(area.width).saturating_sub(NAME_WIDTH);
    let mut renderer = exploration.renderer(canvas.notation, Viewport::new(width, 1));
    let Some(derivation) = proof.derivation(MOST_RULES, &mut renderer) else { return };
    let centred = |line: Line, own: usize| Line::plain(" ".repeat(width.saturating_sub(own) / 2)).then(line);
    let (mut lines, mut above): (Vec<Line>, usize) = (Vec::new(), 0);
    for (at, Inference { rule: name, term, mode, arguments }) in derivation.lines.iter().enumerate() {
        if derivation.omitted > 0 && at + 1 == derivation.lines.len() {
            lines.push(centred(
                Line::new(format!("⋮ {} more", counted(derivation.omitted, "rule")), Role::Faint),
                16,
            ));
        }
        let arrow = term.clone().with(format!(" →{mode}"), Role::Rule);
        let arrow = if arguments.width() == 0 {
            arrow
        } else {
            arrow.with("(", Role::Rule).then(arguments.clone()).with(")", Role::Rule)
        };
        let judgement = arrow.with(" r", Role::Reduction);
        let own = canvas.width_of(&judgement);
        let (bar, role) = (own.max(above), if at == 0 { Role::Reduction } else { Role::Rule });
        lines.push(centred(Line::new("─".repeat(bar), Role::Faint).with(format!(" {name}"), role), bar));
        lines.push(centred(judgement, own));
        above = own;
    }
    lines.push(Line::default());
    lines.push(Line::new("r", Role::Reduction).then(" = ").then(proof.reduct(width, &mut renderer)));
    let words = match derivation.wasted_steps {
        0 => "The search met no dead end.".to_owned(),
        steps => {
            format!("The search also spent {} in dead ends, which prove nothing.", counted(steps, "step"))
        }
    };
    lines.extend(canvas.wrapped(
        Line::new(format!("{words} `:export FILE.tex --derivation` writes this for LaTeX."), Role::Faint),
        area,
    ));
    page(format!("The derivation of reduction {}", proof.reduction()), lines, scroll, frame, canvas);
}

/// A term and its description, which wraps in a column of its own.
fn entry(term: String, column: usize, text: &str, frame: Rect, canvas: &Canvas) -> Vec<Line> {
    let column = column.min(usize::from(frame.width) / 3);
    let room = usize::from(inside(frame).width).saturating_sub(column + 2);
    let mut term = Some(Line::new(term, Role::Strong));
    let rows = Line::plain(text.to_owned()).wrapped(room, canvas.charset());
    rows.into_iter()
        .map(|row| {
            Line::plain(" ").then(canvas.padded(term.take().unwrap_or_default(), column)).then(" ").then(row)
        })
        .collect()
}

fn page(title: impl Into<Line>, lines: Vec<Line>, scroll: usize, frame: Rect, canvas: &mut Canvas) {
    let area = canvas.frame(frame, title, true);
    let last_scroll = lines.len().saturating_sub(area.height.into());
    (canvas.geometry.page, canvas.geometry.last_scroll) = (area.height.into(), last_scroll);
    if scroll < last_scroll {
        canvas.legend(frame, Line::new("↓ more", Role::Faint));
    }
    canvas.lines(area, lines.into_iter().skip(scroll.min(last_scroll)));
}
