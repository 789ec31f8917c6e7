//! What the virtual screen cannot know: foreign rows, and a cursor in doubt.

use super::Screen;
use crate::curses::{ChildRow, Point, TerminalRow};

impl Screen {
    pub fn mark_cursor_row_foreign(&mut self) {
        self.cursor_line().foreign = true;
    }

    /// Records that the terminal may have moved the cursor, and changed the rows from `first` on.
    pub fn lose_track(&mut self, first: u16) {
        self.carriage.doubt_position();
        self.grid.mark_foreign(first..self.child_rows().end);
        self.note_replaced(self.layout.top());
    }

    /// The doubt about the cursor's column that is left once the terminal has reported it `at`, or
    /// `None` if that shows it on another row.
    pub fn column_doubt_at(&self, at: Point) -> Option<u16> {
        let (own, last) = (self.cursor_point(), self.size().cols - 1);
        Some(match at.col {
            // At a pending wrap, kitty reports the cursor where the next character will go.
            0 => (!self.cursor().pending_wrap).into(),
            _ if at.row != own.row || at.col < own.col => return None,
            col if col == last && col > own.col => return None,
            col if col == last => (!self.cursor().pending_wrap).into(),
            col if col == own.col => 0,
            col => (col - own.col).max(2),
        })
    }

    /// As `lose_track` for all the child's rows, when the cursor may also have moved up.
    pub fn lose_track_upward(&mut self) {
        let top = self.margins().top;
        self.carriage.step_to_row(if self.cursor().row >= top { top } else { ChildRow(0) });
        self.lose_track(self.layout.top());
    }

    pub fn place_cursor(&mut self, at: Point) {
        self.carriage.place(self.layout.nearest_child_row(TerminalRow(at.row)), at.col);
    }

    /// Ends any doubt about the cursor's row, just before that row becomes known. Where the text
    /// written meanwhile landed stays unknown, so all the child's rows become foreign.
    #[inline(always)]
    pub fn settle_row(&mut self) {
        if self.carriage.take_row_doubt() {
            self.grid.mark_foreign(self.child_rows());
        }
    }

    /// Ends the doubt about the column, just before an absolute move. If the text ended near an
    /// edge, only one of the terminal and the model may have wrapped, so the row falls into doubt.
    #[cold]
    pub fn settle_column(&mut self) {
        let (col, doubt) = (self.cursor().col, self.cursor().col_doubt);
        let just_wrapped = col <= doubt && self.cursor_line().foreign && {
            let above = self.cursor_row().0.checked_sub(1);
            above.is_some_and(|row| self.wraps(TerminalRow(row)))
        };
        if self.carriage.may_cross_edge(col) || self.carriage.autowraps() && just_wrapped {
            self.lose_track(0);
        }
        self.carriage.doubt_column(0);
    }
}
