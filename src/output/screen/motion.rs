//! Moving the cursor.

use super::{Screen, is_default_tab};
use crate::curses::{ChildRow, TerminalRow};
use crate::output::{Op, Wrap};

impl Screen {
    /// Applies `op` if it is a move, and tells whether it was.
    pub(super) fn apply_motion(&mut self, op: Op) -> bool {
        let col = self.cursor.col;
        match op {
            Op::CarriageReturn => self.carriage_return(),
            Op::LineFeed => self.line_feed(),
            Op::Index => {
                self.end_pending_wrap();
                self.index();
            }
            Op::NextLine => {
                self.carriage_return();
                self.index();
            }
            Op::ReverseIndex => {
                self.end_pending_wrap();
                if self.cursor.row != self.margins.top {
                    self.cursor.row.0 = self.cursor.row.0.saturating_sub(1);
                } else if self.is_between_sides() {
                    self.scroll_down(self.margins.top, 1);
                }
            }
            Op::Backspace if col == 0 => {}
            Op::Backspace => self.move_left(1),
            Op::Left(count) => self.move_left(count),
            Op::Right(count) => {
                self.cursor.col = col.saturating_add(count).min(self.text_end() - 1);
                self.cursor.pending_wrap = false;
            }
            Op::Up { rows, to_start } => self.move_rows(-i32::from(rows), to_start, true),
            Op::Down { rows, to_start } => self.move_rows(rows.into(), to_start, true),
            Op::RowForward(rows) => self.move_rows(rows.into(), false, self.cursor.origin),
            Op::Column(col) => {
                self.goto_col(col);
                self.move_rows(0, false, true);
            }
            Op::Row(row) => {
                self.goto_row(row);
                self.cursor.pending_wrap = false;
            }
            Op::Goto { row, col } => self.goto(row, col),
            Op::Tab if self.cursor.pending_wrap => {
                if self.autowrap && self.quirks.tab_wraps {
                    self.wrap(Wrap::Full);
                }
            }
            Op::Tab => self.tab_forward(1),
            Op::TabForward(count) => self.tab_forward(count),
            Op::TabBack(count) => {
                let stops = (0..col).rev().filter(|&col| self.tabs[usize::from(col)]);
                let (found, last) =
                    stops.take(count.into()).fold((0, col), |(n, _), at| (n + 1, at));
                self.cursor.col =
                    if found < count && !self.quirks.back_tab_needs_stop { 0 } else { last };
                self.end_pending_wrap();
            }
            Op::SetTab | Op::ClearTab => self.tabs[usize::from(col)] = op == Op::SetTab,
            Op::ClearAllTabs => self.tabs.fill(false),
            Op::ResetTabs => self.tabs = (0..self.tabs.len()).map(is_default_tab).collect(),
            _ => return false,
        }
        true
    }

    #[inline]
    pub fn carriage_return(&mut self) {
        let left = self.margins.left;
        self.set_col(if self.cursor.col >= left { left } else { 0 });
    }

    #[inline]
    pub fn line_feed(&mut self) {
        if self.line_feed_returns() {
            self.carriage_return();
        }
        self.end_pending_wrap();
        self.index();
    }

    #[inline]
    pub fn line_feed_returns(&self) -> bool {
        self.newline_mode && !self.quirks.lacks_newline_mode
    }

    /// Whether the cursor is on the last row and below the bottom margin, where a bare terminal
    /// would keep it in place and the real one would walk it onto a bottom line.
    #[inline]
    pub fn is_on_floor(&self) -> bool {
        self.cursor.row > self.margins.bottom && self.cursor.row.0 + 1 == self.size.rows
    }

    /// Moves down a row, and scrolls at the bottom margin.
    #[inline]
    pub(super) fn index(&mut self) {
        if self.cursor.row != self.margins.bottom {
            self.cursor.row.0 = (self.cursor.row.0 + 1).min(self.size.rows - 1);
            if self.cursor.adrift {
                self.grid.mark_foreign(0..self.layout.top());
            }
        } else if self.is_between_sides() {
            // A lower bound that has reached the margin is the true row.
            self.find_row();
            self.scroll_up(self.margins.top, 1, self.feeds_history());
        }
    }

