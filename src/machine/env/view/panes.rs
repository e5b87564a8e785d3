//! The panes of the DAM and the OAM.

use std::collections::VecDeque;

use super::super::node::{Index, Kind, Mark, NONE};
use super::super::oam::OamRule::{self, O1, O2, O3, O6, O21, O22, O23};
use super::super::state::Mode;
use super::raw::Raw;
use super::reader::{Part, Reader};
use super::{View, Which};
use crate::machine::Move;
use crate::machine::store::Ref;
use crate::view::{Content, Line, Marks, Pane, PaneId, Place, Role, TermRenderer};

/// Cells that the Annotations pane looks at, beyond a few for each row.
const ANNOTATION_SEARCH: usize = 2_000;

impl View<'_> {
    pub(super) fn panes(self) -> Vec<Pane> {
        let is_dam = self.which == Which::Dam;
        let mut panes: Vec<Pane> = vec![
            Pane::new(
                "Term",
                Place::Term,
                "The λ-term that the state stands for, with every environment applied.",
            ),
            Pane::new(
                "Focus",
                Place::Register(4),
                "The closure in focus, in de Bruijn indices; during a look-up, the environment being searched.",
            ),
            Pane::new(
                "Context",
                Place::Register(4),
                "The frames around the focus, innermost first; ■ ends them.",
            ),
            Pane::new(
                "Environment",
                Place::Register(4),
                "The local environment ρ (⋆ for none), and under it what each index stands for.",
            ),
            Pane::new(
                "Annotations",
                Place::Aside,
                "What has been searched in vain, nearest the focus first.",
            ),
        ];
        let about = "The forward steps that the machine can undo, latest first; ▲ ends them.";
        panes.extend(is_dam.then(|| Pane::new("Stack", Place::Register(3), about)));
        panes
    }

    pub(super) fn draw(self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane.0 {
            0 => self.term(selected, renderer),
            1 => self.focus(renderer),
            2 => self.list(self.state.context, Raw::Context(NONE), renderer),
            3 => self.environment(renderer),
            4 => self.annotations(renderer),
            _ => self.list(self.state.stack, Raw::Stack(NONE), renderer),
        }
    }

    fn term(self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let mut reader = Reader::new(self).with_fuel_for(renderer);
        reader.shows_marks = true;
        let mut focus = reader.focus();
        let mut parent_marks = Marks::empty();
        let rule: Option<OamRule> = selected.and_then(|selected| self.as_oam_rule(selected.rule));
        let is = |rules: &[OamRule]| rule.is_some_and(|rule| rules.contains(&rule));
        focus.child_marks[0].set(Marks::PREVIEW, is(&[O1, O3]));
        focus.child_marks[1].set(Marks::PREVIEW, is(&[O2]));
        parent_marks.set(Marks::PREVIEW, is(&[O6, O21, O22, O23]));
        let marks = std::iter::once(parent_marks).chain(std::iter::repeat(Marks::empty()));
        let ancestors = self.frames().zip(marks).map(|(frame, marks)| self.frame_shape(frame).marked(marks));
        match self.just_reduced() {
            true => renderer.around(|part| reader.shape(part), focus, ancestors),
            false => renderer.term(|part| reader.shape(part), focus, ancestors),
        }
    }

    fn focus(self, renderer: &mut TermRenderer) -> Content {
        let content = renderer.subterm(|raw| self.raw_shape(raw), self.raw_focus());
        match self.state.mode.is_look_up() {
            true => {
                let index =
                    self.raw_inline(self.raw_index(self.state.index), renderer.viewport.width, renderer);
                content.with_legend(Line::new("seeking ", Role::Faint).then(index))
            }
            false => content,
        }
    }

    /// A context or a stack, one item on each row.
    fn list(self, top: Ref, end: Raw, renderer: &mut TermRenderer) -> Content {
        let links =
            std::iter::successors(Some(top), |&link| (link != NONE).then(|| self.state.cells[link].right));
        renderer.list(links, |renderer, link| {
            self.raw_inline(
                if link == NONE { end } else { self.raw(link) },
                renderer.viewport.width,
                renderer,
            )
        })
    }

    fn environment(self, renderer: &mut TermRenderer) -> Content {
        enum Row {
            Register(&'static str, Ref),
            Binding(Index),
        }
        let (state, width) = (self.state, renderer.viewport.width);
        let mut rows: Vec<Row> = vec![Row::Register("ρ = ", state.env)];
        if (self.which, state.mode) == (Which::Oam, Mode::Var) {
            rows.push(Row::Register("began in ", state.origin));
        }
        let mut reader = Reader::new(self).with_fuel_for(renderer);
        let wanted = (renderer.viewport.scroll.max(0) as usize).saturating_add(renderer.viewport.height);
        let indices = (0..).map(Index).take(if state.mode.is_look_up() { 0 } else { wanted });
        let bound: Vec<_> = indices.map_while(|index| reader.variable(index, state.env)).collect();
        rows.extend((0..bound.len() as u32).map(Index).map(Row::Binding));
        let mut reader = reader.refuelled();
        renderer.list(rows, |renderer, row| match row {
            Row::Register(name, env) => {
                let name = Line::new(name, Role::Faint).respelt(renderer.notation.charset);
                let room = width.saturating_sub(name.width());
                name.then(self.raw_inline(self.raw(env), room, renderer))
            }
            Row::Binding(index) => {
                let (name, part) = bound[index.0 as usize];
                let name = Line::plain(state.names.symbols.text(name).to_string())
                    .fitted(width / 3, renderer.notation.charset);
                let head =
                    Line::new(format!("{} ", index.0), Role::Faint).then(name).with(" ↦ ", Role::Faint);
                let head = head.respelt(renderer.notation.charset);
                let room = width.saturating_sub(head.width());
                head.then(reader.inline(part, room, renderer))
            }
        })
    }

    fn annotations(self, renderer: &mut TermRenderer) -> Content {
        let mut reader = Reader::new(self);
        let rows = (renderer.viewport.scroll.max(0) as usize).saturating_add(renderer.viewport.height);
        let (found, is_all) = self.annotated(&mut reader, rows.saturating_add(1));
        if found.is_empty() {
            return renderer.remark(if is_all { "none" } else { "none near the focus" });
        }
        let room = renderer.viewport.width.saturating_sub(5);
        let rows = found.into_iter().map(Some).chain((!is_all).then_some(None));
        renderer.list(rows, |renderer, row| {
            let Some(Sighting { part, is_in_env }) = row else { return Line::new("…", Role::Faint) };
            let node = reader.cells[part.cell];
            let mark = match node.mark {
                Mark::Var => "var  ",
                Mark::EvLambda => "evλ  ",
                _ => "ev   ",
            };
            Line::new(mark, Role::Annotation).then(match is_in_env {
                true => self.raw_inline(Raw::Node(node.marked(Mark::None)), room, renderer),
                false => reader.inline(part, room, renderer),
            })
        })
    }

    /// Up to `most` annotations in force, from the focus outward, and whether those are all.
    fn annotated(self, reader: &mut Reader<'_>, most: usize) -> (Vec<Sighting>, bool) {
        let (state, is_dam) = (self.state, self.which == Which::Dam);
        let in_term = |part: Part| Sighting { part, is_in_env: false };
        let in_env = |cell: Ref| Sighting { part: Part::new(cell, NONE), is_in_env: true };
        let mut queue: VecDeque<Sighting> = VecDeque::new();
        match state.mode.is_look_up() {
            true => queue.extend(is_dam.then(|| in_env(state.cursor))),
            false => queue.push_back(in_term(reader.focus())),
        }
        queue.extend(is_dam.then(|| in_env(state.env)));
        let mut siblings = self.frames().map(|frame| in_term(frame.sibling));
        let mut found: Vec<Sighting> = Vec::new();
        for _ in 0..most.min(1 << 20) * 4 + ANNOTATION_SEARCH {
            let Some(seen) = queue.pop_front().or_else(|| siblings.next()) else { return (found, true) };
            let (part, node) = (seen.part, reader.cells[seen.part.cell]);
            // The OAM disregards every annotation under an environment.
            if !part.cell.is_newer_than(self.unannotated_up_to()) || (!is_dam && part.env != NONE) {
                continue;
            }
            if node.mark != Mark::None {
                if found.len() == most {
                    break;
                }
                found.push(seen);
            }
            let at = |cell: Ref, env: Ref, depth: u64| Sighting {
                part: Part { cell, env, depth, ..part },
                ..seen
            };
            match node.kind {
                Kind::Var => {}
                Kind::App => queue.extend([node.left, node.right].map(|cell| at(cell, part.env, part.depth))),
                Kind::Lam => {
                    queue.push_back(at(node.left, reader.cells.lift(node.name, part.env), part.depth + 1))
                }
                _ if !is_dam => {}
                Kind::Closure => {
                    let env = reader.cells.compose(node.right, part.env);
                    queue.extend([at(node.left, env, part.depth), in_env(node.right)]);
                }
                _ => queue.extend([node.left, node.right].map(in_env)),
            }
        }
        (found, false)
    }
}

#[derive(Clone, Copy)]
struct Sighting {
    part: Part,
    /// It has no place in the term, and so no names: it is shown as the machine has it.
    is_in_env: bool,
}
