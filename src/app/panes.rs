//! The spare layout, for a projector: only the panes that are named.

use super::{App, Exploration, RecordedAction, Slot};
use crate::syntax::text::unknown;
use crate::view::{Pane, PaneId, Place};

/// The names that mean something on every machine.
const COMMON_NAMES: [&str; 4] = ["term", "state", "moves", "history"];

/// The names in a list such as `term,moves`. The list `all` has none, which stands for the usual layout.
pub(crate) fn pane_names(list: &str) -> Vec<String> {
    let names = list.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_lowercase);
    Some(names.collect::<Vec<String>>()).filter(|names| *names != ["all"]).unwrap_or_default()
}

/// A pane goes by the first word of its title.
pub(super) fn name_of(pane: &Pane) -> String {
    pane.title.split(' ').next().unwrap_or_default().to_lowercase()
}

impl Exploration {
    /// A name of another machine's pane is passed over, so that one choice lasts through a whole talk.
    pub(super) fn show_only(&mut self, names: &[String]) {
        let panes = self.machine().panes();
        let is_called = |slot: Slot, name: &str| match slot {
            Slot::Moves => name == "moves",
            Slot::History => name == "history",
            Slot::Machine(PaneId(at)) => match name {
                "term" => panes[at].place == Place::Term,
                "state" => matches!(panes[at].place, Place::Register(_)),
                _ => name == self.first_pane_names[at] || name == name_of(&panes[at]),
            },
        };
        let mut shown = self.slots();
        shown.retain(|&slot| names.iter().any(|name| is_called(slot, name)));
        if shown.is_empty() && !names.is_empty() {
            shown.push(Slot::Machine(PaneId::TERM));
        }
        if !shown.is_empty() && !shown.contains(&self.active) {
            self.active = shown[0];
        }
        self.shown = shown;
    }
}

impl App {
    /// With no names, every pane is shown again.
    pub(crate) fn show_only(&mut self, names: Vec<String>) {
        self.explorations.iter_mut().for_each(|exploration| exploration.show_only(&names));
        self.panes = names;
    }

    /// The names that pick a pane on some machine of this session.
    pub(super) fn known_pane_names(&self) -> Vec<String> {
        let mut known: Vec<String> = Vec::new();
        let own = self.explorations.iter().rev().flat_map(|open| {
            open.first_pane_names
                .iter()
                .cloned()
                .chain(open.machine().panes().into_iter().map(|pane| name_of(&pane)))
        });
        for name in own.chain(COMMON_NAMES.map(str::to_owned)) {
            if !known.contains(&name) {
                known.push(name);
            }
        }
        known
    }

    pub(crate) fn check_pane_names(&self, names: &[String]) -> Result<(), String> {
        let known = self.known_pane_names();
        names
            .iter()
            .find(|name| !known.contains(name))
            .map_or(Ok(()), |name| Err(unknown("pane", name, &known)))
    }

    /// What `:panes` and `--panes` do.
    pub(crate) fn choose_panes(&mut self, names: Vec<String>) -> Result<(), String> {
        match self.exploration() {
            Some(_) => self.perform(RecordedAction::Panes(names)),
            None => self.check_pane_names(&names).map(|()| self.show_only(names)),
        }
    }

    /// Lets `look` see the app with these panes, and leaves it as it was.
    pub(crate) fn with_panes<T>(&mut self, shown: &[Slot], look: impl FnOnce(&Self) -> T) -> T {
        let usual =
            self.explorations.last_mut().map(|front| std::mem::replace(&mut front.shown, shown.to_vec()));
        let seen = look(self);
        if let Some((front, usual)) = self.explorations.last_mut().zip(usual) {
            front.shown = usual;
        }
        seen
    }

    /// Clears away what only served the one who explored: zoom, scrolling, breakpoints and notes.
    pub(crate) fn tidy(&mut self) {
        self.screen = super::Screen::Stepper;
        if let Some(front) = self.explorations.last_mut() {
            (front.zoomed, front.offsets, front.breakpoints, front.notes) = Default::default();
            front.select(front.history.planned());
        }
    }
}
