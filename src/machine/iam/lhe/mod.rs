//! Linear head evaluation. A state is a term with explicit substitutions, and every redex is a move.
//!
//! Each term is a head context around a variable, and all redexes lie in that context. So the state
//! is kept as just that: the spine of frames, and the head variable at its inner end.

mod ordered;
mod spine;
#[cfg(test)]
mod tests;
mod view;
mod written;

use std::ops::ControlFlow;
use std::rc::Rc;

use spine::{Capture, Closure, Frame, FrameId, Spine};

use crate::machine::tree::{Form, FreeVariables, Position, Serials, Tree};
use crate::machine::unfold::{Unfolded, unfold};
use crate::machine::{Machine, Move, Rule, TooBig, rules};
use crate::syntax::lambda::Term;

rules! {
    /// The site of a move is a frame: the application for `dB`, the substitution for the others.
    enum LheRule {
        Db = Rule::reduction("dB", "(λx.t)S u ↦ t[x←u]S, where S is a list of substitutions"),
        Ls = Rule::plain("ls", "H⟨x⟩[x←t] ↦ H⟨t⟩[x←t], where H is a head context"),
        Gc = Rule::plain("gc", "t[x←u] ↦ t, if x is not free in t"),
    }
}

use LheRule::{Db, Gc, Ls};

#[derive(Clone, Copy)]
enum HeadVariable {
    Bound(FrameId),
    Free(Position),
}

/// A subterm of the state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// A frame with all that is inside it.
    Frame(FrameId),
    Head,
    /// A position in the closure of a frame.
    Code(FrameId, Position),
}

#[derive(Clone)]
pub(super) struct Lhe {
    tree: Rc<Tree>,
    free: Rc<FreeVariables>,
    spine: Spine,
    head: HeadVariable,
    serials: Serials,
    /// What the last step made.
    changed: Option<Part>,
}

impl Lhe {
    pub(super) fn new(term: &Term) -> Self {
        let tree = Rc::new(Tree::new(term));
        let free = Rc::new(FreeVariables::new(&tree));
        let (spine, head) = (Spine::default(), HeadVariable::Free(Position::ROOT));
        let mut lhe = Self { tree, free, spine, head, serials: Serials::default(), changed: None };
        let program = lhe.spine.close(Position::ROOT, []);
        lhe.unwind(program);
        lhe
    }

    /// Puts a closure in the place of the head: its own head context joins the spine.
    fn unwind(&mut self, closure: Closure) {
        let mut inner: Vec<Capture> = Vec::new();
        let mut at = closure.code;
        self.head = loop {
            let site = self.tree[at];
            match site.form {
                Form::Application => {
                    let argument = self.close(site.link, closure, &inner);
                    self.spine.push(Frame::Application(argument));
                }
                Form::Abstraction => inner.push((at, self.spine.push(Frame::Lambda { binder: at }))),
                Form::Substitution => {
                    let content = self.close(site.link, closure, &inner);
                    let serial = self.serials.next(at, &self.tree);
                    inner.push((at, self.spine.push(Frame::Substitution { binder: at, serial, content })));
                }
                Form::FreeVariable => break HeadVariable::Free(at),
                Form::LambdaVariable | Form::SubstitutedVariable => {
                    let frame = self.frame_for(site.link, closure, &inner);
                    self.spine.add_user(frame);
                    break HeadVariable::Bound(frame);
                }
            }
            at = at.first_child();
        };
    }

    /// The closure for `code`, which lies in `outer` and under the binders `inner` of its spine.
    fn close(&mut self, code: Position, outer: Closure, inner: &[Capture]) -> Closure {
        let binders = self.free.binders(code, &self.tree).into_iter();
        let captures: Vec<Capture> =
            binders.map(|binder| (binder, self.frame_for(binder, outer, inner))).collect();
        self.spine.close(code, captures)
    }

