//! Borrowing the alternate screen, so that a pop-up covers nothing of the primary one.

use super::{Tty, handover};
use crate::input::Modes;
use crate::output::Sink;
use crate::terminals::HiddenResize;

impl Tty {
    /// Whether the terminal shows its alternate screen, while the child is on the primary one.
    pub fn is_on_backdrop(&self) -> bool {
        self.is_on_backdrop
    }

    /// Switches to a blank alternate screen. Stepping back returns from it.
    pub fn enter_backdrop(&mut self) {
        self.begin_update();
        self.set_keyboard_flags(self.model.modes().kitty_flags);
        // Mode 1049 saves the cursor in DECSC's slot, so the child's is restored just before.
        self.plain_brush().put(b"\x1b8\x1b[?1049h");
        handover::save(&self.model, self.wire.bytes());
        self.wire.put(b"\x1b[r\x1b[2J");
        self.wire.note_modes(|modes| modes.kitty_flags = self.model.hidden_keyboard_flags());
        self.is_on_backdrop = true;
    }

    #[cold]
    pub fn leave_backdrop(&mut self) {
        if !std::mem::take(&mut self.is_on_backdrop) {
            return;
        }
        self.begin_update();
        self.set_keyboard_flags(self.model.hidden_keyboard_flags());
        if self.screen().quirks().resize.hidden == HiddenResize::OnReturn {
            self.plain_brush().put(b"\x1b[2J");
        }
        self.plain_brush().put(b"\x1b[?1049l");
        handover::save(&self.model, self.wire.bytes());
        // Some terminals return with the keyboard flags that were last pushed, not those last set.
        self.wire.note_modes(|modes| modes.kitty_flags = 0);
        self.set_keyboard_flags(self.model.modes().kitty_flags);
        self.handover.set_overlays(None);
        self.set_region();
    }

    /// Sets the kitty keyboard flags of the shown screen. Each screen has its own stack of them:
    /// "Progressive enhancement" in kitty's keyboard protocol.
    fn set_keyboard_flags(&mut self, kitty_flags: u16) {
        self.wire.set_modes(Modes { kitty_flags, ..self.wire.modes() });
    }
}
