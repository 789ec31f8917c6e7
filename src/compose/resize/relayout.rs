//! Moving to a new layout, after a resize or a change in the number of lines.
//!
//! First the screen is made to look as if ripbar had never drawn on it, then room is made as at
//! the start. The child's rows are left raised, and the next paint lowers them.

use super::cleaner::{Cleaned, Cleaner, align};
use super::keeping::Kept;
use super::{drift, lift, overflow, stacking};
use crate::compose::cover::Cover;
use crate::compose::reflow::Rewrap;
use crate::compose::rows;
use crate::compose::snapshot::Snapshot;
use crate::compose::tty::{FAR, Tty};
use crate::curses::{Point, Size};
use crate::output::{Fact, Row, Sink, Wrap};
use crate::terminals::{Reflow, RowsBelow};

/// What is known about the terminal's side of a relayout.
pub struct Evidence {
    /// Where the terminal says that its cursor is.
    pub cursor: Option<Point>,
    /// The sizes that the terminal is known to have gone through. Empty if it was not resized.
    pub sizes: Vec<Size>,
    /// The terminal may have read some of the child's output only after the resize.
    pub in_flight: bool,
    /// The child was at a marked prompt, which it will draw again.
    pub at_prompt: bool,
}

pub fn relayout(tty: &mut Tty, cover: &mut Cover, evidence: Evidence) {
    tty.catch_up();
    tty.begin_update();
    tty.leave_backdrop();

    if !evidence.sizes.is_empty() {
        // Rows that a resize has brought back from history are to stay in view.
        tty.note(Fact::Addressed);
    }
    let is_still =
        evidence.sizes.is_empty() && !cover.has_returned() && !tty.handover.is_in_popup();
    if let Some(at) = evidence.cursor.filter(|_| is_still && tty.screen().cursor().row_in_doubt) {
        tty.note(Fact::Located(at));
    }
    let mut old = cover.take_snapshot(tty, evidence.in_flight);
    tty.note(Fact::PendingWrap(false));
    tty.handover.set_overlays(None);
    if tty.screen().is_alternate() {
        // A signal can also come for a change of less than a cell.
        let (layout, new) = (tty.screen().ripped_layout(), cover.frame().layout());
        let always_moves = tty.screen().quirks().resize.acts_on_same_size;
        let moves = |&size: &Size| always_moves || size != new.terminal();
        let has_moved = layout != new || evidence.sizes.iter().any(moves);
        cover.follow_hidden_resize(tty, &evidence.sizes, has_moved);
        relayout_alternate(tty, cover, &old, &evidence.sizes);
    } else {
        relayout_primary(tty, cover, &mut old, evidence);
    }
    let screen = tty.screen();
    if old.pending_wrap && old.cols == screen.size().cols && !screen.cursor().row_in_doubt {
        tty.place_cursor();
        tty.renew_pending_wrap();
    }
}

/// The alternate screen has no history, so it is cleared and drawn as a bare terminal's would be.
fn relayout_alternate(tty: &mut Tty, cover: &mut Cover, old: &Snapshot, sizes: &[Size]) {
    let (new, quirks) = (cover.frame().layout(), *tty.screen().quirks());
    let cursor = Point::new(tty.screen().cursor().row.0, old.cursor.col);
    let rows = &old.rows[old.child.start.into()..old.child.end.into()];
    let (kept, cursor) = if quirks.resize.rewraps_alternate {
        let (mut kept, lines) = (Kept::new(rows, old.cols, cursor), new.top() + new.bottom());
        let child = |size: &Size| Size::new(size.rows.saturating_sub(lines).max(1), size.cols);
        for size in sizes.iter().map(child).chain([new.child()]) {
            kept.resize_shown(size, &quirks);
        }
        (kept.rows, kept.cursor)
    } else {
        let mut kept = Rewrap::Not.rows(rows, old.cols, new.child().cols);
        let last = kept.iter().rposition(|row| !row.cells.is_empty());
        let last = last.filter(|_| quirks.resize.rows_below == RowsBelow::Kept).unwrap_or(0) as u16;
        let dropped = (last.max(cursor.row) + 1).saturating_sub(new.child().rows);
        kept.drain(..usize::from(dropped));
        (kept, Point::new(cursor.row.saturating_sub(dropped), cursor.col))
    };
    tty.plain_brush().put(b"\x1b[2J");
    tty.note(Fact::Rebuilt(new, &[], Point::new(new.top() + cursor.row, cursor.col)));
    cover.start_afresh(tty);
    rows::draw(tty, tty.screen().child_rows().zip(kept));
    tty.place_cursor();
}

