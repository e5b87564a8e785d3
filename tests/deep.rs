//! No machine, command or exporter spends call stack on a term's depth.
//!
//! The stack is cut to 1 MiB, so that terms small enough for a quick test would overflow it. The graph
//! layout, which recurses over a bounded number of nodes, needs most of that in a debug build.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use assert_cmd::Command;

const DEPTH: usize = 20_000;

fn zipstep(folder: &Path, arguments: &str) -> String {
    let script = format!("ulimit -s 1024; exec \"$0\" {arguments}");
    let output = Command::new("sh")
        .current_dir(folder)
        .args(["-c", &script, env!("CARGO_BIN_EXE_zipstep")])
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let stdout = String::from_utf8(output.stdout).unwrap();
    // Status 3 is right exactly when a comparison reports a run that did not finish.
    let is_unfinished = |line: &str| line.contains(r#""status":"#) && !line.contains(r#""status":"done""#);
    let expected = if stdout.lines().any(is_unfinished) { 3 } else { 0 };
    assert_eq!(output.status.code(), Some(expected), "{arguments}: {stderr}");
    stdout
}

fn nested(open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(DEPTH), close.repeat(DEPTH))
}

/// `terms` go through every machine of the language, and the first through the exporters too.
fn survive(language: &str, terms: &[String]) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let listed = zipstep(folder, "machines --json");
    let listed = listed.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let machines: Vec<String> = listed
        .filter(|machine| machine["language"] == language)
        .map(|machine| machine["machine"].to_string())
        .collect();
    assert!(!machines.is_empty());
    for term in terms {
        fs::write(folder.join("deep"), term).unwrap();
        for machine in &machines {
            let keys = "--keys 'lllrhvz<PgDn>' --size 80x24 --record deep.zrec --force";
            assert!(
                zipstep(folder, &format!("deep -m {machine} --max-steps 100000 {keys}")).contains("step ")
            );
        }
        let compared =
            zipstep(folder, &format!("compare deep -m {} --max-steps 200000 --json", machines.join(",")));
        assert_eq!(compared.lines().count(), machines.len());
        for line in compared.lines() {
            let is_done = line.contains(r#""status":"done""#);
            assert!(
                is_done || line.contains(r#""status":"step-limit","steps":200000"#),
                "{}",
                &line[..200.min(line.len())]
            );
        }
    }
    for output in ["svg", "gif", "cast", "txt --at 2", "tex --at 2", "png --clean", "html --to 2"] {
        zipstep(folder, &format!("export deep.zrec --size 80x24 -o deep.{output}"));
        assert!(
            fs::metadata(folder.join(format!("deep.{}", output.split(' ').next().unwrap()))).unwrap().len()
                > 0
        );
    }
}

#[test]
fn lambda_terms_nested_left_and_right() {
    survive(
        "lambda",
        &[format!(r"(\y f. {}) I", nested("", "f", " y")), format!(r"(\y f. {}) I", nested("f (", "y", ")"))],
    );
}

#[test]
fn lambda_terms_under_many_binders() {
    let binders: String = (0..DEPTH).map(|number| format!(r"\x{number}. ")).collect();
    survive("lambda", &[format!(r"(\y. {binders} y x0) I")]);
}

#[test]
fn processes() {
    survive(
        "process",
        &[nested("", "a<0> | a(X).X", " | 0"), format!("a<{}> | a(X).X", nested("b(Y).", "0", ""))],
    );
}

#[test]
fn spartan_programs() {
    survive(
        "spartan",
        &[
            nested("(", "1", " + 1)"),
            nested("(1, ", "1", ")"),
            format!(r"(\y. {}) 1", nested(r"\x. ", "y", "")),
        ],
    );
}
