//! Predicts a resize on kitty, which keeps every row down to the last that holds anything.
//!
//! This follows `screen_resize` in kitty's `screen.c`, `rewrap.h` of 0.26 and `resize.c` of 0.41.

use crate::compose::reflow::Rewrap;
use crate::curses::{Point, Size};
use crate::output::{Row, Wrap};
use crate::terminals::Quirks;

/// Whether a resize counts the row of `cursor` as text, even if it is blank.
pub fn holds_row(quirks: &Quirks, cursor: Point) -> bool {
    quirks.resize.holds_cursor_row && cursor.col == 0
}

/// A screen's rows down to the last that holds anything, and a cursor on it.
pub struct Kept {
    pub rows: Vec<Row>,
    pub cursor: Point,
    size: Size,
}

impl Kept {
    pub fn new(rows: &[Row], cols: u16, cursor: Point) -> Self {
        let used = rows.iter().rposition(|row| !row.is_blank()).map_or(0, |last| last + 1);
        Self { rows: rows[..used].to_vec(), cursor, size: Size::new(rows.len() as u16, cols) }
    }

    /// Follows a resize of the shown screen. A cursor below all text ends up right under it.
    pub fn resize_shown(&mut self, size: Size, quirks: &Quirks) {
        let is_below = size != self.size
            && (1..=self.cursor.row.into()).contains(&self.rows.len())
            && !holds_row(quirks, self.cursor);
        self.resize_hidden(size, quirks);
        if is_below {
            if self.rows.len() == usize::from(size.rows) {
                self.rows.remove(0);
            }
            self.cursor.row = self.rows.len() as u16;
        }
    }

    /// Follows a resize where the cursor is a saved one. That follows its text to a new width, but
    /// keeps its screen row when the text scrolls, or when its row has none.
    pub fn resize_hidden(&mut self, size: Size, quirks: &Quirks) {
        let old = std::mem::replace(&mut self.size, size);
        if size == old {
            return;
        }
        if holds_row(quirks, self.cursor) {
            self.rows.resize(self.rows.len().max(usize::from(self.cursor.row) + 1), Row::default());
        }
        let own = self.rows.get(usize::from(self.cursor.row));
        let len =
            own.map(|row| if row.wrap == Wrap::No { row.cells.len() as u16 } else { old.cols });
        let col = self.cursor.col.min(len.unwrap_or(0).saturating_sub(1));
        let point = Point::new(self.cursor.row, col);
        let followed = if len.is_some() { point } else { Point::default() };
        let new = Rewrap::Fully.apply(&self.rows, old.cols, size.cols, followed);
        let beyond = match len {
            Some(_) if quirks.resize.nudges_cursor => u16::from(col > 0),
            _ => self.cursor.col - col,
        };
        let is_held = holds_row(quirks, self.cursor);
        let cursor = if is_held || len.is_some_and(|len| len > 0) { new.point } else { point };
        self.cursor =
            Point::new(cursor.row.min(size.rows - 1), (cursor.col + beyond).min(size.cols - 1));
        self.rows = new.rows;
        self.rows.drain(..self.rows.len().saturating_sub(size.rows.into()));
    }
}
