//! Erasing, inserting, deleting and scrolling.

use std::ops::Range;

use super::Screen;
use crate::curses::{ChildRow, TerminalRow};
use crate::output::pen::PenId;
use crate::output::{Op, Part, Wrap};

impl Screen {
    /// Applies `op` if it edits cells, and tells whether it did.
    pub(super) fn apply_edit(&mut self, op: Op) -> bool {
        let (row, col) = (self.cursor_row(), self.cursor.col);
        match op {
            Op::EraseLine(part) => self.erase_line(part),
            Op::EraseDisplay(part) => self.erase_display(part),
            // Which cells are protected is not recorded, and some terminals ignore these.
            Op::SelectiveEraseLine(part) => {
                self.erase_line(part);
                self.grid.mark_foreign(row.0..row.0 + 1);
            }
            Op::SelectiveEraseDisplay(part) => {
                let rows = self.child_rows();
                self.erase_line(part);
                self.erase_other_rows(part);
                self.grid.mark_foreign(rows);
            }
            Op::EraseHistory if !self.alternate => self.forget_rows(0..self.layout.top()),
            Op::EraseChars(count) => self.erase(col..col.saturating_add(count).min(self.size.cols)),
            Op::InsertChars(count) | Op::DeleteChars(count) if self.is_between_sides() => {
                let (pen, end) = (self.eraser_id(), self.text_end());
                let fitting = count.min(end - col);
                if op == Op::InsertChars(count) {
                    self.grid.shift_cells(row, end - fitting, col, fitting, pen);
                } else if count > fitting && self.quirks.delete_chars_overshoots {
                    self.erase(end.saturating_sub(count)..end);
                } else {
                    self.grid.shift_cells(row, col, end - fitting, fitting, pen);
                }
                self.end_pending_wrap();
            }
            Op::InsertLines(count) | Op::DeleteLines(count) if self.is_in_region() => {
                if op == Op::InsertLines(count) {
                    self.scroll_down(self.cursor.row, count);
                } else {
                    self.scroll_up(self.cursor.row, count, false);
                }
                if !self.quirks.line_edits_keep_column {
                    // xterm returns the carriage, and tmux does not.
                    self.carriage_return();
                    self.cursor.slack = col;
                }
            }
            Op::ScrollUp(count) => self.scroll_up(self.margins.top, count, self.feeds_history()),
            Op::ScrollDown(count) => self.scroll_down(self.margins.top, count),
            Op::Rectangle { changes_cells: true, .. }
            | Op::ShiftColumns
            | Op::EraseToHistory
            | Op::Unscroll => {
                self.grid.mark_foreign(self.child_rows());
            }
            Op::LineSize => {
                self.grid.mark_foreign(row.0..row.0 + 1);
                self.cursor.slack = self.size.cols / 2;
            }
            _ => return false,
        }
        true
    }

    fn is_in_region(&self) -> bool {
        (self.margins.top..=self.margins.bottom).contains(&self.cursor.row)
            && self.is_between_sides()
    }

    fn erase(&mut self, cols: Range<u16>) {
        let pen = self.eraser_id();
        self.grid.erase(self.cursor_row(), cols, pen);
    }

    pub fn erase_line(&mut self, part: Part) {
        let col = self.cursor.col;
        match part {
            // xterm erases the last character here, and most others keep it.
            Part::ToEnd if self.cursor.pending_wrap => {}
            Part::ToEnd => self.erase(col..self.size.cols),
            Part::FromStart => self.erase(0..col + 1),
            Part::All => self.erase(0..self.size.cols),
        }
        self.cursor.wrap_in_doubt =
            self.cursor.pending_wrap && !self.quirks.erase_keeps_pending_wrap;
    }

    fn erase_display(&mut self, part: Part) {
        if self.clears_everything(Op::EraseDisplay(part)) {
            self.forget_rows(0..self.layout.top());
        }
        if part == Part::ToEnd && self.quirks.erase_below_takes_last_cell {
            self.erase(self.cursor.col..self.size.cols);
        } else {
            self.erase_line(part);
        }
        self.erase_other_rows(part);
    }

    fn erase_other_rows(&mut self, part: Part) {
        let (rows, row, pen) = (self.child_rows(), self.cursor_row().0, self.eraser_id());
        match part {
            Part::ToEnd => self.grid.clear(row + 1..rows.end, pen),
            Part::FromStart => self.grid.clear(rows.start..row, pen),
            Part::All => self.grid.clear(rows, pen),
        }
    }

    /// Whether `op` is an erase that some terminals answer by moving the screen into history.
    pub fn clears_everything(&self, op: Op) -> bool {
        let at_home = (self.cursor.row, self.cursor.col) == (ChildRow(0), 0) && !self.cursor.adrift;
        !self.alternate
            && match op {
                Op::EraseDisplay(Part::All) => true,
                Op::EraseDisplay(Part::ToEnd) => at_home && !self.quirks.erase_below_never_clears,
                _ => false,
            }
    }

    /// The rows from `first` to the bottom margin, and `count` cut down to their number.
    #[inline]
    fn scrolled_rows(&self, first: ChildRow, count: u16) -> (Range<u16>, u16) {
        let top = self.layout.top();
        (
            first.0 + top..self.margins.bottom.0 + top + 1,
            count.min(self.margins.bottom.0 + 1 - first.0),
        )
    }

    #[inline]
    pub(super) fn scroll_up(&mut self, first: ChildRow, count: u16, into_history: bool) {
        let ((mut rows, count), pen) = (self.scrolled_rows(first, count), self.eraser_id());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.collect::<Vec<_>>(), count, pen);
        }
        if into_history {
            rows.start = 0;
        }
        self.grid.scroll_up(rows, count, pen);
    }

    pub(super) fn scroll_down(&mut self, first: ChildRow, count: u16) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.eraser_id());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.rev().collect::<Vec<_>>(), count, pen);
        }
        if let Some(above) =
            rows.start.checked_sub(1).filter(|_| !self.quirks.wrap_lives_in_last_cell)
        {
            self.grid.line(TerminalRow(above)).wrap = Wrap::No;
        }
        self.grid.scroll_down(rows, count, pen);
    }

    /// Moves the cells between the side margins toward the first of `rows`.
    #[cold]
    fn scroll_between_sides(&mut self, rows: &[u16], count: u16, pen: PenId) {
        let cols = self.margins.left..self.margins.right + 1;
        for (index, &to) in rows.iter().enumerate() {
            match rows.get(index + usize::from(count)) {
                Some(&from) => {
                    let source = self.row(TerminalRow(from));
                    self.grid.write(TerminalRow(to), &source, cols.clone(), &mut self.pens);
                }
                None => self.grid.erase(TerminalRow(to), cols.clone(), pen),
            }
        }
    }
}
