//! Making way for the top lines, and taking that back.
//!
//! Most terminals keep only the rows that scroll off their own first row. So before anything
//! scrolls, the top lines are deleted, which *raises* the child's rows to the top of the terminal.
//! Before a paint they are *lowered* again. A top line never covers anything.
//!
//! Rows are moved and not drawn again, so this works for whatever they show. Only the first is
//! drawn anew, where moving it would break its line or leave a blank row in history.

use std::ops::Range;

use super::tty::Tty;
use crate::curses::TerminalRow;
use crate::output::{Fact, Row, Sink};
use crate::terminals::DeletedFirstRow;

/// What moves the rows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Means {
    /// IL and DL.
    LineEdits,
    /// Scrolling a region below the first row, which takes kitty's images along.
    Scrolling,
}

fn has_images(tty: &Tty) -> bool {
    // A multiplexer shows no images, and would put the rows that leave the region into history.
    tty.margin.has_images() && !tty.screen().quirks().scroll.any_region_feeds_history
}

/// The child's first row, if it can be drawn exactly.
fn first_row(tty: &mut Tty) -> Option<Row> {
    Some(tty.row(tty.layout().top())).filter(|row| !row.foreign)
}

#[derive(Default)]
pub struct Shifter {
    /// Raising the child's rows has put a blank one into history.
    blank_in_history: bool,
    /// The terminal may have another size than the layout, so moves must be relative.
    size_in_doubt: bool,
}

impl Shifter {
    pub fn doubt_size(&mut self, in_doubt: bool) {
        self.size_in_doubt = in_doubt;
    }

    /// Deletes the top lines. The child's cells must be uncovered.
    pub fn raise(&mut self, tty: &mut Tty) {
        let (top, end) = (tty.layout().top(), tty.screen().child_rows().end);
        if top == 0 || tty.screen().is_alternate() {
            return;
        }
        tty.begin_update();
        let quirks = *tty.screen().quirks();
        let scrolls = has_images(tty) || quirks.wrap.ended_by_line_edits;
        let means = if scrolls { Means::Scrolling } else { Means::LineEdits };
        let may_be_kept = quirks.scroll.deleted_first_row != DeletedFirstRow::Dropped;
        let is_delicate = tty.screen().offscreen.continues_history() || may_be_kept;
        let first = is_delicate.then(|| first_row(tty)).flatten();
        tty.plain_brush().region(0..end);
        if first.is_some() || may_be_kept {
            erase_first_row(tty);
        }
        let width = tty.screen().size().cols;
        let mut brush = tty.brush();
        if let Some(row) = first.as_ref().filter(|row| !row.cells.is_empty()) {
            brush.draw_cells(row, 0..width, width);
        }
        let mut brush = tty.plain_brush();
        match (&first, means) {
            (Some(_), Means::LineEdits) => _ = brush.goto_row(1).times(top, b'M'),
            (None, Means::LineEdits) if top == 1 => _ = brush.goto_row(0).times(1, b'M'),
            (None, Means::LineEdits) => {
                brush.goto_row(1).times(top - 1, b'M').goto_row(0).times(1, b'M');
            }
            (_, Means::Scrolling) => {
                if first.is_none() {
                    brush.region(0..top + 1).goto_row(0).times(top, b'M');
                }
                brush.region(1..end).goto_row(end - 1).line_feeds(top).region(0..end);
            }
        }
        tty.note(Fact::Raised);
        self.blank_in_history |= first.is_none() && may_be_kept;
        if first.is_some() || means == Means::Scrolling {
            wrap_line_again(tty, tty.layout().top());
        }
        tty.follow_shift(top, self.size_in_doubt);
    }

