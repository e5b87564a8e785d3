//! The library, as a program that depends on it sees it.

use zipstep::{Error, Status, Stepper};

const SKI: &str = include_str!("../samples/ski.rules");

#[test]
fn the_term_can_be_read_at_every_step() {
    for machine in ["ndam", "dam", "oam", "kam", "lhe", "dgoim", "submachine"] {
        let mut stepper = Stepper::new(r"(\x. \y. x) (\z. z) (\w. w w)", machine).unwrap();
        let mut terms: Vec<String> = Vec::new();
        while stepper.status() == Status::Unfinished {
            stepper.take(0).unwrap();
            terms.push(stepper.term().unwrap().unwrap());
        }
        terms.dedup();
        assert_eq!(terms[terms.len() - 2..], [r"(\y z. z) (\w. w w)", r"\z. z"], "{machine}");
    }
    assert_eq!(Stepper::new("I", "iam").unwrap().term(), Ok(None));
}

#[test]
fn stuck_is_neither_done_nor_unfinished() {
    let status = |term: &str| {
        let mut stepper = Stepper::new(term, "dgoim").unwrap();
        stepper.run(100).unwrap();
        stepper.status()
    };
    assert_eq!(status("I z"), Status::Stuck("stuck on the free variable z".to_owned()));
    assert_eq!(status("omega"), Status::Unfinished);
    assert!(matches!(status("I I"), Status::Done(_)));
}

#[test]
fn a_rule_file_gives_a_machine() {
    let mut stepper = Stepper::with_rules("S K K S", SKI, None).unwrap();
    stepper.run(1000).unwrap();
    assert_eq!(stepper.result(), Ok(Some("S".to_owned())));
}

#[test]
fn the_state_is_shown_in_the_papers_notation() {
    let mut stepper = Stepper::new(r"(\x. x) y", "oam").unwrap();
    stepper.take(0).unwrap();
    assert_eq!(stepper.state(), "⟨λ.0 ∣ □ y :: ■, ⋆⟩ev");
    assert_eq!(format!("{stepper:?}"), r#"Stepper { steps: 1, state: "⟨λ.0 ∣ □ y :: ■, ⋆⟩ev", .. }"#);
}

#[test]
fn an_error_in_the_text_has_a_position() {
    let place = |error: Error| error.position().map(|at| (at.line, at.column, at.is_in_rules));
    assert_eq!(place(Stepper::new("a = b\nλx. x )", "oam").unwrap_err()), Some((2, 7, false)));
    assert_eq!(
        place(Stepper::with_rules("S", "calculus c\nfrom \"S\"", None).unwrap_err()),
        Some((2, 1, true))
    );
    assert_eq!(place(Stepper::new("I", "nothing").unwrap_err()), None);
}
