//! LaTeX spellings of everything that is drawn, for pdflatex with only amsmath and amssymb.
//!
//! The output is pure ASCII, and no input can end a group or run a command.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::ascii;
use crate::syntax::ascii::script;

/// How `math` and `configuration` spell a space.
pub(crate) const SPACE: &str = "\\allowbreak\\ ";

/// For text mode, in any font. A line may break at each space.
pub(crate) fn text(source: &str) -> String {
    let mut spelt = String::with_capacity(source.len());
    for piece in pieces(source) {
        let _ = match piece {
            Piece::Word(word) => write!(spelt, "{word}"),
            // The braces stop ligatures such as `--` and `''`.
            Piece::Other(c @ ('-' | '\'' | '!' | '?' | ',')) => write!(spelt, "{c}{{}}"),
            Piece::Other(c @ (' ' | '(' | ')' | '.' | ':' | ';' | '/' | '+' | '=' | '@')) => {
                write!(spelt, "{c}")
            }
            // After `\\`, these would be read as its options.
            Piece::Other(c @ ('[' | ']' | '*')) => write!(spelt, "{{{c}}}"),
            _ => write!(spelt, "\\ensuremath{{{}}}", piece.math()),
        };
    }
    spelt
}

/// For math mode. The spaces are the source's own, and a formula in a paragraph may break at each.
pub(crate) fn math(source: &str) -> String {
    pieces(source).map(|piece| piece.math()).collect()
}

/// Like `math`, as a person would type it: braces only where they matter, and `space` for each space.
pub(crate) fn formula(source: &str, space: &str) -> String {
    let mut spelt = String::new();
    for piece in pieces(source) {
        let next: String = match piece {
            Piece::Other(' ') => space.to_owned(),
            Piece::Other(c @ ('(' | ')' | '.' | '|' | '/' | ']')) => c.to_string(),
            Piece::Other('\'')
                if spelt.ends_with(|last: char| last.is_ascii_alphanumeric() || last == '\'') =>
            {
                "'".to_owned()
            }
            // A name with a typographic prime is not the name with an apostrophe.
            Piece::Other(c @ ('′' | '″' | '‴')) => {
                format!("{{}}^{{\\boldsymbol{{{}}}}}", "\\prime".repeat(c as usize - '′' as usize + 1))
            }
            Piece::Other(c) if matches!(c, '⟨' | '⟩') || command(GREEK, c).is_some() => symbol(c),
            piece => piece.math(),
        };
        push(&mut spelt, &next);
    }
    spelt
}

/// Adds to a formula, with a space where a letter would lengthen the command before it.
pub(crate) fn push(formula: &mut String, next: &str) {
    let stem = formula.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    if stem.len() < formula.len()
        && stem.ends_with('\\')
        && next.starts_with(|c: char| c.is_ascii_alphabetic())
    {
        formula.push(' ');
    }
    formula.push_str(next);
}

/// A machine's state, for math mode: `t^{…}` is raised, and the mode after the last `⟩` is lowered.
pub(crate) fn configuration(source: &str) -> String {
    let is_mode = |(_, mode): &(&str, &str)| !mode.is_empty() && mode.chars().all(char::is_alphanumeric);
    let ending = source.rsplit_once('⟩').filter(is_mode);
    let mut parts = ending.map_or(source, |(body, _)| body).split("^{");
    let math = |source: &str| formula(source, SPACE);
    let mut spelt = math(parts.next().unwrap_or_default());
    for part in parts {
        let _ = match part.split_once('}') {
            Some((raised, rest)) => write!(spelt, "{{}}^{{{}}}{}", math(raised), math(rest)),
            None => write!(spelt, "{}", math(&format!("^{{{part}"))),
        };
    }
    match ending {
        Some((_, mode)) => format!("{spelt}\\rangle_{{\\textsf{{{}}}}}", text(mode)),
        None => spelt,
    }
}

enum Piece {
    /// Latin letters and digits, as text mode spells them.
    Word(String),
    /// A run of raised (`^`) or lowered (`_`) characters.
    Script(char, String),
    Other(char),
}

