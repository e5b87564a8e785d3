//! Chooses the part of a term that fits a budget of cells, working outward from the focus.

use std::collections::VecDeque;
use std::iter::Peekable;

use unicode_width::UnicodeWidthStr;

use super::folding::Folder;
use super::shape::Piece;
use super::{Level, Marks, NameStyle, Notation, Role, Shape, Span};
use crate::syntax::Charset;
use crate::syntax::lambda::TermPath;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CellId(usize);

pub(super) struct Cell {
    /// `None` is drawn as `…`.
    pub(super) shape: Option<Shape<CellId>>,
    pub(super) marks: Marks,
    /// The label of a redex that starts here, or lies out of sight in here.
    pub(super) label: Option<Span>,
}

pub(super) struct Excerpt {
    cells: Vec<Cell>,
    pub(super) root: CellId,
    pub(super) focus: CellId,
    /// How many ancestors of the focus it holds.
    climbed: usize,
    /// There is more of the term around the root.
    pub(super) cropped: bool,
    /// Nothing is left out; in a reading, nothing before the place where it stops.
    pub(super) complete: bool,
    /// A reading stopped for its number of nodes.
    pub(super) is_cut_short: bool,
}

/// A reading holds all the nodes that it has passed, at some hundreds of bytes each.
const MOST_READ: usize = 1 << 20;

impl Excerpt {
    pub(super) fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id.0]
    }

    /// Puts each label at its path, or as near to it as the excerpt goes. All other labels are taken off.
    pub(super) fn label(&mut self, path_of_focus: &[u8], labels: &[(TermPath, char)]) {
        for shape in self.cells.iter_mut().filter_map(|cell| cell.shape.as_mut()) {
            shape.tag.take_if(|tag| tag.role == Role::Label);
        }
        let path_of_root = &path_of_focus[..path_of_focus.len() - self.climbed];
        for (path, label) in labels {
            let Some(path) = path.strip_prefix(path_of_root) else { continue };
            let child = |cell: CellId, which: &u8| {
                let child = self
                    .cell(cell)
                    .shape
                    .as_ref()
                    .and_then(|shape| *shape.children().nth((*which).into())?);
                child.ok_or(cell)
            };
            let (Ok(cell) | Err(cell)) = path.iter().try_fold(self.root, child);
            let shown = &mut self.cells[cell.0].label;
            *shown = Some(with_label(shown.take(), Span::new(label.to_string(), Role::Label)));
        }
    }
}

/// There is room for one label under a word, so `+` stands for any others.
pub(super) fn with_label(first: Option<Span>, next: Span) -> Span {
    match first {
        Some(first) if (first.role, next.role) == (Role::Label, Role::Label) => {
            Span::new(format!("{}+", first.text.trim_end_matches('+')), Role::Label)
        }
        _ => next,
    }
}

/// A definition's name in place of its text, if the notation asks for that.
pub(super) fn folded<N: Clone>(
    mut shape: Shape<N>,
    notation: Notation,
    folder: Option<&mut Folder>,
    shape_of: &mut impl FnMut(N) -> Shape<N>,
) -> Shape<N> {
    if notation.names != NameStyle::Folded {
        return shape;
    }
    match shape.label.take().map(Shape::defined_name).or_else(|| folder?.fold(&shape, shape_of)) {
        Some(name) => shape.shown_as(name),
        None => shape,
    }
}

struct Pending<N> {
    cell: CellId,
    node: N,
    needs: Level,
}

pub(super) struct Builder<'a, N, F> {
    shape_of: &'a mut F,
    folder: Option<&'a mut Folder>,
    notation: Notation,
    budget: isize,
    excerpt: Excerpt,
    pending: VecDeque<Pending<N>>,
}

