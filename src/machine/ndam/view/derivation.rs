//! The derivation that a search has found. With its dead ends cut away, the search is just the rule stack.

use super::{Drawn, Painter};
use crate::machine::ndam::derivation::Register;
use crate::machine::ndam::search::{PlaceId, SearchState};
use crate::machine::ndam::steps::Ndam;
use crate::machine::store::Heap;
use crate::machine::{Derivation, Inference, RuleId};
use crate::syntax::calculus::Node;
use crate::view::{Level, Line, Role, Shape, TermRenderer};

impl Ndam {
    pub(super) fn proof(&self, axiom: RuleId, most: usize, renderer: &mut TermRenderer) -> Derivation {
        let (painter, search) = (self.painter(renderer), &self.search);
        // The whole term is drawn first, so that its parts get the same names.
        let whole =
            painter.alone(Drawn::Bare(PlaceId::ROOT), renderer.viewport.width.saturating_sub(8), renderer);
        let rules = std::iter::once((axiom, &search.state)).chain(search.stacked_rules()).take(most - 1);
        let mut lines: Vec<Inference> =
            rules.map(|(rule, state)| self.inference(rule, state, &painter, renderer)).collect();
        let omitted = (search.stack.len() + 1 - lines.len()) as u64;
        lines.push(Inference {
            rule: "init".to_owned(),
            term: whole,
            mode: "zs".to_owned(),
            arguments: Line::default(),
        });
        // Each annotation took a step in, a `tau` and a step out.
        Derivation { lines, omitted, wasted_steps: 3 * search.annotation_count() }
    }

    fn inference(
        &self,
        rule: RuleId,
        state: &SearchState,
        painter: &Painter<Heap<Node>>,
        renderer: &mut TermRenderer,
    ) -> Inference {
        let (mode, width) = (self.calculus.file.mode(state.mode), renderer.viewport.width);
        let term = painter.alone(Drawn::Bare(state.focus()), width * 2 / 5, renderer);
        let mut arguments = Shape::new(Level::LOOSEST);
        for (at, parameter) in mode.parameters.iter().enumerate() {
            arguments = arguments.text(if at == 0 { "" } else { ", " }, Role::Plain);
            arguments = painter.with_value(arguments, state.register(Register::argument(at)), parameter.sort);
        }
        let room = width.saturating_sub(term.width() + mode.name.chars().count() + 6);
        let (rule, mode) = (self.calculus.steps[rule.number()].shown.to_string(), mode.name.to_string());
        Inference { rule, term, mode, arguments: painter.line(arguments, room, renderer) }
    }
}
