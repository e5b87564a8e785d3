//! Saving and exporting from inside the stepper.

use std::fs;

use super::*;

#[test]
fn a_recording_holds_meanings_and_the_prelude_that_it_uses() {
    let mut user = User::on("ndam", "-- a note\n\nfst p (I q)");
    user.press("lj<Enter>hvrb:caption Here <we> are<Enter>t<Up><Enter>:machine oam<Enter>");
    insta::assert_snapshot!(user.session.recorder.closed_text());
}

#[test]
fn a_file_is_only_overwritten_after_a_yes() {
    let folder = tempfile::tempdir().unwrap();
    for (command, name) in [("save", "my talk.zrec"), ("export", "trace.txt")] {
        let path = folder.path().join(name);
        fs::write(&path, "precious").unwrap();
        let mut user = User::on("ndam", TWO_REDEXES);
        let keys = format!(":{command} {}<Enter>", path.display());
        assert_shows(&user.press(&format!("ll{keys}")), "Overwrite");
        user.press("n");
        assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
        assert_eq!(user.step_after(&format!("{keys}y")), 2);
        assert!(fs::read_to_string(&path).unwrap().contains("init"));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn an_unwritable_path_is_a_message_and_the_exploration_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::on("ndam", TWO_REDEXES);
    assert_shows(
        &user.press(&format!("l:save {}/no/such.zrec<Enter>", folder.path().display())),
        "cannot write",
    );
    assert_eq!(user.step_after("l"), 2);
}

#[test]
fn file_names_complete() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lecture notes.lam"), "K noted").unwrap();
    let mut user = User::on("ndam", TWO_REDEXES);
    assert_shows(&user.press(&format!(":open {}/lec<Tab><Enter>", folder.path().display())), "K noted");
}
