//! Taking the scroll region's bottom margin out of the way.
//!
//! kitty clips images at the margins and moves only those wholly between them: "Interaction with
//! other terminal actions" in its graphics protocol. So none reaches history, and one that extends
//! below the region stays put and leaves the cursor on a bottom line. xterm.js takes twice as long
//! to scroll a region. So for images or a flood, the bottom lines and the region are removed, and
//! output runs on into their rows. Putting them back scrolls by as many rows as it took.

use super::Tty;
use crate::output::Screen;

#[derive(Default)]
pub struct BottomMargin {
    has_images: bool,
    is_lifted: bool,
}

impl BottomMargin {
    /// Whether kitty's images may be on the primary screen or in its history.
    #[inline(always)]
    pub fn has_images(&self) -> bool {
        self.has_images
    }

    pub fn note_images(&mut self, has_images: bool) {
        self.has_images = has_images;
    }

    /// Whether the scroll region is off. The terminal's cursor may then be lower than the model's,
    /// by up to the height of the bottom lines.
    #[inline]
    pub fn is_lifted(&self) -> bool {
        self.is_lifted
    }

    /// Whether the bottom margin must go before anything scrolls.
    #[inline]
    pub fn must_lift(&self, screen: &Screen) -> bool {
        self.has_images && self.can_lift(screen)
    }

    /// The margin stays if the child has set its own, which must act as on a bare terminal.
    #[inline]
    fn can_lift(&self, screen: &Screen) -> bool {
        !self.is_lifted
            && screen.layout().bottom() > 0
            && screen.feeds_history()
            && screen.margins().bottom == screen.layout().last_child_row()
    }
}

/// Whether this part of a flood is better sent without the bottom margin. Its first lines would
/// go onto existing rows, so they must have no background colour for a scroll to fill in.
pub fn gains_by_lifting(screen: &Screen, output: &[u8]) -> bool {
    let layout = screen.ripped_layout();
    let spare = usize::from(layout.top() + layout.bottom());
    let mut line_ends = memchr::memchr_iter(b'\n', output).skip(spare);
    screen.carriage.is_scrolling_region()
        && screen.carriage.has_full_margins()
        && screen.feeds_history()
        && line_ends
            .next()
            .is_some_and(|end| screen.carriage.stays_uncoloured(&output[..end], screen.quirks()))
}

impl Tty {
    /// Lifts the bottom margin if it can, once `erase` has taken off the bottom lines.
    pub fn lift_margin(&mut self, erase: impl FnOnce(&mut Self)) {
        // Changing the region overwrites DECSC's slot, which may hold a cursor the model lacks.
        let is_slot_needed = self.handover.slot_is_childs() && self.model.has_unsure_save();
        if self.margin.can_lift(self.screen()) && !is_slot_needed {
            erase(self);
            self.remove_region();
            self.step_back();
            self.margin.is_lifted = true;
        }
    }

    /// Puts a lifted bottom margin back, scrolling to free the bottom lines' rows. That steps away.
    pub fn restore_margin(&mut self) {
        if std::mem::take(&mut self.margin.is_lifted) {
            self.scroll_for_room(self.layout().bottom());
            self.set_region();
        }
    }
}
