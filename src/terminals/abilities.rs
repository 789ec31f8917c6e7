//! Which colours and characters can be shown, and what stands in for the rest.

use super::Appearance;
use crate::curses::{Cell, Palette, Point, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repertoire {
    Ascii,
    /// Unicode, with only the few glyphs of the Linux console's font.
    Console,
    Unicode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    palette: Palette,
    repertoire: Repertoire,
}

impl Abilities {
    pub fn detect(env: impl Fn(&str) -> Option<String>) -> Self {
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(|name| env(name).filter(|value| !value.is_empty()));
        // ssh and containers often drop the locale, so a missing one says nothing of the terminal.
        let is_other =
            locale.is_some_and(|name| !name.to_lowercase().replace('-', "").contains("utf8"));
        let term = env("TERM").unwrap_or_default();
        let is_dec =
            term.strip_prefix("vt").is_some_and(|model| model.starts_with(char::is_numeric));
        let repertoire = match term.starts_with("linux") {
            _ if is_other || is_dec => Repertoire::Ascii,
            true => Repertoire::Console,
            false => Repertoire::Unicode,
        };
        Self { palette: palette(env), repertoire }
    }

    pub fn palette(self) -> Palette {
        self.palette
    }

    /// Whether the user can have given the terminal a font with symbols of its own.
    pub fn has_font_symbols(self) -> bool {
        self.repertoire == Repertoire::Unicode
    }

    /// Where only ASCII can be shown, replaces every other character with a likeness. A wide one
    /// becomes two cells, so that no column shifts.
    pub fn fit_text(self, mut window: Window) -> Window {
        for row in (0..window.size().rows).filter(|_| self.repertoire == Repertoire::Ascii) {
            for (col, cell) in (0..).zip(window.row(row).to_vec()) {
                if let Some(cell) =
                    cell.filter(|cell| cell.is_right_half() || !cell.text.is_ascii())
                {
                    let text = cell.text.chars().next().map_or('?', likeness).to_string().into();
                    window.put(Point::new(row, col), Cell { text, wide: false, ..cell });
                }
            }
        }
        window
    }
}

fn palette(env: impl Fn(&str) -> Option<String>) -> Palette {
    let term = env("TERM").unwrap_or_default();
    let names = |parts: &[&str]| parts.iter().any(|part| term.contains(part));
    if env("NO_COLOR").is_some_and(|value| !value.is_empty())
        || term.starts_with("vt") && !names(&["vte"])
        || names(&["-mono"])
    {
        Palette::None
    } else if matches!(env("COLORTERM").as_deref(), Some("truecolor" | "24bit"))
        || names(&["direct", "kitty", "alacritty", "foot", "wezterm", "ghostty"])
    {
        Palette::Direct
    } else if names(&["256"]) {
        Palette::Indexed
    } else {
        Palette::Sixteen
    }
}

/// Light or dark by the last field of `COLORFGBG`, the background's index. Dark if that is unset.
pub fn presumed_appearance(env: impl Fn(&str) -> Option<String>) -> Appearance {
    let background =
        env("COLORFGBG").and_then(|colors| colors.rsplit(';').next()?.parse::<u8>().ok());
    if matches!(background, Some(7 | 9..=15)) { Appearance::Light } else { Appearance::Dark }
}

/// Whether `TERM` names something that can only print lines.
pub fn is_dumb(term: &str) -> bool {
    matches!(term, "dumb" | "unknown")
}

impl std::fmt::Display for Abilities {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let colors = match self.palette {
            Palette::None => "no",
            Palette::Sixteen => "16",
            Palette::Indexed => "256",
            Palette::Direct => "24-bit",
        };
        let text = if self.repertoire == Repertoire::Ascii { "ASCII" } else { "UTF-8" };
        write!(f, "{colors} colours, {text}")
    }
}

/// The nearest ASCII character, as curses chooses it for a terminal with no line drawing.
fn likeness(c: char) -> char {
    match c {
        ' '..='~' => c,
        '─' | '━' | '═' | '┄' | '┈' | '╌' | '–' | '—' => '-',
        '│' | '┃' | '║' | '┆' | '┊' | '╎' => '|',
        '\u{2500}'..='\u{257f}' => '+',
        '▁' => '_',
        '▂' | '░' => '.',
        '▃' => ':',
        '▄' => '-',
        '▅' => '=',
        '▆' => '+',
        '▇' => '*',
        '\u{2580}'..='\u{259f}' => '#',
        '←' => '<',
        '→' => '>',
        '↑' => '^',
        '↓' => 'v',
        '·' | '•' => '*',
        '…' => '~',
        _ => '?',
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curses::{Size, Style};

    #[test]
    fn text_is_ascii_where_the_locale_or_the_terminal_says_so() {
        const TEXT: &str = "┌─↓1 漢e\u{301}…│";
        for (env, shown) in [
            ("LANG=C", "+-v1 ??e~|"),
            ("LC_ALL=POSIX LANG=C.UTF-8", "+-v1 ??e~|"),
            ("LANG=de_DE.ISO-8859-1", "+-v1 ??e~|"),
            ("TERM=vt100 LANG=C.UTF-8", "+-v1 ??e~|"),
            ("TERM=vte LC_ALL= LC_CTYPE=UTF-8 LANG=C", TEXT),
            ("LANG=en_GB.utf8", TEXT),
            ("", TEXT),
        ] {
            let abilities = Abilities::detect(|name| {
                env.split(' ')
                    .find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.into()))
            });
            let mut window = Window::blank(Size::new(1, 10), Style::default());
            window.put_str(Point::default(), TEXT, Style::default());
            assert_eq!(abilities.fit_text(window).row_text(0), shown, "{env}");
        }
    }

    #[test]
    fn the_environment_decides_the_palette() {
        let detect = |vars: &[(&str, &str)]| {
            palette(|name| vars.iter().find(|var| var.0 == name).map(|var| var.1.into()))
        };
        assert_eq!(detect(&[("TERM", "linux")]), Palette::Sixteen);
        assert_eq!(detect(&[("TERM", "xterm-256color"), ("NO_COLOR", "")]), Palette::Indexed);
        assert_eq!(detect(&[("TERM", "xterm"), ("COLORTERM", "truecolor")]), Palette::Direct);
        assert_eq!(detect(&[("TERM", "xterm-kitty"), ("NO_COLOR", "1")]), Palette::None);
    }
}
