//! One term on one machine: its history, the selected move, and how its panes are arranged.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Notes;
use crate::analysis::explore::only_reduces;
use crate::analysis::lockstep::Beside;
use crate::analysis::{Limits, Setup, calls, with_progress};
use crate::history::{CycleDetector, History, Node, Trigger};
use crate::machine::{
    Answer, DynMachine, Ending, ExploreError, ExploreLimits, MachineFactory, Move, MoveName, Rule, RuleKind,
};
use crate::syntax::text::{counted, quoted};
use crate::syntax::{Diagnostic, Document, Prelude, Span};
use crate::view::{Marks, Notation, PaneId, Place, Role, TermRenderer, Viewport};

/// Moves listed beyond the selected one. A machine may offer as many as the term has nodes.
const MOVES_AHEAD: usize = 120;
/// The largest result that is read back and named: few enough nodes for the time of a key press, or as
/// many as the run had steps.
const LARGEST_NAMED: RangeInclusive<u64> = 10_000..=150_000;
const LARGEST_SPELT: u64 = 2_000;
const WIDEST_FOLDED: usize = 400;

/// A pane of the stepper's screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Machine(PaneId),
    Moves,
    History,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Offset {
    pub(crate) rows: i64,
    pub(crate) columns: i64,
}

/// Why there is no way forward.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Done { words: String, result: Option<ShownResult>, aliases: Vec<String>, why_unfinished: Option<String> },
    Stuck(String),
    Limit(String),
}

#[derive(Clone, Debug)]
pub(crate) enum ShownResult {
    Term(Answer),
    /// Its size, when it is too large to write out.
    Size(String),
}

#[derive(Clone)]
pub(crate) struct Exploration {
    pub(crate) setup: Setup,
    pub(crate) document: Rc<Document<MachineFactory>>,
    /// Which of the document's terms, from 0.
    pub(crate) term: usize,
    pub(crate) notes: Rc<Notes>,
    pub(crate) history: History,
    /// The first moves on offer, up to well past the selected one.
    pub(crate) moves: Vec<Move>,
    pub(crate) selected: usize,
    pub(crate) outcome: Option<Outcome>,
    /// The last end of a run that was read back, since undo and redo come to it again.
    last_ending: Option<(Node, Outcome)>,
    pub(super) may_backtrack: bool,
    pub(crate) beside: Option<Beside>,
    /// While the token is flipped, the history of the run that it retraces.
    pub(crate) unflipped: Option<Box<History>>,
    pub(crate) cycles: CycleDetector,
    /// Where a run last stopped because it was in a loop.
    pub(super) stopped_in_loop: Option<Node>,
    pub(crate) breakpoints: Vec<Trigger>,
    pub(crate) active: Slot,
    pub(crate) zoomed: bool,
    /// The panes of the spare layout; none in the usual one.
    pub(crate) shown: Vec<Slot>,
    /// What the machine's panes were called at the start, since a title may change.
    pub(super) first_pane_names: Vec<String>,
    pub(crate) offsets: FxHashMap<Slot, Offset>,
    /// An edit of the term that was typed but not opened.
    pub(super) draft: Option<String>,
    pub(super) file_draft: Option<String>,
    limits: Limits,
}

impl Exploration {
    pub(super) fn new(
        setup: Setup,
        document: Rc<Document<MachineFactory>>,
        term: usize,
        limits: Limits,
    ) -> Self {
        let machine = (document.items[term].value)(&setup.settings);
        let picture = machine.panes().iter().position(|pane| pane.place == Place::Picture);
        let mut exploration = Self {
            first_pane_names: machine.panes().iter().map(super::panes::name_of).collect(),
            history: History::new(machine, limits.max_size),
            active: Slot::Machine(picture.map_or(PaneId::TERM, PaneId)),
            notes: Rc::new(Notes::on(&setup)),
            setup,
            document,
            term,
            moves: Vec::new(),
            selected: 0,
            outcome: None,
            last_ending: None,
            may_backtrack: false,
            beside: None,
            unflipped: None,
            cycles: CycleDetector::default(),
            stopped_in_loop: None,
            breakpoints: Vec::new(),
            zoomed: false,
            shown: Vec::new(),
            offsets: FxHashMap::default(),
            draft: None,
            file_draft: None,
            limits,
        };
        exploration.arrive();
        exploration
    }

    pub(crate) fn machine(&self) -> &dyn DynMachine {
        &*self.history.now().machine
    }

    pub(crate) fn rule(&self, of: Move) -> &Rule {
        &self.machine().rules()[of.rule.number()]
    }

    pub(crate) fn selected_move(&self) -> Option<Move> {
        self.moves.get(self.selected).copied()
    }

    pub(crate) fn reductions(&self) -> u64 {
        self.history.now().counts.reductions(self.machine().rules())
    }

