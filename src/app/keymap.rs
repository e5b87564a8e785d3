//! The keymap, as data. Dispatch, the hints and the help screen all read this one table.
//!
//! Keys are spelt as `--keys` takes them.

use super::{App, Control, Dialog, Exploration, Intent, Screen, ScreenKind, SessionMode};
use crate::analysis::explore::can_explore;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    Moving,
    Viewing,
    Opening,
    Timeline,
    Tree,
    Compare,
    Reducts,
    Redexes,
    Picker,
    /// The picker, with nothing behind it.
    FirstPicker,
    Menu,
    Page,
    List,
    Editor,
    Prompt,
    Confirm,
    Replay,
    Busy,
    Playing,
    Anywhere,
}

pub(crate) struct Binding {
    pub(crate) context: Context,
    pub(crate) keys: &'static [(&'static str, Intent)],
    pub(crate) help: &'static str,
    /// How many of the keys the bottom line shows, with which word; a lower rank is dropped last.
    pub(crate) hint: Option<Hint>,
}

#[derive(Clone, Copy)]
pub(crate) struct Hint {
    pub(crate) keys: usize,
    pub(crate) word: &'static str,
    pub(crate) rank: u8,
}

const fn bind(context: Context, keys: &'static [(&'static str, Intent)], help: &'static str) -> Binding {
    Binding { context, keys, help, hint: None }
}

impl Binding {
    const fn hinted(self, keys: usize, word: &'static str, rank: u8) -> Self {
        Self { hint: Some(Hint { keys, word, rank }), ..self }
    }
}

