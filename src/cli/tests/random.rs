//! Whatever the user does, nothing panics, and a recording of it gives the same screens.

use std::rc::Rc;
use std::time::{Duration, Instant};

use crossterm::event::MouseButton;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::app::SessionMode;
use crate::app::keymap::KEYMAP;
use crate::machine::testing::seeded;
use crate::recording::{Allowance, Player, Recording};

#[derive(Clone, Debug)]
enum Gesture {
    Keys(&'static str),
    Paste(&'static str),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
}

fn keys() -> impl Strategy<Value = Gesture> {
    // Play is left out only for being slow, and the prompt so that no file is written.
    let bound = KEYMAP.iter().flat_map(|binding| binding.keys).map(|(key, _)| *key);
    let bound: Vec<&str> = bound.filter(|key| !["p", ":", "<C-c>"].contains(key)).collect();
    let commands = vec![
        "<Esc>:goto 9<Enter>",
        "<Esc>:break reduction<Enter>",
        "<Esc>:break size 20<Enter>",
        "<Esc>:delete<Enter>",
        "<Esc>:panes term,state,moves<Enter>",
        "<Esc>:panes<Enter>",
        "<Esc>:caption a <b> & 変数 λ<Enter>",
        "<Esc>:machine dgoim<Enter>",
        "<Esc>:machine iam<Enter>:depth auto<Enter>",
        "<Esc>:strategy cbn<Enter>",
        "<Esc>e I<Enter>",
        "<Esc>:beside oam<Enter>",
        "<Esc>:machine lhe<Enter>:beside iam<Enter>",
        "<Esc>:beside hocore-left<Enter>",
        "<Esc>:break K<Enter>",
        "<Esc>:continue<Enter>",
        "<Esc>f2",
    ];
    prop_oneof![4 => select(bound), 3 => select(vec!["l", "2", "j", "b", "n"]), 1 => select(commands)]
        .prop_map(Gesture::Keys)
}

fn clicks() -> impl Strategy<Value = Gesture> {
    let (left, wheel) = (MouseButton::Left, [MouseEventKind::ScrollUp, MouseEventKind::ScrollDown]);
    let kinds = [&wheel[..], &[MouseEventKind::Down(left), MouseEventKind::Drag(left)]].concat();
    (select(kinds), 0..90_u16, 0..30_u16).prop_map(|(kind, column, row)| Gesture::Mouse(kind, column, row))
}

fn anything() -> impl Strategy<Value = Gesture> {
    let pastes = vec!["", "λ変数. 変数 e\u{301}", "a\r\n\tb\n", "\x1b[2J\0\u{202e}", "((", "👩‍🔬 x[x <- y]"];
    let sizes = prop_oneof![3 => (1..=12_u16, 1..=8_u16), 3 => (1..=90_u16, 1..=26_u16), 1 => (1..=300_u16, 1..=100_u16)];
    prop_oneof![
        8 => keys(),
        2 => clicks(),
        1 => select(pastes).prop_map(Gesture::Paste),
        3 => sizes.prop_map(|(width, height)| Gesture::Resize(width, height)),
    ]
}

impl User {
    fn make(&mut self, gesture: &Gesture) {
        match *gesture {
            Gesture::Keys(keys) => self.styled(keys),
            Gesture::Paste(text) => self.send([Event::Paste(text.to_owned())]),
            Gesture::Mouse(kind, column, row) => self.send([mouse(kind, column, row)]),
            Gesture::Resize(width, height) => {
                self.size = Size::new(width, height);
                self.send([])
            }
        };
    }
}

/// The screen as an export has it: with no dialog, message or time.
fn picture(app: &mut App) -> Buffer {
    let (dialog, mode) = (app.dialog.take(), std::mem::replace(&mut app.mode, SessionMode::Export));
    let mut buffer = Buffer::empty(ratatui::layout::Rect::new(0, 0, 80, 24));
    ui::draw(app, Theme::Colour, &mut buffer);
    (app.dialog, app.mode) = (dialog, mode);
    buffer
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn nothing_panics(gestures in prop::collection::vec(anything(), 30..50), is_ascii: bool) {
        for (at, (machine, term)) in every_machine().into_iter().enumerate() {
            let mut user = User::on(&machine, term);
            user.session.app.notation.charset = if is_ascii { Charset::Ascii } else { Charset::Unicode };
            for gesture in gestures.iter().cycle().skip(3 * at).take(gestures.len()) {
                user.make(gesture);
            }
            prop_assert_eq!(user.press("").lines().count(), usize::from(user.size.height));
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_replay_gives_the_same_screens_forward_and_back(
        (machine, term) in select(every_machine()),
        gestures in prop::collection::vec(prop_oneof![6 => keys(), 1 => clicks()], 10..40),
    ) {
        let mut user = User::on(&machine, term);
        let read = |user: &User| Recording::read(&Source::new("test.zrec", &user.session.recorder.closed_text()), Allowance::Own).unwrap();
        let mut seen: Vec<(usize, Buffer)> = Vec::new();
        for gesture in &gestures {
            user.make(gesture);
            seen.push((read(&user).entries.len(), picture(&mut user.session.app)));
        }
        let (mut player, mut app) = Player::new(Rc::new(read(&user)), Charset::Unicode);
        player.allow_going_back(&app);
        for (entries, screen) in seen.iter().chain(seen.iter().rev().step_by(7)) {
            while !player.play_to(*entries, &mut app, Instant::now() + Duration::from_secs(1)).unwrap() {}
            let replayed = picture(&mut app);
            prop_assert!(replayed == *screen, "{}\nis not\n{}", ui::text(&replayed), ui::text(screen));
        }
    }
}
