//! ASCII spellings of everything that is drawn, for `--ascii`.

use std::fmt::Write;

/// Running text, where a symbol may become several characters. Distinct names stay distinct.
pub(crate) fn spell(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    let mut raised = false;
    for c in text.chars() {
        let superscript = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵉʳᵛ".chars().zip("0123456789aerv".chars()).find(|pair| pair.0 == c);
        if let Some((_, plain)) = superscript {
            let _ = write!(spelt, "{}{plain}", if raised { "" } else { "^" });
        } else if let Some(word) = word(c) {
            spelt.push_str(word);
        } else if let Some(single) = cell(c) {
            spelt.push(single);
        } else if let '₀'..='₉' = c {
            let _ = write!(spelt, "_{}", c as u32 - '₀' as u32);
        } else {
            let _ = write!(spelt, "U{:04x}", c as u32);
        }
        raised = superscript.is_some();
    }
    spelt
}

/// One character for one cell, for borders and pictures, where nothing may shift.
pub(crate) fn cell(c: char) -> Option<char> {
    Some(match c {
        c if c.is_ascii() => c,
        'λ' => '\\',
        '─' | '╌' | '−' | '–' | '—' | '╴' | '╶' => '-',
        '━' => '^',
        '═' => '=',
        '┄' | '┅' | '≈' => '~',
        '┈' | '┉' | '·' | '…' | '▁' | '▂' | '░' => '.',
        '│' | '┃' | '║' | '∣' | '‖' | '∥' | '╵' | '╷' => '|',
        '╎' | '┆' | '┊' | '⋮' | '▃' | '▄' | '▒' => ':',
        '\u{2500}'..='\u{257f}' => '+',
        '\u{2580}'..='\u{259f}' | '■' => '#',
        '↑' | '▲' | '△' | '▴' => '^',
        '↓' | '▼' | '▽' | '▾' => 'v',
        '←' | '↩' | '◀' | '◂' | '⟨' | '‹' => '<',
        '→' | '▶' | '▸' | '⟩' | '›' => '>',
        '•' | '●' | '⋆' | '◆' | '★' => '*',
        '○' | '◇' | '∘' => 'o',
        '□' => '_',
        '⊗' => 'X',
        '◉' => 'O',
        '↙' => '/',
        '↘' => '\\',
        '↯' => '!',
        '✓' => 'Y',
        '✗' | '×' => 'x',
        '′' | '’' | '‘' => '\'',
        '“' | '”' => '"',
        'β' => 'b',
        _ => return None,
    })
}

fn word(c: char) -> Option<&'static str> {
    Some(match c {
        '…' => "...",
        '→' => "->",
        '←' => "<-",
        '↦' => "|->",
        '⇒' => "=>",
        '⊸' => "-o",
        '↺' => "(loop)",
        '↵' => "$",
        '⇑' => "^^",
        '∅' => "{}",
        '■' => "[]",
        '≠' => "/=",
        '≤' => "<=",
        '≥' => ">=",
        '∈' => "in",
        '∉' => "not in",
        '∞' => "inf",
        '⟦' => "[|",
        '⟧' => "|]",
        '⦇' => "(|",
        '⦈' => "|)",
        '✓' => "ok",
        '″' => "''",
        'ₙ' => "_n",
        'ᵏ' => "^k",
        'µ' => "u",
        '𝓔' | 'ℰ' => "Env",
        'α' => "alpha",
        'β' => "Beta",
        'γ' => "gamma",
        'δ' => "delta",
        'ε' => "eps",
        'η' => "eta",
        'ν' => "nu ",
        'π' => "pi",
        'ρ' => "rho",
        'σ' => "sigma",
        'τ' => "tau",
        'φ' => "phi",
        'ω' => "omega",
        'Σ' => "Sigma",
        'Ω' => "Omega",
        _ => return None,
    })
}
