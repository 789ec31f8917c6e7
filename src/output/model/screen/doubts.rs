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

    /// Records that the cell under the cursor may not be the terminal's. It is then not printed
    /// again to make a wrap pending.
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

    /// Records that the terminal may have drawn this at the cursor, and tells whether that lost
    /// track of the cursor's row.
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

    /// As `lose_track` of the child's rows, where the cursor may also have moved up.
    pub(in crate::output) fn lose_track_upward(&mut self) {
        let top = self.margins.top;
        self.cursor.row = if self.cursor.row >= top { top } else { ChildRow(0) };
        self.lose_track(self.layout.top());
    }

    /// Records that someone else has had the terminal: the cursor may be anywhere.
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

    /// Takes the terminal's word for where a cursor in doubt is. What lies above it stays foreign.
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

    /// The row is about to be known again, but not where the rows written meanwhile went.
    #[inline(always)]
    pub(in crate::output) fn settle_row(&mut self) {
        if take(&mut self.cursor.row_in_doubt) {
            self.grid.mark_foreign(self.child_rows());
        }
    }

    /// Whether the text so far may have wrapped on the terminal, where it has not here.
    pub fn may_have_wrapped_unseen(&self) -> bool {
        let Cursor { col, col_doubt, pending_wrap, row_in_doubt, .. } = self.cursor;
        // One column of doubt is about the cursor's cell, and more about the width of text.
        col_doubt > 1 && !row_in_doubt && self.may_cross_edge(col + u16::from(pending_wrap))
    }

    fn may_cross_edge(&self, col: u16) -> bool {
        self.autowraps && col.saturating_add(self.cursor.col_doubt) > self.size.cols
    }

    /// Takes the terminal's word for a cursor of which only the column is in doubt, and tells
    /// whether that shows it to be on the same row still.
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

    /// The column is about to be known again. If the text ended near an edge, the terminal may
    /// have wrapped where the virtual screen did not, or the other way round.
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
        matches!(self.quirks.pending_wrap, PendingWrap::Kept | PendingWrap::StaysPastEdge)
    }

    /// Whether the terminal takes the cursor to be beyond the last column.
    #[inline(always)]
    pub(in crate::output) fn is_past_edge(&self) -> bool {
        self.cursor.pending_wrap
            && matches!(
                self.quirks.pending_wrap,
                PendingWrap::PastEdge | PendingWrap::StaysPastEdge
            )
    }

    /// Ends a pending wrap, on a terminal that does at a line feed.
    #[inline(always)]
    pub(in crate::output) fn end_pending_wrap(&mut self) {
        if self.cursor.pending_wrap && !self.keeps_pending_wrap() {
            let is_unsure = self.quirks.pending_wrap == PendingWrap::Unknown;
            self.cursor.pending_wrap = false;
            self.cursor.col_doubt = self.cursor.col_doubt.max(is_unsure.into());
        }
    }

    /// As `end_pending_wrap`, at a step up or down that `is_held` in its row or not.
    #[inline(always)]
    pub(in crate::output) fn end_wrap_unless_held(&mut self, is_held: bool) {
        if !(is_held && self.quirks.pending_wrap == PendingWrap::KeptInPlace) {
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

    /// As `end_pending_wrap`, at an edit of characters.
    #[inline(always)]
    pub(in crate::output) fn edit_pending_wrap(&mut self) {
        if !matches!(self.quirks.pending_wrap, PendingWrap::KeptByEdits | PendingWrap::KeptInPlace)
        {
            self.end_pending_wrap();
        }
    }

    /// Notes that the cursor's row was erased.
    pub(in crate::output) fn doubt_pending_wrap(&mut self) {
        let is_kept =
            matches!(self.quirks.erased_wrap, ErasedWrap::Kept | ErasedWrap::KeptOverLastCell);
        self.cursor.wrap_in_doubt = self.cursor.pending_wrap && !is_kept;
    }
}
