//! Terms, lists and annotations as shapes, in the calculus's own notation.

use std::cell::RefCell;

use crate::machine::ndam::derivation::{Fragment, ItemShape};
use crate::machine::ndam::load::Language;
use crate::machine::ndam::search::{
    Annotation, BinderId, Changed, Identity, Item, Opened, PlaceId, Scopes, Search, Value,
};
use crate::machine::ndam::substitution::Unfolding;
use crate::syntax::calculus::{
    MOST_PARTS, Name, Nodes, OperatorId, OperatorKind, Piece, Slot, TermId, entries, integer_text,
};
use crate::syntax::rules::{RuleFile, Sort};
use crate::syntax::words::is_name_char;
use crate::view::{BinderKey, Level, Line, Marks, Notation, Role, Shape, TermRenderer, Variable};

/// A place can have thousands of annotations; a line has room for a few.
const MOST_ANNOTATIONS: usize = 8;
/// Inside a term, a map shows no more entries than this.
const MOST_ENTRIES: usize = 24;
/// A definition that has been searched further than this is unfolded unchecked.
const MOST_PLACES_CHECKED: usize = 256;

#[derive(Clone, Copy)]
pub(crate) enum Drawn {
    Place(PlaceId, Marks),
    /// A place without the annotations after it.
    Bare(PlaceId),
    /// A subterm that the search has not come to.
    Term(TermId, BinderId, Marks),
    /// With whether its terms are shown erased, as inside an annotation.
    List(Value, bool),
    Item(Item, bool),
    Annotation(Annotation),
    /// A key of a map, and its value.
    Entry(Identity, TermId, BinderId),
}

#[derive(Clone)]
enum Part {
    Term(Option<Drawn>),
    Name(Identity, Option<u32>),
    Binder(Identity),
}

pub(crate) struct Painter<'a, N> {
    language: &'a Language,
    nodes: &'a N,
    unfolding: RefCell<Unfolding<'a, N>>,
    search: &'a Search,
    /// The search's scopes, and those of the binders that drawing goes under.
    scopes: RefCell<Scopes>,
    notation: Notation,
    pub(super) changed: Changed,
    pub(super) marks_of: &'a dyn Fn(PlaceId) -> Marks,
    /// Writes each annotation after its subterm.
    pub(super) annotates: bool,
}

impl<'a, N: Nodes> Painter<'a, N> {
    pub(in crate::machine::ndam) fn new(
        language: &'a Language,
        nodes: &'a N,
        search: &'a Search,
        renderer: &TermRenderer,
    ) -> Self {
        let (scopes, notation) = (RefCell::new(search.scopes.clone()), renderer.notation);
        let changed = Changed::default();
        Self {
            language,
            nodes,
            unfolding: RefCell::new(Unfolding::new(&language.calculus.algebra, nodes)),
            search,
            scopes,
            notation,
            changed,
            marks_of: &|_| Marks::empty(),
            annotates: false,
        }
    }

    pub(super) fn line(&self, shape: Shape<Drawn>, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.inline(|drawn| self.shape(drawn), shape, width)
    }

    /// One thing on a line of its own, folded to its name if it has one.
    pub(super) fn alone(&self, drawn: Drawn, width: usize, renderer: &mut TermRenderer) -> Line {
        self.line(Shape::new(Level::LOOSEST).child(Some(drawn), Level::LOOSEST), width, renderer)
    }

    pub(super) fn value_line(
        &self,
        value: Value,
        sort: Sort,
        width: usize,
        renderer: &mut TermRenderer,
    ) -> Line {
        self.line(self.with_value(Shape::new(Level::LOOSEST), value, sort), width, renderer)
    }

    pub(super) fn sentence(&self, fragments: &[Fragment], renderer: &mut TermRenderer) -> Line {
        let shape = fragments.iter().fold(Shape::new(Level::LOOSEST), |shape, fragment| match fragment {
            Fragment::Text(text) => shape.text(text.clone(), Role::Plain),
            Fragment::Value(operand, sort) => {
                self.with_value(shape, self.search.value(*operand, self.nodes), *sort)
            }
        });
        self.line(shape, renderer.viewport.width, renderer)
    }

    pub(super) fn with_value(&self, shape: Shape<Drawn>, value: Value, sort: Sort) -> Shape<Drawn> {
        self.with_part(shape, value, sort, false)
    }