    /// Whether the machine has any reductions; an interaction machine only has landmarks.
    pub(crate) fn reduces(&self) -> bool {
        self.machine().rules().iter().any(|rule| rule.kind == RuleKind::Reduction)
    }

    /// Whether the machine is derived from zipper rules. Those are the ones that search for reducts by themselves.
    pub(crate) fn is_derived(&self) -> bool {
        let nothing = ExploreLimits { terms: 0, nodes: 0, steps: 0 };
        !matches!(self.machine().reductions(nothing), Err(ExploreError::Unsupported))
    }

    pub(crate) fn only_reduces(&self) -> bool {
        only_reduces(self.machine())
    }

    /// It folds what the file has names for.
    pub(crate) fn renderer(&self, notation: Notation, viewport: Viewport) -> TermRenderer {
        TermRenderer::new(notation, viewport).with_dictionary(self.document.dictionary.clone())
    }

    /// The first step on the way here that overruled the strategy.
    pub(crate) fn overruled_at(&self) -> Option<u64> {
        let first = self.setup.preference().and_then(|_| self.history.detour_steps().min());
        first.map(|before| before + 1).filter(|&step| step <= self.history.step())
    }

    /// Whether the strategy alone has led from this term back to it, and will do so again.
    pub(super) fn is_in_loop(&mut self) -> bool {
        self.cycles.update(&self.history);
        self.cycles.found.is_some_and(|earlier| self.history.detour_steps().all(|step| step < earlier.step))
    }

    pub(super) fn trigger(&self, text: &str) -> Result<Trigger, String> {
        let trigger = Trigger::parse(text, self.machine().rules(), self.document.dictionary.as_deref())?;
        match trigger {
            Trigger::Call(..) if !self.reduces_by_beta() => {
                Err(format!("{} makes no calls to stop at", self.setup.spec.name()))
            }
            _ => Ok(trigger),
        }
    }

    pub(crate) fn reduces_by_beta(&self) -> bool {
        self.reduces() && self.setup.spec.language() == "lambda"
    }

