//! What ends a pending wrap, and the doubts about the cursor that decide whether text has wrapped.

use super::{Carriage, Cursor};
use crate::terminals::{ErasedWrap, PendingWrap};

impl Carriage {
    pub fn set_pending_wrap(&mut self, pending: bool) {
        self.cursor.pending_wrap = pending && self.cursor.col + 1 == self.size.cols;
    }

    #[inline(always)]
    pub fn keeps_pending_wrap(&self) -> bool {
        matches!(self.quirks.pending, PendingWrap::Kept | PendingWrap::StaysPastEdge)
    }

    /// Whether the terminal takes the cursor to be beyond the last column.
    #[inline(always)]
    pub fn is_past_edge(&self) -> bool {
        self.cursor.pending_wrap
            && matches!(self.quirks.pending, PendingWrap::PastEdge | PendingWrap::StaysPastEdge)
    }

    /// Ends a pending wrap as a line feed does, unless this terminal keeps it.
    #[inline(always)]
    pub fn end_pending_wrap(&mut self) {
        if self.cursor.pending_wrap && !self.keeps_pending_wrap() {
            let is_unsure = self.quirks.pending == PendingWrap::Unknown;
            self.cursor.pending_wrap = false;
            self.cursor.col_doubt = self.cursor.col_doubt.max(is_unsure.into());
        }
    }

    /// As `end_pending_wrap`, for IND or RI. `is_held` means that the cursor stays in its row.
    #[inline(always)]
    pub fn end_wrap_unless_held(&mut self, is_held: bool) {
        if !(is_held && self.quirks.pending == PendingWrap::KeptInPlace) {
            self.end_pending_wrap();
        }
    }

    /// As `end_pending_wrap`, just before an index.
    #[inline(always)]
    pub fn end_wrap_for_index(&mut self) {
        if self.cursor.pending_wrap {
            let row = self.cursor.row;
            self.end_wrap_unless_held(row == self.margins.bottom || row.0 + 1 == self.size.rows);
        }
    }

    /// As `end_pending_wrap`, for ICH, DCH and ECH.
    #[inline(always)]
    pub fn edit_pending_wrap(&mut self) {
        if !matches!(self.quirks.pending, PendingWrap::KeptByEdits | PendingWrap::KeptInPlace) {
            self.end_pending_wrap();
        }
    }

    /// Call after an erase in the cursor's row: a pending wrap is then in doubt, unless this
    /// terminal is known to keep it.
    pub fn doubt_pending_wrap(&mut self) {
        let is_kept = matches!(self.quirks.erased, ErasedWrap::Kept | ErasedWrap::KeptOverLastCell);
        self.cursor.wrap_in_doubt = self.cursor.pending_wrap && !is_kept;
    }

    #[inline(always)]
    pub fn doubt_column(&mut self, cols: u16) {
        self.cursor.col_doubt = cols;
    }

    /// Records that the cell under the cursor may differ on the terminal, so that ripbar does not
    /// print it again to restore a pending wrap.
    pub fn doubt_cursor_cell(&mut self) {
        self.cursor.col_doubt = self.cursor.col_doubt.max(self.cursor.pending_wrap.into());
    }

    /// Whether the text so far may have wrapped on the terminal, although it has not in the model.
    pub fn may_have_wrapped_unseen(&self) -> bool {
        let Cursor { col, col_doubt, pending_wrap, row_in_doubt, .. } = self.cursor;
        // A doubt of 1 only marks the cursor's cell as unsure. More means text of unsure width.
        col_doubt > 1 && !row_in_doubt && self.may_cross_edge(col + u16::from(pending_wrap))
    }

    pub fn may_cross_edge(&self, col: u16) -> bool {
        self.autowraps && col.saturating_add(self.cursor.col_doubt) > self.size.cols
    }

    /// Records that the terminal may have moved the cursor down, or along its row.
    pub fn doubt_position(&mut self) {
        self.cursor.row_in_doubt = true;
        self.cursor.col_doubt = self.cursor.col_doubt.max(1);
    }

    #[inline(always)]
    pub fn take_row_doubt(&mut self) -> bool {
        std::mem::take(&mut self.cursor.row_in_doubt)
    }

    #[inline(always)]
    pub fn take_wrap_doubt(&mut self) -> bool {
        std::mem::take(&mut self.cursor.wrap_in_doubt)
    }
}
