//! Keys by name, as in `ll2b<Enter>`: the spelling of the keymap and of `--keys`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::syntax::text::unknown;

/// The first name of a key is the one that the keymap uses.
const NAMED: [(&str, KeyCode); 25] = [
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Space", KeyCode::Char(' ')),
    ("Tab", KeyCode::Tab),
    ("S-Tab", KeyCode::BackTab),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("PgUp", KeyCode::PageUp),
    ("PgDn", KeyCode::PageDown),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("lt", KeyCode::Char('<')),
    ("gt", KeyCode::Char('>')),
    ("Return", KeyCode::Enter),
    ("CR", KeyCode::Enter),
    ("Escape", KeyCode::Esc),
    ("BackTab", KeyCode::BackTab),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("BS", KeyCode::Backspace),
    ("Del", KeyCode::Delete),
];

/// Drops the modifiers that only say how a character was typed: Shift, and AltGr, which some
/// terminals report as Ctrl+Alt.
pub(super) fn plain(key: KeyEvent) -> KeyEvent {
    let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    match key.code {
        KeyCode::Char(_) if key.modifiers.contains(altgr) => KeyEvent::from(key.code),
        // Terminals that send Ctrl-H for Backspace.
        KeyCode::Char('h') if key.modifiers == KeyModifiers::CONTROL => KeyEvent::from(KeyCode::Backspace),
        code => KeyEvent::new(code, key.modifiers - KeyModifiers::SHIFT),
    }
}

pub(super) fn name(key: KeyEvent) -> Option<String> {
    let prefix = match key.modifiers {
        KeyModifiers::NONE => "",
        KeyModifiers::CONTROL => "C-",
        KeyModifiers::ALT => "A-",
        _ => return None,
    };
    match (NAMED.iter().find(|(_, code)| *code == key.code), key.code) {
        (Some((name, _)), _) => Some(format!("<{prefix}{name}>")),
        (None, KeyCode::Char(c)) if prefix.is_empty() => Some(c.to_string()),
        (None, KeyCode::Char(c)) => Some(format!("<{prefix}{c}>")),
        _ => None,
    }
}

/// A key's name as a person reads it.
pub(super) fn caption(name: &str) -> String {
    let Some(bare) = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')) else {
        return name.to_owned();
    };
    match bare {
        "Left" => "←".to_owned(),
        "Right" => "→".to_owned(),
        "Up" => "↑".to_owned(),
        "Down" => "↓".to_owned(),
        _ => match bare.split_once('-') {
            Some(("C", key)) => format!("Ctrl-{}", key.to_uppercase()),
            Some(("A", key)) => format!("Alt-{key}"),
            Some((_, key)) => format!("Shift-{key}"),
            None => bare.to_owned(),
        },
    }
}

/// A `<` that starts no key's name is itself, so that `a<0>` and `x <- u` can be typed.
pub(crate) fn parse(mut text: &str) -> Result<Vec<KeyEvent>, String> {
    let mut keys: Vec<KeyEvent> = Vec::new();
    while let Some(first) = text.chars().next() {
        let bracketed = text.strip_prefix('<').and_then(|rest| Some(rest.split_once('>')?.0));
        let (key, length) = match (bracketed, bracketed.and_then(named)) {
            (Some(name), Some(key)) => (key, name.len() + 2),
            (Some(name), None) if name.len() > 2 && name.chars().all(|c| c.is_ascii_alphabetic()) => {
                let names: Vec<&str> = NAMED[..17].iter().map(|(name, _)| *name).collect();
                return Err(unknown("key", name, &names));
            }
            _ if first == '\n' => (KeyCode::Enter.into(), 1),
            _ if first == '\t' => (KeyCode::Tab.into(), 1),
            _ => (KeyCode::Char(first).into(), first.len_utf8()),
        };
        keys.push(key);
        text = &text[length..];
    }
    Ok(keys)
}

fn named(name: &str) -> Option<KeyEvent> {
    let code =
        |name: &str| NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, code)| *code);
    if let Some(code) = code(name) {
        return Some(code.into());
    }
    let (modifier, key) = name.split_once('-')?;
    let modifiers = match modifier.to_ascii_lowercase().as_str() {
        "c" | "ctrl" => KeyModifiers::CONTROL,
        "a" | "m" | "alt" => KeyModifiers::ALT,
        _ => return None,
    };
    let letter = || key.to_lowercase().parse::<char>().ok().map(KeyCode::Char);
    Some(KeyEvent::new(code(key).or_else(letter)?, modifiers))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::keymap::KEYMAP;

    #[test]
    fn every_key_of_the_keymap_can_be_typed() {
        for (key, _) in KEYMAP.iter().flat_map(|binding| binding.keys) {
            let parsed: Vec<Option<String>> = parse(key).unwrap().into_iter().map(name).collect();
            assert_eq!(parsed, [Some((*key).to_owned())]);
        }
    }

    #[test]
    fn angle_brackets_in_terms_are_text_but_a_misspelt_key_is_an_error() {
        assert_eq!(parse("a<0><enter>").unwrap().len(), 5);
        assert!(parse("<Entre>").unwrap_err().contains("did you mean `Enter`"));
    }

    #[test]
    fn a_backslash_typed_with_altgr_is_a_backslash() {
        let key = KeyEvent::new(KeyCode::Char('\\'), KeyModifiers::CONTROL | KeyModifiers::ALT);
        assert_eq!(plain(key), KeyCode::Char('\\').into());
    }
}