    fn term_at(&self, place: PlaceId, is_erased: bool) -> Option<Drawn> {
        let (term, scope) = (self.search.place(place).term, self.search.place(place).scope);
        Some(if is_erased {
            Drawn::Term(term, scope, Marks::empty())
        } else {
            Drawn::Place(place, Marks::empty())
        })
    }

    fn with_part(&self, shape: Shape<Drawn>, value: Value, sort: Sort, is_erased: bool) -> Shape<Drawn> {
        match sort {
            Sort::Term | Sort::Place => shape.child(self.term_at(value.place(), is_erased), Level::LOOSEST),
            Sort::Name(_) => self.with_name(shape, value.name(), None),
            Sort::Context | Sort::Stack => shape.child(Some(Drawn::List(value, is_erased)), Level::LOOSEST),
            Sort::Enumeration(at) => {
                let values = &self.file().enumerations[usize::from(at)].values;
                shape.text(values[value.constant()].to_string(), Role::Keyword)
            }
        }
    }

    /// The place's annotations with `gap` between them, or `∅`.
    pub(super) fn with_annotations(
        &self,
        mut shape: Shape<Drawn>,
        place: PlaceId,
        gap: &'static str,
    ) -> Shape<Drawn> {
        let annotations = self.search.annotations(place, &self.language.calculus.keys);
        let most = self.notation.at_most(MOST_ANNOTATIONS);
        for (at, annotation) in annotations.take(most + 1).enumerate() {
            shape = shape.text(if at == 0 { "" } else { gap }, Role::Plain);
            shape = match at {
                _ if at == most => shape.text("…", Role::Faint),
                _ => shape.child(Some(Drawn::Annotation(annotation)), Level::LOOSEST),
            };
        }
        if self.search.place(place).modes == 0 { shape.text("∅", Role::Faint) } else { shape }
    }

    pub(crate) fn shape(&self, drawn: Drawn) -> Shape<Drawn> {
        match drawn {
            Drawn::Place(place, _) if self.annotates && self.search.place(place).modes != 0 => {
                let shape = Shape::new(Level::ATOM).child(Some(Drawn::Bare(place)), Level::ATOM);
                self.with_annotations(shape.text("^{", Role::Annotation), place, ",")
                    .text("}", Role::Annotation)
            }
            Drawn::Place(place, marks) => self.around(place, None).marked(marks),
            Drawn::Bare(place) => self.around(place, None),
            Drawn::Term(term, scope, marks) => self.node(term, scope, PlaceId::ROOT, None).marked(marks),
            Drawn::List(list, is_erased) => match self.search.item(list) {
                None => Shape::new(Level::ATOM).text("•", Role::Faint),
                Some(item) => Shape::new(Level::LOOSEST)
                    .child(Some(Drawn::Item(*item, is_erased)), Level::LOOSEST)
                    .text(" :: ", Role::Faint)
                    .child(Some(Drawn::List(item.rest, is_erased)), Level::LOOSEST),
            },
            Drawn::Item(item, is_erased) => self.item(&item, is_erased),
            Drawn::Annotation(annotation) => self.annotation(annotation),
            Drawn::Entry(key, value, scope) => self
                .with_name(Shape::new(Level::LOOSEST), key, None)
                .text(" ↦ ", Role::Faint)
                .child(Some(Drawn::Term(value, scope, Marks::empty())), Level::LOOSEST),
        }
    }

    /// The nodes above `place`, innermost first, each with a hole.
    pub(super) fn ancestors(&self, place: PlaceId) -> impl Iterator<Item = Shape<Drawn>> + Clone {
        let path = std::iter::successors(Some(place), |place| Some(self.search.place(*place).parent));
        path.take_while(|place| *place != PlaceId::ROOT)
            .map(|place| self.around(self.search.place(place).parent, Some(place)))
    }

    fn around(&self, id: PlaceId, hole: Option<PlaceId>) -> Shape<Drawn> {
        let place = self.search.place(id);
        let shape = self.node(place.term, place.scope, place.subterms, hole).marked((self.marks_of)(id));
        shape.unfolded_if(|| self.has_marks_inside(id))
    }

