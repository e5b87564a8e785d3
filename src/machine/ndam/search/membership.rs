//! Answers goals: whether a subterm is in a subset, or is some context around a pattern.
//!
//! An answer depends only on the subterm and on names as that subterm sees them, so it is remembered
//! from one search to the next. A clause is tried in a search of its own that stands on the subterm.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{BinderId, PlaceId, Search, Value};
use crate::machine::ndam::derivation::{Calculus, Call, Clause, GoalId, MOST_GOAL_NAMES, Register};
use crate::syntax::calculus::{Name, Nodes, Part, TermId};

/// Past so many answers, all are forgotten.
const MOST_REMEMBERED: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    goal: GoalId,
    term: TermId,
    names: [Part; MOST_GOAL_NAMES],
}

/// It holds no state of the machine, so a clone starts empty.
#[derive(Default)]
pub(super) struct Memory(RefCell<Option<Box<Answers>>>);

impl Clone for Memory {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
struct Answers {
    known: FxHashMap<Question, bool>,
    /// Those of them that have come since terms last moved.
    recent: Vec<Question>,
    scratch: Search,
}

impl Search {
    /// Call after a collection. If it moved only new terms, `has_stayed` tells the others.
    pub(crate) fn forget_answers(&mut self, has_stayed: Option<impl Fn(TermId) -> bool>) {
        match (self.memory.0.get_mut(), has_stayed) {
            (Some(answers), Some(has_stayed)) => {
                for question in answers.recent.drain(..).filter(|question| !has_stayed(question.term)) {
                    answers.known.remove(&question);
                }
            }
            (answers, _) => *answers = None,
        }
    }

    pub(crate) fn is_member(&self, call: &Call, calculus: &Calculus, nodes: &impl Nodes) -> bool {
        let term = self.place(self.value(call.term, nodes).place()).term;
        settled(call.goal, term, calculus, nodes)
            .unwrap_or_else(|| self.answer(self.question(call, nodes), calculus, nodes))
    }

    /// Whether the goal holds of a term, for a goal that takes no names.
    pub(crate) fn holds_of(
        &self,
        goal: GoalId,
        term: TermId,
        calculus: &Calculus,
        nodes: &impl Nodes,
    ) -> bool {
        self.answer(Question { goal, term, names: Default::default() }, calculus, nodes)
    }

    /// Follows the grammar from where the list starts down to the call's term, by every alternative that leads there.
    pub(super) fn is_context(
        &self,
        call: &Call,
        list: Value,
        calculus: &Calculus,
        nodes: &impl Nodes,
    ) -> bool {
        let hole = self.value(call.term, nodes).place();
        let mut way: Vec<PlaceId> = vec![hole];
        for _ in self.list(list) {
            way.push(self.place(way[way.len() - 1]).parent);
        }
        way.reverse();
        let turns: Vec<u8> =
            way.windows(2).map(|pair| (pair[1].0 - self.place(pair[0]).subterms.0) as u8).collect();
        let mut reached: Vec<Vec<Question>> = vec![Vec::new(); way.len()];
        reached[0].push(self.question_at(way[0], call, nodes));
        let mut scratch = Search::default();
        for depth in 0..way.len() {
            let mut done: usize = 0;
            while let Some(&question) = reached[depth].get(done) {
                done += 1;
                for clause in &calculus.goals[usize::from(question.goal.0)].clauses {
                    let inward = clause.onward.as_ref().and_then(|onward| onward.term.site());
                    let steps: Vec<u8> = inward.into_iter().flat_map(|site| site.turns()).collect();
                    let is_asked = |(call, wanted): &(Call, bool), scratch: &Search| {
                        self.answer(scratch.question(call, nodes), calculus, nodes) == *wanted
                    };
                    if !(turns[depth..].starts_with(&steps)
                        && scratch.tries(question, clause, calculus, nodes)
                        && clause.calls.iter().all(|call| is_asked(call, &scratch)))
                    {
                        continue;
                    }
                    match clause.onward.as_ref().map(|onward| scratch.question(onward, nodes)) {
                        None if depth == turns.len() => return true,
                        Some(next) if !reached[depth + steps.len()].contains(&next) => {
                            reached[depth + steps.len()].push(next)
                        }
                        _ => {}
                    }
                }
            }
        }
        false
    }

