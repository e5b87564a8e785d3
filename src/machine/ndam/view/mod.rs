//! What a derived machine says of itself, in the words and notation of its rule file.

mod derivation;
mod misses;
mod painter;
mod panes;
mod store;

pub(super) use painter::{Drawn, Painter};

use super::derivation::{Effect, Register, Step};
use super::reducts::{self, Explorer};
use super::search::{PlaceId, Rejection, Value};
use super::steps::{Ndam, Phase};
use crate::machine::store::Heap;
use crate::machine::{
    Answer, Derivation, Describe, Ending, ExploreError, ExploreLimits, Fingerprint, KeyEntry, Move,
    Reductions, Rule, RuleId, TooBig,
};
use crate::syntax::calculus::{Node, Nodes};
use crate::syntax::lambda::TermPath;
use crate::syntax::rules::Sort;
use crate::view::{Content, Level, Line, Marks, Pane, PaneId, Role, Shape, TermRenderer};

/// How many rules of the stack a one-line configuration shows.
const STACK_SHOWN: usize = 4;

const KEY: [KeyEntry; 11] = [
    ("↦", "One step, from the state on its left to the state on its right."),
    ("⟨t⟩zs", "The term t, before a search starts."),
    (
        "⟨t ; π ∣ es⟩m",
        "Searching t in mode m, with the mode's arguments es. The stack π holds the rules that led here, down to init.",
    ),
    ("⟨π ; t ∣ es⟩bm", "Backing out of t, where mode m has failed: b stands before the mode's name."),
    ("⟨t⟩nf", "The end: the search has failed everywhere."),
    ("t + φ(m, es)", "t gains an annotation: mode m, with the arguments that matter, fails there."),
    ("∅", "No annotation."),
    ("τ, −rule", "The switch at a dead end, and the step back through a rule."),
    ("•, ::", "The empty list, and an item in front of a list."),
    ("□, E[t]", "The hole in a frame, and the context E with t in its hole."),
    ("t{s/x}", "t with s put for x."),
];

impl Describe for Ndam {
    fn rules(&self) -> &[Rule] {
        &self.calculus.steps
    }

    fn phase(&self) -> Line {
        let mode = || &self.calculus.file.mode(self.search.state.mode).name;
        match self.phase {
            Phase::Ready => Line::plain("ready to search"),
            Phase::Forward => Line::plain(format!("searching ({})", mode())),
            Phase::Backward => Line::new(format!("backing out ({})", mode()), Role::Retreat),
            Phase::Final => Ending::Done(String::new()).phase(),
            Phase::Stuck(..) => self.ending().phase(),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        self.list_panes()
    }

    fn key(&self) -> Vec<KeyEntry> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        self.draw_pane(pane, selected, renderer)
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        let (painter, calculus, state) = (self.painter(renderer), &*self.calculus, &self.search.state);
        let words = |text: &'static str| Shape::new(Level::LOOSEST).text(text, Role::Plain);
        let sentence =
            match (calculus.rules.get(offered.rule.number()), self.phase, self.search.stacked_rules().next())
            {
                (Some(rule), ..) => return painter.sentence(&rule.explanation, renderer),
                (None, Phase::Ready, _) => return painter.sentence(&calculus.start.explanation, renderer),
                (None, Phase::Forward, _) => painter
                    .with_value(words("dead end: mark "), Value::of_place(state.focus()), Sort::Term)
                    .text(" with ", Role::Plain)
                    .text(calculus.file.mode(state.mode).name.to_string(), Role::Annotation),
                (None, _, Some((_, from))) => {
                    painter.with_value(words("go back to "), Value::of_place(from.focus()), Sort::Term)
                }
                (None, _, None) => words("everything is tried: stop"),
            };
        painter.line(sentence, renderer.viewport.width, renderer)
    }

    fn ruled_out(&self, renderer: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        let expected = self.expected_rules().filter(|_| self.phase == Phase::Forward);
        expected.filter_map(|rule| Some((rule, self.reason_against(rule, renderer)?))).collect()
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let (mut painter, state) = (self.painter(renderer), &self.search.state);
        painter.annotates = true;
        let (mode, opening) =
            (self.calculus.file.mode(state.mode), Shape::new(Level::LOOSEST).text("⟨", Role::Plain));
        let with_term = |shape: Shape<Drawn>, place: PlaceId| {
            shape.child(Some(Drawn::Place(place, Marks::empty())), Level::LOOSEST)
        };
        let (mut shape, name) = match self.phase {
            Phase::Ready => (with_term(opening, PlaceId::ROOT), "zs".to_owned()),
            Phase::Final | Phase::Stuck(..) => (with_term(opening, PlaceId::ROOT), "nf".to_owned()),
            Phase::Backward => {
                let stack = opening
                    .text(self.stack_text(renderer.notation.at_most(STACK_SHOWN)), Role::Rule)
                    .text(" ; ", Role::Plain);
                (with_term(stack, state.focus()), format!("b{}", mode.name))
            }
            Phase::Forward => {
                let term = with_term(opening, state.focus()).text(" ; ", Role::Plain);
                (
                    term.text(self.stack_text(renderer.notation.at_most(STACK_SHOWN)), Role::Rule),
                    mode.name.to_string(),
                )
            }
        };
        if self.is_searching() {
            for (at, parameter) in mode.parameters.iter().enumerate() {
                shape = shape.text(if at == 0 { " ∣ " } else { ", " }, Role::Plain);
                shape = painter.with_value(shape, state.register(Register::argument(at)), parameter.sort);
            }
        }
        painter.line(shape.text("⟩", Role::Plain).text(name, Role::Faint), renderer.viewport.width, renderer)
    }

