//! Erasing, drawing and moving whole rows of the terminal.

use std::ops::Range;

use super::tty::{Brush, FAR, Tty};
use crate::curses::TerminalRow;
use crate::output::{Pen, Row, Sink, Wrap};

/// Erases a row from its start. `CSI 2 K` would leave one that VTE takes for full, and splits when
/// the window narrows.
pub const ERASE_ROW: &[u8] = b"\x1b[K";

/// Steps away to the start of a row. Bottom lines are found from the bottom, so that they cannot
/// land on the child's text when the terminal has grown and has not said so yet.
pub fn brush_at(tty: &mut Tty, row: u16) -> Brush<'_> {
    let (layout, mut brush) = (tty.layout(), tty.brush());
    match layout.terminal().rows - 1 - row {
        below if below < layout.bottom() => brush.goto_row(FAR).times(below, b'A'),
        _ => brush.goto_row(row),
    };
    brush
}

pub fn erase(tty: &mut Tty, rows: Range<u16>) {
    for row in rows {
        tty.begin_frame();
        tty.brush().select(&Pen::default());
        brush_at(tty, row).put(ERASE_ROW);
    }
}

/// Draws part of one of the child's rows, and makes the row wrap again if it did.
pub fn restore(tty: &mut Tty, index: u16, row: &Row, cols: Range<u16>) {
    let (screen, next) = (tty.screen(), index + 1);
    let width = screen.size().cols;
    let wraps = row.wrap != Wrap::No
        && cols.end == width
        && index != screen.layout().place(screen.margins().bottom).0
        && next < screen.child_rows().end
        && !screen.is_foreign(TerminalRow(next));
    let below = wraps.then(|| tty.row(next));
    let mut brush = brush_at(tty, index);
    brush.draw_cells(row, cols, width);
    if let Some(below) = below {
        brush.wrap_again(index, row, &below, width);
    }
}

/// Puts rows on blank rows of the terminal and into the virtual screen. It starts from the
/// bottom, because making a row wrap again writes to the row below it.
pub fn draw(tty: &mut Tty, rows: impl DoubleEndedIterator<Item = (u16, Row)>) {
    for (index, row) in rows.rev() {
        tty.screen_mut().write_row(TerminalRow(index), &Row { foreign: false, ..row });
        let row = tty.row(index);
        if !row.cells.is_empty() {
            restore(tty, index, &row, 0..tty.screen().size().cols);
        }
    }
}

/// Removes the scroll region, and makes sure that `below` rows follow the cursor's.
pub fn make_room(tty: &mut Tty, below: u16) {
    tty.remove_region();
    tty.scroll_for_room(below);
}

/// Has `draw` put the lines on a screen that has none, so that they overwrite no text even if the
/// terminal has another height by the time that it reads this.
pub fn in_unsure_size(tty: &mut Tty, draw: impl FnOnce(&mut Tty)) {
    let screen = tty.screen();
    if screen.is_alternate() || screen.cursor().pending_wrap {
        return draw(tty);
    }
    tty.begin_frame();
    // While the child is raised, the rows of the top lines are at the bottom too.
    make_room(tty, tty.layout().bottom());
    tty.set_region();
    tty.doubt_size(true);
    draw(tty);
    tty.doubt_size(false);
}
