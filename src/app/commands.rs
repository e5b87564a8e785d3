//! The commands typed after `:`. Help and completion come from the same table.

use super::{App, Effect, Intent, Notice, RecordedAction, ScreenKind};
use crate::analysis::Setup;
use crate::history::Trigger;
use crate::machine::{StartOptions, catalogue};
use crate::syntax::Reading;
use crate::syntax::text::{quoted, unknown};

pub(crate) struct Command {
    pub(crate) name: &'static str,
    /// In square brackets if it can be left out.
    pub(crate) argument: &'static str,
    pub(crate) help: &'static str,
    run: fn(&mut App, &str) -> Result<(), String>,
    /// A start of its name that another command shares means that other one, as scripts expect.
    yields: bool,
}

const fn command(
    name: &'static str,
    argument: &'static str,
    help: &'static str,
    run: fn(&mut App, &str) -> Result<(), String>,
) -> Command {
    Command { name, argument, help, run, yields: false }
}

impl Command {
    const fn yielding(self) -> Self {
        Self { yields: true, ..self }
    }
}

pub(crate) const COMMANDS: &[Command] = &[
    command("goto", "N", "go to step N, running on if need be", |app, step| {
        app.perform(RecordedAction::Goto(number(step)?))
    }),
    command(
        "break",
        "[WHAT]",
        "stop r and R at a defined name, a rule, reduction, backtrack, choice or size N; alone, list them",
        set_breakpoint,
    ),
    command("delete", "[WHAT]", "delete a breakpoint; alone, all of them", |app, what| {
        app.perform(RecordedAction::Unbreak(
            Some(what.to_owned()).filter(|what| !what.is_empty() && what != "all"),
        ))
    }),
    command("machine", "[NAME]", "the same term on another machine", change_machine),
    command("strategy", "[NAME]", "the same term under another strategy", |app, name| match name {
        "" => app.act(Intent::ChooseStrategy.into()),
        _ => reopen(app, |setup| setup.with_strategy(name)),
    }),
    command(
        "continue",
        "[MACHINE:STRATEGY]",
        "go on from the current term in another way; alone, to its normal form",
        App::carry_on,
    )
    .yielding(),
    command("eta", "", "let beta offer η too, or stop", |app, _| {
        reopen(app, |setup| {
            let settings = StartOptions { eta: !setup.offers_eta(), ..setup.on_named("beta:full")?.settings };
            Ok(Setup { settings, ..setup.on_named("beta")? })
        })
    })
    .yielding(),
    command("depth", "K", "how many head λs the λ-IAM looks under, or auto", |app, depth| {
        let is_for_second =
            app.exploring()?.beside.as_ref().is_some_and(|beside| beside.setup.spec.takes_depth());
        reopen(app, |setup| match setup.spec.takes_depth() || is_for_second {
            true => Ok(Setup {
                settings: StartOptions { depth: depth.parse()?, ..setup.settings.clone() },
                ..setup.clone()
            }),
            false => Err(format!("{} has no depth; `:machine iam` has", setup.spec.name())),
        })
    }),
    command("letters", "", "read every letter as a name of its own, or stop", |app, _| {
        reopen(app, |setup| match setup.spec.reads_lambda_terms() {
            true => {
                let reading = Reading { letters: !setup.reading.letters, ..setup.reading.for_new_text() };
                Ok(Setup { reading, ..setup.clone() })
            }
            false => Err("letters are only read apart in λ-terms".to_owned()),
        })
    }),
    command("compare", "[A,B:STRATEGY]", "this term on several machines", |app, list| {
        app.perform(if list.is_empty() {
            RecordedAction::Show(ScreenKind::Compare)
        } else {
            RecordedAction::Compare(list.to_owned())
        })
    }),
    command(
        "beside",
        "[MACHINE:STRATEGY]",
        "a second machine in lock step, or `term N` of this file; alone, end that",
        |app, wanted| {
            if wanted.is_empty() && app.exploring()?.beside.is_none() {
                return Err(
                    "name a machine, as in `:beside beta` or `:beside oam:cbn`, or write `:beside term 2`"
                        .to_owned(),
                );
            }
            app.perform(RecordedAction::Beside((!wanted.is_empty()).then(|| wanted.to_owned())))
        },
    )
    .yielding(),
    command("term", "N", "another term of this file", |app, term| {
        let term = number(term)?.checked_sub(1).ok_or("terms are numbered from 1")?;
        let setup = app.exploring()?.setup.clone();
        app.perform(RecordedAction::open(setup, term as usize))
    }),
    command("open", "FILE", "open a file of terms", |app, path| ask(app, Effect::OpenFile(path.to_owned()))),
    command("reload", "", "read the file again, and repeat the choices", |app, _| ask(app, Effect::Reload)),
    command("caption", "[TEXT]", "show a line of narration; alone, clear it", |app, text| {
        app.perform(RecordedAction::Caption(text.to_owned()))
    }),
    command("panes", "[A,B]", "show only these panes, as in term,moves", |app, list| {
        app.choose_panes(super::pane_names(list))
    })
    .yielding(),
    command("save", "FILE", "save everything since the start as a recording (.zrec)", |app, path| {
        ask(app, Effect::Save { path: path.to_owned(), overwrite: false })
    }),
    command(
        "export",
        "FILE",
        "write a .gif, .html, .png, .svg, .cast, .dot, .txt, .tex or .lc; options as for zipstep export",
        |app, arguments| ask(app, Effect::Export { arguments: arguments.to_owned(), overwrite: false }),
    ),
    command("help", "", "keys and commands", |app, _| app.perform(RecordedAction::Show(ScreenKind::Help))),
    command("quit", "", "leave", |app, _| ask(app, Effect::Quit)),
];

