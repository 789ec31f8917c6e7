//! Makes a resize on xterm.js come out as it does elsewhere.
//!
//! It keeps the cursor at its height while a line below it splits, a bottom line too. The text goes
//! up, and the cursor has *drifted* onto a later row than its own. How far depends on each size
//! that the terminal went through, so they are played one by one.

use super::snapshot::Snapshot;
use crate::curses::{Point, Size};
use crate::output::{Row, Wrap};

/// A line below the cursor's own.
#[derive(Clone, Copy)]
struct Line {
    cells: usize,
    rows: usize,
}

struct Below {
    lines: Vec<Line>,
    size: Size,
    drift: usize,
}

impl Below {
    fn new(rows: &[Row], size: Size) -> Self {
        let lines = rows.split_inclusive(|row| row.wrap == Wrap::No).map(|line| {
            let last = line.last().map_or(0, |row| row.cells.len());
            Line { cells: (line.len() - 1) * usize::from(size.cols) + last, rows: line.len() }
        });
        // The first is the cursor's, which is never rewrapped.
        let mut lines: Vec<Line> = lines.collect();
        lines[0] = Line { cells: 0, rows: lines[0].rows - 1 };
        Self { lines, size, drift: 0 }
    }

    fn rows_below_cursor(&self) -> usize {
        self.lines.iter().map(|line| line.rows).sum::<usize>().saturating_sub(self.drift)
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
            self.lines.extend((0..gained).map(|_| Line { cells: 0, rows: 1 }));
        }
        if size.cols != self.size.cols {
            self.rewrap(size.cols.into());
        }
        self.size = size;
    }

    fn rewrap(&mut self, cols: usize) {
        let (cursor, mut above) = (self.drift, 0);
        for line in &mut self.lines {
            let has_cursor = (above + 1..=above + line.rows).contains(&cursor);
            above += line.rows;
            if has_cursor {
                line.cells = line.cells.min(line.rows * cols);
            } else if line.cells > 0 {
                let rows = line.cells.div_ceil(cols);
                self.drift = (self.drift + rows).saturating_sub(line.rows);
                line.rows = rows;
            }
        }
    }
}

/// Where the cursor's own row is, if the terminal has gone through `sizes` and says `at`.
/// Moving it up without cause would write over a row, so in doubt it stays.
pub fn undo(old: &Snapshot, shown: &[Row], sizes: &[Size], at: Point) -> Point {
    let size = Size::new(shown.len() as u16, old.cols);
    let mut below = Below::new(&shown[old.resting.row.into()..], size);
    sizes.iter().for_each(|&size| below.resize(size));
    // A size that was never announced may have dropped the rows below.
    let is_on_last_row = at.row + 1 == below.size.rows;
    if old.in_flight || (is_on_last_row && below.rows_below_cursor() > 0) {
        return at;
    }
    let row = usize::from(at.row).checked_sub(below.drift);
    row.map_or(at, |row| Point::new(row as u16, at.col))
}
