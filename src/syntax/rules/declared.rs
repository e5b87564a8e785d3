//! The metavariables, enumerations and modes that a rule file declares.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::entries::{Cursor, Word};
use super::file::Parameter;
use super::{Class, Enumeration, MOST_ARGUMENTS, MOST_MODES, Mode, SetId, Sort};
use crate::syntax::calculus::{NameSort, SortName, TermSort};
use crate::syntax::text::{printable, quoted, unknown};
use crate::syntax::words::stem;
use crate::syntax::{Diagnostic, Source};

pub(super) const MOST_SORTS: usize = 100;
/// With the two that every file has.
const MOST_TERM_SORTS: usize = 32;

/// What the words in forms and rules mean.
#[derive(Default)]
pub(super) struct Declared {
    metavariables: FxHashMap<Rc<str>, (Sort, Class)>,
    pub(super) constants: FxHashMap<Rc<str>, (Sort, u8)>,
    /// By [`TermSort`].
    pub(super) term_sorts: Vec<SortName>,
    /// Each sort of names that stand for terms, with the sort of those terms.
    pub(super) variables: Vec<(NameSort, TermSort)>,
    pub(super) has_integers: bool,
    /// By [`SetId`], whether it is a context that takes names.
    pub(super) takes_names: Vec<bool>,
    /// The first metavariable of each declaration.
    firsts: Vec<(Sort, Rc<str>)>,
    name_sorts: u8,
    pub(super) enumerations: Vec<Enumeration>,
    pub(super) modes: Vec<Mode>,
}

impl Declared {
    pub(super) fn new() -> Self {
        let sort = |name: &str, letter: &str| SortName { name: name.into(), letter: letter.into() };
        Self { term_sorts: vec![sort("term", "t"), sort("integer", "n")], ..Self::default() }
    }

    /// A declared metavariable may take digits, subscripts and primes: `F1`, `t'`.
    fn find(&self, word: &str) -> Option<(Sort, Class)> {
        self.metavariables.get(word).or_else(|| self.metavariables.get(stem(word))).copied()
    }

    pub(super) fn sort_of(&self, word: &str) -> Option<Sort> {
        self.find(word).map(|(sort, _)| sort)
    }

    /// The sort of a subset or a context is not known here: it follows from the alternatives.
    pub(super) fn class_of(&self, word: &str) -> Class {
        self.find(word).map(|(_, class)| class).unwrap_or_default()
    }

    pub(super) fn name_letters(&self) -> Vec<(Rc<str>, NameSort)> {
        let names = self.metavariables.iter().filter_map(|(word, (sort, _))| match sort {
            Sort::Name(sort) => Some((word.clone(), *sort)),
            _ => None,
        });
        names.collect()
    }

    /// An initial rule in the file's own words, for hints.
    pub(super) fn example_of_start(&self) -> String {
        let term = self.first(Sort::Term).unwrap_or("t");
        let argument = |parameter: &Parameter| match parameter.sort {
            Sort::Term => Some(term),
            Sort::Context | Sort::Stack => Some("[]"),
            Sort::Enumeration(at) => Some(&*self.enumerations[usize::from(at)].values[0]),
            Sort::Name(_) | Sort::Place => None,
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
            .hint(match self.modes.is_empty() {
                true => "list it after `terms`, `variables`, `names` or `integers`, or give it a `subset` or a `context`",
                false => "list it after `terms`, `variables`, `names`, `contexts` or `stacks`, or in an `enum`",
            })
    }
}

impl Declared {
    /// `sort type A B`.
    pub(super) fn term_sort(&mut self, mut cursor: Cursor) -> Result<(), Diagnostic> {
        let name = cursor.name().ok_or_else(|| cursor.expected("the name of the sort"))?;
        if self.term_sorts.iter().any(|sort| *sort.name == *name.text) {
            return Err(cursor
                .error(name.span, format!("there is a sort called {} already", quoted(name.text)))
                .hint("`terms` and `integers` declare the metavariables of `term` and `integer`"));
        }
        self.add_term_sort(Some(name.text), &mut cursor, |cursor| cursor.rest.is_empty()).map(|_| ())
    }

    /// The start of `maps σ from l to t`. It leaves the cursor after `from`.
    pub(super) fn map_sort(&mut self, cursor: &mut Cursor) -> Result<TermSort, Diagnostic> {
        self.add_term_sort(None, cursor, |cursor| cursor.keyword("from"))
    }

    fn add_term_sort(
        &mut self,
        name: Option<&str>,
        cursor: &mut Cursor,
        ends: fn(&mut Cursor) -> bool,
    ) -> Result<TermSort, Diagnostic> {
        if self.term_sorts.len() == MOST_TERM_SORTS {
            let message = format!("a file may have at most {} further sorts and maps", MOST_TERM_SORTS - 2);
            return Err(cursor.error(cursor.span_of(cursor.rest), message));
        }
        let sort = TermSort(self.term_sorts.len() as u8);
        let expected =
            if name.is_some() { "a metavariable" } else { "a metavariable, and then `from l to t`" };
        let letter = self.words((Sort::Term, Class::of(sort)), cursor, expected, ends)?;
        self.term_sorts.push(SortName { name: name.map_or(letter.clone(), Rc::from), letter });
        Ok(sort)
    }

