use crate::syntax::PrintStyle;
use proptest::prelude::*;

use super::{Term, read};
use crate::syntax::{Document, Prelude, Reading, Source};

fn document(text: &str, reading: &Reading) -> Document<Term> {
    read(&Source::new("test.lam", text), reading).unwrap_or_else(|error| panic!("{error}"))
}

fn term(text: &str) -> Term {
    document(text, &Reading::default()).items.remove(0).value
}

fn printed(text: &str) -> String {
    let terms = document(text, &Reading::default()).items;
    terms.iter().map(|item| item.value.print(PrintStyle::AsciiSigns)).collect::<Vec<String>>().join(" ; ")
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
    let read = |text: &str| document(text, &letters).items[0].value.print(PrintStyle::AsciiSigns);
    assert_eq!(read("λxy₁.y₁x'sin"), r"\x y₁. y₁ x' s i n");
    assert_eq!(read("let a = pq in aa"), r"(\a. a a) (p q)");
}

#[test]
fn errors_point_at_the_cause() {
    let texts = [
        "p\n(λx. x (x x)\n",
        "λ変数. 変数 ) y",
        "\\x.",
        "f (x) = x",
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
    assert!(warnings("succ = \\n. succ n\n\\ab. ab c (\\ab. \\a. a)").is_empty());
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
        let closed = term(name).print(PrintStyle::AsciiSigns);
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
    assert_eq!(document("fst snd", &recorded).items[0].value.print(PrintStyle::AsciiSigns), "q snd");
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
        assert!(term == self::term(&term.print(PrintStyle::Unicode)));
    }
}

#[test]
fn other_notations_read_as_the_plain_term() {
    for (text, plain) in [
        (r"(\lambda x. \lambda y.\, x\ y) a", r"(\x y. x y) a"),
        (
            r"$$\left(\lambda x_{12}'.\; x_{12}^{\prime}\right)~\mathit{succ} \quad \alpha_1$$",
            r"(\x. x) succ α_1",
        ),
        ("T \\equiv \\(\\lambda x \\to {x}\\)\n\\[\nT\\!b\n\\]", r"(\x. x) b"),
        (r"λf. f\ a\ b", r"\f. f a b"),
        ("let k = fun x y -> x in k", r"(\k. k) (\x y. x)"),
        ("fn x => y => (z) => w ↦ x", r"\x y z w. x"),
        ("f = lambda x: lambda y: x(y)\nf", r"\x y. x y"),
        ("/* a\nb */ lambda x:Bool->Bool. x // c", r"\x. x"),
        (r"λf:∀X.(X → X). fun (a b : A) (c : C) -> f c", r"\f a b c. f c"),
        ("twice f x = f (f x)\nlet k a b = a in twice k", r"(\k. 2 k) K"),
        ("(define (k x y) x)\n(define i (λ (x) x))\n((lambda (a b) (a b)) k i)", r"(\a b. a b) K I"),
        ("a ≜ b\n[λx. x] a[c := d]", r"I b[c <- d]"),
        ("\u{200b}a\u{200b}b\u{2061}c \u{200d} d\u{200d}e f\u{ad}g", "a b c d e fg"),
        ("\t :letters\n\t T = λxy.x\n\n\t T\n\t   ab", "K a b"),
        (r"λ λ 2 (\\1)", r"\x y. x (\a b. b)"),
        ("λ λ 1 0", r"\x y. x y"),
        (":letters\nfun xy -> \\mathit{succ} yx", r"\x y. succ y x"),
        ("&alpha;&#x2081; &Omega;", "α₁ omega"),
    ] {
        assert_eq!(term(text), term(plain), "{text}");
    }
}

#[test]
fn another_notations_word_is_a_name_where_the_user_has_made_it_one() {
    for (text, expected) in [
        (r"\lambda x. lambda x", r"\ lambda x. lambda x"),
        (r"\left right. right", r"\left right. right"),
        (r"\quad alpha. x", r"\quad alpha. x"),
        (r"(\fun. fun a) (fun x -> x)", r"(\fun. fun a) (\x. x)"),
        (r"\fn. fn x => x", r"\fn. fn (\x. x)"),
        (r"λlambda. (lambda (x) y)", r"\ lambda. lambda x y"),
        ("define = f\n(define a b)", "f a b"),
        ("import = f\nimport a", "f a"),
        ("const x y = x\nvar n = \\v. v n\nconst var", r"(\x y. x) (\n v. v n)"),
        (r"\0. \1 0 1", r"\0 1. 0 1"),
        (r"\f \0 f 0", r"\f 0. f 0"),
        (r"\ x . x", r"\x. x"),
        ("  a\n  b\nc", "a b ; c"),
    ] {
        assert_eq!(printed(text), expected, "{text}");
    }
}

