//! Takes the cursor back to its own row after a resize on WezTerm.
//!
//! A change of width *lifts* a cursor in the first column to the row above (`rewrap_lines` in
//! WezTerm's `screen.rs`). Narrowing puts it at that row's start, from where the next change lifts
//! it again, and widening past its end.

use crate::compose::reflow::Rewrap;
use crate::compose::snapshot::Snapshot;
use crate::compose::tty::Tty;
use crate::curses::{Point, Size};
use crate::output::Sink;

/// Moves the cursor back down and returns its place, if the terminal has gone through `sizes` to
/// `size` and reports `at`. In doubt it goes too low, which overwrites nothing.
pub fn undo(tty: &mut Tty, old: &Snapshot, sizes: &[Size], at: Point, size: Size) -> Point {
    let later = old.hidden_sizes.iter().chain(sizes).chain([&size]).map(|size| size.cols);
    let mut widths = Vec::from_iter([old.cols].into_iter().chain(later));
    widths.dedup();
    let narrowings = widths.windows(2).take_while(|pair| pair[1] < pair[0]).count();
    let has_widened = narrowings + 1 < widths.len();
    let lifts = match (old.resting, at.col) {
        (Point { col: 1.., .. }, _) => 0,
        (_, 1..) => narrowings + 1,
        // A version that does not lift gives itself away by the column.
        (Point { row: 1.., .. }, 0) if !has_widened => narrowings,
        _ => 0,
    };
    let down =
        lifts.min(if at.row == 0 { lowest_row(tty, old, size) } else { size.rows.into() }) as u16;
    let own = Point::new((at.row + down).min(size.rows - 1), if lifts > 0 { 0 } else { at.col });
    if widths.len() > 1 && old.resting == old.cursor {
        // The column goes first, since IND does nothing beyond the last one. IND and not CUD, since
        // the cursor's own row is blank, and the terminal may have dropped it from the bottom.
        tty.child().goto_col(own.col).put(&b"\x1bD".repeat(down.into()));
    }
    if widths.len() > 1 { own } else { at }
}

/// The lowest that the cursor's own row can be, given that the terminal keeps all text below it. A
/// cursor that would be lifted into history stops on the first row, so it has less far to go back.
fn lowest_row(tty: &Tty, old: &Snapshot, size: Size) -> usize {
    let shown = old.as_shown(tty.screen().quirks());
    let new = Rewrap::Fully.apply(&shown, old.cols, size.cols, old.resting);
    let end = new.rows.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);
    // With no text on or below it, the row may have been dropped, and is then one past the last.
    usize::from(size.rows).saturating_sub(end.saturating_sub(new.point.row.into()))
}
