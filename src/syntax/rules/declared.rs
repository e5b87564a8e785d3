//! The metavariables, enumerations and modes that a rule file declares.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::entries::{Cursor, Word};
use super::file::Parameter;
use super::{Enumeration, MOST_ARGUMENTS, MOST_MODES, Mode, Sort};
use crate::syntax::calculus::NameSort;
use crate::syntax::text::{printable, quoted};
use crate::syntax::{Diagnostic, Source};

pub(super) const MOST_SORTS: usize = 100;

/// What the words in forms and rules mean.
#[derive(Default)]
pub(super) struct Declared {
    metavariables: FxHashMap<Rc<str>, Sort>,
    pub(super) constants: FxHashMap<Rc<str>, (Sort, u8)>,
    /// The sort of names that stand for terms, with its first metavariable.
    pub(super) variables: Option<(NameSort, Rc<str>)>,
    /// The first metavariable of each declaration.
    firsts: Vec<(Sort, Rc<str>)>,
    name_sorts: u8,
    pub(super) enumerations: Vec<Enumeration>,
    pub(super) modes: Vec<Mode>,
}

impl Declared {
    /// A declared metavariable may take digits, subscripts and primes: `F1`, `t'`.
    pub(super) fn sort_of(&self, word: &str) -> Option<Sort> {
        self.metavariables.get(word).or_else(|| self.metavariables.get(stem(word))).copied()
    }

    /// An initial rule in the file's own words, for hints.
    pub(super) fn example_of_start(&self) -> String {
        let term = self.first(Sort::Term).unwrap_or("t");
        let argument = |parameter: &Parameter| match parameter.sort {
            Sort::Term => Some(term),
            Sort::Context | Sort::Stack => Some("[]"),
            Sort::Enumeration(at) => Some(&*self.enumerations[usize::from(at)].values[0]),
            Sort::Name(_) => None,
        };
        let call = |mode: &Mode| {
            let arguments: Vec<&str> = mode.parameters.iter().map(argument).collect::<Option<_>>()?;
            Some(format!("`init: {term} -> {term} {}({})`", mode.name, arguments.join(", ")))
        };
        self.modes.iter().find_map(call).unwrap_or_else(|| {
            let context = self.first(Sort::Context);
            let (declaration, context) = (context.map_or("`contexts E`, ", |_| ""), context.unwrap_or("E"));
            format!("{declaration}`mode find({context})` and `init: {term} -> {term} find([])`")
        })
    }

    pub(super) fn first(&self, sort: Sort) -> Option<&str> {
        self.firsts.iter().find(|(other, _)| *other == sort).map(|(_, name)| &**name)
    }

    pub(super) fn undeclared(&self, source: &Source, word: Word) -> Diagnostic {
        Diagnostic::error(source, word.span, format!("{} is not declared", quoted(word.text)))
            .hint("list it after `terms`, `variables`, `names`, `contexts` or `stacks`, or in an `enum`")
    }
}

/// A word without the digits, subscripts and primes at its end.
pub(super) fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_numeric() || matches!(c, '\'' | '′' | '″' | '_'))
}

impl Declared {
    /// Takes in the declaration if it is one of metavariables.
    pub(super) fn sort(&mut self, keyword: Word, mut cursor: Cursor) -> Result<(), Diagnostic> {
        let sort = match keyword.text {
            "terms" => Sort::Term,
            "contexts" => Sort::Context,
            "stacks" => Sort::Stack,
            "enum" => Sort::Enumeration(self.enumerations.len() as u8),
            "names" | "variables" => Sort::Name(NameSort(self.name_sorts)),
            _ => return Ok(()),
        };
        self.name_sorts += u8::from(matches!(sort, Sort::Name(_)));
        if usize::from(self.name_sorts) + self.enumerations.len() > MOST_SORTS {
            return Err(cursor.error(keyword.span, format!("a file may have at most {MOST_SORTS} sorts")));
        }
        let first = self.new_word(&mut cursor, "a metavariable")?;
        self.metavariables.insert(first.clone(), sort);
        self.firsts.push((sort, first.clone()));
        if let ("variables", Sort::Name(names)) = (keyword.text, sort) {
            self.variables = Some((names, first));
        }
        let is_enumeration = keyword.text == "enum";
        while !(cursor.rest.is_empty() && !is_enumeration || is_enumeration && cursor.sign("=")) {
            cursor.sign(",");
            let expected = if is_enumeration { "`=` and the values" } else { "a metavariable" };
            let word = self.new_word(&mut cursor, expected)?;
            self.metavariables.insert(word, sort);
        }
        let mut values: Vec<Rc<str>> = Vec::new();
        while is_enumeration && (values.is_empty() || cursor.sign("|")) {
            if values.len() == MOST_SORTS {
                return Err(
                    cursor.error(keyword.span, format!("an enum may have at most {MOST_SORTS} values"))
                );
            }
            let value = self.new_word(&mut cursor, "a value")?;
            self.constants.insert(value.clone(), (sort, values.len() as u8));
            values.push(value);
        }
        self.enumerations.extend(is_enumeration.then_some(Enumeration { values }));
        cursor.end("`|` and another value")
    }

    fn new_word(&self, cursor: &mut Cursor, expected: &str) -> Result<Rc<str>, Diagnostic> {
        let word = cursor.name().ok_or_else(|| cursor.expected(expected))?;
        match self.metavariables.contains_key(word.text) || self.constants.contains_key(word.text) {
            true => Err(cursor.error(word.span, format!("{} is declared twice", quoted(word.text)))),
            false => Ok(word.text.into()),
        }
    }

    pub(super) fn mode(&mut self, mut cursor: Cursor) -> Result<(), Diagnostic> {
        let name = cursor.name().ok_or_else(|| cursor.expected("the name of the mode"))?;
        if self.modes.len() == MOST_MODES {
            return Err(cursor.error(name.span, format!("a file may have at most {MOST_MODES} modes")));
        }
        if self.modes.iter().any(|mode| *mode.name == *name.text) || self.sort_of(name.text).is_some() {
            return Err(cursor.error(name.span, format!("{} is declared twice", quoted(name.text))));
        }
        if !cursor.sign("(") {
            return Err(cursor.expected("`(` and the mode's arguments"));
        }
        let mut parameters: Vec<Parameter> = Vec::new();
        while !cursor.sign(")") {
            if !parameters.is_empty() && !cursor.sign(",") {
                return Err(cursor.expected("`,` or `)`"));
            }
            let word = cursor.name().ok_or_else(|| cursor.expected("a metavariable"))?;
            let sort = self.sort_of(word.text).ok_or_else(|| self.undeclared(cursor.source, word))?;
            if parameters.iter().any(|other| *other.name == *word.text) {
                return Err(
                    cursor.error(word.span, format!("two arguments are called {}", quoted(word.text)))
                );
            }
            if parameters.len() == MOST_ARGUMENTS {
                return Err(
                    cursor.error(word.span, format!("a mode may have at most {MOST_ARGUMENTS} arguments"))
                );
            }
            let role = cursor.string().map_or_else(String::new, |role| printable(role.text));
            parameters.push(Parameter { name: word.text.into(), sort, role });
        }
        self.modes.push(Mode {
            name: name.text.into(),
            description: cursor.entry.description.clone(),
            parameters,
        });
        cursor.end("the end of the line: each mode has its own")
    }
}
