//! What surrounds every screen: the top line, the caption, the hints and messages.

use ratatui::layout::{Margin, Position, Rect};

use super::canvas::{Canvas, split_bottom, split_top};
use crate::app::{App, Dialog, Exploration, Notice, Prompt, SessionMode, commands};
use crate::syntax::Severity;
use crate::syntax::text::counted;
use crate::view::{Line, Role};

const MOST_MESSAGE_ROWS: usize = 4;

/// Draws the top line and the caption, and gives the room between them and the bottom line.
pub(super) fn draw(app: &App, whole: Rect, canvas: &mut Canvas) -> Rect {
    let (top, rest) = split_top(whole, 1);
    top_line(app, within_margins(top), canvas);
    let body = if has_bottom_line(app, whole) { split_bottom(rest, 1).0 } else { rest };
    let mut caption = canvas.wrapped(Line::new(app.caption.clone(), Role::Strong), within_margins(body));
    caption.truncate(if app.caption.is_empty() { 0 } else { usize::from(body.height / 4).min(3) });
    // An export has no hints, and its caption takes their row so that the panes keep still.
    let has_spare_row = app.mode == SessionMode::Export && whole.height > 2;
    let (body, strip) = split_bottom(body, caption.len().max(has_spare_row.into()));
    for (row, line) in strip.rows().zip(caption) {
        let indent = usize::from(row.width).saturating_sub(line.width()) / 2;
        canvas.line(row, Line::plain(" ".repeat(indent)).then(line));
    }
    body
}

/// The bottom line: the command being typed, a message, or else the hints. It covers what it must.
pub(super) fn message(app: &App, whole: Rect, canvas: &mut Canvas) {
    if !has_bottom_line(app, whole) {
        return;
    }
    let area = within_margins(split_top(whole, 1).1);
    let mut lines: Vec<Line> = match (&app.dialog, &app.notice) {
        (Some(Dialog::Prompt(prompt)), _) => command_line(prompt, area, canvas),
        (Some(Dialog::Confirm(question, _)), _) => canvas
            .wrapped(Line::new(format!("{question}  "), Role::Token).then(hints(app, area, canvas)), area),
        (_, Some(Notice::Info(text))) => canvas.wrapped(text.clone().into(), area),
        (_, Some(Notice::Warning(severity, text))) => canvas.wrapped(warning(*severity, text.clone()), area),
        (_, Some(Notice::Error(text))) => {
            canvas.wrapped(Line::new("! ", Role::Error).then(text.clone()), area)
        }
        _ => vec![hints(app, area, canvas)],
    };
    lines.truncate(MOST_MESSAGE_ROWS.min(area.height.into()));
    let strip = split_bottom(area, lines.len()).1;
    canvas.clear(Rect { x: whole.x, width: whole.width, ..strip });
    canvas.lines(strip, lines);
}

pub(super) fn warning(severity: Severity, text: String) -> Line {
    Line::new(format!("{}: ", severity.name()), Role::Token).then(text)
}

fn has_bottom_line(app: &App, whole: Rect) -> bool {
    whole.height > 2 && app.mode != SessionMode::Export
}

fn within_margins(area: Rect) -> Rect {
    area.inner(Margin::new(u16::from(area.width > 20), 0))
}

