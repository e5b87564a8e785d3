//! Where a term without a reduct is stuck, and which plain rules came closest.

use std::cmp::Reverse;

use super::painter::Drawn;
use crate::machine::ndam::search::{PlaceId, Rejection};
use crate::machine::ndam::steps::{Ndam, Phase};
use crate::machine::{DynMachine, RuleId};
use crate::syntax::calculus::Nodes;
use crate::syntax::rules::Origin;
use crate::view::{Content, Line, Notation, Role, TermRenderer, Viewport};

/// The failed search is made again for at most so many steps.
const LONGEST_REPLAY: usize = 30_000;
/// The room for a term or a reason in the words of an ending.
const ENDING_WIDTH: usize = 48;

/// The machine at a dead end, with the rules that failed there, the closest first.
struct Miss {
    machine: Ndam,
    rules: Vec<RuleId>,
}

impl Ndam {
    /// The ending of a term that is in no subset: it is neither reducible nor a value.
    pub(super) fn where_stuck(&self) -> Option<String> {
        let has_values = self.calculus.file.sets.iter().any(|set| !set.is_context);
        let Miss { machine, rules } = self.closest_miss()?;
        let has_holes = !machine.calculus.file.mode(machine.search.state.mode).parameters.is_empty();
        let misses_a_key = rules.first().is_some_and(|rule| machine.misses_a_key(*rule));
        if !(has_values && has_holes || misses_a_key) {
            return None;
        }
        let renderer = &mut TermRenderer::new(Notation::default(), Viewport::new(ENDING_WIDTH, 1));
        let place = machine.focus_line(renderer).text();
        Some(match rules.first().and_then(|rule| machine.miss_line(*rule, renderer)) {
            Some(reason) => format!("no rule applies: stuck at {place} ({})", reason.text()),
            None => format!("no rule applies: stuck at {place}"),
        })
    }

    pub(super) fn misses_pane(&self, renderer: &mut TermRenderer) -> Content {
        let Some(Miss { machine, rules }) = self.closest_miss() else {
            return renderer.remark("no rule came close");
        };
        renderer.list([None].into_iter().chain(rules.into_iter().map(Some)), |renderer, rule| match rule {
            None => Line::new("at ", Role::Faint).then(machine.focus_line(renderer)),
            Some(rule) => machine.miss_line(rule, renderer).unwrap_or_default(),
        })
    }

    /// The search gives up on inner terms first, so its first dead end at something other than a value is the cause.
    /// Without subsets to tell values by, it is the dead end where some rule passed the most tests.
    fn closest_miss(&self) -> Option<Miss> {
        let has_values = self.calculus.file.sets.iter().any(|set| !set.is_context);
        if !self.calculus.file.is_plain() || self.is_value(PlaceId::ROOT) {
            return None;
        }
        let mut machine = self.clone();
        machine.search.reset(self.term);
        (machine.phase, machine.fault) = (Phase::Ready, None);
        let mut closest: Option<(usize, Miss)> = None;
        for _ in 0..LONGEST_REPLAY {
            let Some(&next) = machine.moves(1).first() else { break };
            if next.rule == self.calculus.tau() && !machine.is_value(machine.search.state.focus()) {
                let mut failed = machine.failed_rules();
                failed.sort_by_key(|(passed, _)| Reverse(*passed));
                let passed = failed.first().map(|(passed, _)| *passed);
                let miss = || Miss {
                    machine: machine.clone(),
                    rules: failed.iter().map(|(_, rule)| *rule).collect(),
                };
                let is_root = machine.calculus.file.mode(machine.search.state.mode).parameters.is_empty();
                if has_values && (passed.is_some() || !is_root && machine.is_at_hole()) {
                    return Some(miss());
                }
                if passed > closest.as_ref().map(|(passed, _)| *passed) {
                    closest = passed.map(|passed| (passed, miss()));
                }
            }
            machine.take_uncounted(next).ok()?;
        }
        closest.map(|(_, miss)| miss)
    }

    fn is_value(&self, place: PlaceId) -> bool {
        let (calculus, term) = (&*self.calculus, self.search.place(place).term);
        let sort = calculus.algebra.operator(self.heap.node(term).operator).sort;
        let mut sets = calculus.file.sets.iter().zip(&calculus.set_goals);
        sets.any(|(set, goal)| {
            !set.is_context && set.sort == sort && self.search.holds_of(*goal, term, calculus, &self.heap)
        })
    }

    /// Some rule could end or go on in this mode, and the search has found no way further down.
    fn is_at_hole(&self) -> bool {
        let is_descent =
            |rule: RuleId| matches!(self.calculus.file.rules[rule.number()].origin, Origin::Descent(_));
        let mut rules = self.calculus.file.rules.iter().zip((0..).map(RuleId));
        rules.any(|(rule, id)| rule.holds_in(self.search.state.mode) && !is_descent(id))
            && !self.expected_rules().any(is_descent)
    }

    /// Each rule of the file that is for this form and fails here, with how many of its tests it passed.
    fn failed_rules(&self) -> Vec<(usize, RuleId)> {
        let calculus = &*self.calculus;
        let is_own = |id: &RuleId| !matches!(calculus.file.rules[id.number()].origin, Origin::Descent(_));
        let candidates = self.strategy.candidates(self.search.state.row).rules.iter().copied().filter(is_own);
        let failed = candidates.filter_map(|id| {
            match self.search.check(&calculus.rules[id.number()].tests, calculus, &self.heap) {
                Err(Rejection::Test(passed)) => Some((passed, id)),
                _ => None,
            }
        });
        failed.collect()
    }

    fn misses_a_key(&self, rule: RuleId) -> bool {
        let tests = &self.calculus.rules[rule.number()].tests;
        let failed = self.search.check(tests, &self.calculus, &self.heap);
        matches!(failed, Err(Rejection::Test(at)) if tests[at].is_look_up())
    }

    fn focus_line(&self, renderer: &mut TermRenderer) -> Line {
        let focus = Drawn::Bare(self.search.state.focus());
        self.painter(renderer).alone(focus, renderer.viewport.width.saturating_sub(3), renderer)
    }

    fn miss_line(&self, id: RuleId, renderer: &mut TermRenderer) -> Option<Line> {
        let (file, rule) = (&self.calculus.file, &self.calculus.file.rules[id.number()]);
        let name = match &rule.origin {
            Origin::Seek(served) => &file.plain_rules[*served.first()?].name,
            _ => &rule.name,
        };
        let name = Line::new(name.to_string(), Role::Rule)
            .with(": ", Role::Faint)
            .respelt(renderer.notation.charset);
        Some(name.then(self.reason_against(id, renderer)?))
    }
}
