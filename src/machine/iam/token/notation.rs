//! How the term, the logged positions and the stacks are written.
//!
//! Each use of a bound variable has a number, and a colour that follows from it. A logged position
//! `(x, Lₙ)` is written `x²⟨Lₙ⟩` with that number and colour, or just `x²` when n is 0.

use super::Iam;
use super::stacks::Logged;
use crate::machine;
use crate::machine::tree::{Position, Serial};
use crate::syntax::text::{grouped, superscript};
use crate::view::{Line, Role, Shape, TermRenderer};

/// How many logged positions get their occurrence coloured and unfolded in the term.
const MOST_TIED: usize = 64;
/// A longer run of • is written with its length.
const MOST_DOTS: u64 = 5;
const NAME_WIDTH: usize = 16;

/// One item of a stack as it is shown: a run of • is one.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Dots(u64),
    Logged(Logged),
}

impl Iam {
    /// The occurrences that the tops of the log and the tape name, outermost first.
    pub(super) fn tied(&self) -> Vec<Position> {
        let tape = self.stacks.tape().map(|(logged, _)| logged).take(MOST_TIED / 4);
        let mut tied: Vec<Logged> = tape.chain(self.stacks.log().take(MOST_TIED / 2)).collect();
        let mut visited: usize = 0;
        while let Some(&logged) = tied.get(visited) {
            tied.extend(self.stacks.inside(logged, &self.tree).take(MOST_TIED - tied.len()));
            visited += 1;
        }
        tied.into_iter().map(|logged| logged.occurrence).collect()
    }

    /// One node of the term. A definition is not folded over an occurrence that is `tied`.
    pub(super) fn shape<N>(
        &self,
        at: Position,
        tied: &[Position],
        child: impl Fn(Position) -> Option<N>,
    ) -> Shape<N> {
        let shape = self.tree.shape(at, |binder| self.tree.variable(binder, 0, Serial::default()), child);
        let is_tied = tied.iter().any(|&occurrence| self.tree.contains(at, occurrence));
        if self.tree[at].binder().is_none() {
            return shape.unfolded_if(|| is_tied);
        }
        let number = self.tree.occurrence_number(at);
        let (label, tie) = (superscript(number.into()), machine::tie(number - 1));
        if is_tied { shape.tinted(tie).text(label, tie) } else { shape.text(label, Role::Faint) }
    }

    /// The nodes above the token, innermost first.
    pub(super) fn ancestors<N>(
        &self,
        child: impl Fn(Position) -> N + Copy,
    ) -> impl Iterator<Item = Shape<N>> + Clone {
        let path = std::iter::successors(Some(self.position), |&at| Some(self.tree[at].parent));
        path.take_while(|&at| at != Position::ROOT)
            .map(move |hole| self.shape(self.tree[hole].parent, &[], |at| (at != hole).then(|| child(at))))
    }

    pub(super) fn subterm(&self, at: Position, width: usize, renderer: &mut TermRenderer) -> Line {
        let shape_of = |at: Position| self.shape(at, &[], Some);
        renderer.inline(shape_of, Shape::whole(at), width)
    }

    /// `x²`, in its colour.
    pub(super) fn occurrence(&self, at: Position, renderer: &mut TermRenderer) -> Line {
        let shape_of = |at: Position| self.shape(at, &[at], Some);
        renderer.inline(shape_of, shape_of(at), renderer.notation.at_most(NAME_WIDTH))
    }

    pub(super) fn log_items(&self) -> impl Iterator<Item = Item> {
        self.stacks.log().map(Item::Logged)
    }

    pub(super) fn tape_items(&self) -> impl Iterator<Item = Item> {
        let under = self.stacks.tape().flat_map(|(logged, dots)| [Item::Logged(logged), Item::Dots(dots)]);
        std::iter::once(Item::Dots(self.stacks.dots))
            .chain(under)
            .filter(|item| !matches!(item, Item::Dots(0)))
    }

    /// A whole stack, top first, in about `width` cells.
    pub(super) fn stack(
        &self,
        items: impl Iterator<Item = Item>,
        width: usize,
        renderer: &mut TermRenderer,
    ) -> Line {
        if renderer.notation.is_unabridged {
            return self.whole_stack(items.collect(), renderer);
        }
        let mut line = Line::default();
        for item in items {
            if !line.spans.is_empty() {
                line = line.with("·", Role::Faint);
            }
            let room = width.saturating_sub(line.width());
            match self.item(item, room, renderer) {
                next if next.width() <= room => line = line.then(next),
                _ => return line.with("…", Role::Faint),
            }
        }
        if line.spans.is_empty() { Line::new("ε", Role::Faint) } else { line }
    }

    fn whole_stack(&self, items: Vec<Item>, renderer: &mut TermRenderer) -> Line {
        let mut line = Line::new(if items.is_empty() { "ε" } else { "" }, Role::Faint);
        // The rest of each list that has been opened, and what goes before its next item.
        let mut open: Vec<(std::vec::IntoIter<Item>, &str)> = vec![(items.into_iter(), "")];
        while let Some((rest, separator)) = open.last_mut() {
            let Some(item) = rest.next() else {
                open.pop();
                line = line.with(if open.is_empty() { "" } else { "⟩" }, Role::Faint);
                continue;
            };
            line = line.with(std::mem::replace(separator, "·"), Role::Faint);
            line = match item {
                Item::Logged(logged) if self.tree[logged.occurrence].levels_to_binder > 0 => {
                    let inside: Vec<Item> =
                        self.stacks.inside(logged, &self.tree).map(Item::Logged).collect();
                    open.push((inside.into_iter(), ""));
                    line.then(self.occurrence(logged.occurrence, renderer)).with("⟨", Role::Faint)
                }
                _ => line.then(self.item(item, usize::MAX, renderer)),
            };
        }
        line
    }

    /// Each nesting takes some of the width, which bounds the recursion.
    pub(super) fn item(&self, item: Item, width: usize, renderer: &mut TermRenderer) -> Line {
        let logged = match item {
            Item::Dots(count @ ..=MOST_DOTS) => return Line::plain("•".repeat(count as usize)),
            Item::Dots(count) => return Line::plain(format!("•×{}", grouped(count))),
            Item::Logged(logged) => logged,
        };
        let name = self.occurrence(logged.occurrence, renderer);
        if self.tree[logged.occurrence].levels_to_binder == 0 {
            return name;
        }
        // Room is kept for the brackets and for a closing `·…`.
        let inside = match width.min(1_000).checked_sub(name.width() + 4) {
            None | Some(0) => Line::new("…", Role::Faint),
            Some(room) => {
                self.stack(self.stacks.inside(logged, &self.tree).map(Item::Logged), room, renderer)
            }
        };
        name.with("⟨", Role::Faint).then(inside).with("⟩", Role::Faint)
    }
}