    /// The warnings about the source and the settings, the most serious first.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.setup.ignored.iter().chain(&self.document.warnings)
    }

    /// About how many nodes' worth of memory it holds.
    pub(super) fn footprint(&self) -> u64 {
        const OVERHEAD: u64 = 2_000;
        let read = self.setup.source.text().len() as u64 / 4 + self.document.numeral_nodes;
        let second = self.beside.as_ref().map_or(0, |beside| beside.standing.state.machine.size());
        self.history.largest_state().max(read) + second + OVERHEAD
    }

    pub(crate) fn span(&self) -> Span {
        self.document.items[self.term].span
    }

    /// The panes, in the order that Tab visits them.
    pub(crate) fn slots(&self) -> Vec<Slot> {
        let own = (0..self.machine().panes().len()).map(|at| Slot::Machine(PaneId(at)));
        own.chain([Slot::Moves, Slot::History]).collect()
    }

    /// A breakpoint that this state meets; for a size, by being past it.
    pub(crate) fn breakpoint_here(&self) -> Option<&Trigger> {
        let precedes = |trigger: &Trigger| {
            self.selected_move().is_some_and(|next| trigger.precedes(self.machine(), next))
        };
        self.breakpoints.iter().find(|trigger| trigger.fired(0, self.history.now()) || precedes(trigger))
    }

    /// Whether `setup` reads its source as this one does, so that the document can be shared.
    pub(super) fn reads_like(&self, setup: &Setup) -> bool {
        let ours = &self.setup;
        let same_prelude = match (&ours.reading.prelude, &setup.reading.prelude) {
            (Prelude::Builtin, Prelude::Recorded(used)) => self.document.prelude_used == **used,
            (ours, theirs) => ours == theirs,
        };
        ours.spec.name() == setup.spec.name()
            && (&ours.rules, &ours.source) == (&setup.rules, &setup.source)
            && (ours.reading.letters, ours.reading.dialects)
                == (setup.reading.letters, setup.reading.dialects)
            && same_prelude
    }

    /// Updates the moves, the outcome and the search for a cycle, after the cursor has moved.
    pub(super) fn arrive(&mut self) {
        self.refresh();
        self.may_backtrack = self.history.may_backtrack();
        self.cycles.update(&self.history);
    }

    pub(crate) fn is_ahead_of_second(&self) -> bool {
        self.beside.as_ref().is_some_and(|beside| beside.is_behind(&self.history))
    }

    pub(super) fn put_beside(&mut self, wanted: Option<&str>) -> Result<(), String> {
        if wanted.is_some() && self.unflipped.is_some() {
            return Err("the token is flipped; ~ flips it back first".to_owned());
        }
        let second = |wanted: &str| Beside::new(wanted, &self.setup, self.term, self.machine(), self.limits);
        self.beside = wanted.map(second).transpose()?;
        self.setup.beside = wanted.map(str::to_owned);
        Ok(())
    }

    /// A flipped token has a history of its own. Flipping it back finds the same state in the first one.
    pub(super) fn flip(&mut self) -> Result<(), String> {
        if let Some(run) = self.unflipped.take() {
            let retraced = std::mem::replace(&mut self.history, *run).step();
            self.history.go_to(self.history.step() - retraced);
        } else {
            let flipped =
                self.machine().flipped().ok_or("only the λ-IAM's token can be flipped; m offers iam")?;
            if self.beside.is_some() {
                return Err("the token cannot be flipped in lock step; :beside ends that".to_owned());
            }
            let retracing = History::new(flipped, self.limits.max_size);
            self.unflipped = Some(Box::new(std::mem::replace(&mut self.history, retracing)));
        }
        (self.last_ending, self.cycles) = Default::default();
        self.arrive();
        Ok(())
    }

    /// Like `arrive`, without the search for a cycle, for a run that is still going on.
    pub(super) fn pass(&mut self) {
        self.refresh();
        self.cycles = CycleDetector::default();
    }

    fn refresh(&mut self) {
        self.select(self.history.planned());
        self.outcome = if self.history.is_oversized() {
            Some(Outcome::Limit(with_progress(self.limits.size_limit_words("the state"), self.machine())))
        } else if self.moves.is_empty() {
            let here = self.history.cursor();
            let known = self.last_ending.take().filter(|(node, _)| *node == here);
            Some(self.last_ending.insert(known.unwrap_or_else(|| (here, self.ending()))).1.clone())
        } else {
            (self.history.step() >= self.limits.max_steps)
                .then(|| Outcome::Limit(with_progress(self.limits.step_limit_words(), self.machine())))
        };
    }

    pub(super) fn select(&mut self, position: usize) {
        self.moves = self.machine().moves(position.saturating_add(MOVES_AHEAD));
        self.selected = position.min(self.moves.len().saturating_sub(1));
    }

    pub(crate) fn name_of(&self, position: usize) -> Option<MoveName> {
        let moves = self.machine().moves(position.saturating_add(1));
        MoveName::of(self.machine(), &moves, position)
    }

    pub(super) fn position_of(&self, name: &MoveName) -> Result<usize, String> {
        let among = |moves: &[Move]| {
            let mut namesakes =
                moves.iter().enumerate().filter(|(_, offered)| self.rule(**offered).is_called(&name.rule));
            namesakes.nth(name.nth.checked_sub(1)?).map(|(position, _)| position)
        };
        among(&self.moves).or_else(|| among(&self.machine().moves(usize::MAX))).ok_or_else(|| {
            let mut names: Vec<&str> = self.moves.iter().map(|offered| &*self.rule(*offered).name).collect();
            names.dedup();
            let there = match names.is_empty() {
                true => "the run is over".to_owned(),
                false => format!("the moves there are: {}", names.join(", ")),
            };
            let nth = if name.nth == 1 { String::new() } else { format!(" number {}", name.nth) };
            format!("{}{nth} is not on offer after step {}; {there}", quoted(&name.rule), self.history.step())
        })
    }

    fn ending(&self) -> Outcome {
        let words = match self.machine().ending() {
            Ending::Stuck(words) => return Outcome::Stuck(words),
            Ending::Done(words) => words,
        };
        let largest = self.history.step().clamp(*LARGEST_NAMED.start(), *LARGEST_NAMED.end());
        let largest = largest.min(self.limits.max_size);
        let answer = self.machine().answer(largest);
        let aliases =
            answer.iter().zip(&self.document.dictionary).flat_map(|(answer, names)| answer.aliases(names));
        let mut aliases: Vec<String> = aliases.collect();
        if let (Ok(Answer::Lambda(term)), true) = (&answer, aliases.is_empty()) {
            let folded = self.renderer(Notation::default(), Viewport::default()).plain(
                term,
                &[],
                Marks::empty(),
                WIDEST_FOLDED,
            );
            let says_more =
                folded.spans.iter().any(|span| span.role == Role::Defined) && !folded.is_abridged();
            aliases.extend(says_more.then(|| folded.text()));
        }
        let why_unfinished =
            answer.as_ref().ok().and_then(|answer| calls::why_unfinished(answer, &self.setup));
        let result = match answer {
            Ok(Answer::Head(_)) => None,
            Ok(Answer::Lambda(term)) if term.size() > LARGEST_SPELT => {
                Some(ShownResult::Size(counted(term.size(), "node")))
            }
            Ok(answer) => Some(ShownResult::Term(answer)),
            Err(_) => Some(ShownResult::Size(format!(
                "more than {}; `zipstep run` prints it",
                counted(largest, "node")
            ))),
        };
        Outcome::Done { words, result, aliases, why_unfinished }
    }
}
