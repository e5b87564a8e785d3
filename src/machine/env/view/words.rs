//! Moves in plain words, and the reasons for those that are ruled out.

use super::super::dam;
use super::super::node::{Index, Kind, NONE};
use super::super::oam::found_lambda;
use super::super::state::Mode;
use super::super::strategy::Rank;
use super::reader::{Part, Reader};
use super::{View, Which};
use crate::machine::RuleId;
use crate::view::{Line, Pen};

impl View<'_> {
    pub(super) fn explain(self, rule: RuleId, pen: &mut Pen) -> Line {
        use Which::{Dam, Oam};
        let state = self.state;
        let name = || state.names.symbols.text(state.focus.name);
        let goal = state.order.goal();
        let (words, term): (String, Option<Side>) = match (self.which, rule.0 + 1) {
            (_, 1) => ("go left, into ".into(), Some(Side::Left)),
            (_, 2) => ("go right, into ".into(), Some(Side::Right)),
            (_, 3) => (format!("go under λ{}, into ", name()), Some(Side::Body)),
            (_, 4) if state.env == NONE => ("open the closure".into(), None),
            (_, 4) => ("open the closure; compose with ρ".into(), None),
            (_, 5) => (format!("look {} up", name()), None),
            (_, 6) => (format!("β: bind {} to ", name()), Some(Side::Argument)),
            (Oam, 7) => (format!("{} is just a variable: mark it", name()), None),
            (Oam, 8) if state.env != NONE => ("close the λ over ρ; mark it evλ".into(), None),
            (Oam, 8) | (Dam, 7) => ("no move left here: mark it".into(), None),
            (Oam, 9) | (Dam, 8) => ("back out of the function".into(), None),
            (Oam, 10) | (Dam, 9) => ("back out of the argument".into(), None),
            (_, 11) => ("back out of the λ's body".into(), None),
            (Oam, 12) | (Dam, 13) => (format!("stop: {goal}"), None),
            (Oam, 13) | (Dam, 14) => (format!("skip the binding of {}", self.cursor_name()), None),
            (Oam, 14) | (Dam, 15) => ("found it: go into ".into(), Some(Side::Found)),
            (Oam, 15) | (Dam, 16) => ("id changes nothing: go on in ρ".into(), None),
            (Oam, 16) | (Dam, 17) => ("↑ adds 1: go on in ρ".into(), None),
            (Oam, 17) | (Dam, 18) => (format!("pass λ{}; shift by ↑ later", self.cursor_name()), None),
            (Oam, 18) | (Dam, 19) => ("⇑ leaves 0 alone: go on in ρ".into(), None),
            (Oam, 19) | (Dam, 20) => ("look left of ∘; keep the rest in ρ".into(), None),
            (Oam, 20) if found_lambda(state) => (format!("{} is a tried λ: mark it evλ", name()), None),
            (Oam, 20) if state.at_cursor.kind == Kind::Cons => {
                (format!("{} is a tried term: mark it", name()), None)
            }
            (Oam, 20) => (format!("{} stays a variable: mark it", name()), None),
            (Oam, 21 | 22) => ("first climb to the application".into(), None),
            (Oam, 23) => ("first climb to the λ".into(), None),
            (Oam, _) => ("search on from here".into(), None),
            (Dam, 10) => ("put the closure back together".into(), None),
            (Dam, 12) => (format!("back to the variable {}", name()), None),
            (Dam, 21) => ("dead end: mark this environment".into(), None),
            (Dam, 22) => ("put the skipped binding back".into(), None),
            (Dam, 23) => ("put this term back in its binding".into(), None),
            (Dam, 24) => ("back to id".into(), None),
            (Dam, 25) => ("back to ↑, taking 1 off".into(), None),
            (Dam, 26 | 27) => ("back to the ⇑".into(), None),
            (Dam, _) => ("put the ∘ back together".into(), None),
        };
        let (width, charset) = (pen.viewport.width, pen.notation.charset);
        let words = Line::plain(words).fitted(width, charset);
        let Some(side) = term else { return words };
        let mut reader = Reader::new(self);
        let (part, room) = (self.part(side, &mut reader), width.saturating_sub(words.width()));
        words.then(reader.inline(part, room, pen))
    }

    fn cursor_name(&self) -> &str {
        self.state.names.symbols.text(self.state.at_cursor.name)
    }

    fn part(self, side: Side, reader: &mut Reader<'_>) -> Part {
        let state = self.state;
        match side {
            Side::Left => Part::new(state.focus.left, state.env),
            Side::Right => Part::new(state.focus.right, state.env),
            Side::Body => {
                let body = Part::new(state.focus.left, reader.cells.lift(state.focus.name, state.env));
                Part { depth: body.depth + 1, ..body }
            }
            Side::Argument => Part::new(state.cells[state.context].left, NONE),
            Side::Found => reader.focus(),
        }
    }

    pub(super) fn ruled_out(self) -> Vec<(RuleId, Line)> {
        let state = self.state;
        let (focus, order) = (&state.focus, state.order);
        let mut reasons: Vec<(RuleId, Line)> = Vec::new();
        let mut rule_out = |number: u16, holds: bool, why: String| {
            reasons.extend(holds.then(|| (RuleId(number - 1), Line::plain(why))));
        };
        let tried = |what: &str| format!("{what} has been tried");
        match (state.mode, focus.kind, self.which) {
            (Mode::Ev, Kind::App, _) => {
                rule_out(1, self.is_tried(focus.left, state.env, true), tried("the function"));
                match order.right {
                    Rank::Never => rule_out(2, true, format!("{} never enters an argument", order.name)),
                    _ => rule_out(2, self.is_tried(focus.right, state.env, false), tried("the argument")),
                }
            }
            (Mode::Ev, Kind::Lam, _) => {
                rule_out(6, !state.in_function_position(), "this λ has no argument".into());
                match order.under {
                    Rank::Never => rule_out(3, true, format!("{} never goes under a λ", order.name)),
                    _ => rule_out(3, self.is_tried(focus.left, state.env, false), tried("the body")),
                }
            }
            (Mode::Ev, Kind::Closure, Which::Dam) => {
                rule_out(4, dam::is_annotated(state, focus.left), tried("its term"))
            }
            (Mode::Ev, Kind::Var, _) if state.env == NONE => {
                rule_out(5, true, "no environment to look in".into())
            }
            (Mode::Ev, Kind::Var, Which::Dam) => {
                rule_out(5, dam::is_annotated(state, state.env), tried("the look-up"))
            }
            (Mode::Var, _, Which::Dam) => {
                if let Some((next, target)) = dam::next_in_look_up(state) {
                    rule_out(next.0 + 1, dam::is_annotated(state, target), tried("that way"));
                }
            }
            (Mode::Var, _, Which::Oam) => {
                let cursor = &state.at_cursor;
                let is_found = cursor.kind == Kind::Cons && state.index == Index::ZERO;
                let is_done = is_found && self.is_tried(cursor.left, state.env, state.in_function_position());
                rule_out(14, is_done, tried("the bound term"));
            }
            _ => {}
        }
        reasons
    }
}

/// The term that a move's explanation ends with.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
    Body,
    Argument,
    Found,
}
