use proptest::prelude::*;

use super::{Term, read};
use crate::syntax::{Charset, Document, Prelude, Reading, Source};

fn document(text: &str, reading: &Reading) -> Document<Term> {
    read(&Source::new("test.lam", text), reading).unwrap_or_else(|error| panic!("{error}"))
}

fn term(text: &str) -> Term {
    document(text, &Reading::default()).items.remove(0).value
}

fn printed(text: &str) -> String {
    let terms = document(text, &Reading::default()).items;
    terms.iter().map(|item| item.value.print(Charset::Ascii)).collect::<Vec<String>>().join(" ; ")
}

fn error(text: &str) -> String {
    read(&Source::new("test.lam", text), &Reading::default()).err().expect("an error").to_string()
}

fn warnings(text: &str) -> Vec<String> {
    document(text, &Reading::default()).warnings.iter().map(|warning| warning.summary()).collect()
}

#[test]
fn every_form() {
    for (text, expected) in [
        (r"λ x . x", r"\x. x"),
        (r"\x y z -> z", r"\x y z. z"),
        (r"\x → 𝜆y.x", r"\x y. x"),
        (r"\x\y y x", r"\x y. y x"),
        (r"\x f \y. y", r"\x. f (\y. y)"),
        (r"f(a)(b) \x.x c", r"f a b (\x. x c)"),
        ("α x₁ cons' y′ 4k नाम", "α x₁ cons' y′ 4k नाम"),
        ("2", r"\f x. f (f x)"),
        (r"\2. 2", r"\2. 2"),
        ("let a = p; b = a a; in b", r"(\a. (\b. b) (a a)) p"),
        ("f let a = p in a q", r"f ((\a. a q) p)"),
        ("f x[x <- u][u←v] w", "f x[x <- u][u <- v] w"),
        ("x[x <- x]", "x[x <- x]"),
        (r"(\.0 \.1) (\.0) 1", r"(\a. a (\b. a)) (\a. a) v1"),
        ("a {- b {- c -} -} d -- e\n# f", "a d"),
        ("let f = \\n. f n in f", r"(\f. f) ((\f. (\x. x x) (\x. f (x x))) (\f n. f n))"),
        (r"\a. let f = a f in a", r"\a. (\f. a) ((\f. (\x. x x) (\x. f (x x))) (\f. a f))"),
    ] {
        assert_eq!(printed(text), expected, "{text}");
    }
}

#[test]
fn items_run_on_while_indented_or_incomplete() {
    for (text, expected) in [
        ("a\n b\nc", "a b ; c"),
        ("(a\nb)\n\\x.\nx\n\\y\ny", r"a b ; \x. x ; \y. y"),
        ("let a = p;\nb = q\nin\nb\nc", r"(\a. (\b. b) q) p ; c"),
        ("a := p;\nlet b = q\nc =\nr\nlet d = a in b c", r"(\d. q r) p"),
        ("a = p; b = q;\na b\na = r\na b", "p q ; r q"),
        (":machine oam\nd = y\n\\y. d y", r"\y'. y y'"),
    ] {
        assert_eq!(printed(text), expected, "{text}");
    }
}

#[test]
fn letters_are_names_of_their_own() {
    let letters = Reading { letters: true, ..Reading::default() };
    let read = |text: &str| document(text, &letters).items[0].value.print(Charset::Ascii);
    assert_eq!(read("λxy₁.y₁x'sin"), r"\x y₁. y₁ x' s i n");
    assert_eq!(read("let a = pq in aa"), r"(\a. a a) (p q)");
}

#[test]
fn errors_point_at_the_cause() {
    let texts = [
        "p\n(λx. x (x x)\n",
        "λ変数. 変数 ) y",
        "\\x.",
        "f x = x",
        "(a\nb = c",
        "let a = p q",
        "x[x <- y)",
        "a + b",
        "a \u{fffd}",
        "a \x1b[2J",
        "a {- b",
        "-- nothing\n",
        "99999999999999999999999",
    ];
    insta::assert_snapshot!(texts.map(error).join("\n\n"));
}

