//! Sizes and places. Rows and columns count from 0.

/// A row of the child's area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChildRow(pub u16);

/// A row of the real terminal. Only a [`Layout`](super::Layout) converts between the two kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TerminalRow(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub rows: u16,
    pub cols: u16,
}

impl Size {
    pub const fn new(rows: u16, cols: u16) -> Self {
        Self { rows, cols }
    }

    /// Whether the size exceeds any real terminal's. ripbar then draws nothing and keeps no cells.
    pub fn is_vast(self) -> bool {
        const MAX_SIDE: u16 = 8000;
        const MAX_CELLS: u32 = 4_000_000;
        self.rows.max(self.cols) > MAX_SIDE
            || u32::from(self.rows) * u32::from(self.cols) > MAX_CELLS
    }
}

/// A cell of a window, counted from that window's corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub row: u16,
    pub col: u16,
}

impl Point {
    pub const fn new(row: u16, col: u16) -> Self {
        Self { row, col }
    }
}

/// A rectangle that includes both corners, as in curses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn contains(self, at: Point) -> bool {
        (self.min.row..=self.max.row).contains(&at.row)
            && (self.min.col..=self.max.col).contains(&at.col)
    }
}