/// Where the cursor's own row is, after undoing what this terminal's resize did to part the two.
/// `None` if the terminal did not answer, or the row cannot be found.
fn find_cursor(
    tty: &mut Tty,
    old: &mut Snapshot,
    evidence: &Evidence,
    size: Size,
) -> Option<Point> {
    let clamp = |at: Point| Point::new(at.row.min(size.rows - 1), at.col.min(size.cols - 1));
    let (mut at, mut quirks) = (clamp(evidence.cursor?), *tty.screen().quirks());
    if quirks.resize.lifts_cursor {
        at = lift::undo(tty, old, &evidence.sizes, at, size);
    }
    if quirks.resize.lifts_onto_full_row && !evidence.sizes.is_empty() {
        at = stacking::undo_lift(tty, old, at, size);
    }
    if quirks.resize.reflow == Reflow::Optional
        && evidence.sizes == [size]
        && let Some(reflow) = stacking::learn(old, &quirks, at, size)
    {
        quirks.resize.reflow = reflow;
        tty.note(Fact::Identified(&quirks));
    }
    if quirks.resize.reflow.rewraps() && size.cols != old.cols {
        old.draw_cursor_in(at.col, size.cols);
    }
    match quirks.resize.rows_below {
        // Under a blanked prompt nothing is left to overflow.
        RowsBelow::KeptWithoutCursor if !(quirks.resize.blanks_prompt && evidence.at_prompt) => {
            let at = overflow::close_up(tty, old, &evidence.sizes, at, size);
            overflow::undo(tty, old, at, size)
        }
        RowsBelow::SplitUnderCursor => {
            let sizes = [&evidence.sizes[..], &[size]].concat();
            let own = drift::undo(old, &old.as_shown(&quirks), &sizes, at);
            if old.resting == old.cursor {
                tty.child().times(at.row - own.row, b'A');
            }
            Some(own)
        }
        _ => Some(at),
    }
}

