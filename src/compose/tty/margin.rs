//! Taking the scroll region's bottom margin out of the way.
//!
//! kitty clips images at the margins and moves only those wholly between them: "Interaction with
//! other terminal actions" in its graphics protocol. So none reaches history, and one that extends
//! below the region stays put and leaves the cursor on a bottom line. xterm.js takes twice as long
//! to scroll a region. So for images or a flood, the bottom lines and the region are removed, and
//! output runs on into their rows. Putting them back scrolls by as many rows as it took.

use super::Tty;

impl Tty {
    /// Whether kitty's images may be on the primary screen or in its history.
    pub fn has_images(&self) -> bool {
        self.state.has_images
    }

    /// Whether the scroll region is off. The terminal's cursor may then be lower than the model's,
    /// by up to the height of the bottom lines.
    #[inline]
    pub fn is_margin_lifted(&self) -> bool {
        self.state.is_margin_lifted
    }

    /// Notes that the child is about to place one of kitty's images.
    pub fn expect_image(&mut self) {
        self.state.has_images |=
            !self.screen().is_alternate() && !self.screen().quirks().support.lacks_apc_images;
    }

    /// Notes that the child is about to erase its history, and any images with it.
    pub fn forget_images(&mut self) {
        self.state.has_images &= self.screen().is_alternate();
    }

    /// Whether the bottom margin must go before anything scrolls.
    #[inline]
    pub fn must_lift_margin(&self) -> bool {
        self.has_images() && self.can_lift_margin()
    }

    /// The margin stays if the child has set margins of its own, which must act as on a bare
    /// terminal.
    #[inline]
    fn can_lift_margin(&self) -> bool {
        !self.is_margin_lifted()
            && self.layout().bottom() > 0
            && self.screen().feeds_history()
            && self.screen().margins().bottom == self.layout().last_child_row()
    }

    /// Whether this part of a flood is better sent without the bottom margin. Its first lines would
    /// go onto existing rows, so they must have no background colour for a scroll to fill in.
    pub fn gains_by_lifting(&self, output: &[u8]) -> bool {
        let (screen, layout) = (self.screen(), self.screen().ripped_layout());
        let spare = usize::from(layout.top() + layout.bottom());
        let mut line_ends = memchr::memchr_iter(b'\n', output).skip(spare);
        screen.is_scrolling()
            && screen.feeds_history()
            && line_ends.next().is_some_and(|end| screen.stays_uncoloured(&output[..end]))
    }

    /// Lifts the bottom margin if it can, once `erase` has taken off the bottom lines.
    pub fn lift_margin(&mut self, erase: impl FnOnce(&mut Self)) {
        // Changing the region overwrites DECSC's slot, which may hold a cursor the model lacks.
        if self.can_lift_margin() && !(self.state.slot_is_childs && self.model.has_unsure_save()) {
            erase(self);
            self.remove_region();
            self.step_back();
            self.state.is_margin_lifted = true;
        }
    }

    /// Puts a lifted bottom margin back, scrolling to free the bottom lines' rows. That steps away.
    pub fn restore_margin(&mut self) {
        if std::mem::take(&mut self.state.is_margin_lifted) {
            self.scroll_for_room(self.layout().bottom());
            self.set_region();
        }
    }
}
