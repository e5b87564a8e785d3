//! Reads a state back as a term with its explicit substitutions, for the λ-IAM to run on.

use super::spine::{Frame, FrameId};
use super::{HeadVariable, Lhe, Part};
use crate::machine::TooBig;
use crate::machine::tree::{Form, Position};
use crate::syntax::lambda::{Index, Layer, Term};

/// A substitution is read as a redex, and so is met twice: whole, and as the λ of that redex.
#[derive(Clone, Copy)]
enum Reading {
    Whole(Part),
    Lambda { part: Part, binder: Position, body: Part },
}

impl Lhe {
    pub(super) fn with_substitutions(&self, mut room: u64) -> Result<Term, TooBig> {
        // The parts that bind the variables in scope, outermost first.
        let mut binders: Vec<(Part, Position)> = Vec::new();
        let root = Reading::Whole(self.part_from(FrameId(0)));
        Term::build_with_substitutions(self.tree.symbols().clone(), root, |reading, depth| {
            room = room.checked_sub(1).ok_or(TooBig)?;
            binders.truncate(depth as usize);
            let (Reading::Whole(part) | Reading::Lambda { part, .. }) = reading;
            let bound_by = |binder: Part| {
                let mut outward = binders.iter().rev().zip(0..);
                let ((_, at), index) =
                    outward.find(|((part, _), _)| *part == binder).expect("a variable is in scope");
                (Layer::Var(Index(index), self.tree.symbol(*at)), false)
            };
            let applied = |function: Part, argument: Part| {
                (Layer::App(Reading::Whole(function), Reading::Whole(argument)), false)
            };
            let substituted = |binder: Position, body: Part, content: Part| {
                (Layer::App(Reading::Lambda { part, binder, body }, Reading::Whole(content)), true)
            };
            let (binder, body): (Position, Part) = match (reading, part, self.head) {
                (Reading::Lambda { binder, body, .. }, ..) => (binder, body),
                (_, Part::Head, HeadVariable::Free(at)) => {
                    return Ok((Layer::Free(self.tree.symbol(at)), false));
                }
                (_, Part::Head, HeadVariable::Bound(frame)) => return Ok(bound_by(Part::Frame(frame))),
                (_, Part::Frame(frame), _) => match self.spine[frame] {
                    Frame::Application(_) => return Ok(applied(self.inside(frame), self.operand(frame))),
                    Frame::Substitution { binder, .. } => {
                        return Ok(substituted(binder, self.inside(frame), self.operand(frame)));
                    }
                    Frame::Lambda { binder } => (binder, self.inside(frame)),
                },
                (_, Part::Code(frame, at), _) => {
                    let (first, linked) =
                        (Part::Code(frame, at.first_child()), Part::Code(frame, self.tree[at].link));
                    match self.tree[at].form {
                        Form::Application => return Ok(applied(first, linked)),
                        Form::Substitution => return Ok(substituted(at, first, linked)),
                        Form::FreeVariable => return Ok((Layer::Free(self.tree.symbol(at)), false)),
                        Form::LambdaVariable | Form::SubstitutedVariable => {
                            let captured = self.spine.captured(self.closure(frame), self.tree[at].link);
                            return Ok(bound_by(captured.map_or(linked, Part::Frame)));
                        }
                        Form::Abstraction => (at, first),
                    }
                }
            };
            binders.push((part, binder));
            Ok((Layer::Lam(self.tree.symbol(binder), Reading::Whole(body)), false))
        })
    }
}
