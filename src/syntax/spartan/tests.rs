use super::read;
use crate::syntax::{PrintStyle, Reading, Source};

fn printed(text: &str) -> Vec<String> {
    let document =
        read(&Source::new("test", text), &Reading::default()).unwrap_or_else(|error| panic!("{error}"));
    document.items.iter().map(|item| item.value.print(PrintStyle::AsciiSigns)).collect()
}

#[test]
fn brackets_are_printed_only_where_the_grammar_needs_them() {
    let cases: [(&str, &str); 14] = [
        ("((1 + (2 * 3)) - 4)", "1 + 2 * 3 - 4"),
        ("1 - (2 - 3)", "1 - (2 - 3)"),
        (r"\r. ((r := (r := 1)); ((); ()))", r"\r. r := r := 1; (); ()"),
        (r"\r. (if true then () else (r := 1)); 2", r"\r. if true then () else r := 1; 2"),
        ("if true then (1; 2) else (3; 4)", "if true then (1; 2) else (3; 4)"),
        (r"\f. (((ref f) (!(!f))) (-1)) -1", r"\f. ref f !!f (-1) - 1"),
        (r"\f. fst snd f", r"\f. fst (snd f)"),
        ("- - 1", "-(-1)"),
        ("-9223372036854775808", "-9223372036854775808"),
        (r"1 + \x. x; 2", r"1 + (\x. x; 2)"),
        ("bind x → 1 in new a ⊸ x in λy z. (a, z)", r"bind x -> 1 in new a -o x in \y. \z. (a, z)"),
        (r"\o. \x. x -o", r"\o. \x. x - o"),
        (r"rec f x -> \y f y", r"rec f. \x. \y. f y"),
        ("let x = (1 < 2) = true in choose(x, 1; 2)", "let x = (1 < 2) = true in choose(x, 1; 2)"),
    ];
    for (text, expected) in cases {
        assert_eq!(printed(text), [expected]);
        assert_eq!(printed(expected), [expected]);
    }
}

#[test]
fn a_file_is_a_sequence_of_items() {
    let file = "\
        -- a comment\n:machine uam\none = 1;\nlet two = one +\none\nloop := \\n. loop n\n\
        let r = ref two in\nr := 3;\n!r\nif true\nthen one\nelse {- not -} 2\n  + 3\nloop";
    assert_eq!(
        printed(file),
        ["let r = ref (1 + 1) in r := 3; !r", "if true then 1 else 2 + 3", r"rec loop. \n. loop n"]
    );
}

#[test]
fn errors_point_at_the_cause() {
    let doubling: String = (0..60).map(|at| format!("d{} = (d{at}, d{at})\n", at + 1)).collect();
    let texts: [&str; 14] = [
        "1 + x",
        r"let f = \n. f n in f",
        "(1, 2",
        "(1, 2, 3)",
        "if true then 1",
        "bind x = 1 in x",
        "choose(1)",
        "1 +",
        "1)",
        "1 < 2 < 3",
        "99999999999999999999",
        "1 > 2",
        "let x = 1",
        &format!("d0 = 1\n{doubling}d60"),
    ];
    let error = |text: &str| read(&Source::new("test", text), &Reading::default()).err().unwrap().to_string();
    insta::assert_snapshot!(texts.map(error).join("\n\n"));
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 30_000;
    for text in [
        format!("{}1{}", "(1, ".repeat(DEPTH), ")".repeat(DEPTH)),
        format!("1{}", " + 1".repeat(DEPTH)),
        format!("{}x", r"\x. ".repeat(DEPTH)),
    ] {
        assert!(printed(&text) == [text]);
    }
}
