//! Erasing, inserting, deleting and scrolling.

use std::ops::Range;

use super::cursor::Margins;
use super::screen::Screen;
use crate::curses::{ChildRow, TerminalRow};
use crate::output::op::{ColumnShift, Side};
use crate::output::{Op, Part, Wrap};
use crate::terminals::{ErasedWrap, LineEditColumn};

/// Applies `op` if it edits cells.
pub fn apply(screen: &mut Screen, op: Op) {
    let (row, col, cols) = (screen.cursor().row, screen.cursor().col, screen.size().cols);
    let (margins, rows) = (screen.margins(), screen.child_rows());
    let in_region =
        (margins.top..=margins.bottom).contains(&row) && screen.carriage.is_between_sides();
    match op {
        Op::EraseLine(part) => erase_line(screen, part),
        Op::EraseDisplay(part) => {
            if clears_everything(screen, op) {
                screen.forget_rows(rows.start);
            }
            if screen.quirks().wrap.erased.is_kept_to_end() && part != Part::All {
                screen.carriage.set_pending_wrap(false);
            }
            if part == Part::ToEnd && screen.quirks().edit.erase_below_takes_last_cell {
                erase(screen, col..cols);
            } else {
                erase_line(screen, part);
            }
            erase_other_rows(screen, part);
            screen.carriage.doubt_pending_wrap();
            if part != Part::FromStart {
                screen.offscreen.note_used(u16::MAX);
            }
        }
        // The model does not record which cells DECSCA protects, and some terminals ignore DECSEL
        // and DECSED, so the rows become foreign.
        Op::SelectiveEraseLine(part) => {
            erase_line(screen, part);
            screen.mark_cursor_row_foreign();
            screen.carriage.doubt_cursor_cell();
        }
        Op::SelectiveEraseDisplay(part) => {
            erase_line(screen, part);
            erase_other_rows(screen, part);
            screen.grid.mark_foreign(rows);
            screen.carriage.doubt_cursor_cell();
        }
        Op::EraseHistory if screen.quirks().scroll.erase_history_clears_screen => {
            screen.forget_rows(rows.start);
            screen.erase_rows(rows);
        }
        Op::EraseHistory if !screen.is_alternate() => {
            screen.forget_rows(rows.start);
            screen.offscreen.forget_history_depth();
        }
        Op::EraseChars(count) => erase_chars(screen, count),
        Op::InsertChars(_) | Op::DeleteChars(_) if screen.carriage.is_past_edge() => {}
        Op::InsertChars(_) | Op::DeleteChars(_)
            if !in_region && screen.quirks().edit.chars_need_margins => {}
        Op::InsertChars(count) | Op::DeleteChars(count) if screen.carriage.is_between_sides() => {
            let (pen, end) = (screen.eraser_id(), screen.carriage.text_end());
            let fitting = count.min(end - col);
            if op == Op::InsertChars(count) {
                // Where ICH blanks only the cells that moved, the rest of the gap keeps its text.
                let kept = end - fitting..col + fitting;
                let keeps = screen.quirks().edit.long_inserts_keep_text && col + 1 < end;
                let old = (keeps && kept.start < kept.end).then(|| screen.row(screen.cursor_row()));
                screen.cursor_line().shift(end - fitting, col, fitting, pen);
                if let Some(old) = old {
                    screen.write_cells(screen.cursor_row(), &old, kept);
                }
            } else if count > fitting && screen.quirks().edit.delete_chars_overshoots {
                erase(screen, end.saturating_sub(count)..end);
            } else {
                screen.cursor_line().shift(col, end - fitting, fitting, pen);
            }
            screen.carriage.edit_pending_wrap();
        }
        Op::InsertLines(count) | Op::DeleteLines(count) if in_region => {
            if op == Op::InsertLines(count) {
                screen.scroll_down(row, count);
            } else {
                screen.scroll_up(row, count, false);
            }
            match screen.quirks().edit.line_column {
                LineEditColumn::Kept => {}
                LineEditColumn::First => screen.carriage_return(),
                LineEditColumn::Unknown => {
                    screen.carriage_return();
                    screen.carriage.doubt_column(col);
                }
            }
        }
        Op::InsertLines(_) | Op::DeleteLines(_) if screen.edits_outside_margins() => {
            let bottom = screen.layout().last_child_row();
            screen.carriage.set_margins(Margins { top: row, bottom, ..margins });
            apply(screen, op);
            screen.carriage.set_margins(margins);
        }
        Op::ScrollUp(count) => {
            let is_kept = screen.feeds_history() && !screen.quirks().scroll.up_spares_history;
            screen.scroll_up(margins.top, count, is_kept);
        }
        Op::ScrollDown(count) => screen.scroll_down(margins.top, count),
        Op::ShiftColumns(_) if can_follow_shift(screen) && !in_region => {}
        Op::ShiftColumns(shift) if can_follow_shift(screen) => shift_columns(screen, shift),
        Op::Rectangle { changes_cells: true, .. } | Op::ShiftColumns(_) | Op::EraseToHistory => {
            screen.grid.mark_foreign(rows);
            screen.carriage.doubt_cursor_cell();
        }
        Op::Unscroll => {
            screen.grid.mark_foreign(0..rows.end);
            screen.carriage.doubt_cursor_cell();
        }
        Op::SingleShift => screen.mark_cursor_row_foreign(),
        Op::Unsure => screen.lose_track_upward(),
        Op::LineSize => {
            screen.cursor_line().foreign = true;
            screen.carriage.doubt_column(cols / 2);
        }
        _ => {}
    }
}

