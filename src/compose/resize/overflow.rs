//! Brings the cursor and its own row together again after a resize on kitty.
//!
//! Where other terminals drop the rows below the cursor, kitty keeps every row down to the last
//! that holds anything, a bottom line too. It scrolls the excess into history and leaves the cursor
//! behind, on a later row than its own. `CSI n + T` takes that back: "Unscrolling the screen" in
//! kitty's protocol extensions.

use super::keeping::{Kept, holds_row};
use crate::compose::reflow::Rewrap;
use crate::compose::snapshot::{Hider, LateOutput, Snapshot};
use crate::compose::tty::Tty;
use crate::curses::{Point, Size};
use crate::output::Sink;
use crate::terminals::Quirks;

/// How ripbar's own unscroll starts. An outer ripbar knows it by the leading zero and drops it,
/// because it has already undone the same overflow.
pub const OWN_UNSCROLL: &[u8] = b"\x1b[0";

/// With nothing on or below the cursor's row, kitty puts the cursor right under the last text, but
/// leaves a saved one on its screen row. Makes `old` and the terminal agree on the cursor in both
/// cases, and returns its place.
pub fn close_up(tty: &mut Tty, old: &mut Snapshot, sizes: &[Size], at: Point, size: Size) -> Point {
    let shown = old.as_shown(tty.screen().quirks());
    let used = shown.iter().rposition(|row| !row.is_blank()).map_or(0, |last| last as u16 + 1);
    // A signal can also come for a change of less than a cell.
    let is_unchanged = size == Size::new(shown.len() as u16, old.cols) && at.row == old.cursor.row;
    if is_unchanged && old.hidden_by.is_none() {
        return at;
    }
    if old.resting != old.cursor || used > old.cursor.row || used == 0 {
        return at;
    }
    let follow = |quirks: &Quirks| {
        let mut kept = Kept::new(&shown, old.cols, old.cursor);
        let sizes = old.hidden_sizes.iter().chain(sizes).chain([&size]);
        sizes.for_each(|&size| kept.resize_hidden(size, quirks));
        kept
    };
    let quirks = *tty.screen().quirks();
    let mut unheld = quirks;
    unheld.resize.holds_cursor_row = false;
    let kept = follow(&unheld);
    // A release without `holds_cursor_row` shows by a cursor right under the text.
    let is_closed_up =
        usize::from(at.row) == kept.rows.len() && at.row < follow(&quirks).cursor.row;
    if holds_row(&quirks, old.cursor) && !is_closed_up {
        return at;
    }
    let is_left_behind = old.hidden_by.is_some() && at.row == kept.cursor.row;
    old.cursor.row = used;
    old.resting.row = used;
    if !is_left_behind {
        return at;
    }
    // A foreign row is taken to be full, since a cursor that is too low overwrites nothing.
    let foreign = shown.iter().filter(|row| row.foreign).count();
    let rows = kept.rows.len() + foreign * usize::from(old.cols.div_ceil(size.cols) - 1);
    let last = rows.min(size.rows.into()) as u16 - 1;
    if old.hidden_by == Some(Hider::Child) && foreign == 0 && at.row == last {
        // The cursor is on the last row of text, as it would be on a bare terminal.
        old.cursor.row = used - 1;
        old.resting.row = used - 1;
        return at;
    }
    tty.child().goto(Point::new(last, at.col)).put(b"\x1bD");
    Point::new((last + 1).min(size.rows - 1), at.col)
}

/// Unscrolls the cursor's own row back to it. Returns the cursor's place, or `None` if the row may
/// still be elsewhere. Unscrolling without cause would push text off the screen, so in doubt it is
/// not done.
pub fn undo(tty: &mut Tty, old: &mut Snapshot, mut at: Point, size: Size) -> Option<Point> {
    let shown = old.as_shown(tty.screen().quirks());
    let new = Rewrap::Fully.apply(&shown, old.cols, size.cols, old.resting);
    let (above, from_cursor) = shown.split_at(old.resting.row.into());
    let below = &new.rows[usize::from(new.point.row) + 1..];
    // A full row splits into this many.
    let parts = usize::from(old.cols.div_ceil(size.cols));
    let kept = below.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);

    // A cursor on an empty row that kitty does not hold, with text below it, keeps its screen row
    // whatever becomes of the lines above. Placing it too low overwrites nothing.
    let (quirks, foreign) = (tty.screen().quirks(), above.iter().filter(|row| row.foreign).count());
    let is_left = from_cursor[0].cells.is_empty()
        && at.row == old.resting.row.min(size.rows - 1)
        && !holds_row(quirks, old.resting);
    let is_sure = foreign == 0 && !old.is_joined_to_history(quirks) && old.late == LateOutput::None;
    // kitty before 0.39 moves the cursor a second time, if its new row has the number of an old row
    // with text.
    let has_jumped = quirks.resize.spares_history && is_sure && at.row > new.point.row;
    if kept > 0 && (is_left || has_jumped) {
        at.col = if is_left { at.col } else { new.point.col };
        let lowest = usize::from(new.point.row) + foreign * (parts - 1);
        let lowest = lowest.min(usize::from(size.rows) - 1) as u16;
        at.row = if is_sure { lowest } else { at.row.max(lowest) };
        if old.resting == old.cursor {
            tty.child().goto(at);
        }
    }

    let excess = (usize::from(at.row) + 1 + kept).saturating_sub(size.rows.into());
    let foreign_below = from_cursor[1..].iter().any(|row| row.foreign);
    if excess > 0
        && old.late != LateOutput::None
        && at.row == new.point.row
        && stays_in_view(old, size)
    {
        old.late = LateOutput::Smeared;
    }
    let in_doubt = old.late == LateOutput::Possible || foreign_below || old.row_in_doubt;
    let may_unscroll = !in_doubt && tty.screen().quirks().scroll.can_unscroll;
    let mut brush = tty.brush();
    if excess > 0 && may_unscroll {
        brush.put(OWN_UNSCROLL).put(format!("{excess}+T").as_bytes());
    }
    (excess == 0 || may_unscroll).then_some(at)
}

/// Whether the child's text is all known, and ends above the last row at both sizes. Output that
/// was in flight has then scrolled nothing, whenever the terminal read it.
fn stays_in_view(old: &Snapshot, size: Size) -> bool {
    let last = old.rows.iter().rposition(|row| !row.is_blank()).unwrap_or(0);
    let used = &old.rows[..=last.max(old.cursor.row.into())];
    let height = Rewrap::Fully.rows(used, old.cols, size.cols).len().max(used.len());
    height + usize::from(old.child.start) < usize::from(old.child.end.min(size.rows))
        && !old.continues_history
        && !used.iter().any(|row| row.foreign)
}
