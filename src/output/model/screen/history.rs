//! What the virtual screen knows of the terminal's history. The alternate screen has none.

use super::Screen;
use crate::curses::{Size, TerminalRow};
use crate::output::Row;
use crate::output::grid::Grid;
use crate::output::overhang::Overhang;

impl Screen {
    /// Whether the first row continues one that has gone into the terminal's history.
    pub fn continues_history(&self) -> bool {
        !self.is_alternate && !self.overhang.is_empty()
    }

    /// Records whether the first row continues a line in history, and forgets that line's text.
    pub fn set_continues_history(&mut self, continues: bool) {
        if !self.is_alternate {
            self.overhang = if continues { Overhang::Unknown } else { Overhang::default() };
        }
    }

    /// The rows in history that the first row continues, if they are known.
    pub fn overhang(&mut self) -> Option<Vec<Row>> {
        self.overhang.rows(&self.pens).filter(|_| !self.is_alternate)
    }

    /// Updates the overhang for `rows`, `cols` wide, that a resize has moved into history.
    pub fn note_in_history(&mut self, rows: &[Row], cols: u16) {
        let mut scratch = Grid::new(Size::new(1, cols));
        for row in rows {
            scratch.write(TerminalRow(0), row, 0..cols, &mut self.pens);
            self.overhang.take(scratch.line(TerminalRow(0)));
        }
    }

    /// Updates the overhang and the depth just before the child's first `count` rows enter history.
    #[inline(always)]
    pub(super) fn feed_history(&mut self, count: u16) {
        for row in 0..count {
            self.overhang.take(self.grid.line(TerminalRow(self.layout.top() + row)));
        }
        self.deepen_history(count.into());
    }

    #[inline(always)]
    pub(in crate::output) fn deepen_history(&mut self, rows: u32) {
        self.history_depth = self.history_depth.saturating_add(rows);
    }

    pub(in crate::output) fn forget_history_depth(&mut self) {
        self.history_depth = 0;
    }

    /// Puts the overhang in doubt if `row`, just erased or replaced, is the child's first.
    #[inline(always)]
    pub(in crate::output) fn note_replaced(&mut self, row: u16) {
        if row == self.layout.top() && !self.is_alternate {
            self.overhang.doubt();
        }
    }
}
