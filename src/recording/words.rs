//! The file's own words for the stepper's views. They are a promise: add to them, never change them.

use crate::app::{ScreenKind, Slot};
use crate::syntax::text::unknown;
use crate::view::{NameStyle, PaneId};

pub(super) struct Words<T: 'static> {
    what: &'static str,
    table: &'static [(&'static str, T)],
}

pub(super) const NAMES: Words<NameStyle> = Words {
    what: "style of names",
    table: &[
        ("folded", NameStyle::Folded),
        ("expanded", NameStyle::Expanded),
        ("de-bruijn", NameStyle::DeBruijn),
    ],
};

pub(super) const SCREENS: Words<ScreenKind> = Words {
    what: "screen",
    table: &[
        ("stepper", ScreenKind::Stepper),
        ("tree", ScreenKind::Tree),
        ("timeline", ScreenKind::Timeline),
        ("compare", ScreenKind::Compare),
        ("reducts", ScreenKind::Reducts),
        ("classes", ScreenKind::Classes),
        ("redexes", ScreenKind::Redexes),
        ("derivation", ScreenKind::Derivation),
        ("notes", ScreenKind::Notes),
        ("help", ScreenKind::Help),
    ],
};

pub(super) const SWITCH: Words<bool> = Words { what: "setting", table: &[("on", true), ("off", false)] };

const PANES: Words<Slot> =
    Words { what: "pane", table: &[("moves", Slot::Moves), ("history", Slot::History)] };

impl<T: Copy + PartialEq> Words<T> {
    pub(super) fn write(&self, value: T) -> &'static str {
        self.table.iter().find(|(_, meaning)| *meaning == value).expect("the table lists every value").0
    }

    pub(super) fn read(&self, word: &str) -> Result<T, String> {
        let found = self.table.iter().find(|(known, _)| *known == word).map(|&(_, value)| value);
        found.ok_or_else(|| {
            unknown(self.what, word, &self.table.iter().map(|(known, _)| known).collect::<Vec<_>>())
        })
    }
}

/// A machine's own panes go by their number, from 1.
pub(super) fn write_pane(slot: Slot) -> String {
    match slot {
        Slot::Machine(PaneId(at)) => (at + 1).to_string(),
        _ => PANES.write(slot).to_owned(),
    }
}

pub(super) fn read_pane(word: &str) -> Result<Slot, String> {
    match word.parse::<usize>() {
        Ok(number @ 1..) => Ok(Slot::Machine(PaneId(number - 1))),
        _ => PANES.read(word),
    }
}
