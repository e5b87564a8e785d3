//! Draws terms and lists at a cost that follows the room on screen, not the size of the term.

use super::excerpt::{Builder, Excerpt};
use super::spelling::{self, ShownNames, Word};
use super::wrap::{self, Row};
use super::{Content, Line, Marks, Role, Shape, Viewport};
use crate::syntax::Charset;

/// The furthest scroll, in cells. Reading costs what has been scrolled past, and an unfolded term can be endless.
const LONGEST_READING: usize = 6_000_000;
/// How many nodes deep the start of a term is sought. It doubles with every four columns of pan.
const FIRST_REACH: usize = 1_024;
const FURTHEST_PAN: i64 = -40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum NameStyle {
    /// Unchanged definitions and numerals stand as their names.
    #[default]
    Folded,
    Expanded,
    DeBruijn,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notation {
    pub(crate) names: NameStyle,
    pub(crate) charset: Charset,
    /// Nothing is left out for being long or far away, as long as the viewport has room.
    pub(crate) is_unabridged: bool,
}

impl Notation {
    /// The width of a trace's line that leaves nothing out. Shared environments can unfold past any width.
    pub(crate) const UNABRIDGED_WIDTH: usize = 1 << 20;

    pub(crate) fn unabridged(self) -> Self {
        let names = if self.names == NameStyle::Folded { NameStyle::Expanded } else { self.names };
        Self { names, is_unabridged: true, ..self }
    }

    /// How many of something to show, where `usual` would do for a screen.
    pub(crate) fn at_most(self, usual: usize) -> usize {
        if self.is_unabridged { Self::UNABRIDGED_WIDTH } else { usual }
    }
}

/// One renderer draws one frame, the whole term first, so that all panes agree on names.
pub(crate) struct TermRenderer {
    pub(crate) notation: Notation,
    /// The pane being drawn.
    pub(crate) viewport: Viewport,
    shown: ShownNames,
}

impl TermRenderer {
    pub(crate) fn new(notation: Notation, viewport: Viewport) -> Self {
        Self { notation, viewport, shown: ShownNames::default() }
    }

    /// Fills the pane with the term around `focus`, which gets [`Marks::FOCUS`].
    ///
    /// `ancestors` are the nodes above the focus, innermost first, each with a hole. At rest this is
    /// an overview with `…` for what is far from the focus; scrolled, the full text from its start.
    pub(crate) fn term<N: Clone>(
        &mut self,
        mut shape_of: impl FnMut(N) -> Shape<N>,
        focus: N,
        ancestors: impl Iterator<Item = Shape<N>> + Clone,
    ) -> Content {
        self.fill(&mut shape_of, &focus, Marks::FOCUS, ancestors)
    }

    /// Like `term`, without marking `centre`, whose own marks the focus's underline would hide.
    pub(crate) fn around<N: Clone>(
        &mut self,
        mut shape_of: impl FnMut(N) -> Shape<N>,
        centre: N,
        ancestors: impl Iterator<Item = Shape<N>> + Clone,
    ) -> Content {
        self.fill(&mut shape_of, &centre, Marks::empty(), ancestors)
    }

    /// Fills the pane with a term on its own, with only the marks that its shapes carry.
    pub(crate) fn subterm<N: Clone>(&mut self, mut shape_of: impl FnMut(N) -> Shape<N>, root: N) -> Content {
        self.fill(&mut shape_of, &root, Marks::empty(), std::iter::empty())
    }

    /// A term, or a frame with its hole, on one line of at most `width` cells.
    pub(crate) fn inline<N>(
        &mut self,
        mut shape_of: impl FnMut(N) -> Shape<N>,
        root: Shape<N>,
        width: usize,
    ) -> Line {
        let excerpt = Builder::new(&mut shape_of, self.notation, width, root).overview(std::iter::empty());
        let (words, names) = spelling::spell(&excerpt, self.notation, &self.shown);
        self.remember(names);
        Line { spans: words.into_iter().map(|word| word.span).collect() }.fitted(width, self.notation.charset)
    }

    /// A term on a line of its own, folded to its name if it has one.
    pub(crate) fn alone<N>(&mut self, shape_of: impl FnMut(N) -> Shape<N>, term: N, width: usize) -> Line {
        self.inline(shape_of, Shape::whole(term), width)
    }

    /// `words`, and then as much of a term as the pane's width has room for.
    pub(crate) fn ending_in<N>(
        &mut self,
        words: impl Into<Line>,
        shape_of: impl FnMut(N) -> Shape<N>,
        term: N,
    ) -> Line {
        let words = words.into().fitted(self.viewport.width, self.notation.charset);
        let room = self.viewport.width.saturating_sub(words.width());
        words.then(self.alone(shape_of, term, room))
    }

    /// The first row that `draw` gives in a pane of this width.
    pub(crate) fn first_row(&mut self, width: usize, draw: impl FnOnce(&mut Self) -> Content) -> Line {
        // The second row takes the focus's underline.
        let pane = std::mem::replace(&mut self.viewport, Viewport::new(width, 2));
        let content = draw(self);
        self.viewport = pane;
        content.lines.into_iter().next().unwrap_or_default()
    }

    /// Like `list`, with the remark `if_empty` in place of an empty one.
    pub(crate) fn list_or<T>(
        &mut self,
        if_empty: &str,
        items: impl Iterator<Item = T>,
        mut draw: impl FnMut(&mut Self, T) -> Line,
    ) -> Content {
        let mut items = items.peekable();
        if items.peek().is_none() {
            return self.remark(if_empty);
        }
        self.list(items, |renderer, item| {
            draw(renderer, item).fitted(renderer.viewport.width, renderer.notation.charset)
        })
    }

    /// One row for each item. Only the rows in view are drawn.
    pub(crate) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut draw: impl FnMut(&mut Self, T) -> Line,
    ) -> Content {
        Content::window(self.viewport, items, |item| draw(self, item))
    }

    /// A sentence in place of a pane's usual content.
    pub(crate) fn remark(&mut self, text: impl Into<String>) -> Content {
        let lines = Line::new(text.into(), Role::Faint).wrapped(self.viewport.width, self.notation.charset);
        self.list(lines, |_, line| line)
    }

    fn fill<N: Clone>(
        &mut self,
        shape_of: &mut impl FnMut(N) -> Shape<N>,
        focus: &N,
        marks: Marks,
        ancestors: impl Iterator<Item = Shape<N>> + Clone,
    ) -> Content {
        let Viewport { width, height, scroll, .. } = self.viewport;
        let mut budget = width * height;
        let (rows, names, complete) = loop {
            let root = shape_of(focus.clone()).marked(marks);
            let excerpt = Builder::new(shape_of, self.notation, budget, root).overview(ancestors.clone());
            let (rows, names) = self.rows(&excerpt);
            let needed: usize = rows.iter().map(wrap::height).sum();
            if needed <= height || budget == 0 {
                break (rows, names, excerpt.complete && needed <= height);
            }
            let used: usize = rows.iter().flatten().map(|word: &Word| word.span.width()).sum();
            budget = (budget.min(used) * height / needed).min(budget * 7 / 8);
        };
        if scroll <= 0 || complete {
            self.remember(names);
            return Content { more: !complete, ..self.show(rows, Viewport::new(width, height)) };
        }
        // Any scroll within the first page shows the full text's start, so that paging skips none of it.
        let page = Viewport { scroll: (scroll - height as i64).max(0), ..self.viewport };
        let root = shape_of(focus.clone()).marked(marks);
        let budget =
            (page.scroll as usize).saturating_add(height + 1).saturating_mul(width).min(LONGEST_READING);
        // Finding the start of a very deep term is slow, so the user asks for it, by panning left.
        let pan = self.viewport.pan.clamp(FURTHEST_PAN, 0);
        let reach = FIRST_REACH << (pan.unsigned_abs() / 4);
        let excerpt = Builder::new(shape_of, self.notation, budget, root).reading(ancestors, reach);
        let (rows, names) = self.rows(&excerpt);
        self.remember(names);
        let content = self.show(rows, page);
        let content = Content { scroll: content.scroll + scroll.min(height as i64), pan, ..content };
        if excerpt.is_cut_short && !content.more {
            content.with_legend(Line::new("the rest is too far to scroll to", Role::Faint))
        } else if excerpt.complete {
            content
        } else {
            content.with_legend(Line::new("it starts further left: H", Role::Faint))
        }
    }

    fn rows(&self, excerpt: &Excerpt) -> (Vec<Row>, ShownNames) {
        let (words, names) = spelling::spell(excerpt, self.notation, &self.shown);
        (wrap::rows(words, self.viewport.width), names)
    }

    fn show(&self, rows: Vec<Row>, viewport: Viewport) -> Content {
        let lines = rows.into_iter().flat_map(|row| wrap::lines(row, self.notation.charset));
        let content = Content::window(viewport, lines, |line| line);
        let legend = wrap::legend(&content.lines);
        content.with_legend(legend)
    }

    fn remember(&mut self, names: ShownNames) {
        for (variable, name) in names {
            self.shown.entry(variable).or_insert(name);
        }
    }
}
