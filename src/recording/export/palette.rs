//! The colours of a picture, on a light or a dark background.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Background {
    #[default]
    Dark,
    Light,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rgb(pub(super) [u8; 3]);

impl Rgb {
    /// `part` of `whole` of the way to `other`.
    pub(super) fn toward(self, other: Self, part: u32, whole: u32) -> Self {
        Self([0, 1, 2].map(|at| {
            ((u32::from(self.0[at]) * (whole - part) + u32::from(other.0[at]) * part) / whole) as u8
        }))
    }

    pub(super) fn hex(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

impl Background {
    pub(super) fn paper(self) -> Rgb {
        Rgb(if self == Self::Dark { [0x16, 0x18, 0x1d] } else { [0xff; 3] })
    }

    pub(super) fn ink_of(self, cell: &Cell) -> Rgb {
        self.ink(Self::colour_of(cell))
    }

    /// A picture shows dim text as grey.
    pub(super) fn colour_of(cell: &Cell) -> Color {
        if cell.modifier.contains(Modifier::DIM) { Color::Indexed(244) } else { cell.fg }
    }

    /// The screen's colours suit any background. Here it is known, so they move away from it.
    pub(super) fn ink(self, colour: Color) -> Rgb {
        let plain = Rgb(if self == Self::Dark { [0xe8; 3] } else { [0x1a; 3] });
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let own = match colour {
            Color::Indexed(grey @ 232..) => Rgb([8 + 10 * (grey - 232); 3]),
            Color::Indexed(cube @ 16..) => {
                Rgb([(cube - 16) / 36, (cube - 16) / 6 % 6, (cube - 16) % 6].map(level))
            }
            _ => plain,
        };
        own.toward(plain, if self == Self::Dark { 3 } else { 2 }, 12)
    }
}