    /// Whether a place under this one shows an annotation, or a mark that this one lacks.
    fn has_marks_inside(&self, id: PlaceId) -> bool {
        let (own, mut pending): (Marks, Vec<PlaceId>) = ((self.marks_of)(id), vec![id]);
        for _ in 0..MOST_PLACES_CHECKED {
            let Some(next) = pending.pop() else { return false };
            let place = self.search.place(next);
            if (self.annotates && place.modes != 0 && next != id) || !own.contains((self.marks_of)(next)) {
                return true;
            }
            let subterms = self.nodes.node(place.term).operator;
            let count = self.file().grammar.operator(subterms).subterms().count();
            pending.extend(
                (0..count).filter(|_| place.subterms != PlaceId::ROOT).map(|at| place.subterms.sibling(at)),
            );
        }
        // Under a tried place there is nothing but more that was tried.
        !own.contains(Marks::TRIED)
    }

    /// `places` is the first place of its subterms, or the root if they have none.
    fn node(&self, term: TermId, scope: BinderId, places: PlaceId, hole: Option<PlaceId>) -> Shape<Drawn> {
        let node = &self.unfolding.borrow_mut().read(term);
        let operator = self.file().grammar.operator(node.operator);
        if operator.kind == OperatorKind::Integer {
            return Shape::new(Level::ATOM).text(integer_text(node.integer()), Role::Plain);
        }
        if operator.is_map() {
            return self.map(term, scope);
        }
        let mut parts: [Part; MOST_PARTS] = std::array::from_fn(|at| match operator.slots.get(at) {
            Some(Slot::Name(_)) => {
                let name = node.parts[at].name();
                let index = if let Name::Index(index) = name { Some(index) } else { None };
                Part::Name(self.scopes.borrow().identify(scope, name), index)
            }
            _ => Part::Term(None),
        });
        let mut opened = Opened::default();
        for (ordinal, (at, binders)) in operator.subterms().enumerate() {
            let place = (places != PlaceId::ROOT).then(|| places.sibling(ordinal));
            let inner = match place {
                Some(place) => self.search.place(place).scope,
                None => self.scopes.borrow_mut().under(scope, binders, node, &mut opened),
            };
            for (slot, inward) in binders.slots().zip(1..) {
                let scopes = self.scopes.borrow();
                parts[slot] =
                    Part::Binder(Identity::Bound(scopes.at_depth(inner, scopes.get(scope).depth + inward)));
            }
            let is_changed = self.changed.parts.contains(&Some((term, at as u8)));
            let marks = if is_changed { Marks::CHANGED } else { Marks::empty() };
            parts[at] = Part::Term(match place {
                Some(place) => (Some(place) != hole).then_some(Drawn::Place(place, marks)),
                None => Some(Drawn::Term(node.parts[at].term(), inner, marks)),
            });
        }
        self.form(node.operator, parts).labelled(self.language.vocabulary.borrow().label(node.label))
    }

    /// The scope of the subterm in one of a term's slots.
    pub(super) fn scope_inside(&self, term: TermId, scope: BinderId, slot: usize) -> BinderId {
        let node = self.nodes.node(term);
        let binders = self.file().grammar.operator(node.operator).layout.binders[slot];
        self.scopes.borrow_mut().under(scope, binders, node, &mut Opened::default())
    }

    /// A map's entries, in the order of their keys' names.
    pub(super) fn entries(&self, map: TermId, scope: BinderId) -> Vec<Drawn> {
        let entries = entries(&self.file().grammar, |id| *self.nodes.node(id), map);
        let mut entries: Vec<(Identity, TermId)> =
            entries.map(|(key, value)| (self.scopes.borrow().identify(scope, key), value)).collect();
        entries.sort_by_cached_key(|(key, _)| self.variable(*key).hint);
        entries.into_iter().map(|(key, value)| Drawn::Entry(key, value, scope)).collect()
    }

    fn map(&self, map: TermId, scope: BinderId) -> Shape<Drawn> {
        let (entries, most) = (self.entries(map, scope), self.notation.at_most(MOST_ENTRIES));
        let opening = Shape::new(Level::ATOM).text("{", Role::Plain);
        let shape = entries.iter().take(most).enumerate().fold(opening, |shape, (at, entry)| {
            shape.text(if at == 0 { "" } else { ", " }, Role::Plain).child(Some(*entry), Level::LOOSEST)
        });
        shape.text(if entries.len() > most { ", …" } else { "" }, Role::Faint).text("}", Role::Plain)
    }

