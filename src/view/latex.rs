//! LaTeX spellings of everything that is drawn, for pdflatex with only amsmath and amssymb.
//!
//! The output is pure ASCII, and no input can end a group or run a command.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::ascii;
use crate::syntax::ascii::script;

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

/// A machine's state, for math mode: `t^{…}` is raised, and the mode after the last `⟩` is lowered.
pub(crate) fn configuration(source: &str) -> String {
    let is_mode = |(_, mode): &(&str, &str)| !mode.is_empty() && mode.chars().all(char::is_alphanumeric);
    let ending = source.rsplit_once('⟩').filter(is_mode);
    let mut parts = ending.map_or(source, |(body, _)| body).split("^{");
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
    /// ASCII letters and digits.
    Word(String),
    /// A run of raised (`^`) or lowered (`_`) characters.
    Script(char, String),
    Other(char),
}

fn pieces(source: &str) -> impl Iterator<Item = Piece> {
    let mut rest = source.chars().peekable();
    std::iter::from_fn(move || {
        let first = rest.next()?;
        let mut run = String::new();
        if let Some((sign, plain)) = script(first) {
            run.push(plain);
            while let Some(next) = rest.next_if(|c| script(*c).is_some_and(|(other, _)| other == sign)) {
                run.extend(script(next).map(|(_, plain)| plain));
            }
            return Some(Piece::Script(sign, run));
        }
        if !first.is_ascii_alphanumeric() {
            return Some(Piece::Other(first));
        }
        run.push(first);
        run.extend(std::iter::from_fn(|| rest.next_if(char::is_ascii_alphanumeric)));
        Some(Piece::Word(run))
    })
}

impl Piece {
    fn math(&self) -> String {
        match self {
            Self::Word(word) if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => {
                word.clone()
            }
            Self::Word(word) => format!("\\mathit{{{word}}}"),
            Self::Script(sign, run) => format!("{{}}{sign}{{{}}}", math(run)),
            Self::Other(' ') => "\\allowbreak\\ ".to_owned(),
            // Braces make every symbol an ordinary one, which TeX puts no space around.
            Self::Other(c) => format!("{{{}}}", symbol(*c)),
        }
    }
}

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

fn symbol(c: char) -> String {
    let mut words = [GREEK, ARROWS, SIGNS].into_iter().flat_map(str::split_whitespace);
    let mut commands = std::iter::from_fn(|| words.next().zip(words.next()));
    if let Some((_, command)) = commands.find(|(glyph, _)| glyph.starts_with(c)) {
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
        'ℰ' | '𝓔' => "\\mathcal{E}",
        c if c.is_ascii_graphic() => return c.to_string(),
        c => return substitute(c),
    };
    spelt.to_owned()
}

/// An accented or styled letter, a likeness in ASCII, or else the character's number.
fn substitute(c: char) -> String {
    let accent = |mark: char| {
        let mut accents =
            "\u{300}\u{301}\u{302}\u{303}\u{304}\u{307}\u{308}\u{30c}".chars().zip("`'^~=.\"v".chars());
        accents.find(|(known, _)| *known == mark).map(|(_, command)| command)
    };
    match (&std::iter::once(c).nfkd().collect::<Vec<char>>()[..], ascii::cell(c).filter(|_| !c.is_ascii())) {
        (&[letter, mark], _) if letter.is_ascii_alphabetic() && accent(mark).is_some() => {
            format!("\\mbox{{\\{}{{{letter}}}}}", accent(mark).unwrap_or('\''))
        }
        (_, Some(likeness)) => symbol(likeness),
        (&[plain], _) if plain != c => symbol(plain),
        _ => format!("\\mbox{{\\scriptsize U+{:04X}}}", c as u32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_become_commands() {
        assert_eq!(math("⟨λx₁₂.fac⟩"), r"{\langle}{\lambda}x{}_{12}{.}\mathit{fac}{\rangle}");
        assert_eq!(text("appβ a--b é"), r"app\ensuremath{{\beta}} a-{}-{}b \ensuremath{{\mbox{\'{e}}}}");
        assert_eq!(math("変𝜆"), r"{\mbox{\scriptsize U+5909}}{\lambda}");
    }

    #[test]
    fn a_state_has_its_annotations_raised_and_its_mode_lowered() {
        let expected = format!("{}{{}}^{{{}}}\\rangle_{{\\textsf{{app}}}}", math("⟨x"), math("lam"));
        assert_eq!(configuration("⟨x^{lam}⟩app"), expected);
        assert_eq!(configuration("a⟨0⟩ ^{"), math("a⟨0⟩ ^{"));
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
