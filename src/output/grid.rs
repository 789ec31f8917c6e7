//! The rows of one screen, primary or alternate.
//!
//! Rows are numbered as on the terminal. As many as there are top lines are spare, and stand above
//! or below the child's.

use std::ops::Range;

use super::line::{Line, Row, Wrap};
use super::pen::{PenId, Pens};
use super::store::{ScreenCell, Shift, Store, StoreRow};
use crate::curses::{Size, TerminalRow};

pub(super) struct Grid {
    store: Store,
    lines: Vec<Line>,
    /// Which line stands on each row.
    order: Vec<u16>,
    cols: u16,
    /// The first row continues one that has gone into the terminal's history.
    pub continues_history: bool,
}

impl Grid {
    pub fn new(size: Size) -> Self {
        Self {
            store: Store::new(size),
            lines: (0..size.rows).map(|row| Line::new(StoreRow(row), size.cols)).collect(),
            order: (0..size.rows).collect(),
            cols: size.cols,
            continues_history: false,
        }
    }

    #[inline]
    fn parts(&mut self, row: TerminalRow) -> (&mut Line, &mut Store) {
        (&mut self.lines[usize::from(self.order[usize::from(row.0)])], &mut self.store)
    }

    #[inline]
    pub fn line(&mut self, row: TerminalRow) -> &mut Line {
        self.parts(row).0
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.lines[usize::from(self.order[usize::from(row.0)])].foreign
    }

    pub fn wraps(&self, row: TerminalRow) -> bool {
        self.lines[usize::from(self.order[usize::from(row.0)])].wrap != Wrap::No
    }

    pub fn mark_foreign(&mut self, rows: Range<u16>) {
        rows.for_each(|row| self.line(TerminalRow(row)).foreign = true);
    }

    pub fn clear(&mut self, rows: Range<u16>, pen: PenId) {
        rows.for_each(|row| self.line(TerminalRow(row)).clear(pen));
    }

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

    /// Tells whether the cell had room for the mark.
    pub fn combine(&mut self, row: TerminalRow, col: u16, mark: char) -> bool {
        let (line, store) = self.parts(row);
        line.combine(col, mark, store)
    }

    #[inline]
    pub fn scroll_up(&mut self, rows: Range<u16>, count: u16, pen: PenId) {
        if rows.start == 0 {
            self.continues_history = self.line(TerminalRow(count - 1)).may_wrap();
        }
        let order = &mut self.order[rows.start.into()..rows.end.into()];
        if count == 1 {
            let first = order[0];
            order.copy_within(1.., 0);
            order[order.len() - 1] = first;
        } else {
            order.rotate_left(count.into());
        }
        self.clear(rows.end - count..rows.end, pen);
    }

    pub fn scroll_down(&mut self, rows: Range<u16>, count: u16, pen: PenId) {
        self.order[rows.start.into()..rows.end.into()].rotate_right(count.into());
        self.clear(rows.start..rows.start + count, pen);
    }

    /// Takes `count` cells out at `from`, and puts as many blanks in at `to`.
    pub fn shift_cells(&mut self, row: TerminalRow, from: u16, to: u16, count: u16, pen: PenId) {
        let width = self.cols;
        let (line, store) = self.parts(row);
        line.split_wide(from, store);
        line.stored_end = width;
        line.split_wide(from + count, store);
        store.shift(line.row, from, count, Shift::Delete);
        line.split_wide(to, store);
        store.shift(line.row, to, count, Shift::Insert);
        line.erase(to..to + count, pen);
        line.wrap = Wrap::No;
    }

    pub fn read(&mut self, row: TerminalRow, pens: &Pens) -> Row {
        let (line, store) = self.parts(row);
        let mut copy = Row { cells: Vec::new(), wrap: line.wrap, foreign: line.foreign };
        if !line.is_untouched() {
            line.flush(store);
            let cells = (0..line.stored_end).filter_map(|col| store.cell(line.row, col));
            copy.cells.reserve(line.stored_end.into());
            for ScreenCell { text, wide, right_half, pen } in cells {
                copy.cells.push(ScreenCell { text, wide, right_half, pen: pens.get(pen).clone() });
            }
            copy.trim();
        }
        copy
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
        }
    }

    pub fn visit_pens(&self, visit: &mut dyn FnMut(PenId)) {
        self.lines.iter().for_each(|line| line.visit_pens(&self.store, visit));
    }
}
