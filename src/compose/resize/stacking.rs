//! Interprets a resize on libvterm, which *stacks* whole lines on its screen from the bottom up.
//!
//! This follows `resize_buffer` in `screen.c` of libvterm 0.3.3. Neovim turns its reflow on and Vim
//! does not, and both answer queries alike. But they leave the cursor on different rows once a line
//! splits, which a bottom line does whenever the terminal narrows.

use std::ops::RangeInclusive;

use crate::compose::reflow::{Rewrap, Rewrapped};
use crate::compose::snapshot::{LateOutput, Snapshot};
use crate::compose::tty::Tty;
use crate::curses::{Point, Size};
use crate::output::{Row, Sink, Wrap};
use crate::terminals::{Quirks, Reflow};

/// The screen's rows at the new width. The cursor is clamped to its text, so it adds no row.
fn rewrap(how: Rewrap, old: &Snapshot, shown: &[Row], cols: u16) -> Rewrapped {
    let last = shown[usize::from(old.resting.row)].cells.len().saturating_sub(1) as u16;
    how.apply(shown, old.cols, cols, Point::new(old.resting.row, old.resting.col.min(last)))
}

/// Moves the cursor back to its own row and returns its place, if the terminal reports `at`.
///
/// If the line above the cursor's row fills its last row, as a top line does, a resize leaves the
/// cursor after that line. In doubt it goes too low, which overwrites nothing.
pub fn undo_lift(tty: &mut Tty, old: &Snapshot, at: Point, size: Size) -> Point {
    let (shown, Point { row, col }) = (old.as_shown(tty.screen().quirks()), old.resting);
    let above = row.checked_sub(1).map(|above| &shown[usize::from(above)]);
    let Some(above) = above.filter(|above| above.wrap == Wrap::No) else { return at };
    let line = shown[..usize::from(row) - 1].iter().rev().take_while(|row| row.wrap != Wrap::No);
    let cells = (line.count() + 1) * usize::from(old.cols);
    let end = ((cells - 1) % usize::from(size.cols)) as u16 + 1;
    let lifted = col.saturating_add(end).min(size.cols - 1);
    let own = rewrap(Rewrap::Fully, old, &shown, size.cols);
    let beyond = (col + 1).saturating_sub(shown[usize::from(row)].cells.len().max(1) as u16);
    let own_col = (own.point.col + beyond).min(size.cols - 1);
    // Where the terminal cuts its lines, only one that is not cut lifts the cursor.
    let is_cut = tty.screen().quirks().resize.reflow == Reflow::Truncates && size.cols < old.cols;
    let stays = at.col != lifted && [own_col, col.min(size.cols - 1)].contains(&at.col);
    if above.cells.len() < usize::from(old.cols) || is_cut || stays {
        return at;
    }
    let down = (own.point.row - own.start_of_line() + 1).min(size.rows - 1 - at.row);
    if old.resting == old.cursor {
        tty.child().goto_col(own_col).times(down, b'B');
    }
    Point::new(at.row + down, own_col)
}

/// The screen rows on which the cursor can end up, depending on how many come back from history.
fn cursor_rows(new: &Rewrapped, height: u16, mut has_history: bool) -> RangeInclusive<i32> {
    let (height, mut end) = (i32::from(height), new.rows.len() as i32);
    let (mut free, mut first_spare, mut cursor) = (height, height, None);
    let lines = Vec::from_iter(new.rows.split_inclusive(|row| row.wrap == Wrap::No));
    for line in lines.into_iter().rev() {
        let len = line.len() as i32;
        first_spare -= i32::from(first_spare == free && line[0].cells.is_empty());
        // Blank rows at the bottom make way, unless that would take the cursor off the screen.
        if len > free && cursor.is_none_or(|cursor| cursor + len - free < height) {
            let down = (len - free).min(height - first_spare);
            (free, first_spare, cursor) =
                (free + down, first_spare + down, cursor.map(|at| at + down));
        }
        if len > free {
            has_history = true;
            break;
        }
        (free, end) = (free - len, end - len);
        let offset = i32::from(new.point.row) - end;
        cursor = cursor.or((offset >= 0).then_some(free + offset));
    }
    cursor.map_or(0..=0, |cursor| cursor - free..=if has_history { cursor } else { cursor - free })
}

/// Whether the terminal rewraps, judging by the cursor `at` after one resize from `old` to `size`.
/// `None` if the cursor fits both answers or neither, or the rows are not all known.
pub fn learn(old: &Snapshot, quirks: &Quirks, at: Point, size: Size) -> Option<Reflow> {
    let shown = old.as_shown(quirks);
    if old.late != LateOutput::None || shown.iter().any(|row| row.foreign) {
        return None;
    }
    let rows =
        |how| cursor_rows(&rewrap(how, old, &shown, size.cols), size.rows, !old.lacks_history);
    match [Rewrap::Fully, Rewrap::Not].map(|how| rows(how).contains(&i32::from(at.row))) {
        [true, false] => Some(Reflow::Rewraps),
        [false, true] => Some(Reflow::Truncates),
        _ => None,
    }
}