    /// The metavariables that a `subset` or a `context` starts with. Returns the first.
    pub(super) fn set(&mut self, sort: Sort, cursor: &mut Cursor) -> Result<Rc<str>, Diagnostic> {
        let class = Class { set: Some(SetId(self.takes_names.len() as u8)), ..Class::default() };
        let ends = |cursor: &mut Cursor| cursor.rest.starts_with([':', '=', '(', '⩴']);
        let first =
            self.words((sort, class), cursor, "a metavariable, or `::=` and the alternatives", ends)?;
        self.takes_names.push(sort == Sort::Context && cursor.rest.starts_with('('));
        Ok(first)
    }

    /// Declares one word or more, and returns the first.
    fn words(
        &mut self,
        meaning: (Sort, Class),
        cursor: &mut Cursor,
        expected: &str,
        ends: fn(&mut Cursor) -> bool,
    ) -> Result<Rc<str>, Diagnostic> {
        let first = self.new_word(cursor, "a metavariable")?;
        self.metavariables.insert(first.clone(), meaning);
        while !ends(cursor) {
            cursor.sign(",");
            let word = self.new_word(cursor, expected)?;
            self.metavariables.insert(word, meaning);
        }
        Ok(first)
    }

    /// Reads `: SORT`, if that follows.
    pub(super) fn given_sort(&self, cursor: &mut Cursor) -> Result<TermSort, Diagnostic> {
        if !cursor.sign(":") {
            return Ok(TermSort::TERM);
        }
        let name = cursor.name().ok_or_else(|| cursor.expected("the name of a sort"))?;
        // A sort of maps goes by its metavariable, and has no forms but its own.
        let named = self.term_sorts.iter().zip((0..).map(TermSort));
        let named =
            named.filter(|(it, sort)| *sort != TermSort::INTEGER && !Rc::ptr_eq(&it.name, &it.letter));
        let (names, sorts): (Vec<&str>, Vec<TermSort>) = named.map(|(it, sort)| (&*it.name, sort)).unzip();
        names.iter().position(|other| *other == name.text).map(|at| sorts[at]).ok_or_else(|| {
            let error = cursor.error(name.span, unknown("sort", name.text, &names));
            error.hint(format!("`sort {} A B` would declare it", printable(name.text)))
        })
    }

    /// Takes in the declaration if it is one of metavariables.
    pub(super) fn sort(&mut self, keyword: Word, mut cursor: Cursor) -> Result<(), Diagnostic> {
        let class = Class::of(if keyword.text == "integers" { TermSort::INTEGER } else { TermSort::TERM });
        self.has_integers |= keyword.text == "integers";
        let sort = match keyword.text {
            "terms" | "integers" => Sort::Term,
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
        let is_enumeration = keyword.text == "enum";
        let first = match keyword.text {
            "enum" => {
                self.words((sort, class), &mut cursor, "`=` and the values", |cursor| cursor.sign("="))?
            }
            "variables" => self.words((sort, class), &mut cursor, "a metavariable", |cursor| {
                cursor.rest.is_empty() || cursor.rest.starts_with(':')
            })?,
            _ => self.words((sort, class), &mut cursor, "a metavariable", |cursor| cursor.rest.is_empty())?,
        };
        if sort == Sort::Term && (class.sort == TermSort::INTEGER || self.first(sort).is_none()) {
            self.term_sorts[usize::from(class.sort.0)].letter = first.clone();
        }
        self.firsts.extend((class.sort == TermSort::TERM).then_some((sort, first)));
        if let ("variables", Sort::Name(names)) = (keyword.text, sort) {
            let terms = self.given_sort(&mut cursor)?;
            if self.variables.iter().any(|(_, other)| *other == terms) {
                return Err(cursor.error(keyword.span, "`variables` is declared twice"));
            }
            self.variables.push((names, terms));
            return cursor.end("the end of the line");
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
            true if cursor.rest.contains("::=") => Err(cursor
                .error(word.span, format!("{} is declared twice", quoted(word.text)))
                .hint("a grammar declares its own metavariables, so list them nowhere else")),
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
            let class = self.class_of(word.text);
            if class.set.is_some() {
                return Err(cursor
                    .error(
                        word.span,
                        format!("{} has a grammar, so it cannot declare an argument", quoted(word.text)),
                    )
                    .hint(
                        "use a metavariable from `terms` or `contexts` here; a rule may ask for a subset",
                    ));
            }
            let role = cursor.string().map_or_else(String::new, |role| printable(role.text));
            parameters.push(Parameter { name: word.text.into(), sort, class, role });
        }
        self.modes.push(Mode {
            name: name.text.into(),
            description: cursor.entry.description.clone(),
            parameters,
        });
        cursor.end("the end of the line: each mode has its own")
    }
}
