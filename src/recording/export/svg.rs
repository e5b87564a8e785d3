//! One screen as SVG. Words stay text; lines and bars are shapes, so they join in any viewer.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::time::Duration;

use ab_glyph::{Font, OutlineCurve, Point};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::film::FrameSink;
use super::font::{BASELINE, CELL_HEIGHT, CELL_WIDTH, EM, Fonts, MARGIN, is_line_art};
use super::palette::Background;
use crate::ui;

const FAMILIES: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

pub(super) struct Svg {
    pub(super) background: Background,
    pub(super) scale: f64,
}

impl FrameSink for Svg {
    fn frame(
        &mut self,
        screen: &Buffer,
        _caption: &str,
        _hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write(screen, self.background, self.scale, out)
    }
}

fn write(screen: &Buffer, background: Background, scale: f64, out: &mut dyn Write) -> io::Result<()> {
    let width = usize::from(screen.area.width) * CELL_WIDTH + 2 * MARGIN;
    let height = usize::from(screen.area.height) * CELL_HEIGHT + 2 * MARGIN;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    let [across, down] = [width, height].map(|side| (side as f64 * scale).round());
    writeln!(out, r#"width="{across}" height="{down}" viewBox="0 0 {width} {height}">"#)?;
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="6" fill="{}"/>"#, background.paper().hex())?;
    let (fonts, shapes) = (Fonts::new(), screen.content.iter().filter_map(shape).collect::<BTreeSet<char>>());
    writeln!(out, "<defs>")?;
    for c in shapes {
        let path = outline(&fonts, c);
        // Smoothed straight edges would show a seam where two cells meet.
        let edges = if path.contains('Q') { "" } else { r#" shape-rendering="crispEdges""# };
        writeln!(out, r#"<path id="u{:x}" d="{path}"{edges}/>"#, c as u32)?;
    }
    writeln!(out, "</defs>")?;
    writeln!(out, r#"<g font-family="{FAMILIES}" font-size="{EM}" xml:space="preserve">"#)?;
    let cells: Vec<(Rect, &Cell)> = ui::cells(screen).collect();
    let joins = |(first, a): &(Rect, &Cell), (second, b): &(Rect, &Cell)| {
        first.y == second.y
            && !stands_alone(a)
            && !stands_alone(b)
            && (a.fg, a.modifier) == (b.fg, b.modifier)
    };
    for run in cells.chunk_by(joins) {
        let is_ink = |(_, cell): &(Rect, &Cell)| cell.symbol() != " ";
        let (Some(first), Some(last)) = (run.iter().position(is_ink), run.iter().rposition(is_ink)) else {
            continue;
        };
        let ((place, cell), right) = (run[first], run[last].0.right());
        let x = MARGIN + usize::from(place.x) * CELL_WIDTH;
        let y = (MARGIN + usize::from(place.y) * CELL_HEIGHT) as f32 + BASELINE;
        let common = format!(r#"x="{x}" y="{y}" fill="{}""#, background.ink_of(cell).hex());
        if let Some(c) = shape(cell) {
            writeln!(out, r##"<use xlink:href="#u{:x}" {common}/>"##, c as u32)?;
            continue;
        }
        let weight = if cell.modifier.contains(Modifier::BOLD) { r#" font-weight="bold""# } else { "" };
        let slant = if cell.modifier.contains(Modifier::ITALIC) { r#" font-style="italic""# } else { "" };
        let length = usize::from(right - place.x) * CELL_WIDTH;
        let text: String = run[first..=last].iter().map(|(_, cell)| escaped(cell.symbol())).collect();
        writeln!(out, r#"<text {common} textLength="{length}"{weight}{slant}>{text}</text>"#)?;
    }
    writeln!(out, "</g>\n</svg>")
}

fn shape(cell: &Cell) -> Option<char> {
    cell.symbol().parse().ok().filter(|&c| is_line_art(c))
}

/// A viewer would reorder a text with right-to-left letters in it, and not every viewer can be told not to.
fn stands_alone(cell: &Cell) -> bool {
    let is_right_to_left = |c: char| {
        matches!(c, '\u{590}'..='\u{8ff}' | '\u{200f}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{feff}')
            || matches!(c, '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
    };
    shape(cell).is_some() || cell.symbol().contains(is_right_to_left)
}

pub(super) fn escaped(text: &str) -> String {
    let text = text.replace(['\u{fffe}', '\u{ffff}'], "?");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Path data for a glyph whose origin is on the baseline.
fn outline(fonts: &Fonts, c: char) -> String {
    let font = fonts.regular();
    let scale = EM / font.units_per_em().unwrap_or(2048.0);
    let at = |point: &Point| format!("{:.2} {:.2}", point.x * scale, -point.y * scale);
    let (mut path, mut renderer): (String, Option<Point>) = (String::new(), None);
    for curve in font.outline(font.glyph_id(c)).into_iter().flat_map(|outline| outline.curves) {
        let (command, from, through): (char, Point, Vec<Point>) = match curve {
            OutlineCurve::Line(from, to) => ('L', from, vec![to]),
            OutlineCurve::Quad(from, control, to) => ('Q', from, vec![control, to]),
            OutlineCurve::Cubic(from, first, second, to) => ('C', from, vec![first, second, to]),
        };
        if renderer != Some(from) {
            let _ = write!(path, "M{}", at(&from));
        }
        let _ = write!(path, "{command}{}", through.iter().map(at).collect::<Vec<String>>().join(" "));
        renderer = through.last().copied();
    }
    path
}
