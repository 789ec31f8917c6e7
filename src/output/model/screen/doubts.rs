//! What the virtual screen cannot know: foreign rows, and a cursor in doubt.

use std::mem::take;

use super::{Cursor, Screen};
use crate::curses::{ChildRow, Point, Size, TerminalRow};
use crate::output::pens::PenId;
use crate::output::{Drawing, Wrap};
use crate::terminals::{ErasedWrap, PendingWrap};

impl Screen {
    pub(in crate::output) fn doubt_column(&mut self, cols: u16) {
        self.cursor.col_doubt = cols;
    }

    pub fn mark_cursor_row_foreign(&mut self) {
        self.cursor_line().foreign = true;
    }

    /// Records that the cell under the cursor may differ on the terminal, so that ripbar does not
    /// print it again to restore a pending wrap.
    pub(in crate::output) fn doubt_cursor_cell(&mut self) {
        self.cursor.col_doubt = self.cursor.col_doubt.max(self.cursor.pending_wrap.into());
    }

    /// Whether something of this size fits from the cursor on, with no wrap and no scroll.
    pub fn has_room_for(&self, size: Size) -> bool {
        let cursor = &self.cursor;
        let end = cursor.col.saturating_add(cursor.col_doubt).saturating_add(size.cols);
        !cursor.row_in_doubt
            && end < self.text_end()
            && cursor.row.0 + size.rows <= self.margins.bottom.0 + 1
    }

    /// Records that the terminal may have put `drawing` at the cursor. Returns whether the model
    /// lost track of the cursor's row.
    pub fn follow_drawing(&mut self, drawing: Drawing) -> bool {
        self.note_addressed();
        let row = self.cursor_row().0;
        match drawing {
            Drawing::Text { size, is_blank } if self.has_room_for(size) => {
                self.cursor.col_doubt += size.cols;
                self.grid.mark_foreign(row..row + if is_blank { 0 } else { size.rows });
                false
            }
            Drawing::Clear => {
                self.disown();
                true
            }
            _ => {
                self.lose_track(0);
                true
            }
        }
    }

    /// Records that the terminal may have moved the cursor, and changed the rows from `first` on.
    pub fn lose_track(&mut self, first: u16) {
        self.cursor.row_in_doubt = true;
        self.cursor.col_doubt = self.cursor.col_doubt.max(1);
        self.grid.mark_foreign(first..self.child_rows().end);
        self.note_replaced(self.layout.top());
    }

    /// As `lose_track` for all the child's rows, when the cursor may also have moved up.
    pub(in crate::output) fn lose_track_upward(&mut self) {
        let top = self.margins.top;
        self.cursor.row = if self.cursor.row >= top { top } else { ChildRow(0) };
        self.lose_track(self.layout.top());
    }

    /// Records that another program has used the terminal: all the child's rows are foreign, and
    /// the cursor may be anywhere.
    pub fn disown(&mut self) {
        self.forget_rows(self.child_rows().end);
        self.place_cursor(Point::default());
        self.cursor.pending_wrap = false;
        self.lose_track(self.layout.top());
    }

    pub(super) fn place_cursor(&mut self, at: Point) {
        self.cursor.row = self.layout.nearest_child_row(TerminalRow(at.row));
        self.cursor.col = at.col.min(self.size.cols - 1);
        self.cursor.row_in_doubt = false;
        self.cursor.col_doubt = 0;
    }

    /// Moves a cursor in doubt to the position that the terminal reported, and the rows along with
    /// it. The rows above it are foreign.
    pub fn locate(&mut self, at: Point) {
        let (guess, rows) = (self.cursor_point(), self.child_rows());
        self.place_cursor(at);
        let at = self.cursor_point();
        match at.row.checked_sub(guess.row) {
            Some(0) => {}
            Some(down) => self.grid.scroll_down(rows.clone(), down, PenId::default()),
            None => {
                self.grid.scroll_up(rows.clone(), guess.row - at.row, PenId::default());
                self.set_continues_history(rows.start == 0 || self.continues_history());
            }
        }
        self.cursor.pending_wrap &= at.col == guess.col;
        for row in rows {
            let line = self.grid.line(TerminalRow(row));
            line.foreign = row < at.row + u16::from(at.col > 0) || !line.is_untouched();
        }
    }

    /// Ends any doubt about the cursor's row, just before that row becomes known. Where the text
    /// written meanwhile landed stays unknown, so all the child's rows become foreign.
    #[inline(always)]
    pub(in crate::output) fn settle_row(&mut self) {
        if take(&mut self.cursor.row_in_doubt) {
            self.grid.mark_foreign(self.child_rows());
        }
    }

