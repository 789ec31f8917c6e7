//! Finds the cursor's own row after a resize on xterm.js.
//!
//! xterm.js keeps the cursor on its screen row when a line below it splits, as a bottom line does
//! (`_reflowSmaller` in `Buffer.ts`). The text goes up, so the cursor has *drifted* onto a later
//! row than its own. How far depends on each size on the way, so they are replayed one by one.

use crate::compose::reflow::Rewrap;
use crate::compose::snapshot::{LateOutput, Snapshot};
use crate::curses::{Point, Size};
use crate::output::{Row, Wrap};

#[derive(Clone, Copy)]
struct LineExtent {
    cells: usize,
    rows: usize,
}

/// The cursor's own line and those below it.
struct Below {
    lines: Vec<LineExtent>,
    size: Size,
    /// The cursor's row, counted from the first of its own line.
    cursor: usize,
}

impl Below {
    fn new(rows: &[Row], size: Size, cursor: usize) -> Self {
        let lines = rows.split_inclusive(|row| row.wrap == Wrap::No).map(|line| {
            let last = line.last().map_or(0, |row| row.cells.len());
            LineExtent { cells: (line.len() - 1) * usize::from(size.cols) + last, rows: line.len() }
        });
        Self { lines: lines.collect(), size, cursor }
    }

    fn rows(&self) -> usize {
        self.lines.iter().map(|line| line.rows).sum()
    }

    fn rows_below_cursor(&self) -> usize {
        self.rows().saturating_sub(self.cursor + 1)
    }

    fn resize(&mut self, size: Size) {
        let lost = usize::from(self.size.rows.saturating_sub(size.rows));
        for _ in 0..lost.min(self.rows_below_cursor()) {
            let Some(last) = self.lines.iter_mut().rfind(|line| line.rows > 0) else { break };
            last.rows -= 1;
            last.cells = last.cells.min(last.rows * usize::from(self.size.cols));
        }
        // With nothing below the cursor, new rows come from history.
        if self.rows_below_cursor() > 0 {
            let gained = size.rows.saturating_sub(self.size.rows);
            self.lines.extend((0..gained).map(|_| LineExtent { cells: 0, rows: 1 }));
        }
        if size.cols != self.size.cols {
            self.rewrap(size.cols.into());
        }
        self.size = size;
    }

    /// The line that has the cursor is cut and not rewrapped. Lines are split from the bottom up,
    /// and the cursor drifts with each split, so that need not be its own line.
    fn rewrap(&mut self, cols: usize) {
        let (before, mut end) = (self.cursor, self.rows());
        for line in self.lines.iter_mut().rev() {
            let has_cursor = (end - line.rows..end).contains(&self.cursor.max(before));
            end -= line.rows;
            if has_cursor {
                line.cells = line.cells.min(line.rows * cols);
            } else if line.cells > 0 {
                let rows = line.cells.div_ceil(cols);
                self.cursor = (self.cursor + rows).saturating_sub(line.rows);
                line.rows = rows;
            }
        }
    }
}

/// Where the cursor's own row is, if the terminal has gone through `sizes` and reports `at`. In
/// doubt this is `at`, since moving up without cause would overwrite a row.
pub fn undo(old: &Snapshot, shown: &[Row], sizes: &[Size], at: Point) -> Point {
    let size = Size::new(shown.len() as u16, old.cols);
    let above = shown[..old.resting.row.into()].iter().rev();
    let offset = above.take_while(|row| row.wrap != Wrap::No).count();
    let mut below = Below::new(&shown[usize::from(old.resting.row) - offset..], size, offset);
    sizes.iter().for_each(|&size| below.resize(size));
    let drift = below.cursor.saturating_sub(offset);
    // A size that was never announced may have dropped the rows below. But with no history, each
    // split takes the cursor down a row, and drops the last.
    let own = Rewrap::AllButPoint.apply(shown, old.cols, below.size.cols, old.resting).point.row;
    let has_sunk = old.lacks_history && usize::from(own) + drift >= usize::from(at.row);
    let is_on_last_row = at.row + 1 == below.size.rows;
    if old.late != LateOutput::None
        || (is_on_last_row && below.rows_below_cursor() > 0 && !has_sunk)
    {
        return at;
    }
    usize::from(at.row).checked_sub(drift).map_or(at, |row| Point::new(row as u16, at.col))
}
