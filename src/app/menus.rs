//! The menus: terms and samples, machines and strategies.

use std::rc::Rc;

use super::Notes;
use super::samples::{SHELVES, TOURS};
use super::{Action, App, Dialog, Exploration, Prompt, RecordedAction};
use crate::analysis::Setup;
use crate::machine::{MachineSpec, catalogue};
use crate::syntax::{Source, Span};

/// How many of a file's terms are listed on each side of the open one. `:term` reaches the rest.
const TERMS_AROUND: usize = 200;

pub(crate) struct Menu {
    pub(crate) title: &'static str,
    /// At least one item has an action.
    pub(crate) items: Vec<MenuItem>,
    pub(crate) row: usize,
}

#[derive(Default)]
pub(crate) struct MenuItem {
    pub(crate) label: String,
    pub(crate) detail: String,
    /// Shown below the list while the item is highlighted.
    pub(crate) about: String,
    pub(crate) is_current: bool,
    /// A heading has none.
    pub(crate) action: Option<Action>,
}

impl MenuItem {
    fn heading(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    fn new(label: impl Into<String>, detail: impl Into<String>, action: impl Into<Action>) -> Self {
        Self { label: label.into(), detail: detail.into(), action: Some(action.into()), ..Self::default() }
    }
}

impl Menu {
    fn new(title: &'static str, items: Vec<MenuItem>) -> Self {
        let row = items.iter().position(|item| item.is_current).unwrap_or(0);
        let mut menu = Self { title, items, row: 0 };
        menu.move_to(row);
        menu
    }

    /// Headings are passed over, in the direction of the move where there is room.
    pub(super) fn move_to(&mut self, row: usize) {
        let can_rest = |row: &usize| self.items[*row].action.is_some();
        let (below, above) = ((row..self.items.len()).find(can_rest), (0..=row).rfind(can_rest));
        self.row = if row < self.row { above.or(below) } else { below.or(above) }.unwrap_or(0);
    }

    pub(crate) fn offers_new_term(&self) -> bool {
        self.items.iter().any(|item| matches!(item.action, Some(Action::NewTerm(_))))
    }
}

impl App {
    pub(super) fn term_menu(&self) -> Menu {
        let mut items: Vec<MenuItem> = Vec::new();
        if let Some(front) = self.exploration().filter(|front| front.document.items.len() > 1) {
            items.push(MenuItem::heading("In this file"));
            let terms = front.document.items.iter().enumerate().skip(front.term.saturating_sub(TERMS_AROUND));
            items.extend(terms.take(2 * TERMS_AROUND).map(|(term, item)| MenuItem {
                is_current: term == front.term,
                ..MenuItem::new(
                    first_words(&front.setup.source, item.span),
                    format!("term {}", term + 1),
                    RecordedAction::open(front.setup.clone(), term),
                )
            }));
        }
        if self.explorations.len() > 1 {
            items.push(MenuItem::heading("Go back to"));
            items.extend(self.explorations.iter().rev().skip(1).map(|open| {
                let detail = format!("{}, at {}", open.setup.title(), open.history.step());
                MenuItem::new(
                    first_words(&open.setup.source, open.span()),
                    detail,
                    RecordedAction::open(open.setup.clone(), open.term),
                )
            }));
        }
        let mut number: usize = 0;
        for (shelf, samples) in SHELVES {
            items.push(MenuItem::heading(shelf));
            for sample in *samples {
                let notes = Notes::of(sample.text);
                let item = MenuItem::new(notes.title, sample.name, Action::OpenSample(number));
                items.push(MenuItem { about: notes.body, ..item });
                number += 1;
            }
            if *shelf == SHELVES[0].0 {
                items.push(MenuItem::heading("Guided tours of the papers"));
                items.extend(TOURS.iter().enumerate().map(|(number, tour)| {
                    let notes = Notes::of(tour.text.split_once('\n').map_or("", |(_, rest)| rest));
                    MenuItem {
                        about: notes.body,
                        ..MenuItem::new(notes.title, tour.name, Action::OpenTour(number))
                    }
                }));
            }
        }
        items.push(MenuItem::heading("Your own"));
        for (label, machine) in
            [("Type a λ-term", "ndam"), ("Type a process", "hopi"), ("Type a SPARTAN program", "uam")]
        {
            items.push(MenuItem::new(label, "", Action::NewTerm(machine)));
        }
        Menu::new("Open", items)
    }

