//! Draws terms and lists at a cost that follows the room on screen, not the size of the term.

use std::rc::Rc;

use super::excerpt::{self, Builder, Excerpt};
use super::folding::Folder;
use super::shape::PlainPart;
use super::spelling::{self, ShownNames, Word};
use super::wrap::{self, Row};
use super::{Content, Line, Marks, Role, Shape, Span, Viewport};
use crate::syntax::Charset;
use crate::syntax::lambda::{Dictionary, Term, TermPath};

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

/// A focus is shown unfolded, since the machine is about to look into it. But a result is not.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FocusFolding {
    #[default]
    Never,
    /// If it has been computed, and not written as a name.
    IfComputed,
    Always,
}

/// One renderer draws one frame, the whole term first, so that all panes agree on names.
pub(crate) struct TermRenderer {
    pub(crate) notation: Notation,
    /// The pane being drawn.
    pub(crate) viewport: Viewport,
    /// The labels to put under the next term that fills a pane.
    pub(crate) labels: Vec<(TermPath, char)>,
    /// Whether that term's focus is folded too, if it can be.
    pub(crate) focus_folding: FocusFolding,
    folder: Option<Folder>,
    shown: ShownNames,
}

impl TermRenderer {
    pub(crate) fn new(notation: Notation, viewport: Viewport) -> Self {
        let (labels, focus_folding) = Default::default();
        Self { notation, viewport, labels, focus_folding, folder: None, shown: ShownNames::default() }
    }

    /// With a dictionary it also folds recursive definitions and computed data.
    pub(crate) fn with_dictionary(self, dictionary: Option<Rc<Dictionary>>) -> Self {
        Self { folder: dictionary.map(Folder::new), ..self }
    }

    /// For a machine whose binders' keys only hold within one drawing.
    pub(crate) fn forget_names(&mut self) {
        self.shown.clear();
    }

    /// A term on one line, drawn outward from the part at `path`, which gets these marks.
    pub(crate) fn around_path<N: Clone>(
        &mut self,
        mut shape_of: impl FnMut(N) -> Shape<N>,
        (root, path): (N, &[u8]),
        marks: Marks,
        width: usize,
    ) -> Line {
        let (mut shape, mut ancestors): (Shape<N>, Vec<Shape<N>>) = (shape_of(root), Vec::new());
        for &which in path {
            let Some(child) = shape.take_child(which) else { break };
            ancestors.push(std::mem::replace(&mut shape, shape_of(child)));
        }
        let centre = excerpt::folded(shape, self.notation, self.folder.as_mut(), &mut shape_of).marked(marks);
        let builder = Builder::new(&mut shape_of, self.folder.as_mut(), self.notation, width, centre);
        let excerpt = builder.overview(ancestors.into_iter().rev());
        self.one_line(&excerpt, width)
    }

    /// Like `around_path`, for a term that has been read back. Its definitions are known by their text.
    pub(crate) fn plain<'a>(&mut self, term: &'a Term, path: &[u8], marks: Marks, width: usize) -> Line {
        let dictionary = self.folder.as_ref().map(|folder| folder.dictionary.clone());
        let shape_of = |part: PlainPart<'a>| {
            Shape::of_plain(part).labelled(dictionary.as_ref().and_then(|names| names.name_of(part.0)))
        };
        self.around_path(shape_of, ((term.whole(), 0), path), marks, width)
    }

    fn one_line(&mut self, excerpt: &Excerpt, width: usize) -> Line {
        let (words, names) = spelling::spell(excerpt, self.notation, &self.shown);
        self.remember(names);
        Line { spans: words.into_iter().map(|word| word.span).collect() }.fitted(width, self.notation.charset)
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
    pub(crate) fn inline<N: Clone>(
        &mut self,
        mut shape_of: impl FnMut(N) -> Shape<N>,
        root: Shape<N>,
        width: usize,
    ) -> Line {
        let builder = Builder::new(&mut shape_of, self.folder.as_mut(), self.notation, width, root);
        let excerpt = builder.overview(std::iter::empty());
        self.one_line(&excerpt, width)
    }

    /// A term on a line of its own, folded to its name if it has one.
    pub(crate) fn alone<N: Clone>(
        &mut self,
        shape_of: impl FnMut(N) -> Shape<N>,
        term: N,
        width: usize,
    ) -> Line {
        self.inline(shape_of, Shape::whole(term), width)
    }

    /// `words`, and then as much of a term as the pane's width has room for.
    pub(crate) fn ending_in<N: Clone>(
        &mut self,
        words: impl Into<Line>,
        shape_of: impl FnMut(N) -> Shape<N>,
        term: N,
    ) -> Line {
        let words = words.into().fitted(self.viewport.width, self.notation.charset);
        let room = self.viewport.width.saturating_sub(words.width());
        words.then(self.alone(shape_of, term, room))
    }

    pub(crate) fn first_row(&mut self, width: usize, mut draw: impl FnMut(&mut Self) -> Content) -> Line {
        // The second row is for the focus's underline. If text has taken it, there is no underline to make room for.
        let (pane, focus_folding) =
            (std::mem::replace(&mut self.viewport, Viewport::new(width, 2)), self.focus_folding);
        let mut lines = draw(self).lines;
        let is_mark = |span: &Span| matches!(span.role, Role::Underline(_) | Role::Label);
        if lines.get(1).is_some_and(|row| !row.spans.iter().any(is_mark)) {
            (self.viewport.height, self.focus_folding) = (1, focus_folding);
            lines = draw(self).lines;
        }
        self.viewport = pane;
        lines.into_iter().next().unwrap_or_default()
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
        let (labels, focus_folding) =
            (std::mem::take(&mut self.labels), std::mem::take(&mut self.focus_folding));
        let path_of_focus: Option<TermPath> = (!labels.is_empty()).then(|| {
            let holes =
                ancestors.clone().map(|shape| shape.children().position(Option::is_none).unwrap_or(0) as u8);
            holes.collect::<TermPath>().into_iter().rev().collect()
        });
        let mut excerpt_of = |renderer: &mut Self, budget: usize, reach: Option<usize>| {
            if let Some(folder) = &mut renderer.folder {
                folder.refuel();
                folder.folds_containers = labels.is_empty();
            }
            let mut root = shape_of(focus.clone());
            if focus_folding == FocusFolding::Always
                || (focus_folding == FocusFolding::IfComputed && root.label.is_none())
            {
                root = excerpt::folded(root, renderer.notation, renderer.folder.as_mut(), shape_of);
            }
            let builder = Builder::new(
                shape_of,
                renderer.folder.as_mut(),
                renderer.notation,
                budget,
                root.marked(marks),
            );
            let mut excerpt = match reach {
                Some(reach) => builder.reading(ancestors.clone(), reach),
                None => builder.overview(ancestors.clone()),
            };
            path_of_focus.iter().for_each(|path| excerpt.label(path, &labels));
            excerpt
        };
        let mut budget = width * height;
        let (rows, names, complete) = loop {
            let excerpt = excerpt_of(self, budget, None);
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
        let budget =
            (page.scroll as usize).saturating_add(height + 1).saturating_mul(width).min(LONGEST_READING);
        // Finding the start of a very deep term is slow, so the user asks for it, by panning left.
        let pan = self.viewport.pan.clamp(FURTHEST_PAN, 0);
        let reach = FIRST_REACH << (pan.unsigned_abs() / 4);
        let excerpt = excerpt_of(self, budget, Some(reach));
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
