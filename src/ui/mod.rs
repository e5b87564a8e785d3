//! Draws the app's state into a buffer. It changes nothing, and reports where things went.

mod beside;
mod canvas;
mod compare;
mod dialogs;
mod layout;
mod margins;
mod moves;
mod pages;
mod plot;
mod redexes;
mod reducts;
mod stepper;
mod theme;
mod timeline;
mod tree;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use canvas::Canvas;
pub(crate) use theme::Theme;

use crate::app::{App, Dialog, Geometry, Screen};

pub(crate) struct Drawn {
    pub(crate) geometry: Geometry,
    /// Where text is being typed.
    pub(crate) cursor: Option<Position>,
}

/// `buffer` must be blank.
pub(crate) fn draw(app: &App, theme: Theme, buffer: &mut Buffer) -> Drawn {
    let whole = buffer.area;
    let mut canvas = Canvas::new(buffer, theme, app.notation);
    let body = margins::draw(app, whole, &mut canvas);
    if let Some(exploration) = app.exploration() {
        match &app.screen {
            Screen::Stepper => stepper::draw(exploration, body, &mut canvas),
            Screen::Tree(screen) => tree::draw(screen, exploration, body, &mut canvas),
            Screen::Reducts(screen) => reducts::draw(screen, exploration, body, &mut canvas),
            Screen::Redexes(screen) => redexes::draw(screen, exploration, body, &mut canvas),
            Screen::Timeline => timeline::draw(exploration, body, &mut canvas),
            Screen::Compare(comparison) => compare::draw(comparison, &app.mode, body, &mut canvas),
            Screen::Notes(scroll) => pages::notes(exploration, *scroll, body, &mut canvas),
            Screen::Derivation(proof, scroll) => {
                pages::derivation(proof, exploration, *scroll, body, &mut canvas)
            }
            Screen::Help(scroll) => pages::help(*scroll, body, &mut canvas),
        }
    }
    if let Some(dialog) = &app.dialog {
        // What lies behind a dialog cannot be clicked.
        canvas.geometry = Geometry::default();
        match dialog {
            Dialog::Menu(menu) => dialogs::menu(menu, body, &mut canvas),
            Dialog::Editor(editor) => dialogs::editor(editor, body, &mut canvas),
            Dialog::Prompt(_) | Dialog::Confirm(..) => {}
        }
    }
    margins::message(app, whole, &mut canvas);
    Drawn { geometry: canvas.geometry, cursor: canvas.cursor }
}

/// The cells that show, each with its place. A wide one hides the cell after it.
pub(crate) fn cells(buffer: &Buffer) -> impl Iterator<Item = (Rect, &Cell)> {
    buffer.area.rows().flat_map(move |row| {
        let mut x = row.x;
        std::iter::from_fn(move || {
            let cell = buffer.cell((x, row.y))?;
            let width = if cell.symbol().len() == 1 { 1 } else { cell.symbol().width() as u16 };
            let place = Rect::new(x, row.y, width.clamp(1, row.right() - x), 1);
            x = place.right();
            Some((place, cell))
        })
    })
}

/// The characters of a drawn screen, a line for each row.
pub(crate) fn text(buffer: &Buffer) -> String {
    let mut rows: Vec<String> = vec![String::new(); buffer.area.height.into()];
    for (place, cell) in cells(buffer) {
        rows[usize::from(place.y)].push_str(cell.symbol());
    }
    rows.iter().map(|row| format!("{}\n", row.trim_end())).collect()
}
