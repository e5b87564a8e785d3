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
fn a_paper_s_figure_comes_before_its_machine() {
    let text = printed(cargo_bin_cmd!("zipstep").args(["derive", "samples/shift.rules"]));
    let expected =
        ["F ::= □ | F t | v F | F + t | v + F", "plus   E[n + m]  ⇒  E[j]  where j = n + m", "seek-F"];
    assert!(expected.map(|piece| text.find(piece).unwrap()).is_sorted(), "{text}");
    let latex = printed(cargo_bin_cmd!("zipstep").args(["derive", "samples/imp.rules", "--latex"]));
    assert!(
        latex.is_ascii() && latex.find(r"\production{$C$}").unwrap() < latex.find(r"\entry{C.1}").unwrap()
    );
}

#[test]
fn the_tutorial_does_what_it_says() {
    let page = include_str!("../docs/tutorial.md");
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    let (zipper, plain) = blocks.split_last().unwrap();
    let plain = plain.concat().replace("v + E\n", "v + E\n    | exit(E) | block E end\n");
    let folder = tempfile::tempdir().unwrap();
    let with = |rules: &str, arguments: &[&str]| {
        let path = folder.path().join("tiny.rules");
        std::fs::write(&path, rules).unwrap();
        let output = cargo_bin_cmd!("zipstep").args(arguments).arg(&path).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert_eq!(with(&plain, &["run", "-e", "1 + block 10 + exit(2 + 3) end", "--rules"]), "6\n");
    let graph = with(&plain, &["explore", "-e", r"(\x. x + x) (1 ? 2)", "--rules"]);
    let normal: Vec<&str> = graph.lines().filter_map(|line| line.strip_prefix("normal form  ")).collect();
    assert_eq!(normal, ["2", "4"]);
    assert_eq!(with(zipper, &["run", "-e", r"(\x. x x) (\y. y)", "--rules"]), "λy. y\n");

    let slips = [plain.replace("=>  E[v]\n", "=>  E[s]\n"), zipper.replace("t apply(v, E)", "t apply(t, E)")];
    for slip in slips {
        let refusal = with(&slip, &["derive"]);
        assert!(refusal.starts_with("error") && page.contains(refusal.lines().next().unwrap()), "{refusal}");
    }
}
