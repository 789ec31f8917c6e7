//! The rows of one screen, primary or alternate.
//!
//! Rows are numbered as on the terminal. There is one spare row for each top line: above the
//! child's rows while those are lowered, below them while raised. A screen that `Size::is_vast`
//! keeps no cells: all its rows share one line, whose cells are never read.

use std::ops::Range;

use super::line::{Line, Row, Wrap};
use super::pens::{LivePens, PenId, Pens};
use super::store::ScreenCell;
use crate::curses::{Layout, Size, TerminalRow};

pub struct Grid {
    lines: Vec<Line>,
    /// Each row's index into `lines`, so that a scroll moves only these numbers.
    order: Vec<u16>,
    cols: u16,
    is_vast: bool,
}

impl Grid {
    pub fn for_layout(layout: Layout) -> Self {
        let size = Size::new(layout.top() + layout.child().rows, layout.child().cols);
        let count = if size.is_vast() { 1 } else { size.rows };
        Self {
            lines: (0..count).map(|_| Line::new(size.cols)).collect(),
            order: (0..size.rows).map(|row| row % count).collect(),
            cols: size.cols,
            is_vast: size.is_vast(),
        }
    }

    #[inline(always)]
    pub fn line(&mut self, row: TerminalRow) -> &mut Line {
        &mut self.lines[usize::from(self.order[usize::from(row.0)])]
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.is_vast || self.lines[usize::from(self.order[usize::from(row.0)])].foreign
    }

    pub fn row_end(&self, row: TerminalRow) -> Wrap {
        self.lines[usize::from(self.order[usize::from(row.0)])].wrap
    }

    pub fn mark_foreign(&mut self, rows: Range<u16>) {
        for row in rows {
            let line = self.line(TerminalRow(row));
            line.foreign = true;
            line.ends_line = false;
        }
    }

    pub fn clear(&mut self, rows: Range<u16>, pen: PenId) {
        rows.for_each(|row| self.line(TerminalRow(row)).clear(pen));
    }

    #[inline(always)]
    pub fn erase(&mut self, row: TerminalRow, cols: Range<u16>, pen: PenId) {
        let width = self.cols;
        let line = self.line(row);
        if cols == (0..width) {
            line.clear(pen);
        } else if !cols.is_empty() {
            if cols.end == width {
                line.wrap = Wrap::No;
            }
            line.erase(cols, pen);
        }
    }

    #[inline(always)]
    pub fn scroll_up(&mut self, rows: Range<u16>, count: u16, pen: PenId) {
        let order = &mut self.order[rows.start.into()..rows.end.into()];
        if count == 1 {
            let first = order[0];
            order.copy_within(1.., 0);
            order[order.len() - 1] = first;
            return self.lines[usize::from(first)].clear(pen);
        }
        order.rotate_left(count.into());
        self.clear(rows.end - count..rows.end, pen);
    }

    pub fn scroll_down(&mut self, rows: Range<u16>, count: u16, pen: PenId) {
        self.order[rows.start.into()..rows.end.into()].rotate_right(count.into());
        self.clear(rows.start..rows.start + count, pen);
    }

    pub fn read(&mut self, row: TerminalRow, pens: &Pens) -> Row {
        if self.is_vast { Row::foreign() } else { self.line(row).read(pens) }
    }

    pub fn character(&mut self, row: TerminalRow, col: u16, pens: &Pens) -> (u16, ScreenCell) {
        if self.is_vast {
            (col, ScreenCell::default())
        } else {
            self.line(row).character(col, pens)
        }
    }

    /// Writes the cells of `source` that lie in `cols` to the same columns of a row.
    pub fn write(&mut self, row: TerminalRow, source: &Row, cols: Range<u16>, pens: &mut Pens) {
        self.erase(row, cols.clone(), PenId::default());
        let width = self.cols;
        let line = self.line(row);
        for (col, cell) in (0..cols.end).zip(&source.cells).skip(cols.start.into()) {
            let pen = pens.intern(&cell.pen);
            let halved =
                (cell.wide && col + 1 == cols.end) || (cell.right_half && col == cols.start);
            if halved || (cell.text.is_empty() && !cell.right_half) {
                line.erase(col..col + 1, pen);
            } else if !cell.right_half {
                line.put_cluster(col, &cell.text, cell.wide, pen);
            }
        }
        line.foreign |= source.foreign;
        if cols == (0..width) {
            line.wrap = source.wrap;
            line.ends_line = source.ends_line;
        }
    }

    pub fn mark_pens(&self, live: &mut LivePens) {
        self.lines.iter().for_each(|line| line.mark_pens(live));
    }
}
