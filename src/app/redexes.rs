//! The list behind `f`: the redexes that the machine can be driven to, each with a key.

use super::{App, Exploration, Screen};
use crate::analysis::redexes::{self, Redex};
use crate::machine::Answer;
use crate::syntax::lambda::TermPath;
use crate::view::Notation;

const LABELS: &str = "123456789abcdefghijklmnopqrstuvwxyz";

const LARGEST_WRITTEN: u64 = 2_000;

pub(crate) struct Redexes {
    /// In the order of the text.
    pub(crate) targets: Vec<Target>,
    pub(crate) row: usize,
}

pub(crate) struct Target {
    pub(crate) redex: Redex,
    /// The step that the way there starts from. It is an earlier one if the search has passed the redex.
    pub(crate) from: u64,
    /// The strategy would take it next.
    pub(crate) is_preferred: bool,
    /// A β-redex in a small term, written out. A machine's own words may name a variable that is not on screen.
    pub(crate) text: Option<String>,
}

impl Redexes {
    pub(super) fn of(exploration: &mut Exploration, notation: Notation) -> Result<Self, String> {
        let (machine, step) = (exploration.machine(), exploration.history.step());
        if !machine.has_choices() && !exploration.only_reduces() {
            let title = exploration.setup.title();
            return Err(format!(
                "{title} has no choice of redex; n goes to its next one, and m to another machine"
            ));
        }
        // The Term pane shows what is around the selected move.
        let skipped =
            if exploration.selected < LABELS.len() { 0 } else { exploration.selected - LABELS.len() / 3 };
        let preferred = redexes::next(machine);
        let mut targets: Vec<Target> = Vec::new();
        let mut add = |found: Vec<Redex>, from: u64| {
            for redex in found {
                if targets.len() < LABELS.len() && targets.iter().all(|known| !known.redex.is_same_as(&redex))
                {
                    let is_preferred = preferred.as_ref().is_some_and(|next| next.is_same_as(&redex));
                    targets.push(Target { redex, from, is_preferred, text: None });
                }
            }
        };
        add(redexes::next(machine).into_iter().filter(|_| skipped == 0).collect(), step);
        add(redexes::ahead(machine, skipped, LABELS.len()), step);
        let start = exploration.history.start_of_search();
        if start.counts.steps < step {
            add(redexes::ahead(&*start.machine, 0, LABELS.len()), start.counts.steps);
        }
        if targets.is_empty() {
            return Err("there is no redex here that this machine can take".to_owned());
        }
        targets.sort_by(|one, other| one.redex.ends.cmp(&other.redex.ends));
        let is_small = exploration.machine().size() <= LARGEST_WRITTEN && !exploration.only_reduces();
        if let Some(Some(Ok(Answer::Lambda(term)))) =
            is_small.then(|| exploration.machine().term(LARGEST_WRITTEN))
        {
            for Target { redex, text, .. } in &mut targets {
                *text = redex
                    .before
                    .redex_path(redex.last)
                    .map(|path| exploration.part_in_words(&term, &path, notation));
            }
        }
        let row = targets.iter().position(|target| target.is_preferred).unwrap_or(0);
        Ok(Self { targets, row })
    }

    pub(crate) fn label(row: usize) -> char {
        char::from(LABELS.as_bytes()[row])
    }

    /// The row that this key or label stands for.
    pub(crate) fn row_of(&self, label: char) -> Option<usize> {
        LABELS[..self.targets.len()].find(label)
    }

    /// There may be more redexes than labels.
    pub(crate) fn is_full(&self) -> bool {
        self.targets.len() == LABELS.len()
    }

    pub(crate) fn labels(&self) -> Vec<(TermPath, char)> {
        let rows = self.targets.iter().enumerate();
        rows.flat_map(|(row, target)| {
            target.redex.ends.iter().map(move |end| (end.clone(), Self::label(row)))
        })
        .collect()
    }
}

impl App {
    pub(super) fn drive_to_redex(&mut self, row: Option<usize>) -> Result<(), String> {
        let Screen::Redexes(redexes) = &self.screen else { return Ok(()) };
        let Target { redex, from, .. } = &redexes.targets[row.unwrap_or(redexes.row)];
        self.drive(*from, &redex.route())
    }
}
