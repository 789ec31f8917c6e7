//! Taking the scroll region out of the way of kitty's images.

use super::Tty;

/// The scroll region's bottom margin, which is in the way of kitty's images.
///
/// Inside a region, kitty cuts an image off at the top and keeps none in history. One that reaches
/// below the region never moves again, and leaves the cursor on a bottom line. So once there are
/// images, the bottom lines and the region go for whatever scrolls, and output runs on into their
/// rows. Putting them back scrolls by what is still owed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BottomMargin {
    /// There are no images, so it does no harm.
    #[default]
    Fixed,
    Liftable,
    /// The terminal's cursor may be lower than the virtual one, by up to the bottom lines' height.
    Lifted,
}

impl Tty {
    pub fn bottom_margin(&self) -> BottomMargin {
        self.state.bottom_margin
    }

    /// Notes that the child is about to place one of kitty's images.
    pub fn expect_image(&mut self) {
        let shows = !self.screen().is_alternate() && !self.screen().quirks().lacks_kitty_images;
        if shows && self.bottom_margin() == BottomMargin::Fixed {
            self.state.bottom_margin = BottomMargin::Liftable;
        }
    }

    /// Notes that the child is about to erase its history, and any images with it.
    pub fn forget_images(&mut self) {
        if !self.screen().is_alternate() {
            self.state.bottom_margin = BottomMargin::Fixed;
        }
    }

    /// Whether the bottom margin must go before anything scrolls. A child that has margins of its
    /// own gets what those do on a bare terminal.
    #[inline]
    pub(super) fn must_lift_margin(&self) -> bool {
        self.bottom_margin() == BottomMargin::Liftable
            && self.layout().bottom() > 0
            && self.screen().feeds_history()
            && self.screen().margins().bottom == self.layout().last_child_row()
    }

    /// Lifts the bottom margin if images need that, once `erase` has taken off the bottom lines.
    pub fn lift_margin(&mut self, erase: impl FnOnce(&mut Self)) {
        // Changing the region takes the saved-cursor slot, which may hold what nobody else knows.
        if self.must_lift_margin() && !(self.state.slot_is_childs && self.model.has_unsure_save()) {
            erase(self);
            self.remove_region();
            self.step_back();
            self.state.bottom_margin = BottomMargin::Lifted;
        }
    }

    /// Steps away if the bottom margin had to be put back.
    pub fn restore_margin(&mut self) {
        if self.bottom_margin() == BottomMargin::Lifted {
            self.state.bottom_margin = BottomMargin::Liftable;
            self.scroll_for_room(self.layout().bottom());
            self.set_region();
        }
    }
}
