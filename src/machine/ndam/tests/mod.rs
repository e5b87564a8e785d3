mod congruence;
mod laws;
mod naive;
mod plain_rules;
mod processes;
mod random_grammars;
mod rule_files;

use super::{BUILT_IN, Calculus, built_in_rules};
use crate::machine::testing::Trial;
use crate::machine::{Halt, StopConditions, catalogue};
use crate::syntax::{PrintStyle, Reading, Source};
use crate::view::{Notation, PaneId, TermRenderer, Viewport};

fn result(machine: &str, text: &str) -> String {
    let mut trial = Trial::start(machine, text);
    assert!(trial.finish(50_000_000));
    trial.answer().print(PrintStyle::AsciiSigns).unwrap()
}

/// Takes the named moves, and the first where there is no choice.
fn choose(trial: &mut Trial, names: &str) -> String {
    let mut trace: Vec<String> = Vec::new();
    for name in names.split(' ') {
        while trial.machine.moves(2).len() == 1 {
            trace.extend(trial.step(0));
        }
        let moves = trial.machine.moves(9);
        let position = moves.iter().position(|it| trial.machine.rules()[it.rule.number()].is_called(name));
        trace.extend(trial.step(position.unwrap()));
    }
    trace.join(" ")
}

#[test]
fn the_built_ins_have_the_annotations_of_the_paper() {
    let described = built_in_rules().zip(BUILT_IN).map(|(rules, (name, language, _))| {
        let calculus = Calculus::derive(&rules).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!((&*calculus.file.name, &*calculus.file.language), (name, language));
        calculus
            .annotations()
            .into_iter()
            .map(|[_, annotation, _]| annotation)
            .collect::<Vec<String>>()
            .join(" ")
    });
    let expected = [
        "app lam",
        "app (lam, s) val",
        "par (out, R) (in, a)",
        "par (left, R) (in, a) (out, a)",
        "par (out, R, F2) (in, a)",
    ];
    assert_eq!(described.collect::<Vec<String>>(), expected);
}

#[test]
fn omega_runs_as_in_the_paper() {
    let mut trial = Trial::start("ndam", r"(\x. x x) (\x. x x)");
    assert_eq!(
        choose(&mut trial, "appL appBeta appL") + " " + &trial.trace(9),
        "init appL appLam appBeta tau -appBeta appL tau -appL appR tau -appR tau -appLam tau -appL"
    );
    insta::assert_snapshot!(trial.view(40, 5));
    assert_eq!(trial.trace(3), "appBeta lamBeta init");
}

#[test]
fn both_ends_of_a_communication_are_shown() {
    let mut trial = Trial::start("hopi", "c(Z).0 | b(X).X | nu a.b<a<0>>");
    choose(&mut trial, "parOutR inParL");
    let refused = trial.view(44, 4);
    trial.trace(4);
    insta::assert_snapshot!(format!("{refused}\n{}", trial.view(44, 4)));
}

#[test]
fn an_annotation_holds_for_an_equal_partner_only() {
    let after_the_inner_search = |text: &str| {
        let mut trial = Trial::start("hopi", text);
        // Exhausts the inner ‖, comes back, and offers its left part the outer partner.
        choose(&mut trial, "parL");
        while trial.step(0).is_some_and(|name| name != "-parL") {}
        choose(&mut trial, "parOutL");
        trial.machine.moves(9).len()
    };
    assert_eq!(after_the_inner_search("a<0> | b(X).X | b(Y).Y"), 1);
    assert_eq!(after_the_inner_search("a<0> | b(X).X | b(Y).X"), 2);
}

#[test]
fn names_are_primed_only_on_a_clash() {
    assert_eq!(result("hopi", "b(X).(X | a<0>) | nu a.b<a<0>>"), "nu a'.(a'<0> | a<0> | 0)");
    assert_eq!(result("hopi", "b<a<0>> || nu a.b(X).(X ∥ a⟨0⟩)"), "0 | nu a'.(a<0> | a'<0>)");
    assert_eq!(result("hopi", "νa.νa.a(X).a(X).X"), "nu a.nu a.a(X).a(X).X");
}

#[test]
fn process_files_have_definitions_and_items() {
    let text = "-- a comment\nSend = a<0>;\nlet Take :=\n  a(X).\nX\n(Send\n|\nTake)\nSend\n | 0\nb\n(X)";
    let spec = catalogue::find("hocore").unwrap();
    let read = |text: &str| spec.read(&Source::new("test", text), &Reading::default());
    assert_eq!(read(text).unwrap().items.len(), 4);
    assert_eq!(result("hocore", text), "0 | 0");
    let errors = ["a(X) P", "a<0", "(0 | ", "0 0", "P = a<P>\nP", "P = 0", "nu a.0", "a<0> + 0", "0)"];
    insta::assert_snapshot!(errors.map(|text| read(text).err().unwrap().to_string()).join("\n\n"));
}

#[test]
fn deep_terms_never_recurse() {
    const DEPTH: usize = 30_000;
    let binders: String = (0..DEPTH).map(|number| format!("nu a{number}.")).collect();
    let extruded = result("hopi", &format!("{binders}b<a0<0>> | b(X).X"));
    assert_eq!(extruded, format!("{binders}(0 | a0<0>)"));
    let nested = |inner: &str| format!("{}{inner}{}", "a<".repeat(DEPTH), ">".repeat(DEPTH));
    assert_eq!(result("hocore", &format!("b<0> | b(X).{}", nested("X"))), format!("0 | {}", nested("0")));
    let under = result("ndam", &format!("\\y. (\\x. {}x) y", "\\z. ".repeat(DEPTH)));
    assert!(under.ends_with("z z. y") && under.len() > 2 * DEPTH);
}

#[test]
fn a_result_past_the_limit_is_refused() {
    let mut trial = Trial::start("ndam", &format!("(\\x. f {}) 5000", "x ".repeat(5000)));
    assert_eq!(trial.machine.run(10, &StopConditions::NONE, &mut trial.counts), Halt::Refused);
    assert_eq!((trial.counts.steps, trial.machine.moves(9).len()), (2, 1));
}

#[test]
fn every_pane_can_be_drawn_in_any_room() {
    let mut trial = Trial::start("hopi", "b(X).(X | a<0>) | nu a.(b<a(Y).Y> | a<0>)");
    while trial.step(0).is_some() && trial.counts.steps < 30 {
        for (width, height, scroll) in [(0, 0, 0), (1, 1, -5), (3, 2, 7), (42, 3, i64::MAX >> 20)] {
            let mut renderer =
                TermRenderer::new(Notation::default(), Viewport { scroll, ..Viewport::new(width, height) });
            for pane in 0..trial.machine.panes().len() {
                let content = trial.machine.draw(PaneId(pane), trial.machine.moves(1).pop(), &mut renderer);
                assert!(content.lines.len() <= height);
            }
        }
    }
}

#[test]
fn a_narrow_pane_puts_long_annotations_under_their_subterm() {
    let mut trial = Trial::start("hocore", "a<b<0>> | c(X).(X|X) | d<c<0>> | e(Y).Y");
    trial.trace(13);
    let mut renderer = TermRenderer::new(Notation::default(), Viewport::new(26, 2));
    let rows = trial.machine.draw(PaneId(4), None, &mut renderer).lines;
    let rows: Vec<String> = rows.iter().map(|row| row.text().trim_end().to_owned()).collect();
    assert_eq!(rows, ["a⟨b⟨0⟩⟩ ‖ c(X).(X ‖ X)", "  (out, e(Y).Y)"]);
}
