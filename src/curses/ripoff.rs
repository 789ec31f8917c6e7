//! Which rows are taken from the terminal, and what is left for the child, after `ripoffline` in
//! curs_kernel(3X).

use super::{ChildRow, Size, TerminalRow};

/// The most lines that can be ripped off, as in curses. Labels and their index row count as one.
pub const MAX_RIPS: usize = 5;

/// Rows are handed back until the child has this many.
const MIN_CHILD_ROWS: u16 = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edge {
    Top,
    #[default]
    Bottom,
}

/// A request for rows at one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rip {
    pub edge: Edge,
    pub rows: u16,
}

/// Where the child's area lies on the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    terminal: Size,
    top: u16,
    bottom: u16,
}

impl Layout {
    /// The child has the whole terminal.
    pub fn whole(terminal: Size) -> Self {
        let terminal = Size::new(terminal.rows.max(1), terminal.cols.max(1));
        Self { terminal, top: 0, bottom: 0 }
    }

    /// Stacks the rips from their edges inward. Returns the layout, and the first row of each rip
    /// that fits.
    ///
    /// It stops at the first that does not fit, so the rows belong to a prefix of `rips`.
    pub fn rip(terminal: Size, rips: &[Rip]) -> (Self, Vec<TerminalRow>) {
        let mut layout = Self::whole(terminal);
        let mut rows = Vec::new();
        for rip in rips.iter().take(MAX_RIPS) {
            if terminal.is_vast() || layout.child().rows < MIN_CHILD_ROWS + rip.rows {
                break;
            }
            rows.push(TerminalRow(match rip.edge {
                Edge::Top => {
                    layout.top += rip.rows;
                    layout.top - rip.rows
                }
                Edge::Bottom => {
                    layout.bottom += rip.rows;
                    layout.terminal.rows - layout.bottom
                }
            }));
        }
        (layout, rows)
    }

    pub fn terminal(&self) -> Size {
        self.terminal
    }

    pub fn child(&self) -> Size {
        Size::new(self.terminal.rows - self.top - self.bottom, self.terminal.cols)
    }

    /// How many rows are ripped off the top.
    pub fn top(&self) -> u16 {
        self.top
    }

    /// How many rows are ripped off the bottom.
    pub fn bottom(&self) -> u16 {
        self.bottom
    }

    /// This layout with the child's rows at the top of the terminal, and all others below them.
    pub fn raised(self) -> Self {
        Self { top: 0, bottom: self.top + self.bottom, ..self }
    }

    pub fn last_child_row(&self) -> ChildRow {
        ChildRow(self.child().rows - 1)
    }

    /// Where a row of the child's area lies on the real terminal.
    ///
    /// A row past the child's last is clamped to it, as a bare terminal would.
    pub fn place(&self, row: ChildRow) -> TerminalRow {
        TerminalRow(row.min(self.last_child_row()).0 + self.top)
    }

    /// The child's row at a row of the terminal, or the nearest one to a ripped-off row.
    pub fn nearest_child_row(&self, row: TerminalRow) -> ChildRow {
        ChildRow(row.0.saturating_sub(self.top)).min(self.last_child_row())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TOP: Rip = Rip { edge: Edge::Top, rows: 1 };
    const BOTTOM: Rip = Rip { edge: Edge::Bottom, rows: 1 };

    fn rows(height: u16, rips: &[Rip]) -> (u16, Vec<u16>) {
        let (layout, rows) = Layout::rip(Size::new(height, 80), rips);
        (layout.child().rows, rows.iter().map(|row| row.0).collect())
    }

    #[test]
    fn lines_stack_from_the_edge_inward() {
        assert_eq!(rows(24, &[BOTTOM, TOP, BOTTOM, TOP]), (20, vec![23, 0, 22, 1]));
    }

    #[test]
    fn a_sixth_line_has_no_effect() {
        assert_eq!(rows(24, &[TOP; 6]), (19, vec![0, 1, 2, 3, 4]));
    }

    #[test]
    fn the_last_ripped_is_handed_back_first() {
        let labels = Rip { rows: 2, ..BOTTOM };
        assert_eq!(rows(6, &[labels, TOP, BOTTOM]), (3, vec![4, 0]));
        assert_eq!(rows(4, &[labels, TOP]), (4, vec![]));
        assert_eq!(rows(2, &[BOTTOM]), (2, vec![]));
    }

    #[test]
    fn rows_convert_both_ways() {
        let (layout, _) = Layout::rip(Size::new(10, 80), &[TOP, TOP, BOTTOM]);
        assert_eq!(layout.place(ChildRow(0)), TerminalRow(2));
        assert_eq!(layout.place(ChildRow(999)), TerminalRow(8));
        assert_eq!(layout.nearest_child_row(TerminalRow(8)), ChildRow(6));
        assert_eq!(layout.nearest_child_row(TerminalRow(1)), ChildRow(0));
        assert_eq!(layout.nearest_child_row(TerminalRow(9)), ChildRow(6));
    }
}
