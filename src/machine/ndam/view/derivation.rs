//! The derivation that a search has found. With its dead ends cut away, the search is just the rule stack.

use super::{Drawn, Painter};
use crate::machine::ndam::derivation::Register;
use crate::machine::ndam::search::{PlaceId, SearchState};
use crate::machine::ndam::steps::Ndam;
use crate::machine::store::Heap;
use crate::machine::{Derivation, RuleId};
use crate::syntax::calculus::Node;
use crate::view::{Level, Line, Role, Shape, TermRenderer};

impl Ndam {
    pub(super) fn proof(&self, axiom: RuleId, most: usize, renderer: &mut TermRenderer) -> Derivation {
        let (painter, search) = (self.painter(renderer), &self.search);
        let name = |rule: RuleId| self.calculus.steps[rule.number()].shown.to_string();
        // The whole term is drawn first, so that its parts get the same names.
        let room = renderer.viewport.width.saturating_sub(8);
        let whole = painter
            .alone(Drawn::Bare(PlaceId::ROOT), room, renderer)
            .with(" →", Role::Rule)
            .with("zs", Role::Rule);
        let rules = std::iter::once((axiom, &search.state)).chain(search.stacked_rules()).take(most - 1);
        let mut lines: Vec<(String, Line)> =
            rules.map(|(rule, state)| (name(rule), self.judgement(state, &painter, renderer))).collect();
        let omitted = (search.stack.len() + 1 - lines.len()) as u64;
        lines.push((name(self.calculus.init()), whole.with(" r", Role::Reduction)));
        // Each annotation took a step in, a `tau` and a step out.
        Derivation { lines, omitted, wasted_steps: 3 * search.annotation_count() }
    }

    /// `t →m(es) r`
    fn judgement(
        &self,
        state: &SearchState,
        painter: &Painter<Heap<Node>>,
        renderer: &mut TermRenderer,
    ) -> Line {
        let (mode, width) = (self.calculus.file.mode(state.mode), renderer.viewport.width);
        let term = painter.alone(Drawn::Bare(state.focus()), width * 2 / 5, renderer);
        let mut arguments = Shape::new(Level::LOOSEST);
        for (at, parameter) in mode.parameters.iter().enumerate() {
            arguments = arguments.text(if at == 0 { "" } else { ", " }, Role::Plain);
            arguments = painter.with_value(arguments, state.register(Register::argument(at)), parameter.sort);
        }
        let line = term.with(" →", Role::Rule).with(mode.name.to_string(), Role::Rule);
        let arguments = painter.line(arguments, width.saturating_sub(line.width() + 4), renderer);
        let line = if mode.parameters.is_empty() {
            line
        } else {
            line.with("(", Role::Rule).then(arguments).with(")", Role::Rule)
        };
        line.with(" r", Role::Reduction)
    }
}
