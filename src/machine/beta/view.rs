//! Plain reduction on screen: the term with its redexes numbered, the sequence so far, and a preview.

use std::cell::RefCell;

use super::strategy::Places;
use super::terms::{Kind, Terms};
use super::zipper::Zipper;
use super::{Beta, BetaRule, REMEMBERED, contract};
use crate::machine::store::Ref;
use crate::machine::{Answer, Describe, Ending, Fingerprint, KeyEntry, Machine, Move, Rule, TooBig};
use crate::syntax::lambda::{Layer, Term, TermPath};
use crate::syntax::text::counted;
use crate::view::{
    BinderKey, Content, FocusFolding, Level, Line, Marks, Pane, PaneId, Place, Role, Shape, Span,
    TermRenderer, Variable,
};

const SEQUENCE: PaneId = PaneId(1);
/// Only differences of levels matter, so drawing starts at a level that no context reaches.
const CENTRE_LEVEL: u64 = 1 << 40;
/// A longer number would not fit under its redex.
const LAST_NUMBERED: u32 = 99;
/// So much of the term around a redex is looked at, to name its free variables.
const WIDTH_FOR_NAMES: usize = 300;
const LARGEST_PREVIEWED: u32 = 20_000;

#[derive(Clone, Copy)]
struct Part {
    term: Ref,
    /// The λs around it.
    level: u64,
    /// The λs below this level are those around the centre.
    branch_level: u64,
    /// The number of the first move in it, from 0, if its redexes are to be numbered.
    first_move: Option<u32>,
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    Marked(Marks),
    /// Between `⟦` and `⟧`.
    Bracketed,
}

/// Draws from a copy of the terms, to which looking at another redex adds.
struct Painter {
    terms: RefCell<Terms>,
    /// The term to mark as changed.
    changed: Ref,
}

impl Part {
    fn centre(term: Ref, style: Style) -> Self {
        Self { term, level: CENTRE_LEVEL, branch_level: CENTRE_LEVEL, first_move: None, style }
    }
}

impl Painter {
    fn shape(&self, part: Part) -> Shape<Part> {
        match part.style {
            Style::Bracketed => {
                let inside = Some(Part { style: Style::Plain, ..part });
                Shape::new(Level::ATOM)
                    .text("⟦", Role::Token)
                    .child(inside, Level::LOOSEST)
                    .text("⟧", Role::Token)
            }
            Style::Marked(marks) => self.with_hole(part, None).marked(marks),
            Style::Plain => self.with_hole(part, None),
        }
    }

    fn with_hole(&self, part: Part, hole: Option<Kind>) -> Shape<Part> {
        let terms = self.terms.borrow();
        let (node, level) = (terms[part.term], part.level);
        let own = u32::from(node.allowed.contains(Places::HERE));
        let in_first =
            if node.allowed.intersects(Places::LEFT | Places::UNDER) { terms[node.left].redexes } else { 0 };
        let child = |term: Ref, frame: Kind, place: Places, before: u32| {
            let first_move = part
                .first_move
                .filter(|_| node.allowed.contains(place))
                .map(|first| first.saturating_add(before));
            let level = level + u64::from(place == Places::UNDER);
            let branch_level = if hole.is_some() { level } else { part.branch_level };
            (hole != Some(frame)).then_some(Part {
                term,
                level,
                branch_level,
                first_move,
                style: Style::Plain,
            })
        };
        // A λ around the centre must not be taken for another at its level.
        let key = |level: u64| BinderKey(2 * level + u64::from(hole.is_none() && level >= part.branch_level));
        let variable = |level: u64| Variable { key: key(level), hint: terms.symbols.text(node.name).clone() };
        let shape = match terms.layer(part.term) {
            Layer::Var(index, _) => Shape::variable(variable(level - 1 - u64::from(index.0)), Some(index.0)),
            Layer::Free(name) => Shape::free(terms.symbols.text(name).clone()),
            Layer::Lam(_, body) => {
                Shape::lambda(variable(level), child(body, Kind::InFirst, Places::UNDER, own))
            }
            Layer::App(function, argument) => Shape::application(
                child(function, Kind::InFirst, Places::LEFT, own),
                child(argument, Kind::InSecond, Places::RIGHT, own + in_first),
            ),
        };
        let number = part.first_move.filter(|first| *first < LAST_NUMBERED && node.redexes > 0);
        let tag = |more: &str| number.map(|first| Span::new(format!("{}{more}", first + 1), Role::Label));
        shape
            .labelled(terms.label(part.term))
            .marked(if part.term == self.changed { Marks::CHANGED } else { Marks::empty() })
            .tagged(tag("").filter(|_| own == 1))
            .tagged_if_folded(tag(if node.redexes > 1 { "+" } else { "" }))
    }