#[rustfmt::skip]
pub(crate) const KEYMAP: &[Binding] = {
    use Context::*;
    use Intent::*;
    use ScreenKind as Kind;
    &[
        bind(Busy, &[("<Esc>", Dismiss)], "stop").hinted(1, "stop", 0),
        bind(Playing, &[("p", Play)], "pause").hinted(1, "pause", 0),
        bind(Playing, &[("+", Faster), ("-", Slower)], "speed").hinted(2, "speed", 0),

        bind(Timeline, &[("<Left>", SeekBack), ("<Right>", SeekOn)], "seek; or click on the plot").hinted(2, "seek", 0),
        bind(Timeline, &[("h", Undo), ("l", Forward)], "one step").hinted(2, "one step", 0),
        bind(Timeline, &[("<Esc>", Dismiss), ("q", Dismiss)], "close").hinted(1, "close", 0),

        bind(Moving, &[("<Up>", Up), ("<Down>", Down), ("k", Up), ("j", Down)], "select a move").hinted(2, "choose", 2),
        bind(Moving, &[("<Right>", Forward), ("l", Forward), ("<Space>", Forward), ("<Enter>", Forward)], "take the selected move; also redo").hinted(1, "step", 1),
        bind(Moving, &[("1", Take(0)), ("2", Take(1)), ("3", Take(2)), ("4", Take(3)), ("5", Take(4)), ("6", Take(5)), ("7", Take(6)), ("8", Take(7)), ("9", Take(8))], "take that move"),
        bind(Moving, &[("<Left>", Undo), ("h", Undo), ("u", Undo)], "undo: the state one step earlier").hinted(1, "undo", 1),
        bind(Moving, &[("b", Backtrack)], "backtrack to the latest untried move").hinted(1, "backtrack", 3),
        bind(Moving, &[("B", BacktrackPastReduction)], "the same, to before the last reduction"),
        bind(Moving, &[("n", NextReduction), ("N", PreviousReduction)], "to the next, the previous reduction").hinted(1, "next β", 4),
        bind(Moving, &[("f", Toggle(Kind::Redexes))], "pick a redex by its label; the machine goes there").hinted(1, "redex", 2),
        bind(Moving, &[("d", StepOver)], "step over the call at the next redex").hinted(1, "step over", 6),
        bind(Moving, &[("~", Flip)], "flip the λ-IAM's token, so that it retraces its run").hinted(1, "flip", 5),
        bind(Moving, &[("c", NextChoice)], "on to the next choice"),
        bind(Moving, &[("r", Run), ("R", RunBack)], "run on, back, to the end or a breakpoint").hinted(1, "run", 3),
        bind(Moving, &[("<Esc>", Dismiss)], "stop running; close what is in front"),
        bind(Moving, &[("g", First), ("G", Last)], "the start, the end of this branch"),
        bind(Moving, &[("[", SeekBack), ("]", SeekOn)], "seek back, on along this branch"),
        bind(Moving, &[("p", Play)], "play or pause").hinted(1, "play", 9),
        bind(Moving, &[("+", Faster), ("-", Slower)], "play faster, slower"),

        bind(Opening, &[("m", ChooseMachine)], "another machine").hinted(1, "machine", 5),
        bind(Opening, &[("s", ChooseStrategy)], "another strategy").hinted(1, "strategy", 7),
        bind(Opening, &[("e", Edit), ("E", EditFile)], "edit the term; the whole text, definitions too").hinted(1, "edit", 7),
        bind(Opening, &[("o", ChooseTerm)], "open a sample, or go back to a term").hinted(1, "open", 6),
        bind(Opening, &[(":", Command)], "type a command; Tab completes"),

        bind(Viewing, &[("t", Toggle(Kind::Tree))], "the tree of every branch taken").hinted(1, "tree", 8),
        bind(Viewing, &[("T", Toggle(Kind::Timeline))], "the timeline: size and counts per rule").hinted(1, "timeline", 10),
        bind(Viewing, &[("x", Toggle(Kind::Reducts))], "the reduction graph around this term").hinted(1, "reducts", 9),
        bind(Viewing, &[("D", Toggle(Kind::Derivation))], "the derivation that the last reduction proved").hinted(1, "derivation", 7),
        bind(Viewing, &[("=", Toggle(Kind::Compare))], "compare machines on this term").hinted(1, "compare", 10),
        bind(Viewing, &[("i", Toggle(Kind::Notes))], "what to watch for, and what the panes are"),
        bind(Viewing, &[("v", CycleNames)], "names folded, expanded, or de Bruijn"),
        bind(Viewing, &[("<Tab>", NextPane), ("<S-Tab>", PreviousPane)], "the next, the previous pane"),
        bind(Viewing, &[("z", Zoom)], "zoom that pane to the whole screen"),
        bind(Viewing, &[("<PgUp>", PageUp), ("<PgDn>", PageDown)], "scroll it; a term unfolds to its full text"),
        bind(Viewing, &[("H", Pan(0, -8)), ("J", Pan(2, 0)), ("K", Pan(-2, 0)), ("L", Pan(0, 8))], "pan a graph left, down, up, right"),
        bind(Viewing, &[("0", Recentre), ("<Home>", Recentre)], "scroll back to the focus"),
        bind(Viewing, &[("?", Toggle(Kind::Help))], "this help").hinted(1, "help", 0),
        bind(Viewing, &[("q", Quit), ("<C-c>", Quit)], "quit").hinted(1, "quit", 6),

        bind(Tree, &[("<Up>", Up), ("<Down>", Down)], "branch").hinted(2, "branch", 1),
        bind(Tree, &[("<Left>", Left), ("<Right>", Right), ("h", Left), ("l", Right)], "step").hinted(2, "step", 1),
        bind(Tree, &[("<Enter>", Accept)], "jump there").hinted(1, "jump there", 0),
        bind(Tree, &[("t", Dismiss)], "close"),
        bind(Compare, &[("<Up>", Up), ("<Down>", Down)], "choose").hinted(2, "choose", 1),
        bind(Compare, &[("<Enter>", Accept)], "open").hinted(1, "step through it", 0),
        bind(Compare, &[("=", Dismiss)], "close"),
        bind(Reducts, &[("<Up>", Up), ("<Down>", Down)], "choose").hinted(2, "choose", 1),
        bind(Reducts, &[("<Left>", Left), ("<Right>", Right), ("h", Left), ("l", Right)], "follow").hinted(2, "follow an edge", 2),
        bind(Reducts, &[("<Enter>", Accept)], "go there").hinted(1, "drive the machine there", 0),
        bind(Reducts, &[("m", Toggle(Kind::Classes))], "modulo congruence, or not").hinted(1, "modulo", 1),
        bind(Reducts, &[("x", Dismiss)], "close"),
        bind(Redexes, &[("1", Take(0))], "take that redex").hinted(1, "or another label takes it", 0),
        bind(Redexes, &[("<Up>", Up), ("<Down>", Down)], "choose").hinted(2, "choose", 1),
        bind(Redexes, &[("<Enter>", Accept), ("<Right>", Accept)], "take it").hinted(1, "take", 1),
        bind(Redexes, &[("f", Dismiss)], "close"),

        bind(Menu, &[("<Up>", Up), ("<Down>", Down)], "choose").hinted(2, "choose", 1),
        bind(Menu, &[("<Enter>", Accept), ("<Right>", Accept), ("l", Accept)], "take it").hinted(1, "pick", 0),
        bind(Picker, &[("e", Edit)], "type a term").hinted(1, "type your own λ-term", 2),
        bind(FirstPicker, &[("q", Quit), ("<Esc>", Quit)], "quit").hinted(1, "quit", 0),
        bind(Page, &[("<Up>", Up), ("<Down>", Down), ("<Space>", PageDown)], "scroll").hinted(2, "scroll", 1),
        bind(Page, &[("?", Dismiss), ("i", Dismiss), ("D", Dismiss)], "close"),
        bind(List, &[("k", Up), ("j", Down), ("<PgUp>", PageUp), ("<PgDn>", PageDown)], "move"),
        bind(List, &[("g", First), ("G", Last), ("<Home>", First), ("<End>", Last)], "first, last"),
        bind(List, &[("<Enter>", Accept), ("<Space>", Accept)], "take it"),
        bind(List, &[("<Esc>", Dismiss), ("q", Dismiss)], "close").hinted(1, "close", 0),

        bind(Editor, &[("<Enter>", Accept)], "open it").hinted(1, "step through it", 0),
        bind(Editor, &[("<C-j>", NewLine), ("<A-Enter>", NewLine)], "new line").hinted(1, "new line", 2),
        bind(Editor, &[("<Up>", Up), ("<Down>", Down)], "another line"),
        bind(Editor, &[("<C-u>", Clear)], "clear").hinted(1, "clear", 1),
        bind(Editor, &[("<Esc>", Dismiss)], "close").hinted(1, "close, keeping the text", 0),
        bind(Prompt, &[("<Enter>", Accept), ("<Tab>", Complete), ("<Esc>", Dismiss)], "run, complete, close"),
        bind(Confirm, &[("y", Accept), ("Y", Accept)], "yes").hinted(1, "yes", 0),
        bind(Confirm, &[("n", Dismiss), ("N", Dismiss), ("<Esc>", Dismiss), ("<Enter>", Dismiss)], "no").hinted(1, "no", 0),

        bind(Context::Replay, &[("<Space>", Intent::Replay(Control::PlayOrPause)), ("p", Intent::Replay(Control::PlayOrPause))], "play or pause").hinted(1, "play/pause", 1),
        bind(Context::Replay, &[("<Left>", Intent::Replay(Control::Previous)), ("<Right>", Intent::Replay(Control::Next)), ("<PgUp>", Intent::Replay(Control::Previous)), ("<PgDn>", Intent::Replay(Control::Next)), ("h", Intent::Replay(Control::Previous)), ("l", Intent::Replay(Control::Next))], "one action back, on").hinted(2, "back/on", 1),
        bind(Context::Replay, &[("+", Faster), ("-", Slower)], "faster, slower").hinted(2, "speed", 2),
        bind(Context::Replay, &[("g", Intent::Replay(Control::First)), ("G", Intent::Replay(Control::Last))], "the start, the end").hinted(2, "start/end", 3),
        bind(Context::Replay, &[("<Enter>", Intent::Replay(Control::TakeOver)), ("t", Intent::Replay(Control::TakeOver))], "take over, and explore from here").hinted(1, "take over", 0),
        bind(Context::Replay, &[("q", Quit)], "quit").hinted(1, "quit", 0),

        bind(Anywhere, &[("<C-c>", Quit), ("<C-z>", Suspend), ("<C-l>", Redraw)], "quit, suspend, redraw"),
    ]
};

