//! REP on a terminal that copies the cell left of the cursor instead of printing a character again.

use super::Screen;
use crate::output::{Row, ScreenCell};

/// Whether the model is sure which cell `repeat_cell` would copy, and to where.
pub fn can_repeat_cell(screen: &Screen) -> bool {
    !screen.cursor().is_in_doubt()
        && !screen.is_foreign(screen.cursor_row())
        && !screen.carriage.has_side_margins()
        && screen.cursor().row <= screen.margins().bottom
}

/// Copies the cell left of the cursor `count` times, going on in the next row at the edge.
pub fn repeat_cell(screen: &mut Screen, count: u16) {
    screen.sweep_pens();
    let (cols, mut cells) = (screen.size().cols, screen.row(screen.cursor_row()).cells);
    cells.resize(cols.into(), ScreenCell::default());
    let cell = cells.swap_remove(screen.cursor().col.saturating_sub(1).into());
    let is_narrow = !cell.wide && !cell.right_half && !cell.sticks_out();
    let cell = if is_narrow { cell } else { ScreenCell::default() };
    let source = Row { cells: vec![cell; cols.into()], ..Row::default() };
    // A huge count is cut by whole rows, which change nothing once the screen is full.
    let spare_rows = (count / cols).saturating_sub(screen.size().rows.saturating_mul(2));
    let mut left = count - spare_rows * cols;
    while left > 0 {
        let (start, len) = (screen.cursor().col, left.min(cols - screen.cursor().col));
        screen.grid.write(screen.cursor_row(), &source, start..start + len, &mut screen.pens);
        screen.cursor_line().foreign |= !is_narrow;
        left -= len;
        screen.carriage.step_to_col((start + len) % cols, screen.cursor().pending_wrap);
        if screen.cursor().col == 0 {
            screen.index();
        }
    }
    if screen.cursor().pending_wrap {
        // The terminal keeps the wrap pending in mid-row, which the model cannot hold.
        screen.carriage.set_pending_wrap(false);
        screen.carriage.doubt_column(cols);
    }
}
