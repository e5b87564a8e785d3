//! The sub-machine semantics on screen: the term with its window, and what surrounds the window.

use super::Submachine;
use super::WindowRule::{self, *};
use super::state::{Core, Holder, Member, MemberId, SlotId, SubstitutionId};
use crate::machine::tree::{Form, Position, Serial, in_window};
use crate::machine::{Answer, Describe, Ending, KeyEntry, Move, Rule, TooBig};
use crate::syntax::lambda::TermPath;
use crate::view::{Content, Line, Marks, Pane, PaneId, Place, Role, Shape, TermRenderer, Variable};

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

const KEY: [KeyEntry; 7] = [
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
        WindowRule::table()
    }

    fn phase(&self) -> Line {
        Line::plain(match WindowRule::next(self) {
            None if self.free_variable().is_some() => "stuck",
            None => "finished",
            Some(NeedBeta | CbvBeta | RcbvBeta) => "at a redex (β)",
            Some(Copy) => "at a value to copy (σ)",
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

    fn key(&self) -> Vec<KeyEntry> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let in_scope = || self.state.in_scope(self.state.code(self.window).scope);
        match pane {
            PaneId::TERM => {
                let marks =
                    selected.map(|chosen| self.marks(WindowRule::of(chosen.rule))).unwrap_or_default();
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
                renderer.term(shape_of, Part::Member(self.window.0), self.ancestors())
            }
            WINDOW => renderer.subterm(|part| self.shape(part), self.code(self.window)),
            CONTEXT if self.window == SlotId::ROOT => renderer.remark("nothing waits"),
            CONTEXT => renderer.list(self.waiting(), |renderer, (holder, _)| self.frame(holder, renderer)),
            _ if in_scope().next().is_none() => renderer.remark("empty"),
            _ => renderer.list(in_scope(), |renderer, id| {
                let content = self.state.substitution(id).content;
                let name = self.name(id, renderer).with(" ← ", Role::Keyword);
                renderer.ending_in(name, |part| self.shape(part), self.slot(content))
            }),
        }
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        let rule = WindowRule::of(offered.rule);
        let (lead, part): (Line, Part) = match rule {
            NeedFunction | CbvFunction | RcbvFunction => ("to the function ".into(), self.target(rule)),
            CbvArgument | RcbvArgument => ("to the argument ".into(), self.target(rule)),
            Demand => (self.name(self.demanded(), renderer).then(" is needed: to "), self.target(Demand)),
            Copy => {
                let name = self.inline(Shape::whole(self.target(Copy)), NAME_WIDTH, renderer);
                (Line::plain("σ: replace ").then(name).then(" by "), self.code(self.window))
            }
            NeedBeta | CbvBeta | RcbvBeta => {
                let (_, function, argument) = self.application();
                let at = self.state.code(function).at;
                let name =
                    self.inline(Shape::variable(self.variable(function, at), None), NAME_WIDTH, renderer);
                (Line::plain("β: bind ").then(name).then(" to "), self.slot(argument))
            }
        };
        renderer.ending_in(lead, |part| self.shape(part), part)
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let (width, window) = (renderer.viewport.width, Part::Member(self.window.0));
        renderer.first_row(width, |renderer| renderer.term(|part| self.shape(part), window, self.ancestors()))
    }

    /// The environment.
    fn telling_pane(&self) -> PaneId {
        PaneId(3)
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

    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        matches!(WindowRule::of(offered.rule), NeedBeta | CbvBeta | RcbvBeta).then(|| {
            let turns = self.waiting().skip(1).filter(|(holder, _)| !matches!(holder, Holder::Content(_)));
            let inward: TermPath =
                turns.map(|(holder, _)| u8::from(matches!(holder, Holder::Argument(_)))).collect();
            inward.into_iter().rev().collect()
        })
    }
}

impl Submachine {
    /// What the window goes to by this rule.
    fn target(&self, rule: WindowRule) -> Part {
        let at = self.state.code(self.window).at;
        match (rule, self.state.holder(self.window)) {
            (NeedFunction | CbvFunction, _) => Part::Code(self.window, at.first_child()),
            (RcbvArgument, _) => Part::Code(self.window, self.tree[at].link),
            (CbvArgument, _) => self.code(self.application().2),
            (RcbvFunction, _) => self.code(self.application().1),
            (Demand, _) => self.code(self.state.substitution(self.demanded()).content),
            (Copy, Holder::Content(id)) => self.code(self.state.substitution(id).waiting),
            (NeedBeta | CbvBeta | RcbvBeta | Copy, _) => {
                let function = self.application().1;
                Part::Code(function, self.state.code(function).at.first_child())
            }
        }
    }

    fn marks(&self, rule: WindowRule) -> Vec<(Part, Marks)> {
        let is_beta = matches!(rule, NeedBeta | CbvBeta | RcbvBeta);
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

    fn frame(&self, holder: Holder, renderer: &mut TermRenderer) -> Line {
        match holder {
            Holder::Content(id) => self.name(id, renderer).with(" ← ", Role::Keyword).with("□", Role::Token),
            _ => self
                .around(holder)
                .map(|(shape, _)| self.inline(shape, renderer.viewport.width, renderer))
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

    fn name(&self, id: SubstitutionId, renderer: &mut TermRenderer) -> Line {
        self.inline(Shape::variable(self.substituted(id), None), NAME_WIDTH, renderer)
    }

    fn inline(&self, shape: Shape<Part>, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.inline(|part| self.shape(part), shape, width)
    }
}
