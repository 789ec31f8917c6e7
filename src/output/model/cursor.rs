//! The cursor, and the margins that it moves between.

use crate::curses::{ChildRow, Size};
use crate::output::{Charsets, Pen};

/// The cursor, with everything that DECSC saves.
#[derive(Clone, Debug, Default)]
pub struct Cursor {
    pub row: ChildRow,
    pub col: u16,
    /// The last column was just written, and the next character goes on the next row.
    pub pending_wrap: bool,
    /// The row was erased during a pending wrap. xterm then ends the wrap, and most others keep it.
    pub wrap_in_doubt: bool,
    pub pen: Pen,
    pub charsets: Charsets,
    pub origin: bool,
    /// The row is only a lower bound, as after an image.
    pub row_in_doubt: bool,
    /// By how many columns the terminal's cursor may differ, as after some emoji.
    pub col_doubt: u16,
}

impl Cursor {
    pub fn is_in_doubt(&self) -> bool {
        self.row_in_doubt || self.col_doubt > 0
    }
}

/// The margins that DECSTBM and DECSLRM set, inclusive on all four sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    pub top: ChildRow,
    pub bottom: ChildRow,
    pub left: u16,
    pub right: u16,
}

impl Margins {
    pub fn full(size: Size) -> Self {
        Self { top: ChildRow(0), bottom: ChildRow(size.rows - 1), left: 0, right: size.cols - 1 }
    }
}

/// Whether xterm's reverse-wraparound modes are set: 45 is `plain`, and 1045 is `extended`.
#[derive(Clone, Copy, Default)]
pub struct ReverseWraps {
    pub plain: bool,
    pub extended: bool,
}

impl ReverseWraps {
    #[inline(always)]
    pub fn any(self) -> bool {
        self.plain || self.extended
    }
}