fn can_follow_shift(screen: &Screen) -> bool {
    screen.quirks().support.has_column_index == Some(true) && !screen.cursor().is_in_doubt()
}

/// SL, SR, DECIC and DECDC, following `xtermColScroll` in xterm's `util.c`.
#[cold]
fn shift_columns(screen: &mut Screen, ColumnShift { toward, count, from_cursor }: ColumnShift) {
    let (margins, layout, pen) = (screen.margins(), screen.layout(), screen.eraser_id());
    let start = if from_cursor { screen.cursor().col } else { margins.left };
    let count = count.min(margins.right + 1 - start);
    let end = margins.right + 1 - count;
    let (from, to) = if toward == Side::Left { (start, end) } else { (end, start) };
    for row in margins.top.0..=margins.bottom.0 {
        let line = screen.grid.line(layout.place(ChildRow(row)));
        let wrap = line.wrap;
        line.shift(from, to, count, pen);
        if toward == Side::Right {
            line.wrap = wrap;
        }
    }
}

#[inline(always)]
fn erase(screen: &mut Screen, cols: Range<u16>) {
    let (row, pen) = (screen.cursor_row(), screen.eraser_id());
    if cols.start == 0 {
        screen.note_replaced(row.0);
        if screen.quirks().wrap.ended_by_erased_row && cols.end == screen.size().cols && row.0 > 0 {
            screen.grid.line(TerminalRow(row.0 - 1)).wrap = Wrap::No;
        }
    }
    screen.grid.erase(row, cols, pen);
}

pub fn erase_chars(screen: &mut Screen, count: u16) {
    if !screen.carriage.is_past_edge() {
        let col = screen.cursor().col;
        erase(screen, col..col.saturating_add(count).min(screen.size().cols));
        screen.carriage.edit_pending_wrap();
    }
}

pub fn erase_line(screen: &mut Screen, part: Part) {
    screen.note_used_row();
    let (col, cols) = (screen.cursor().col, screen.size().cols);
    let erased_wrap = screen.quirks().wrap.erased;
    if erased_wrap == ErasedWrap::Ended
        || erased_wrap == ErasedWrap::KeptToEnd && part == Part::FromStart
        || erased_wrap == ErasedWrap::KeptOnlyToEnd && part != Part::ToEnd
    {
        screen.carriage.set_pending_wrap(false);
    }
    match part {
        Part::ToEnd if screen.cursor().pending_wrap && erased_wrap.is_kept_to_end() => {
            return;
        }
        // At a pending wrap xterm erases the last character, and most others keep it.
        Part::ToEnd
            if screen.cursor().pending_wrap && erased_wrap != ErasedWrap::KeptOverLastCell => {}
        Part::ToEnd => erase(screen, col..cols),
        Part::FromStart => {
            erase(screen, 0..col + 1);
            screen.cursor_line().foreign |= screen.cursor().col_doubt > 0;
        }
        Part::All => erase(screen, 0..cols),
    }
    screen.carriage.doubt_pending_wrap();
}

fn erase_other_rows(screen: &mut Screen, part: Part) {
    let (rows, row) = (screen.child_rows(), screen.cursor_row().0);
    screen.erase_rows(match part {
        Part::ToEnd => row + 1..rows.end,
        Part::FromStart => rows.start..row,
        Part::All => rows,
    });
}

/// Whether `op` is an erase that some terminals answer by moving the screen into history.
#[inline]
pub fn clears_everything(screen: &Screen, op: Op) -> bool {
    let cursor = screen.cursor();
    let at_home = || (cursor.row, cursor.col) == (ChildRow(0), 0) && !cursor.row_in_doubt;
    let clears = match op {
        Op::EraseDisplay(Part::ToEnd) => {
            at_home() && !screen.quirks().scroll.erase_below_never_clears
        }
        _ => matches!(op, Op::EraseDisplay(Part::All)),
    };
    clears && !screen.is_alternate()
}