    /// The nodes around `centre`, which is the focus of `zipper`, innermost first.
    fn ancestors(&self, zipper: Zipper, centre: Part) -> impl Iterator<Item = Shape<Part>> + Clone {
        let (mut zipper, mut part) = (zipper, Part { style: Style::Plain, ..centre });
        std::iter::from_fn(move || {
            let frame = self.terms.borrow()[zipper.context].kind;
            zipper = zipper.up(&mut self.terms.borrow_mut())?;
            let (parent, function) = (
                self.terms.borrow()[zipper.focus],
                self.terms.borrow()[self.terms.borrow()[zipper.focus].left],
            );
            let in_function = if frame == Kind::InSecond && parent.allowed.contains(Places::LEFT) {
                function.redexes
            } else {
                0
            };
            let before = u32::from(parent.allowed.contains(Places::HERE)) + in_function;
            let level = part.level - u64::from(parent.kind == Kind::Lam);
            part = Part {
                term: zipper.focus,
                level,
                first_move: part.first_move.map(|first| first.saturating_sub(before)),
                ..part
            };
            Some(self.with_hole(part, Some(frame)))
        })
    }

    /// Levels are counted from the centre, so the names of one centre mean nothing at another.
    fn learn_names(&self, zipper: Zipper, renderer: &mut TermRenderer) {
        self.row(zipper, Style::Marked(Marks::PREVIEW), WIDTH_FOR_NAMES, renderer);
    }

    fn row(&self, zipper: Zipper, style: Style, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.forget_names();
        let centre = Part::centre(zipper.focus, style);
        renderer.focus_folding = FocusFolding::Always;
        renderer.first_row(width, |renderer| {
            renderer.around(|part| self.shape(part), centre, self.ancestors(zipper, centre))
        })
    }

    fn alone(&self, term: Ref, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.alone(|part| self.shape(part), Part::centre(term, Style::Plain), width)
    }

    /// `None` if it is too large to work out for a preview.
    fn contractum(&self, redex: Ref) -> Option<Ref> {
        let terms = &mut self.terms.borrow_mut();
        let (whole, function) = (terms[redex], terms[terms[redex].left]);
        let copied =
            if terms[whole.right].reach > 0 { function.size.saturating_mul(whole.size / 8) } else { 0 };
        (function.size.max(copied / 8) <= LARGEST_PREVIEWED).then(|| contract(terms, redex).ok())?
    }

