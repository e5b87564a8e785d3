//! The one loop that runs any machine, compiled for each, behind a handle that hides which it is.

use std::any::Any;
use std::ops::ControlFlow;

use super::{Describe, Machine, Move, Rule, RuleId, RuleKind, TooBig};

/// A running machine of any kind.
pub(crate) trait DynMachine: Describe + Any {
    fn fork(&self) -> Box<dyn DynMachine>;

    fn size(&self) -> u64;

    fn measure_names(&self) -> &'static [&'static str];

    fn measures(&self) -> Measures;

    /// The first `most` moves on offer, best first.
    fn moves(&self, most: usize) -> Vec<Move>;

    /// Takes one move that is on offer. `Halt::Budget` means that nothing else stopped it.
    fn take(&mut self, chosen: Move, stops: &StopConditions, counts: &mut StepCounts) -> Halt;

    /// Like `take`, with nothing counted.
    fn take_uncounted(&mut self, chosen: Move) -> Result<(), TooBig>;

    /// Follows the strategy for at most `budget` steps.
    fn run(&mut self, budget: u64, stops: &StopConditions, counts: &mut StepCounts) -> Halt;
}

impl dyn DynMachine {
    pub(crate) fn rule(&self, of: Move) -> &Rule {
        &self.rules()[of.rule.number()]
    }

    pub(crate) fn is_reduction(&self, offered: Move) -> bool {
        self.rule(offered).kind == RuleKind::Reduction
    }
}

/// A number for each of a machine's measures, in the order of their names.
pub(crate) type Measures = [u64; 3];

/// What ends a run early.
#[derive(Clone, Debug)]
pub(crate) struct StopConditions {
    /// By [`RuleId`]: stop just after such a step.
    pub(crate) after: Vec<bool>,
    /// Stop before a step where two or more moves are on offer.
    pub(crate) at_choice: bool,
    /// Stop after a step that leaves the state larger than this.
    pub(crate) size_above: u64,
    /// Stop after a step that leaves the state smaller than this.
    pub(crate) size_below: u64,
}

impl StopConditions {
    pub(crate) const NONE: Self =
        Self { after: Vec::new(), at_choice: false, size_above: u64::MAX, size_below: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Budget,
    /// No move is on offer.
    End,
    Choice,
    Rule,
    Size,
    /// The machine refused the step, because the next state would be too big.
    Refused,
}

/// The counts of a run so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StepCounts {
    pub(crate) steps: u64,
    /// By [`RuleId`].
    pub(crate) by_rule: Vec<u64>,
    pub(crate) peak_size: u64,
    /// Kept only on request, since that costs every step some time.
    pub(crate) peaks: Option<Measures>,
    pub(crate) last: Option<RuleId>,
    /// The rules of the latest steps, each at its step's number modulo the length.
    recent: [RuleId; RECENT],
}

const RECENT: usize = 128;

impl StepCounts {
    pub(crate) fn new(start: &dyn DynMachine) -> Self {
        Self {
            steps: 0,
            by_rule: vec![0; start.rules().len()],
            peak_size: start.size(),
            peaks: None,
            last: None,
            recent: [RuleId(0); RECENT],
        }
    }

    /// The latest steps, newest first, each with its number.
    pub(crate) fn recent(&self) -> impl Iterator<Item = (u64, RuleId)> + '_ {
        (1..=self.steps).rev().take(RECENT).map(|step| (step, self.recent[step as usize % RECENT]))
    }

    pub(crate) fn count(&self, rules: &[Rule], counts: impl Fn(RuleKind) -> bool) -> u64 {
        rules.iter().zip(&self.by_rule).filter(|(rule, _)| counts(rule.kind)).map(|(_, count)| count).sum()
    }

    /// The steps of each class, the last rule's first, on a machine whose rules have classes.
    pub(crate) fn by_class(&self, machine: &dyn DynMachine) -> Vec<((&'static str, &'static str), u64)> {
        let mut totals: Vec<((&str, &str), u64)> = Vec::new();
        for (rule, &count) in (0..self.by_rule.len() as u16).map(RuleId).zip(&self.by_rule).rev() {
            let Some(class) = machine.class_of(rule) else { continue };
            match totals.iter_mut().find(|(known, _)| *known == class) {
                Some((_, total)) => *total += count,
                None => totals.push((class, count)),
            }
        }
        totals
    }

    pub(crate) fn reductions(&self, rules: &[Rule]) -> u64 {
        self.count(rules, |kind| kind == RuleKind::Reduction)
    }
}

impl<M: Machine> DynMachine for M {
    fn fork(&self) -> Box<dyn DynMachine> {
        Box::new(self.clone())
    }

    fn size(&self) -> u64 {
        Machine::size(self)
    }

