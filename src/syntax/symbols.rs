//! Names as small copyable ids.

use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(u32);

impl Symbol {
    /// Symbols are numbered densely from 0, so they can index a table or be packed into a cell.
    pub(crate) fn number(self) -> u32 {
        self.0
    }

    pub(crate) fn from_number(number: u32) -> Self {
        Self(number)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    texts: Vec<Rc<str>>,
    ids: FxHashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        if let Some(symbol) = self.find(text) {
            return symbol;
        }
        let symbol = Symbol(self.texts.len() as u32);
        let text: Rc<str> = text.into();
        self.texts.push(text.clone());
        self.ids.insert(text, symbol);
        symbol
    }

    /// Another symbol with the same text. `find` goes on giving the first.
    pub(crate) fn namesake(&mut self, symbol: Symbol) -> Symbol {
        self.texts.push(self.text(symbol).clone());
        Symbol(self.texts.len() as u32 - 1)
    }

    pub(crate) fn find(&self, text: &str) -> Option<Symbol> {
        self.ids.get(text).copied()
    }

    pub(crate) fn text(&self, symbol: Symbol) -> &Rc<str> {
        &self.texts[symbol.0 as usize]
    }
}
