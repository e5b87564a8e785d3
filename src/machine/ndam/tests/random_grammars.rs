//! Holds the machines generated from random grammars and rules to the naive matcher.

use std::collections::BTreeMap;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::naive::{FIRST_BOUND, FORMS, Grammar, Pattern, Term};
use super::plain_rules::{LIMITS, SETTINGS};
use crate::machine::ndam::from_rules;
use crate::machine::{DynMachine, Fingerprint, MachineSpec, TermNumber};
use crate::syntax::{PrintStyle, Reading, Source};

const CALCULI: usize = 150;
const NOTATION: &str = r#"calculus random
terms t
variables x
form "λx. t" binds x in t
form "o"
form "<t>"
form "t1 t2"
form "t1 + t2"
"#;

struct Generator {
    random: TestRng,
    /// The metavariables of the pattern in hand.
    used: Vec<String>,
    binders: u32,
}

struct Rule {
    left: Pattern,
    result: Pattern,
    /// A name that must not be free in a term.
    condition: Option<(String, String)>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn new_name(&mut self, letter: &str) -> String {
        self.used.push(format!("{letter}{}", self.used.len()));
        self.used[self.used.len() - 1].clone()
    }

    fn old_name(&mut self, letters: &str) -> Option<String> {
        let names: Vec<String> =
            self.used.iter().filter(|name| letters.contains(&name[..1])).cloned().collect();
        names.get(self.below(names.len().max(1))).cloned()
    }

    fn new_context(&mut self) -> String {
        let letter = ["E", "F"][self.below(2)];
        self.new_name(letter)
    }

    fn term(&mut self, depth: usize, scope: &[u32]) -> Term {
        match self.below(if depth == 0 { 2 } else { 7 }) {
            0 => Term::Form(0, Vec::new()),
            1 => Term::Variable(scope[scope.len() - 1 - self.below(2)]),
            2 | 3 => {
                self.binders += 1;
                let name = self.binders;
                Term::Lambda(name, Box::new(self.term(depth - 1, &[scope, &[name]].concat())))
            }
            pick => {
                Term::Form(pick - 3, (0..FORMS[pick - 3].1).map(|_| self.term(depth - 1, scope)).collect())
            }
        }
    }

    /// A form with `own` at one of its places, and whatever `other` gives at the rest.
    fn around(
        &mut self,
        own: impl FnOnce(&mut Self) -> Pattern,
        mut other: impl FnMut(&mut Self) -> Pattern,
    ) -> Pattern {
        match self.below(FORMS.len()) {
            0 => Pattern::Lambda(self.new_name("x"), Box::new(own(self))),
            form => {
                let mut parts: Vec<Pattern> = (1..FORMS[form].1).map(|_| other(self)).collect();
                parts.insert(self.below(parts.len() + 1), own(self));
                Pattern::Form(form, parts)
            }
        }
    }

    /// A part of an alternative that is off the way to its hole.
    fn side(&mut self) -> Pattern {
        match (self.below(10), self.old_name("x")) {
            (0..=4, _) => Pattern::Any(self.new_name("t")),
            (5 | 6, _) => Pattern::Any(self.new_name("v")),
            (7, Some(name)) if self.used[0] == name => {
                Pattern::Plug(self.new_context(), Box::new(Pattern::Variable(name)))
            }
            (7, _) => Pattern::Plug(self.new_context(), Box::new(Pattern::Form(0, Vec::new()))),
            _ => self.around(Self::side, |it| Pattern::Any(it.new_name("t"))),
        }
    }

    fn alternative(&mut self, letter: char) -> Pattern {
        self.used.clear();
        let bare = |it: &mut Self| Pattern::Bare(it.new_context());
        match (letter, self.below(10)) {
            ('v', 0 | 1) => Pattern::Variable(self.new_name("x")),
            ('v', _) => self.around(Self::side, Self::side),
            ('E', 0) => Pattern::Bare(self.new_name("F")),
            (_, 1) => self.around(|_| Pattern::Hole, Self::side),
            (_, 2 | 3) => self.around(|it| it.around(bare, Self::side), Self::side),
            _ => self.around(bare, Self::side),
        }
    }

    fn left(&mut self, depth: usize) -> Pattern {
        let contexts = self.used.iter().filter(|name| name.starts_with(['E', 'F'])).count();
        match (self.below(if depth == 0 { 6 } else { 16 }), self.old_name("x"), self.old_name("tv")) {
            (0, Some(name), _) => Pattern::Variable(name),
            (0, None, _) => Pattern::Variable(self.new_name("x")),
            (1, _, Some(name)) => Pattern::Any(name),
            (2, ..) => Pattern::Any(self.new_name("v")),
            (0..=5, ..) => Pattern::Any(self.new_name("t")),
            (6..=9, ..) if contexts < 3 => Pattern::Plug(self.new_context(), Box::new(self.left(depth - 1))),
            _ => self.around(|it| it.left(depth - 1), |it| it.left(depth - 1)),
        }
    }

    fn result(&mut self, depth: usize) -> Pattern {
        let inner = |it: &mut Self| Box::new(it.result(depth - 1));
        match (
            self.below(if depth == 0 { 3 } else { 9 }),
            self.old_name("x"),
            self.old_name("tv"),
            self.old_name("EF"),
        ) {
            (0, Some(name), ..) => Pattern::Variable(name),
            (0..=2, _, Some(name), _) => Pattern::Any(name),
            (0..=2, ..) => Pattern::Form(0, Vec::new()),
            (3, Some(name), ..) => Pattern::Lambda(name, inner(self)),
            (4, Some(name), ..) => Pattern::Substitute(inner(self), inner(self), name),
            (5 | 6, .., Some(name)) => Pattern::Plug(name, inner(self)),
            _ => Pattern::Form(3, vec![*inner(self), *inner(self)]),
        }
    }