impl<'a, N: Clone, F: FnMut(N) -> Shape<N>> Builder<'a, N, F> {
    /// The focus itself is always shown, whatever it costs.
    pub(super) fn new(
        shape_of: &'a mut F,
        folder: Option<&'a mut Folder>,
        notation: Notation,
        budget: usize,
        focus: Shape<N>,
    ) -> Self {
        let start = CellId(0);
        let excerpt = Excerpt {
            cells: Vec::new(),
            root: start,
            focus: start,
            climbed: 0,
            cropped: false,
            complete: true,
            is_cut_short: false,
        };
        let mut builder =
            Self { shape_of, folder, notation, budget: budget as isize, excerpt, pending: VecDeque::new() };
        builder.budget -= builder.cost(&focus, Level::LOOSEST) + builder.ellipsis_width();
        let cell = builder.add_cell();
        builder.open(cell, focus, None);
        builder
    }

    /// Nearest first: each round opens one more level of every subterm and climbs one ancestor.
    pub(super) fn overview(mut self, ancestors: impl Iterator<Item = Shape<N>>) -> Excerpt {
        let mut ancestors = ancestors.peekable();
        let mut climbing = true;
        // Shapes of no width must not keep this going for ever.
        let mut attempts = 64 + 4 * self.budget.max(0) as usize;
        while attempts > 0 && (climbing || !self.pending.is_empty()) {
            let round = self.pending.len().min(attempts);
            attempts = attempts.saturating_sub(round + 1);
            climbing = climbing && self.climb(&mut ancestors);
            for _ in 0..round {
                if let Some(next) = self.pending.pop_front() {
                    self.expand(next);
                }
            }
        }
        self.excerpt.cropped = ancestors.peek().is_some();
        self.excerpt.complete &= self.pending.is_empty() && !self.excerpt.cropped;
        self.excerpt
    }

    /// From the term's first word on, leaving nothing out until the budget is spent.
    ///
    /// The way to that word is at most `reach` nodes up and `reach` down, and `…` stands for the rest.
    pub(super) fn reading(mut self, ancestors: impl Iterator<Item = Shape<N>>, reach: usize) -> Excerpt {
        let mut left = self.budget;
        self.budget = isize::MAX / 2;
        let mut ancestors = ancestors.peekable();
        for _ in 0..reach {
            if self.excerpt.cells.len() > MOST_READ * 3 / 4 || !self.climb(&mut ancestors) {
                break;
            }
        }
        self.excerpt.cropped = ancestors.peek().is_some();
        self.excerpt.complete = !self.excerpt.cropped;
        let mut unread: Vec<Option<Pending<N>>> = Vec::new();
        let mut order: Vec<CellId> = vec![self.excerpt.root];
        let mut wordless: usize = 0;
        while left > 0 && !self.excerpt.is_cut_short {
            self.excerpt.is_cut_short = self.excerpt.cells.len() > MOST_READ;
            unread.resize_with(self.excerpt.cells.len(), || None);
            for pending in self.pending.drain(..) {
                let slot = pending.cell.0;
                unread[slot] = Some(pending);
            }
            let Some(id) = order.pop() else { break };
            match unread[id.0].take() {
                Some(_) if wordless >= reach => {
                    (self.excerpt.complete, wordless, left) = (false, 0, left - 1)
                }
                Some(pending) => {
                    wordless += 1;
                    self.expand(pending);
                }
                None => {}
            }
            let Some(shape) = &self.excerpt.cells[id.0].shape else { continue };
            // Only text that comes before every child is sure to lie before what is still unread.
            let leading = shape.pieces.iter().take_while(|piece| !matches!(piece, Piece::Child { .. }));
            let written: isize = leading.map(|piece| self.width(piece)).sum();
            (left, wordless) = (left - written, if written > 0 { 0 } else { wordless });
            order.extend(shape.pieces.iter().rev().filter_map(|piece| match piece {
                Piece::Child { node, .. } => *node,
                _ => None,
            }));
        }
        self.excerpt
    }

