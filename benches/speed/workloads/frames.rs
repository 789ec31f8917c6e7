//! Loads in synchronized updates (mode 2026).

use std::fmt::{Result, Write};

use memchr::memmem;

use super::Text;

const BEGIN: &str = "\x1b[?2026h";
const END: &str = "\x1b[?2026l";

/// Puts a frame around each redraw. vim shows the cursor again at the end of one.
pub fn around_redraws(recording: &[u8]) -> Vec<u8> {
    let shows_cursor = b"\x1b[?25h";
    let ends = memmem::find_iter(recording, shows_cursor).map(|at| at + shows_cursor.len());
    let (mut framed, mut start) = (Vec::new(), 0);
    for end in ends.chain([recording.len()]) {
        framed.extend([BEGIN.as_bytes(), &recording[start..end], END.as_bytes()].concat());
        start = end;
    }
    framed
}

impl Text {
    /// A few words change in each, as while someone types in an editor.
    pub(super) fn small_frame(&mut self) -> Result {
        write!(self.out, "{BEGIN}\x1b[?25l")?;
        (0..1 + self.below(4)).try_for_each(|_| self.placed_word())?;
        write!(self.out, "\x1b[m\x1b[?25h{END}")
    }

    /// A live area that is erased and drawn again below lines that scroll into history.
    pub(super) fn inline_frame(&mut self) -> Result {
        let back = if self.out.is_empty() { "" } else { "\x1b[4A" };
        write!(self.out, "{BEGIN}{back}\r\x1b[J")?;
        (0..self.below(3)).try_for_each(|_| self.line(Self::word))?;
        let (word, seconds, rule) = (self.pick(), self.below(999), "─".repeat(60));
        writeln!(self.out, "\x1b[33m⠹ {word}… \x1b[2m({seconds} s)\x1b[m")?;
        write!(self.out, "╭{rule}╮\n│ > {word:57}│\n╰{rule}╯\n{END}")
    }

    /// A whole screen of boxes, graphs, icons and words of many scripts, out to the last column.
    pub(super) fn dashboard(&mut self) -> Result {
        self.out += if self.out.is_empty() { "\x1b[?1049h" } else { "" };
        self.out += BEGIN;
        for row in 1..=46 {
            let (icon, colour) = (self.character(0xe700..0xe7c6), self.below(256));
            write!(self.out, "\x1b[{row};1H│\x1b[38;5;{colour}m{icon} ")?;
            (0..5).try_for_each(|_| self.foreign_word())?;
            write!(self.out, "\x1b[K\x1b[70G\x1b[m")?;
            (0..10).try_for_each(|_| self.symbol())?;
            write!(self.out, "\x1b[{row};99H│\x1b[32m")?;
            for _ in 0..60 {
                let dots = self.character(0x2800..0x2900);
                self.out.push(dots);
            }
            self.out += "\x1b[m│";
        }
        write!(self.out, "{END}")
    }
}
