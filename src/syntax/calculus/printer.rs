//! Prints a term in its calculus's notation, so that it reads back as the same term.

use rustc_hash::FxHashMap;

use super::{Grammar, MOST_PARTS, Name, Node, Piece, Slot, TermId};
use crate::syntax::{Binder, Charset, Naming, Symbol, Symbols};

#[derive(Clone, Copy)]
enum Word<'a> {
    Text(&'a str),
    Name(Binder),
}

enum Task<'a> {
    Print(TermId, u8),
    Write(Word<'a>),
    Mention(Name),
    /// The stretch of text in which a binder's name is taken.
    Enter(Binder),
    Leave(Binder),
    /// The subterm in which it has an index.
    Bind(Binder),
    Unbind,
}

pub(crate) fn print(
    grammar: &Grammar,
    mut read: impl FnMut(TermId) -> Node,
    symbols: &Symbols,
    root: TermId,
    charset: Charset,
) -> String {
    let mut naming = Naming::default();
    let mut free: FxHashMap<Symbol, Binder> = FxHashMap::default();
    let mut scope: Vec<Binder> = Vec::new();
    let mut words: Vec<Word> = Vec::new();
    let mut tasks: Vec<Task> = vec![Task::Print(root, 0)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Write(word) => words.push(word),
            Task::Enter(binder) => naming.enter(binder),
            Task::Leave(binder) => naming.leave(binder),
            Task::Bind(binder) => scope.push(binder),
            Task::Unbind => drop(scope.pop()),
            Task::Mention(name) => {
                let binder = match name {
                    Name::Index(index) => scope[scope.len() - 1 - index as usize],
                    Name::Free(symbol) => *free
                        .entry(symbol)
                        .or_insert_with(|| naming.declare_free(symbols.text(symbol).clone())),
                };
                naming.mention(binder);
                words.push(Word::Name(binder));
            }
            Task::Print(term, needs) => {
                let node = read(term);
                let operator = grammar.operator(node.operator);
                if operator.level < needs {
                    words.push(Word::Text("("));
                    tasks.push(Task::Write(Word::Text(")")));
                }
                let binders: [Option<Binder>; MOST_PARTS] = std::array::from_fn(|at| {
                    matches!(operator.slots.get(at), Some(Slot::Binder(_)))
                        .then(|| naming.declare(symbols.text(node.parts[at].hint()).clone()))
                });
                let first = tasks.len();
                for piece in operator.pieces(charset) {
                    let at = match piece {
                        Piece::Slot(at) => *at,
                        Piece::Text(text) => {
                            tasks.push(Task::Write(Word::Text(text)));
                            continue;
                        }
                    };
                    match operator.slots[at] {
                        Slot::Name(_) => tasks.push(Task::Mention(node.parts[at].name())),
                        Slot::Binder(_) => tasks.extend(binders[at].map(Word::Name).map(Task::Write)),
                        Slot::Term { binders: over, needs } => {
                            let bound = || over.slots().filter_map(|slot| binders[slot]);
                            let bodies = || operator.subterms().filter(|(_, others)| *others == over);
                            if bodies().all(|(other, _)| other >= at) {
                                tasks.extend(bound().map(Task::Enter));
                            }
                            tasks.extend(bound().map(Task::Bind));
                            tasks.push(Task::Print(node.parts[at].term(), needs));
                            tasks.extend(bound().map(|_| Task::Unbind));
                            if bodies().all(|(other, _)| other <= at) {
                                tasks.extend(bound().map(Task::Leave));
                            }
                        }
                    }
                }
                tasks[first..].reverse();
            }
        }
    }
    let names = naming.finish();
    let mut printed = String::new();
    for word in words {
        printed.push_str(match word {
            Word::Text(text) => text,
            Word::Name(binder) => names.of(binder),
        });
    }
    printed
}