fn pieces(source: &str) -> impl Iterator<Item = Piece> {
    let mut rest = source.chars().peekable();
    std::iter::from_fn(move || {
        let first = rest.next()?;
        if let Some((sign, plain)) = script(first) {
            let mut run = String::from(plain);
            while let Some(next) = rest.next_if(|c| script(*c).is_some_and(|(other, _)| other == sign)) {
                run.extend(script(next).map(|(_, plain)| plain));
            }
            return Some(Piece::Script(sign, run));
        }
        let Some(mut word) = latin(first) else { return Some(Piece::Other(first)) };
        while let Some(letter) = rest.peek().and_then(|&c| latin(c)) {
            word.push_str(&letter);
            rest.next();
        }
        Some(Piece::Word(word))
    })
}

impl Piece {
    fn math(&self) -> String {
        match self {
            Self::Word(word) if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => {
                word.clone()
            }
            Self::Word(word) if word.contains('\\') => format!("\\textit{{{word}}}"),
            Self::Word(word) => format!("\\mathit{{{word}}}"),
            Self::Script(sign, run) => format!("{{}}{sign}{{{}}}", math(run)),
            Self::Other(' ') => SPACE.to_owned(),
            // Braces make every symbol an ordinary one, which TeX puts no space around.
            Self::Other(c) => format!("{{{}}}", symbol(*c)),
        }
    }
}

const LETTERS: &str = "ß ss ø o Ø O ł l Ł L æ ae Æ AE œ oe Œ OE ı i ȷ j";
const ACCENTS: &str = "\u{300} ` \u{301} ' \u{302} ^ \u{303} ~ \u{304} = \u{306} u \u{307} . \u{308} \" \u{30a} r \
    \u{30b} H \u{30c} v \u{323} d \u{327} c \u{331} b";
const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota \
    κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi \
    ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega";
const ARROWS: &str = "← leftarrow → rightarrow ↑ uparrow ↓ downarrow ↔ leftrightarrow ↙ swarrow ↘ searrow \
    ↖ nwarrow ↗ nearrow ↦ mapsto ⇒ Rightarrow ⇐ Leftarrow ⇑ Uparrow ⇓ Downarrow ⟶ longrightarrow \
    ⟹ Longrightarrow ⇄ rightleftarrows ↩ hookleftarrow ↵ hookleftarrow ↪ hookrightarrow ↺ circlearrowleft \
    ↻ circlearrowright ↯ rightsquigarrow ⊸ multimap";
const SIGNS: &str = "⟨ langle ⟩ rangle ‹ langle › rangle ‖ | ∥ | ∣ vert ⌈ lceil ⌉ rceil ⌊ lfloor ⌋ rfloor \
    … ldots ⋮ vdots · cdot • bullet ● bullet ∘ circ ○ circ □ square ■ blacksquare ◆ blacklozenge ◇ lozenge \
    ⋆ star ★ bigstar ▲ blacktriangle ▴ blacktriangle △ vartriangle ▼ blacktriangledown ▾ blacktriangledown \
    ▽ triangledown ◀ blacktriangleleft ◂ blacktriangleleft ▶ blacktriangleright ▸ blacktriangleright \
    ✓ checkmark ✗ times × times ∅ emptyset ∈ in ∉ notin ≠ neq ≤ leq ≥ geq ≈ approx ≡ equiv ∞ infty ∪ cup \
    ∩ cap ⊆ subseteq ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ⊢ vdash ⊥ bot ⊤ top ⊕ oplus ⊗ otimes ± pm \
    \\ backslash { { } } # # $ $ % % & & _ _ ~ sim";