    fn climb(&mut self, ancestors: &mut Peekable<impl Iterator<Item = Shape<N>>>) -> bool {
        // Leaves room to bracket the root and put `…` on either side, should the next climb fail.
        let margin = 2 * self.ellipsis_width() + 6;
        let Some(parent) =
            ancestors.next_if(|parent| self.cost(parent, Level::LOOSEST) + margin <= self.budget)
        else {
            self.budget -= if ancestors.peek().is_some() { margin } else { 0 };
            return false;
        };
        let inner = self.excerpt.root;
        let level = self.excerpt.cell(inner).shape.as_ref().map_or(Level::ATOM, |shape| shape.level);
        let bracketed =
            |piece: &Piece<N>| matches!(piece, Piece::Child { node: None, needs, .. } if level < *needs);
        self.budget -=
            self.cost(&parent, Level::LOOSEST) + 2 * isize::from(parent.pieces.iter().any(bracketed));
        self.excerpt.root = self.add_cell();
        self.excerpt.climbed += 1;
        self.open(self.excerpt.root, parent, Some(inner));
        true
    }

    fn expand(&mut self, Pending { cell, node, needs }: Pending<N>) {
        let shape = (self.shape_of)(node);
        let shape = folded(shape, self.notation, self.folder.as_deref_mut(), self.shape_of);
        let cost = self.cost(&shape, needs);
        if cost <= self.budget.max(0) {
            self.budget -= cost;
            self.open(cell, shape, None);
        } else {
            self.excerpt.cells[cell.0].marks = shape.marks;
            self.excerpt.complete = false;
        }
    }

    fn open(&mut self, cell: CellId, shape: Shape<N>, hole: Option<CellId>) {
        let Shape { level, pieces, marks, tag, tint, nameless, .. } = shape;
        let pieces = pieces.into_iter().map(|piece| match piece {
            Piece::Text(span) => Piece::Text(span),
            Piece::Binder(variable) => Piece::Binder(variable),
            Piece::Use(variable, index) => Piece::Use(variable, index),
            Piece::Free(name, role) => Piece::Free(name, role),
            Piece::Child { node: None, needs, scoped } => Piece::Child { node: hole, needs, scoped },
            Piece::Child { node: Some(node), needs, scoped } => {
                let child = self.add_cell();
                self.pending.push_back(Pending { cell: child, node, needs });
                Piece::Child { node: Some(child), needs, scoped }
            }
        });
        let shape = Shape { pieces: pieces.collect(), marks, tag, tint, nameless, ..Shape::new(level) };
        self.excerpt.cells[cell.0] = Cell { shape: Some(shape), marks, label: None };
    }

    fn add_cell(&mut self) -> CellId {
        self.excerpt.cells.push(Cell { shape: None, marks: Marks::empty(), label: None });
        CellId(self.excerpt.cells.len() - 1)
    }

    /// The cells that writing `shape` takes beyond the `…` that it replaces.
    fn cost(&self, shape: &Shape<N>, needs: Level) -> isize {
        let brackets = if shape.level < needs { 2 } else { 0 };
        let unnamed = shape.nameless && self.notation.names == NameStyle::DeBruijn;
        let shown = shape.pieces.iter().filter(|piece| !(unnamed && matches!(piece, Piece::Binder(_))));
        shown.map(|piece| self.width(piece)).sum::<isize>() + brackets - self.ellipsis_width()
    }

    fn width<M>(&self, piece: &Piece<M>) -> isize {
        let text: &str = match piece {
            Piece::Use(..) if self.notation.names == NameStyle::DeBruijn => return 1,
            Piece::Child { .. } => return self.ellipsis_width(),
            Piece::Text(span) => &span.text,
            Piece::Binder(variable) | Piece::Use(variable, _) => &variable.hint,
            Piece::Free(name, _) => name,
        };
        let cells = match self.notation.charset {
            _ if text.is_ascii() => text.len(),
            Charset::Ascii => super::ascii::spell(text).len(),
            Charset::Unicode => text.width(),
        };
        cells as isize
    }

    fn ellipsis_width(&self) -> isize {
        match self.notation.charset {
            Charset::Unicode => 1,
            Charset::Ascii => 3,
        }
    }
}