    /// Whether the text so far may have wrapped on the terminal, although it has not in the model.
    pub fn may_have_wrapped_unseen(&self) -> bool {
        let Cursor { col, col_doubt, pending_wrap, row_in_doubt, .. } = self.cursor;
        // A doubt of 1 only marks the cursor's cell as unsure. More means text of unsure width.
        col_doubt > 1 && !row_in_doubt && self.may_cross_edge(col + u16::from(pending_wrap))
    }

    fn may_cross_edge(&self, col: u16) -> bool {
        self.autowraps && col.saturating_add(self.cursor.col_doubt) > self.size.cols
    }

    /// Checks a cursor whose column is in doubt against the position that the terminal reported.
    /// Returns whether it is still on the same row, and if so updates the doubt.
    pub fn confirm_row(&mut self, at: Point) -> bool {
        let (own, last) = (self.cursor_point(), self.size.cols - 1);
        self.cursor.col_doubt = match at.col {
            // At a pending wrap, kitty reports the cursor where the next character will go.
            0 => (!self.cursor.pending_wrap).into(),
            _ if at.row != own.row || at.col < own.col => return false,
            col if col == last && col > own.col => return false,
            col if col == last => (!self.cursor.pending_wrap).into(),
            col if col == own.col => 0,
            col => (col - own.col).max(2),
        };
        true
    }

    /// Ends the doubt about the column, just before an absolute move. If the text ended near an
    /// edge, only one of the terminal and the model may have wrapped, so the row falls into doubt.
    #[cold]
    pub(super) fn settle_column(&mut self) {
        let (col, doubt) = (self.cursor.col, self.cursor.col_doubt);
        let just_wrapped = col <= doubt && self.cursor_line().foreign && {
            let above = self.cursor_row().0.checked_sub(1);
            above.is_some_and(|row| self.grid.line(TerminalRow(row)).wrap != Wrap::No)
        };
        if self.may_cross_edge(col) || self.autowraps && just_wrapped {
            self.lose_track(0);
        }
        self.cursor.col_doubt = 0;
    }

    #[inline(always)]
    pub fn keeps_pending_wrap(&self) -> bool {
        matches!(self.quirks.wrap.pending, PendingWrap::Kept | PendingWrap::StaysPastEdge)
    }

    /// Whether the terminal takes the cursor to be beyond the last column.
    #[inline(always)]
    pub(in crate::output) fn is_past_edge(&self) -> bool {
        self.cursor.pending_wrap
            && matches!(
                self.quirks.wrap.pending,
                PendingWrap::PastEdge | PendingWrap::StaysPastEdge
            )
    }

    /// Ends a pending wrap as a line feed does, unless this terminal keeps it.
    #[inline(always)]
    pub(in crate::output) fn end_pending_wrap(&mut self) {
        if self.cursor.pending_wrap && !self.keeps_pending_wrap() {
            let is_unsure = self.quirks.wrap.pending == PendingWrap::Unknown;
            self.cursor.pending_wrap = false;
            self.cursor.col_doubt = self.cursor.col_doubt.max(is_unsure.into());
        }
    }

    /// As `end_pending_wrap`, for IND or RI. `is_held` means that the cursor stays in its row.
    #[inline(always)]
    pub(in crate::output) fn end_wrap_unless_held(&mut self, is_held: bool) {
        if !(is_held && self.quirks.wrap.pending == PendingWrap::KeptInPlace) {
            self.end_pending_wrap();
        }
    }

    /// As `end_pending_wrap`, just before an index.
    #[inline(always)]
    pub(in crate::output) fn end_wrap_for_index(&mut self) {
        if self.cursor.pending_wrap {
            let row = self.cursor.row;
            self.end_wrap_unless_held(row == self.margins.bottom || row.0 + 1 == self.size.rows);
        }
    }

    /// As `end_pending_wrap`, for ICH, DCH and ECH.
    #[inline(always)]
    pub(in crate::output) fn edit_pending_wrap(&mut self) {
        if !matches!(self.quirks.wrap.pending, PendingWrap::KeptByEdits | PendingWrap::KeptInPlace)
        {
            self.end_pending_wrap();
        }
    }

    /// Call after an erase in the cursor's row: a pending wrap is then in doubt, unless this
    /// terminal is known to keep it.
    pub(in crate::output) fn doubt_pending_wrap(&mut self) {
        let is_kept =
            matches!(self.quirks.wrap.erased, ErasedWrap::Kept | ErasedWrap::KeptOverLastCell);
        self.cursor.wrap_in_doubt = self.cursor.pending_wrap && !is_kept;
    }
}
