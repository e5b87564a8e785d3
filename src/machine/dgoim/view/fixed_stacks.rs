//! Writes out the box and environment stacks: signatures, or places to jump back to.

use super::super::fixed::{BoxStacks, Fixed, JumpRule, Jumps, PassRule, Return, Signature, Signatures};
use super::super::graph::{Link, Port};
use super::reading::{Part, Reading};
use super::tie;
use crate::machine::{KeyEntry, RuleId};
use crate::syntax::text::{subscript, superscript};
use crate::view::{Line, Role, Span, TermRenderer};

pub(in crate::machine::dgoim) trait ShownStacks: BoxStacks {
    type Entry;

    const ABOUT_BOXES: &str;
    const ABOUT_ENVIRONMENT: &str;
    /// The notation of its entries.
    const KEY: &[KeyEntry];
    /// What passing a `D` does.
    const DERELICT: &str;
    /// What leaving a box by its `!` does, before the name of its λ's variable.
    const LEAVING: &str;
    /// Whether entries name the links into `D`s, which the picture must then show.
    const NAMES_LINKS: bool;

    /// The passes-only machine's rule that moves the token in the same way.
    fn as_pass(rule: RuleId) -> PassRule;

    /// Top first.
    fn boxes(&self) -> impl Iterator<Item = Self::Entry>;

    /// Top first.
    fn environment(&self) -> impl Iterator<Item = Self::Entry>;

    /// An entry in the thesis's notation, cut short at about `width` cells.
    fn sign(&self, entry: Self::Entry, machine: &Fixed<Self>, width: usize, renderer: &TermRenderer) -> Line;

    /// An entry on a row of its own.
    fn row(&self, entry: Self::Entry, machine: &Fixed<Self>, renderer: &mut TermRenderer) -> Line {
        self.sign(entry, machine, renderer.viewport.width, renderer)
    }
}

enum Piece<T> {
    Text(&'static str),
    Nested(T),
}

/// Writes something nested from the left, until `width` cells are full.
fn write<T>(
    start: T,
    width: usize,
    renderer: &TermRenderer,
    mut open: impl FnMut(T, &mut Vec<Piece<T>>) -> Line,
) -> Line {
    let (mut line, mut used): (Line, usize) = (Line::default(), 0);
    let mut pending: Vec<Piece<T>> = vec![Piece::Nested(start)];
    while let Some(piece) = pending.pop().filter(|_| used <= width) {
        let next = match piece {
            Piece::Text(text) => Line::plain(text),
            Piece::Nested(part) => open(part, &mut pending),
        };
        used += next.width();
        line = line.then(next);
    }
    line.fitted(width, renderer.notation.charset)
}

impl ShownStacks for Signatures {
    type Entry = Signature;

    const ABOUT_BOXES: &str = "Signatures: each records a way from a D, so that it can be retraced.";
    const ABOUT_ENVIRONMENT: &str = "One signature for each box that the token is in, innermost first.";
    const KEY: &[KeyEntry] = &[
        ("σ", "A signature: ⋆ is a new one, e·σ has passed a C by the link e, and ⟨σ,σ'⟩ has left a box."),
        ("f²", "The link of the second use of f."),
    ];
    const DERELICT: &str = "pass D: start a new signature";
    const LEAVING: &str = "back out of the box of λ";
    const NAMES_LINKS: bool = false;

    fn as_pass(rule: RuleId) -> PassRule {
        PassRule::of(rule)
    }

    fn boxes(&self) -> impl Iterator<Item = Signature> {
        self.boxes.downwards()
    }

    fn environment(&self) -> impl Iterator<Item = Signature> {
        self.environment.downwards()
    }

    fn sign(&self, entry: Signature, machine: &Fixed<Self>, width: usize, renderer: &TermRenderer) -> Line {
        let part = |slot| Piece::Nested(self.parts[slot]);
        write(entry, width, renderer, |signature, pending| match signature {
            Signature::Star => Line::new("⋆", Role::Strong),
            Signature::Use(link, rest) => {
                pending.push(part(rest));
                Line { spans: vec![machine.use_name(link)] }.then("·")
            }
            Signature::Pair(first, second) => {
                pending.extend([Piece::Text("⟩"), part(second), Piece::Text(","), part(first)]);
                Line::plain("⟨")
            }
        })
    }
}

impl<B> Fixed<B> {
    /// A link into a `C` is written as its variable, numbered if that has several uses.
    pub(super) fn use_name(&self, link: Link) -> Span {
        let binder = self.graph.target(link).cell();
        let ordinal = self.surroundings.ordinal(link, binder);
        let ordinal = ordinal.map(|ordinal| superscript(ordinal.into()));
        Span::new(
            format!("{}{}", self.graph.name(binder), ordinal.unwrap_or_default()),
            tie(&self.graph, binder),
        )
    }
}

/// The link into the `D` of the graph's nth cell is `eₙ`.
pub(super) fn link_name(application: super::CellId) -> String {
    format!("e{}", subscript(application.number() as u64))
}

impl ShownStacks for Jumps {
    type Entry = Return;

    const ABOUT_BOXES: &str =
        "For each D passed, its link and the environment there, with the argument waiting.";
    const ABOUT_ENVIRONMENT: &str = "For each box that the token is in, where to jump to find its argument.";
    const KEY: &[KeyEntry] = &[
        ("e₃:D", "A D, with the name of the link into it."),
        ("(e,E)", "A place to jump back to: a link, and the environment there."),
    ];
    const DERELICT: &str = "pass D: remember this place";
    const LEAVING: &str = "jump to the @ that applied λ";
    const NAMES_LINKS: bool = true;

    fn as_pass(rule: RuleId) -> PassRule {
        match JumpRule::of(rule) {
            JumpRule::App => PassRule::App,
            JumpRule::D => PassRule::D,
            JumpRule::Enter => PassRule::Enter,
            JumpRule::Lam => PassRule::Lam,
            JumpRule::Door => PassRule::Door,
            JumpRule::C => PassRule::C,
            JumpRule::VarLam => PassRule::VarLam,
            JumpRule::FunArg => PassRule::FunArg,
            JumpRule::Jump => PassRule::BackEnter,
        }
    }

    fn boxes(&self) -> impl Iterator<Item = Return> {
        self.boxes.downwards()
    }

    fn environment(&self) -> impl Iterator<Item = Return> {
        self.returns(self.environment)
    }

    fn sign(&self, entry: Return, _: &Fixed<Self>, width: usize, renderer: &TermRenderer) -> Line {
        write(entry, width, renderer, |Return { link, environment }, pending| {
            pending.push(Piece::Text("□)"));
            let saved: Vec<Return> = self.returns(environment).take(width / 4 + 1).collect();
            pending
                .extend(saved.into_iter().rev().flat_map(|entry| [Piece::Text(":"), Piece::Nested(entry)]));
            Line::plain("(").with(link_name(link.cell()), Role::Strong).then(",")
        })
    }

    /// Where there is room, also the argument that a jump to it finds.
    fn row(&self, entry: Return, machine: &Fixed<Self>, renderer: &mut TermRenderer) -> Line {
        let sign = self.sign(entry, machine, renderer.viewport.width, renderer);
        let room = renderer.viewport.width.saturating_sub(sign.width() + 3);
        if room < 5 {
            return sign;
        }
        let reading = Reading::plain(&machine.graph);
        let argument = reading.shape(Part::At(entry.link.cell().link(Port::Argument)));
        sign.with(" @ ", Role::Faint).then(renderer.inline(|part| reading.shape(part), argument, room))
    }
}