    /// A binder in the redex's body that would capture a free variable of the argument.
    fn capturing_binder(&self, redex: Ref) -> Option<String> {
        const MOST_VISITED: usize = 500;
        let terms = self.terms.borrow();
        let Layer::App(function, argument) = terms.layer(redex) else { return None };
        let all = |root: Ref| {
            let (terms, mut pending) = (&terms, vec![(root, 0_u32)]);
            let next = move || {
                let (term, depth) = pending.pop()?;
                let inner = depth + u32::from(terms[term].kind == Kind::Lam);
                pending.extend(
                    [terms[term].right, terms[term].left]
                        .into_iter()
                        .filter(|child| *child != Ref::NIL)
                        .map(|child| (child, inner)),
                );
                Some((terms[term], depth))
            };
            std::iter::from_fn(next).take(MOST_VISITED)
        };
        let free = all(argument).filter(|(node, depth)| {
            node.kind == Kind::Free || (node.kind == Kind::Var && node.reach > *depth)
        });
        let free: Vec<_> = free.map(|(node, _)| node.name).collect();
        let mut binders =
            all(terms[function].left).filter(|(node, _)| node.kind == Kind::Lam && free.contains(&node.name));
        binders
            .find(|(node, depth)| terms.mentions(node.left, depth + 1))
            .map(|(node, _)| terms.symbols.text(node.name).to_string())
    }
}

impl Beta {
    fn painter(&self, changed: Ref) -> Painter {
        Painter { terms: RefCell::new(self.terms.clone()), changed }
    }

    fn redex(&self, offered: Move, painter: &Painter) -> Zipper {
        self.first.seek(&mut painter.terms.borrow_mut(), offered.site)
    }

    fn term_pane(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        // A result is folded whole, which a mark inside it would prevent.
        let painter =
            self.painter(if self.first.redexes(&self.terms) == 0 { Ref::NIL } else { self.contractum });
        let zipper = selected.map_or(self.first, |selected| self.redex(selected, &painter));
        let style = if selected.is_some() { Style::Marked(Marks::PREVIEW) } else { Style::Plain };
        let centre = Part {
            first_move: Some(selected.map_or(0, |selected| selected.site)),
            ..Part::centre(zipper.focus, style)
        };
        renderer.forget_names();
        renderer.focus_folding = FocusFolding::Always;
        renderer.around(|part| painter.shape(part), centre, painter.ancestors(zipper, centre))
    }

    /// The latest term is at the bottom, and scrolling goes back in time.
    fn sequence_pane(&self, renderer: &mut TermRenderer) -> Content {
        let (painter, oldest) = (self.painter(Ref::NIL), self.steps.saturating_sub(REMEMBERED as u64));
        let digits = self.steps.to_string().len();
        let width = renderer.viewport.width.saturating_sub(digits + 3);
        let mut content = renderer.list((oldest..=self.steps).rev(), |renderer, step| {
            let (zipper, style) = match step == self.steps {
                true => (self.first, Style::Plain),
                false => (self.earlier[step as usize % REMEMBERED], Style::Bracketed),
            };
            let arrow = if step == 0 { "  " } else { "→ " };
            let lead = Line::new(format!("{step:>digits$} "), Role::Faint).with(arrow, Role::Reduction);
            lead.then(painter.row(zipper, style, width, renderer))
        });
        content.lines.reverse();
        let hidden = (self.steps + 1).saturating_sub(content.lines.len() as u64 + content.scroll as u64);
        let earlier = if hidden > 0 { format!("{} above  ", counted(hidden, "term")) } else { String::new() };
        let legend =
            Line::new(earlier, Role::Faint).with("⟦ ⟧", Role::Token).with(" contracted", Role::Faint);
        content.with_legend(if self.steps == 0 { Line::default() } else { legend })
    }

    fn preview_pane(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let Some(selected) = selected else { return renderer.remark("no redex is left to take") };
        let (painter, width, charset) =
            (self.painter(Ref::NIL), renderer.viewport.width, renderer.notation.charset);
        let zipper = self.redex(selected, &painter);
        painter.learn_names(zipper, renderer);
        let redex = zipper.focus;
        let Some(contractum) = painter.contractum(redex) else {
            return renderer.remark("too large to preview");
        };
        let renaming = painter
            .capturing_binder(redex)
            .map(|name| format!("λ{name} is renamed, or it would capture the argument's {name}."));
        let [before, after] = [redex, contractum].map(|term| painter.alone(term, width, renderer));
        let keeps_name = before == after
            && after.spans.iter().all(|span| span.role == Role::Defined || span.text.is_empty());
        let words = renaming.or(keeps_name
            .then(|| "A recursive definition keeps its name as it unfolds; v shows more.".to_owned()));
        let note: Vec<Line> =
            words.map(|words| Line::new(words, Role::Annotation).wrapped(width, charset)).unwrap_or_default();
        let rows = renderer.viewport.height.saturating_sub(note.len()).max(1);
        let result = painter.alone(contractum, (rows * width * 7 / 8).saturating_sub(2), renderer);
        let result = Line::new("→ ", Role::Reduction).then(result).wrapped(width, charset);
        renderer.list(result.into_iter().chain(note), |_, line| line)
    }
}

