//! Small helpers for the wording of messages.

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `2,000 steps`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number))
}

/// `12` as `₁₂`.
pub(crate) fn subscript(number: u64) -> String {
    in_digits(number, ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'])
}

/// `12` as `¹²`.
pub(crate) fn superscript(number: u64) -> String {
    in_digits(number, ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'])
}

fn in_digits(number: u64, digits: [char; 10]) -> String {
    number.to_string().bytes().map(|digit| digits[usize::from(digit - b'0')]).collect()
}

/// Text that is safe to send to a terminal: it can neither move the cursor nor reorder a line.
pub(crate) fn printable(text: &str) -> String {
    let tame = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '?',
        c if c.is_control() => '?',
        c => c,
    };
    text.chars().map(tame).collect()
}

/// A user's word in backquotes, cut short if it would swamp the message.
pub(crate) fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    match word.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}...`", printable(&word[..cut])),
        None => format!("`{}`", printable(word)),
    }
}

/// "there is no machine `oan`; did you mean `oam`? Choose from: …"
pub(crate) fn unknown(what: &str, word: &str, known: &[impl AsRef<str>]) -> String {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let distance = |candidate: &&str| strsim::damerau_levenshtein(word, candidate);
    let near = known.iter().copied().filter(|_| word.len() < 64).min_by_key(distance);
    let guess = match near.filter(|near| distance(near) <= 1 + near.len() / 5) {
        Some(near) => format!("; did you mean `{near}`?"),
        None => ".".to_owned(),
    };
    format!("there is no {what} {}{guess} Choose from: {}", quoted(word), known.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_in_threes() {
        assert_eq!([0, 999, 1000, 20_000_000].map(grouped), ["0", "999", "1,000", "20,000,000"]);
    }

    #[test]
    fn a_near_miss_gets_a_guess() {
        assert_eq!(
            unknown("machine", "oan", &["ndam", "oam"]),
            "there is no machine `oan`; did you mean `oam`? Choose from: ndam, oam"
        );
    }

    #[test]
    fn escape_sequences_are_disarmed() {
        assert_eq!(printable("a\x1b[2J\u{9b}\u{202e}b"), "a?[2J??b");
    }
}
