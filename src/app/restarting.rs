//! Starts a new exploration that takes up an old one: from a file that has changed, or from the current term.

use super::{App, Editor, Exploration, Intent, Notice, RecordedAction};
use crate::analysis::Setup;
use crate::machine::{Answer, MoveName, catalogue, ndam};
use crate::syntax::text::counted;
use crate::syntax::{MAX_SOURCE_BYTES, PrintStyle, Source};

/// A run by a seed can have millions of choices.
const MOST_REPEATED: usize = 10_000;

impl App {
    /// Keeps the machine, the strategy and the breakpoints, and repeats the choices as far as they apply.
    pub(crate) fn reload(&mut self, source: Option<Source>, rules: Option<Source>) -> Result<(), String> {
        let old = self.exploring()?.clone();
        let setup = reread(&old.setup, source, rules)?;
        if (&setup.source, &setup.rules) == (&old.setup.source, &old.setup.rules) {
            self.notice = Some(Notice::Info("Nothing has changed on disk.".to_owned()));
            return Ok(());
        }
        let terms = setup.read().map_err(|error| error.placed_summary())?.items.len();
        self.open(&setup, old.term.min(terms - 1)).map_err(|error| error.summary())?;
        let lost = self.keep_breakpoints(&old);
        let choices = old.choices();
        let repeated = choices.iter().take_while(|(step, name)| self.repeat(*step, name)).count();
        let mut words = match (repeated, choices.len()) {
            (_, 0) => "Reloaded.".to_owned(),
            (some, all) if some == all => {
                format!("Reloaded, and repeated {}.", counted(all as u64, "choice"))
            }
            (some, all) => format!(
                "Reloaded, and repeated {some} of {}; the next no longer applies.",
                counted(all as u64, "choice")
            ),
        };
        if repeated == choices.len() && self.exploring()?.outcome.is_none() {
            match old.outcome {
                Some(_) => self.run(Vec::new())?,
                None => self.perform(RecordedAction::Goto(old.history.step()))?,
            }
            self.job =
                self.job.take().map(|job| if old.outcome.is_some() { job.minding_loops() } else { job });
        }
        words.extend(lost);
        self.notice = Some(Notice::Info(words));
        Ok(())
    }

    fn repeat(&mut self, step: u64, name: &MoveName) -> bool {
        let _ = self.perform(RecordedAction::Goto(step));
        self.settle();
        self.exploration().is_some_and(|front| front.history.step() == step)
            && self.perform(RecordedAction::Step(name.clone())).is_ok()
    }

    /// Gives a sentence for each breakpoint of `old` that means nothing any more.
    fn keep_breakpoints(&mut self, old: &Exploration) -> Vec<String> {
        let texts = old.breakpoints.iter().map(ToString::to_string);
        let lost = texts.filter(|text| self.perform(RecordedAction::Break(text.clone())).is_err());
        lost.map(|text| format!(" The breakpoint `{text}` does not apply here.")).collect()
    }

    /// `wanted` is a machine, a strategy, or `MACHINE:STRATEGY`.
    pub(super) fn carry_on(&mut self, wanted: &str) -> Result<(), String> {
        let max_size = self.limits.max_size.min(MAX_SOURCE_BYTES as u64 / 8);
        let old = self.exploring()?.clone();
        let Some(term) = old.machine().term(max_size) else {
            return self.act(Intent::ChooseMachine.into());
        };
        let term = term.map_err(|_| "this term is too large to start from".to_owned())?;
        let setup = match wanted {
            "" if old.setup.spec.reads_lambda_terms() => old.setup.on_named("beta:normal")?,
            "" => old.setup.clone(),
            _ => old.setup.on_named(wanted).or_else(|why| {
                let on_beta = || old.setup.on_machine(catalogue::find("beta")?).with_strategy(wanted);
                let is_machine = wanted.contains(':') || catalogue::find(wanted).is_ok();
                if is_machine {
                    return Err(why);
                }
                old.setup
                    .with_strategy(wanted)
                    .or_else(|why| if old.setup.spec.reads_lambda_terms() { on_beta() } else { Err(why) })
            })?,
        };
        let (setup, position) = starting_from(&term, &old, setup)?;
        self.open(&setup, position).map_err(|error| error.summary())?;
        let lost = self.keep_breakpoints(&old).concat();
        self.notice = Some(Notice::Info(format!("Carrying on with {}; o goes back.{lost}", setup.title())));
        Ok(())
    }
}

impl Exploration {
    /// The moves on the way here that were not the strategy's, each with the step before it.
    fn choices(&self) -> Vec<(u64, MoveName)> {
        let mut steps: Vec<u64> =
            self.history.detour_steps().filter(|&step| step < self.history.step()).collect();
        steps.sort_unstable();
        let mut history = self.history.clone();
        let named = |step: u64| {
            history.go_to(step);
            let (machine, position) = (&*history.now().machine, history.planned());
            Some((step, MoveName::of(machine, &machine.moves(position + 1), position)?))
        };
        steps.into_iter().take(MOST_REPEATED).map_while(named).collect()
    }
}

fn reread(old: &Setup, source: Option<Source>, rules: Option<Source>) -> Result<Setup, String> {
    let source = source.unwrap_or_else(|| old.source.clone());
    let setup =
        Setup { source, reading: old.reading.for_new_text(), ignored: Default::default(), ..old.clone() };
    let Some(rules) = rules else { return Ok(setup) };
    let spec = ndam::from_rules(&rules).map_err(|error| error.placed_summary())?;
    Ok(Setup { rules: Some(rules), ..setup.on_machine(spec) })
}

/// Writes `term` after the one, or in place of the one, that `old` began with, so that the file's names are still there.
fn starting_from(term: &Answer, old: &Exploration, setup: Setup) -> Result<(Setup, usize), String> {
    let plain = term.print(PrintStyle::AsciiSigns).unwrap_or_default();
    let folded = match (term, &old.document.dictionary) {
        (Answer::Lambda(term), Some(names)) => names.with_names(term, None).print(PrintStyle::AsciiSigns),
        _ => plain.clone(),
    };
    let reads_back = |(setup, position): &(Setup, usize)| {
        let Answer::Lambda(term) = term else { return true };
        let on_beta = catalogue::find("beta").map(|beta| setup.on_machine(beta));
        let read = on_beta.ok().and_then(|on| {
            Some((on.read().ok()?.items.get(*position)?.value)(&on.settings).answer(u64::MAX))
        });
        matches!(read, Some(Ok(Answer::Lambda(read))) if read.whole().is_same_as(term.whole()))
    };
    let mut alone = Setup { source: Source::new("<term>", ""), ..setup.clone() };
    alone.reading.letters = false;
    // With the old term still there, the encodings that it uses are still folded.
    let both = format!("{}\n{folded}", old.setup.source.slice(old.span()));
    let appended = matches!(term, Answer::Lambda(_))
        .then(|| Editor::replacing(setup.clone(), old.span(), both))
        .flatten();
    appended
        .map(|(setup, position)| (setup, position + 1))
        .filter(reads_back)
        .or_else(|| Editor::replacing(setup, old.span(), folded).filter(reads_back))
        .or_else(|| Editor::replacing(alone, Default::default(), plain).filter(reads_back))
        .ok_or_else(|| "this state cannot be written as a term to start from".to_owned())
}
