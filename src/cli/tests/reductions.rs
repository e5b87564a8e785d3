//! Working with reductions and definitions: picking a redex, stepping over, reloading and carrying on.

use std::fs;

use crossterm::event::MouseButton;
use proptest::prelude::*;

use super::*;
use crate::analysis::check::{self, Verdict};
use crate::machine::testing::{Order, Plain, open_terms, seeded};
use crate::syntax::PrintStyle;

const FACTORIAL: &str = "fac = \\n. if (iszero n) 1 (mul n (fac (pred n)))\nfac 2";

impl User {
    fn term(&self) -> Plain {
        Plain::from_answer(&self.session.app.exploration().unwrap().machine().term(100_000).unwrap().unwrap())
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn each_label_leads_to_its_own_reduct_wherever_the_search_is(
        term in open_terms().prop_filter("a few redexes", |term| (1..=9).contains(&term.reducts(Order::of("normal")).len())),
        wandering in "[l2]{0,6}",
        pick: prop::sample::Index,
    ) {
        for machine in ["beta", "ndam", "dam", "oam"] {
            let mut user = User::on(machine, &term.to_string());
            user.press(&wandering);
            let front = user.session.app.exploration().unwrap();
            let reductions = front.reductions();
            if reductions > 0 {
                user.press("g");
            }
            let reducts = term.reducts(Order::of("normal"));
            let row = pick.index(reducts.len());
            user.press(&format!("f{}", row + 1));
            prop_assert_eq!(&user.term(), &reducts[row], "{}", machine);
        }
    }

    #[test]
    fn an_exported_sequence_passes_the_check(term in open_terms(), keys in "(f[12]|n){1,4}") {
        let folder = tempfile::tempdir().unwrap();
        for machine in ["beta", "oam", "dgoim"] {
            let mut user = User::on(machine, &format!("twice = \\f x. f (f x)\ntwice (K ({term})) 2"));
            let path = folder.path().join(format!("{machine}.lc"));
            user.press(&format!("n{keys}<Esc>:export {}<Enter>", path.display()));
            let text = fs::read_to_string(path).unwrap();
            let source = Source::new("sequence", &text);
            let verdicts: Vec<Verdict> = check::check(&source, 100_000, PrintStyle::Ascii).unwrap().map(|it| it.verdict).collect();
            prop_assert!(verdicts == [Verdict::Ok] && text.contains("=b>"), "{}", text);
        }
    }
}

#[test]
fn two_redexes_with_one_reduct_stay_two_and_a_click_takes_one() {
    let mut user = User::on("ndam", r"(\x. x) ((\y. y) z)");
    insta::assert_snapshot!(user.press("f"));
    assert_shows(&user.mouse(MouseEventKind::Down(MouseButton::Left), "(λy. y) z)"), "overruled at 2");
    assert_eq!([user.step_after(""), user.step_after("h")], [4, 3]);
}

#[test]
fn a_communication_is_labelled_at_both_ends() {
    let screen = User::on("hocore", "a<0> | b<0> | a(X).X").press("f");
    assert_shows(&screen, "a⟨0⟩ ‖ b⟨0⟩ ‖ a(X).X");
    assert_shows(&screen, "│ 1             1 ");
}

#[test]
fn only_a_preference_can_be_overruled() {
    let graph = User::on("ndam", r"(\x. I) omega").press(":strategy cbv<Enter>x");
    assert_shows(&graph, "2! I");
    assert_shows(&graph, "! overrules cbv");
    let law = User::on("beta", r"(\x. I) omega").press(":strategy cbv<Enter>x");
    assert!(law.contains("1 term, 1 edge") && !law.contains("overrule"), "{law}");
}

#[test]
fn a_breakpoint_stops_at_each_call_and_stepping_over_gives_its_value() {
    for machine in ["beta", "ndam", "oam"] {
        let mut user = User::limited(machine, FACTORIAL, Limits::default());
        let second_call = user.press(":break fac<Enter>rr");
        assert_shows(&second_call, "break: call fac");
        // The OAM is inside the definition here, so it shows it unfolded.
        assert_shows(&second_call, if machine == "oam" { "(pred 2)" } else { "fac (pred 2)" });
        assert_shows(&user.press("d"), "fac 1 = 1");
        assert_shows(&user.press(":delete<Enter>r"), "= 2");
    }
    assert_shows(&User::on("beta", "iszero 0 a b").press("d"), "iszero 0  gave  true");
}

#[test]
fn a_weak_ending_says_why_and_a_command_carries_on() {
    let mut user = User::on("kam", "pair (succ 1) true");
    assert_shows(&user.press("r"), "a redex is left");
    assert_shows(&user.press(":continue<Enter>r"), "= ⟨2, true⟩");
    assert_shows(&user.press(":continue oam:head<Enter>"), "oam · head");
}

#[test]
fn a_run_stops_in_a_loop_once() {
    for machine in ["beta", "ndam", "oam", "kam", "dgoim"] {
        let mut user = User::on(machine, r"(\x. I x x) (\x. I x x)");
        assert_shows(&user.press("r"), "a loop of 2 reductions");
        assert_shows(&user.press("r"), "--max-steps");
    }
}

#[test]
fn reloading_keeps_the_settings_and_repeats_the_choices() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.lam");
    fs::write(&path, "f = \\x. x a\nf (I b)").unwrap();
    let mut user = User::on("ndam", "a");
    user.press(&format!(":open {}<Enter>:machine beta<Enter>:break f<Enter>2", path.display()));
    assert!(!user.session.look_at_files());
    fs::write(&path, "f = \\x. x changed\nf (I b)").unwrap();
    assert!(user.session.look_at_files() && !user.session.look_at_files());
    let screen = user.press(":reload<Enter>");
    for wanted in ["beta · full", "repeated 1 choice", "break: call f", "f b"] {
        assert_shows(&screen, wanted);
    }
    assert_shows(&user.press("l"), "b changed");
    fs::write(&path, "f = (\nf b").unwrap();
    assert_shows(&user.press(":reload<Enter>"), "mine.lam:");
    assert_shows(&user.press("<Esc>"), "b changed");
}

