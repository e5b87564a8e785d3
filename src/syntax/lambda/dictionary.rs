//! Recognises a result as a numeral, a boolean or a defined name.

use std::rc::Rc;

use super::{Index, Node, NodeId, Term};

const MOST_ALIASES: usize = 4;

pub(crate) struct Dictionary {
    /// In order of preference.
    definitions: Vec<(Rc<str>, Term)>,
}

impl Dictionary {
    pub(super) fn new(definitions: Vec<(Rc<str>, Term)>) -> Self {
        Self { definitions }
    }

    /// Other ways to write `term`: `\a b. b` is both `0` and `false`.
    pub(crate) fn aliases(&self, term: &Term) -> Vec<String> {
        let redefined = |name: &String| {
            self.definitions.iter().any(|(defined, meaning)| **defined == **name && meaning != term)
        };
        let mut aliases: Vec<String> = encodings(term);
        aliases.retain(|name| !redefined(name));
        for (name, meaning) in &self.definitions {
            if aliases.len() < MOST_ALIASES
                && !aliases.iter().any(|alias| **alias == **name)
                && meaning == term
            {
                aliases.push(name.to_string());
            }
        }
        aliases
    }
}

fn encodings(term: &Term) -> Vec<String> {
    let under_lambda = |id: NodeId| if let Node::Lam(_, body) = term.node(id) { Some(body) } else { None };
    let Some(mut body) = under_lambda(term.root()).and_then(under_lambda) else { return Vec::new() };
    let mut count: u64 = 0;
    loop {
        match term.node(body) {
            Node::Var(Index(0), _) if count == 0 => return vec!["0".to_owned(), "false".to_owned()],
            Node::Var(Index(1), _) if count == 0 => return vec!["true".to_owned()],
            Node::Var(Index(0), _) => return vec![count.to_string()],
            Node::App(function, rest) if matches!(term.node(function), Node::Var(Index(1), _)) => {
                (body, count) = (rest, count + 1);
            }
            _ => return Vec::new(),
        }
    }
}
