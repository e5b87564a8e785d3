//! Reads a whole rule file. Its entries may stand in any order.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::entries::{self, Cursor, Word};
use super::file::Parameter;
use super::rule::RuleReader;
use super::{
    Enumeration, MOST_ARGUMENTS, MOST_MODES, Mode, RuleFile, Sort, StrategyDeclaration, ZipperRule,
    ambiguity, forms,
};
use crate::syntax::calculus::{Grammar, LambdaOperators, NameSort};
use crate::syntax::text::{harmless, quoted, unknown};
use crate::syntax::{Diagnostic, Source, Span};

const MOST_RULES: usize = 500;
const MOST_SORTS: usize = 100;
const KEYWORDS: [&str; 12] = [
    "calculus",
    "language",
    "ending",
    "terms",
    "variables",
    "names",
    "contexts",
    "stacks",
    "enum",
    "form",
    "mode",
    "strategy",
];

/// An entry's first word, and the rest of it.
type Headed<'a> = (Word<'a>, Cursor<'a>);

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
    enumerations: Vec<Enumeration>,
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

    fn first(&self, sort: Sort) -> Option<&str> {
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

pub(crate) fn read(source: &Source) -> Result<RuleFile, Diagnostic> {
    let entries = entries::split(source)?;
    let (mut declarations, mut rules): (Vec<Headed>, Vec<Headed>) = Default::default();
    for entry in &entries {
        let mut cursor = Cursor::new(source, entry);
        let word = cursor.title().ok_or_else(|| cursor.expected("a declaration, or the name of a rule"))?;
        if cursor.sign(":") {
            rules.push((word, cursor));
        } else if KEYWORDS.contains(&word.text) {
            declarations.push((word, cursor));
        } else {
            return Err(cursor
                .error(word.span, unknown("declaration", word.text, &KEYWORDS))
                .hint("a rule starts with its name and a colon; indent a line to continue the one before"));
        }
    }
    let all =
        |keyword: &'static str| declarations.iter().filter(move |(word, _)| word.text == keyword).copied();
    let once = |keyword: &'static str| match all(keyword).nth(1) {
        Some((word, cursor)) => Err(cursor.error(word.span, format!("`{keyword}` is declared twice"))),
        None => Ok(all(keyword).next().map(|(_, cursor)| cursor)),
    };
    let missing = |what: &str, example: &str| {
        Diagnostic::error(
            source,
            source.span_of(source.text().trim_end()).after(),
            format!("this rule file has no {what}"),
        )
        .hint(format!("add, for example, {example}"))
    };

    let mut heading = once("calculus")?.ok_or_else(|| missing("name", "`calculus lambda`"))?;
    let name = sole(&mut heading, Cursor::title, "the name of the calculus")?;
    once("variables")?;
    let mut declared = Declared::default();
    for (keyword, cursor) in &declarations {
        declared.sort(*keyword, *cursor)?;
    }
    let mut grammar = Grammar::new();
    let mut places: Vec<Span> =
        forms::variable(&mut grammar, &declared).map(|()| name.span).into_iter().collect();
    let mut lookalikes: Vec<Word> = Vec::new();
    for (_, cursor) in all("form") {
        let own = forms::lookalikes(&declared, cursor);
        let place = forms::declare(&mut grammar, &declared, cursor);
        places.push(place.map_err(|error| forms::blame(error, &own))?);
        lookalikes.extend(own);
    }
    let term = declared.first(Sort::Term).unwrap_or("t");
    all("form").next().ok_or_else(|| missing("forms of terms", &format!("`form \"{term}1 + {term}2\"`")))?;
    ambiguity::check(source, &grammar, &places)?;
    for (_, cursor) in all("mode") {
        declared.mode(cursor)?;
    }
    let (start, rules) = read_rules(&RuleReader::new(&grammar, &declared), &rules)
        .map_err(|error| forms::blame(error, &lookalikes))?;
    let start = start.ok_or_else(|| missing("initial rule", &declared.example_of_start()))?;
    let mut strategies: Vec<StrategyDeclaration> = Vec::new();
    for (_, cursor) in all("strategy") {
        strategies.push(strategy(cursor, &strategies)?);
    }
    let language =
        once("language")?.map(|mut cursor| sole(&mut cursor, Cursor::title, "a language")).transpose()?;
    let lambda = language.filter(|language| language.text == "lambda").map(|language| {
        LambdaOperators::of(&grammar).ok_or_else(|| {
            Diagnostic::error(source, language.span, "the terms of this calculus are not λ-terms")
                .hint("`language lambda` needs `variables` and just two forms: an abstraction, with `binds`, and an application")
        })
    });
    let ending = once("ending")?.map(|mut cursor| sole(&mut cursor, Cursor::string, "words in quotes"));
    Ok(RuleFile {
        source: source.clone(),
        name: name.text.to_owned(),
        summary: heading.entry.description.clone(),
        language: language.unwrap_or(name).text.to_owned(),
        lambda: lambda.transpose()?,
        ending: harmless(ending.transpose()?.map_or("normal form", |ending| ending.text)),
        grammar,
        enumerations: declared.enumerations,
        modes: declared.modes,
        start,
        rules,
        strategies,
    })
}