const OPERATORS: &str = "⊔ sqcup ⊓ sqcap ⊑ sqsubseteq ⊒ sqsupseteq ⊏ sqsubset ⊐ sqsupset ▷ triangleright \
    ◁ triangleleft ⊳ vartriangleright ⊲ vartriangleleft ⊵ trianglerighteq ⊴ trianglelefteq ⊂ subset ⊃ supset \
    ⊇ supseteq ⊎ uplus ∖ setminus ∋ ni ⊣ dashv ⊨ vDash ⊩ Vdash ⊙ odot ⊖ ominus ⊚ circledcirc ◉ circledcirc \
    ⊛ circledast ⊞ boxplus ⊠ boxtimes ⊡ boxdot ⋈ bowtie ⋄ diamond ∗ ast ⋅ cdot ⋯ cdots ÷ div ∓ mp ∼ sim ≅ cong \
    ≜ triangleq ≐ doteq ≺ prec ≻ succ ≼ preccurlyeq ≽ succcurlyeq ⪯ preceq ⪰ succeq ≪ ll ≫ gg ≲ lesssim \
    ≳ gtrsim ∝ propto ∂ partial ∇ nabla ∑ sum ∏ prod ∐ coprod ⋃ bigcup ⋂ bigcap ⨆ bigsqcup √ surd ∄ nexists \
    † dagger ‡ ddagger ♯ sharp ♭ flat ♮ natural ♠ spadesuit ♣ clubsuit ♡ heartsuit ♢ diamondsuit ℓ ell ℵ aleph \
    ℘ wp ð eth ϖ varpi ϱ varrho ϰ varkappa ϝ digamma ↠ twoheadrightarrow ↞ twoheadleftarrow ⇝ rightsquigarrow \
    ↝ rightsquigarrow ⇔ Leftrightarrow ⟵ longleftarrow ⟷ longleftrightarrow ⟸ Longleftarrow ⟼ longmapsto \
    ⟺ Longleftrightarrow ⇀ rightharpoonup ↣ rightarrowtail ⇉ rightrightarrows ↛ nrightarrow ↕ updownarrow \
    ⌜ ulcorner ⌝ urcorner";

/// What follows `c` in a table of pairs.
fn command(table: &'static str, c: char) -> Option<&'static str> {
    let mut words = table.split_ascii_whitespace();
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find(|(glyph, _)| glyph.starts_with(c))
        .map(|pair| pair.1)
}

/// A digit or a Latin letter with at most one accent, for text mode.
fn latin(c: char) -> Option<String> {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric().then(|| c.to_string());
    }
    match std::iter::once(c).nfd().collect::<Vec<char>>()[..] {
        [letter, mark] if letter.is_ascii_alphabetic() => {
            Some(format!("\\{}{{{letter}}}", command(ACCENTS, mark)?))
        }
        _ => command(LETTERS, c).map(|letter| format!("{{\\{letter}}}")),
    }
}

fn symbol(c: char) -> String {
    if let Some(command) = [GREEK, ARROWS, SIGNS, OPERATORS].into_iter().find_map(|table| command(table, c)) {
        return format!("\\{command}");
    }
    let spelt: &str = match c {
        '^' => "\\hat{\\ }",
        '\'' | '′' | '’' => "{}'",
        '″' | '"' | '“' | '”' => "{}''",
        '`' | '‘' => "\\mbox{`}",
        '−' | '–' | '—' => "-",
        '⟦' => "[\\![",
        '⟧' => "]\\!]",
        '⦇' => "(\\!|",
        '⦈' => "|\\!)",
        '≔' => "{:}{=}",
        '≃' => "\\simeq",
        '✦' => "\\blacklozenge",
        '𝜆' => "\\lambda",
        '°' => "{}^{\\circ}",
        '§' => "\\S",
        '«' | '⟪' => "\\langle\\!\\langle",
        '»' | '⟫' => "\\rangle\\!\\rangle",
        c if c.is_ascii_graphic() => return c.to_string(),
        c => return substitute(c),
    };
    spelt.to_owned()
}

/// A styled letter, a sign's likeness in ASCII, or else the character's number. A letter never
/// becomes a plain one, or two names would print alike.
fn substitute(c: char) -> String {
    let plain = Some(std::iter::once(c).nfkd().collect::<Vec<char>>())
        .filter(|plain| plain.len() == 1 && plain[0] != c);
    let plain: Option<char> = plain.map(|plain| plain[0]);
    let spelt = match c.is_alphanumeric() {
        true => plain.and_then(|plain| styled(c, plain)),
        false => ascii::cell(c).filter(|_| !c.is_ascii()).or(plain).map(symbol),
    };
    spelt.unwrap_or_else(|| format!("\\mbox{{\\scriptsize U+{:04X}}}", c as u32))
}