    /// A question that needs another's answer waits on a stack, and is then tried again.
    fn answer(&self, question: Question, calculus: &Calculus, nodes: &impl Nodes) -> bool {
        let mut memory = self.memory.0.borrow_mut();
        let answers = memory.take_if(|answers| answers.known.len() <= MOST_REMEMBERED).unwrap_or_default();
        let answers = memory.insert(answers);
        let mut waiting: Vec<Question> = Vec::new();
        loop {
            if let Some(answer) = answers.recall(question, calculus, nodes) {
                return answer;
            }
            let next = waiting.pop().unwrap_or(question);
            match answers.work_out(next, calculus, nodes) {
                Ok(answer) => {
                    answers.known.insert(next, answer);
                    answers.recent.push(next);
                }
                Err(needed) => waiting.extend([next, needed]),
            }
        }
    }

    fn question(&self, call: &Call, nodes: &impl Nodes) -> Question {
        self.question_at(self.value(call.term, nodes).place(), call, nodes)
    }

    /// A name that the term cannot mention is told only from the other names, so that more questions are alike.
    fn question_at(&self, place: PlaceId, call: &Call, nodes: &impl Nodes) -> Question {
        let (place, mut names) = (self.place(place), [Part::default(); MOST_GOAL_NAMES]);
        let reach = nodes.node(place.term).reach;
        for (part, name) in names.iter_mut().zip(&call.names) {
            let name = self.value(*name, nodes);
            let first =
                call.names.iter().position(|other| self.value(*other, nodes) == name).unwrap_or_default();
            let spelt = self.scopes.spell(place.scope, name.name()).filter(|name| name.reach() <= reach);
            *part = Part::of_name(spelt.unwrap_or(Name::Index(reach + first as u32)));
        }
        Question { goal: call.goal, term: place.term, names }
    }

    /// Stands on the question's term, and runs the clause's own tests there.
    fn tries(
        &mut self,
        question: Question,
        clause: &Clause,
        calculus: &Calculus,
        nodes: &impl Nodes,
    ) -> bool {
        self.reset(question.term);
        for (at, name) in question.names.iter().enumerate() {
            let name = self.scopes.identify(BinderId::OUTSIDE, name.name());
            self.state.registers[Register::argument(at).number()] = Value::of_name(name);
        }
        self.prepare(&clause.tests, calculus, nodes);
        self.check(&clause.tests, calculus, nodes).is_ok()
    }
}

impl Answers {
    fn recall(&self, question: Question, calculus: &Calculus, nodes: &impl Nodes) -> Option<bool> {
        settled(question.goal, question.term, calculus, nodes).or_else(|| self.known.get(&question).copied())
    }

    /// Fails with the first question whose answer it lacks.
    fn work_out(
        &mut self,
        question: Question,
        calculus: &Calculus,
        nodes: &impl Nodes,
    ) -> Result<bool, Question> {
        'clauses: for clause in &calculus.goals[usize::from(question.goal.0)].clauses {
            if !self.scratch.tries(question, clause, calculus, nodes) {
                continue;
            }
            let calls = clause.calls.iter().map(|(call, wanted)| (call, *wanted));
            for (call, wanted) in calls.chain(clause.onward.iter().map(|call| (call, true))) {
                let asked = self.scratch.question(call, nodes);
                if self.recall(asked, calculus, nodes).ok_or(asked)? != wanted {
                    continue 'clauses;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}

#[inline(always)]
fn settled(goal: GoalId, term: TermId, calculus: &Calculus, nodes: &impl Nodes) -> Option<bool> {
    calculus.goals[usize::from(goal.0)].by_operator[usize::from(nodes.node(term).operator.0)]
}