/// The help screen's sections.
pub(crate) const SECTIONS: [(Context, &str); 4] = [
    (Context::Moving, "Move"),
    (Context::Viewing, "Look"),
    (Context::Opening, "Change (the exploration that you leave is kept)"),
    (Context::Replay, "In a replay"),
];

impl App {
    /// Whose keys apply just now, the first before the others.
    fn contexts(&self) -> &'static [Context] {
        use Context::*;
        match (&self.dialog, &self.screen) {
            _ if matches!(self.mode, SessionMode::Replay { .. }) => &[Replay],
            (Some(Dialog::Menu(_)), _) if self.explorations.is_empty() => &[Menu, Picker, FirstPicker, List],
            (Some(Dialog::Menu(menu)), _) if menu.offers_new_term() => &[Menu, Picker, List],
            (Some(Dialog::Menu(_)), _) => &[Menu, List],
            (Some(Dialog::Prompt(_)), _) => &[Prompt],
            (Some(Dialog::Editor(_)), _) => &[Editor],
            (Some(Dialog::Confirm(..)), _) => &[Confirm],
            (None, Screen::Stepper) => &[Moving, Opening, Viewing],
            (None, Screen::Timeline) => &[Timeline, Moving, Opening, Viewing],
            (None, Screen::Tree(_)) => &[Tree, List],
            (None, Screen::Reducts(_)) => &[Reducts, List],
            (None, Screen::Redexes(_)) => &[Redexes, List],
            (None, Screen::Compare(_)) => &[Compare, List],
            (None, Screen::Notes(_) | Screen::Help(_) | Screen::Derivation(..)) => &[Page, List],
        }
    }

    pub(super) fn intent_of(&self, key: &str) -> Option<Intent> {
        if let (Screen::Redexes(redexes), [Context::Redexes, ..], Ok(label)) =
            (&self.screen, self.contexts(), key.parse())
            && let Some(row) = redexes.row_of(label)
        {
            return Some(Intent::Take(row));
        }
        let bound = |context: &Context| {
            let keys =
                KEYMAP.iter().filter(|binding| binding.context == *context).flat_map(|binding| binding.keys);
            keys.copied().find(|(name, _)| *name == key).map(|(_, intent)| intent)
        };
        self.contexts().iter().chain(&[Context::Anywhere]).find_map(bound)
    }

    /// The keys worth a place on the bottom line, in order. Keys that are shadowed are left out.
    pub(crate) fn hints(&self) -> Vec<(String, Hint)> {
        let contexts: &[Context] = match self.contexts() {
            [Context::Replay] => &[Context::Replay],
            _ if self.job.is_some() => &[Context::Busy],
            _ if self.playing => &[Context::Playing],
            contexts => contexts,
        };
        let bindings = contexts
            .iter()
            .flat_map(|context| KEYMAP.iter().filter(move |binding| binding.context == *context));
        let live = bindings.filter(|binding| self.intent_of(binding.keys[0].0) == Some(binding.keys[0].1));
        let fitting = |binding: &Binding| {
            let mut hint = binding.hint?;
            let is_about_the_run =
                matches!(binding.context, Context::Moving | Context::Opening | Context::Viewing)
                    || binding.keys[0].1 == Intent::Toggle(ScreenKind::Classes);
            if let Some(exploration) = self.exploration().filter(|_| is_about_the_run) {
                hint.word = word_on(exploration, binding.keys[0].1, hint.word)?;
            }
            Some((binding.label(hint.keys), hint))
        };
        live.filter_map(fitting).collect()
    }
}

