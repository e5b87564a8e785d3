//! Names in ASCII. A bound name may be respelt freely, but a free one must read back as itself.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

/// The Greek letters, under the names that HTML and LaTeX give them.
#[rustfmt::skip]
const GREEK: [(char, &str); 35] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"),
    ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"),
    ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"),
    ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"),
    ('Ω', "Omega"), ('ς', "sigmaf"),
];

pub(crate) fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(known, _)| *known == letter).map(|(_, name)| *name)
}

pub(super) fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(_, known)| *known == name).map(|(letter, _)| *letter)
}

/// A raised (`^`) or lowered (`_`) character, with its plain form.
pub(crate) fn script(c: char) -> Option<(char, char)> {
    let sign = match c {
        '²' | '³' | '¹' | '⁰'..='ⁿ' | 'ʰ'..='ʸ' | 'ᴬ'..='ᵡ' => '^',
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => '_',
        _ => return None,
    };
    Some((sign, std::iter::once(c).nfkd().next().filter(|plain| *plain != c)?))
}

/// An ASCII name that recalls this one: `α₁` is `alpha_1`. Two names may get the same.
pub(crate) fn lookalike(name: &str) -> String {
    let mut spelt = String::with_capacity(name.len());
    let mut is_in_script = false;
    for c in name.chars() {
        let plain = script(c).map(|(_, plain)| plain).filter(char::is_ascii_alphanumeric);
        spelt.extend((plain.is_some() && !is_in_script).then_some('_'));
        is_in_script = plain.is_some();
        match (plain.unwrap_or(c), greek_name(c)) {
            (_, Some(word)) => spelt.push_str(word),
            ('′', _) => spelt.push('\''),
            (c, _) if c.is_ascii() => spelt.push(c),
            (c, _) => _ = write!(spelt, "U{:04x}", c as u32),
        }
    }
    spelt
}

/// The text with HTML's character references for what is not ASCII: `&alpha;&#x2081;`.
pub(crate) fn escaped(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    for c in text.chars() {
        let _ = match greek_name(c) {
            _ if c.is_ascii() => write!(spelt, "{c}"),
            Some(word) => write!(spelt, "&{word};"),
            None => write!(spelt, "&#x{:x};", c as u32),
        };
    }
    spelt
}

/// The character that a reference at the start of `text` stands for, and the text after it.
pub(super) fn reference(text: &str) -> Option<(char, &str)> {
    const LONGEST: usize = "#x10ffff;".len();
    let inside = text.strip_prefix('&')?;
    let (word, rest) = inside.split_at(inside.bytes().take(LONGEST).position(|byte| byte == b';')?);
    let c = match word.strip_prefix("#x") {
        Some(digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
        None => greek_letter(word)?,
    };
    (!c.is_ascii()).then(|| (c, &rest[1..]))
}

/// Undoes [`escaped`].
pub(super) fn unescaped(mut text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let mut plain = String::new();
    while let Some(first) = text.chars().next() {
        let (c, rest) = reference(text).unwrap_or((first, &text[first.len_utf8()..]));
        plain.push(c);
        text = rest;
    }
    plain.into()
}
