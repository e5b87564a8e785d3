//! What each key and command does.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, MouseButton};

use super::*;

#[test]
fn undo_restores_the_very_same_screen_on_every_machine() {
    for (machine, term) in every_machine() {
        let mut user = User::on(&machine, term);
        for round in 0..25 {
            let before = user.styled(if round % 3 == 1 { "j" } else { "" });
            if user.session.app.exploration().unwrap().outcome.is_some() {
                break;
            }
            let after = user.styled("l");
            assert_eq!(user.styled("h"), before, "{machine}, undoing step {}", round + 1);
            assert_eq!(user.styled("l"), after, "{machine}, redoing step {}", round + 1);
        }
    }
}

#[test]
fn backtrack_selects_the_untried_move_and_keeps_the_branch() {
    let mut user = User::on("ndam", TWO_REDEXES);
    assert_eq!(user.step_after("lllb"), 1);
    assert_shows(&user.press(""), "▶ 2 appL");
    assert_shows(&user.press("lb"), "▶ 3 appR");
    assert_shows(&user.press("lb"), "no earlier choice");
    assert_eq!(user.step_after("tkk<Enter>"), 3);
    assert_shows(&user.press(""), "1 β");
}

#[test]
fn backtracking_to_before_a_reduction_finds_the_other_outcome_of_a_race() {
    let mut user = User::on("hocore", "a<win<0>> | a<lose<0>> | a(X).X");
    assert_shows(&user.press("r"), "0 ‖ a⟨lose⟨0⟩⟩ ‖ win⟨0⟩");
    assert!((0..3).any(|_| user.press("Br").contains("a⟨win⟨0⟩⟩ ‖ 0 ‖ lose⟨0⟩")));
    assert_shows(&user.press("gB"), "no choice before a reduction");
}

#[test]
fn runs_stop_where_they_should() {
    let mut user = User::on("ndam", TWO_REDEXES);
    assert_eq!(user.step_after("c"), 1);
    assert_eq!(user.step_after("n"), 3);
    let second = user.step_after("n");
    let end = user.step_after("r");
    assert_shows(&user.press(""), "normal form");
    assert_eq!([user.step_after("NN"), user.step_after("N"), user.step_after("N")], [second, 3, 0]);
    assert_eq!([user.step_after("G"), user.step_after("R"), user.step_after(":goto 5<Enter>")], [end, 0, 5]);
    assert_shows(&user.press(":goto 999<Enter>"), &format!("the run ends at step {end}"));
}

#[test]
fn a_run_starts_with_the_selected_move() {
    assert_shows(&User::on("ndam", TWO_REDEXES).press("lr"), "3 β");
    assert_shows(&User::on("ndam", TWO_REDEXES).press("ljjr"), "2 β");
}

#[test]
fn play_goes_to_the_end() {
    assert_eq!(User::on("oam", TWO_REDEXES).step_after("p"), User::on("oam", TWO_REDEXES).step_after("r"));
}

#[test]
fn breakpoints_stop_runs_in_both_directions_until_deleted() {
    let mut user = User::on("ndam", TWO_REDEXES);
    assert_eq!(user.step_after(":br<Tab>lamB<Tab><Enter>r"), 3);
    assert_shows(&user.press(""), "break: lamBeta");
    assert_eq!(user.step_after("rR"), 3);
    assert_shows(&user.press(":break<Enter>"), "Breakpoints: lamBeta");
    assert_shows(&user.press(":delete lamBeta<Enter>r"), "normal form");
    assert_shows(&user.press(":break lambeta<Enter>"), "did you mean `lamBeta`");
}

#[test]
fn a_limit_is_named_and_the_history_survives_it() {
    let limits = Limits { max_steps: 500, max_size: 100 };
    let mut user = User::limited("oam", "omega", limits);
    assert_shows(&user.press("rr"), "--max-steps");
    assert_eq!([user.step_after("l"), user.step_after("h")], [500, 499]);
    let mut user = User::limited("ndam", r"(\x. x x x) (\x. x x x)", limits);
    assert_shows(&user.press("r"), "--max-size");
    assert_eq!(user.step_after("hg"), 0);
}

#[test]
fn the_exploration_that_is_left_can_be_returned_to() {
    let mut user = User::on("ndam", TWO_REDEXES);
    let left = user.press("l3l");
    assert_eq!(user.step_after(":machine oam<Enter>"), 0);
    assert_eq!(user.press("ll:machine ndam<Enter>"), left);
    assert_eq!(user.press(":strategy cbn<Enter>ll:strategy normal<Enter>"), left);
    assert_eq!(user.press("e<C-u>K<Enter>o<Enter>"), left);
    assert_shows(&user.press(":machine oam<Enter>:strategy cbv<Enter>"), "dgoim");
    assert_shows(&user.press(":machine hopi<Enter>"), "hopi runs process terms");
}

