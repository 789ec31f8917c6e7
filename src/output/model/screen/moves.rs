//! Placing the cursor, and the wraps and scrolls that come of moving it.

use std::mem::take;
use std::ops::Range;

use super::Screen;
use crate::curses::{ChildRow, Point, TerminalRow};
use crate::output::Wrap;
use crate::output::pens::PenId;
use crate::terminals::PendingWrap;

impl Screen {
    pub fn set_pending_wrap(&mut self, pending: bool) {
        self.cursor.pending_wrap = pending && self.cursor.col + 1 == self.size.cols;
    }

    /// Sets the column after a relative move, which unlike an absolute one settles no doubt.
    #[inline(always)]
    pub(in crate::output) fn step_to_col(&mut self, col: u16, pending_wrap: bool) {
        self.cursor.col = col;
        self.cursor.pending_wrap = pending_wrap;
    }

    /// Sets the row after a relative move, which leaves any doubt and a pending wrap as they were.
    pub(in crate::output) fn step_to_row(&mut self, row: ChildRow) {
        self.cursor.row = row;
    }

    #[inline(always)]
    pub(in crate::output) fn goto(&mut self, to: Point) {
        self.goto_col(to.col);
        self.goto_row(to.row);
    }

    #[inline(always)]
    pub(in crate::output) fn goto_row(&mut self, row: u16) {
        self.note_addressed();
        self.settle_row();
        self.cursor.pending_wrap &= self.quirks.wrap.pending == PendingWrap::StaysPastEdge;
        self.cursor.row = if self.cursor.origin {
            ChildRow(row.saturating_add(self.margins.top.0)).min(self.margins.bottom)
        } else {
            ChildRow(row.min(self.size.rows - 1))
        };
    }

    #[inline(always)]
    pub(in crate::output) fn goto_col(&mut self, col: u16) {
        self.set_col(if self.cursor.origin {
            col.saturating_add(self.margins.left).min(self.margins.right)
        } else {
            col.min(self.size.cols - 1)
        });
    }

    #[inline(always)]
    pub(in crate::output) fn carriage_return(&mut self) {
        self.set_col(self.left_stop());
    }

    #[inline(always)]
    pub(in crate::output) fn left_stop(&self) -> u16 {
        if self.cursor.col >= self.margins.left { self.margins.left } else { 0 }
    }

    #[inline(always)]
    fn set_col(&mut self, col: u16) {
        if self.cursor.col_doubt > 0 {
            self.settle_column();
        }
        self.step_to_col(col, false);
        self.cursor.wrap_in_doubt = false;
    }

    /// Moves down a row, and scrolls at the bottom margin.
    #[inline(always)]
    pub(in crate::output) fn index(&mut self) {
        if self.cursor.row != self.margins.bottom {
            self.cursor.row.0 = (self.cursor.row.0 + 1).min(self.size.rows - 1);
        } else if self.is_between_sides() {
            // A row in doubt is a lower bound, so at the bottom margin it is exact.
            self.settle_row();
            self.note_used_row();
            self.scroll_up(self.margins.top, 1, self.feeds_history());
        }
    }

    pub(in crate::output) fn wrap(&mut self, how: Wrap) {
        let wrap_in_doubt = take(&mut self.cursor.wrap_in_doubt);
        self.cursor.col_doubt = self.cursor.col_doubt.max(wrap_in_doubt.into());
        let doubtful = self.cursor.col_doubt > 0;
        self.cursor_line().wrap = if self.has_side_margins() { Wrap::No } else { how };
        self.cursor_line().foreign |= doubtful;
        self.index();
        self.step_to_col(self.margins.left, false);
        self.cursor_line().foreign |= doubtful;
    }

    #[inline(always)]
    fn new_rows_pen(&mut self) -> PenId {
        if self.quirks.scroll.adds_plain_rows { PenId::default() } else { self.eraser_id() }
    }

    /// The terminal's rows from `first` to the bottom margin, and `count` limited to that many.
    #[inline(always)]
    fn scrolled_rows(&self, first: ChildRow, count: u16) -> (Range<u16>, u16) {
        let (top, end) = (self.layout.top(), self.margins.bottom.0 + 1);
        (first.0 + top..end + top, count.min(end - first.0))
    }

    #[inline(always)]
    pub(in crate::output) fn scroll_up(&mut self, first: ChildRow, count: u16, into_history: bool) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.new_rows_pen());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.collect::<Vec<_>>(), count);
        }
        if into_history {
            self.feed_history(count);
        } else {
            self.note_replaced(rows.start);
        }
        self.grid.scroll_up(rows, count, pen);
    }

    pub(in crate::output) fn scroll_down(&mut self, first: ChildRow, count: u16) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.new_rows_pen());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.rev().collect::<Vec<_>>(), count);
        }
        if rows.start > 0 && !self.quirks.wrap.lives_in_last_cell {
            self.grid.line(TerminalRow(rows.start - 1)).wrap = Wrap::No;
        }
        self.note_replaced(rows.start);
        self.grid.scroll_down(rows, count, pen);
    }

    /// Scrolls the cells between the side margins by `count` rows, toward the first of `rows`.
    #[cold]
    fn scroll_between_sides(&mut self, rows: &[u16], count: u16) {
        self.sweep_pens();
        let pen = self.eraser_id();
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
