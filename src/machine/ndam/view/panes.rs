//! The panes of a derived machine.

use unicode_width::UnicodeWidthStr;

use super::painter::Drawn;
use crate::machine::Move;
use crate::machine::ndam::derivation::{Effect, Register};
use crate::machine::ndam::search::{PlaceId, Value};
use crate::machine::ndam::steps::{Ndam, Phase};
use crate::syntax::rules::{Mode, Parameter, Sort};
use crate::syntax::text::{counted, grouped};
use crate::view::{Content, Level, Line, Marks, Pane, PaneId, Place, Role, Shape, TermRenderer};

const FOCUS: PaneId = PaneId(1);
const ARGUMENTS: PaneId = PaneId(2);
pub(super) const STACK: PaneId = PaneId(3);
const ANNOTATIONS: PaneId = PaneId(4);

/// The least room in which a value is worth showing.
const NARROWEST_VALUE: usize = 14;
/// In a narrower pane, annotations with arguments get a row of their own.
const WIDE_ANNOTATIONS: usize = 48;

impl Ndam {
    pub(super) fn list_panes(&self) -> Vec<Pane> {
        let modes = &self.calculus.file.modes;
        let share = if modes.iter().any(|mode| mode.parameters.len() > 3) { 7 } else { 4 };
        let title = match self.shown_parameters() {
            _ if self.shows_misses() => "Closest rules".to_owned(),
            [] if self.calculus.file.is_plain() => "Context".to_owned(),
            [only] if only.sort == Sort::Context => "Context".to_owned(),
            _ => format!("Arguments of {}", self.shown_mode().name),
        };
        let mut panes = vec![
            Pane::new("Term", Place::Term, "The whole term. What has been searched in vain is dimmed."),
            Pane::new("Focus", Place::Register(3), "The subterm that the machine is looking at."),
            Pane::new(
                title,
                Place::Register(share),
                "The mode's arguments. A context has its innermost frame first.",
            ),
            Pane::new(
                "Stack",
                Place::Register(3),
                "The rules that led here, each with its subterm's annotations.",
            ),
            Pane::new("Annotations", Place::Aside, "The subterms that have failed, and in which modes."),
        ];
        panes.extend(self.store_pane_heading());
        panes
    }

    fn shows_misses(&self) -> bool {
        self.calculus.file.is_plain() && matches!(self.phase, Phase::Final | Phase::Stuck(..))
    }

    pub(super) fn draw_pane(
        &self,
        pane: PaneId,
        selected: Option<Move>,
        renderer: &mut TermRenderer,
    ) -> Content {
        match pane {
            PaneId::TERM => self.term_pane(selected, renderer),
            FOCUS => {
                let painter = self.painter(renderer);
                renderer.subterm(|drawn| painter.shape(drawn), Drawn::Bare(self.search.state.focus()))
            }
            ARGUMENTS if self.phase == Phase::Ready => renderer.remark("none: at the root"),
            STACK if self.phase == Phase::Ready => renderer.remark("empty"),
            ARGUMENTS if self.shows_misses() => self.misses_pane(renderer),
            ARGUMENTS | STACK if !self.is_searching() => renderer.remark("the search is over"),
            ARGUMENTS => self.arguments_pane(renderer),
            STACK => self.stack_pane(renderer),
            ANNOTATIONS => self.annotations_pane(renderer),
            _ => self.store_pane(renderer),
        }
    }

    /// Between searches, the mode that the next will start in.
    fn shown_mode(&self) -> &Mode {
        let file = &self.calculus.file;
        let first = file.start.premise().filter(|_| self.phase == Phase::Ready);
        file.mode(first.map_or(self.search.state.mode, |premise| premise.mode))
    }

    /// A generated mode's last argument may be the whole term, which has a pane already.
    fn shown_parameters(&self) -> &[Parameter] {
        match &self.shown_mode().parameters[..] {
            [others @ .., last] if self.calculus.file.is_plain() && last.sort == Sort::Term => others,
            all => all,
        }
    }

