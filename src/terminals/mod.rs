//! The terminals that ripbar knows: how each is recognised, and what it does.
//!
//! Everything else asks for a behaviour, and never for a terminal's name.

mod abilities;
mod cores;
mod quirks;

pub use abilities::{Abilities, is_dumb};
pub use quirks::{Keymap, Quirks, Reflow, SavedWrap, TrailingBlanks};

use crate::curses::{Point, Size};

/// Moves the cursor in origin mode and then resets that mode, which homes the cursor on xterm.
pub const PROBE: &[u8] = b"\x1b[2;3r\x1b[?6h\x1b[5G\x1b[?6l";
/// The smallest terminal on which the probe's answers can be told apart.
pub const PROBE_SIZE: Size = Size::new(3, 5);

/// What gives a terminal away.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// The probe leaves the cursor here.
    Probe(Point),
    /// `TERM` starts with this.
    Term(&'static str),
    /// `TERM_PROGRAM` is this.
    Program(&'static str),
    /// This variable is set.
    Variable(&'static str),
}

/// The first row that fits is taken. Variables are inherited by a terminal that was started from
/// another, so they come after every `TERM` that tells how the terminal reflows.
fn table() -> impl Iterator<Item = (&'static str, Sign, Quirks)> {
    let unknown = Quirks::default();
    let rewraps = Quirks { reflow: Reflow::Rewraps, ..unknown };
    let truncates = Quirks { reflow: Reflow::Truncates, ..unknown };
    let multiplexer =
        Quirks { has_multiplexer_strings: true, clear_feeds_history: true, ..rewraps };
    [
        // Other terminals are built on Alacritty's core, and only the probe finds them all.
        ("Alacritty", Sign::Probe(Point::new(2, 4)), cores::alacritty()),
        ("Alacritty", Sign::Term("alacritty"), rewraps),
        ("tmux", Sign::Term("tmux"), multiplexer),
        ("GNU screen", Sign::Term("screen"), multiplexer),
        ("kitty", Sign::Term("xterm-kitty"), cores::kitty()),
        ("Ghostty", Sign::Term("xterm-ghostty"), cores::ghostty()),
        ("foot", Sign::Term("foot"), rewraps),
        ("WezTerm", Sign::Term("wezterm"), rewraps),
        ("rxvt-unicode", Sign::Term("rxvt-unicode"), Quirks { keymap: Keymap::Tildes, ..rewraps }),
        (
            "the Linux console",
            Sign::Term("linux"),
            Quirks { keymap: Keymap::Brackets, ..truncates },
        ),
        ("xterm", Sign::Variable("XTERM_VERSION"), cores::xterm()),
        ("VTE", Sign::Variable("VTE_VERSION"), cores::vte()),
        ("Konsole", Sign::Variable("KONSOLE_VERSION"), rewraps),
        ("Windows Terminal", Sign::Variable("WT_SESSION"), rewraps),
        ("xterm.js", Sign::Program("vscode"), cores::xterm_js()),
        ("Ghostty", Sign::Program("ghostty"), cores::ghostty()),
        ("a desktop terminal", Sign::Variable("TERM_PROGRAM"), rewraps),
        ("rxvt", Sign::Term("rxvt"), Quirks { keymap: Keymap::Tildes, ..unknown }),
        ("PuTTY", Sign::Term("putty"), Quirks { keymap: Keymap::Tildes, ..unknown }),
    ]
    .into_iter()
}

impl Sign {
    fn is_in(self, env: impl Fn(&str) -> Option<String>) -> bool {
        match self {
            Self::Probe(_) => false,
            Self::Term(start) => env("TERM").is_some_and(|term| term.starts_with(start)),
            Self::Program(name) => env("TERM_PROGRAM").is_some_and(|program| program == name),
            Self::Variable(name) => env(name).is_some(),
        }
    }
}

fn find(fits: impl Fn(Sign) -> bool) -> Option<Quirks> {
    table().find(|row| fits(row.1)).map(|row| row.2)
}

/// What the terminal is taken for, to be shown to a person.
pub fn name(env: impl Fn(&str) -> Option<String>, answer: Option<Point>) -> &'static str {
    let row = table().find(|row| answer.map(Sign::Probe) == Some(row.1) || row.1.is_in(&env));
    row.map_or("an unknown terminal", |row| row.0)
}

/// What the environment tells about the terminal.
pub fn detect(env: impl Fn(&str) -> Option<String>) -> Quirks {
    let term = env("TERM").unwrap_or_default();
    let row = find(|sign| sign.is_in(&env));
    // The child expects the keys of the family that `TERM` names, whichever terminal this is.
    let family =
        find(|sign| matches!(sign, Sign::Term(name) if term.split('-').next() == Some(name)));
    Quirks { keymap: family.unwrap_or_default().keymap, ..row.unwrap_or_default() }
}

/// What is known once the terminal has said where the probe left its cursor. The keys that the
/// child expects and the strings that it sends still follow `TERM`.
pub fn refine(known: Quirks, answer: Point) -> Quirks {
    let Quirks { keymap, has_multiplexer_strings, .. } = known;
    let row = find(|sign| sign == Sign::Probe(answer)).unwrap_or(known);
    Quirks { keymap, has_multiplexer_strings, ..row }
}

#[cfg(test)]
mod tests;
