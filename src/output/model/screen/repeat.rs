//! REP on a terminal that copies the cell left of the cursor instead of printing a character again.

use super::Screen;
use crate::output::{Row, ScreenCell};

impl Screen {
    /// Whether the model is sure which cell `repeat_cell` would copy, and to where.
    pub(in crate::output) fn can_repeat_cell(&self) -> bool {
        !self.cursor.is_in_doubt()
            && !self.is_foreign(self.cursor_row())
            && !self.has_side_margins()
            && self.cursor.row <= self.margins.bottom
    }

    /// Copies the cell left of the cursor `count` times, going on in the next row at the edge.
    pub(in crate::output) fn repeat_cell(&mut self, count: u16) {
        self.sweep_pens();
        let (cols, mut cells) = (self.size.cols, self.row(self.cursor_row()).cells);
        cells.resize(cols.into(), ScreenCell::default());
        let cell = cells.swap_remove(self.cursor.col.saturating_sub(1).into());
        let is_narrow = !cell.wide && !cell.right_half && !cell.sticks_out();
        let cell = if is_narrow { cell } else { ScreenCell::default() };
        let source = Row { cells: vec![cell; cols.into()], ..Row::default() };
        // A huge count is cut by whole rows, which change nothing once the screen is full.
        let spare_rows = (count / cols).saturating_sub(self.size.rows.saturating_mul(2));
        let mut left = count - spare_rows * cols;
        while left > 0 {
            let (start, len) = (self.cursor.col, left.min(cols - self.cursor.col));
            self.grid.write(self.cursor_row(), &source, start..start + len, &mut self.pens);
            self.cursor_line().foreign |= !is_narrow;
            left -= len;
            self.cursor.col = (start + len) % cols;
            if self.cursor.col == 0 {
                self.index();
            }
        }
        if self.cursor.pending_wrap {
            // The terminal keeps the wrap pending in mid-row, which the model cannot hold.
            self.cursor.pending_wrap = false;
            self.doubt_column(cols);
        }
    }
}