    /// Puts blank rows where the top lines go.
    pub fn lower(&mut self, tty: &mut Tty) {
        let top = tty.screen().ripped_layout().top();
        if tty.layout().top() == top {
            return;
        }
        tty.begin_update();
        if std::mem::take(&mut self.blank_in_history) {
            skip_earlier_output(tty);
        }
        let end = tty.screen().child_rows().end + top;
        let means = if has_images(tty) { Means::Scrolling } else { Means::LineEdits };
        let first = tty.screen().offscreen.continues_history().then(|| first_row(tty)).flatten();
        let quirks = *tty.screen().quirks();

        let mut brush = tty.plain_brush();
        match means {
            // The bottom lines are not drawn yet, so their rows may move too.
            Means::LineEdits if self.size_in_doubt => {
                brush.put(b"\x1b[r").goto_row(first.is_some().into()).times(top, b'L');
            }
            Means::LineEdits if quirks.wrap.ended_by_insert_line => {
                let start = first.is_some().into();
                brush.region(start..end).goto_row(start).put(&b"\x1bM".repeat(top.into()));
                brush.region(0..end);
            }
            Means::LineEdits => {
                brush.region(0..end).goto_row(first.is_some().into()).times(top, b'L');
            }
            Means::Scrolling => {
                brush.region(1..end).goto_row(1).put(&b"\x1bM".repeat(top.into()));
                if first.is_none() {
                    brush.region(0..top + 1).goto_row(0).times(top, b'L');
                }
                brush.region(0..end);
            }
        }
        tty.note(Fact::Lowered);
        if let Some(row) = &first {
            erase_first_row(tty);
            let width = tty.screen().size().cols;
            tty.brush().goto_row(top).draw_cells(row, 0..width, width);
        }
        if quirks.wrap.ended_by_line_edits || quirks.wrap.ended_by_insert_line {
            wrap_again(tty, top..end);
        } else if first.is_some() || means == Means::Scrolling {
            wrap_line_again(tty, tty.layout().top());
        }
        tty.follow_shift(0, self.size_in_doubt);
    }
}

/// Scrolls the foreign rows at the top into history, and the child's own up in their place.
///
/// Where a deleted first row may go into history, each raise under a foreign row adds a blank row
/// there. Scrolling them all out at once costs only the first. It is done only if the child has not
/// named or asked for a row, and so cannot tell.
fn skip_earlier_output(tty: &mut Tty) {
    let (screen, cursor) = (tty.screen(), tty.screen().cursor());
    if screen.offscreen.is_addressed() || cursor.row_in_doubt || cursor.pending_wrap {
        return;
    }
    let count = (0..cursor.row.0).take_while(|&row| screen.is_foreign(TerminalRow(row))).count();
    let last = screen.child_rows().end - 1;
    if count > 0 {
        tty.plain_brush().goto_row(last).line_feeds(count as u16);
        tty.note(Fact::Skipped(count as u16));
    }
}

/// Erases the rows of the top lines.
pub fn erase_top(tty: &mut Tty) {
    if tty.layout().top() > 0 {
        tty.begin_update();
        erase_first_row(tty);
        super::rows::erase(tty, 1..tty.layout().top());
    }
}

/// Erases the terminal's first row, and leaves the cursor at its start.
fn erase_first_row(tty: &mut Tty) {
    // Erasing the whole row at once would detach it from a line that starts in history. Erasing it
    // in parts leaves a row that tmux takes for full, and splits when the window narrows.
    let continues = tty.screen().offscreen.continues_history();
    tty.plain_brush().put(if continues { b"\x1b[1;2H\x1b[K\r\x1b[X" } else { b"\x1b[H\x1b[K" });
}

/// Restores the soft wraps of the line that runs on from row `first`. Restoring one can clear the
/// next row's, so all are done.
pub fn wrap_line_again(tty: &mut Tty, first: u16) {
    let rows = first..tty.screen().child_rows().end;
    let last = rows.clone().find(|&row| !tty.screen().wraps(TerminalRow(row)));
    wrap_again(tty, rows.start..last.map_or(rows.end, |last| last + 1));
}

/// Restores the soft wraps that the model has between `rows`, except those of foreign rows.
fn wrap_again(tty: &mut Tty, rows: Range<u16>) {
    let width = tty.screen().size().cols;
    for index in rows.start..rows.end - 1 {
        let (screen, row, below) = (tty.screen(), TerminalRow(index), TerminalRow(index + 1));
        if screen.wraps(row) && !screen.is_foreign(row) && !screen.is_foreign(below) {
            // In a flood of long lines, reading whole rows would cost more than all else.
            let wrap = screen.row_end(row);
            let (last, first) = (tty.character(index, width - 1), tty.character(index + 1, 0).1);
            tty.brush().print_across(index, wrap, last, first, width);
        }
    }
}
