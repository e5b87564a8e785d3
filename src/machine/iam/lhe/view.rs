//! Linear head evaluation on screen: the term around the selected redex, and the spine as two lists.

use super::spine::{Frame, FrameId};
use super::{DB, HeadVariable, LS, Lhe, Part, RULES};
use crate::machine::tree::{Serial, on_one_line, whole};
use crate::machine::{Answer, Describe, Ending, Move, Rule, RuleId, Sign, TooBig};
use crate::view::{Content, Line, Marks, Pane, PaneId, Pen, Place, Role, Shape, Variable};

const SKELETON: PaneId = PaneId(1);
const SUBSTITUTIONS: PaneId = PaneId(2);
const NAME_WIDTH: usize = 12;

const KEY: [Sign; 5] = [
    ("t[x←u]", "An explicit substitution: in t, x stands for u."),
    ("(λx.t)S", "An abstraction inside a list S of substitutions."),
    ("H⟨x⟩", "x as the head of a term: in no argument, and in no substitution's content."),
    ("dB, ls, gc", "β at a distance, linear substitution of the head, and garbage collection."),
    ("x₂", "The second variable called x that has been bound."),
];

impl Describe for Lhe {
    fn rules(&self) -> &[Rule] {
        &RULES
    }

    fn phase(&self) -> Line {
        let is_reducing = self.spine.redexes.first_from(0).is_some() || self.head_substitution().is_some();
        Line::plain(match self.spine.garbage.first_from(0) {
            _ if is_reducing => "reducing",
            Some(_) => "only garbage is left",
            None => "finished",
        })
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new("Term", Place::Term, "The whole term, with what the selected move rewrites."),
            Pane::new(
                "Head context",
                Place::Register(1),
                "The λs and applications around the head, innermost first. A λ just above an application is a dB redex.",
            ),
            Pane::new(
                "Substitutions",
                Place::Register(1),
                "The substitutions around the head, innermost first. An unused one is a gc redex.",
            ),
            Pane::new("Head", Place::Aside, "The head variable, and what binds it."),
        ]
    }

    fn key(&self) -> Vec<Sign> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, pen: &mut Pen) -> Content {
        match pane {
            PaneId::TERM => self.draw_term(selected, pen),
            SKELETON if self.spine.skeleton.first_from(0).is_none() => pen.remark("no λ and no application"),
            SKELETON => pen.list(self.spine.skeleton.descending().map(FrameId), |pen, frame| {
                self.inline(self.frame(frame, None, true), pen.viewport.width, pen)
            }),
            SUBSTITUTIONS if self.spine.substitutions.first_from(0).is_none() => pen.remark("none"),
            SUBSTITUTIONS => pen.list(self.spine.substitutions.descending().map(FrameId), |pen, frame| {
                let note = Line::new(if self.spine.users(frame) == 0 { "  unused" } else { "" }, Role::Faint);
                self.with_operand(self.name(frame, pen).with(" ← ", Role::Keyword), frame, note, pen)
            }),
            _ => {
                let line = self.inline(self.shape(Part::Head), NAME_WIDTH, pen).then(self.about_head());
                pen.list(line.wrapped(pen.viewport.width, pen.notation.charset), |_, row| row)
            }
        }
    }

    fn explain(&self, offered: Move, pen: &mut Pen) -> Line {
        let frame = FrameId(offered.site);
        let lead = match offered.rule {
            DB => Line::plain("bind ").then(self.name(self.spine.redex(frame).0, pen)).then(" to "),
            LS => Line::plain("replace the head ").then(self.name(frame, pen)).then(" by "),
            _ => Line::plain("drop the unused ").then(self.name(frame, pen)).with(" ← ", Role::Keyword),
        };
        self.with_operand(lead, frame, Line::default(), pen)
    }

    fn ruled_out(&self, _pen: &mut Pen) -> Vec<(RuleId, Line)> {
        let has_moves = self.spine.redexes.first_from(0).or(self.spine.garbage.first_from(0)).is_some();
        let why = || (LS, Line::plain("no substitution binds the head"));
        (has_moves && self.head_substitution().is_none()).then(why).into_iter().collect()
    }

    fn configuration(&self, pen: &mut Pen) -> Line {
        let (width, around) = (pen.viewport.width, self.ancestors(Part::Head));
        on_one_line(pen, width, |part| self.shape(part), Part::Head, around.map(|(shape, _)| shape))
    }

    fn ending(&self) -> Ending {
        Ending::Done("head normal form".to_owned())
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        self.unfold(max_size).map(Answer::Lambda)
    }
}

