use proptest::prelude::*;

use super::stacks::Logged;
use super::*;
use crate::machine::iam::tests::{parse, terms_with_substitutions};
use crate::machine::testing::{Trial, seeded};
use crate::machine::{Answer, Ending, Head};
use crate::view::{Notation, PaneId, Role, TermRenderer, Viewport};

/// A logged position with its own copy of its log, top last.
#[derive(Clone, Debug, PartialEq)]
struct Copied(Position, Vec<Copied>);

/// The state as the paper has it, with nothing shared. `None` is •, and tops are last.
#[derive(Clone, Debug, PartialEq)]
struct Literal {
    position: Position,
    direction: Direction,
    log: Vec<Copied>,
    tape: Vec<Option<Copied>>,
}

impl Literal {
    fn of(iam: &Iam) -> Self {
        fn copy(iam: &Iam, logged: Logged) -> Copied {
            Copied(logged.occurrence, copy_all(iam, iam.stacks.inside(logged, &iam.tree).collect()))
        }
        fn copy_all(iam: &Iam, log: Vec<Logged>) -> Vec<Copied> {
            log.into_iter().rev().map(|logged| copy(iam, logged)).collect()
        }
        let mut tape: Vec<Option<Copied>> = vec![None; iam.stacks.dots as usize];
        for (logged, dots) in iam.stacks.tape() {
            tape.push(Some(copy(iam, logged)));
            tape.extend(vec![None; dots as usize]);
        }
        tape.reverse();
        let log = copy_all(iam, iam.stacks.log().collect());
        Self { position: iam.position, direction: iam.direction, log, tape }
    }

    /// The paper's transitions, word for word.
    fn next(mut self, tree: &Tree) -> Option<Self> {
        let (here, site) = (self.position, tree[self.position]);
        (self.position, self.direction) = match (self.direction, site.form, site.branch) {
            (Down, Form::FreeVariable, _) | (Up, _, Branch::Root) => return None,
            (Down, Form::Application, _) => (self.tape.push(None), (here.first_child(), Down)).1,
            (Down, Form::Abstraction, _) => match self.tape.pop()? {
                None => (here.first_child(), Down),
                Some(Copied(at, log)) => (self.log.extend(log), (at, Up)).1,
            },
            (Down, Form::Substitution, _) => (here.first_child(), Down),
            (Down, form, _) => {
                let logged = Copied(here, self.log.split_off(level(tree, site.link)));
                match form {
                    Form::LambdaVariable => (self.tape.push(Some(logged)), (site.link, Up)).1,
                    _ => (self.log.push(logged), (tree[site.link].link, Down)).1,
                }
            }
            (Up, _, Branch::Function) => match self.tape.pop()? {
                None => (site.parent, Up),
                Some(logged) => (self.log.push(logged), (tree[site.parent].link, Down)).1,
            },
            (Up, _, Branch::Argument) => {
                (self.tape.push(self.log.pop()), (site.parent.first_child(), Down)).1
            }
            (Up, _, Branch::LambdaBody) => (self.tape.push(None), (site.parent, Up)).1,
            (Up, _, Branch::SubstitutionBody) => (site.parent, Up),
            (Up, _, Branch::Content) => {
                let Copied(at, log) = self.log.pop()?;
                (self.log.extend(log), (at, Up)).1
            }
        };
        Some(self)
    }

    fn flipped(self) -> Self {
        Self { direction: if self.direction == Down { Up } else { Down }, ..self }
    }

    fn logged(&self) -> u64 {
        fn count(logged: &Copied) -> u64 {
            1 + logged.1.iter().map(count).sum::<u64>()
        }
        self.log.iter().chain(self.tape.iter().flatten()).map(count).sum()
    }
}

fn level(tree: &Tree, at: Position) -> usize {
    let path = std::iter::successors(Some(at), |&at| (at != Position::ROOT).then(|| tree[at].parent));
    path.filter(|&at| matches!(tree[at].branch, Branch::Argument | Branch::Content)).count()
}