/// A hint's word as it suits this machine; none for a key that has no use on it.
fn word_on(exploration: &Exploration, intent: Intent, usual: &'static str) -> Option<&'static str> {
    let (spec, machine, history) = (&exploration.setup.spec, exploration.machine(), &exploration.history);
    let has_definitions =
        || exploration.document.dictionary.as_ref().is_some_and(|names| names.in_use().next().is_some());
    match intent {
        Intent::Toggle(ScreenKind::Classes) => machine.has_congruence().then_some(usual),
        Intent::Up
        | Intent::Forward
        | Intent::NextReduction
        | Intent::Run
        | Intent::Play
        | Intent::StepOver
        | Intent::Toggle(ScreenKind::Redexes)
            if exploration.outcome.is_some() =>
        {
            None
        }
        Intent::Up => (exploration.moves.len() > 1).then_some(usual),
        Intent::Flip => (spec.takes_depth()
            && exploration.beside.is_none()
            && (history.step() > 0 || exploration.unflipped.is_some()))
        .then_some(usual),
        Intent::Toggle(ScreenKind::Derivation) => {
            (exploration.reductions() > 0 && exploration.is_derived()).then_some(usual)
        }
        Intent::Undo => (history.step() > 0).then_some(usual),
        Intent::Backtrack => exploration.may_backtrack.then_some(usual),
        Intent::StepOver => (exploration.reduces_by_beta() && has_definitions()).then_some(usual),
        Intent::Toggle(ScreenKind::Redexes) => {
            (machine.has_choices() && spec.language() != "spartan").then_some(usual)
        }
        Intent::NextReduction if exploration.only_reduces() => None,
        Intent::NextReduction if !exploration.reduces() => Some("skip on"),
        Intent::NextReduction if !exploration.reduces_by_beta() => Some("reduce"),
        Intent::ChooseStrategy if spec.takes_depth() => Some("depth"),
        Intent::ChooseStrategy if spec.strategies().is_empty() => None,
        Intent::Toggle(ScreenKind::Reducts) => can_explore(machine).then_some(usual),
        _ => Some(usual),
    }
}

impl Binding {
    /// The first `count` keys as they are written on a keyboard.
    pub(crate) fn label(&self, count: usize) -> String {
        let names: Vec<String> =
            self.keys.iter().take(count).map(|(key, _)| super::keys::caption(key)).collect();
        match &names[..] {
            [first, .., last] if names.len() == 9 => format!("{first}–{last}"),
            _ => names.join(" ").replace("↑ ↓", "↑↓").replace("← →", "←→"),
        }
    }
}
