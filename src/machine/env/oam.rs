//! The OAM. Its state is a closure in a context, under a local environment ρ. It never undoes a
//! look-up, carries on from the contractum after a reduction, and keeps its annotations: one counts
//! only while ρ is ⋆. R1 and R2 are the two departures from the paper (docs/machines/oam.md).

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
pub(super) struct Oam {
    pub(super) state: State,
    /// Only O3, O4, O6 and O14 change it. A look-up counts as the state in which it began.
    size: u64,
}

impl Oam {
    pub(super) fn new(state: State) -> Self {
        Self { size: state.size().total(), state }
    }
}

/// The annotation on `term` holds, so the search may not go there.
#[inline(always)]
pub(super) fn is_done(env: Ref, in_function_position: bool, term: &Node) -> bool {
    env == NONE && term.mark != Mark::None && !(in_function_position && term.is_lambda())
}

impl Machine for Oam {
    #[inline(always)]
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        let State { cells, focus, context, env, at_cursor, index, order, .. } = &self.state;
        let is_open = |in_function_position: bool, term: Ref| {
            *env != NONE || !is_done(NONE, in_function_position, &cells[term])
        };
        let mut any = false;
        let last: u16 = match self.state.mode {
            Mode::Ev => match focus.kind {
                Kind::App => {
                    offer_if(
                        order.right == Rank::First && is_open(false, focus.right),
                        rule(2),
                        &mut any,
                        &mut take,
                    )?;
                    offer_if(is_open(true, focus.left), rule(1), &mut any, &mut take)?;
                    offer_if(
                        order.right == Rank::Second && is_open(false, focus.right),
                        rule(2),
                        &mut any,
                        &mut take,
                    )?;
                    8
                }
                Kind::Lam => {
                    offer_if(
                        order.under == Rank::First && is_open(false, focus.left),
                        rule(3),
                        &mut any,
                        &mut take,
                    )?;
                    offer_if(self.state.in_function_position(), rule(6), &mut any, &mut take)?;
                    offer_if(
                        order.under == Rank::Second && is_open(false, focus.left),
                        rule(3),
                        &mut any,
                        &mut take,
                    )?;
                    8
                }
                Kind::Closure => 4,
                _ if *env != NONE => 5,
                _ => 7,
            },
            Mode::Var => match at_cursor.kind {
                Kind::Cons if *index != Index::ZERO => 13,
                Kind::Cons if is_open(false, at_cursor.left) => 14,
                Kind::Cons if is_open(self.state.in_function_position(), at_cursor.left) => 14,
                Kind::Id if *env != NONE => 15,
                Kind::Shift if *env != NONE => 16,
                Kind::Lift if *index != Index::ZERO => 17,
                Kind::Lift if *env != NONE => 18,
                Kind::Compose => 19,
                _ => 20,
            },
            Mode::Bev => match cells[*context].kind {
                Kind::InFunction => 9,
                Kind::InArgument => 10,
                Kind::InBody => 11,
                _ => 12,
            },
            Mode::Rec => {
                take(Move::by(rule(24)))?;
                match cells[*context].kind {
                    Kind::InFunction => 21,
                    Kind::InArgument => 22,
                    Kind::InBody => 23,
                    _ => return ControlFlow::Continue(()),
                }
            }
            Mode::Bvar | Mode::Nf => return ControlFlow::Continue(()),
        };
        offer_if(!any, rule(last), &mut any, &mut take)
    }

    #[inline(always)]
    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let state = &mut self.state;
        match chosen.rule.0 + 1 {
            1 => state.with_room()?.enter_function(),
            2 => state.with_room()?.enter_argument(),
            3 => self.size = state.with_room()?.enter_body().size().total(),
            4 if state.env == NONE => _ = state.open_closure(),
            4 => self.size = state.with_room()?.open_closure().size().total(),
            5 => state.start_look_up(),
            6 => self.size = state.with_room()?.in_mode(Mode::Rec).contract().size().total(),
            7 => give_up(state.with_room()?, |state| state.cells.id, Mark::Ev),
            8 if state.env == NONE => state.in_mode(Mode::Bev).focus.mark = Mark::Ev,
            8 => give_up(state.with_room()?, |state| state.env, Mark::EvLambda), // R1
            9..=11 => state.with_room()?.in_mode(Mode::Ev).plug(),
            12 => state.mode = Mode::Nf,
            13 => state.skip_binding(),
            14 => self.size = state.with_room_to_grow(self.size)?.take_binding().size().total(),
            15 | 18 => state.resume_look_up(state.index),
            16 => state.resume_look_up(state.index.above()),
            17 => state.with_room()?.skip_lift(),
            19 => state.with_room()?.split_composition(),
            20 if found_lambda(state) => give_up(state.with_room()?, |state| state.origin, Mark::EvLambda), // R2
            20 => give_up(state.with_room()?, |state| state.origin, Mark::Ev),
            21..=23 => state.with_room()?.plug(),
            _ => state.mode = Mode::Ev, // O24
        }
        Ok(())
    }

    #[inline(always)]
    fn size(&self) -> u64 {
        self.size
    }
}

/// The look-up has stopped at a binding, and its term stands for a λ.
#[inline(always)]
pub(super) fn found_lambda(state: &State) -> bool {
    let cursor = &state.at_cursor;
    cursor.kind == Kind::Cons && state.cells[cursor.left].is_lambda()
}

/// Closes the focus over `env`, marks the closure and turns back.
#[inline(always)]
fn give_up(state: &mut State, env: impl Fn(&State) -> Ref, mark: Mark) {
    let term = state.cells.add(state.focus);
    state.focus = state.cells.closure(term, env(state)).marked(mark);
    (state.mode, state.env) = (Mode::Bev, NONE);
}