/// A letter of Unicode's mathematical alphabets, if LaTeX has a face for it.
fn styled(c: char, plain: char) -> Option<String> {
    let is_capital = plain.is_ascii_uppercase();
    // These signs decompose to the same letters as the usual forms do.
    let is_variant =
        ('\u{1d6a8}'..='\u{1d7c9}').contains(&c) && matches!((c as u32 - 0x1d6a8) % 58, 17 | 52..);
    let letter = if plain.is_ascii() { plain.to_string() } else { format!("\\{}", command(GREEK, plain)?) };
    let face: &str = match c {
        _ if is_variant => return None,
        '𝐀'..='𝐳' | '𝟎'..='𝟗' => "mathbf",
        // A plain letter is italic already.
        '𝐴'..='𝑧' | 'ℎ' => "textsl",
        '𝑨'..='𝒛' | '𝚨'..='𝛚' => "boldsymbol",
        '𝛢'..='𝜔' => "mathring",
        '𝒜'..='𝒵' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' => "mathcal",
        '𝓐'..='𝓩' => return Some(format!("\\boldsymbol{{\\mathcal{{{letter}}}}}")),
        '𝔄'..='𝔷' | 'ℭ' | 'ℌ' | 'ℑ' | 'ℜ' | 'ℨ' => "mathfrak",
        '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' if is_capital => "mathbb",
        '𝖠'..='𝗓' | '𝟢'..='𝟫' => "mathsf",
        '𝙰'..='𝚣' | '𝟶'..='𝟿' => "mathtt",
        _ => return None,
    };
    Some(format!("\\{face}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_become_commands() {
        assert_eq!(math("⟨λx₁₂.fac⟩"), r"{\langle}{\lambda}x{}_{12}{.}\mathit{fac}{\rangle}");
        assert_eq!(text("appβ a--b é"), r"app\ensuremath{{\beta}} a-{}-{}b \'{e}");
        assert_eq!(math("größe⊔ł▷"), r#"\textit{gr\"{o}{\ss}e}{\sqcup}\textit{{\l}}{\triangleright}"#);
        assert_eq!(math("変𝜆"), r"{\mbox{\scriptsize U+5909}}{\lambda}");
    }

    #[test]
    fn a_state_has_its_annotations_raised_and_its_mode_lowered() {
        assert_eq!(configuration("⟨x^{lam}⟩app"), r"\langle x{}^{\mathit{lam}}\rangle_{\textsf{app}}");
        assert_eq!(configuration("a⟨0⟩ ^{"), formula("a⟨0⟩ ^{", SPACE));
    }

    #[test]
    fn a_formula_reads_as_if_typed() {
        assert_eq!(formula("(λx'. α x') y", r"\;"), r"(\lambda x'.\;\alpha\;x')\;y");
    }

    #[test]
    fn different_letters_are_spelt_differently() {
        let mut seen: std::collections::HashMap<String, char> = Default::default();
        let letters = ('\0'..'\u{3000}').chain('\u{fb00}'..'\u{10000}').chain('\u{1d400}'..'\u{1d800}');
        // Sources are read in composed form, and the italic λ is read as λ.
        let in_names =
            |c: &char| c.is_alphanumeric() && *c != '𝜆' && unicode_normalization::is_nfc(&c.to_string());
        for c in letters.filter(in_names).chain(['\'', '′', '″']) {
            let spelt = formula(&c.to_string(), " ").replace(['{', '}'], "");
            assert_eq!(seen.insert(spelt.clone(), c), None, "{c} is also {spelt}");
        }
    }

    #[test]
    fn nothing_in_the_source_acts_on_tex() {
        assert_eq!(math(r"\input{x}%$"), r"{\backslash}\mathit{input}{\{}x{\}}{\%}{\$}");
        for c in ('\0'..'\u{3000}').chain('\u{1d400}'..'\u{1d800}') {
            let spelt = text(&c.to_string());
            let bare = ["\\{", "\\}", "\\%", "\\$", "\\&", "\\#"]
                .iter()
                .fold(spelt.clone(), |it, escape| it.replace(escape, ""));
            assert!(spelt.chars().all(|c| c == ' ' || c.is_ascii_graphic()), "{spelt}");
            assert!(
                !bare.contains(['%', '$', '&', '#'])
                    && bare.matches('{').count() == bare.matches('}').count(),
                "{spelt}"
            );
        }
    }
}