    fn term_pane(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let (search, calculus, focus) = (&self.search, &*self.calculus, self.search.state.focus());
        let is_searching = self.is_searching();
        let partners: Vec<PlaceId> = if is_searching { self.partners() } else { Vec::new() };
        let previewed: Vec<PlaceId> =
            match selected.and_then(|chosen| calculus.rules.get(chosen.rule.number())) {
                Some(rule) => match &rule.effect {
                    Effect::Search(premise) => vec![search.value(premise.target, &self.heap).place()],
                    Effect::Give(_) => partners.iter().copied().chain([focus]).collect(),
                },
                None => Vec::new(),
            };
        // A mode that only tests its focus leaves the dimming to the last one that walks the term.
        let states = std::iter::once(&search.state).chain(search.stacked_rules().map(|(_, state)| state));
        let mut modes = states.take(calculus.file.modes.len()).map(|state| state.mode);
        let walking = modes.find(|mode| calculus.walks(*mode)).filter(|_| is_searching);
        let walking =
            walking.filter(|mode| *mode == search.state.mode || calculus.keys[mode.number()].0.is_empty());
        let marks_of = |place: PlaceId| {
            let has_failed = walking.is_some_and(|mode| {
                search.is_annotated(place, mode, &calculus.keys[mode.number()], &calculus.algebra, &self.heap)
            });
            let mut marks = Marks::empty();
            marks.set(Marks::TRIED, has_failed);
            marks.set(Marks::PARTNER, partners.contains(&place));
            marks.set(Marks::PREVIEW, previewed.contains(&place));
            marks.set(
                Marks::CHANGED,
                place == PlaceId::ROOT && self.changed.whole && self.phase == Phase::Ready,
            );
            marks
        };
        let mut painter = self.painter(renderer);
        painter.marks_of = &marks_of;
        if self.phase == Phase::Ready {
            painter.changed = self.changed;
        }
        let (shape_of, start) = (|drawn: Drawn| painter.shape(drawn), Drawn::Bare(focus));
        match is_searching {
            true => renderer.term(shape_of, start, painter.ancestors(focus)),
            false => renderer.subterm(shape_of, start),
        }
    }

    /// The far end of what is in focus: where the search jumped from, or else the terms it carries.
    pub(super) fn partners(&self) -> Vec<PlaceId> {
        let state = &self.search.state;
        if state.partner != PlaceId::ROOT {
            return vec![state.partner];
        }
        // A generated mode carries the terms around its focus, which are no partners.
        if self.calculus.file.is_plain() {
            return Vec::new();
        }
        let terms = self
            .shown_mode()
            .parameters
            .iter()
            .enumerate()
            .filter(|(_, parameter)| parameter.sort == Sort::Term);
        terms.map(|(at, _)| state.register(Register::argument(at)).place()).collect()
    }

    /// One row for each argument, in two columns if need be. A last list takes a row for each item.
    fn arguments_pane(&self, renderer: &mut TermRenderer) -> Content {
        let (painter, parameters) = (self.painter(renderer), self.shown_parameters());
        if parameters.is_empty() {
            return renderer.remark("none");
        }
        let widest = |roles: bool| {
            let widths =
                parameters.iter().map(|it| it.name.width() + if roles { it.role.width() + 1 } else { 0 });
            widths.max().unwrap_or(0) + 1
        };
        let is_crowded = parameters.len() > renderer.viewport.height;
        let columns = if is_crowded && renderer.viewport.width >= 2 * (widest(false) + NARROWEST_VALUE) {
            2
        } else {
            1
        };
        let width = (renderer.viewport.width + 1) / columns;
        let has_roles = width > widest(true) + NARROWEST_VALUE + 2;
        let is_context = matches!(parameters, [only] if only.sort == Sort::Context);
        let indent = if is_context { 0 } else { widest(has_roles) };
        let room = width.saturating_sub(indent + 1);
        let heading = |at: usize| {
            let role = if has_roles { format!(" {}", parameters[at].role) } else { String::new() };
            let heading = Line::new(parameters[at].name.to_string(), Role::Strong).with(role, Role::Faint);
            if is_context { Line::default() } else { padded(heading, indent) }
        };
        let value = |at: usize| self.search.state.register(Register::argument(at));
        let cell = |renderer: &mut TermRenderer, at: usize| {
            heading(at).then(painter.value_line(value(at), parameters[at].sort, room, renderer))
        };
        let (last, rows) = (parameters.len() - 1, parameters.len().div_ceil(columns));
        if columns == 2 || !parameters[last].sort.is_list() || parameters.len() > 3 {
            return renderer.list(0..rows, |renderer, row| match row + rows <= last {
                true => padded(cell(renderer, row), width).then(cell(renderer, row + rows)),
                false => cell(renderer, row),
            });
        }
        let items = self
            .search
            .list(value(last))
            .map(|item| Drawn::Item(*item, false))
            .chain([Drawn::List(Value::EMPTY, false)]);
        renderer.list((0..last).map(|_| None).chain(items.map(Some)).enumerate(), |renderer, (row, item)| {
            match item {
                None => cell(renderer, row),
                Some(item) => {
                    let lead = if row == last { heading(last) } else { padded(Line::default(), indent) };
                    lead.then(painter.alone(item, room, renderer))
                }
            }
        })
    }