impl Lhe {
    /// Drawn outward from what the selected move rewrites, so that it is in view however deep it is.
    fn draw_term(&self, selected: Option<Move>, pen: &mut Pen) -> Content {
        let (preview, partner): (Option<Part>, Option<Part>) = match selected {
            None => (None, None),
            Some(Move { rule: DB, site }) => (Some(Part::Frame(FrameId(site))), None),
            Some(Move { rule: LS, site }) => (Some(Part::Head), Some(self.operand(FrameId(site)))),
            Some(Move { site, .. }) => (Some(self.operand(FrameId(site))), None),
        };
        let marks = |part: Part| -> Marks {
            let marks =
                [(preview, Marks::PREVIEW), (partner, Marks::PARTNER), (self.changed, Marks::CHANGED)];
            marks.into_iter().filter(|(marked, _)| *marked == Some(part)).map(|(_, mark)| mark).collect()
        };
        let centre = preview.unwrap_or(Part::Head);
        let ancestors = self.ancestors(centre).map(|(shape, part)| shape.marked(marks(part)));
        pen.term(|part| self.shape(part).marked(marks(part)), centre, ancestors)
    }

    /// The frames around the head, a frame or a whole operand, each with a hole where that is.
    fn ancestors(&self, part: Part) -> impl Iterator<Item = (Shape<Part>, Part)> + Clone {
        let (innermost, holder): (FrameId, Option<FrameId>) = match part {
            Part::Head => (FrameId::INNERMOST, None),
            Part::Frame(frame) => (frame, None),
            Part::Code(frame, _) => (frame, Some(frame)),
        };
        holder.into_iter().chain(self.spine.around(innermost)).map(move |frame| {
            let holds = holder == Some(frame);
            (self.frame(frame, holds.then(|| self.inside(frame)), !holds), Part::Frame(frame))
        })
    }

    fn shape(&self, part: Part) -> Shape<Part> {
        match (part, self.head) {
            (Part::Head, HeadVariable::Free(at)) => Shape::free(self.tree.name(at).clone()),
            (Part::Head, HeadVariable::Bound(frame)) => Shape::variable(self.variable(frame), None),
            (Part::Frame(frame), _) => self.frame(frame, Some(self.inside(frame)), true),
            (Part::Code(frame, at), _) => {
                let variable = |binder| match self.spine.captured(self.closure(frame), binder) {
                    Some(captured) => self.variable(captured),
                    None => self.tree.variable(binder, !frame.0, Serial::default()),
                };
                self.tree.shape(at, variable, |at| Some(Part::Code(frame, at)))
            }
        }
    }

    fn frame(&self, frame: FrameId, inside: Option<Part>, with_operand: bool) -> Shape<Part> {
        let operand = || with_operand.then(|| self.operand(frame));
        match self.spine[frame] {
            Frame::Application(_) => Shape::application(inside, operand()),
            Frame::Lambda { .. } => Shape::lambda(self.variable(frame), inside),
            Frame::Substitution { .. } => Shape::substitution(inside, self.variable(frame), operand()),
        }
    }

    fn variable(&self, frame: FrameId) -> Variable {
        match self.spine[frame] {
            Frame::Lambda { binder } => self.tree.variable(binder, frame.0, Serial::default()),
            Frame::Substitution { binder, serial, .. } => self.tree.variable(binder, frame.0, serial),
            Frame::Application(_) => unreachable!("an application binds nothing"),
        }
    }

    fn about_head(&self) -> &'static str {
        match self.head {
            _ if self.head_substitution().is_some() => " is bound by a substitution, so ls can replace it.",
            HeadVariable::Bound(_) => " is bound by a λ.",
            HeadVariable::Free(_) => " is free.",
        }
    }

    fn name(&self, frame: FrameId, pen: &mut Pen) -> Line {
        self.inline(Shape::variable(self.variable(frame), None), NAME_WIDTH, pen)
    }

    /// As much of a frame's operand as fits between `lead` and `note`.
    fn with_operand(&self, lead: Line, frame: FrameId, note: Line, pen: &mut Pen) -> Line {
        let lead = lead.respelt(pen.notation.charset);
        let room = pen.viewport.width.saturating_sub(lead.width() + note.width());
        lead.then(self.inline(whole(self.operand(frame)), room, pen)).then(note)
    }

    fn inline(&self, shape: Shape<Part>, width: usize, pen: &mut Pen) -> Line {
        pen.inline(|part| self.shape(part), shape, width)
    }
}
