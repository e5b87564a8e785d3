//! Side conditions: what follows `where`, or in a zipper rule also `if`.

use std::cmp::Ordering;

use super::built_in::MAPS_TO;
use super::tokens::Reading;
use super::{Form, Operation, Pattern, Sort, scoping};
use crate::syntax::Diagnostic;
use crate::syntax::calculus::{Grammar, Kind, NameSort, TermSort, is_integer};

const UNEQUAL: [&str; 3] = ["≠", "!=", "/="];
/// Each with the order that it asks about, and whether it denies that.
const COMPARISONS: [(&[&str], Ordering, bool); 6] = [
    (&["="], Ordering::Equal, false),
    (&UNEQUAL, Ordering::Equal, true),
    (&["<"], Ordering::Less, false),
    (&["≥", ">="], Ordering::Less, true),
    (&[">"], Ordering::Greater, false),
    (&["≤", "<="], Ordering::Greater, true),
];

#[derive(Clone)]
pub(crate) struct Condition {
    pub(crate) left: Pattern,
    pub(crate) relation: Relation,
    pub(crate) negated: bool,
    pub(crate) right: Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal(Sort),
    /// The term on the left is the one on the right, which is written without metavariables.
    Is,
    /// Both sides are arithmetic.
    Ordered(Ordering),
    /// The name on the left is bound by a frame of the list on the right.
    BoundBy,
    FreeIn,
    KeyOf,
    /// The new metavariable on the left stands for the arithmetic or the updated map on the right.
    Defines,
    /// The pattern on the left matches what is looked up on the right.
    Finds,
    /// Both sides are the new name.
    Fresh,
    /// The list on the left, around the term on the right, is in its grammar for the names that it is given.
    InGrammar,
}

impl Condition {
    pub(crate) fn sides(&self) -> [&Pattern; 2] {
        [&self.left, &self.right]
    }

    /// The pattern whose metavariables get their values here, unless they have them.
    pub(crate) fn defined(&self) -> Option<&Pattern> {
        matches!(self.relation, Relation::Defines | Relation::Finds | Relation::Fresh).then_some(&self.left)
    }

    pub(crate) fn written(&self, grammar: &Grammar) -> String {
        let (left, right) = (self.left.written(grammar), self.right.written(grammar));
        let (is, within) = if self.negated { ("≠", "∉") } else { ("=", "∈") };
        match self.relation {
            Relation::Equal(_) | Relation::Defines => format!("{left} {is} {right}"),
            Relation::Is | Relation::Finds => {
                format!("{} {is} {}", self.left.enclosed(grammar), self.right.enclosed(grammar))
            }
            Relation::Ordered(_) => format!("{left} {} {right}", self.comparison()),
            Relation::BoundBy => format!("{left} {within} bn({right})"),
            Relation::FreeIn => format!("{left} {within} fv({right})"),
            Relation::KeyOf => format!("{left} {within} {right}"),
            Relation::Fresh => format!("{left} fresh"),
            Relation::InGrammar => format!("{} ∈ {left}", self.left.metavariable().map_or("", |name| name)),
        }
    }

    /// The sign between two integers.
    pub(crate) fn comparison(&self) -> &'static str {
        let mut signs = COMPARISONS.into_iter();
        let found = signs.find(|(_, order, negated)| {
            (Relation::Ordered(*order), *negated) == (self.relation, self.negated)
        });
        found.map_or("=", |(signs, ..)| signs[0])
    }
}