fn relayout_primary(tty: &mut Tty, cover: &mut Cover, old: &mut Snapshot, evidence: Evidence) {
    let new = cover.frame().layout();
    let size = new.terminal();
    tty.remove_region();
    let reported = find_cursor(tty, old, &evidence, size);
    let quirks = *tty.screen().quirks();
    if reported.is_some() {
        old.take_in_overhang(&quirks);
    }
    tty.note(Fact::ContinuesHistory(old.continues_history));
    // The number of rows that a blanked prompt now takes cannot be predicted.
    let is_blanked = quirks.resize.blanks_prompt && evidence.at_prompt;
    let reflow = if is_blanked { Reflow::Unknown } else { quirks.resize.reflow };
    let mut cleaned = Cleaner::new(tty, old, new, reflow).clean(reported);
    if quirks.resize.moves_whole_lines && tty.screen().offscreen.continues_history() {
        // libvterm has not kept the end of that line, but brought other rows back in its place.
        let line = cleaned.rows.split_inclusive_mut(|row| row.wrap == Wrap::No).next();
        line.into_iter().flatten().for_each(|row| row.foreign = true);
    }
    let is_kept =
        quirks.resize.rows_below.are_kept() || (old.cols != size.cols && reflow.rewraps());
    let kept_below = if is_kept && cleaned.top == 0 { cleaned.text_below() } else { 0 };
    let spare = (new.top() - cleaned.top + new.bottom()).max((!cleaned.rescued.is_empty()).into());
    let room = (spare + kept_below).min(size.rows - 1);
    if !cleaned.guessed {
        pass_rows(tty, &mut cleaned, (spare + kept_below - room).min(kept_below), size);
    }
    let Cleaned { mut rows, mut cursor, rescued, guessed, pending_wrap, top, has_spacer } = cleaned;
    let reach = if has_spacer && cursor.row > 0 { room.max(size.rows - cursor.row) } else { room };
    let reach = if rescued.is_empty() { reach } else { end_line(tty, &rows, cursor, reach, size) };
    rows::make_room(tty, reach);
    let scrolled = (cursor.row + reach + 1).saturating_sub(size.rows);
    rows = align(tty, rows, scrolled, 0, size.cols);
    cursor.row -= scrolled;
    if room > 0 || (!guessed && cursor.row + 1 < size.rows) {
        tty.plain_brush().put(b"\x1b[B\r\x1b[J");
    }
    if room > 0 && !rescued.is_empty() {
        send_to_history(tty, Rewrap::Fully.rows(&rescued, old.cols, size.cols));
        tty.hold_saved_row(cursor.row);
    }
    tty.step_back();

    let below = rows.split_off(rows.len().min(usize::from(cursor.row) + 1));
    // The model is rebuilt lowered, and then raised if the terminal is.
    let missing = new.top() - top;
    rows.splice(..0, (0..missing).map(|_| Row::default()));
    tty.note(Fact::Rebuilt(new, &rows, Point::new(cursor.row + missing, cursor.col)));
    if missing > 0 {
        tty.note(Fact::Raised);
    }
    cover.start_afresh(tty);
    if guessed {
        tty.note(Fact::LostTrack);
    } else {
        rows::draw(tty, (cursor.row + 1..tty.screen().child_rows().end).zip(below));
    }
    if pending_wrap {
        tty.renew_pending_wrap();
    }
}

/// Raises `reach`, the number of rows to make room for below the cursor, until the scroll leaves
/// history ending with a whole line. Rescued rows that are added there would otherwise split one.
fn end_line(tty: &Tty, rows: &[Row], cursor: Point, reach: u16, size: Size) -> u16 {
    let starts_line = |&row: &u16| match row.checked_sub(1) {
        Some(above) => rows.get(usize::from(above)).is_some_and(|above| !above.may_wrap()),
        None => !tty.screen().offscreen.continues_history(),
    };
    let least = (cursor.row + reach + 1).saturating_sub(size.rows);
    match (least..=cursor.row).find(starts_line) {
        Some(first) if first > least => first + size.rows - 1 - cursor.row,
        _ => reach,
    }
}

/// Prints the `count` rows below the cursor, and leaves the cursor on the last of them. This is for
/// text from the cursor on that exceeds the screen: terminals then also move the cursor off its
/// row, and lose no text.
fn pass_rows(tty: &mut Tty, cleaned: &mut Cleaned, count: u16, size: Size) {
    if count == 0 {
        return;
    }
    let (own, last) = (usize::from(cleaned.cursor.row), cleaned.cursor.row + count);
    cleaned.rows[own].wrap = Wrap::No;
    tty.step_back();
    let mut brush = tty.plain_brush();
    brush.put(b"\r\n\x1b[J").print_rows(&cleaned.rows[own + 1..=last.into()], size.cols);
    brush.goto_col(cleaned.cursor.col);
    tty.step_back_here();
    cleaned.cursor.row = last.min(size.rows - 1);
    cleaned.pending_wrap = false;
    cleaned.rows =
        align(tty, std::mem::take(&mut cleaned.rows), last, cleaned.cursor.row, size.cols);
}

/// Adds rows to the terminal's history, by way of its first row. The last row must be spare.
fn send_to_history(tty: &mut Tty, mut rows: Vec<Row>) {
    if tty.screen().offscreen.continues_history() {
        rows.insert(0, Row::default());
        tty.note(Fact::ContinuesHistory(false));
    }
    for row in rows {
        tty.plain_brush().goto_row(0).times(1, b'L').print_cells(&row.cells);
        tty.plain_brush().goto_row(FAR).line_feeds(1);
    }
}
