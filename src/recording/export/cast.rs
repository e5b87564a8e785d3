//! asciicast v2: what a terminal would have been sent, with captions as markers.

use std::io::{self, Write};
use std::time::Duration;

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::Size;
use serde_json::json;

use super::film::FrameSink;
use crate::ui;

pub(super) struct Cast {
    size: Size,
    shown: Option<Buffer>,
    caption: String,
    time: Duration,
}

impl Cast {
    pub(super) fn new(size: Size) -> Self {
        // The theme alone decides on colour, whatever the environment says.
        crossterm::style::force_color_output(true);
        Self { size, shown: None, caption: String::new(), time: Duration::ZERO }
    }

    fn event(&self, kind: &str, data: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "[{:.3}, \"{kind}\", {}]", self.time.as_secs_f64(), json!(data))
    }
}

impl FrameSink for Cast {
    fn frame(
        &mut self,
        screen: &Buffer,
        caption: &str,
        hold: Duration,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut sent: Vec<u8> = Vec::new();
        if self.shown.is_none() {
            let Size { width, height } = self.size;
            writeln!(
                out,
                r#"{{"version": 2, "width": {width}, "height": {height}, "env": {{"TERM": "xterm-256color"}}}}"#
            )?;
            sent.extend(b"\x1b[?25l\x1b[2J");
        }
        let shown = self.shown.replace(screen.clone()).unwrap_or_else(|| Buffer::empty(screen.area));
        CrosstermBackend::new(&mut sent).draw(shown.diff(screen).into_iter())?;
        self.event("o", &String::from_utf8_lossy(&sent), out)?;
        if caption != self.caption && !caption.is_empty() {
            self.event("m", caption, out)?;
        }
        caption.clone_into(&mut self.caption);
        self.time += hold;
        Ok(())
    }

    /// Gives the cursor back, below the picture.
    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let inked = self.shown.iter().flat_map(ui::cells).filter(|(_, cell)| cell.symbol() != " ");
        let last_row = inked.last().map_or(1, |(place, _)| place.bottom());
        self.event("o", &format!("\x1b[{last_row};1H\r\n\x1b[?25h"), out)
    }
}
