//! The papers' theorems on screen: lock step, the flip, the derivation, the plots and the tours.

use super::*;
use crate::app::samples::TOURS;
use crate::app::{Action, SessionMode};

#[test]
fn a_pair_shows_both_machines_and_undo_covers_it() {
    let mut user = User::on("beta", TWO_REDEXES);
    let start = user.press(":beside ndam<Enter>");
    insta::assert_snapshot!(user.press("2"));
    assert_shows(&user.press("h"), "ndam · normal · step 0");
    assert_shows(&start, "The terms agree");
    assert_shows(&user.press("1r"), "The results agree");
    assert_shows(&user.press("t<Down><Enter>g2"), "beta took 1 step and ndam took 4");
}

#[test]
fn where_they_part_it_says_why() {
    for (machine, keys, why) in [
        ("beta", ":beside kam<Enter>2", "kam has no choice"),
        ("beta", ":beside oam:cbn<Enter>1<Esc>:goto 3<Enter>", "oam finds no redex"),
        ("ndam", ":beside dgoim<Enter>nn", "shares that redex"),
        ("kam", ":beside beta<Enter>r", "beta has a redex"),
    ] {
        assert_shows(&User::on(machine, TWO_REDEXES).press(keys), why);
    }
    assert_shows(&User::on("ndam", "a").press(":beside uam<Enter>"), "beta can read it");
}

#[test]
fn the_tokens_run_gets_shorter_with_each_step_of_linear_head_evaluation() {
    let screen = User::on("lhe", ":depth 1\n:beside iam\n(\\x. x x) (\\y. y)").press("r");
    assert_shows(&screen, "26, 18, 14, 10, 8, 6, 4, 2.");
    assert_shows(&screen, "The same answer");
}

#[test]
fn flipping_back_finds_the_same_state_in_the_first_run() {
    let mut user = User::on("iam", r"(\x. x x) (\y. y) z");
    assert_shows(&user.press(":goto 12<Enter>~lllll"), "flipped at 12");
    assert_eq!(user.step_after("~"), 7);
    assert_shows(&user.press("~r"), "step 7 · back at the start");
}

#[test]
fn the_derivation_leaves_out_the_dead_ends() {
    insta::assert_snapshot!(User::on("ndam", r"a ((\x. x) b)").press("nD"));
    assert_shows(&User::on("oam", "I a").press("nD"), "only a machine that is derived");
}

#[test]
fn plots_share_their_axes_and_keep_the_parts_apart() {
    let nested =
        |levels: usize| (0..levels).fold(r"\a. a".to_owned(), |inner, _| format!(r"\x. ({inner}) x"));
    let mut user = User::on("dgoim-jump", &format!(r"({}) (\w. w)", nested(24)));
    let screen = user.press(":compare dgoim-jump,dgoim<Enter>");
    for wanted in ["╭ graph", "╭ token", "log scale", "dgoim-jump peak 33,554,432", "dgoim · need peak 26"]
    {
        assert_shows(&screen, wanted);
    }
    assert_shows(
        &User::on("dgoim-jump", &format!(r"({}) (\w. w)", nested(70))).press("rT"),
        "token peak more than",
    );
    assert_shows(&User::on("dgoim", "I I").press("rT"), "1 β · 1 σ · 8 ε");
}

#[test]
fn a_wire_that_leaves_the_picture_is_named() {
    let mut user = User::on("dgoim", "fac = \\n. if (iszero n) 1 (mul n (fac (pred n)))\nfac 3");
    user.size = Size::new(120, 40);
    let screen = user.press("nnnnnnnnnnnn");
    assert_eq!(screen.matches("C₂ n▸").count(), 2, "{screen}");
    assert_shows(&screen, "garbage: u, 10 nodes");
    assert_shows(&screen, "? box exit");
}

#[test]
fn every_tour_plays_to_its_end_twice_and_can_be_taken_over() {
    for (number, tour) in TOURS.iter().enumerate() {
        let mut user = User::on("ndam", "mine");
        for _ in 0..2 {
            user.session.app.update(Action::OpenTour(number));
            user.session.catch_up();
            for caption in tour.text.lines().filter_map(|line| line.strip_prefix("caption ")) {
                let screen = user.press("");
                assert_eq!(user.session.app.caption, caption);
                assert_shows(&screen, caption.rsplit(' ').next().unwrap());
                assert!(!screen.contains("They parted") && user.session.app.notice.is_none(), "{screen}");
                user.press("l");
            }
            user.press("h<Enter><Esc>l");
            assert!(user.session.app.mode == SessionMode::Live);
        }
        assert_shows(&user.press("<Esc>o"), "Go back to");
    }
}
