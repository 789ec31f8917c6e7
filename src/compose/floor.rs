//! Scrolling with no scroll region, for the sake of kitty's images.
//!
//! Inside a region, kitty cuts an image off at the top and keeps none in history. One that reaches
//! below the region never moves again, and leaves the cursor on a bottom line. So once there are
//! images, the *floor* of the child's area is opened for whatever scrolls: the bottom lines and
//! the region go, and output runs on into their rows. Closing scrolls by what is still owed.

use super::stage::Stage;
use crate::curses::Point;
use crate::output::{Op, StringKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floor {
    /// There are no images, so the scroll region does no harm.
    Fixed,
    Closed,
    /// The terminal's cursor may be lower than the virtual one, by up to the bottom lines' height.
    Open,
}

/// Whether `op` does the same on whichever row the cursor is.
pub fn flows(op: Op) -> bool {
    matches!(
        op,
        Op::Sgr | Op::CarriageReturn | Op::LineFeed | Op::Tab | Op::Backspace | Op::EraseLine(_)
    )
}

impl Stage {
    pub fn note_image(&mut self, kind: StringKind, body: &[u8]) {
        if self.floor == Floor::Fixed
            && kind.places_kitty_image(body)
            && !self.screen.is_alternate()
            && !self.screen.quirks.lacks_kitty_images
        {
            self.floor = Floor::Closed;
        }
    }

    /// Brings the cursor back if an image left it on a bottom line, as one can where the floor does
    /// not open. With no image to blame, the terminal has grown and the cursor is in its place.
    pub fn return_from_bar(&mut self, reported: Point) {
        let bars = self.screen.child_rows().end..self.layout().terminal().rows;
        if std::mem::take(&mut self.moved_by_image) && bars.contains(&reported.row) {
            let inside = self.screen.cursor_point();
            self.step_back();
            self.goto(inside.row, inside.col);
        }
    }

    /// Whether the floor must be opened before anything scrolls. A child that has margins of its
    /// own gets what those do on a bare terminal.
    #[inline]
    pub fn must_open_floor(&self) -> bool {
        self.floor == Floor::Closed
            && self.layout().bottom() > 0
            && self.screen.feeds_history()
            && self.screen.margins().bottom == self.layout().last_child_row()
    }

    pub fn open_floor(&mut self) {
        // Changing the region takes the saved-cursor slot, which may hold what nobody else knows.
        let needs_slot = self.slot_is_childs && self.screen.has_unsure_save();
        if self.must_open_floor() && !needs_slot {
            self.erase_bottom_lines();
            self.put(b"\x1b[r");
            self.step_back();
            self.floor = Floor::Open;
        }
    }

    /// Leaves the cursor away if there was anything to close.
    pub fn close_floor(&mut self) {
        if self.floor == Floor::Open {
            self.floor = Floor::Closed;
            self.scroll_for_room(self.layout().bottom());
            self.set_region();
        }
    }
}
