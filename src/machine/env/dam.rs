//! The DAM. Its state is the OAM's with a stack π of the forward steps taken, which it undoes one by
//! one, annotating closures and environments as it goes. After a reduction it erases every annotation
//! and restarts at the root. An annotation is a marked copy of a cell, so erasing costs nothing: a
//! mark counts only on a cell that is newer than the last reduction.

use std::ops::ControlFlow;

use super::node::{Index, Kind, Mark, NONE, Node};
use super::state::{Mode, State, offer_if};
use super::strategy::Rank;
use crate::machine::store::Ref;
use crate::machine::{Machine, Move, RuleId, TooBig};

/// A rule's id is its number in the paper, from 0.
const fn rule(number: u16) -> RuleId {
    RuleId(number - 1)
}

#[derive(Clone)]
pub(super) struct Dam(pub(super) State);

/// An entry of π.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The number of the forward step.
    pub(super) step: u16,
    /// ρ was ⋆ before it.
    pub(super) env_was_none: bool,
    /// The environment that was in focus, if the step was part of a look-up.
    pub(super) cursor: Ref,
}

impl Entry {
    pub(super) fn of(cell: &Node) -> Self {
        Self { step: cell.note >> 1, env_was_none: cell.note & 1 == 1, cursor: cell.left }
    }

    /// The number of the step that undoes this one; D13 on the empty stack.
    fn undone_by(self) -> u16 {
        match self.step {
            1 => 8,
            2 => 9,
            3 => 11,
            4 => 10,
            5 => 12,
            14..=20 => self.step + 8,
            _ => 13,
        }
    }
}

pub(super) fn is_annotated(state: &State, cell: Ref) -> bool {
    cell.is_newer_than(state.last_binding) && state.cells[cell].mark != Mark::None
}

/// The step that the look-up would take if nothing were annotated, and its new focus.
pub(super) fn next_in_look_up(state: &State) -> Option<(RuleId, Ref)> {
    let (cursor, is_zero) = (&state.at_cursor, state.index == Index::ZERO);
    Some(match cursor.kind {
        Kind::Cons if is_zero => (rule(15), cursor.left),
        Kind::Cons => (rule(14), cursor.right),
        Kind::Compose => (rule(20), cursor.left),
        Kind::Lift if !is_zero => (rule(18), cursor.left),
        _ if state.env == NONE => return None,
        Kind::Id => (rule(16), state.env),
        Kind::Shift => (rule(17), state.env),
        _ => (rule(19), state.env),
    })
}

impl Machine for Dam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let State { cells, focus, env, stack, order, .. } = &self.0;
        let is_open = |cell: Ref| !is_annotated(&self.0, cell);
        let mut any = false;
        let mut offer = |holds: bool, rule: RuleId| offer_if(holds, rule, &mut any, &mut take);
        let otherwise: u16 = match self.0.mode {
            Mode::Ev => {
                match focus.kind {
                    Kind::App => {
                        offer(order.right == Rank::First && is_open(focus.right), rule(2))?;
                        offer(is_open(focus.left), rule(1))?;
                        offer(order.right == Rank::Second && is_open(focus.right), rule(2))?;
                    }
                    Kind::Lam => {
                        offer(order.under == Rank::First && is_open(focus.left), rule(3))?;
                        offer(self.0.in_function_position(), rule(6))?;
                        offer(order.under == Rank::Second && is_open(focus.left), rule(3))?;
                    }
                    Kind::Closure => offer(is_open(focus.left), rule(4))?,
                    _ => offer(*env != NONE && is_open(*env), rule(5))?,
                }
                7
            }
            Mode::Var => {
                if let Some((next, target)) = next_in_look_up(&self.0) {
                    offer(is_open(target), next)?;
                }
                21
            }
            Mode::Bev | Mode::Bvar => Entry::of(&cells[*stack]).undone_by(),
            Mode::Rec | Mode::Nf => return ControlFlow::Continue(()),
        };
        offer_if(!any, rule(otherwise), &mut any, &mut take)
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let size = Machine::size(self);
        let state = self.0.with_room_to_grow(size)?.with_room()?;
        match chosen.rule.0 + 1 {
            6 => {
                state.contract();
                while state.context != NONE {
                    state.plug();
                }
                state.stack = NONE;
            }
            7 => (state.mode, state.focus.mark) = (Mode::Bev, Mark::Ev),
            13 => state.mode = Mode::Nf,
            21 => {
                state.mode = Mode::Bvar;
                refocus(state, state.at_cursor.marked(Mark::Var), state.index);
            }
            number @ (1..=5 | 14..=20) => forward(state, number),
            number => backward(state, number),
        }
        Ok(())
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        self.0.size().with(self.0.cells[self.0.stack].size).total()
    }
}

