//! `zipstep derive`, and the tutorial's rule file, through the binary.

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin_cmd;

fn printed(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

#[test]
fn a_built_in_machine_is_printed_as_text_and_as_latex() {
    let text = printed(cargo_bin_cmd!("zipstep").args(["derive", "ndam"]));
    assert!(
        text.contains("⟨(t s)^Σ ; π ∣ E⟩app  ↦ ⟨t ; (appβ, Σ) :: π ∣ s, E⟩lam  if lam ∉ an(t)"),
        "{text}"
    );
    let latex = printed(cargo_bin_cmd!("zipstep").args(["derive", "hopi", "--latex"]));
    assert!(latex.is_ascii() && latex.contains(r"\entry{outIn}") && latex.ends_with("\\end{document}\n"));
    cargo_bin_cmd!("zipstep").args(["derive", "hopy"]).assert().code(1);
}

#[test]
fn the_tutorial_does_what_it_says() {
    let rules: String = include_str!("../docs/tutorial.md").split("```").skip(1).step_by(2).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("coin.rules");
    std::fs::write(&path, &rules).unwrap();
    let term = "let x = true + false in if x then x else true";
    let graph = printed(cargo_bin_cmd!("zipstep").args(["explore", "-e", term, "--rules"]).arg(&path));
    assert!(graph.contains("normal form  true") && graph.contains("normal form  false"), "{graph}");

    std::fs::write(&path, rules.replace("t test(s, u, E)", "t test(s, s, E)")).unwrap();
    let refusal = cargo_bin_cmd!("zipstep").arg("derive").arg(&path).assert().code(1);
    let message = String::from_utf8_lossy(&refusal.get_output().stderr).into_owned();
    assert!(
        message.starts_with("error: rule `ifTest` is not reversible: its premise drops `u`"),
        "{message}"
    );
}