    fn stack_pane(&self, renderer: &mut TermRenderer) -> Content {
        let painter = self.painter(renderer);
        let column = self.calculus.file.rules.iter().filter(|rule| rule.premise().is_some());
        let column = column.map(|rule| rule.name.width()).max().unwrap_or(0) + 1;
        let content =
            renderer.list(self.search.stacked_rules().map(Some).chain([None]), |renderer, entry| {
                let Some((rule, state)) = entry else { return Line::new("init", Role::Rule) };
                let name = Line::new(self.calculus.steps[rule.number()].shown.clone(), Role::Rule);
                let name = padded(name.respelt(renderer.notation.charset).then(" "), column);
                let annotations = painter.with_annotations(Shape::new(Level::LOOSEST), state.focus(), " ");
                let room = renderer.viewport.width.saturating_sub(name.width());
                name.then(painter.line(annotations, room, renderer))
            });
        let depth = self.search.stack.len() as u64;
        let legend = if content.more { format!("{} deep", grouped(depth)) } else { String::new() };
        content.with_legend(Line::new(legend, Role::Faint))
    }

    /// The focus first, then the other places from the latest on.
    fn annotations_pane(&self, renderer: &mut TermRenderer) -> Content {
        let (painter, search, focus) = (self.painter(renderer), &self.search, self.search.state.focus());
        if search.annotation_count() == 0 {
            let were_erased =
                self.phase == Phase::Ready && (self.changed.whole || self.changed.parts[0].is_some());
            return renderer.remark(if were_erased {
                "none: a reduction erases them all"
            } else {
                "none yet"
            });
        }
        let others = search.annotated_places().filter(|place| *place != focus);
        let places = (search.place(focus).modes != 0).then_some(focus).into_iter().chain(others);
        let (keys, width) = (&self.calculus.keys, renderer.viewport.width);
        let has_arguments = keys.iter().any(|key| !key.0.is_empty());
        let is_wide = width >= WIDE_ANNOTATIONS;
        let column = if has_arguments && is_wide { width * 2 / 5 } else { width * 2 / 3 };
        // Each row has its place, the room for the subterm, and the room for the annotations.
        let rows = places.flat_map(|place| {
            let is_long = search.annotations(place, keys).any(|it| !keys[it.mode.number()].0.is_empty());
            match is_long && !is_wide {
                true => vec![(place, width, 0), (place, 0, width.saturating_sub(2))],
                false => vec![(place, column.saturating_sub(1), width - column)],
            }
        });
        let content = renderer.list(rows, |renderer, (place, for_term, for_annotations)| {
            let term = (for_term > 0).then(|| painter.alone(Drawn::Bare(place), for_term, renderer));
            let annotations = painter.with_annotations(Shape::new(Level::LOOSEST), place, " ");
            let annotations =
                (for_annotations > 0).then(|| painter.line(annotations, for_annotations, renderer));
            padded(term.unwrap_or_default(), width - for_annotations).then(annotations.unwrap_or_default())
        });
        let legend =
            if content.more { counted(search.annotation_count(), "annotation") } else { String::new() };
        content.with_legend(Line::new(legend, Role::Faint))
    }
}

fn padded(line: Line, width: usize) -> Line {
    let gap = width.saturating_sub(line.width());
    line.then(" ".repeat(gap))
}
