//! The panes of the DAM and the OAM.

use std::collections::VecDeque;

use super::super::node::{Index, Kind, Mark, NONE};
use super::super::state::Mode;
use super::raw::Raw;
use super::reader::{Part, Reader};
use super::{View, Which};
use crate::machine::Move;
use crate::machine::store::Ref;
use crate::view::{Content, Line, Marks, Pane, PaneId, Pen, Place, Role};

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

    pub(super) fn draw(self, pane: PaneId, selected: Option<Move>, pen: &mut Pen) -> Content {
        match pane.0 {
            0 => self.term(selected, pen),
            1 => self.focus(pen),
            2 => self.list(self.state.context, Raw::Context(NONE), pen),
            3 => self.environment(pen),
            4 => self.annotations(pen),
            _ => self.list(self.state.stack, Raw::Stack(NONE), pen),
        }
    }

    fn term(self, selected: Option<Move>, pen: &mut Pen) -> Content {
        let mut reader = Reader::new(self).with_fuel_for(pen);
        reader.shows_marks = true;
        let mut focus = reader.focus();
        let mut parent_marks = Marks::empty();
        // The first six rules of the two machines correspond.
        match selected.map(|selected| selected.rule.0 + 1) {
            Some(1 | 3) => focus.child_marks[0] = Marks::PREVIEW,
            Some(2) => focus.child_marks[1] = Marks::PREVIEW,
            Some(6) => parent_marks = Marks::PREVIEW,
            Some(21..=23) if self.which == Which::Oam => parent_marks = Marks::PREVIEW,
            _ => {}
        }
        let marks = std::iter::once(parent_marks).chain(std::iter::repeat(Marks::empty()));
        let ancestors = self.frames().zip(marks).map(|(frame, marks)| self.frame_shape(frame).marked(marks));
        pen.term(|part| reader.shape(part), focus, ancestors)
    }

    fn focus(self, pen: &mut Pen) -> Content {
        let content = pen.subterm(|raw| self.raw_shape(raw), self.raw_focus());
        match self.state.mode.is_look_up() {
            true => {
                let index = self.raw_inline(self.raw_index(self.state.index), pen.viewport.width, pen);
                content.with_legend(Line::new("seeking ", Role::Faint).then(index))
            }
            false => content,
        }
    }

    /// A context or a stack, one item on each row.
    fn list(self, top: Ref, end: Raw, pen: &mut Pen) -> Content {
        let links =
            std::iter::successors(Some(top), |&link| (link != NONE).then(|| self.state.cells[link].right));
        pen.list(links, |pen, link| {
            self.raw_inline(if link == NONE { end } else { self.raw(link) }, pen.viewport.width, pen)
        })
    }

    fn environment(self, pen: &mut Pen) -> Content {
        enum Row {
            Register(&'static str, Ref),
            Binding(Index),
        }
        let (state, width) = (self.state, pen.viewport.width);
        let mut rows: Vec<Row> = vec![Row::Register("ρ = ", state.env)];
        if (self.which, state.mode) == (Which::Oam, Mode::Var) {
            rows.push(Row::Register("began in ", state.origin));
        }
        let mut reader = Reader::new(self).with_fuel_for(pen);
        let wanted = (pen.viewport.scroll.max(0) as usize).saturating_add(pen.viewport.height);
        let indices = (0..).map(Index).take(if state.mode.is_look_up() { 0 } else { wanted });
        let bound: Vec<_> = indices.map_while(|index| reader.variable(index, state.env)).collect();
        rows.extend((0..bound.len() as u32).map(Index).map(Row::Binding));
        let mut reader = reader.refuelled();
        pen.list(rows, |pen, row| match row {
            Row::Register(name, env) => {
                let name = Line::new(name, Role::Faint).respelt(pen.notation.charset);
                let room = width.saturating_sub(name.width());
                name.then(self.raw_inline(self.raw(env), room, pen))
            }
            Row::Binding(index) => {
                let (name, part) = bound[index.0 as usize];
                let name = Line::plain(state.names.symbols.text(name).to_string())
                    .fitted(width / 3, pen.notation.charset);
                let head =
                    Line::new(format!("{} ", index.0), Role::Faint).then(name).with(" ↦ ", Role::Faint);
                let head = head.respelt(pen.notation.charset);
                let room = width.saturating_sub(head.width());
                head.then(reader.inline(part, room, pen))
            }
        })
    }

    fn annotations(self, pen: &mut Pen) -> Content {
        let mut reader = Reader::new(self);
        let rows = (pen.viewport.scroll.max(0) as usize).saturating_add(pen.viewport.height);
        let (found, is_all) = self.annotated(&mut reader, rows.saturating_add(1));
        if found.is_empty() {
            return pen.remark(if is_all { "none" } else { "none near the focus" });
        }
        let width = pen.viewport.width;
        let rows = found.into_iter().map(Some).chain((!is_all).then_some(None));
        pen.list(rows, |pen, row| {
            let Some(part) = row else { return Line::new("…", Role::Faint) };
            let (mark, room) = (reader.cells[part.cell].mark, width.saturating_sub(5));
            match mark {
                Mark::Var => {
                    Line::new("var  ", Role::Annotation).then(self.raw_inline(self.raw(part.cell), room, pen))
                }
                Mark::EvLambda => Line::new("evλ  ", Role::Annotation).then(reader.inline(part, room, pen)),
                _ => Line::new("ev   ", Role::Annotation).then(reader.inline(part, room, pen)),
            }
        })
    }

    /// Up to `most` annotations in force, from the focus outward, and whether those are all.
    fn annotated(self, reader: &mut Reader<'_>, most: usize) -> (Vec<Part>, bool) {
        let (state, is_dam) = (self.state, self.which == Which::Dam);
        let mut queue: VecDeque<Part> = VecDeque::new();
        if !state.mode.is_look_up() {
            queue.push_back(reader.focus());
        }
        if is_dam {
            let cursor = if state.mode.is_look_up() { state.cursor } else { NONE };
            queue.extend([Part::new(cursor, NONE), Part::new(state.env, NONE)]);
        }
        let mut frames = self.frames();
        let mut found: Vec<Part> = Vec::new();
        for _ in 0..most.saturating_mul(4).saturating_add(ANNOTATION_SEARCH) {
            let Some(part) = queue.pop_front().or_else(|| frames.next().map(|frame| frame.sibling)) else {
                return (found, true);
            };
            let node = reader.cells[part.cell];
            // The OAM disregards every annotation under an environment.
            if !part.cell.is_newer_than(self.unannotated_up_to()) || (!is_dam && part.env != NONE) {
                continue;
            }
            if node.mark != Mark::None {
                if found.len() == most {
                    break;
                }
                found.push(part);
            }
            let at = |cell: Ref, env: Ref| Part { cell, env, ..part };
            let is_env = |cell: &Ref| {
                !matches!(state.cells[*cell].kind, Kind::Var | Kind::Lam | Kind::App | Kind::Closure)
            };
            match node.kind {
                Kind::Var => {}
                Kind::App => queue.extend([at(node.left, part.env), at(node.right, part.env)]),
                Kind::Lam => {
                    let env = reader.cells.lift(node.name, part.env);
                    queue.push_back(Part { depth: part.depth + 1, ..at(node.left, env) });
                }
                Kind::Closure if is_dam => {
                    let env = reader.cells.compose(node.right, part.env);
                    queue.extend([at(node.left, env), at(node.right, NONE)]);
                }
                _ if is_dam => queue
                    .extend([node.left, node.right].into_iter().filter(is_env).map(|cell| at(cell, NONE))),
                _ => {}
            }
        }
        (found, false)
    }
}