    #[inline]
    pub fn goto(&mut self, row: u16, col: u16) {
        self.goto_col(col);
        self.goto_row(row);
    }

    #[inline]
    fn goto_row(&mut self, row: u16) {
        self.find_row();
        self.cursor.row = if self.cursor.origin {
            ChildRow(row.saturating_add(self.margins.top.0)).min(self.margins.bottom)
        } else {
            ChildRow(row.min(self.size.rows - 1))
        };
    }

    #[inline]
    fn goto_col(&mut self, col: u16) {
        self.set_col(if self.cursor.origin {
            col.saturating_add(self.margins.left).min(self.margins.right)
        } else {
            col.min(self.size.cols - 1)
        });
    }

    #[inline]
    fn set_col(&mut self, col: u16) {
        if self.cursor.slack > 0 {
            self.settle_slack();
        }
        (self.cursor.col, self.cursor.pending_wrap, self.cursor.wrap_in_doubt) =
            (col, false, false);
    }

    /// The column is about to be known again. If the text ended near an edge, the terminal may
    /// have wrapped where the virtual screen did not, or the other way round.
    #[cold]
    fn settle_slack(&mut self) {
        let (col, slack) = (self.cursor.col, self.cursor.slack);
        let near_right = col.saturating_add(slack) > self.size.cols;
        let just_wrapped = col <= slack && self.grid.is_foreign(self.cursor_row()) && {
            let above = self.cursor_row().0.checked_sub(1);
            above.is_some_and(|row| self.grid.line(TerminalRow(row)).wrap != Wrap::No)
        };
        if self.autowrap && (near_right || just_wrapped) {
            self.lose_track();
        }
        self.cursor.slack = 0;
    }

    /// The row is about to be known again, but not where the rows written meanwhile went.
    #[inline]
    pub(super) fn find_row(&mut self) {
        if self.cursor.adrift {
            self.cursor.adrift = false;
            self.grid.mark_foreign(self.child_rows());
        }
    }

    /// xterm forgets a pending wrap here. Some terminals that otherwise follow it do not.
    #[inline]
    pub(super) fn end_pending_wrap(&mut self) {
        if self.cursor.pending_wrap && !self.quirks.keeps_pending_wrap {
            self.cursor.pending_wrap = false;
            self.cursor.slack = self.cursor.slack.max(1);
        }
    }

    #[inline]
    pub(super) fn is_between_sides(&self) -> bool {
        (self.margins.left..=self.margins.right).contains(&self.cursor.col)
    }

    fn move_left(&mut self, count: u16) {
        self.end_pending_wrap();
        let stop = if self.cursor.col >= self.margins.left { self.margins.left } else { 0 };
        self.cursor.col = self.cursor.col.saturating_sub(count).max(stop);
        self.cursor.pending_wrap = false;
    }

    fn move_rows(&mut self, rows: i32, to_start: bool, stops_at_margins: bool) {
        let row = i32::from(self.cursor.row.0);
        let (top, bottom) = (i32::from(self.margins.top.0), i32::from(self.margins.bottom.0));
        let last = i32::from(self.size.rows) - 1;
        let target = match (self.quirks.moves_cross_margins, self.cursor.origin) {
            (true, true) => (row + rows + top).clamp(0, bottom),
            (false, _) if stops_at_margins => (row + rows)
                .clamp(if row >= top { top } else { 0 }, if row <= bottom { bottom } else { last }),
            _ => (row + rows).clamp(0, last),
        };
        if to_start {
            self.carriage_return();
        }
        (self.cursor.row, self.cursor.pending_wrap) = (ChildRow(target as u16), false);
    }

    fn tab_forward(&mut self, count: u16) {
        let last = self.text_end() - 1;
        let mut stops = (self.cursor.col + 1..last).filter(|&col| self.tabs[usize::from(col)]);
        self.cursor.col = stops.nth(usize::from(count) - 1).unwrap_or(last);
    }
}
