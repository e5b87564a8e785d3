//! Linear head evaluation on screen: the term around the selected redex, and the spine as two lists.

use super::LheRule::{self, *};
use super::spine::{Frame, FrameId};
use super::{HeadVariable, Lhe, Part};
use crate::machine::tree::Serial;
use crate::machine::{Answer, Describe, Ending, KeyEntry, Move, Rule, RuleId, TooBig};
use crate::syntax::lambda::TermPath;
use crate::view::{Content, Line, Marks, Pane, PaneId, Place, Role, Shape, TermRenderer, Variable};

const SKELETON: PaneId = PaneId(1);
const SUBSTITUTIONS: PaneId = PaneId(2);
const NAME_WIDTH: usize = 12;

const KEY: [KeyEntry; 5] = [
    ("t[x←u]", "An explicit substitution: in t, x stands for u."),
    ("(λx.t)S", "An abstraction inside a list S of substitutions."),
    ("H⟨x⟩", "x as the head of a term: in no argument, and in no substitution's content."),
    ("dB, ls, gc", "β at a distance, linear substitution of the head, and garbage collection."),
    ("x₂", "The second variable called x that has been bound."),
];

impl Describe for Lhe {
    fn rules(&self) -> &[Rule] {
        LheRule::table()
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

    fn key(&self) -> Vec<KeyEntry> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane {
            PaneId::TERM => self.draw_term(selected, renderer),
            SKELETON if self.spine.skeleton.first_from(0).is_none() => {
                renderer.remark("no λ and no application")
            }
            SKELETON => renderer.list(self.spine.skeleton.descending().map(FrameId), |renderer, frame| {
                self.inline(self.frame(frame, None, true), renderer.viewport.width, renderer)
            }),
            SUBSTITUTIONS if self.spine.substitutions.first_from(0).is_none() => renderer.remark("none"),
            SUBSTITUTIONS => {
                renderer.list(self.spine.substitutions.descending().map(FrameId), |renderer, frame| {
                    let note =
                        Line::new(if self.spine.users(frame) == 0 { "  unused" } else { "" }, Role::Faint);
                    self.with_operand(
                        self.name(frame, renderer).with(" ← ", Role::Keyword),
                        frame,
                        note,
                        renderer,
                    )
                })
            }
            _ => {
                let line = self.inline(self.shape(Part::Head), NAME_WIDTH, renderer).then(self.about_head());
                renderer.list(line.wrapped(renderer.viewport.width, renderer.notation.charset), |_, row| row)
            }
        }
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        let frame = FrameId(offered.site);
        let lead = match LheRule::of(offered.rule) {
            Db => Line::plain("bind ").then(self.name(self.spine.redex(frame).0, renderer)).then(" to "),
            Ls => Line::plain("replace the head ").then(self.name(frame, renderer)).then(" by "),
            Gc => Line::plain("drop the unused ").then(self.name(frame, renderer)).with(" ← ", Role::Keyword),
        };
        self.with_operand(lead, frame, Line::default(), renderer)
    }

    fn ruled_out(&self, _pen: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        let has_moves = self.spine.redexes.first_from(0).or(self.spine.garbage.first_from(0)).is_some();
        let why = || (Ls.id(), Line::plain("no substitution binds the head"));
        (has_moves && self.head_substitution().is_none()).then(why).into_iter().collect()
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let (width, around) = (renderer.viewport.width, self.ancestors(Part::Head));
        renderer.first_row(width, |renderer| {
            renderer.term(|part| self.shape(part), Part::Head, around.clone().map(|(shape, _)| shape))
        })
    }

    fn telling_pane(&self) -> PaneId {
        SUBSTITUTIONS
    }

    fn written_term(&self, max_size: u64) -> Option<Result<Answer, TooBig>> {
        Some(self.with_substitutions(max_size).map(Answer::Lambda))
    }

    fn ending(&self) -> Ending {
        Ending::Done("head normal form".to_owned())
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        self.unfold(max_size).map(Answer::Lambda)
    }

    fn has_choices(&self) -> bool {
        true
    }

    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        let around = self.spine.around(FrameId(offered.site));
        let in_plain_term = around.filter(|frame| !matches!(self.spine[*frame], Frame::Substitution { .. }));
        (offered.rule == Db.id()).then(|| in_plain_term.map(|_| 0).collect())
    }

    fn redex_ends(&self, offered: Move) -> Vec<TermPath> {
        let frame = self.spine.around(FrameId(offered.site)).map(|_| 0);
        match LheRule::of(offered.rule) {
            Db => vec![frame.collect()],
            Ls => vec![self.spine.around(FrameId::INNERMOST).map(|_| 0).collect()],
            Gc => vec![frame.chain([1]).collect()],
        }
    }

    /// Collecting garbage brings no redex nearer.
    fn is_roundabout(&self, moves: &[Move]) -> bool {
        moves.last().is_some_and(|last| last.rule == Gc.id())
    }
}

impl Lhe {
    /// Drawn outward from what the selected move rewrites, so that it is in view however deep it is.
    fn draw_term(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let (preview, partner): (Option<Part>, Option<Part>) =
            match selected.map(|chosen| (LheRule::of(chosen.rule), chosen.site)) {
                None => (None, None),
                Some((Db, site)) => (Some(Part::Frame(FrameId(site))), None),
                Some((Ls, site)) => (Some(Part::Head), Some(self.operand(FrameId(site)))),
                Some((Gc, site)) => (Some(self.operand(FrameId(site))), None),
            };
        let marks = |part: Part| -> Marks {
            let marks =
                [(preview, Marks::PREVIEW), (partner, Marks::PARTNER), (self.changed, Marks::CHANGED)];
            marks.into_iter().filter(|(marked, _)| *marked == Some(part)).map(|(_, mark)| mark).collect()
        };
        let centre = preview.unwrap_or(Part::Head);
        let ancestors = self.ancestors(centre).map(|(shape, part)| shape.marked(marks(part)));
        renderer.term(|part| self.shape(part).marked(marks(part)), centre, ancestors)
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

    fn name(&self, frame: FrameId, renderer: &mut TermRenderer) -> Line {
        self.inline(Shape::variable(self.variable(frame), None), NAME_WIDTH, renderer)
    }

    /// As much of a frame's operand as fits between `lead` and `note`.
    fn with_operand(&self, lead: Line, frame: FrameId, note: Line, renderer: &mut TermRenderer) -> Line {
        let lead = lead.respelt(renderer.notation.charset);
        let room = renderer.viewport.width.saturating_sub(lead.width() + note.width());
        lead.then(self.inline(Shape::whole(self.operand(frame)), room, renderer)).then(note)
    }

    fn inline(&self, shape: Shape<Part>, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.inline(|part| self.shape(part), shape, width)
    }
}
