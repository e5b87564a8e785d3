//! What the terminal can show, as far as its environment variables tell.

use std::io::{self, IsTerminal};

use super::options::{ColorWhen, DisplayOptions};
use crate::syntax::Charset;

/// Terminals with no colour, by the start of their names.
const MONOCHROME: [&str; 2] = ["vt", "dumb"];
/// Terminals with 8 or 16 colours, unless their name goes on to say more.
const FEW_COLOURS: [&str; 8] = ["linux", "ansi", "cons25", "xterm", "screen", "rxvt", "putty", "Eterm"];
const MANY_COLOURS: [&str; 6] = ["256", "direct", "truecolor", "24bit", "kitty", "ghostty"];
/// Terminals whose fonts lack λ, arrows and brackets.
const FEW_GLYPHS: [&str; 5] = ["vt", "dumb", "linux", "ansi", "cons25"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Colours {
    None,
    Sixteen,
    Many,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Abilities {
    /// For a terminal. Whether a stream that is none gets colour is up to `--color always`.
    pub(super) colours: Colours,
    /// For standard output, which keeps Unicode when it is a file or a pipe.
    pub(super) charset: Charset,
    /// It cannot move its cursor.
    pub(super) is_dumb: bool,
}

impl Abilities {
    pub(super) fn of_process(display: &DisplayOptions) -> Self {
        Self::of(display, io::stdout().is_terminal(), |name| std::env::var(name).ok())
    }

    fn of(display: &DisplayOptions, is_terminal: bool, variable: impl Fn(&str) -> Option<String>) -> Self {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        let term = variable("TERM").unwrap_or_default();
        // `vte` is a modern terminal, and no DEC one.
        let is_one_of =
            |names: &[&str]| !term.starts_with("vte") && names.iter().any(|name| term.starts_with(name));
        let claims = format!("{term} {}", variable("COLORTERM").unwrap_or_default());
        let claims_many = MANY_COLOURS.iter().any(|word| claims.contains(word));
        let is_monochrome = is_one_of(&MONOCHROME) || term.ends_with("-m") || term.contains("mono");
        let has_few = is_monochrome
            || is_one_of(&FEW_GLYPHS)
            || term.contains("-16color")
            || (is_one_of(&FEW_COLOURS) && !claims_many);
        let colours = match display.color {
            ColorWhen::Never => Colours::None,
            ColorWhen::Auto if is_monochrome || variable("NO_COLOR").is_some() => Colours::None,
            _ if has_few => Colours::Sixteen,
            _ => Colours::Many,
        };
        // With no locale at all, as in most containers, the terminal is UTF-8 in practice.
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
        let is_utf8 = locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"));
        let lacks_unicode = is_terminal && !display.unicode && (!is_utf8 || is_one_of(&FEW_GLYPHS));
        let charset = if display.ascii || lacks_unicode { Charset::Ascii } else { Charset::Unicode };
        Self { colours, charset, is_dumb: term == "dumb" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_terminal(environment: &str, display: &DisplayOptions) -> (Colours, Charset) {
        let variable = |name: &str| {
            environment
                .split(' ')
                .find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        let abilities = Abilities::of(display, true, variable);
        (abilities.colours, abilities.charset)
    }

    #[test]
    fn each_terminal_gets_what_it_can_show() {
        let usual = DisplayOptions { ascii: false, unicode: false, color: ColorWhen::Auto };
        for (environment, expected) in [
            ("TERM=xterm-256color LANG=en_GB.UTF-8", (Colours::Many, Charset::Unicode)),
            ("TERM=xterm COLORTERM=truecolor", (Colours::Many, Charset::Unicode)),
            ("TERM=alacritty LC_CTYPE=C.utf8 LANG=C", (Colours::Many, Charset::Unicode)),
            ("TERM=vte-256color", (Colours::Many, Charset::Unicode)),
            ("TERM=xterm-16color", (Colours::Sixteen, Charset::Unicode)),
            ("TERM=screen", (Colours::Sixteen, Charset::Unicode)),
            ("TERM=linux LANG=C.UTF-8", (Colours::Sixteen, Charset::Ascii)),
            ("TERM=vt100", (Colours::None, Charset::Ascii)),
            ("TERM=tmux-256color LC_ALL=de_DE.ISO-8859-1 LANG=C.UTF-8", (Colours::Many, Charset::Ascii)),
            ("TERM=xterm-256color LANG=C NO_COLOR=1", (Colours::None, Charset::Ascii)),
        ] {
            assert_eq!(on_terminal(environment, &usual), expected, "{environment}");
        }
        let insistent = DisplayOptions { ascii: false, unicode: true, color: ColorWhen::Always };
        assert_eq!(on_terminal("TERM=vt100 LANG=C", &insistent), (Colours::Sixteen, Charset::Unicode));
    }
}
