//! The screens that take the stepper's place: the tree, the timeline, the comparison, notes and help.

use std::time::{Duration, Instant};

use super::{App, Comparison, Intent, Proof, RecordedAction, Redexes, Reducts, ScreenKind};
use crate::analysis::compare;
use crate::analysis::explore::Equality;
use crate::history::{Node, Snapshot, Stretch};

/// The tree shows no preview rather than keep the user waiting for one.
const PREVIEW_TIME_LIMIT: Duration = Duration::from_secs(2);

pub(crate) enum Screen {
    Stepper,
    Tree(Box<TreeScreen>),
    Timeline,
    Compare(Box<Comparison>),
    Reducts(Box<Reducts>),
    Redexes(Redexes),
    /// Scrolled by so many rows.
    Notes(usize),
    Help(usize),
    Derivation(Box<Proof>, usize),
}

pub(crate) struct TreeScreen {
    pub(crate) stretches: Vec<Stretch>,
    pub(crate) row: usize,
    /// The highlighted step of that row, and the state there.
    pub(crate) step: u64,
    pub(crate) preview: Option<Snapshot>,
}

impl Screen {
    pub(crate) fn kind(&self) -> ScreenKind {
        match self {
            Self::Stepper => ScreenKind::Stepper,
            Self::Tree(_) => ScreenKind::Tree,
            Self::Timeline => ScreenKind::Timeline,
            Self::Compare(_) => ScreenKind::Compare,
            Self::Reducts(reducts) if reducts.equality == Equality::Congruence => ScreenKind::Classes,
            Self::Reducts(_) => ScreenKind::Reducts,
            Self::Redexes(_) => ScreenKind::Redexes,
            Self::Derivation(..) => ScreenKind::Derivation,
            Self::Notes(_) => ScreenKind::Notes,
            Self::Help(_) => ScreenKind::Help,
        }
    }
}

impl TreeScreen {
    fn node(&self) -> Node {
        Node { branch: self.stretches[self.row].branch, step: self.step }
    }
}

impl App {
    pub(super) fn show(&mut self, kind: ScreenKind, contenders: Option<&str>) -> Result<(), String> {
        let (limits, notation) = (self.limits, self.notation);
        let exploration = self.exploring()?;
        self.screen = match kind {
            ScreenKind::Stepper => Screen::Stepper,
            ScreenKind::Timeline => Screen::Timeline,
            ScreenKind::Reducts => Screen::Reducts(Box::new(Reducts::around(exploration, Equality::Alpha)?)),
            ScreenKind::Classes => {
                Screen::Reducts(Box::new(Reducts::around(exploration, Equality::Congruence)?))
            }
            ScreenKind::Redexes => Screen::Redexes(Redexes::of(exploration, notation)?),
            ScreenKind::Derivation => Screen::Derivation(Box::new(Proof::of(exploration)?), 0),
            ScreenKind::Notes => Screen::Notes(0),
            ScreenKind::Help => Screen::Help(0),
            ScreenKind::Tree => {
                let history = &exploration.history;
                let stretches = history.stretches();
                let row = stretches.iter().position(|stretch| stretch.holds(history.cursor())).unwrap_or(0);
                let preview = Some(history.now().clone());
                Screen::Tree(Box::new(TreeScreen { stretches, row, step: history.step(), preview }))
            }
            ScreenKind::Compare => {
                let setups = compare::distinct_contenders(&exploration.setup, contenders)
                    .map_err(|error| error.summary())?;
                Screen::Compare(Box::new(Comparison::new(setups, exploration.term, limits)))
            }
        };
        Ok(())
    }

    /// Closes the screen in front after a move. Only the timeline follows the cursor.
    pub(super) fn leave_stale_screen(&mut self) {
        if !matches!(self.screen, Screen::Timeline) {
            self.screen = Screen::Stepper;
        }
    }

    pub(super) fn point(&mut self, row: usize, step: Option<u64>) -> Result<(), String> {
        match (&mut self.screen, self.explorations.last()) {
            (Screen::Tree(tree), Some(exploration)) => {
                tree.row = row.min(tree.stretches.len() - 1);
                let stretch = &tree.stretches[tree.row];
                tree.step = step.unwrap_or(stretch.last).clamp(stretch.first, stretch.last);
                tree.preview = exploration.history.peek(tree.node(), Instant::now() + PREVIEW_TIME_LIMIT);
            }
            (Screen::Reducts(reducts), _) => reducts.row = row.min(reducts.rows.len() - 1),
            (Screen::Redexes(redexes), _) => redexes.row = row.min(redexes.targets.len() - 1),
            (Screen::Compare(comparison), _) => comparison.row = row.min(comparison.rows.len() - 1),
            (Screen::Notes(scroll) | Screen::Help(scroll) | Screen::Derivation(_, scroll), _) => {
                *scroll = row
            }
            _ => return Err("there is no list to point in".to_owned()),
        }
        Ok(())
    }

    /// The highlighted row of the screen in front, and its last row.
    pub(super) fn screen_rows(&self) -> Option<(usize, usize)> {
        match &self.screen {
            Screen::Stepper | Screen::Timeline => None,
            Screen::Tree(tree) => Some((tree.row, tree.stretches.len() - 1)),
            Screen::Reducts(reducts) => Some((reducts.row, reducts.rows.len() - 1)),
            Screen::Redexes(redexes) => Some((redexes.row, redexes.targets.len() - 1)),
            Screen::Compare(comparison) => Some((comparison.row, comparison.rows.len() - 1)),
            Screen::Notes(scroll) | Screen::Help(scroll) | Screen::Derivation(_, scroll) => {
                Some(((*scroll).min(self.geometry.last_scroll), self.geometry.last_scroll))
            }
        }
    }

    /// What `intent` means on a screen that is a list.
    pub(super) fn action_in_list(&self, intent: Intent) -> Option<RecordedAction> {
        let (row, last) = self.screen_rows()?;
        Some(match (intent, &self.screen) {
            (Intent::Left, Screen::Tree(tree)) => {
                RecordedAction::Point { row, step: Some(tree.step.saturating_sub(1)) }
            }
            (Intent::Right, Screen::Tree(tree)) => RecordedAction::Point { row, step: Some(tree.step + 1) },
            (Intent::Left | Intent::Right, Screen::Reducts(reducts)) => reducts.neighbour(intent)?,
            (Intent::Accept, Screen::Tree(tree)) => RecordedAction::Jump(tree.node()),
            (Intent::Accept, Screen::Compare(comparison)) => {
                RecordedAction::open(comparison.rows[row].setup.clone(), self.exploration()?.term)
            }
            (Intent::Accept, _) => RecordedAction::Show(ScreenKind::Stepper),
            _ => RecordedAction::Point {
                row: moved(row, last, self.geometry.page, intent).filter(|&to| to != row)?,
                step: None,
            },
        })
    }
}

/// Where `intent` takes the highlight of a list, if it is one that moves it.
pub(super) fn moved(row: usize, last: usize, page: usize, intent: Intent) -> Option<usize> {
    let page = page.max(1);
    let row = match intent {
        Intent::Up => row.saturating_sub(1),
        Intent::Down => row + 1,
        Intent::PageUp => row.saturating_sub(page),
        Intent::PageDown => row + page,
        Intent::First => 0,
        Intent::Last => last,
        _ => return None,
    };
    Some(row.min(last))
}
