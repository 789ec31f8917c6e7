//! Loads that scroll inside a region.

use std::fmt::{Result, Write};

use super::Text;

impl Text {
    /// Lines between a heading and a footing that stay.
    pub(super) fn region(&mut self) -> Result {
        self.out += "\x1b[3;44r\x1b[44H";
        (0..20).try_for_each(|_| self.line(Self::word))?;
        let count = self.below(9999);
        write!(self.out, "\x1b[r\x1b[46H\x1b[7m{count} done\x1b[m\x1b[K")
    }

    /// As apt shows its progress. The region starts at the first row, so its lines go into history.
    pub(super) fn lines_above_footer(&mut self) -> Result {
        if self.out.is_empty() {
            self.out += "\x1b[1;45r";
        }
        (0..1 + self.below(5)).try_for_each(|_| self.line(Self::word))?;
        let done = self.below(100);
        write!(self.out, "\x1b7\x1b[46;0f\x1b[42m\x1b[30mProgress: [{done:3}%]\x1b[49m\x1b[39m")?;
        write!(self.out, " [{:.<50}]\x1b8", "#".repeat(done / 2))
    }

    /// Short lines in a region that is set once.
    pub(super) fn lines_in_pane(&mut self) -> Result {
        if self.out.is_empty() {
            self.out += "\x1b[5;40r\x1b[40H";
        }
        (0..1 + self.below(4)).try_for_each(|_| self.coloured_word())?;
        writeln!(self.out)
    }
}