    fn rule(&mut self) -> Rule {
        self.used.clear();
        let (left, result) = match (self.below(4), self.new_context()) {
            (0, _) => {
                self.used.clear();
                (self.left(3), self.result(3))
            }
            (_, name) => (
                Pattern::Plug(name.clone(), Box::new(self.left(2))),
                Pattern::Plug(name, Box::new(self.result(2))),
            ),
        };
        Rule {
            left,
            result,
            condition: self.old_name("x").zip(self.old_name("tv")).filter(|_| self.below(3) == 0),
        }
    }

    fn calculus(&mut self) -> (Grammar, Vec<Rule>, String) {
        let (mut grammar, mut text) = (Grammar::default(), NOTATION.to_owned());
        for (letter, keyword, first) in [
            ('v', "subset", Pattern::Form(0, Vec::new())),
            ('E', "context", Pattern::Hole),
            ('F', "context", Pattern::Hole),
        ] {
            let others: Vec<Pattern> = (0..2 + self.below(4)).map(|_| self.alternative(letter)).collect();
            let alternatives = [vec![first], others].concat();
            text += &format!(
                "{keyword} {letter} ::= {}\n",
                alternatives.iter().map(Pattern::text).collect::<Vec<String>>().join(" | ")
            );
            grammar.sets.insert(letter, alternatives);
        }
        let rules: Vec<Rule> = (0..1 + self.below(3)).map(|_| self.rule()).collect();
        for (number, Rule { left, result, condition }) in rules.iter().enumerate() {
            let condition = condition.as_ref().map(|(name, term)| format!(" where {name} not in fv({term})"));
            text += &format!(
                "rule{number}: {} => {}{}\n",
                left.text(),
                result.text(),
                condition.unwrap_or_default()
            );
        }
        (grammar, rules, text)
    }
}

fn naive_reducts(grammar: &Grammar, rules: &[Rule], term: &Term) -> Vec<String> {
    let mut reducts: Vec<String> = Vec::new();
    for Rule { left, result, condition } in rules {
        for values in grammar.matches(left, term, BTreeMap::new()) {
            let is_free = |(name, term): &(String, String)| {
                values[term].free_names().contains(&values[name].free_names()[0])
            };
            let reduct = result.build(&values, &mut 1_000);
            if !condition.as_ref().is_some_and(is_free)
                && reduct.free_names().iter().all(|name| *name < FIRST_BOUND)
            {
                reducts.push(reduct.text());
            }
        }
    }
    reducts
}

fn machines(spec: &dyn MachineSpec, terms: &[String]) -> Vec<Box<dyn DynMachine>> {
    let document = spec.read(&Source::new("terms", &terms.join("\n")), &Reading::default());
    document
        .unwrap_or_else(|error| panic!("{error}"))
        .items
        .iter()
        .map(|item| (item.value)(&SETTINGS))
        .collect()
}

/// Each of the terms is, up to α, one of the others.
fn are_among(spec: &dyn MachineSpec, terms: &[String], others: &[String]) -> bool {
    let all = machines(spec, &[terms, others, &["o".to_owned()]].concat());
    let prints: Vec<Option<Fingerprint>> = all.iter().map(|machine| machine.fingerprint()).collect();
    prints[..terms.len()]
        .iter()
        .all(|print| print.is_some() && prints[terms.len()..][..others.len()].contains(print))
}

#[test]
fn a_generated_machine_finds_just_the_reducts_of_the_naive_matcher() {
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[15; 32]);
    let (mut generator, mut compared) = (Generator { random, used: Vec::new(), binders: 0 }, 0_usize);
    for _ in 0..CALCULI {
        let (grammar, rules, text) = generator.calculus();
        let spec =
            from_rules(&Source::new("random.rules", &text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
        for _ in 0..12 {
            generator.binders = FIRST_BOUND;
            let term = generator.term(4, &[0, 1]);
            let (expected, mut machine) =
                (naive_reducts(&grammar, &rules, &term), machines(&*spec, &[term.text()]).remove(0));
            let (mut graph, mut numbers) = (machine.reductions(LIMITS).unwrap(), Vec::new());
            graph.reducts(TermNumber::START, &mut numbers).unwrap();
            let found: Vec<String> =
                numbers.iter().filter_map(|it| graph.answer(*it).print(PrintStyle::Unicode)).collect();
            let case = format!("{text}{}\nfound {found:#?}\nexpected {expected:#?}", term.text());
            assert!(are_among(&*spec, &found, &expected) && are_among(&*spec, &expected, &found), "{case}");

            // Whatever is chosen, the search itself ends in one of them, or in `nf` if there is none.
            let mut reached: Option<String> = None;
            while let (None, moves @ [_, ..]) = (&reached, &machine.moves(usize::MAX)[..]) {
                let chosen = moves[generator.below(moves.len())];
                machine.take_uncounted(chosen).unwrap();
                reached = machine
                    .answer(u64::MAX)
                    .unwrap()
                    .print(PrintStyle::Unicode)
                    .filter(|_| machine.is_reduction(chosen));
            }
            assert!(reached.map_or(expected.is_empty(), |it| are_among(&*spec, &[it], &expected)), "{case}");
            compared += expected.len();
        }
    }
    assert!(compared > 5 * CALCULI, "only {compared} reducts were compared");
}
