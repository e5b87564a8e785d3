//! The printer of every language. A language only says what the pieces of one node are.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::naming::{Binder, Naming};
use super::{Charset, ascii};

/// How much of a printed term must be ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrintStyle {
    Unicode,
    /// The notation is ASCII, and names stay as the user wrote them. JSON has this.
    AsciiSigns,
    Ascii,
}

impl PrintStyle {
    /// The character set of the notation.
    pub(crate) fn signs(self) -> Charset {
        if self == Self::Unicode { Charset::Unicode } else { Charset::Ascii }
    }
}

impl From<Charset> for PrintStyle {
    fn from(charset: Charset) -> Self {
        if charset == Charset::Unicode { Self::Unicode } else { Self::Ascii }
    }
}

/// What a language must tell the printer. `Node` is a subterm, with whatever its place needs.
pub(super) trait Printable<'a> {
    type Node;

    /// Hands `pieces` the parts of `node`, in reading order.
    fn describe(&mut self, node: Self::Node, pieces: &mut Pieces<'a, Self::Node>);

    /// Whether a respelt name would be read as a word of the notation.
    fn is_keyword(&self, _name: &str) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
enum Word<'a> {
    Text(&'a str),
    Integer(i64),
    Name(Binder),
}

enum Piece<'a, N> {
    Word(Word<'a>),
    Child(N),
    Mention(Binder),
    Index(u32),
    Enter(Binder),
    Leave(Binder),
    Bind(Binder),
    Unbind,
}

/// The pieces that are still to be printed, the next one last.
pub(super) struct Pieces<'a, N> {
    pending: Vec<Piece<'a, N>>,
    naming: Naming,
    free: FxHashMap<&'a str, Binder>,
}

impl<'a, N> Pieces<'a, N> {
    pub(super) fn text(&mut self, text: &'a str) {
        self.pending.push(Piece::Word(Word::Text(text)));
    }

    pub(super) fn integer(&mut self, value: i64) {
        self.pending.push(Piece::Word(Word::Integer(value)));
    }

    pub(super) fn child(&mut self, node: N) {
        self.pending.push(Piece::Child(node));
    }

    /// Puts round brackets around what `inside` adds, if they are needed.
    pub(super) fn bracketed(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.pending.extend(is_needed.then_some(Piece::Word(Word::Text("("))));
        inside(self);
        self.pending.extend(is_needed.then_some(Piece::Word(Word::Text(")"))));
    }

    /// A new binder, which keeps the name `hint` unless that would capture a variable.
    pub(super) fn declare(&mut self, hint: &Rc<str>) -> Binder {
        self.naming.declare(hint.clone())
    }

    /// A binder's name, where it is bound.
    pub(super) fn binder(&mut self, binder: Binder) {
        self.pending.push(Piece::Word(Word::Name(binder)));
    }

    /// A use of a binder.
    pub(super) fn mention(&mut self, binder: Binder) {
        self.pending.push(Piece::Mention(binder));
    }

    /// A use of a binder, by its de Bruijn index.
    pub(super) fn index(&mut self, index: u32) {
        self.pending.push(Piece::Index(index));
    }

    pub(super) fn free(&mut self, name: &'a Rc<str>) {
        let binder = *self.free.entry(name).or_insert_with(|| self.naming.declare_free(name.clone()));
        self.mention(binder);
    }

    /// Starts the stretch of text in which a binder's name is taken. It has only one such stretch.
    pub(super) fn enter(&mut self, binder: Binder) {
        self.pending.push(Piece::Enter(binder));
    }

    pub(super) fn leave(&mut self, binder: Binder) {
        self.pending.push(Piece::Leave(binder));
    }

    /// Makes a binder the one with index 0, until `unbind`.
    pub(super) fn bind(&mut self, binder: Binder) {
        self.pending.push(Piece::Bind(binder));
    }

    pub(super) fn unbind(&mut self) {
        self.pending.push(Piece::Unbind);
    }
}

/// The text of a term, which reads back as the same term.
pub(super) fn print<'a, L: Printable<'a>>(mut language: L, root: L::Node, style: PrintStyle) -> String {
    let mut pieces =
        Pieces { pending: vec![Piece::Child(root)], naming: Naming::default(), free: FxHashMap::default() };
    let (mut scope, mut words): (Vec<Binder>, Vec<Word>) = (Vec::new(), Vec::new());
    while let Some(piece) = pieces.pending.pop() {
        match piece {
            Piece::Word(word) => words.push(word),
            Piece::Child(node) => {
                let first = pieces.pending.len();
                language.describe(node, &mut pieces);
                pieces.pending[first..].reverse();
            }
            Piece::Mention(binder) => {
                pieces.naming.mention(binder);
                words.push(Word::Name(binder));
            }
            Piece::Index(index) => pieces.mention(scope[scope.len() - 1 - index as usize]),
            Piece::Enter(binder) => pieces.naming.enter(binder),
            Piece::Leave(binder) => pieces.naming.leave(binder),
            Piece::Bind(binder) => scope.push(binder),
            Piece::Unbind => _ = scope.pop(),
        }
    }
    if style == PrintStyle::Ascii {
        pieces.naming.respell_in_ascii(|name| language.is_keyword(name));
    }
    let (names, mut text) = (pieces.naming.finish(), String::new());
    for word in words {
        match word {
            Word::Text(sign) if style == PrintStyle::Ascii && !sign.is_ascii() => {
                text += &ascii::escaped(sign)
            }
            Word::Text(sign) => text += sign,
            Word::Integer(value) => text += &value.to_string(),
            Word::Name(binder) => text += names.of(binder),
        }
    }
    text
}
