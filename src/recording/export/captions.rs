//! Moves captions from the time at which they were typed to the step that they are about.

use std::collections::{BTreeMap, BTreeSet};

use super::front;
use crate::app::{App, Exploration, RecordedAction};
use crate::history::{BranchId, History, Node};
use crate::syntax::Source;

/// Follows a recording as it is played.
#[derive(Default)]
pub(super) struct Captions {
    explorations: Vec<Captioned>,
    /// The position of the exploration in front.
    front: usize,
    /// The exploration and the node at which the caption on screen was typed.
    typed_at: Option<(usize, Node)>,
    /// The step of a still picture, and what was on screen at each node of that step.
    watched_step: Option<u64>,
    last_shown: BTreeMap<Node, String>,
}

/// The source, which of its terms, the machine, and whether the token is flipped: all that picks a history.
type Identity = (Source, usize, String, bool);

struct Captioned {
    identity: Identity,
    marks: CaptionMarks,
    branches: BTreeSet<BranchId>,
}

/// The nodes at which a caption starts. It lasts down every branch until the next one.
#[derive(Clone, Default)]
pub(super) struct CaptionMarks(BTreeMap<Node, String>);

impl Captions {
    pub(super) fn new(watched_step: Option<u64>) -> Self {
        Self { watched_step, ..Self::default() }
    }

    /// Call after each action.
    pub(super) fn note(&mut self, recorded: &RecordedAction, app: &App) {
        let history = &front(app).history;
        let cursor = history.cursor();
        if let RecordedAction::Open(..) | RecordedAction::Flip = recorded {
            self.last_shown.clear();
            let identity = identity(front(app));
            self.front =
                self.explorations.iter().position(|known| known.identity == identity).unwrap_or_else(|| {
                    self.explorations.push(Captioned {
                        identity,
                        marks: CaptionMarks::default(),
                        branches: BTreeSet::new(),
                    });
                    self.explorations.len() - 1
                });
        }
        if Some(cursor.step) == self.watched_step {
            self.last_shown.insert(cursor, app.caption.clone());
        }
        let captioned = &mut self.explorations[self.front];
        let is_typed = matches!(recorded, RecordedAction::Caption(_));
        // A caption that is typed before going back, or before changing machine, is about what comes next.
        let is_carried_over = captioned.branches.insert(cursor.branch)
            && self.typed_at.is_some_and(|(exploration, node)| {
                exploration != self.front || node.step > cursor.step || history.node(node.step) != node
            });
        if is_typed || is_carried_over {
            captioned.marks.0.insert(cursor, app.caption.clone());
            self.typed_at = Some((self.front, cursor));
        }
    }

    pub(super) fn of(&self, exploration: &Exploration) -> CaptionMarks {
        let identity = identity(exploration);
        let found = self.explorations.iter().find(|known| known.identity == identity);
        found.map(|known| known.marks.clone()).unwrap_or_default()
    }

    pub(super) fn last_shown_at(&self, node: Node) -> &str {
        self.last_shown.get(&node).map_or("", String::as_str)
    }
}

impl CaptionMarks {
    /// The caption of a step on the history's current line.
    pub(super) fn at(&self, history: &History, step: u64) -> &str {
        let above = self.0.iter().filter(|(node, _)| node.step <= step && history.node(node.step) == **node);
        above.max_by_key(|(node, _)| node.step).map_or("", |(_, caption)| caption)
    }
}

fn identity(exploration: &Exploration) -> Identity {
    (
        exploration.setup.source.clone(),
        exploration.term,
        exploration.setup.title(),
        exploration.unflipped.is_some(),
    )
}
