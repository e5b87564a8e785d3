//! Reductions on the command line: `run --reductions`, `check`, strategies of one's own, and measures.

#[path = "common/folder.rs"]
mod folder;

use folder::{Folder, json_lines};
use serde_json::json;

#[test]
fn run_prints_the_term_after_each_reduction() {
    let folder = Folder::new();
    for machine in ["beta", "ndam", "oam", "kam"] {
        let lines =
            json_lines(&folder.succeeds(&["run", "-m", machine, "-e", "K a b", "--reductions", "--json"]));
        let terms =
            json!([[&lines[0]["reduction"], &lines[0]["term"]], [&lines[1]["reduction"], &lines[1]["term"]]]);
        assert_eq!((terms, lines.len()), (json!([[1, r"(\y. a) b"], [2, "a"]]), 3), "{machine}");
    }
    folder.fails(&["run", "-m", "iam", "-e", "a", "--reductions"], 2, "never changes its term");
}

#[test]
fn a_strategy_of_ones_own_is_a_law_and_a_malformed_one_gets_a_caret() {
    let folder = Folder::new();
    assert_eq!(folder.succeeds(&["run", "-e", "I a (I b)", "-s", "right; beta"]), "(λx. x) a b\n");
    folder.fails(&["run", "-m", "beta", "-e", "a", "-s", "left;; beta"], 2, "|      ^");
}

#[test]
fn check_says_what_is_wrong_with_a_step() {
    let folder = Folder::new();
    for (steps, verdict, says) in [
        (r"(\x y -> x) y =b> \y -> y", "invalid", "is captured"),
        (r"(\x y -> x) a b =b> a", "invalid", "2 steps in one"),
        (r"(\x -> a) ((\y -> y) b) =n> (\x -> a) b", "invalid", "not at the redex that normal order takes"),
        (r"(\x y -> x) a b =b> (\y -> a) b", "unfinished", "must end in a normal form"),
        (r"(\x -> x x x) (\x -> x x x) =*> a", "limit", "cannot be settled"),
    ] {
        folder.write("work.lc", format!("eval fine : a\neval mine :\n  {steps}\n"));
        let ran = folder.run(&["check", "work.lc", "--json", "--max-size", "2000"]);
        let lines = json_lines(&ran.out);
        assert_eq!(
            json!([ran.status, lines[0]["verdict"], lines[1]["verdict"], lines[1]["line"]]),
            json!([3, "ok", verdict, 3])
        );
        assert!(lines[1]["message"].as_str().unwrap().contains(says), "{}", lines[1]);
    }
    folder.fails(&["check", "missing.lc", "work.lc", "--max-size", "2000"], 1, "cannot read missing.lc");
}

#[test]
fn explore_warns_that_a_named_strategy_is_only_a_preference() {
    let warnings =
        |more: &[&str]| Folder::new().run(&[&["explore", "-e", r"(\x. I) omega"], more].concat()).err;
    assert!(warnings(&["-s", "cbv"]).contains("`-m beta -s cbv`"));
    assert_eq!([warnings(&[]), warnings(&["-m", "beta", "-s", "cbv"])], ["", ""]);
}

#[test]
fn json_has_the_peak_of_each_measure() {
    let term = r"(\x. (\y. (\a. a) y) x) (\w. w)";
    let lines =
        json_lines(&Folder::new().succeeds(&["compare", "-e", term, "-m", "dgoim-jump,dgoim", "--json"]));
    assert_eq!(lines[0]["measures"], json!({"graph": 7, "token": 8}));
    assert_eq!(lines[1]["classes"], json!({"beta": 3, "sigma": 3, "epsilon": 22}));
}

#[test]
fn a_limit_on_the_way_down_says_how_deep_the_token_got() {
    Folder::new().fails(
        &["run", "-m", "iam", "--depth", "auto", "-e", "Y K", "--max-steps", "5000"],
        3,
        "depth 10",
    );
}

#[test]
fn a_version_2_recording_opens_whole() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-2.zrec");
    let screen = Folder::new().succeeds(&[fixture, "--keys", "", "--size", "80x24"]);
    for wanted in ["beta · full · η · step 1", "oam · normal · step 2", "▶ 3 β", "The end"] {
        assert!(screen.contains(wanted), "{screen}");
    }
}

#[test]
fn traces_cover_a_pair_and_latex_has_the_derivation() {
    let folder = Folder::new();
    let keys = "n:export pair.txt<Enter>:export proof.tex --derivation --fragment<Enter>";
    folder.succeeds(&["-e", r"a ((\x. x) b)", "--beside", "oam", "--keys", keys]);
    let (trace, proof) = (folder.text("pair.txt"), folder.text("proof.tex"));
    assert!(trace.contains("oam · normal:") && trace.contains("The terms agree."), "{trace}");
    assert_eq!(proof.matches(r"\inference{").count(), 4, "{proof}");
    assert!(proof.contains(r"where $r = a\;b$"), "{proof}");
}

#[test]
fn a_term_with_numbered_redexes_is_whole_on_one_line() {
    let folder = Folder::new();
    folder.succeeds(&[
        "-m",
        "beta",
        "-e",
        "I (I a)",
        "--keys",
        "r:export t.txt --reductions<Enter>:export t.html<Enter>",
    ]);
    assert!(folder.text("t.txt").contains("  I (I a)\n"), "{}", folder.text("t.txt"));
    assert!(folder.text("t.html").contains("<title>I (I a)</title>"));
}