#[inline(always)]
fn forward(state: &mut State, number: u16) {
    let note = number << 1 | u16::from(state.env == NONE);
    let kept = match number {
        5 => state.env,
        14..=20 => state.cursor,
        _ => NONE,
    };
    state.stack = state.cells.entry(note, state.focus.name, kept, state.stack);
    match number {
        1 => state.enter_function(),                     // appL
        2 => state.enter_argument(),                     // appR
        3 => _ = state.enter_body(),                     // lam
        4 => _ = state.open_closure(),                   // env
        5 => state.start_look_up(),                      // var
        14 => state.skip_binding(),                      // consN
        15 => _ = state.take_binding(),                  // cons0
        16 | 19 => state.resume_look_up(state.index),    // id, lift0
        17 => state.resume_look_up(state.index.above()), // shift
        18 => state.skip_lift(),                         // liftN
        _ => state.split_composition(),                  // comp
    }
    // Any mark on the new focus is one that a reduction has erased.
    state.focus.mark = Mark::None;
}

#[inline(always)]
fn backward(state: &mut State, number: u16) {
    let top = state.cells[state.stack];
    let entry = Entry::of(&top);
    let before = state.cells[entry.cursor].marked(Mark::None);
    state.stack = top.right;
    state.mode = if number <= 12 { Mode::Ev } else { Mode::Var };
    match number {
        8 | 9 if entry.env_was_none => state.plug(), // appL, appR
        8 | 9 => {
            let pushed = state.cells[state.cells[state.context].left];
            state.env = pushed.right;
            state.plug_beside(pushed.left);
        }
        10 => {
            // env
            let (term, env) = (state.cells.add(state.focus), decompose(state, entry));
            state.focus = state.cells.closure(term, env);
        }
        11 => {
            // lam
            state.env = state.cells[state.env].left;
            state.plug();
        }
        12 => (state.focus, state.env) = (Node::var(state.index, top.name), state.cursor), // var
        22 => refocus(state, Node { right: state.cursor, ..before }, state.index.above()), // consN
        23 => {
            // cons0
            let term = state.cells.add(state.focus);
            state.focus = Node::var(Index::ZERO, top.name);
            refocus(state, Node { left: term, ..before }, Index::ZERO);
        }
        24 | 25 | 27 => {
            // id, shift, lift0
            state.env = state.cursor;
            refocus(state, before, if number == 25 { state.index.below() } else { state.index });
        }
        26 => {
            // liftN
            decompose(state, entry);
            refocus(state, Node { left: state.cursor, ..before }, state.index.above());
        }
        _ => {
            // comp
            let right = decompose(state, entry);
            refocus(state, Node { left: state.cursor, right, ..before }, state.index);
        }
    }
}

#[inline(always)]
fn refocus(state: &mut State, cursor: Node, index: Index) {
    let cursor = state.cells.add(cursor);
    state.seek(cursor, index);
}

/// The inverse of `•`: takes `ε` off `ε•ρ`, and leaves `ρ`.
#[inline(always)]
fn decompose(state: &mut State, entry: Entry) -> Ref {
    let whole = state.cells[state.env];
    let (first, rest) = if entry.env_was_none { (state.env, NONE) } else { (whole.left, whole.right) };
    state.env = rest;
    first
}
