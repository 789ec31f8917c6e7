//! The terminals that ripbar knows: how each is recognised, and what it does.
//!
//! Everything else asks for a behaviour, and never for a terminal's name.

mod abilities;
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
    let kitty = Quirks {
        trailing_blanks: TrailingBlanks::Printed,
        saved_wrap: SavedWrap::Forgotten,
        shrink_keeps_rows_below_cursor: true,
        alternate_screen_homes_cursor: true,
        ignores_needless_screen_switch: true,
        erase_keeps_pending_wrap: true,
        ..rewraps
    };
    let alacritty = Quirks {
        reflow: Reflow::RewrapsPredictably,
        trailing_blanks: TrailingBlanks::Styled,
        saved_wrap: SavedWrap::Restored,
        clear_feeds_history: true,
        erase_below_never_clears: true,
        delete_line_feeds_history: true,
        reads_split_frames: true,
        lacks_kitty_images: true,
        lacks_old_screen_modes: true,
        lacks_rare_sequences: true,
        lacks_newline_mode: true,
        ignores_c1_bytes: true,
        moves_cross_margins: true,
        reports_absolute_position: true,
        origin_reset_keeps_cursor: true,
        alignment_test_keeps_cursor: true,
        line_edits_keep_column: true,
        back_tab_needs_stop: true,
        restores_link_not_modes: true,
        ignores_needless_screen_switch: true,
        keeps_pending_wrap: true,
        erase_keeps_pending_wrap: true,
        tab_wraps: true,
        erase_below_takes_last_cell: true,
        erase_above_spares_first_row: true,
        delete_chars_overshoots: true,
        wrap_lives_in_last_cell: true,
        pads_before_wide_wrap: true,
        measures_by_character: true,
        combines_in_first_column: true,
        column_mode_only_clears: true,
        reset_keeps_last_char: true,
        sgr_21_ends_bold: true,
        mouse_modes_are_separate: true,
        ..unknown
    };
    [
        // Other terminals are built on Alacritty's core, and only the probe finds them all.
        ("Alacritty", Sign::Probe(Point::new(2, 4)), alacritty),
        ("Alacritty", Sign::Term("alacritty"), rewraps),
        ("tmux", Sign::Term("tmux"), multiplexer),
        ("GNU screen", Sign::Term("screen"), multiplexer),
        ("kitty", Sign::Term("xterm-kitty"), kitty),
        ("Ghostty", Sign::Term("xterm-ghostty"), rewraps),
        ("foot", Sign::Term("foot"), rewraps),
        ("WezTerm", Sign::Term("wezterm"), rewraps),
        ("rxvt-unicode", Sign::Term("rxvt-unicode"), Quirks { keymap: Keymap::Tildes, ..rewraps }),
        (
            "the Linux console",
            Sign::Term("linux"),
            Quirks { keymap: Keymap::Brackets, ..truncates },
        ),
        ("xterm", Sign::Variable("XTERM_VERSION"), truncates),
        ("VTE", Sign::Variable("VTE_VERSION"), rewraps),
        ("Konsole", Sign::Variable("KONSOLE_VERSION"), rewraps),
        ("Windows Terminal", Sign::Variable("WT_SESSION"), rewraps),
        ("xterm.js", Sign::Program("vscode"), rewraps),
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
