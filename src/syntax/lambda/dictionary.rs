//! The names that a file gives to terms: for naming a result, folding the screen and finding calls.

use std::convert::Infallible;
use std::rc::Rc;

use super::{Index, Layer, Node, NodeId, Subterm, Term};

const MOST_ALIASES: usize = 4;

pub(crate) struct Dictionary {
    /// In order of preference.
    pub(crate) definitions: Vec<Definition>,
    /// The encodings that the file works with. Only those are recognised on screen.
    pub(crate) encodings: Encodings,
}

#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) name: Rc<str>,
    pub(crate) term: Term,
    /// The file defines it or uses it.
    pub(crate) is_in_use: bool,
    /// If it is recursive: the forms that it takes before its body is reached, and which comes back at each call.
    pub(crate) recursion: Option<(Vec<Term>, usize)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Encodings {
    pub(crate) numerals: bool,
    pub(crate) booleans: bool,
    pub(crate) pairs: bool,
    pub(crate) lists: bool,
}

impl Definition {
    /// The term that is applied once for each call.
    pub(crate) fn called_form(&self) -> &Term {
        self.recursion.as_ref().map_or(&self.term, |(forms, recurring)| &forms[*recurring])
    }

    /// The term itself, and what it unfolds to if it is recursive.
    pub(crate) fn forms(&self) -> &[Term] {
        self.recursion.as_ref().map_or(std::slice::from_ref(&self.term), |(forms, _)| forms)
    }

    /// How many arguments a call takes. A definition that is no λ takes all that it is given.
    pub(crate) fn arity(&self) -> usize {
        let lambdas = |term: Subterm| std::iter::successors(term.body(), |body| body.body()).count();
        match (&self.recursion, self.term.whole().layer()) {
            (Some(_), Layer::App(_, functional)) => lambdas(functional) - 1,
            (_, Layer::Lam(..)) => lambdas(self.term.whole()),
            _ => usize::MAX,
        }
    }
}

impl Dictionary {
    pub(crate) fn find(&self, name: &str) -> Option<&Definition> {
        self.definitions.iter().find(|definition| *definition.name == *name)
    }

    pub(crate) fn in_use(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().filter(|definition| definition.is_in_use)
    }

    /// The definition in use that `part` is, or is an unfolding of.
    pub(crate) fn with_form(&self, part: Subterm) -> Option<&Definition> {
        self.in_use().find(|definition| definition.forms().iter().any(|form| part.is_same_as(form.whole())))
    }

    /// The definition in use that `part` is a copy of, down to the names of its first binders.
    pub(crate) fn name_of(&self, part: Subterm) -> Option<Rc<str>> {
        // Without the names, `0` would pass for `false`, and `true` for `K`.
        fn binder(part: Subterm<'_>) -> Option<&Rc<str>> {
            if let Layer::Lam(name, _) = part.layer() { Some(part.text(name)) } else { None }
        }
        let is_copy = |term: Subterm| binder(part) == binder(term) && part.is_same_as(term);
        part.child(0)?;
        self.in_use()
            .find(|definition| is_copy(definition.term.whole()))
            .map(|definition| definition.name.clone())
    }

    /// `term` with each copy of a definition that is in use replaced by a free variable of that name.
    /// Those on the way to `open_redex`, and its function, stay written out.
    pub(crate) fn with_names(&self, term: &Term, open_redex: Option<&[u8]>) -> Term {
        let open: Vec<u8> = [open_redex.unwrap_or_default(), &[0]].concat();
        // A part comes with the length of its path, as long as that is a start of `open`.
        let root = (term.whole(), open_redex.map(|_| 0_usize));
        let Ok(folded) =
            Term::build(term.symbols().clone(), root, |(part, along): (Subterm, Option<usize>), _| {
                let name = along.is_none().then(|| term.symbols().find(&self.name_of(part)?)).flatten();
                let onward = |which: u8| along.filter(|&at| open.get(at) == Some(&which)).map(|at| at + 1);
                Ok::<_, Infallible>(match name.map_or(part.layer(), Layer::Free) {
                    Layer::Var(index, name) => Layer::Var(index, name),
                    Layer::Free(name) => Layer::Free(name),
                    Layer::Lam(name, body) => Layer::Lam(name, (body, onward(0))),
                    Layer::App(function, argument) => {
                        Layer::App((function, onward(0)), (argument, onward(1)))
                    }
                })
            });
        folded
    }

    /// The definitions in use whose names are wanted.
    pub(crate) fn only(&self, is_wanted: impl Fn(&str) -> bool) -> Self {
        let definitions = self.in_use().filter(|definition| is_wanted(&definition.name)).cloned().collect();
        Self { definitions, ..*self }
    }

    /// Other ways to write `term`: `\a b. b` is both `0` and `false`.
    pub(crate) fn aliases(&self, term: &Term) -> Vec<String> {
        let redefined = |name: &String| self.find(name).is_some_and(|definition| definition.term != *term);
        let mut aliases: Vec<String> = encodings(term);
        aliases.retain(|name| !redefined(name));
        for Definition { name, term: meaning, .. } in &self.definitions {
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
