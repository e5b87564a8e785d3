//! Prints a term so that it reads back as the same term.

use rustc_hash::FxHashMap;

use super::{BinderId, Node, NodeId, Notation, Piece, Term};
use crate::syntax::{Binder, Charset, Naming};

#[derive(Clone, Copy)]
enum Word {
    Text(&'static str),
    Integer(i64),
    Name(Binder),
}

enum Task {
    Print(NodeId, u8),
    Write(Word),
    Enter(BinderId, Binder),
    Leave(Binder),
}

impl Term {
    pub(crate) fn print(&self, charset: Charset) -> String {
        let mut naming = Naming::default();
        let mut scope: FxHashMap<BinderId, Binder> = FxHashMap::default();
        let mut words: Vec<Word> = Vec::new();
        let mut tasks: Vec<Task> = vec![Task::Print(self.root, 0)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(word) => words.push(word),
                Task::Enter(id, binder) => {
                    scope.insert(id, binder);
                    naming.enter(binder);
                }
                Task::Leave(binder) => naming.leave(binder),
                Task::Print(id, needs) => match self.nodes.get(id) {
                    Node::Use(id) => {
                        naming.mention(scope[&id]);
                        words.push(Word::Name(scope[&id]));
                    }
                    node => {
                        let first = tasks.len();
                        self.schedule(node, needs, charset, &mut naming, &mut tasks);
                        tasks[first..].reverse();
                    }
                },
            }
        }
        let names = naming.finish();
        let mut text = String::new();
        for word in words {
            match word {
                Word::Text(word) => text.push_str(word),
                Word::Integer(value) => text.push_str(&value.to_string()),
                Word::Name(binder) => text.push_str(names.of(binder)),
            }
        }
        text
    }

    /// Queues the pieces of an integer or a form, in reading order.
    fn schedule(&self, node: Node, needs: u8, charset: Charset, naming: &mut Naming, tasks: &mut Vec<Task>) {
        let text = |text: &'static str| Task::Write(Word::Text(text));
        let is_bracketed = match node {
            Node::Integer(value) => Notation::level_of_integer(value) < needs,
            Node::Form(form, ..) => form.notation().level < needs,
            Node::Use(_) => false,
        };
        tasks.extend(is_bracketed.then(|| text("(")));
        if let Node::Integer(value) = node {
            tasks.push(Task::Write(Word::Integer(value)));
        } else if let Node::Form(form, id, parts) = node {
            let bound = id.map(|id| (id, naming.declare(self.symbols.text(self.nodes.name(id)).clone())));
            let mut parts = parts.into_iter();
            for piece in form.notation().pieces {
                match *piece {
                    Piece::Sign(_, ascii) if charset == Charset::Ascii => tasks.push(text(ascii)),
                    Piece::Keyword(word) | Piece::Text(word) | Piece::Sign(word, _) => tasks.push(text(word)),
                    Piece::Binder => tasks.extend(bound.map(|(_, binder)| Task::Write(Word::Name(binder)))),
                    Piece::Part(needs) => tasks.extend(parts.next().map(|part| Task::Print(part, needs))),
                    Piece::Body => {
                        tasks.extend(bound.map(|(id, binder)| Task::Enter(id, binder)));
                        tasks.extend(parts.next().map(|part| Task::Print(part, 0)));
                        tasks.extend(bound.map(|(_, binder)| Task::Leave(binder)));
                    }
                }
            }
        }
        tasks.extend(is_bracketed.then(|| text(")")));
    }
}
