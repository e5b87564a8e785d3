//! The sub-machine semantics on screen: the term with its window, and what surrounds the window.

use super::state::{Core, Holder, Member, MemberId, SlotId, SubstitutionId};
use super::{
    CBV_ARGUMENT, CBV_BETA, CBV_FUNCTION, COPY, DEMAND, NEED_BETA, NEED_FUNCTION, RCBV_ARGUMENT, RCBV_BETA,
    RCBV_FUNCTION, RULES, Submachine,
};
use crate::machine::tree::{Form, Position, Serial, in_window, on_one_line, whole};
use crate::machine::{Answer, Describe, Ending, Move, Rule, RuleId, Sign, TooBig};
use crate::view::{Content, Line, Marks, Pane, PaneId, Pen, Place, Role, Shape, Variable};

const WINDOW: PaneId = PaneId(1);
const CONTEXT: PaneId = PaneId(2);
const NAME_WIDTH: usize = 12;

/// A subterm of the state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// A substitution with its body, or a slot's core that is an application or is in the window.
    Member(MemberId),
    /// A position in the code that is a slot's core.
    Code(SlotId, Position),
}

const KEY: [Sign; 7] = [
    ("⟦t⟧", "The window: t is being evaluated."),
    ("t[x←u]", "An explicit substitution: in t, x stands for u."),
    ("v", "A value, which is an abstraction."),
    ("A⟨t⟩", "t inside a list of substitutions."),
    ("E⟨t⟩", "t inside an evaluation context."),
    ("ε, β, σ", "A step that moves the window, makes a substitution, or copies a value."),
    ("x₂", "The second variable called x that β has bound."),
];

impl Describe for Submachine {
    fn rules(&self) -> &[Rule] {
        &RULES
    }

    fn phase(&self) -> Line {
        Line::plain(match self.next_rule() {
            None if self.free_variable().is_some() => "stuck",
            None => "finished",
            Some(NEED_BETA | CBV_BETA | RCBV_BETA) => "at a redex (β)",
            Some(COPY) => "at a value to copy (σ)",
            Some(_) => "searching (ε)",
        })
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new("Term", Place::Term, "The whole term, with the window ⟦ ⟧ and every substitution."),
            Pane::new("Window", Place::Register(1), "The subterm that is being evaluated."),
            Pane::new(
                "Context",
                Place::Register(1),
                "The applications and variables that wait for the window's value, innermost first.",
            ),
            Pane::new(
                "Environment",
                Place::Aside,
                "The substitutions made from the λs around the window's subterm, innermost first.",
            ),
        ]
    }

    fn key(&self) -> Vec<Sign> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, pen: &mut Pen) -> Content {
        let in_scope = || self.state.in_scope(self.state.code(self.window).scope);
        match pane {
            PaneId::TERM => {
                let marks = selected.map(|chosen| self.marks(chosen.rule)).unwrap_or_default();
                let shape_of = |part: Part| {
                    let own = marks.iter().filter(|(marked, _)| *marked == part).map(|(_, mark)| *mark);
                    let is_inside = |(marked, _): &(Part, Marks)| match (part, *marked) {
                        (Part::Code(slot, at), Part::Code(other, inner)) => {
                            slot == other && at != inner && self.tree.contains(at, inner)
                        }
                        _ => false,
                    };
                    self.shape(part).marked(own.collect()).unfolded_if(|| marks.iter().any(is_inside))
                };
                pen.term(shape_of, Part::Member(self.window.0), self.ancestors())
            }
            WINDOW => pen.subterm(|part| self.shape(part), self.code(self.window)),
            CONTEXT if self.window == SlotId::ROOT => pen.remark("nothing waits"),
            CONTEXT => pen.list(self.waiting(), |pen, (holder, _)| self.frame(holder, pen)),
            _ if in_scope().next().is_none() => pen.remark("empty"),
            _ => pen.list(in_scope(), |pen, id| {
                let content = self.state.substitution(id).content;
                self.ending_in(self.name(id, pen).with(" ← ", Role::Keyword), self.slot(content), pen)
            }),
        }
    }

    fn explain(&self, offered: Move, pen: &mut Pen) -> Line {
        let (lead, part): (Line, Part) = match offered.rule {
            NEED_FUNCTION | CBV_FUNCTION | RCBV_FUNCTION => {
                ("to the function ".into(), self.target(offered.rule))
            }
            CBV_ARGUMENT | RCBV_ARGUMENT => ("to the argument ".into(), self.target(offered.rule)),
            DEMAND => (self.name(self.demanded(), pen).then(" is needed: to "), self.target(DEMAND)),
            COPY => {
                let name = self.inline(whole(self.target(COPY)), NAME_WIDTH, pen);
                (Line::plain("σ: replace ").then(name).then(" by "), self.code(self.window))
            }
            _ => {
                let (_, function, argument) = self.application();
                let at = self.state.code(function).at;
                let name = self.inline(Shape::variable(self.variable(function, at), None), NAME_WIDTH, pen);
                (Line::plain("β: bind ").then(name).then(" to "), self.slot(argument))
            }
        };
        self.ending_in(lead, part, pen)
    }

    fn configuration(&self, pen: &mut Pen) -> Line {
        let (width, window) = (pen.viewport.width, Part::Member(self.window.0));
        on_one_line(pen, width, |part| self.shape(part), window, self.ancestors())
    }

    fn ending(&self) -> Ending {
        match self.free_variable() {
            Some(name) => Ending::Stuck(format!("stuck on the free variable {name}")),
            None => Ending::Done("a value".to_owned()),
        }
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        self.unfold(max_size).map(Answer::Lambda)
    }
}

