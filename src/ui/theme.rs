//! How roles and marks look.
//!
//! The colours are middle tones of the 256-colour cube, which can be read on black and on white
//! alike, and no background is ever set. Without colour, weight and the drawn underlines remain.

use ratatui::style::{Color, Modifier, Style};

use crate::view::{Marks, Role};

const BLUE: u8 = 32;
const TEAL: u8 = 30;
const GREEN: u8 = 64;
const ORANGE: u8 = 166;
const BROWN: u8 = 130;
const PURPLE: u8 = 134;
const RED: u8 = 167;
const PINK: u8 = 162;
const GREY: u8 = 244;
const TIES: [u8; 6] = [ORANGE, TEAL, PINK, GREEN, BLUE, PURPLE];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theme {
    Colour,
    Plain,
}

impl Theme {
    /// Each colour of the cube, with the code for its like on a terminal that has 8 or 16.
    pub(crate) const BASIC_COLOURS: [(u8, &str); 9] = [
        (BLUE, "34"),
        (TEAL, "36"),
        (GREEN, "32"),
        (ORANGE, "31"),
        (BROWN, "33"),
        (PURPLE, "35"),
        (RED, "31"),
        (PINK, "35"),
        // A terminal with 8 colours skips the second code.
        (GREY, "39;90"),
    ];

    /// Every colour that can appear on screen.
    pub(crate) fn colours() -> [Color; 9] {
        Self::BASIC_COLOURS.map(|(index, _)| Color::Indexed(index))
    }

    pub(super) fn style(self, role: Role, marks: Marks) -> Style {
        let (colour, modifier): (Option<u8>, Modifier) = match role {
            Role::Plain => (None, Modifier::empty()),
            Role::Faint => (Some(GREY), Modifier::empty()),
            Role::Strong => (None, Modifier::BOLD),
            Role::Keyword => (Some(PURPLE), Modifier::empty()),
            Role::Free => (Some(TEAL), Modifier::empty()),
            Role::Defined => (Some(BROWN), Modifier::empty()),
            Role::Token | Role::Label => (Some(ORANGE), Modifier::BOLD),
            Role::Rule => (Some(BLUE), Modifier::empty()),
            Role::Reduction => (Some(GREEN), Modifier::BOLD),
            Role::Retreat => (Some(PINK), Modifier::ITALIC),
            Role::Annotation => (Some(BROWN), Modifier::empty()),
            Role::Success => (Some(GREEN), Modifier::BOLD),
            Role::Error => (Some(RED), Modifier::BOLD),
            Role::Underline(Marks::PREVIEW) => (Some(ORANGE), Modifier::empty()),
            Role::Underline(Marks::CHANGED) => (Some(GREEN), Modifier::empty()),
            Role::Underline(Marks::PARTNER) => (Some(PINK), Modifier::empty()),
            Role::Underline(_) => (Some(BLUE), Modifier::empty()),
            Role::Tie(number) => (Some(TIES[usize::from(number) % TIES.len()]), Modifier::BOLD),
        };
        let (colour, modifier) = match marks {
            _ if marks.contains(Marks::TRIED) && !marks.contains(Marks::PREVIEW) => {
                (Some(GREY), Modifier::empty())
            }
            _ if marks.contains(Marks::DIFFERENT) => {
                (colour.or(Some(GREEN)), modifier | Modifier::UNDERLINED)
            }
            _ if marks.contains(Marks::CHANGED) && colour.is_none() => (Some(GREEN), modifier),
            _ => (colour, modifier),
        };
        let is_bold = marks.contains(Marks::FOCUS) && colour != Some(GREY);
        let style = Style::new().add_modifier(if is_bold { modifier | Modifier::BOLD } else { modifier });
        match (self, colour) {
            (Self::Colour, Some(colour)) => style.fg(Color::Indexed(colour)),
            (Self::Plain, Some(GREY)) => style.add_modifier(Modifier::DIM),
            _ => style,
        }
    }
}
