//! Checks written reduction sequences, in the format of Ranjit Jhala's Elsa.

mod advice;
mod relations;

use std::time::{Duration, Instant};

use relations::{Relation, Undecided, has_redex, with_names};

use crate::syntax::lambda::{self, Sequence, Term};
use crate::syntax::text::quoted;
use crate::syntax::{Diagnostic, PrintStyle, Source, Span};

/// How long one step may take to settle.
const TIME_LIMIT: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Ok,
    Invalid,
    Unfinished,
    Limit,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Invalid => "invalid",
            Self::Unfinished => "unfinished",
            Self::Limit => "limit",
        }
    }
}

pub(crate) struct Checked {
    pub(crate) name: Span,
    /// The term that it starts from.
    pub(crate) start: Span,
    pub(crate) verdict: Verdict,
    /// What is wrong, unless the verdict is `Ok`.
    pub(crate) fault: Option<Diagnostic>,
    /// The terms that one step can give at that point.
    pub(crate) reducts: Vec<String>,
}

/// What a sign such as `=n*:h>` says.
#[derive(Clone, Copy)]
struct Claim {
    relation: Relation,
    is_backward: bool,
    /// The strategy that must find no redex on the right, and what such a term is called.
    normal_form: Option<(&'static str, &'static str)>,
}

impl Claim {
    fn read(sign: &str) -> Option<Self> {
        let (inside, is_backward) = (&sign[1..sign.len() - 1], sign.starts_with('<'));
        let (relation, form) = inside.split_once(':').unwrap_or((inside, ""));
        let relation = match relation {
            "a" if !is_backward => Relation::Alpha,
            "d" if !is_backward => Relation::Definitions,
            "~" if !is_backward => Relation::Normalises,
            "b" => Relation::Beta,
            "e" => Relation::Eta,
            "n" => Relation::Step("normal"),
            "p" => Relation::Step("applicative"),
            "*" => Relation::Steps("full"),
            "n*" => Relation::Steps("normal"),
            "p*" => Relation::Steps("applicative"),
            _ => return None,
        };
        let normal_form = match form {
            "" => None,
            "s" => Some(("full", "a normal form")),
            "w" => Some(("weak", "a weak normal form")),
            "h" => Some(("head", "a head normal form")),
            _ => return None,
        };
        Some(Self { relation, is_backward, normal_form })
    }
}

/// Reads the whole file first. The sequences are then checked one by one, as they are asked for.
pub(crate) fn check(
    source: &Source,
    max_size: u64,
    style: PrintStyle,
) -> Result<impl Iterator<Item = Checked>, Diagnostic> {
    let sequences = lambda::read_sequences(source, max_size)?;
    let mut signs = sequences.iter().flat_map(|sequence| &sequence.steps).map(|(sign, _)| *sign);
    if let Some(sign) = signs.find(|sign| Claim::read(source.slice(*sign)).is_none()) {
        return Err(Diagnostic::error(
            source,
            sign,
            format!("there is no step {}", quoted(source.slice(sign))),
        )
        .hint("the steps are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> and =~>; <b= and its like go backward"));
    }
    Ok(sequences.into_iter().map(move |sequence| verdict(source, &sequence, max_size, style)))
}

/// `\x -> t` for `λx. t`.
pub(crate) fn in_elsa_notation(term: &Term, style: PrintStyle) -> String {
    let style = if matches!(style, PrintStyle::Unicode) { PrintStyle::AsciiSigns } else { style };
    term.print(style).replace(". ", " -> ")
}

fn verdict(source: &Source, sequence: &Sequence, max_size: u64, style: PrintStyle) -> Checked {
    let fail = |verdict: Verdict, fault: Diagnostic, reducts: Vec<Term>| {
        let reducts = reducts.iter().map(|term| in_elsa_notation(term, style)).collect();
        Checked { name: sequence.name, start: sequence.start.span, verdict, fault: Some(fault), reducts }
    };
    let mut previous = &sequence.start;
    for (sign, term) in &sequence.steps {
        let Some(claim) = Claim::read(source.slice(*sign)) else { continue };
        let (from, to) =
            if claim.is_backward { (&term.value, &previous.value) } else { (&previous.value, &term.value) };
        let error = |message: String| Diagnostic::error(source, sign.to(term.span), message);
        match claim.relation.holds(from, to, max_size, Instant::now() + TIME_LIMIT) {
            Ok(true) => {}
            Ok(false) => {
                let (message, reducts) = advice::on(claim.relation, from, to, max_size);
                return fail(Verdict::Invalid, error(message), reducts);
            }
            Err(Undecided) => {
                let fault = error(
                    "this step cannot be settled: the reduction does not end, or is too long".to_owned(),
                );
                return fail(
                    Verdict::Limit,
                    fault.hint("write out some of the steps in between"),
                    Vec::new(),
                );
            }
        }
        if let Some((_, form)) = claim.normal_form.filter(|(strategy, _)| has_redex(&term.value, strategy)) {
            return fail(
                Verdict::Invalid,
                error(format!("the step holds, but this is not {form}")),
                Vec::new(),
            );
        }
        previous = term;
    }
    if sequence.must_finish && has_redex(&previous.value, "full") {
        let folded = with_names(&previous.value);
        let hint =
            if has_redex(&folded, "full") { "go on" } else { "expand a definition with =d> and go on" };
        let fault = Diagnostic::error(
            source,
            previous.span,
            "an `eval` must end in a normal form, and this has a redex",
        );
        let reducts =
            relations::reducts(&folded, "full", "beta", max_size).take(advice::MOST_LISTED).collect();
        return fail(Verdict::Unfinished, fault.hint(hint), reducts);
    }
    Checked {
        name: sequence.name,
        start: sequence.start.span,
        verdict: Verdict::Ok,
        fault: None,
        reducts: Vec::new(),
    }
}
