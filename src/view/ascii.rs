//! ASCII spellings of everything that is drawn, for `--ascii`.

use std::fmt::Write;

use crate::syntax::ascii::{greek_name, script};

/// Running text, where a symbol may become several characters. The names in a term are spelt apart.
pub(crate) fn spell(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    let mut previous_sign: Option<char> = None;
    for c in text.chars() {
        let shifted = script(c);
        if let Some((sign, plain)) = shifted {
            spelt.extend((previous_sign != Some(sign)).then_some(sign));
            spelt.push_str(&spell(plain.encode_utf8(&mut [0; 4])));
        } else if c == 'β' && spelt.ends_with(|last: char| last.is_ascii_alphabetic()) {
            spelt.push_str("Beta");
        } else if let Some(word) = word(c) {
            spelt.push_str(word);
        } else if let Some(single) = cell(c) {
            spelt.push(single);
        } else {
            let _ = write!(spelt, "U{:04x}", c as u32);
        }
        previous_sign = shifted.map(|(sign, _)| sign);
    }
    spelt
}

/// One character for one cell, for borders and pictures, where nothing may shift.
pub(crate) fn cell(c: char) -> Option<char> {
    Some(match c {
        c if c.is_ascii() => c,
        'λ' => '\\',
        '─' | '╌' | '−' | '–' | '—' | '╴' | '╶' => '-',
        '━' => '#',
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
        '✦' => '%',
        '⊗' => 'X',
        '∪' => '|',
        '◉' => 'O',
        '↙' => '/',
        '↘' => '\\',
        '↯' => '!',
        '✓' => 'Y',
        '✗' | '×' => 'x',
        '’' | '‘' => '\'',
        '′' => '`',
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
        '≃' => "~=",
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
        'µ' => "u",
        '𝓔' | 'ℰ' => "Env",
        'ε' => "eps",
        'μ' => "mu ",
        'ν' => "nu ",
        'λ' => "\\",
        _ => return greek_name(c),
    })
}