fn check_laws(text: &str, depth: u32, steps: usize, trim_every: usize) {
    let mut iam = Iam::new(&parse(text), Depth::Fixed(depth));
    let tree = iam.tree.clone();
    let mut state = Literal::of(&iam);
    for step in 1..=steps {
        assert_eq!(state.log.len(), level(&tree, state.position));
        assert_eq!(state.direction == Down, state.tape.iter().flatten().count().is_multiple_of(2));
        assert_eq!(iam.size(), tree.size() + state.logged());
        let Some(chosen) = iam.next_move() else { return assert_eq!(state.next(&tree), None) };
        iam.step(chosen).unwrap();
        if step % trim_every == 0 {
            iam.stacks.trim(&tree);
        }
        let next = Literal::of(&iam);
        assert_eq!(state.clone().next(&tree).as_ref(), Some(&next));
        assert_eq!(next.clone().flipped().next(&tree), Some(state.flipped()));
        state = next;
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_state_keeps_the_laws(text in terms_with_substitutions(), depth in 0..4_u32, trim_every in 1..60_usize) {
        check_laws(&text, depth, 300, trim_every);
    }
}

#[test]
fn long_logs_keep_the_laws() {
    for trim_every in [37, usize::MAX] {
        check_laws(r"20 (\g. \y. g y) (\a. a)", 1, 2_000, trim_every);
        check_laws(r"2 2 2 (\a. a) (\b. b)", 1, 2_000, trim_every);
    }
}

#[test]
fn the_papers_runs() {
    let mut trial = Trial::start_at_depth("iam", Depth::Fixed(1), r"((\z.\x.x) w) (\y.y)");
    let trace = "dot1 dot1 dot2 dot2 var dot4 dot3 arg dot2 var bt1 dot1 dot2 bt2 dot4 dot4 dot3 dot3";
    assert_eq!(trial.trace(99), trace);
    assert_eq!(trial.answer(), Answer::Head(Head::Bound { lambda: 0, arguments: 0 }));
    let mut trial = Trial::start("iam", r"(\x.x x) (\y.y)");
    assert_eq!(trial.trace(99), "dot1 dot2 dot1 var arg dot2 var bt1 bt2 arg var arg");
    assert_eq!(trial.answer(), Answer::Head(Head::Abstraction));
}

#[test]
fn auto_is_the_runs_at_each_depth_one_after_another() {
    for text in [r"(\x. x) (\a b. a b)", r"\a b. a", r"(\a b. b x)[x <- z]"] {
        let trace = |depth: Depth| Trial::start_at_depth("iam", depth, text).trace(999);
        assert_eq!(trace(Depth::Auto), [0, 1, 2].map(|depth| trace(Depth::Fixed(depth))).join(" ").trim());
    }
}

#[test]
fn the_ending_gives_the_shape_of_the_head_normal_form() {
    let words = |depth: Depth, text: &str| {
        let mut trial = Trial::start_at_depth("iam", depth, text);
        assert!(trial.finish(999));
        let Ending::Done(words) = trial.machine.ending() else { panic!("the λ-IAM is never stuck") };
        words
    };
    insta::assert_snapshot!(
        [
            words(Depth::Fixed(1), "2"),
            words(Depth::Auto, "2"),
            words(Depth::Fixed(3), "2"),
            words(Depth::Fixed(0), "I z a b"),
            words(Depth::Fixed(u32::MAX), "I z"),
        ]
        .join("\n")
    );
}

#[test]
fn a_run_that_outlasts_collections_finds_its_head() {
    let mut trial = Trial::start_at_depth("iam", Depth::Auto, "12 2 I K");
    assert!(trial.finish(50_000_000));
    assert!(trial.counts.by_rule[IamRule::Var.id().number()] > 1 << 16);
    assert_eq!(trial.answer(), Answer::Head(Head::Bound { lambda: 0, arguments: 0 }));
}

#[test]
fn a_backtrack_and_a_restart_on_screen() {
    let mut trial = Trial::start("iam", r"(\x. x x) (\y. y)");
    trial.trace(8);
    let backtrack = trial.view(60, 4);
    trial.trace(3);
    let mut auto = Trial::start_at_depth("iam", Depth::Auto, r"I (\y. y)");
    auto.trace(4);
    insta::assert_snapshot!([backtrack, trial.view(60, 4), auto.view(60, 4)].join("\n"));
}

#[test]
fn a_logged_position_has_the_colour_of_its_occurrence() {
    let mut trial = Trial::start("iam", r"I (\y. y)");
    trial.trace(4);
    let mut renderer = TermRenderer::new(Notation::default(), Viewport::new(40, 4));
    for pane in [PaneId::TERM, PaneId(1)] {
        let line = trial.machine.draw(pane, None, &mut renderer).lines.remove(0);
        let tied = line.spans.iter().filter(|span| span.role == Role::Tie(1));
        assert_eq!(tied.map(|span| &*span.text).collect::<String>(), "x¹");
    }
}