    pub(super) fn machine_menu(&self) -> Result<Menu, String> {
        let front = self.exploration().ok_or("no term is open yet")?;
        let built_in =
            catalogue::all().into_iter().filter(|other| other.language() == front.setup.spec.language());
        let own = self
            .explorations
            .iter()
            .rev()
            .find(|open| open.setup.rules.is_some() && is_same_term(open, front));
        let setups = own
            .map(|open| open.setup.clone())
            .into_iter()
            .chain(built_in.map(|other| self.on_machine(front, other)));
        let items = setups.map(|setup| {
            let spec = setup.spec.clone();
            let is_current = front.reads_like(&setup);
            MenuItem {
                is_current,
                ..MenuItem::new(spec.name(), spec.summary(), RecordedAction::open(setup, front.term))
            }
        });
        Ok(Menu::new("Machine", items.collect()))
    }

    /// A strategy that the user picked comes along; otherwise the machine is as it was last left.
    pub(super) fn on_machine(&self, front: &Exploration, spec: Rc<dyn MachineSpec>) -> Setup {
        let carried = front.setup.on_machine(spec);
        let (strategy, usual) = (front.setup.settings.strategy.as_deref(), front.setup.spec.strategies());
        let was_picked = strategy != usual.first().map(|usual| &*usual.name);
        let left =
            self.explorations.iter().rev().find(|open| open.term == front.term && open.reads_like(&carried));
        match left {
            Some(left) if !(was_picked && carried.settings.strategy.as_deref() == strategy) => {
                left.setup.clone()
            }
            _ => carried,
        }
    }

    pub(super) fn strategy_dialog(&self) -> Result<Dialog, String> {
        let front = self.exploration().ok_or("no term is open yet")?;
        let (setup, strategies) = (&front.setup, front.setup.spec.strategies());
        if strategies.is_empty() && setup.spec.takes_depth() {
            return Ok(Dialog::Prompt(Prompt::starting_with("depth ")));
        }
        if strategies.is_empty() {
            return Err(format!("{} has no strategies to choose from", setup.spec.name()));
        }
        let mut items: Vec<MenuItem> = Vec::new();
        for strategy in strategies {
            let is_current = setup.settings.strategy.as_deref() == Some(&strategy.name);
            let open = RecordedAction::open(setup.with_strategy(&strategy.name)?, front.term);
            items.push(MenuItem { is_current, ..MenuItem::new(strategy.name, strategy.summary, open) });
        }
        if setup.spec.own_strategy("β").is_some() {
            let own = setup.settings.strategy.clone().filter(|_| items.iter().all(|item| !item.is_current));
            let typed = format!("strategy {}", own.as_deref().unwrap_or_default());
            let item =
                MenuItem::new("your own", "type one, such as right; beta; left", Action::StartCommand(typed));
            items.push(MenuItem { is_current: own.is_some(), ..item });
        }
        Ok(Dialog::Menu(Menu::new("Strategy", items)))
    }
}

fn is_same_term(one: &Exploration, other: &Exploration) -> bool {
    one.term == other.term && one.setup.source == other.setup.source
}

/// The start of a term's text, on one line.
fn first_words(source: &Source, span: Span) -> String {
    let start: String = source.slice(span).chars().take(200).collect();
    start.split_whitespace().collect::<Vec<&str>>().join(" ")
}
