//! Makes a resize on WezTerm come out as it does elsewhere.
//!
//! A change of width *lifts* a cursor in the first column to the row above: to its start if the
//! terminal narrows, from where the next change lifts it again, and past its end if that widens.

use super::reflow::Rewrap;
use super::snapshot::Snapshot;
use crate::compose::tty::Tty;
use crate::curses::{Point, Size};
use crate::output::Sink;

/// Takes the cursor back to its own row, if the terminal has gone through `sizes` to `size` and says
/// `at`. Too low a place loses nothing.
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
        // It can also be left beyond the last column, where an index does nothing. Its own row is
        // blank, and the terminal may have dropped that from the bottom.
        tty.child().goto_col(own.col).put(&b"\x1bD".repeat(down.into()));
    }
    if widths.len() > 1 { own } else { at }
}

/// How low the cursor's own row can be, since the terminal keeps all text below that. A cursor that
/// was lifted into history stops on the first row, and so is nearer to its own than it was lifted.
fn lowest_row(tty: &Tty, old: &Snapshot, size: Size) -> usize {
    let shown = old.as_shown(tty.screen().quirks());
    let new = Rewrap::Fully.apply(&shown, old.cols, size.cols, old.resting);
    let end = new.rows.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);
    // With no text from it on, the row may have been dropped, and is then one past the last.
    usize::from(size.rows).saturating_sub(end.saturating_sub(new.point.row.into()))
}
