//! The command line's contract: output, exit statuses and files.

#[path = "common/folder.rs"]
mod folder;

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use folder::{Folder, ZIPSTEP, json_lines};
use serde_json::{Value, json};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.zrec");

#[test]
fn run_prints_each_result_with_its_names() {
    let folder = Folder::new();
    folder.write("sums.lam", "add 1 1\nK a b\n");
    assert_eq!(folder.succeeds(&["run", "sums.lam"]), "λf x. f (f x)  -- 2\na\n");
    assert_eq!(folder.succeeds(&["run", "-e", "λy. y y", "--ascii"]), "\\y. y y\n");
}

#[test]
fn run_json_has_the_promised_fields() {
    let lines = json_lines(&Folder::new().succeeds(&["run", "-e", r"(\x. x) (\y. y)", "--json", "--trace"]));
    let (end, steps) = lines.split_last().unwrap();
    assert_eq!((&steps[1]["step"], &steps[1]["rule"]), (&json!(2), &json!("O6")));
    let fields =
        ["machine", "strategy", "status", "steps", "reductions", "result"].map(|field| end[field].clone());
    assert_eq!(json!(fields), json!(["oam", "normal", "done", steps.len(), 1, r"\y. y"]));
    assert_eq!(end["rules"]["O6"], 1);
}

#[test]
fn each_way_to_fail_has_its_status_and_names_the_cause() {
    let folder = Folder::new();
    folder.fails(&["run", "-e", "(a"], 1, "<term>:1:3");
    folder.fails(&["run", r"\x. x"], 1, "put -e before it");
    folder.fails(&["run", "-e", "I a", "-m", "ndam", "--choose", "appLam"], 1, "1 appBeta, 2 appL, 3 appR");
    folder.fails(&["run", "-e", "a", "-m", "oan"], 2, "did you mean `oam`");
    folder.fails(&["run", "-e", "a", "-m", "oam", "-s", "cbv"], 2, "dgoim");
    folder.fails(&["run", "-e", "a", "-s", "cbx"], 2, "there is no strategy `cbx`; did you mean");
    folder.fails(&["--ascii", "-m", "iam", "run", "-e", "a"], 2, "after 'run'");
    folder.fails(&["run"], 2, "-e TERM");
    folder.fails(&["-e", "a"], 2, "`zipstep run`");
    folder.fails(&["run", "-e", "omega", "--max-steps", "100"], 3, "--max-steps");
    folder.fails(&["run", "-e", "9 9", "--max-size", "1000"], 3, "--max-size");
    folder.fails(&["run", "-e", "I z", "-m", "dgoim"], 3, "z");
    folder.write("huge.lam", vec![b' '; (16 << 20) + 1]);
    folder.fails(&["run", "huge.lam"], 1, "16 MiB");
}

