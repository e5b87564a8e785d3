//! Files are never lost or left half written, and a stranger's recording cannot take the computer down.
#![cfg(unix)]

#[path = "common/folder.rs"]
mod folder;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use folder::Folder;

fn with_recording() -> Folder {
    let folder = Folder::new();
    folder.succeeds(&["-e", "K a b", "--keys", "lll", "--record", "t.zrec"]);
    folder
}

#[test]
fn a_session_with_nothing_of_its_own_leaves_the_recording_whole() {
    let folder = with_recording();
    let before = folder.text("t.zrec");
    folder.succeeds(&["replay", "t.zrec", "--record", "t.zrec", "--force", "--keys", "lq"]);
    folder.succeeds(&["replay", "t.zrec", "--record", "copy.zrec", "--keys", "q"]);
    folder.fails(&["--record", "t.zrec", "--force", "--keys", "q"], 1, "no term was opened");
    assert_eq!([folder.text("t.zrec"), folder.text("copy.zrec")], [before.clone(), before]);
}

#[test]
fn a_script_that_wrote_nothing_fails() {
    let folder = with_recording();
    let script = |keys: &'static str| ["-e", "K a b", "--keys", keys];
    folder.fails(&["-e", "a", "--keys", "l", "--record", "no/such.zrec"], 1, "cannot write");
    folder.fails(&script(":save t.zrec<Enter>"), 1, "was not overwritten");
    folder.fails(&script(":save t.zrec<Enter>nl"), 1, "was not overwritten");
    folder.fails(&script(":save<Enter>l"), 1, ":save FILE");
    folder.fails(&script(":export a.doc<Enter>l"), 1, "must end in");
    folder.succeeds(&script(":save t.zrec<Enter>y"));
}

#[test]
fn force_keeps_permissions_and_spares_a_read_only_file() {
    let folder = with_recording();
    let export = ["export", "t.zrec", "-o", "t.txt", "--force"];
    let set_mode =
        |mode: u32| fs::set_permissions(folder.path("t.txt"), Permissions::from_mode(mode)).unwrap();
    folder.write("t.txt", "private");
    set_mode(0o444);
    folder.fails(&export, 1, "read-only");
    assert_eq!(folder.text("t.txt"), "private");
    set_mode(0o600);
    folder.succeeds(&export);
    assert_eq!(fs::metadata(folder.path("t.txt")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_signal_ends_an_export_and_leaves_nothing() {
    let folder = Folder::new();
    folder.write("long.zrec", "zipstep recording 1\ntext 1 t\n| omega\nopen source=1 machine=ndam prelude=builtin\nrun 9000000\nend\n");
    for export in [
        "export long.zrec -o long.txt",
        "-e omega --max-steps 99999 --keys 'rr:export long.tex --full<Enter>'",
    ] {
        let script = format!(
            "\"$0\" {export} & until ls .zipstep-* 2>/dev/null; do sleep 0.02; done; kill -HUP $!; wait $!"
        );
        assert_eq!((folder.shell(&script).status, folder.count_files()), (128 + 1, 1), "{export}");
    }
}

#[test]
fn a_pipe_with_no_reader_can_be_given_up_on() {
    let folder = with_recording();
    let waiting = "mkfifo pipe.txt; \"$0\" export t.zrec -o pipe.txt & sleep 0.3; kill -TERM $!; wait $!";
    assert_eq!(folder.shell(waiting).status, 128 + 15);
    folder.fails(&["-e", "a", "--keys", ":export pipe.txt<Enter>"], 1, "nothing is reading from it");
}

fn strangers(term: &str, actions: &str) -> String {
    format!(
        "zipstep recording 1\nlimits steps=0 size=0\ntext 1 t\n| {term}\nopen source=1 machine=oam prelude=builtin\n{actions}\nend\n"
    )
}

#[test]
fn a_recording_stops_at_its_openers_limits_and_names_the_flag() {
    let folder = Folder::new();
    folder.write("huge.zrec", strangers("400000000", ""));
    folder.write("long.zrec", strangers("omega", "run 5000"));
    folder.write("endless.zrec", strangers("omega", "run 18446744073709551615"));
    let opens: String =
        (0..400).map(|depth| format!("open source=1 machine=oam depth={depth} prelude=builtin\n")).collect();
    folder.write(
        "many.zrec",
        strangers(
            "n = 200\n| m = n n n n n n n n n n\n| k = m m m m m m m m m m\n| k k k k k k k k k k",
            &opens,
        ),
    );
    for opener in
        ["\"$0\" NAME --keys ''", "\"$0\" replay NAME --keys G", "\"$0\" export NAME -o a.svg --force"]
    {
        let open = |name: &str, flags: &str| {
            folder.shell(&format!("ulimit -v 2000000; {} {flags}", opener.replace("NAME", name)))
        };
        for (name, flags, says) in [
            ("huge.zrec", "", "--max-size"),
            ("long.zrec", "--max-steps 4999", "--max-steps"),
            ("endless.zrec", "--max-steps 9000", "--max-steps"),
        ] {
            let ran = open(name, flags);
            assert!(
                ran.status == 1 && ran.err.contains(&format!("pass a higher {says}")),
                "{opener}, {name}: {}",
                ran.err
            );
        }
        assert_eq!([open("long.zrec", "").status, open("long.zrec", "--max-steps 5000").status], [0, 0]);
    }
    folder.fails(&["many.zrec", "--keys", ""], 1, "pass a higher --max-size");
}

#[test]
fn a_higher_limit_lets_a_reopened_recording_go_on() {
    let folder = Folder::new();
    folder.succeeds(&["-e", "omega", "--max-steps", "50", "--keys", "rr", "--record", "t.zrec"]);
    assert!(folder.succeeds(&["t.zrec", "--keys", "r"]).contains(" step 50 "));
    assert!(folder.succeeds(&["t.zrec", "--keys", "rr", "--max-steps", "70"]).contains(" step 70 "));
}

#[test]
fn a_long_comparison_runs_each_machine_once() {
    let folder = Folder::new();
    folder.write("t.zrec", strangers("omega", &format!("compare {}", "oam,dam:cbn,".repeat(2500))));
    assert_eq!(
        folder.succeeds(&["t.zrec", "--keys", "", "--max-steps", "1000"]).matches("1,000  ").count(),
        2
    );
}

#[test]
fn a_version_1_recording_reads_its_terms_as_it_did_and_so_does_its_copy() {
    let folder = Folder::new();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1-notation.zrec");
    for arguments in [&[fixture, "--keys", "", "--record", "copy.zrec"][..], &["copy.zrec", "--keys", ""]] {
        let screen = folder.succeeds(arguments);
        assert!(screen.contains("Done") && screen.contains("lambda p q (λ0. 0) y"), "{screen}");
    }
}

#[test]
fn a_version_1_recording_that_took_a_rule_with_no_result_opens_whole() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1-stuck.zrec");
    let screen = Folder::new().succeeds(&[fixture, "--keys", ""]);
    assert!(screen.contains("Stuck") && screen.contains("The last action"), "{screen}");
}