/// The parts are dropped from the least to the most needed until they fit. The step always stays.
fn top_line(app: &App, area: Rect, canvas: &mut Canvas) {
    let Some(exploration) = app.exploration() else {
        let greeting =
            Line::new("zipstep", Role::Strong).with("  watch an abstract machine, step by step", Role::Faint);
        return canvas.line(area, greeting);
    };
    let dotted = |line: Line| Line::new(" · ", Role::Faint).then(line);
    let mode = match &app.mode {
        SessionMode::Recording(name) => {
            Line::new("● recording ", Role::Error).with(name.clone(), Role::Faint)
        }
        SessionMode::Replay { done, total, playing } => {
            let state = if *playing { format!("▶ ×{}", app.replay_rate()) } else { "paused".to_owned() };
            Line::new(format!("replay {done}/{total} {state}"), Role::Token)
        }
        SessionMode::Live | SessionMode::Export => Line::default(),
    };
    let name = Line::new("zipstep  ", Role::Strong);
    let overruled =
        exploration.overruled_at().map(|step| format!(", overruled at {step}")).unwrap_or_default();
    let flipped =
        exploration.unflipped.as_ref().map(|run| format!(", flipped at {}", run.step())).unwrap_or_default();
    let title =
        Line::new(exploration.setup.title(), Role::Rule).with(overruled + &flipped, Role::Retreat).then("  ");
    let step = Line::new(format!("step {}", exploration.history.step()), Role::Strong);
    let (reductions, state) =
        (reductions(exploration).map(dotted).unwrap_or_default(), dotted(state(app, exploration)));
    let short_setting = Line { spans: mode.spans.iter().take(1).cloned().collect() };
    let choices: [(&[&Line], &[&Line]); 6] = [
        (&[&name, &title, &mode], &[&step, &reductions, &state]),
        (&[&name, &title, &short_setting], &[&step, &reductions, &state]),
        (&[&title, &short_setting], &[&step, &reductions, &state]),
        (&[&title, &short_setting], &[&step, &reductions]),
        (&[&title], &[&step]),
        (&[], &[&step]),
    ];
    let join = |parts: &[&Line]| parts.iter().fold(Line::default(), |line, &part| line.then(part.clone()));
    let fits =
        |(left, right): &(Line, Line)| canvas.width_of(left) + canvas.width_of(right) < area.width.into();
    let mut joined = choices.into_iter().map(|(left, right)| (join(left), join(right)));
    let (left, right) = joined.find(fits).unwrap_or((Line::default(), step.clone()));
    canvas.line(area, left);
    canvas.line_at_right(area, right);
}

fn reductions(exploration: &Exploration) -> Option<Line> {
    let count = exploration.reductions();
    let words =
        if exploration.reduces_by_beta() { format!("{count} β") } else { counted(count, "reduction") };
    exploration.reduces().then(|| words.into())
}

fn state(app: &App, exploration: &Exploration) -> Line {
    if let Some(progress) = app.progress() {
        Line::new(format!("{progress}…"), Role::Token)
    } else if app.playing {
        Line::new(format!("playing, {} a second", app.steps_per_second()), Role::Token)
    } else if let Some(trigger) = exploration.breakpoint_here() {
        Line::new(format!("break: {trigger}"), Role::Error)
    } else {
        exploration.machine().phase()
    }
}

fn hints(app: &App, area: Rect, canvas: &Canvas) -> Line {
    let mut hints = app.hints();
    loop {
        let parts = hints.iter().enumerate().map(|(at, (keys, hint))| {
            Line::new(format!("{}{keys}", if at == 0 { "" } else { "  " }), Role::Strong)
                .with(format!(" {}", hint.word), Role::Faint)
        });
        let line = parts.fold(Line::default(), Line::then);
        let least_needed = (0..hints.len()).max_by_key(|&at| hints[at].1.rank);
        match least_needed.filter(|_| hints.len() > 1 && canvas.width_of(&line) > area.width.into()) {
            Some(at) => drop(hints.remove(at)),
            None => return line,
        }
    }
}

/// The line being typed, and above it what could come next.
fn command_line(prompt: &Prompt, area: Rect, canvas: &mut Canvas) -> Vec<Line> {
    let (text, cursor) = (prompt.input.value(), prompt.input.cursor());
    let word = commands::split(text).0;
    let advice = match commands::find(word) {
        _ if !prompt.candidates.is_empty() => {
            prompt.candidates.iter().take(200).cloned().collect::<Vec<String>>().join("  ")
        }
        Some(command) => format!("{} {}: {}", command.name, command.argument, command.help),
        None => {
            let names =
                commands::COMMANDS.iter().map(|command| command.name).filter(|name| name.starts_with(word));
            names.collect::<Vec<&str>>().join(" ")
        }
    };
    let mut lines =
        if advice.is_empty() { Vec::new() } else { canvas.wrapped(Line::new(advice, Role::Faint), area) };
    lines.truncate(MOST_MESSAGE_ROWS.min(area.height.into()).saturating_sub(1));
    // Scrolls sideways so that the cursor stays in view.
    let mut before: Vec<char> = Vec::new();
    let mut column: usize = 1;
    for c in text.chars().take(cursor).collect::<Vec<char>>().into_iter().rev() {
        let width = canvas.width_of(&c.to_string().into());
        if column + width + 1 >= area.width.into() {
            break;
        }
        column += width;
        before.push(c);
    }
    let shown: String =
        before.into_iter().rev().chain(text.chars().skip(cursor).take(area.width.into())).collect();
    canvas.cursor = Some(Position::new(area.x + column as u16, area.bottom().saturating_sub(1)));
    lines.push(Line::new(":", Role::Token).then(shown));
    lines
}