#[test]
fn suspicious_names_get_a_warning() {
    assert!(warnings("(λxy.x) p")[0].contains("--letters"));
    assert!(warnings("λxy.yx")[0].contains("--letters"));
    assert!(warnings(r"\f. let f = g f in f")[0].contains("recursive"));
    assert!(warnings("a = b\nb = c\na")[0].contains("free variable"));
    assert!(warnings("mull 2 3")[0].contains("did you mean `mult`"));
    assert!(warnings("succ = \\n. succ n\n\\ab. ab a (\\ab. \\a. a)").is_empty());
}

#[test]
fn doubling_definitions_are_refused_without_being_expanded() {
    let definitions: String = (0..60).map(|n| format!("d{} = d{n} d{n}\n", n + 1)).collect();
    assert!(error(&format!("{definitions}d60")).contains("--max-size"));
    assert_eq!(printed(&format!("{definitions}d1")), "d0 d0");
}

#[test]
fn the_prelude_is_closed_and_spares_single_lower_case_letters() {
    let prelude = include_str!("prelude.lam");
    for name in prelude.lines().filter_map(|line| Some(line.split_once(" = ")?.0)) {
        assert!(name.chars().count() > 1 || !name.starts_with(char::is_lowercase), "{name}");
        let closed = term(name).print(Charset::Ascii);
        let bare = document(&closed, &Reading { prelude: Prelude::None, ..Reading::default() });
        let term = &bare.items[0].value;
        let mut pending = vec![term.root()];
        while let Some(id) = pending.pop() {
            match term.node(id) {
                super::Node::Free(_) => panic!("{name} is open: {closed}"),
                super::Node::Lam(_, body) => pending.push(body),
                super::Node::App(function, argument) => pending.extend([function, argument]),
                _ => {}
            }
        }
    }
}

#[test]
fn a_recorded_prelude_alone_gives_meanings() {
    let used = document("fst p", &Reading::default()).prelude_used;
    assert_eq!(used, "true = \\t f. t\nfst = \\p. p true\n");
    let recorded = Reading { prelude: Prelude::Recorded("fst = q".into()), ..Reading::default() };
    assert_eq!(document("fst snd", &recorded).items[0].value.print(Charset::Ascii), "q snd");
}

#[test]
fn results_are_recognised() {
    let document = document("twin = \\x. x x\np", &Reading::default());
    let aliases = |text: &str| document.dictionary.as_ref().unwrap().aliases(&term(text));
    assert_eq!(aliases(r"\a b. b"), ["0", "false", "nil"]);
    assert_eq!(aliases(r"\a b. a (a (a b))"), ["3"]);
    assert_eq!(aliases(r"\y. y y"), ["twin"]);
    assert!(aliases(r"\a b. b a").is_empty());
}

#[test]
fn depth_costs_no_call_stack() {
    const DEPTH: usize = 30_000;
    let nested = |open: &str, close: &str| format!("{}x{}", open.repeat(DEPTH), close.repeat(DEPTH));
    for text in [nested("f (", ")"), nested("", " x"), nested("\\x. ", ""), nested("x[x <- ", "]")] {
        let term = term(&text);
        assert!(term == self::term(&term.print(Charset::Unicode)));
    }
}

/// Sources whose few names shadow each other, and are captured by a definition, in every way.
fn clashing_sources() -> impl Strategy<Value = String> {
    let name = || prop::sample::select(vec!["x", "x'", "y"]);
    let leaf = prop_oneof![name(), Just("d")].prop_map(str::to_owned);
    leaf.prop_recursive(6, 40, 2, move |inner| {
        prop_oneof![
            (name(), inner.clone()).prop_map(|(x, t)| format!("(\\{x}. {t})")),
            (inner.clone(), inner.clone()).prop_map(|(t, u)| format!("({t} {u})")),
            (inner.clone(), name(), inner).prop_map(|(t, x, u)| format!("{t}[{x} <- {u}]")),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded::seeded(200))]

    #[test]
    fn what_is_printed_reads_back(text in clashing_sources()) {
        let original = term(&format!("d = x y x'\n{text}"));
        for charset in [Charset::Ascii, Charset::Unicode] {
            prop_assert_eq!(&term(&original.print(charset)), &original);
        }
    }
}
