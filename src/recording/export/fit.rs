//! Shrinks a picture to what its frames hold.
//!
//! It looks at drawn screens and not at what is behind them, so it works for every machine and every view.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::front;
use crate::app::{App, Geometry, PaneArea, Screen, Slot};

/// Below this, the panes of a band would no longer stand side by side.
const NARROWEST: u16 = 50;
/// A pane's borders and the spaces within them.
const BORDERS: u32 = 4;
/// Enough for a pane's title or legend.
const NARROWEST_CONTENT: u32 = 22;

/// The rows on which some frame has more than the sides of its panes.
pub(super) struct UsedRows {
    width: u16,
    is_used: Vec<bool>,
}

impl UsedRows {
    pub(super) fn new(size: Size) -> Self {
        Self { width: size.width, is_used: (0..size.height).map(|row| row == 0).collect() }
    }

    pub(super) fn add(&mut self, screen: &Buffer) {
        let is_side = |cell: &Cell| matches!(cell.symbol(), "│" | "|");
        let rows: Vec<&[Cell]> = rows(screen).collect();
        let has_ink = |row: &[Cell]| row.iter().any(|cell| is_ink(cell) && !is_side(cell));
        let is_text = |row: &&[Cell]| is_side(&row[0]) && is_side(&row[row.len() - 1]) && has_ink(row);
        for (at, is_used) in self.is_used.iter_mut().enumerate().filter(|(_, is_used)| !**is_used) {
            // A gap between two rows of a pane is meant.
            *is_used = has_ink(rows[at]) || rows.get(at + 1).is_some_and(is_text);
        }
    }

    /// Their numbers, from 0.
    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> {
        (0..self.is_used.len()).filter(|&row| self.is_used[row])
    }

    pub(super) fn size(&self) -> Size {
        Size::new(self.width, self.numbers().count() as u16)
    }

    pub(super) fn crop(&self, screen: &Buffer) -> Buffer {
        let kept = rows(screen).zip(&self.is_used).filter(|(_, is_used)| **is_used);
        let content: Vec<Cell> = kept.flat_map(|(row, _)| row).cloned().collect();
        Buffer { area: Rect::new(0, 0, self.width, self.size().height), content }
    }
}

/// The width at which this screen would show all that it does now.
pub(super) fn needed_width(app: &App, screen: &Buffer, geometry: &Geometry) -> u16 {
    let whole = u32::from(screen.area.width);
    let of_pane = |pane: &PaneArea| {
        let used = |row: Rect| row.positions().filter(|&at| screen.cell(at).is_some_and(is_ink)).last();
        let columns = pane.area.rows().filter_map(used).map(|at| at.x + 1 - pane.area.x).max().unwrap_or(0);
        // A term is abridged a little before it fills its room.
        let needed = (u32::from(columns) * 9 / 8 + 2).max(NARROWEST_CONTENT) + BORDERS;
        (needed * whole).div_ceil(u32::from(pane.area.width) + BORDERS)
    };
    // The history takes whatever room it is given.
    let panes = geometry.panes.iter().filter(|pane| pane.slot != Slot::History).map(of_pane).max();
    let body = match app.screen {
        // The geometry leaves out a second machine's panes.
        Screen::Stepper if front(app).beside.is_none() => panes.unwrap_or(whole),
        Screen::Redexes(_) => 0,
        _ => whole,
    };
    let top = rows(screen).next().unwrap_or_default();
    let gap = top.split(is_ink).map(<[Cell]>::len).max().unwrap_or(0) as u32;
    let caption = app.caption.width().min(whole as usize) as u32;
    body.max(whole - gap + 4).max(caption + 4).max(NARROWEST.into()).min(whole) as u16
}

fn rows(screen: &Buffer) -> impl Iterator<Item = &[Cell]> {
    screen.content.chunks(screen.area.width.into())
}

fn is_ink(cell: &Cell) -> bool {
    cell.symbol() != " "
}