impl Submachine {
    /// What the window goes to by this rule.
    fn target(&self, rule: RuleId) -> Part {
        let at = self.state.code(self.window).at;
        match (rule, self.state.holder(self.window)) {
            (NEED_FUNCTION | CBV_FUNCTION, _) => Part::Code(self.window, at.first_child()),
            (RCBV_ARGUMENT, _) => Part::Code(self.window, self.tree[at].link),
            (CBV_ARGUMENT, _) => self.code(self.application().2),
            (RCBV_FUNCTION, _) => self.code(self.application().1),
            (DEMAND, _) => self.code(self.state.substitution(self.demanded()).content),
            (COPY, Holder::Content(id)) => self.code(self.state.substitution(id).waiting),
            _ => {
                let function = self.application().1;
                Part::Code(function, self.state.code(function).at.first_child())
            }
        }
    }

    fn marks(&self, rule: RuleId) -> Vec<(Part, Marks)> {
        let is_beta = matches!(rule, NEED_BETA | CBV_BETA | RCBV_BETA);
        let argument = is_beta.then(|| (self.slot(self.application().2), Marks::PARTNER));
        std::iter::once((self.target(rule), Marks::PREVIEW)).chain(argument).collect()
    }

    fn free_variable(&self) -> Option<&str> {
        let at = self.state.code(self.window).at;
        (self.tree[at].form == Form::FreeVariable).then(|| &**self.tree.name(at))
    }

    /// What takes the window's value, then what takes that one's, each with the slot that it fills.
    fn waiting(&self) -> impl Iterator<Item = (Holder, SlotId)> {
        let taker = |slot: SlotId| match self.state.holder(slot) {
            Holder::Root => None,
            holder @ (Holder::Function(next) | Holder::Argument(next)) => Some((holder, next)),
            holder @ Holder::Content(id) => Some((holder, self.state.substitution(id).waiting)),
        };
        std::iter::successors(taker(self.window), move |&(_, slot)| taker(slot))
    }

    fn frame(&self, holder: Holder, pen: &mut Pen) -> Line {
        match holder {
            Holder::Content(id) => self.name(id, pen).with(" ← ", Role::Keyword).with("□", Role::Token),
            _ => self
                .around(holder)
                .map(|(shape, _)| self.inline(shape, pen.viewport.width, pen))
                .unwrap_or_default(),
        }
    }