    fn telling_pane(&self) -> PaneId {
        panes::STACK
    }

    fn ending(&self) -> Ending {
        match self.phase {
            Phase::Stuck(rule, failure) => Ending::Stuck(self.language.stuck(rule, failure)),
            _ => Ending::Done(self.where_stuck().unwrap_or_else(|| self.strategy.ending.clone())),
        }
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        match u64::from(self.heap.node(self.term).size) > max_size {
            true => Err(TooBig),
            false => Ok(self.language.answer(&self.heap, self.term)),
        }
    }

    fn derivation(&self, axiom: Move, most: usize, renderer: &mut TermRenderer) -> Option<Derivation> {
        matches!(self.calculus.step(axiom.rule), Step::Axiom(_))
            .then(|| self.proof(axiom.rule, most, renderer))
    }

    fn has_choices(&self) -> bool {
        true
    }

    /// A λ and its argument make one redex, at their application.
    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        let Step::Axiom(_) = self.calculus.step(offered.rule) else { return None };
        let mut path = self.search.path(self.search.state.focus());
        for partner in self.partners().into_iter().filter(|_| self.calculus.file.lambda.is_some()) {
            path.truncate(
                path.iter()
                    .zip(self.search.path(partner))
                    .take_while(|(ours, theirs)| *ours == theirs)
                    .count(),
            );
        }
        Some(path)
    }

    fn redex_ends(&self, offered: Move) -> Vec<TermPath> {
        let Some(path) = self.redex_path(offered) else { return Vec::new() };
        let partner = self.search.state.partner;
        let has_far_end = partner != PlaceId::ROOT && self.calculus.file.lambda.is_none();
        std::iter::once(path).chain(has_far_end.then(|| self.search.path(partner))).collect()
    }

    fn reductions(&self, limits: ExploreLimits) -> Result<Box<dyn Reductions>, ExploreError> {
        Ok(Box::new(Explorer::new(self, limits)?))
    }

    fn has_congruence(&self) -> bool {
        !self.calculus.file.congruences.is_empty()
    }

    fn fingerprint(&self) -> Option<Fingerprint> {
        reducts::fingerprint(&self.calculus.algebra, &self.heap, self.term)
    }
}

impl Ndam {
    fn painter(&self, renderer: &TermRenderer) -> Painter<'_, Heap<Node>> {
        Painter::new(&self.language, &self.heap, &self.search, renderer)
    }

    fn is_searching(&self) -> bool {
        matches!(self.phase, Phase::Forward | Phase::Backward)
    }

    /// The rules of the mode for the operator in focus.
    fn expected_rules(&self) -> impl Iterator<Item = RuleId> {
        let (file, state) = (&self.calculus.file, &self.search.state);
        let operator = self.heap.node(self.search.place(state.focus()).term).operator;
        let rules = file.rules.iter().zip((0..).map(RuleId));
        rules.filter(move |(rule, _)| rule.fits(state.mode, operator, &file.grammar)).map(|(_, id)| id)
    }

    /// Why one of the expected rules is not on offer, unless it is.
    fn reason_against(&self, id: RuleId, renderer: &mut TermRenderer) -> Option<Line> {
        let (painter, search, calculus) = (self.painter(renderer), &self.search, &*self.calculus);
        if !self.strategy.allows(id) {
            return Some(Line::plain(format!("{} does not allow it", self.strategy.name)));
        }
        let rule = &calculus.rules[id.number()];
        if let Err(Rejection::Test(failed)) = search.check(&rule.tests, calculus, &self.heap) {
            return Some(painter.sentence(&rule.failures[failed], renderer));
        }
        if let Some(failure) = calculus.may_fault.then(|| self.fault_of(id)).flatten() {
            return Some(Line::plain(self.language.fault(failure)));
        }
        let Effect::Search(premise) = &rule.effect else { return None };
        search.has_tried(premise, &calculus.algebra, &self.heap).then(|| {
            let tried = Shape::new(Level::LOOSEST).text("already tried on ", Role::Plain);
            let tried = painter.with_value(tried, search.value(premise.target, &self.heap), Sort::Term);
            painter.line(tried, renderer.viewport.width, renderer)
        })
    }

    fn stack_text(&self, most: usize) -> String {
        let rules = self.search.stacked_rules().take(most);
        let rules: String =
            rules.map(|(rule, _)| format!("{}::", self.calculus.steps[rule.number()].shown)).collect();
        rules + if self.search.stack.len() > most { "…" } else { "init" }
    }
}
