//! How the screens look.

use ratatui::style::{Color, Modifier};

use super::*;
use crate::app::{Notes, samples};

#[test]
fn the_stepper() {
    insta::assert_snapshot!(User::on("ndam", TWO_REDEXES).press("l2llllll"));
}

#[test]
fn the_stepper_with_a_graph() {
    insta::assert_snapshot!(User::on("dgoim", r"(\x. x x) (\y. y)").press("nlll"));
}

#[test]
fn the_end_of_a_run() {
    insta::assert_snapshot!(User::on("oam", "sub 2 3").press("r"));
}

#[test]
fn the_tree() {
    insta::assert_snapshot!(User::on("ndam", TWO_REDEXES).press("nnblblrbltk"));
}

#[test]
fn the_timeline() {
    insta::assert_snapshot!(User::on("oam", "2 2").press("rNNT"));
}

#[test]
fn the_help() {
    let mut user = User::on("ndam", TWO_REDEXES);
    user.size = Size::new(80, 90);
    insta::assert_snapshot!(user.press("?"));
}

#[test]
fn a_small_terminal() {
    let mut user = User::on("ndam", TWO_REDEXES);
    user.size = Size::new(36, 12);
    insta::assert_snapshot!(user.press("l"));
}

#[test]
fn the_picker_opens_its_first_sample() {
    let mut user = User::at_picker(Limits::default());
    assert_shows(&user.press(""), "What to watch for");
    assert_shows(&user.press("<Enter>"), "(λx. x x) ((λy. y) z)");
}

#[test]
fn every_sample_is_embedded_explained_and_opens_without_a_warning() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(samples::find(&name).is_some(), "{name} is not in the binary");
    }
    for sample in samples::all() {
        let notes = Notes::of(sample.text);
        assert!(!notes.body.is_empty() && notes.title.chars().count() <= 56, "{}", sample.name);
        let document = sample.setup(&Request::default()).unwrap().read().unwrap();
        assert!(document.warnings.is_empty(), "{}: {}", sample.name, document.warnings[0]);
    }
}

#[test]
fn without_colour_the_focus_and_the_selection_still_show() {
    let mut user = User::on("ndam", TWO_REDEXES);
    user.press("l");
    let mut buffer = Buffer::empty(ratatui::layout::Rect::new(0, 0, 80, 24));
    ui::draw(&user.session.app, Theme::Plain, &mut buffer);
    assert!(buffer.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
    assert!(buffer[(2, 2)].modifier.contains(Modifier::BOLD));
    assert_shows(&ui::text(&buffer), "━━━");
    assert_shows(&ui::text(&buffer), "▶ 1");
}

/// The screens of a short session on each machine.
fn tour(charset: Charset) -> Vec<String> {
    let mut screens: Vec<String> = Vec::new();
    for (machine, term) in every_machine() {
        let mut user = User::on(&machine, term);
        user.session.app.notation.charset = charset;
        screens.extend((0..30).map(|_| user.press("l")));
        screens.extend(
            ["r", "T", "Ti", "i?", "?x", "<Esc>t", "tm", "<Esc>s", "<Esc>o"].map(|keys| user.press(keys)),
        );
        let rules = user.session.app.exploration().unwrap().machine().rules();
        let formal =
            rules.iter().map(|rule| crate::view::Line::plain(format!("{} {}", rule.shown, rule.formal)));
        screens.extend(formal.map(|line| line.respelt(charset).text()));
    }
    screens
        .extend(samples::all().map(|sample| crate::view::Line::plain(sample.text).respelt(charset).text()));
    screens
}

#[test]
fn ascii_has_a_spelling_for_everything_that_is_drawn() {
    for screen in tour(Charset::Ascii) {
        let is_code_point =
            |rest: &str| rest.len() >= 4 && rest.bytes().take(4).all(|byte| byte.is_ascii_hexdigit());
        assert!(screen.is_ascii() && !screen.split('U').skip(1).any(is_code_point), "{screen}");
    }
}

#[test]
fn the_embedded_font_has_everything_that_is_drawn() {
    use ab_glyph::Font;
    let font = ab_glyph::FontRef::try_from_slice(dejavu::sans_mono::regular()).unwrap();
    let drawn: std::collections::BTreeSet<char> = tour(Charset::Unicode).concat().chars().collect();
    let missing: String = drawn.into_iter().filter(|&c| c != '\n' && font.glyph_id(c).0 == 0).collect();
    assert_eq!(missing, "");
}
