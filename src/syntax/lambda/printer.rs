//! Prints a term so that it reads back as the same term.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Node, NodeId, Term};
use crate::syntax::{Binder, Charset, Naming, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    Function,
    Argument,
}

#[derive(Clone, Copy)]
enum Mark {
    Open,
    Close,
    Space,
    Lambda,
    Dot,
    OpenSubstitution,
    Arrow,
    CloseSubstitution,
}

#[derive(Clone, Copy)]
enum Token {
    Mark(Mark),
    Name(Binder),
}

enum Task {
    Print(NodeId, Place),
    Emit(Token),
    Leave,
}

impl Term {
    pub(crate) fn print(&self, charset: Charset) -> String {
        let mut walk = Walk {
            term: self,
            naming: Naming::default(),
            free: FxHashMap::default(),
            scope: Vec::new(),
            tasks: vec![Task::Print(self.root(), Place::Anywhere)],
            tokens: Vec::new(),
        };
        walk.run();
        let names = walk.naming.finish();
        let spell = |token: &Token| match *token {
            Token::Mark(mark) => mark.spelling(charset),
            Token::Name(binder) => names.of(binder),
        };
        walk.tokens.iter().map(spell).collect()
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.print(Charset::Unicode))
    }
}

impl Mark {
    fn spelling(self, charset: Charset) -> &'static str {
        match (self, charset) {
            (Mark::Open, _) => "(",
            (Mark::Close, _) => ")",
            (Mark::Space, _) => " ",
            (Mark::Lambda, Charset::Unicode) => "λ",
            (Mark::Lambda, Charset::Ascii) => "\\",
            (Mark::Dot, _) => ". ",
            (Mark::OpenSubstitution, _) => "[",
            (Mark::Arrow, Charset::Unicode) => "←",
            (Mark::Arrow, Charset::Ascii) => " <- ",
            (Mark::CloseSubstitution, _) => "]",
        }
    }
}

struct Walk<'a> {
    term: &'a Term,
    naming: Naming,
    free: FxHashMap<Symbol, Binder>,
    scope: Vec<Binder>,
    tasks: Vec<Task>,
    tokens: Vec<Token>,
}

impl Walk<'_> {
    fn run(&mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Print(id, place) => self.print(id, place),
                Task::Emit(token) => self.tokens.push(token),
                Task::Leave => {
                    if let Some(binder) = self.scope.pop() {
                        self.naming.leave(binder);
                    }
                }
            }
        }
    }

    fn print(&mut self, id: NodeId, place: Place) {
        let later = |mark: Mark| Task::Emit(Token::Mark(mark));
        match self.term.node(id) {
            Node::Var(index, _) => self.mention(self.scope[self.scope.len() - 1 - index.0 as usize]),
            Node::Free(name) => {
                let declare = || self.naming.declare_free(self.term.symbols().text(name).clone());
                let variable = *self.free.entry(name).or_insert_with(declare);
                self.mention(variable);
            }
            Node::Lam(..) => {
                self.bracket_if(place > Place::Anywhere);
                let (mut body, mut separator) = (id, Mark::Lambda);
                while let Node::Lam(hint, inner) = self.term.node(body) {
                    let binder = self.enter(hint);
                    self.tokens.extend([Token::Mark(separator), Token::Name(binder)]);
                    self.tasks.push(Task::Leave);
                    (body, separator) = (inner, Mark::Space);
                }
                self.tasks.extend([Task::Print(body, Place::Anywhere), later(Mark::Dot)]);
            }
            Node::App(function, argument) => {
                self.bracket_if(place > Place::Function);
                self.tasks.extend([
                    Task::Print(argument, Place::Argument),
                    later(Mark::Space),
                    Task::Print(function, Place::Function),
                ]);
            }
            Node::Sub { body, name, argument } => {
                let binder = self.enter(name);
                self.tasks.extend([
                    later(Mark::CloseSubstitution),
                    Task::Print(argument, Place::Anywhere),
                    later(Mark::Arrow),
                    Task::Emit(Token::Name(binder)),
                    later(Mark::OpenSubstitution),
                    Task::Leave,
                    Task::Print(body, Place::Argument),
                ]);
            }
        }
    }

    fn bracket_if(&mut self, needed: bool) {
        if needed {
            self.tokens.push(Token::Mark(Mark::Open));
            self.tasks.push(Task::Emit(Token::Mark(Mark::Close)));
        }
    }

    fn enter(&mut self, hint: Symbol) -> Binder {
        let binder = self.naming.declare(self.term.symbols().text(hint).clone());
        self.naming.enter(binder);
        self.scope.push(binder);
        binder
    }

    fn mention(&mut self, binder: Binder) {
        self.naming.mention(binder);
        self.tokens.push(Token::Name(binder));
    }
}
