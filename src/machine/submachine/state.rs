//! The term, as a tree in which each rule changes a few links.
//!
//! A *slot* is a subterm `A⟨t⟩`: a core `t` inside a list of substitutions. The slot and its
//! substitutions form a ring, so a rule sees past a list of any length, or moves it, at no cost.
//! A core is an application that the window has entered, or else code: a position in the program
//! with the substitutions in its scope. Copying a value copies only that pair.

use crate::machine::store::Pages;
use crate::machine::tree::{Position, Serial};

/// A slot or a substitution, as a member of a ring.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MemberId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SlotId(pub(super) MemberId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SubstitutionId(pub(super) MemberId);

impl MemberId {
    pub(super) fn number(self) -> u32 {
        self.0
    }
}

impl SlotId {
    pub(super) const ROOT: Self = Self(MemberId(0));
}

impl SubstitutionId {
    /// The empty scope. The root is a slot for ever, so its number is free for this.
    const NONE: Self = Self(MemberId(0));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Code {
    pub(super) at: Position,
    /// The substitution for the innermost λ around the code, which leads on to the others.
    pub(super) scope: SubstitutionId,
}

#[derive(Clone, Copy)]
pub(super) enum Core {
    Code(Code),
    Application(SlotId, SlotId),
}

/// What a slot is part of.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    Root,
    Function(SlotId),
    Argument(SlotId),
    Content(SubstitutionId),
}

#[derive(Clone, Copy)]
pub(super) struct Substitution {
    /// The λ that it was made from.
    pub(super) binder: Position,
    pub(super) serial: Serial,
    pub(super) content: SlotId,
    /// While the window is in the content, the slot of the variable that sent it there.
    pub(super) waiting: SlotId,
    /// The scope of its λ.
    outer: SubstitutionId,
    /// Myers's jump pointer: the substitution `span` further out in that scope.
    jump: SubstitutionId,
    span: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Member {
    Slot(Core, Holder),
    Substitution(Substitution),
}

/// Outward from a slot lies its innermost substitution, and outward from its outermost the slot again.
#[derive(Clone, Copy)]
struct Node {
    member: Member,
    inward: MemberId,
    outward: MemberId,
}

#[derive(Clone)]
pub(super) struct State {
    nodes: Pages<Node>,
}

impl State {
    pub(super) fn new(program: Position) -> Self {
        let mut state = Self { nodes: Pages::default() };
        state.add_slot(Code { at: program, scope: SubstitutionId::NONE }, Holder::Root);
        state
    }

    /// No rule removes a substitution, so every node is part of the term.
    pub(super) fn size(&self) -> u64 {
        self.nodes.len() as u64
    }

    /// Makes the core of `slot`, which is the code of an application, into two slots.
    pub(super) fn split(&mut self, slot: SlotId, function: Position, argument: Position) -> (SlotId, SlotId) {
        let scope = self.code(slot).scope;
        let function = self.add_slot(Code { at: function, scope }, Holder::Function(slot));
        let argument = self.add_slot(Code { at: argument, scope }, Holder::Argument(slot));
        self.set_slot(slot, Core::Application(function, argument), self.holder(slot));
        (function, argument)
    }

    /// `A⟨λx.t⟩ u` becomes `A⟨t[x←u]⟩`. The function's slot, already in a ring with `A`, becomes `[x←u]`.
    pub(super) fn contract(&mut self, slot: SlotId, function: SlotId, argument: SlotId, serial: Serial) {
        let Code { at: binder, scope: outer } = self.code(function);
        let (next, near) = self.jump(outer);
        let (beyond, far) = self.jump(next);
        let (jump, span) = if near == far { (beyond, near + far + 1) } else { (outer, 1) };
        let made = SubstitutionId(function.0);
        let substitution =
            Substitution { binder, serial, content: argument, waiting: slot, outer, jump, span };
        self.node_mut(made.0).member = Member::Substitution(substitution);
        self.splice(slot.0, made.0, self.inward(made.0));
        self.set_slot(argument, self.core(argument), Holder::Content(made));
        self.set_slot(slot, Core::Code(Code { at: binder.first_child(), scope: made }), self.holder(slot));
    }