impl Describe for Beta {
    fn rules(&self) -> &[Rule] {
        BetaRule::table()
    }

    fn phase(&self) -> Line {
        match self.first.redexes(&self.terms) {
            0 => self.ending().phase(),
            1 => "1 redex".into(),
            count => format!("{count} redexes").into(),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The term, with a move's number under each redex that the strategy allows.",
            ),
            Pane::new(
                "Sequence",
                Place::Register(1),
                "The terms so far, each with the redex that was contracted. PgDn goes back.",
            ),
            Pane::new("Preview of the redex", Place::Aside, "What the selected redex would become."),
        ]
    }

    fn key(&self) -> Vec<KeyEntry> {
        vec![
            (
                "1, 2+",
                "Under a redex, its move. Under a name, + stands for more redexes inside it; v unfolds it.",
            ),
            ("⟦t⟧", "The redex t was contracted."),
            (
                "t{s/x}",
                "t with s put for x. A binder of t is renamed where it would capture a variable of s.",
            ),
            (
                "β, ↙, ↘, ↓",
                "In a strategy: the term itself, and the redexes of its function, its argument and its body.",
            ),
            ("r; s, r ∪ s", "In a strategy: those of r if there are any and else those of s; and both."),
        ]
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane {
            PaneId::TERM => self.term_pane(selected, renderer),
            SEQUENCE => self.sequence_pane(renderer),
            _ => self.preview_pane(selected, renderer),
        }
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        let painter = self.painter(Ref::NIL);
        let zipper = self.redex(offered, &painter);
        painter.learn_names(zipper, renderer);
        let redex = zipper.focus;
        let node = painter.terms.borrow()[redex];
        let shape_of = |part: Part| painter.shape(part);
        if BetaRule::of(offered.rule) == BetaRule::Eta {
            return renderer.ending_in("drop the λ of ", shape_of, Part::centre(redex, Style::Plain));
        }
        let function = painter.alone(node.left, renderer.viewport.width.saturating_sub(10) / 2, renderer);
        renderer.ending_in(
            Line::plain("apply ").then(function).then(" to "),
            shape_of,
            Part::centre(node.right, Style::Plain),
        )
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        self.painter(Ref::NIL).row(self.first, Style::Plain, renderer.viewport.width, renderer)
    }

    fn ending(&self) -> Ending {
        Ending::Done(if self.terms.has_eta { "βη-normal form" } else { self.terms.law.ending() }.to_owned())
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        if self.size() > max_size {
            return Err(TooBig);
        }
        let mut terms = self.terms.clone();
        let root = self.first.up_while(&mut terms, |_| true).focus;
        Term::build(terms.symbols.clone(), root, |term, _| Ok(terms.layer(term))).map(Answer::Lambda)
    }

    fn has_choices(&self) -> bool {
        !self.terms.law.is_deterministic()
    }

    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        let mut terms = self.terms.clone();
        Some(self.first.seek(&mut terms, offered.site).path(&terms))
    }

    fn fingerprint(&self) -> Option<Fingerprint> {
        let Answer::Lambda(term) = self.answer(4 * Fingerprint::LARGEST_READ_BACK).ok()? else { return None };
        Some(Fingerprint::of(Some(term.size()), term.code()))
    }
}
