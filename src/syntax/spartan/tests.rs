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
fn the_notation_of_the_thesis_is_read_and_its_sugar_expanded() {
    let cases: &[(&str, &str)] = &[
        ("νz. λx. x = z", r"let z = ref () in \x. x = z"),
        ("nu x y. ⟨x, ⟨⟩⟩", "let x = ref () in let y = ref () in (x, ())"),
        ("μf. mu g n. f g", r"rec f. rec g. \n. f g"),
        ("let f x _ = x in f", r"let f = \x. \_. x in f"),
        (
            "let pair = 1 in let (x, ⟨y, _⟩) = 2 in pair",
            "let pair = 1 in let pair' = 2 in let x = fst pair' in let pair' = snd pair' in \
             let y = fst pair' in let _ = snd pair' in pair",
        ),
        (r"\r. r := ((not true) & (1 = (succ 2))) & false", r"\r. r := not true & 1 = succ 2 & false"),
        ("match inl 1 with | inr y -> 2 | inl x -> x; x", "match inl 1 with inl x -> x; x | inr y -> 2"),
        (
            "handler { a x k -> match x with inl x -> x | inr x -> k x | return x -> x }",
            "handler { a x k -> match x with inl x -> x | inr x -> k x | return x -> x }",
        ),
        (r"\h. 1 + with h handle perform a 2 + 3", r"\h. 1 + (with h handle perform a 2 + 3)"),
        (r"reset shift \k. byname(k, rtl(k, stat))", r"reset (shift (\k. byname(k, rtl(k, stat))))"),
        ("abs { 1 } * {-2} {- a comment -}", "abs {1} * { -2 }"),
        ("1 + {-2} 3 -} 4", "1 + 4"),
        ("(stat = 1)", "(stat = 1)"),
    ];
    for &(text, expected) in cases {
        assert_eq!(printed(text), [expected]);
        assert_eq!(printed(expected), [expected]);
    }
}

#[test]
fn a_new_word_is_a_name_where_it_is_bound_or_defined() {
    assert_eq!(printed(r"(\abs νx. abs νx 1) abs 2"), [r"(\abs. \νx. abs νx 1) (abs 2)"]);
    assert_eq!(printed("succ = 1\nwith = 2\nsucc\nwith\nsucc with"), ["1", "2", "1 2"]);
    assert_eq!(printed("nu reset. reset\n1"), ["let reset = ref () in reset", "1"]);
    // Here the printer must keep the binder from hiding the operation.
    assert_eq!(printed("f = not true\n\\not. not f"), [r"\not'. not' (not true)"]);
}

#[test]
fn the_new_forms_may_run_over_lines() {
    let file = "\
        ;; a comment\nlet twice f x = f (f x)\nmatch inl 1\nwith\ninl x -> twice\n| inr y -> not\ny\n\
        with handler {\nask x k -> k 1\n}\nhandle perform ask\n()\nstat";
    let expected: [&str; 3] = [
        r"match inl 1 with inl x -> \f. \x. f (f x) | inr y -> not y",
        "with handler { ask x k -> k 1 } handle perform ask ()",
        "stat",
    ];
    assert_eq!(printed(file), expected);
}

#[test]
fn errors_in_the_new_forms_say_what_is_missing() {
    let texts: [&str; 12] = [
        "match 1 with inl x -> x",
        "match 1 with inl x -> x | inl y -> y",
        "match 1 with inl x -> 1 | inr y -> x",
        "handler { a x -> 1 }",
        "handler { a x k -> 1 | a x k -> 2 }",
        "handler { }",
        "with 1",
        "perform 1",
        "{true}",
        "⟨1, 2)",
        "let (x) = 1 in x",
        "1 | 2",
    ];
    let error = |text: &str| read(&Source::new("test", text), &Reading::default()).err().unwrap().to_string();
    insta::assert_snapshot!(texts.map(error).join("\n\n"));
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
        format!("{}1{}", "handler { a x k -> ".repeat(DEPTH / 3), " }".repeat(DEPTH / 3)),
        format!("1{}", " + 1".repeat(DEPTH)),
        format!("{}x", r"\x. ".repeat(DEPTH)),
    ] {
        assert!(printed(&text) == [text]);
    }
}