    /// Notes that `variable` waits for the content, and gives that.
    pub(super) fn demand(&mut self, id: SubstitutionId, variable: SlotId) -> SlotId {
        let substitution = Substitution { waiting: variable, ..self.substitution(id) };
        self.node_mut(id.0).member = Member::Substitution(substitution);
        substitution.content
    }

    /// `E⟨x⟩[x←A⟨v⟩]` becomes `A⟨E⟨v⟩[x←v]⟩`. Gives the slot where x was.
    pub(super) fn copy_out(&mut self, content: SlotId) -> SlotId {
        let Holder::Content(id) = self.holder(content) else { unreachable!("only a content is copied") };
        let (innermost, outermost) = (self.outward(content.0), self.inward(content.0));
        if innermost != content.0 {
            self.link(content.0, content.0);
            self.splice(id.0, innermost, outermost);
        }
        let variable = self.substitution(id).waiting;
        self.set_slot(variable, self.core(content), self.holder(variable));
        variable
    }

    /// The substitution in `scope` that was made from `binder`; none for a λ that is still in the code.
    pub(super) fn look_up(&self, mut scope: SubstitutionId, binder: Position) -> Option<SubstitutionId> {
        let binder_of =
            |id: SubstitutionId| (id != SubstitutionId::NONE).then(|| self.substitution(id).binder);
        while binder_of(scope) > Some(binder) {
            let Substitution { outer, jump, .. } = self.substitution(scope);
            scope = if binder_of(jump) >= Some(binder) { jump } else { outer };
        }
        (binder_of(scope) == Some(binder)).then_some(scope)
    }

    /// The substitutions in `scope`, innermost first.
    pub(super) fn in_scope(&self, scope: SubstitutionId) -> impl Iterator<Item = SubstitutionId> {
        let some = |id: SubstitutionId| (id != SubstitutionId::NONE).then_some(id);
        std::iter::successors(some(scope), move |&id| some(self.substitution(id).outer))
    }

    pub(super) fn member(&self, id: MemberId) -> Member {
        self.nodes[id.0 as usize].member
    }

    pub(super) fn inward(&self, id: MemberId) -> MemberId {
        self.nodes[id.0 as usize].inward
    }

    pub(super) fn outward(&self, id: MemberId) -> MemberId {
        self.nodes[id.0 as usize].outward
    }

    pub(super) fn core(&self, slot: SlotId) -> Core {
        let Member::Slot(core, _) = self.member(slot.0) else { unreachable!("a slot's id") };
        core
    }

    pub(super) fn holder(&self, slot: SlotId) -> Holder {
        let Member::Slot(_, holder) = self.member(slot.0) else { unreachable!("a slot's id") };
        holder
    }

    /// The core of a slot that the window is not strictly inside.
    pub(super) fn code(&self, slot: SlotId) -> Code {
        let Core::Code(code) = self.core(slot) else { unreachable!("the window leaves only values behind") };
        code
    }

    pub(super) fn substitution(&self, id: SubstitutionId) -> Substitution {
        let Member::Substitution(substitution) = self.member(id.0) else {
            unreachable!("a substitution's id")
        };
        substitution
    }

    fn jump(&self, id: SubstitutionId) -> (SubstitutionId, u32) {
        match self.member(id.0) {
            Member::Substitution(Substitution { jump, span, .. }) => (jump, span),
            Member::Slot(..) => (SubstitutionId::NONE, 0),
        }
    }

    fn add_slot(&mut self, code: Code, holder: Holder) -> SlotId {
        let id = MemberId(self.nodes.len() as u32);
        self.nodes.push(Node { member: Member::Slot(Core::Code(code), holder), inward: id, outward: id });
        SlotId(id)
    }

    fn set_slot(&mut self, slot: SlotId, core: Core, holder: Holder) {
        self.node_mut(slot.0).member = Member::Slot(core, holder);
    }

    /// Puts a list of substitutions just outward of `inner`.
    fn splice(&mut self, inner: MemberId, innermost: MemberId, outermost: MemberId) {
        self.link(outermost, self.outward(inner));
        self.link(inner, innermost);
    }

    fn link(&mut self, inner: MemberId, outer: MemberId) {
        self.node_mut(inner).outward = outer;
        self.node_mut(outer).inward = inner;
    }

    fn node_mut(&mut self, id: MemberId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}
