//! `zipstep explore` and the stepper's `x`, through the binary.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const RACE: &str = "a<b<0>> | a<c<0>> | a(X).X";

fn zipstep(arguments: &[&str], status: i32) -> String {
    let output = cargo_bin_cmd!("zipstep").args(arguments).assert().code(status).get_output().stdout.clone();
    String::from_utf8(output).unwrap()
}

fn explore(arguments: &[&str], status: i32) -> Value {
    serde_json::from_str(&zipstep(&[&["explore", "--json"], arguments].concat(), status)).unwrap()
}

fn counts(graph: &Value) -> Value {
    json!([graph["terms"], graph["edges"], graph["cyclic"], graph["complete"]])
}

fn screen(machine: &str, term: &str, keys: &str) -> String {
    zipstep(&["-m", machine, "-e", term, "--keys", keys, "--size", "80x24"], 0)
}

#[test]
fn terms_are_counted_up_to_alpha_and_edges_once() {
    assert_eq!(counts(&explore(&["-e", r"(\x. x) ((\y. y) z)"], 0)), json!([3, 2, false, true]));
    assert_eq!(counts(&explore(&["-e", "K I omega"], 0)), json!([3, 4, true, true]));
    assert_eq!(counts(&explore(&["-e", "K I omega", "-s", "cbn"], 0)), json!([3, 2, false, true]));
}

#[test]
fn every_path_replays_under_run() {
    let term = "nu c.(a<c<0>> | c(Y).b<Y>) | a<0> | a(X).(X | a<X>) | a(X).b(Y).X";
    let graph = explore(&["-m", "hopi", "-e", term], 0);
    let paths = graph["paths"].as_array().unwrap();
    assert!(paths.len() > 2);
    for (path, normal_form) in paths.iter().zip(graph["normal_forms"].as_array().unwrap()) {
        let choose: Vec<&str> = path["choose"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let run = zipstep(&["run", "-m", "hopi", "-e", term, "--json", "--choose", &choose.join(",")], 0);
        let run: Value = serde_json::from_str(&run).unwrap();
        assert_eq!((&run["result"], &run["reductions"]), (normal_form, &path["reductions"]));
    }
}

#[test]
fn each_limit_is_named() {
    for flag in ["--max-terms", "--max-size", "--max-steps"] {
        let graph = explore(&["-e", r"(\x. x x x) (\x. x x x)", flag, "100"], 3);
        assert!(graph["complete"] == false && graph["message"].as_str().unwrap().contains(flag));
        assert_eq!(graph["normal_forms"], json!([]));
    }
    assert_eq!(explore(&["-m", "hocore", "-e", RACE, "--max-terms", "3"], 0)["complete"], true);
    zipstep(&["explore", "-m", "kam", "-e", "x"], 2);
}

#[test]
fn labels_for_graphviz_are_escaped() {
    let dot = zipstep(&["explore", "--dot", "--ascii", "-e", r"(\n. n) z"], 0);
    assert!(dot.contains(r#"0 [label="(\\n. n) z", penwidth=2];"#) && dot.contains("0 -> 1;"), "{dot}");
}

#[test]
fn picking_a_reduct_takes_steps_that_can_be_undone() {
    let graph = screen("hocore", RACE, "xjj");
    assert!(
        graph.contains("3 terms, 2 edges, 2 normal forms") && graph.contains("▶ 3  ╰ a⟨b⟨0⟩⟩ ‖ 0 ‖ c⟨0⟩"),
        "{graph}"
    );
    assert_eq!(screen("hocore", RACE, "xjj<Enter>h"), screen("hocore", RACE, "l12llh"));
    let passed = screen("hocore", RACE, "l11xjj<Enter>");
    assert!(passed.contains("went back to step 0") && passed.contains("a⟨b⟨0⟩⟩ ‖ 0 ‖ c⟨0⟩"), "{passed}");
}

#[test]
fn a_run_that_comes_back_says_so() {
    let looping = r"(\x. I x x) (\x. I x x)";
    assert!(!screen("ndam", looping, "n").contains('↺'));
    assert!(screen("ndam", looping, "nn").contains("↺ the same as at step 0, 2 reductions ago"));
    assert!(screen("ndam", looping, ":goto 100000<Enter>").contains("2 reductions ago"));
}
