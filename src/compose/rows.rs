//! Erasing, drawing and moving whole rows of the terminal.

use std::ops::Range;

use super::tty::{Brush, FAR, Tty, is_unsure};
use crate::curses::{Cell, TerminalRow};
use crate::output::{Fact, Pen, Row, ScreenCell, Sink, Wrap};
use crate::terminals::TrailingBlanks;

/// EL 0, which erases a row if sent from its start. EL 2 would leave a row that VTE takes for full,
/// and splits when the window narrows.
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
        tty.begin_update();
        tty.brush().select(&Pen::default());
        brush_at(tty, row).put(ERASE_ROW);
    }
}

/// Puts back the child's cells in a row that has `over` on it.
pub fn uncover(tty: &mut Tty, index: u16, over: &[Option<Cell>]) {
    let Some(first) = over.iter().position(Option::is_some) else { return };
    let last = over.iter().rposition(Option::is_some).unwrap_or(first);
    let (row, width) = (tty.row(index), tty.screen().size().cols);
    let left = row.cells.get(first).is_some_and(|cell| cell.right_half);
    let is_unsure =
        over.iter().flatten().any(is_unsure) || row.cells.iter().any(ScreenCell::is_irregular);
    let cols = if is_unsure {
        0..width
    } else if last >= row.cells.len() {
        // Erases to the end: some terminals rewrap erased cells unless the row ends with them.
        first.min(row.cells.len()) as u16 - u16::from(left)..width
    } else {
        let right = row.cells.get(last).is_some_and(|cell| cell.wide);
        first as u16 - u16::from(left)..last as u16 + 1 + u16::from(right)
    };
    // tmux counts erased cells in a rewrap unless the whole row was erased.
    let counts_erased = tty.screen().quirks().resize.trailing_blanks == TrailingBlanks::EverPrinted;
    if counts_erased && last >= row.cells.len() && !row.foreign {
        redraw(tty, index, &row, cols);
    } else {
        restore(tty, index, &row, cols);
    }
}

/// Erases one of the child's rows and draws it again. Erasing can clear the soft wrap of the row
/// above, so if that wrap could not be made again, only `cols` are drawn.
fn redraw(tty: &mut Tty, index: u16, row: &Row, cols: Range<u16>) {
    let width = tty.screen().size().cols;
    let above = (index > tty.layout().top()).then(|| tty.row(index - 1));
    let is_lost = |above: &Row| above.foreign && above.may_wrap();
    if above.as_ref().map_or(tty.screen().offscreen.continues_history(), is_lost) {
        return restore(tty, index, row, cols);
    }
    erase(tty, index..index + 1);
    restore(tty, index, row, 0..width);
    if let Some(above) = above {
        tty.brush().wrap_again(index - 1, &above, row, width);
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

/// Draws `rows` on blank rows of the terminal, and writes them into the model. It starts from the
/// bottom, because making a row wrap again writes to the row below it.
pub fn draw(tty: &mut Tty, rows: impl DoubleEndedIterator<Item = (u16, Row)>) {
    for (index, row) in rows.rev() {
        tty.note(Fact::RowDrawn(index, &Row { foreign: false, ..row }));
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

/// Makes room for ripbar's lines relative to the cursor, on a screen that has none. They then
/// overwrite no text if the height changes before they are read. Returns whether it did.
pub fn make_room_in_unsure_size(tty: &mut Tty) -> bool {
    let can = !tty.screen().is_alternate() && !tty.screen().cursor().pending_wrap;
    if can {
        tty.begin_update();
        // While the child is raised, the rows of the top lines are at the bottom too.
        make_room(tty, tty.layout().bottom());
        tty.set_region();
    }
    can
}