#[test]
fn binary_terms_are_read_as_text_or_packed() {
    let read = |name: &str, bytes: &[u8]| read(&Source::decode(name, bytes), &Reading::default());
    assert_eq!(read("s.blc", b"00000001 0111101\n0 0111010").unwrap().items[0].value, term("S"));
    let packed = read("k.blc8", &[0b0000_1100]).unwrap();
    assert_eq!((&packed.items[0].value, packed.warnings.len()), (&term("K"), 0));
    assert!(read("i.blc8", b" input").unwrap().warnings[0].summary().contains("44 bits before"));
    assert!(read("cut.blc", b"0100").err().unwrap().summary().contains("middle of a term"));
    assert!(read("bad.blc", b"0012").err().unwrap().summary().contains("only the digits"));
    assert_eq!(read("plain.blc", b"K").unwrap().items[0].value, term("K"));
}

#[test]
fn written_sequences_open_as_their_starting_terms() {
    let text = "let K = \\x ->\nx  eval a :\nK 2\n=b> (\nconf b : I let J = K eval c : J";
    assert_eq!(printed(text), r"(\x. x) 2 ; I ; \x. x");
}

#[test]
fn another_languages_construct_is_named_with_its_cure() {
    let texts = [
        "import Data.Function",
        "twice :: (a -> a) -> a -> a",
        r"\f x. f $ g x",
        "f . g",
        "f(a, b)",
        "const I = x => x;",
        "let rec f x = f x in f",
        "fac 0 = 1",
        "data Bool = True | False",
        "(* note *) a",
        "[x ↦ u] t",
        "t[u/x]",
        r"\lambda x. x \twoheadrightarrow y",
        "a \u{e000}",
        "a /* b",
    ];
    insta::assert_snapshot!(texts.map(error).join("\n\n"));
}

#[test]
fn what_is_ambiguous_is_warned_of_and_nothing_else() {
    for (text, says) in [
        ("(λx.xx)(λx.xx)", "write `x x`, or use --letters"),
        ("λfx.f(fx)", "--letters"),
        ("SKK", "write `S K K`"),
        ("prd 3", "did you mean `pred`"),
        ("True", "did you mean `true`"),
        (r"\width. widht", "did you mean `width`"),
        ("if b then p", "`then` is no keyword"),
        ("λ.λ.2 1", "counted from 1 it is closed"),
        ("λ λ 2", "counted from 1"),
        ("λλ21", "read as one index"),
        ("λx:A. x", "types of binders are dropped"),
        ("d = p\nd = q\nd", "`d` is defined twice"),
        ("d = y\ne = d\n\\y. e", "the `y` in `e` stays free"),
    ] {
        let warnings = warnings(text);
        assert!(warnings.len() == 1 && warnings[0].contains(says), "{text}: {warnings:?}");
    }
    for text in [r"(\x. x foo z) bar baz", r"\x1. x2 y'", "K = a\nK", "λ.λ.1", "λ 0 1", r"\then. then"] {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}

/// Sources whose few names shadow each other, are captured by a definition, look alike in ASCII, and
/// are other notations' words.
fn clashing_sources() -> impl Strategy<Value = String> {
    let names = ["x", "x'", "x′", "α", "alpha", "x₁", "x_1", "ω", "μ", "lambda", "fun", "import", "quad"];
    let name = move || prop::sample::select(names.to_vec());
    let leaf = prop_oneof![4 => name(), 1 => Just("d")].prop_map(|name| format!("({name})"));
    leaf.prop_recursive(6, 40, 2, move |inner| {
        prop_oneof![
            2 => (name(), inner.clone()).prop_map(|(x, t)| format!("(λ{x}. {t})")),
            3 => (inner.clone(), inner.clone()).prop_map(|(t, u)| format!("({t} {u})")),
            1 => (inner.clone(), name(), inner).prop_map(|(t, x, u)| format!("{t}[{x} <- {u}]")),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded::seeded(400))]

    #[test]
    fn what_is_printed_reads_back(text in clashing_sources()) {
        let original = term(&format!("d = x alpha x' α\n{text}"));
        prop_assert!(original.print(PrintStyle::Ascii).is_ascii());
        for style in [PrintStyle::Unicode, PrintStyle::AsciiSigns, PrintStyle::Ascii] {
            prop_assert_eq!(&term(&original.print(style)), &original, "{}", original.print(style));
        }
    }
}
