//! A matcher for plain rules that follows their definition word for word: named terms, and every split of a term.

use std::collections::BTreeMap;

/// Every binder has a number of its own, and free names are those below `FIRST_BOUND`.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Variable(u32),
    Lambda(u32, Box<Term>),
    /// One of the [`FORMS`].
    Form(usize, Vec<Term>),
    Hole,
}

pub(super) const FIRST_BOUND: u32 = 2;
/// Each with its number of subterms.
pub(super) const FORMS: [(&str, usize); 4] = [("o", 0), ("<@>", 1), ("(@ @)", 2), ("(@ + @)", 2)];

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    /// A metavariable: `v…` is in the subset, and `t…` is any term.
    Any(String),
    Variable(String),
    Lambda(String, Box<Pattern>),
    Form(usize, Vec<Pattern>),
    Plug(String, Box<Pattern>),
    /// A context on its own, in a grammar.
    Bare(String),
    Hole,
    Substitute(Box<Pattern>, Box<Pattern>, String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Grammar {
    /// By the first letter of a metavariable.
    pub(super) sets: BTreeMap<char, Vec<Pattern>>,
}

/// The value of a name's metavariable is that variable. The key `□` is for what an alternative has in its hole.
type Values = BTreeMap<String, Term>;

pub(super) fn fill(form: usize, parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().fold(FORMS[form].0.to_owned(), |text, part| text.replacen('@', &part, 1))
}

impl Term {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Variable(name) => format!("x{name}"),
            Self::Lambda(name, body) => format!("(λx{name}. {})", body.text()),
            Self::Form(form, parts) => fill(*form, parts.iter().map(Self::text)),
            Self::Hole => "_".to_owned(),
        }
    }

    fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Self::Lambda(name, body) => Self::Lambda(*name, Box::new(change(body))),
            Self::Form(form, parts) => Self::Form(*form, parts.iter().map(change).collect()),
            leaf => leaf.clone(),
        }
    }

    fn plug(&self, filling: &Term) -> Term {
        if *self == Self::Hole { filling.clone() } else { self.map(|part| part.plug(filling)) }
    }

    /// Renames each binder that it passes to `next`, and counts that up.
    fn substitute(&self, name: u32, value: &Term, next: &mut u32) -> Term {
        match self {
            Self::Variable(own) if *own == name => value.clone(),
            Self::Lambda(own, body) => {
                *next += 1;
                let (fresh, renamed) = (*next, body.substitute(*own, &Self::Variable(*next), next));
                Self::Lambda(fresh, Box::new(renamed.substitute(name, value, next)))
            }
            _ => self.map(|part| part.substitute(name, value, next)),
        }
    }

    pub(super) fn free_names(&self) -> Vec<u32> {
        match self {
            Self::Variable(name) => vec![*name],
            Self::Lambda(own, body) => body.free_names().into_iter().filter(|name| name != own).collect(),
            Self::Form(_, parts) => parts.iter().flat_map(Self::free_names).collect(),
            Self::Hole => Vec::new(),
        }
    }

    fn is_alike(&self, other: &Term) -> bool {
        let standard = |term: &Term| term.substitute(u32::MAX, &Self::Hole, &mut 1_000_000);
        standard(self) == standard(other)
    }
}

impl Pattern {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Any(name) | Self::Variable(name) | Self::Bare(name) => name.clone(),
            Self::Lambda(name, body) => format!("(λ{name}. {})", body.text()),
            Self::Form(form, parts) => fill(*form, parts.iter().map(Self::text)),
            Self::Plug(name, filling) => format!("{name}[{}]", filling.text()),
            Self::Hole => "_".to_owned(),
            Self::Substitute(body, value, name) => format!("{}{{{}/{name}}}", body.text(), value.text()),
        }
    }

    pub(super) fn build(&self, values: &Values, next: &mut u32) -> Term {
        let name =
            |name: &String| if let Some(Term::Variable(number)) = values.get(name) { *number } else { 999 };
        match self {
            Self::Any(name) | Self::Bare(name) => values[name].clone(),
            Self::Variable(variable) => Term::Variable(name(variable)),
            Self::Lambda(binder, body) => Term::Lambda(name(binder), Box::new(body.build(values, next))),
            Self::Form(form, parts) => {
                Term::Form(*form, parts.iter().map(|part| part.build(values, next)).collect())
            }
            Self::Plug(context, filling) => values[context].plug(&filling.build(values, next)),
            Self::Hole => Term::Hole,
            Self::Substitute(body, value, variable) => {
                body.build(values, next).substitute(name(variable), &value.build(values, next), next)
            }
        }
    }
}

impl Grammar {
    /// Every way in which the pattern matches, given the values so far.
    pub(super) fn matches(&self, pattern: &Pattern, term: &Term, values: Values) -> Vec<Values> {
        match (pattern, term) {
            (Pattern::Any(name), _) if name.starts_with('v') && !self.is_value(term) => Vec::new(),
            (Pattern::Any(name), _) | (Pattern::Variable(name), Term::Variable(_)) => {
                bind(values, name, term)
            }
            (Pattern::Lambda(name, pattern), Term::Lambda(own, body)) => {
                let bound = bind(values, name, &Term::Variable(*own));
                bound.into_iter().flat_map(|values| self.matches(pattern, body, values)).collect()
            }
            (Pattern::Form(form, patterns), Term::Form(own, parts)) if form == own => {
                patterns.iter().zip(parts).fold(vec![values], |ways, (pattern, part)| {
                    ways.into_iter().flat_map(|values| self.matches(pattern, part, values)).collect()
                })
            }
            (Pattern::Plug(name, filling), _) => {
                let ways = self.splits(name, term).into_iter().flat_map(|(context, inside)| {
                    let values = values.clone().into_iter().chain([(name.clone(), context)]).collect();
                    self.matches(filling, &inside, values)
                });
                ways.collect()
            }
            (Pattern::Hole, _) => bind(values, "□", term),
            (Pattern::Bare(name), _) => {
                let with = |(context, inside): (Term, Term)| {
                    values
                        .clone()
                        .into_iter()
                        .chain([(name.clone(), context), ("□".to_owned(), inside)])
                        .collect()
                };
                self.splits(name, term).into_iter().map(with).collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_value(&self, term: &Term) -> bool {
        self.sets[&'v'].iter().any(|pattern| !self.matches(pattern, term, Values::new()).is_empty())
    }

    /// Each context of the grammar that the term can be cut into, with what is then in its hole.
    fn splits(&self, context: &str, term: &Term) -> Vec<(Term, Term)> {
        let mut splits: Vec<(Term, Term)> = Vec::new();
        for alternative in context.chars().take(1).flat_map(|letter| &self.sets[&letter]) {
            for values in self.matches(alternative, term, Values::new()) {
                let split = (alternative.build(&values, &mut 0), values["□"].clone());
                splits.extend((!splits.contains(&split)).then_some(split));
            }
        }
        splits
    }
}

fn bind(mut values: Values, name: &str, term: &Term) -> Vec<Values> {
    let agrees = values.entry(name.to_owned()).or_insert_with(|| term.clone()).is_alike(term);
    if agrees { vec![values] } else { Vec::new() }
}
