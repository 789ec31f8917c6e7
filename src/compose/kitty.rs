//! Makes a resize on kitty come out as it does elsewhere.
//!
//! Where other terminals drop the rows below the cursor, kitty keeps every row down to the last
//! that holds anything, a bottom line too. It scrolls the excess into history and leaves the
//! cursor behind, on a later row than its own. Its unscroll sequence takes that back.

use super::before::Before;
use super::reflow::{Rewrap, Rewrapped};
use super::relayout::Resize;
use super::stage::Stage;
use crate::curses::{Point, Size};
use crate::terminals::Reflow;

/// How ripbar's own unscroll starts. An outer ripbar knows it by the leading zero and drops it,
/// because it has already undone the same overflow.
pub const OWN_UNSCROLL: &[u8] = b"\x1b[0";

impl Stage {
    /// Brings the cursor and its own row together again, and gives what is then known. Unscrolling
    /// without cause would push text off the screen, so in doubt it is left undone.
    pub fn undo_overflow(&mut self, before: &Before, resize: Resize, size: Size) -> Resize {
        let Some(mut at) = resize.cursor else { return resize };
        // kitty first blanks a marked prompt and all below it, so nothing overflows. How many
        // rows the prompt then has is not known.
        if self.at_prompt {
            return Resize { reflow: Reflow::Unknown, ..resize };
        }
        let shown = before.as_shown(0, &self.screen.quirks);
        let new = Rewrap::FULLY.apply(&shown, before.cols, size.cols, before.landmark);
        let parts = usize::from(before.cols.div_ceil(size.cols));
        let kept = self.rows_kept_below(&new, parts);

        // On an empty row with something below it, older versions leave the cursor at the same
        // height whatever becomes of the lines above. Too low a place for it loses nothing.
        let is_empty = shown[usize::from(before.landmark.row)].cells.is_empty();
        if kept > 0 && is_empty && at.row == before.landmark.row.min(size.rows - 1) {
            let foreign = shown[..before.landmark.row.into()].iter().filter(|row| row.foreign);
            let lowest = usize::from(new.point.row) + foreign.count() * (parts - 1);
            at.row = at.row.max(lowest.min(usize::from(size.rows) - 1) as u16);
            self.move_childs_cursor(before, at);
        }

        let excess = (usize::from(at.row) + 1 + kept).saturating_sub(size.rows.into());
        let foreign_below =
            shown[before.landmark.row.into()..].iter().skip(1).any(|row| row.foreign);
        if excess > 0 && (resize.in_flight || foreign_below || self.screen.cursor().adrift) {
            return Resize { cursor: None, ..resize };
        }
        if excess > 0 {
            self.put(OWN_UNSCROLL);
            self.put(format!("{excess}+T").as_bytes());
        }
        Resize { cursor: Some(at), ..resize }
    }

    /// How many rows kitty keeps below the cursor's, where a full row splits into `parts`.
    fn rows_kept_below(&self, new: &Rewrapped, parts: usize) -> usize {
        let below = &new.rows[usize::from(new.point.row) + 1..];
        match if self.intact.bottom { self.layout().bottom() } else { 0 } {
            0 => below.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1),
            bars => below.len() + usize::from(bars) * parts,
        }
    }

    fn move_childs_cursor(&mut self, before: &Before, to: Point) {
        if before.landmark == before.cursor {
            self.step_back();
            self.goto(to.row, to.col);
            self.step_away();
        }
    }
}