    /// Every node above the window, innermost first.
    fn ancestors(&self) -> impl Iterator<Item = Shape<Part>> + Clone {
        let mut inner: MemberId = self.window.0;
        std::iter::from_fn(move || {
            let outer = self.state.outward(inner);
            let shape: Shape<Part>;
            (shape, inner) = match self.state.member(outer) {
                Member::Slot(_, holder) => self.around(holder)?,
                Member::Substitution(substitution) => {
                    let content = Some(self.slot(substitution.content));
                    (Shape::substitution(None, self.substituted(SubstitutionId(outer)), content), outer)
                }
            };
            Some(shape)
        })
    }

    /// The node that holds a slot, with a hole for it.
    fn around(&self, holder: Holder) -> Option<(Shape<Part>, MemberId)> {
        match holder {
            Holder::Root => None,
            Holder::Content(id) => {
                let body = Some(self.within(id.0));
                Some((Shape::substitution(body, self.substituted(id), None), id.0))
            }
            Holder::Function(slot) | Holder::Argument(slot) => {
                let Core::Application(function, argument) = self.state.core(slot) else { return None };
                let shape = match holder {
                    Holder::Function(_) => Shape::application(None, Some(self.slot(argument))),
                    _ => Shape::application(Some(self.slot(function)), None),
                };
                Some((shape, slot.0))
            }
        }
    }

    fn shape(&self, part: Part) -> Shape<Part> {
        match part {
            Part::Code(slot, at) => {
                let variable = |binder| self.variable(slot, binder);
                self.tree.shape(at, variable, |at| Some(Part::Code(slot, at)))
            }
            Part::Member(id) => match self.state.member(id) {
                Member::Substitution(substitution) => Shape::substitution(
                    Some(self.within(id)),
                    self.substituted(SubstitutionId(id)),
                    Some(self.slot(substitution.content)),
                ),
                Member::Slot(Core::Application(function, argument), _) => {
                    Shape::application(Some(self.slot(function)), Some(self.slot(argument)))
                }
                Member::Slot(Core::Code(_), _) => in_window(self.code(SlotId(id))),
            },
        }
    }

    /// A slot with all its substitutions.
    fn slot(&self, slot: SlotId) -> Part {
        self.within(slot.0)
    }

    /// What lies inward of a member of a ring.
    fn within(&self, id: MemberId) -> Part {
        let inner = self.state.inward(id);
        match self.state.member(inner) {
            Member::Slot(Core::Code(code), _) if inner != self.window.0 => Part::Code(SlotId(inner), code.at),
            _ => Part::Member(inner),
        }
    }

    fn code(&self, slot: SlotId) -> Part {
        Part::Code(slot, self.state.code(slot).at)
    }

    fn variable(&self, slot: SlotId, binder: Position) -> Variable {
        match self.state.look_up(self.state.code(slot).scope, binder) {
            Some(id) => self.substituted(id),
            None => self.tree.variable(binder, slot.0.number(), Serial::default()),
        }
    }

    fn substituted(&self, id: SubstitutionId) -> Variable {
        let substitution = self.state.substitution(id);
        self.tree.variable(substitution.binder, id.0.number(), substitution.serial)
    }

    fn name(&self, id: SubstitutionId, pen: &mut Pen) -> Line {
        self.inline(Shape::variable(self.substituted(id), None), NAME_WIDTH, pen)
    }

    /// `lead`, and as much of `part` as the row still holds.
    fn ending_in(&self, lead: Line, part: Part, pen: &mut Pen) -> Line {
        let lead = lead.respelt(pen.notation.charset);
        let room = pen.viewport.width.saturating_sub(lead.width());
        lead.then(self.inline(whole(part), room, pen))
    }

    fn inline(&self, shape: Shape<Part>, width: usize, pen: &mut Pen) -> Line {
        pen.inline(|part| self.shape(part), shape, width)
    }
}