impl App {
    pub(super) fn command(&mut self, line: &str) -> Result<(), String> {
        let (word, argument) = split(line);
        if word.is_empty() {
            return Ok(());
        }
        if let Ok(step) = number(word) {
            return self.perform(RecordedAction::Goto(step));
        }
        let names: Vec<&str> = COMMANDS.iter().map(|command| command.name).collect();
        let command = find(word).ok_or_else(|| unknown("command", word, &names))?;
        if argument.is_empty() && command.argument.starts_with(char::is_alphabetic) {
            let usage = format!("write `:{} {}` to {}", command.name, command.argument, command.help);
            let writes_file = matches!(command.name, "save" | "export");
            return if writes_file { ask(self, Effect::ReportUnwritten(usage)) } else { Err(usage) };
        }
        (command.run)(self, argument)
    }

    pub(super) fn complete(&mut self, line: &str) {
        let (head, word) = split_last_word(line);
        let owned = |words: Vec<&str>| words.into_iter().map(str::to_owned).collect::<Vec<String>>();
        let Some(front) = self.exploration() else { return };
        let candidates: Vec<String> = match find(split(head).0).map(|command| command.name) {
            _ if head.is_empty() => owned(COMMANDS.iter().map(|command| command.name).collect()),
            Some("break") => {
                owned(Trigger::words(front.machine().rules(), front.document.dictionary.as_deref()))
            }
            Some("delete") => front.breakpoints.iter().map(Trigger::to_string).collect(),
            Some("strategy") => {
                front.setup.spec.strategies().iter().map(|one| one.name.to_string()).collect()
            }
            Some("panes") => {
                let listed = &word[..word.rfind(',').map_or(0, |comma| comma + 1)];
                self.known_pane_names().iter().map(|name| format!("{listed}{name}")).collect()
            }
            Some("depth") => owned(vec!["auto"]),
            Some("machine" | "compare" | "continue" | "beside") => {
                let machines = catalogue::all()
                    .into_iter()
                    .filter(|other| other.language() == front.setup.spec.language());
                let listed = &word[..word.rfind(',').map_or(0, |comma| comma + 1)];
                machines.map(|other| format!("{listed}{}", other.name())).collect()
            }
            Some("open" | "save" | "export") => return self.effects.push(Effect::ListFiles(word.to_owned())),
            _ => Vec::new(),
        };
        self.complete_with(candidates);
    }
}

/// The command that `word` names or starts, unless it starts several.
pub(crate) fn find(word: &str) -> Option<&'static Command> {
    let mut starting: Vec<&Command> =
        COMMANDS.iter().filter(|command| command.name.starts_with(word)).collect();
    if starting.len() > 1 {
        starting.retain(|command| !command.yields);
    }
    starting.pop().filter(|_| starting.is_empty())
}

/// The command's word, and its argument.
pub(crate) fn split(line: &str) -> (&str, &str) {
    let line = line.trim().trim_start_matches(':');
    line.split_once(' ').map_or((line, ""), |(word, argument)| (word, argument.trim_start()))
}

/// What completion leaves alone, and what it extends. A file's name may hold spaces.
pub(super) fn split_last_word(line: &str) -> (&str, &str) {
    let word = line.trim_start().split_once(' ').map_or(line, |(_, argument)| argument.trim_start());
    line.split_at(line.len() - word.len())
}

fn number(text: &str) -> Result<u64, String> {
    text.replace([',', '_'], "").parse().map_err(|_| format!("expected a whole number, not {}", quoted(text)))
}

fn ask(app: &mut App, effect: Effect) -> Result<(), String> {
    app.effects.push(effect);
    Ok(())
}

fn reopen(app: &mut App, change: impl FnOnce(&Setup) -> Result<Setup, String>) -> Result<(), String> {
    let front = app.exploring()?;
    let recorded = RecordedAction::open(change(&front.setup)?, front.term);
    app.perform(recorded)
}

fn change_machine(app: &mut App, name: &str) -> Result<(), String> {
    let Some(front) = app.exploration().filter(|_| !name.is_empty()) else {
        return app.act(Intent::ChooseMachine.into());
    };
    let spec = catalogue::find(name)?;
    let (wanted, actual) = (spec.language(), front.setup.spec.language());
    if wanted != actual {
        return Err(format!(
            "{name} runs {wanted} terms, and this is a {actual} term; o opens or types another"
        ));
    }
    app.perform(RecordedAction::open(app.on_machine(front, spec), front.term))
}

fn set_breakpoint(app: &mut App, what: &str) -> Result<(), String> {
    if !what.is_empty() {
        app.perform(RecordedAction::Break(what.to_owned()))?;
    }
    let all: Vec<String> = app.exploring()?.breakpoints.iter().map(Trigger::to_string).collect();
    app.notice = Some(Notice::Info(match all.is_empty() {
        true => "No breakpoints. Set one with :break NAME, RULE, reduction, backtrack, choice or size N."
            .to_owned(),
        false => format!("Breakpoints: {}. r and R stop there; :delete removes them.", all.join(", ")),
    }));
    Ok(())
}
