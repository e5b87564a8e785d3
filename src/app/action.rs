//! Everything that can happen to the stepper. Keys, the mouse, replay and tests all come this way.

use tui_input::InputRequest;

use super::{Notice, Offset, Slot};
use crate::analysis::Setup;
use crate::history::Node;
use crate::machine::MoveName;
use crate::view::NameStyle;

#[derive(Clone)]
pub(crate) enum Action {
    Intent(Intent),
    RecordedAction(RecordedAction),
    Type(InputRequest),
    Paste(String),
    /// A click on this row of whichever list is in front.
    Click(usize),
    /// Scrolls a pane by some rows and columns.
    Wheel(Slot, Offset),
    OpenSample(usize),
    OpenTour(usize),
    /// Starts a new term for the machine of this name.
    NewTerm(&'static str),
    /// Opens the command line with this text on it.
    StartCommand(String),
    Notify(Notice),
    /// Asks a question. If the answer is yes, the effect is run.
    Ask(String, Effect),
    /// The words that the last one on the command line could be.
    Complete(Vec<String>),
}

/// What a key asks for. What comes of it depends on the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intent {
    Forward,
    Take(usize),
    Undo,
    Backtrack,
    BacktrackPastReduction,
    NextReduction,
    PreviousReduction,
    NextChoice,
    StepOver,
    Flip,
    Run,
    RunBack,
    SeekBack,
    SeekOn,
    Play,
    /// One beat of play.
    Tick,
    Faster,
    Slower,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    Accept,
    /// Stops, closes or cancels whatever is in front.
    Dismiss,
    Toggle(ScreenKind),
    ChooseMachine,
    ChooseStrategy,
    ChooseTerm,
    Edit,
    EditFile,
    CycleNames,
    NextPane,
    PreviousPane,
    Zoom,
    Pan(i8, i8),
    Recentre,
    Command,
    Complete,
    NewLine,
    Clear,
    Replay(Control),
    Redraw,
    Suspend,
    Quit,
}

/// An action by its meaning, with nothing left to the keymap or the size of the screen.
/// These are what a recording holds.
#[derive(Clone)]
pub(crate) enum RecordedAction {
    /// Goes to the exploration of this term of this setup, starting it if it is new.
    Open(Box<Setup>, usize),
    Select(MoveName),
    Step(MoveName),
    Undo,
    Backtrack,
    /// Backtracks to a choice that comes before the last reduction.
    BacktrackPastReduction,
    /// So many steps forward, along the branch last taken and then by the strategy.
    Advance(u64),
    /// So many steps forward, choosing at random from this seed.
    RandomWalk {
        steps: u64,
        seed: u64,
    },
    Goto(u64),
    Jump(Node),
    Names(NameStyle),
    Activate(Slot),
    Zoom(bool),
    /// Shows only the panes of these names; with none, all of them.
    Panes(Vec<String>),
    Scroll(Slot, Offset),
    Show(ScreenKind),
    /// Compares the machines of this list.
    Compare(String),
    /// Highlights a row of the screen in front, and in the tree a step of that row.
    Point {
        row: usize,
        step: Option<u64>,
    },
    Break(String),
    /// Deletes one breakpoint, or all.
    Unbreak(Option<String>),
    /// Puts this machine or term beside the one in front, or takes it away.
    Beside(Option<String>),
    /// Turns the token round, or goes back to the run in which it was not.
    Flip,
    Caption(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScreenKind {
    Stepper,
    Tree,
    Timeline,
    Compare,
    Reducts,
    /// The reduction graph up to congruence.
    Classes,
    Redexes,
    Derivation,
    Notes,
    Help,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    PlayOrPause,
    Next,
    Previous,
    First,
    Last,
    TakeOver,
}

/// What the stepper asks of the world outside, since it touches no file and no terminal itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Save {
        path: String,
        overwrite: bool,
    },
    /// A file's name, and any options after it.
    Export {
        arguments: String,
        overwrite: bool,
    },
    /// A file was to be written, and will not be, for this reason.
    ReportUnwritten(String),
    OpenFile(String),
    /// Answer with [`App::reload`](super::App::reload).
    Reload,
    /// Replay this recording from its start.
    PlayTour(&'static str),
    /// Answer with [`Action::Complete`].
    ListFiles(String),
    Replay(Control),
    Redraw,
    Suspend,
    Quit,
}

impl RecordedAction {
    pub(crate) fn open(setup: Setup, term: usize) -> Self {
        Self::Open(Box::new(setup), term)
    }
}

impl From<Intent> for Action {
    fn from(intent: Intent) -> Self {
        Self::Intent(intent)
    }
}

impl From<RecordedAction> for Action {
    fn from(recorded: RecordedAction) -> Self {
        Self::RecordedAction(recorded)
    }
}
