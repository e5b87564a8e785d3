//! Reads a whole rule file. Its entries may stand in any order.

use super::declared::{Declared, MOST_SORTS};
use super::entries::{self, Cursor, Word};
use super::sets::{self, Heading};
use super::tokens::RuleReader;
use super::{
    Form, Judgement, ModeId, Origin, Outcome, Pattern, PlainRule, RuleFile, Sort, StrategyDeclaration,
    ZipperRule, ambiguity, built_in, forms, set_checks,
};
use crate::syntax::calculus::{Grammar, LambdaOperators, TermSort};
use crate::syntax::text::{printable, quoted, unknown};
use crate::syntax::words::is_name_char;
use crate::syntax::{Diagnostic, Source, Span};

const MOST_RULES: usize = 500;
const KEYWORDS: [&str; 19] = [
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
    "sort",
    "integers",
    "maps",
    "subset",
    "context",
    "start",
    "congruence",
];

/// An entry's first word, and the rest of it.
type Headed<'a> = (Word<'a>, Cursor<'a>);

pub(crate) fn read(source: &Source) -> Result<RuleFile, Diagnostic> {
    let entries = entries::split(source)?;
    let (mut declarations, mut rules): (Vec<Headed>, Vec<Headed>) = Default::default();
    for entry in &entries {
        let mut cursor = Cursor::new(source, entry);
        let word = cursor.title().ok_or_else(|| cursor.expected("a declaration, or the name of a rule"))?;
        if !KEYWORDS.contains(&word.text) && is_production(cursor.rest) {
            return Err(cursor.error(word.span, "a grammar starts with `subset` or `context`").hint(
                "write `subset v ::= …` for values and `context E ::= …` for contexts; each kind of term is a `form`",
            ));
        } else if matches!(word.text, "terms" | "contexts") && is_production(cursor.rest) {
            return Err(cursor
                .error(word.span, format!("{} only lists metavariables", quoted(word.text)))
                .hint(
                    "a grammar of contexts is `context E ::= …`; each kind of term is a `form` of its own",
                ));
        } else if cursor.sign(":") {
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
    let mut declared = Declared::new();
    all("sort").try_for_each(|(_, cursor)| declared.term_sort(cursor))?;
    for (keyword, cursor) in &declarations {
        declared.sort(*keyword, *cursor)?;
    }
    let maps = all("maps").map(|(_, mut cursor)| Ok((declared.map_sort(&mut cursor)?, cursor)));
    let maps: Vec<(TermSort, Cursor)> = maps.collect::<Result<_, Diagnostic>>()?;
    let headings = declarations.iter().filter(|(keyword, _)| matches!(keyword.text, "subset" | "context"));
    let headings = headings.map(|(keyword, cursor)| sets::heading(&mut declared, *keyword, *cursor));
    let headings: Vec<Heading> = headings.collect::<Result<_, _>>()?;
    let mut grammar = built_in::grammar(&declared, name.span);
    for (sort, cursor) in maps {
        built_in::maps(&mut grammar, &declared, sort, cursor)?;
    }
    let mut lookalikes: Vec<Word> = Vec::new();
    for (_, cursor) in all("form") {
        let own = forms::lookalikes(&declared, cursor);
        forms::declare(&mut grammar, &declared, cursor).map_err(|error| forms::blame(error, &own))?;
        lookalikes.extend(own);
    }
    let term = declared.first(Sort::Term).unwrap_or("t");
    all("form").next().ok_or_else(|| missing("forms of terms", &format!("`form \"{term}1 + {term}2\"`")))?;
    ambiguity::check(source, &grammar)?;
    for (_, cursor) in all("mode") {
        declared.mode(cursor)?;
    }
    let blamed = |error: Diagnostic| forms::blame(error, &lookalikes);
    let mut reader = RuleReader::new(&grammar, &declared);
    let sets = reader.sets(&headings).map_err(blamed)?;
    set_checks::check(source, &sets)?;
    let congruences = reader.congruences(all("congruence").map(|(_, cursor)| cursor))?;
    once("start")?;
    let loading = all("start").next().map(|(keyword, cursor)| reader.loading(keyword, cursor));
    let loading: Option<PlainRule> = loading.transpose().map_err(blamed)?;
    check_names(&rules)?;
    let is_plain =
        declared.modes.is_empty() && (!sets.is_empty() || rules.iter().any(|(name, _)| name.text != "init"));
    let mut whole: Option<TermSort> = loading.as_ref().map(|rule| rule.result.class.sort);
    let mut plain_rules: Vec<PlainRule> = Vec::new();
    let (start, rules) = if is_plain {
        for (name, cursor) in &rules {
            plain_rules.push(reader.plain_rule(*name, *cursor, whole).map_err(blamed)?);
            whole = whole.or(Some(plain_rules[0].left.class.sort));
        }
        let whole = whole.filter(|_| !plain_rules.is_empty());
        let whole = whole.ok_or_else(|| missing("rules", "`beta: E[(λx. t) v] => E[t{v/x}]`"))?;
        (search_from_root(&grammar, whole, name.span), Vec::new())
    } else {
        let (start, rules) = zipper_rules(&reader, &rules).map_err(blamed)?;
        (start.ok_or_else(|| missing("initial rule", &declared.example_of_start()))?, rules)
    };
    let whole = whole.unwrap_or(start.conclusion.term.class.sort);
    grammar.roots = loading.iter().map(|rule| rule.left.class.sort).chain([whole]).collect();
    let mut strategies: Vec<StrategyDeclaration> = Vec::new();
    for (_, cursor) in all("strategy") {
        strategies.push(strategy(cursor, &strategies)?);
    }
    let language =
        once("language")?.map(|mut cursor| sole(&mut cursor, Cursor::title, "a language")).transpose()?;
    let lambda = language.filter(|language| language.text == "lambda").map(|language| {
        LambdaOperators::of(&grammar).filter(|_| loading.is_none()).ok_or_else(|| {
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
        ending: printable(ending.transpose()?.map_or("normal form", |ending| ending.text)),
        grammar,
        enumerations: declared.enumerations,
        sets,
        plain_rules,
        loading,
        congruences,
        modes: declared.modes,
        start,
        rules,
        strategies,
    })
}

/// Some words, and then `::=`.
fn is_production(rest: &str) -> bool {
    rest.trim_start_matches(|c: char| is_name_char(c) || c.is_whitespace() || c == ',').starts_with("::=")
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

fn check_names(entries: &[Headed]) -> Result<(), Diagnostic> {
    for (at, (name, cursor)) in entries.iter().enumerate() {
        if at == MOST_RULES {
            return Err(cursor.error(name.span, format!("a file may have at most {MOST_RULES} rules")));
        }
        if let Some((earlier, _)) = entries[..at].iter().find(|(earlier, _)| earlier.text == name.text) {
            let message = format!("there are two rules called {}", quoted(name.text));
            return Err(cursor.error(name.span, message).related(earlier.span, "the first is here"));
        }
    }
    Ok(())
}

/// The initial rule of a file with plain rules, which starts in the first mode.
fn search_from_root(grammar: &Grammar, whole: TermSort, span: Span) -> ZipperRule {
    let term = Pattern::new(
        Form::Metavariable(grammar.sort(whole).letter.clone(), Sort::Term),
        Vec::new(),
        span,
        whole,
    );
    let conclusion = Judgement { term, mode: ModeId::default(), mode_span: span, arguments: Vec::new() };
    ZipperRule {
        name: "init".into(),
        span,
        description: "start a search at the root".to_owned(),
        outcome: Outcome::Premise(conclusion.clone()),
        conclusion,
        conditions: Vec::new(),
        origin: Origin::Written,
        other_modes: Vec::new(),
    }
}

fn zipper_rules(
    reader: &RuleReader,
    entries: &[Headed],
) -> Result<(Option<ZipperRule>, Vec<ZipperRule>), Diagnostic> {
    let (mut start, mut rules): (Option<ZipperRule>, Vec<ZipperRule>) = (None, Vec::new());
    for (name, cursor) in entries {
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
            ending = Some(printable(sole(&mut cursor, Cursor::string, "words in quotes")?.text));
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
