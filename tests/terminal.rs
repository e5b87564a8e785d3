//! The real binary in a real pseudo-terminal: above all, its manners.
#![cfg(unix)]

mod common;

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use common::{Terminal, ZIPSTEP};
use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use vt100::{Color, MouseProtocolMode};

const TERM: &str = r"(\x. x x) ((\y. y) z)";

fn stepper(arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::start(ZIPSTEP, arguments);
    terminal.wait_for("step 0");
    assert!(is_raw(&terminal) && terminal.parser.screen().bracketed_paste());
    terminal
}

fn is_raw(terminal: &Terminal) -> bool {
    !format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON")
}

fn wait_until_restored(terminal: &mut Terminal) {
    terminal.wait_until("the terminal to be given back", |terminal| {
        let screen = terminal.parser.screen();
        let modes = [screen.alternate_screen(), screen.hide_cursor(), screen.bracketed_paste()];
        modes == [false; 3] && screen.mouse_protocol_mode() == MouseProtocolMode::None
    });
    eventually("line editing to come back", || !is_raw(terminal));
}

fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let waited = (0..6000).find(|_| {
        sleep(Duration::from_millis(10));
        is_so()
    });
    assert!(waited.is_some(), "gave up waiting for {what}");
}

fn signal(terminal: &Terminal, name: &str) {
    let script = format!("kill -s {name} {}", terminal.pid());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

#[test]
fn a_session_from_the_picker_to_quit() {
    let mut terminal = Terminal::start(ZIPSTEP, &[]);
    terminal.wait_for("What to watch for");
    terminal.send("\x1b[B\r\x1b[C\x1b[B");
    terminal.wait_for("▶ 2 appL");
    terminal.send("r");
    terminal.wait_for("normal form");
    terminal.send("q");
    wait_until_restored(&mut terminal);
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn ctrl_c_and_signals_give_the_terminal_back() {
    for ending in ["\x03", "TERM", "INT", "HUP"] {
        let mut terminal = stepper(&["-e", TERM]);
        if ending == "\x03" {
            terminal.send(ending)
        } else {
            signal(&terminal, ending)
        }
        wait_until_restored(&mut terminal);
        assert_eq!(terminal.child.wait().unwrap().success(), ending == "\x03");
    }
}

#[test]
fn ctrl_z_returns_to_the_shell_and_fg_resumes() {
    let script = r#"set -m; "$ZIPSTEP" -e 'K a b'; echo back in the shell; read line; fg"#;
    let mut terminal = Terminal::start("bash", &["-c", script]);
    terminal.wait_for("step 0");
    terminal.send("ll\x1a");
    terminal.wait_for("back in the shell");
    wait_until_restored(&mut terminal);
    terminal.send("\n");
    terminal.wait_for("step 2");
    terminal.send("l");
    terminal.wait_for("step 3");
}

#[test]
fn ctrl_z_with_no_shell_to_return_to_waits_for_enter() {
    let mut terminal = stepper(&["-e", TERM]);
    terminal.send("l\x1a");
    terminal.wait_for("suspended");
    wait_until_restored(&mut terminal);
    terminal.send("\n");
    terminal.wait_for("step 1");
}

#[test]
fn it_exits_when_the_terminal_goes_away_even_if_no_signal_says_so() {
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(ZIPSTEP);
    command.args(["-e", TERM]);
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    let raw = || !format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON");
    eventually("the stepper to start", raw);
    drop(pair);
    eventually("the stepper to exit", || child.try_wait().unwrap().is_some());
}

#[test]
#[cfg(target_os = "linux")]
fn it_does_not_wake_when_idle() {
    let mut terminal = stepper(&["-e", TERM]);
    terminal.wait_for("help");
    let activity = || -> Vec<String> {
        let threads = fs::read_dir(format!("/proc/{}/task", terminal.pid())).unwrap();
        let states: String = threads
            .map(|thread| fs::read_to_string(thread.unwrap().path().join("status")).unwrap())
            .collect();
        states
            .lines()
            .filter(|line| line.contains("ctxt_switches") || line.starts_with("State"))
            .map(str::to_owned)
            .collect()
    };
    eventually("a second in which no thread runs", || {
        let before = activity();
        sleep(Duration::from_secs(1));
        before == activity() && !before.concat().contains("running")
    });
}

#[test]
fn esc_stops_an_endless_run() {
    let mut terminal = stepper(&["-e", "omega", "-m", "iam", "--max-steps", "0", "--max-size", "0"]);
    terminal.send("r");
    terminal.wait_for("running");
    terminal.send("\x1b");
    terminal.wait_for("← undo");
    terminal.send("g");
    terminal.wait_for("step 0 ");
}

#[test]
fn keys_come_from_the_terminal_when_the_term_came_down_a_pipe() {
    let mut terminal = Terminal::start("sh", &["-c", r#"echo 'K piped b' | "$ZIPSTEP" -"#]);
    terminal.wait_for("piped");
    terminal.send("l");
    terminal.wait_for("step 1");
}

#[test]
fn a_paste_a_click_and_a_resize_are_understood() {
    let mut terminal = stepper(&["-e", TERM]);
    terminal.send("\x1b[200~(λq. q) 変数\x1b[201~\rl");
    terminal.wait_for("3 appR");
    let row = terminal.text().lines().position(|line| line.contains("3 appR")).unwrap() + 1;
    terminal.send(&format!("\x1b[<0;8;{row}M\x1b[<0;8;{row}m"));
    terminal.wait_for("▶ 3 appR");
    terminal.parser.screen_mut().set_size(30.try_into().unwrap(), 120.try_into().unwrap());
    terminal.master.resize(PtySize { rows: 30, cols: 120, ..PtySize::default() }).unwrap();
    terminal.wait_until("a wider frame", |terminal| {
        terminal.parser.screen().cell(1, 119).unwrap().contents() == "╮"
    });
}

#[test]
fn a_release_is_ignored_and_altgr_types_a_backslash() {
    let mut terminal = stepper(&["-e", TERM]);
    // In the kitty protocol's spelling: `l` released, and then `\\` with Ctrl and Alt held.
    terminal.send("\x1b[108;1:3ue \x1b[92;7uq. q");
    terminal.wait_for(r"z) \q. q");
    assert!(terminal.text().contains("step 0"));
}

#[test]
fn a_pane_scrolls_past_65535_rows() {
    let binders: String = (0..66_000).map(|number| format!(r"\x{number}. ")).collect();
    let actions = "open source=1 machine=ndam\nrun 66001\npane 3\nscroll 3 65900 0\nend";
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, format!("zipstep recording 1\ntext 1 deep\n| {binders} x0\n{actions}\n")).unwrap();
    let mut terminal = Terminal::start(ZIPSTEP, &[file.path().to_str().unwrap()]);
    terminal.wait_for("λx99. □");
    terminal.send("\x1b[6~");
    terminal.wait_for("λx94. □");
}

#[test]
fn no_color_and_ascii_are_respected() {
    let mut terminal = Terminal::start("sh", &["-c", r#"NO_COLOR=1 exec "$ZIPSTEP" --ascii -e 'S K K'"#]);
    terminal.wait_for("step 0");
    terminal.send("l");
    terminal.wait_for("> 1");
    assert!(terminal.received.is_ascii());
    let mut cells = (0..24).flat_map(|row| (0..80).map(move |column| (row, column)));
    assert!(
        cells
            .all(|(row, column)| terminal.parser.screen().cell(row, column).unwrap().fgcolor()
                == Color::Default)
    );
}

#[test]
fn a_recording_survives_kill_9_and_replays_with_a_clicker() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("talk.zrec");
    let path = path.to_str().unwrap();
    let mut terminal = stepper(&["-e", TERM, "--record", path]);
    terminal.send("l3l");
    terminal.wait_for("step 3");
    assert!(terminal.text().contains("● recording"));
    signal(&terminal, "KILL");
    terminal.child.wait().unwrap();
    assert!(!fs::read_to_string(path).unwrap().contains("\nend"));

    let mut terminal = Terminal::start(ZIPSTEP, &["replay", path, "--paused"]);
    terminal.wait_for("replay 0/3");
    terminal.wait_for("was not closed");
    terminal.send("\x1b[6~\x1b[6~\x1b[6~\x1b[5~");
    terminal.wait_for("replay 2/3");
    terminal.send("++++ ");
    terminal.wait_for("replay 3/3");
    terminal.send("\rhhh");
    terminal.wait_for("step 0");
}

#[test]
fn a_lesser_terminal_is_sent_only_what_it_can_show() {
    for (environment, has_colour, is_ascii) in [
        ("TERM=vt100", false, true),
        ("TERM=linux", true, true),
        ("TERM=xterm-16color", true, false),
        ("TERM=xterm LC_ALL=C", true, true),
    ] {
        let mut terminal =
            Terminal::start("sh", &["-c", &format!(r#"{environment} exec "$ZIPSTEP" -e 'S K K'"#)]);
        terminal.wait_for("help");
        let sent = String::from_utf8_lossy(&terminal.received);
        assert_eq!(
            (sent.contains("38;5"), sent.contains("\x1b[34"), sent.is_ascii()),
            (false, has_colour, is_ascii),
            "{environment}"
        );
    }
    Terminal::start("sh", &["-c", r#"TERM=dumb "$ZIPSTEP" -e I"#]).wait_for("`zipstep run --trace`");
}

#[test]
fn a_resize_to_the_same_size_repaints() {
    let mut terminal = stepper(&["-e", TERM]);
    terminal.wait_for("help");
    terminal.parser.process(b"\x1b[2J");
    signal(&terminal, "WINCH");
    terminal.wait_for("step 0");
}