#[test]
fn flags_override_directives_and_a_lone_strategy_finds_its_machine() {
    let folder = Folder::new();
    folder.write("a.lam", ":strategy cbv\nI I");
    let machine = |flags: &[&str]| {
        json_lines(&folder.succeeds(&[&["run", "a.lam", "--json"], flags].concat()))[0]["machine"].clone()
    };
    assert_eq!([machine(&[]), machine(&["-s", "cbn"]), machine(&["-m", "iam"])], ["ndam", "oam", "iam"]);
    assert_eq!([machine(&["-s", "applicative"]), machine(&["-s", "need"])], ["ndam", "dgoim"]);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = std::process::Command::new(ZIPSTEP);
    let mut child = command
        .args(["run", "-e", "omega", "--trace"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_limit_on_one_compared_machine_does_not_hide_the_others() {
    let arguments =
        ["compare", "-e", r"(\x. I) omega", "-m", "dgoim:cbv,oam", "--max-steps", "500", "--json"];
    let ran = Folder::new().run(&arguments);
    let statuses: Vec<Value> = json_lines(&ran.out).iter().map(|line| line["status"].clone()).collect();
    assert_eq!((ran.status, json!(statuses)), (3, json!(["step-limit", "done"])));
}

#[test]
fn a_recorded_run_reopens_where_it_ended() {
    let folder = Folder::new();
    let courses: [&[&str]; 3] = [
        &["-e", "K a b", "--seed", "1"],
        &["-e", "3 2", "--choose", "appR,2", "--seed", "5"],
        &["-e", "4 2"],
    ];
    for course in courses {
        let run = [&["run", "-m", "ndam", "--json", "--record", "run.zrec", "--force"], course].concat();
        let step = format!(" step {} ", json_lines(&folder.succeeds(&run))[0]["steps"]);
        assert!(folder.succeeds(&["run.zrec", "--keys", ""]).contains(&step), "{course:?}");
        assert!(folder.succeeds(&[course, &["--keys", "r"]].concat()).contains(&step), "{course:?}");
    }
    assert!(folder.text("run.zrec").lines().count() < 10);
    folder.fails(&["run", "-e", "a", "--record", "run.zrec"], 1, "--force");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_message_and_the_work_goes_on() {
    let folder = Folder::new();
    let stepped = folder.run(&["-e", "K a b", "--record", "/dev/full", "--keys", "ll"]);
    assert!(stepped.out.contains("step 2") && stepped.err.contains("No space left"), "{}", stepped.err);
    let ran = folder.run(&["run", "-e", "K a b", "--record", "/dev/full"]);
    assert_eq!((ran.status, ran.out.as_str()), (1, "a\n"));
}

#[test]
fn the_version_1_recording_opens_whole() {
    let folder = Folder::new();
    let top_line =
        |keys: &str| folder.succeeds(&["replay", FIXTURE, "--keys", keys]).lines().next().unwrap().to_owned();
    assert!(top_line("llll").contains("step 3 · 0 β"), "{}", top_line("llll"));
    let end = folder.succeeds(&[FIXTURE, "--keys", ""]);
    assert!(end.contains("ndam · normal") && end.contains("The end") && end.contains("z z"), "{end}");
    assert_eq!(folder.succeeds(&[FIXTURE, "--keys", "t"]).matches(['├', '└']).count(), 3);
}

#[test]
fn a_faulty_recording_is_reported_with_its_line() {
    let folder = Folder::new();
    let start =
        "zipstep recording 1\ntext 1 t\n| I a\nopen source=1 machine=ndam prelude=builtin\nstep init\n";
    for (text, says) in [
        ("zipstep recording 99\nend\n".to_owned(), "line 1 names a newer format"),
        (
            format!("{start}stpe appL\nend\n"),
            "line 6 is damaged: there is no action `stpe`; did you mean `step`?",
        ),
        (format!("{start}step appLam\nend\n"), "line 6 cannot be played: `appLam` is not on offer"),
        (format!("{start}run 500\nend\n"), "line 6 cannot be played: the run ends at step"),
    ] {
        folder.write("bad.zrec", text);
        folder.fails(&["bad.zrec", "--keys", ""], 1, says);
        folder.fails(&["export", "bad.zrec", "-o", "bad.gif"], 1, says);
        assert_eq!(folder.count_files(), 1, "a failed export left a file");
    }
    folder.write("legacy.zrec", [start.as_bytes(), b"caption d\xe9j\xe0 vu\nend\n"].concat());
    folder.fails(&["legacy.zrec", "--keys", ""], 0, "not UTF-8");
    folder.write("torn.zrec", format!("{start}run 1"));
    let torn = folder.run(&["torn.zrec", "--keys", ""]);
    assert!(torn.status == 0 && torn.out.contains("step 1 ") && torn.err.contains("line 6 was cut short"));
}

#[test]
fn a_script_gives_the_same_bytes_every_time() {
    let folder = Folder::new();
    for extension in ["cast", "gif", "svg", "txt", "tex"] {
        let name = format!("demo.{extension}");
        let build = || {
            folder.succeeds(&["-e", "K a b", "--keys", "ll=<Esc>n", "--record", "demo.zrec", "--force"]);
            folder.succeeds(&["export", "demo.zrec", "-o", &name, "--size", "60x16", "--force"]);
            folder.read(&name)
        };
        assert!(build() == build(), "{name}");
        folder.fails(&["export", "demo.zrec", "-o", &name], 1, "--force");
    }
}

#[test]
fn exports_show_what_the_screen_showed_and_keep_captions_as_text() {
    let folder = Folder::new();
    let keys = "l:caption <b> & \\end{x} $<Enter>ll:caption<Enter>l";
    let live =
        folder.succeeds(&["-e", "(\\x_1. x_1) 変", "--keys", keys, "--size", "80x24", "--record", "a.zrec"]);
    for output in [&["a.cast"][..], &["a.gif"], &["a.svg", "--at", "2"], &["a.txt"], &["a.tex"]] {
        folder.succeeds(&[&["export", "a.zrec", "--size", "80x24", "-o"], output].concat());
    }

    let cast = json_lines(&folder.text("a.cast"));
    assert_eq!((&cast[0]["version"], &cast[0]["width"]), (&json!(2), &json!(80)));
    assert!(cast.contains(&json!([1.2, "m", r"<b> & \end{x} $"])));
    let mut terminal = vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0);
    cast.iter()
        .filter(|event| event[1] == "o")
        .for_each(|event| terminal.process(event[2].as_str().unwrap().as_bytes()));
    let panes = |screen: &str| screen.lines().skip(1).take(22).map(str::to_owned).collect::<Vec<String>>();
    assert_eq!(panes(&terminal.screen().contents()), panes(&live));

    let bytes = folder.read("a.gif");
    let mut decoder = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap();
    let heights: Vec<u16> =
        std::iter::from_fn(|| decoder.read_next_frame().unwrap().map(|frame| frame.height)).collect();
    assert_eq!(heights.len(), 7);
    assert!(heights[2] < heights[0] / 10, "a caption alone redraws one row: {heights:?}");

    let svg = folder.text("a.svg");
    assert!(svg.contains(">step 2<") && svg.contains(r">&lt;b&gt; &amp; \end{x} $<"), "{svg}");
    assert!(folder.text("a.txt").contains("3  lamβ"));
    assert!(folder.text("a.tex").is_ascii() && folder.text("a.tex").contains(r"\_"));
}

#[test]
fn every_command_has_examples_that_work() {
    let folder = Folder::new();
    folder.succeeds(&["-e", "S K K a", "--keys", "lln", "--record", "talk.zrec"]);
    for command in ["", "run", "explore", "compare", "replay", "export", "derive", "machines", "completions"]
    {
        let help = folder.succeeds(
            &[command, "--help"].into_iter().filter(|word| !word.is_empty()).collect::<Vec<&str>>(),
        );
        let examples = help.split_once("Examples:").unwrap_or_else(|| panic!("no examples in {help}")).1;
        for example in examples.lines().filter_map(|line| line.strip_prefix("  zipstep")) {
            // Neither the remark after an example nor a redirection into the home folder is run.
            let words = example.split("   ").next().unwrap().split(" > ~").next().unwrap();
            let needs_terminal = matches!(command, "" | "replay") && !words.contains("--keys");
            let script = format!("\"$0\" {words} {}", if needs_terminal { "--keys l" } else { "" });
            let ran = folder.shell(&script);
            let status = if words.contains("omega") { 3 } else { 0 };
            assert_eq!(ran.status, status, "zipstep{example}: {}", ran.err);
        }
    }
}

/// Large enough for delayed substitutions and stamped boxes at their real thresholds.
#[test]
fn large_terms_are_copied_exactly() {
    let folder = Folder::new();
    let run = |machine: &str, term: &str| {
        let line = folder.succeeds(&["run", "-m", machine, "--json", "-e", term]);
        let line: Value = serde_json::from_str(&line).unwrap();
        (line["result"].clone(), line["reductions"].clone())
    };
    let thrice = r"(\n. n (\i. i) (n (\i. i) (n (\i. i) (\a b. a)))) 2500";
    for machine in ["oam", "ndam", "dgoim"] {
        assert_eq!(run(machine, thrice), (json!(r"\a b. a"), json!(1 + 3 * 2502)), "{machine}");
    }
    let sums = format!(r"let f = \x. x{} in f 1 + f 2 + f 3", " + x".repeat(2499));
    assert_eq!(run("uam", &sums), (json!("15000"), json!(1 + 3 * 2500 + 2)));
}

#[test]
fn with_no_size_limit_a_state_that_cannot_be_numbered_is_still_refused() {
    let term = format!(r"(\x. \y. {}) 20000", "x ".repeat(20_000));
    let ran = Folder::new().run(&["run", "-m", "ndam", "--max-size", "0", "-e", &term]);
    assert_eq!(ran.status, 3);
    assert!(ran.err.contains("more nodes than zipstep can number"), "{}", ran.err);
}

#[test]
fn a_setting_with_no_effect_gets_a_warning() {
    let folder = Folder::new();
    folder.write("typo.lam", ":strategy cbvv\n:depth 1\nI");
    folder.write("twice.lam", ":strategy cbn\n:strategy head\nI");
    folder.succeeds(&["-e", "I a", "--keys", "l", "--record", "a.zrec"]);
    let cases: [(&[&str], &str); 11] = [
        (&["run", "typo.lam", "-m", "ndam"], "`:strategy cbvv` has no effect"),
        (&["typo.lam", "-m", "lhe", "--keys", "l"], "lhe has no depth"),
        (&["run", "twice.lam"], "a later line replaces it"),
        (&["run", "-e", "I", "--depth", "1"], "--depth has no effect"),
        (&["compare", "-e", "I", "-m", "oam", "--depth", "1"], "--depth has no effect"),
        (&["explore", "-e", "0", "-m", "hopi", "--letters"], "--letters has no effect"),
        (&["run", "-e", "I I", "-m", "dgoim", "--seed", "1"], "--seed has no effect"),
        (&["run", "-e", "I", "--force"], "--force has no effect"),
        (&["run", "-e", "I", "--full"], "--full has no effect"),
        (&["a.zrec", "-m", "oam", "--keys", ""], "--machine has no effect"),
        (&["export", "a.zrec", "-o", "a.txt", "--theme", "light"], "no use for --theme"),
    ];
    for (arguments, says) in cases {
        folder.fails(arguments, 0, says);
    }
    assert_eq!(folder.run(&["compare", "-e", "I", "--depth", "1"]).err, "");
}

#[test]
fn a_run_fits_exactly_the_limits_from_its_peak_size_on() {
    let knots =
        r"let f = rec f. \n. if n < 1 then 0 else (let r = ref 0 in (r := (\x. !r); f (n - 1))) in f 200";
    for (machine, term) in [("dgoim:cbv", "5 2 I (60 I I)"), ("uam", knots)] {
        let run = |limit: u64| {
            let ran = Folder::new().run(&[
                "compare",
                "-m",
                machine,
                "-e",
                term,
                "--json",
                "--max-size",
                &limit.to_string(),
            ]);
            (ran.status, json_lines(&ran.out).first().and_then(|line| line["peak_size"].as_u64()))
        };
        let peak = run(0).1.unwrap();
        assert!(peak <= 212, "{machine}: {peak}");
        assert_ne!(run(peak - 1).0, 0);
        (peak..peak + 40)
            .step_by(2)
            .for_each(|limit| assert_eq!(run(limit), (0, Some(peak)), "{machine} under {limit}"));
    }
}

#[test]
fn a_trace_shows_the_annotations_inside_a_definition() {
    let run = [
        "run",
        "-m",
        "ndam",
        "-e",
        "omega",
        "--choose",
        "appL,appBeta,appL,appBeta",
        "--trace",
        "--max-steps",
        "20",
    ];
    let step = Folder::new().run(&run).out.lines().nth(16).unwrap().to_owned();
    assert!(step.contains("(λx. (x^{app,lam} x^{app})^{app})^{app} (λx. x x)"), "{step}");
}

#[test]
fn a_usage_error_passes_no_escape_sequence_and_obeys_color() {
    let folder = Folder::new();
    let plain = folder.shell("CLICOLOR_FORCE=1 \"$0\" run a \"$(printf 'b\\033]0;x\\007')\" --color never");
    assert!(
        plain.status == 2
            && plain.err.contains("unexpected argument")
            && !plain.err.contains(['\x1b', '\x07']),
        "{}",
        plain.err
    );
    assert!(folder.run(&["run", "a", "b", "--color=always"]).err.starts_with("\x1b[1;31merror:"));
}

#[test]
fn completion_offers_machines_after_a_command() {
    let folder = Folder::new();
    let script = r#"eval "$("$0" completions bash)"; COMP_WORDS=(zipstep run -m dgoim-); COMP_CWORD=3
        _zipstep zipstep dgoim- -m; echo "${COMPREPLY[@]}""#;
    folder.write("complete.sh", script.replace("$0", ZIPSTEP));
    assert_eq!(folder.shell("bash complete.sh").out, "dgoim-passes dgoim-jump\n");
    let zsh = folder.succeeds(&["completions", "zsh"]);
    assert!(
        zsh.contains("case $line[1] in")
            && !zsh.contains("$line[2]")
            && zsh.contains("{_zipstep_commands; _files}")
    );
    assert!(
        ["zsh", "fish"].iter().all(|shell| folder.succeeds(&["completions", shell]).contains("dgoim-jump"))
    );
}
