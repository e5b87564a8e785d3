//! Writes an excerpt out as words: brackets, inherited marks, and names that do not clash.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::{CellId, Excerpt, with_label};
use super::shape::Piece;
use super::{BinderKey, Level, Marks, NameStyle, Notation, Role, Shape, Span, Variable};
use crate::syntax::{Binder, Charset, Naming};

/// The names already shown in this frame, so that every pane calls a variable the same.
pub(super) type ShownNames = FxHashMap<(BinderKey, Rc<str>), Rc<str>>;

pub(super) struct Word {
    pub(super) span: Span,
    pub(super) tag: Option<Span>,
}

enum Task<'a> {
    Cell(CellId, Level, Marks),
    Word(Span, Option<Binder>),
    Use(&'a Variable, Option<u32>, Role, Marks),
    Free(&'a Rc<str>, Role, Marks),
    Enter(&'a Variable, Binder),
    Leave,
}

struct Speller<'a> {
    excerpt: &'a Excerpt,
    notation: Notation,
    shown: &'a ShownNames,
    naming: Naming,
    scope: Vec<(&'a Variable, Binder)>,
    /// For each key, the places in `scope` that have it.
    places: FxHashMap<BinderKey, Vec<usize>>,
    free: FxHashMap<&'a str, Binder>,
    /// Bound out of sight, in order of appearance.
    hidden: Vec<(&'a Variable, Binder)>,
    hidden_by_key: FxHashMap<BinderKey, Binder>,
    /// Binders whose names other panes should follow. Those around the focus win a shared key.
    to_remember: Vec<(&'a Variable, Binder)>,
    around_focus: Vec<(&'a Variable, Binder)>,
    nameless: FxHashSet<Binder>,
    tasks: Vec<Task<'a>>,
    words: Vec<(Word, Option<Binder>)>,
    next_tag: Option<Span>,
}

pub(super) fn spell(excerpt: &Excerpt, notation: Notation, shown: &ShownNames) -> (Vec<Word>, ShownNames) {
    let mut speller = Speller {
        excerpt,
        notation,
        shown,
        naming: Naming::default(),
        scope: Vec::new(),
        places: FxHashMap::default(),
        free: FxHashMap::default(),
        hidden: Vec::new(),
        hidden_by_key: FxHashMap::default(),
        to_remember: Vec::new(),
        around_focus: Vec::new(),
        nameless: FxHashSet::default(),
        tasks: Vec::new(),
        words: Vec::new(),
        next_tag: None,
    };
    let faint = |text: &'static str| Task::Word(Span::new(text, Role::Faint), None);
    speller.tasks = match excerpt.cropped {
        true => vec![faint(" …"), Task::Cell(excerpt.root, Level::ATOM, Marks::empty()), faint("… ")],
        false => vec![Task::Cell(excerpt.root, Level::LOOSEST, Marks::empty())],
    };
    speller.run();
    let hidden: Vec<Binder> = speller.hidden.iter().map(|&(_, binder)| binder).collect();
    if notation.charset == Charset::Ascii {
        speller.naming.respell_in_ascii(|_| false);
    }
    let names = speller.naming.finish_inside(&hidden);
    let words = speller.words.into_iter().map(|(mut word, binder)| {
        if let Some(binder) = binder {
            word.span.text = names.of(binder).to_string().into();
        }
        word.span.respell(notation.charset);
        word.tag.iter_mut().for_each(|tag| tag.respell(notation.charset));
        word
    });
    let remembered = speller.to_remember.into_iter().chain(speller.hidden).chain(speller.around_focus);
    let remembered = remembered
        .map(|(variable, binder)| ((variable.key, variable.hint.clone()), names.of(binder).clone()));
    (words.collect(), remembered.collect())
}

impl<'a> Speller<'a> {
    fn run(&mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Cell(id, needs, marks) => self.cell(id, needs, marks),
                Task::Word(span, binder) => self.word(span, binder),
                Task::Use(variable, index, role, marks) => self.mention(variable, index, role, marks),
                Task::Free(name, role, marks) => {
                    let binder =
                        *self.free.entry(name).or_insert_with(|| self.naming.declare_free(name.clone()));
                    self.naming.mention(binder);
                    self.word(Span { marks, ..Span::new("", role) }, Some(binder));
                }
                Task::Enter(variable, binder) => {
                    self.naming.enter(binder);
                    self.places.entry(variable.key).or_default().push(self.scope.len());
                    self.scope.push((variable, binder));
                }
                Task::Leave => {
                    if let Some((variable, binder)) = self.scope.pop() {
                        self.naming.leave(binder);
                        self.places.get_mut(&variable.key).and_then(Vec::pop);
                    }
                }
            }
        }
    }

    fn cell(&mut self, id: CellId, needs: Level, inherited: Marks) {
        let cell = self.excerpt.cell(id);
        let marks = inherited | cell.marks;
        if id == self.excerpt.focus {
            self.around_focus = self.scope.clone();
        }
        for tag in cell.shape.iter().flat_map(|shape| &shape.tag).chain(&cell.label) {
            self.next_tag = Some(with_label(self.next_tag.take(), tag.clone()));
        }
        let Some(shape) = &cell.shape else {
            return self.ellipsis(marks);
        };

        if shape.level < needs {
            self.word(Span { marks, ..Span::new("(", Role::Plain) }, None);
            self.tasks.push(Task::Word(Span { marks, ..Span::new(")", Role::Plain) }, None));
        }
        let first = self.tasks.len();
        self.schedule(shape, marks);
        self.tasks[first..].reverse();
    }

    /// Queues the shape's pieces in reading order.
    fn schedule(&mut self, shape: &'a Shape<CellId>, marks: Marks) {
        let remembered = self.to_remember.len();
        for piece in &shape.pieces {
            if let Piece::Binder(variable) = piece {
                let binder = self.declare(variable);
                self.to_remember.push((variable, binder));
            }
        }
        let binders = &self.to_remember[remembered..];
        let is_scoped = |piece: &Piece<CellId>| matches!(piece, Piece::Child { scoped: true, .. });
        let (opens, closes) =
            (shape.pieces.iter().position(is_scoped), shape.pieces.iter().rposition(is_scoped));
        let mut unnamed = binders.iter();
        for (at, piece) in shape.pieces.iter().enumerate() {
            if opens == Some(at) {
                self.tasks.extend(binders.iter().map(|&(variable, binder)| Task::Enter(variable, binder)));
            }
            self.tasks.push(match piece {
                Piece::Binder(_) if shape.nameless && self.notation.names == NameStyle::DeBruijn => continue,
                Piece::Binder(_) => {
                    Task::Word(Span { marks, ..Span::default() }, unnamed.next().map(|entry| entry.1))
                }
                Piece::Text(span) => Task::Word(Span { marks, ..span.clone() }, None),
                Piece::Use(variable, index) => Task::Use(variable, *index, shape.tint, marks),
                Piece::Free(name, role) => Task::Free(name, *role, marks),
                Piece::Child { node: Some(child), needs, .. } => Task::Cell(*child, *needs, marks),
                Piece::Child { node: None, .. } => {
                    Task::Word(Span { marks, ..Span::new("□", Role::Token) }, None)
                }
            });
            if closes == Some(at) {
                self.tasks.extend(binders.iter().map(|_| Task::Leave));
            }
        }
        if shape.nameless {
            self.nameless.extend(binders.iter().map(|&(_, binder)| binder));
        }
    }

    fn mention(&mut self, variable: &'a Variable, known_index: Option<u32>, role: Role, marks: Marks) {
        let place = self.places.get(&variable.key).and_then(|places| places.last().copied());
        let (binder, index) = match place {
            Some(place) => {
                let (_, binder) = self.scope[place];
                (binder, self.nameless.contains(&binder).then(|| (self.scope.len() - 1 - place) as u32))
            }
            None => (self.hidden_binder(variable), known_index),
        };
        match index.filter(|_| self.notation.names == NameStyle::DeBruijn) {
            Some(index) => self.word(Span { marks, ..Span::new(index.to_string(), role) }, None),
            None => {
                self.naming.mention(binder);
                self.word(Span { marks, role, ..Span::default() }, Some(binder));
            }
        }
    }

    fn hidden_binder(&mut self, variable: &'a Variable) -> Binder {
        if let Some(&binder) = self.hidden_by_key.get(&variable.key) {
            return binder;
        }
        let binder = self.declare(variable);
        self.hidden_by_key.insert(variable.key, binder);
        self.hidden.push((variable, binder));
        binder
    }

    fn declare(&mut self, variable: &Variable) -> Binder {
        let shown = self.shown.get(&(variable.key, variable.hint.clone()));
        self.naming.declare(shown.unwrap_or(&variable.hint).clone())
    }

    /// Adds `…`, unless the word before is one already.
    fn ellipsis(&mut self, marks: Marks) {
        let span = Span { marks, ..Span::new("…", Role::Faint) };
        match &self.words[..] {
            [.., (before, None), (gap, None)]
                if before.span == span && gap.span.text == " " && self.next_tag.is_none() =>
            {
                self.words.pop();
            }
            _ => self.word(span, None),
        }
    }

    fn word(&mut self, span: Span, binder: Option<Binder>) {
        self.words.push((Word { span, tag: self.next_tag.take() }, binder));
    }
}
