//! Says how a follower compares with its leader.

use super::following::{Following, Meeting};
use super::{Agreement, Standing, reduces};
use crate::analysis::{Limits, Report};
use crate::history::Snapshot;
use crate::machine::{Answer, DynMachine};
use crate::syntax::text::{counted, grouped};
use crate::syntax::{Charset, PrintStyle};

const LARGEST_COMPARED: u64 = 30_000;

impl Following {
    pub(super) fn on_the_way(&self, meeting: &Meeting, state: Snapshot) -> Standing {
        let [leader, follower] = &self.names;
        let word = if reduces(&*state.machine) { "reduction" } else { "landmark" };
        let steps = match (meeting.cost, meeting.reductions) {
            (Some([ours, theirs]), number) => {
                format!(
                    "For {word} {number}, {leader} took {} and {follower} took {}.",
                    counted(ours, "step"),
                    grouped(theirs)
                )
            }
            (None, 0) => format!("At each {word} of {leader}, {follower} follows."),
            (None, _) => format!("Only {leader} goes on."),
        };
        let (agreement, verdict) =
            match (agreement(&*meeting.leader.machine, &*state.machine), &meeting.parting) {
                _ if self.is_law || state.machine.term(0).is_none() => {
                    (Agreement::Open, "Their results are compared at the end.".to_owned())
                }
                (Agreement::Same, _) => (Agreement::Same, "The terms agree.".to_owned()),
                (_, Some(parting)) => parted(parting),
                (Agreement::Different, None) => (Agreement::Different, "The terms differ.".to_owned()),
                (Agreement::Open, None) => {
                    (Agreement::Open, "The terms are too large to compare.".to_owned())
                }
            };
        Standing { state, steps, agreement, verdict }
    }

    pub(super) fn at_the_end(&self, meeting: &Meeting, state: Snapshot) -> Standing {
        let [leader, follower] = &self.names;
        let (ours, theirs) = (counted(meeting.leader.counts.steps, "step"), grouped(state.counts.steps));
        let steps = format!("In all, {leader} took {ours} and {follower} took {theirs}.");
        let limits = Limits { max_size: LARGEST_COMPARED.min(self.limits.max_size), ..self.limits };
        let next = state.machine.moves(1).pop();
        let reports =
            next.is_none().then(|| [&meeting.leader, &state].map(|side| Report::of(&*side.machine, limits)));
        let brief = |report: &Report| report.brief(None, Charset::Unicode);
        let (agreement, verdict) = match (&reports, &meeting.parting) {
            (Some([Report { answer: Some(ours), .. }, Report { answer: Some(theirs), .. }]), _)
                if are_same(ours, theirs)
                    || agreement(&*meeting.leader.machine, &*state.machine) == Agreement::Same =>
            {
                (Agreement::Same, "The results agree.".to_owned())
            }
            (_, Some(parting)) => parted(parting),
            (None, _) if next.is_some_and(|next| state.machine.is_reduction(next)) && !self.is_law => (
                Agreement::Different,
                format!("They part here: {leader} has ended, and {follower} has a redex that it may take."),
            ),
            (None, _) => (Agreement::Open, format!("{follower} met a limit before its end.")),
            (Some([ours, theirs]), _) if ours.answer.is_some() && theirs.answer.is_some() => (
                Agreement::Different,
                format!("The results differ: {} against {}.", brief(ours), brief(theirs)),
            ),
            (Some([ours, theirs]), _) if ours.status == theirs.status && !self.is_law => {
                return Standing { steps, ..self.on_the_way(meeting, state) };
            }
            (Some([ours, theirs]), _) => {
                let agreement =
                    if ours.status == theirs.status { Agreement::Open } else { Agreement::Different };
                (
                    agreement,
                    format!("They end with {leader}: {}; {follower}: {}.", brief(ours), brief(theirs)),
                )
            }
        };
        Standing { state, steps, agreement, verdict }
    }
}

fn parted((reduction, why): &(u64, String)) -> (Agreement, String) {
    (Agreement::Different, format!("They parted at reduction {reduction}: {why}."))
}

pub(super) fn agreement(leader: &dyn DynMachine, follower: &dyn DynMachine) -> Agreement {
    match (leader.term(LARGEST_COMPARED), follower.term(LARGEST_COMPARED)) {
        (Some(Ok(ours)), Some(Ok(theirs))) if are_same(&ours, &theirs) => Agreement::Same,
        // Other languages' terms come as text, in which the names of binders would count.
        (Some(Ok(Answer::Printed { .. })), _)
            if leader.fingerprint().is_some_and(|ours| Some(ours) == follower.fingerprint()) =>
        {
            Agreement::Same
        }
        (Some(Ok(_)), Some(Ok(_))) => Agreement::Different,
        _ => Agreement::Open,
    }
}

fn are_same(one: &Answer, other: &Answer) -> bool {
    match (one, other) {
        (Answer::Lambda(one), Answer::Lambda(other)) => one.whole().is_same_as(other.whole()),
        (Answer::Head(one), Answer::Head(other)) => one == other,
        _ => one.print(PrintStyle::AsciiSigns) == other.print(PrintStyle::AsciiSigns),
    }
}
