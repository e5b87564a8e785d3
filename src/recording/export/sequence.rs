//! The current branch as a sequence that `zipstep check` and Elsa can read.

use std::io::Write;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Instant;

use super::ExportError;
use crate::analysis::check::in_elsa_notation;
use crate::app::Exploration;
use crate::history::{History, Pause};
use crate::machine::{Answer, DynMachine, beta};
use crate::syntax::PrintStyle;
use crate::syntax::lambda::{Dictionary, Layer, Term};
use crate::syntax::text::grouped;

const LARGEST_WRITTEN: u64 = 100_000;

pub(super) struct Sequence {
    history: History,
    last_step: u64,
    /// The definitions that the file will have.
    names: Rc<Dictionary>,
    must_finish: bool,
    /// The last line so far, with definitions as free variables.
    written: Option<Term>,
}

impl Sequence {
    pub(super) fn new(exploration: &Exploration, steps: RangeInclusive<u64>) -> Result<Self, ExportError> {
        let (first_step, last_step) = steps.into_inner();
        let mut history = exploration.history.clone();
        history.go_to(last_step);
        let last = current(&history)?;
        history.go_to(first_step);
        let start = current(&history)?;
        let is_free = |name: &str| {
            start
                .whole()
                .all()
                .any(|part| matches!(part.layer(), Layer::Free(free) if **part.text(free) == *name))
        };
        let names = exploration.document.dictionary.as_ref().ok_or_else(no_terms)?;
        let names = Rc::new(names.only(|name| !is_free(name) && !["eval", "conf", "let"].contains(&name)));
        let must_finish = !last.whole().all().any(|part| part.is_redex());
        Ok(Self { history, last_step, names, must_finish, written: None })
    }

    pub(super) fn resume(&mut self, out: &mut dyn Write, deadline: Instant) -> Result<bool, ExportError> {
        if self.written.is_none() {
            self.opening(out)?;
        }
        while self.history.step() < self.last_step {
            let machine = &*self.history.now().machine;
            let next = self.history.next_move().filter(|&next| machine.is_reduction(next));
            let before =
                next.map(|next| Ok::<_, ExportError>((current(&self.history)?, machine.redex_path(next))));
            if self.history.forward(self.history.step() + 1, &[], 0, deadline) != Pause::Reached {
                break;
            }
            if let Some((before, path)) = before.transpose()? {
                self.reduction(&before, path.as_deref(), out)?;
            }
            if Instant::now() >= deadline {
                return Ok(false);
            }
        }
        self.line("=d>", self.names.with_names(&current(&self.history)?, None), out).map(|()| true)
    }

    fn opening(&mut self, out: &mut dyn Write) -> Result<(), ExportError> {
        for definition in self.names.in_use() {
            writeln!(out, "let {} = {}", definition.name, spelt(&definition.term))?;
        }
        let start = self.names.with_names(&current(&self.history)?, None);
        let gap = if self.names.in_use().next().is_some() { "\n" } else { "" };
        let keyword = if self.must_finish { "eval" } else { "conf" };
        writeln!(out, "{gap}{keyword} sequence :\n  {}", spelt(&start))?;
        self.written = Some(start);
        Ok(())
    }

    /// On a machine that shares, one reduction can be several steps of the calculus.
    fn reduction(
        &mut self,
        before: &Term,
        path: Option<&[u8]>,
        out: &mut dyn Write,
    ) -> Result<(), ExportError> {
        let after = current(&self.history)?;
        let is_one_step = |path: &&[u8]| {
            contracted(before, path).is_some_and(|(_, it)| it.whole().is_same_as(after.whole()))
        };
        let opened = path.filter(is_one_step).and_then(|path| {
            let is_eta = before.whole().at(path)?.body().is_some();
            let opened = self.names.with_names(before, Some(path));
            let (sign, reduct) = contracted(&opened, path).filter(|_| !is_eta)?;
            Some((opened, sign, reduct))
        });
        match opened {
            Some((opened, sign, reduct)) => {
                self.line("=d>", opened, out)?;
                self.line(sign, reduct, out)
            }
            None => {
                let sign = path
                    .filter(is_one_step)
                    .and_then(|path| contracted(before, path))
                    .map_or("=*>", |step| step.0);
                self.line(sign, self.names.with_names(&after, None), out)
            }
        }
    }

    /// Only a β-step is written even if it changes nothing.
    fn line(&mut self, sign: &str, term: Term, out: &mut dyn Write) -> Result<(), ExportError> {
        if sign == "=b>" || self.written.as_ref().is_none_or(|last| !last.whole().is_same_as(term.whole())) {
            writeln!(out, "  {sign} {}", spelt(&term))?;
        }
        self.written = Some(term);
        Ok(())
    }
}

fn no_terms() -> ExportError {
    ExportError::Impossible("a .lc file holds reductions of λ-terms, and this machine makes none".to_owned())
}

fn current(history: &History) -> Result<Term, ExportError> {
    match history.now().machine.term(LARGEST_WRITTEN) {
        Some(Ok(Answer::Lambda(term))) => Ok(term),
        Some(Err(_)) => Err(ExportError::Impossible(format!(
            "the term at step {} has over {} nodes; --at ends the sequence earlier",
            history.step(),
            grouped(LARGEST_WRITTEN)
        ))),
        _ => Err(no_terms()),
    }
}

/// The sign and the result of the step at `path`.
pub(super) fn contracted(term: &Term, path: &[u8]) -> Option<(&'static str, Term)> {
    let is_eta = term.whole().at(path)?.body().is_some();
    let mut machine: Box<dyn DynMachine> = beta::start(term, "full", is_eta, 4 * LARGEST_WRITTEN);
    let moves = machine.moves(usize::MAX);
    // The order of the text is the order of paths.
    let at = moves.binary_search_by_key(&Some(path.to_vec()), |&offered| machine.redex_path(offered)).ok()?;
    machine.take_uncounted(moves[at]).ok()?;
    let Ok(Answer::Lambda(reduct)) = machine.answer(LARGEST_WRITTEN) else { return None };
    Some((if is_eta { "=e>" } else { "=b>" }, reduct))
}

fn spelt(term: &Term) -> String {
    in_elsa_notation(term, PrintStyle::AsciiSigns)
}