/// The one thing that follows a keyword.
fn sole<'a>(
    cursor: &mut Cursor<'a>,
    read: fn(&mut Cursor<'a>) -> Option<Word<'a>>,
    what: &str,
) -> Result<Word<'a>, Diagnostic> {
    let word = read(cursor).ok_or_else(|| cursor.expected(what))?;
    cursor.end("the end of the line").map(|()| word)
}

fn read_rules(
    reader: &RuleReader,
    entries: &[Headed],
) -> Result<(Option<ZipperRule>, Vec<ZipperRule>), Diagnostic> {
    let (mut start, mut rules): (Option<ZipperRule>, Vec<ZipperRule>) = (None, Vec::new());
    for (at, (name, cursor)) in entries.iter().enumerate() {
        if at == MOST_RULES {
            return Err(cursor.error(name.span, format!("a file may have at most {MOST_RULES} rules")));
        }
        if let Some((earlier, _)) = entries[..at].iter().find(|(earlier, _)| earlier.text == name.text) {
            let message = format!("there are two rules called {}", quoted(name.text));
            return Err(cursor.error(name.span, message).related(earlier.span, "the first is here"));
        }
        match name.text {
            "init" => start = Some(reader.rule(*name, *cursor, true)?),
            _ => rules.push(reader.rule(*name, *cursor, false)?),
        }
    }
    Ok((start, rules))
}

fn strategy(mut cursor: Cursor, earlier: &[StrategyDeclaration]) -> Result<StrategyDeclaration, Diagnostic> {
    let name = cursor.title().ok_or_else(|| cursor.expected("the name of the strategy"))?;
    if earlier.len() == MOST_SORTS {
        return Err(cursor.error(name.span, format!("a file may have at most {MOST_SORTS} strategies")));
    }
    if earlier.iter().any(|other| other.name == name.text) {
        return Err(cursor.error(name.span, format!("there are two strategies called {}", quoted(name.text))));
    }
    if !cursor.sign("=") {
        return Err(cursor.expected("`=` and the rules that it allows, best first"));
    }
    let (mut rules, mut ending): (Vec<Span>, Option<String>) = (Vec::new(), None);
    while ending.is_none() && (rules.is_empty() || !cursor.rest.is_empty()) {
        if cursor.keyword("ending") {
            ending = Some(harmless(sole(&mut cursor, Cursor::string, "words in quotes")?.text));
        } else {
            rules.push(cursor.title().ok_or_else(|| cursor.expected("the name of a rule"))?.span);
            cursor.sign(",");
        }
    }
    Ok(StrategyDeclaration {
        name: name.text.to_owned(),
        summary: cursor.entry.description.clone(),
        rules,
        ending,
    })
}

impl Declared {
    /// Takes in the declaration if it is one of metavariables.
    fn sort(&mut self, keyword: Word, mut cursor: Cursor) -> Result<(), Diagnostic> {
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

    fn mode(&mut self, mut cursor: Cursor) -> Result<(), Diagnostic> {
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
            let role = cursor.string().map_or_else(String::new, |role| harmless(role.text));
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