    fn item(&self, item: &Item, is_erased: bool) -> Shape<Drawn> {
        let (operator, hole) = match item.shape {
            ItemShape::Single(sort) => {
                return self.with_part(Shape::new(Level::LOOSEST), item.fields[0], sort, is_erased);
            }
            ItemShape::Frame { operator, hole } => (operator, hole),
        };
        let slots = &self.file().grammar.operator(operator).slots;
        let part = |at: usize| match slots.get(at) {
            Some(Slot::Name(_)) => Part::Name(item.fields[at].name(), None),
            Some(Slot::Binder(_)) => Part::Binder(item.fields[at].name()),
            Some(Slot::Term { .. }) if hole != Some(at as u8) => {
                Part::Term(self.term_at(item.fields[at].place(), is_erased))
            }
            _ => Part::Term(None),
        };
        self.form(operator, std::array::from_fn(part))
    }

    fn annotation(&self, annotation: Annotation) -> Shape<Drawn> {
        let name = self.file().mode(annotation.mode).name.to_string();
        let key = &self.language.calculus.keys[annotation.mode.number()].0;
        if key.is_empty() {
            return Shape::new(Level::ATOM).text(name, Role::Annotation);
        }
        let opening = Shape::new(Level::ATOM).text(format!("({name}"), Role::Annotation);
        let shape = key.iter().enumerate().fold(opening, |shape, (at, &(sort, _))| {
            let (shape, value) =
                (shape.text(", ", Role::Annotation), self.search.annotation_value(annotation, at));
            // Terms inside annotations inside terms would swamp the line.
            let has_terms =
                matches!(sort, Sort::Term | Sort::Place) || sort.is_list() && value != Value::EMPTY;
            if self.annotates && has_terms && !self.notation.is_unabridged {
                shape.text("…", Role::Faint)
            } else {
                self.with_part(shape, value, sort, true)
            }
        });
        shape.text(")", Role::Annotation)
    }

    fn form(&self, id: OperatorId, parts: [Part; MOST_PARTS]) -> Shape<Drawn> {
        match (self.file().lambda, &parts) {
            (Some(_), [Part::Binder(name), Part::Term(body), ..]) => {
                return Shape::lambda(self.variable(*name), *body);
            }
            (Some(_), [Part::Term(function), Part::Term(argument), ..]) => {
                return Shape::application(*function, *argument);
            }
            _ => {}
        }
        let operator = self.file().grammar.operator(id);
        operator.pieces(self.notation.charset).iter().fold(
            Shape::new(Level(operator.level)),
            |shape, piece| match *piece {
                Piece::Text(ref text) => {
                    let is_word =
                        text.starts_with(|c: char| c == 'λ' || is_name_char(c)) && !operator.slots.is_empty();
                    shape.text(text.to_string(), if is_word { Role::Keyword } else { Role::Plain })
                }
                Piece::Slot(at) => match (&parts[at], operator.slots[at]) {
                    (Part::Binder(name), _) => shape.binder(self.variable(*name)),
                    (Part::Name(name, index), _) => self.with_name(shape, *name, *index),
                    (Part::Term(term), Slot::Term { binders, needs, .. }) if binders.count() > 0 => {
                        shape.body(*term, Level(needs))
                    }
                    (Part::Term(term), Slot::Term { needs, .. }) => shape.child(*term, Level(needs)),
                    (Part::Term(_), _) => shape,
                },
            },
        )
    }

    fn with_name(&self, shape: Shape<Drawn>, name: Identity, index: Option<u32>) -> Shape<Drawn> {
        match name {
            // Only λ-terms are ever shown without names.
            Identity::Bound(_) => {
                shape.mention(self.variable(name), index.filter(|_| self.file().lambda.is_some()))
            }
            Identity::Free(_) | Identity::Fresh(_) => shape.free_name(self.variable(name).hint),
        }
    }

    /// A binder that only drawing has gone under gets a key that is the same in every pane.
    fn variable(&self, name: Identity) -> Variable {
        let (key, hint) = match name {
            Identity::Free(symbol) | Identity::Fresh(symbol) => (u64::MAX, symbol),
            Identity::Bound(id) => {
                let binder = *self.scopes.borrow().get(id);
                let by_level = 1 << 40 | u64::from(binder.depth) << 8 | u64::from(binder.slot);
                (if self.search.scopes.has(id) { id.0.into() } else { by_level }, binder.hint)
            }
        };
        Variable { key: BinderKey(key), hint: self.language.text(hint) }
    }

    fn file(&self) -> &'a RuleFile {
        &self.language.calculus.file
    }
}
