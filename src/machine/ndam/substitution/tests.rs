//! Closures against plain copying, which is what a copier with no budget does.

use proptest::prelude::*;

use super::Algebra;
use super::{Copier, Failure, Image, Renaming, Scratch, Thresholds, Unfolding, fold_in_place};
use crate::machine::ndam::{Calculus, built_in_rules};
use crate::machine::testing::{Plain, open_terms, seeded};
use crate::syntax::calculus::{Name, Node, Nodes, Part, Program, TermId};
use crate::syntax::{Reading, Source, lambda};

/// The binders that the tests' terms lie under.
const NAMES: [&str; 3] = ["p", "q", "r"];

/// Puts a term for one name, and turns the bound names round.
struct Shuffle {
    replaced: Name,
    by: TermId,
}

impl Renaming for Shuffle {
    fn image(&self, name: Name) -> Result<Image, Failure> {
        Ok(match name {
            _ if name == self.replaced => Image::Term(self.by, 0),
            Name::Index(index) => Image::Name(Name::Index((index + 1) % NAMES.len() as u32)),
            Name::Free(_) => Image::Name(name),
        })
    }

    fn changes_free_names(&self) -> bool {
        matches!(self.replaced, Name::Free(_))
    }
}

struct Subject {
    calculus: Calculus,
    program: Program,
    term: TermId,
    value: TermId,
    copy_budget: u64,
}

impl Subject {
    fn plain(term: &str, value: &str) -> Self {
        let calculus = Calculus::derive_with(&built_in_rules().next().unwrap(), Thresholds::TINY).unwrap();
        let source = Source::new("test", &format!(r"\{}. ({term}) ({value})", NAMES.join(" ")));
        let read = lambda::read(&source, &Reading::default()).unwrap();
        let (program, root) = calculus.file.lambda.unwrap().import(&calculus.algebra, &read.items[0].value);
        let pair = NAMES.iter().fold(root, |lambda, _| program.nodes.node(lambda).parts[1].term());
        let [term, value] = [0, 1].map(|at| program.nodes.node(pair).parts[at].term());
        Self { calculus, program, term, value, copy_budget: u64::MAX }
    }

    fn lazy(term: &str, value: &str, is_folded_at_first: bool) -> Self {
        let mut subject = Self { copy_budget: Thresholds::TINY.copy_budget, ..Self::plain(term, value) };
        if is_folded_at_first {
            fold_in_place(&subject.calculus.algebra, &mut subject.program.nodes);
        }
        subject
    }

    /// Gives the number of nodes that it visited and added.
    fn substitute(&mut self, replaced: Name) -> u64 {
        let (nodes, mut scratch) = (&mut self.program.nodes, Scratch::default());
        let before = nodes.len();
        let mut copier = Copier::new(&self.calculus.algebra, nodes, &mut scratch, self.copy_budget, u64::MAX);
        self.term = copier.copy(self.term, &Shuffle { replaced, by: self.value }).unwrap();
        copier.work + (nodes.len() - before) as u64
    }

    fn spelt_out(&self) -> Vec<String> {
        spell_out(&self.calculus.algebra, &self.program.nodes, self.term)
    }
}

/// Each node, with the size and the reach that it claims before it is unfolded.
fn spell_out(algebra: &Algebra, nodes: &impl Nodes, term: TermId) -> Vec<String> {
    let mut nodes = Unfolding::new(algebra, nodes);
    let (mut pending, mut spelt): (Vec<TermId>, Vec<String>) = (vec![term], Vec::new());
    while let Some(term) = pending.pop() {
        let (Node { operator, size, reach, .. }, node) = (*nodes.node(term), nodes.read(term));
        let parts = node.map_subterms(|_| TermId::default()).parts;
        spelt.push(format!("{operator:?} {size} {reach} {parts:?}"));
        pending.extend(node.subterms());
    }
    spelt
}

/// A term that mentions the outer binders, and the free name `unbound`.
fn mentioning(term: &Plain, picks: &mut impl Iterator<Item = usize>) -> Plain {
    match term {
        Plain::Lam(body) => Plain::lam(mentioning(body, picks)),
        Plain::App(function, argument) => {
            Plain::app(mentioning(function, picks), mentioning(argument, picks))
        }
        _ => match picks.next().unwrap() {
            pick @ 0..3 => Plain::Free(NAMES[pick].into()),
            3 => Plain::Free("unbound".into()),
            _ => term.clone(),
        },
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn no_run_of_substitutions_can_tell_a_closure_from_its_term(
        terms in prop::collection::vec(open_terms(), 2),
        picks in prop::collection::vec(0..5_usize, 17),
        is_folded_at_first: bool,
    ) {
        let mut endless = picks.iter().copied().cycle();
        let [term, value] = [0, 1].map(|at| mentioning(&terms[at], &mut endless).to_string());
        let (mut plain, mut lazy) = (Subject::plain(&term, &value), Subject::lazy(&term, &value, is_folded_at_first));
        for &pick in &picks {
            let free = Name::Free(plain.program.vocabulary.intern("unbound"));
            let replaced = if pick == 3 { free } else { Name::Index(pick as u32) };
            for subject in [&mut plain, &mut lazy] {
                subject.substitute(replaced);
            }
            prop_assert_eq!(lazy.spelt_out(), plain.spelt_out());
            if plain.program.nodes.node(plain.term).size > 400 {
                break;
            }
        }
    }
}

#[test]
fn a_substitution_costs_the_same_at_any_size() {
    let shapes: [fn(usize) -> String; 4] = [
        |size| "p q ".repeat(size),
        |size| format!("{}q{}", "p (".repeat(size), ")".repeat(size)),
        |size| format!("{}p", r"\x. ".repeat(size)),
        |size| {
            let names: String = (0..size).map(|number| format!(" x{number}")).collect();
            format!(r"\{names}. p{names}")
        },
    ];
    for shape in shapes {
        let mut subject = Subject::lazy(&shape(5000), "r r", true);
        for index in [0, 1, 2, 0] {
            let cost = subject.substitute(Name::Index(index));
            assert!(cost < 300, "{cost} for {}", shape(2));
        }
    }
}

#[test]
fn a_term_that_grew_by_sharing_is_folded_without_being_written_out() {
    let mut subject = Subject::lazy("p", "p p", false);
    for _ in 0..24 {
        let Subject { calculus, program, term, value, .. } = &mut subject;
        let mut parts = program.nodes.node(*value).parts;
        parts[..2].fill(Part::of_term(*term));
        *term = program.nodes.build(&calculus.algebra, calculus.file.lambda.unwrap().application, parts);
    }
    assert!(subject.substitute(Name::Index(2)) < 300);
    assert_eq!(subject.program.nodes.node(subject.term).size, (1 << 26) - 1);
}
