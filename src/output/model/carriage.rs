//! The *carriage*: the cursor with its pen, and the margins and modes that steer it.
//!
//! It knows no cell. A move that scrolls, or that makes a row foreign, is `Screen`'s.

mod pen;
mod wrap;

use super::cursor::{Cursor, Margins, ReverseWraps};
use crate::curses::{ChildRow, Size};
use crate::output::pens::PenId;
use crate::output::{Mode, Op, Pen};
use crate::terminals::{PendingWrap, Wrapping};

pub struct Carriage {
    size: Size,
    cursor: Cursor,
    /// The number of the cursor's pen, once something has been written with it.
    pen_id: Option<PenId>,
    margins: Margins,
    autowraps: bool,
    reverse_wraps: ReverseWraps,
    quirks: Wrapping,
}

impl Carriage {
    pub fn new(size: Size, quirks: Wrapping) -> Self {
        let (cursor, margins, reverse_wraps) =
            (Cursor::default(), Margins::full(size), ReverseWraps::default());
        Self { size, cursor, pen_id: None, margins, autowraps: true, reverse_wraps, quirks }
    }

    pub fn assume(&mut self, quirks: Wrapping) {
        self.quirks = quirks;
    }

    #[inline(always)]
    pub fn size(&self) -> Size {
        self.size
    }

    #[inline(always)]
    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    #[inline(always)]
    pub fn margins(&self) -> Margins {
        self.margins
    }

    #[inline(always)]
    pub fn autowraps(&self) -> bool {
        self.autowraps
    }

    #[inline(always)]
    pub fn reverse_wraps(&self) -> ReverseWraps {
        self.reverse_wraps
    }

    #[inline(always)]
    pub fn has_side_margins(&self) -> bool {
        self.margins.left > 0 || self.margins.right < self.size.cols - 1
    }

    #[inline(always)]
    pub fn is_between_sides(&self) -> bool {
        (self.margins.left..=self.margins.right).contains(&self.cursor.col)
    }

    /// The column after the last one that text can reach from the cursor.
    #[inline(always)]
    pub fn text_end(&self) -> u16 {
        if self.cursor.col <= self.margins.right { self.margins.right + 1 } else { self.size.cols }
    }

    /// Whether `len` bytes of text are sure to stay on the cursor's row. A character never takes
    /// more columns than it has bytes.
    #[inline(always)]
    pub fn stays_in_row(&self, len: usize) -> bool {
        let reach = usize::from(self.cursor.col) + usize::from(self.cursor.col_doubt) + len;
        !self.cursor.pending_wrap
            && reach <= usize::from(self.size.cols)
            && !self.has_side_margins()
    }

    /// Whether something of this size fits from the cursor on, with no wrap and no scroll.
    pub fn has_room_for(&self, size: Size) -> bool {
        let cursor = &self.cursor;
        let end = cursor.col.saturating_add(cursor.col_doubt).saturating_add(size.cols);
        !cursor.row_in_doubt
            && end < self.text_end()
            && cursor.row.0 + size.rows <= self.margins.bottom.0 + 1
    }

    #[inline(always)]
    pub fn left_stop(&self) -> u16 {
        if self.cursor.col >= self.margins.left { self.margins.left } else { 0 }
    }

    /// Whether each further line feed scrolls the rows between the margins, in their whole width.
    #[inline(always)]
    pub fn is_scrolling_region(&self) -> bool {
        self.cursor.row == self.margins.bottom
            && !self.has_side_margins()
            && !self.cursor.row_in_doubt
    }

    #[inline(always)]
    pub fn has_full_margins(&self) -> bool {
        self.margins == Margins::full(self.size)
    }

    /// Sets the column after a relative move, which unlike an absolute one settles no doubt.
    #[inline(always)]
    pub fn step_to_col(&mut self, col: u16, pending_wrap: bool) {
        self.cursor.col = col;
        self.cursor.pending_wrap = pending_wrap;
    }

    /// Sets the row after a relative move, which leaves any doubt and a pending wrap as they were.
    #[inline(always)]
    pub fn step_to_row(&mut self, row: ChildRow) {
        self.cursor.row = row;
    }

    /// Moves right over `cols` cells that end short of the last column.
    #[inline(always)]
    pub fn advance(&mut self, cols: u16) {
        self.cursor.col += cols;
    }

    /// Moves to `row` as VPA does: it counts from the top margin in origin mode, and is clamped.
    #[inline(always)]
    pub fn goto_row(&mut self, row: u16) {
        self.cursor.pending_wrap &= self.quirks.pending == PendingWrap::StaysPastEdge;
        self.cursor.row = if self.cursor.origin {
            ChildRow(row.saturating_add(self.margins.top.0)).min(self.margins.bottom)
        } else {
            ChildRow(row.min(self.size.rows - 1))
        };
    }

    /// Puts the cursor where the terminal's is known to be, which ends every doubt.
    pub fn place(&mut self, row: ChildRow, col: u16) {
        (self.cursor.row, self.cursor.col) = (row, col.min(self.size.cols - 1));
        (self.cursor.row_in_doubt, self.cursor.col_doubt) = (false, 0);
    }

    /// Replaces the cursor with a saved one, as DECRC does.
    pub fn restore(&mut self, saved: Cursor) {
        (self.cursor, self.pen_id) = (saved, None);
    }

    pub fn set_margins(&mut self, margins: Margins) {
        self.margins = margins;
    }

    /// Follows a new size, which unlike the same one resets the margins.
    pub fn resize(&mut self, size: Size) {
        if std::mem::replace(&mut self.size, size) != size {
            self.margins = Margins::full(size);
        }
    }

    /// Applies `op` if it changes the character sets, or one of the carriage's modes.
    pub fn apply(&mut self, op: Op) {
        match op {
            Op::Shift(slot) => self.cursor.charsets.shift(slot),
            Op::Designate { slot, charset } => self.cursor.charsets.designate(slot, charset),
            Op::Protect(protection) => {
                (self.cursor.pen.extras.protection, self.pen_id) = (protection, None)
            }
            Op::Mode(Mode::Origin, on) => self.cursor.origin = on,
            Op::Mode(Mode::Autowrap, on) => {
                self.cursor.pending_wrap &= self.autowraps || self.keeps_pending_wrap();
                self.autowraps = on;
            }
            Op::Mode(Mode::ReverseWrap, on) => self.reverse_wraps.plain = on,
            Op::Mode(Mode::ExtendedReverseWrap, on) => self.reverse_wraps.extended = on,
            Op::Mode(Mode::SideMargins, false) => {
                self.margins = Margins { left: 0, right: self.size.cols - 1, ..self.margins }
            }
            Op::SoftReset => {
                let pen = Pen { link: self.cursor.pen.link.take(), ..Pen::default() };
                let cursor =
                    Cursor { pen, origin: false, charsets: Default::default(), ..self.cursor };
                *self = Self { cursor, ..Self::new(self.size, self.quirks) };
            }
            _ => {}
        }
    }
}
