//! Placing the cursor, and the wraps and scrolls that come of moving it.

use std::ops::Range;

use super::Screen;
use crate::curses::{ChildRow, Point, TerminalRow};
use crate::output::Wrap;
use crate::output::pens::PenId;

impl Screen {
    #[inline(always)]
    pub fn goto(&mut self, to: Point) {
        self.goto_col(to.col);
        self.goto_row(to.row);
    }

    #[inline(always)]
    pub fn goto_row(&mut self, row: u16) {
        self.offscreen.note_addressed();
        self.settle_row();
        self.carriage.goto_row(row);
    }

    #[inline(always)]
    pub fn goto_col(&mut self, col: u16) {
        self.set_col(if self.cursor().origin {
            col.saturating_add(self.margins().left).min(self.margins().right)
        } else {
            col.min(self.size().cols - 1)
        });
    }

    #[inline(always)]
    pub fn carriage_return(&mut self) {
        self.set_col(self.carriage.left_stop());
    }

    #[inline(always)]
    fn set_col(&mut self, col: u16) {
        if self.cursor().col_doubt > 0 {
            self.settle_column();
        }
        self.carriage.step_to_col(col, false);
        self.carriage.take_wrap_doubt();
    }

    /// Moves down a row, and scrolls at the bottom margin.
    #[inline(always)]
    pub fn index(&mut self) {
        if self.cursor().row != self.margins().bottom {
            self.carriage
                .step_to_row(ChildRow((self.cursor().row.0 + 1).min(self.size().rows - 1)));
        } else if self.carriage.is_between_sides() {
            // A row in doubt is a lower bound, so at the bottom margin it is exact.
            self.settle_row();
            self.note_used_row();
            self.scroll_up(self.margins().top, 1, self.feeds_history());
        }
    }

    pub fn wrap(&mut self, how: Wrap) {
        let wrap_in_doubt = self.carriage.take_wrap_doubt();
        self.carriage.doubt_column(self.cursor().col_doubt.max(wrap_in_doubt.into()));
        let doubtful = self.cursor().col_doubt > 0;
        self.cursor_line().wrap = if self.carriage.has_side_margins() { Wrap::No } else { how };
        self.cursor_line().foreign |= doubtful;
        self.index();
        self.carriage.step_to_col(self.margins().left, false);
        self.cursor_line().foreign |= doubtful;
    }

    /// Updates the overhang and the depth just before the child's first `count` rows enter history.
    #[inline(always)]
    pub fn feed_history(&mut self, count: u16) {
        for row in 0..count {
            self.offscreen.take_line(self.grid.line(TerminalRow(self.layout.top() + row)));
        }
        self.offscreen.deepen_history(count.into());
    }

    #[inline(always)]
    fn new_rows_pen(&mut self) -> PenId {
        if self.quirks.scroll.adds_plain_rows { PenId::default() } else { self.eraser_id() }
    }

    /// The terminal's rows from `first` to the bottom margin, and `count` limited to that many.
    #[inline(always)]
    fn scrolled_rows(&self, first: ChildRow, count: u16) -> (Range<u16>, u16) {
        let (top, end) = (self.layout.top(), self.margins().bottom.0 + 1);
        (first.0 + top..end + top, count.min(end - first.0))
    }

    #[inline(always)]
    pub fn scroll_up(&mut self, first: ChildRow, count: u16, into_history: bool) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.new_rows_pen());
        if self.carriage.has_side_margins() {
            return self.scroll_between_sides(&rows.collect::<Vec<_>>(), count);
        }
        if into_history {
            self.feed_history(count);
        } else {
            self.note_replaced(rows.start);
        }
        self.grid.scroll_up(rows, count, pen);
    }

    pub fn scroll_down(&mut self, first: ChildRow, count: u16) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.new_rows_pen());
        if self.carriage.has_side_margins() {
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
        let cols = self.margins().left..self.margins().right + 1;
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