    fn frame_for(&self, binder: Position, outer: Closure, inner: &[Capture]) -> FrameId {
        match inner.binary_search_by_key(&binder, |&(binder, _)| binder) {
            Ok(found) => inner[found].1,
            Err(_) => self.spine.captured(outer, binder).expect("a closure captures its free variables"),
        }
    }

    /// The substitution that binds the head variable, if one does.
    fn head_substitution(&self) -> Option<FrameId> {
        let HeadVariable::Bound(frame) = self.head else { return None };
        matches!(self.spine[frame], Frame::Substitution { .. }).then_some(frame)
    }

    /// The largest subterm whose frames are `first` or later.
    fn part_from(&self, first: FrameId) -> Part {
        self.spine.first_from(first).map_or(Part::Head, Part::Frame)
    }

    fn inside(&self, frame: FrameId) -> Part {
        self.part_from(FrameId(frame.0 + 1))
    }

    /// The argument or the content of a frame.
    fn closure(&self, frame: FrameId) -> Closure {
        self.spine[frame].closure().expect("code hangs only off applications and substitutions")
    }

    fn operand(&self, frame: FrameId) -> Part {
        Part::Code(frame, self.closure(frame).code)
    }

    fn unfold(&self, max_size: u64) -> Result<Term, TooBig> {
        let variable = |frame: FrameId| match self.spine[frame] {
            Frame::Lambda { binder } => Unfolded::Bound(self.tree.symbol(binder), Part::Frame(frame)),
            _ => Unfolded::Same(self.operand(frame)),
        };
        unfold(self.tree.symbols(), self.part_from(FrameId(0)), max_size, |part: Part| {
            match (part, self.head) {
                (Part::Head, HeadVariable::Free(at)) => Unfolded::Free(self.tree.symbol(at)),
                (Part::Head, HeadVariable::Bound(frame)) => variable(frame),
                (Part::Frame(frame), _) => match self.spine[frame] {
                    Frame::Application(_) => Unfolded::Application(self.inside(frame), self.operand(frame)),
                    Frame::Lambda { binder } => {
                        Unfolded::Lambda(self.tree.symbol(binder), self.inside(frame))
                    }
                    Frame::Substitution { .. } => Unfolded::Same(self.inside(frame)),
                },
                (Part::Code(frame, at), _) => self.tree.unfolded(
                    at,
                    |at| Part::Code(frame, at),
                    |binder| self.spine.captured(self.closure(frame), binder).map(variable),
                ),
            }
        })
    }
}

impl Machine for Lhe {
    fn offer(&self, mut take: impl FnMut(Move) -> ControlFlow<()>) -> ControlFlow<()> {
        self.spine.redexes.ascending().try_for_each(|site| take(Move { rule: Db.id(), site }))?;
        self.head_substitution()
            .into_iter()
            .try_for_each(|FrameId(site)| take(Move { rule: Ls.id(), site }))?;
        self.spine.garbage.ascending().try_for_each(|site| take(Move { rule: Gc.id(), site }))
    }

    fn step(&mut self, chosen: Move) -> Result<(), TooBig> {
        let mut frame = FrameId(chosen.site);
        self.changed = match LheRule::of(chosen.rule) {
            Db => {
                let (lambda, binder, content) = self.spine.redex(frame);
                let serial = self.serials.next(binder, &self.tree);
                self.spine.contract(frame, lambda, Frame::Substitution { binder, serial, content });
                Some(Part::Frame(lambda))
            }
            Ls => {
                // Only this rule adds frames, so only this one need make room.
                self.spine.compact_if_due(&mut frame);
                let first = self.spine.next_id();
                self.spine.remove_user(frame);
                self.unwind(self.closure(frame));
                Some(self.part_from(first))
            }
            Gc => {
                self.spine.erase(frame);
                None
            }
        };
        Ok(())
    }

    fn size(&self) -> u64 {
        self.tree.size() + self.spine.size
    }
}