impl Reading<'_> {
    /// The notation may have a `where` of its own, and then only one that whole conditions follow counts.
    pub(super) fn start_of_where(&self) -> usize {
        let starts = |at: &usize| {
            self.text(*at) == "where"
                && (self.tokens[*at].kind == Kind::Keyword
                    || Reading { at: *at, ..*self }.conditions().is_ok())
        };
        (self.at..self.tokens.len()).find(starts).unwrap_or(self.tokens.len())
    }

    /// Reads the rest of the tokens, which are none, or `where` and some conditions.
    pub(super) fn conditions(&mut self) -> Result<Vec<Condition>, Diagnostic> {
        let mut conditions: Vec<Condition> = Vec::new();
        while self.take(if conditions.is_empty() { &["where"] } else { &[",", "and"] }) {
            conditions.push(self.condition()?);
        }
        match (self.at == self.tokens.len(), conditions.is_empty()) {
            (true, _) => Ok(conditions),
            (false, true) if self.text(self.at) == "if" => {
                Err(self.expected("`where`").hint("in a plain rule or a grammar, conditions follow `where`"))
            }
            (false, true) => Err(self.expected("`where` and a condition, or nothing more")),
            (false, false) => Err(self.expected("`,` and another condition, or nothing more")),
        }
    }

    pub(super) fn condition(&mut self) -> Result<Condition, Diagnostic> {
        let end = self.end_of_word_or_brackets();
        match (self.text(end), self.map_at(end + 1), self.text(end + 2)) {
            ("=", Some(map), "(") => return self.look_up(end, map),
            ("=", Some(map), "[") => return self.update(map),
            _ => {}
        }
        let is_integer_next = self.tokens.get(self.at).is_some_and(|token| token.kind == Kind::Integer);
        if self.reader.declared.has_integers && (is_integer_next || self.starts_arithmetic()) {
            return self.comparison();
        }
        let (left, sort) = self.operand(None)?;
        let is_fresh = self.take(&["fresh"]);
        let negated = self.take(&UNEQUAL);
        if !is_fresh && (negated || self.take(&["="])) {
            return self.equation(left, sort, negated);
        }
        let negated = self.take(&["∉"]) || self.text(self.at + 1) == "in" && self.take(&["not"]);
        if !(is_fresh || self.take(&["∈", "in"]) || negated) {
            return Err(self.expected("`=`, `≠`, `∈`, `∉` or `fresh`"));
        }
        let Sort::Name(names) = sort else { return Err(self.mismatch(left.span, sort.noun(), "a name")) };
        let (relation, right) = if is_fresh { (Relation::Fresh, left.clone()) } else { self.names(names)? };
        Ok(Condition { left, relation, negated, right })
    }

    fn starts_arithmetic(&self) -> bool {
        matches!(self.text(self.at), "(" | "-") || is_integer(self.text(self.at))
    }

    fn end_of_word_or_brackets(&self) -> usize {
        let mut depth: i32 = 0;
        let last = (self.at..self.tokens.len()).find(|at| {
            depth += i32::from(self.text(*at) == "(") - i32::from(self.text(*at) == ")");
            depth <= 0
        });
        last.map_or(self.tokens.len(), |last| last + 1)
    }

    /// The metavariable at this position if it is one for maps, with the sorts of its keys and values.
    fn map_at(&self, at: usize) -> Option<(Pattern, NameSort, TermSort)> {
        let map = self.atom(self.tokens.get(at)?.span, Some(Sort::Term)).ok()?;
        let (keys, values) = self.reader.grammar.map_sorts(map.class.sort)?;
        Some((map, keys, values))
    }

    /// `PATTERN = σ(x)`, where the pattern stops at `end`.
    fn look_up(
        &mut self,
        end: usize,
        (map, keys, values): (Pattern, NameSort, TermSort),
    ) -> Result<Condition, Diagnostic> {
        let left = self.pattern(Some(values), end)?;
        scoping::matchable(self.source, &self.reader.grammar, &left)?;
        self.at = end + 3;
        let (key, _) = self.operand(Some(Sort::Name(keys)))?;
        let span = map.span.to(self.here());
        self.expect(&[")"])?;
        let right = Pattern::new(Form::LookUp, vec![map, key], span, values);
        Ok(Condition { left, relation: Relation::Finds, negated: false, right })
    }

    /// `σ' = σ[x ↦ RESULT]`.
    fn update(
        &mut self,
        (mut right, keys, values): (Pattern, NameSort, TermSort),
    ) -> Result<Condition, Diagnostic> {
        let ((left, _), sort) = (self.operand(Some(Sort::Term))?, right.class.sort);
        if left.class.sort != sort {
            return Err(self.ill_sorted(left.span, &self.reader.grammar.describe(left.class.sort), sort));
        }
        self.at += 2;
        while self.take(&["["]) {
            let (key, _) = self.operand(Some(Sort::Name(keys)))?;
            self.expect(&MAPS_TO)?;
            let value = self.pattern(Some(values), self.tokens.len())?;
            let span = right.span.to(self.here());
            self.expect(&["]"])?;
            right = Pattern::new(Form::Update, vec![right, key, value], span, sort);
        }
        Ok(Condition { left, relation: Relation::Defines, negated: false, right })
    }

    fn equation(&mut self, left: Pattern, sort: Sort, negated: bool) -> Result<Condition, Diagnostic> {
        if sort != Sort::Term {
            let (right, _) = self.operand(Some(sort))?;
            return Ok(Condition { left, relation: Relation::Equal(sort), negated, right });
        }
        let right = self.pattern(Some(left.class.sort), self.end_of_word_or_brackets())?;
        let relation = match (right.metavariable(), right.metavariables().next()) {
            (Some(_), _) => Relation::Equal(sort),
            (None, None) if right.path_to_hole().is_none() => Relation::Is,
            _ => {
                return Err(self
                    .error(
                        right.span,
                        "a term can be compared with a metavariable, or with a term that has none",
                    )
                    .hint("to take a term apart, write this pattern in its place on the left"));
            }
        };
        Ok(Condition { left, relation, negated, right })
    }

    /// `bn(E)`, `fv(t)`, or a map for its keys.
    fn names(&mut self, names: NameSort) -> Result<(Relation, Pattern), Diagnostic> {
        if let Some((map, keys, _)) = self.map_at(self.at) {
            self.at += 1;
            return match keys == names {
                true => Ok((Relation::KeyOf, map)),
                false => {
                    Err(self.mismatch(map.span, "a map with keys of another sort", "one that this name fits"))
                }
            };
        }
        let (relation, sort) = match self.text(self.at) {
            "bn" => (Relation::BoundBy, Sort::Context),
            "fv" => (Relation::FreeIn, Sort::Term),
            _ => return Err(self.expected("`fv(…)`, `bn(…)` or a map")),
        };
        self.at += 1;
        self.expect(&["("])?;
        let (right, _) = self.operand(Some(sort))?;
        self.expect(&[")"]).map(|()| (relation, right))
    }

    fn comparison(&mut self) -> Result<Condition, Diagnostic> {
        let left = self.arithmetic(Operation::SUMS)?;
        let found = COMPARISONS.into_iter().find(|(signs, ..)| self.take(signs));
        let (_, order, negated) = found.ok_or_else(|| self.expected("`=`, `!=`, `<`, `<=`, `>` or `>=`"))?;
        Ok(Condition {
            left,
            relation: Relation::Ordered(order),
            negated,
            right: self.arithmetic(Operation::SUMS)?,
        })
    }

    /// A chain of these operations, from the left.
    fn arithmetic(&mut self, operations: &[Operation]) -> Result<Pattern, Diagnostic> {
        let next = |reading: &mut Self| match operations == Operation::SUMS {
            true => reading.arithmetic(Operation::PRODUCTS),
            false => reading.factor(),
        };
        let mut left = next(self)?;
        while let Some(&operation) = operations.iter().find(|operation| self.take(&[operation.sign()])) {
            let right = next(self)?;
            let span = left.span.to(right.span);
            left = Pattern::new(Form::Arithmetic(operation), vec![left, right], span, TermSort::INTEGER);
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Pattern, Diagnostic> {
        let span = self.here();
        if self.take(&["("]) {
            let inside = self.arithmetic(Operation::SUMS)?;
            return self.expect(&[")"]).map(|()| inside);
        }
        if self.take(&["-"]) {
            let parts =
                vec![Pattern::new(Form::Integer(0), Vec::new(), span, TermSort::INTEGER), self.factor()?];
            return Ok(Pattern::new(Form::Arithmetic(Operation::Subtract), parts, span, TermSort::INTEGER));
        }
        let word = self.atom(span, Some(Sort::Term)).ok().filter(|word| word.class.sort == TermSort::INTEGER);
        let word =
            word.ok_or_else(|| self.expected("an integer, or a metavariable that `integers` declares"))?;
        self.at += 1;
        Ok(word)
    }

    fn operand(&mut self, expected: Option<Sort>) -> Result<(Pattern, Sort), Diagnostic> {
        let token = self.tokens.get(self.at);
        let is_word = token.is_some_and(|token| !matches!(token.kind, Kind::Literal(_) | Kind::Keyword));
        let pattern = is_word.then(|| self.atom(self.here(), expected)).transpose()?;
        let sorted = pattern.and_then(|pattern| match pattern.form {
            Form::Metavariable(_, sort) | Form::Constant(_, sort, _) => Some((pattern, sort)),
            Form::Empty => Some((pattern, expected?)),
            _ => None,
        });
        let sorted = sorted.ok_or_else(|| self.expected("a metavariable or a constant"))?;
        self.at += 1;
        Ok(sorted)
    }
}
