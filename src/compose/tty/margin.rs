//! Taking the scroll region's bottom margin out of the way.
//!
//! Inside a region, kitty cuts an image off at the top and keeps none in history. One that reaches
//! below the region never moves again, and leaves the cursor on a bottom line. xterm.js takes twice
//! as long to scroll one. So once there are images, or for a flood, the bottom lines and the region
//! go, and output runs on into their rows. Putting them back scrolls by what is still owed.

use super::Tty;

impl Tty {
    /// Whether kitty's images may be on the primary screen or in its history.
    pub fn has_images(&self) -> bool {
        self.state.has_images
    }

    /// Whether the terminal's cursor may be lower than the virtual one, by up to the bottom lines'
    /// height.
    #[inline]
    pub fn is_margin_lifted(&self) -> bool {
        self.state.is_margin_lifted
    }

    /// Notes that the child is about to place one of kitty's images.
    pub fn expect_image(&mut self) {
        self.state.has_images |=
            !self.screen().is_alternate() && !self.screen().quirks().lacks_kitty_images;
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

    /// A child that has margins of its own gets what those do on a bare terminal.
    #[inline]
    fn can_lift_margin(&self) -> bool {
        !self.is_margin_lifted()
            && self.layout().bottom() > 0
            && self.screen().feeds_history()
            && self.screen().margins().bottom == self.layout().last_child_row()
    }

    /// Whether this part of a flood is better sent without the bottom margin. The first lines go
    /// onto rows that are there already, so they must not be ones that a scroll would have coloured.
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
        // Changing the region takes the saved-cursor slot, which may hold what nobody else knows.
        if self.can_lift_margin() && !(self.state.slot_is_childs && self.model.has_unsure_save()) {
            erase(self);
            self.remove_region();
            self.step_back();
            self.state.is_margin_lifted = true;
        }
    }

    /// Steps away if the bottom margin had to be put back.
    pub fn restore_margin(&mut self) {
        if std::mem::take(&mut self.state.is_margin_lifted) {
            self.scroll_for_room(self.layout().bottom());
            self.set_region();
        }
    }
}
