//! `d`: runs the call at the next redex until it has given its result.

use super::{App, Exploration, Notice};
use crate::analysis::calls::{call_at, value_of};
use crate::analysis::redexes::{self, Approach};
use crate::history::Trigger;
use crate::machine::{Answer, DynMachine};
use crate::syntax::lambda::{Subterm, Term, TermPath};
use crate::syntax::text::counted;
use crate::view::{Marks, Notation, Viewport};

const LARGEST_READ_BACK: u64 = 200_000;
/// The room for the call, and for its result, in the message.
const WIDTH: usize = 100;

/// A call that is being stepped over.
pub(super) struct OpenCall {
    path: TermPath,
    text: String,
    /// The call and its result with all in normal form, as in `fac 2 = 2`.
    equation: Option<String>,
    step_before: u64,
    reductions_before: u64,
}

impl App {
    pub(super) fn step_over(&mut self) -> Result<(), String> {
        let notation = self.notation;
        let exploration = self.exploring()?;
        let call = exploration.next_call(notation)?;
        let outside = Trigger::Outside(call.path.clone());
        // The run's first step is the selected one, and the step after it may be outside already.
        let origin = exploration.history.step();
        self.run(vec![outside])?;
        self.job = self.job.take().map(|job| job.stepping_over(call, origin));
        Ok(())
    }
}

impl Exploration {
    fn next_call(&self, notation: Notation) -> Result<OpenCall, String> {
        let dictionary = self.document.dictionary.as_ref().filter(|_| self.reduces_by_beta());
        let dictionary =
            dictionary.ok_or("d steps over a call in a λ-term that is being reduced; n goes on here")?;
        let nothing = || "there is no redex ahead to step over; r runs to the end".to_owned();
        let Approach { before: machine, last: redex, .. } =
            redexes::next_reduction(self.machine(), self.selected_move()).ok_or_else(nothing)?;
        let term = term_of(&*machine).ok_or("this term is too large to look for a call in")?;
        let path = call_at(&term, &machine.redex_path(redex).ok_or_else(nothing)?, dictionary);
        let text = self.part_in_words(&term, &path, notation);
        let equation = self.equation(&term, &path, notation);
        Ok(OpenCall {
            path,
            text,
            equation,
            step_before: self.history.step(),
            reductions_before: self.reductions(),
        })
    }

    /// What the call has become.
    pub(super) fn report_on(&self, call: &OpenCall, notation: Notation) -> Option<Notice> {
        let result = self.part_in_words(&term_of(self.machine())?, &call.path, notation);
        let reductions = counted(self.reductions() - call.reductions_before, "reduction");
        let is_finished = term_of(self.machine())?.whole().at(&call.path)?.all().all(|part| !part.is_redex());
        let plain = format!("{}  gave  {result}  in {reductions}.", call.text);
        // A lazy strategy leaves arguments and results unfinished, and then their values tell more than their text.
        let words =
            match call.equation.as_ref().filter(|equation| **equation != format!("{} = {result}", call.text))
            {
                Some(equation) if is_finished => format!("In normal forms, {equation}. {plain}"),
                Some(equation) => {
                    format!("In normal forms, {equation}. The strategy leaves this call after {reductions}.")
                }
                None => plain,
            };
        Some(Notice::Info(format!("{words} :goto {} returns.", call.step_before)))
    }

    fn equation(&self, term: &Term, path: &[u8], notation: Notation) -> Option<String> {
        const MOST_ARGUMENTS: usize = 4;
        let (call, names) = (term.whole().at(path)?, self.document.dictionary.as_ref()?);
        let value = |part: Subterm| {
            let value = value_of(part)?;
            let text = self.part_in_words(&value, &[], notation);
            // A number says more than the name that a file has for it.
            let is_number = |alias: &String| {
                names.encodings.numerals
                    && alias.parse::<u64>().is_ok()
                    && !["false", "nil"].contains(&&*text)
            };
            Some(names.aliases(&value).into_iter().find(is_number).unwrap_or(text))
        };
        let (mut head, mut words): (Subterm, Vec<String>) = (call, Vec::new());
        while names.with_form(head).is_none() && words.len() < MOST_ARGUMENTS {
            let argument = value(head.child(1)?)?;
            words.push(if argument.contains(' ') && !argument.starts_with(['[', '⟨']) {
                format!("({argument})")
            } else {
                argument
            });
            head = head.function()?;
        }
        let name = names.name_of(head).unwrap_or(names.with_form(head)?.name.clone());
        words.push(name.to_string());
        words.reverse();
        Some(format!("{} = {}", words.join(" "), value(call)?))
    }

    pub(super) fn part_in_words(&self, term: &Term, path: &[u8], notation: Notation) -> String {
        let mut line =
            self.renderer(notation, Viewport::default()).plain(term, path, Marks::DIFFERENT, WIDTH);
        line.spans.retain(|span| span.marks.contains(Marks::DIFFERENT));
        let text = line.text();
        // The brackets around an argument are the context's.
        let is_bracketed =
            path.last() == Some(&1) || term.whole().at(path).is_some_and(|part| part.body().is_some());
        let bare =
            text.trim().strip_prefix('(').and_then(|text| text.strip_suffix(')')).filter(|_| is_bracketed);
        bare.unwrap_or(text.trim()).to_owned()
    }
}

fn term_of(machine: &dyn DynMachine) -> Option<Term> {
    if let Ok(Answer::Lambda(term)) = machine.term(LARGEST_READ_BACK)? { Some(term) } else { None }
}