#[test]
fn the_editor_shows_an_error_in_place_and_never_loses_the_text() {
    let mut user = User::on("ndam", "twin = \\x. x x\ntwin a");
    let refused = user.press("e (b<Enter>");
    assert_shows(&refused, "twin a (b");
    assert_shows(&refused, "       - ^");
    assert_shows(&refused, "expected `)`");
    assert_shows(&user.press("<Esc>le"), "twin a (b");
    assert_shows(&user.press(")<Enter>r"), "a a b");
}

#[test]
fn a_paste_is_text_and_never_keys() {
    let mut user = User::on("ndam", "a");
    let screen = ui::text(&user.send([Event::Paste("q = \\l. l\r\nq \x1b[2Jr\n".to_owned())]));
    assert_shows(&screen, "q ?[2Jr");
    assert_shows(&screen, "control character");
}

#[test]
fn a_key_release_does_nothing() {
    let mut user = User::on("ndam", TWO_REDEXES);
    let release = KeyEvent::new_with_kind(KeyCode::Right, KeyModifiers::NONE, KeyEventKind::Release);
    assert_shows(&ui::text(&user.send([Event::Key(release)])), "step 0");
}

#[test]
fn the_mouse_selects_takes_scrolls_and_seeks() {
    const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);
    let mut user = User::on("ndam", TWO_REDEXES);
    user.press("l");
    assert_shows(&user.mouse(CLICK, "3 appR"), "▶ 3 appR");
    assert_shows(&user.mouse(CLICK, "3 appR"), "step 2");
    let end = user.step_after("rT");
    user.mouse(CLICK, "┈┈┈┈");
    assert!(user.step_after("") < end);
    let mut user = User::on("oam", "1000");
    assert_shows(&user.mouse(MouseEventKind::ScrollDown, "λf"), "scrolled");
}

#[test]
fn enter_opens_a_compared_machine() {
    let mut user = User::on("ndam", r"(\x. I) omega");
    let table = user.press(":compare dgoim:cbv,oam:cbn<Enter>");
    assert_shows(&table, "step limit");
    assert_shows(&table, "λx. x");
    assert_shows(&user.press("j<Enter>"), "zipstep  oam · cbn");
}

#[test]
fn the_other_terms_of_a_file_are_offered() {
    let mut user = User::on("ndam", "first\nsecond one");
    assert_shows(&user.press(""), "2 terms");
    assert_shows(&user.press("oj<Enter>"), "│ second one");
    assert_shows(&user.press(":term 3<Enter>"), "there is no term 3");
}

#[test]
fn a_result_is_read_back_if_it_is_small_or_the_run_was_as_long() {
    assert_shows(&User::on("dgoim", "I 4000").press("r"), "8,003 nodes");
    assert_shows(&User::on("dgoim", "I 6000").press("r"), "more than 10,000 nodes");
    assert_shows(&User::limited("oam", "I 6000", Limits::default()).press("r"), "12,003 nodes");
}

#[test]
fn each_branch_has_its_own_result() {
    let mut user = User::on("uam", "choose(20 + 1, 30 + 2) * 2");
    assert_shows(&user.press("r"), "42");
    assert_shows(&user.press("hl"), "42");
    assert_shows(&user.press("blr"), "64");
}

#[test]
fn a_warning_shows_as_one_types_stays_in_reach_and_offers_its_cure() {
    let mut user = User::on("ndam", "a");
    let typed = user.press("e<C-u>(λx.xx)(λy.y)");
    assert_shows(&typed, "warning: `xx` is read as one name");
    assert_shows(&typed, "    ^^");
    assert_shows(&user.press("<Enter>"), "`:letters`");
    assert_shows(&user.press("l"), "i 1 warning");
    assert_shows(&user.press("i"), "`xx` is read as one name");
    assert_shows(&user.press("i:letters<Enter>"), "(λx. x x) (λy. y)");
}

#[test]
fn indented_text_keeps_its_items_when_pasted_or_edited() {
    let mut user = User::on("ndam", "    T = K\n    T a\n      b");
    assert_shows(&user.press("e<C-j>U = T<Enter>"), "│ T a b");
    user.send([Event::Paste("  F = K I\n  F p q\n".to_owned())]);
    assert_shows(&user.press("<Enter>"), "│ F p q");
}

#[test]
fn a_note_is_only_shown_on_the_machine_that_it_describes() {
    let mut user = User::on("oam", crate::app::samples::find("oam-factorial.lam").unwrap().text());
    user.size = Size::new(120, 40);
    assert_shows(&user.press(""), "waits in the environment");
    assert!(!user.press(":machine dgoim<Enter>").contains("waits in the environment"));
    assert_shows(&user.press("i"), "note is about oam · normal");
}
