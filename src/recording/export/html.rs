//! One page that steps through the history, and loads nothing else.
//!
//! Each frame is drawn twice: as on a terminal, and narrow, for a phone. The page holds them as
//! compressed lines of JSON, with an index on the last line. `page/script.js` reads them.

use std::io::{self, Write};
use std::time::Instant;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Size;
use ratatui::style::{Color, Modifier};
use serde::Serialize;
use serde_json::{Value, json};

use super::fit::UsedRows;
use super::palette::Background;
use super::svg::escaped;
use super::take::{Take, Turn};
use super::{ExportError, Style, draw, front};
use crate::app::{App, Exploration, Slot};
use crate::history::{History, Node};
use crate::recording::PACE;
use crate::syntax::text::printable;
use crate::ui::{self, Theme};
use crate::view::{FocusFolding, Notation, PaneId, Viewport};

const BODY: &str = include_str!("page/body.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = include_str!("page/script.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// Its panes stand one above the other, each in a band with about so many rows.
const NARROW_WIDTH: u16 = 44;
const NARROW_ROWS_PER_PANE: u16 = 7;
/// Two machines stay side by side, in smaller type.
const NARROW_PAIR_WIDTH: u16 = 58;
/// For the words on the button of a way that leaves a fork.
const WAY_WIDTH: usize = 44;
/// For the term that heads a page with no other title.
const TITLE_WIDTH: usize = 70;

pub(super) struct Page {
    take: Take,
    style: Style,
    title: String,
    /// The branch that was current, which the page opens on.
    current: usize,
    /// The panes of the narrow screen.
    narrow_panes: Vec<Slot>,
    sizes: [Size; 2],
    used_rows: [UsedRows; 2],
    /// For each frame: its stretch, its step, and the position of its caption.
    frames: Vec<(usize, u64, usize)>,
    captions: Vec<String>,
    /// For each stretch that leaves a fork: what its first move does.
    ways: Vec<String>,
    scout: History,
    data: ZlibEncoder<Vec<u8>>,
}

/// Some text with its look.
#[derive(Serialize)]
#[serde(untagged)]
enum Run<'a> {
    /// Each character is one cell.
    Cells(usize, String),
    /// A wide or composed one, with its number of cells.
    Grapheme(usize, &'a str, u16),
}

impl Page {
    pub(super) fn new(exploration: &Exploration, take: Take, style: &Style) -> Self {
        let history = &exploration.history;
        let all = || exploration.slots().into_iter().filter(|&slot| slot != Slot::History).collect();
        let narrow_panes: Vec<Slot> =
            if exploration.shown.is_empty() { all() } else { exploration.shown.clone() };
        let narrow_height = 2 + NARROW_ROWS_PER_PANE * narrow_panes.len().max(4) as u16;
        let narrow_width = if exploration.beside.is_some() { NARROW_PAIR_WIDTH } else { NARROW_WIDTH };
        let sizes = [style.size, Size::new(narrow_width, narrow_height)];
        let mut scout = history.clone();
        scout.go_to(0);
        let first_term = || {
            let mut renderer = exploration
                .renderer(Notation { charset: style.charset, ..Notation::default() }, Viewport::default());
            renderer.focus_folding = FocusFolding::Always;
            let machine = &scout.now().machine;
            printable(
                &renderer
                    .first_row(TITLE_WIDTH, |renderer| machine.draw(PaneId::TERM, None, renderer))
                    .text(),
            )
        };
        Self {
            title: super::title(exploration).unwrap_or_else(first_term),
            current: history.node(style.at_step.unwrap_or(history.end())).branch.0,
            narrow_panes,
            used_rows: sizes.map(UsedRows::new),
            sizes,
            frames: Vec::new(),
            captions: vec![String::new()],
            ways: vec![String::new()],
            scout,
            data: ZlibEncoder::new(Vec::new(), Compression::new(5)),
            take,
            style: style.clone(),
        }
    }

    pub(super) fn progress(&self) -> (u64, u64) {
        self.take.progress()
    }

    pub(super) fn resume(
        &mut self,
        app: &mut App,
        out: &mut dyn Write,
        deadline: Instant,
    ) -> Result<bool, ExportError> {
        loop {
            if let Turn::Frame { is_last } = self.take.advance(app, deadline) {
                self.frame(app)?;
                if is_last {
                    self.finish(out)?;
                    return Ok(true);
                }
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
    }

    fn frame(&mut self, app: &mut App) -> io::Result<()> {
        // The page sets the caption itself, as prose that wraps.
        let caption = std::mem::take(&mut app.caption);
        if self.captions.last() != Some(&caption) {
            self.captions.push(caption);
        }
        let stretch = self.take.stretch();
        self.frames.push((stretch, front(app).history.step(), self.captions.len() - 1));
        if stretch == self.ways.len() {
            let way = self.way_into(stretch, front(app), app.notation);
            self.ways.push(way);
        }
        let wide = draw(app, self.style.theme, self.sizes[0]).0;
        let narrow = app.with_panes(&self.narrow_panes, |app| draw(app, self.style.theme, self.sizes[1]).0);
        for (screen, used) in [wide, narrow].iter().zip(&mut self.used_rows) {
            used.add(screen);
            self.data.write_all(&rows(screen)?)?;
        }
        Ok(())
    }

    fn way_into(&mut self, stretch: usize, exploration: &Exploration, notation: Notation) -> String {
        let stretch = &self.take.stretches[stretch];
        self.scout.aim_at(Node { branch: stretch.branch, step: stretch.first });
        self.scout.go_to(stretch.first - 1);
        let (machine, Some(next)) = (&*self.scout.now().machine, self.scout.next_move()) else {
            return String::new();
        };
        let words = machine.explain(next, &mut exploration.renderer(notation, Viewport::new(WAY_WIDTH, 1)));
        printable(&format!("{}: {}", machine.rule(next).shown, words.text()))
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let stretches = self.take.stretches.iter().zip(&self.ways);
        let screens = self.sizes.iter().zip(&self.used_rows);
        let index = json!({
            "frames": self.frames,
            "captions": self.captions,
            "stretches": stretches.map(|(stretch, way)| json!({ "depth": stretch.depth, "branch": stretch.branch.0 + 1, "way": way })).collect::<Vec<Value>>(),
            "branch": self.current + 1,
            "screens": screens.map(|(size, used)| json!({ "columns": size.width, "rows": used.numbers().collect::<Vec<usize>>() })).collect::<Vec<Value>>(),
            "pace": self.style.pace.unwrap_or(PACE).div_f64(self.style.speed).as_millis() as u64,
        });
        self.data.write_all(index.to_string().as_bytes())?;
        self.data.try_finish()?;
        let title = escaped(&self.title);
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}">"#)?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(out, "<title>{title}</title>\n<style>\n{}{STYLE}</style>", colours())?;
        writeln!(out, "<h1 dir=\"auto\">{title}</h1>\n{BODY}")?;
        writeln!(
            out,
            r#"<script id="data" type="text/plain">{}</script>"#,
            BASE64_STANDARD.encode(self.data.get_ref())
        )?;
        writeln!(out, "<script>\n{SCRIPT}</script>\n</html>")
    }
}

fn inks() -> impl Iterator<Item = Color> {
    [Color::Reset].into_iter().chain(Theme::colours())
}

/// The colours of both backgrounds, and a class for each ink.
fn colours() -> String {
    let variables = |background: Background| {
        let inks =
            inks().enumerate().map(|(at, colour)| format!(" --ink{at}: {};", background.ink(colour).hex()));
        format!(":root {{ --paper: {};{} }}", background.paper().hex(), inks.collect::<String>())
    };
    let classes: String =
        inks().enumerate().map(|(at, _)| format!(".ink{at} {{ color: var(--ink{at}); }}\n")).collect();
    let (light, dark) = (variables(Background::Light), variables(Background::Dark));
    format!("{light}\n@media (prefers-color-scheme: dark) {{ {dark} }}\n{classes}")
}

/// A cell's ink times 8, plus 1 for bold, 2 for italic and 4 for underlined.
fn look(cell: &Cell) -> usize {
    let colour = Background::colour_of(cell);
    let styles = [Modifier::BOLD, Modifier::ITALIC, Modifier::UNDERLINED].into_iter().enumerate();
    let bits: usize = styles.map(|(bit, style)| usize::from(cell.modifier.contains(style)) << bit).sum();
    inks().position(|ink| ink == colour).unwrap_or(0) * 8 + bits
}

/// A line of JSON: the rows, each a list of runs.
fn rows(screen: &Buffer) -> io::Result<Vec<u8>> {
    let mut rows: Vec<Vec<Run>> = Vec::new();
    // The cell that the last run began with, if the run can grow. Most cells only lengthen a run.
    let mut opener: Option<&Cell> = None;
    for (place, cell) in ui::cells(screen) {
        if place.x == 0 {
            rows.push(Vec::new());
        }
        let (row, symbol) = (&mut rows[usize::from(place.y)], cell.symbol());
        let stands_alone = symbol.len() > 1 && (place.width > 1 || symbol.chars().nth(1).is_some());
        let is_alike = opener.is_some_and(|opener| (opener.fg, opener.modifier) == (cell.fg, cell.modifier));
        match row.last_mut() {
            Some(Run::Cells(_, text)) if is_alike && !stands_alone => text.push_str(symbol),
            _ if stands_alone => row.push(Run::Grapheme(look(cell), symbol, place.width)),
            _ => {
                let mut text = String::with_capacity(screen.area.width.into());
                text.push_str(symbol);
                row.push(Run::Cells(look(cell), text));
                opener = Some(cell);
            }
        }
    }
    let mut line = serde_json::to_vec(&rows)?;
    line.push(b'\n');
    Ok(line)
}