#[test]
fn the_editor_takes_definitions() {
    let mut user = User::on("beta", "a");
    assert_shows(&user.press(r"e<C-u>twice = \f x. f (f x)<Enter>twice g a<Enter>r"), "g (g a)");
    assert_shows(&user.press("E<Up><C-e><Left><Left>(f <Right>)<Enter>r"), "g (g (g a))");
}

#[test]
fn hints_offer_only_keys_that_can_act() {
    let hints = |machine: &str, keys: &str| {
        User::on(machine, TWO_REDEXES).press(keys).lines().last().unwrap().to_owned()
    };
    assert!(hints("ndam", "ll").contains("b backtrack"));
    for (machine, keys, absent) in [
        ("kam", "ll", "backtrack"),
        ("ndam", "l", "backtrack"),
        ("kam", "l", "redex"),
        ("ndam", "", "undo"),
        ("oam", "r", "step"),
    ] {
        assert!(!hints(machine, keys).contains(absent), "{absent} on {machine}");
    }
}

#[test]
fn a_short_command_keeps_its_meaning() {
    for (start, name) in
        [("b", "break"), ("co", "compare"), ("e", "export"), ("be", "beside"), ("con", "continue")]
    {
        assert_eq!(app::commands::find(start).map(|command| command.name), Some(name));
    }
}

#[test]
fn each_move_calls_a_renamed_variable_what_the_term_does() {
    let screen = User::on("beta", r"(\x y. x y y) (\z. y z) ((\w. w) a)").press("1");
    assert_shows(&screen, "apply λz. y z to y' ");
    let siblings = User::on("beta", r"(\x. a (\y. I y) (\y. I y x)) y").press("1");
    assert_shows(&siblings, "1 β  apply I to y ");
    assert_shows(&siblings, "2 β  apply I to y'");
}