    fn measure_names(&self) -> &'static [&'static str] {
        if M::MEASURES.is_empty() { &["size"] } else { M::MEASURES }
    }

    fn measures(&self) -> Measures {
        Machine::measures(self)
    }

    fn moves(&self, most: usize) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        let _ = self.offer(|offered| {
            moves.push(offered);
            if moves.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        moves
    }

    fn take(&mut self, chosen: Move, stops: &StopConditions, counts: &mut StepCounts) -> Halt {
        drive::<M, true>(self, 1, stops, counts, Some(chosen))
    }

    fn take_uncounted(&mut self, chosen: Move) -> Result<(), TooBig> {
        if Machine::size(self) > M::LARGEST {
            return Err(TooBig);
        }
        self.make_room().and_then(|()| step_out_of_line(self, chosen))
    }

    fn run(&mut self, budget: u64, stops: &StopConditions, counts: &mut StepCounts) -> Halt {
        match stops.at_choice {
            true => drive::<M, true>(self, budget, stops, counts, None),
            false => drive::<M, false>(self, budget, stops, counts, None),
        }
    }
}

#[inline(always)]
fn first_move<M: Machine>(machine: &mut M) -> Result<RuleId, Halt> {
    match machine.step_first() {
        Ok(Some(rule)) => Ok(rule),
        Ok(None) => Err(Halt::End),
        Err(TooBig) => Err(Halt::Refused),
    }
}

fn only_move<M: Machine>(machine: &mut M) -> Result<RuleId, Halt> {
    let mut only: Result<Move, Halt> = Err(Halt::End);
    let _ = machine.offer(|offered| {
        only = if only.is_ok() { Err(Halt::Choice) } else { Ok(offered) };
        if only.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    this_move(machine, only?)
}

fn this_move<M: Machine>(machine: &mut M, chosen: Move) -> Result<RuleId, Halt> {
    step_out_of_line(machine, chosen).map(|()| chosen.rule).map_err(|TooBig| Halt::Refused)
}

#[inline(never)]
fn step_out_of_line<M: Machine>(machine: &mut M, chosen: Move) -> Result<(), TooBig> {
    machine.step(chosen)
}

#[inline(always)]
fn note_peaks<M: Machine>(machine: &M, peaks: &mut Option<Measures>) {
    let Some(peaks) = peaks else { return };
    let now = Machine::measures(machine);
    for at in 0..M::MEASURES.len().max(1) {
        if now[at] > peaks[at] {
            std::hint::cold_path();
            peaks[at] = now[at];
        }
    }
}

/// While the loop runs, the count of a rule that stops it has this bit set, so one look serves both.
const STOPS_AFTER: u64 = 1 << 63;

/// It follows the strategy, unless it is `GUIDED`: then it takes the `chosen` move, or else the only one.
fn drive<M: Machine, const GUIDED: bool>(
    machine: &mut M,
    budget: u64,
    stops: &StopConditions,
    counts: &mut StepCounts,
    chosen: Option<Move>,
) -> Halt {
    if Machine::size(machine) > M::LARGEST {
        return Halt::Refused;
    }
    // With its length known, a fixed table of rules needs no bounds check.
    let (by_rule, mut steps) = (&mut counts.by_rule[..machine.rules().len()], counts.steps);
    for (count, _) in by_rule.iter_mut().zip(&stops.after).filter(|(_, stops)| **stops) {
        *count |= STOPS_AFTER;
    }
    // How many sizes, from the least allowed, neither stop the run nor are a new peak.
    let usual_sizes =
        |peak: u64| peak.min(stops.size_above).saturating_add(1).saturating_sub(stops.size_below);
    let (end, mut usual) = (steps.saturating_add(budget), usual_sizes(counts.peak_size));

    let halt = loop {
        if steps == end {
            break Halt::Budget;
        }
        if machine.make_room().is_err() {
            break Halt::Refused;
        }
        let taken = match chosen {
            _ if !GUIDED => first_move(machine),
            Some(chosen) => this_move(machine, chosen),
            None => only_move(machine),
        };
        let rule = match taken {
            Ok(rule) => rule,
            Err(halt) => break halt,
        };
        steps += 1;
        counts.recent[steps as usize % RECENT] = rule;
        let count = &mut by_rule[rule.number()];
        *count += 1;
        if !M::MEASURES_FOLLOW_SIZE {
            note_peaks(machine, &mut counts.peaks);
        }
        let (size, is_stop) = (Machine::size(machine), *count >= STOPS_AFTER);
        if size.wrapping_sub(stops.size_below) >= usual {
            counts.peak_size = counts.peak_size.max(size);
            note_peaks(machine, &mut counts.peaks);
            usual = usual_sizes(counts.peak_size);
            if size > stops.size_above || size < stops.size_below {
                break Halt::Size;
            }
            if size > M::LARGEST {
                break Halt::Refused;
            }
        }
        if is_stop {
            break Halt::Rule;
        }
    };
    by_rule.iter_mut().for_each(|count| *count &= !STOPS_AFTER);

    if steps > counts.steps {
        (counts.steps, counts.last) = (steps, Some(counts.recent[steps as usize % RECENT]));
    }
    halt
}
